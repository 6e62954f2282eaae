//! A rule with no disjunction, flattened so that every argument is a register.

use std::rc::Rc;

use super::relation::RelationId;
use super::values::Value;
use crate::compile::{Operation, Orders};
use crate::program::Clause;
use crate::term::{Atom, Attributes, Cell, Functor, Heap, Record};

/// The rule's variables come first, in the order of `Text::variables`.
pub type Register = u32;

/// Arithmetic that has a quick way for small integers.
#[derive(Clone)]
pub enum Expression {
    Register(Register),
    Apply(Function, Box<[Expression; 2]>),
}

#[derive(Clone, Copy)]
pub enum Function {
    Add,
    Subtract,
    Multiply,
    Other(Operation),
}

#[derive(Clone)]
pub enum Kind {
    Holds(RelationId, Vec<Register>),
    /// Arguments that nothing binds may be anything.
    Absent(RelationId, Vec<Register>),
    /// The first register is the compound term of the others: built from them, or taken apart.
    Structure(Register, Functor, Vec<Register>),
    Differ(Register, Register),
    Compare(Orders, Expression, Expression),
    Is(Register, Expression),
    /// Any other goal, which the machine runs. One that `is_late` says nothing of what it needs.
    Goal {
        is_late: bool,
    },
}

pub struct Literal {
    pub kind: Kind,
    pub needs: Vec<Register>,
    pub gives: Vec<Register>,
}

pub struct Rule {
    pub clause: Option<Rc<Clause>>,
    pub module: Atom,
    pub head: RelationId,
    pub head_args: Vec<Register>,
    /// The goals of the source in their order, then the structures of the goals and the head.
    pub body: Vec<Literal>,
    /// The value that each register starts with, if it stands for a ground term.
    pub registers: Vec<Option<Value>>,
    /// The relations that must be complete before it runs.
    pub strict: Vec<RelationId>,
    /// It derives facts with variables.
    pub is_general: bool,
    pub text: Record,
}

/// A rule as terms, for the machine to run and for explanations to show.
pub struct Text {
    pub head: Cell,
    /// What a fact of the rule means: its head, the goal that it answers, or `false`.
    pub conclusion: Cell,
    pub variables: Vec<Cell>,
    /// What has become of each variable of the source clause.
    pub source_variables: Vec<Cell>,
    pub goals: Vec<Cell>,
    /// The same, reading the relations in the place of the program's clauses.
    pub runnable: Vec<Cell>,
}

impl Text {
    pub fn to_record(&self, heap: &mut Heap) -> Record {
        let lists = [&self.variables, &self.source_variables, &self.goals, &self.runnable]
            .map(|terms| heap.list(terms.iter().copied()));
        let term = heap.compound(atom!("rule"), &[&[self.head, self.conclusion], &lists[..]].concat());
        Record::new(heap, term, Attributes::Drop)
    }
}

impl Rule {
    /// A fresh instance.
    pub fn load(&self, heap: &mut Heap) -> Text {
        let term = heap.load(&self.text);
        let part = |position| heap.arg(heap.compound_at(term), position);
        let [variables, source_variables, goals, runnable] =
            [2, 3, 4, 5].map(|position| heap.list_items(part(position)).unwrap_or_default());
        Text { head: part(0), conclusion: part(1), variables, source_variables, goals, runnable }
    }

    /// The positive goals on relations, each with its position in the body.
    pub fn premises(&self) -> impl Iterator<Item = (usize, RelationId)> {
        self.body.iter().enumerate().filter_map(|(position, literal)| match literal.kind {
            Kind::Holds(relation, _) => Some((position, relation)),
            _ => None,
        })
    }

    pub fn builds_head(&self) -> bool {
        self.body.iter().any(
            |literal| matches!(literal.kind, Kind::Structure(term, ..) if self.head_args.contains(&term)),
        )
    }
}
