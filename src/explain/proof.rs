//! Proof trees. A subproof that is used twice is stored once.

use fixedbitset::FixedBitSet;

use super::Source;
use super::narrowing::Narrowing;

/// The position of a node in its proof.
pub type NodeId = usize;

pub struct Node<Goal = String> {
    pub goal: Goal,
    pub source: Source,
    pub children: Vec<NodeId>,
    /// By its own step, under the names that the variables had then.
    pub narrowing: Narrowing,
}

/// Each node stands after its children, so the last is the root.
pub struct Proof<Goal = String> {
    pub nodes: Vec<Node<Goal>>,
}

/// What a walk does with a subproof that it has been through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    Expand,
    Skip,
}

/// A node, as a walk meets it.
pub struct Visit<'a> {
    pub node: &'a Node,
    pub depth: usize,
    pub is_last_child: bool,
    /// Its children were visited earlier, and do not follow.
    pub is_repeat: bool,
}

impl Proof {
    /// Each node before its children, from left to right.
    pub fn walk(&self, repeats: Repeats) -> impl Iterator<Item = Visit<'_>> {
        let mut seen = FixedBitSet::with_capacity(self.nodes.len());
        let mut pending = Vec::from_iter(self.nodes.len().checked_sub(1).map(|root| (root, 0, true)));
        std::iter::from_fn(move || {
            let (id, depth, is_last_child) = pending.pop()?;
            let node = &self.nodes[id];
            let is_repeat = seen.put(id) && repeats == Repeats::Skip && !node.children.is_empty();
            if !is_repeat {
                let children = node.children.iter().rev().enumerate();
                pending.extend(children.map(|(from_end, &child)| (child, depth + 1, from_end == 0)));
            }
            Some(Visit { node, depth, is_last_child, is_repeat })
        })
    }
}
