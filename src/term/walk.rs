//! Walks over one term: its variables, and whether it is cyclic.

use std::ops::ControlFlow;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::{Cell, Compound, Heap, Var};

/// Lists this short are searched rather than hashed.
const FEW_VARIABLES: usize = 16;
/// After a walk over so many arguments the machine polls: it would otherwise count thousands of them first.
const LONG_WALK: usize = 1 << 13;

impl Heap {
    /// Makes the machine poll at its next call.
    #[inline]
    pub fn ask_for_poll(&self) {
        self.alarm.set(0);
    }

    /// For a step that has read or written so many cells.
    #[inline(always)]
    pub(super) fn note_work(&self, cells: usize) {
        if cells > LONG_WALK {
            self.ask_for_poll();
        }
    }

    /// Visits occurrences of variables from left to right. Repeated occurrences inside a shared
    /// subterm may be left out.
    pub fn walk_variables<T>(&self, term: Cell, mut visit: impl FnMut(Cell) -> ControlFlow<T>) -> Option<T> {
        let mut pending: SmallVec<[Cell; 32]> = SmallVec::new();
        // More arguments than the heap has cells means sharing or a cycle.
        let mut steps_left = self.top();
        let mut seen = HashSet::new();
        pending.push(self.deref(term));
        while let Some(term) = pending.pop() {
            if term.is_var() {
                if let ControlFlow::Break(result) = visit(term) {
                    return Some(result);
                }
            } else if !term.is_known_ground() && (steps_left > 0 || seen.insert(term.index())) {
                let compound = self.compound_at(term);
                steps_left = steps_left.saturating_sub(compound.arity());
                let open = self.args(compound).rev().filter(|arg| !arg.is_known_ground());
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
    pub fn is_tree_within(&self, term: Cell, limit: usize) -> bool {
        self.weighs_at_most(term, limit, |_| 1)
    }

    /// Whether a walk meets more arguments than the heap has cells, which takes sharing or a cycle.
    pub fn outgrows_heap(&self, term: Cell) -> bool {
        !self.weighs_at_most(term, self.top(), |compound| compound.arity().max(1))
    }

    /// Each compound term weighs at least one.
    #[inline(always)]
    fn weighs_at_most(&self, term: Cell, mut limit: usize, weight: impl Fn(Compound) -> usize) -> bool {
        let mut pending: SmallVec<[Cell; 32]> = SmallVec::new();
        pending.push(term);
        while let Some(term) = pending.pop() {
            let Some(compound) = self.as_compound(term) else { continue };
            match limit.checked_sub(weight(compound)) {
                Some(left) if left >= pending.len() => limit = left,
                _ => return false,
            }
            self.args(compound).rev().filter(|arg| arg.is_compound()).for_each(|arg| pending.push(arg));
        }
        true
    }

    /// How many arguments the term has in all when it is written out, or `usize::MAX`; `None` if it is cyclic.
    pub fn size_as_tree(&self, term: Cell) -> Option<usize> {
        // The size of a term that the walk is still inside is `None`.
        let mut sizes: HashMap<usize, Option<usize>> = HashMap::new();
        let mut path = Vec::new();
        let (mut next, mut size) = (self.deref(term), 0usize);
        loop {
            if next.is_compound() {
                match sizes.get(&next.index()) {
                    Some(&known) => size = size.saturating_add(known?),
                    None => {
                        sizes.insert(next.index(), None);
                        let compound = self.compound_at(next);
                        path.push((
                            next,
                            self.args(compound),
                            std::mem::replace(&mut size, compound.arity()),
                        ));
                    }
                }
            }
            next = loop {
                let Some((term, args, before)) = path.last_mut() else { return Some(size) };
                if let Some(arg) = args.next() {
                    break arg;
                }
                sizes.insert(term.index(), Some(size));
                size = size.saturating_add(*before);
                path.pop();
            };
        }
    }

    pub fn is_acyclic(&self, term: Cell) -> bool {
        !self.outgrows_heap(term) || self.size_as_tree(term).is_some()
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
