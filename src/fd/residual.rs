//! Linear constraints as the goals that an answer shows.

use super::int::{Int, MINUS_ONE, ONE, ZERO};
use super::linear::{Linear, Relation, Sum};
use crate::term::{Cell, Heap};

/// The terms with a positive coefficient.
fn side(heap: &mut Heap, sum: &Sum) -> Vec<Cell> {
    let product = |(coefficient, x): &(Int, Cell)| match coefficient {
        &ONE => *x,
        _ => {
            let coefficient = coefficient.cell(heap);
            heap.compound(atom!("*"), &[coefficient, *x])
        }
    };
    sum.terms.iter().filter(|(coefficient, _)| coefficient.sign() > 0).map(product).collect()
}

impl Linear {
    /// In the forms that SWI-Prolog's users know, such as `Y+2 #= X` and `X #=< Y+ -1`.
    pub fn goal(&self, heap: &mut Heap) -> Cell {
        let is_flipped =
            self.relation != Relation::AtMost && self.sum.terms.iter().all(|(a, _)| a.sign() < 0);
        let sum = self.sum.scaled(if is_flipped { &MINUS_ONE } else { &ONE });
        let (mut left, mut right) = (side(heap, &sum), side(heap, &sum.scaled(&MINUS_ONE)));
        let is_pair = self.relation == Relation::AtMost && left.len() == 1 && right.len() == 1;
        let is_lower_bound = self.relation == Relation::AtMost && left.is_empty();
        match sum.constant.sign() {
            0 => {}
            _ if is_lower_bound => left.push(sum.constant.cell(heap)),
            1 if !right.is_empty() && !is_pair => left.push(sum.constant.cell(heap)),
            _ => right.push((-&sum.constant).cell(heap)),
        }
        let is_variable = |side: &[Cell]| matches!(side, [only] if only.is_var());
        let (name, is_swapped) = match self.relation {
            Relation::AtMost if is_lower_bound || is_pair && sum.constant == ZERO => (atom!("#>="), true),
            Relation::AtMost => (atom!("#=<"), false),
            Relation::Unequal => (atom!("#\\="), is_variable(&right) && !is_variable(&left)),
            Relation::Equal => {
                let is_short = right.len() == 2 && sum.terms.iter().all(|(a, _)| a.is_unit());
                (
                    atom!("#="),
                    is_variable(&left) && (is_short || matches!(right[..], [only] if only.is_compound())),
                )
            }
        };
        let mut sides = [left, right].map(|side| {
            side.into_iter()
                .reduce(|front, term| heap.compound(atom!("+"), &[front, term]))
                .unwrap_or(Cell::int(0))
        });
        if is_swapped {
            sides.reverse();
        }
        heap.compound(name, &sides)
    }
}
