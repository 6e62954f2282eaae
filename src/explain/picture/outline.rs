//! A tree that gains one node at each step.

use super::{NodeId, NodeKind, Picture, Shape, Step};
use crate::explain::Source;

impl Picture {
    pub fn outline(title: String) -> Picture {
        Picture::titled(title, Shape::Tree)
    }

    /// Adds a node, and returns the step that shows it. The note may be empty.
    pub fn grow(
        &mut self,
        parent: Option<NodeId>,
        kind: NodeKind,
        label: &str,
        note: &str,
        source: Option<Source>,
    ) -> &mut Step {
        let id = self.add_node(kind, label.to_owned());
        self.settle(id, kind, (!note.is_empty()).then(|| note.to_owned()));
        if let Some(parent) = parent {
            self.add_edge(parent, id).source = source.clone();
        }
        let step = self
            .add_step(if note.is_empty() { label.to_owned() } else { format!("{label}: {note}") }, Some(id));
        step.source = source;
        step
    }
}
