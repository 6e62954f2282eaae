//! What each goal of a body is: a premise, or something for the machine to run against the relations.

use super::flatten::{Goal, Role};
use super::program::Program;
use super::relation::RelationId;
use super::translate::{QUERY_INSTEAD, Refusal, Source};
use crate::arith::is_impure;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::Severity;
use crate::program::PredicateId;
use crate::program::body::Argument;
use crate::program::builtin::Action;
use crate::term::{Atom, Cell, Compound, Functor, Heap, Var};

const MAX_NESTING: usize = 512;

type Checked<T> = Outcome<Result<T, Refusal>>;

fn refusal<T>(reason: String, word: &'static str) -> Checked<T> {
    Ok(Err(Refusal { reason, word, help: QUERY_INSTEAD }))
}

/// The relations that a goal reads inside negations and aggregates, and how deep the walk is.
struct Walk<'a> {
    source: &'a Source,
    strict: &'a mut Vec<RelationId>,
    depth: usize,
}

impl Program {
    pub(super) fn classify(
        &mut self,
        m: &mut Machine,
        source: &Source,
        module: Atom,
        written: Cell,
        strict: &mut Vec<RelationId>,
    ) -> Checked<Goal> {
        if let Some(relation) = self.relation_called(m, source, module, written)? {
            return Ok(Ok(Goal { written, runnable: written, role: Role::Premise(relation) }));
        }
        let runnable = match self.rewrite(m, &mut Walk { source, strict, depth: 0 }, module, written)? {
            Ok(runnable) => m.qualified(module, runnable),
            Err(refusal) => return Ok(Err(refusal)),
        };
        let goal = m.callable_arg(written)?;
        let role = match goal.functor.parts() {
            (atom!("\\+") | atom!("not") | atom!("tnot") | atom!("not_exists"), 1) => {
                let (module, inner) = m.heap.strip_module(module, m.heap.arg(goal, 0));
                Role::Negation(
                    self.relation_called(m, source, module, inner)?.map(|relation| (relation, inner)),
                )
            }
            _ if m.resolve(module, goal.functor)?.is_some_and(|id| m.is_constraint(id)) => {
                Role::Constraint(result_of(&m.heap, written))
            }
            (atom!("forall"), 2) => Role::Negation(None),
            (atom!("findall") | atom!("aggregate_all"), 3) | (atom!("aggregate_all"), 4) => Role::Aggregate,
            _ => {
                Role::Other(m.program.visible(module, goal.functor).and_then(|id| m.program.get(id).builtin))
            }
        };
        Ok(Ok(Goal { written, runnable, role }))
    }

    /// `None` if the goal is not of the program's own predicates. One that nothing defines has no facts.
    fn relation_called(
        &mut self,
        m: &mut Machine,
        source: &Source,
        module: Atom,
        goal: Cell,
    ) -> Outcome<Option<RelationId>> {
        let Some(functor) =
            m.heap.as_callable(goal).map(|goal| goal.functor).filter(|functor| functor.name() != atom!(":"))
        else {
            return Ok(None);
        };
        let id = match m.resolve(module, functor)? {
            Some(id) if !is_programs(m, id) => return Ok(None),
            Some(id) => id,
            None => m.program.entry(module, functor),
        };
        if !m.program.get(id).is_defined() && functor.arity() > 0 && !self.is_known(id) {
            let text = format!("{} is not defined, so it has no facts", m.indicator_text(functor));
            self.messages.push(source.message(m, Severity::Warning, text, functor.name().text()));
        }
        Ok(Some(self.relation(m, id)))
    }

