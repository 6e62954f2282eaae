use super::{dot, json, latex, svg, text};
use crate::exception::{Outcome, Unwind};
use crate::explain::Source;
use crate::explain::picture::{Conjunction, Edge, EdgeKind, Node, NodeKind, Picture, Shape};
use crate::render::layout::{BADGE_RADIUS, Block, Layout, Point, Stroke};
use crate::render::pace::{Pace, unhurried};
use crate::render::wrap::{columns, is_printable, wrap};

const HOSTILE: &str = "</text><b a=\"1\">&amp; \\N \\input{x} $#%^_~ \u{1b}[31m\0\u{202e} 中é";

fn picture(shape: Shape, labels: &[&str], edges: &[(usize, usize)]) -> Picture {
    let node = |label: &&str| Node {
        kind: NodeKind::Goal,
        label: label.to_string(),
        note: None,
        step: 0,
        settled: 0,
    };
    let edge =
        |&(from, to)| Edge { from, to, kind: EdgeKind::Plain, label: String::new(), source: None, step: 0 };
    Picture {
        title: String::new(),
        shape,
        nodes: labels.iter().map(node).collect(),
        edges: edges.iter().map(edge).collect(),
        conjunctions: Vec::new(),
        steps: Vec::new(),
        listings: Vec::new(),
        remarks: Vec::new(),
    }
}

fn join(picture: &mut Picture, edges: Vec<usize>, count: usize) {
    let source = Source::Clause { file: "p.pl".to_owned(), line: picture.conjunctions.len() + 1 };
    picture.conjunctions.push(Conjunction { edges, source, counts: vec![(0, count)] });
}

/// The lectures' example, in which `l` and `p` need each other.
fn horn() -> Picture {
    let edges = [(0, 1), (1, 3), (1, 2), (2, 5), (2, 3), (3, 4), (3, 1), (3, 4), (3, 5)];
    let mut horn = picture(Shape::Graph, &["q", "p", "m", "l", "a", "b"], &edges);
    for edges in [0..1, 1..3, 3..5, 5..7, 7..9] {
        join(&mut horn, edges.clone().collect(), edges.len());
    }
    horn.nodes[4..].iter_mut().for_each(|node| node.kind = NodeKind::Fact);
    horn
}

fn random_text(random: &mut fastrand::Rng) -> String {
    let words = ["p(X_1,", "[a|T])", ", ", " ", "漢字", "e\u{301}", "\n", "\t", "a_rather_long_name"];
    let longest = random.choice([1, 3, 6, 30]).unwrap();
    (0..random.usize(..longest)).map(|_| random.choice(words).unwrap()).collect()
}

fn random_picture(seed: u64, shape: Shape, size: usize) -> Picture {
    let random = &mut fastrand::Rng::with_seed(seed);
    let reach = random.usize(1..=size);
    let mut edges: Vec<_> = (1..size).map(|to| (random.usize(to.saturating_sub(reach)..to), to)).collect();
    if shape == Shape::Graph {
        edges.extend((0..size / 2 + 1).map(|_| (random.usize(..size), random.usize(..size))));
    }
    edges.sort_by_key(|edge| edge.0);
    let mut picture = picture(shape, &vec![""; size], &edges);
    picture.title = random_text(random);
    picture.remarks = vec![random_text(random)];
    for node in &mut picture.nodes {
        (node.label, node.note) = (random_text(random), random.bool().then(|| random_text(random)));
    }
    if random.bool() {
        picture.edges.iter_mut().for_each(|edge| edge.label = random_text(random));
    }
    let indices: Vec<_> = (0..edges.len()).collect();
    for siblings in indices.chunk_by(|&a, &b| edges[a].0 == edges[b].0) {
        for conjunction in siblings.chunks(random.usize(1..5)) {
            if random.bool() {
                join(&mut picture, conjunction.to_vec(), random.usize(..200));
            }
        }
    }
    picture
}

/// Left, top, right and bottom.
fn sides(block: &Block) -> [f64; 4] {
    [block.left(), block.top.y, block.right(), block.bottom()]
}

fn overlap(a: [f64; 4], b: [f64; 4]) -> bool {
    const SLACK: f64 = 0.01;
    a[0] + SLACK < b[2] && b[0] + SLACK < a[2] && a[1] + SLACK < b[3] && b[1] + SLACK < a[3]
}

fn samples(path: &[Stroke]) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::new();
    for &stroke in path {
        let from = points.last().copied().unwrap_or_default();
        let controls = match stroke {
            Stroke::Move(to) => [to; 4],
            Stroke::Line(to) => [from, from, to, to],
            Stroke::Curve(first, second, to) => [from, first, second, to],
        };
        points.extend((1..=8).map(|eighths| {
            let (t, u) = (f64::from(eighths) / 8.0, f64::from(8 - eighths) / 8.0);
            let weighted = controls.iter().zip([u * u * u, 3.0 * u * u * t, 3.0 * u * t * t, t * t * t]);
            weighted.fold(Point::default(), |sum, (p, w)| Point { x: sum.x + w * p.x, y: sum.y + w * p.y })
        }));
    }
    points
}

