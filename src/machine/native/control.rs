//! Frames, calls and returns.

use std::mem::offset_of;

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::assembler::WORD;
use super::region::Region;
use crate::compile::{Instr, Link};
use crate::machine::Machine;

const FRAME: usize = offset_of!(Machine, frame);
const CONTINUATION: usize = offset_of!(Machine, continuation);
const FUEL: usize = offset_of!(Machine, limits.fuel);
/// From the end of a frame.
const CALLER: i64 = -2 * WORD;
const RETURN: i64 = -WORD;

impl Region<'_> {
    pub fn allocate(&mut self, size: u32) {
        let caller = self.asm.field(FRAME);
        let top = self.stack_top(caller);
        let (end, length) = (self.asm.add(top, size.into()), self.asm.field(self.layout.stack.length));
        let (is_full, handover) =
            (self.asm.compare(IntCC::UnsignedGreaterThan, end, length), self.handover(false));
        self.asm.jump_if(is_full, handover);
        let registers = self.registers();
        let (frame, continuation) = (self.asm.element(registers, end), self.asm.field(CONTINUATION));
        self.asm.store(frame, CALLER, caller);
        self.asm.store(frame, RETURN, continuation);
        self.asm.set_field(FRAME, end);
        self.state.slots.retain(|(slot, _)| slot.0 >= 0);
        (self.state.cached.frame, self.state.changes.allocated) = (Some(frame), true);
    }

    /// Returns the continuation.
    fn deallocate(&mut self) -> Value {
        let frame = self.frame();
        let [caller, continuation] = [CALLER, RETURN].map(|offset| self.asm.load(frame, offset));
        self.asm.set_field(FRAME, caller);
        self.asm.set_field(CONTINUATION, continuation);
        continuation
    }

    fn mind_alarm(&mut self) {
        let (top, alarm) = (self.top(), self.asm.field(self.layout.heap.alarm));
        let (is_due, handover) =
            (self.asm.compare(IntCC::UnsignedGreaterThan, top, alarm), self.handover(false));
        self.asm.jump_if(is_due, handover);
    }

    /// Through the link, so that no change of the program makes native code wrong.
    pub fn call(&mut self, link: &Link) {
        self.mind_alarm();
        let [fuel, none] = [self.asm.field(FUEL), self.asm.word(0)];
        let (is_empty, handover) =
            (self.asm.compare(IntCC::SignedLessThanOrEqual, fuel, none), self.handover(false));
        self.asm.jump_if(is_empty, handover);
        let fuel = self.asm.add(fuel, -1);
        self.asm.set_field(FUEL, fuel);
        match self.pc.instr() {
            Instr::Call { .. } => {
                let continuation = self.asm.pc(self.pc.ahead(1));
                self.asm.set_field(CONTINUATION, continuation);
            }
            Instr::Leave { .. } => _ = self.deallocate(),
            _ => {}
        }
        let (site, holder) =
            (self.asm.pc(self.pc), self.asm.word(link.entry.as_ptr().expose_provenance() as i64));
        self.asm.set_field(offset_of!(Machine, site), site);
        let entry = self.asm.load(holder, 0);
        if link.entry.get() == self.start {
            let is_same = self.asm.is(entry, self.start.bits() as i64);
            self.asm.jump_if(is_same, self.again);
        }
        self.asm.go_to(entry);
    }

    pub fn proceed(&mut self) {
        let continuation = self.asm.field(CONTINUATION);
        self.asm.go_to(continuation);
    }

    pub fn give_back(&mut self) {
        self.mind_alarm();
        let continuation = self.deallocate();
        self.asm.go_to(continuation);
    }
}
