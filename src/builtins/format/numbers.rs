//! Numbers as `format/2` writes them. All digits are exact, whatever the size of the number.

use std::cmp::Ordering;
use std::iter::repeat_n;

use dashu::base::{Abs, BitTest, DivRem, UnsignedAbs};
use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use crate::builtins::text_args::SHORT_TEXT;
use crate::term::Number;

/// No float has more digits than this after the decimal point.
const FLOAT_DECIMALS: usize = 1074;

/// The integer with a decimal point before its last `decimals` digits, and the digits before that in groups.
pub fn shifted(value: &IBig, decimals: usize, groups: Option<(char, usize)>) -> String {
    let sign = if *value < IBig::ZERO { "-" } else { "" };
    match i64::try_from(value) {
        Ok(small) => pointed(sign, itoa::Buffer::new().format(small.unsigned_abs()), decimals, groups),
        Err(_) => pointed(sign, &value.unsigned_abs().to_string(), decimals, groups),
    }
}

fn pointed(sign: &str, digits: &str, decimals: usize, groups: Option<(char, usize)>) -> String {
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
    let mut text = String::with_capacity(SHORT_TEXT) + sign;
    text.extend(whole.is_empty().then_some('0'));
    for (index, digit) in whole.chars().enumerate() {
        let separator = groups.filter(|&(_, size)| index > 0 && (whole.len() - index) % size == 0);
        text.extend(separator.map(|(separator, _)| separator));
        text.push(digit);
    }
    text.extend((decimals > 0).then_some('.'));
    text.extend(repeat_n('0', decimals - fraction.len()));
    text + fraction
}

/// The sign and the magnitude of a finite number.
fn split_sign(number: &Number) -> (&'static str, RBig) {
    let value = number.to_rational().unwrap_or_default();
    let is_negative = value < RBig::ZERO || matches!(number, Number::Float(zero) if zero.is_sign_negative());
    (if is_negative { "-" } else { "" }, value.abs())
}

/// A magnitude times `10^exponent`, rounded down, and how the rest compares with a half. Rational arithmetic
/// would cancel common factors, which takes quadratic time.
fn scaled(value: &RBig, exponent: isize) -> (UBig, Ordering) {
    let power = |exponent: isize| UBig::from(10u8).pow(exponent.max(0).unsigned_abs());
    let divisor = value.denominator() * power(-exponent);
    let (whole, rest) = (value.numerator().unsigned_abs() * power(exponent)).div_rem(&divisor);
    (whole, (rest << 1).cmp(&divisor))
}

/// The magnitude of a finite float times `10^decimals`, rounded half to even, if machine words can tell.
fn scaled_magnitude(value: f64, decimals: usize) -> Option<u64> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// The biased exponent at which the last bit of the mantissa stands for one.
    const UNIT_EXPONENT: u64 = 1075;
    let bits = value.abs().to_bits();
    let mantissa = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
    let shift = UNIT_EXPONENT.checked_sub(bits >> FRACTION_BITS).filter(|shift| (1..128).contains(shift))?;
    let exact = u128::from(mantissa) * u128::from(10u64.checked_pow(decimals.try_into().ok()?)?);
    let is_odd = exact >> shift & 1;
    ((exact + (1 << (shift - 1)) - 1 + is_odd) >> shift).try_into().ok()
}

/// `~Nf`.
pub fn fixed(number: &Number, decimals: usize) -> String {
    if let Number::Float(value) = number {
        if let Some(scaled) = scaled_magnitude(*value, decimals) {
            let sign = if value.is_sign_negative() { "-" } else { "" };
            return pointed(sign, itoa::Buffer::new().format(scaled), decimals, None);
        }
        let known = decimals.min(FLOAT_DECIMALS);
        return format!("{value:.known$}") + &"0".repeat(decimals - known);
    }
    let (sign, value) = split_sign(number);
    let (whole, rest) = scaled(&value, decimals as isize);
    pointed(sign, &(whole + u8::from(rest.is_ge())).to_string(), decimals, None)
}

/// The first `count` digits of a magnitude, rounded, and the power of ten that the first stands for.
fn leading_digits(value: &RBig, count: usize) -> (String, isize) {
    if value.is_zero() {
        return ("0".repeat(count), 0);
    }
    let estimate =
        value.numerator().to_string().len() as isize - value.denominator().to_string().len() as isize;
    let exponent = estimate - isize::from(scaled(value, -estimate).0.is_zero());
    let (whole, rest) = scaled(value, count as isize - 1 - exponent);
    let rounds_up = rest.is_gt() || rest.is_eq() && whole.bit(0);
    let mut digits = (whole + u8::from(rounds_up)).to_string();
    let carry = digits.len() > count;
    digits.truncate(count);
    (digits, exponent + isize::from(carry))
}

/// `~Ne`.
pub fn exponential(number: &Number, decimals: usize) -> String {
    let (sign, value) = split_sign(number);
    let (digits, exponent) = leading_digits(&value, decimals + 1);
    format!("{}e{exponent:+03}", pointed(sign, &digits, decimals, None))
}

/// `~Ng`: as C's `%g`.
pub fn general(number: &Number, precision: usize) -> String {
    let (sign, value) = split_sign(number);
    let precision = precision.max(1);
    let (digits, exponent) = leading_digits(&value, precision);
    let (decimals, suffix) = match (precision - 1).checked_add_signed(-exponent) {
        Some(decimals) if exponent >= -4 => (decimals, String::new()),
        _ => (precision - 1, format!("e{exponent:+03}")),
    };
    let text = pointed(sign, &digits, decimals, None);
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    [text, &suffix].concat()
}

#[cfg(test)]
mod tests {
    use super::{Number, fixed};

    #[test]
    fn fixed_notation_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            // Short mantissas make ties.
            let value = (random.i64(..) >> random.u32(..64)) as f64 / 2f64.powi(random.i32(0..90));
            let decimals = random.usize(..22);
            assert_eq!(fixed(&Number::Float(value), decimals), format!("{value:.decimals$}"));
        }
    }
}
