//! Orders the slots in the rows of a graph for few crossings.

use super::rows::{Rows, SLOT_WORK};
use crate::exception::Outcome;
use crate::render::pace::Pace;

/// Sweeps times slots: a large graph gets fewer sweeps.
const EFFORT: usize = 200_000;
const SWEEPS_FROM_A_START: usize = 8;
/// Neighbours are not swapped if their edges make more pairs to compare.
const MOST_PAIRS: usize = 10_000;
pub const ABOVE: usize = 0;
pub const BELOW: usize = 1;

pub struct Links {
    /// For each slot, those that edges join it to in the row above and in the row below.
    pub sides: Vec<[Vec<usize>; 2]>,
    /// For each node, the fan of each of its links below.
    fans: Vec<Vec<usize>>,
}

impl Links {
    pub fn new(nodes: usize) -> Links {
        Links { sides: vec![Default::default(); nodes], fans: vec![Vec::new(); nodes] }
    }

    pub fn join(&mut self, rows: &Rows, a: usize, b: usize) {
        self.sides.resize_with(rows.slots.len(), Default::default);
        let (upper, lower) = if rows.slots[a].row < rows.slots[b].row { (a, b) } else { (b, a) };
        self.sides[upper][BELOW].push(lower);
        self.sides[lower][ABOVE].push(upper);
    }

    /// Names the fan of the node's latest link below.
    pub fn leaves_by(&mut self, node: usize, fan: usize) {
        self.fans[node].push(fan);
    }

    pub fn sweeps(&self) -> usize {
        (EFFORT / self.sides.len().max(1)).clamp(2, 200)
    }

    /// The best order that sweeps of the barycentre rule find, from the program's order and then from
    /// shuffled ones. The seed is fixed, so a graph always looks the same.
    pub fn order(&self, rows: &Rows, pace: &mut Pace) -> Outcome<Vec<Vec<usize>>> {
        let mut random = fastrand::Rng::with_seed(0);
        let mut order = self.depth_first(rows);
        let mut places = vec![0; rows.slots.len()];
        order.iter().for_each(|row| number(row, &mut places));
        let cost =
            |order: &[Vec<usize>], places: &[usize]| self.crossings(order, places) + self.tangles(places);
        let mut best = (cost(&order, &places), order.clone());
        for sweep in 0..self.sweeps() {
            if best.0 == 0 {
                break;
            }
            if sweep > 0 && sweep.is_multiple_of(SWEEPS_FROM_A_START) {
                for row in &mut order {
                    random.shuffle(row);
                    number(row, &mut places);
                }
            }
            for row in in_turn(order.len(), sweep) {
                self.sort(&mut order[row], sweep % 2, &mut places);
            }
            for row in &mut order {
                self.swap_neighbours(row, sweep % 4 > 1, &mut places);
                pace.spend(SLOT_WORK * row.len())?;
            }
            let cost = cost(&order, &places);
            if cost < best.0 {
                best = (cost, order.clone());
            }
        }
        Ok(best.1)
    }

    /// An order with no crossing if the graph is a tree, and with premises as their rules list them.
    fn depth_first(&self, rows: &Rows) -> Vec<Vec<usize>> {
        let mut order = vec![Vec::new(); rows.count()];
        let mut is_seen = vec![false; rows.slots.len()];
        let mut stack: Vec<_> =
            (0..is_seen.len()).rev().filter(|&slot| self.sides[slot][ABOVE].is_empty()).collect();
        while let Some(slot) = stack.pop() {
            if !std::mem::replace(&mut is_seen[slot], true) {
                order[rows.slots[slot].row].push(slot);
                stack.extend(self.sides[slot][BELOW].iter().rev());
            }
        }
        order
    }

    /// By the mean place of the neighbours on `side`. A slot with none stays where it is.
    fn sort(&self, row: &mut [usize], side: usize, places: &mut [usize]) {
        let mean = |linked: &[usize]| {
            linked.iter().map(|&other| places[other]).sum::<usize>() as f64 / linked.len() as f64
        };
        let is_linked = |slot: usize| !self.sides[slot][side].is_empty();
        let mut moving: Vec<_> = row
            .iter()
            .filter(|&&slot| is_linked(slot))
            .map(|&slot| (mean(&self.sides[slot][side]), slot))
            .collect();
        moving.sort_by(|a, b| a.0.total_cmp(&b.0));
        row.iter_mut().filter(|slot| is_linked(**slot)).zip(moving).for_each(|(slot, moved)| *slot = moved.1);
        number(row, places);
    }

    /// Swapping on a tie as well gets out of orders that no single swap improves.
    fn swap_neighbours(&self, row: &mut [usize], on_tie: bool, places: &mut [usize]) {
        let degree = |slot: usize| self.sides[slot].iter().map(Vec::len).sum::<usize>();
        for right in 1..row.len() {
            if degree(row[right - 1]) * degree(row[right]) > MOST_PAIRS {
                continue;
            }
            let crossings = |left: usize, right: usize| -> usize {
                let sides = self.sides[left].iter().zip(&self.sides[right]);
                let pairs = sides.flat_map(|(ends, others)| ends.iter().map(move |&end| (end, others)));
                pairs.map(|(end, others)| others.iter().filter(|&&o| places[o] < places[end]).count()).sum()
            };
            let (kept, swapped) =
                (crossings(row[right - 1], row[right]), crossings(row[right], row[right - 1]));
            if swapped < kept || (on_tie && kept > 0 && swapped == kept) {
                row.swap(right - 1, right);
            }
        }
        number(row, places);
    }

    /// Counts the inversions between each two rows with a Fenwick tree.
    fn crossings(&self, order: &[Vec<usize>], places: &[usize]) -> usize {
        let mut crossings = 0;
        for pair in order.windows(2) {
            let mut ends = vec![0; pair[1].len() + 1];
            for &slot in &pair[0] {
                let from_right = || self.sides[slot][BELOW].iter().map(|&end| pair[1].len() - places[end]);
                for mut index in from_right().map(|index| index - 1) {
                    while index > 0 {
                        crossings += ends[index];
                        index &= index - 1;
                    }
                }
                for mut index in from_right() {
                    while index < ends.len() {
                        ends[index] += 1;
                        index += index & index.wrapping_neg();
                    }
                }
            }
        }
        crossings
    }

    /// The crossings among a node's own edges, where the ends of its fans interleave.
    fn tangles(&self, places: &[usize]) -> usize {
        let tangles = |(node, fans): (usize, &Vec<usize>)| {
            let mut ends: Vec<_> = self.sides[node][BELOW].iter().map(|&end| places[end]).zip(fans).collect();
            ends.sort_unstable();
            // Fans that share an end may reach it in either order.
            let is_alone = |same: &&[(usize, &usize)]| same.len() == 1;
            let mut runs: Vec<_> =
                ends.chunk_by(|a, b| a.0 == b.0).filter(is_alone).map(|end| end[0].1).collect();
            runs.dedup();
            let count = runs.len();
            runs.sort_unstable();
            runs.dedup();
            count - runs.len()
        };
        self.fans.iter().enumerate().filter(|(_, fans)| fans.first() != fans.last()).map(tangles).sum()
    }
}

/// Downwards in even sweeps and upwards in odd ones.
pub fn in_turn(rows: usize, sweep: usize) -> impl Iterator<Item = usize> {
    (0..rows).map(move |row| if sweep.is_multiple_of(2) { row } else { rows - 1 - row })
}

fn number(row: &[usize], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &slot)| places[slot] = place);
}
