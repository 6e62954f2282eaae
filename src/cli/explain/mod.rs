//! The verbs that explain, and what they share.

mod format;
pub mod trace;
pub mod tree;
pub mod unify;
pub mod why;
pub mod whynot;

use clap::Args;
use clap::builder::RangedU64ValueParser;

pub use format::{Format, Page};

use super::facts::Facts;
use super::output::Destination;
use super::query::split_goal;
use super::{Status, load_program};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::search::{Progress, Stop};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::phrase::counted;

/// The arguments of every verb that explains a goal.
#[derive(Args)]
pub struct Question {
    /// The files to load, and last the goal; its full stop is optional
    #[arg(required = true, value_name = "GOAL")]
    words: Vec<String>,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    destination: Destination<Format>,
}

impl Question {
    /// Loads the program and reads the goal, for `explain` to write on the page. Faults are reported.
    pub(super) fn ask(
        &self,
        m: &mut Machine,
        explain: impl FnOnce(&mut Machine, &Goal, Page) -> Outcome<Status>,
    ) -> Outcome<Status> {
        let (files, text) = split_goal(m, &self.words)?;
        self.destination.reserve(m);
        load_program(m, files)?;
        self.facts.load(m)?;
        let page = self.destination.page(m)?;
        m.without_debugger(|m| m.with_goal(text, |m, goal| explain(m, goal, page)))
            .or_else(|fault| m.report_fault(*fault).map(|()| Status::Error))
    }
}

impl Destination<Format> {
    pub fn page(&self, m: &mut Machine) -> Outcome<Page> {
        Ok(Page { stream: self.open(m)?, format: self.format() })
    }
}

fn positive() -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(1..)
}

/// Says if the search had side effects, or met its bound on steps.
fn conclude(m: &mut Machine, progress: &Progress, verb: &str) -> Status {
    if progress.had_effects {
        m.report(Diagnostic::new(
            Severity::Note,
            "side_effects",
            "the goal really ran, and had side effects",
        ));
    }
    if progress.stop != Stop::StepLimit {
        return Status::of(progress.answers > 0);
    }
    let message = format!("the search was stopped after {}", counted(progress.steps, "step"));
    let help = format!("`ponens {verb} --steps` sets the bound");
    m.report(Diagnostic::new(Severity::Note, "partial", message).help(help));
    if progress.answers > 0 { Status::Success } else { Status::Error }
}
