//! The rows of a CSV or TSV text, with their places. The `csv` crate splits them; it accepts any
//! quoting, so the quotes are checked here.

use std::borrow::Cow;

use csv::{Reader, ReaderBuilder, StringRecord, Terminator};

use crate::source::Span;

pub struct Rows<'a> {
    text: &'a str,
    /// Where in the text the reader began.
    origin: usize,
    separator: u8,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
    /// Which cells of the record are quoted; empty if it has no quote at all.
    quoted: Vec<bool>,
    /// Of the current row.
    pub span: Span,
}

/// A quote that does not enclose a whole cell.
pub struct BadQuote {
    pub span: Span,
    pub message: &'static str,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, origin: usize, separator: u8) -> Rows<'a> {
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'))
            .from_reader(&text.as_bytes()[origin..]);
        let (record, quoted, span) = Default::default();
        Rows { text, origin, separator, reader, record, quoted, span }
    }

    /// Goes to the next row that has anything in it, and tells whether there is one.
    pub fn advance(&mut self) -> Result<bool, BadQuote> {
        loop {
            let from = self.offset();
            // Valid text in memory, in rows of any length, leaves the reader nothing to fail on.
            if !self.reader.read_record(&mut self.record).unwrap_or(false) {
                return Ok(false);
            }
            let raw = self.text[from..self.offset()].trim_start_matches('\n');
            let start = self.offset() - raw.len();
            self.span = Span::between(start, start + raw.trim_end_matches('\n').len());
            self.quoted.clear();
            if raw.contains('"') {
                self.check_quotes()?;
            }
            if self.filled() > 0 {
                return Ok(true);
            }
        }
    }

    fn offset(&self) -> usize {
        self.origin + self.reader.position().byte() as usize
    }

    pub fn width(&self) -> usize {
        self.record.len()
    }

    /// The width without the empty cells at the end.
    pub fn filled(&self) -> usize {
        (0..self.width()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// The text of a cell, without its quotes and the spaces outside them.
    #[inline]
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        let text = &self.record[column];
        match self.quoted.get(column) {
            Some(true) => text.into(),
            // After a space, the reader takes quotes for text.
            Some(false) => match text.trim().strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
                Some(inner) => inner.replace("\"\"", "\"").into(),
                None => text.trim().into(),
            },
            None => text.trim().into(),
        }
    }

    fn check_quotes(&mut self) -> Result<(), BadQuote> {
        let (separator, end) = (char::from(self.separator), self.span.end as usize);
        let mut at = self.span.start as usize;
        while at <= end {
            let rest = &self.text[at..end];
            let plain = rest.find(separator).unwrap_or(rest.len());
            let spaces = plain - rest[..plain].trim_start().len();
            if !rest[spaces..plain].starts_with('"') {
                self.quoted.push(false);
                at += plain + 1;
                continue;
            }
            let bad = |message| BadQuote { span: Span::between(at + spaces, at + spaces + 1), message };
            let closed = spaces + quoted_length(&rest[spaces..]).ok_or(bad("this quote is never closed"))?;
            let after = rest[closed..].split(separator).next().unwrap_or_default();
            if spaces > 0 && closed > plain {
                return Err(bad(
                    "this quote does not protect the separators in it, as a space stands before it",
                ));
            }
            if !after.trim().is_empty() {
                return Err(bad("this quote is not closed at the end of its cell"));
            }
            self.quoted.push(spaces == 0 && after.is_empty());
            at += closed + after.len() + 1;
        }
        Ok(())
    }
}

/// Of the quoted text at the start, with both its quotes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut length = 0;
    while text[length..].starts_with('"') {
        length += text[length + 1..].find('"')? + 2;
    }
    Some(length)
}
