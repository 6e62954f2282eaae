//! The common cases, on 64-bit integers and floats. `None` means "ask the general evaluator".

use std::cmp::Ordering;

use super::table::{self, Body};
use crate::flags::Flags;
use crate::term::{Atom, Cell, Functor, Heap, Number, Tag};

/// The operations that one attempt may take, which also bounds its recursion.
const FUEL: u32 = 256;

#[derive(Clone, Copy)]
pub enum Small {
    Int(i64),
    Float(f64),
}

impl Small {
    #[inline(always)]
    pub fn of(number: &Number) -> Option<Small> {
        match *number {
            Number::Int(value) => Some(Small::Int(value)),
            Number::Float(value) => Some(Small::Float(value)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn put(self, heap: &mut Heap) -> Cell {
        match self {
            Small::Int(value) => heap.integer(value),
            Small::Float(value) => heap.float(value),
        }
    }

    /// `None` for NaN, and for an integer that a float may not hold exactly.
    #[inline(always)]
    pub fn compare(self, other: Small) -> Option<Ordering> {
        match (self, other) {
            (Small::Int(x), Small::Int(y)) => Some(x.cmp(&y)),
            (Small::Int(whole), _) | (_, Small::Int(whole))
                if whole.unsigned_abs() >> f64::MANTISSA_DIGITS != 0 =>
            {
                None
            }
            _ => self.to_float().partial_cmp(&other.to_float()),
        }
    }

    #[inline(always)]
    fn to_float(self) -> f64 {
        match self {
            Small::Int(value) => value as f64,
            Small::Float(value) => value,
        }
    }
}

impl From<Small> for Number {
    #[inline(always)]
    fn from(small: Small) -> Number {
        match small {
            Small::Int(value) => Number::Int(value),
            Small::Float(value) => Number::Float(value),
        }
    }
}

#[inline(always)]
pub fn evaluate(heap: &Heap, expression: Cell, flags: &Flags) -> Option<Small> {
    Attempt { heap, fuel: FUEL, flags }.operand(expression)
}

struct Attempt<'h> {
    heap: &'h Heap,
    fuel: u32,
    flags: &'h Flags,
}

impl Attempt<'_> {
    #[inline(always)]
    fn operand(&mut self, term: Cell) -> Option<Small> {
        let term = self.heap.deref(term);
        match term.tag() {
            Tag::Int => Some(Small::Int(term.int_value())),
            Tag::Struct => self.operation(term),
            _ => self.heap.as_float(term).map(Small::Float),
        }
    }

    fn operation(&mut self, term: Cell) -> Option<Small> {
        self.fuel = self.fuel.checked_sub(1)?;
        let call = self.heap.compound_at(term);
        match call.arity() {
            1 => unary(call.name(), self.operand(self.heap.at(call.args))?),
            2 => {
                let x = self.operand(self.heap.at(call.args))?;
                let y = self.operand(self.heap.at(call.args + 1))?;
                binary(call.name(), x, y, self.flags)
            }
            _ => None,
        }
    }
}

#[inline(always)]
fn finite(value: f64) -> Option<Small> {
    value.is_finite().then_some(Small::Float(value))
}

#[inline(always)]
fn whole(value: f64) -> Option<Small> {
    (value.abs() < i64::MAX as f64).then_some(Small::Int(value as i64))
}

#[inline(always)]
pub fn unary(name: Atom, x: Small) -> Option<Small> {
    match (name, x) {
        (atom!("-"), Small::Int(x)) => x.checked_neg().map(Small::Int),
        (atom!("-"), Small::Float(x)) => Some(Small::Float(-x)),
        (atom!("abs"), Small::Int(x)) => x.checked_abs().map(Small::Int),
        (atom!("abs"), Small::Float(x)) => Some(Small::Float(x.abs())),
        (atom!("sign"), Small::Int(x)) => Some(Small::Int(x.signum())),
        (atom!("\\"), Small::Int(x)) => Some(Small::Int(!x)),
        (atom!("truncate"), Small::Float(x)) => whole(x),
        (atom!("floor"), Small::Float(x)) => whole(x.floor()),
        (atom!("ceiling"), Small::Float(x)) => whole(x.ceil()),
        (atom!("round") | atom!("integer"), Small::Float(x)) => whole(x.round()),
        _ => match table::find(Functor::new(name, 1))?.body {
            Body::Real(function) => finite(function(x.to_float())),
            _ => None,
        },
    }
}

#[inline(always)]
pub fn binary(name: Atom, x: Small, y: Small, flags: &Flags) -> Option<Small> {
    if let (Small::Int(x), Small::Int(y)) = (x, y) {
        return match name {
            atom!("/") if flags.prefer_rationals => None,
            atom!("/") if flags.iso || x.checked_rem(y)? != 0 => finite(x as f64 / y as f64),
            atom!("**") if flags.iso => None,
            _ => on_integers(name, x, y).map(Small::Int),
        };
    }
    let both_floats = matches!((x, y), (Small::Float(_), Small::Float(_)));
    let (x, y) = (x.to_float(), y.to_float());
    finite(match name {
        atom!("+") => x + y,
        atom!("-") => x - y,
        atom!("*") => x * y,
        atom!("/") => x / y,
        atom!("min") if both_floats && x != y => x.min(y),
        atom!("max") if both_floats && x != y => x.max(y),
        // The other powers may be integers.
        atom!("**") | atom!("^") if x != 0.0 && x != 1.0 && y != 0.0 => x.powf(y),
        _ => return None,
    })
}

/// Defines the functions of two integers for one width. `/` must be known to be exact.
macro_rules! integer_functions {
    ($function:ident, $integer:ty) => {
        #[inline(always)]
        pub fn $function(name: Atom, x: $integer, y: $integer) -> Option<$integer> {
            let signs_differ = |rest: $integer| rest != 0 && (rest ^ y) < 0;
            match name {
                atom!("+") => x.checked_add(y),
                atom!("-") => x.checked_sub(y),
                atom!("*") => x.checked_mul(y),
                atom!("/") | atom!("//") => x.checked_div(y),
                atom!("rem") => x.checked_rem(y),
                atom!("mod") => x.checked_rem(y).map(|rest| if signs_differ(rest) { rest + y } else { rest }),
                atom!("div") => x.checked_rem(y).map(|rest| x / y - <$integer>::from(signs_differ(rest))),
                atom!("min") => Some(x.min(y)),
                atom!("max") => Some(x.max(y)),
                atom!("/\\") => Some(x & y),
                atom!("\\/") => Some(x | y),
                atom!("xor") => Some(x ^ y),
                atom!(">>") => x.checked_shr(y.try_into().ok()?),
                atom!("<<") => x.checked_shl(y.try_into().ok()?).filter(|shifted| shifted >> y == x),
                atom!("^") | atom!("**") => x.checked_pow(y.try_into().ok()?),
                _ => None,
            }
        }
    };
}

integer_functions!(on_integers, i64);
integer_functions!(on_wide_integers, i128);
