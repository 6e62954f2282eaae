//! Shallow backtracking.
//!
//! A guard that can simply be run again is *silent*: the machine is not told of its try. Failure undoes just
//! what the guard has changed so far, and to hand over it undoes that and gives the interpreter the try itself.

use std::mem::offset_of;

use cranelift_codegen::ir::{Block, Inst, InstBuilder, Value};

use super::region::Region;
use super::state::{Cached, Edge, Fact, State};
use super::{helpers, inspection};
use crate::compile::{Access, Instr, Operation, Pc, Slot};
use crate::machine::Machine;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Changes {
    pub bound: bool,
    pub built: bool,
    pub allocated: bool,
}

impl Changes {
    const ALL: Changes = Changes { bound: true, built: true, allocated: true };

    pub fn with(self, other: Changes) -> Changes {
        Changes {
            bound: self.bound | other.bound,
            built: self.built | other.built,
            allocated: self.allocated | other.allocated,
        }
    }
}

pub struct Attempt {
    /// Its own instruction.
    pc: Pc,
    /// `Pc::NONE` once that has been reached.
    alternative: Pc,
    is_silent: bool,
    start: State,
    /// Fields of the machine as they were at the mark, loaded there once they turn out to be needed.
    mark: Inst,
    fields: Vec<(usize, Value)>,
    failures: Vec<(Changes, Block)>,
    restarts: Vec<(Changes, bool, Block)>,
}

impl Attempt {
    pub fn is_open(&self) -> bool {
        self.alternative != Pc::NONE
    }
}

/// It has no side effect, and overwrites nothing that it reads.
fn is_repeatable(guard: Pc) -> bool {
    let (mut inputs, mut written): (Vec<Slot>, Vec<Slot>) = Default::default();
    for instr in (0..).map(|count| guard.ahead(count).instr()) {
        match instr {
            Instr::Commit | Instr::Neck { .. } => break,
            Instr::Builtin { builtin, .. } if inspection::is_translated(builtin) => {}
            Instr::Builtin { .. } | Instr::Evaluate { .. } | Instr::Unary { name: atom!("random"), .. } => {
                return false;
            }
            Instr::Binary { operation: Operation::Other, .. } => return false,
            _ => {}
        }
        for (slot, access) in instr.accesses() {
            match access {
                Access::Read if !written.contains(&slot) => inputs.push(slot),
                Access::Write if inputs.contains(&slot) => return false,
                _ => written.push(slot),
            }
        }
    }
    true
}

