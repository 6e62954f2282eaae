//! `all_different/1` and `all_distinct/1`.
//!
//! Both are `Name(Goal, Count, Members...)`. The first `Count` members are open: they have no value yet, or
//! one that has not been taken from the others.

use smallvec::{SmallVec, smallvec};

use super::assignment::Support;
use super::{members, quick, shown, slow};
use crate::fd::domain::Domain;
use crate::fd::int::Int;
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::fd::{Step, Stop};
use crate::term::{Atom, Cell, Compound};

const COUNT: usize = 1;
const MEMBERS: usize = 2;
const WORD: usize = u64::BITS as usize;

type Few<T> = SmallVec<[T; 32]>;

pub static DIFFERENT: Kind = quick(|solver, args| eliminate(solver, args).map(status));

pub static DISTINCT: Kind = slow(run_distinct);

pub fn post(solver: &mut Solver, goal: Compound, name: Atom, event: Event) -> Step {
    let members = members(solver, goal)?;
    let args = [&[shown(goal), Cell::size(members.len())], &members[..]].concat();
    solver.post(name, &args, members, event);
    Ok(())
}

fn status(open: usize) -> Status {
    if open == 0 { Status::Entailed } else { Status::Waiting }
}

/// Takes the value of each bound member from the others. Gives how many stay open.
fn eliminate(solver: &mut Solver, args: Compound) -> Step<usize> {
    let before = solver.m.heap.arg(args, COUNT).int_value() as usize;
    let (mut open, mut next) = (before, 0);
    while next < open {
        let Some(value) = solver.value(solver.m.heap.arg(args, MEMBERS + next)) else {
            next += 1;
            continue;
        };
        solver.spend(open)?;
        open -= 1;
        if next < open {
            let last = solver.m.heap.arg(args, MEMBERS + open);
            solver.m.heap.assign(args.args + MEMBERS + next, last);
        }
        for other in 0..open {
            solver.remove(solver.m.heap.arg(args, MEMBERS + other), &value)?;
        }
    }
    if open < before {
        solver.m.heap.assign(args.args + COUNT, Cell::size(open));
    }
    Ok(open)
}

/// Keeps the values that occur in some solution. What rules out a value is a Hall set: `k` variables that have
/// only `k` values between them.
pub fn run_distinct(solver: &mut Solver, args: Compound) -> Step<Status> {
    let count = eliminate(solver, args)?;
    let open: Few<Cell> = solver.m.heap.args(args).skip(MEMBERS).take(count).collect();
    // It is about to run again, and the quick propagators may do the work before then.
    if solver.is_due(args) || open.iter().any(|x| !x.is_var()) {
        return Ok(Status::Waiting);
    }
    let size = |&x: &Cell| solver.size(x).small().map_or(count, |size| count.min(size as usize));
    let sizes: Few<usize> = open.iter().map(size).collect();
    let Some(largest) = largest_hall_size(&sizes) else { return Ok(status(count)) };
    let (mut narrow, mut wide) = (Few::new(), Few::new());
    for (x, size) in open.into_iter().zip(sizes) {
        if size <= largest { narrow.push(x) } else { wide.push(x) }
    }
    match narrow.iter().map(|&x| solver.bits(x)).collect::<Option<Few<u64>>>() {
        Some(domains) => prune_bits(solver, &narrow, &domains, &wide)?,
        None => prune(solver, &narrow, &wide)?,
    }
    Ok(Status::Waiting)
}

/// The most members that a Hall set other than the whole can have. Variables with more values are in none, so
/// huge and infinite domains are never enumerated.
fn largest_hall_size(sizes: &[usize]) -> Option<usize> {
    let mut with_size: Few<usize> = smallvec![0; sizes.len() + 1];
    sizes.iter().for_each(|&size| with_size[size] += 1);
    let (mut within, mut largest) = (0, None);
    for (size, count) in with_size.into_iter().enumerate().take(sizes.len()).skip(1) {
        within += count;
        if within >= size {
            largest = Some(size);
        }
    }
    largest
}

fn prune(solver: &mut Solver, narrow: &[Cell], wide: &[Cell]) -> Step {
    solver.afford_graph(narrow)?;
    let domains: Vec<Domain> = narrow.iter().map(|&x| solver.domain(x)).collect();
    let all = Domain::of_intervals(domains.iter().flat_map(Domain::intervals).cloned());
    let values: Vec<Int> = all.values().collect();
    let choices: Vec<Vec<usize>> = domains.iter().map(|domain| domain.places_in(&values).collect()).collect();
    let support = Support::find(solver, &choices, &vec![0; values.len()], &vec![1; values.len()])?;
    support.narrow(solver, narrow, &choices, &values)?;
    let left = Domain::of_values(support.exhausted().map(|value| values[value].clone())).complement();
    wide.iter().try_for_each(|&x| solver.restrict(x, &left))
}

/// As `prune`, where each domain is a word.
fn prune_bits(solver: &mut Solver, narrow: &[Cell], domains: &[u64], wide: &[Cell]) -> Step {
    let chosen = matching(domains).ok_or(Stop::Fail)?;
    let taken: u64 = chosen.iter().sum();
    // The values that each variable reaches by displacing others. With no free one, they are a Hall set's.
    let mut reached = Few::from_slice(domains);
    for (via, value) in chosen.iter().enumerate() {
        let further = reached[via];
        reached.iter_mut().for_each(|values| *values |= if *values & value != 0 { further } else { 0 });
    }
    reached.retain(|values| *values & !taken == 0);
    if reached.is_empty() {
        return Ok(());
    }
    let closed_to = |value: u64| reached.iter().filter(|&set| set & value == 0).fold(0, |all, set| all | set);
    for ((&x, &value), domain) in narrow.iter().zip(&chosen).zip(domains) {
        let closed = closed_to(value);
        if domain & closed != 0 {
            solver.restrict_bits(x, !closed)?;
        }
    }
    let exhausted = closed_to(0);
    wide.iter().try_for_each(|&x| match solver.bits(x) {
        Some(_) => solver.restrict_bits(x, !exhausted),
        None => solver.restrict(x, &Domain::of_bits(exhausted).complement()),
    })
}

/// A different bit of each domain.
fn matching(domains: &[u64]) -> Option<Few<u64>> {
    let mut chosen: Few<u64> = smallvec![0; domains.len()];
    let (mut taken, mut taker, mut mover) = (0, [0; WORD], [0; WORD]);
    for start in 0..domains.len() {
        let (mut x, mut seen, mut pending) = (start, 0, 0);
        while domains[x] & !taken == 0 {
            each_bit(domains[x] & !seen).for_each(|value| mover[value] = x);
            pending |= domains[x] & !seen;
            seen |= domains[x];
            x = taker[each_bit(pending).next()?];
            pending &= pending - 1;
        }
        let mut value = each_bit(domains[x] & !taken).next()?;
        taken |= 1 << value;
        loop {
            taker[value] = x;
            let Some(left) = each_bit(std::mem::replace(&mut chosen[x], 1 << value)).next() else { break };
            (value, x) = (left, mover[left]);
        }
    }
    Some(chosen)
}

fn each_bit(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}
