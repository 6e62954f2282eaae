//! How built-ins read from streams.
//!
//! To read a term: call `begin_read`; call `look_further` until `look_ahead` holds a whole clause or the
//! stream ends; `consume` what was parsed; and call `pass_end` if the answer is `end_of_file`. The prompt
//! reads piped queries from `StreamId::STANDARD_INPUT` in the same way.

use std::io;
use std::time::Instant;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::RawTerminal;
use crate::stream::{Channel, EofAction, Input, Next, StreamId};
use crate::watchdog;

/// From this length, a clause is searched for its end only when it has doubled or its input pauses.
const LONG_CLAUSE: usize = 64 << 10;

impl Machine {
    #[inline]
    pub fn input_mut(&mut self, id: StreamId) -> Outcome<&mut Input> {
        match &mut self.stream_mut(id)?.channel {
            Channel::In(input) => Ok(input),
            Channel::Out(_) => Err(Exception::permission(atom!("input"), atom!("stream"), atom!("output"))),
        }
    }

    /// Does what `eof_action` asks for, if the end of the stream has been read.
    #[inline]
    pub fn begin_read(&mut self, id: StreamId) -> Outcome<()> {
        let stream = self.stream_mut(id)?;
        match (&mut stream.channel, stream.eof_action) {
            (Channel::In(input), EofAction::Reset) if input.past_end => input.reset_end(),
            (Channel::In(input), EofAction::Error) if input.past_end => {
                return Err(Exception::permission(
                    atom!("input"),
                    atom!("past_end_of_stream"),
                    self.stream_term(id),
                ));
            }
            _ => {}
        }
        Ok(())
    }

    /// Notes that the end of the stream has been read.
    pub fn pass_end(&mut self, id: StreamId) {
        if let Ok(input) = self.input_mut(id) {
            input.past_end = true;
        }
    }

    /// Repeats `step`, with more input, until it can tell what comes next. `None` is the end.
    #[inline]
    pub fn fetch<T>(
        &mut self,
        id: StreamId,
        mut step: impl FnMut(&mut Input) -> Next<T>,
    ) -> Outcome<Option<T>> {
        loop {
            match step(self.input_mut(id)?) {
                Next::Item(item) => return Ok(Some(item)),
                Next::End => return Ok(None),
                Next::Unknown => self.fill_input(id)?,
            }
        }
    }

    /// The text that has been looked at and not yet consumed.
    pub fn look_ahead(&self, id: StreamId) -> &str {
        self.streams.look_ahead(id)
    }

    /// Adds at least one whole line to `look_ahead`, or the last part of one; false if there is no more.
    pub fn look_further(&mut self, id: StreamId) -> Outcome {
        let before = self.look_ahead(id).len();
        while self.fetch(id, Input::extend_ahead)?.is_some() {
            let ahead = self.look_ahead(id);
            let wants_more = before >= LONG_CLAUSE && ahead.len() < (2 * before).min(self.text_limit());
            if ahead.ends_with('\n') && !(wants_more && self.try_fill(id)?) {
                break;
            }
        }
        Ok(self.look_ahead(id).len() > before)
    }

    /// Takes the first `length` bytes of `look_ahead` off the stream.
    pub fn consume(&mut self, id: StreamId, length: usize) {
        if let Ok(input) = self.input_mut(id) {
            input.consume(length);
        }
    }

    /// The next line with its line end, if it has one; `None` at the end of the stream.
    pub fn read_line(&mut self, id: StreamId) -> Outcome<Option<String>> {
        let mut line = String::new();
        let end = self.read_until(id, &mut line, |c| c == '\n')?;
        line.extend(end);
        Ok((!line.is_empty()).then_some(line))
    }

