//! Choices, and the ways back to them: failure, a retry, an exception.

use super::domains::Domains;
use super::proofs::Reason;
use super::resolve::Untried;
use super::tables::Generator;
use super::unify::{Unification, Woken};
use super::{Call, Context, Event, Flow, Jump, Removed, Rest, Run, Stepper, Task};
use crate::exception::{Exception, Outcome};
use crate::machine::Query;
use crate::term::Cell;

/// The numbers are positions in `Stepper::calls`.
pub enum Alternative {
    /// The bottom of the stack.
    Start,
    /// Nothing: it only keeps a height.
    Spent,
    /// Reports that the call has failed.
    Failure(usize),
    Clauses(Untried),
    /// No `=>` rule has matched.
    Unmatched(usize),
    Solutions(usize, Box<Query>),
    Woken(Box<Woken>),
    Branch {
        goal: Cell,
        context: Context,
    },
    /// The negated goal has no answer.
    Unrefuted(usize),
    Catch {
        catcher: Cell,
        recovery: Cell,
        context: Context,
    },
    Generator(Generator),
    Answers {
        call: usize,
        table: usize,
        next: usize,
    },
    /// No clause shows why the machine's answer holds.
    Unjustified(usize),
}

pub struct Choice {
    pub alternative: Alternative,
    pub rest: Rest,
    pub trail_top: usize,
    pub heap_top: usize,
    /// The lengths of the links, the calls and the log.
    pub lengths: [usize; 3],
    pub node: usize,
    pub domains: Domains,
    /// The tasks that were left when it was made.
    pub pending: Rest,
}

impl Choice {
    pub fn log_length(&self) -> usize {
        self.lengths[2]
    }

    /// What is lost when it is cut.
    fn removed(&self, state: &Stepper) -> Option<Removed> {
        let (call, clauses) = match &self.alternative {
            Alternative::Clauses(untried) => (Some(untried.call), untried.clauses[untried.next..].to_vec()),
            Alternative::Solutions(call, _) | Alternative::Answers { call, .. } => (Some(*call), Vec::new()),
            Alternative::Branch { .. } | Alternative::Woken(_) => (None, Vec::new()),
            _ => return None,
        };
        Some(Removed { node: self.node, call: call.map(|position| state.calls[position].call.id), clauses })
    }
}

impl Stepper {
    fn lengths(&self) -> [usize; 3] {
        [self.links.len(), self.calls.len(), self.log.len()]
    }

    /// Another answer of the goals that the present step has woken will go on with these tasks too.
    pub(super) fn place_woken(&mut self, tasks: Rest) {
        let now = self.lengths();
        if let Some(Choice { alternative: Alternative::Woken(woken), rest, lengths, .. }) =
            self.choices.last_mut()
            && !std::mem::replace(&mut woken.is_placed, true)
        {
            (*rest, *lengths) = (tasks, now);
        }
    }

    pub fn has_alternatives(&self) -> bool {
        self.choices.iter().any(|choice| choice.removed(self).is_some())
    }
}

