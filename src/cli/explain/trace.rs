//! `ponens trace`: every step of the search for a goal.

use clap::Args;

use super::{Format, Page, Question, conclude, positive};
use crate::answer::Goal;
use crate::cli::Status;
use crate::exception::Outcome;
use crate::explain::explanation::Explanation;
use crate::explain::search::Bounds;
use crate::explain::trace;
use crate::machine::Machine;
use crate::render::trace::{ending_text, step_text};

pub const BOUNDS: Bounds = Bounds { answers: usize::MAX, steps: 2000 };

/// Show every step of the search for a goal
#[derive(Args)]
#[command(override_usage = "ponens trace [OPTIONS] [FILE]... <GOAL>")]
pub struct Trace {
    #[command(flatten)]
    question: Question,
    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = positive())]
    limit: Option<usize>,
    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = BOUNDS.steps, value_parser = positive())]
    steps: usize,
}

impl Trace {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let bounds = Bounds { answers: self.limit.unwrap_or(BOUNDS.answers), steps: self.steps };
        self.question.ask(m, |m, goal, page| show(m, goal, bounds, page, &mut None))
    }
}

/// Text is written as the search goes, so that what the program prints stands at its step.
pub(in crate::cli) fn show(
    m: &mut Machine,
    goal: &Goal,
    bounds: Bounds,
    page: Page,
    kept: &mut Option<Explanation>,
) -> Outcome<Status> {
    let is_streamed = page.format == Format::Text;
    let (trace, outcome) = trace::trace(m, goal, bounds, &mut |m, step| {
        if is_streamed { page.put(m, |width| step_text(step, width)) } else { Ok(()) }
    });
    let progress = trace.progress;
    let explanation = kept.insert(Explanation::Trace(trace));
    if is_streamed { page.put(m, |_| ending_text(&progress)) } else { page.write(m, explanation) }?;
    outcome.map(|()| conclude(m, &progress, "trace"))
}