impl Region<'_> {
    pub fn begin_attempt(&mut self, alternative: Pc, guard: Pc) {
        let is_silent = is_repeatable(guard);
        if !is_silent {
            self.announce(alternative);
        }
        let (start, mark, (fields, failures, restarts)) =
            (self.state.clone(), self.asm.mark(), Default::default());
        (self.state.attempt, self.state.changes) = (Some(self.attempts.len()), Changes::default());
        self.attempts.push(Attempt {
            pc: self.pc,
            alternative,
            is_silent,
            start,
            mark,
            fields,
            failures,
            restarts,
        });
    }

    /// As `Machine::begin_try`.
    fn announce(&mut self, alternative: Pc) {
        let (heap, top, alternative) = (self.layout.heap, self.top(), self.asm.pc(alternative));
        let copies = [
            (offset_of!(Machine, shallow.frame), offset_of!(Machine, frame)),
            (offset_of!(Machine, shallow.trail_top), heap.trail.length),
            (offset_of!(Machine, shallow.boundary), heap.boundary),
        ];
        for (to, from) in copies {
            let value = self.asm.field(from);
            self.asm.set_field(to, value);
        }
        self.asm.set_field(offset_of!(Machine, shallow.alternative), alternative);
        self.asm.set_field(offset_of!(Machine, shallow.heap_top), top);
        self.asm.set_field(heap.boundary, top);
    }

    fn field_at_start(&mut self, attempt: usize, field: usize) -> Value {
        let Attempt { mark, fields, .. } = &mut self.attempts[attempt];
        fields.iter().find(|(known, _)| *known == field).map(|&(_, value)| value).unwrap_or_else(|| {
            let value = self.asm.before(*mark, |asm| asm.field(field));
            fields.push((field, value));
            value
        })
    }

    fn silent_attempt(&self) -> Option<usize> {
        self.state.attempt.filter(|&attempt| self.attempts[attempt].is_silent)
    }

    /// Below where bindings must be trailed, if the machine does not know.
    pub fn silent_boundary(&mut self) -> Option<Value> {
        self.silent_attempt().map(|attempt| self.field_at_start(attempt, self.layout.heap.cells.length))
    }

    pub fn attempt_failure(&mut self, attempt: usize) -> Block {
        let Attempt { is_silent, failures, .. } = &mut self.attempts[attempt];
        let changes = if *is_silent { self.state.changes } else { Changes::ALL };
        let known = failures.iter().find(|(known, _)| *known == changes).map(|&(_, block)| block);
        known.unwrap_or_else(|| failures.push_mut((changes, self.asm.block())).1)
    }

    /// Where a silent attempt goes in order to hand over.
    pub fn attempt_restart(&mut self, is_miss: bool) -> Option<Block> {
        let (attempt, changes) = (self.silent_attempt()?, self.state.changes);
        let Attempt { pc, restarts, .. } = &self.attempts[attempt];
        if let Some(&(.., block)) =
            restarts.iter().find(|&&(known, missed, _)| (known, missed) == (changes, is_miss))
        {
            return Some(block);
        }
        let mut block = self.exit_to(*pc, is_miss);
        if changes != Changes::default() {
            let exit = std::mem::replace(&mut block, self.asm.cold_block());
            let back = self.asm.enter(block);
            self.undo_rarely(attempt, changes);
            self.asm.jump(exit, None);
            self.asm.enter(back);
        }
        self.attempts[attempt].restarts.push((changes, is_miss, block));
        Some(block)
    }

    /// The same in less code, and slower.
    fn undo_rarely(&mut self, attempt: usize, changes: Changes) {
        if changes.bound {
            let fields = [self.layout.heap.trail.length, self.layout.heap.cells.length];
            let tops = fields.map(|field| self.field_at_start(attempt, field));
            self.asm.call(helpers::restore as _, &tops);
        }
        self.undo(attempt, Changes { bound: false, ..changes });
    }

    fn undo(&mut self, attempt: usize, changes: Changes) {
        let heap = self.layout.heap;
        let top = changes.built.then(|| self.field_at_start(attempt, heap.cells.length));
        if changes.bound {
            let trail_top = self.field_at_start(attempt, heap.trail.length);
            self.restore(trail_top, top);
        } else if let Some(top) = top {
            self.asm.set_field(heap.cells.length, top);
        }
        if changes.allocated {
            let frame = self.field_at_start(attempt, offset_of!(Machine, frame));
            self.asm.set_field(offset_of!(Machine, frame), frame);
        }
    }

    /// The failures of the attempts whose alternative is the instruction at hand.
    pub fn close_attempts(&mut self, first: usize) -> Vec<Edge> {
        let mut edges = Vec::new();
        for attempt in first..self.attempts.len() {
            if self.attempts[attempt].alternative != self.pc {
                continue;
            }
            self.attempts[attempt].alternative = Pc::NONE;
            for (changes, block) in std::mem::take(&mut self.attempts[attempt].failures) {
                self.asm.enter(block);
                let mut state = self.attempts[attempt].start.clone();
                if self.attempts[attempt].is_silent {
                    self.undo(attempt, changes);
                } else {
                    self.asm.call(helpers::retreat as _, &[]);
                }
                if changes.bound || changes.built {
                    state.doubt(Fact::Unbound);
                    state.cached = Cached::default();
                }
                edges.push((self.asm.current(), state));
            }
        }
        edges
    }

    pub fn commit(&mut self) {
        if self.silent_attempt().is_none() {
            let [none, boundary, frozen] = [
                self.asm.pc(Pc::NONE),
                self.asm.field(offset_of!(Machine, shallow.boundary)),
                self.asm.field(self.layout.heap.frozen),
            ];
            let boundary = self.asm.cursor.ins().umax(boundary, frozen);
            self.asm.set_field(offset_of!(Machine, shallow.alternative), none);
            self.asm.set_field(self.layout.heap.boundary, boundary);
        }
        self.state.attempt = None;
    }

    pub fn neck(&mut self, arity: usize) {
        if let Some(attempt) = self.silent_attempt() {
            let Changes { bound, built, allocated } = self.state.changes;
            let heap = self.layout.heap;
            let fields = [
                (allocated, offset_of!(Machine, frame)),
                (built, heap.cells.length),
                (bound, heap.trail.length),
            ];
            let tops = fields.map(|(has_changed, field)| {
                if has_changed { self.field_at_start(attempt, field) } else { self.asm.field(field) }
            });
            // What the guard has learnt of the arguments may rest on its bindings.
            let (registers, continuation) =
                (self.registers(), self.asm.field(offset_of!(Machine, continuation)));
            self.push_choice(self.attempts[attempt].alternative, continuation, tops, (registers, arity));
        } else {
            self.perform(None);
        }
        self.state.attempt = None;
    }
}
