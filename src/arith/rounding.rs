//! `roundtoward/2`: the nearest result, moved by one step where it lies on the wrong side.

use std::cmp::Ordering;

use super::mixed::checked;
use super::table::{Body, Function};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Number};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Nearest,
    Up,
    Down,
    TowardZero,
}

impl Rounding {
    pub fn read(m: &Machine, mode: Cell) -> Outcome<Rounding> {
        match m.atom_arg(mode)? {
            atom!("to_nearest") => Ok(Rounding::Nearest),
            atom!("to_positive") => Ok(Rounding::Up),
            atom!("to_negative") => Ok(Rounding::Down),
            atom!("to_zero") => Ok(Rounding::TowardZero),
            _ => Err(Exception::domain(atom!("round"), mode)),
        }
    }

    #[inline]
    pub fn apply(self, m: &mut Machine, function: &Function, operands: &mut [Number]) -> Outcome<Number> {
        if self == Rounding::Nearest {
            return function.apply(m, operands);
        }
        let result = function.apply(m, &mut operands.to_vec())?;
        let Number::Float(nearest) = result else { return Ok(result) };
        let upward = self == Rounding::Up || self == Rounding::TowardZero && nearest < 0.0;
        match (upward, error_of(function, operands, nearest)) {
            (true, Some(Ordering::Less) | None) => checked(nearest.next_up()),
            (false, Some(Ordering::Greater) | None) => checked(nearest.next_down()),
            _ => Ok(result),
        }
    }
}

/// How `nearest` compares with the true result; `None` if that is not known.
fn error_of(function: &Function, operands: &[Number], nearest: f64) -> Option<Ordering> {
    let exact: Option<Vec<_>> = operands.iter().map(Number::to_rational).collect();
    let (Some(exact), Some(nearest)) = (exact, Number::Float(nearest).to_rational()) else {
        return Some(Ordering::Equal);
    };
    Some(match (function.name, exact.as_slice()) {
        (atom!("+"), [x, y]) => nearest.cmp(&(x + y)),
        (atom!("-"), [x, y]) => nearest.cmp(&(x - y)),
        (atom!("*"), [x, y]) => nearest.cmp(&(x * y)),
        (atom!("/"), [x, y]) => nearest.cmp(&(x / y)),
        (atom!("float"), [x]) => nearest.cmp(x),
        (atom!("sqrt"), [x]) => nearest.sqr().cmp(x),
        (atom!("pi") | atom!("e"), []) => Ordering::Less,
        (atom!("**") | atom!("^") | atom!("atan") | atom!("atan2") | atom!("log"), _) => return None,
        _ if matches!(function.body, Body::Real(_)) => return None,
        _ => Ordering::Equal,
    })
}
