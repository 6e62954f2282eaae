//! Arithmetic on small integers, and tests.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::region::Region;
use super::state::{Fact, Known};
use crate::compile::{Instr, Label, Operand, Operation, Orders, Slot, TypeTest};
use crate::term::{Cell, Tag};

const INT_SHIFT: i64 = 3;
const INT_TAG: i64 = Tag::Int as i64;

fn condition(accept: Orders) -> IntCC {
    match accept {
        Orders::LESS => IntCC::SignedLessThan,
        Orders::EQUAL => IntCC::Equal,
        Orders::GREATER => IntCC::SignedGreaterThan,
        Orders::AT_MOST => IntCC::SignedLessThanOrEqual,
        Orders::AT_LEAST => IntCC::SignedGreaterThanOrEqual,
        _ => IntCC::NotEqual,
    }
}

impl Region<'_> {
    pub fn tag_int(&mut self, value: Value) -> Value {
        let shifted = self.asm.shift_left(value, INT_SHIFT);
        self.asm.or(shifted, INT_TAG)
    }

    pub fn untag_int(&mut self, cell: Value) -> Value {
        self.asm.shift_signed(cell, INT_SHIFT)
    }

    /// Goes on with the cell of a small integer, and misses on anything else.
    fn int(&mut self, operand: Operand) -> Known {
        let known = self.operand(operand);
        if known.fact == Fact::Int || matches!(known.fact, Fact::Constant(cell) if cell.is_int()) {
            return known;
        }
        let miss = self.handover(true);
        let value = self.expect(known, |region, term| region.has_tag(term, Tag::Int), miss, miss);
        if operand.constant().is_none() {
            self.state.learn(operand.slot(), value, Fact::Int);
        }
        Known { value, fact: Fact::Int }
    }

    fn miss_if(&mut self, condition: Value) {
        let miss = self.handover(true);
        self.asm.jump_if(condition, miss);
    }

    fn checked(&mut self, (result, has_overflowed): (Value, Value)) -> Value {
        self.miss_if(has_overflowed);
        result
    }

    /// The integer times eight.
    fn scaled(&mut self, known: Known) -> Value {
        match known.fact {
            Fact::Constant(cell) => self.asm.word(cell.int_value() << INT_SHIFT),
            _ => self.asm.add(known.value, -INT_TAG),
        }
    }

    /// The integer itself, which must lie in `least..=most`.
    fn within(&mut self, known: Known, least: i64, most: i64) -> Value {
        match known.fact {
            Fact::Constant(cell) if (least..=most).contains(&cell.int_value()) => {
                self.asm.word(cell.int_value())
            }
            _ => {
                let value = self.untag_int(known.value);
                let [above, width] = [self.asm.add(value, -least), self.asm.word(most - least)];
                let is_outside = self.asm.compare(IntCC::UnsignedGreaterThan, above, width);
                self.miss_if(is_outside);
                value
            }
        }
    }

    pub fn arithmetic(&mut self) {
        let instr = self.pc.instr();
        if self.pc.word().met_usual.get() && self.float_arithmetic() {
            return;
        }
        if self.pc.word().met_other.get()
            || matches!(instr, Instr::Binary { operation: Operation::Other, .. })
        {
            return self.perform(None);
        }
        let (to, x, y) = match *instr {
            Instr::Add { to, x, y }
            | Instr::Subtract { to, x, y }
            | Instr::Multiply { to, x, y }
            | Instr::Binary { to, x, y, .. } => (to, x, y),
            Instr::Evaluate { to, x } => (to, x, x.into()),
            _ => return self.perform(None),
        };
        let (x, y) = (self.int(x.into()).value, self.int(y));
        let result = match *instr {
            Instr::Add { .. } if let Fact::Constant(step) = y.fact => self.stepped(x, step.int_value()),
            Instr::Subtract { .. }
                if let Fact::Constant(step) = y.fact
                    && step.int_value() != Cell::MIN_INT =>
            {
                self.stepped(x, -step.int_value())
            }
            Instr::Add { .. } | Instr::Subtract { .. } => {
                let (y, ins) = (self.scaled(y), self.asm.cursor.ins());
                let outcome = if matches!(instr, Instr::Add { .. }) {
                    ins.sadd_overflow(x, y)
                } else {
                    ins.ssub_overflow(x, y)
                };
                self.checked(outcome)
            }
            Instr::Multiply { .. } => {
                let y = self.scaled(y);
                self.product(x, y)
            }
            Instr::Binary { operation, .. } => self.operation(operation, x, y),
            _ => x,
        };
        self.set(to, result, Fact::Int);
    }

    /// A sum with a constant. One comparison is cheaper than Cranelift's test of the overflow flag.
    fn stepped(&mut self, cell: Value, step: i64) -> Value {
        let (past, edge) = if step < 0 {
            (IntCC::SignedLessThan, Cell::MIN_INT - step)
        } else {
            (IntCC::SignedGreaterThan, Cell::MAX_INT - step)
        };
        let edge = self.asm.cell(Cell::int(edge));
        let overflows = self.asm.compare(past, cell, edge);
        self.miss_if(overflows);
        self.asm.add(cell, step << INT_SHIFT)
    }

    fn product(&mut self, cell: Value, scaled: Value) -> Value {
        let x = self.untag_int(cell);
        let outcome = self.asm.cursor.ins().smul_overflow(x, scaled);
        let product = self.checked(outcome);
        self.asm.or(product, INT_TAG)
    }

    /// As `machine::on_ints`.
    fn operation(&mut self, operation: Operation, x: Value, y: Known) -> Value {
        match operation {
            Operation::And => self.asm.cursor.ins().band(x, y.value),
            Operation::Or => self.asm.cursor.ins().bor(x, y.value),
            Operation::Min => self.asm.cursor.ins().smin(x, y.value),
            Operation::Max => self.asm.cursor.ins().smax(x, y.value),
            Operation::Xor => {
                let y = self.scaled(y);
                self.asm.cursor.ins().bxor(x, y)
            }
            Operation::ShiftLeft => {
                let (count, one) = (self.within(y, 0, 59), self.asm.word(1 << INT_SHIFT));
                let factor = self.asm.cursor.ins().ishl(one, count);
                self.product(x, factor)
            }
            Operation::ShiftRight => {
                let (count, x) = (self.within(y, 0, 63), self.untag_int(x));
                let shifted = self.asm.cursor.ins().sshr(x, count);
                self.tag_int(shifted)
            }
            _ => {
                let (divisor, x) = (self.within(y, 1, i64::MAX), self.untag_int(x));
                let ins = self.asm.cursor.ins();
                let mut result = if matches!(operation, Operation::Quotient) {
                    ins.sdiv(x, divisor)
                } else {
                    ins.srem(x, divisor)
                };
                if matches!(operation, Operation::Modulo) {
                    let sign = self.asm.shift_signed(result, 63);
                    let correction = self.asm.cursor.ins().band(sign, divisor);
                    result = self.asm.cursor.ins().iadd(result, correction);
                }
                self.tag_int(result)
            }
        }
    }

    /// Goes on if the test holds.
    pub fn test(&mut self, otherwise: Label) {
        let holds = match *self.pc.instr() {
            Instr::Compare { accept, x, y, .. } if !self.pc.word().met_other.get() => {
                let (x, y) = (self.int(x.into()).value, self.int(y).value);
                self.asm.compare(condition(accept), x, y)
            }
            Instr::Compare { accept, x, y, .. } if self.pc.word().met_usual.get() => {
                return self.compare_floats(accept, x, y, otherwise);
            }
            Instr::Order { accept, x, y, .. } => {
                let [x, y] = self.ranks(x, y);
                self.asm.compare(condition(accept), x, y)
            }
            Instr::Identical { expected, x, y, .. } => return self.identical(expected, x, y, otherwise),
            Instr::Test { test, term, .. } => return self.type_test(test, term, otherwise),
            _ => return self.perform(Some(otherwise)),
        };
        let otherwise = self.otherwise(otherwise);
        self.asm.jump_unless(holds, otherwise);
    }

    /// Two different cells can be the same term only if both point to compound terms or to large values.
    fn identical(&mut self, expected: bool, x: Slot, y: Operand, otherwise: Label) {
        let known = [self.get(x), self.operand(y)];
        let [x, y] = known.map(|known| self.deref(known));
        let holds = self.asm.compare(if expected { IntCC::Equal } else { IntCC::NotEqual }, x, y);
        if known.iter().any(|known| known.fact.is_constant() || known.fact.is_var()) {
            let otherwise = self.otherwise(otherwise);
            return self.asm.jump_unless(holds, otherwise);
        }
        let tag = self.tag(x);
        let [above, width] =
            [self.asm.add(tag, -(Tag::Struct as i64)), self.asm.word(Tag::Boxed as i64 - Tag::Struct as i64)];
        let is_deep = self.asm.compare(IntCC::UnsignedLessThanOrEqual, above, width);
        self.unless_deep(is_deep, holds, otherwise);
    }

    /// Has Rust make the test where the cell does not tell.
    fn unless_deep(&mut self, is_deep: Value, holds: Value, otherwise: Label) {
        let deep = self.edge();
        self.asm.jump_if(is_deep, deep.0);
        let failed = self.otherwise(otherwise);
        self.asm.jump_unless(holds, failed);
        let shallow = self.here();
        self.join(vec![deep]);
        self.perform(Some(otherwise));
        self.join(vec![shallow, self.here()]);
    }

    fn type_test(&mut self, test: TypeTest, slot: Slot, otherwise: Label) {
        let known = self.get(slot);
        let tags: &[Tag] = match test {
            TypeTest::Var | TypeTest::Nonvar => {
                return self.var_test(test == TypeTest::Var, slot, known, otherwise);
            }
            TypeTest::Number | TypeTest::Integer if known.fact == Fact::Int => return,
            TypeTest::Number | TypeTest::Integer => &[Tag::Int],
            TypeTest::Float => &[],
            TypeTest::Atom => &[Tag::Atom],
            TypeTest::Atomic => &[Tag::Atom, Tag::Int, Tag::Boxed],
            TypeTest::Compound => &[Tag::Struct, Tag::List],
            TypeTest::Callable => &[Tag::Struct, Tag::List, Tag::Atom],
        };
        let term = self.deref(known);
        self.state.learn(slot, term, known.fact);
        let [set, tag] = [self.asm.word(tags.iter().map(|&tag| 1 << tag as i64).sum()), self.tag(term)];
        let shifted = self.asm.cursor.ins().ushr(set, tag);
        let holds = self.asm.and(shifted, 1);
        if matches!(test, TypeTest::Number | TypeTest::Integer | TypeTest::Float) {
            let is_boxed = self.has_tag(term, Tag::Boxed);
            return self.unless_deep(is_boxed, holds, otherwise);
        }
        let otherwise = self.otherwise(otherwise);
        self.asm.jump_unless(holds, otherwise);
        self.state.learn(slot, term, if known.fact.is_bound() { known.fact } else { Fact::Bound });
    }

    fn var_test(&mut self, wants_var: bool, slot: Slot, known: Known, otherwise: Label) {
        let walk = self.start_walk(known);
        let fact = |is_var: bool| match known.fact {
            fact if fact != Fact::Nothing && fact.is_var() == is_var => fact,
            _ if is_var => Fact::Unbound,
            _ => Fact::Bound,
        };
        self.state.learn(slot, walk.term, fact(!wants_var));
        let [failed, passed]: [Block; 2] = [self.otherwise(otherwise), self.asm.block()];
        if wants_var {
            self.fork_walk(walk, failed, passed)
        } else {
            self.fork_walk(walk, passed, failed)
        }
        self.asm.enter(passed);
        self.state.learn(slot, walk.term, fact(wants_var));
    }
}
