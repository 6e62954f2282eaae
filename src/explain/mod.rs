//! Explanations as plain data, with no cells and no colours. `render` writes them.

pub mod conflict;
pub mod finding;
pub mod forward;
pub mod mismatch;
pub mod narrowing;
pub mod picture;
pub mod proof;
pub mod quote;
pub mod search;
mod snapshot;
pub mod stepper;
pub mod trace;
pub mod unification;
pub mod why;
pub mod whynot;

use std::fmt;

/// What a step of reasoning rests on.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Source {
    Clause {
        file: String,
        line: usize,
    },
    /// A clause that stands in no program file.
    Asserted,
    /// A built-in, a negation or an aggregate.
    BuiltIn,
    /// The goals of the query together.
    Query,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Source::Clause { file, line } => write!(f, "{file}:{line}"),
            Source::Asserted => f.write_str("asserted"),
            Source::BuiltIn => f.write_str("built-in"),
            Source::Query => f.write_str("query"),
        }
    }
}
