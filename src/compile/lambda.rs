//! Part of the first pass: a lambda that is written out for `maplist/3` and its kin becomes a predicate, so that
//! it need not be copied for each call. The clause as it is stored, listed and explained keeps the lambda.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::{Compiler, is_body};
use crate::program::{Clause, ClauseKind};
use crate::term::{Atom, Attributes, Cell, Compound, Functor, Heap, Record, Var};

const MODULE: Atom = atom!("$lambdas");
/// It would be copied seldom enough, and is not worth looking through.
const MAX_NODES: usize = 200;

/// A clause of a file, whose lambdas keep their predicates when it is compiled again.
#[derive(Clone, Copy)]
pub(super) struct Host {
    pub term: Cell,
    pub order: i64,
}

/// How many arguments the library gives the closure that is this predicate's first argument.
fn closure_arity(functor: Functor) -> Option<usize> {
    match functor.parts() {
        (atom!("maplist") | atom!("call"), arity @ 2..=7) | (atom!("foldl"), arity @ 4..=7) => {
            Some(arity - 1)
        }
        (atom!("include") | atom!("exclude"), 3) | (atom!("partition"), 4) => Some(1),
        (atom!("convlist"), 3) => Some(2),
        _ => None,
    }
}

fn occurrences(heap: &Heap, term: Cell, var: Var) -> usize {
    let mut count = 0;
    heap.walk_variables(term, |found| {
        count += usize::from(found.index() == var.0);
        ControlFlow::<()>::Continue(())
    });
    count
}

impl Compiler<'_> {
    fn is_from_library(&self, module: Atom, functor: Functor) -> bool {
        self.program
            .visible(module, functor)
            .is_none_or(|id| self.program.is_library(self.program.get(id).module))
    }

    /// The closure to pass in place of the goal's first argument.
    pub(super) fn lift_lambda(&mut self, module: Atom, goal: Compound, host: Host) -> Option<Cell> {
        let arity = closure_arity(goal.functor)?;
        let lambda = self.heap.arg(goal, 0);
        let [front, body] = self.heap.match_args(lambda, atom!(">>"))?;
        let [free, list] = self.heap.match_args(front, atom!("/")).unwrap_or([atom!("{}").into(), front]);
        let parameters = self.heap.list_items(list).ok().filter(|parameters| parameters.len() == arity)?;
        let is_plain = self.heap.as_callable(free).is_some_and(|free| free.name() == atom!("{}"))
            && !body.is_var()
            && self.heap.is_tree_within(lambda, MAX_NODES)
            && is_body(self.heap, body);
        let keeps_meaning = [goal.functor, Functor::new(atom!(">>"), arity + 2)]
            .map(|called| self.is_from_library(module, called));
        (is_plain && keeps_meaning == [true; 2]).then_some(())?;

        let heap = &mut *self.heap;
        let shared = heap.variables(free);
        let is_outer = |var: &Var| {
            !shared.contains(var) && occurrences(heap, host.term, *var) > occurrences(heap, lambda, *var)
        };
        let copied: Vec<Cell> = heap.variables(lambda).into_iter().filter(is_outer).map(Var::cell).collect();
        let (given, head, body) = if copied.is_empty() {
            let given: Vec<Cell> = shared.into_iter().map(Var::cell).collect();
            (given.clone(), [given, parameters].concat(), body)
        } else {
            // What the copied variables are bound to might hold the shared ones.
            shared.is_empty().then_some(())?;
            let originals: Vec<Cell> = (0..copied.len() + arity).map(|_| heap.new_var()).collect();
            let (outer, arguments) = originals.split_at(copied.len());
            let [outer, copies] = [outer, &copied]
                .map(|terms| if let [only] = terms { *only } else { heap.compound(atom!("t"), terms) });
            let pass = |rest, (&argument, &parameter)| {
                let equation = heap.compound(atom!("="), &[argument, parameter]);
                heap.compound(atom!(","), &[equation, rest])
            };
            let rest = arguments.iter().zip(&parameters).rfold(body, pass);
            let copy = heap.compound(atom!("copy_term_nat"), &[outer, copies]);
            let copy = heap.compound(atom!(":"), &[atom!("system").into(), copy]);
            (copied, originals, heap.compound(atom!(","), &[copy, rest]))
        };
        let name = Atom::new(&format!("$lambda_{}_{}", host.order, lambda.index() - host.term.index()));
        let [closure, head] = [given, head].map(|args| self.heap.callable(name, &args));
        self.define(module, head, body);
        Some(self.heap.compound(atom!(":"), &[MODULE.into(), closure]))
    }

    fn define(&mut self, module: Atom, head: Cell, body: Cell) {
        self.program.module_mut(MODULE).is_library = true;
        let predicate = self.program.entry(MODULE, self.heap.compound_at(head).functor);
        if self.program.get(predicate).store.count() == 0 {
            let term = self.heap.compound(atom!(":-"), &[head, body]);
            let term = Record::new(self.heap, term, Attributes::Drop);
            let (kind, died, extras) = (ClauseKind::Rule, Clause::ALIVE.into(), Default::default());
            let clause = Clause { predicate, term, kind, module, place: None, order: 0, died, extras };
            self.program.get_mut(predicate).store.add(Rc::new(clause));
        }
    }
}
