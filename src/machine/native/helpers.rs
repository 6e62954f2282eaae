//! What native code calls Rust for. Each does what the interpreter does, with the same methods.

use super::super::routine::{Routine, fail};
use super::super::run::has_type;
use super::{INTERPRET, TRAIL_MARGIN};
use crate::compile::{Instr, MAX_INLINE_ARITY, Pc};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Functor, Heap, Record};

/// An instruction's helper returns one of these, or else what the region must return.
const FAILED: u64 = 0;
pub const SUCCEEDED: u64 = 1;

static RAISE: Routine = Routine::new(|m, _| m.native.raised.take().map_or(Ok(fail()), Err));

impl Machine {
    #[cold]
    fn raise_outside(&mut self, exception: Exception) -> Pc {
        self.native.raised = Some(exception);
        RAISE.pc()
    }

    #[inline(always)]
    fn status(&mut self, outcome: Outcome) -> u64 {
        outcome.map_or_else(|exception| self.raise_outside(exception).bits() | INTERPRET, u64::from)
    }

    /// The instructions that neither bind nor move control.
    #[inline(always)]
    fn perform(&mut self, pc: Pc) -> Outcome {
        let slots = self.stack.slots(self.frame);
        let get = |m: &Machine, slot| m.heap.deref(slots.get(slot));
        let value = |m: &Machine, operand| m.heap.deref(slots.value(operand));
        let (to, result) = match *pc.instr() {
            Instr::Add { to, x, y } => (to, self.binary(atom!("+"), get(self, x), value(self, y))?),
            Instr::Subtract { to, x, y } => (to, self.binary(atom!("-"), get(self, x), value(self, y))?),
            Instr::Multiply { to, x, y } => (to, self.binary(atom!("*"), get(self, x), value(self, y))?),
            Instr::Binary { name, to, x, y, .. } => (to, self.binary(name, get(self, x), value(self, y))?),
            Instr::Unary { name, to, x } => (to, self.unary(name, get(self, x))?),
            Instr::Evaluate { to, x } => (to, self.evaluate_cell(get(self, x))?),
            Instr::PutRecord { to, ref record } => (to, self.heap.load(record)),
            Instr::Compare { accept, x, y, .. } => {
                return self.compare_values(accept, get(self, x), value(self, y));
            }
            Instr::Identical { expected, x, y, .. } => {
                return Ok(self.heap.identical(slots.get(x), slots.value(y)) == expected);
            }
            Instr::Test { test, term, .. } => return Ok(has_type(&self.heap, test, get(self, term))),
            ref other => {
                match *other {
                    Instr::Qualify { register, module } => {
                        slots.set_register(register, self.qualified(module, slots.register(register)))
                    }
                    Instr::SoftCut { level } => self.soft_cut(slots.get(level).int_value() as usize),
                    Instr::Neck { arity } => self.deepen_try(arity.into()),
                    _ => self.heap.reserve(0),
                }
                return Ok(true);
            }
        };
        slots.set(to, result);
        Ok(true)
    }
}

pub extern "C" fn perform(m: &mut Machine, pc: Pc) -> u64 {
    m.site = pc;
    let outcome = m.perform(pc);
    m.status(outcome)
}

/// By arity.
pub const BUILTINS: [extern "C" fn(&mut Machine, Pc) -> u64; MAX_INLINE_ARITY + 1] =
    [builtin::<0>, builtin::<1>, builtin::<2>, builtin::<3>, builtin::<4>];

extern "C" fn builtin<const ARITY: usize>(m: &mut Machine, pc: Pc) -> u64 {
    let Instr::Builtin { module, ref args, builtin, .. } = *pc.instr() else { return FAILED };
    let (slots, epoch) = (m.stack.slots(m.frame), m.code.native_epoch);
    (m.site, m.native.waiting) = (pc, m.native.waiting + 1);
    let outcome = m.call_inline(slots, builtin, module, &args[..ARITY]);
    m.native.waiting -= 1;
    m.heap.reserve_trail(TRAIL_MARGIN);
    match outcome {
        Ok(succeeded) if epoch != m.code.native_epoch || !m.may_run_native() => {
            (if succeeded { pc.ahead(1) } else { fail() }).bits() | INTERPRET
        }
        outcome => m.status(outcome),
    }
}

