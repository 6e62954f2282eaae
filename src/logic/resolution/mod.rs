//! Resolution by refutation, propositional and first order.
//!
//! `schedule` runs a `search` under each `strategy`. A search records only where each clause came from;
//! `replay` works out names and unifiers for the few that a `proof` or a `trace` shows.

mod index;
mod infer;
mod input;
mod model;
mod order;
mod proof;
mod replay;
mod schedule;
mod search;
mod store;
mod strategy;
mod subsume;
mod terms;
#[cfg(test)]
mod tests;
mod trace;
mod unify;

use super::cnf::Clauses;
use super::{Detail, Poll, Problem};
use crate::exception::Outcome;
use crate::explain::finding::{Finding, Verdict};
use crate::phrase::counted;
use infer::Answers;
use input::Input;
use proof::Refutation;
use schedule::Stop;
use search::{End, Search};
use terms::Terms;

/// How many derived clauses may be kept. The bounds on work and memory are in proportion.
const DEFAULT_LIMIT: usize = 100_000;
/// The same, for the search for one witness after a proof that gave several.
const DEFINITE_LIMIT: usize = 3000;

#[derive(Clone, Copy, Default)]
pub struct Limits {
    /// How many derived clauses may be kept.
    pub clauses: Option<usize>,
    /// Of the terms of derived clauses. A constant has depth 0.
    pub depth: Option<usize>,
}

pub fn prove(problem: &Problem, limits: Limits, detail: Detail, poll: Poll) -> Outcome<Finding> {
    let limit = limits.clauses.unwrap_or(DEFAULT_LIMIT);
    let clauses = Clauses::refuting(problem, poll)?;
    let terms = &mut Terms::default();
    let input = Input::new(terms, &clauses.clauses, &problem.query, limits.depth);
    let (mut search, mut stop) = schedule::run(terms, &input, Answers::Ignored, limit, poll)?;
    if let Stop::Ended(End::Refuted(empty)) = stop
        && Refutation::new(&search, empty).witnesses(terms).len() > 1
        && let definite @ (_, Stop::Ended(End::Refuted(_))) =
            schedule::run(terms, &input, Answers::Definite, limit.min(DEFINITE_LIMIT), poll)?
    {
        (search, stop) = definite;
    }
    let mut finding = Finding::new(verdict(stop), reason(&search, stop, limit));
    match stop {
        Stop::Ended(End::Refuted(empty)) => {
            let refutation = Refutation::new(&search, empty);
            (finding.proof, finding.witnesses) = (refutation.lines(terms), refutation.witnesses(terms));
            let title = || format!("Resolution proof of {}", problem.query);
            finding.picture = detail.picture.then(|| refutation.picture(title(), &finding.proof));
        }
        Stop::Ended(End::Saturated) => {
            finding.model = model::counter_model(terms, &search.store, problem, &clauses);
        }
        _ => {}
    }
    if detail.trace {
        finding.working = trace::working(terms, &search, &clauses);
    }
    Ok(finding)
}

fn verdict(stop: Stop) -> Verdict {
    match stop {
        Stop::Ended(End::Refuted(_)) => Verdict::Entailed,
        Stop::Ended(End::Saturated) => Verdict::NotEntailed,
        _ => Verdict::Unknown,
    }
}

fn reason(search: &Search, stop: Stop, limit: usize) -> String {
    let derived = counted(search.derived, "derived clause");
    let undecided = "with neither the empty clause nor saturation";
    match stop {
        Stop::Ended(End::Refuted(empty)) => {
            let steps = counted(Refutation::new(search, empty).steps(), "step");
            if search.store.clauses[empty].uses_query {
                format!("The empty clause follows from the negated query in {steps}.")
            } else {
                format!(
                    "The empty clause follows in {steps} without the query: \
                     the knowledge base is inconsistent, so it entails everything."
                )
            }
        }
        Stop::Ended(End::Saturated) => {
            format!("The clauses are saturated: after {derived} nothing new follows, and none is empty.")
        }
        Stop::Ended(End::Exhausted) => format!(
            "After {derived}, all that follows is past the limits: \
             depth {} for a term, and {} symbols for a clause.",
            search.input.bounds.depth, search.input.bounds.weight
        ),
        Stop::Clauses => {
            format!("The search reached its limit of {}, {undecided}.", counted(limit, "clause"))
        }
        Stop::Work => format!("The search reached its limit on work after {derived}, {undecided}."),
        Stop::Memory => format!("The search reached its limit on memory after {derived}, {undecided}."),
    }
}
