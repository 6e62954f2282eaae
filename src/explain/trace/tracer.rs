//! From the stepper's events to the steps of a trace.

use super::{Kind, Step, Trace};
use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::explain::conflict;
use crate::explain::forward::Excerpt;
use crate::explain::mismatch::mismatch;
use crate::explain::quote::source_of;
use crate::explain::search::{Bounds, Progress, search};
use crate::explain::stepper::{Call, CallKind, Control, Event, Observer, Removed, Stepper, Unifier};
use crate::machine::Machine;
use crate::phrase::counted;
use crate::program::{Clause, ClauseKind, ClauseParts, PredicateId};
use crate::term::Cell;

/// A longer run of heads that do not match is only counted, so that a table of facts floods nothing.
const MISMATCHES_SHOWN: usize = 8;
const GOALS_SHOWN: usize = 12;
const REMOVED_SHOWN: usize = 8;

/// Is given each step as it happens.
type Watcher<'a> = &'a mut dyn FnMut(&mut Machine, &Step) -> Outcome<()>;

pub struct Tracer<'a> {
    goal: &'a Goal,
    watcher: Watcher<'a>,
    pub trace: Trace,
    /// The clause being tried, as it read before unification.
    renamed: String,
    /// How many heads in a row have not matched.
    mismatches: usize,
    /// Of the body that is running, for the events that name no call.
    depth: usize,
}

/// The steps before an exception are kept.
pub fn trace(m: &mut Machine, goal: &Goal, bounds: Bounds, watcher: Watcher) -> (Trace, Outcome<()>) {
    let mut tracer = Tracer::new(m, goal, bounds, watcher);
    let outcome = search(m, goal, &mut tracer);
    (tracer.trace, outcome)
}

impl AsMut<Progress> for Tracer<'_> {
    fn as_mut(&mut self) -> &mut Progress {
        &mut self.trace.progress
    }
}

impl Observer for Tracer<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        match event {
            Event::Trying(renamed) => self.renamed = Describer { m, stepper }.clause(renamed),
            Event::Mismatch { call, clause, head } => {
                self.mismatches += 1;
                self.depth = call.depth;
                if self.mismatches <= MISMATCHES_SHOWN {
                    let step = Describer { m, stepper }.mismatch(call, clause, head)?;
                    self.record(m, step)?;
                }
            }
            _ => {
                self.end_mismatches(m)?;
                let step = self.describe(Describer { m, stepper }, &event)?;
                let step = Step { narrowing: stepper.narrowing().clone(), ..step };
                self.follow_depth(&step);
                if self.record(m, step)? && matches!(event, Event::Answer) {
                    self.trace.progress.count_answer(stepper);
                }
            }
        }
        Ok(self.trace.progress.control())
    }
}

