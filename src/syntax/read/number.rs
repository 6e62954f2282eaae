//! Number tokens. The sign is not part of them.

use dashu::integer::{IBig, UBig};
use dashu::rational::RBig;

use super::fault::Problem;
use super::quoted;
use crate::syntax::classes::{is_layout, run_length};
use crate::term::Number;

/// Of the shorter part of a rational number. To cancel it takes quadratic time, which nothing can interrupt.
pub const RATIONAL_DIGITS: usize = 200_000;

/// A number as it is spelled. Digits may have separators between their groups.
pub enum Literal<'a> {
    Integer { digits: &'a str, radix: u32 },
    Character(char),
    Rational { numerator: &'a str, denominator: &'a str },
    Float(&'a str),
    NotFinite(f64),
}

/// The number token that starts `text`, which starts with a digit, and its length.
pub fn scan(text: &str, iso: bool) -> (usize, Result<Literal<'_>, Problem>) {
    let plain = text.bytes().take_while(u8::is_ascii_digit).count();
    let (whole, rest) = text.split_at(plain);
    let based = |radix| {
        let digits = digit_groups(&rest[1..], radix, iso);
        (!digits.is_empty()).then_some((plain + 1 + digits.len(), Ok(Literal::Integer { digits, radix })))
    };
    let special = match (whole, rest.as_bytes().first()) {
        ("0", Some(b'\'')) => {
            character(&rest[1..], iso).map(|(length, c)| (2 + length, c.map(Literal::Character)))
        }
        ("0", Some(b'x')) => based(16),
        ("0", Some(b'o')) => based(8),
        ("0", Some(b'b')) => based(2),
        (_, Some(b'\'')) if !iso => {
            whole.parse().ok().filter(|radix| (2..=36).contains(radix)).and_then(based)
        }
        (_, Some(b'.' | b'e' | b'E')) => float(text, plain, iso).map(|(length, float)| (length, Ok(float))),
        _ => None,
    };
    special.unwrap_or_else(|| integer_or_rational(text, iso))
}

fn integer_or_rational(text: &str, iso: bool) -> (usize, Result<Literal<'_>, Problem>) {
    let digits = digit_groups(text, 10, iso);
    match text[digits.len()..].strip_prefix('r').map(|rest| digit_groups(rest, 10, iso)) {
        Some(denominator) if !iso && !denominator.is_empty() => {
            (digits.len() + 1 + denominator.len(), Ok(Literal::Rational { numerator: digits, denominator }))
        }
        _ => (digits.len(), Ok(Literal::Integer { digits, radix: 10 })),
    }
}

/// `1000`, `1_000` or `1 000`. A space joins only groups of three, so that `[1 2]` is an error and not 12.
fn digit_groups(text: &str, radix: u32, iso: bool) -> &str {
    let digits_at =
        |at: usize| text[at..].bytes().take_while(|&byte| char::from(byte).is_digit(radix)).count();
    let mut end = digits_at(0);
    while end > 0 && !iso {
        let next = match text.as_bytes().get(end) {
            Some(b'_') => end + 1 + run_length(&text[end + 1..], is_layout),
            Some(b' ') if radix == 10 && digits_at(end + 1) == 3 => end + 1,
            _ => break,
        };
        match digits_at(next) {
            0 => break,
            count => end = next + count,
        }
    }
    &text[..end]
}

/// What follows `0'`; `None` if the quote starts a token of its own.
fn character(text: &str, iso: bool) -> Option<(usize, Result<char, Problem>)> {
    match text.chars().next() {
        Some('\\') => match quoted::escape(text, iso) {
            (_, Ok(None)) if iso => None,
            (length, meaning) => Some((length, meaning.and_then(|c| c.ok_or(Problem::UnknownEscape)))),
        },
        Some('\'') if text.starts_with("''") => Some((2, Ok('\''))),
        Some('\'') if iso => None,
        Some(c) if !(iso && c.is_control()) => Some((c.len_utf8(), Ok(c))),
        _ => Some((0, Err(Problem::MissingCharacter))),
    }
}

fn float(text: &str, whole: usize, iso: bool) -> Option<(usize, Literal<'_>)> {
    let digits_after = |rest: Option<&str>| {
        rest.map(|rest| (text.len() - rest.len(), run_length(rest, |c| c.is_ascii_digit())))
            .and_then(|(start, count)| (count > 0).then_some(start + count))
    };
    let fraction = digits_after(text[whole..].strip_prefix('.'));
    match fraction {
        None if iso => return None,
        Some(end) if !iso && text[end..].starts_with("Inf") => {
            return Some((end + 3, Literal::NotFinite(f64::INFINITY)));
        }
        Some(end) if !iso && text[end..].starts_with("NaN") => {
            return Some((end + 3, Literal::NotFinite(f64::NAN)));
        }
        _ => {}
    }
    let exponent = text[fraction.unwrap_or(whole)..].strip_prefix(['e', 'E']);
    let end =
        digits_after(exponent.map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest))).or(fraction)?;
    Some((end, Literal::Float(&text[..end])))
}

impl Literal<'_> {
    pub fn value(&self, negative: bool) -> Result<Number, Problem> {
        let signed = |magnitude: UBig| if negative { -IBig::from(magnitude) } else { IBig::from(magnitude) };
        let sign = if negative { -1.0 } else { 1.0 };
        Ok(match *self {
            Literal::Integer { digits, radix } => match i64::from_str_radix(digits, radix) {
                Ok(small) => Number::Int(if negative { -small } else { small }),
                Err(_) => signed(natural(digits, radix)).into(),
            },
            Literal::Character(c) => signed(u32::from(c).into()).into(),
            Literal::Rational { numerator, denominator }
                if numerator.len().min(denominator.len()) > RATIONAL_DIGITS =>
            {
                return Err(Problem::LongRational);
            }
            Literal::Rational { numerator, denominator } => match natural(denominator, 10) {
                zero if zero.is_zero() => return Err(Problem::ZeroDenominator),
                denominator => RBig::from_parts(signed(natural(numerator, 10)), denominator).into(),
            },
            Literal::Float(text) => {
                let value = text.parse().ok().filter(|value: &f64| value.is_finite());
                Number::Float(sign * value.ok_or(Problem::FloatOverflow)?)
            }
            Literal::NotFinite(value) => Number::Float(value.copysign(sign)),
        })
    }
}

fn natural(digits: &str, radix: u32) -> UBig {
    let digits: String = digits.chars().filter(char::is_ascii_alphanumeric).collect();
    UBig::from_str_radix(&digits, radix).unwrap_or_default()
}
