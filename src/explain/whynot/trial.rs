//! Small searches that test a suspicion. Each gives up before the first goal that could have a side effect.

use std::rc::Rc;
use std::time::{Duration, Instant};

use super::search::is_same;
use crate::exception::{Outcome, Unwind};
use crate::explain::stepper::{CallKind, Control, Event, Observer, OnLoop, Stepper};
use crate::machine::Machine;
use crate::program::Clause;
use crate::program::body::Argument;
use crate::term::{Atom, Cell};

const STEPS: usize = 10_000;
/// A library goal is one step, however long it takes.
const PATIENCE: Duration = Duration::from_secs(2);

#[derive(Default)]
struct Trial<'a> {
    /// The clause whose cuts do nothing; `Some(None)` for the query.
    uncut: Option<Option<&'a Rc<Clause>>>,
    steps: usize,
    has_answer: bool,
}

/// Whether an answer was found. If so its bindings stay, so call it inside a scope.
pub fn succeeds(m: &mut Machine, module: Atom, goal: Cell) -> Outcome {
    Trial::default().run(m, module, goal)
}

/// The same, as if the clause, or else the query, had no cuts.
pub fn succeeds_uncut(m: &mut Machine, goal: Cell, clause: Option<&Rc<Clause>>) -> Outcome {
    Trial { uncut: Some(clause), ..Trial::default() }.run(m, atom!("user"), goal)
}

impl Trial<'_> {
    fn run(mut self, m: &mut Machine, module: Atom, goal: Cell) -> Outcome {
        let (outer, own) = (m.deadline, Instant::now() + PATIENCE);
        m.deadline = Some(outer.map_or(own, |outer| outer.min(own)));
        let (outcome, _) =
            m.collect_messages(|m| Stepper::run(m, module, goal, &[], OnLoop::AsMachine, &mut self));
        m.deadline = outer;
        match outcome {
            Err(exception) if exception.unwind() == Some(Unwind::Interrupt) => Err(exception),
            _ => Ok(self.has_answer),
        }
    }
}

impl Observer for Trial<'_> {
    fn observe(&mut self, m: &mut Machine, _: &Stepper, event: Event) -> Outcome<Control> {
        self.steps += usize::from(matches!(event, Event::Call(_) | Event::Redo(_)));
        self.has_answer = matches!(event, Event::Answer);
        let is_risky = match event {
            Event::Call(call) => {
                let may_run_unseen = match call.kind {
                    CallKind::Clauses(id) => m.program.get(id).properties.tabled.is_some(),
                    kind => kind == CallKind::Library,
                };
                may_run_unseen && !m.scoped(|m| is_harmless(m, call.module, call.goal))?
            }
            _ => false,
        };
        Ok(if self.has_answer || is_risky || self.steps > STEPS { Control::Stop } else { Control::Continue })
    }

    fn ignores_cut(&self, clause: Option<&Rc<Clause>>) -> bool {
        self.uncut.is_some_and(|uncut| is_same(uncut, clause))
    }
}

/// Whether the text of the program shows that the goal has no side effect.
fn is_harmless(m: &mut Machine, module: Atom, goal: Cell) -> Outcome {
    if !m.heap.is_acyclic(goal) {
        return Ok(false);
    }
    for call in m.calls_in(module, goal)? {
        let Some(id) = call.predicate else { continue };
        let mut args = m.heap.args(call.goal).zip(m.program.arguments(call.functor, Some(id)));
        let calls_unknown = args.any(|(arg, kind)| {
            arg.is_var() && matches!(kind, Argument::Closure(_) | Argument::Quantified | Argument::Grammar)
        });
        drop(args);
        let predicate = m.program.get(id);
        let is_harmless = if predicate.is_native() {
            predicate.builtin.is_some_and(|builtin| builtin.pure)
        } else {
            let is_library = m.program.is_library(predicate.module);
            let survey = m.survey(&[id])?;
            survey.effect.is_none() && (is_library || !survey.is_open)
        };
        if calls_unknown || !is_harmless {
            return Ok(false);
        }
    }
    Ok(true)
}
