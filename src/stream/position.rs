//! How far a stream has got.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Position {
    pub characters: u64,
    /// Counted from one.
    pub line: u64,
    /// Counted from zero, with a tab stop at every eighth.
    pub column: u64,
    pub bytes: u64,
}

impl Default for Position {
    fn default() -> Position {
        Position { characters: 0, line: 1, column: 0, bytes: 0 }
    }
}

impl Position {
    /// Moves past a character. Its bytes depend on the encoding, so the caller counts them.
    #[inline]
    pub fn pass(&mut self, c: char) {
        self.characters += 1;
        match c {
            '\n' => (self.line, self.column) = (self.line + 1, 0),
            '\r' => self.column = 0,
            '\t' => self.column = (self.column | 7) + 1,
            '\u{8}' => self.column = self.column.saturating_sub(1),
            _ => self.column += 1,
        }
    }

    /// As `pass`, for each character.
    #[inline]
    pub fn pass_text(&mut self, text: &str) {
        let plain = text.bytes().take_while(|byte| matches!(byte, b' '..=b'~')).count();
        self.characters += plain as u64;
        self.column += plain as u64;
        text[plain..].chars().for_each(|c| self.pass(c));
    }
}