impl<'a> Tracer<'a> {
    pub fn new(m: &Machine, goal: &'a Goal, bounds: Bounds, watcher: Watcher<'a>) -> Tracer<'a> {
        let trace = Trace { query: goal.text(m), steps: Vec::new(), progress: Progress::new(bounds) };
        Tracer { goal, watcher, trace, renamed: String::new(), mismatches: 0, depth: 0 }
    }

    /// False if the bound on steps leaves no room for it.
    fn record(&mut self, m: &mut Machine, step: Step) -> Outcome {
        let has_room = self.trace.progress.take_step();
        if has_room {
            (self.watcher)(m, &step)?;
            self.trace.steps.push(step);
        }
        Ok(has_room)
    }

    fn end_mismatches(&mut self, m: &mut Machine) -> Outcome<()> {
        let unshown = std::mem::take(&mut self.mismatches).saturating_sub(MISMATCHES_SHOWN);
        if unshown > 0 {
            self.record(m, Step::new(Kind::Skip, self.depth, counted(unshown, "more clause")))?;
        }
        Ok(())
    }

    fn follow_depth(&mut self, step: &Step) {
        self.depth = step.depth + usize::from(matches!(step.kind, Kind::Call | Kind::Redo));
    }

    fn describe(&mut self, mut d: Describer, event: &Event) -> Outcome<Step> {
        Ok(match *event {
            Event::Call(call) => d.port(Kind::Call, call),
            Event::Exit(call) => d.port(Kind::Exit, call),
            Event::Redo(call) => d.port(Kind::Redo, call),
            Event::Fail(call) => {
                Step { remark: conflict::of_call(d.m, d.stepper, call)?, ..d.port(Kind::Fail, call) }
            }
            Event::Exception { call: Some(call), ball } => {
                d.port(Kind::Throw, call).remark(format!("raises {}", d.show(ball)))
            }
            Event::Exception { call: None, ball } => d.step(Kind::Catch, self.depth, ball),
            Event::Resolved { call, clause, unifier } => {
                let step = Step::new(Kind::Use, call.depth, std::mem::take(&mut self.renamed));
                Step { source: Some(source_of(d.m, clause)), ..d.with_result(step, unifier) }
            }
            Event::Solved { call, unifier, had_effect } => d.solution(call, unifier, had_effect),
            Event::Branch { goal, .. } => d.step(Kind::Try, self.depth, goal),
            Event::Commit { call, is_cut, removed } => {
                let step = match is_cut {
                    true => Step::new(Kind::Cut, call.map_or(0, |call| call.depth), "!".to_owned()),
                    false => Step::new(Kind::Commit, self.depth, "->".to_owned()),
                };
                step.remark(d.removal(removed))
            }
            Event::Refuted(call) => d.inside(Kind::Refute, call).remark("the negated goal has this answer"),
            Event::Loop { call, ancestor } => d.repetition(call, ancestor),
            Event::Tabling { predicates, restarts } => d.tabling(predicates, restarts, self.depth),
            Event::NewTable(call) => d.inside(Kind::Table, call).remark("a new table"),
            Event::Suspended(call) => {
                d.inside(Kind::Suspend, call).remark("waits for the answers of its table")
            }
            Event::Resumed { call, unifier } => {
                let step = d.inside(Kind::Resume, call).remark("goes on with an answer of its table");
                d.with_result(step, unifier)
            }
            Event::TableAnswer { answer, is_new } => (d.step(Kind::Store, self.depth, answer))
                .remark(if is_new { "a new answer for the table" } else { "the table has it already" }),
            Event::Completed { goal, answers } => (d.step(Kind::Complete, self.depth, goal))
                .remark(format!("the table has {}", counted(answers, "answer"))),
            Event::Remembered { call, answers } => d.inside(Kind::Recall, call).remark(match answers {
                0 => "has already failed".to_owned(),
                _ => format!("already proved, with {}", counted(answers, "answer")),
            }),
            Event::Answer => Step::new(Kind::Answer, 0, d.m.answer(self.goal, Setting::Line)?.to_string()),
            Event::Trying(_) | Event::Mismatch { .. } => unreachable!("`observe` takes these"),
        })
    }
}

/// Turns the cells of an event into text.
struct Describer<'a> {
    m: &'a mut Machine,
    stepper: &'a Stepper,
}

