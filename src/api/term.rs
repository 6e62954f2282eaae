//! A term that belongs to no machine.

use std::fmt;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};

use crate::exception::{Exception, Outcome};
use crate::syntax::operators::Operators;
use crate::syntax::write::{WriteOptions, numbered_variable};
use crate::term::{Atom, Cell, Heap, Number, Var, View};

/// A Prolog term. It is cheap to clone, and may be kept or sent to another thread.
///
/// It displays as `writeq/1` writes it, and two terms are equal if they are written alike. No operation
/// on it recurses, so it may be of any depth.
///
/// ```
/// use ponens::Term;
///
/// let point = Term::compound("at", [Term::atom("New York"), Term::list([1.into(), 2.5.into()])]);
/// assert_eq!(point.to_string(), "at('New York',[1,2.5])");
/// ```
#[derive(Clone)]
pub struct Term(Arc<Node>);

enum Node {
    /// Numbered within one answer, or within one call of a Rust predicate.
    Variable(usize),
    Atom(Box<str>),
    Number(Number),
    String(Box<str>),
    Compound(Box<str>, Vec<Term>),
}

impl Term {
    /// The atom with this name.
    pub fn atom(name: &str) -> Term {
        Node::Atom(name.into()).into_term()
    }

    /// The string `"text"`.
    pub fn string(text: &str) -> Term {
        Node::String(text.into()).into_term()
    }

    /// `name(arguments...)`.
    pub fn compound(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Node::Compound(name.into(), arguments.into_iter().collect()).into_term()
    }

    /// The list of these items, which is made of `'.'/2` and `[]`.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        let items: Vec<Term> = items.into_iter().collect();
        items.into_iter().rfold(Term::atom("[]"), |tail, head| Term::compound(".", [head, tail]))
    }

    /// Whether it is an unbound variable.
    pub fn is_variable(&self) -> bool {
        matches!(*self.0, Node::Variable(_))
    }

    /// The name, if it is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        if let Node::Atom(name) = &*self.0 { Some(name) } else { None }
    }

    /// The text, if it is a string.
    pub fn as_string(&self) -> Option<&str> {
        if let Node::String(text) = &*self.0 { Some(text) } else { None }
    }

    /// The value, if it is an integer that fits. `to_string` gives the digits of a larger one.
    pub fn as_integer(&self) -> Option<i64> {
        if let Node::Number(Number::Int(value)) = *self.0 { Some(value) } else { None }
    }

    /// The value, if it is a float.
    pub fn as_float(&self) -> Option<f64> {
        if let Node::Number(Number::Float(value)) = *self.0 { Some(value) } else { None }
    }

    /// The name and the arguments, if it is a compound term.
    pub fn as_compound(&self) -> Option<(&str, &[Term])> {
        if let Node::Compound(name, arguments) = &*self.0 { Some((name, arguments)) } else { None }
    }

    /// The items, if it is a proper list.
    pub fn as_list(&self) -> Option<Vec<&Term>> {
        let (mut items, mut rest) = (Vec::new(), self);
        while let Some((".", [head, tail])) = rest.as_compound() {
            items.push(head);
            rest = tail;
        }
        (rest.as_atom() == Some("[]")).then_some(items)
    }

    fn arguments(&self) -> &[Term] {
        self.as_compound().map_or(&[], |(_, arguments)| arguments)
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Node::Number(Number::Int(value)).into_term()
    }
}

impl From<f64> for Term {
    fn from(value: f64) -> Term {
        Node::Number(Number::Float(value)).into_term()
    }
}

impl Node {
    fn into_term(self) -> Term {
        Term(Arc::new(self))
    }

    fn is_alike(&self, other: &Node) -> bool {
        match (self, other) {
            (Node::Variable(a), Node::Variable(b)) => a == b,
            (Node::Atom(a), Node::Atom(b)) | (Node::String(a), Node::String(b)) => a == b,
            (Node::Number(Number::Float(a)), Node::Number(Number::Float(b))) => a.total_cmp(b).is_eq(),
            (Node::Number(a), Node::Number(b)) => a == b,
            (Node::Compound(a, left), Node::Compound(b, right)) => a == b && left.len() == right.len(),
            _ => false,
        }
    }
}