fn assert_clear(picture: &Picture, seed: u64) {
    let layout = unhurried(|pace| Layout::captioned(picture, is_printable, pace));
    let labels = layout.edges.iter().map(|edge| &edge.label);
    let texts = labels.chain(&layout.captions).filter(|block| !block.is_empty());
    let mut boxes: Vec<_> = layout.nodes.iter().chain(texts).map(sides).collect();
    boxes.extend(layout.arcs.iter().map(|arc| sides(&arc.badge)));
    let is_inside = |[left, top, right, bottom]: [f64; 4]| {
        left >= 0.0 && top >= 0.0 && right <= layout.width && bottom <= layout.height
    };
    for (index, &one) in boxes.iter().enumerate() {
        assert!(is_inside(one), "seed {seed}: {one:?} is clipped");
        assert!(!boxes[..index].iter().any(|&other| overlap(one, other)), "seed {seed}: {one:?} overlaps");
    }
    for node in &layout.nodes {
        assert!(is_inside([
            node.left(),
            node.corner().y - BADGE_RADIUS,
            node.corner().x + BADGE_RADIUS,
            0.0
        ]));
        assert!(node.lines.iter().all(|line| line.role.width_of(columns(&line.text)) < node.width));
    }
    for (edge, route) in picture.edges.iter().zip(&layout.edges) {
        let points = samples(&route.path);
        assert_eq!(points[0].y, layout.nodes[edge.from].bottom(), "seed {seed}");
        let (end, top) = (points[points.len() - 1], layout.nodes[edge.to].top);
        assert!((end.x - top.x).hypot(end.y - top.y) < 0.1, "seed {seed}: an edge ends at {end:?}");
        for point in points.iter().map(|&Point { x, y }| [x, y, x, y]) {
            assert!(is_inside(point), "seed {seed}: an edge is clipped at {point:?}");
            let is_hit = layout.nodes.iter().any(|node| overlap(point, sides(node)));
            assert!(!is_hit, "seed {seed}: an edge crosses a node at {point:?}");
        }
    }
}

#[test]
fn nothing_overlaps_and_no_edge_crosses_a_node() {
    for seed in 0..200 {
        for shape in [Shape::Tree, Shape::Graph] {
            assert_clear(&random_picture(seed, shape, 1 + seed as usize % 25), seed);
        }
    }
}

#[test]
fn siblings_keep_their_order_under_a_centred_parent() {
    let tree = picture(
        Shape::Tree,
        &["r", "a", "b", "c", "a child that is much wider than its parent"],
        &[(0, 1), (0, 2), (0, 3), (1, 4)],
    );
    let x: Vec<_> = unhurried(|pace| Layout::new(&tree, is_printable, pace))
        .nodes
        .iter()
        .map(|node| node.top.x)
        .collect();
    assert!(x[1] < x[2] && x[2] < x[3]);
    assert_eq!((x[0], x[4]), ((x[1] + x[3]) / 2.0, x[1]));
}

#[test]
fn a_graph_is_untangled() {
    let graph = picture(Shape::Graph, &["a", "b", "shared", "x", "y"], &[(0, 2), (0, 3), (1, 4), (1, 2)]);
    let x: Vec<_> = unhurried(|pace| Layout::new(&graph, is_printable, pace))
        .nodes
        .iter()
        .map(|node| node.top.x)
        .collect();
    assert_eq!(x[3] < x[2], x[2] < x[4]);
    assert_eq!(x[0] < x[1], x[3] < x[4]);
}

#[test]
fn depth_needs_no_stack() {
    let chain: Vec<_> = (1..20_000).map(|to| (to - 1, to)).collect();
    for shape in [Shape::Tree, Shape::Graph] {
        let chain = picture(shape, &vec!["p"; 20_000], &chain);
        assert!(
            unhurried(|pace| Layout::new(&chain, is_printable, pace))
                .nodes
                .is_sorted_by(|a, b| a.bottom() < b.top.y)
        );
        assert_eq!(unhurried(|pace| text(&chain, 80, pace)).lines().count(), 20_000);
    }
}

#[test]
fn a_graph_is_a_tree_with_references_in_text() {
    let expected = "\
q
└─ if  p.pl:1  count 1
   └─ p
      └─ all of  p.pl:2  count 2
         ├─ l
         │  ├─ all of  p.pl:4  count 2
         │  │  ├─ ■ a
         │  │  └─ p  (see above)
         │  └─ all of  p.pl:5  count 2
         │     ├─ ■ a
         │     └─ ■ b
         └─ m
            └─ all of  p.pl:3  count 2
               ├─ ■ b
               └─ l  (see above)
";
    assert_eq!(uncolored(&unhurried(|pace| text(&horn(), 80, pace))), expected);
}

