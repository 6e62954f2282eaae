//! Which variable labeling takes next.

use super::int::{Int, ZERO};
use super::solver::Solver;
use crate::term::{Atom, Cell};

impl Solver<'_> {
    /// The best variable of the list by a labeling option, the leftmost among equals, and the list without
    /// the integers that it starts with.
    pub fn select(&self, option: Atom, mut list: Cell) -> Option<(Cell, Cell)> {
        let heap = &self.m.heap;
        let (mut best, mut start) = (None, None);
        while let Some((x, rest)) = heap.as_cons(list) {
            if heap.deref(x).is_var() {
                let open = *start.get_or_insert(list);
                let merit = match option {
                    atom!("ff") => (self.size(x), ZERO),
                    atom!("ffc") => (self.size(x), Int::Small(-(self.propagators(x).count() as i64))),
                    atom!("min") => (self.min(x), ZERO),
                    atom!("max") => (-&self.max(x), ZERO),
                    _ => return Some((x, open)),
                };
                if best.as_ref().is_none_or(|(least, _)| merit < *least) {
                    best = Some((merit, x));
                }
            }
            list = rest;
        }
        best.map(|(_, x)| x).zip(start)
    }
}