    /// Appends characters to `text` up to one that `stops`, which is taken and returned, or to the end.
    pub fn read_until(
        &mut self,
        id: StreamId,
        text: &mut String,
        mut stops: impl FnMut(char) -> bool,
    ) -> Outcome<Option<char>> {
        self.begin_read(id)?;
        let limit = self.text_limit();
        let stop = self.fetch(id, |input| {
            while text.len() <= limit {
                match input.take_char() {
                    Next::Item(c) if !stops(c) => text.push(c),
                    other => return other,
                }
            }
            Next::End
        })?;
        if text.len() > limit {
            return Err(self.too_much_text("the text to read", limit));
        }
        if stop.is_none() && text.is_empty() {
            self.pass_end(id);
        }
        Ok(stop)
    }

    /// The next character of a terminal that does not echo, with no prompt before it.
    pub fn read_key(&mut self, id: StreamId) -> Outcome<Option<char>> {
        self.input_mut(id)?.reset_end();
        loop {
            match self.input_mut(id)?.take_key() {
                Next::Item(key) => return Ok(Some(key)),
                Next::End => return Ok(None),
                Next::Unknown => self.fill_unprompted(id)?,
            }
        }
    }

    /// The key that a person presses when asked. The wait does not count towards the time limit.
    pub fn read_reply(&mut self, keyboard: &RawTerminal) -> Outcome<Option<char>> {
        let id = StreamId::STANDARD_INPUT;
        // The end of a line that the program has read from is no reply.
        let input = self.input_mut(id)?;
        if input.unread().ends_with(b"\n") && input.unread().trim_ascii().is_empty() {
            while let Next::Item(_) = input.take_byte() {}
        }
        // Outside the prompt nobody may be there, and `trace/0` must not win a confined program endless time.
        let is_timed = self.host.is_confined() && watchdog::is_watching();
        let (asked, deadline) = (Instant::now(), self.deadline.take_if(|_| !is_timed));
        let watched = deadline.and_then(|_| watchdog::watch_until(None));
        let key = match keyboard.is_active() {
            true => self.read_key(id),
            false => self.read_line(id).map(|line| line.map(|line| line.chars().next().unwrap_or('\n'))),
        };
        if let Some(deadline) = deadline {
            self.deadline = Some(deadline + asked.elapsed());
            watchdog::watch_until(watched.and(self.deadline));
        }
        key
    }

    fn fill_input(&mut self, id: StreamId) -> Outcome<()> {
        let from_keyboard = id == StreamId::STANDARD_INPUT && self.stream_mut(id)?.is_terminal;
        if from_keyboard {
            self.show_prompt()?;
        }
        self.fill_unprompted(id)?;
        if from_keyboard && !self.input_mut(id)?.is_drained() {
            self.streams.note_line_start();
        }
        Ok(())
    }

    /// In short steps, so that Ctrl-C and time limits can stop a program that waits for input.
    pub(super) fn fill_unprompted(&mut self, id: StreamId) -> Outcome<()> {
        if self.input_mut(id)?.unread().len() > self.text_limit() {
            return Err(self.too_much_text("the text to read", self.text_limit()));
        }
        if id == StreamId::STANDARD_INPUT {
            self.flush_stream(StreamId::STANDARD_OUTPUT)?;
        }
        while !self.try_fill(id)? {}
        Ok(())
    }

    /// False if a short wait brings neither input nor its end.
    fn try_fill(&mut self, id: StreamId) -> Outcome {
        self.check_interrupts()?;
        match self.input_mut(id)?.fill() {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(false),
            Err(error) => Err(self.io_error(atom!("read"), id, &error)),
        }
    }

    /// A program that has written its own question on the line gets no prompt after it.
    fn show_prompt(&mut self) -> Outcome<()> {
        let screen = StreamId::STANDARD_OUTPUT;
        let prompt = self.streams.first_prompt.take().unwrap_or_else(|| self.streams.prompt.to_string());
        if self.output_column(screen) == 0 && self.stream_mut(screen)?.is_terminal {
            self.put_text(screen, &prompt)?;
        }
        Ok(())
    }
}
