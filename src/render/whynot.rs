//! Why a goal has no answer, as text and as JSON.

use colored::Colorize;
use serde_json::{Value, json};

use super::pace::Pace;
use super::picture;
use super::wrap::{is_printable, spelled, wrap};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::whynot::{Finding, Kind, Verdict, WhyNot};

const HINT: &str = "hint: ";

pub fn text(whynot: &WhyNot, width: usize, pace: &mut Pace) -> Outcome<String> {
    let mut text = picture::text(&whynot.tree(), width, pace)?;
    text.extend((!whynot.hints.is_empty()).then_some("\n"));
    for hint in &whynot.hints {
        let hint = spelled(&hint.line(), is_printable);
        let lines = wrap(&hint, width.saturating_sub(HINT.len()));
        text += &format!("{}{}\n", HINT.cyan().bold(), lines.join(&format!("\n{}", " ".repeat(HINT.len()))));
    }
    Ok(text)
}

pub fn json(whynot: &WhyNot) -> String {
    let result = match whynot.verdict {
        Verdict::Fails => "fails",
        Verdict::Succeeds => "succeeds",
        Verdict::Raises => "raises",
        Verdict::Unfinished => "unfinished",
    };
    let hints = whynot
        .hints
        .iter()
        .map(|hint| json!({"cause": hint.cause, "text": hint.text, "source": source(&hint.source)}));
    let object = json!({
        "goal": whynot.query,
        "result": result,
        "explanation": finding(&whynot.root),
        "hints": hints.collect::<Value>(),
        "side_effects": whynot.progress.had_effects,
    });
    format!("{object}\n")
}

fn source(source: &Option<Source>) -> Value {
    json!(source.as_ref().map(Source::to_string))
}

fn finding(found: &Finding) -> Value {
    let kind = match found.kind {
        Kind::Failed => "failed",
        Kind::Succeeded => "succeeded",
        Kind::Clause => "clause",
        Kind::Mismatch => "mismatch",
        Kind::Loop => "loop",
        Kind::Raised => "raised",
        Kind::Unfinished => "unfinished",
        Kind::Omitted => "omitted",
    };
    json!({
        "kind": kind,
        "text": found.subject,
        "source": source(&found.source),
        "remark": found.remark,
        "children": found.children.iter().map(finding).collect::<Value>(),
    })
}
