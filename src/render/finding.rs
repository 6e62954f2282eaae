//! A finding and its working, as text, LaTeX and JSON.

use colored::Colorize;
use serde_json::{Map, Value, json};

use super::picture::typewriter;
use super::trace::{step_json, step_text};
use super::unification::{LATEX_PREAMBLE, LATEX_WIDTH, object};
use super::wrap::{columns, is_printable, spelled, wrap};
use crate::explain::finding::{Block, Finding, ProofLine, Verdict, braces, justification};
use crate::phrase::substitution;

const GAP: usize = 2;
/// No column is squeezed further.
const NARROWEST: usize = 16;
/// Text shows this many symbols of a model; JSON has them all.
const SYMBOLS_SHOWN: usize = 200;

fn paragraph(text: &str, width: usize) -> Vec<String> {
    wrap(&spelled(text, is_printable), width).into_iter().map(str::to_owned).collect()
}

/// A table whose cells are wrapped, so that each of its lines has one line of each column.
struct Grid {
    widths: Vec<usize>,
    header: Vec<Vec<String>>,
    body: Vec<Vec<String>>,
}

impl Grid {
    fn new(header: &[String], rows: &[Vec<String>], width: usize) -> Grid {
        let mut widths = Vec::new();
        for row in rows.iter().map(Vec::as_slice).chain([header]) {
            widths.resize(widths.len().max(row.len()), 0);
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = spelled(cell, is_printable).lines().map(columns).fold(*width, usize::max);
            }
        }
        // The widest columns give way first.
        let room = width.saturating_sub(GAP * widths.len().saturating_sub(1));
        let fits = |&most: &usize| widths.iter().map(|&width| width.min(most)).sum::<usize>() <= room;
        let most = (NARROWEST..=room).rev().find(fits).unwrap_or(NARROWEST);
        widths.iter_mut().for_each(|width| *width = most.min(*width));
        let lines = |row: &[String]| {
            let cell =
                |(column, &width)| row.get(column).map_or(Vec::new(), |cell: &String| paragraph(cell, width));
            let cells: Vec<Vec<String>> = widths.iter().enumerate().map(cell).collect();
            let line = |line| cells.iter().map(|cell| cell.get(line).cloned().unwrap_or_default()).collect();
            (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect::<Vec<Vec<String>>>()
        };
        Grid { header: lines(header), body: rows.iter().flat_map(|row| lines(row)).collect(), widths }
    }

    fn text(&self) -> Vec<String> {
        let line = |cells: &Vec<String>| {
            let pad = |(cell, width): (&String, &usize)| {
                cell.clone() + &" ".repeat((width + GAP).saturating_sub(columns(cell)))
            };
            cells.iter().zip(&self.widths).map(pad).collect::<String>().trim_end().to_owned()
        };
        let header = self.header.iter().map(|cells| line(cells).dimmed().to_string());
        header.chain(self.body.iter().map(line)).collect()
    }

    fn latex(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!("{} \\\\\n", Vec::from_iter(cells.iter().map(|cell| typewriter(cell))).join(" & "))
        };
        let mut text =
            format!("\\begin{{longtable}}[l]{{@{{}}{}@{{}}}}\n", "l".repeat(self.widths.len().max(1)));
        text.extend(self.header.iter().map(line));
        text.extend((!self.header.is_empty()).then_some("\\hline\n"));
        text.extend(self.body.iter().map(line));
        text + "\\end{longtable}\n"
    }
}

fn block_lines(block: &Block, width: usize) -> Vec<String> {
    match block {
        Block::Heading(text) => paragraph(text, width).iter().map(|line| line.bold().to_string()).collect(),
        Block::Remark(text) => paragraph(text, width),
        Block::Table { header, rows } => Grid::new(header, rows, width).text(),
        Block::Lines(text) => spelled(text, is_printable).lines().map(str::to_owned).collect(),
        Block::Search(steps) => String::from_iter(steps.iter().map(|step| step_text(step, width)))
            .lines()
            .map(str::to_owned)
            .collect(),
    }
}

/// A blank line stands between blocks, but not under a heading or between remarks.
pub fn blocks_text(blocks: &[Block], width: usize) -> String {
    let mut text = String::new();
    for (number, block) in blocks.iter().enumerate() {
        match (blocks[..number].last(), block) {
            (None | Some(Block::Heading(_)), _) | (Some(Block::Remark(_)), Block::Remark(_)) => {}
            _ => text.push('\n'),
        }
        text.extend(block_lines(block, width).into_iter().map(|line| line + "\n"));
    }
    text
}

/// A document of its own, whose tables may run over several pages.
pub fn blocks_latex<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> String {
    let lines = |block| {
        let line = |line: &String| {
            let plain = console::strip_ansi_codes(line).replace('│', "|");
            format!("\\noindent {}\\par\n", typewriter(&plain))
        };
        String::from_iter(block_lines(block, LATEX_WIDTH).iter().map(line))
    };
    let part = |block| match block {
        &Block::Heading(_) => format!("\\bigskip\n{}\\nopagebreak\\smallskip\n", lines(block)),
        Block::Table { header, rows } => Grid::new(header, rows, LATEX_WIDTH).latex(),
        _ => lines(block),
    };
    format!("{LATEX_PREAMBLE}{}\\end{{document}}\n", String::from_iter(blocks.into_iter().map(part)))
}

