//! Results for people to read.

use super::{Failure, TestResult, Verdict};
use crate::message::{Diagnostic, Severity};
use crate::source::Sources;

pub fn text(results: &[TestResult], sources: &Sources, colored: bool) -> String {
    let diagnostics = results.iter().filter_map(TestResult::diagnostic);
    let news: String = diagnostics.map(|diagnostic| diagnostic.to_text(sources, colored) + "\n").collect();
    format!("{news}{}\n", summary(results))
}

impl TestResult {
    /// What there is to say about the test, if anything.
    pub fn diagnostic(&self) -> Option<Diagnostic> {
        let say = |severity, code, news: &str| {
            Diagnostic::new(severity, code, format!("test {} {news}", self.title())).at(self.place)
        };
        Some(match &self.verdict {
            Verdict::Failed(failure) => {
                failure.explain(say(Severity::Error, "test_failed", &format!("failed: {}", failure.problem)))
            }
            Verdict::Passed { left_choice: true } => {
                say(Severity::Warning, "test_choice_point", "passed, but left a choice point")
                    .help("if its goal may have more answers, give the test the option `nondet`")
            }
            Verdict::Blocked { reason } => {
                say(Severity::Note, "test_blocked", &format!("is blocked: {reason}"))
            }
            Verdict::Fixme { passed: true, .. } => {
                say(Severity::Note, "test_fixed", "passed, but is still marked `fixme`")
            }
            Verdict::Passed { .. } | Verdict::Fixme { .. } | Verdict::Skipped => return None,
        })
    }
}

impl Failure {
    fn explain(&self, diagnostic: Diagnostic) -> Diagnostic {
        let mut diagnostic = diagnostic
            .note(format!("expected: {}", self.expected))
            .note(format!("actual:   {}", self.actual));
        if let Some(cause) = &self.cause {
            diagnostic.help.clone_from(&cause.help);
            return match cause.place {
                Some(place) if cause.place != diagnostic.place => diagnostic.label(place, &cause.message),
                _ => diagnostic.note(&cause.message),
            };
        }
        diagnostic
    }
}

/// `3 passed, 1 failed`, and the other kinds of result that there are.
pub fn summary(results: &[TestResult]) -> String {
    if results.is_empty() {
        return "no tests to run".to_owned();
    }
    let mut counts = [(0, "passed"), (0, "failed"), (0, "skipped"), (0, "blocked"), (0, "marked fixme")];
    for result in results {
        let kind = match result.verdict {
            Verdict::Passed { .. } => 0,
            Verdict::Failed(_) => 1,
            Verdict::Skipped => 2,
            Verdict::Blocked { .. } => 3,
            Verdict::Fixme { .. } => 4,
        };
        counts[kind].0 += 1;
    }
    let shown = counts.iter().filter(|&&(count, kind)| count > 0 || kind == "passed");
    shown.map(|(count, kind)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}
