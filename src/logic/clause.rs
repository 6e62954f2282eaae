//! Clauses and their kinds.

use super::formula::Atomic;
use crate::explain::Source;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Literal {
    pub is_positive: bool,
    pub atomic: Atomic,
}

/// A disjunction. Its variables are universal, and its own.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct Clause {
    pub literals: Vec<Literal>,
    /// `Source::Query` if it comes from the negated query.
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Fact,
    Definite,
    /// No positive literal.
    Goal,
    NonHorn,
}
