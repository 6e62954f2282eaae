//! Writing.

use std::io::{self, BufWriter, Seek, SeekFrom, Stdout, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::relay::Relay;
use super::{Encoding, Newline, Position};
use crate::host::File;

const BLOCK: usize = 8 * 1024;

pub enum Sink {
    File(File),
    /// It stays in the buffer.
    Memory,
    Writer(Box<dyn Write>),
    Relayed(Relay),
    /// Each piece goes there at once.
    Shared(SharedOutput),
}

impl Sink {
    /// For a pipe or a device.
    pub fn relayed(writer: impl Write + Send + 'static) -> io::Result<Sink> {
        Relay::writing(writer).map(Sink::Relayed)
    }
}

/// Standard output, with a buffer that another thread can flush.
#[derive(Clone)]
pub struct SharedOutput(Arc<Mutex<BufWriter<Stdout>>>);

impl Default for SharedOutput {
    fn default() -> SharedOutput {
        SharedOutput(Arc::new(Mutex::new(BufWriter::with_capacity(BLOCK, io::stdout()))))
    }
}

impl SharedOutput {
    pub fn write(&self, bytes: &[u8], flush: bool) -> io::Result<()> {
        let mut writer = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let written = writer.write_all(bytes).and_then(|()| if flush { writer.flush() } else { Ok(()) });
        if written.is_err() {
            _ = std::mem::replace(&mut *writer, BufWriter::with_capacity(BLOCK, io::stdout())).into_parts();
        }
        written
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Buffering {
    Full,
    Line,
    None,
}

pub struct Output {
    sink: Sink,
    buffer: Vec<u8>,
    pub buffering: Buffering,
    pub encoding: Encoding,
    pub newline: Newline,
    pub position: Position,
}

impl Output {
    pub fn new(sink: Sink, buffering: Buffering) -> Output {
        let newline = if crate::platform::HAS_DOS_LINES && matches!(sink, Sink::File(_)) {
            Newline::Dos
        } else {
            Newline::Posix
        };
        let position = Position::default();
        Output { sink, buffer: Vec::new(), buffering, encoding: Encoding::Utf8, newline, position }
    }

    pub fn sink(&self) -> &Sink {
        &self.sink
    }

    /// What has not been flushed: for `Sink::Memory`, all that was written.
    pub fn pending(&self) -> &[u8] {
        &self.buffer
    }

    /// Forgets all but the first bytes of what is pending.
    pub fn truncate(&mut self, length: usize) {
        self.buffer.truncate(length);
    }

    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        let before = self.buffer.len();
        let encoded = match self.newline {
            Newline::Posix => self.encoding.encode(text, &mut self.buffer),
            Newline::Dos => self.encoding.encode(&text.replace('\n', "\r\n"), &mut self.buffer),
        };
        if let Err(c) = encoded {
            self.buffer.truncate(before);
            let message = format!("the encoding {} has no character {c}", self.encoding.name());
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        let line = self.position.line;
        self.position.pass_text(text);
        self.position.bytes += (self.buffer.len() - before) as u64;
        self.flush_if_due(line)
    }

    pub fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        let line = self.position.line;
        self.buffer.push(byte);
        self.position.pass(byte.into());
        self.position.bytes += 1;
        self.flush_if_due(line)
    }

    /// Writes the byte order mark of the encoding, if it has one.
    pub fn write_mark(&mut self) {
        self.buffer.extend_from_slice(self.encoding.mark());
        self.position.bytes += self.encoding.mark().len() as u64;
    }

    fn flush_if_due(&mut self, line_before: u64) -> io::Result<()> {
        let due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => self.position.line != line_before,
            Buffering::None => true,
        };
        match &self.sink {
            _ if due || self.buffer.len() >= BLOCK => self.flush(),
            Sink::Shared(shared) => shared.write(self.buffer.drain(..).as_slice(), false),
            _ => Ok(()),
        }
    }

    /// What cannot be written is dropped, so that each failure is reported once. After `WouldBlock`,
    /// call it again.
    pub fn flush(&mut self) -> io::Result<()> {
        let writer: &mut dyn Write = match &mut self.sink {
            Sink::Relayed(relay) => return relay.write(&mut self.buffer),
            Sink::Shared(shared) => return shared.write(self.buffer.drain(..).as_slice(), true),
            _ if self.buffer.is_empty() => return Ok(()),
            Sink::Memory => return Ok(()),
            Sink::File(file) => file,
            Sink::Writer(writer) => writer,
        };
        let written = writer.write_all(&self.buffer).and_then(|()| writer.flush());
        self.buffer.clear();
        written
    }

    /// Moves to a byte offset, which it returns.
    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        match &mut self.sink {
            Sink::File(file) => file.seek(target),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // Whoever can report an error has flushed already.
        _ = self.flush();
    }
}
