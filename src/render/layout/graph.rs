//! A graph in layers: conclusions above their premises, except where an edge closes a cycle.

use std::collections::HashMap;

use super::order::Links;
use super::place::place;
use super::rows::{ARC_RADIUS, Parts, Passage, Rows, SLOT_WORK};
use crate::exception::{Exception, Outcome};
use crate::explain::picture::Picture;
use crate::render::pace::Pace;

/// The rows that all the edges together may pass. They grow with the square of the nodes.
const MOST_PASSAGES: usize = 1_000_000;

pub fn arrange(picture: &Picture, parts: &Parts, pace: &mut Pace) -> Outcome<Rows> {
    let mut rows = Rows::of_nodes(picture, parts, &ranks(picture));
    let lengths =
        picture.edges.iter().map(|edge| rows.slots[edge.from].row.abs_diff(rows.slots[edge.to].row));
    if lengths.sum::<usize>() > MOST_PASSAGES {
        return Err(Exception::resource(atom!("picture_size")).because(format!(
            "the edges of this graph would pass more than {MOST_PASSAGES} rows; \
             lower --nodes, or use the format text or dot"
        )));
    }
    let mut links = Links::new(picture.nodes.len());
    // Edges to the same node merge, so that a fact which every rule needs takes one slot in a row.
    let mut shared: HashMap<(usize, usize), usize> = HashMap::new();
    for (fan, index) in parts
        .fans
        .iter()
        .flatten()
        .enumerate()
        .flat_map(|(at, fan)| fan.edges.iter().map(move |&edge| (at, edge)))
    {
        let (edge, label) = (&picture.edges[index], &parts.labels[index]);
        let (start, end) = (rows.slots[edge.from].row, rows.slots[edge.to].row);
        pace.spend(SLOT_WORK * start.abs_diff(end))?;
        let is_upward = end <= start;
        let mut previous = edge.from;
        if is_upward {
            previous = rows.add(start + 1, ARC_RADIUS);
            links.join(&rows, edge.from, previous);
        }
        let mut first = None;
        let mut has_merged = false;
        for passed in 0..if is_upward { start - end + 1 } else { end - start - 1 } {
            let row = if is_upward { start - passed } else { start + 1 + passed };
            let slot = if passed == 0 && !label.is_empty() {
                rows.add(row, label.width)
            } else {
                has_merged = shared.contains_key(&(edge.to, row));
                *shared.entry((edge.to, row)).or_insert_with(|| rows.add(row, 0.0))
            };
            links.join(&rows, previous, slot);
            match first {
                None => first = Some(slot),
                Some(_) => rows.onward[previous] = Some(slot),
            }
            previous = slot;
            if has_merged {
                break;
            }
        }
        if !has_merged {
            if is_upward {
                let turn = rows.add(end - 1, 0.0);
                links.join(&rows, std::mem::replace(&mut previous, turn), turn);
            }
            links.join(&rows, previous, edge.to);
        }
        links.leaves_by(edge.from, fan);
        rows.passages[index] = Passage { first, is_upward };
    }
    let order = links.order(&rows, pace)?;
    place(&mut rows.slots, &links, &order, picture.nodes.len());
    Ok(rows)
}

/// The length of the longest path to each node, leaving out the edges that close cycles.
fn ranks(picture: &Picture) -> Vec<usize> {
    let mut premises = vec![Vec::new(); picture.nodes.len()];
    let mut uses = vec![0; premises.len()];
    for edge in &picture.edges {
        premises[edge.from].push(edge.to);
        uses[edge.to] += 1;
    }
    let finished = finishing_order(&premises, &uses);
    let mut position = vec![0; finished.len()];
    finished.iter().enumerate().for_each(|(index, &node)| position[node] = index);
    for (node, premises) in premises.iter_mut().enumerate() {
        premises.retain(|&premise| position[premise] < position[node]);
    }
    let mut ranks = vec![0; finished.len()];
    for &node in finished.iter().rev() {
        premises[node].iter().for_each(|&premise| ranks[premise] = ranks[premise].max(ranks[node] + 1));
    }
    // A node with more edges below than above shortens them by sinking.
    for &node in finished.iter().filter(|&&node| premises[node].len() > uses[node]) {
        ranks[node] = premises[node].iter().map(|&premise| ranks[premise] - 1).min().unwrap_or(0);
    }
    ranks
}

/// The order in which a depth-first search leaves the nodes, starting from those that nothing uses.
fn finishing_order(premises: &[Vec<usize>], uses: &[usize]) -> Vec<usize> {
    let mut is_seen = vec![false; premises.len()];
    let mut finished = Vec::new();
    let nodes = 0..premises.len();
    for root in nodes.clone().filter(|&node| uses[node] == 0).chain(nodes) {
        let mut stack = Vec::new();
        let mut next = Some(root);
        loop {
            if let Some(node) = next.filter(|&node| !std::mem::replace(&mut is_seen[node], true)) {
                stack.push((node, premises[node].iter()));
            }
            let Some((node, rest)) = stack.last_mut() else { break };
            next = rest.next().copied();
            if next.is_none() {
                finished.push(*node);
                stack.pop();
            }
        }
    }
    finished
}
