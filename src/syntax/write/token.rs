//! Single tokens: when they need quotes, and when two of them need a space between.

use super::WriteOptions;
use crate::syntax::classes::{is_alphanumeric, is_symbol, is_visible, starts_variable};

/// Whether a token that ends in `last` would run into one that starts with `next`.
#[inline]
pub(super) fn needs_space(last: char, next: char) -> bool {
    match next {
        '\'' => last == '\'' || last.is_ascii_digit(),
        '"' => last == '"',
        _ if is_alphanumeric(next) => is_alphanumeric(last),
        _ => is_symbol(next) && is_symbol(last),
    }
}

pub(super) fn is_variable_name(name: &str) -> bool {
    name.starts_with(starts_variable) && name.chars().all(is_alphanumeric)
}

/// What ends a clause after this text.
pub fn full_stop(text: &str) -> &'static str {
    if text.ends_with(is_symbol) { " ." } else { "." }
}

pub(super) fn write_quoted(text: &str, quote: char, options: &WriteOptions, out: &mut String) {
    out.push(quote);
    for c in text.chars() {
        match c {
            _ if c == quote && (options.iso || !options.character_escapes) => out.extend([c, c]),
            _ if !options.character_escapes => out.push(c),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            '\u{7}'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[c as usize - 7])]),
            _ if is_visible(c) => out.push(c),
            _ if options.iso => out.push_str(&format!("\\{:o}\\", u32::from(c))),
            _ => out.push_str(&format!("\\x{:X}\\", u32::from(c))),
        }
    }
    out.push(quote);
}
