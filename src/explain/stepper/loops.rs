//! A call that meets itself on the goal stack. The stepper steps in when the machine's loop watch would.

use std::rc::Rc;

use super::backtrack::Alternative;
use super::{Event, Flow, Jump, OnLoop, Rest, Run, Stepper, Task};
use crate::compile::is_transparent;
use crate::flags::Loops;
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::tabling::Mode;
use crate::term::{Attributes, Cell, Heap, Record};

/// A larger goal is not compared with its ancestors.
const MAX_NODES: usize = 1024;
/// A call is compared with this many ancestors, and with one more that moves down at doubling depths.
const NEAR_ANCESTORS: usize = 128;

/// A goal as it was called.
#[derive(Clone)]
pub struct Sighting {
    goal: Rc<Record>,
    effects: usize,
    /// The nearest call, this one included, whose depth is a power of two.
    landmark: Option<usize>,
}

pub fn constrained_variable(heap: &Heap, term: Cell) -> Option<Cell> {
    heap.variables(term)
        .into_iter()
        .map(|variable| heap.deref(variable.cell()))
        .find(|cell| cell.is_attributed())
}

fn has_cut(heap: &Heap, goal: Cell) -> bool {
    let mut pending = vec![goal];
    while let Some(goal) = pending.pop() {
        if heap.deref(goal) == atom!("!").into() {
            return true;
        }
        pending.extend(
            heap.as_compound(goal)
                .filter(|&goal| is_transparent(goal))
                .into_iter()
                .flat_map(|goal| heap.args(goal)),
        );
    }
    false
}

fn is_barrier(heap: &Heap, task: &Task) -> bool {
    matches!(task, Task::Commit { .. }) || matches!(task, Task::Goal(goal, _) if has_cut(heap, *goal))
}

impl Stepper {
    /// Whether a cut, or the end of a condition, is among what is left.
    pub fn may_commit(&self, m: &Machine) -> bool {
        self.tasks(self.rest).any(|task| is_barrier(&m.heap, task))
    }
}

