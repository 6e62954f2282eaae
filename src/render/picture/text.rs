//! A picture as an indented tree. A node of a graph is written out once, and referred to after that.

use colored::{ColoredString, Colorize};

use super::look::{last_count, look};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::picture::{EdgeKind, NodeKind, Picture, Shape};
use crate::render::pace::Pace;
use crate::render::wrap::{columns, is_printable, spelled, wrap};

const NARROWEST: usize = 24;
const INDENT: usize = 3;

type Paint = fn(&str) -> ColoredString;
type Span = (String, Paint);

#[derive(Clone, Copy)]
enum Item {
    Root(usize),
    Edge(usize),
    Conjunction(usize),
}

struct Writer<'a> {
    picture: &'a Picture,
    width: usize,
    /// For each node, what stands under it.
    branches: Vec<Vec<Item>>,
    /// For each edge, the conjunction that it belongs to.
    joined: Vec<Option<usize>>,
    is_written: Vec<bool>,
    /// For each level of indentation, whether more branches follow.
    rails: Vec<bool>,
    text: String,
}

/// In lines of at most `width` columns.
pub fn text(picture: &Picture, width: usize, pace: &mut Pace) -> Outcome<String> {
    let mut writer = Writer::new(picture, width.max(NARROWEST));
    writer.paragraph(["", ""], &[(picture.title.clone(), |text| text.bold())]);
    let mut is_used = vec![false; picture.nodes.len()];
    picture.edges.iter().for_each(|edge| is_used[edge.to] = true);
    let nodes = 0..picture.nodes.len();
    for root in nodes.clone().filter(|&node| !is_used[node]).chain(nodes) {
        if !writer.is_written[root] {
            writer.tree(root, pace)?;
        }
    }
    for remark in &picture.remarks {
        writer.paragraph(["% ", "% "], &[(remark.clone(), |text| text.dimmed())]);
    }
    Ok(writer.text)
}

