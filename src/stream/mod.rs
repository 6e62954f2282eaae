//! Streams. Knows nothing of the machine.

use std::io;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct StreamId(pub u64);

impl StreamId {
    pub const STANDARD_INPUT: StreamId = StreamId(0);
    pub const STANDARD_OUTPUT: StreamId = StreamId(1);
    pub const STANDARD_ERROR: StreamId = StreamId(2);
}

/// The open streams, their aliases, and which are the current input and output.
#[derive(Default)]
pub struct Streams {}

impl Streams {
    /// Writes to `user_output`.
    pub fn print(&mut self, text: &str) -> io::Result<()> {
        todo!()
    }

    /// Writes to `user_error`, after flushing `user_output`.
    pub fn print_error(&mut self, text: &str) -> io::Result<()> {
        todo!()
    }

    pub fn flush_all(&mut self) -> io::Result<()> {
        todo!()
    }
}
