//! Formulas and their terms.

use std::rc::Rc;

/// Functions on formulas recurse, so whatever makes a formula or a term keeps its depth within this.
pub const MAX_DEPTH: usize = 500;

pub type Name = Rc<str>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Term {
    Variable(Name),
    /// A constant if it has no arguments.
    Function(Name, Vec<Term>),
}

/// A proposition symbol if it has no arguments.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Atomic {
    pub predicate: Name,
    pub args: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Formula {
    Truth(bool),
    Atomic(Atomic),
    Not(Box<Formula>),
    /// Of two or more.
    And(Vec<Formula>),
    /// Of two or more.
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Quantified(Quantifier, Name, Box<Formula>),
}
