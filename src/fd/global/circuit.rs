//! `circuit/1`: the successors of the nodes `1..N` form one cycle through them all.

use super::assignment::components;
use super::{distinct, items, members, slow};
use crate::fd::int::{Int, ONE};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::fd::{Step, Stop};
use crate::term::{Cell, Compound};

/// It has the arguments of `'$all_distinct'`.
pub static CIRCUIT: Kind = slow(run);

pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    let successors = members(solver, goal)?;
    successors.iter().try_for_each(|&x| solver.set_bounds(x, &ONE, &Int::from(successors.len())))?;
    distinct::post(solver, goal, atom!("$circuit"), Event::Domain)
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let status = distinct::run_distinct(solver, args)?;
    let goal = solver.m.heap.compound_at(solver.m.heap.arg(args, 0));
    let successors = items(solver, solver.m.heap.arg(goal, 0));
    keep_paths_open(solver, &successors)?;
    if matches!(status, Status::Entailed) || !solver.is_due(args) {
        solver.afford_graph(&successors)?;
        Stop::unless(is_connected(solver, &successors))?;
    }
    Ok(status)
}

/// Numbered from 0.
fn node(value: Int) -> Option<usize> {
    Some(value.small()? as usize - 1)
}

/// The end of a path of known steps may not lead back to its start, unless the path has every node.
fn keep_paths_open(solver: &mut Solver, successors: &[Cell]) -> Step {
    let next: Vec<Option<usize>> = successors.iter().map(|&x| solver.value(x).and_then(node)).collect();
    let mut is_start = vec![true; next.len()];
    next.iter().flatten().for_each(|&node| is_start[node] = false);
    for start in (0..next.len()).filter(|&node| is_start[node]) {
        let mut path = std::iter::successors(Some(start), |&node| next[node]).take(next.len() - 1);
        if let Some(end) = path.find(|&node| next[node].is_none()) {
            solver.remove(successors[end], &Int::from(start + 1))?;
        }
    }
    Ok(())
}

fn is_connected(solver: &Solver, successors: &[Cell]) -> bool {
    let mut edges = Vec::new();
    for (from, &x) in successors.iter().enumerate() {
        edges.extend(solver.domain(x).values().filter_map(node).map(|to| (from, to)));
    }
    components(successors.len(), edges).into_iter().all(|component| component == 0)
}
