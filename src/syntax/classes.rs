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
        _ => !(c.is_ascii() || is_alphanumeric(c) || c.is_numeric() || c.is_control() || is_layout(c)),
    }
}

/// The length in bytes of the longest prefix whose characters are all of one class.
#[inline]
pub fn run_length(text: &str, class: impl Fn(char) -> bool) -> usize {
    text.find(|c| !class(c)).unwrap_or(text.len())
}
