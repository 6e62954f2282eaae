//! Places the ordered slots of a graph from left to right, so that edges are short and straight.

use super::order::{ABOVE, BELOW, Links, in_turn};
use super::rows::Slot;

const SPACING: f64 = 40.0;
/// Keeps a slot with no edges where it is.
const INERTIA: f64 = 0.01;
const PULL_OF_A_LONG_EDGE: f64 = 6.0;

/// The first `nodes` slots hold nodes.
pub fn place(slots: &mut [Slot], links: &Links, order: &[Vec<usize>], nodes: usize) {
    for row in order {
        settle(slots, row, &vec![(0.0, 1.0); row.len()]);
    }
    for sweep in 0..links.sweeps() {
        for row in in_turn(order.len(), sweep).map(|row| &order[row]) {
            let wishes: Vec<_> = row.iter().map(|&slot| wish(slots, links, slot, nodes)).collect();
            settle(slots, row, &wishes);
        }
    }
    straighten(slots, links, order, nodes);
}

/// Where its edges pull a slot, and how hard.
fn wish(slots: &[Slot], links: &Links, slot: usize, nodes: usize) -> (f64, f64) {
    let (mut moment, mut weight) = (INERTIA * slots[slot].x, INERTIA);
    for &other in links.sides[slot].iter().flatten() {
        let pull = if slot.min(other) >= nodes { PULL_OF_A_LONG_EDGE } else { 1.0 };
        moment += pull * slots[other].x;
        weight += pull;
    }
    (moment / weight, weight)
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

/// Lines up each run of slots that an edge passes, as far as their neighbours in the rows leave room.
fn straighten(slots: &mut [Slot], links: &Links, order: &[Vec<usize>], nodes: usize) {
    let mut neighbours = vec![[None; 2]; slots.len()];
    for pair in order.iter().flat_map(|row| row.windows(2)) {
        (neighbours[pair[0]][1], neighbours[pair[1]][0]) = (Some(pair[1]), Some(pair[0]));
    }
    // Straightness is worth some of the spacing.
    let room = |slots: &[Slot], slot: usize| {
        let apart = |other: usize| (slots[slot].width + slots[other].width + SPACING) / 2.0;
        let [left, right]: [Option<usize>; 2] = neighbours[slot];
        (
            left.map_or(f64::MIN, |left| slots[left].x + apart(left)),
            right.map_or(f64::MAX, |right| slots[right].x - apart(right)),
        )
    };
    let next = |slot: usize| match links.sides[slot][BELOW][..] {
        [next] if links.sides[next][ABOVE].len() == 1 || slot.min(next) >= nodes => Some(next),
        _ => None,
    };
    let mut is_done = vec![false; slots.len()];
    for &first in order.iter().flatten() {
        let (mut low, mut high) = (f64::MIN, f64::MAX);
        let mut run = Vec::new();
        for slot in std::iter::successors(Some(first), |&slot| next(slot)) {
            let (left, right) = room(slots, slot);
            if is_done[slot] || left.max(low) > right.min(high) {
                break;
            }
            (low, high, is_done[slot]) = (left.max(low), right.min(high), true);
            run.push(slot);
        }
        let mean = run.iter().map(|&slot| slots[slot].x).sum::<f64>() / run.len() as f64;
        run.iter().for_each(|&slot| slots[slot].x = mean.clamp(low, high));
    }
}
