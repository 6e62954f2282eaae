//! The arithmetic instructions: small integers here and now, the rest through `arith`.
//!
//! The common cases go from cells to a cell, as moving a `Number` about costs more than they do.

use std::cmp::Ordering;

use super::Machine;
use crate::arith::quick::{self, Small};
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
    fn small(&self, term: Cell) -> Option<Small> {
        quick::evaluate(&self.heap, term, &self.flags)
    }

    /// Runs a computation on dereferenced operands, and puts its result on the heap.
    #[inline(never)]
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
        if self.heap.is_number(x) {
            return Ok(self.heap.deref(x));
        }
        match self.small(x) {
            Some(value) => Ok(value.put(&mut self.heap)),
            None => self.compute(&[x], |m| m.evaluate(x)),
        }
    }

    #[inline(never)]
    pub(super) fn unary(&mut self, name: Atom, x: Cell) -> Outcome<Cell> {
        if let Some(x) = self.small(x)
            && let Some(result) = quick::unary(name, x)
        {
            return Ok(result.put(&mut self.heap));
        }
        self.compute(&[x], |m| m.evaluate(x).and_then(|x| m.apply_unary(name, x)))
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, name: Atom, x: Cell, y: Cell) -> Outcome<Cell> {
        if let Some(x) = self.small(x)
            && let Some(y) = self.small(y)
            && let Some(result) = quick::binary(name, x, y, &self.flags)
        {
            return Ok(result.put(&mut self.heap));
        }
        if let Some(result) = self.on_large_integers(name, x, y) {
            return Ok(result);
        }
        self.compute(&[x, y], |m| {
            let (x, y) = (m.evaluate(x)?, m.evaluate(y)?);
            m.apply_binary(name, x, y)
        })
    }

    /// Evaluates both sides and compares them. NaN is unequal to everything, and no more than that.
    #[inline(never)]
    pub(crate) fn compare_values(&mut self, accept: Orders, x: Cell, y: Cell) -> Outcome {
        let order = match (self.small(x), self.small(y)) {
            (Some(x), Some(y)) => x.compare(y),
            _ => self.compare_large_integers(x, y),
        };
        order.map_or_else(|| self.compare_generally(accept, x, y), |order| Ok(accept.admit(order)))
    }

    #[inline(never)]
    fn compare_generally(&mut self, accept: Orders, x: Cell, y: Cell) -> Outcome {
        let order: Outcome<Option<Ordering>> =
            self.evaluate(x).and_then(|x| Ok(x.compare(&self.evaluate(y)?)));
        match order {
            Ok(order) => Ok(order.map_or(accept == Orders::UNEQUAL, |order| accept.admit(order))),
            Err(exception) => Err(self.blame_operands(exception, Functor::new(accept.name(), 2), &[x, y])),
        }
    }
}
