//! What the explaining commands share: the last query, the last explanation, and `:save`.

use super::Prompt;
use crate::answer::Goal;
use crate::cli::Status;
use crate::cli::explain::why::{self, Wanted};
use crate::cli::explain::{Format, Page, trace, unify, whynot};
use crate::cli::output::{Destination, conclude};
use crate::exception::Outcome;
use crate::explain::search::Bounds;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::render::explanation::Explanation;

/// What a command with no goal explains.
#[derive(Clone)]
pub struct LastQuery {
    pub text: String,
    pub had_effects: bool,
    /// How many were shown.
    pub answers: usize,
}

impl Prompt<'_> {
    /// Shows the explanation, and keeps it for `:save`.
    pub(super) fn show(&mut self, explanation: Explanation) -> Outcome<()> {
        Page::SCREEN.write(self.m, self.explanation.insert(explanation))
    }

    /// For an explanation that shows itself, and is worth saving even if an exception cuts it short.
    fn keeping(
        &mut self,
        text: &str,
        show: impl FnOnce(&mut Machine, &Goal, &mut Option<Explanation>) -> Outcome<Status>,
    ) -> Outcome<()> {
        let mut kept = self.explanation.take();
        let outcome = self.examine(text, |m, goal| show(m, goal, &mut kept));
        self.explanation = kept;
        outcome.map(drop)
    }

    /// Gives `work` the goal, or the last query if the text is empty. `None` once a fault is reported.
    pub(super) fn examine<T>(
        &mut self,
        text: &str,
        work: impl FnOnce(&mut Machine, &Goal) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        let text = match &self.last_query {
            _ if !text.is_empty() => text,
            Some(last) => {
                if last.had_effects {
                    let message = "the last query had side effects, and explaining it runs them again";
                    self.m.report(Diagnostic::new(Severity::Note, "side_effects", message));
                }
                &last.text
            }
            None => {
                self.refuse(
                    "there is no query to explain yet",
                    "ask one first, or put a goal after the command",
                );
                return Ok(None);
            }
        };
        let examined = self.m.without_debugger(|m| m.with_goal(text, work));
        examined.map(Some).or_else(|fault| self.m.report_fault(*fault).map(|()| None))
    }

    pub(super) fn refuse(&mut self, message: &str, help: &str) {
        self.m.report(Diagnostic::new(Severity::Error, "command", message).help(help));
    }
}

pub(super) fn trace(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    let answers =
        prompt.last_query.as_ref().map(|last| last.answers).filter(|&shown| text.is_empty() && shown > 0);
    let bounds = Bounds { answers: answers.unwrap_or(trace::BOUNDS.answers), ..trace::BOUNDS };
    prompt.keeping(text, |m, goal, kept| trace::show(m, goal, bounds, Page::SCREEN, kept))
}

pub(super) fn why(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    let wanted = match prompt.last_query.as_ref().filter(|_| text.is_empty()) {
        Some(LastQuery { answers: 0, .. }) => {
            prompt.refuse("the last query had no answer to prove", ":whynot says why it had none");
            return Ok(());
        }
        Some(last) => Wanted::Only(last.answers),
        None => Wanted::All,
    };
    prompt.keeping(text, |m, goal, kept| why::show(m, goal, wanted, why::BOUNDS.steps, Page::SCREEN, kept))
}

pub(super) fn whynot(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    prompt.keeping(text, |m, goal, kept| whynot::show(m, goal, whynot::STEPS, Page::SCREEN, kept))
}

pub(super) fn unify(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    match prompt.m.scoped(|m| Ok(unify::equation(m, text)))? {
        Ok(unification) => prompt.show(Explanation::Unification(unification)),
        Err(fault) => prompt.m.report_fault(*fault),
    }
}

pub(super) fn save(prompt: &mut Prompt, file: &str) -> Outcome<()> {
    let file = file.trim_matches(['\'', '"']);
    let destination = Destination::<Format>::file(file);
    match &prompt.explanation {
        None => prompt.refuse("there is no explanation to save yet", "make one first, as with `:why Goal.`"),
        Some(_) if destination.named_format().is_none() => prompt.refuse(
            ":save needs a file whose extension names a format",
            "end it in .txt, .json, .dot, .svg, .html or .tex, as in `:save proof.svg`",
        ),
        Some(explanation) => {
            let page = destination.page(prompt.m)?;
            let written = page.write(prompt.m, explanation);
            conclude(prompt.m, written.is_ok()).and(written)?;
            prompt.m.print_aside(&format!("% saved {file}\n"));
        }
    }
    Ok(())
}
