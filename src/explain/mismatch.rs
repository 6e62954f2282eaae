//! Why two terms do not unify.

use std::fmt;

use hashbrown::HashSet;

use crate::machine::Machine;
use crate::term::{Cell, Compound, Heap, View};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Obstacle {
    /// Different constants, names or arities.
    Clash,
    /// They read the same but are of different types, which are given, as in "a string" and "an atom".
    Types(&'static str, &'static str),
    /// `left` is a variable that occurs in `right`.
    Occurs,
}

/// The first pair of parts, from the left, that cannot be made equal.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Mismatch {
    /// Counted from one; `None` if the two terms differ at the top.
    pub argument: Option<usize>,
    pub obstacle: Obstacle,
    /// With the bindings that the parts before them made.
    pub left: String,
    pub right: String,
}

impl Mismatch {
    /// Without the argument.
    pub fn reason(&self) -> String {
        let Mismatch { left, right, .. } = self;
        match self.obstacle {
            Obstacle::Clash => format!("{left} is not {right}"),
            Obstacle::Types(one, other) => format!("{left} is {one}, but {right} is {other}"),
            Obstacle::Occurs => format!("{left} occurs in {right} (occurs check)"),
        }
    }
}

/// As in `argument 2: ann is not bob`.
impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.argument {
            Some(argument) => write!(f, "argument {argument}: {}", self.reason()),
            None => f.write_str(&self.reason()),
        }
    }
}

/// `None` if the terms unify, as they may when the head of a `=>` rule does not match. Binds nothing.
pub fn mismatch(
    m: &mut Machine,
    goal: Cell,
    head: Cell,
    mut show: impl FnMut(&mut Machine, Cell) -> String,
) -> Option<Mismatch> {
    let scope = m.enter_scope();
    let refused = m.heap.refused.take();
    let found = first_conflict(&mut m.heap, goal, head).map(|Conflict { argument, left, right }| {
        let (obstacle, left, right) = obstacle(&m.heap, left, right);
        Mismatch { argument, obstacle, left: show(m, left), right: show(m, right) }
    });
    m.heap.refused = refused;
    m.leave_scope(&scope);
    found
}

/// Two dereferenced parts that do not unify.
pub struct Conflict {
    pub argument: Option<usize>,
    pub left: Cell,
    pub right: Cell,
}

/// Unifies from left to right as far as it can, and keeps the bindings.
pub fn first_conflict(heap: &mut Heap, left: Cell, right: Cell) -> Option<Conflict> {
    let mut pending = vec![(None, left, right)];
    let mut seen = HashSet::new();
    while let Some((argument, left, right)) = pending.pop() {
        let (left, right) = (heap.deref(left), heap.deref(right));
        match same_shape(heap, left, right) {
            Some((one, other)) if seen.insert((one.args, other.args)) => {
                let pairs = heap.args(one).zip(heap.args(other)).enumerate().rev();
                pending.extend(pairs.map(|(at, (left, right))| (argument.or(Some(at + 1)), left, right)));
            }
            None if !heap.unify(left, right) => return Some(Conflict { argument, left, right }),
            _ => {}
        }
    }
    None
}

/// Both, if they are compound terms with one name and arity.
pub fn same_shape(heap: &Heap, left: Cell, right: Cell) -> Option<(Compound, Compound)> {
    heap.as_compound(left).zip(heap.as_compound(right)).filter(|(one, other)| one.functor == other.functor)
}

/// What keeps two dereferenced parts apart, with the parts in the order that it speaks of them.
pub fn obstacle(heap: &Heap, left: Cell, right: Cell) -> (Obstacle, Cell, Cell) {
    if left.is_var() || right.is_var() {
        return if left.is_var() { (Obstacle::Occurs, left, right) } else { (Obstacle::Occurs, right, left) };
    }
    match spelling(heap, left).zip(spelling(heap, right)) {
        Some(((one, text), (other, other_text))) if one != other && read_alike(&text, &other_text) => {
            (Obstacle::Types(one, other), left, right)
        }
        _ => (Obstacle::Clash, left, right),
    }
}

/// The type and the unquoted text of a constant.
pub fn spelling(heap: &Heap, cell: Cell) -> Option<(&'static str, String)> {
    match heap.view(cell) {
        View::Atom(atom) => Some(("an atom", atom.text().to_owned())),
        View::String => Some(("a string", heap.text(cell)?.to_owned())),
        View::Int(value) => Some(("an integer", value.to_string())),
        View::Float => Some(("a float", format!("{:?}", heap.as_float(heap.deref(cell))?))),
        _ => None,
    }
}

fn read_alike(one: &str, other: &str) -> bool {
    one.strip_suffix(".0").unwrap_or(one) == other.strip_suffix(".0").unwrap_or(other)
}
