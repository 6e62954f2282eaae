//! Notes, warnings and errors: as data, as text or JSON, and what exceptions mean in plain words.

mod backtrace;
mod exceptions;
mod render;
mod unknown;
mod wording;

pub use unknown::standard_predicates;
pub use wording::size_phrase;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::source::{Place, SourceId};
use crate::stream::StreamId;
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

    pub fn syntax(error: &SyntaxError, source: SourceId) -> Diagnostic {
        let labels = error.labels.iter().map(|(span, text)| (Place { source, span: *span }, text.clone()));
        let diagnostic =
            Diagnostic::new(Severity::Error, "syntax", format!("syntax error: {}", error.message));
        let place = Some(Place { source, span: error.span });
        Diagnostic { place, labels: labels.collect(), help: error.help.clone(), ..diagnostic }
    }
}

/// Where messages go, and how many there have been.
#[derive(Default)]
pub struct Reporter {
    pub errors: usize,
    /// Of the errors so far.
    pub error_codes: hashbrown::HashSet<&'static str>,
    pub warnings: usize,
    pub colored: bool,
    /// A program's informational messages are left out.
    pub quiet: bool,
    /// While there is a list, messages go to it and are not printed.
    collected: Option<Vec<Diagnostic>>,
}

impl Machine {
    pub fn report(&mut self, diagnostic: Diagnostic) {
        match diagnostic.severity {
            Severity::Error => self.reporter.errors += 1,
            Severity::Warning => self.reporter.warnings += 1,
            Severity::Note => {}
        }
        self.reporter.error_codes.extend((diagnostic.severity == Severity::Error).then_some(diagnostic.code));
        match &mut self.reporter.collected {
            Some(collected) => collected.push(diagnostic),
            None => self.print_aside(&diagnostic.to_text(&self.sources, self.reporter.colored)),
        }
    }

    pub fn report_exception(&mut self, exception: &Exception) {
        let diagnostic = self.explain_exception(exception);
        self.report(diagnostic);
    }

    /// Writes whole lines to `user_error`. If that fails, there is nowhere left to say so.
    pub fn print_aside(&mut self, lines: &str) {
        let screen = StreamId::STANDARD_OUTPUT;
        if self.streams.get(screen).is_some_and(|stream| stream.is_terminal) {
            _ = self.start_line(screen);
        }
        self.streams.print_error(lines);
    }

    /// Ends the stream's current line, if anything stands on it.
    pub fn start_line(&mut self, stream: StreamId) -> Outcome<()> {
        if self.output_column(stream) == 0 { Ok(()) } else { self.put_text(stream, "\n") }
    }

    /// Runs `work`, and returns the messages that it would have printed.
    pub fn collect_messages<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> (T, Vec<Diagnostic>) {
        let outer = self.reporter.collected.replace(Vec::new());
        let result = work(self);
        (result, std::mem::replace(&mut self.reporter.collected, outer).unwrap_or_default())
    }
}

/// `a`, `a or b`, `a, b or c`, with the given word for `or`.
fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [front @ .., last] if !front.is_empty() => format!("{} {conjunction} {last}", front.join(", ")),
        _ => items.concat(),
    }
}
