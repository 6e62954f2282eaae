//! What the arrangement of a tree and of a graph have in common.

use std::path::Path;

use super::{BADGE_RADIUS, Block, Role};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::Picture;
use crate::render::pace::Pace;

const NARROWEST_FAN: f64 = 22.0;
pub const ARC_RADIUS: f64 = 36.0;
/// To handle a slot takes about as long as to write so many bytes.
pub const SLOT_WORK: usize = 4;

/// Edges that leave a node from one point: those of a conjunction, or all that belong to none.
pub struct Fan {
    pub conjunction: Option<usize>,
    pub edges: Vec<usize>,
    pub width: f64,
    /// Zero if it has no count.
    pub count_width: f64,
}

impl Fan {
    pub fn has_arc(&self) -> bool {
        self.conjunction.is_some() && (self.edges.len() > 1 || self.count_width > 0.0)
    }
}

/// The sizes of everything, before it has a place.
pub struct Parts {
    pub nodes: Vec<Block>,
    pub labels: Vec<Block>,
    /// For each node.
    pub fans: Vec<Vec<Fan>>,
}

impl Parts {
    pub fn measure(picture: &Picture, can_show: fn(char) -> bool, pace: &mut Pace) -> Outcome<Parts> {
        let mut fans: Vec<Vec<Fan>> = picture.nodes.iter().map(|_| Vec::new()).collect();
        let mut is_joined = vec![false; picture.edges.len()];
        for (index, conjunction) in picture.conjunctions.iter().enumerate() {
            let Some(&first) = conjunction.edges.first() else { continue };
            conjunction.edges.iter().for_each(|&edge| is_joined[edge] = true);
            let digits = conjunction.counts.iter().map(|(_, count)| count.to_string().len()).max();
            let count_width = digits.map_or(0.0, |n| 2.0 * BADGE_RADIUS + Role::Note.width_of(n - 1));
            let width =
                if conjunction.edges.len() > 1 { 2.0 * ARC_RADIUS } else { NARROWEST_FAN } + count_width;
            let fan = Fan { conjunction: Some(index), edges: conjunction.edges.clone(), width, count_width };
            fans[picture.edges[first].from].push(fan);
        }
        let mut labels = Vec::new();
        for (index, edge) in picture.edges.iter().enumerate() {
            pace.spend(SLOT_WORK + edge.label.len())?;
            let source = edge.source.as_ref().filter(|_| !is_joined[index]);
            labels.push(Block::edge(&edge.label, &source.map(short_source).unwrap_or_default(), can_show));
            match fans[edge.from].last_mut() {
                _ if is_joined[index] => {}
                Some(Fan { conjunction: None, edges, .. }) => edges.push(index),
                _ => fans[edge.from].push(Fan {
                    conjunction: None,
                    edges: vec![index],
                    width: NARROWEST_FAN,
                    count_width: 0.0,
                }),
            }
        }
        let nodes = picture.nodes.iter().map(|node| {
            let note = node.note.as_deref().unwrap_or("");
            pace.spend(SLOT_WORK + node.label.len() + note.len())?;
            Ok(Block::node(&node.label, note, can_show))
        });
        Ok(Parts { nodes: nodes.collect::<Outcome<_>>()?, labels, fans })
    }

    /// With room for its arcs.
    fn node_width(&self, node: usize) -> f64 {
        self.nodes[node].width.max(self.fans[node].iter().map(|fan| fan.width).sum())
    }
}

/// Without the directories, which would be the widest thing on most edges.
fn short_source(source: &Source) -> String {
    match source {
        Source::Clause { file, line } => {
            format!(
                "{}:{line}",
                Path::new(file).file_name().map_or(file.into(), |name| name.to_string_lossy())
            )
        }
        Source::Asserted => source.to_string(),
        Source::BuiltIn | Source::Query => String::new(),
    }
}

#[derive(Clone, Copy)]
pub struct Slot {
    pub row: usize,
    /// Of its middle.
    pub x: f64,
    pub width: f64,
}

/// The slots that an edge passes between its ends. Its label lies in the first.
#[derive(Default, Clone, Copy)]
pub struct Passage {
    pub first: Option<usize>,
    /// It goes round and up, to a node that is not below its start.
    pub is_upward: bool,
}

/// The first slots are those of the nodes, in order.
pub struct Rows {
    pub slots: Vec<Slot>,
    /// For each slot, the next on the way of the edges that pass it, unless that is their end.
    pub onward: Vec<Option<usize>>,
    /// For each edge.
    pub passages: Vec<Passage>,
}

impl Rows {
    /// `ranks` counts rows of nodes. A rank with labels on its edges gets a row for them under it.
    /// The first and the last row stay empty, for upward edges to turn in.
    pub fn of_nodes(picture: &Picture, parts: &Parts, ranks: &[usize]) -> Rows {
        let mut heights = vec![1; ranks.iter().max().map_or(0, |rank| rank + 1)];
        for (edge, label) in picture.edges.iter().zip(&parts.labels) {
            if !label.is_empty() && ranks[edge.from] < ranks[edge.to] {
                heights[ranks[edge.from]] = 2;
            }
        }
        let rows: Vec<usize> =
            heights.iter().scan(1, |row, height| Some(std::mem::replace(row, *row + height))).collect();
        let slot = |node: usize| Slot { row: rows[ranks[node]], x: 0.0, width: parts.node_width(node) };
        Rows {
            slots: (0..ranks.len()).map(slot).collect(),
            onward: vec![None; ranks.len()],
            passages: vec![Passage::default(); picture.edges.len()],
        }
    }

    pub fn add(&mut self, row: usize, width: f64) -> usize {
        self.slots.push(Slot { row, x: 0.0, width });
        self.onward.push(None);
        self.slots.len() - 1
    }

    pub fn count(&self) -> usize {
        self.slots.iter().map(|slot| slot.row + 1).max().unwrap_or(0)
    }
}
