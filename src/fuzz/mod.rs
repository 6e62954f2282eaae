//! What the fuzzers in `fuzz/` call, and the tests too. Each entry point takes any bytes, and panics if
//! something that must hold of every input does not. None runs a goal that the input names.

pub mod dimacs;
pub mod format;
pub mod formula;
pub mod prolog;
#[cfg(test)]
mod tests;

use crate::message::Diagnostic;
use crate::source::{SourceId, Sources};
use crate::syntax::decode::decode;

/// The input as a file that has been read.
struct Input {
    sources: Sources,
    source: SourceId,
}

impl Input {
    fn decode(bytes: &[u8]) -> Option<Input> {
        let text = decode(bytes.to_vec(), None).ok()?.text;
        let mut sources = Sources::default();
        let source = sources.add("input".to_owned(), atom!("user_input"), text.into());
        Some(Input { sources, source })
    }

    fn text(&self) -> &str {
        &self.sources.get(self.source).text
    }

    /// A message says something, points into the text, and can be written in each format.
    fn check_message(&self, message: &Diagnostic) {
        assert!(!message.message.is_empty());
        for place in message.place.iter().chain(message.labels.iter().map(|(place, _)| place)) {
            let range = place.span.start as usize..place.span.end as usize;
            assert!(self.text().get(range).is_some(), "{message:?} points outside the text");
        }
        assert!(message.to_text(&self.sources, false).contains("input:"));
        assert!(message.to_json(&self.sources)["place"]["line"].is_u64());
    }
}
