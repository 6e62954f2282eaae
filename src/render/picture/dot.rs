//! A picture for Graphviz. DOT has no arcs, so the edges of a conjunction leave from a small junction.

use super::look::{ACCENT, INK, last_count, look};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::{Edge, EdgeKind, Node, NodeKind, Picture, Shape};
use crate::render::pace::Pace;
use crate::render::wrap::{is_printable, spelled, wrap};

const WRAP_COLUMNS: usize = 48;

pub fn dot(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    let wire = look(NodeKind::Goal).line;
    let captions = std::iter::once(&picture.title).chain(&picture.remarks);
    let mut dot = format!(
        "digraph ponens {{\n  graph [label={}, labelloc=t, fontname=Courier{}];\n  \
         node [shape=box, fontname=Courier, fontcolor=\"#{INK}\"];\n  \
         edge [fontname=Courier, fontsize=11, color=\"#{wire}\", fontcolor=\"#{ACCENT}\"];\n",
        quoted(captions.map(String::as_str)),
        if picture.shape == Shape::Tree { ", ordering=out" } else { "" },
    );
    pace.extend(&mut dot, picture.nodes.iter().enumerate().map(node))?;
    let mut junctions = vec![None; picture.edges.len()];
    for (index, conjunction) in picture.conjunctions.iter().enumerate() {
        let Some(&first) = conjunction.edges.first() else { continue };
        conjunction.edges.iter().for_each(|&edge| junctions[edge] = Some(index));
        let count = last_count(conjunction).map_or("and".to_owned(), |count| count.to_string());
        dot += &format!(
            "  c{index} [label=\"{count}\", shape=circle, fontsize=10, margin=0, width=0.25, color=\"#{ACCENT}\"];\n  \
             n{} -> c{index} [label={}, arrowhead=none];\n",
            picture.edges[first].from,
            quoted([conjunction.source.to_string().as_str()]),
        );
    }
    pace.extend(&mut dot, picture.edges.iter().zip(junctions).map(edge))?;
    Ok(dot + "}\n")
}

fn node((index, node): (usize, &Node)) -> String {
    let look = look(node.kind);
    let label = format!("{} {}", look.sign, node.label);
    format!(
        "  n{index} [label={}, class={}, style=\"filled{}{}\", color=\"#{}\", fillcolor=\"#{}\"];\n",
        quoted([label.trim_start(), node.note.as_deref().unwrap_or("")]),
        look.name,
        if look.corner_radius > 0.0 { ",rounded" } else { "" },
        if look.is_dashed { ",dashed" } else { "" },
        look.line,
        look.fill,
    )
}

fn edge((edge, junction): (&Edge, Option<usize>)) -> String {
    let from = junction.map_or(format!("n{}", edge.from), |index| format!("c{index}"));
    let source = edge.source.as_ref().filter(|_| junction.is_none()).map(Source::to_string);
    let style = match edge.kind {
        EdgeKind::Plain => "",
        EdgeKind::Negation => ", style=dotted",
        EdgeKind::Pruned => ", style=dashed",
    };
    format!(
        "  {from} -> n{} [label={}{style}];\n",
        edge.to,
        quoted([source.as_deref().unwrap_or(""), &edge.label])
    )
}

/// A string with each text on lines of its own. Graphviz reads entities in it, and limits each piece's length.
fn quoted<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let escaped = |line: &str| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let mut lines = Vec::new();
    for text in texts {
        lines.extend(wrap(&spelled(text, is_printable), WRAP_COLUMNS).into_iter().map(escaped));
    }
    let pieces: Vec<_> = lines.chunks(32).map(|piece| piece.join("\\n")).collect();
    format!("\"{}\"", pieces.join("\\n\" + \""))
}
