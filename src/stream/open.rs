//! An open stream and its properties.

use std::io::{self, SeekFrom};

use super::{Encoding, Input, Origin, Output, Position, Sink};
use crate::host::{Child, Mode};
use crate::term::Atom;

/// What reading does once the end has been read.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EofAction {
    Error,
    EofCode,
    Reset,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Newline {
    Posix,
    /// A carriage return is written before each line feed, and none is read.
    Dos,
}

pub enum Channel {
    In(Input),
    Out(Output),
}

pub struct Stream {
    pub channel: Channel,
    pub mode: Mode,
    pub file_name: Option<Atom>,
    pub binary: bool,
    pub eof_action: EofAction,
    pub reposition: bool,
    pub has_mark: bool,
    pub is_terminal: bool,
    /// It carries the results of the command, so the program cannot name it.
    pub is_reserved: bool,
    /// At the other end of a pipe. Closing the stream waits for it.
    pub command: Option<Child>,
}

impl From<Input> for Stream {
    fn from(input: Input) -> Stream {
        let reposition = matches!(input.origin(), Origin::File(_) | Origin::Memory);
        Stream::new(Channel::In(input), Mode::Read, reposition)
    }
}

impl From<Output> for Stream {
    fn from(output: Output) -> Stream {
        let reposition = matches!(output.sink(), Sink::File(_));
        Stream::new(Channel::Out(output), Mode::Write, reposition)
    }
}

impl Stream {
    fn new(channel: Channel, mode: Mode, reposition: bool) -> Stream {
        Stream {
            channel,
            mode,
            file_name: None,
            binary: false,
            eof_action: EofAction::EofCode,
            reposition,
            has_mark: false,
            is_terminal: false,
            is_reserved: false,
            command: None,
        }
    }

    pub fn is_input(&self) -> bool {
        self.mode == Mode::Read
    }

    pub fn position(&self) -> Position {
        match &self.channel {
            Channel::In(input) => input.position,
            Channel::Out(output) => output.position,
        }
    }

    pub fn position_mut(&mut self) -> &mut Position {
        match &mut self.channel {
            Channel::In(input) => &mut input.position,
            Channel::Out(output) => &mut output.position,
        }
    }

    pub fn encoding(&self) -> Encoding {
        match &self.channel {
            Channel::In(input) => input.encoding(),
            Channel::Out(output) => output.encoding,
        }
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.channel {
            Channel::In(input) => input.set_encoding(encoding),
            Channel::Out(output) => output.encoding = encoding,
        }
    }

    pub fn newline(&self) -> Newline {
        match &self.channel {
            Channel::In(input) => input.newline(),
            Channel::Out(output) => output.newline,
        }
    }

    pub fn set_newline(&mut self, newline: Newline) {
        match &mut self.channel {
            Channel::In(input) => input.set_newline(newline),
            Channel::Out(output) => output.newline = newline,
        }
    }

    /// Also gives the stream the encoding and the line ends that go with its type.
    pub fn set_binary(&mut self, binary: bool) {
        if binary != self.binary {
            self.binary = binary;
            self.set_encoding(if binary { Encoding::Octet } else { Encoding::Utf8 });
            self.set_newline(Newline::Posix);
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        match &mut self.channel {
            Channel::In(_) => Ok(()),
            Channel::Out(output) => output.flush(),
        }
    }

    /// Moves to a byte offset, which it returns. Lines are counted afresh from there.
    pub fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let target = match target {
            // The file itself is a buffer's length away from here.
            SeekFrom::Current(step) => SeekFrom::Start(
                self.position().bytes.checked_add_signed(step).ok_or(io::ErrorKind::InvalidInput)?,
            ),
            absolute => absolute,
        };
        let bytes = match &mut self.channel {
            Channel::In(input) => input.seek(target)?,
            Channel::Out(output) => output.seek(target)?,
        };
        if bytes != self.position().bytes {
            *self.position_mut() = Position { bytes, characters: bytes, ..Position::default() };
        }
        Ok(bytes)
    }
}
