//! A finding and its working, as text, LaTeX and JSON.

use colored::Colorize;
use serde_json::{Map, Value, json};

use super::json::object_text;
use super::pace::Pace;
use super::picture::typewriter;
use super::trace::{step_json, step_text};
use super::unification::{LATEX_PREAMBLE, LATEX_WIDTH, object};
use super::wrap::{columns, is_printable, spelled, wrap};
use crate::exception::Outcome;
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
    fn new(header: &[String], rows: &[Vec<String>], width: usize, pace: &mut Pace) -> Outcome<Grid> {
        let mut widths = Vec::new();
        for row in rows.iter().map(Vec::as_slice).chain([header]) {
            pace.spend(bytes_of(row))?;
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
        let mut body = Vec::new();
        for row in rows {
            pace.spend(bytes_of(row))?;
            body.extend(lines(row));
        }
        Ok(Grid { header: lines(header), body, widths })
    }

    fn text(&self, pace: &mut Pace) -> Outcome<String> {
        let line = |cells: &Vec<String>| {
            let pad = |(cell, width): (&String, &usize)| {
                cell.clone() + &" ".repeat((width + GAP).saturating_sub(columns(cell)))
            };
            cells.iter().zip(&self.widths).map(pad).collect::<String>().trim_end().to_owned()
        };
        let header = self.header.iter().map(|cells| line(cells).dimmed().to_string());
        pace.join(header.chain(self.body.iter().map(line)).map(|line| line + "\n"), "")
    }

    fn latex(&self, pace: &mut Pace) -> Outcome<String> {
        let line = |cells: &Vec<String>| {
            format!("{} \\\\\n", Vec::from_iter(cells.iter().map(|cell| typewriter(cell))).join(" & "))
        };
        let mut text =
            format!("\\begin{{longtable}}[l]{{@{{}}{}@{{}}}}\n", "l".repeat(self.widths.len().max(1)));
        text.extend(self.header.iter().map(line));
        text.extend((!self.header.is_empty()).then_some("\\hline\n"));
        pace.extend(&mut text, self.body.iter().map(line))?;
        Ok(text + "\\end{longtable}\n")
    }
}

fn bytes_of(row: &[String]) -> usize {
    row.iter().map(|cell| cell.len() + GAP).sum()
}

fn block_text(block: &Block, width: usize, pace: &mut Pace) -> Outcome<String> {
    let lines = match block {
        Block::Heading(text) => paragraph(text, width).iter().map(|line| line.bold().to_string()).collect(),
        Block::Remark(text) => paragraph(text, width),
        Block::Lines(text) => spelled(text, is_printable).lines().map(str::to_owned).collect(),
        Block::Table { header, rows } => return Grid::new(header, rows, width, pace)?.text(pace),
        Block::Search(steps) => return pace.join(steps.iter().map(|step| step_text(step, width)), ""),
    };
    pace.join(lines.into_iter().map(|line| line + "\n"), "")
}

/// A blank line stands between blocks, but not under a heading or between remarks.
pub fn blocks_text(blocks: &[Block], width: usize, pace: &mut Pace) -> Outcome<String> {
    let mut text = String::new();
    for (number, block) in blocks.iter().enumerate() {
        match (blocks[..number].last(), block) {
            (None | Some(Block::Heading(_)), _) | (Some(Block::Remark(_)), Block::Remark(_)) => {}
            _ => text.push('\n'),
        }
        text += &block_text(block, width, pace)?;
    }
    Ok(text)
}

/// A document of its own, whose tables may run over several pages.
pub fn blocks_latex<'a>(blocks: impl IntoIterator<Item = &'a Block>, pace: &mut Pace) -> Outcome<String> {
    let lines = |block, pace: &mut Pace| {
        let line = |line: &str| {
            let plain = console::strip_ansi_codes(line).replace('│', "|");
            format!("\\noindent {}\\par\n", typewriter(&plain))
        };
        let text = block_text(block, LATEX_WIDTH, pace)?;
        pace.join(text.lines().map(line), "")
    };
    let part = |block| match block {
        &Block::Heading(_) => Ok(format!("\\bigskip\n{}\\nopagebreak\\smallskip\n", lines(block, pace)?)),
        Block::Table { header, rows } => Grid::new(header, rows, LATEX_WIDTH, pace)?.latex(pace),
        _ => lines(block, pace),
    };
    let body: String = blocks.into_iter().map(part).collect::<Outcome<_>>()?;
    Ok(format!("{LATEX_PREAMBLE}{body}\\end{{document}}\n"))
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

pub fn text(finding: &Finding, width: usize, pace: &mut Pace) -> Outcome<String> {
    let paint = |line: String| match finding.verdict {
        Verdict::Entailed | Verdict::Satisfiable => format!("{}\n", line.green().bold()),
        Verdict::NotEntailed | Verdict::Unsatisfiable => format!("{}\n", line.red().bold()),
        Verdict::Unknown => format!("{}\n", line.yellow().bold()),
    };
    let verdict = String::from_iter(paragraph(&verdict_line(finding), width).into_iter().map(paint));
    let mut parts = vec![
        blocks_text(&finding.working, width, pace)?,
        blocks_text(&proof_blocks(&finding.proof), width, pace)?,
        verdict + &blocks_text(&grounds(finding), width, pace)?,
    ];
    parts.retain(|part| !part.is_empty());
    Ok(parts.join("\n"))
}

pub fn latex(finding: &Finding, pace: &mut Pace) -> Outcome<String> {
    let mut ending = proof_blocks(&finding.proof);
    ending.push(Block::Heading(verdict_line(finding)));
    ending.extend(grounds(finding));
    blocks_latex(finding.working.iter().chain(&ending), pace)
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
pub fn json(finding: &Finding, pace: &mut Pace) -> Outcome<String> {
    let line = |(index, line): (usize, &ProofLine)| {
        let ProofLine { statement, rule, premises, unifier } = line;
        json!({"line": index + 1, "statement": statement, "rule": rule, "premises": premises, "unifier": object(unifier)})
    };
    let value = |(symbol, value): &(String, bool)| (symbol.clone(), json!(value));
    let model = finding.model.as_ref().map(|model| Map::from_iter(model.iter().map(value)));
    let fields = [
        ("result", json!(finding.verdict.name()).to_string()),
        ("query", json!(finding.query).to_string()),
        ("method", json!(finding.method).to_string()),
        ("reason", json!(finding.reason).to_string()),
        ("witnesses", pace.array(finding.witnesses.iter().map(|witness| object(witness)))?),
        ("model", model.map_or(Value::Null, Value::Object).to_string()),
        ("proof", pace.array(finding.proof.iter().enumerate().map(line))?),
        ("depth", json!(finding.depth).to_string()),
        ("trace", blocks_json(&finding.working).to_string()),
    ];
    Ok(object_text(fields.into_iter().filter(|(_, value)| value != "null" && value != "[]")) + "\n")
}
