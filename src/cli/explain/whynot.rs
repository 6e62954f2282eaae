//! `ponens whynot`: why a goal has no answer.

use clap::Args;

use super::{Page, Question, conclude, positive};
use crate::answer::Goal;
use crate::cli::Status;
use crate::exception::Outcome;
use crate::explain::whynot::{Verdict, whynot};
use crate::machine::Machine;
use crate::render::explanation::Explanation;

pub const STEPS: usize = 200_000;

/// Explain why a goal has no answer
#[derive(Args)]
#[command(override_usage = "ponens whynot [OPTIONS] [FILE]... <GOAL>")]
pub struct WhyNot {
    #[command(flatten)]
    question: Question,
    /// Stop after this many calls and retries
    #[arg(long, value_name = "N", default_value_t = STEPS, value_parser = positive())]
    steps: usize,
}

impl WhyNot {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        self.question.ask(m, |m, goal, page| show(m, goal, self.steps, page, &mut None))
    }
}

pub(in crate::cli) fn show(
    m: &mut Machine,
    goal: &Goal,
    steps: usize,
    page: Page,
    kept: &mut Option<Explanation>,
) -> Outcome<Status> {
    let (whynot, exception) = whynot(m, goal, steps)?;
    let (verdict, progress) = (whynot.verdict, whynot.progress);
    page.write(m, kept.insert(Explanation::WhyNot(whynot)))?;
    conclude(m, &progress, "whynot");
    match verdict {
        Verdict::Fails => Ok(Status::Success),
        Verdict::Succeeds => Ok(Status::Failure),
        Verdict::Raises | Verdict::Unfinished => exception.map_or(Ok(Status::Error), Err),
    }
}
