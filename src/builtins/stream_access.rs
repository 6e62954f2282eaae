//! How built-ins name streams and write to them. `stream_input.rs` has the reading.

use std::io;

use super::text_args::TextKind;
use crate::exception::{Exception, Outcome, Unwind};
use crate::machine::Machine;
use crate::message::size_phrase;
use crate::stream::{Buffering, Channel, Output, Sink, Stream, StreamId, cannot_write, describe_io_error};
use crate::term::{Atom, Cell, Compound};

/// No limit on text is below this.
const SMALL_TEXT: usize = 16 << 10;
/// Up to this size, one text may take as much as the stacks; beyond it, a quarter.
const ORDINARY_TEXT: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

/// What a predicate moves through a stream.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Text,
    Bytes,
    Any,
}

impl Machine {
    /// `'$stream'(N)`.
    pub fn stream_term(&mut self, id: StreamId) -> Cell {
        self.heap.compound(atom!("$stream"), &[Cell::int(id.0 as i64)])
    }

    pub fn unify_stream(&mut self, term: Cell, id: StreamId) -> Outcome {
        let stream = self.stream_term(id);
        self.unify(term, stream)
    }

    /// The stream that `'$stream'(N)` stands for, open or not.
    pub fn stream_id(&self, term: Cell) -> Option<StreamId> {
        let [number] = self.heap.match_args(term, atom!("$stream"))?;
        number.as_int()?.try_into().ok().map(StreamId)
    }

    /// An open stream, given by its term or an alias.
    pub fn stream_arg(&self, term: Cell) -> Outcome<StreamId> {
        let term = self.bound_arg(term)?;
        let found = match term.as_atom() {
            Some(atom!("current_input")) => Some(self.streams.current_input),
            Some(atom!("current_output")) => Some(self.streams.current_output),
            Some(alias) => self.streams.named(alias),
            None => {
                Some(self.stream_id(term).ok_or_else(|| Exception::domain(atom!("stream_or_alias"), term))?)
            }
        };
        let open = found.filter(|&id| self.streams.is_available(id));
        open.ok_or_else(|| Exception::existence(atom!("stream"), term))
    }

    /// The stream that `term` names, or else the current one, checked for this use.
    #[inline]
    pub fn stream_for(
        &mut self,
        term: Option<Cell>,
        direction: Direction,
        content: Content,
    ) -> Outcome<StreamId> {
        let (action, current, user) = match direction {
            Direction::Input => (atom!("input"), self.streams.current_input, self.streams.user_input()),
            Direction::Output => (atom!("output"), self.streams.current_output, self.streams.user_output()),
        };
        let id = match term {
            None => current,
            Some(term) if self.heap.deref(term) == atom!("user").into() => user,
            Some(term) => self.stream_arg(term)?,
        };
        // Outside ISO mode, text and bytes may be mixed where each byte is a character.
        let strict = self.flags.iso;
        let stream = self.stream_mut(id)?;
        let refused = match content {
            _ if stream.is_input() != (direction == Direction::Input) => atom!("stream"),
            Content::Text if stream.binary && strict => atom!("binary_stream"),
            Content::Bytes if !stream.binary && (strict || !stream.encoding().is_bytewise()) => {
                atom!("text_stream")
            }
            _ => return Ok(id),
        };
        let culprit = term.unwrap_or_else(|| self.stream_term(id));
        Err(Exception::permission(action, refused, culprit))
    }

    /// A stream to write text to.
    pub fn output_arg(&mut self, term: Cell) -> Outcome<StreamId> {
        self.stream_for(Some(term), Direction::Output, Content::Text)
    }

    /// A stream to read text from.
    pub fn input_arg(&mut self, term: Cell) -> Outcome<StreamId> {
        self.stream_for(Some(term), Direction::Input, Content::Text)
    }

    /// The current output, checked for text.
    pub fn current_output(&mut self) -> Outcome<StreamId> {
        self.stream_for(None, Direction::Output, Content::Text)
    }

    /// The current input, checked for text.
    pub fn current_input(&mut self) -> Outcome<StreamId> {
        self.stream_for(None, Direction::Input, Content::Text)
    }

    #[inline]
    pub fn stream_mut(&mut self, id: StreamId) -> Outcome<&mut Stream> {
        let Machine { streams, heap, .. } = self;
        streams.get_mut(id).ok_or_else(|| {
            Exception::existence(atom!("stream"), heap.compound(atom!("$stream"), &[Cell::int(id.0 as i64)]))
        })
    }

    /// `io_error(Action, Stream)`, or the end of the run if nobody reads the standard output any more.
    #[cold]
    pub fn io_error(&mut self, action: Atom, id: StreamId, error: &io::Error) -> Exception {
        let results =
            self.streams.get(id).filter(|stream| stream.is_reserved).and_then(|stream| stream.file_name);
        match (error.kind(), results) {
            (io::ErrorKind::BrokenPipe, _) if id.is_standard() => Unwind::Halt(0).into(),
            (io::ErrorKind::Interrupted, _) => Unwind::Interrupt.into(),
            // The user knows it by the name given to `-o`, and not as a stream.
            (_, Some(file)) => cannot_write(file, error),
            _ => Exception::error(atom!("io_error"), &[action.into(), self.stream_term(id).into()])
                .because(describe_io_error(error, self.streams.get(id).and_then(|stream| stream.file_name))),
        }
    }

    pub fn put_text(&mut self, id: StreamId, text: &str) -> Outcome<()> {
        self.write_with(id, |output| output.write_text(text))
    }