fn proof_blocks(proof: &[ProofLine]) -> Vec<Block> {
    let row = |(index, line): (usize, &ProofLine)| {
        let (reason, unifier) = (justification(&line.rule, &line.premises), braces(&line.unifier));
        [format!("{}.", index + 1), line.statement.clone(), reason].into_iter().chain(unifier).collect()
    };
    if proof.is_empty() {
        return Vec::new();
    }
    let rows = proof.iter().enumerate().map(row).collect();
    vec![Block::Heading("Proof".to_owned()), Block::Table { header: Vec::new(), rows }]
}

fn verdict_line(finding: &Finding) -> String {
    let verdict = finding.verdict.name();
    finding.query.as_ref().map_or(verdict.to_owned(), |query| format!("{verdict}: {query}"))
}

/// What stands under the verdict.
fn grounds(finding: &Finding) -> Vec<Block> {
    let mut lines = Vec::new();
    match &finding.witnesses[..] {
        [] => {}
        [only] => lines.push(format!("witness: {}", substitution(only))),
        several => {
            let each = Vec::from_iter(several.iter().map(|witness| substitution(witness)));
            lines.push(format!("witness, one of: {}", each.join("; or ")));
        }
    }
    if let Some(model) = finding.model.as_ref().filter(|model| !model.is_empty()) {
        let name = if finding.verdict == Verdict::NotEntailed { "counter-model" } else { "model" };
        let values = model.iter().take(SYMBOLS_SHOWN).map(|(symbol, value)| format!("{symbol} = {value}"));
        let rest = (model.len() > SYMBOLS_SHOWN).then(|| format!("and {} more", model.len() - SYMBOLS_SHOWN));
        lines.push(format!("{name}: {}", Vec::from_iter(values.chain(rest)).join(", ")));
    }
    lines.push(finding.method_and_reason());
    lines.into_iter().map(Block::Remark).collect()
}

pub fn text(finding: &Finding, width: usize) -> String {
    let paint = |line: String| match finding.verdict {
        Verdict::Entailed | Verdict::Satisfiable => format!("{}\n", line.green().bold()),
        Verdict::NotEntailed | Verdict::Unsatisfiable => format!("{}\n", line.red().bold()),
        Verdict::Unknown => format!("{}\n", line.yellow().bold()),
    };
    let verdict = String::from_iter(paragraph(&verdict_line(finding), width).into_iter().map(paint));
    let mut parts = vec![
        blocks_text(&finding.working, width),
        blocks_text(&proof_blocks(&finding.proof), width),
        verdict + &blocks_text(&grounds(finding), width),
    ];
    parts.retain(|part| !part.is_empty());
    parts.join("\n")
}

pub fn latex(finding: &Finding) -> String {
    let mut ending = proof_blocks(&finding.proof);
    ending.push(Block::Heading(verdict_line(finding)));
    ending.extend(grounds(finding));
    blocks_latex(finding.working.iter().chain(&ending))
}

fn blocks_json(blocks: &[Block]) -> Value {
    let block = |block: &Block| match block {
        Block::Heading(text) => json!({ "heading": text }),
        Block::Remark(text) => json!({ "remark": text }),
        Block::Table { header, rows } => json!({"header": header, "rows": rows}),
        Block::Lines(text) => json!({ "lines": Vec::from_iter(text.lines()) }),
        Block::Search(steps) => json!({ "steps": Value::from_iter(steps.iter().map(step_json)) }),
    };
    blocks.iter().map(block).collect()
}

/// A key that has nothing to say is left out.
pub fn json(finding: &Finding) -> String {
    let line = |(index, line): (usize, &ProofLine)| {
        let ProofLine { statement, rule, premises, unifier } = line;
        json!({"line": index + 1, "statement": statement, "rule": rule, "premises": premises, "unifier": object(unifier)})
    };
    let value = |(symbol, value): &(String, bool)| (symbol.clone(), json!(value));
    let entries = [
        ("result", json!(finding.verdict.name())),
        ("query", json!(finding.query)),
        ("method", json!(finding.method)),
        ("reason", json!(finding.reason)),
        ("witnesses", finding.witnesses.iter().map(|witness| object(witness)).collect()),
        ("model", json!(finding.model.as_ref().map(|model| Map::from_iter(model.iter().map(value))))),
        ("proof", finding.proof.iter().enumerate().map(line).collect()),
        ("depth", json!(finding.depth)),
        ("trace", blocks_json(&finding.working)),
    ];
    let said = entries.into_iter().filter(|(_, value)| !value.is_null() && *value != json!([]));
    format!("{}\n", Value::from_iter(said))
}
