//! The term that a cell stands for. It is a number only if that loses nothing but zeros after the point.

use crate::syntax::read::parse_number;
use crate::term::{Atom, Cell, Heap, Number};

/// A float keeps no more digits than these.
const FLOAT_DIGITS: usize = 17;
const UNITS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '%'];

pub fn value(heap: &mut Heap, text: &str) -> Cell {
    if is_integer(text)
        && let Ok(small) = text.parse()
    {
        return heap.integer(small);
    }
    number(text).map_or_else(|| Atom::new(text).into(), |number| heap.put_number(&number))
}

pub fn is_number(text: &str) -> bool {
    number(text).is_some()
}

/// Whether the text is a number as some countries or spreadsheets show it, such as `1,5` or `1 200.50`.
pub fn is_formatted_number(text: &str) -> bool {
    let digits = text.strip_prefix(['-', '−']).unwrap_or(text);
    let is_grouping = |c| matches!(c, '.' | ',' | '\'' | '’' | ' ' | '\u{a0}' | '\u{202f}');
    let (whole, fraction) = digits.rsplit_once(['.', ',']).unwrap_or((digits, "0"));
    let mut groups = whole.split(is_grouping);
    groups.next().is_some_and(is_integer)
        && groups.all(|group| group.len() == 3 && is_digits(group))
        && is_digits(fraction)
}

/// Whether the text is a number with a sign that spreadsheets add, such as `$1.50` or `12 %`.
pub fn has_unit(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '−']).unwrap_or(text);
    let bare = unsigned.strip_prefix(UNITS).or_else(|| unsigned.strip_suffix(UNITS));
    bare.is_some_and(|bare| is_formatted_number(bare.trim()))
}

/// Whether a float could as well be an integer with a point before its thousands.
pub fn may_have_thousands_point(float: &str) -> bool {
    let parts = float.trim_start_matches('-').split_once('.');
    parts.is_some_and(|(whole, rest)| whole != "0" && whole.len() <= 3 && rest.len() == 3 && is_digits(rest))
}

fn number(text: &str) -> Option<Number> {
    if is_integer(text) { parse_number(text, false) } else { float(text).map(Number::Float) }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// With no plus sign and no leading zero, which belong to codes and telephone numbers.
fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    is_digits(digits) && (digits == "0" || !digits.starts_with('0'))
}

/// It needs a point or a signed exponent: `1e5` is more often a code than a number.
fn float(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, ""));
    let (whole, fraction) = match mantissa.split_once('.') {
        None if exponent.starts_with(['+', '-']) => (mantissa, "0"),
        parts => parts?,
    };
    let digits = mantissa.trim_matches(['0', '.']).bytes().filter(u8::is_ascii_digit).count();
    let is_plain = is_integer(whole) && is_digits(fraction) && digits <= FLOAT_DIGITS;
    text.parse().ok().filter(|value: &f64| is_plain && (value.is_normal() || digits == 0))
}
