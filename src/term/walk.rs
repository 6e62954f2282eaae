//! Walks over one term: its variables, and whether it is cyclic.

use std::ops::ControlFlow;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::{Cell, Heap, Var};

/// Lists this short are searched rather than hashed.
const FEW_VARIABLES: usize = 16;

impl Heap {
    /// Visits occurrences of variables from left to right. Repeated occurrences inside a shared
    /// subterm may be left out.
    pub fn walk_variables<T>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<T>) -> Option<T> {
        let mut pending: SmallVec<[Cell; 32]> = SmallVec::new();
        // More compound terms than cells means sharing or a cycle.
        let mut steps_left = self.top();
        let mut seen = HashSet::new();
        pending.push(self.deref(term));
        while let Some(term) = pending.pop() {
            if term.is_var() {
                if let ControlFlow::Break(result) = visit(term) {
                    return Some(result);
                }
            } else if !term.is_known_ground() && (steps_left > 0 || seen.insert(term.index())) {
                steps_left = steps_left.saturating_sub(1);
                let open = self.args(self.compound_at(term)).rev().filter(|arg| !arg.is_known_ground());
                open.for_each(|arg| pending.push(arg));
            }
        }
        None
    }

    pub fn first_variable(&self, term: Cell) -> Option<Cell> {
        self.walk_variables(term, ControlFlow::Break)
    }

    /// The distinct variables, in order of first occurrence.
    pub fn variables(&self, term: Cell) -> Vec<Var> {
        let mut found = Vec::new();
        let mut later = HashSet::new();
        self.walk_variables(term, |cell| {
            let var = Var(cell.index());
            let first = &found[..found.len().min(FEW_VARIABLES)];
            if !first.contains(&var) && (found.len() < FEW_VARIABLES || later.insert(var)) {
                found.push(var);
            }
            ControlFlow::<()>::Continue(())
        });
        found
    }

    /// Whether the term, written out as a tree, has at most `limit` compound terms in it.
    pub fn is_tree_within(&self, term: Cell, mut limit: usize) -> bool {
        let mut pending: SmallVec<[Cell; 32]> = SmallVec::new();
        pending.push(term);
        while let Some(term) = pending.pop() {
            let Some(compound) = self.as_compound(term) else { continue };
            if limit == 0 {
                return false;
            }
            limit -= 1;
            self.args(compound).rev().filter(|arg| arg.is_compound()).for_each(|arg| pending.push(arg));
        }
        true
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        self.is_tree_within(term, self.top()) || self.cycle_entries(term).is_empty()
    }

    /// The compound terms at which a walk from the root closes a cycle.
    pub fn cycle_entries(&self, term: Cell) -> Vec<Cell> {
        #[derive(PartialEq)]
        enum State {
            Open,
            Entry,
            Closed,
        }
        let mut entries = Vec::new();
        let mut states = HashMap::new();
        let mut pending = vec![(self.deref(term), false)];
        while let Some((term, leaving)) = pending.pop() {
            if !term.is_compound() {
                continue;
            }
            match states.get_mut(&term.index()) {
                Some(state) if leaving => *state = State::Closed,
                Some(state) if *state == State::Open => {
                    *state = State::Entry;
                    entries.push(term);
                }
                Some(_) => {}
                None => {
                    states.insert(term.index(), State::Open);
                    pending.push((term, true));
                    pending.extend(self.args(self.compound_at(term)).rev().map(|arg| (arg, false)));
                }
            }
        }
        entries
    }
}