impl<'a> Writer<'a> {
    fn new(picture: &'a Picture, width: usize) -> Writer<'a> {
        let mut joined = vec![None; picture.edges.len()];
        for (index, conjunction) in picture.conjunctions.iter().enumerate() {
            conjunction.edges.iter().for_each(|&edge| joined[edge] = Some(index));
        }
        let mut branches = vec![Vec::new(); picture.nodes.len()];
        for (index, edge) in picture.edges.iter().enumerate() {
            match joined[index] {
                None => branches[edge.from].push(Item::Edge(index)),
                Some(conjunction) if picture.conjunctions[conjunction].edges[0] == index => {
                    branches[edge.from].push(Item::Conjunction(conjunction));
                }
                Some(_) => {}
            }
        }
        let is_written = vec![false; branches.len()];
        Writer { picture, width, branches, joined, is_written, rails: Vec::new(), text: String::new() }
    }

    fn tree(&mut self, root: usize, pace: &mut Pace) -> Outcome<()> {
        let mut stack = vec![(Item::Root(root), 0_usize, false)];
        while let Some((item, depth, has_sibling)) = stack.pop() {
            self.rails.truncate(depth.saturating_sub(1));
            self.rails.extend((depth > 0).then_some(has_sibling));
            let (spans, under) = match item {
                Item::Root(node) => self.node(node),
                Item::Edge(edge) => self.edge(edge),
                Item::Conjunction(conjunction) => self.conjunction(conjunction),
            };
            let [first, rest] = self.margins(!under.is_empty());
            self.paragraph([&first, &rest], &spans);
            pace.spend(first.len() + spans.iter().map(|(text, _)| text.len()).sum::<usize>())?;
            stack.extend(under.iter().rev().enumerate().map(|(later, &item)| (item, depth + 1, later > 0)));
        }
        Ok(())
    }

    fn node(&mut self, index: usize) -> (Vec<Span>, Vec<Item>) {
        let node = &self.picture.nodes[index];
        let label = format!("{} {}", look(node.kind).sign, node.label);
        let mut spans = vec![(label.trim().to_owned(), paint(node.kind))];
        if std::mem::replace(&mut self.is_written[index], true) {
            if self.picture.shape == Shape::Graph && !self.branches[index].is_empty() {
                spans.push(("(see above)".to_owned(), |text| text.dimmed()));
            }
            return (spans, Vec::new());
        }
        spans.extend(node.note.as_ref().map(|note| (format!("({note})"), paint(node.kind))));
        (spans, self.branches[index].clone())
    }

    fn edge(&mut self, index: usize) -> (Vec<Span>, Vec<Item>) {
        let edge = &self.picture.edges[index];
        let mut spans: Vec<Span> = Vec::new();
        if edge.kind == EdgeKind::Negation {
            spans.push(("[negation]".to_owned(), |text| text.magenta()));
        }
        let source = edge.source.as_ref().filter(|_| self.joined[index].is_none());
        spans.extend(source.map(source_span));
        spans.push((edge.label.replace('\n', " "), |text| text.cyan()));
        let (node, under) = self.node(edge.to);
        // What leads to a node has a line of its own, so that the goals stand out.
        if spans.iter().any(|(text, _)| !text.is_empty()) {
            spans.push(("\n".to_owned(), |text| text.normal()));
        }
        spans.extend(node);
        (spans, under)
    }

    fn conjunction(&self, index: usize) -> (Vec<Span>, Vec<Item>) {
        let conjunction = &self.picture.conjunctions[index];
        let word = if conjunction.edges.len() > 1 { "all of" } else { "if" };
        let mut spans: Vec<Span> =
            vec![(word.to_owned(), |text| text.cyan()), source_span(&conjunction.source)];
        if let Some(count) = last_count(conjunction) {
            spans.push((format!("count {count}"), |text| text.cyan()));
        }
        (spans, conjunction.edges.iter().map(|&edge| Item::Edge(edge)).collect())
    }

    /// What starts an item's first line and its others. Past half the width, a number stands for the depth.
    fn margins(&self, has_branches: bool) -> [String; 2] {
        let shown = self.rails.len().min(self.width / 2 / INDENT);
        let rail = |&goes_on: &bool| if goes_on { "│  " } else { "   " };
        let rest: String = self.rails[..shown].iter().map(rail).collect();
        match self.rails.split_last() {
            None => [String::new(), if has_branches { "│ " } else { "  " }.to_owned()],
            Some(_) if shown < self.rails.len() => {
                let depth = format!("[{}] ", self.rails.len());
                [format!("{rest}{depth}"), rest + &" ".repeat(depth.len())]
            }
            Some((&goes_on, outer)) => {
                [outer.iter().map(rail).chain([if goes_on { "├─ " } else { "└─ " }]).collect(), rest]
            }
        }
    }

    /// Spans share a line while they fit whole. A span that is only a line end starts a new line.
    fn paragraph(&mut self, margins: [&str; 2], spans: &[Span]) {
        let room = self.width.saturating_sub(columns(margins[0]).max(columns(margins[1])));
        let mut lines: Vec<String> = Vec::new();
        let mut used = room;
        for (text, paint) in spans {
            if text == "\n" {
                used = room;
            }
            let text = spelled(text, is_printable);
            let pieces = wrap(&text, room);
            for piece in &pieces {
                used += 2 + columns(piece);
                match lines.last_mut() {
                    Some(line) if used <= room && pieces.len() == 1 => {
                        *line += &format!("  {}", paint(piece))
                    }
                    _ => {
                        lines.push(paint(piece).to_string());
                        used = columns(piece);
                    }
                }
            }
        }
        for (index, line) in lines.iter().enumerate() {
            let margin = margins[index.min(1)];
            let margin = if margin.is_empty() { margin.normal() } else { margin.dimmed() };
            self.text += &format!("{margin}{line}\n");
        }
    }
}

fn source_span(source: &Source) -> Span {
    (source.to_string(), |text| text.dimmed())
}

fn paint(kind: NodeKind) -> Paint {
    match kind {
        NodeKind::Goal => |text| text.normal(),
        NodeKind::Fact => |text| text.blue(),
        NodeKind::Success => |text| text.green(),
        NodeKind::Failure => |text| text.red(),
        NodeKind::Loop => |text| text.yellow(),
        NodeKind::Pruned | NodeKind::Truncated => |text| text.dimmed(),
        NodeKind::Exception => |text| text.magenta(),
    }
}
