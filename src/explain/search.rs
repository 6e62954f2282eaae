//! How far a traced or proved search may go, and how it ended.

use super::stepper::{Control, Observer, OnLoop, Stepper};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::machine::Machine;

#[derive(Clone, Copy)]
pub struct Bounds {
    pub answers: usize,
    pub steps: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    /// Nothing is left to try.
    Exhausted,
    AnswerLimit,
    StepLimit,
    Exception,
}

/// The state of a search, and in the end its outcome.
#[derive(Clone, Copy)]
pub struct Progress {
    pub bounds: Bounds,
    pub answers: usize,
    pub steps: usize,
    pub stop: Stop,
    pub had_effects: bool,
}

impl Progress {
    pub fn new(bounds: Bounds) -> Progress {
        Progress { bounds, answers: 0, steps: 0, stop: Stop::Exhausted, had_effects: false }
    }

    /// False if the bound allows no more.
    pub fn take_step(&mut self) -> bool {
        if self.steps == self.bounds.steps {
            self.stop = Stop::StepLimit;
            return false;
        }
        self.steps += 1;
        true
    }

    pub fn count_answer(&mut self, stepper: &Stepper) {
        self.answers += 1;
        if self.answers == self.bounds.answers && stepper.has_alternatives() {
            self.stop = Stop::AnswerLimit;
        }
    }

    pub fn control(&self) -> Control {
        if self.stop == Stop::Exhausted { Control::Continue } else { Control::Stop }
    }
}

/// Runs the goal as the machine would, and completes the observer's account of it.
pub fn search<O: Observer + AsMut<Progress>>(m: &mut Machine, goal: &Goal, observer: &mut O) -> Outcome<()> {
    let effects = m.effects;
    let outcome = Stepper::run(m, atom!("user"), goal.term, &goal.variables, OnLoop::AsMachine, observer);
    let progress = observer.as_mut();
    progress.had_effects = m.effects != effects;
    if outcome.is_err() {
        progress.stop = Stop::Exception;
    }
    outcome
}
