//! The classes of characters that tokens are made of.

/// White space, with the invisible characters that come along when text is pasted.
pub fn is_layout(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

pub fn starts_variable(c: char) -> bool {
    c == '_' || c.is_uppercase() && unicode_ident::is_xid_start(c)
}

/// A letter that is not a capital; many scripts have no others.
pub fn starts_name(c: char) -> bool {
    unicode_ident::is_xid_start(c) && !c.is_uppercase()
}

pub fn is_alphanumeric(c: char) -> bool {
    unicode_ident::is_xid_continue(c)
}

/// A run of these is one name, such as `=..` or `→`.
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<' | '=' | '>' | '?' | '@' | '^' | '~'
        | '\\' => true,
        _ => !(c.is_ascii() || is_alphanumeric(c) || c.is_numeric()) && is_visible(c),
    }
}

/// Whether it may stand for itself between quotes.
pub fn is_visible(c: char) -> bool {
    let is_format = matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{206f}' | '\u{feff}' | '\u{e000}'..='\u{f8ff}');
    c == ' ' || !(c.is_control() || c.is_whitespace() || is_format)
}

/// Whether a name reads back as itself only between quotes.
pub fn needs_quotes(name: &str) -> bool {
    let mut chars = name.chars();
    match chars.next() {
        Some(first) if starts_name(first) => !chars.all(is_alphanumeric),
        Some(first) if is_symbol(first) => name == "." || name.starts_with("/*") || !chars.all(is_symbol),
        _ => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

/// The length in bytes of the longest prefix whose characters are all of one class.
#[inline]
pub fn run_length(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}
