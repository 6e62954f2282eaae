//! From a clause to rules: one for each way through its disjunctions, with its unifications done.

use std::rc::Rc;

use super::flatten::{Goal, Role, flatten, is_comparison};
use super::order::Ordering;
use super::program::Program;
use super::relation::RelationId;
use super::rule::{Kind, Rule, Text};
use crate::compile::is_body;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Clause, ClauseParts};
use crate::term::{Atom, Cell, Heap, Var};

const MAX_BRANCHES: usize = 4096;
/// A join takes Rust stack for each goal.
const MAX_GOALS: usize = 512;

/// A clause or a goal, on the heap.
#[derive(Clone)]
pub struct Source {
    pub clause: Option<Rc<Clause>>,
    pub module: Atom,
    /// `None` for a goal or a constraint.
    pub relation: Option<RelationId>,
    pub conclusion: Cell,
    pub variables: Vec<Cell>,
}

/// Why a clause cannot be saturated.
pub struct Refusal {
    pub reason: String,
    /// The word of the clause to mark.
    pub word: &'static str,
    pub help: &'static str,
}

pub const QUERY_INSTEAD: &str =
    "ask such a predicate with `ponens query`, or give --goal to saturate only what a goal needs";

const GROUND_CONSTRAINTS: &str =
    "a fact keeps no constraints, so they only test values that other goals give; `ponens query` solves them";

impl Source {
    pub fn message(&self, m: &Machine, severity: Severity, text: String, word: &str) -> Diagnostic {
        let place = self.clause.as_ref().and_then(|clause| clause.place);
        Diagnostic::new(severity, "cannot_saturate", text).at(place.map(|place| m.spot_use(place, word)))
    }
}

/// Each way through the body, as its goals in their modules; `None` if there are too many.
fn branches(heap: &Heap, module: Atom, body: Cell) -> Option<Vec<Vec<(Atom, Cell)>>> {
    let (mut finished, mut open) = (Vec::new(), vec![(Vec::new(), vec![(module, body)])]);
    while let Some((mut goals, mut pending)) = open.pop() {
        while let Some((module, goal)) = pending.pop() {
            let (module, goal) = heap.strip_module(module, goal);
            let is_conditional = |goal| {
                [atom!("->"), atom!("*->")].iter().any(|&arrow| heap.match_args::<2>(goal, arrow).is_some())
            };
            let choice = heap
                .match_args(goal, atom!(";"))
                .or(heap.match_args(goal, atom!("|")))
                .filter(|&[left, _]| !is_conditional(left));
            if let Some([first, rest]) = heap.match_args(goal, atom!(",")) {
                pending.extend([(module, rest), (module, first)]);
            } else if let Some([left, right]) = choice {
                open.push((goals.clone(), [&pending[..], &[(module, right)]].concat()));
                pending.push((module, left));
            } else if goal != Cell::TRUE {
                goals.push((module, goal));
            }
        }
        if goals.len() > MAX_GOALS || finished.len() == MAX_BRANCHES {
            return None;
        }
        finished.push(goals);
    }
    Some(finished)
}

/// `( If -> Then ; Else )` with a test for its condition is `( If, Then ; \+ If, Else )`.
fn without_tests(heap: &mut Heap, body: Cell, depth: usize) -> Cell {
    let Some(goal) = heap
        .as_compound(body)
        .filter(|goal| depth < MAX_GOALS && matches!(goal.functor.parts(), (atom!(",") | atom!(";"), 2)))
    else {
        return body;
    };
    let right = without_tests(heap, heap.arg(goal, 1), depth + 1);
    let is_test = |test: Cell| heap.as_compound(test).is_some_and(|test| is_comparison(test.functor));
    let parts = match heap
        .match_args(heap.arg(goal, 0), atom!("->"))
        .filter(|&[test, _]| goal.name() == atom!(";") && is_test(test))
    {
        Some([test, then]) => {
            let (then, negation) =
                (without_tests(heap, then, depth + 1), heap.compound(atom!("\\+"), &[test]));
            [[test, then], [negation, right]].map(|parts| heap.compound(atom!(","), &parts))
        }
        None => [without_tests(heap, heap.arg(goal, 0), depth + 1), right],
    };
    heap.compound(goal.name(), &parts)
}

impl Program {
    /// With no relation, the clause is a constraint.
    pub(super) fn translate_clause(
        &mut self,
        m: &mut Machine,
        relation: Option<RelationId>,
        clause: Rc<Clause>,
    ) -> Outcome<()> {
        let term = m.heap.load(&clause.term);
        let parts = ClauseParts::of(&m.heap, term);
        let variables = m.heap.variables(term).into_iter().map(|variable| variable.cell()).collect();
        let conclusion = if relation.is_some() { parts.head } else { atom!("false").into() };
        let source = Source { module: clause.module, clause: Some(clause), relation, conclusion, variables };
        if parts.kind.is_single_sided() {
            self.refuse(
                m,
                &source,
                Refusal { reason: "`=>` commits as a cut does".to_owned(), word: "=>", help: QUERY_INSTEAD },
            );
            return Ok(());
        }
        self.translate(m, &source, parts.body)
    }

