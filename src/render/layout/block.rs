//! Boxes of centred, wrapped lines.

use super::{BADGE_RADIUS, Point};
use crate::render::wrap::{columns, spelled, wrap};

/// The width of a column over the size of the font: a little more than common monospace fonts need.
const ADVANCE: f64 = 0.61;
const LEADING: f64 = 1.3;
const NARROWEST_NODE: f64 = 40.0;
const WRAP_COLUMNS: usize = 36;
const CAPTION_COLUMNS: (usize, usize) = (56, 110);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    Title,
    Label,
    Note,
    EdgeLabel,
    Source,
    Remark,
}

impl Role {
    pub fn font_size(self) -> f64 {
        match self {
            Role::Title => 16.0,
            Role::Label => 14.0,
            Role::Note | Role::EdgeLabel | Role::Remark => 12.0,
            Role::Source => 11.0,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Role::Title => "heading",
            Role::Label | Role::EdgeLabel => "label",
            Role::Note => "note",
            Role::Source => "source",
            Role::Remark => "remark",
        }
    }

    pub fn width_of(self, columns: usize) -> f64 {
        columns as f64 * ADVANCE * self.font_size()
    }
}

pub struct Line {
    pub role: Role,
    pub text: String,
    /// From the top of the block.
    pub baseline: f64,
}

#[derive(Default)]
pub struct Block {
    /// The middle of the upper side.
    pub top: Point,
    pub width: f64,
    pub height: f64,
    pub lines: Vec<Line>,
}

impl Block {
    pub(super) fn node(label: &str, note: &str, can_show: fn(char) -> bool) -> Block {
        let texts = [(Role::Label, label), (Role::Note, note)];
        let block = Block::of(&texts, WRAP_COLUMNS, can_show).padded(13.0, 7.0);
        Block { width: block.width.max(NARROWEST_NODE), height: block.height.max(32.0), ..block }
    }

    pub(super) fn edge(label: &str, source: &str, can_show: fn(char) -> bool) -> Block {
        let block = Block::of(&[(Role::Source, source), (Role::EdgeLabel, label)], WRAP_COLUMNS, can_show);
        if block.is_empty() { block } else { block.padded(4.0, 2.0) }
    }

    pub(super) fn badge(middle: Point, width: f64) -> Block {
        let top = Point { y: middle.y - BADGE_RADIUS, ..middle };
        Block { top, width, height: 2.0 * BADGE_RADIUS, lines: Vec::new() }
    }

    /// Wrapped to about the width of the drawing.
    pub(super) fn caption(role: Role, text: &str, width: f64, can_show: fn(char) -> bool) -> Block {
        let fitting = (width / role.width_of(1)) as usize;
        Block::of(&[(role, text)], fitting.clamp(CAPTION_COLUMNS.0, CAPTION_COLUMNS.1), can_show)
    }

    fn of(texts: &[(Role, &str)], widest: usize, can_show: fn(char) -> bool) -> Block {
        let mut block = Block::default();
        for &(role, text) in texts {
            let text = spelled(text, can_show);
            // A long text grows both ways, rather than into a tower.
            for line in wrap(&text, widest.max((6 * columns(&text)).isqrt())) {
                let baseline = block.height + role.font_size();
                block.width = block.width.max(role.width_of(columns(line)).ceil());
                block.height += (LEADING * role.font_size()).round();
                block.lines.push(Line { role, text: line.to_owned(), baseline });
            }
        }
        block
    }

    fn padded(mut self, beside: f64, above: f64) -> Block {
        self.lines.iter_mut().for_each(|line| line.baseline += above);
        Block { width: self.width + 2.0 * beside, height: self.height + 2.0 * above, ..self }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    pub fn left(&self) -> f64 {
        self.top.x - self.width / 2.0
    }

    pub fn right(&self) -> f64 {
        self.top.x + self.width / 2.0
    }

    /// The middle of a node's mark.
    pub fn corner(&self) -> Point {
        Point { x: self.right() - 2.0, y: self.top.y + 2.0 }
    }

    pub fn bottom(&self) -> f64 {
        self.top.y + self.height
    }
}
