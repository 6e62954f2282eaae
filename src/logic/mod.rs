//! Propositional and first-order logic as the textbooks teach it. Nothing here knows the machine.

pub mod clause;
pub mod cnf;
pub mod formula;
pub mod herbrand;
pub mod normal_form;
pub mod read;
pub mod resolution;
pub mod sat;
mod write;

use crate::exception::Outcome;
use crate::explain::Source;
use crate::source::Span;
use formula::Formula;

/// A formula, and where it was written.
#[derive(Clone, Debug)]
pub struct Sentence {
    /// Closed: a variable that was written free has its `∀`.
    pub formula: Formula,
    pub source: Source,
    /// In the text that it was read from.
    pub span: Span,
}

/// Do the sentences entail the query?
pub struct Problem {
    pub sentences: Vec<Sentence>,
    /// Closed. The variables of its outermost `∃` are those that get witnesses.
    pub query: Formula,
}

/// Called now and then by whatever may take long. An error, such as an interrupt, ends the work.
pub type Poll<'a> = &'a mut dyn FnMut() -> Outcome<()>;

/// How much a method records. Recording costs time, and has bounds of its own.
#[derive(Clone, Copy, Default)]
pub struct Detail {
    /// Fill `Finding::working` with every step.
    pub trace: bool,
    /// Fill `Finding::picture`.
    pub picture: bool,
}
