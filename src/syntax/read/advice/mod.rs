//! From a fault to a message.

use super::fault::Fault;
use super::{ReadOptions, SyntaxError, search_clause_end};

pub fn explain(text: &str, from: usize, fault: Fault, options: &ReadOptions) -> SyntaxError {
    let kind = fault.problem.name();
    let resume = search_clause_end(text, from, options.iso).unwrap_or(text.len());
    SyntaxError {
        kind,
        message: kind.text().replace('_', " "),
        span: fault.span,
        labels: Vec::new(),
        help: None,
        resume,
    }
}
