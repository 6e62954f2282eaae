//! `ponens forward`: the model of a program, or the answers of a goal, by forward chaining.

pub mod graph;
mod progress;
mod results;
pub mod session;

use clap::{Args, ValueEnum};

use super::explain::{self, Page};
use super::facts::Facts;
use super::output::Destination;
use super::query;
use super::{Status, load_program};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::picture::Bounds;
use crate::forward::Stop;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use session::Session;

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
    Csv,
    #[value(alias = "gv")]
    Dot,
    Svg,
    #[value(alias = "htm")]
    Html,
    #[value(alias = "tex")]
    Latex,
}

/// Derive what follows from a program, bottom up
#[derive(Args)]
pub struct Forward {
    /// The files of the program
    #[arg(required_unless_present = "tables", value_name = "FILE")]
    files: Vec<String>,
    /// Print the answers of this goal, and derive only what it depends on
    #[arg(long)]
    goal: Option<String>,
    /// Show each round
    #[arg(long)]
    trace: bool,
    /// Show a proof of each answer of the goal
    #[arg(long, requires = "goal", conflicts_with = "count")]
    why: bool,
    /// Print how many facts each predicate has, and not the facts
    #[arg(long)]
    count: bool,
    /// Stop after this many rounds [default: 1000 if a recursive rule builds terms, else no limit]
    #[arg(long, value_name = "N")]
    max_rounds: Option<usize>,
    /// The most nodes in a picture
    #[arg(long, value_name = "N", default_value_t = Bounds::DEFAULT.nodes)]
    nodes: usize,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    destination: Destination<Format>,
}

impl Forward {
    pub(super) fn run(self, m: &mut Machine) -> Outcome<Status> {
        if self.destination.format() == Format::Csv && (self.trace || self.why) {
            let refusal =
                Diagnostic::new(Severity::Error, "format", "a trace or a proof does not fit in CSV");
            m.report(refusal.help("use --format text or --format json"));
            return Ok(Status::Error);
        }
        self.destination.reserve(m);
        load_program(m, &self.files)?;
        self.facts.load(m)?;
        match &self.goal {
            None => self.saturate(m, None),
            Some(text) => m
                .with_goal(text, |m, goal| self.saturate(m, Some(goal)))
                .or_else(|fault| m.report_fault(*fault).map(|()| Status::Error)),
        }
    }

    fn saturate(&self, m: &mut Machine, goal: Option<&Goal>) -> Outcome<Status> {
        match self.destination.format() {
            Format::Text => self.print(m, goal, query::Format::Text),
            Format::Json => self.print(m, goal, query::Format::Json),
            Format::Csv => self.print(m, goal, query::Format::Csv),
            Format::Dot => self.draw(m, goal, explain::Format::Dot),
            Format::Svg => self.draw(m, goal, explain::Format::Svg),
            Format::Html => self.draw(m, goal, explain::Format::Html),
            Format::Latex => self.draw(m, goal, explain::Format::Latex),
        }
    }

    fn draw(&self, m: &mut Machine, goal: Option<&Goal>, format: explain::Format) -> Outcome<Status> {
        let page = Page { stream: self.destination.open(m)?, format };
        match goal.filter(|_| self.why) {
            Some(goal) => graph::draw_proofs(m, goal, self.max_rounds, page),
            None => {
                graph::draw(m, goal, self.max_rounds, Bounds { nodes: self.nodes, ..Bounds::DEFAULT }, page)
            }
        }
    }

    fn print(&self, m: &mut Machine, goal: Option<&Goal>, format: query::Format) -> Outcome<Status> {
        let Some(engine) = session::start(m, goal, self.max_rounds)? else { return Ok(Status::Error) };
        let stream = self.destination.open(m)?;
        let mut session = Session::new(engine, goal, format, stream);
        let status = self.drive(m, &mut session);
        // The process is about to end, and the system frees a large model faster.
        std::mem::forget(session);
        status
    }

    fn drive(&self, m: &mut Machine, session: &mut Session) -> Outcome<Status> {
        let stop = match self.destination.format() {
            _ if !self.trace => progress::run(m, &mut *session.engine)?,
            Format::Json => session.trace_as_json(m)?,
            _ => {
                let Some(stop) = session.trace_as_text(m, None, |_| Ok(true))? else {
                    return Ok(Status::Error);
                };
                m.put_text(session.stream, "\n").map(|()| stop)?
            }
        };
        let answers = session.answers(m)?;
        if self.count || (stop == Stop::MemoryLimit && !session.has_goal()) {
            session.print_counts(m)?;
        } else if session.has_goal() {
            session.print_answers(m, &answers, stop, self.why)?;
        } else {
            session.print_model(m)?;
        }
        let is_consistent = session.conclude(m, stop)?;
        let has_answer = !session.has_goal() || !answers.is_empty();
        Ok(if stop.is_limit() { Status::Error } else { Status::of(is_consistent && has_answer) })
    }
}
