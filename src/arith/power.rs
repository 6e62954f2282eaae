//! `**` and `^`.

use dashu::base::{BitTest, EstimatedLog2, Sign, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::integer::{integer_root, saturated, zero_divisor};
use super::mixed::{checked, is_negative, to_float, undefined};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Number;

/// `**`, which in ISO always gives a float.
pub fn general_power(m: &mut Machine, base: Number, exponent: Number) -> Outcome<Number> {
    if m.flags.iso { float_power(&base, &exponent) } else { power(m, base, exponent) }
}

/// `^`: exact where the operands and the result allow it.
pub fn power(m: &mut Machine, base: Number, exponent: Number) -> Outcome<Number> {
    if !m.flags.iso {
        match (&base, &exponent) {
            (Number::Int(1), _) | (_, Number::Int(0) | Number::Float(0.0)) => return Ok(Number::Int(1)),
            (Number::Int(0), _) if !is_negative(&exponent) => return Ok(base),
            _ => {}
        }
    }
    match (&base, &exponent) {
        (Number::Float(_), _) | (_, Number::Float(_)) => float_power(&base, &exponent),
        (Number::Rational(_), _) | (_, Number::Rational(_)) => exact_power(m, base, exponent),
        (Number::Int(-1 | 1), _) => whole_power(m, base, exponent),
        _ if !is_negative(&exponent) => whole_power(m, base, exponent),
        _ if m.flags.iso && base != Number::Int(0) => {
            Err(Exception::type_error(atom!("float"), m.heap.put_number(&base)))
        }
        _ if m.flags.prefer_rationals => exact_power(m, base, exponent),
        _ => float_power(&base, &exponent),
    }
}

/// A float only if the result is irrational.
fn exact_power(m: &mut Machine, base: Number, exponent: Number) -> Outcome<Number> {
    let (x, y) = (m.rational_operand(base.clone())?, m.rational_operand(exponent.clone())?);
    rational_power(m, x, y)?.map_or_else(|| float_power(&base, &exponent), Ok)
}

fn whole_power(m: &mut Machine, base: Number, exponent: Number) -> Outcome<Number> {
    let (base, exponent) = (m.integer_operand(base)?, m.integer_operand(exponent)?);
    integer_power(m, base, &exponent.unsigned_abs()).map(Number::from)
}

fn integer_power(m: &Machine, base: IBig, exponent: &UBig) -> Outcome<IBig> {
    if exponent.is_zero() {
        return Ok(IBig::ONE);
    }
    if (IBig::NEG_ONE..=IBig::ONE).contains(&base) {
        return Ok(if exponent.bit(0) { base } else { base.unsigned_abs().into() });
    }
    let exponent = saturated(exponent);
    let bits = power_bits(&base, exponent);
    m.ensure_bits(bits)?;
    m.patiently(bits, move || base.pow(exponent))
}

fn power_bits(base: &IBig, exponent: usize) -> usize {
    (f64::from(base.log2_bounds().1) * exponent as f64) as usize
}

/// `None` if the result is irrational.
fn rational_power(m: &Machine, base: RBig, exponent: RBig) -> Outcome<Option<Number>> {
    let (times, degree) = exponent.into_parts();
    let (direction, times) = times.into_parts();
    let (numerator, denominator) = base.into_parts();
    let (above, above_rest) = integer_root(m, numerator, &degree)?;
    let (below, below_rest) = integer_root(m, denominator.into(), &degree)?;
    if !above_rest.is_zero() || !below_rest.is_zero() {
        return Ok(None);
    }
    let (above, below) = if direction == Sign::Negative { (below, above) } else { (above, below) };
    if below.is_zero() {
        return Err(zero_divisor());
    }
    if below.is_one() {
        return integer_power(m, above, &times).map(|power| Some(power.into()));
    }
    let [above_bits, below_bits] = [&above, &below].map(|part| power_bits(part, saturated(&times)));
    m.ensure_rational_bits(above_bits.saturating_add(below_bits))?;
    let (above, below) = (integer_power(m, above, &times)?, integer_power(m, below, &times)?);
    m.patiently(above_bits + below_bits, || Some(RBig::from_parts_signed(above, below).into()))
}

fn float_power(base: &Number, exponent: &Number) -> Outcome<Number> {
    let (x, y) = (to_float(base)?, to_float(exponent)?);
    match exponent {
        _ if x == 0.0 && y < 0.0 => Err(zero_divisor()),
        // A negative number has roots of odd degree.
        Number::Rational(ratio) if x < 0.0 => match (ratio.denominator().bit(0), ratio.numerator().bit(0)) {
            (false, _) => Err(undefined()),
            (true, true) => checked(-(-x).powf(y)),
            (true, false) => checked((-x).powf(y)),
        },
        _ => checked(x.powf(y)),
    }
}
