//! Clauses and their kinds.

use super::formula::{Atomic, Formula, Name, Variables};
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

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Fact => "fact",
            Kind::Definite => "definite",
            Kind::Goal => "goal",
            Kind::NonHorn => "non-horn",
        }
    }
}

impl Literal {
    pub fn formula(&self) -> Formula {
        let atomic = Formula::Atomic(self.atomic.clone());
        if self.is_positive { atomic } else { !atomic }
    }
}

impl Clause {
    pub fn kind(&self) -> Kind {
        match self.literals.iter().filter(|literal| literal.is_positive).count() {
            0 => Kind::Goal,
            1 if self.literals.len() == 1 => Kind::Fact,
            1 => Kind::Definite,
            _ => Kind::NonHorn,
        }
    }

    /// In the order of their first occurrences.
    pub fn variables(&self) -> Vec<Name> {
        let mut found = Variables::default();
        self.literals.iter().for_each(|literal| literal.atomic.gather_variables(&[], &mut found));
        Vec::from_iter(found)
    }

    /// A Horn clause as an implication. A fact follows from `True`, and a goal clause implies `False`.
    pub fn implication(&self) -> Option<Formula> {
        let side = |is_positive| {
            let literals = self.literals.iter().filter(|literal| literal.is_positive == is_positive);
            literals.map(|literal| Formula::Atomic(literal.atomic.clone())).collect()
        };
        (self.kind() != Kind::NonHorn)
            .then(|| Formula::implies(Formula::and(side(false)), Formula::or(side(true))))
    }
}
