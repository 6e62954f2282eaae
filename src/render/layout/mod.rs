//! Where everything in a `Picture` goes, in pixels, with y growing downwards.
//!
//! Nodes, edge labels and the passages of long edges each take a slot in a row. `tree` or `graph` makes the
//! slots and places them from left to right; `route` stacks the rows and draws edges in the gaps between.

mod block;
mod graph;
mod order;
mod place;
mod route;
mod rows;
mod tree;

pub use block::{Block, Role};

use crate::exception::Outcome;
use crate::explain::picture::{Picture, Shape};
use crate::render::pace::Pace;
use rows::Parts;

const MARGIN: f64 = 24.0;
/// Of the disc that holds a node's mark or a conjunction's count.
pub const BADGE_RADIUS: f64 = 9.0;

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Stroke {
    Move(Point),
    Line(Point),
    /// A cubic Bézier curve: two controls and the end.
    Curve(Point, Point, Point),
}

pub struct Route {
    pub path: Vec<Stroke>,
    pub label: Block,
}

/// What joins the edges of a conjunction.
pub struct Arc {
    pub conjunction: usize,
    pub path: Vec<Stroke>,
    /// Wide enough for the greatest count.
    pub badge: Block,
}

/// `nodes` and `edges` are in the picture's order.
pub struct Layout {
    pub width: f64,
    pub height: f64,
    pub nodes: Vec<Block>,
    pub edges: Vec<Route>,
    pub arcs: Vec<Arc>,
    /// The title above the drawing and the remarks below it, if they were added.
    pub captions: Vec<Block>,
}

impl Layout {
    /// Characters that fail `can_show` are spelled as escapes.
    pub fn new(picture: &Picture, can_show: fn(char) -> bool, pace: &mut Pace) -> Outcome<Layout> {
        let parts = Parts::measure(picture, can_show, pace)?;
        let rows = match picture.shape {
            Shape::Tree => tree::arrange(picture, &parts),
            Shape::Graph => graph::arrange(picture, &parts, pace)?,
        };
        route::draw(picture, parts, rows, pace)
    }

    /// With the title and the remarks.
    pub fn captioned(picture: &Picture, can_show: fn(char) -> bool, pace: &mut Pace) -> Outcome<Layout> {
        let mut layout = Layout::new(picture, can_show, pace)?;
        let mut title = Block::caption(Role::Title, &picture.title, layout.width, can_show);
        let mut remarks = Block::caption(Role::Remark, &picture.remarks.join("\n"), layout.width, can_show);
        let width = layout.width.max(title.width.max(remarks.width) + 2.0 * MARGIN);
        let room = |block: &Block| if block.is_empty() { 0.0 } else { block.height + MARGIN / 2.0 };
        layout.shift((width - layout.width) / 2.0, room(&title));
        title.top = Point { x: width / 2.0, y: MARGIN / 1.5 };
        remarks.top = Point { x: width / 2.0, y: room(&title) + layout.height - MARGIN / 4.0 };
        layout.width = width;
        layout.height += room(&title) + room(&remarks);
        layout.captions = vec![title, remarks];
        Ok(layout)
    }

    fn shift(&mut self, right: f64, down: f64) {
        let shift = |point: &mut Point| *point = Point { x: point.x + right, y: point.y + down };
        let shift_stroke = |stroke: &mut Stroke| match stroke {
            Stroke::Move(to) | Stroke::Line(to) => shift(to),
            Stroke::Curve(first, second, to) => [first, second, to].into_iter().for_each(shift),
        };
        self.nodes.iter_mut().for_each(|node| shift(&mut node.top));
        for edge in &mut self.edges {
            shift(&mut edge.label.top);
            edge.path.iter_mut().for_each(shift_stroke);
        }
        for arc in &mut self.arcs {
            shift(&mut arc.badge.top);
            arc.path.iter_mut().for_each(shift_stroke);
        }
    }
}
