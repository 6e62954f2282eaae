//! Arithmetic. Compiled code does the common cases on small integers and floats itself.

use std::cmp::Ordering;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor, Number};

/// Whether `name/arity` is a function that `is/2` knows.
pub fn is_evaluable(functor: Functor) -> bool {
    todo!()
}

impl Machine {
    pub fn evaluate(&mut self, expression: Cell) -> Outcome<Number> {
        todo!()
    }

    /// `name(x)`, for an evaluable `name/1`.
    pub fn apply_unary(&mut self, name: Atom, x: Number) -> Outcome<Number> {
        todo!()
    }

    /// `name(x, y)`, for an evaluable `name/2`.
    pub fn apply_binary(&mut self, name: Atom, x: Number, y: Number) -> Outcome<Number> {
        todo!()
    }
}
