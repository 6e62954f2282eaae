//! A picture as one JSON object. Nodes, edges and steps refer to each other by index.

use serde_json::{Value, json};

use super::look::{edge_name, look};
use crate::explain::Source;
use crate::explain::picture::{Conjunction, Edge, Node, Picture, Shape, Step};

pub fn json(picture: &Picture) -> String {
    let object = json!({
        "title": picture.title,
        "shape": if picture.shape == Shape::Tree { "tree" } else { "graph" },
        "nodes": picture.nodes.iter().enumerate().map(node).collect::<Value>(),
        "edges": picture.edges.iter().map(edge).collect::<Value>(),
        "conjunctions": picture.conjunctions.iter().map(conjunction).collect::<Value>(),
        "steps": picture.steps.iter().map(step).collect::<Value>(),
        "remarks": picture.remarks,
    });
    format!("{object}\n")
}

fn node((id, Node { kind, label, note, step, settled }): (usize, &Node)) -> Value {
    json!({"id": id, "kind": look(*kind).name, "label": label, "note": note, "step": step, "settled": settled})
}

fn edge(Edge { from, to, kind, label, source, step }: &Edge) -> Value {
    let source = source.as_ref().map(Source::to_string);
    json!({"from": from, "to": to, "kind": edge_name(*kind), "label": label, "source": source, "step": step})
}

fn conjunction(Conjunction { edges, source, counts }: &Conjunction) -> Value {
    let counts: Value = counts.iter().map(|(step, count)| json!({"step": step, "count": count})).collect();
    json!({"edges": edges, "source": source.to_string(), "counts": counts})
}

fn step(Step { caption, focus, source, bindings }: &Step) -> Value {
    let bindings: Value =
        bindings.iter().map(|(name, value)| json!({"name": name, "value": value})).collect();
    let source = source.as_ref().map(Source::to_string);
    json!({"caption": caption, "focus": focus, "source": source, "bindings": bindings})
}
