//! Choice points and cuts, as `machine::choices` has them.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::super::choices::{CHOICE_WORDS, Choice};
use super::assembler::WORD;
use super::region::Region;
use super::state::Fact;
use crate::compile::{Pc, Slot};
use crate::machine::Machine;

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
        let level = self.asm.field(self.layout.choices.length);
        let end = self.choice_end(level);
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
