//! The commonest arithmetic on floats, as `arith::quick` has it. Rust is asked about all that it leaves.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};

use super::assembler::WORD;
use super::region::Region;
use super::state::{Edge, Fact, Known};
use crate::compile::{Instr, Label, Operand, Orders, Slot};
use crate::term::{HEAP_MARGIN, HeapLayout, Tag};

const CELLS: usize = 2;
const EXPONENT: i64 = 0x7ff << 52;

fn condition(accept: Orders) -> FloatCC {
    match accept {
        Orders::LESS => FloatCC::LessThan,
        Orders::EQUAL => FloatCC::Equal,
        Orders::GREATER => FloatCC::GreaterThan,
        Orders::AT_MOST => FloatCC::LessThanOrEqual,
        Orders::AT_LEAST => FloatCC::GreaterThanOrEqual,
        _ => FloatCC::NotEqual,
    }
}

impl Region<'_> {
    /// Says whether the instruction is one that it translates.
    pub fn float_arithmetic(&mut self) -> bool {
        let instr = self.pc.instr();
        let (Instr::Add { to, x, y }
        | Instr::Subtract { to, x, y }
        | Instr::Multiply { to, x, y }
        | Instr::Binary { name: atom!("/"), to, x, y, .. }) = *instr
        else {
            return false;
        };
        let ([x, y], general) = self.float_operands(x, y);
        let ins = self.asm.cursor.ins();
        let result = match instr {
            Instr::Add { .. } => ins.fadd(x, y),
            Instr::Subtract { .. } => ins.fsub(x, y),
            Instr::Multiply { .. } => ins.fmul(x, y),
            _ => ins.fdiv(x, y),
        };
        let bits = self.asm.cursor.ins().bitcast(I64, MemFlagsData::new(), result);
        let exponent = self.asm.and(bits, EXPONENT);
        let is_not_finite = self.asm.is(exponent, EXPONENT);
        self.asm.jump_if(is_not_finite, general.0);
        self.put_float(to, bits, general);
        true
    }

    pub fn float_constant(&mut self, to: Slot, value: f64) {
        let (general, bits) = (self.cold_edge(), self.asm.word(value.to_bits() as i64));
        self.put_float(to, bits, general);
    }

    pub fn compare_floats(&mut self, accept: Orders, x: Slot, y: Operand, otherwise: Label) {
        let ([x, y], general) = self.float_operands(x, y);
        let holds = self.asm.cursor.ins().fcmp(condition(accept), x, y);
        let failed = self.otherwise(otherwise);
        self.asm.jump_unless(holds, failed);
        self.or_in_rust(general, Some(otherwise));
    }

    fn cold_edge(&mut self) -> Edge {
        (self.asm.cold_block(), self.state.clone())
    }

    fn or_in_rust(&mut self, general: Edge, otherwise: Option<Label>) {
        let done = self.here();
        self.join(vec![general]);
        self.perform(otherwise);
        self.join(vec![done, self.here()]);
    }

    /// The compiler has not counted these cells, so they must leave the heap its margin.
    fn put_float(&mut self, to: Slot, bits: Value, general: Edge) {
        let (top, capacity) = (self.top(), self.asm.field(self.layout.heap.cells.capacity));
        let needed = self.asm.add(top, (CELLS + HEAP_MARGIN) as i64);
        let is_full = self.asm.compare(IntCC::UnsignedGreaterThan, needed, capacity);
        self.asm.jump_if(is_full, general.0);
        let ((address, start), header) = (self.claim(CELLS), self.asm.cell(HeapLayout::FLOAT_HEADER));
        self.asm.store(address, 0, header);
        self.asm.store(address, WORD, bits);
        let float = self.asm.or(start, Tag::Boxed as i64);
        self.set(to, float, Fact::Bound);
        self.or_in_rust(general, None);
    }

    /// Goes on with two floats, or a float and an integer; the edge is for anything else.
    fn float_operands(&mut self, x: Slot, y: Operand) -> ([Value; 2], Edge) {
        let [x, y] = [self.get(x), self.operand(y)].map(|known| Known { value: self.deref(known), ..known });
        self.heap();
        let general = self.cold_edge();
        // Only atoms and small integers have this bit.
        let common = self.asm.cursor.ins().band(x.value, y.value);
        let has_no_float = self.asm.and(common, Tag::Int as i64);
        self.asm.jump_if(has_no_float, general.0);
        ([x, y].map(|known| self.as_float(known.value, general.0)), general)
    }

    fn as_float(&mut self, term: Value, other: Block) -> Value {
        let [unboxed, done] = [(); 2].map(|()| self.asm.block());
        let is_boxed = self.has_tag(term, Tag::Boxed);
        self.asm.jump_unless(is_boxed, unboxed);
        let [header, bits] = [0, 1].map(|position| self.pointee(term, position));
        let is_float = self.asm.is(header, HeapLayout::FLOAT_HEADER.bits() as i64);
        let float = self.asm.cursor.ins().bitcast(F64, MemFlagsData::new(), bits);
        self.asm.fork(is_float, (done, Some(float)), (other, None));

        self.asm.enter(unboxed);
        let is_int = self.has_tag(term, Tag::Int);
        self.asm.jump_unless(is_int, other);
        let whole = self.untag_int(term);
        let shifted = self.asm.add(whole, 1 << (f64::MANTISSA_DIGITS - 1));
        let is_inexact = self.asm.shift_right(shifted, f64::MANTISSA_DIGITS.into());
        let converted = self.asm.cursor.ins().fcvt_from_sint(F64, whole);
        self.asm.fork(is_inexact, (other, None), (done, Some(converted)));
        self.asm.enter(done);
        self.asm.cursor.func.dfg.append_block_param(done, F64)
    }
}
