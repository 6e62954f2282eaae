//! A walk over the goals that a body calls.

use smallvec::{SmallVec, smallvec};

use super::{PredicateId, Program};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Functor};

/// What a predicate does with an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Argument {
    Data,
    /// Calls it with this many more arguments.
    Closure(usize),
    /// Calls it, after taking off any `Var^`.
    Quantified,
    /// Runs it as a grammar body.
    Grammar,
}

impl Argument {
    fn declared(specifier: Cell) -> Argument {
        match (specifier.as_int(), specifier.as_atom()) {
            (Some(extra), _) => Argument::Closure(extra as usize),
            (_, Some(atom!("^"))) => Argument::Quantified,
            (_, Some(atom!("//"))) => Argument::Grammar,
            _ => Argument::Data,
        }
    }

    /// From a parameter in the signature of a built-in.
    pub fn named(parameter: &str) -> Argument {
        let is_goal = [":Goal", ":Cond", ":Action", ":Recover", ":Setup", ":Cleanup"];
        if is_goal.iter().any(|name| parameter.starts_with(name)) {
            Argument::Closure(0)
        } else {
            Argument::Data
        }
    }
}

impl Program {
    /// How a call that runs `definition` treats its first arguments; any after those are data.
    pub fn arguments(&self, functor: Functor, definition: Option<PredicateId>) -> SmallVec<[Argument; 4]> {
        match functor.parts() {
            (atom!(",") | atom!(";") | atom!("|") | atom!("->") | atom!("*->"), 2) | (atom!("\\+"), 1) => {
                return smallvec![Argument::Closure(0); functor.arity()];
            }
            (atom!("call"), arity @ 1..) => return smallvec![Argument::Closure(arity - 1)],
            _ => {}
        }
        let Some(predicate) = definition.map(|id| self.get(id)) else {
            return SmallVec::new();
        };
        match (&predicate.properties.meta, predicate.builtin) {
            (_, Some(builtin)) => builtin.parameters().map(Argument::named).collect(),
            (Some(specifiers), _) => specifiers.iter().copied().map(Argument::declared).collect(),
            (None, None) => SmallVec::new(),
        }
    }
}

/// A goal or closure in a body.
#[derive(Clone, Copy)]
pub struct Call {
    pub module: Atom,
    /// As it is written: a closure lacks its last arguments.
    pub goal: Compound,
    /// With those arguments counted.
    pub functor: Functor,
    /// `None` if nothing defines it.
    pub predicate: Option<PredicateId>,
}

impl Machine {
    /// The calls of an acyclic body from left to right: control constructs, their parts, and the
    /// arguments of meta-predicates. Loads the libraries that it meets.
    pub fn calls_in(&mut self, module: Atom, body: Cell) -> Outcome<Vec<Call>> {
        let mut calls = Vec::new();
        let mut pending = vec![(module, body, Argument::Closure(0))];
        while let Some((module, term, kind)) = pending.pop() {
            let (module, term) = self.heap.strip_module(module, term);
            let Some(goal) = self.heap.as_callable(term).filter(|goal| goal.name() != atom!(":")) else {
                continue;
            };
            let extra = match kind {
                Argument::Closure(extra) => extra,
                _ => {
                    pending.extend(self.unwrapped(term, kind).map(|(inner, kind)| (module, inner, kind)));
                    continue;
                }
            };
            let functor = Functor::new(goal.name(), goal.arity() + extra);
            let predicate = self.resolve(module, functor)?;
            calls.push(Call { module, goal, functor, predicate });
            if let Some([parameters, body]) = self.heap.match_args(term, atom!(">>")) {
                let list = self.heap.match_args(parameters, atom!("/")).map_or(parameters, |[_, list]| list);
                let unused = extra.saturating_sub(self.heap.skip_list(list).0);
                pending.push((module, body, Argument::Closure(unused)));
            } else {
                let args = self.heap.args(goal).zip(self.program.arguments(functor, predicate));
                pending.extend(args.rev().map(|(arg, kind)| (module, arg, kind)));
            }
        }
        Ok(calls)
    }

    /// One step from an argument of another kind towards a plain goal.
    fn unwrapped(&mut self, term: Cell, kind: Argument) -> Option<(Cell, Argument)> {
        match (kind, self.heap.match_args(term, atom!("^"))) {
            (Argument::Quantified, Some([_, inner])) => Some((inner, kind)),
            (Argument::Quantified, None) => Some((term, Argument::Closure(0))),
            (Argument::Grammar, _) => {
                let (before, after) = (self.heap.new_var(), self.heap.new_var());
                self.translate_body(term, before, after).ok().map(|goal| (goal, Argument::Closure(0)))
            }
            _ => None,
        }
    }
}
