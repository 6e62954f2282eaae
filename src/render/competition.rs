//! A finding in the lines of the SAT competition: `c` comments, the `s` verdict and the `v` values.

use super::finding::blocks_text;
use super::pace::Pace;
use super::wrap::{is_printable, spelled};
use crate::exception::Outcome;
use crate::explain::finding::{Block, Finding};

/// The same on every terminal, since programs read these lines.
const VALUES_WIDTH: usize = 78;
const COMMENT: &str = "c ";

pub fn text(finding: &Finding, width: usize, pace: &mut Pace) -> Outcome<String> {
    let width = width.saturating_sub(COMMENT.len());
    let summary = [Block::Remark(finding.method_and_reason())];
    let mut comments = vec![blocks_text(&finding.working, width, pace)?, blocks_text(&summary, width, pace)?];
    comments.retain(|part| !part.is_empty());
    let comment = |line| format!("{COMMENT}{line}").trim_end().to_owned() + "\n";
    let mut text: String = comments.join("\n").lines().map(comment).collect();
    text += &format!("s {}\n", finding.verdict.name().to_uppercase());
    text.extend(finding.model.as_deref().map(values));
    Ok(text)
}

fn values(model: &[(String, bool)]) -> String {
    let literal = |(name, value): &(String, bool)| {
        format!(" {}{}", if *value { "" } else { "-" }, spelled(name, is_printable).replace('\n', "\\n"))
    };
    let (mut text, mut line_start) = ("v".to_owned(), 0);
    for word in model.iter().map(literal).chain([" 0".to_owned()]) {
        if text.len() > line_start + 1 && text.len() - line_start + word.len() > VALUES_WIDTH {
            line_start = text.len() + 1;
            text += "\nv";
        }
        text += &word;
    }
    text + "\n"
}
