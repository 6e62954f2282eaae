//! Changes to the heap, and undoing them on backtracking.

use std::ops::Range;

use super::cell::{GROUND, LOOSE};
use super::{Cell, Compound, Heap, Tag, Var};

/// An entry's tag says what to undo at its index:
/// - `Ref`: a binding; the entry is the unbound variable itself, flags included;
/// - `Struct`: a ground mark;
/// - `List`: an assignment, whose old value is in `old_values`;
/// - `Boxed`: the marks of one large scan, listed in `batches`.
#[derive(Default)]
pub(super) struct Trail {
    pub entries: Vec<Cell>,
    pub old_values: Vec<Cell>,
    pub batches: Vec<MarkBatch>,
    /// Cells that were given a lasting pointer, which a partial collection must treat as roots.
    pub remembered: Vec<usize>,
}

pub(super) struct MarkBatch {
    pub cells: Vec<usize>,
    /// Covers every cell that the scan read.
    pub read: Range<usize>,
}

impl Heap {
    #[inline(always)]
    pub fn trail_top(&self) -> usize {
        self.trail.entries.len()
    }

    #[inline(always)]
    pub fn boundary(&self) -> usize {
        self.boundary
    }

    /// Trails changes to cells below `top`, the heap's top at the newest choice point.
    #[inline(always)]
    pub fn set_boundary(&mut self, top: usize) {
        self.boundary = top.max(self.frozen);
    }

    /// Runs `work`, which makes no choice point, trailing changes below `top` as well.
    #[inline(always)]
    pub fn with_boundary<T>(&mut self, top: usize, work: impl FnOnce(&mut Heap) -> T) -> T {
        let boundary = self.boundary;
        self.boundary = boundary.max(top);
        let result = work(self);
        self.boundary = boundary;
        result
    }

    #[inline(always)]
    pub fn reserve_trail(&mut self, entries: usize) {
        self.trail.entries.reserve(entries);
    }

