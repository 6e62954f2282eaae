//! Numbers as `format/2` writes them. All digits are exact, whatever the size of the number.

use dashu::base::{Abs, UnsignedAbs};
use dashu::integer::IBig;
use dashu::rational::RBig;

use crate::term::Number;

/// No float has more digits than this after the decimal point.
const FLOAT_DECIMALS: usize = 1074;

/// The integer with a decimal point before its last `decimals` digits, and the digits before that in groups.
pub fn shifted(value: &IBig, decimals: usize, groups: Option<(char, usize)>) -> String {
    let sign = if *value < IBig::ZERO { "-" } else { "" };
    sign.to_owned() + &pointed(value.unsigned_abs().to_string(), decimals, groups)
}

fn pointed(mut digits: String, decimals: usize, groups: Option<(char, usize)>) -> String {
    digits.insert_str(0, &"0".repeat((decimals + 1).saturating_sub(digits.len())));
    let (whole, fraction) = digits.split_at(digits.len() - decimals);
    let mut text = String::with_capacity(digits.len() + 1);
    for (index, digit) in whole.chars().enumerate() {
        let separator = groups.filter(|&(_, size)| index > 0 && (whole.len() - index) % size == 0);
        text.extend(separator.map(|(separator, _)| separator));
        text.push(digit);
    }
    text.extend((decimals > 0).then_some('.'));
    text + fraction
}

/// The sign and the magnitude of a finite number.
fn split_sign(number: &Number) -> (&'static str, RBig) {
    let value = number.to_rational().unwrap_or_default();
    let is_negative = value < RBig::ZERO || matches!(number, Number::Float(zero) if zero.is_sign_negative());
    (if is_negative { "-" } else { "" }, value.abs())
}

fn power_of_ten(exponent: isize) -> RBig {
    let power = RBig::from(IBig::from(10).pow(exponent.unsigned_abs()));
    if exponent < 0 { RBig::ONE / power } else { power }
}

/// `~Nf`.
pub fn fixed(number: &Number, decimals: usize) -> String {
    if let Number::Float(value) = number {
        let known = decimals.min(FLOAT_DECIMALS);
        return format!("{value:.known$}") + &"0".repeat(decimals - known);
    }
    let (sign, value) = split_sign(number);
    sign.to_owned() + &pointed((value * power_of_ten(decimals as isize)).round().to_string(), decimals, None)
}

fn round_half_even(value: RBig) -> IBig {
    let nearest = value.round();
    let is_tie = *value.denominator() == 2u8.into();
    if is_tie && &nearest % 2 != 0 { nearest - 1 } else { nearest }
}

/// The first `count` digits of a magnitude, rounded, and the power of ten that the first stands for.
fn leading_digits(value: &RBig, count: usize) -> (String, isize) {
    if value.is_zero() {
        return ("0".repeat(count), 0);
    }
    let estimate =
        value.numerator().to_string().len() as isize - value.denominator().to_string().len() as isize;
    let exponent = estimate - isize::from(*value < power_of_ten(estimate));
    let mut digits = round_half_even(value * power_of_ten(count as isize - 1 - exponent)).to_string();
    let carry = digits.len() > count;
    digits.truncate(count);
    (digits, exponent + isize::from(carry))
}

/// `~Ne`.
pub fn exponential(number: &Number, decimals: usize) -> String {
    let (sign, value) = split_sign(number);
    let (digits, exponent) = leading_digits(&value, decimals + 1);
    format!("{sign}{}e{exponent:+03}", pointed(digits, decimals, None))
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
    let text = pointed(digits, decimals, None);
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    [sign, text, &suffix].concat()
}
