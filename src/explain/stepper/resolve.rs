//! The two kinds of step: resolving with a clause, and running a library goal.

use std::rc::Rc;

use super::backtrack::Alternative;
use super::proofs::Reason;
use super::unify::Unification;
use super::{CallKind, Context, Event, Flow, Jump, OnLoop, Rest, Run, Task};
use crate::exception::Exception;
use crate::machine::Query;
use crate::program::{Clause, ClauseParts, PredicateId};
use crate::tabling::watch::Demand;
use crate::term::Cell;

/// Of a predicate with more clauses, only those that its indexes leave are tried.
const TRIED_CLAUSES: usize = 32;

/// The clauses of a call, and how many have been tried.
#[derive(Clone)]
pub struct Untried {
    pub call: usize,
    pub clauses: Rc<[Rc<Clause>]>,
    pub next: usize,
}

impl Run<'_> {
    pub(super) fn clauses(&mut self, call: usize, id: PredicateId, rest: Rest) -> Flow {
        let goal = self.state.calls[call].call.goal;
        let clauses = if self.m.program.get(id).store.count() > TRIED_CLAUSES {
            let args: Vec<Cell> =
                self.m.heap.as_compound(goal).into_iter().flat_map(|goal| self.m.heap.args(goal)).collect();
            self.m.program.candidates(id, &self.m.heap, &args).into()
        } else {
            self.m.program.get(id).clauses().cloned().collect()
        };
        if self.m.program.get(id).store.is_single_sided() {
            self.push_choice(Alternative::Unmatched(call), rest);
        }
        self.next_clause(Untried { call, clauses, next: 0 }, rest)
    }

    pub(super) fn next_clause(&mut self, mut untried: Untried, rest: Rest) -> Flow {
        let call = self.call(untried.call);
        while let Some(clause) = untried.clauses.get(untried.next).cloned() {
            untried.next += 1;
            let height = self.state.choices.len();
            self.push_choice(Alternative::Clauses(untried.clone()), rest);
            let term = self.m.heap.load(&clause.term);
            let renamed = ClauseParts::of(&self.m.heap, term);
            let has_variables = self.state.names.rename(&self.m.heap, &clause, term);
            self.emit(Event::Trying(renamed))?;
            let goal = self.with_modules(untried.call, &clause);
            let Unification::Done(unifier) = self.unify(goal, renamed.head, clause.kind.is_single_sided())?
            else {
                self.emit(Event::Mismatch { call: &call, clause: &clause, head: renamed.head })?;
                self.pop_and_restore();
                continue;
            };
            if untried.next == untried.clauses.len() {
                self.state.choices.remove(height);
            }
            if has_variables {
                self.state.names.keep_renaming();
            }
            let entry = self.conclude(untried.call, Reason::Clause(clause.clone()));
            let barrier = height - usize::from(clause.kind.is_single_sided());
            let context = Context {
                module: clause.module,
                barrier,
                call: Some(untried.call),
                entry: Some(entry),
                clause: Some(clause.clone()),
            };
            let mut rest = self.conjunction(renamed.body, &context, rest);
            if clause.kind.is_single_sided() {
                rest = self.state.link(Task::Commit { height: barrier, is_soft: false }, rest);
                rest = self.conjunction(renamed.guard, &context, rest);
            }
            return self.descend(rest, Event::Resolved { call: &call, clause: &clause, unifier: &unifier });
        }
        Err(Jump::Fail)
    }

    /// The goal as a meta-predicate of another module must see it.
    fn with_modules(&mut self, call: usize, clause: &Clause) -> Cell {
        let (call, predicate) = (self.call(call), self.m.program.get(clause.predicate));
        let positions: Vec<usize> = predicate.module_sensitive_args().collect();
        let Some(goal) = self.m.heap.as_compound(call.goal).filter(|_| !positions.is_empty()) else {
            return call.goal;
        };
        let mut args: Vec<Cell> = self.m.heap.args(goal).collect();
        positions
            .into_iter()
            .for_each(|position| args[position] = self.m.qualified(call.module, args[position]));
        self.m.heap.compound(goal.name(), &args)
    }

    pub(super) fn unmatched(&mut self, call: usize) -> Jump {
        Exception::existence(atom!("matching_rule"), self.state.calls[call].call.goal).into()
    }

    pub(super) fn library(&mut self, goal: Cell, context: Context, rest: Rest) -> Flow {
        let call = self.select(goal, CallKind::Library, context, rest)?;
        let rest = self.state.link(Task::Exit(call), rest);
        self.ask_machine(call, rest)
    }

    /// Runs the call's goal on the machine.
    pub(super) fn ask_machine(&mut self, call: usize, rest: Rest) -> Flow {
        let (module, goal) = (self.state.calls[call].call.module, self.state.calls[call].call.goal);
        self.push_choice(Alternative::Spent, rest);
        let query = self.m.open_query(module, goal, &[], Demand::Some);
        self.next_solution(call, Box::new(query))
    }

    /// The newest choice is the call's own, and holds the query as long as that has more answers.
    pub(super) fn next_solution(&mut self, position: usize, mut query: Box<Query>) -> Flow {
        let (call, effects) = (self.call(position), self.m.effects);
        let outcome =
            self.m.next_answer(&mut query).inspect_err(|_| self.m.blame_clause(call.caller.clone()));
        let had_effect = self.m.effects != effects;
        self.state.effects += usize::from(had_effect);
        let Some(mut choice) = self.state.choices.pop() else { return Err(Jump::Fail) };
        let (rest, trail_top, heap_top) = (choice.rest, choice.trail_top, choice.heap_top);
        if self.m.may_have_more(&query) {
            choice.alternative = Alternative::Solutions(position, query);
            self.state.choices.push(choice);
        } else {
            self.m.close_query(*query)?;
        }
        if !outcome? {
            return Err(Jump::Fail);
        }
        let unifier = self.account(trail_top, heap_top);
        let solved = Event::Solved { call: &call, unifier: &unifier, had_effect };
        if let (CallKind::Clauses(id), OnLoop::AsMachine) = (call.kind, self.on_loop) {
            let rest = self.descend(rest, solved)?;
            return self.justify(position, id, rest);
        }
        self.conclude(position, Reason::BuiltIn);
        self.descend(rest, solved)
    }

    /// Notes the present step in the proof, and gives its position.
    pub(super) fn conclude(&mut self, call: usize, reason: Reason) -> usize {
        let active = &self.state.calls[call];
        self.state.log.add(active.call.goal, reason, active.context.entry, self.state.narrowing.clone())
    }
}
