//! DPLL: backtracking with early termination, pure symbols and unit clauses, tried in that order.

mod assignment;
mod record;

use super::instance::{Instance, Lit};
use super::{Answer, Search};
use crate::exception::Outcome;
use crate::logic::{Detail, Poll};
use assignment::Assignment;
use record::Record;

/// Up to this many symbols, the search splits as it is done by hand: on the first one, true first.
const MOST_SYMBOLS_BY_HAND: usize = 26;

/// Why a literal was made true.
#[derive(Clone, Copy)]
enum Rule {
    Pure,
    /// The only literal left in this clause.
    Unit(usize),
    Split,
    /// The other value of a split.
    Backtrack,
}

pub fn search(instance: &Instance, detail: Detail, poll: Poll) -> Outcome<Search> {
    let mut assignment = Assignment::new(instance);
    let mut record = Record::new(instance, detail);
    // The splits whose other value is yet to be tried, each with the number of assignments before it.
    let mut splits: Vec<(usize, Lit)> = Vec::new();
    loop {
        let (literal, rule) = if let Some(clause) = assignment.false_clause() {
            record.fail(clause);
            let Some((length, literal)) = splits.pop() else { return Ok(record.finish(Answer::NoModel)) };
            assignment.undo_to(length);
            (!literal, Rule::Backtrack)
        } else if assignment.satisfies_all() {
            record.succeed(assignment.unassigned());
            return Ok(record.finish(Answer::Model(assignment.values())));
        } else if let Some(literal) = assignment.pure_literal() {
            (literal, Rule::Pure)
        } else if let Some((literal, clause)) = assignment.unit_literal() {
            (literal, Rule::Unit(clause))
        } else {
            poll()?;
            let literal = if instance.symbol_count() <= MOST_SYMBOLS_BY_HAND {
                assignment.first_literal()
            } else {
                assignment.most_constrained_literal()
            };
            splits.push((assignment.len(), literal));
            (literal, Rule::Split)
        };
        record.assign(literal, rule, assignment.len());
        assignment.assign(literal);
    }
}
