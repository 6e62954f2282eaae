//! The global constraints. The first argument of most propagators is the goal that an answer shows for it.

mod assignment;
mod cardinality;
mod circuit;
mod cumulative;
mod disjoint;
mod distinct;
mod element;
mod lexical;
#[cfg(test)]
mod properties;
pub(super) mod table;

use super::propagator::{Kind, Status};
use super::solver::{Event, Solver};
use super::{Step, Stop};
use crate::term::{Atom, Cell, Compound, Tag};

pub(super) fn kind(name: Atom) -> &'static Kind {
    match name {
        atom!("$all_different") => &distinct::DIFFERENT,
        atom!("$all_distinct") => &distinct::DISTINCT,
        atom!("$cardinality") => &cardinality::CARDINALITY,
        atom!("$circuit") => &circuit::CIRCUIT,
        atom!("$cumulative") => &cumulative::CUMULATIVE,
        atom!("$disjoint") => &disjoint::RECTANGLES,
        atom!("$element") => &element::ELEMENT,
        atom!("$lexical") => &lexical::LEXICAL,
        atom!("$serialized") => &disjoint::SERIALIZED,
        atom!("$table") => &table::TABLE,
        _ => unreachable!("only the solver makes propagators"),
    }
}

/// Checks the arguments of the goal, and posts it.
pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    match goal.functor.parts() {
        (atom!("all_different"), 1) => distinct::post(solver, goal, atom!("$all_different"), Event::Value),
        (atom!("all_distinct"), 1) => distinct::post(solver, goal, atom!("$all_distinct"), Event::Domain),
        (atom!("circuit"), 1) => circuit::post(solver, goal),
        (atom!("cumulative"), 2) => cumulative::post(solver, goal),
        (atom!("disjoint2"), 1) => disjoint::post_rectangles(solver, goal),
        (atom!("element"), 3) => element::post(solver, goal),
        (atom!("global_cardinality"), arity @ (2 | 3)) => cardinality::post(solver, goal, arity == 2),
        (atom!("lex_chain"), 1) => lexical::post(solver, goal),
        (atom!("serialized"), 2) => disjoint::post_serialized(solver, goal),
        (atom!("tuples_in"), 2) => table::post(solver, goal),
        _ => Err(Stop::Fail),
    }
}

const fn quick(run: fn(&mut Solver, Compound) -> Step<Status>) -> Kind {
    Kind { run, residual: |solver, args| solver.m.heap.arg(args, 0), is_slow: false }
}

const fn slow(run: fn(&mut Solver, Compound) -> Step<Status>) -> Kind {
    Kind { is_slow: true, ..quick(run) }
}

fn shown(goal: Compound) -> Cell {
    Cell::pointer(Tag::Struct, goal.args - 1)
}

/// The integers and variables in the list that is the first argument of a goal.
fn members(solver: &Solver, goal: Compound) -> Step<Vec<Cell>> {
    Ok(solver.m.fd_list_arg(solver.m.heap.arg(goal, 0))?)
}

/// The dereferenced members of a list that was checked when it was posted.
fn items(solver: &Solver, list: Cell) -> Vec<Cell> {
    solver.m.heap.list_items(list).unwrap_or_default()
}

/// Posts `Name(Goal, Parts...)`, which waits for the bounds of the parts.
fn post_flat(solver: &mut Solver, name: Atom, goal: Compound, parts: Vec<Cell>) -> Step {
    parts.iter().try_for_each(|&part| solver.m.fd_arg(part).map(drop))?;
    solver.post(name, &[&[shown(goal)], &parts[..]].concat(), parts, Event::Bounds);
    Ok(())
}

fn flat_args(solver: &Solver, args: Compound) -> Vec<Cell> {
    solver.m.heap.args(args).skip(1).collect()
}
