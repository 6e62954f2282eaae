//! Orders the slots of a graph's rows for few crossings, then places them for straight edges.

use super::rows::{Rows, SPACING, Slot};

/// Sweeps times slots: a large graph gets fewer sweeps.
const EFFORT: usize = 400_000;
const ABOVE: usize = 0;
const BELOW: usize = 1;

/// For each slot, those that edges join it to in the row above and in the row below.
#[derive(Default)]
pub struct Links(Vec<[Vec<usize>; 2]>);

impl Links {
    pub fn join(&mut self, rows: &Rows, a: usize, b: usize) {
        self.0.resize_with(rows.slots.len(), Default::default);
        let (upper, lower) = if rows.slots[a].row < rows.slots[b].row { (a, b) } else { (b, a) };
        self.0[upper][BELOW].push(lower);
        self.0[lower][ABOVE].push(upper);
    }

    /// The first `nodes` slots hold nodes.
    pub fn place(mut self, rows: &mut Rows, nodes: usize) {
        self.0.resize_with(rows.slots.len(), Default::default);
        let sweeps = (EFFORT / rows.slots.len().max(1)).clamp(2, 40);
        let order = self.untangled(rows, sweeps / 2);
        for row in &order {
            settle(&mut rows.slots, row, &vec![(0.0, 1.0); row.len()]);
        }
        for sweep in 0..sweeps {
            for row in in_turn(order.len(), sweep).map(|row| &order[row]) {
                let wishes: Vec<_> = row.iter().map(|&slot| self.wish(&rows.slots, slot, nodes)).collect();
                settle(&mut rows.slots, row, &wishes);
            }
        }
    }

    /// The best order that sweeps of the barycentre rule find.
    fn untangled(&self, rows: &Rows, sweeps: usize) -> Vec<Vec<usize>> {
        let mut order = self.depth_first(rows);
        let mut places = vec![0; rows.slots.len()];
        order.iter().for_each(|row| number(row, &mut places));
        let mut best = (self.crossings(&order, &places), order.clone());
        for sweep in 0..sweeps {
            if best.0 == 0 {
                break;
            }
            for row in in_turn(order.len(), sweep) {
                self.sort(&mut order[row], sweep % 2, &mut places);
            }
            order.iter_mut().for_each(|row| self.swap_neighbours(row, sweep % 4 > 1, &mut places));
            let crossings = self.crossings(&order, &places);
            if crossings < best.0 {
                best = (crossings, order.clone());
            }
        }
        best.1
    }

    /// An order with no crossing if the graph is a tree, and with premises as their rules list them.
    fn depth_first(&self, rows: &Rows) -> Vec<Vec<usize>> {
        let mut order = vec![Vec::new(); rows.count()];
        let mut is_seen = vec![false; rows.slots.len()];
        let mut stack: Vec<_> =
            (0..is_seen.len()).rev().filter(|&slot| self.0[slot][ABOVE].is_empty()).collect();
        while let Some(slot) = stack.pop() {
            if !std::mem::replace(&mut is_seen[slot], true) {
                order[rows.slots[slot].row].push(slot);
                stack.extend(self.0[slot][BELOW].iter().rev());
            }
        }
        order
    }

    /// By the mean place of the neighbours on `side`. A slot with none stays where it is.
    fn sort(&self, row: &mut [usize], side: usize, places: &mut [usize]) {
        let mean = |linked: &[usize]| {
            linked.iter().map(|&other| places[other]).sum::<usize>() as f64 / linked.len() as f64
        };
        let is_linked = |slot: usize| !self.0[slot][side].is_empty();
        let mut moving: Vec<_> = row
            .iter()
            .filter(|&&slot| is_linked(slot))
            .map(|&slot| (mean(&self.0[slot][side]), slot))
            .collect();
        moving.sort_by(|a, b| a.0.total_cmp(&b.0));
        row.iter_mut().filter(|slot| is_linked(**slot)).zip(moving).for_each(|(slot, moved)| *slot = moved.1);
        number(row, places);
    }

    /// Swapping on a tie as well gets out of orders that no single swap improves.
    fn swap_neighbours(&self, row: &mut [usize], on_tie: bool, places: &mut [usize]) {
        for right in 1..row.len() {
            let crossings = |left: usize, right: usize| -> usize {
                let sides = self.0[left].iter().zip(&self.0[right]);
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
                let from_right = || self.0[slot][BELOW].iter().map(|&end| pair[1].len() - places[end]);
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

    /// Where its edges pull a slot, and how hard. Long edges pull hardest, which keeps them straight.
    fn wish(&self, slots: &[Slot], slot: usize, nodes: usize) -> (f64, f64) {
        const INERTIA: f64 = 0.01;
        let (mut moment, mut weight) = (INERTIA * slots[slot].x, INERTIA);
        for &other in self.0[slot].iter().flatten() {
            let pull = if slot.min(other) >= nodes { 6.0 } else { 1.0 };
            moment += pull * slots[other].x;
            weight += pull;
        }
        (moment / weight, weight)
    }
}

/// Downwards in even sweeps and upwards in odd ones.
fn in_turn(rows: usize, sweep: usize) -> impl Iterator<Item = usize> {
    (0..rows).map(move |row| if sweep.is_multiple_of(2) { row } else { rows - 1 - row })
}

fn number(row: &[usize], places: &mut [usize]) {
    row.iter().enumerate().for_each(|(place, &slot)| places[slot] = place);
}

/// Puts a row as near its weighted wishes as order and spacing allow, by pooling neighbours that collide.
fn settle(slots: &mut [Slot], row: &[usize], wishes: &[(f64, f64)]) {
    // Each pool has its first index, its shift from the tightly packed row, and its weight.
    let mut pools: Vec<(usize, f64, f64)> = Vec::new();
    let mut left = 0.0;
    for (index, (&slot, &(wish, weight))) in row.iter().zip(wishes).enumerate() {
        slots[slot].x = left + slots[slot].width / 2.0;
        left += slots[slot].width + SPACING;
        let mut pool = (index, wish - slots[slot].x, weight);
        while let Some((first, shift, weight)) = pools.pop_if(|last| last.1 > pool.1) {
            pool = (first, (shift * weight + pool.1 * pool.2) / (weight + pool.2), weight + pool.2);
        }
        pools.push(pool);
    }
    let mut end = row.len();
    for (first, shift, _) in pools.into_iter().rev() {
        row[first..end].iter().for_each(|&slot| slots[slot].x += shift);
        end = first;
    }
}
