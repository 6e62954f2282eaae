//! `global_cardinality/2,3`: how often each value is taken.

use petgraph::unionfind::UnionFind;

use super::assignment::Support;
use super::{items, members, shown, slow};
use crate::exception::Exception;
use crate::fd::Step;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, ZERO};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::term::{Cell, Compound};

/// `'$cardinality'(Goal, Members, Keys, Counts, ByFlow)`, with the keys in ascending order.
pub static CARDINALITY: Kind = slow(run);

/// Without `by_flow` it reasons about each key alone, which is weaker and cheaper.
pub fn post(solver: &mut Solver, goal: Compound, by_flow: bool) -> Step {
    let (members, [list, pairs]) = (members(solver, goal)?, solver.args(goal));
    let (keys, counts): (Vec<Int>, Vec<Cell>) = read_pairs(solver, pairs)?.into_iter().unzip();
    let allowed = Domain::of_values(keys.iter().cloned());
    for &x in &members {
        solver.spend(allowed.intervals().len())?;
        solver.restrict(x, &allowed)?;
    }
    counts.iter().try_for_each(|&count| solver.set_bounds(count, &ZERO, &Int::from(members.len())))?;
    let heap = &mut solver.m.heap;
    let keys: Vec<Cell> = keys.iter().map(|key| key.cell(heap)).collect();
    let args =
        [shown(goal), list, heap.list(keys), heap.list(counts.iter().copied()), Cell::boolean(by_flow)];
    solver.post(atom!("$cardinality"), &args, members.into_iter().chain(counts), Event::Domain);
    Ok(())
}

fn read_pairs(solver: &Solver, list: Cell) -> Step<Vec<(Int, Cell)>> {
    let (m, mut pairs) = (&*solver.m, Vec::new());
    for pair in m.list_arg(list)? {
        let parts = m.heap.match_args(m.bound_arg(pair)?, atom!("-"));
        let [key, count] = parts.ok_or_else(|| Exception::domain(atom!("gcc_pair"), pair))?;
        let key = Int::of(&m.heap, key).ok_or_else(|| Exception::expected(atom!("integer"), key))?;
        pairs.push((key, m.fd_arg(count)?));
    }
    pairs.sort_by(|(key, _), (other, _)| key.cmp(other));
    if pairs.windows(2).any(|two| two[0].0 == two[1].0) {
        return Err(Exception::domain(atom!("gcc_unique_key_pairs"), list).into());
    }
    Ok(pairs)
}

/// For each key, how many members have it, and how many have it or may yet.
struct Tally {
    sure: Vec<usize>,
    possible: Vec<usize>,
}

impl Tally {
    fn of(choices: &[Vec<usize>], keys: usize) -> Tally {
        let mut tally = Tally { sure: vec![0; keys], possible: vec![0; keys] };
        for choices in choices {
            choices.iter().for_each(|&key| tally.possible[key] += 1);
            if let [key] = choices[..] {
                tally.sure[key] += 1;
            }
        }
        tally
    }
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [_, members, keys, counts, by_flow] = solver.args(args);
    let (members, counts) = (items(solver, members), items(solver, counts));
    let keys: Vec<Int> = items(solver, keys).into_iter().filter_map(|key| solver.value(key)).collect();
    solver.afford_graph(&members)?;
    solver.spend(keys.len())?;
    let choices: Vec<Vec<usize>> =
        members.iter().map(|&x| solver.domain(x).places_in(&keys).collect()).collect();
    let tally = Tally::of(&choices, keys.len());
    for (key, &count) in counts.iter().enumerate() {
        solver.set_bounds(count, &Int::from(tally.sure[key]), &Int::from(tally.possible[key]))?;
    }
    share_out(solver, &choices, &counts)?;
    let (least, most) = count_bounds(solver, &counts);
    if by_flow == Cell::boolean(false) {
        for (&x, choices) in members.iter().zip(&choices).filter(|(_, choices)| choices.len() > 1) {
            for &key in choices {
                if most[key] == tally.sure[key] {
                    solver.remove(x, &keys[key])?;
                } else if least[key] == tally.possible[key] {
                    solver.fix(x, &keys[key])?;
                }
            }
        }
    } else if !solver.is_due(args) {
        Support::find(solver, &choices, &least, &most)?.narrow(solver, &members, &choices, &keys)?;
    }
    Ok(Status::Waiting)
}

fn count_bounds(solver: &Solver, counts: &[Cell]) -> (Vec<usize>, Vec<usize>) {
    let size = |bound: Int| bound.small().unwrap_or_default() as usize;
    counts.iter().map(|&count| (size(solver.min(count)), size(solver.max(count)))).unzip()
}

/// Keys that a member links form a group, whose counts add up to the number of its members.
fn share_out(solver: &mut Solver, choices: &[Vec<usize>], counts: &[Cell]) -> Step {
    let mut links = UnionFind::new(counts.len());
    for two in choices.iter().flat_map(|choices| choices.windows(2)) {
        links.union(two[0], two[1]);
    }
    let (groups, (least, most)) = (links.into_labeling(), count_bounds(solver, counts));
    let mut sizes = vec![0; counts.len()];
    choices.iter().filter_map(|choices| choices.first()).for_each(|&key| sizes[groups[key]] += 1);
    let mut sums = vec![(0, 0); counts.len()];
    for (key, &group) in groups.iter().enumerate() {
        sums[group] = (sums[group].0 + least[key], sums[group].1 + most[key]);
    }
    for (key, &group) in groups.iter().enumerate() {
        let left_by = |others: usize| &Int::from(sizes[group]) - &Int::from(others);
        let (low, high) = sums[group];
        solver.set_bounds(counts[key], &left_by(high - most[key]), &left_by(low - least[key]))?;
    }
    Ok(())
}
