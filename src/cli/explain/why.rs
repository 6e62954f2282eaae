//! `ponens why`: a proof of each answer of a goal.

use clap::Args;

use super::{Page, Question, conclude, positive};
use crate::answer::Goal;
use crate::cli::Status;
use crate::exception::{Outcome, Unwind};
use crate::explain::search::{Bounds, Stop};
use crate::explain::why::prove;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::phrase::counted;
use crate::render::explanation::Explanation;

pub const BOUNDS: Bounds = Bounds { answers: 100, steps: 200_000 };

/// Show a proof of each answer of a goal
#[derive(Args)]
#[command(override_usage = "ponens why [OPTIONS] [FILE]... <GOAL>")]
pub struct Why {
    #[command(flatten)]
    question: Question,
    /// Stop after this many answers [default: 100]
    #[arg(long, value_name = "N", value_parser = positive())]
    limit: Option<usize>,
    /// Stop after this many resolution steps
    #[arg(long, value_name = "N", default_value_t = BOUNDS.steps, value_parser = positive())]
    steps: usize,
}

/// Which answers get a proof.
#[derive(Clone, Copy)]
pub enum Wanted {
    /// As many as is reasonable.
    All,
    First(usize),
    /// Counted from one.
    Only(usize),
}

impl Why {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let wanted = self.limit.map_or(Wanted::All, Wanted::First);
        self.question.ask(m, |m, goal, page| show(m, goal, wanted, self.steps, page, &mut None))
    }
}

pub(in crate::cli) fn show(
    m: &mut Machine,
    goal: &Goal,
    wanted: Wanted,
    steps: usize,
    page: Page,
    kept: &mut Option<Explanation>,
) -> Outcome<Status> {
    let (skipped, answers) = match wanted {
        Wanted::All => (0, BOUNDS.answers),
        Wanted::First(count) => (0, count),
        Wanted::Only(number) => (number - 1, number),
    };
    let (proofs, outcome) = prove(m, goal, Bounds { answers, steps }, skipped);
    let progress = proofs.progress;
    let explanation = kept.insert(Explanation::Proofs(proofs));
    // Whoever presses Ctrl-C wants the prompt, and can still save what was found.
    if !outcome.as_ref().is_err_and(|exception| exception.unwind() == Some(Unwind::Interrupt)) {
        page.write(m, explanation)?;
    }
    outcome?;
    if matches!(wanted, Wanted::All) && progress.stop == Stop::AnswerLimit {
        let message = format!("stopped after {}; there may be more", counted(answers, "answer"));
        m.report(
            Diagnostic::new(Severity::Note, "partial", message).help("`ponens why --limit` sets the bound"),
        );
    }
    Ok(conclude(m, &progress, "why"))
}
