//! Streams. Knows nothing of the machine; `builtins/stream_access.rs` is the way in from there.

mod encoding;
mod input;
mod open;
mod output;
mod position;

use std::io::{self, IsTerminal, Write};

pub use encoding::Encoding;
pub use input::{Input, Next, Origin};
pub use open::{Channel, EofAction, Mode, Newline, Stream};
pub use output::{Buffering, Output, Sink};
pub use position::Position;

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

/// The system's words for an error, without its number, and the file that it concerns.
pub fn describe_io_error(error: &io::Error, file: Option<Atom>) -> String {
    let text = error.to_string();
    let words = text.split_once(" (os error").map_or(&*text, |(words, _)| words);
    file.map_or_else(|| words.to_owned(), |file| format!("{file}: {words}"))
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
        };
        streams.install_input(Origin::Standard, io::stdin().is_terminal());
        streams.install_output(StreamId::STANDARD_OUTPUT, io::stdout(), io::stdout().is_terminal());
        streams.install_output(StreamId::STANDARD_ERROR, io::stderr(), io::stderr().is_terminal());
        streams
    }
}

impl Streams {
    fn install_input(&mut self, origin: Origin, is_terminal: bool) {
        let stream = Stream { eof_action: EofAction::Reset, is_terminal, ..Input::new(origin).into() };
        self.install(StreamId::STANDARD_INPUT, stream);
    }

    fn install_output(&mut self, id: StreamId, writer: impl Write + 'static, is_terminal: bool) {
        let buffering = match id {
            StreamId::STANDARD_ERROR => Buffering::None,
            _ if is_terminal => Buffering::Line,
            _ => Buffering::Full,
        };
        let output = Output::new(Sink::Writer(Box::new(writer)), buffering);
        let stream =
            Stream { mode: Mode::Append, eof_action: EofAction::Reset, is_terminal, ..output.into() };
        self.install(id, stream);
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
        for (alias, standard) in self.aliases.iter_mut().zip(STANDARD_ALIASES) {
            if alias.1 == id {
                *alias = standard;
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

    /// Oldest first.
    pub fn iter(&self) -> impl Iterator<Item = (StreamId, &Stream)> {
        self.open.iter().map(|(id, stream)| (*id, &**stream))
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

    /// Writes to `user_error`, after flushing `user_output`. The text is written even if that fails.
    pub fn print_error(&mut self, text: &str) -> io::Result<()> {
        let flushed = self.flush(self.user_output());
        self.output(self.user_error())?.write_text(text).and(flushed)
    }

    pub fn flush(&mut self, id: StreamId) -> io::Result<()> {
        self.get_mut(id).map_or(Ok(()), Stream::flush)
    }

    /// Flushes every stream. The error names its file, and a closed pipe never hides another failure.
    pub fn flush_all(&mut self) -> io::Result<()> {
        let failures = self.open.iter_mut().filter_map(|(_, stream)| {
            let error = stream.flush().err()?;
            Some(io::Error::new(error.kind(), describe_io_error(&error, stream.file_name)))
        });
        failures.min_by_key(|error| error.kind() == io::ErrorKind::BrokenPipe).map_or(Ok(()), Err)
    }
}
