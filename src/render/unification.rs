//! The steps of a unification as a table, in text and in LaTeX, and as JSON.

use colored::Colorize;
use serde_json::{Map, Value, json};

use super::picture::typewriter;
use super::wrap::{columns, is_printable, spelled, wrap};
use crate::explain::unification::{Action, Step, Unification, Verdict, braced};

const HEADINGS: [&str; 4] = ["step", "equation", "action", "substitution"];
const GAP: usize = 2;
/// No column is squeezed further.
const NARROWEST: usize = 12;
/// How many characters fit on a line of the LaTeX page.
pub(super) const LATEX_WIDTH: usize = 96;
pub(super) const LATEX_PREAMBLE: &str = "\\documentclass{article}\n\\usepackage[margin=15mm]{geometry}\n\\usepackage{longtable}\n\\pagestyle{empty}\n\\begin{document}\n\\small\\ttfamily\n";

type Row = [String; 4];

fn rows(unification: &Unification) -> Vec<Row> {
    let row = |step: &Step| {
        let substitution =
            if matches!(step.action, Action::Fail(_)) { String::new() } else { braced(&step.substitution) };
        [step.number.to_string(), step.equation.clone(), step.action.text(), substitution]
            .map(|cell| spelled(&cell, is_printable))
    };
    [HEADINGS.map(str::to_owned)].into_iter().chain(unification.steps.iter().map(row)).collect()
}

/// The equation and the substitution share the room that the other columns leave.
fn widths(rows: &[Row], width: usize) -> [usize; 4] {
    let [number, equation, action, substitution] =
        std::array::from_fn(|column| rows.iter().map(|row| columns(&row[column])).max().unwrap_or(0));
    let room = width.saturating_sub(number + action + 3 * GAP).max(2 * NARROWEST);
    let equation = equation.min((room / 2).max(room.saturating_sub(substitution)));
    [number, equation, action, room - equation]
}

/// The lines of one row, with each cell wrapped in its column.
fn lines(row: &Row, widths: [usize; 4]) -> Vec<[&str; 4]> {
    let cells: [Vec<&str>; 4] = std::array::from_fn(|column| wrap(&row[column], widths[column]));
    let height = cells.iter().map(Vec::len).max().unwrap_or(0);
    (0..height).map(|line| cells.each_ref().map(|cell| cell.get(line).copied().unwrap_or(""))).collect()
}

fn paragraphs(texts: Vec<String>, width: usize) -> Vec<String> {
    let wrapped = |text: String| {
        Vec::from_iter(wrap(&spelled(&text, is_printable), width).into_iter().map(str::to_owned))
    };
    texts.into_iter().flat_map(wrapped).collect()
}

pub fn text(unification: &Unification, width: usize) -> String {
    let rows = rows(unification);
    let widths = widths(&rows, width);
    let mut text = paragraphs(unification.opening(), width);
    for (number, row) in rows.iter().enumerate() {
        for cells in lines(row, widths) {
            let pad = |(cell, width): (&str, usize)| {
                cell.to_owned() + &" ".repeat((width + GAP).saturating_sub(columns(cell)))
            };
            let line: String = cells.into_iter().zip(widths).map(pad).collect();
            text.push(if number == 0 {
                line.trim_end().dimmed().to_string()
            } else {
                line.trim_end().to_owned()
            });
        }
    }
    text.push(String::new());
    let paint = |line: String| if unification.has_unified() { line.green() } else { line.red() }.to_string();
    text.extend(paragraphs(unification.closing(), width).into_iter().map(paint));
    text.join("\n") + "\n"
}

/// A document of its own, whose table may run over several pages.
pub fn latex(unification: &Unification) -> String {
    let rows = rows(unification);
    let widths = widths(&rows, LATEX_WIDTH);
    let prose = |texts| {
        String::from_iter(
            paragraphs(texts, LATEX_WIDTH)
                .iter()
                .map(|line| format!("\\noindent {}\\par\n", typewriter(line))),
        )
    };
    let mut text = LATEX_PREAMBLE.to_owned();
    text += &prose(unification.opening());
    text += "\\begin{longtable}[l]{@{}rlll@{}}\n\\hline\n";
    for (number, row) in rows.iter().enumerate() {
        text.extend(
            lines(row, widths)
                .into_iter()
                .map(|cells| format!("{} \\\\\n", cells.map(typewriter).join(" & "))),
        );
        text.extend((number == 0).then_some("\\hline\n"));
    }
    text + "\\hline\n\\end{longtable}\n" + &prose(unification.closing()) + "\\end{document}\n"
}

pub(super) fn object(substitution: &[(String, String)]) -> Value {
    Map::from_iter(substitution.iter().map(|(name, value)| (name.clone(), json!(value)))).into()
}

pub fn json(unification: &Unification) -> String {
    let step = |step: &Step| json!({"step": step.number, "equation": step.equation, "action": step.action.name(), "substitution": object(&step.substitution)});
    let mut value = json!({
        "left": unification.left,
        "right": unification.right,
        "renamed": object(&unification.renamed),
        "steps": unification.steps.iter().map(step).collect::<Value>(),
        "omitted": unification.omitted,
        "unified": unification.has_unified(),
    });
    match &unification.verdict {
        Verdict::Unified { unifier, instance } => {
            (value["unifier"], value["instance"]) = (object(unifier), json!(instance))
        }
        Verdict::Failed { mismatch, unifies_apart } => {
            value["failure"] =
                json!({"left": mismatch.left, "right": mismatch.right, "reason": mismatch.reason()});
            value["unifies_apart"] = json!(unifies_apart);
        }
    }
    format!("{value}\n")
}
