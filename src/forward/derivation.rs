//! How a fact was derived. Only its round is stored: a rule that gives it from earlier rounds is looked for.

use std::rc::Rc;

use super::order::Ordering;
use super::rule::{Kind, Rule};
use super::solve::{blamed, body};
use super::{Fact, Saturation};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::Clause;
use crate::term::{Atom, Attributes, Cell};

/// One step of generalised modus ponens. Its cells are on the heap.
#[derive(Default)]
pub struct Derivation {
    /// `None` for the answer to a goal.
    pub clause: Option<Rc<Clause>>,
    /// The clause's named variables that the step binds, or that stay free in the fact.
    pub substitution: Vec<(Atom, Cell)>,
    pub premises: Vec<Premise>,
}

pub enum Premise {
    Fact(Fact),
    /// A built-in, a negation or an aggregate.
    Holds(Cell),
}

impl Saturation {
    pub fn derivation(&self, m: &mut Machine, fact: Fact) -> Outcome<Derivation> {
        let predicate = &self.program.predicates[fact.relation.0];
        if let Some(clause) = predicate.given.get(fact.row as usize) {
            return Ok(Derivation { clause: Some(clause.clone()), ..Derivation::default() });
        }
        self.make_current(m);
        for rule in predicate.rules.iter().map(|&number| &self.program.rules[number]) {
            let found = self.derive(m, rule, fact);
            if let Some(derivation) = blamed(m, rule, found)? {
                return Ok(derivation);
            }
        }
        Ok(Derivation::default())
    }

    fn derive(&self, m: &mut Machine, rule: &Rule, fact: Fact) -> Outcome<Option<Derivation>> {
        let text = rule.load(&mut m.heap);
        let database = &self.program.database;
        let row = database.relations.borrow()[fact.relation.0].row(fact.row).to_vec();
        let name = m.callable_arg(text.head)?.name();
        let conclusion = database.values.borrow().to_goal(&mut m.heap, name, &row);
        let original = m.heap.copy(conclusion, Attributes::Drop);
        // A goal that the machine runs might behave otherwise with the head's values put in first.
        let has_goals = rule.body.iter().any(|literal| matches!(literal.kind, Kind::Goal { .. }));
        let mut ordering = Ordering::new(rule);
        let is_early = |register: &u32| {
            !has_goals || rule.premises().any(|(at, _)| rule.body[at].gives.contains(register))
        };
        let heads = m.heap.as_callable(text.head).zip(m.heap.as_callable(conclusion));
        let early = rule.head_args.iter().enumerate().filter(|(_, register)| is_early(register));
        let mut matches = true;
        for ((position, &register), (head, fact)) in early.zip(heads.into_iter().cycle()) {
            matches &= m.heap.unify(m.heap.arg(head, position), m.heap.arg(fact, position));
            ordering.bound.insert(register as usize);
        }
        let order = ordering.finish(&|id| database.relations.borrow()[id.0].visible);
        let round = self.round_of(fact) as u32;
        let (premises, rows) = body(m, rule, &text, order.into_iter(), |_, id| {
            database.relations.borrow()[id.0].rows_before(round)
        });
        // With variables in the fact, a derivation of some instance of it would not do.
        let same = m.heap.compound(atom!("=@="), &[text.head, original]);
        let goal = m.heap.compound(atom!(","), &[premises, same]);
        if !matches || !m.solve_once(rule.module, goal)? {
            return Ok(None);
        }
        let premise = |(position, &goal): (usize, &Cell)| match (
            &rule.body[position].kind,
            m.heap.deref(rows[position]).as_int(),
        ) {
            (&Kind::Holds(relation, _), Some(row)) => Premise::Fact(Fact { relation, row: row as u32 }),
            _ => Premise::Holds(goal),
        };
        let names = rule.clause.iter().flat_map(|clause| clause.variable_names()).copied();
        let bindings = names.zip(text.source_variables.iter().map(|&variable| m.heap.deref(variable)));
        let in_fact = m.heap.variables(text.head);
        let is_local = |value: Cell| value.is_var() && in_fact.iter().all(|var| var.0 != value.index());
        let substitution = bindings.filter(|&(name, value)| name != atom!("_") && !is_local(value)).collect();
        Ok(Some(Derivation {
            clause: rule.clause.clone(),
            substitution,
            premises: text.goals.iter().enumerate().map(premise).collect(),
        }))
    }
}
