//! Streams. Knows nothing of the machine; `builtins/stream_access.rs` is the way in from there.

mod encoding;
mod errors;
mod input;
mod open;
mod output;
mod position;
mod relay;

use std::io::{self, IsTerminal};

pub use encoding::Encoding;
pub use errors::{cannot_write, describe_io_error, host_error};
pub use input::{Input, Next, Origin};
pub use open::{Channel, EofAction, Newline, Stream};
pub use output::{Buffering, Output, SharedOutput, Sink};
pub use position::Position;

pub use crate::host::Mode;
use crate::term::Atom;

/// Never used twice, so a closed stream stays closed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct StreamId(pub u64);

impl StreamId {
    pub const STANDARD_INPUT: StreamId = StreamId(0);
    pub const STANDARD_OUTPUT: StreamId = StreamId(1);
    pub const STANDARD_ERROR: StreamId = StreamId(2);

    pub fn is_standard(self) -> bool {
        self <= StreamId::STANDARD_ERROR
    }
}

/// In the order of their ids.
const STANDARD_ALIASES: [(Atom, StreamId); 3] = [
    (atom!("user_input"), StreamId::STANDARD_INPUT),
    (atom!("user_output"), StreamId::STANDARD_OUTPUT),
    (atom!("user_error"), StreamId::STANDARD_ERROR),
];

/// The open streams, their aliases, and which are the current input and output.
pub struct Streams {
    /// In the order of their ids, so the standard streams come first.
    open: Vec<(StreamId, Box<Stream>)>,
    next_id: u64,
    /// Starts with the standard aliases, which may move to other streams but never go.
    aliases: Vec<(Atom, StreamId)>,
    pub current_input: StreamId,
    pub current_output: StreamId,
    /// Shown when a program waits for a line from the terminal.
    pub prompt: Atom,
    /// Shown once, in place of `prompt`.
    pub first_prompt: Option<String>,
    /// Why output was lost while a message was printed, when no error could be raised.
    lost: Option<io::Error>,
}

impl Default for Streams {
    fn default() -> Streams {
        let mut streams = Streams {
            open: Vec::new(),
            next_id: STANDARD_ALIASES.len() as u64,
            aliases: STANDARD_ALIASES.into(),
            current_input: StreamId::STANDARD_INPUT,
            current_output: StreamId::STANDARD_OUTPUT,
            prompt: atom!("|: "),
            first_prompt: None,
            lost: None,
        };
        streams.install_input(Origin::Standard, io::stdin().is_terminal());
        streams.install_output(
            StreamId::STANDARD_OUTPUT,
            Sink::Writer(Box::new(io::stdout())),
            io::stdout().is_terminal(),
        );
        streams.install_output(
            StreamId::STANDARD_ERROR,
            Sink::Writer(Box::new(io::stderr())),
            io::stderr().is_terminal(),
        );
        streams
    }
}

impl Streams {
    fn install_input(&mut self, origin: Origin, is_terminal: bool) {
        let stream = Stream { eof_action: EofAction::Reset, is_terminal, ..Input::new(origin).into() };
        self.install(StreamId::STANDARD_INPUT, stream);
    }

    fn install_output(&mut self, id: StreamId, sink: Sink, is_terminal: bool) {
        let buffering = match id {
            StreamId::STANDARD_ERROR => Buffering::None,
            _ if is_terminal => Buffering::Line,
            _ => Buffering::Full,
        };
        let output = Output::new(sink, buffering);
        let stream =
            Stream { mode: Mode::Append, eof_action: EofAction::Reset, is_terminal, ..output.into() };
        self.install(id, stream);
    }

    /// Lets another thread flush standard output. Call it before anything is written.
    pub fn share_standard_output(&mut self) -> SharedOutput {
        let shared = SharedOutput::default();
        self.install_output(
            StreamId::STANDARD_OUTPUT,
            Sink::Shared(shared.clone()),
            io::stdout().is_terminal(),
        );
        shared
    }

    /// Keeps standard output from the program, whose `user_output` becomes standard error.
    pub fn reserve_standard_output(&mut self) {
        self.open[StreamId::STANDARD_OUTPUT.0 as usize].1.is_reserved = true;
        self.set_alias(atom!("user_output"), StreamId::STANDARD_ERROR);
        self.current_output = StreamId::STANDARD_ERROR;
    }

    /// Whether the stream is open, and the program's to use.
    #[inline]
    pub fn is_available(&self, id: StreamId) -> bool {
        self.get(id).is_some_and(|stream| !stream.is_reserved)
    }

    pub fn count(&self) -> usize {
        self.open.len()
    }

    fn install(&mut self, id: StreamId, stream: Stream) {
        match self.get_mut(id) {
            Some(old) => *old = stream,
            None => self.open.push((id, Box::new(stream))),
        }
    }

    /// Every character read or written comes through here, mostly for a standard stream or the newest.
    #[inline]
    fn index_of(&self, id: StreamId) -> Option<usize> {
        let likely = if id.is_standard() { id.0 as usize } else { self.open.len().wrapping_sub(1) };
        match self.open.get(likely) {
            Some(&(found, _)) if found == id => Some(likely),
            _ => self.open.binary_search_by_key(&id, |&(id, _)| id).ok(),
        }
    }

    pub fn add(&mut self, stream: impl Into<Stream>) -> StreamId {
        let id = StreamId(self.next_id);
        self.next_id += 1;
        self.open.push((id, Box::new(stream.into())));
        id
    }

