//! How each kind of node and edge looks, for all the formats. Kinds differ by more than colour.

use crate::explain::picture::{Conjunction, EdgeKind, NodeKind};

/// Colours are for a light ground, as RRGGBB; picture.css has them for light and dark.
pub struct Look {
    pub name: &'static str,
    pub line: &'static str,
    pub fill: &'static str,
    pub corner_radius: f64,
    pub is_dashed: bool,
    /// The mark in text.
    pub sign: &'static str,
    /// The mark in drawings: lines through points around its middle.
    pub mark: &'static [&'static [(f64, f64)]],
}

pub const INK: &str = "1F2937";
pub const MUTED: &str = "5F6B7A";
pub const ACCENT: &str = "2457A6";

const GOAL: Look = Look {
    name: "goal",
    line: "8793A3",
    fill: "F6F8FA",
    corner_radius: 7.0,
    is_dashed: false,
    sign: "",
    mark: &[],
};
const TICK: &[&[(f64, f64)]] = &[&[(-4.0, 0.3), (-1.2, 3.2), (4.0, -3.0)]];
const CROSS: &[&[(f64, f64)]] = &[&[(-3.2, -3.2), (3.2, 3.2)], &[(-3.2, 3.2), (3.2, -3.2)]];
const RETURN: &[&[(f64, f64)]] = &[
    &[(-2.5, 4.2), (1.5, 4.2), (3.4, 3.3), (4.2, 1.3), (3.4, -0.7), (1.5, -1.6), (-4.0, -1.6)],
    &[(-1.5, -4.2), (-4.2, -1.6), (-1.5, 1.0)],
];
const BAR: &[&[(f64, f64)]] = &[&[(-4.2, 0.0), (4.2, 0.0)]];
const DOTS: &[&[(f64, f64)]] =
    &[&[(-4.2, 0.0), (-3.9, 0.0)], &[(-0.15, 0.0), (0.15, 0.0)], &[(3.9, 0.0), (4.2, 0.0)]];
const BANG: &[&[(f64, f64)]] = &[&[(0.0, -4.5), (0.0, 1.0)], &[(0.0, 4.2), (0.0, 4.5)]];

pub fn look(kind: NodeKind) -> Look {
    let marked = |name, line, fill, sign, mark| Look { name, line, fill, sign, mark, ..GOAL };
    match kind {
        NodeKind::Goal => GOAL,
        NodeKind::Fact => Look { corner_radius: 0.0, ..marked("fact", ACCENT, "E8F0FC", "■", &[]) },
        NodeKind::Success => {
            Look { corner_radius: 16.0, ..marked("success", "1B7F4B", "E6F5EC", "✓", TICK) }
        }
        NodeKind::Failure => marked("failure", "B93A32", "FCEEEC", "✗", CROSS),
        NodeKind::Loop => marked("loop", "A3660A", "FDF4E0", "↺", RETURN),
        NodeKind::Pruned => Look { is_dashed: true, ..marked("pruned", GOAL.line, "FFFFFF", "✂", BAR) },
        NodeKind::Truncated => Look { is_dashed: true, ..marked("truncated", MUTED, GOAL.fill, "…", DOTS) },
        NodeKind::Exception => {
            Look { corner_radius: 0.0, ..marked("exception", "A02C7D", "FBECF6", "!", BANG) }
        }
    }
}

pub fn edge_name(kind: EdgeKind) -> &'static str {
    match kind {
        EdgeKind::Plain => "plain",
        EdgeKind::Negation => "negation",
        EdgeKind::Pruned => "pruned",
    }
}

/// A still picture shows the end of the reasoning.
pub fn last_count(conjunction: &Conjunction) -> Option<usize> {
    conjunction.counts.last().map(|&(_, count)| count)
}
