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
        match count {
            1 => self.text.push(c),
            _ => self.text += &c.to_string().repeat(count),
        }
    }

    pub fn fill_with(&mut self, c: char) {
        self.fills.push((self.text.len(), c));
    }

    pub fn column_after(&self, width: usize) -> usize {
        self.last_stop.saturating_add(width)
    }

    /// The most bytes that a column of padding takes in this field.
    pub fn fill_bytes(&self) -> usize {
        self.fills.iter().map(|(_, c)| c.len_utf8()).max().unwrap_or(1)
    }

    /// Pads the field out to `column`: at its fill points, or else on the right.
    pub fn stop_at(&mut self, column: usize) {
        if self.fills.is_empty() {
            self.fill_with(' ');
        }
        let (padding, count) = (column.saturating_sub(self.column()), self.fills.len());
        match (&self.fills[..], SPACES.get(..padding)) {
            (&[(offset, ' ')], Some(spaces)) => self.text.insert_str(offset, spaces),
            _ => {
                let (fills, end) = (std::mem::take(&mut self.fills), self.text.len());
                let start = fills[0].0;
                let field = self.text.split_off(start);
                for (index, &(offset, c)) in fills.iter().enumerate() {
                    // What does not divide evenly is dealt out from the middle fill point on.
                    let turn = (index + count - count / 2) % count;
                    self.repeat(c, padding / count + usize::from(turn < padding % count));
                    self.text +=
                        &field[offset - start..fills.get(index + 1).map_or(end, |next| next.0) - start];
                }
            }
        }
        self.fills.clear();
        (self.field_start, self.field_column, self.last_stop) = (self.text.len(), column, column);
    }
}