    pub(super) fn translate_goal(&mut self, m: &mut Machine, goal: Cell) -> Outcome<()> {
        if !m.heap.deref(goal).is_var() {
            m.callable_arg(goal)?;
        }
        let (clause, module, variables) = (None, atom!("user"), Vec::new());
        self.translate(m, &Source { clause, module, relation: None, conclusion: goal, variables }, goal)
    }

    fn translate(&mut self, m: &mut Machine, source: &Source, body: Cell) -> Outcome<()> {
        let is_finite =
            m.heap.is_acyclic(body) && m.heap.is_acyclic(source.conclusion) && is_body(&m.heap, body);
        let body = is_finite.then(|| without_tests(&mut m.heap, body, 0));
        let Some(branches) = body.and_then(|body| branches(&m.heap, source.module, body)) else {
            let reason = format!(
                "its body is not a goal of at most {MAX_GOALS} parts and {MAX_BRANCHES} alternatives"
            );
            self.refuse(
                m,
                source,
                Refusal { reason, word: "", help: "give parts of it predicates of their own" },
            );
            return Ok(());
        };
        for goals in branches {
            if let Err(refusal) = m.scoped(|m| self.translate_branch(m, source, goals))? {
                self.refuse(m, source, refusal);
                break;
            }
        }
        Ok(())
    }

    fn refuse(&mut self, m: &Machine, source: &Source, Refusal { reason, word, help }: Refusal) {
        let subject =
            match (source.relation.and_then(|relation| self.predicates[relation.0].id), &source.clause) {
                (Some(id), _) => m.indicator_text(m.program.get(id).functor),
                (None, Some(_)) => "this constraint".to_owned(),
                (None, None) => "the goal".to_owned(),
            };
        self.messages.push(
            source
                .message(m, Severity::Error, format!("{subject} cannot run forward: {reason}"), word)
                .help(help),
        );
    }

    fn translate_branch(
        &mut self,
        m: &mut Machine,
        source: &Source,
        written: Vec<(Atom, Cell)>,
    ) -> Outcome<Result<(), Refusal>> {
        let (mut goals, mut strict, mut is_possible) = (Vec::new(), Vec::new(), true);
        for (module, goal) in written {
            match m.heap.match_args(goal, atom!("=")) {
                Some([left, right]) => is_possible &= m.heap.unify_with_occurs_check(left, right),
                None => match self.classify(m, source, module, goal, &mut strict)? {
                    Ok(goal) => goals.push(goal),
                    Err(refusal) => return Ok(Err(refusal)),
                },
            }
        }
        Ok(if is_possible { self.add_rule(m, source, &goals, strict) } else { Ok(()) })
    }

    fn add_rule(
        &mut self,
        m: &mut Machine,
        source: &Source,
        goals: &[Goal],
        strict: Vec<RelationId>,
    ) -> Result<(), Refusal> {
        let flat = flatten(m, &mut self.database.values.borrow_mut(), source, goals);
        let (written, runnable) = goals.iter().map(|goal| (goal.written, goal.runnable)).unzip();
        let (conclusion, source_variables) = (source.conclusion, source.variables.clone());
        let text = Text {
            head: flat.head,
            conclusion,
            variables: flat.variables,
            source_variables,
            goals: written,
            runnable,
        };
        let head = source.relation.unwrap_or_else(|| self.new_relation(None, flat.head_args.len()));
        let mut rule = Rule {
            clause: source.clause.clone(),
            module: source.module,
            head,
            head_args: flat.head_args,
            body: flat.body,
            registers: flat.registers,
            strict,
            is_general: false,
            text: text.to_record(&mut m.heap),
        };
        let mut ordering = Ordering::new(&rule);
        ordering.finish(&|_| 0);
        if let Some((register, position)) = ordering.unsafe_variable() {
            let is_negation = matches!(rule.body[position].kind, Kind::Absent(..));
            let variable = text.variables[register as usize];
            let refusal = unsafe_variable(m, source, variable, text.goals[position], is_negation);
            let is_constraint = matches!(goals[position].role, Role::Constraint(_));
            return Err(if is_constraint {
                Refusal { help: GROUND_CONSTRAINTS, ..refusal }
            } else {
                refusal
            });
        }
        rule.is_general = !rule.head_args.iter().all(|&register| ordering.is_bound(register));
        self.questions.extend(source.relation.is_none().then_some(self.rules.len()));
        self.predicates[head.0].rules.push(self.rules.len());
        self.rules.push(rule);
        Ok(())
    }
}

fn unsafe_variable(m: &Machine, source: &Source, variable: Cell, goal: Cell, is_negation: bool) -> Refusal {
    let name_of = |variable: Cell| {
        let names = source.clause.iter().flat_map(|clause| clause.variable_names());
        names.zip(&source.variables).find(|&(_, &own)| m.heap.identical(own, variable)).map(|(&name, _)| name)
    };
    let named = |var: Var| (var, name_of(var.cell()).unwrap_or(atom!("_")));
    let names: Vec<_> = m.heap.variables(goal).into_iter().map(named).collect();
    let name = name_of(variable).map_or("", Atom::text);
    let subject = if name.is_empty() { "a variable".to_owned() } else { format!("the variable {name}") };
    let user =
        if is_negation { "the negation ".to_owned() } else { String::new() } + &m.source_text(goal, &names);
    let reason = format!("{subject} is unsafe, since {user} needs its value and no goal gives it one");
    Refusal { reason, word: name, help: "add a goal on facts that lists the values that it may have" }
}
