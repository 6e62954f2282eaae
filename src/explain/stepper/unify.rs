//! The stepper's own unifications. The goals that one wakes run on the machine, as part of the same step.

use super::backtrack::{Alternative, Choice};
use super::{Event, Flow, Jump, Run};
use crate::exception::Outcome;
use crate::machine::Query;
use crate::tabling::watch::Demand;
use crate::term::{Atom, Cell};

pub enum Unification {
    Done(Vec<(Atom, Cell)>),
    Clash,
    /// The terms unify, but a constraint does not allow it.
    Refused,
}

/// Woken goals that may have another answer.
pub struct Woken {
    pub query: Query,
    /// The term whose unification woke them.
    goal: Cell,
    /// Its choice knows the tasks that follow the step.
    pub is_placed: bool,
}

impl Run<'_> {
    /// Unless it is done, nothing is bound. With `only_matches`, `goal` must stay as it is.
    pub(super) fn unify(&mut self, goal: Cell, head: Cell, only_matches: bool) -> Flow<Unification> {
        let heap = &mut self.m.heap;
        let (trail_top, top) = (heap.trail_top(), heap.top());
        heap.set_boundary(top);
        let own = if only_matches { heap.variables(goal) } else { Vec::new() };
        let unifies =
            heap.unify(goal, head) && !heap.bound_since(trail_top).any(|bound| own.contains(&bound));
        if unifies && self.wake(goal, trail_top, top)? {
            return Ok(Unification::Done(self.account(trail_top, top)));
        }
        self.m.heap.restore(trail_top, top);
        self.m.check_refusal()?;
        Ok(if unifies { Unification::Refused } else { Unification::Clash })
    }

    /// Whether the constraints allow the bindings that were made since the trail and the heap had these tops.
    fn wake(&mut self, goal: Cell, trail_top: usize, heap_top: usize) -> Outcome {
        let Some(hooks) = self.m.woken_goal()? else { return Ok(true) };
        let choice = Choice { trail_top, heap_top, ..self.choice(Alternative::Spent, None) };
        let query = self.m.open_query(atom!("system"), hooks, &[], Demand::Some);
        self.next_woken(Box::new(Woken { query, goal, is_placed: false }), choice)
    }

    /// The choice goes on the stack if more answers may follow.
    fn next_woken(&mut self, mut woken: Box<Woken>, choice: Choice) -> Outcome {
        let effects = self.m.effects;
        let outcome = self.m.next_answer(&mut woken.query);
        self.state.effects += usize::from(self.m.effects != effects);
        if self.m.may_have_more(&woken.query) {
            self.state.choices.push(Choice { alternative: Alternative::Woken(woken), ..choice });
        } else {
            self.m.close_query(woken.query)?;
        }
        outcome
    }

    pub(super) fn redo_woken(&mut self, woken: Box<Woken>, choice: Choice) -> Flow {
        let (goal, Choice { rest, trail_top, heap_top, .. }) = (woken.goal, &choice);
        let (rest, trail_top, heap_top) = (*rest, *trail_top, *heap_top);
        if !self.next_woken(woken, choice)? {
            return Err(Jump::Fail);
        }
        self.account(trail_top, heap_top);
        self.descend(rest, Event::Branch { goal, is_negation: false })
    }
}
