//! Looking for an interrupt while long text is made.

use crate::exception::Outcome;
use crate::logic::Poll;

/// Less text is never interrupted, so a short account of a search that the time limit ended still comes out.
pub const BYTES_BETWEEN_POLLS: usize = 1 << 18;

pub struct Pace<'a> {
    poll: Poll<'a>,
    bytes: usize,
}

impl Pace<'_> {
    pub fn new(poll: Poll<'_>) -> Pace<'_> {
        Pace { poll, bytes: 0 }
    }

    /// Counts text, or other work that takes as long.
    pub fn spend(&mut self, bytes: usize) -> Outcome<()> {
        self.bytes += bytes;
        if self.bytes < BYTES_BETWEEN_POLLS {
            return Ok(());
        }
        self.bytes = 0;
        (self.poll)()
    }

    pub fn extend(&mut self, text: &mut String, pieces: impl IntoIterator<Item = String>) -> Outcome<()> {
        pieces.into_iter().try_for_each(|piece| {
            *text += &piece;
            self.spend(piece.len())
        })
    }

    pub fn join(
        &mut self,
        items: impl IntoIterator<Item = impl ToString>,
        separator: &str,
    ) -> Outcome<String> {
        let mut text = String::new();
        for (index, item) in items.into_iter().enumerate() {
            text += if index > 0 { separator } else { "" };
            self.extend(&mut text, [item.to_string()])?;
        }
        Ok(text)
    }

    /// A JSON array, which as text takes far less room than as values.
    pub fn array(&mut self, items: impl IntoIterator<Item = serde_json::Value>) -> Outcome<String> {
        Ok(format!("[{}]", self.join(items, ",")?))
    }
}

/// For tests of what a renderer makes.
#[cfg(test)]
pub fn unhurried<T>(render: impl FnOnce(&mut Pace) -> Outcome<T>) -> T {
    render(&mut Pace::new(&mut || Ok(()))).expect("nothing interrupts it")
}