    /// The goal with `'$fact'` in the place of each call of the program.
    fn rewrite(&mut self, m: &mut Machine, walk: &mut Walk, module: Atom, term: Cell) -> Checked<Cell> {
        let (module, term) = m.heap.strip_module(module, term);
        if let Some(relation) = self.relation_called(m, walk.source, module, term)? {
            walk.strict.push(relation);
            return Ok(Ok(m.heap.compound(atom!("$fact"), &[Cell::size(relation.0), term])));
        }
        let Some(goal) =
            m.heap.as_callable(term).filter(|goal| goal.name() != atom!(":") && walk.depth < MAX_NESTING)
        else {
            return refusal("it calls a goal that is not known until it runs".to_owned(), "call");
        };
        let definition = m.resolve(module, goal.functor)?;
        if let Some(reason) = obstacle(m, goal, definition)? {
            return refusal(reason, goal.name().text());
        }
        let mut args: Vec<Cell> = m.heap.args(goal).collect();
        walk.depth += 1;
        for (arg, kind) in args.iter_mut().zip(m.program.arguments(goal.functor, definition)) {
            match self.rewrite_argument(m, walk, module, *arg, kind)? {
                Ok(rewritten) => *arg = rewritten,
                refused => return Ok(refused),
            }
        }
        walk.depth -= 1;
        let is_tabled_negation = matches!(goal.name(), atom!("tnot") | atom!("not_exists"));
        Ok(Ok(m.heap.callable(if is_tabled_negation { atom!("\\+") } else { goal.name() }, &args)))
    }

    fn rewrite_argument(
        &mut self,
        m: &mut Machine,
        walk: &mut Walk,
        module: Atom,
        arg: Cell,
        kind: Argument,
    ) -> Checked<Cell> {
        match (kind, m.heap.match_args(arg, atom!("^"))) {
            (Argument::Data, _) => Ok(Ok(arg)),
            (Argument::Quantified, Some([variable, inner])) => {
                let inner = self.rewrite_argument(m, walk, module, inner, kind)?;
                Ok(inner.map(|inner| m.heap.compound(atom!("^"), &[variable, inner])))
            }
            (Argument::Quantified | Argument::Closure(0), _) => self.rewrite(m, walk, module, arg),
            (Argument::Closure(extra), _) if m.heap.as_callable(arg).is_some() => {
                let added: Vec<Cell> = (0..extra).map(|_| m.heap.new_var()).collect();
                let call = m.heap.compound(atom!("call"), &[&[arg], &added[..]].concat());
                for called in m.calls_in(module, call)? {
                    if called.predicate.is_none_or(|id| is_programs(m, id)) {
                        return refusal(
                            format!("it calls {} through a closure", m.indicator_text(called.functor)),
                            called.functor.name().text(),
                        );
                    }
                    if let Some(reason) = obstacle(m, called.goal, called.predicate)? {
                        return refusal(reason, called.functor.name().text());
                    }
                }
                Ok(Ok(arg))
            }
            _ => refusal("it calls a closure or a grammar body that cannot be read as facts".to_owned(), ""),
        }
    }
}

/// The variable that stands alone on one side of `#=`, and not on the other.
fn result_of(heap: &Heap, goal: Cell) -> Option<Cell> {
    let [left, right] = heap.match_args(goal, atom!("#="))?;
    let is_result =
        |&(one, other): &(Cell, Cell)| one.is_var() && !heap.variables(other).contains(&Var(one.index()));
    [(left, right), (right, left)].into_iter().find(is_result).map(|(result, _)| result)
}

pub(super) fn is_programs(m: &Machine, id: PredicateId) -> bool {
    !m.program.get(id).is_native() && !m.program.is_library(m.program.get(id).module)
}

/// Why a goal of a built-in or library predicate has no meaning as a fact.
fn obstacle(m: &mut Machine, goal: Compound, definition: Option<PredicateId>) -> Outcome<Option<String>> {
    let Some(id) = definition.filter(|&id| !m.is_constraint(id)) else { return Ok(None) };
    let (functor, builtin) = (m.program.get(id).functor, m.program.get(id).builtin);
    if functor == Functor::new(atom!("!"), 0) {
        return Ok(Some("it has a cut".to_owned()));
    }
    let evaluates = builtin.is_some_and(|builtin| {
        matches!(builtin.action, Action::Det(_)) && builtin.signature.contains("+Expression")
    });
    let has_effect = match builtin {
        _ if evaluates => m.heap.args(goal).any(|arg| is_impure(&m.heap, arg)),
        _ if m.program.get(id).is_native() => builtin.is_none_or(|builtin| !builtin.pure),
        _ => m.survey(&[id])?.effect.is_some(),
    };
    Ok(has_effect.then(|| format!("{} has a side effect", m.indicator_text(functor))))
}