impl Describer<'_> {
    fn show(&mut self, term: Cell) -> String {
        self.stepper.show(self.m, term)
    }

    fn step(&mut self, kind: Kind, depth: usize, subject: Cell) -> Step {
        Step::new(kind, depth, self.show(subject))
    }

    fn port(&mut self, kind: Kind, call: &Call) -> Step {
        self.step(kind, call.depth - 1, call.goal)
    }

    fn inside(&mut self, kind: Kind, call: &Call) -> Step {
        self.step(kind, call.depth, call.goal)
    }

    fn with_result(&mut self, step: Step, unifier: &Unifier) -> Step {
        let unifier = unifier.iter().map(|&(name, value)| (name.to_string(), self.show(value))).collect();
        let goals = self.stepper.goals();
        let first = self.stepper.show_goals(self.m, &goals, GOALS_SHOWN);
        Step { unifier, goals: Some(Excerpt { omitted: goals.len() - first.len(), first }), ..step }
    }

    fn clause(&mut self, ClauseParts { kind, head, guard, body }: ClauseParts) -> String {
        let head = self.show(head);
        match kind {
            ClauseKind::Fact => head,
            ClauseKind::Rule => self.m.notation.rule(&head, &self.conjunction(body)),
            ClauseKind::Matching => format!("{head} => {}", self.conjunction(body)),
            ClauseKind::Guarded => {
                format!("{head}, {} => {}", self.conjunction(guard), self.conjunction(body))
            }
        }
    }

    fn conjunction(&mut self, mut body: Cell) -> String {
        let mut goals = Vec::new();
        while let Some([goal, rest]) = self.m.heap.match_args(body, atom!(",")) {
            goals.push(goal);
            body = rest;
        }
        goals.push(body);
        self.stepper.show_goals(self.m, &goals, goals.len()).join(self.m.notation.and())
    }

    fn mismatch(&mut self, call: &Call, clause: &Clause, head: Cell) -> Outcome<Step> {
        let reason = match mismatch(self.m, call.goal, head, |m, term| self.stepper.show(m, term)) {
            Some(mismatch) => mismatch.to_string(),
            None if clause.kind.is_single_sided() => "the head of a => rule may not bind the goal".to_owned(),
            None => conflict::of_clause(self.m, self.stepper, call, clause, head)?.unwrap_or_default(),
        };
        Ok(Step {
            source: Some(source_of(self.m, clause)),
            ..self.step(Kind::Skip, call.depth, head).remark(reason)
        })
    }

    fn is_constraint(&mut self, call: &Call) -> bool {
        let goal = self.m.heap.as_callable(call.goal);
        let id = goal.and_then(|goal| self.m.resolve(call.module, goal.functor).ok()?);
        id.is_some_and(|id| self.m.is_constraint(id))
    }

    fn solution(&mut self, call: &Call, unifier: &Unifier, had_effect: bool) -> Step {
        let step = self.inside(Kind::Solve, call).remark(match call.kind {
            CallKind::Clauses(_) => "from its table",
            CallKind::Negation => "the negated goal has no answer",
            CallKind::Library if self.is_constraint(call) => "constraint",
            CallKind::Library if had_effect => "built-in, with a side effect",
            CallKind::Library => "built-in",
        });
        self.with_result(step, unifier)
    }

    fn removal(&self, removed: &[Removed]) -> String {
        let clauses: Vec<_> = removed.iter().rev().flat_map(|choice| &choice.clauses).collect();
        let shown = clauses.iter().take(REMOVED_SHOWN);
        let mut parts: Vec<String> = shown.map(|clause| source_of(self.m, clause).to_string()).collect();
        let others = clauses.len() - parts.len() + removed.iter().filter(|it| it.clauses.is_empty()).count();
        if others > 0 {
            parts.push(counted(others, "other choice"));
        }
        format!("removes {}", if parts.is_empty() { "no choice".to_owned() } else { parts.join(", ") })
    }

    fn repetition(&mut self, call: &Call, ancestor: usize) -> Step {
        let depth = self.stepper.ancestors(call).find(|it| it.id == ancestor).map(|it| it.depth);
        let place = depth.map(|depth| format!(", {} up", counted(call.depth - depth, "level")));
        self.inside(Kind::Loop, call)
            .remark(format!("already on the goal stack{}", place.unwrap_or_default()))
    }

    fn tabling(&mut self, predicates: &[PredicateId], restarts: bool, depth: usize) -> Step {
        let names = predicates.iter().map(|&id| {
            let (name, arity) = self.m.program.get(id).functor.parts();
            format!("{}/{arity}", self.show(name.into()))
        });
        let step = Step::new(Kind::Table, depth, names.collect::<Vec<_>>().join(", "));
        step.remark(if restarts {
            "tabled from here on; the query starts again"
        } else {
            "tabled from here on"
        })
    }
}
