//! A proof of each answer of a goal.

use super::picture::Picture;
use super::proof::Proof;
use super::search::{Bounds, Progress, search};
use super::stepper::{Control, Event, Observer, Stepper};
use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::machine::Machine;

pub struct Proofs {
    pub query: String,
    /// Each answer, as `ponens query` writes it.
    pub answers: Vec<String>,
    pub proofs: Vec<Proof>,
    pub progress: Progress,
}

impl Proofs {
    pub fn picture(&self, m: &Machine) -> Picture {
        Picture::of_proofs(&self.query, self.answers.iter().map(String::as_str).zip(&self.proofs))
            .with_listings(m)
    }
}

struct Prover<'a> {
    goal: &'a Goal,
    skipped: usize,
    found: Proofs,
}

/// Leaves out the first `skipped` answers. What was proved before an exception is kept.
pub fn prove(m: &mut Machine, goal: &Goal, bounds: Bounds, skipped: usize) -> (Proofs, Outcome<()>) {
    let found = Proofs {
        query: goal.text(m),
        answers: Vec::new(),
        proofs: Vec::new(),
        progress: Progress::new(bounds),
    };
    let mut prover = Prover { goal, skipped, found };
    let outcome = search(m, goal, &mut prover);
    (prover.found, outcome)
}

impl AsMut<Progress> for Prover<'_> {
    fn as_mut(&mut self) -> &mut Progress {
        &mut self.found.progress
    }
}

impl Observer for Prover<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        let Proofs { answers, proofs, progress, .. } = &mut self.found;
        match event {
            Event::Resolved { .. } | Event::Solved { .. } | Event::Resumed { .. } => _ = progress.take_step(),
            Event::Answer => {
                progress.count_answer(stepper);
                if progress.answers > self.skipped {
                    let answer = m.answer(self.goal, Setting::Line)?.to_string();
                    proofs.push(stepper.proof(m)?);
                    answers.push(answer);
                }
            }
            _ => {}
        }
        Ok(progress.control())
    }
}
