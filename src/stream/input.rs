//! Reading. Bytes are buffered as they come and decoded as they are taken, so the type, the encoding
//! and the position of a stream can change at any point.

use std::char::REPLACEMENT_CHARACTER;
use std::io::{self, Read, Seek, SeekFrom};

use super::encoding::Decoded;
use super::relay::Relay;
use super::{Encoding, Newline, Position};
use crate::clock::WAIT_STEP;
use crate::host::File;
use crate::platform::input_arrives_within;

const BLOCK: usize = 32 * 1024;

pub enum Origin {
    File(File),
    /// All of it is in the buffer from the start.
    Memory,
    /// The standard input of the process.
    Standard,
    Relayed(Relay),
}

impl Origin {
    /// For a pipe or a device.
    pub fn relayed(reader: impl Read + Send + 'static) -> io::Result<Origin> {
        Relay::reading(reader).map(Origin::Relayed)
    }
}

/// What the buffer holds next.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Next<T> {
    Item(T),
    End,
    /// Only `Input::fill` can tell.
    Unknown,
}

pub struct Input {
    origin: Origin,
    bytes: Vec<u8>,
    /// The first byte that has not been taken.
    start: usize,
    /// The origin had no more when it was last asked.
    drained: bool,
    /// The text of `bytes[start..ahead_end]` is `ahead[ahead_start..]`.
    ahead: String,
    ahead_start: usize,
    ahead_end: usize,
    encoding: Encoding,
    /// No encoding was declared and all has been ASCII, so a byte that is not UTF-8 may mean a code page.
    may_guess: bool,
    newline: Newline,
    pub position: Position,
    /// The end of the stream has been read.
    pub past_end: bool,
}

impl Input {
    pub fn new(origin: Origin) -> Input {
        Input {
            origin,
            bytes: Vec::new(),
            start: 0,
            drained: false,
            ahead: String::new(),
            ahead_start: 0,
            ahead_end: 0,
            encoding: Encoding::Utf8,
            may_guess: true,
            newline: if crate::platform::HAS_DOS_LINES { Newline::Dos } else { Newline::Posix },
            position: Position::default(),
            past_end: false,
        }
    }

    pub fn from_text(text: String) -> Input {
        Input { bytes: text.into_bytes(), newline: Newline::Posix, ..Input::new(Origin::Memory) }
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        (self.encoding, self.may_guess) = (encoding, false);
        self.drop_ahead();
    }

    pub fn newline(&self) -> Newline {
        self.newline
    }

    pub fn set_newline(&mut self, newline: Newline) {
        self.newline = newline;
        self.drop_ahead();
    }

    /// Takes the encoding from the first bytes, once they are buffered, and says whether they were a byte
    /// order mark.
    pub fn detect_encoding(&mut self) -> bool {
        let marked = Encoding::from_mark(self.unread());
        let unmarked = || Encoding::unmarked_utf16(self.unread()).filter(|_| self.may_guess);
        if let Some(encoding) = marked.or_else(unmarked) {
            self.set_encoding(encoding);
        }
        self.pass_bytes(marked.map_or(0, |encoding| encoding.mark().len()));
        marked.is_some()
    }

    /// Reads another block, or on a terminal another line. `WouldBlock` if a short wait brings none.
    pub fn fill(&mut self) -> io::Result<()> {
        if !matches!(self.origin, Origin::Memory) {
            self.bytes.drain(..self.start);
            self.ahead_end = self.ahead_end.saturating_sub(self.start);
            self.start = 0;
        }
        let mut block = [0; BLOCK];
        let count = match &mut self.origin {
            Origin::File(file) => file.read(&mut block)?,
            Origin::Memory => 0,
            Origin::Standard if input_arrives_within(WAIT_STEP) => io::stdin().read(&mut block)?,
            Origin::Standard => return Err(io::ErrorKind::WouldBlock.into()),
            Origin::Relayed(relay) => relay.read(BLOCK)?.as_slice().read(&mut block)?,
        };
        self.bytes.extend_from_slice(&block[..count]);
        self.drained = count == 0;
        Ok(())
    }

    /// Forgets that the end was met, so that the origin is asked again.
    pub fn reset_end(&mut self) {
        (self.past_end, self.drained) = (false, false);
        self.drop_ahead();
    }

    pub fn is_drained(&self) -> bool {
        self.drained
    }

