//! Which literals of a clause may be resolved on.

use std::cmp::Reverse;

use super::order::maximal;
use super::terms::{Literal, Terms};

/// Each but the first is refutationally complete: the ordered ones are Bachmair and Ganzinger's
/// ordered resolution, with three selection functions.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Strategy {
    /// Any literal, but one premise must descend from the query.
    Support,
    Unrestricted,
    /// The greatest literal if there is one, or else as `Negative`.
    Mixed,
    /// One negative literal, or the maximal ones if all are positive.
    Negative,
    Maximal,
}

impl Strategy {
    pub const ORDERED: [Strategy; 3] = [Strategy::Mixed, Strategy::Negative, Strategy::Maximal];

    pub fn is_ordered(self) -> bool {
        Strategy::ORDERED.contains(&self)
    }

    pub fn eligible(self, terms: &Terms, literals: &[Literal]) -> Vec<usize> {
        if !self.is_ordered() {
            return (0..literals.len()).collect();
        }
        let maximal = maximal(terms, literals);
        if self == Strategy::Maximal || self == Strategy::Mixed && maximal.len() == 1 {
            return maximal;
        }
        // The more of a literal is fixed, the fewer clauses it resolves with.
        let negative = (0..literals.len()).filter(|&place| !literals[place].is_positive);
        let selected = negative.min_by_key(|place| {
            let measure = terms.measure(literals[*place].atom);
            Reverse((measure.is_ground, measure.weight, maximal.contains(place)))
        });
        selected.map_or(maximal, |place| vec![place])
    }

    pub fn description(self) -> &'static str {
        match self {
            Strategy::Support => {
                "Set of support: every step uses the negated query, or a clause derived from it."
            }
            Strategy::Unrestricted => "Every pair of clauses is resolved, on one pair of literals at a time.",
            Strategy::Mixed => {
                "Ordered resolution: a clause is resolved on its greatest literal, if it has one, and otherwise \
                 on one negative literal or on its maximal ones. No refutation is lost."
            }
            Strategy::Negative => {
                "Ordered resolution: a clause is resolved on one negative literal, if it has any, and otherwise \
                 on its maximal ones. No refutation is lost."
            }
            Strategy::Maximal => {
                "Ordered resolution: a clause is resolved only on its maximal literals. No refutation is lost."
            }
        }
    }
}
