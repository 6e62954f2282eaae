//! The standard order of terms: Var < Number < String < Atom < Compound.

use std::cmp::Ordering;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::cell::GROUND;
use super::pair_guard::PairGuard;
use super::{Cell, Heap, Number, Tag};

impl Heap {
    #[inline]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        let (a, b) = (self.deref(a), self.deref(b));
        if a.both_ints(b) {
            a.int_value().cmp(&b.int_value())
        } else if a.is_compound() && b.is_compound() {
            self.walk_pairs(a, b, |x, y| self.compare_leaves(x, y))
        } else {
            self.compare_leaves(a, b)
        }
    }

    /// `==/2`.
    #[inline(always)]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        a == b || a.tag() == b.tag() && a.is_pointer() && !a.is_var() && self.same_structure(a, b)
    }

    #[inline(never)]
    fn same_structure(&self, a: Cell, b: Cell) -> bool {
        self.walk_pairs(a, b, |x, y| unequal_unless(self.same_leaves(x, y))).is_eq()
    }

    fn same_leaves(&self, a: Cell, b: Cell) -> bool {
        a == b || a.tag() == Tag::Boxed && b.tag() == Tag::Boxed && self.same_boxed(a, b)
    }

    /// `=@=/2`: equal but for a one-to-one renaming of variables.
    pub fn is_variant(&self, a: Cell, b: Cell) -> bool {
        let (mut forward, mut backward) = (HashMap::new(), HashMap::new());
        let leaves = |x: Cell, y: Cell| {
            unequal_unless(if x.is_var() && y.is_var() {
                *forward.entry(x.index()).or_insert(y.index()) == y.index()
                    && *backward.entry(y.index()).or_insert(x.index()) == x.index()
            } else {
                self.same_leaves(x, y)
            })
        };
        // A subterm that both sides share still has to map its variables to themselves.
        self.walk_pairs_unless(self.deref(a), self.deref(b), leaves, |x, y| x == y && x.is_known_ground())
            .is_eq()
    }

    #[inline(always)]
    fn walk_pairs(&self, a: Cell, b: Cell, leaves: impl FnMut(Cell, Cell) -> Ordering) -> Ordering {
        self.walk_pairs_unless(a, b, leaves, |x, y| x.without(GROUND) == y.without(GROUND))
    }

    /// Walks two terms left to right as far as their first difference, passing over the pairs of
    /// compound terms that are `same`.
    #[inline(always)]
    fn walk_pairs_unless(
        &self,
        mut a: Cell,
        mut b: Cell,
        mut leaves: impl FnMut(Cell, Cell) -> Ordering,
        same: impl Fn(Cell, Cell) -> bool,
    ) -> Ordering {
        let mut guard = PairGuard::default();
        // The arguments still to compare: where they start on each side, and how many they are.
        let mut pending: SmallVec<[(usize, usize, usize); 8]> = SmallVec::new();
        let (mut left, mut right, mut count) = (0, 0, 0);
        loop {
            if !(a.is_compound() && b.is_compound()) {
                let order = leaves(a, b);
                if order.is_ne() {
                    return order;
                }
            } else if !same(a, b) && guard.first_visit(self, a, b) {
                let (x, y) = (self.compound_at(a), self.compound_at(b));
                if x.functor != y.functor {
                    return x.arity().cmp(&y.arity()).then_with(|| x.name().compare(y.name()));
                }
                if count > 0 {
                    pending.push((left, right, count));
                }
                (left, right, count) = (x.args, y.args, x.arity());
            }
            if count == 0 {
                let Some(next) = pending.pop() else { return Ordering::Equal };
                (left, right, count) = next;
            }
            (a, b) = (self.deref(self.at(left)), self.deref(self.at(right)));
            (left, right, count) = (left + 1, right + 1, count - 1);
        }
    }

    #[inline]
    fn compare_leaves(&self, a: Cell, b: Cell) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        if a.both_ints(b) {
            return a.int_value().cmp(&b.int_value());
        }
        if let (Some(x), Some(y)) = (a.peek_atom(), b.peek_atom()) {
            return x.compare(y);
        }
        if a.is_var() && b.is_var() {
            return a.index().cmp(&b.index());
        }
        self.compare_mixed(a, b)
    }

    fn compare_mixed(&self, a: Cell, b: Cell) -> Ordering {
        self.note_work(self.boxed_bytes(a).max(self.boxed_bytes(b)) / size_of::<Cell>());
        self.rank(a).cmp(&self.rank(b)).then_with(|| match (self.number(a), self.number(b)) {
            (Some(x), Some(y)) => compare_numbers(&x, &y),
            _ => self.text(a).cmp(&self.text(b)),
        })
    }

    fn rank(&self, cell: Cell) -> u8 {
        match cell.tag() {
            Tag::Ref => 0,
            Tag::Atom => 3,
            Tag::Struct | Tag::List => 4,
            _ if self.is_number(cell) => 1,
            _ => 2,
        }
    }
}

fn unequal_unless(equal: bool) -> Ordering {
    if equal { Ordering::Equal } else { Ordering::Less }
}

/// By value; NaN comes first, and a float before the integer that it equals.
fn compare_numbers(a: &Number, b: &Number) -> Ordering {
    let is_nan = |number: &Number| matches!(number, Number::Float(value) if value.is_nan());
    a.compare(b).unwrap_or_else(|| is_nan(b).cmp(&is_nan(a))).then_with(|| match (a, b) {
        (Number::Float(x), Number::Float(y)) => x.total_cmp(y),
        (Number::Float(_), _) => Ordering::Less,
        (_, Number::Float(_)) => Ordering::Greater,
        _ => Ordering::Equal,
    })
}
