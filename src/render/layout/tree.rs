//! A tidy tree in linear time: subtrees stand as close as their outlines allow, under a centred parent.

use super::rows::{Parts, Rows};
use crate::explain::picture::Picture;

const SPACING: f64 = 22.0;
/// A parent moves this far off centre to stand right above a child, which spares the edge a wiggle.
const SNAP: f64 = 24.0;

/// The left and right ends of a subtree in each of its rows, deepest first, before adding `offset`.
#[derive(Default)]
struct Outline {
    rows: Vec<(f64, f64)>,
    offset: f64,
}

impl Outline {
    /// Puts `next` on the right of these subtrees, and returns how far that moved it.
    fn append(&mut self, mut next: Outline) -> f64 {
        let pairs = self.rows.iter().rev().zip(next.rows.iter().rev());
        let needs = pairs.map(|(left, right)| left.1 + self.offset + SPACING - right.0 - next.offset);
        let distance = needs.reduce(f64::max).unwrap_or(0.0);
        next.offset += distance;
        // Keeping the deeper outline makes the work that of the shallower.
        if next.rows.len() > self.rows.len() {
            std::mem::swap(self, &mut next);
        }
        let shift = next.offset - self.offset;
        for (kept, other) in self.rows.iter_mut().rev().zip(next.rows.iter().rev()) {
            *kept = (kept.0.min(other.0 + shift), kept.1.max(other.1 + shift));
        }
        distance
    }
}

pub fn arrange(picture: &Picture, parts: &Parts) -> Rows {
    let mut children = vec![Vec::new(); picture.nodes.len()];
    picture.edges.iter().for_each(|edge| children[edge.from].push(edge.to));
    let mut depths = vec![0; children.len()];
    for parent in top_down(&children) {
        children[parent].iter().for_each(|&child| depths[child] = depths[parent] + 1);
    }

    // In a row of labels, each edge has a slot, which is the only parent of the edge's end.
    let mut rows = Rows::of_nodes(picture, parts, &depths);
    children.iter_mut().for_each(Vec::clear);
    for (index, edge) in picture.edges.iter().enumerate() {
        let row = rows.slots[edge.from].row + 1;
        if row < rows.slots[edge.to].row {
            rows.passages[index].first = Some(rows.add(row, parts.labels[index].width));
            children.push(vec![edge.to]);
        }
        children[edge.from].push(rows.passages[index].first.unwrap_or(edge.to));
    }
    place(&mut rows, &children);
    rows
}

fn top_down(children: &[Vec<usize>]) -> Vec<usize> {
    let mut order = if children.is_empty() { vec![] } else { vec![0] };
    let mut next = 0;
    while let Some(&parent) = order.get(next) {
        order.extend(&children[parent]);
        next += 1;
    }
    order
}

fn place(rows: &mut Rows, children: &[Vec<usize>]) {
    let order = top_down(children);
    let slots = &mut rows.slots;
    let mut outlines: Vec<Outline> = slots.iter().map(|_| Outline::default()).collect();
    for &parent in order.iter().rev() {
        let mut outline = Outline::default();
        for &child in &children[parent] {
            slots[child].x = outline.append(std::mem::take(&mut outlines[child]));
        }
        let middle = children[parent].last().map_or(0.0, |&last| slots[last].x / 2.0);
        let middle = children[parent]
            .iter()
            .map(|&child| slots[child].x)
            .find(|x| (x - middle).abs() < SNAP)
            .unwrap_or(middle);
        children[parent].iter().for_each(|&child| slots[child].x -= middle);
        outline.offset -= middle;
        let half = slots[parent].width / 2.0;
        outline.rows.push((-half - outline.offset, half - outline.offset));
        outlines[parent] = outline;
    }
    for parent in order {
        children[parent].iter().for_each(|&child| slots[child].x += slots[parent].x);
    }
}
