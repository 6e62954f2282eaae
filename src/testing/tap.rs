//! Results in the Test Anything Protocol, version 13.

use super::{Failure, TestResult, Verdict};
use crate::source::Sources;

pub fn tap(results: &[TestResult], sources: &Sources) -> String {
    let mut text = format!("TAP version 13\n1..{}\n", results.len());
    for (number, result) in (1..).zip(results) {
        let (status, rest) = match &result.verdict {
            Verdict::Passed { .. } => ("ok", String::new()),
            Verdict::Failed(failure) => ("not ok", details(failure, &sources.describe(result.place))),
            Verdict::Skipped => ("ok", " # SKIP its condition fails".to_owned()),
            Verdict::Blocked { reason } => ("ok", format!(" # SKIP {}", escaped(reason))),
            Verdict::Fixme { reason, passed } => {
                (if *passed { "ok" } else { "not ok" }, format!(" # TODO {}", escaped(reason)))
            }
        };
        text += &format!("{status} {number} - {}{rest}\n", escaped(&result.title()));
    }
    text
}

/// A YAML block. A JSON string is a YAML string too.
fn details(failure: &Failure, place: &str) -> String {
    let fields = [
        ("message", &*failure.problem),
        ("at", place),
        ("expected", &failure.expected),
        ("actual", &failure.actual),
    ];
    let cause = failure.cause.as_ref().map(|cause| ("cause", &*cause.message));
    let lines = fields.into_iter().chain(cause);
    let lines: String = lines.map(|(key, text)| format!("  {key}: {}\n", serde_json::json!(text))).collect();
    format!("\n  ---\n{lines}  ...")
}

/// Keeps a name from ending its line or starting a directive.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('#', "\\#").replace(char::is_control, " ")
}
