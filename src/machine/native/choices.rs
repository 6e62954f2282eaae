//! Choice points and cuts, as `machine::choices` has them.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::super::choices::{CHOICE_WORDS, Choice};
use super::assembler::WORD;
use super::helpers;
use super::region::Region;
use super::state::Fact;
use crate::compile::{Instr, Pc, Slot};
use crate::machine::Machine;
use crate::tabling::watch::CHECKPOINT;

impl Region<'_> {
    /// The address of the end of the choice point at a level.
    fn choice_end(&mut self, level: Value) -> Value {
        let start = self.asm.field(self.layout.choices.start);
        self.asm.element(start, level)
    }

    fn choice_field(&mut self, end: Value, field: usize) -> Value {
        self.asm.load(end, field as i64 - size_of::<Choice>() as i64)
    }

    /// The end of the frames that are in use, given the current one.
    pub fn stack_top(&mut self, frame: Value) -> Value {
        let (_, end) = self.newest_choice();
        let protected = self.choice_field(end, offset_of!(Choice, protected));
        self.asm.cursor.ins().umax(frame, protected)
    }

    /// Saves `count` registers.
    pub fn push_choice(
        &mut self,
        alternative: Pc,
        continuation: Value,
        [frame, heap_top, trail_top]: [Value; 3],
        (registers, count): (Value, usize),
    ) {
        let [below, capacity] =
            [self.layout.choices.length, self.layout.choices.capacity].map(|field| self.asm.field(field));
        let level = self.asm.add(below, (count + CHOICE_WORDS) as i64);
        let (is_full, handover) =
            (self.asm.compare(IntCC::UnsignedGreaterThan, level, capacity), self.handover(false));
        self.asm.jump_if(is_full, handover);
        let start = self.choice_end(below);
        let protected = self.choice_field(start, offset_of!(Choice, protected));
        for offset in (0..count as i64).map(|register| register * WORD) {
            let saved = self.asm.load(registers, offset);
            self.asm.store(start, offset, saved);
        }
        let fields = [
            (offset_of!(Choice, alternative), self.asm.pc(alternative)),
            (offset_of!(Choice, continuation), continuation),
            (offset_of!(Choice, frame), frame),
            (offset_of!(Choice, protected), self.asm.cursor.ins().umax(frame, protected)),
            (offset_of!(Choice, heap_top), heap_top),
            (offset_of!(Choice, trail_top), trail_top),
            (offset_of!(Choice, below), below),
        ];
        fields
            .into_iter()
            .for_each(|(field, value)| self.asm.store(start, count as i64 * WORD + field as i64, value));
        self.asm.set_field(self.layout.choices.length, level);
        self.asm.set_field(self.layout.heap.boundary, heap_top);
    }

    pub fn choice(&mut self, alternative: Pc) {
        let (continuation, registers) = (self.asm.pc(alternative), self.registers());
        let tops = [
            self.asm.field(offset_of!(Machine, frame)),
            self.top(),
            self.asm.field(self.layout.heap.trail.length),
        ];
        self.push_choice(alternative, continuation, tops, (registers, 0));
        self.asm.set_field(offset_of!(Machine, continuation), continuation);
    }

    fn newest_choice(&mut self) -> (Value, Value) {
        let level = self.asm.field(self.layout.choices.length);
        (level, self.choice_end(level))
    }

    /// The alternative pops its choice point itself, since it knows how many registers that holds.
    pub fn backtrack(&mut self) {
        let (_, end) = self.newest_choice();
        let [alternative, request] =
            [self.choice_field(end, offset_of!(Choice, alternative)), self.asm.pc(Pc::NONE)];
        self.asm.enter_region(alternative, request);
    }

    /// The start of a region that may be an alternative.
    pub fn pop_choice_if_asked(&mut self) {
        let Some((code, position @ 1..)) = self.code.containing(self.start) else { return };
        let count = match *code.instrs[position - 1] {
            Instr::Call { .. } => return,
            Instr::Alternative(_) => Some(0),
            Instr::TryClause(clause) => self.code.containing(clause).map(|(clause, _)| clause.arity),
            _ => None,
        };
        let done = self.asm.block();
        self.asm.jump_if(self.asm.argument, done);
        match count {
            Some(count) => self.pop_choice(count),
            None => _ = self.asm.call(helpers::backtrack as _, &[]),
        }
        self.asm.jump(done, None);
        self.asm.enter(done);
    }

    fn pop_choice(&mut self, count: usize) {
        let ((level, end), registers) = (self.newest_choice(), self.registers());
        let saved = -(((count + CHOICE_WORDS) as i64) * WORD);
        for offset in (0..count as i64).map(|register| register * WORD) {
            let value = self.asm.load(end, saved + offset);
            self.asm.store(registers, offset, value);
        }
        for (from, to) in [
            (offset_of!(Choice, frame), offset_of!(Machine, frame)),
            (offset_of!(Choice, continuation), offset_of!(Machine, continuation)),
        ] {
            let value = self.choice_field(end, from);
            self.asm.set_field(to, value);
        }
        let [top, trail_top] = [offset_of!(Choice, heap_top), offset_of!(Choice, trail_top)]
            .map(|field| self.choice_field(end, field));
        let (below, frozen) = (self.asm.add(level, saved / WORD), self.asm.field(self.layout.heap.frozen));
        self.asm.set_field(self.layout.choices.length, below);
        let older =
            self.asm.load(end, saved + offset_of!(Choice, heap_top) as i64 - size_of::<Choice>() as i64);
        let [kept, boundary] = [top, older].map(|top| self.asm.cursor.ins().umax(top, frozen));
        self.asm.set_field(self.layout.heap.boundary, boundary);
        self.restore(trail_top, Some(kept));
    }

    /// As `Heap::restore`. Without a top, nothing has been built.
    pub fn restore(&mut self, trail_top: Value, top: Option<Value>) {
        let (heap, general, done) = (self.layout.heap, self.asm.cold_block(), self.asm.block());
        let (length, remaining) = (self.asm.field(heap.trail.length), self.asm.parameter(general));
        if self.code.wakes {
            self.asm.jump(general, Some(length));
        } else {
            let [cells, trail] = [heap.cells.start, heap.trail.start].map(|field| self.asm.field(field));
            let (undo, finish) = (self.asm.block(), self.asm.block());
            let has_entries = self.asm.compare(IntCC::UnsignedGreaterThan, length, trail_top);
            self.asm.fork(has_entries, (undo, Some(length)), (done, None));
            self.asm.enter(undo);
            let length = self.asm.parameter(undo);
            let end = self.asm.element(trail, length);
            let entry = self.asm.load(end, -WORD);
            let (tag, index) = (self.tag(entry), self.index(entry));
            self.asm.jump_with_if(tag, general, Some(length));
            let (address, rest) = (self.asm.element(cells, index), self.asm.add(length, -1));
            self.asm.store(address, 0, entry);
            let has_more = self.asm.compare(IntCC::UnsignedGreaterThan, rest, trail_top);
            self.asm.fork(has_more, (undo, Some(rest)), (finish, None));
            self.asm.enter(finish);
            self.asm.set_field(heap.trail.length, trail_top);
            self.asm.jump(done, None);
        }
        self.asm.enter(general);
        self.asm.set_field(heap.trail.length, remaining);
        let kept = top.unwrap_or_else(|| self.asm.field(heap.cells.length));
        self.asm.call(helpers::restore as _, &[trail_top, kept]);
        self.asm.jump(done, None);
        self.asm.enter(done);
        top.into_iter().for_each(|top| self.asm.set_field(heap.cells.length, top));
    }

    /// Ends the current block. `IdleGates` has the conditions.
    pub fn fork_on_idle_gates(&mut self, idle: Block, busy: Block) {
        let [patience, none] = [self.asm.field(offset_of!(Machine, watch.patience)), self.asm.word(0)];
        let is_looking = self.asm.compare(IntCC::SignedGreaterThan, patience, none);
        self.asm.jump_if(is_looking, busy);
        let [effects, known] = [offset_of!(Machine, effects), offset_of!(Machine, watch.idle_gates.effects)]
            .map(|field| self.asm.field(field));
        let has_changed = self.asm.compare(IntCC::NotEqual, effects, known);
        self.asm.jump_if(has_changed, busy);
        let level = self.asm.field(offset_of!(Machine, watch.idle_gates.level));
        self.asm.jump_unless(level, idle);
        let newest = self.asm.field(self.layout.choices.length);
        let is_gone = self.asm.compare(IntCC::UnsignedGreaterThan, level, newest);
        self.asm.jump_if(is_gone, busy);
        let end = self.choice_end(level);
        let alternative = self.choice_field(end, offset_of!(Choice, alternative));
        let stands = self.asm.is(alternative, CHECKPOINT.pc().bits() as i64);
        self.asm.fork(stands, (idle, None), (busy, None));
    }

    pub fn level(&mut self, to: Slot, field: usize) {
        let level = self.asm.field(field);
        let level = self.tag_int(level);
        self.set(to, level, Fact::Int);
    }

    pub fn cut(&mut self, level: Slot) {
        let level = self.get(level).value;
        let (level, cleanup) = (self.untag_int(level), self.asm.field(offset_of!(Machine, cleanup_level)));
        let (has_cleanups, handover) =
            (self.asm.compare(IntCC::UnsignedLessThan, level, cleanup), self.handover(false));
        self.asm.jump_if(has_cleanups, handover);
        let newest = self.asm.field(self.layout.choices.length);
        let level = self.asm.cursor.ins().umin(level, newest);
        self.asm.set_field(self.layout.choices.length, level);
        let end = self.choice_end(level);
        let (top, frozen) =
            (self.choice_field(end, offset_of!(Choice, heap_top)), self.asm.field(self.layout.heap.frozen));
        let boundary = self.asm.cursor.ins().umax(top, frozen);
        self.asm.set_field(self.layout.heap.boundary, boundary);
    }
}
