//! Where the parts of a term stand in its text.

use crate::source::Span;
use crate::term::{Cell, Heap};

#[derive(Clone, Copy)]
pub enum Shape {
    Leaf,
    Text,
    Compound { name: Span, arity: usize },
    List { elements: usize, has_tail: bool },
    Parentheses,
    Braces,
}

impl Shape {
    fn parts(self) -> usize {
        match self {
            Shape::Leaf | Shape::Text => 0,
            Shape::Compound { arity, .. } => arity,
            Shape::List { elements, has_tail } => elements + usize::from(has_tail),
            Shape::Parentheses | Shape::Braces => 1,
        }
    }
}

struct Node {
    shape: Shape,
    span: Span,
    /// The first of the nodes that lie inside it, or itself.
    first: usize,
}

/// A node for each subterm, after those of its parts.
#[derive(Default)]
pub struct Layout(Vec<Node>);

impl Layout {
    pub(super) fn add(&mut self, shape: Shape, span: Span) {
        let first = (0..shape.parts()).fold(self.0.len(), |next, _| self.0[next - 1].first);
        self.0.push(Node { shape, span, first });
    }

    /// The span of the subterm that a path of argument positions leads to, without brackets around it.
    pub fn span_at(&self, mut path: &[usize]) -> Option<Span> {
        let mut at = self.0.len().checked_sub(1)?;
        loop {
            let Node { shape, span, .. } = self.0[at];
            let (part, steps) = match (shape, path) {
                (Shape::Parentheses, _) => (0, 0),
                (_, []) => return Some(span),
                (Shape::List { elements, .. }, _) => {
                    let tails = path.iter().take(elements).take_while(|&&step| step == 1).count();
                    if tails < elements && tails == path.len() {
                        return Some(self.0[self.part(at, tails)?].span.to(span));
                    }
                    (tails, tails + usize::from(tails < elements))
                }
                (_, [position, ..]) => (*position, 1),
            };
            (at, path) = (self.part(at, part)?, &path[steps..]);
        }
    }

    fn part(&self, whole: usize, position: usize) -> Option<usize> {
        let later = self.0[whole].shape.parts().checked_sub(position + 1)?;
        Some((0..later).fold(whole - 1, |next, _| self.0[next].first - 1))
    }

    /// The term of the read option `subterm_positions`. `offset` turns a byte offset into a position.
    pub fn to_term(&self, heap: &mut Heap, offset: impl Fn(u32) -> Cell) -> Cell {
        let mut terms: Vec<Cell> = Vec::new();
        for &Node { shape, span, .. } in &self.0 {
            let parts = terms.split_off(terms.len() - shape.parts());
            let (from, to) = (offset(span.start), offset(span.end));
            terms.push(match shape {
                Shape::Leaf => heap.compound(atom!("-"), &[from, to]),
                Shape::Text => heap.compound(atom!("string_position"), &[from, to]),
                Shape::Parentheses => {
                    heap.compound(atom!("parentheses_term_position"), &[from, to, parts[0]])
                }
                Shape::Braces => heap.compound(atom!("brace_term_position"), &[from, to, parts[0]]),
                Shape::Compound { name, .. } => {
                    let args = heap.list(parts);
                    heap.compound(
                        atom!("term_position"),
                        &[from, to, offset(name.start), offset(name.end), args],
                    )
                }
                Shape::List { elements, .. } => {
                    let tail = parts.get(elements).copied().unwrap_or(atom!("none").into());
                    let elements = heap.list(parts.into_iter().take(elements));
                    heap.compound(atom!("list_position"), &[from, to, elements, tail])
                }
            });
        }
        terms.pop().unwrap_or(Cell::NIL)
    }
}
