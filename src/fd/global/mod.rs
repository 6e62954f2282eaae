//! The global constraints. The first argument of each propagator is the goal that an answer shows for it.

mod assignment;
mod distinct;

use super::Step;
use super::propagator::{Kind, Status};
use super::solver::{Event, Solver};
use crate::term::{Atom, Cell, Compound, Tag};

pub(super) fn kind(name: Atom) -> &'static Kind {
    match name {
        atom!("$all_different") => &distinct::DIFFERENT,
        atom!("$all_distinct") => &distinct::DISTINCT,
        _ => unreachable!("only the solver makes propagators"),
    }
}

/// Checks the arguments of the goal, and posts it.
pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    match goal.functor.parts() {
        (atom!("all_different"), 1) => distinct::post(solver, goal, atom!("$all_different"), Event::Value),
        (atom!("all_distinct"), 1) => distinct::post(solver, goal, atom!("$all_distinct"), Event::Domain),
        _ => Err(super::Stop::Fail),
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
