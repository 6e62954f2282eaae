//! Left recursion: a cycle of first goals on which no argument gets smaller.

use std::rc::Rc;

use hashbrown::HashSet;

use super::finding;
use crate::load::Name;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::call_graph::CallGraph;
use crate::program::{Clause, ClauseParts};
use crate::term::{Attributes, Cell, Compound, Record};

/// How many times a cycle is unfolded before it is believed to go on for ever.
const ROUNDS: usize = 4;
/// How many of a cycle's calls a message shows.
const SHOWN: usize = 8;

/// A clause whose body starts with a call that makes no progress.
struct Step {
    clause: Rc<Clause>,
    /// `Head - Goal`.
    call: Record,
}

impl Machine {
    /// `rules` are in the order of their predicates.
    pub(super) fn check_left_recursion(
        &mut self,
        rules: &[Rc<Clause>],
        tabled: &HashSet<Name>,
    ) -> Vec<Diagnostic> {
        let mut graph = CallGraph::default();
        for clauses in rules.chunk_by(|a, b| a.predicate == b.predicate) {
            let predicate = self.program.get(clauses[0].predicate);
            if !tabled.contains(&(predicate.module, predicate.functor)) {
                self.add_steps(clauses, &mut graph);
            }
        }
        let mut findings = Vec::new();
        let mut reported = HashSet::new();
        for (caller, call) in graph.recursive_calls() {
            if !reported.contains(&caller)
                && let Some(cycle) = graph.cycle_from(call)
                && self.can_repeat(&cycle)
            {
                reported.extend(cycle.iter().map(|step| step.clause.predicate));
                findings.extend(self.left_recursion(&cycle));
            }
        }
        findings
    }

    fn add_steps(&mut self, clauses: &[Rc<Clause>], graph: &mut CallGraph<Step>) {
        for clause in clauses {
            if clause.kind.is_single_sided() {
                return;
            }
            let rule = clause.load(&mut self.heap);
            for goal in self.first_goals(rule.body) {
                let (module, goal) = self.heap.strip_module(clause.module, goal);
                let Some((head, called)) = self.heap.as_callable(rule.head).zip(self.heap.as_callable(goal))
                else {
                    continue;
                };
                let Some(callee) = self.program.visible(module, called.functor) else { continue };
                if self.stands_still(head, called) && !self.is_generator(clause, rule, goal) {
                    let call = self.heap.compound(atom!("-"), &[rule.head, goal]);
                    let call = Record::new(&mut self.heap, call, Attributes::Keep);
                    graph.add_call(clause.predicate, callee, Step { clause: Rc::clone(clause), call });
                }
            }
            // A cut may keep every call from the clauses after it.
            if self.has_goal(rule.body, |goal| goal == atom!("!").into()) {
                return;
            }
        }
    }

    /// The goals that can run before any other has succeeded or been tested.
    fn first_goals(&self, body: Cell) -> Vec<Cell> {
        let mut goals = Vec::new();
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            let Some(compound) = self.heap.as_callable(goal) else { continue };
            match compound.functor.parts() {
                (atom!(",") | atom!("->") | atom!("*->"), 2)
                | (atom!("\\+") | atom!("not") | atom!("once"), 1) => {
                    pending.push(self.heap.arg(compound, 0));
                }
                (atom!(";"), 2) => {
                    let first = self.heap.arg(compound, 0);
                    let is_test = |name| self.heap.match_args::<2>(first, name).is_some();
                    let commits = is_test(atom!("->"))
                        || is_test(atom!("*->"))
                        || self.has_goal(first, |goal| goal == atom!("!").into());
                    pending.extend((!commits).then(|| self.heap.arg(compound, 1)));
                    pending.push(first);
                }
                _ => goals.push(goal),
            }
        }
        goals
    }

    fn has_goal(&self, body: Cell, wanted: impl Fn(Cell) -> bool) -> bool {
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            match self.heap.as_compound(goal).map(|compound| (compound, compound.functor.parts())) {
                Some((control, (atom!(",") | atom!(";") | atom!("->") | atom!("*->"), 2))) => {
                    pending.extend(self.heap.args(control))
                }
                _ if wanted(goal) => return true,
                _ => {}
            }
        }
        false
    }

    /// Whether the call neither takes an argument of the head apart nor builds on one.
    fn stands_still(&self, head: Compound, call: Compound) -> bool {
        let is_inside = |variable: Cell, whole: Cell| {
            self.heap.variables(whole).iter().any(|inner| self.heap.identical(inner.cell(), variable))
        };
        self.heap.args(call).all(|arg| {
            self.heap.args(head).any(|given| self.heap.identical(given, arg))
                || if arg.is_var() {
                    !self.heap.args(head).any(|given| is_inside(arg, given))
                } else {
                    self.heap.first_variable(arg).is_none()
                }
        })
    }

    /// Whether the recursion is meant to give answers without end: `nat(N) :- nat(M), N is M + 1`, or
    /// `again. again :- again.`
    fn is_generator(&self, clause: &Clause, rule: ClauseParts, call: Cell) -> bool {
        if self.heap.identical(rule.head, rule.body) {
            return rule.head.is_atomic() && self.program.get(clause.predicate).clauses().nth(1).is_some();
        }
        let given = self.heap.variables(rule.head);
        !self.heap.variables(call).iter().any(|variable| given.contains(variable))
            && self.has_goal(rule.body, |goal| {
                [atom!("is"), atom!("succ"), atom!("#=")]
                    .iter()
                    .any(|&name| self.heap.match_args::<2>(goal, name).is_some())
            })
    }

    /// Whether each call unifies with the next head, round after round.
    fn can_repeat(&mut self, cycle: &[&Step]) -> bool {
        self.heap.tentatively(|heap| {
            let mut goal = heap.new_var();
            cycle.iter().cycle().take(ROUNDS * cycle.len()).all(|step| {
                let call = heap.load(&step.call);
                let Some([head, next]) = heap.match_args(call, atom!("-")) else { return false };
                heap.unify_with_occurs_check(std::mem::replace(&mut goal, next), head)
            })
        })
    }

    fn left_recursion(&self, cycle: &[&Step]) -> Option<Diagnostic> {
        let functor =
            |position: usize| self.program.get(cycle[position % cycle.len()].clause.predicate).functor;
        let site = |position: usize| {
            Some(self.spot_use(cycle[position].clause.place?, functor(position + 1).name().text()))
        };
        let name = |position| self.indicator_text(functor(position));
        let message = format!("{} is left-recursive: it calls itself before anything has changed", name(0));
        let mut warning = finding("left_recursion", message, site(0)?);
        if cycle.len() > 1 {
            let shown = cycle.len().min(SHOWN);
            for position in 1..shown {
                warning = warning.label(
                    site(position)?,
                    format!("{} starts by calling {}", name(position), name(position + 1)),
                );
            }
            let names: Vec<String> = (0..shown).map(name).collect();
            let rest = if shown < cycle.len() { " -> ..." } else { "" };
            warning = warning.note(format!("the cycle: {}{rest} -> {}", names.join(" -> "), name(0)));
        }
        Some(warning.help(format!(
            "standard Prolog never ends this search; `:- table {}.` mends it, as does putting first a goal that makes progress",
            name(0)
        )))
    }
}
