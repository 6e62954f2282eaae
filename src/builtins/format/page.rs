//! The text that `format/2` has made so far, with its column stops.

use smallvec::SmallVec;

use crate::builtins::text_args::{SHORT_TEXT, SPACES};
use crate::stream::Position;

#[derive(Default)]
pub struct Page {
    pub text: String,
    /// Where in the text the last column stop is, and which column that counts as.
    field_start: usize,
    field_column: usize,
    /// The column that `~+` counts from.
    last_stop: usize,
    /// The places since the last stop where padding may go, each with its character.
    fills: SmallVec<[(usize, char); 2]>,
}

impl Page {
    pub fn new(column: usize) -> Page {
        Page { text: String::with_capacity(SHORT_TEXT), field_column: column, ..Page::default() }
    }

    pub fn column(&self) -> usize {
        let mut position = Position { column: self.field_column as u64, ..Position::default() };
        position.pass_text(&self.text[self.field_start..]);
        position.column as usize
    }

    pub fn repeat(&mut self, c: char, count: usize) {
        self.text.extend(std::iter::repeat_n(c, count));
    }

    pub fn fill_with(&mut self, c: char) {
        self.fills.push((self.text.len(), c));
    }

    pub fn stop_after(&mut self, width: usize) {
        self.stop_at(self.last_stop + width);
    }

    /// Pads the field out to `column`: at its fill points, or else on the right.
    pub fn stop_at(&mut self, column: usize) {
        if self.fills.is_empty() {
            self.fill_with(' ');
        }
        let (padding, count) = (column.saturating_sub(self.column()), self.fills.len());
        for (index, (offset, c)) in self.fills.drain(..).enumerate().rev() {
            // What does not divide evenly is dealt out from the middle fill point on.
            let turn = (index + count - count / 2) % count;
            let share = padding / count + usize::from(turn < padding % count);
            match SPACES.get(..share).filter(|_| c == ' ') {
                Some(spaces) => self.text.insert_str(offset, spaces),
                None => self.text.insert_str(offset, &c.to_string().repeat(share)),
            }
        }
        (self.field_start, self.field_column, self.last_stop) = (self.text.len(), column, column);
    }
}
