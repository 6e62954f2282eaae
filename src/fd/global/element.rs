//! `element/3`: a value is the member of a list at an index.

use super::{quick, shown};
use crate::fd::Step;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, ONE};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::term::Compound;

/// The place among the arguments before that of the first member.
const BEFORE_MEMBERS: usize = 2;

/// `'$element'(Goal, Index, Value, Members...)`.
pub static ELEMENT: Kind = quick(run);

pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    let [index, list, value] = solver.args(goal);
    let members = solver.m.fd_list_arg(list)?;
    let ends = [solver.m.fd_arg(index)?, solver.m.fd_arg(value)?];
    solver.set_bounds(index, &ONE, &Int::from(members.len()))?;
    let args = [&[shown(goal)], &ends[..], &members[..]].concat();
    solver.post(atom!("$element"), &args, args[1..].iter().copied(), Event::Domain);
    Ok(())
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [_, index, value] = solver.args(args);
    let member = |solver: &Solver, place: &Int| {
        solver.m.heap.arg(args, BEFORE_MEMBERS + place.small().unwrap_or_default() as usize)
    };
    if let Some(place) = solver.value(index) {
        solver.equate(member(solver, &place), value)?;
        return Ok(Status::Entailed);
    }
    let (wanted, mut offered, mut lost) = (solver.domain(value), Vec::new(), Vec::new());
    for place in solver.domain(index).values() {
        let (x, before) = (member(solver, &place), offered.len());
        match solver.value(x) {
            Some(known) => offered.extend(solver.contains(value, &known).then(|| (known.clone(), known))),
            None => offered.extend_from_slice(solver.domain(x).intersection(&wanted).intervals()),
        }
        solver.m.ensure_room(4 * offered.len())?;
        solver.spend(offered.len() - before)?;
        if offered.len() == before {
            lost.push(place);
        }
    }
    if !lost.is_empty() {
        solver.restrict(index, &Domain::of_values(lost).complement())?;
    }
    solver.restrict(value, &Domain::of_intervals(offered))?;
    Ok(Status::Waiting)
}
