//! `ponens prove`: whether a knowledge base entails a formula.

use std::path::Path;

use clap::Args;

use crate::cli::explain::Format;
use crate::cli::mistakes::missing_goal;
use crate::cli::output::Destination;
use crate::cli::run::names_program;
use crate::cli::{Status, load_each};
use crate::exception::{Outcome, Unwind};
use crate::explain::finding::{Finding, Verdict};
use crate::logic::{Detail, Problem};
use crate::machine::Machine;
use crate::prover::question::{self, Question};
use crate::prover::{self, Method, Options, knowledge};
use crate::render::explanation::Explanation;

/// So many clauses that are not pure get a message each.
const REFUSALS_SHOWN: usize = 10;

/// Decide whether sentences of logic entail a formula
#[derive(Args)]
#[command(override_usage = "ponens prove [OPTIONS] [FILE]... <FORMULA>")]
pub struct Prove {
    /// The .kb files and pure Prolog files, and last the formula
    #[arg(required = true, value_name = "FORMULA")]
    words: Vec<String>,
    #[command(flatten)]
    manner: Manner,
    #[command(flatten)]
    destination: Destination<Format>,
}

/// The options that the prompt's `:prove` takes too.
#[derive(Args)]
pub struct Manner {
    /// How to decide it [default: the method that suits the input]
    #[arg(long)]
    method: Option<Method>,
    /// Show every step
    #[arg(long)]
    trace: bool,
    /// Give up at this depth: of terms for herbrand and resolution, of goals for backward, in rounds for forward
    #[arg(long, value_name = "N")]
    depth: Option<usize>,
    /// Give up resolution when it has kept this many derived clauses
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
}

impl Manner {
    /// `None` once a refusal is reported.
    pub fn prove(&self, m: &mut Machine, problem: &Problem, picture: bool) -> Outcome<Option<Finding>> {
        let options = Options { depth: self.depth, limit: self.limit };
        match prover::prove(m, problem, self.method, &options, Detail { trace: self.trace, picture }) {
            Ok(found) => Ok(found.map_err(|refusal| m.report(*refusal)).ok()),
            Err(exception) if exception.unwind() == Some(Unwind::TimeLimit) => Ok(Some(Finding {
                query: Some(problem.query.to_string()),
                method: self.method.map(Method::name),
                ..Finding::new(Verdict::Unknown, "The time limit has passed.")
            })),
            Err(exception) => Err(exception),
        }
    }
}

impl Prove {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        self.destination.reserve(m);
        let Some(problem) = self.problem(m)? else { return Ok(Status::Error) };
        let Some(finding) = self.manner.prove(m, &problem, self.destination.format().is_drawing())? else {
            return Ok(Status::Error);
        };
        let status = match finding.verdict {
            Verdict::Unknown => Status::Unknown,
            verdict => Status::of(verdict == Verdict::Entailed),
        };
        self.destination.page(m)?.write(m, &Explanation::Finding(finding)).map(|()| status)
    }

    /// `None` once its faults are reported.
    fn problem(&self, m: &mut Machine) -> Outcome<Option<Problem>> {
        let is_file = |word: &str| {
            (knowledge::names_knowledge_base(word) || names_program(word)) && Path::new(word).is_file()
        };
        let Some((text, files)) = self.words.split_last().filter(|(text, _)| !is_file(text)) else {
            m.report(missing_goal(&self.words, "formula", "P => Q"));
            return Ok(None);
        };
        let load = |m: &mut Machine, file: &str| {
            if names_program(file) { m.consult_file(file) } else { knowledge::load(m, file) }
        };
        if !load_each(m, files, load)? {
            return Ok(None);
        }
        let Question { problem, left_out } = question::pose(m, text);
        let is_pure = left_out.is_empty();
        left_out.into_iter().take(REFUSALS_SHOWN).for_each(|refusal| m.report(refusal));
        Ok(problem.map_err(|error| m.report(*error)).ok().filter(|_| is_pure))
    }
}
