//! Deciding entailment on a machine: the knowledge that it has loaded, the choice of a method, and
//! chaining through its engines. The other methods are in `logic`.

mod chaining;
pub mod knowledge;
#[cfg(test)]
mod properties;
mod pure;
pub mod question;

use clap::ValueEnum;
use hashbrown::HashSet;

use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::finding::{Finding, Verdict};
use crate::explain::picture::Picture;
use crate::logic::clause::Clause;
use crate::logic::cnf::Clauses;
use crate::logic::formula::Term;
use crate::logic::{Detail, Problem, herbrand, resolution, sat};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::source::Place;

/// With more symbols than this, clause learning is chosen over DPLL.
const FEW_SYMBOLS: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, Debug, ValueEnum)]
pub enum Method {
    /// Forward chaining, for Horn clauses
    Forward,
    /// Backward chaining, for Horn clauses
    Backward,
    /// Refutation by resolution, for any sentences
    Resolution,
    /// Every model in turn, for sentences with no variables
    TruthTable,
    /// Backtracking with pure symbols and unit clauses, for sentences with no variables
    Dpll,
    /// Clause learning, for large inputs with no variables
    Cdcl,
    /// Propositionalization with deeper and deeper ground terms, for any sentences
    Herbrand,
}

impl Method {
    /// As `--method` spells it.
    pub fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Bounds the rounds of forward chaining, the goal stack of backward chaining, and Herbrand's terms.
    pub depth: Option<usize>,
    /// How many derived clauses resolution may keep.
    pub limit: Option<usize>,
}

/// The finding, with its method and query filled in; or why the method cannot take the problem. With no
/// method, those that suit the problem are tried until one decides it.
pub fn prove(
    m: &mut Machine,
    problem: &Problem,
    method: Option<Method>,
    options: &Options,
    detail: Detail,
) -> Outcome<Result<Finding, Box<Diagnostic>>> {
    let (first, others) = match method {
        Some(method) => (method, &[][..]),
        None => choose(problem, &Clauses::refuting(problem, &mut || m.check_interrupts())?.clauses),
    };
    let mut found = apply(m, problem, first, options, detail)?;
    for &method in others {
        if found.as_ref().is_ok_and(|finding| finding.verdict == Verdict::Unknown) {
            found = apply(m, problem, method, options, detail)?;
        }
    }
    Ok(found)
}

/// A method, and those to fall back on.
fn choose(problem: &Problem, clauses: &[Clause]) -> (Method, &'static [Method]) {
    let is_horn = chaining::first_non_horn(clauses).is_none();
    match Language::of(clauses) {
        Language::Ground | Language::FunctionFree if is_horn => (Method::Forward, &[]),
        Language::Full if is_horn => (Method::Backward, &[Method::Forward, Method::Resolution]),
        _ if first_quantified(problem).is_none() => {
            let literals = clauses.iter().flat_map(|clause| &clause.literals);
            let symbols: HashSet<_> = literals.map(|literal| &literal.atomic).collect();
            (if symbols.len() <= FEW_SYMBOLS { Method::Dpll } else { Method::Cdcl }, &[])
        }
        Language::Full => (Method::Resolution, &[]),
        _ => (Method::Resolution, &[Method::Herbrand]),
    }
}

fn apply(
    m: &mut Machine,
    problem: &Problem,
    method: Method,
    options: &Options,
    detail: Detail,
) -> Outcome<Result<Finding, Box<Diagnostic>>> {
    let found = match method {
        Method::Forward | Method::Backward => chaining::prove(m, problem, method, options, detail)?,
        Method::Resolution => {
            let limits = resolution::Limits { clauses: options.limit, depth: options.depth };
            Ok(resolution::prove(problem, limits, detail, &mut || m.check_interrupts())?)
        }
        Method::Herbrand => {
            Ok(herbrand::prove(problem, options.depth, detail, &mut || m.check_interrupts())?)
        }
        Method::TruthTable => check_models(m, problem, sat::Method::TruthTable, detail)?,
        Method::Dpll => check_models(m, problem, sat::Method::Dpll, detail)?,
        Method::Cdcl => check_models(m, problem, sat::Method::Cdcl, detail)?,
    };
    Ok(found.map(|mut finding| {
        (finding.method, finding.query) = (Some(method.name()), Some(problem.query.to_string()));
        if detail.picture {
            let picture = finding.picture.take().unwrap_or_else(|| Picture::of_verdict(&finding));
            finding.picture =
                Some(Picture { listings: knowledge::listings(m, &problem.sentences), ..picture });
        }
        finding
    }))
}

fn check_models(
    m: &mut Machine,
    problem: &Problem,
    method: sat::Method,
    detail: Detail,
) -> Outcome<Result<Finding, Box<Diagnostic>>> {
    let Some(source) = first_quantified(problem) else {
        return sat::entails(problem, method, detail, &mut || m.check_interrupts()).map(Ok);
    };
    let subject = if *source == Source::Query { "the query" } else { "this sentence" };
    let message = format!("model checking needs propositional sentences, and {subject} has a variable");
    let refusal = Diagnostic::new(Severity::Error, "not_propositional", message)
        .at(place_of(m, source))
        .help("`--method herbrand` makes it propositional, and `--method resolution` takes it as it is");
    Ok(Err(Box::new(refusal)))
}

fn first_quantified(problem: &Problem) -> Option<&Source> {
    let sentence = problem.sentences.iter().find(|sentence| !sentence.formula.is_ground());
    sentence.map(|sentence| &sentence.source).or((!problem.query.is_ground()).then_some(&Source::Query))
}

fn place_of(m: &Machine, source: &Source) -> Option<Place> {
    let Source::Clause { file, line } = source else { return None };
    m.sources.place_of_line(file, *line)
}

/// How much of first-order logic some clauses use.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Language {
    Ground,
    /// No function is applied to a variable, so only finitely many facts follow.
    FunctionFree,
    Full,
}

impl Language {
    fn of(clauses: &[Clause]) -> Language {
        let literals = clauses.iter().flat_map(|clause| &clause.literals);
        Language::of_terms(literals.flat_map(|literal| &literal.atomic.args))
    }

    fn of_terms<'a>(terms: impl Iterator<Item = &'a Term>) -> Language {
        let of_term = |term: &Term| match term {
            Term::Variable(_) => Language::FunctionFree,
            Term::Function(_, args) if Language::of_terms(args.iter()) == Language::Ground => {
                Language::Ground
            }
            Term::Function(..) => Language::Full,
        };
        terms.map(of_term).max().unwrap_or(Language::Ground)
    }
}
