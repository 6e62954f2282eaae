//! The model of a saturated set of ground clauses.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::order::compare;
use super::store::Store;
use super::terms::{Literal, Terms};
use crate::logic::Problem;
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Atomic, Term};

/// `None` if a variable is left. Any atom that it does not list is false.
pub fn counter_model(
    terms: &Terms,
    store: &Store,
    problem: &Problem,
    clauses: &Clauses,
) -> Option<Vec<(String, bool)>> {
    if !store.live().all(|literals| terms.is_ground(literals)) {
        return None;
    }
    let mut model = BTreeMap::new();
    for formula in problem.sentences.iter().map(|sentence| &sentence.formula).chain([&problem.query]) {
        formula.each_atomic(&mut |atomic: &Atomic| {
            if atomic.args.iter().all(is_ground) {
                model.insert(atomic.clone(), false);
            }
        });
    }
    let made_true = productive(terms, store);
    for &literal in store.live().flatten() {
        let is_true = made_true.contains(&Literal { is_positive: true, ..literal });
        model.insert(terms.atomic(literal.atom, &[]), is_true);
    }
    model.retain(|atomic, _| !clauses.definitions.contains(&atomic.predicate));
    Some(model.into_iter().map(|(atomic, value)| (atomic.to_string(), value)).collect())
}

fn is_ground(term: &Term) -> bool {
    matches!(term, Term::Function(_, args) if args.iter().all(is_ground))
}

/// Going up the order, an atom is made true only if it is the greatest of a clause that would else be false.
fn productive(terms: &Terms, store: &Store) -> HashSet<Literal> {
    let order = |a: &Literal, b: &Literal| compare(terms, a.atom, b.atom).unwrap_or(Ordering::Equal);
    let mut clauses: Vec<(Literal, &[Literal])> = (store.live())
        .filter_map(|literals| Some((literals.iter().copied().max_by(order)?, literals)))
        .filter(|(greatest, _)| greatest.is_positive)
        .collect();
    clauses.sort_by(|a, b| order(&a.0, &b.0));
    let mut made_true = HashSet::new();
    for (greatest, literals) in clauses {
        let holds = |&literal: &Literal| {
            made_true.contains(&Literal { is_positive: true, ..literal }) == literal.is_positive
        };
        if !literals.iter().any(holds) {
            made_true.insert(greatest);
        }
    }
    made_true
}
