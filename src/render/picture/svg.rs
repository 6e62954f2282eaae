//! A picture as SVG. Groups carry the numbers and steps by which the HTML page makes it grow.

use super::look::{edge_name, last_count, look};
use crate::exception::Outcome;
use crate::explain::picture::{Edge, Node, Picture};
use crate::render::layout::{Arc, BADGE_RADIUS, Block, Layout, Point, Role, Route, Stroke};
use crate::render::pace::Pace;
use crate::render::wrap::{is_printable, spelled};

const STYLE: &str = include_str!("picture.css");
/// What `DARK` stands for in the style, which needs it for the system's choice and for a page's.
const DARK: &str = "--paper: #14181f; --ink: #e6eaf0; --muted: #9aa6b6; --wire: #6f7c8e; --accent: #8ab4f8; \
    --goal-fill: #1e242e; --fact-fill: #192a45; --success: #62cf94; --success-fill: #153023; \
    --failure: #f38b82; --failure-fill: #391e1e; --loop: #e8b65a; --loop-fill: #352a13; \
    --exception: #e896d0; --exception-fill: #361c31;";

pub fn svg(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    document(picture, &Layout::captioned(picture, is_printable, pace)?, pace)
}

/// Without the title and the remarks, for a page that shows them itself.
pub fn bare_svg(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    document(picture, &Layout::new(picture, is_printable, pace)?, pace)
}

fn document(picture: &Picture, layout: &Layout, pace: &mut Pace) -> Outcome<String> {
    let (width, height) = (layout.width.ceil(), layout.height.ceil());
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"ponens\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{}\" font-family=\"monospace\" \
         text-anchor=\"middle\" stroke-width=\"1.5\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <style>\n{}</style>\n<rect class=\"paper\" width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n",
        escaped(&picture.title),
        STYLE.replace("DARK", DARK),
    );
    pace.extend(&mut svg, layout.captions.iter().map(lines))?;
    pace.extend(&mut svg, picture.edges.iter().zip(&layout.edges).enumerate().map(edge))?;
    pace.extend(&mut svg, layout.arcs.iter().map(|placed| arc(picture, placed)))?;
    pace.extend(&mut svg, picture.nodes.iter().zip(&layout.nodes).enumerate().map(node))?;
    Ok(svg + "</svg>\n")
}

fn node((index, (node, block)): (usize, (&Node, &Block))) -> String {
    let look = look(node.kind);
    let mut mark = String::new();
    if !look.mark.is_empty() {
        let points = |line: &[(f64, f64)]| line.iter().map(|(x, y)| format!(" {x} {y}")).collect::<String>();
        mark = format!(
            "<g class=\"mark\" transform=\"translate({:.1} {:.1})\"><circle r=\"{BADGE_RADIUS}\"/>\
             <path d=\"{}\" fill=\"none\" stroke-width=\"1.8\"/></g>",
            block.corner().x,
            block.corner().y,
            look.mark.iter().map(|line| format!("M{}", points(line))).collect::<String>(),
        );
    }
    format!(
        "<g class=\"node {}\" data-node=\"{index}\" data-step=\"{}\" data-settled=\"{}\">{}{}{mark}</g>\n",
        look.name,
        node.step,
        node.settled,
        frame(block, look.corner_radius),
        lines(block),
    )
}

fn edge((index, (edge, route)): (usize, (&Edge, &Route))) -> String {
    let label = &route.label;
    format!(
        "<g class=\"edge {}\" data-edge=\"{index}\" data-from=\"{}\" data-to=\"{}\" data-step=\"{}\">{}{}</g>\n",
        edge_name(edge.kind),
        edge.from,
        edge.to,
        edge.step,
        path(&route.path),
        if label.is_empty() { String::new() } else { frame(label, 4.0) + &lines(label) },
    )
}

fn arc(picture: &Picture, arc: &Arc) -> String {
    let conjunction = &picture.conjunctions[arc.conjunction];
    let Point { x, y } = arc.badge.top;
    let count = last_count(conjunction).map(|count| {
        let size = Role::Note.font_size();
        format!(
            "{}<text class=\"count\" x=\"{x:.1}\" y=\"{:.1}\" font-size=\"{size}\">{count}</text>",
            frame(&arc.badge, BADGE_RADIUS),
            y + BADGE_RADIUS + 0.36 * size,
        )
    });
    format!(
        "<g class=\"arc\" data-arc=\"{}\" data-step=\"{}\"><title>{}</title>{}{}</g>\n",
        arc.conjunction,
        conjunction.edges.iter().map(|&edge| picture.edges[edge].step).min().unwrap_or(0),
        escaped(&conjunction.source.to_string()),
        path(&arc.path),
        count.unwrap_or_default(),
    )
}

fn frame(block: &Block, radius: f64) -> String {
    let (left, top, width, height) = (block.left(), block.top.y, block.width, block.height);
    format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width:.1}\" height=\"{height}\" rx=\"{radius}\" fill=\"white\"/>"
    )
}

fn lines(block: &Block) -> String {
    let lines = block.lines.iter().map(|line| {
        format!(
            "<text class=\"{}\" x=\"{:.1}\" y=\"{:.1}\" font-size=\"{}\">{}</text>",
            line.role.name(),
            block.top.x,
            block.top.y + line.baseline,
            line.role.font_size(),
            escaped(&line.text),
        )
    });
    lines.collect()
}

fn path(strokes: &[Stroke]) -> String {
    let at = |Point { x, y }: Point| format!("{x:.1} {y:.1}");
    let data = strokes.iter().map(|&stroke| match stroke {
        Stroke::Move(to) => format!("M{}", at(to)),
        Stroke::Line(to) => format!("L{}", at(to)),
        Stroke::Curve(first, second, to) => format!("C{} {} {}", at(first), at(second), at(to)),
    });
    format!("<path d=\"{}\" fill=\"none\" stroke=\"gray\"/>", data.collect::<String>())
}

/// For XML or HTML, as content or between double quotes.
pub fn escaped(text: &str) -> String {
    let text = spelled(text, is_printable);
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