impl Run<'_> {
    /// Goes on with a call of the program.
    pub(super) fn predicate(&mut self, call: usize, id: PredicateId, rest: Rest) -> Flow {
        if self.observer.keeps_lemmas() {
            return self.with_lemmas(call, id, rest);
        }
        let declared = self.m.program.get(id).properties.tabled.clone();
        let keeps_tables = self.on_loop == OnLoop::AsMachine;
        if let Some(modes) = &declared
            && (modes.iter().any(|mode| !matches!(mode, Mode::Index))
                || constrained_variable(&self.m.heap, self.state.calls[call].call.goal).is_some()
                || keeps_tables && self.reaches_tnot(id)?)
        {
            return self.ask_machine(call, rest);
        }
        if keeps_tables && (declared.is_some() || self.state.tables.automatic.contains(&id)) {
            return self.tabled(call, id, rest);
        }
        let Some(ancestor) = self.variant_ancestor(call) else { return self.clauses(call, id, rest) };
        if declared.is_some() {
            return self.ask_machine(call, rest);
        }
        if keeps_tables && !self.is_endless(call, ancestor, id, rest)? {
            return self.clauses(call, id, rest);
        }
        self.emit(Event::Loop { call: &self.call(call), ancestor: self.state.calls[ancestor].call.id })?;
        if keeps_tables { self.table_cycle(call, ancestor, id, rest) } else { self.clauses(call, id, rest) }
    }

    fn reaches_tnot(&mut self, id: PredicateId) -> Flow<bool> {
        if let Some(&known) = self.state.tables.negating.get(&id) {
            return Ok(known);
        }
        let negates = self.m.survey(&[id])?.has_tabled_negation;
        self.state.tables.negating.insert(id, negates);
        Ok(negates)
    }

    /// The machine has given an answer of a table with modes or `tnot/1`: looks for one clause that shows why.
    pub(super) fn justify(&mut self, call: usize, id: PredicateId, rest: Rest) -> Flow {
        if self.variant_ancestor(call).is_some() {
            return Err(Jump::Fail);
        }
        let height = self.state.choices.len();
        let is_inner = self
            .state
            .lineage(call)
            .any(|ancestor| self.state.calls[ancestor].call.kind == self.state.calls[call].call.kind);
        self.push_choice(if is_inner { Alternative::Spent } else { Alternative::Unjustified(call) }, rest);
        let rest = self.state.link(Task::Commit { height, is_soft: false }, rest);
        self.clauses(call, id, rest)
    }

    /// Notes the goal, and finds an ancestor that was a variant of it with no side effect since.
    /// A goal with constraints is a variant of none: they may have changed.
    pub(super) fn variant_ancestor(&mut self, call: usize) -> Option<usize> {
        let (state, heap) = (&mut self.state, &mut self.m.heap);
        let own = &state.calls[call].call;
        let is_comparable =
            heap.is_tree_within(own.goal, MAX_NODES) && constrained_variable(heap, own.goal).is_none();
        let goal = is_comparable.then(|| Rc::new(Record::new(heap, own.goal, Attributes::Keep)))?;
        let landmark = state
            .lineage(call)
            .take(NEAR_ANCESTORS)
            .find_map(|at| state.calls[at].sighting.as_ref()?.landmark);
        let is_variant = |&at: &usize| {
            let other = &state.calls[at];
            other.call.kind == own.kind
                && other
                    .sighting
                    .as_ref()
                    .is_some_and(|seen| seen.effects == state.effects && seen.goal == goal)
        };
        let found = state.lineage(call).take(NEAR_ANCESTORS).chain(landmark).find(is_variant);
        let landmark = if own.depth.is_power_of_two() { Some(call) } else { landmark };
        state.calls[call].sighting = Some(Sighting { goal, effects: state.effects, landmark });
        found
    }

    /// The tasks up to the ancestor's exit.
    fn between(&self, ancestor: usize, rest: Rest) -> impl Iterator<Item = &Task> {
        self.state.tasks(rest).take_while(move |task| !matches!(task, Task::Exit(call) if *call == ancestor))
    }

    fn is_endless(&mut self, call: usize, ancestor: usize, id: PredicateId, rest: Rest) -> Flow<bool> {
        if self.m.flags.loops == Loops::Ignore
            || self.between(ancestor, rest).any(|task| matches!(task, Task::Tabulate { .. }))
        {
            return Ok(false);
        }
        if !self.state.calls[ancestor].has_answered {
            return Ok(true);
        }
        let is_negated = |task: &Task| matches!(task, Task::Refute { .. });
        let mut waiting = self
            .state
            .tasks(rest)
            .take_while(|task| !is_negated(task) && !matches!(task, Task::Tabulate { .. }));
        let may_stop = waiting.any(|task| is_barrier(&self.m.heap, task))
            || self.between(ancestor, rest).any(is_negated);
        drop(waiting);
        let goal = self.m.heap.as_compound(self.state.calls[call].call.goal);
        let args: Vec<Cell> = goal.into_iter().flat_map(|goal| self.m.heap.args(goal)).collect();
        Ok(!may_stop && (self.m.is_parsing(id, &args) || !self.m.survey(&[id])?.builds))
    }

    fn table_cycle(&mut self, call: usize, ancestor: usize, id: PredicateId, rest: Rest) -> Flow {
        let survey = self.m.survey(&[id])?;
        let is_blocked = self
            .between(ancestor, rest)
            .any(|task| is_barrier(&self.m.heap, task) || matches!(task, Task::Refute { .. }));
        if is_blocked || survey.effect.is_some() || self.m.flags.loops == Loops::Error {
            let goal = self.state.show(self.m, self.state.calls[call].call.goal);
            return Err(self
                .m
                .stepped_loop_error(id, &goal, self.state.calls[call].call.caller.as_deref())
                .into());
        }
        let is_new = |&member: &PredicateId| {
            let predicate = self.m.program.get(member);
            !self.m.program.is_library(predicate.module) && predicate.properties.tabled.is_none()
        };
        let predicates: Vec<PredicateId> = survey.component(&[id]).into_iter().filter(is_new).collect();
        self.state.tables.automatic.extend(&predicates);
        let restarts = self.state.effects == 0;
        self.emit(Event::Tabling { predicates: &predicates, restarts })?;
        if !restarts {
            return self.tabled(call, id, rest);
        }
        self.state.log.skip_given_answers();
        self.restart()
    }
}
