//! Model checking of formulas without variables. A ground atom such as `King(John)` is a symbol.

mod cdcl;
pub mod dimacs;
mod dpll;
mod incremental;
mod instance;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod walksat;

pub use cdcl::Solver;
pub use incremental::Incremental;
pub use instance::{Instance, Lit};
pub use walksat::Settings;

use clap::ValueEnum;

use super::cnf::Clauses;
use super::formula::Formula;
use super::{Detail, Poll, Problem, Sentence};
use crate::exception::Outcome;
use crate::explain::finding::{Block, Finding, Verdict};
use crate::explain::picture::Picture;
use table::Table;

#[derive(Clone, Copy, PartialEq, Eq, Debug, ValueEnum)]
pub enum Method {
    /// Every model in turn, for up to 30 symbols
    TruthTable,
    /// Backtracking with early termination, pure symbols and unit clauses
    Dpll,
    /// Local search, which may miss a model and cannot show that there is none
    Walksat,
    /// Clause learning, for large inputs
    Cdcl,
}

enum Answer {
    /// A value for each symbol.
    Model(Vec<bool>),
    NoModel,
    GaveUp,
}

/// What a search through clauses found.
struct Search {
    answer: Answer,
    /// Ends the sentence that gives the answer, as in `after 3 flips`.
    effort: String,
    working: Vec<Block>,
    picture: Option<Picture>,
}

/// Looks for a model of the sentences in which the query is false.
pub fn entails(problem: &Problem, method: Method, detail: Detail, poll: Poll) -> Outcome<Finding> {
    let formulas = || problem.sentences.iter().map(|sentence| &sentence.formula).chain([&problem.query]);
    if let Some(refusal) = refuse_quantifiers(formulas()) {
        return Ok(refusal);
    }
    if method == Method::TruthTable {
        return Table::of_sentences(&problem.sentences, Some(&problem.query)).check(detail, poll);
    }
    let clauses = Clauses::refuting(problem, poll)?;
    let instance = Instance::of(&clauses, formulas(), poll)?;
    let subject = if problem.sentences.is_empty() { "the negated query" } else { "KB ∧ ¬query" };
    let mut finding = search(&instance, subject, method, &Settings::default(), detail, poll)?;
    finding.verdict = match finding.verdict {
        Verdict::Satisfiable => Verdict::NotEntailed,
        Verdict::Unsatisfiable => Verdict::Entailed,
        other => other,
    };
    Ok(after_clauses(finding, &clauses, detail))
}

pub fn satisfy(
    sentences: &[Sentence],
    method: Method,
    settings: &Settings,
    detail: Detail,
    poll: Poll,
) -> Outcome<Finding> {
    let formulas = || sentences.iter().map(|sentence| &sentence.formula);
    if let Some(refusal) = refuse_quantifiers(formulas()) {
        return Ok(refusal);
    }
    if method == Method::TruthTable {
        return Table::of_sentences(sentences, None).check(detail, poll);
    }
    let clauses = Clauses::of(sentences, poll)?;
    let finding =
        search(&Instance::of(&clauses, formulas(), poll)?, "the KB", method, settings, detail, poll)?;
    Ok(after_clauses(finding, &clauses, detail))
}

pub fn satisfy_instance(
    instance: &Instance,
    method: Method,
    settings: &Settings,
    detail: Detail,
    poll: Poll,
) -> Outcome<Finding> {
    search(instance, "the clauses", method, settings, detail, poll)
}

fn search(
    instance: &Instance,
    subject: &str,
    method: Method,
    settings: &Settings,
    detail: Detail,
    poll: Poll,
) -> Outcome<Finding> {
    let Search { answer, effort, working, picture } = match method {
        Method::TruthTable => return Table::of_instance(instance).check(detail, poll),
        Method::Dpll => dpll::search(instance, detail, poll)?,
        Method::Walksat => walksat::search(instance, settings, detail, poll)?,
        Method::Cdcl => cdcl::search(instance, detail, poll)?,
    };
    let (verdict, outcome, model) = match answer {
        Answer::Model(values) => (Verdict::Satisfiable, "Found a", Some(instance.model(&values))),
        Answer::NoModel => (Verdict::Unsatisfiable, "There is no", None),
        Answer::GaveUp => (Verdict::Unknown, "Gave up on a", None),
    };
    let reason = format!("{outcome} model of {subject}, {effort}.");
    Ok(Finding { model, working, picture, ..Finding::new(verdict, reason) })
}

fn after_clauses(mut finding: Finding, clauses: &Clauses, detail: Detail) -> Finding {
    if detail.trace {
        finding.working.splice(..0, clauses.working());
    }
    finding
}

fn refuse_quantifiers<'a>(mut formulas: impl Iterator<Item = &'a Formula>) -> Option<Finding> {
    let formula = formulas.find(|formula| !formula.is_ground())?;
    Some(Finding::new(Verdict::Unknown, format!("Model checking takes no variables, and {formula} has one.")))
}
