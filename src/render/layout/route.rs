//! Stacks the rows and draws the edges. An edge is upright inside a row and bends only between rows, so it
//! meets no box. It leaves the bottom of a node and enters the top of one, which shows its direction.

use super::rows::{ARC_RADIUS, Fan, Parts, Rows, SLOT_WORK};
use super::{Arc, BADGE_RADIUS, Block, Layout, MARGIN, Point, Route, Stroke};
use crate::exception::Outcome;
use crate::explain::picture::Picture;
use crate::render::pace::Pace;

const SHORTEST_GAP: f64 = 14.0;
const TALLEST_GAP: f64 = 130.0;
/// From a node with several fans down to where they open.
const STEM: f64 = 32.0;
/// How far an upward edge swings out to turn.
const TURN: f64 = 30.0;
/// Angles are in radians from straight down, growing to the right.
const WIDEST_ANGLE: f64 = 1.0;
const ANGLE_BETWEEN: f64 = 0.95;
const ARC_OVERHANG: f64 = 0.14;

/// The heights of a row: its boxes lie between `top` and `bottom`, and its arcs between there and `exit`.
#[derive(Clone, Copy, Default)]
struct Band {
    top: f64,
    bottom: f64,
    exit: f64,
}

struct Router<'a> {
    picture: &'a Picture,
    rows: &'a Rows,
    bands: &'a [Band],
    layout: Layout,
}

pub fn draw(picture: &Picture, parts: Parts, mut rows: Rows, pace: &mut Pace) -> Outcome<Layout> {
    let left = rows.slots.iter().map(|slot| slot.x - slot.width / 2.0).reduce(f64::min).unwrap_or(0.0);
    rows.slots.iter_mut().for_each(|slot| slot.x += MARGIN - left);
    let width = rows.slots.iter().map(|slot| slot.x + slot.width / 2.0).fold(MARGIN, f64::max) + MARGIN;
    let bands = bands(picture, &parts, &rows);
    let height = bands.last().map_or(MARGIN, |band| band.exit) + MARGIN;

    let Parts { mut nodes, labels, fans } = parts;
    for (node, slot) in nodes.iter_mut().zip(&rows.slots) {
        node.top = Point { x: slot.x, y: bands[slot.row].top };
    }
    let mut edges: Vec<_> = labels.into_iter().map(|label| Route { path: Vec::new(), label }).collect();
    for (Route { label, .. }, passage) in edges.iter_mut().zip(&rows.passages) {
        if let Some(slot) = passage.first.map(|slot| rows.slots[slot]) {
            let Band { top, bottom, .. } = bands[slot.row];
            label.top = Point { x: slot.x, y: (top + bottom - label.height) / 2.0 };
        }
    }
    let layout = Layout { width, height, nodes, edges, arcs: Vec::new(), captions: Vec::new() };
    let mut router = Router { picture, rows: &rows, bands: &bands, layout };
    for (node, fans) in fans.iter().enumerate() {
        router.leave(node, fans);
        pace.spend(SLOT_WORK * fans.len())?;
    }
    router.layout.arcs.sort_by_key(|arc| arc.conjunction);
    Ok(router.layout)
}