impl Drop for Node {
    /// Takes the arguments out of each node that dies with this one, so that none has any left to drop.
    fn drop(&mut self) {
        let Node::Compound(_, pending) = self else { return };
        while let Some(Term(node)) = pending.pop() {
            if let Some(Node::Compound(_, arguments)) = &mut Arc::into_inner(node) {
                pending.append(arguments);
            }
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let mut compared = HashSet::new();
        let mut pending = vec![(self, other)];
        while let Some((a, b)) = pending.pop() {
            if !a.0.is_alike(&b.0) {
                return false;
            }
            let is_shared = Arc::strong_count(&a.0) > 1 || Arc::strong_count(&b.0) > 1;
            if !is_shared || compared.insert((Arc::as_ptr(&a.0), Arc::as_ptr(&b.0))) {
                pending.extend(a.arguments().iter().zip(b.arguments()));
            }
        }
        true
    }
}

impl Eq for Term {}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (mut heap, operators, mut variables) =
            (Heap::default(), Operators::default(), Variables::default());
        let term = variables.put(&mut heap, self);
        let name = |number: usize| Atom::new(&format!("_{}", numbered_variable(number as u64)));
        let names: Vec<_> = variables.by_number.iter().map(|(&number, &var)| (var, name(number))).collect();
        f.pad(
            &WriteOptions { variable_names: &names, ..WriteOptions::plain(&operators).quoted() }
                .text(&heap, term),
        )
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Carries terms to and from a heap, keeping their variables and their sharing.
#[derive(Default)]
pub(super) struct Variables {
    by_number: HashMap<usize, Var>,
    numbers: HashMap<Var, usize>,
}

impl Variables {
    /// Raises an error for a cyclic term.
    pub fn take(&mut self, heap: &Heap, term: Cell) -> Outcome<Term> {
        if !heap.is_acyclic(term) {
            return Err(Exception::representation(atom!("acyclic_term")));
        }
        let mut taken: HashMap<Cell, Term> = HashMap::new();
        let root = heap.deref(term);
        let mut pending = vec![root];
        while let Some(&cell) = pending.last() {
            let waiting = pending.len();
            if let Some(compound) = heap.as_compound(cell) {
                pending.extend(heap.args(compound).rev().filter(|arg| !taken.contains_key(arg)));
            }
            if pending.len() == waiting {
                let node = self.node(heap, cell, &taken);
                taken.entry(cell).or_insert_with(|| node.into_term());
                pending.pop();
            }
        }
        Ok(taken[&root].clone())
    }

    /// The arguments of the term have been taken already.
    fn node(&mut self, heap: &Heap, cell: Cell, taken: &HashMap<Cell, Term>) -> Node {
        match heap.view(cell) {
            View::Var(var) => {
                let next = self.numbers.len();
                let number = *self.numbers.entry(var).or_insert(next);
                self.by_number.insert(number, var);
                Node::Variable(number)
            }
            View::Atom(name) => Node::Atom(name.text().into()),
            View::Compound(compound) => Node::Compound(
                compound.name().text().into(),
                heap.args(compound).map(|arg| taken[&arg].clone()).collect(),
            ),
            _ => heap
                .number(cell)
                .map_or_else(|| Node::String(heap.text(cell).unwrap_or_default().into()), Node::Number),
        }
    }

    pub fn put(&mut self, heap: &mut Heap, term: &Term) -> Cell {
        let mut cells: HashMap<*const Node, Cell> = HashMap::new();
        let mut pending = vec![term];
        while let Some(&term) = pending.last() {
            let waiting = pending.len();
            pending.extend(term.arguments().iter().filter(|arg| !cells.contains_key(&Arc::as_ptr(&arg.0))));
            if pending.len() > waiting {
                continue;
            }
            let cell = match &*term.0 {
                Node::Variable(number) => {
                    self.by_number.entry(*number).or_insert_with(|| Var(heap.new_var().index())).cell()
                }
                Node::Atom(name) => Atom::collectable(name).into(),
                Node::Number(number) => heap.put_number(number),
                Node::String(text) => heap.string(text),
                Node::Compound(name, arguments) => {
                    let arguments: Vec<Cell> =
                        arguments.iter().map(|arg| cells[&Arc::as_ptr(&arg.0)]).collect();
                    heap.compound(Atom::new(name), &arguments)
                }
            };
            cells.insert(Arc::as_ptr(&term.0), cell);
            pending.pop();
        }
        cells[&Arc::as_ptr(&term.0)]
    }
}
