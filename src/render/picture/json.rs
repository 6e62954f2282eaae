//! A picture as one JSON object. Nodes, edges and steps refer to each other by index.

use serde_json::{Value, json};

use super::look::{edge_name, look};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::{Conjunction, Edge, Node, Picture, Shape, Step};
use crate::render::json::object_text;
use crate::render::pace::Pace;

pub fn json(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    let fields = [
        ("title", json!(picture.title).to_string()),
        ("shape", json!(if picture.shape == Shape::Tree { "tree" } else { "graph" }).to_string()),
        ("nodes", pace.array(picture.nodes.iter().enumerate().map(node))?),
        ("edges", pace.array(picture.edges.iter().map(edge))?),
        ("conjunctions", pace.array(picture.conjunctions.iter().map(conjunction))?),
        ("steps", pace.array(picture.steps.iter().map(step))?),
        ("remarks", json!(picture.remarks).to_string()),
    ];
    Ok(object_text(fields) + "\n")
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