pub extern "C" fn gate(m: &mut Machine, pc: Pc) -> u64 {
    let Instr::Gate(predicate) = *pc.instr() else { return FAILED };
    m.native.waiting += 1;
    let outcome = m.pass_gate(predicate);
    m.native.waiting -= 1;
    m.heap.reserve_trail(TRAIL_MARGIN);
    match outcome {
        Ok(Some(restart)) => restart.bits() | INTERPRET,
        outcome => m.status(outcome.map(|_| true)),
    }
}

pub extern "C" fn switch(m: &mut Machine, pc: Pc) -> Pc {
    let Instr::Switch { register, ref table } = *pc.instr() else { return fail() };
    let slots = m.stack.slots(m.frame);
    m.switch(slots, register, table).unwrap_or_else(|exception| m.raise_outside(exception))
}

pub extern "C" fn load(m: &mut Machine, record: &Record) -> Cell {
    m.heap.load(record)
}

pub extern "C" fn order(m: &mut Machine, x: Cell, y: Cell) -> i64 {
    m.heap.compare(x, y) as i64
}

/// What `functor/3` makes of an atom and a small arity; zero for anything else.
pub extern "C" fn skeleton(m: &mut Machine, name: Cell, arity: Cell) -> u64 {
    match (m.heap.deref(name), m.heap.deref(arity).as_int()) {
        (name, Some(0)) if name.is_atomic() => name.bits(),
        (name, Some(arity @ 1..=255)) if let Some(name) = name.as_atom() => {
            m.heap.skeleton(Functor::new(name, arity as usize)).bits()
        }
        _ => 0,
    }
}

pub extern "C" fn backtrack(m: &mut Machine) -> Pc {
    m.backtrack()
}

pub extern "C" fn retreat(m: &mut Machine) -> Pc {
    m.retreat()
}

pub extern "C" fn restore(m: &mut Machine, trail_top: usize, top: usize) -> u64 {
    m.heap.restore(trail_top, top);
    SUCCEEDED
}

/// A try that only native code knows of passes the heap's top at its start, and otherwise this is zero.
#[inline(always)]
fn trailing_below<T>(m: &mut Machine, boundary: usize, work: impl FnOnce(&mut Heap) -> T) -> T {
    let result = m.heap.with_boundary(boundary, work);
    m.heap.reserve_trail(TRAIL_MARGIN);
    result
}

/// May take one entry of the trail's margin.
pub extern "C" fn unify(m: &mut Machine, a: Cell, b: Cell, boundary: usize) -> u64 {
    let (a, b) = (m.heap.deref(a), m.heap.deref(b));
    m.heap.unify_plainly(a, b, boundary).map_or_else(|| unify_fully(m, a, b, boundary), u64::from)
}

#[inline(never)]
extern "C" fn unify_fully(m: &mut Machine, a: Cell, b: Cell, boundary: usize) -> u64 {
    trailing_below(m, boundary, |heap| heap.unify_dereferenced(a, b)).into()
}

/// Zero if the variable occurs in the term.
pub extern "C" fn admit(m: &mut Machine, var: Cell, term: Cell, boundary: usize) -> u64 {
    trailing_below(m, boundary, |heap| heap.admit_compound(var, term)).map_or(0, Cell::bits)
}

/// For when the variable may have attributes.
pub extern "C" fn bind(m: &mut Machine, var: Cell, value: Cell, boundary: usize) -> u64 {
    trailing_below(m, boundary, |heap| heap.bind(var, value));
    SUCCEEDED
}
