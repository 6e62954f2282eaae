//! Text measured and wrapped in the columns of a monospace font.

use unicode_width::UnicodeWidthChar;

pub fn columns(text: &str) -> usize {
    text.chars().map(char_columns).sum()
}

fn char_columns(c: char) -> usize {
    c.width().unwrap_or(0)
}

/// Whether it shows as itself. The others would command a terminal, reorder text, or be invalid in XML.
pub fn is_printable(c: char) -> bool {
    !c.is_control()
        && !matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// With Prolog's escape for each character that cannot be shown. Line ends stay.
pub fn spelled(text: &str, can_show: fn(char) -> bool) -> String {
    let mut spelled = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => spelled += "\\t",
            _ if c == '\n' || can_show(c) => spelled.push(c),
            _ => spelled += &format!("\\x{:X}\\", u32::from(c)),
        }
    }
    spelled
}

/// Lines of at most `width` columns, or of one character. Empty text has no lines.
pub fn wrap(text: &str, width: usize) -> Vec<&str> {
    let mut lines = Vec::new();
    for mut rest in text.lines() {
        while let Some(end) = line_end(rest, width) {
            lines.push(rest[..end].trim_end_matches(' '));
            rest = rest[end..].trim_start_matches(' ');
        }
        if !rest.is_empty() {
            lines.push(rest);
        }
    }
    lines
}

/// Where to break a line that is too wide: between formulas or goals if possible, then between words, then arguments.
fn line_end(text: &str, width: usize) -> Option<usize> {
    let (mut used, mut previous) = (0, ' ');
    let mut best = (0, 0);
    for (at, c) in text.char_indices() {
        let merit = match (previous, c) {
            _ if char_columns(c) == 0 => 0,
            ('∨' | '∧' | '⇒' | '⇔', ' ') if used >= width / 4 => 5,
            (',' | ';', ' ') if used >= width / 4 => 4,
            (_, ' ') if used >= width / 2 => 3,
            (',' | '|' | '(', _) if used >= width / 3 => 2,
            _ => 1,
        };
        best = best.max((merit, at));
        used += char_columns(c);
        if used > width && best.1 > 0 {
            return Some(best.1);
        }
        previous = c;
    }
    None
}