fn bands(picture: &Picture, parts: &Parts, rows: &Rows) -> Vec<Band> {
    // For each row: the height of its boxes, that of its arcs, and the gap under it.
    let mut needs = vec![[0.0_f64; 3]; rows.count()];
    let mut need = |row: usize, part: usize, size: f64| needs[row][part] = needs[row][part].max(size);
    let gap = |across: f64| (SHORTEST_GAP + 2.2 * across.abs().sqrt()).min(TALLEST_GAP).round();
    for ((node, fans), slot) in parts.nodes.iter().zip(&parts.fans).zip(&rows.slots) {
        need(slot.row, 0, node.height);
        let stem = if fans.len() > 1 { STEM } else { 0.0 };
        need(slot.row, 1, stem + if fans.iter().any(Fan::has_arc) { ARC_RADIUS + BADGE_RADIUS } else { 0.0 });
    }
    for ((edge, passage), label) in picture.edges.iter().zip(&rows.passages).zip(&parts.labels) {
        let (from, to) = (rows.slots[edge.from], rows.slots[edge.to]);
        let first = passage.first.map_or(to, |slot| rows.slots[slot]);
        need(first.row, 0, label.height);
        need(from.row, 2, gap(first.x - from.x));
        if passage.is_upward {
            need(from.row, 2, TURN);
            need(to.row - 1, 2, TURN);
        } else if passage.first.is_none() {
            need(from.row, 2, 2.0 * SHORTEST_GAP);
        } else {
            let last = std::iter::successors(passage.first, |&slot| rows.onward[slot]).last();
            need(to.row - 1, 2, gap(last.map_or(0.0, |slot| rows.slots[slot].x - to.x)));
        }
    }
    for (slot, next) in rows.slots.iter().zip(&rows.onward) {
        if let Some(next) = next.map(|next| rows.slots[next]) {
            need(slot.row.min(next.row), 2, gap(next.x - slot.x));
        }
    }
    let mut top = MARGIN;
    let band = |(row, [boxes, arcs, gap]): (usize, [f64; 3])| {
        let band = Band { top, bottom: top + boxes, exit: top + boxes + arcs };
        top = band.exit + if row == 0 { gap } else { gap.max(SHORTEST_GAP) };
        band
    };
    needs.into_iter().enumerate().map(band).collect()
}

impl Router<'_> {
    /// Draws the edges out of a node, with its fans side by side in the order of where they lead.
    fn leave(&mut self, node: usize, fans: &[Fan]) {
        let lead =
            |fan: &Fan| fan.edges.iter().map(|&edge| self.aim(edge).x).sum::<f64>() / fan.edges.len() as f64;
        let mut fans: Vec<_> = fans.iter().map(|fan| (lead(fan), fan)).collect();
        fans.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (block, band) = (&self.layout.nodes[node], self.bands[self.rows.slots[node].row]);
        let start = Point { x: block.top.x, y: block.bottom() };
        let mut left = start.x - fans.iter().map(|(_, fan)| fan.width).sum::<f64>() / 2.0;
        for (_, fan) in &fans {
            let mut stem = vec![Stroke::Move(start)];
            let mut hub = Point { y: band.bottom, ..start };
            go(&mut stem, hub);
            if fans.len() > 1 {
                hub = Point { x: left + fan.width / 2.0, y: band.bottom + STEM };
                go(&mut stem, hub);
            }
            left += fan.width;
            if fan.has_arc() {
                self.open_under_arc(fan, &stem, hub);
                continue;
            }
            for &edge in &fan.edges {
                let mut path = stem.clone();
                go(&mut path, Point { y: band.exit, ..hub });
                self.finish(edge, path, 0.0);
            }
        }
    }

    fn open_under_arc(&mut self, fan: &Fan, stem: &[Stroke], hub: Point) {
        let angle_to = |aim: Point| (aim.x - hub.x).atan2(aim.y - hub.y);
        let mut edges: Vec<_> = fan.edges.iter().map(|&edge| (angle_to(self.aim(edge)), edge)).collect();
        edges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = edges.len() - 1;
        let least = (ANGLE_BETWEEN * last as f64).min(2.0 * WIDEST_ANGLE);
        let (low, high) = (edges[0].0.max(-WIDEST_ANGLE), edges[last].0.min(WIDEST_ANGLE));
        let spread = (high - low).max(least);
        let play = if last == 0 { 0.0 } else { (WIDEST_ANGLE - spread / 2.0).max(0.0) };
        let middle = ((low + high) / 2.0).clamp(-play, play);
        for (place, &(_, edge)) in edges.iter().enumerate() {
            let angle = middle - spread / 2.0 + spread * place as f64 / last.max(1) as f64;
            let mut path = stem.to_vec();
            path.push(Stroke::Line(toward(hub, angle, ARC_RADIUS)));
            self.finish(edge, path, angle);
        }
        let half = spread / 2.0 + ARC_OVERHANG;
        self.layout.arcs.extend(fan.conjunction.map(|conjunction| Arc {
            conjunction,
            path: circular(hub, middle - half, middle + half),
            badge: Block::badge(toward(hub, middle, ARC_RADIUS), fan.count_width),
        }));
    }

    /// Where an edge heads first.
    fn aim(&self, edge: usize) -> Point {
        let passage = self.rows.passages[edge];
        let slot = self.rows.slots[passage.first.unwrap_or(self.picture.edges[edge].to)];
        let band = self.bands[slot.row];
        Point { x: slot.x, y: if passage.is_upward { band.exit } else { band.top } }
    }

    /// Continues a path, whose end points at `angle`, to the end of its edge.
    fn finish(&mut self, edge: usize, mut path: Vec<Stroke>, angle: f64) {
        let passage = self.rows.passages[edge];
        let (from, aim) = (end_of(&path), self.aim(edge));
        let exit = self.bands[self.rows.slots[self.picture.edges[edge].from].row].exit;
        if passage.is_upward {
            let across = aim.x - from.x;
            let rounding = (across / 2.0).clamp(-TURN, TURN);
            let low = Point { x: aim.x - rounding, y: exit + TURN * 2.0 / 3.0 };
            let beside = |distance: f64| Point { x: low.x + distance, ..low };
            let reach = ((low.y - from.y) * 0.7).min(across.abs() / 3.0 + TURN / 4.0);
            path.push(Stroke::Curve(toward(from, angle, reach), beside((rounding - across) * 0.6), low));
            path.push(Stroke::Curve(beside(rounding * 0.6), Point { y: (aim.y + low.y) / 2.0, ..aim }, aim));
        } else {
            let reach = (aim.y - from.y) / 2.0;
            path.push(Stroke::Curve(toward(from, angle, reach), Point { y: aim.y - reach, ..aim }, aim));
        }
        for slot in std::iter::successors(passage.first, |&slot| self.rows.onward[slot]) {
            let slot = self.rows.slots[slot];
            let Band { top, exit, .. } = self.bands[slot.row];
            for y in if passage.is_upward { [exit, top] } else { [top, exit] } {
                go(&mut path, Point { x: slot.x, y });
            }
        }
        let (from, to) = (end_of(&path), self.layout.nodes[self.picture.edges[edge].to].top);
        if passage.is_upward {
            path.push(Stroke::Curve(Point { y: to.y - TURN, ..from }, Point { y: to.y - TURN, ..to }, to));
        }
        go(&mut path, to);
        self.layout.edges[edge].path = path;
    }
}