impl Run<'_> {
    pub(super) fn push_choice(&mut self, alternative: Alternative, rest: Rest) {
        let choice = self.choice(alternative, rest);
        self.state.choices.push(choice);
    }

    pub(super) fn choice(&self, alternative: Alternative, rest: Rest) -> Choice {
        let (state, heap) = (&self.state, &self.m.heap);
        Choice {
            alternative,
            rest,
            trail_top: heap.trail_top(),
            heap_top: heap.top(),
            lengths: state.lengths(),
            node: state.node,
            domains: state.domains.clone(),
            pending: state.rest,
        }
    }

    /// Returns to the state of the newest choice, and takes it.
    pub(super) fn pop_and_restore(&mut self) -> Option<Choice> {
        let state = &mut self.state;
        let choice = state.choices.pop()?;
        // An open query takes the heap back by itself, and only as far as its own newest choice.
        if !matches!(choice.alternative, Alternative::Solutions(..) | Alternative::Woken(_)) {
            self.m.heap.restore(choice.trail_top, choice.heap_top);
        }
        state.links.truncate(choice.lengths[0]);
        state.calls.truncate(choice.lengths[1]);
        state.log.truncate(choice.lengths[2]);
        state.names.forget_from(choice.heap_top);
        state.domains = choice.domains.clone();
        (state.node, state.rest) = (choice.node, choice.pending);
        Some(choice)
    }

    /// Removes the choices from this height on, newest first.
    pub(super) fn discard(&mut self, height: usize) -> Outcome<Vec<Removed>> {
        let (mut removed, mut outcome) = (Vec::new(), Ok(()));
        for choice in self.state.choices.split_off(height.min(self.state.choices.len())).into_iter().rev() {
            removed.extend(choice.removed(&self.state));
            match choice.alternative {
                Alternative::Solutions(_, query) => outcome = outcome.and(self.m.close_query(*query)),
                Alternative::Woken(woken) => outcome = outcome.and(self.m.close_query(woken.query)),
                Alternative::Generator(generator) => self.state.tables.abandon(&generator),
                _ => {}
            }
        }
        outcome.map(|()| removed)
    }

    /// Removes the other branch of a soft cut.
    pub(super) fn disable(&mut self, height: usize) -> Vec<Removed> {
        let removed = self
            .state
            .choices
            .get(height)
            .filter(|choice| matches!(choice.alternative, Alternative::Branch { .. }));
        let removed = Vec::from_iter(removed.and_then(|choice| choice.removed(&self.state)));
        if !removed.is_empty() {
            self.state.choices[height].alternative = Alternative::Spent;
        }
        removed
    }

    pub(super) fn backtrack(&mut self) -> Flow {
        let Some(mut choice) = self.pop_and_restore() else { return Err(Jump::End(Ok(()))) };
        let rest = choice.rest;
        match std::mem::replace(&mut choice.alternative, Alternative::Spent) {
            Alternative::Start => Err(Jump::End(Ok(()))),
            Alternative::Spent | Alternative::Catch { .. } => Err(Jump::Fail),
            Alternative::Failure(call) => {
                if self.observer.keeps_lemmas() {
                    self.note_failed(call);
                }
                self.emit(Event::Fail(&self.call(call))).and(Err(Jump::Fail))
            }
            Alternative::Clauses(untried) => self
                .emit(Event::Redo(&self.call(untried.call)))
                .and_then(|()| self.next_clause(untried, rest)),
            Alternative::Unmatched(call) => Err(self.unmatched(call)),
            Alternative::Solutions(call, query) => {
                self.state
                    .choices
                    .push(Choice { alternative: Alternative::Solutions(call, query), ..choice });
                self.redo_solution(call)
            }
            Alternative::Woken(woken) => self.redo_woken(woken, choice),
            Alternative::Branch { goal, context } => {
                let is_chain = [atom!(";"), atom!("->"), atom!("*->")]
                    .iter()
                    .any(|&name| self.m.heap.match_args::<2>(goal, name).is_some());
                let rest = self.conjunction(goal, &context, rest);
                if is_chain {
                    Ok(rest)
                } else {
                    self.descend(rest, Event::Branch { goal, is_negation: false })
                }
            }
            Alternative::Unrefuted(call) => {
                self.conclude(call, Reason::BuiltIn);
                let rest = self.state.link(Task::Exit(call), rest);
                self.descend(rest, Event::Solved { call: &self.call(call), unifier: &[], had_effect: false })
            }
            Alternative::Generator(generator) => self.schedule(generator, rest),
            Alternative::Answers { call, table, next } => {
                self.emit(Event::Redo(&self.call(call)))?;
                self.give_answer(call, table, next, rest)
            }
            Alternative::Unjustified(call) => {
                self.conclude(call, Reason::BuiltIn);
                Ok(rest)
            }
        }
    }

    fn redo_solution(&mut self, call: usize) -> Flow {
        // The machine has not yet undone the last answer's bindings, so the port shows a copy without them.
        let trail_top = self.state.choices.last().map_or(0, |choice| choice.trail_top);
        let shown = Call { goal: self.goal_as_called(call, trail_top), ..self.call(call) };
        match self.emit(Event::Redo(&shown)) {
            Err(Jump::Fail) => {
                return self.discard(self.state.choices.len() - 1).map_err(Jump::Raise).and(Err(Jump::Fail));
            }
            outcome => outcome?,
        }
        let newest = self
            .state
            .choices
            .last_mut()
            .map(|choice| std::mem::replace(&mut choice.alternative, Alternative::Spent));
        let Some(Alternative::Solutions(_, query)) = newest else { return Err(Jump::Fail) };
        self.state.names.forget_from(self.state.choices.last().map_or(0, |choice| choice.heap_top));
        self.next_solution(call, query)
    }

    /// A copy of the goal without the bindings made since the trail had this top.
    fn goal_as_called(&mut self, call: usize, trail_top: usize) -> Cell {
        let goal = self.state.calls[call].call.goal;
        let (record, names) = self.m.heap.as_before(trail_top, |heap| self.state.names.record(heap, goal));
        self.state.names.load(&mut self.m.heap, &record, &names)
    }

    /// Calls again a call that has not left the stack.
    pub(super) fn retry(&mut self, id: usize) -> Flow {
        let position = self.state.position_of(id).ok_or(Jump::Fail)?;
        let (marker, origin) = (self.state.calls[position].marker, self.state.calls[position].origin);
        let is_own = |height: &usize| matches!(self.state.choices.get(*height).map(|choice| &choice.alternative), Some(&Alternative::Failure(own)) if own == position);
        match marker.filter(is_own) {
            Some(height) => self.discard(height + 1).map(|_| _ = self.pop_and_restore())?,
            // At the fail port the marker has just been taken.
            None if marker == Some(self.state.choices.len()) => {}
            None => return Err(Jump::Fail),
        }
        Ok(origin)
    }

    /// Goes back to the start of the query.
    pub(super) fn restart(&mut self) -> Flow {
        self.discard(1)?;
        let start = self.pop_and_restore().and_then(|choice| choice.rest);
        self.push_choice(Alternative::Start, start);
        Ok(start)
    }

    pub(super) fn recover(&mut self, exception: Exception) -> Flow {
        let exception = self.m.saved_outside(exception);
        if exception.unwind().is_some() {
            return Err(Jump::End(Err(exception)));
        }
        let unfinished = self
            .state
            .calls
            .last()
            .filter(|active| active.origin == self.state.rest)
            .map(|_| Task::Exit(self.state.calls.len() - 1));
        let is_passed = |task: &&Task| matches!(task, Task::Exit(_) | Task::LeaveCatch { .. });
        let passed: Vec<Task> = unfinished
            .into_iter()
            .chain(self.state.tasks(self.state.rest).filter(is_passed).cloned())
            .collect();
        for task in passed {
            let ball = exception.to_term(&mut self.m.heap);
            match task {
                Task::Exit(call) => self.emit(Event::Exception { call: Some(&self.call(call)), ball })?,
                Task::LeaveCatch { height } => {
                    if let Some(rest) = self.try_catcher(height, &exception)? {
                        return Ok(rest);
                    }
                }
                _ => {}
            }
        }
        Err(Jump::End(Err(exception)))
    }

    fn try_catcher(&mut self, height: usize, exception: &Exception) -> Flow<Option<Rest>> {
        // The exception that is on its way wins over any that a clean-up handler raises.
        _ = self.discard(height + 1);
        let Some(Choice { alternative: Alternative::Catch { catcher, recovery, context }, rest, .. }) =
            self.pop_and_restore()
        else {
            return Ok(None);
        };
        let ball = exception.to_term(&mut self.m.heap);
        match self.unify(catcher, ball, false)? {
            Unification::Done(_) => {}
            Unification::Clash => return Ok(None),
            Unification::Refused => return Err(Jump::Fail),
        }
        self.emit(Event::Exception { call: None, ball })?;
        let rest = self.opaque(recovery, context, rest);
        self.descend(rest, Event::Branch { goal: recovery, is_negation: false }).map(Some)
    }
}
