//! The results of unit tests as plain data, and the formats in which they are reported.

mod junit;
mod tap;
mod text;

pub use junit::junit;
pub use tap::tap;
pub use text::{summary, text};

use crate::message::Diagnostic;
use crate::source::Place;

pub struct TestResult {
    pub unit: String,
    pub name: String,
    pub place: Place,
    pub seconds: f64,
    pub verdict: Verdict,
}

pub enum Verdict {
    /// A test that leaves a choice point passes with a warning, unless it says `nondet`.
    Passed {
        left_choice: bool,
    },
    Failed(Box<Failure>),
    /// Its condition fails.
    Skipped,
    Blocked {
        reason: String,
    },
    /// It is known to be wrong, so its outcome decides nothing.
    Fixme {
        reason: String,
        passed: bool,
    },
}

pub struct Failure {
    /// What went wrong, as a phrase about the test: `its goal failed`.
    pub problem: String,
    pub expected: String,
    pub actual: String,
    /// The explanation of an exception.
    pub cause: Option<Diagnostic>,
}

/// What the unit tests of one machine have recorded.
#[derive(Default)]
pub struct Tests {
    /// The places of the tests and units; Prolog knows each by its position here.
    pub places: Vec<Place>,
    /// Of the last run.
    pub results: Vec<TestResult>,
    /// The test or the unit that was running when `halt/1` or the time limit ended that run.
    pub stopped_in: Option<Place>,
    /// Set by a caller that reports the results itself.
    pub silent: bool,
}

impl TestResult {
    /// `unit:name`, as `run_tests/1` takes it.
    pub fn title(&self) -> String {
        format!("{}:{}", self.unit, self.name)
    }

    pub fn failed(&self) -> bool {
        matches!(self.verdict, Verdict::Failed(_))
    }
}
