//! Explanations as lines of text.

use super::pace::Pace;
use crate::exception::Outcome;
use crate::explain::forward::{AgendaStep, Decrement, Inference, Opening, Round, Waiting, Work};
use crate::explain::proof::{Proof, Repeats};
use crate::phrase::substitution;

/// Deeper nodes of a proof show their depth as a number, so that the text grows with the nodes alone.
const DEEPEST_INDENT: usize = 24;
/// A longer entry sticks out of its column rather than widen it.
const WIDEST_COLUMN: usize = 40;
const NOTHING_NEW: &str = "fires: (known)";
const HEADINGS: [&str; 6] = ["round", "taken", "rule", "count", "inferred", "agenda"];

/// A line for each node, under its parent.
pub fn proof(proof: &Proof, pace: &mut Pace) -> Outcome<String> {
    proof_lines(proof, pace, |rails, goal, source| format!("{rails}{goal}  % {source}\n"))
}

/// `line` writes a node from the rails before it, its goal and its source.
pub(super) fn proof_lines(
    proof: &Proof,
    pace: &mut Pace,
    line: impl Fn(&str, &str, &str) -> String,
) -> Outcome<String> {
    let mut text = String::new();
    let mut rails: Vec<&str> = Vec::new();
    for visit in proof.walk(Repeats::Skip) {
        rails.truncate(visit.depth.saturating_sub(1));
        let mut lead = rails.concat();
        if visit.depth > DEEPEST_INDENT {
            lead += &format!("[{}] ", visit.depth);
        } else if visit.depth > 0 {
            lead += if visit.is_last_child { "└─ " } else { "├─ " };
            rails.push(if visit.is_last_child { "   " } else { "│  " });
        }
        let repeat = if visit.is_repeat { ", as above" } else { "" };
        let comment = visit.node.narrowing.after(&format!("{}{repeat}", visit.node.source), ": ");
        text += &line(&lead, &visit.node.goal, &comment);
        pace.spend(lead.len() + visit.node.goal.len() + comment.len())?;
    }
    Ok(text)
}

/// Writes a forward trace a round at a time. The opening settles the widths of the table's columns.
pub struct ForwardTrace {
    widths: [usize; 6],
}

impl ForwardTrace {
    /// With the text of the opening.
    pub fn open(opening: &Opening) -> (ForwardTrace, String) {
        let mut trace = ForwardTrace { widths: HEADINGS.map(str::len) };
        let (counts, agenda) = match opening {
            Opening::Given(facts) => return (trace, format!("given: {facts}\n")),
            Opening::Agenda { counts, agenda } => (counts, agenda),
        };
        let rules = || counts.iter().map(|waiting| waiting.rule.text.as_str());
        let heads = counts.iter().map(|waiting| waiting.head.as_str());
        let symbol = widest(heads.chain(rules().flat_map(|rule| rule.split([' ', ',']))));
        let digits = counts.iter().map(|waiting| waiting.premises.len().to_string().len()).max().unwrap_or(1);
        let needed = [0, symbol, widest(rules()), 2 * digits + " -> ".len(), symbol + "fires: ".len(), 0];
        trace.widths = std::array::from_fn(|column| needed[column].max(trace.widths[column]));
        trace.widths[4] = trace.widths[4].max(NOTHING_NEW.len());

        let widths = [trace.widths[2], "count".len(), 0];
        let mut text = row(["rule", "count", "source"], widths);
        for Waiting { rule, premises, .. } in counts {
            text += &row([&rule.text, &premises.len().to_string(), &rule.source.to_string()], widths);
        }
        text += "\n";
        text += &row(HEADINGS, trace.widths);
        text += &row(["0", "", "", "", "", &agenda.to_string()], trace.widths);
        (trace, text)
    }

    pub fn round(&self, round: &Round) -> String {
        match &round.work {
            Work::Inferences(inferences) => {
                format!("\nround {}\n{}", round.number, inferences_text(inferences))
            }
            Work::Agenda(steps) => {
                let mut number = round.number.to_string();
                steps.iter().map(|step| self.agenda_step(std::mem::take(&mut number), step)).collect()
            }
        }
    }

    /// A row for each count that drops; the last shows the agenda.
    fn agenda_step(&self, number: String, step: &AgendaStep) -> String {
        let mut rows: Vec<[String; 6]> = step.decrements.iter().map(decrement_row).collect();
        let last = rows.len().saturating_sub(1);
        rows.resize_with(last + 1, Default::default);
        (rows[0][0], rows[0][1], rows[last][5]) = (number, step.taken.clone(), step.agenda.to_string());
        rows.iter().map(|cells| row(cells.each_ref().map(String::as_str), self.widths)).collect()
    }
}

fn decrement_row(Decrement { rule, count, inferred }: &Decrement) -> [String; 6] {
    let outcome = match inferred {
        Some(symbol) => format!("fires: {symbol}"),
        None if *count == 0 => NOTHING_NEW.to_owned(),
        None => String::new(),
    };
    let none = String::new;
    [none(), none(), rule.text.clone(), format!("{} -> {count}", count + 1), outcome, none()]
}

/// Inferences by the same rule stand under one copy of it.
fn inferences_text(inferences: &[Inference]) -> String {
    let mut text = String::new();
    for group in inferences.chunk_by(|a, b| a.rule.text == b.rule.text && a.rule.source == b.rule.source) {
        text += &format!("  {}  % {}\n", group[0].rule.text, group[0].rule.source);
        for inference in group {
            text += &format!("    new  {}\n", inference.fact);
            if !inference.substitution.is_empty() {
                text += &format!("      with {}\n", substitution(&inference.substitution));
            }
            if !inference.premises.is_empty() {
                text += &format!("      from {}\n", inference.premises.join(", "));
            }
        }
    }
    text
}

fn widest<'a>(entries: impl Iterator<Item = &'a str>) -> usize {
    entries.map(|entry| entry.chars().count()).max().unwrap_or(0).min(WIDEST_COLUMN)
}

fn row<const N: usize>(cells: [&str; N], widths: [usize; N]) -> String {
    let line: String = cells.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}  ")).collect();
    format!("{}\n", line.trim_end())
}
