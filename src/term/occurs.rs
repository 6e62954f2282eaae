//! The occurs check, and the ground marks that make it cheap.
//!
//! A scan that finds a subterm ground marks the cell that points to it, and later scans stop at a
//! mark. Marks are trailed like bindings, since they may rest on one. A subterm that is not ground
//! is visited once per scan.

use super::trail::MarkBatch;
use super::{Atom, Attributes, Cell, Compound, Heap, Record, Tag};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum OccursCheck {
    False,
    True,
    Error,
}

/// How far a term is looked into before a scan starts.
const GLANCED_LEVELS: usize = 2;
const GLANCED_ARITY: usize = 6;
/// Scans this small keep no note of where they have been.
const UNNOTED_NODES: usize = 24;
/// From this many marks on, a scan trails them as a batch that may outlast backtracking.
const BATCH_MARKS: usize = 32;
const NOWHERE: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Scanner {
    frames: Vec<Frame>,
    /// A bit for each compound term that is being scanned or was found to hold a variable.
    visited: Vec<u64>,
    visited_list: Vec<usize>,
    old_marks: Vec<usize>,
    /// Names of terms that assignment has put variables into. They are never marked.
    mutable_names: Vec<Atom>,
    /// Marks made before the last name was added may be wrong, and must be wiped.
    pub stale_marks: bool,
}

impl Scanner {
    #[inline(always)]
    pub fn has_mutable_names(&self) -> bool {
        !self.mutable_names.is_empty()
    }

    fn first_visit(&mut self, node: usize) -> bool {
        if self.visited.len() <= node / 64 {
            self.visited.resize(node / 32 + 1, 0);
        }
        let (word, bit) = (&mut self.visited[node / 64], 1 << (node % 64));
        let first = *word & bit == 0;
        *word |= bit;
        first
    }

    fn forget(&mut self, node: usize) {
        if let Some(word) = self.visited.get_mut(node / 64) {
            *word &= !(1 << (node % 64));
        }
    }
}

/// A compound term whose arguments are being scanned.
#[derive(Clone, Copy)]
struct Frame {
    next: usize,
    end: usize,
    node: usize,
    /// The cell that points to this term.
    holder: usize,
    ground: bool,
}

#[derive(PartialEq, Eq)]
enum Scan {
    Found,
    Ground,
    Open,
}

impl Heap {
    /// Binds a variable to a term that is no variable, unless that would make a forbidden cycle.
    #[inline(always)]
    pub fn bind_checked(&mut self, var: Cell, value: Cell) -> bool {
        if value.is_known_ground() || var.is_loose() {
            self.bind(var, value);
            return true;
        }
        self.bind_after_scan(var, value)
    }

    #[inline(never)]
    fn bind_after_scan(&mut self, var: Cell, value: Cell) -> bool {
        match self.admit_compound(var, value) {
            Some(value) => self.bind(var, value),
            None => return self.refuse(var, value),
        }
        true
    }

    /// Fails a unification on the occurs check.
    #[cold]
    pub fn refuse(&mut self, var: Cell, term: Cell) -> bool {
        if self.occurs_check == OccursCheck::Error {
            let pair = self.compound(atom!("-"), &[var, term]);
            self.refused = Some(Record::new(self, pair, Attributes::Drop));
            self.ask_for_poll();
        }
        false
    }

    /// What to store as an argument of a term that `var` is about to be bound to; `None` if `arg`
    /// holds `var` and that is forbidden.
    #[inline(always)]
    pub fn admit(&mut self, var: Cell, arg: Cell) -> Option<Cell> {
        if arg.is_known_ground() {
            return Some(arg);
        }
        let arg = self.embed(arg);
        if arg.is_var() {
            return (arg.index() != var.index() || self.occurs_check == OccursCheck::False).then_some(arg);
        }
        if arg.is_known_ground() || var.is_loose() {
            return Some(arg);
        }
        self.admit_apart(var, arg)
    }

    #[inline(never)]
    fn admit_apart(&mut self, var: Cell, term: Cell) -> Option<Cell> {
        self.admit_compound(var, term)
    }

    /// `admit`, for a compound term that is not marked.
    #[inline(always)]
    pub fn admit_compound(&mut self, var: Cell, term: Cell) -> Option<Cell> {
        if self.occurs_check == OccursCheck::False {
            return Some(term);
        }
        let found =
            self.glance(var.index(), term, GLANCED_LEVELS).unwrap_or_else(|| self.scan(var.index(), term));
        match found {
            Scan::Found => None,
            Scan::Ground => Some(self.marked_if(true, term)),
            Scan::Open => Some(term),
        }
    }

