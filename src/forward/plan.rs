//! A join plan: nested loops over registers, as plain data that any thread can run.

use super::order::Ordering;
use super::relation::{Relation, RelationId};
use super::rule::{Expression, Kind, Register, Rule};
use crate::compile::Orders;
use crate::term::Functor;

/// What to do with one value of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Column {
    Bind(Register),
    Check(Register),
    Skip,
}

pub enum Step {
    /// Goes through the rows: as the first step, through those that the run was given.
    Scan {
        relation: RelationId,
        columns: Box<[Column]>,
    },
    /// Goes through the rows that have the key. With no columns, only asks whether there is one.
    Lookup {
        relation: RelationId,
        index: usize,
        key: Box<[Register]>,
        columns: Box<[Column]>,
    },
    NoMatch {
        relation: RelationId,
        index: usize,
        key: Box<[Register]>,
    },
    /// Asks a complete relation for a whole row.
    Member {
        relation: RelationId,
        row: Box<[Register]>,
        expected: bool,
    },
    Split {
        term: Register,
        functor: Functor,
        columns: Box<[Column]>,
    },
    Build {
        to: Register,
        functor: Functor,
        args: Box<[Register]>,
    },
    Differ(Register, Register),
    /// These two fall back on their goal for anything but small integers.
    Compare {
        accept: Orders,
        sides: [Expression; 2],
        goal: Goal,
    },
    Is {
        result: Column,
        expression: Expression,
        goal: Goal,
    },
    Solve(Goal),
}

/// A literal for the machine to run.
pub struct Goal {
    pub position: usize,
    pub inputs: Box<[Register]>,
    pub outputs: Box<[Register]>,
}

pub struct Plan {
    pub steps: Vec<Step>,
    /// How many facts there were when it was made.
    pub facts: usize,
    /// Steps taken for each row of the first relation, the last time that it ran.
    pub fan_out: usize,
    /// It has needed the machine, or a new value, which other threads cannot have.
    pub is_sequential: bool,
}

struct Planner<'a> {
    rule: &'a Rule,
    ordering: Ordering<'a>,
    relations: &'a mut [Relation],
    is_complete: &'a dyn Fn(RelationId) -> bool,
}

/// `first` is the premise whose newest rows drive the join.
pub fn plan(
    rule: &Rule,
    first: Option<usize>,
    relations: &mut [Relation],
    is_complete: &dyn Fn(RelationId) -> bool,
) -> Vec<Step> {
    let mut planner = Planner { rule, ordering: Ordering::new(rule), relations, is_complete };
    let mut steps = Vec::new();
    while let Some(position) = first
        .filter(|_| steps.is_empty())
        .or_else(|| planner.ordering.next(&|id| planner.relations[id.0].visible))
    {
        steps.push(planner.step(position, first == Some(position)));
        planner.ordering.take(position);
    }
    steps
}

impl Planner<'_> {
    fn columns(&self, args: &[Register], position: usize) -> Box<[Column]> {
        let column = |(at, &arg): (usize, &Register)| match arg {
            _ if self.ordering.is_bound(arg) || args[..at].contains(&arg) => Column::Check(arg),
            _ if self.ordering.is_wanted(arg, position) || args[at + 1..].contains(&arg) => Column::Bind(arg),
            _ => Column::Skip,
        };
        args.iter().enumerate().map(column).collect()
    }

    /// The bound columns, and their registers.
    fn key(&self, args: &[Register]) -> (Vec<u32>, Vec<Register>) {
        (0..).zip(args.iter().copied()).filter(|&(_, arg)| self.ordering.is_bound(arg)).unzip()
    }

    fn step(&mut self, position: usize, is_driver: bool) -> Step {
        match &self.rule.body[position].kind {
            Kind::Holds(relation, args) if is_driver => {
                Step::Scan { relation: *relation, columns: self.columns(args, position) }
            }
            Kind::Holds(relation, args) => self.search(*relation, args, position, true),
            Kind::Absent(relation, args) => self.search(*relation, args, position, false),
            &Kind::Structure(term, functor, ref args) if self.ordering.is_bound(term) => {
                Step::Split { term, functor, columns: self.columns(args, position) }
            }
            &Kind::Structure(to, functor, ref args) => Step::Build { to, functor, args: args[..].into() },
            &Kind::Differ(x, y) => Step::Differ(x, y),
            Kind::Compare(accept, x, y) => {
                Step::Compare { accept: *accept, sides: [x.clone(), y.clone()], goal: self.goal(position) }
            }
            Kind::Is(result, expression) => Step::Is {
                result: self.columns(&[*result], position)[0],
                expression: expression.clone(),
                goal: self.goal(position),
            },
            Kind::Goal { .. } => Step::Solve(self.goal(position)),
        }
    }

    fn search(&mut self, relation: RelationId, args: &[Register], position: usize, expected: bool) -> Step {
        let (key_columns, key) = self.key(args);
        if key.len() == args.len() && (self.is_complete)(relation) {
            return Step::Member { relation, row: key.into(), expected };
        }
        if !expected {
            return Step::NoMatch {
                relation,
                index: self.relations[relation.0].index(&key_columns, &[]),
                key: key.into(),
            };
        }
        let columns = self.columns(args, position);
        let is_read = |(at, column): &(u32, Column)| *column != Column::Skip && !key_columns.contains(at);
        let (payload, read): (Vec<u32>, Vec<Column>) =
            (0..).zip(columns.iter().copied()).filter(is_read).unzip();
        if key.is_empty() && !payload.is_empty() {
            return Step::Scan { relation, columns };
        }
        Step::Lookup {
            relation,
            index: self.relations[relation.0].index(&key_columns, &payload),
            key: key.into(),
            columns: read.into(),
        }
    }

    fn goal(&self, position: usize) -> Goal {
        let literal = &self.rule.body[position];
        let variables = literal
            .needs
            .iter()
            .chain(&literal.gives)
            .copied()
            .filter(|&register| self.rule.registers[register as usize].is_none());
        let (inputs, mut outputs): (Vec<_>, Vec<_>) =
            variables.partition(|&register| self.ordering.is_bound(register));
        outputs.retain(|&register| self.ordering.is_wanted(register, position));
        Goal { position, inputs: inputs.into(), outputs: outputs.into() }
    }
}
