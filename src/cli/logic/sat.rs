//! `ponens sat`: whether clauses or sentences have a model.

use std::path::Path;
use std::rc::Rc;

use clap::{Args, ValueEnum};

use crate::cli::Status;
use crate::cli::explain::Format;
use crate::cli::output::Destination;
use crate::exception::{Outcome, Unwind};
use crate::explain::finding::{Finding, Verdict};
use crate::logic::sat::{self, Instance, Method, Settings, dimacs};
use crate::logic::{Detail, Sentence, read};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::render::competition;
use crate::render::explanation::Explanation;
use crate::source::{Place, SourceId};
use crate::syntax::decode::decode;

/// Find a model of a DIMACS or .kb file, or show that it has none
#[derive(Args)]
pub struct Sat {
    /// A .cnf file in the DIMACS format, a .kb file, or - for standard input
    file: String,
    /// How to search [default: cdcl, or dpll for a trace or a picture]
    #[arg(long)]
    method: Option<Method>,
    /// Show every step
    #[arg(long)]
    trace: bool,
    /// For walksat: the seed of its random choices [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// For walksat: the probability of a random flip [default: 0.5]
    #[arg(long, value_name = "P", value_parser = probability)]
    noise: Option<f64>,
    /// For walksat: give up after this many flips [default: 1000000]
    #[arg(long, value_name = "N")]
    flips: Option<u64>,
    #[command(flatten)]
    destination: Destination<Format>,
}

enum Input {
    Clauses(Instance),
    Sentences(Vec<Sentence>),
}

impl Sat {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let Some(input) = self.source(m)?.and_then(|source| self.input(m, source)) else {
            return Ok(Status::Error);
        };
        let page = self.destination.page(m)?;
        let detail = Detail { trace: self.trace, picture: page.format.is_drawing() };
        let method = self.method(detail);
        if method != Method::Walksat && (self.seed.is_some() || self.tunes_walk()) {
            let message = "--seed, --noise and --flips apply only to `--method walksat`";
            m.report(Diagnostic::new(Severity::Note, "unused_option", message));
        }
        let mut finding = self.solve(m, &input, method, detail)?;
        // Running out of time is one of the answers, and no program is left to stop.
        m.deadline = None;
        finding.method = method.to_possible_value().map(|value| value.get_name().to_owned());
        let status = match finding.verdict {
            Verdict::Satisfiable => Status::Satisfiable,
            Verdict::Unsatisfiable => Status::Unsatisfiable,
            _ => Status::Success,
        };
        match page.format {
            Format::Text => page.put(m, |width, pace| competition::text(&finding, width, pace))?,
            _ => page.write(m, &Explanation::Finding(finding))?,
        }
        Ok(status)
    }

    fn tunes_walk(&self) -> bool {
        self.noise.is_some() || self.flips.is_some()
    }

    fn method(&self, detail: Detail) -> Method {
        match self.method {
            Some(method) => method,
            None if self.tunes_walk() => Method::Walksat,
            None if detail.trace || detail.picture => Method::Dpll,
            None => Method::Cdcl,
        }
    }

    fn solve(&self, m: &mut Machine, input: &Input, method: Method, detail: Detail) -> Outcome<Finding> {
        let usual = Settings::default();
        let settings = &Settings {
            seed: self.seed.unwrap_or(usual.seed),
            noise: self.noise.unwrap_or(usual.noise),
            flips: self.flips.unwrap_or(usual.flips),
        };
        let poll = &mut || m.check_interrupts();
        let found = match input {
            Input::Clauses(instance) => sat::satisfy_instance(instance, method, settings, detail, poll),
            Input::Sentences(sentences) => sat::satisfy(sentences, method, settings, detail, poll),
        };
        found.or_else(|exception| match exception.unwind() {
            Some(Unwind::TimeLimit) => Ok(Finding::new(Verdict::Unknown, "The time limit has passed.")),
            _ => Err(exception),
        })
    }

    /// `None` once its fault is reported.
    fn source(&self, m: &mut Machine) -> Outcome<Option<SourceId>> {
        if self.file != "-" {
            return m.read_text_file(&self.file);
        }
        let read = m.read_standard_input()?.map_err(|error| error.to_string());
        match read.and_then(|bytes| decode(bytes, None)) {
            Ok(decoded) => {
                Ok(Some(m.sources.add("stdin".to_owned(), atom!("user_input"), decoded.text.into())))
            }
            Err(cause) => {
                let message = format!("cannot read standard input: {cause}");
                m.report(Diagnostic::new(Severity::Error, "encoding", message));
                Ok(None)
            }
        }
    }

    /// `None` once its faults are reported.
    fn input(&self, m: &mut Machine, source: SourceId) -> Option<Input> {
        let (name, text) = (m.sources.get(source).name.clone(), Rc::clone(&m.sources.get(source).text));
        let extension = Path::new(&self.file).extension().unwrap_or_default().to_ascii_lowercase();
        let is_dimacs = match extension.to_str() {
            Some("cnf" | "dimacs") => true,
            _ => dimacs::has_header(&text),
        };
        let (input, messages) = if is_dimacs {
            match dimacs::read(source, &text) {
                Ok((instance, warnings)) => (Some(Input::Clauses(instance)), warnings),
                Err(error) => (None, vec![*error]),
            }
        } else {
            match ground_sentences(source, &name, &text) {
                Ok(sentences) => (Some(Input::Sentences(sentences)), Vec::new()),
                Err(errors) => (None, errors),
            }
        };
        messages.into_iter().for_each(|message| m.report(message));
        input
    }
}

fn ground_sentences(source: SourceId, name: &str, text: &str) -> Result<Vec<Sentence>, Vec<Diagnostic>> {
    let sentences = read::knowledge_base(name, text)
        .map_err(|errors| Vec::from_iter(errors.iter().map(|error| Diagnostic::syntax(error, source))))?;
    let Some(sentence) = sentences.iter().find(|sentence| !sentence.formula.is_ground()) else {
        return Ok(sentences);
    };
    let message = "`sat` needs propositional sentences, and this one has a variable";
    let refusal = Diagnostic::new(Severity::Error, "not_propositional", message)
        .at(Place { source, span: sentence.span })
        .help(format!("`ponens prove {name} false` looks for a contradiction in first-order sentences"));
    Err(vec![refusal])
}

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("write a number from 0 to 1, as in 0.5")
}