    /// Takes a stream and its aliases out of the table, unflushed. The standard streams stay.
    pub fn remove(&mut self, id: StreamId) -> Option<Box<Stream>> {
        let stream = self.index_of(id).filter(|_| !id.is_standard()).map(|index| self.open.remove(index).1);
        for (index, (_, standard)) in STANDARD_ALIASES.into_iter().enumerate() {
            if self.aliases[index].1 == id {
                self.aliases[index].1 =
                    if self.is_available(standard) { standard } else { StreamId::STANDARD_ERROR };
            }
        }
        self.aliases.retain(|alias| alias.1 != id || id.is_standard());
        if self.current_input == id {
            self.current_input = self.user_input();
        }
        if self.current_output == id {
            self.current_output = self.user_output();
        }
        stream
    }

    #[inline]
    pub fn get(&self, id: StreamId) -> Option<&Stream> {
        self.index_of(id).map(|index| &*self.open[index].1)
    }

    #[inline]
    pub fn get_mut(&mut self, id: StreamId) -> Option<&mut Stream> {
        self.index_of(id).map(|index| &mut *self.open[index].1)
    }

    /// Those that the program may use, oldest first.
    pub fn available(&self) -> impl Iterator<Item = StreamId> {
        self.open.iter().filter(|(_, stream)| !stream.is_reserved).map(|(id, _)| *id)
    }

    pub fn user_input(&self) -> StreamId {
        self.aliases[0].1
    }

    pub fn user_output(&self) -> StreamId {
        self.aliases[1].1
    }

    pub fn user_error(&self) -> StreamId {
        self.aliases[2].1
    }

    pub fn named(&self, alias: Atom) -> Option<StreamId> {
        self.aliases.iter().find(|(name, _)| *name == alias).map(|(_, id)| *id)
    }

    pub fn aliases_of(&self, id: StreamId) -> impl Iterator<Item = Atom> {
        self.aliases.iter().filter(move |alias| alias.1 == id).map(|(name, _)| *name)
    }

    /// Takes the alias from any stream that had it.
    pub fn set_alias(&mut self, alias: Atom, id: StreamId) {
        match self.aliases.iter_mut().find(|(name, _)| *name == alias) {
            Some(entry) => entry.1 = id,
            None => self.aliases.push((alias, id)),
        }
    }

    /// The start, for a stream that is closed.
    pub fn position(&self, id: StreamId) -> Position {
        self.get(id).map(Stream::position).unwrap_or_default()
    }

    /// The text of an input stream that has been looked at and not yet taken.
    pub fn look_ahead(&self, id: StreamId) -> &str {
        match self.get(id).map(|stream| &stream.channel) {
            Some(Channel::In(input)) => input.ahead(),
            _ => "",
        }
    }

    /// Notes that something else, such as the terminal's echo, has ended the line of standard output.
    pub fn note_line_start(&mut self) {
        self.set_column(StreamId::STANDARD_OUTPUT, 0);
    }

    /// On one screen, standard error goes on from where standard output has left off.
    pub fn column(&self, id: StreamId) -> u64 {
        let follows = id == StreamId::STANDARD_ERROR && self.share_screen();
        self.position(id).column + if follows { self.position(StreamId::STANDARD_OUTPUT).column } else { 0 }
    }

    fn set_column(&mut self, id: StreamId, column: u64) {
        if let Some(stream) = self.get_mut(id) {
            stream.position_mut().column = column;
        }
    }

    fn share_screen(&self) -> bool {
        let is_terminal = |id| self.get(id).is_some_and(|stream| stream.is_terminal);
        is_terminal(StreamId::STANDARD_OUTPUT) && is_terminal(StreamId::STANDARD_ERROR)
    }

    /// The stream, ready to be written to. Standard output and error keep their order on one screen.
    #[inline]
    pub fn output(&mut self, id: StreamId) -> io::Result<&mut Output> {
        if id == StreamId::STANDARD_ERROR {
            self.flush(StreamId::STANDARD_OUTPUT)?;
            if self.share_screen() {
                self.set_column(id, self.column(id));
                self.note_line_start();
            }
        }
        match self.get_mut(id).map(|stream| &mut stream.channel) {
            Some(Channel::Out(output)) => Ok(output),
            _ => Err(io::Error::other("the stream is not open for output")),
        }
    }

    /// Writes to `user_error`, after flushing the output before it. `flush_all` tells of a failure.
    pub fn print_error(&mut self, text: &str) {
        for id in [StreamId::STANDARD_OUTPUT, self.user_output()] {
            let flushed = self.flush(id);
            self.note_loss(id, flushed);
        }
        let id = self.user_error();
        let written = self.output(id).and_then(|output| output.write_text(text));
        self.note_loss(id, written);
    }

    /// Keeps the first failure, with the name of its file. The reader of a standard stream may leave.
    fn note_loss(&mut self, id: StreamId, outcome: io::Result<()>) {
        let Err(error) = outcome else { return };
        let has_left = error.kind() == io::ErrorKind::BrokenPipe && id.is_standard();
        if !has_left && error.kind() != io::ErrorKind::WouldBlock {
            let file = self.get(id).and_then(|stream| stream.file_name);
            self.lost.get_or_insert(io::Error::new(error.kind(), describe_io_error(&error, file)));
        }
    }

    pub fn flush(&mut self, id: StreamId) -> io::Result<()> {
        self.get_mut(id).map_or(Ok(()), Stream::flush)
    }

    /// Flushes every stream. The error is the first that nobody has been told of.
    pub fn flush_all(&mut self) -> io::Result<()> {
        for index in 0..self.open.len() {
            let (id, stream) = &mut self.open[index];
            let must_wait = |flushed: &io::Result<()>| {
                flushed.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
            };
            let flushed = std::iter::repeat_with(|| stream.flush()).find(|flushed| !must_wait(flushed));
            let id = *id;
            self.note_loss(id, flushed.unwrap_or(Ok(())));
        }
        self.lost.take().map_or(Ok(()), Err)
    }
}
