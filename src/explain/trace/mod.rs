//! A trace of a backward search: every step, in order.

mod tracer;

pub use tracer::{Tracer, trace};

use super::Source;
use super::forward::Excerpt;
use super::narrowing::Narrowing;
use super::search::Progress;

pub struct Trace {
    pub query: String,
    pub steps: Vec<Step>,
    pub progress: Progress,
}

pub struct Step {
    pub kind: Kind,
    /// How many calls it stands within.
    pub depth: usize,
    /// The goal, clause, head or answer that the step is about.
    pub subject: String,
    pub source: Option<Source>,
    /// Such as why a head does not match.
    pub remark: Option<String>,
    pub unifier: Vec<(String, String)>,
    pub narrowing: Narrowing,
    /// The goals left, after a step that changes them.
    pub goals: Option<Excerpt>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Call,
    Exit,
    Redo,
    Fail,
    Throw,
    Catch,
    /// A clause whose head unifies with the goal.
    Use,
    /// A clause whose head does not.
    Skip,
    /// An answer of a built-in, a library predicate or a table, or a negation that holds.
    Solve,
    /// A branch of a disjunction, a condition, or the goal of a negation.
    Try,
    Cut,
    /// A condition has succeeded.
    Commit,
    /// The goal of a negation has an answer.
    Refute,
    Loop,
    Table,
    Suspend,
    Resume,
    /// An answer goes into a table.
    Store,
    Complete,
    /// A goal is answered from a complete table.
    Recall,
    Answer,
}

impl Kind {
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

impl Step {
    fn new(kind: Kind, depth: usize, subject: String) -> Step {
        let (source, remark, unifier, narrowing, goals) = Default::default();
        Step { kind, depth, subject, source, remark, unifier, narrowing, goals }
    }

    fn remark(self, remark: impl Into<String>) -> Step {
        Step { remark: Some(remark.into()), ..self }
    }
}
