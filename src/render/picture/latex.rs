//! A picture as a LaTeX document. Its `tikzpicture` needs nothing but TikZ, so it can be pasted elsewhere.

use super::look::{ACCENT, INK, MUTED, edge_name, last_count, look};
use crate::exception::Outcome;
use crate::explain::picture::{NodeKind, Picture};
use crate::render::layout::{BADGE_RADIUS, Block, Layout, Point, Role, Stroke};
use crate::render::pace::Pace;
use crate::render::wrap::spelled;

/// Makes a column as wide as a character of the 10 point typewriter font.
const POINTS_PER_PIXEL: f64 = 0.615;
/// TeX has no length over 16,383 points, and a PDF page has no side over 14,400.
const LONGEST_SIDE: f64 = 14_000.0;
/// The letters beyond ASCII that LaTeX can set in the typewriter font with no package.
const LETTERS: &str =
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěĞğıŃńŇňŒœŘřŚśŞşŠšŮůŹźŽž";
const SYMBOLS: &str = r"□\fbox{\rule{0pt}{3pt}\kern3pt} ¬\neg ∧\wedge ∨\vee →\to ←\gets ↦\mapsto ⇒\Rightarrow
    ⇐\Leftarrow ↔\leftrightarrow ⇔\Leftrightarrow ≠\neq ≤\leq ≥\geq ∀\forall ∃\exists ∈\in ∅\emptyset ⊥\bot ⊤\top
    ⊢\vdash ×\times ÷\div ·\cdot …\ldots ∞\infty α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta
    ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega";

pub fn latex(picture: &Picture, pace: &mut Pace) -> Outcome<String> {
    let layout = Layout::captioned(picture, can_set, pace)?;
    let unit = POINTS_PER_PIXEL.min(LONGEST_SIDE / layout.width.max(layout.height));
    let mut tikz = Tikz { unit, text: String::new(), counted: 0 };
    tikz.open(&layout);
    layout.captions.iter().for_each(|caption| tikz.lines(caption));
    for (edge, route) in picture.edges.iter().zip(&layout.edges) {
        tikz.keep_pace(pace)?;
        tikz.path(&format!("{} edge", edge_name(edge.kind)), &route.path);
        if !route.label.is_empty() {
            tikz.frame("fill=white", &route.label, 4.0);
            tikz.lines(&route.label);
        }
    }
    for arc in &layout.arcs {
        tikz.path("draw=accent", &arc.path);
        if let Some(count) = last_count(&picture.conjunctions[arc.conjunction]) {
            let baseline = Point { y: arc.badge.top.y + BADGE_RADIUS + 4.0, ..arc.badge.top };
            tikz.frame("draw=accent, fill=white", &arc.badge, BADGE_RADIUS - 0.1);
            tikz.line("edge", baseline, &count.to_string());
        }
    }
    for (node, block) in picture.nodes.iter().zip(&layout.nodes) {
        tikz.keep_pace(pace)?;
        tikz.node(node.kind, block);
    }
    Ok(tikz.text + "\\end{tikzpicture}\n\\end{document}\n")
}

struct Tikz {
    /// Points to a pixel.
    unit: f64,
    text: String,
    /// How much of the text the pace has been told of.
    counted: usize,
}

impl Tikz {
    fn keep_pace(&mut self, pace: &mut Pace) -> Outcome<()> {
        pace.spend(self.text.len() - std::mem::replace(&mut self.counted, self.text.len()))
    }

    fn open(&mut self, layout: &Layout) {
        let scale = self.unit / POINTS_PER_PIXEL;
        self.text += &format!(
            "\\documentclass{{standalone}}\n\\usepackage{{tikz}}\n\\begin{{document}}\n\
             % To fit a slide, put the picture in \\resizebox{{!}}{{0.8\\textheight}}{{...}}.\n\
             \\begin{{tikzpicture}}[x=1pt, y=-1pt, line width={:.3}pt, line cap=round, line join=round,\n  \
             plain edge/.style={{draw=goalline}}, pruned edge/.style={{draw=goalline, dashed}},\n  \
             negation edge/.style={{draw=exceptionline, dotted}}]\n",
            0.8 * scale,
        );
        let styles = [
            ("title", 11, "ink"),
            ("node", 10, "ink"),
            ("note", 8, "muted"),
            ("edge", 8, "accent"),
            ("source", 7, "muted"),
        ];
        for (name, size, color) in styles {
            let font = format!("\\fontsize{{{size}}}{{{size}}}\\usefont{{OT1}}{{cmtt}}{{m}}{{n}}");
            self.text += &format!("\\def\\{name}font{{\\color{{{color}}}{font}}}\n");
        }
        for (name, color) in [("ink", INK), ("muted", MUTED), ("accent", ACCENT)] {
            self.color(name, color);
        }
        use NodeKind::{Exception, Fact, Failure, Goal, Loop, Pruned, Success, Truncated};
        for look in [Goal, Fact, Success, Failure, Loop, Pruned, Truncated, Exception].map(look) {
            self.color(&format!("{}line", look.name), look.line);
            self.color(&format!("{}fill", look.name), look.fill);
        }
        let corner = self.at(Point { x: layout.width, y: layout.height });
        self.text += &format!("\\useasboundingbox (0,0) rectangle {corner};\n");
    }

