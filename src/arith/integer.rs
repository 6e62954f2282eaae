//! Functions of integers of any size.

use dashu::base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu::integer::fast_div::ConstDivisor;
use dashu::integer::{IBig, UBig};

use super::stepwise;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Number};

/// A root or a greatest common divisor takes about as long as a product of so many times the bits.
pub const SLOWER_THAN_A_PRODUCT: usize = 8;

impl Machine {
    #[inline]
    pub fn integer_operand(&mut self, x: Number) -> Outcome<IBig> {
        match x {
            Number::Int(value) => Ok(value.into()),
            Number::Big(value) => Ok(value),
            _ => Err(Exception::type_error(atom!("integer"), self.heap.put_number(&x))),
        }
    }

    pub fn natural_operand(&mut self, x: IBig) -> Outcome<UBig> {
        self.at_least(IBig::ZERO, atom!("not_less_than_zero"), x)
    }

    pub fn positive_operand(&mut self, x: IBig) -> Outcome<UBig> {
        self.at_least(IBig::ONE, atom!("not_less_than_one"), x)
    }

    fn at_least(&mut self, least: IBig, domain: Atom, x: IBig) -> Outcome<UBig> {
        if x < least {
            return Err(Exception::domain(domain, self.heap.put_number(&x.into())));
        }
        Ok(x.unsigned_abs())
    }
}

/// A count of bits; one too large for any memory reads as the largest.
pub fn saturated(count: &UBig) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

pub fn zero_divisor() -> Exception {
    Exception::evaluation(atom!("zero_divisor"))
}

pub fn divisor(y: IBig) -> Outcome<IBig> {
    if y.is_zero() { Err(zero_divisor()) } else { Ok(y) }
}

pub fn product(m: &Machine, x: IBig, y: IBig) -> Outcome<IBig> {
    let bits = x.bit_len() + y.bit_len();
    m.ensure_bits(bits.saturating_sub(1))?;
    m.patiently(bits, || x * y)
}

/// The quotient rounded toward zero, and the remainder, which has the sign of `x`.
pub fn truncated_division(m: &Machine, x: IBig, y: IBig) -> Outcome<(IBig, IBig)> {
    let y = divisor(y)?;
    m.patiently(x.bit_len(), || x.div_rem(y))
}

/// The quotient rounded down, and the remainder, which has the sign of `y`.
pub fn floored_division(m: &Machine, x: IBig, y: IBig) -> Outcome<(IBig, IBig)> {
    let y = divisor(y)?;
    m.patiently(x.bit_len(), || {
        let (quotient, rest) = x.div_rem(&y);
        if rest.is_zero() || rest.sign() == y.sign() { (quotient, rest) } else { (quotient - 1, rest + y) }
    })
}

pub fn shift_left(m: &mut Machine, x: IBig, places: IBig) -> Outcome<IBig> {
    let (direction, places) = places.into_parts();
    let places = saturated(&places);
    if x.is_zero() {
        return Ok(x);
    }
    if direction == Sign::Negative {
        let places = places.min(x.bit_len() + 1);
        return Ok(x >> places);
    }
    m.ensure_bits(x.bit_len().saturating_add(places))?;
    Ok(x << places)
}

pub fn gcd(m: &mut Machine, x: IBig, y: IBig) -> Outcome<IBig> {
    match x.bit_len().max(y.bit_len()) {
        0 => Ok(IBig::ZERO),
        1..=Number::QUICK_BITS => Ok(x.gcd(y).into()),
        bits => m.in_steps(SLOWER_THAN_A_PRODUCT * bits, |patience| stepwise::gcd(x, y, patience)),
    }
}

pub fn lcm(m: &mut Machine, x: IBig, y: IBig) -> Outcome<IBig> {
    if x.is_zero() {
        return Ok(x);
    }
    let common = gcd(m, x.clone(), y.clone())?;
    Ok(product(m, truncated_division(m, x, common)?.0, y)?.unsigned_abs().into())
}

pub fn bit(m: &mut Machine, x: IBig, position: IBig) -> Outcome<IBig> {
    let (x, position) = (m.natural_operand(x)?, m.natural_operand(position)?);
    Ok(x.bit(saturated(&position)).into())
}

pub fn modular_power(m: &mut Machine, base: Number, exponent: Number, modulus: Number) -> Outcome<Number> {
    let base = m.integer_operand(base).and_then(|x| m.natural_operand(x))?;
    let exponent = m.integer_operand(exponent).and_then(|x| m.natural_operand(x))?;
    let modulus = m.integer_operand(modulus).and_then(|x| m.positive_operand(x))?;
    if modulus.is_one() {
        return Ok(Number::Int(0));
    }
    let bits = modulus.bit_len().saturating_mul(exponent.bit_len()).max(base.bit_len());
    let power = if bits <= Number::LONG_BITS {
        m.patiently(bits, move || ConstDivisor::new(modulus).reduce(base).pow(&exponent).residue())?
    } else {
        m.in_steps(bits, move |patience| stepwise::modular_power(base, &exponent, modulus, patience))?
    };
    Ok(IBig::from(power).into())
}

/// The root, rounded toward zero, and what its power falls short of `x`. `degree` is not zero.
pub fn integer_root(m: &Machine, x: IBig, degree: &UBig) -> Outcome<(IBig, IBig)> {
    if x.sign() == Sign::Negative && !degree.bit(0) {
        return Err(Exception::evaluation(atom!("undefined")));
    }
    let degree = saturated(degree);
    if degree > x.bit_len() {
        return Ok((x.signum(), &x - x.signum()));
    }
    m.in_steps(SLOWER_THAN_A_PRODUCT * x.bit_len(), move |patience| {
        let root = stepwise::root(&x, degree, patience)?;
        let rest = x - root.pow(degree);
        Some((root, rest))
    })
}
