//! The arithmetic instructions: small integers here and now, the rest through `arith`.

use std::cmp::Ordering;

use super::Machine;
use crate::compile::{Operation, Orders};
use crate::exception::Outcome;
use crate::term::{Atom, Cell, Functor, Number};

const IS: Functor = Functor::new(atom!("is"), 2);

/// `None` if the result is not a small integer, or takes more thought.
#[inline(always)]
pub fn on_ints(operation: Operation, x: Cell, y: Cell) -> Option<Cell> {
    let (x, y) = (x.int_value(), y.int_value());
    Cell::try_int(match operation {
        Operation::Quotient if y > 0 => x / y,
        Operation::Modulo if y > 0 => x.rem_euclid(y),
        Operation::Remainder if y > 0 => x % y,
        Operation::ShiftLeft if (0..61).contains(&y) => x.checked_mul(1 << y)?,
        Operation::ShiftRight if (0..64).contains(&y) => x >> y,
        Operation::And => x & y,
        Operation::Or => x | y,
        Operation::Xor => x ^ y,
        Operation::Min => x.min(y),
        Operation::Max => x.max(y),
        _ => return None,
    })
}

impl Machine {
    #[inline(always)]
    fn operand_value(&mut self, term: Cell) -> Outcome<Number> {
        match (term.as_int(), self.heap.as_float(term)) {
            (Some(value), _) => Ok(Number::Int(value)),
            (_, Some(value)) => Ok(Number::Float(value)),
            _ => self.evaluate(term),
        }
    }

    /// Runs a computation on dereferenced operands, and puts its result on the heap.
    #[inline(always)]
    fn compute(
        &mut self,
        operands: &[Cell],
        work: impl FnOnce(&mut Machine) -> Outcome<Number>,
    ) -> Outcome<Cell> {
        match work(self) {
            Ok(number) => Ok(self.heap.put_number(&number)),
            Err(exception) => Err(self.blame_operands(exception, IS, operands)),
        }
    }

    #[inline(never)]
    pub(super) fn evaluate_cell(&mut self, x: Cell) -> Outcome<Cell> {
        self.compute(&[x], |m| m.evaluate(x))
    }

    #[inline(never)]
    pub(super) fn unary(&mut self, name: Atom, x: Cell) -> Outcome<Cell> {
        let quick = match (name, x.as_int()) {
            (atom!("-"), Some(value)) => Cell::try_int(-value),
            (atom!("abs"), Some(value)) => Cell::try_int(value.abs()),
            _ => None,
        };
        quick.map_or_else(
            || self.compute(&[x], |m| m.operand_value(x).and_then(|x| m.apply_unary(name, x))),
            Ok,
        )
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, name: Atom, x: Cell, y: Cell) -> Outcome<Cell> {
        if let (Some(x), Some(y)) = (self.heap.as_float(x), self.heap.as_float(y)) {
            let result = match name {
                atom!("+") => x + y,
                atom!("-") => x - y,
                atom!("*") => x * y,
                atom!("/") => x / y,
                _ => f64::NAN,
            };
            if result.is_normal() {
                return Ok(self.heap.float(result));
            }
        }
        self.compute(&[x, y], |m| {
            let (x, y) = (m.operand_value(x)?, m.operand_value(y)?);
            m.apply_binary(name, x, y)
        })
    }

    /// Evaluates both sides and compares them. NaN is unequal to everything, and no more than that.
    #[inline(never)]
    pub(crate) fn compare_values(&mut self, accept: Orders, x: Cell, y: Cell) -> Outcome {
        let order: Outcome<Option<Ordering>> =
            self.operand_value(x).and_then(|x| Ok(x.compare(&self.operand_value(y)?)));
        match order {
            Ok(order) => Ok(order.map_or(accept == Orders::UNEQUAL, |order| accept.admit(order))),
            Err(exception) => Err(self.blame_operands(exception, Functor::new(accept.name(), 2), &[x, y])),
        }
    }
}