fn uncolored(text: &str) -> String {
    let mut parts = text.split('\u{1b}');
    let first = parts.next().unwrap_or_default().to_owned();
    parts.fold(first, |plain, part| plain + part.split_once('m').unwrap().1)
}

#[test]
fn text_fits_the_width() {
    for seed in 0..60 {
        let width = 24 + seed as usize;
        for line in
            uncolored(&unhurried(|pace| text(&random_picture(seed, Shape::Graph, 40), width, pace))).lines()
        {
            assert!(columns(line) <= width, "seed {seed}: {line}");
        }
    }
}

#[test]
fn lines_break_between_goals_and_count_wide_characters() {
    assert_eq!(wrap("parent(X,Y), parent(Y,Z)", 22), ["parent(X,Y),", "parent(Y,Z)"]);
    assert_eq!(wrap("漢字漢字漢", 4), ["漢字", "漢字", "漢"]);
    assert_eq!(wrap("漢e\u{301}", 1), ["漢", "e\u{301}"]);
}

#[test]
fn a_users_text_stays_text() {
    let mut picture = picture(Shape::Graph, &[HOSTILE; 2], &[(0, 1), (0, 1)]);
    let source = Source::Clause { file: HOSTILE.to_owned(), line: 1 };
    (picture.title, picture.remarks) = (HOSTILE.to_owned(), vec![HOSTILE.to_owned()]);
    picture.nodes[0].note = Some(HOSTILE.to_owned());
    (picture.edges[0].label, picture.edges[0].source) = (HOSTILE.to_owned(), Some(source.clone()));
    picture.conjunctions.push(Conjunction { edges: vec![1], source, counts: vec![(0, 1)] });

    let (svg, dot, latex, text) = (
        unhurried(|pace| svg(&picture, pace)),
        unhurried(|pace| dot(&picture, pace)),
        unhurried(|pace| latex(&picture, pace)),
        unhurried(|pace| text(&picture, 200, pace)),
    );
    for output in [&svg, &dot, &latex, &uncolored(&text)] {
        assert!(output.chars().all(|c| c == '\n' || is_printable(c)), "{output}");
    }
    assert!(text.contains(r"\x1B\[31m\x0\\x202E\ 中é"));
    assert!(svg.contains("&lt;/text&gt;&lt;b a=&quot;1&quot;&gt;&amp;amp;") && !svg.contains("<b "));
    assert!(dot.contains(r#"<b a=\"1\">&amp;amp;"#) && dot.contains(r"\\N") && !dot.contains("a=\"1"));
    assert!(latex.contains(r"\symbol{92}input\symbol{123}x\symbol{125}") && latex.contains("x4E2D"));
    assert!(!latex.contains(r"\input") && !latex.contains(['$', '#', '^', '_', '~', '&', '中']));
    let json: serde_json::Value = serde_json::from_str(&unhurried(|pace| json(&picture, pace))).unwrap();
    assert_eq!(json["nodes"][0]["label"], HOSTILE);
}

#[test]
fn svg_groups_carry_what_the_page_needs() {
    let svg = unhurried(|pace| svg(&horn(), pace));
    assert!(svg.contains(r#"<g class="node fact" data-node="4" data-step="0" data-settled="0">"#));
    assert!(svg.contains(r#"<g class="edge plain" data-edge="6" data-from="3" data-to="1" data-step="0">"#));
    assert_eq!(svg.matches(r#"<g class="arc" data-arc="#).count(), 5);
    assert_eq!(svg.matches(r#"<text class="count""#).count(), 5);
}

#[test]
fn an_empty_picture_is_drawn() {
    for shape in [Shape::Tree, Shape::Graph] {
        let empty = picture(shape, &[], &[]);
        assert!(
            unhurried(|pace| svg(&empty, pace)).ends_with("</svg>\n")
                && unhurried(|pace| latex(&empty, pace)).ends_with("\\end{document}\n")
        );
        assert_eq!(unhurried(|pace| text(&empty, 80, pace)), "");
    }
}

#[test]
fn only_a_large_picture_is_interrupted() {
    let formats: [fn(&Picture, &mut Pace) -> Outcome<String>; 6] =
        [svg, dot, latex, json, crate::render::html::page, |picture, pace| text(picture, 80, pace)];
    let (label, edges) = ("p".repeat(1000), Vec::from_iter((1..400).map(|to| (to / 2, to))));
    let large = picture(Shape::Graph, &[label.as_str(); 400], &edges);
    for render in formats {
        let interrupted =
            |picture: &Picture| render(picture, &mut Pace::new(&mut || Err(Unwind::Interrupt.into())));
        assert!(interrupted(&large).is_err() && interrupted(&horn()).is_ok());
    }
}
