//! Traces and proofs of a backward search, as text and as JSON.

use colored::{ColoredString, Colorize};
use serde_json::{Map, Value, json};

use super::pace::Pace;
use super::text::proof_lines;
use super::wrap::{columns, is_printable, spelled, wrap};
use crate::exception::Outcome;
use crate::explain::search::{Progress, Stop};
use crate::explain::trace::{Kind, Step, Trace};
use crate::explain::why::Proofs;
use crate::phrase::{counted, substitution};

/// However deep a line is indented, its text gets this many columns.
const NARROWEST: usize = 24;
/// A term that would take more lines loses its middle.
const MOST_LINES: usize = 6;

fn lines_of(text: &str, room: usize) -> Vec<String> {
    let mut lines: Vec<String> =
        wrap(&spelled(text, is_printable), room).into_iter().map(str::to_owned).collect();
    if lines.len() > MOST_LINES {
        lines.splice(MOST_LINES - 2..lines.len() - 1, ["...".to_owned()]);
    }
    lines
}

/// Text that starts after `lead` and goes on under `margin`, which is as wide, with a comment at its end.
fn paragraph(lead: &str, margin: &str, text: &str, comment: &str, width: usize) -> String {
    let room = width.saturating_sub(columns(margin)).max(NARROWEST);
    let mut lines = lines_of(text, room);
    if !comment.is_empty() {
        match lines.last_mut() {
            Some(last) if columns(last) + "  % ".len() + columns(comment) <= room => {
                *last += &format!("  {}", format!("% {comment}").dimmed());
            }
            _ => lines.extend(
                lines_of(comment, room - 2).iter().map(|line| format!("% {line}").dimmed().to_string()),
            ),
        }
    }
    format!("{lead}{}\n", lines.join(&format!("\n{}", margin.dimmed())))
}

fn label(kind: Kind) -> ColoredString {
    let name = kind.name();
    match kind {
        Kind::Call => name.bold(),
        Kind::Exit | Kind::Answer => name.green().bold(),
        Kind::Redo => name.yellow().bold(),
        Kind::Fail | Kind::Throw => name.red().bold(),
        Kind::Use | Kind::Solve | Kind::Try => name.cyan(),
        Kind::Skip | Kind::Refute => name.red(),
        Kind::Cut | Kind::Commit | Kind::Catch => name.yellow(),
        _ => name.magenta(),
    }
}

/// A rail for each level, within a third of the width; beyond that, the depth as a number.
fn rails(depth: usize, width: usize) -> String {
    let most = width / 6;
    if depth <= most {
        "│ ".repeat(depth)
    } else {
        format!("{:>1$} ", format!("[{depth}]"), (2 * most).max(1) - 1)
    }
}

pub fn step_text(step: &Step, width: usize) -> String {
    let rails = rails(step.depth, width);
    let entry = |indent: &str, label: ColoredString, text: &str, comment: &str| {
        let margin = format!("{rails}{indent}{} ", " ".repeat(label.len()));
        paragraph(&format!("{}{indent}{label} ", rails.dimmed()), &margin, text, comment, width)
    };
    let comment: Vec<String> =
        step.source.iter().map(ToString::to_string).chain(step.remark.clone()).collect();
    let mut text = entry("", label(step.kind), &step.subject, &comment.join(", "));
    if !step.unifier.is_empty() {
        text += &entry("  ", "unifier:".dimmed(), &substitution(&step.unifier), "");
    }
    if let Some(changes) = step.narrowing.text() {
        text += &entry("  ", "domains:".dimmed(), &changes, "");
    }
    if let Some(goals) = &step.goals {
        let goals = if goals.first.is_empty() { "none".to_owned() } else { goals.to_string() };
        text += &entry("  ", "goals left:".dimmed(), &goals, "");
    }
    text
}

/// The last line of a trace.
pub fn ending_text(progress: &Progress) -> String {
    let reason = match progress.stop {
        Stop::Exhausted => "the search is complete",
        Stop::AnswerLimit => "stopped at the limit of answers",
        Stop::StepLimit => "stopped at the limit of steps",
        Stop::Exception => "stopped by an exception",
    };
    format!("{reason}: {} in {}\n", counted(progress.answers, "answer"), counted(progress.steps, "step"))
}

pub fn trace_text(trace: &Trace, width: usize, pace: &mut Pace) -> Outcome<String> {
    pace.join(trace.steps.iter().map(|step| step_text(step, width)).chain([ending_text(&trace.progress)]), "")
}

pub fn proofs_text(
    Proofs { answers, proofs, progress, .. }: &Proofs,
    width: usize,
    pace: &mut Pace,
) -> Outcome<String> {
    if proofs.is_empty() && progress.stop == Stop::Exhausted {
        return Ok(format!("{}\n", "false".red().bold()));
    }
    let proved = answers.iter().zip(proofs).map(|(answer, proof)| {
        let tree = proof_lines(proof, pace, |rails, goal, source| {
            let margin = rails.replace("├─", "│ ").replace("└─", "  ");
            paragraph(&rails.dimmed().to_string(), &margin, goal, source, width)
        })?;
        Ok(format!("{}\n{tree}", answer.green().bold()))
    });
    Ok(proved.collect::<Outcome<Vec<_>>>()?.join("\n"))
}

pub(super) fn step_json(step: &Step) -> Value {
    let mut object = json!({"kind": step.kind.name(), "depth": step.depth, "subject": step.subject});
    if let Some(source) = &step.source {
        object["source"] = source.to_string().into();
    }
    if let Some(remark) = &step.remark {
        object["remark"] = remark.as_str().into();
    }
    if let Some(domains) = super::json::narrowing(&step.narrowing) {
        object["domains"] = domains;
    }
    if let Some(goals) = &step.goals {
        let unifier: Map<_, _> =
            step.unifier.iter().map(|(name, value)| (name.clone(), json!(value))).collect();
        object["unifier"] = unifier.into();
        object["goals"] = super::json::excerpt(goals);
    }
    object
}

/// An object with the items under `key`.
fn search_json(key: &str, items: &str, answers: Value, progress: &Progress) -> String {
    let stop = match progress.stop {
        Stop::Exhausted => "exhausted",
        Stop::AnswerLimit => "answer_limit",
        Stop::StepLimit => "step_limit",
        Stop::Exception => "exception",
    };
    format!(
        "{{\"{key}\":[\n{items}\n],\"answers\":{answers},\"stop\":\"{stop}\",\"side_effects\":{}}}\n",
        progress.had_effects
    )
}

pub fn trace_json(trace: &Trace, pace: &mut Pace) -> Outcome<String> {
    let answers =
        trace.steps.iter().filter(|step| step.kind == Kind::Answer).map(|step| step.subject.as_str());
    let steps = pace.join(trace.steps.iter().map(step_json), ",\n")?;
    Ok(search_json("steps", &steps, answers.collect(), &trace.progress))
}

pub fn proofs_json(Proofs { answers, proofs, progress, .. }: &Proofs, pace: &mut Pace) -> Outcome<String> {
    let proofs: Vec<String> =
        proofs.iter().map(|proof| super::json::proof(proof, pace)).collect::<Outcome<_>>()?;
    Ok(search_json("proofs", &proofs.join(",\n"), json!(answers), progress))
}
