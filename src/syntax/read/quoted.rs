//! Text between quotes, and escape sequences.

use super::fault::{Fault, Problem};
use crate::source::Span;
use crate::syntax::classes::{is_layout, run_length};

/// Reads the quoted token that starts `text`, and gives `emit` its content piece by piece. Returns its
/// length and its first fault: it reads on past a bad escape, so that the rest is not taken for code.
pub fn scan(text: &str, iso: bool, mut emit: impl FnMut(&str)) -> (usize, Option<Fault>) {
    let bytes = text.as_bytes();
    let quote = bytes[0];
    let unclosed = Some(Problem::OpenQuote.at(Span::between(0, 1)));
    let is_special = |&byte: &u8| byte == quote || byte == b'\\' || iso && byte.is_ascii_control();
    let (mut at, mut fault) = (1, None);
    while let Some(plain) = bytes[at..].iter().position(is_special) {
        emit(&text[at..at + plain]);
        at += plain;
        let (length, meaning) = match bytes[at] {
            b'\\' => escape(&text[at..], iso),
            b'\n' => return (at, unclosed),
            byte if byte != quote => (1, Err(Problem::ControlInQuotes)),
            _ if bytes.get(at + 1) == Some(&quote) => (2, Ok(Some(char::from(quote)))),
            _ => return (at + 1, fault),
        };
        match meaning {
            Ok(Some(c)) => emit(c.encode_utf8(&mut [0; 4])),
            Ok(None) => {}
            Err(problem) => fault = fault.or(Some(problem.at(Span::between(at, at + length)))),
        }
        at += length;
    }
    (text.len(), unclosed)
}

/// The length of the escape sequence that starts `text`, and the character it stands for, if any.
pub fn escape(text: &str, iso: bool) -> (usize, Result<Option<char>, Problem>) {
    let Some(letter) = text[1..].chars().next() else { return (1, Err(Problem::UnknownEscape)) };
    let meaning = match letter {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => letter,
        '0'..='7' => return numeric_escape(text, 1, 8, iso),
        'x' => return numeric_escape(text, 2, 16, iso),
        '\n' if iso => return (2, Ok(None)),
        '\n' => return (2 + run_length(&text[2..], |c| c != '\n' && is_layout(c)), Ok(None)),
        'c' if !iso => return (2 + run_length(&text[2..], is_layout), Ok(None)),
        'u' if !iso => return unicode_escape(text, 4),
        'U' if !iso => return unicode_escape(text, 8),
        'e' if !iso => '\x1b',
        's' if !iso => ' ',
        _ => return (1 + letter.len_utf8(), Err(Problem::UnknownEscape)),
    };
    (2, Ok(Some(meaning)))
}

/// `\101\` or `\x41\`. Only ISO insists on the closing backslash.
fn numeric_escape(text: &str, start: usize, radix: u32, iso: bool) -> (usize, Result<Option<char>, Problem>) {
    let end = start + run_length(&text[start..], |c| c.is_digit(radix));
    let closed = text[end..].starts_with('\\');
    if end == start || iso && !closed {
        return (end, Err(Problem::UnknownEscape));
    }
    (end + usize::from(closed), character(&text[start..end], radix))
}

fn unicode_escape(text: &str, digits: usize) -> (usize, Result<Option<char>, Problem>) {
    match text.get(2..2 + digits).filter(|code| code.bytes().all(|byte| byte.is_ascii_hexdigit())) {
        Some(code) => (2 + digits, character(code, 16)),
        None => (2, Err(Problem::UnknownEscape)),
    }
}

fn character(digits: &str, radix: u32) -> Result<Option<char>, Problem> {
    u32::from_str_radix(digits, radix).ok().and_then(char::from_u32).map(Some).ok_or(Problem::IllegalCode)
}
