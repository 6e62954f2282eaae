//! A tree or a graph, with the order in which it grows. Every drawing is made from one of these.

mod and_or;
mod build;
mod outline;
mod proofs;
mod search;
mod sld;
mod verdict;

pub use proofs::MOST_PROOF_NODES;
pub use search::{Bounds, Searched};

use super::Source;

pub type NodeId = usize;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    /// Node 0 is the root, each other node has one edge into it, and siblings are in order.
    Tree,
    /// Edges lead from conclusions to premises, and may form cycles.
    Graph,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum NodeKind {
    /// A goal, the goals that are left, or a symbol.
    Goal,
    /// Given by the program.
    Fact,
    /// Proved or derived; in an SLD tree, the empty goal.
    Success,
    Failure,
    /// A variant of one of its ancestors.
    Loop,
    /// Never tried, because a cut removed it.
    Pruned,
    /// Not followed, because of the bound on depth or size.
    Truncated,
    Exception,
}

pub struct Node {
    pub kind: NodeKind,
    /// May hold line ends; a renderer wraps what is too wide.
    pub label: String,
    /// A remark under the label, such as an answer or why it failed.
    pub note: Option<String>,
    /// The first step at which it shows.
    pub step: usize,
    /// The step from which it shows as `kind`; until then it is a plain goal.
    pub settled: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EdgeKind {
    Plain,
    /// Into the separate search of a negation.
    Negation,
    Pruned,
}

pub struct Edge {
    pub from: NodeId,
    pub to: NodeId,
    pub kind: EdgeKind,
    /// Such as a unifier; may be empty.
    pub label: String,
    pub source: Option<Source>,
    pub step: usize,
}

/// The edges from one node to the premises of one rule, drawn joined by an arc.
pub struct Conjunction {
    pub edges: Vec<usize>,
    pub source: Source,
    /// In forward chaining: from each of these steps on, how many premises are still missing.
    pub counts: Vec<(usize, usize)>,
}

/// One moment of the reasoning.
pub struct Step {
    pub caption: String,
    pub focus: Option<NodeId>,
    /// The clause to light.
    pub source: Option<Source>,
    /// Variables and their values; in forward chaining, also such things as the agenda.
    pub bindings: Vec<(String, String)>,
}

/// A file of the program, to show beside the picture.
pub struct Listing {
    /// As in `Source::Clause`.
    pub file: String,
    pub text: String,
    /// The first and last line of each clause.
    pub clauses: Vec<(usize, usize)>,
}

pub struct Picture {
    pub title: String,
    pub shape: Shape,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub conjunctions: Vec<Conjunction>,
    pub steps: Vec<Step>,
    pub listings: Vec<Listing>,
    /// Such as the bounds that cut it short.
    pub remarks: Vec<String>,
}