    /// Settles a term that is only a few levels deep above its marks, as most are, and marks nothing.
    #[inline]
    fn glance(&self, sought: usize, term: Cell, levels: usize) -> Option<Scan> {
        let (compound, mut found) = (self.compound_at(term), Scan::Ground);
        if levels < GLANCED_LEVELS && compound.arity() > GLANCED_ARITY {
            return None;
        }
        for position in 0..compound.arity() {
            let arg = self.arg(compound, position);
            let inner = match arg.tag() {
                _ if arg.is_known_ground() => continue,
                Tag::Ref if arg.index() == sought => Scan::Found,
                Tag::Ref => Scan::Open,
                _ => self.glance(sought, arg, levels.checked_sub(1)?)?,
            };
            match inner {
                Scan::Found => return Some(inner),
                Scan::Open => found = inner,
                Scan::Ground => {}
            }
        }
        Some(found)
    }

    fn frame(&self, term: Cell, holder: usize) -> Frame {
        let compound = self.compound_at(term);
        let ground = !self.scanner.mutable_names.contains(&compound.name());
        Frame {
            next: compound.args,
            end: compound.args + compound.arity(),
            node: compound.args,
            holder,
            ground,
        }
    }

    #[inline(never)]
    fn scan(&mut self, sought: usize, term: Cell) -> Scan {
        let mut frame = self.frame(term, NOWHERE);
        let (mut lowest, mut highest) = (frame.next, frame.end);
        let mut nodes = 0;
        let result = 'scan: loop {
            while frame.next < frame.end {
                let mut holder = frame.next;
                let mut arg = self.at(holder);
                frame.next += 1;
                while arg.is_var() && self.at(arg.index()) != arg {
                    holder = arg.index();
                    (lowest, highest) = (lowest.min(holder), highest.max(holder + 1));
                    arg = self.at(holder);
                }
                if arg.is_known_ground() {
                    continue;
                }
                if arg.is_var() {
                    if arg.index() == sought {
                        break 'scan Scan::Found;
                    }
                    frame.ground = false;
                    continue;
                }
                let child = self.frame(arg, holder);
                nodes += 1;
                if nodes > UNNOTED_NODES && !self.scanner.first_visit(child.node) {
                    frame.ground = false;
                    continue;
                }
                (lowest, highest) = (lowest.min(child.next), highest.max(child.end));
                self.scanner.frames.push(std::mem::replace(&mut frame, child));
            }
            let Some(parent) = self.scanner.frames.pop() else {
                break if frame.ground { Scan::Ground } else { Scan::Open };
            };
            let done = std::mem::replace(&mut frame, parent);
            frame.ground &= done.ground;
            if done.ground {
                self.set(done.holder, self.at(done.holder).marked());
                if done.holder < self.boundary {
                    self.scanner.old_marks.push(done.holder);
                }
            }
            if nodes > UNNOTED_NODES {
                if done.ground {
                    self.scanner.forget(done.node)
                } else {
                    self.scanner.visited_list.push(done.node)
                }
            }
        };
        self.note_work(nodes + (frame.end - frame.node));
        self.scanner.forget(frame.node);
        while let Some(open) = self.scanner.frames.pop() {
            self.scanner.forget(open.node);
        }
        while let Some(node) = self.scanner.visited_list.pop() {
            self.scanner.forget(node);
        }
        if self.scanner.old_marks.len() >= BATCH_MARKS {
            let cells = std::mem::take(&mut self.scanner.old_marks);
            self.push_batch(MarkBatch { cells, read: lowest..highest });
        }
        self.trail.entries.extend(self.scanner.old_marks.drain(..).map(|at| Cell::pointer(Tag::Struct, at)));
        result
    }

    /// A compound term that has just been built, marked if its arguments are known to be ground.
    #[inline(always)]
    pub fn marked_if(&self, ground: bool, term: Cell) -> Cell {
        Cell(term.0 | if ground { self.ground_mark } else { 0 })
    }

    pub fn is_ground(&mut self, term: Cell) -> bool {
        let term = self.deref(term);
        if term.is_var() || term.is_known_ground() {
            return !term.is_var();
        }
        self.first_variable(term).is_none()
    }

    /// A variable put into a term by assignment would hide under the marks of the terms around it.
    pub(super) fn note_mutation(&mut self, compound: Compound, value: Cell) {
        let value = self.deref(value);
        if value.is_known_ground() || self.scanner.mutable_names.contains(&compound.name()) {
            return;
        }
        if value.is_var() || self.scan(NOWHERE, value) == Scan::Open {
            self.scanner.mutable_names.push(compound.name());
            (self.scanner.stale_marks, self.ground_mark) = (true, 0);
            self.ask_for_poll();
        }
    }

    /// Whether a collection must run before the next unification, to wipe the marks.
    pub fn has_stale_marks(&self) -> bool {
        self.scanner.stale_marks
    }
}
