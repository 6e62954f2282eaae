//! Functions that take numbers of any type, and conversions between the types.

use std::cmp::Ordering;

use dashu::base::{Abs, BitTest, DivRem};
use dashu::integer::IBig;
use dashu::rational::{RBig, Relaxed};

use super::integer::{SLOWER_THAN_A_PRODUCT, divisor, product, zero_divisor};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Number;

pub fn undefined() -> Exception {
    Exception::evaluation(atom!("undefined"))
}

/// The result of an operation on floats, unless it is infinite or not a number.
pub fn checked(value: f64) -> Outcome<Number> {
    match value {
        _ if value.is_finite() => Ok(Number::Float(value)),
        _ if value.is_nan() => Err(undefined()),
        _ => Err(Exception::evaluation(atom!("float_overflow"))),
    }
}

/// The nearest float.
pub fn to_float(x: &Number) -> Outcome<f64> {
    let value = match x {
        Number::Float(value) => return Ok(*value),
        Number::Int(value) => *value as f64,
        Number::Big(value) => value.to_f64().value(),
        Number::Rational(value) => value.to_f64().value(),
    };
    checked(value).map(|_| value)
}

pub fn on_floats(x: &Number, y: &Number, function: fn(f64, f64) -> f64) -> Outcome<Number> {
    checked(function(to_float(x)?, to_float(y)?))
}

impl Machine {
    pub(super) fn rational_operand(&mut self, x: Number) -> Outcome<RBig> {
        match x {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok(value.into()),
            Number::Rational(value) => Ok(*value),
            Number::Float(value) => Err(Exception::type_error(atom!("rational"), self.heap.float(value))),
        }
    }
}

/// Does an operation on exact values. Each takes a greatest common divisor, so the operands must be modest.
fn on_rationals(m: &mut Machine, x: Number, y: Number, operation: fn(RBig, RBig) -> RBig) -> Outcome<Number> {
    let bits = x.bits().max(y.bits());
    let (x, y) = (m.rational_operand(x)?, m.rational_operand(y)?);
    m.ensure_rational_bits(bits)?;
    m.patiently(SLOWER_THAN_A_PRODUCT * bits, move || operation(x, y).into())
}

/// Two operands, brought to the wider of their types.
enum Pair {
    Integers(IBig, IBig),
    /// At least one is no integer.
    Rationals(Number, Number),
    Floats(f64, f64),
}

#[inline]
fn widen(m: &mut Machine, x: Number, y: Number) -> Outcome<Pair> {
    Ok(match (&x, &y) {
        (Number::Float(_), _) | (_, Number::Float(_)) => Pair::Floats(to_float(&x)?, to_float(&y)?),
        (Number::Rational(_), _) | (_, Number::Rational(_)) => Pair::Rationals(x, y),
        _ => Pair::Integers(m.integer_operand(x)?, m.integer_operand(y)?),
    })
}

pub fn add(m: &mut Machine, x: Number, y: Number) -> Outcome<Number> {
    match widen(m, x, y)? {
        Pair::Integers(x, y) => Ok((x + y).into()),
        Pair::Rationals(x, y) => on_rationals(m, x, y, |x, y| x + y),
        Pair::Floats(x, y) => checked(x + y),
    }
}

pub fn subtract(m: &mut Machine, x: Number, y: Number) -> Outcome<Number> {
    match widen(m, x, y)? {
        Pair::Integers(x, y) => Ok((x - y).into()),
        Pair::Rationals(x, y) => on_rationals(m, x, y, |x, y| x - y),
        Pair::Floats(x, y) => checked(x - y),
    }
}

pub fn multiply(m: &mut Machine, x: Number, y: Number) -> Outcome<Number> {
    match widen(m, x, y)? {
        Pair::Integers(x, y) => product(m, x, y).map(Number::from),
        Pair::Rationals(x, y) => on_rationals(m, x, y, |x, y| x * y),
        Pair::Floats(x, y) => checked(x * y),
    }
}

pub fn divide(m: &mut Machine, x: Number, y: Number) -> Outcome<Number> {
    match widen(m, x, y)? {
        Pair::Integers(x, y) if m.flags.prefer_rationals && !m.flags.iso => {
            divide_exactly(m, x.into(), y.into())
        }
        Pair::Integers(x, y) => {
            let (y, iso) = (divisor(y)?, m.flags.iso);
            match m.patiently(x.bit_len().max(y.bit_len()), move || divide_integers(x, y, iso))? {
                Number::Float(value) => checked(value),
                exact => Ok(exact),
            }
        }
        Pair::Rationals(x, y) => divide_exactly(m, x, y),
        Pair::Floats(x, y) if y == 0.0 && x != 0.0 && x.is_finite() => Err(zero_divisor()),
        Pair::Floats(x, y) => checked(x / y),
    }
}

