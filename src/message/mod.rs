//! Notes, warnings and errors.

use crate::exception::Exception;
use crate::machine::Machine;
use crate::source::{Place, Span};
use crate::syntax::read::SyntaxError;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// A message as plain data.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// A stable name for the kind of message, such as `singleton`.
    pub code: &'static str,
    pub message: String,
    pub place: Option<Place>,
    /// Other places that explain it.
    pub labels: Vec<(Place, String)>,
    pub notes: Vec<String>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, code: &'static str, message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic { severity, code, message, place: None, labels: Vec::new(), notes: Vec::new(), help: None }
    }

    pub fn at(self, place: impl Into<Option<Place>>) -> Diagnostic {
        Diagnostic { place: place.into(), ..self }
    }

    pub fn label(mut self, place: Place, text: impl Into<String>) -> Diagnostic {
        self.labels.push((place, text.into()));
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Diagnostic {
        self.notes.push(text.into());
        self
    }

    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(text.into()), ..self }
    }

    pub fn syntax(error: &SyntaxError, source: crate::source::SourceId) -> Diagnostic {
        todo!()
    }
}

/// Where messages go, and how many there have been.
#[derive(Default)]
pub struct Reporter {
    pub errors: usize,
    pub warnings: usize,
}

impl Machine {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        todo!()
    }

    /// Says in plain words what an uncaught exception means, with `self.backtrace()`.
    pub fn explain_exception(&mut self, exception: &Exception) -> Diagnostic {
        todo!()
    }
}
