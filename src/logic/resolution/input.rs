//! The clauses of a problem, as the search takes them.

use indexmap::IndexSet;

use super::infer::{Answers, Bounds, merge_repeats};
use super::terms::{Head, Literal, Terms};
use crate::explain::Source;
use crate::logic::clause::Clause;
use crate::logic::formula::{Formula, MAX_DEPTH, Name, Quantifier};

/// A derived clause may have this many symbols, or four times as many as the largest of the input.
const HEAVIEST_CLAUSE: usize = 2000;

/// Literals, with the names of their variables.
#[derive(Clone)]
pub struct Named {
    pub literals: Vec<Literal>,
    pub names: Vec<Name>,
}

pub struct Input {
    /// Those of an existential query end in an answer literal.
    clauses: Vec<(Named, Source)>,
    /// The variables that get witnesses.
    pub asked: IndexSet<Name>,
    pub bounds: Bounds,
}

impl Input {
    pub fn new(terms: &mut Terms, clauses: &[Clause], mut query: &Formula, depth: Option<usize>) -> Input {
        let mut asked = IndexSet::new();
        while let Formula::Quantified(Quantifier::Exists, name, body) = query {
            asked.insert(name.clone());
            query = body;
        }
        let clauses: Vec<_> =
            clauses.iter().map(|clause| (intern(terms, clause, &asked), clause.source.clone())).collect();
        let weights = clauses.iter().map(|(clause, _)| 4 * terms.weight(&clause.literals));
        let (weight, depth) = (weights.fold(HEAVIEST_CLAUSE, usize::max), depth.unwrap_or(MAX_DEPTH));
        Input { clauses, asked, bounds: Bounds { weight, depth: depth.min(MAX_DEPTH - 1) } }
    }

    pub fn count(&self) -> usize {
        self.clauses.len()
    }

    pub fn clause(&self, terms: &Terms, number: usize, answers: Answers) -> Named {
        let mut clause = self.clauses[number].0.clone();
        if answers == Answers::Ignored {
            clause.literals.truncate(terms.split_answers(&clause.literals).0.len());
        }
        clause
    }

    pub fn source(&self, number: usize) -> &Source {
        &self.clauses[number].1
    }
}

fn intern(terms: &mut Terms, clause: &Clause, asked: &IndexSet<Name>) -> Named {
    let mut names = IndexSet::new();
    let literals = clause.literals.iter().map(|literal| Literal {
        is_positive: literal.is_positive,
        atom: terms.intern(&literal.atomic.predicate, &literal.atomic.args, &mut names),
    });
    let mut literals = literals.collect();
    merge_repeats(&mut literals);
    if clause.source == Source::Query && !asked.is_empty() {
        let args = asked.iter().map(|name| terms.variable(name, &mut names)).collect();
        literals.push(Literal { is_positive: true, atom: terms.make(Head::Answer, args) });
    }
    Named { literals, names: names.into_iter().collect() }
}