/// A float may be infinite.
fn divide_integers(x: IBig, y: IBig, iso: bool) -> Number {
    if !iso {
        let (quotient, rest) = (&x).div_rem(&y);
        if rest.is_zero() {
            return quotient.into();
        }
    }
    let (dividend, divisor) = (x.to_f64().value(), y.to_f64().value());
    Number::Float(if dividend.is_finite() && divisor.is_finite() {
        dividend / divisor
    } else {
        Relaxed::from_parts_signed(x, y).to_f64().value()
    })
}

pub fn divide_exactly(m: &mut Machine, x: Number, y: Number) -> Outcome<Number> {
    if y == Number::Int(0) {
        return m.rational_operand(x).and(Err(zero_divisor()));
    }
    on_rationals(m, x, y, |x, y| x / y)
}

pub fn negate(x: Number) -> Number {
    match x {
        Number::Int(value) => (-IBig::from(value)).into(),
        Number::Big(value) => (-value).into(),
        Number::Rational(value) => (-*value).into(),
        Number::Float(value) => Number::Float(-value),
    }
}

pub fn is_negative(x: &Number) -> bool {
    match x {
        Number::Float(value) => value.is_sign_negative(),
        _ => x.compare(&Number::Int(0)) == Some(Ordering::Less),
    }
}

pub fn absolute(x: Number) -> Number {
    if is_negative(&x) { negate(x) } else { x }
}

pub fn sign(x: Number) -> Number {
    match (&x, x.compare(&Number::Int(0))) {
        (Number::Float(_), Some(order)) => Number::Float((order as i8).into()),
        (_, Some(order)) => Number::Int(order as i64),
        (_, None) => x,
    }
}

pub fn copy_sign(x: Number, y: Number) -> Number {
    if is_negative(&x) == is_negative(&y) { x } else { negate(x) }
}

/// The operand on the `wanted` side of the other. NaN loses, and of two equal numbers the float wins.
pub fn extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    let first_wins = match x.compare(&y) {
        None => x.compare(&x).is_some(),
        Some(Ordering::Equal) if is_negative(&x) != is_negative(&y) => is_negative(&x) == wanted.is_lt(),
        Some(Ordering::Equal) => matches!(x, Number::Float(_)),
        Some(order) => order == wanted,
    };
    if first_wins { x } else { y }
}

/// Like `extreme`, but of two equal numbers the exact one wins.
pub fn exact_extreme(x: Number, y: Number, wanted: Ordering) -> Number {
    match (&x, &y) {
        (Number::Float(_), Number::Float(_)) => extreme(x, y, wanted),
        _ if x.compare(&y) != Some(Ordering::Equal) => extreme(x, y, wanted),
        (Number::Float(_), _) => y,
        _ => x,
    }
}

/// Rounds to an integer. An infinity or NaN stays as it is.
pub fn to_integer(x: Number, on_float: fn(f64) -> f64, on_rational: fn(&RBig) -> IBig) -> Number {
    match x {
        Number::Float(value) => RBig::try_from(on_float(value)).map_or(x, Number::from),
        Number::Rational(value) => on_rational(&value).into(),
        _ => x,
    }
}

pub fn integer_part(x: Number) -> Outcome<Number> {
    match x {
        Number::Float(value) => checked(value.trunc()),
        _ => Ok(to_integer(x, f64::trunc, RBig::trunc)),
    }
}

pub fn fractional_part(x: Number) -> Outcome<Number> {
    match x {
        Number::Float(value) => checked(libm::modf(value).0),
        Number::Rational(value) => Ok(value.fract().into()),
        _ => Ok(Number::Int(0)),
    }
}

pub fn exact_value(x: &Number) -> Outcome<RBig> {
    x.to_rational().ok_or_else(|| match x {
        Number::Float(value) if value.is_nan() => undefined(),
        _ => Exception::evaluation(atom!("rational_overflow")),
    })
}

/// The first convergent of a float's continued fraction that reads back as that float.
pub fn rationalize(x: Number) -> Outcome<Number> {
    let Number::Float(target) = x else { return Ok(x) };
    let mut rest = exact_value(&x)?.abs();
    let (mut older, mut last) = ((IBig::ZERO, IBig::ONE), (IBig::ONE, IBig::ZERO));
    loop {
        let (whole, fraction) = rest.split_at_point();
        let next = (&whole * &last.0 + older.0, &whole * &last.1 + older.1);
        let convergent = RBig::from_parts_signed(next.0.clone(), next.1.clone());
        if fraction.is_zero() || convergent.to_f64().value() == target.abs() {
            return Ok(copy_sign(convergent.into(), x));
        }
        (older, last, rest) = (last, next, RBig::ONE / fraction);
    }
}

pub fn arc_tangent(m: &mut Machine, y: Number, x: Number) -> Outcome<Number> {
    let (y, x) = (to_float(&y)?, to_float(&x)?);
    if m.flags.iso && x == 0.0 && y == 0.0 { Err(undefined()) } else { checked(y.atan2(x)) }
}
