//! Results as JUnit XML, with a suite for each unit.

use super::{TestResult, Verdict};
use crate::source::Sources;

pub fn junit(results: &[TestResult], sources: &Sources) -> String {
    let mut xml = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {}>\n", totals(results));
    for unit in results.chunk_by(|a, b| a.unit == b.unit) {
        xml += &format!("  <testsuite name=\"{}\" {}>\n", escaped(&unit[0].unit), totals(unit));
        xml.extend(unit.iter().map(|result| test_case(result, sources)));
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn totals(results: &[TestResult]) -> String {
    let failures = results.iter().filter(|result| result.failed()).count();
    let passes = results.iter().filter(|result| matches!(result.verdict, Verdict::Passed { .. })).count();
    let seconds = results.iter().fold(0.0, |sum, result| sum + result.seconds);
    let (tests, skipped) = (results.len(), results.len() - passes - failures);
    format!("tests=\"{tests}\" failures=\"{failures}\" skipped=\"{skipped}\" time=\"{seconds:.3}\"")
}

fn test_case(result: &TestResult, sources: &Sources) -> String {
    let opening = format!(
        "    <testcase classname=\"{}\" name=\"{}\" file=\"{}\" line=\"{}\" time=\"{:.3}\"",
        escaped(&result.unit),
        escaped(&result.name),
        escaped(&sources.get(result.place.source).name),
        sources.line(result.place),
        result.seconds
    );
    let skipped = |reason: &str| format!("<skipped message=\"{}\"/>", escaped(reason));
    let child = match &result.verdict {
        Verdict::Passed { .. } => return opening + "/>\n",
        Verdict::Skipped => skipped("its condition fails"),
        Verdict::Blocked { reason } => skipped(reason),
        Verdict::Fixme { reason, .. } => skipped(&format!("fixme: {reason}")),
        Verdict::Failed(failure) => format!(
            "<failure message=\"{}\">expected: {}\nactual:   {}{}</failure>",
            escaped(&failure.problem),
            escaped(&failure.expected),
            escaped(&failure.actual),
            failure.cause.as_ref().map(|cause| format!("\n{}", escaped(&cause.message))).unwrap_or_default()
        ),
    };
    format!("{opening}>\n      {child}\n    </testcase>\n")
}

/// Text for an attribute or an element. A character that XML has no way to hold is replaced.
fn escaped(text: &str) -> String {
    let mut xml = String::new();
    for c in text.chars() {
        match c {
            '&' => xml += "&amp;",
            '<' => xml += "&lt;",
            '>' => xml += "&gt;",
            '"' => xml += "&quot;",
            '\t' | '\n' | '\r' => xml += &format!("&#{};", u32::from(c)),
            ..' ' | '\u{fffe}' | '\u{ffff}' => xml.push(char::REPLACEMENT_CHARACTER),
            _ => xml.push(c),
        }
    }
    xml
}
