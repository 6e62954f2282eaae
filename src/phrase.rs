//! Bits of English that messages and explanations share.

/// `1 fact`, `2 facts`.
pub fn counted<N: std::fmt::Display + PartialEq + From<u8>>(count: N, noun: &str) -> String {
    format!("{count} {noun}{}", if count == N::from(1) { "" } else { "s" })
}

/// `X = a, Y = b`.
pub fn substitution(pairs: &[(String, String)]) -> String {
    pairs.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// The text, or its start if it has more than `longest` bytes.
pub fn abridged(mut text: String, longest: usize) -> String {
    const KEPT: usize = 500;
    if text.len() > longest {
        text = format!("{}...", &text[..text.floor_char_boundary(KEPT)]);
    }
    text
}
