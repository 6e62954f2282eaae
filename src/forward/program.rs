//! The part of the Prolog program that is to be saturated, as relations and rules.

use std::rc::Rc;

use hashbrown::HashMap;

use super::database::Database;
use super::engine::Reach;
use super::relation::{Relation, RelationId};
use super::rule::Rule;
use super::values::Row;
use crate::exception::Outcome;
use crate::load::{CONSTRAINT, is_hook};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Clause, ClauseKind, PredicateId};
use crate::term::{Cell, Functor};

/// What goes with a relation.
#[derive(Default)]
pub struct Predicate {
    /// `None` for the answers of the goal, and the violations of a constraint.
    pub id: Option<PredicateId>,
    /// The clause of each row that is a fact of the program. Those come first.
    pub given: Vec<Rc<Clause>>,
    pub rules: Vec<usize>,
}

#[derive(Default)]
pub struct Program {
    pub database: Rc<Database>,
    /// One for each relation.
    pub predicates: Vec<Predicate>,
    pub rules: Vec<Rule>,
    /// The rules of the goal, or else of the constraints, each with a relation of its own.
    pub questions: Vec<usize>,
    pub messages: Vec<Diagnostic>,
    relations: HashMap<PredicateId, RelationId>,
}

/// The predicates of `user` that make up the program, in the order of their first clauses.
pub fn own_predicates(m: &Machine) -> Vec<PredicateId> {
    let is_own = |module, functor: Functor| {
        module == atom!("user") && !functor.name().text().starts_with('$') && !is_hook((module, functor))
    };
    let entries = m.program.predicates().filter(|(_, entry)| is_own(entry.module, entry.functor));
    let definitions = entries
        .filter_map(|(id, _)| m.program.definition(id))
        .filter(|&id| !m.program.is_library(m.program.get(id).module));
    let mut born: Vec<_> =
        definitions.filter_map(|id| Some((m.program.get(id).clauses().next()?.born(), id))).collect();
    born.sort_unstable();
    born.into_iter().map(|(_, id)| id).collect()
}

impl Program {
    /// The constraints are gathered only if there is no goal.
    pub fn gather(m: &mut Machine, goal: Option<Cell>, reach: Reach) -> Outcome<Program> {
        let mut program = Program::default();
        if goal.is_none() || reach == Reach::Whole {
            own_predicates(m).into_iter().for_each(|id| _ = program.relation(m, id));
        }
        if let Some(goal) = goal {
            m.scoped(|m| program.translate_goal(m, goal))?;
        } else {
            let constraints = m.program.predicates().filter(|(_, entry)| entry.functor == CONSTRAINT);
            let clauses: Vec<_> = constraints.flat_map(|(_, entry)| entry.clauses().cloned()).collect();
            clauses
                .into_iter()
                .try_for_each(|clause| m.scoped(|m| program.translate_clause(m, None, clause)))?;
        }
        let mut next = 0;
        while let Some(predicate) = program.predicates.get(next) {
            predicate.id.map_or(Ok(()), |id| program.add_clauses(m, RelationId(next), id))?;
            next += 1;
        }
        Ok(program)
    }

    pub(super) fn relation(&mut self, m: &Machine, id: PredicateId) -> RelationId {
        let known = self.relations.get(&id).copied();
        let relation =
            known.unwrap_or_else(|| self.new_relation(Some(id), m.program.get(id).functor.arity()));
        self.relations.insert(id, relation);
        relation
    }

    pub(super) fn new_relation(&mut self, id: Option<PredicateId>, arity: usize) -> RelationId {
        self.database.relations.borrow_mut().push(Relation::new(arity));
        self.predicates.push(Predicate { id, ..Predicate::default() });
        RelationId(self.predicates.len() - 1)
    }

    pub(super) fn is_known(&self, id: PredicateId) -> bool {
        self.relations.contains_key(&id)
    }

    pub fn has_errors(&self) -> bool {
        self.messages.iter().any(|message| message.severity == Severity::Error)
    }

    fn add_clauses(&mut self, m: &mut Machine, relation: RelationId, id: PredicateId) -> Outcome<()> {
        let arity = m.program.get(id).functor.arity();
        let mut given: Vec<Rc<Clause>> = m.program.get(id).clauses().cloned().collect();
        let rules: Vec<_> = given.extract_if(.., |clause| clause.kind != ClauseKind::Fact).collect();
        let database = &self.database;
        given.retain(|fact| {
            let constants = (0..arity).map(|position| {
                Some(database.values.borrow_mut().constant(fact.head().arg(position).constant()?))
            });
            let row = constants.collect::<Option<Row>>().or_else(|| {
                m.heap.tentatively(|heap| {
                    let head = fact.load(heap).head;
                    heap.is_acyclic(head).then(|| database.row_of(heap, head))
                })
            });
            row.is_some_and(|row| {
                database.relations.borrow_mut()[relation.0].insert(&row, &database.values.borrow())
            })
        });
        self.predicates[relation.0].given = given;
        rules
            .into_iter()
            .try_for_each(|clause| m.scoped(|m| self.translate_clause(m, Some(relation), clause)))
    }
}
