//! When atoms are collected, what the roots are, and the limit on their space.
//!
//! Rust code that waits for a query may hold any atom in a cell of its own. So only the atoms born since
//! the running query was last entered are looked at.

use std::cell::Cell as Shared;

use super::Machine;
use super::stack::as_cells;
use crate::exception::{Exception, Outcome};
use crate::term::{Atom, AtomLevel, Cell};

/// The least that atoms grow between two sweeps, in bytes.
const LEAST_GROWTH: usize = 1 << 20;

thread_local!(static MACHINES: Shared<usize> = const { Shared::new(0) });

/// Counts the machines of a thread. They share its atoms and none sees another's roots, so only a lone one sweeps.
pub(super) struct Presence(());

impl Default for Presence {
    fn default() -> Presence {
        MACHINES.set(MACHINES.get() + 1);
        Presence(())
    }
}

impl Drop for Presence {
    fn drop(&mut self) {
        MACHINES.set(MACHINES.get() - 1);
    }
}

/// The atoms that the running query may free.
#[derive(Clone, Copy, Default)]
pub(super) struct YoungAtoms {
    floor: AtomLevel,
    /// A sweep is due when all atoms together take more bytes than this.
    threshold: usize,
}

impl Machine {
    /// An atom that is freed when nothing holds it any more.
    #[inline]
    pub fn collectable_atom(&mut self, text: &str) -> Cell {
        let atom = Atom::collectable(text);
        self.notice_new_atoms();
        atom.into()
    }

    /// Asks for a safe point if a sweep is due.
    #[inline]
    pub fn notice_new_atoms(&mut self) {
        if self.is_atom_sweep_due() {
            self.heap.ask_for_poll();
        }
    }

    #[inline]
    pub(super) fn is_atom_sweep_due(&self) -> bool {
        AtomLevel::now().bytes > self.young_atoms.threshold
    }

    /// Runs `work` with all present atoms out of a sweep's reach.
    #[inline]
    pub(super) fn sparing_atoms<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let floor = AtomLevel::now();
        let inner = YoungAtoms { floor, threshold: self.next_atom_threshold(floor.bytes, 0) };
        let outer = std::mem::replace(&mut self.young_atoms, inner);
        let result = work(self);
        self.young_atoms = outer;
        self.notice_new_atoms();
        result
    }

    /// Allows growth in proportion to what a sweep has to look at, so that its cost for each atom is bounded.
    fn next_atom_threshold(&self, bytes: usize, survivors: usize) -> usize {
        let work = survivors + (self.heap.top() + self.stack_words()) * size_of::<Cell>();
        bytes + work.min(self.flags.atom_space.saturating_sub(bytes)).max(LEAST_GROWTH)
    }

    /// At a safe point, just after the heap was collected.
    pub(super) fn manage_atoms(&mut self) -> Outcome<()> {
        let limit = self.flags.atom_space;
        let is_full = self.is_atom_sweep_due() && AtomLevel::now().bytes > limit;
        self.sweep_atoms();
        // With less than this to spare, the run would do little but sweep.
        if is_full && AtomLevel::now().bytes > limit - limit / 8 {
            return Err(Exception::resource(atom!("atom_space")));
        }
        Ok(())
    }

    /// Frees what earlier queries have left. The caller must hold no cell.
    pub fn sweep_atoms_between_queries(&mut self) {
        if self.base == 0 && self.is_atom_sweep_due() {
            self.sweep_atoms();
        }
    }

    /// Only the machine's own memory may hold the young atoms here.
    pub fn sweep_atoms(&mut self) {
        let before = AtomLevel::now().bytes;
        let mut survivors = before;
        if MACHINES.get() == 1 {
            let stacks = [&self.stack.cells()[..self.stack_top()], as_cells(self.choices.words())];
            let bags = self.gatherings.iter().map(|gathering| gathering.cells());
            survivors =
                self.young_atoms.floor.sweep(self.heap.all_words().into_iter().chain(stacks).chain(bags));
            if AtomLevel::now().bytes < before {
                self.watch.forget_freed_atoms();
            }
        }
        self.young_atoms.threshold = self.next_atom_threshold(AtomLevel::now().bytes, survivors);
    }
}
