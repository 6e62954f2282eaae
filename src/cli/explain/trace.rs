//! `ponens trace`: every step of the search for a goal.

use clap::Args;

use super::{Format, Page, Question, conclude, positive};
use crate::answer::Goal;
use crate::cli::Status;
use crate::exception::Outcome;
use crate::explain::picture::{self, Picture, Searched};
use crate::explain::search::Bounds;
use crate::explain::trace;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::render::explanation::Explanation;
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
    /// Stop after this many steps [default: 2000]
    #[arg(long, value_name = "N", value_parser = positive())]
    steps: Option<usize>,
}

impl Trace {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let bounds = Bounds {
            answers: self.limit.unwrap_or(BOUNDS.answers),
            steps: self.steps.unwrap_or(BOUNDS.steps),
        };
        self.question.ask(m, |m, goal, page| {
            if matches!(page.format, Format::Text | Format::Json) {
                return show(m, goal, bounds, page, &mut None);
            }
            if self.limit.or(self.steps).is_some() {
                let message = "this format draws the SLD tree, which --limit and --steps do not bound";
                let help = "`ponens tree` takes --depth and --nodes";
                m.report(Diagnostic::new(Severity::Note, "format", message).help(help));
            }
            draw(m, goal, page)
        })
    }
}

fn draw(m: &mut Machine, goal: &Goal, page: Page) -> Outcome<Status> {
    let Searched { picture, outcome } = Picture::sld_tree(m, goal, picture::Bounds::DEFAULT);
    page.draw(m, &picture)?;
    outcome.map(Status::of)
}

/// Draws the query of a trace that has ended, which takes another search.
pub(super) fn redraw(m: &mut Machine, trace: &trace::Trace, page: Page) -> Outcome<()> {
    if trace.progress.had_effects {
        let message = "the goal had side effects, and drawing its tree runs them again";
        m.report(Diagnostic::new(Severity::Note, "side_effects", message));
    }
    m.with_goal(&trace.query, |m, goal| draw(m, goal, page).map(drop)).or_else(|fault| m.report_fault(*fault))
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
        if is_streamed { page.put(m, |width, _| Ok(step_text(step, width))) } else { Ok(()) }
    });
    let progress = trace.progress;
    let explanation = kept.insert(Explanation::Trace(trace));
    if is_streamed { page.put_lines(m, &ending_text(&progress)) } else { page.write(m, explanation) }?;
    outcome.map(|()| conclude(m, &progress, "trace"))
}