    pub fn put_byte(&mut self, id: StreamId, byte: u8) -> Outcome<()> {
        self.write_with(id, |output| output.write_byte(byte))
    }

    pub fn flush_stream(&mut self, id: StreamId) -> Outcome<()> {
        self.write_with(id, Output::flush)
    }

    #[inline]
    fn write_with(&mut self, id: StreamId, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Outcome<()> {
        match self.streams.output(id).and_then(|output| write(output).map(|()| output.pending().len())) {
            Ok(held) if held <= SMALL_TEXT => Ok(()),
            unusual => self.finish_write(id, unusual),
        }
    }

    /// Waits for a pipe that is full, and keeps a memory stream within its limit.
    #[cold]
    fn finish_write(&mut self, id: StreamId, mut held: io::Result<usize>) -> Outcome<()> {
        let limit = self.text_limit();
        loop {
            match held {
                Ok(held) if held <= limit => return Ok(()),
                Ok(_) => {
                    // Or a program that catches the error could go on adding to it.
                    _ = self.streams.output(id).map(|output| output.truncate(limit));
                    return Err(self.too_much_text("the output kept in memory", limit));
                }
                Err(error) if error.kind() == io::ErrorKind::WouldBlock && !id.is_standard() => {
                    self.check_interrupts()?;
                    held = self.streams.flush(id).map(|()| 0);
                }
                Err(error) => return Err(self.io_error(atom!("write"), id, &error)),
            }
        }
    }

    /// The most bytes in an atom, a string, a line or a term that is read or written, or output kept in memory.
    pub fn text_limit(&self) -> usize {
        (self.flags.stack_limit / 4).max(self.flags.stack_limit.min(ORDINARY_TEXT))
    }

    pub fn too_much_text(&self, what: &str, limit: usize) -> Exception {
        let advice = if self.host.is_confined() { "" } else { "; the limit grows with --stack-limit" };
        Exception::resource(atom!("text_space"))
            .because(format!("{what} has more than {} bytes{advice}", size_phrase(limit)))
    }

    /// How many characters stand on the stream's current line.
    pub fn output_column(&self, id: StreamId) -> usize {
        self.streams.column(id) as usize
    }

    /// Runs `work` with `id` as the current output.
    pub fn redirect_output<T>(&mut self, id: StreamId, work: impl FnOnce(&mut Machine) -> T) -> T {
        let previous = std::mem::replace(&mut self.streams.current_output, id);
        let result = work(self);
        let is_open = self.streams.get(previous).is_some();
        self.streams.current_output = if is_open { previous } else { self.streams.user_output() };
        result
    }

    /// Runs `work` with a new memory stream as the current output. Gives its result and what it wrote.
    pub fn capture_output<T>(
        &mut self,
        work: impl FnOnce(&mut Machine, StreamId) -> Outcome<T>,
    ) -> Outcome<(T, String)> {
        let id = self.streams.add(Output::new(Sink::Memory, Buffering::Full));
        let result = self.redirect_output(id, |m| work(m, id));
        let text = match self.streams.remove(id).as_ref().map(|stream| &stream.channel) {
            Some(Channel::Out(output)) => String::from_utf8_lossy(output.pending()).into_owned(),
            _ => String::new(),
        };
        Ok((result?, text))
    }

    /// Whether the term is `atom(A)`, `string(S)`, `codes(C)`, `codes(C, Tail)` or the same with `chars`.
    pub fn is_sink(&self, term: Cell) -> bool {
        self.as_sink(term).is_some()
    }

    fn as_sink(&self, term: Cell) -> Option<Compound> {
        self.heap.as_compound(term).filter(|sink| {
            matches!(
                sink.functor.parts(),
                (atom!("atom") | atom!("string"), 1) | (atom!("codes") | atom!("chars"), 1 | 2)
            )
        })
    }

    /// Captures the output of `work` and, if that succeeds, unifies it with the sink's argument.
    pub fn with_sink(&mut self, sink: Cell, work: impl FnOnce(&mut Machine, StreamId) -> Outcome) -> Outcome {
        self.sink_arg(sink)?;
        let (succeeded, text) = self.capture_output(work)?;
        Ok(succeeded && self.unify_sink(sink, &text)?)
    }

    fn sink_arg(&self, term: Cell) -> Outcome<Compound> {
        let term = self.bound_arg(term)?;
        self.as_sink(term).ok_or_else(|| Exception::domain(atom!("output_sink"), term))
    }

    /// Unifies the sink's argument with `text`, in the sink's kind.
    pub fn unify_sink(&mut self, sink: Cell, text: &str) -> Outcome {
        let sink = self.sink_arg(sink)?;
        let tail = if sink.arity() == 2 { self.heap.arg(sink, 1) } else { Cell::NIL };
        let value = match sink.name() {
            atom!("atom") => self.text_term(TextKind::Atom, text)?,
            atom!("string") => self.text_term(TextKind::String, text)?,
            atom!("chars") => self.text_list(TextKind::Chars, text, tail)?,
            _ => self.text_list(TextKind::Codes, text, tail)?,
        };
        self.unify(self.heap.arg(sink, 0), value)
    }

    /// The codes or the characters of `text` in front of `tail`, within the stack limit.
    pub fn text_list(&mut self, kind: TextKind, text: &str, tail: Cell) -> Outcome<Cell> {
        self.ensure_room(2 * text.len())?;
        Ok(if kind == TextKind::Chars {
            self.heap.char_list(text, tail)
        } else {
            self.heap.code_list(text, tail)
        })
    }
}
