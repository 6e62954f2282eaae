//! The commonest operations on big integers, from cells to a cell. `None` means "ask the general evaluator".

use std::cmp::Ordering;

use dashu::base::Sign;

use super::bounds::ALWAYS_ALLOWED;
use super::quick::on_wide_integers;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Number};

impl Machine {
    /// `name(x, y)`.
    #[inline]
    pub(crate) fn on_large_integers(&mut self, name: Atom, x: Cell, y: Cell) -> Option<Cell> {
        // Flags decide whether these give an integer.
        if matches!(name, atom!("/") | atom!("**")) {
            return None;
        }
        let (x, y) = (self.heap.deref(x), self.heap.deref(y));
        if let (Some(x), Some(y)) = (self.heap.as_wide_integer(x), self.heap.as_wide_integer(y))
            && let Some(result) = on_wide_integers(name, x, y)
        {
            return Some(self.heap.wide_integer(result));
        }
        self.on_any_integers(name, x, y)
    }

    #[inline(never)]
    fn on_any_integers(&mut self, name: Atom, x: Cell, y: Cell) -> Option<Cell> {
        let bits = 8 * (self.heap.boxed_bytes(x) + self.heap.boxed_bytes(y));
        // The general evaluator minds the limits and looks for interrupts.
        if bits > ALWAYS_ALLOWED {
            return None;
        }
        let direct = match name {
            atom!("+") => return self.heap.integer_sum(x, Sign::Positive, y),
            atom!("-") => return self.heap.integer_sum(x, Sign::Negative, y),
            atom!("*") => self.heap.integer_multiple(x, y),
            atom!("//") => self.heap.short_quotient(x, y),
            atom!("rem") | atom!("mod") => None,
            _ => return None,
        };
        if direct.is_some()
            || bits > 4 * Number::QUICK_BITS
            || !(self.heap.is_integer(x) && self.heap.is_integer(y))
        {
            return direct;
        }
        let (x, y) = (self.heap.integer_value(x), self.heap.integer_value(y));
        let result = match name {
            atom!("*") => x * y,
            _ if y.is_zero() => return None,
            atom!("//") => x / y,
            atom!("rem") => x % y,
            atom!("mod") if x.sign() == y.sign() => x % y,
            _ => return None,
        };
        Some(self.heap.big_integer(&result))
    }

    /// Compares dereferenced integers, unless both are beyond 127 bits.
    #[inline]
    pub(crate) fn compare_large_integers(&self, x: Cell, y: Cell) -> Option<Ordering> {
        let side = |cell| {
            self.heap
                .boxed_sign(cell)
                .map(|sign| if sign == Sign::Negative { Ordering::Less } else { Ordering::Greater })
        };
        match (self.heap.as_wide_integer(x), self.heap.as_wide_integer(y)) {
            (Some(x), Some(y)) => Some(x.cmp(&y)),
            (None, Some(_)) => side(x),
            (Some(_), None) => side(y).map(Ordering::reverse),
            (None, None) => None,
        }
    }
}