    /// The bytes that are buffered.
    pub fn unread(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    fn nothing_buffered<T>(&self) -> Next<T> {
        if self.drained { Next::End } else { Next::Unknown }
    }

    pub fn peek_byte(&mut self) -> Next<u8> {
        self.unread().first().map_or(self.nothing_buffered(), |&byte| Next::Item(byte))
    }

    pub fn take_byte(&mut self) -> Next<u8> {
        let next = self.peek_byte();
        if let Next::Item(byte) = next {
            self.pass_bytes(1);
            self.position.pass(byte.into());
            self.drop_ahead();
        }
        next
    }

    #[inline]
    pub fn peek_char(&mut self) -> Next<char> {
        self.decode_at(self.start).map_or(self.nothing_buffered(), |(c, _)| Next::Item(c))
    }

    #[inline]
    pub fn take_char(&mut self) -> Next<char> {
        let Some((c, length)) = self.decode_at(self.start) else { return self.nothing_buffered() };
        if self.start < self.ahead_end {
            self.ahead_start += c.len_utf8();
        }
        self.pass_bytes(length);
        self.position.pass(c);
        Next::Item(c)
    }

    /// On Windows the Enter key is a carriage return alone, which `take_char` would drop.
    pub fn take_key(&mut self) -> Next<char> {
        match self.unread() {
            [b'\r', rest @ ..] if !rest.starts_with(b"\n") => {
                self.take_byte();
                Next::Item('\r')
            }
            _ => self.take_char(),
        }
    }

    /// The text that has been looked at and not yet taken.
    pub fn ahead(&self) -> &str {
        &self.ahead[self.ahead_start..]
    }

    /// Adds a buffered line, or part of one, to `ahead`. A long clause gets several lines at a time, so
    /// that searching it for its end takes linear time.
    pub fn extend_ahead(&mut self) -> Next<()> {
        self.ahead.drain(..self.ahead_start);
        self.ahead_start = 0;
        self.ahead_end = self.ahead_end.max(self.start);
        let before = self.ahead.len();
        while let Some((c, length)) = self.decode_at(self.ahead_end) {
            self.ahead.push(c);
            self.ahead_end += length;
            if c == '\n' && self.ahead.len() >= 2 * before {
                break;
            }
        }
        if self.ahead.len() > before { Next::Item(()) } else { self.nothing_buffered() }
    }

    /// Takes the first `length` bytes of `ahead`.
    pub fn consume(&mut self, length: usize) {
        let end = self.ahead.len().min(self.ahead_start + length);
        while self.ahead_start < end && matches!(self.take_char(), Next::Item(_)) {}
    }

    /// Moves to a byte offset, which it returns.
    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let offset = match &mut self.origin {
            Origin::File(file) => {
                let offset = file.seek(target)?;
                self.bytes.clear();
                self.start = 0;
                offset
            }
            Origin::Memory => {
                let offset = io::Cursor::new(&self.bytes).seek(target)?;
                self.start = usize::try_from(offset).unwrap_or(usize::MAX).min(self.bytes.len());
                offset
            }
            _ => return Err(io::ErrorKind::NotSeekable.into()),
        };
        self.reset_end();
        Ok(offset)
    }

    fn pass_bytes(&mut self, count: usize) {
        self.start += count;
        self.position.bytes += count as u64;
    }

    fn drop_ahead(&mut self) {
        self.ahead.clear();
        (self.ahead_start, self.ahead_end) = (0, 0);
    }

    /// The character at an index of the buffer and its length in bytes, if all of it is there.
    #[inline(always)]
    fn decode_at(&mut self, index: usize) -> Option<(char, usize)> {
        let byte = *self.bytes.get(index)?;
        let is_plain = byte.is_ascii() && byte != b'\r';
        if is_plain && !matches!(self.encoding, Encoding::Utf16Le | Encoding::Utf16Be) {
            Some((byte.into(), 1))
        } else {
            self.decode_in_full(index)
        }
    }

    fn decode_in_full(&mut self, index: usize) -> Option<(char, usize)> {
        let mut end = index;
        loop {
            let (c, length) = match self.encoding.decode(&self.bytes[end..]) {
                Decoded::Char(c, length) => (c, length),
                Decoded::Incomplete if !self.drained || end == self.bytes.len() => return None,
                _ if self.may_guess => {
                    (self.encoding, self.may_guess) = (Encoding::guess(&self.bytes), false);
                    continue;
                }
                Decoded::Malformed(length) => (REPLACEMENT_CHARACTER, length),
                Decoded::Incomplete => (REPLACEMENT_CHARACTER, 1),
            };
            self.may_guess &= c.is_ascii();
            end += length;
            if c != '\r' || self.newline == Newline::Posix {
                return Some((c, end - index));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_carriage_return_is_a_key_unless_it_ends_a_line() {
        let mut input = Input::from_text("\r;\r\n\r".to_owned());
        input.set_newline(Newline::Dos);
        assert_eq!([(); 4].map(|()| input.take_key()), ['\r', ';', '\n', '\r'].map(Next::Item));
    }
}