fn end_of(path: &[Stroke]) -> Point {
    path.last()
        .map_or(Point::default(), |&(Stroke::Move(end) | Stroke::Line(end) | Stroke::Curve(_, _, end))| end)
}

/// Extends a path so that it leaves and arrives upright.
fn go(path: &mut Vec<Stroke>, to: Point) {
    let is_upright = |from: Point| (from.x - to.x).abs() < 0.05;
    let from = end_of(path);
    if !is_upright(from) {
        let y = (from.y + to.y) / 2.0;
        path.push(Stroke::Curve(Point { y, ..from }, Point { y, ..to }, to));
    } else if from.y != to.y {
        if matches!(path.last(), Some(Stroke::Line(_))) && is_upright(end_of(&path[..path.len() - 1])) {
            path.pop();
        }
        path.push(Stroke::Line(to));
    }
}

fn toward(from: Point, angle: f64, distance: f64) -> Point {
    Point { x: from.x + distance * angle.sin(), y: from.y + distance * angle.cos() }
}

/// One Bézier curve is near enough to an arc of less than half a circle.
fn circular(center: Point, from: f64, to: f64) -> Vec<Stroke> {
    let (start, end) = (toward(center, from, ARC_RADIUS), toward(center, to, ARC_RADIUS));
    let handle = 4.0 / 3.0 * ((to - from) / 4.0).tan() * ARC_RADIUS;
    let quarter = std::f64::consts::FRAC_PI_2;
    let curve = Stroke::Curve(toward(start, from + quarter, handle), toward(end, to - quarter, handle), end);
    vec![Stroke::Move(start), curve]
}
