//! Numbers as text.

use crate::patience::{Patience, wait_for};
use crate::term::Number;

/// A float whose magnitude is outside this range is written with an exponent, unless it is zero, or large
/// and has a fraction.
const PLAIN_MAGNITUDES: std::ops::Range<f64> = 1e-4..1e15;

/// As `write/1` shows it.
pub fn number_text(number: &Number) -> String {
    match number {
        Number::Int(value) => itoa::Buffer::new().format(*value).to_owned(),
        Number::Big(value) => value.to_string(),
        Number::Rational(value) => format!("{}r{}", value.numerator(), value.denominator()),
        Number::Float(value) => float_text(*value),
    }
}

/// `None` if the patience is over first.
pub fn number_text_within(number: Number, patience: &dyn Patience) -> Option<String> {
    match number.bits() {
        bits if bits > Number::LONG_BITS => wait_for(patience, move |_| Some(number_text(&number))),
        bits if bits > Number::QUICK_BITS && patience.is_over() => None,
        _ => Some(number_text(&number)),
    }
}

/// The fewest digits that read back as the same float.
fn float_text(value: f64) -> String {
    if value.is_nan() {
        return "1.5NaN".to_owned();
    }
    let (sign, magnitude) = (if value.is_sign_negative() { "-" } else { "" }, value.abs());
    if value.is_infinite() {
        return [sign, "1.0Inf"].concat();
    }
    let mut buffer = ryu::Buffer::new();
    let shortest = buffer.format_finite(magnitude);
    if PLAIN_MAGNITUDES.contains(&magnitude) || magnitude == 0.0 || magnitude > 1.0 && value.fract() != 0.0 {
        // ryu uses plain notation over a wider range than this.
        return [sign, shortest].concat();
    }
    let (digits, exponent) = significant_digits(shortest);
    let (first, rest) = digits.split_at(1);
    format!("{sign}{first}.{}e{exponent:+}", if rest.is_empty() { "0" } else { rest })
}

/// The digits without zeros at either end, and the power of ten that the first stands for.
fn significant_digits(decimal: &str) -> (String, i32) {
    let (mantissa, exponent) = decimal.split_once('e').unwrap_or((decimal, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let leading_zeros = digits.len() - digits.trim_start_matches('0').len();
    let exponent = exponent.parse().unwrap_or(0) + whole.len() as i32 - leading_zeros as i32 - 1;
    (digits.trim_matches('0').to_owned(), exponent)
}

#[cfg(test)]
mod tests {
    use super::float_text;

    #[test]
    fn floats_change_notation_at_both_ends_of_the_plain_range() {
        let texts = [1e14, 1e15, 1e-4, 1e-5, -1.25e-7, -0.0, 0.1 + 0.2].map(float_text);
        let expected =
            ["100000000000000.0", "1.0e+15", "0.0001", "1.0e-5", "-1.25e-7", "-0.0", "0.30000000000000004"];
        assert_eq!(texts, expected);
    }
}