    /// Binds a variable that was just dereferenced, with no occurs check.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        self.bind_quietly(var, value);
        if var.is_attributed() {
            self.wake(var, value);
        }
    }

    #[inline(always)]
    pub(super) fn bind_quietly(&mut self, var: Cell, value: Cell) {
        debug_assert!(var.is_var() && self.at(var.index()).without(LOOSE) == var.without(LOOSE));
        self.set(var.index(), value);
        if var.index() < self.boundary {
            self.trail.entries.push(var);
        }
    }

    /// Returns to the state in which the trail and the heap had these tops.
    #[inline(always)]
    pub fn restore(&mut self, trail_top: usize, top: usize) {
        while self.trail.entries.len() > trail_top {
            let Some(&entry) = self.trail.entries.last() else { break };
            if !entry.is_var() {
                self.undo_any(trail_top, top);
                break;
            }
            self.trail.entries.pop();
            self.set(entry.index(), entry);
        }
        self.woken.truncate(self.woken_floor);
        self.truncate(top);
    }

    #[inline(never)]
    fn undo_any(&mut self, trail_top: usize, top: usize) {
        let mut kept = Vec::new();
        while self.trail_top() > trail_top {
            let Some(entry) = self.trail.entries.pop() else { break };
            match entry.tag() {
                Tag::Ref => self.set(entry.index(), entry),
                Tag::Struct => self.unmark(entry.index()),
                Tag::List => {
                    let old = self.trail.old_values.pop().expect("an assignment has an old value");
                    self.set(entry.index(), old);
                }
                _ => {
                    let batch = self.trail.batches.pop().expect("a batch entry has a batch");
                    if self.outlasts(&batch, trail_top, top) {
                        kept.push(batch);
                    } else {
                        batch.cells.iter().for_each(|&at| self.unmark(at));
                    }
                }
            }
        }
        kept.into_iter().rev().for_each(|batch| self.push_batch(batch));
    }

    /// Whether a batch rests on nothing that is about to be undone. Keeping it saves a loop that
    /// backtracks from scanning the same old term on every turn.
    fn outlasts(&self, batch: &MarkBatch, trail_top: usize, top: usize) -> bool {
        let earlier = &self.trail.entries[trail_top..];
        let mut batches = self.trail.batches.iter().rev();
        batch.read.end <= top
            && earlier.len() <= batch.cells.len()
            && earlier.iter().rev().all(|entry| match entry.tag() {
                Tag::Boxed => batches.next().is_some_and(|other| {
                    other.read.end <= batch.read.start || batch.read.end <= other.read.start
                }),
                _ => !batch.read.contains(&entry.index()),
            })
    }

    pub(super) fn push_batch(&mut self, batch: MarkBatch) {
        self.trail.entries.push(Cell::pointer(Tag::Boxed, 0));
        self.trail.batches.push(batch);
    }

    pub(super) fn unmark(&mut self, index: usize) {
        // A lasting assignment may have replaced the pointer that was marked.
        if self.at(index).is_compound() {
            self.set(index, self.at(index).without(GROUND));
        }
    }

    /// Runs `attempt`, then undoes its bindings and discards what it built.
    pub fn tentatively<T>(&mut self, attempt: impl FnOnce(&mut Heap) -> T) -> T {
        let (boundary, trail_top, top) = (self.boundary, self.trail_top(), self.top());
        let floor = self.hide_woken();
        self.boundary = top;
        let result = attempt(self);
        self.restore(trail_top, top);
        self.set_boundary(boundary);
        self.woken_floor = floor;
        result
    }

    /// The variables that have been bound, and trailed, since the trail had this top.
    pub fn bound_since(&self, trail_top: usize) -> impl Iterator<Item = Var> {
        self.trail.entries[trail_top..].iter().filter(|entry| entry.is_var()).map(|entry| Var(entry.index()))
    }

    /// Lets `look` see the heap without the bindings and marks made since the trail had this top.
    pub fn as_before<T>(&mut self, trail_top: usize, look: impl FnOnce(&mut Heap) -> T) -> T {
        let entries = &self.trail.entries[trail_top..];
        let batches = entries.iter().filter(|entry| entry.tag() == Tag::Boxed).count();
        let marked =
            self.trail.batches.iter().rev().take(batches).flat_map(|batch| batch.cells.iter().copied());
        let marks: Vec<usize> = entries
            .iter()
            .filter(|entry| entry.tag() == Tag::Struct)
            .map(|entry| entry.index())
            .chain(marked)
            .collect();
        let bindings: Vec<(Cell, Cell)> =
            entries.iter().filter(|entry| entry.is_var()).map(|&var| (var, self.at(var.index()))).collect();
        marks.into_iter().for_each(|at| self.unmark(at));
        bindings.iter().for_each(|&(var, _)| self.set(var.index(), var));
        let seen = look(self);
        bindings.into_iter().for_each(|(var, value)| self.set(var.index(), value));
        seen
    }

    /// Replaces the cell at `index` until backtracking.
    pub fn assign(&mut self, index: usize, value: Cell) {
        let value = self.embed(value);
        if index < self.boundary {
            self.trail.entries.push(Cell::pointer(Tag::List, index));
            self.trail.old_values.push(self.at(index));
        }
        self.set(index, value);
    }

    /// Replaces an argument until backtracking.
    pub fn set_arg(&mut self, compound: Compound, position: usize, value: Cell) {
        self.note_mutation(compound, value);
        self.assign(compound.args + position, value);
    }

    /// Replaces an argument for good. Backtracking still undoes the bindings inside `value`.
    pub fn set_arg_lastingly(&mut self, compound: Compound, position: usize, value: Cell) {
        self.note_mutation(compound, value);
        self.assign_lastingly(compound.args + position, value);
    }

    /// Replaces the cell at `index` for good.
    pub fn assign_lastingly(&mut self, index: usize, value: Cell) {
        let value = self.embed(value);
        self.set(index, value);
        if value.is_pointer() {
            self.freeze();
            if self.trail.remembered.last() != Some(&index) {
                self.trail.remembered.push(index);
            }
        }
    }

    /// Keeps everything built so far from being discarded by backtracking.
    pub fn freeze(&mut self) {
        self.frozen = self.top();
        self.boundary = self.top();
    }
}
