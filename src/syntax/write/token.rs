//! Single tokens: when they need quotes, and when two of them need a space between.

use unicode_ident::{is_xid_continue, is_xid_start};

use super::WriteOptions;

fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { is_xid_continue(c) }
}

pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' | '^' | '~'
        | '\\' => true,
        _ => !c.is_ascii() && !is_xid_continue(c) && is_visible(c),
    }
}

/// Whether it may stand for itself between quotes.
fn is_visible(c: char) -> bool {
    let is_format = matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e000}'..='\u{f8ff}');
    c == ' ' || !(c.is_control() || c.is_whitespace() || is_format)
}

/// Whether a token that ends in `last` would run into one that starts with `next`.
#[inline]
pub fn needs_space(last: char, next: char) -> bool {
    match next {
        '\'' => last == '\'' || last.is_ascii_digit(),
        '"' => last == '"',
        _ if is_alphanumeric(next) => is_alphanumeric(last),
        _ => is_symbol(next) && is_symbol(last),
    }
}

pub(super) fn needs_quotes(name: &str) -> bool {
    let mut chars = name.chars();
    match chars.next() {
        None => true,
        Some(first) if is_xid_start(first) => first.is_uppercase() || !chars.all(is_alphanumeric),
        Some(first) if is_symbol(first) => name == "." || name.starts_with("/*") || !chars.all(is_symbol),
        Some(_) => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

pub(super) fn is_variable_name(name: &str) -> bool {
    name.starts_with(|c: char| c == '_' || c.is_uppercase()) && name.chars().all(is_alphanumeric)
}

/// `A` for 0, `Z` for 25, `A1` for 26.
pub fn numbered_variable(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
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
