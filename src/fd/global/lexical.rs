//! `lex_chain/1`: lists in lexicographic order.

use super::{items, quick};
use crate::fd::int::{ONE, ZERO};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::fd::{Step, Stop};
use crate::term::{Cell, Compound};

/// `'$lexical'(Goal, Lesser, Greater)`, for two neighbours in the chain.
pub static LEXICAL: Kind = quick(run);

pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    let lists = solver.m.list_arg(solver.m.heap.arg(goal, 0))?;
    let members = solver.members_of_each(&lists)?;
    members.iter().flatten().for_each(|&x| solver.make_integer(x));
    for (two, members) in lists.windows(2).zip(members.windows(2)) {
        solver.spend(members[0].len())?;
        let chain = solver.m.heap.list(two.iter().copied());
        let goal = solver.m.heap.compound(goal.name(), &[chain]);
        solver.post(atom!("$lexical"), &[goal, two[0], two[1]], members.concat(), Event::Bounds);
    }
    Ok(())
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [_, lesser, greater] = solver.args(args);
    let (lesser, greater) = (items(solver, lesser), items(solver, greater));
    solver.spend(lesser.len())?;
    // Lists of different lengths must differ before one of them ends.
    let may_tie = lesser.len() == greater.len();
    let is_same = |&(x, y): &(Cell, Cell)| x == y || !x.is_var() && solver.value(x) == solver.value(y);
    let mut pairs = lesser.into_iter().zip(greater).filter(|pair| !is_same(pair));
    let Some((x, y)) = pairs.next() else { return Stop::unless(may_tie).map(|()| Status::Entailed) };
    // The first later pair that can differ in the right direction, or must in the wrong one, decides.
    let decisive = pairs.map(|(x, y)| solver.min(x).cmp(&solver.max(y))).find(|order| order.is_ne());
    let gap = if decisive.map_or(may_tie, |order| order.is_lt()) { ZERO } else { ONE };
    solver.set_max(x, &(&solver.max(y) - &gap))?;
    solver.set_min(y, &(&solver.min(x) + &gap))?;
    Ok(if solver.max(x) < solver.min(y) { Status::Entailed } else { Status::Waiting })
}
