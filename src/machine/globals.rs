//! Global variables. Each value is the argument of a term that backtracking never discards.

use super::Machine;
use crate::term::{Atom, Cell};

/// What a variable holds when backtracking has undone its first assignment.
const NO_VALUE: Cell = Cell::atom(atom!("$no_value"));

impl Machine {
    pub fn global(&self, name: Atom) -> Option<Cell> {
        let holder = self.heap.compound_at(*self.globals.get(&name)?);
        Some(self.heap.arg(holder, 0)).filter(|&value| value != NO_VALUE)
    }

    /// The index of the cell that holds the variable's value.
    fn holder(&mut self, name: Atom) -> usize {
        let holder = *self.globals.entry(name).or_insert_with(|| {
            let holder = self.heap.compound(atom!("$global"), &[NO_VALUE]);
            self.heap.freeze();
            holder
        });
        self.heap.compound_at(holder).args
    }

    /// Until backtracking.
    pub fn set_global(&mut self, name: Atom, value: Cell) {
        let holder = self.holder(name);
        self.heap.assign(holder, value);
    }

    pub fn set_global_lastingly(&mut self, name: Atom, value: Cell) {
        let holder = self.holder(name);
        self.heap.assign_lastingly(holder, value);
    }
}