    fn color(&mut self, name: &str, color: &str) {
        self.text += &format!("\\definecolor{{{name}}}{{HTML}}{{{color}}}\n");
    }

    fn node(&mut self, kind: NodeKind, block: &Block) {
        let look = look(kind);
        let (name, dashed) = (look.name, if look.is_dashed { ", dashed" } else { "" });
        self.frame(&format!("draw={name}line, fill={name}fill{dashed}"), block, look.corner_radius);
        self.lines(block);
        let middle = block.corner();
        if !look.mark.is_empty() {
            let radius = (BADGE_RADIUS - 1.0) * self.unit;
            self.text += &format!("\\fill[{name}line] {} circle[radius={radius:.2}pt];\n", self.at(middle));
        }
        for line in look.mark {
            let points = line.iter().map(|(x, y)| self.at(Point { x: middle.x + x, y: middle.y + y }));
            self.text += &format!("\\draw[white] {};\n", points.collect::<Vec<_>>().join(" -- "));
        }
    }

    fn frame(&mut self, style: &str, block: &Block, radius: f64) {
        self.text += &format!(
            "\\path[{style}, rounded corners={:.2}pt] {} rectangle {};\n",
            radius * self.unit,
            self.at(Point { x: block.left(), y: block.top.y }),
            self.at(Point { x: block.right(), y: block.bottom() }),
        );
    }

    fn lines(&mut self, block: &Block) {
        for line in &block.lines {
            let style = match line.role {
                Role::Title => "title",
                Role::Label => "node",
                Role::Note | Role::Remark => "note",
                Role::EdgeLabel => "edge",
                Role::Source => "source",
            };
            self.line(style, Point { y: block.top.y + line.baseline, ..block.top }, &line.text);
        }
    }

    /// TeX sets a `\pgftext` several times as fast as a TikZ node, and in less memory.
    fn line(&mut self, font: &str, Point { x, y }: Point, text: &str) {
        let mut text = format!("\\{font}font {}", escaped(text));
        if self.unit < POINTS_PER_PIXEL {
            text = format!("\\scalebox{{{:.4}}}{{{text}}}", self.unit / POINTS_PER_PIXEL);
        }
        let (x, y) = (x * self.unit, y * self.unit);
        self.text += &format!("\\pgftext[base, x={x:.2}pt, y=-{y:.2}pt]{{{text}}}\n");
    }

    fn path(&mut self, style: &str, strokes: &[Stroke]) {
        self.text += &format!("\\path[{style}]");
        for &stroke in strokes {
            self.text += &match stroke {
                Stroke::Move(to) => format!(" {}", self.at(to)),
                Stroke::Line(to) => format!(" -- {}", self.at(to)),
                Stroke::Curve(first, second, to) => {
                    format!("\n  .. controls {} and {} .. {}", self.at(first), self.at(second), self.at(to))
                }
            };
        }
        self.text += ";\n";
    }

    fn at(&self, Point { x, y }: Point) -> String {
        format!("({:.2},{:.2})", x * self.unit, y * self.unit)
    }
}

/// Any text, for the typewriter font. The braces keep a first `[` or `*` from being read as an option.
pub fn typewriter(text: &str) -> String {
    format!("{{{}}}", escaped(&spelled(text, can_set)))
}

fn can_set(c: char) -> bool {
    matches!(c, ' '..='~') || LETTERS.contains(c) || symbol(c).is_some()
}

fn symbol(c: char) -> Option<&'static str> {
    SYMBOLS.split_whitespace().find_map(|entry| entry.strip_prefix(c))
}

/// Characters go by their place in the font if TeX, or a language of babel, could take them for commands.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "\\ ".to_owned(),
        '\'' => "\\symbol{13}".to_owned(),
        '`' => "\\symbol{18}".to_owned(),
        _ if "\\{}$&#^_%~\"<>|!?:;".contains(c) => format!("\\symbol{{{}}}", u32::from(c)),
        _ if c.is_ascii() => c.to_string(),
        _ => symbol(c).map_or(c.to_string(), |command| {
            format!("\\makebox[0.525em]{{\\fboxsep=0pt$\\scriptstyle{command}$}}")
        }),
    };
    text.chars().map(escape).collect()
}
