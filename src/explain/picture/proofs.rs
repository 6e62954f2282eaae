//! Proofs as a tree, which grows from the conclusion to the facts.

use super::{NodeId, NodeKind, Picture, Shape};
use crate::explain::Source;
use crate::explain::proof::{Proof, Repeats, Visit};
use crate::phrase::abridged;

/// No viewer copes with more. The formats text and JSON have the whole of a proof.
pub const MOST_PROOF_NODES: usize = 50_000;
/// In bytes, of what a step says, and of the answer that stands beside each.
const LONGEST_CAPTION: usize = 1000;

impl Picture {
    /// Each proof comes with its answer. Several stand side by side, under the query.
    pub fn of_proofs<'a>(query: &str, proofs: impl IntoIterator<Item = (&'a str, &'a Proof)>) -> Picture {
        let proofs = Vec::from_iter(proofs);
        let mut picture = Picture::titled(format!("Why {query}"), Shape::Tree);
        let root = (proofs.len() != 1).then(|| {
            let (kind, caption) = match proofs.len() {
                0 => (NodeKind::Failure, format!("{query} has no proof")),
                count => (NodeKind::Goal, format!("{count} proofs of {query}")),
            };
            let root = picture.add_node(kind, query.to_owned());
            picture.add_step(caption, Some(root));
            root
        });
        if !proofs.into_iter().all(|(answer, proof)| picture.add_proof(root, answer, proof)) {
            picture
                .remarks
                .push(format!("cut off at {MOST_PROOF_NODES} nodes; the formats text and json have all"));
        }
        picture
    }

    /// Says whether there was room for all of it.
    fn add_proof(&mut self, root: Option<NodeId>, answer: &str, proof: &Proof) -> bool {
        let answer: &str = &abridged(answer.to_owned(), LONGEST_CAPTION);
        let bindings = Vec::from_iter(
            (!matches!(answer, "" | "true")).then(|| ("answer".to_owned(), answer.to_owned())),
        );
        let mut path = Vec::new();
        for visit in proof.walk(Repeats::Skip) {
            if self.nodes.len() == MOST_PROOF_NODES {
                return false;
            }
            let node = visit.node;
            let kind = if node.children.is_empty() { NodeKind::Fact } else { NodeKind::Success };
            let id = self.add_node(kind, node.goal.clone());
            let note = if visit.is_repeat { "proved before".to_owned() } else { node.source.to_string() };
            self.nodes[id].note = Some(node.narrowing.after(&note, ": "));
            path.truncate(visit.depth);
            match (path.last(), root) {
                (Some(&parent), _) => _ = self.add_edge(parent, id),
                (None, Some(root)) => self.add_edge(root, id).label = answer.to_owned(),
                (None, None) => {}
            }
            path.push(id);
            let step = self.add_step(abridged(caption(proof, &visit), LONGEST_CAPTION), Some(id));
            (step.source, step.bindings) = (Some(node.source.clone()), bindings.clone());
        }
        true
    }
}

fn caption(proof: &Proof, visit: &Visit) -> String {
    let goal = &visit.node.goal;
    let premises: Vec<&str> = visit.node.children.iter().map(|&id| proof.nodes[id].goal.as_str()).collect();
    match &visit.node.source {
        _ if visit.is_repeat => format!("{goal} has been proved before"),
        Source::Query => "The query holds because each of its goals does".to_owned(),
        Source::BuiltIn if premises.is_empty() => format!("{goal} holds, by a built-in predicate"),
        _ if premises.is_empty() => format!("{goal} is a fact"),
        _ => format!("{goal} because {}", premises.join(" and ")),
    }
}
