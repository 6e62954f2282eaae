//! `ponens query`: the answers of one goal, as text, JSON or CSV.

use std::path::Path;

use clap::{Args, ValueEnum};
use serde_json::{Map, Value};

use super::facts::Facts;
use super::mistakes::missing_goal;
use super::output::Destination;
use super::run::names_program;
use super::{Status, load_program};
use crate::answer::{Answer, Fault, Goal, Setting};
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::syntax::read::parse_number;
use crate::tabling::watch::Demand;

/// Print the answers of a goal
#[derive(Args)]
#[command(override_usage = "ponens query [OPTIONS] [FILE]... <GOAL>")]
pub struct Query {
    /// The files to load, and last the goal; its full stop is optional
    #[arg(required = true, value_name = "GOAL")]
    words: Vec<String>,
    /// Stop after this many answers
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
    #[command(flatten)]
    facts: Facts,
    #[command(flatten)]
    destination: Destination<Format>,
}

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    Csv,
}

/// Writes each answer as it is found, so that an endless search still gives its first ones.
pub struct Printer {
    format: Format,
    stream: StreamId,
    count: u64,
}

/// The files, and the goal after them. If that is missing, it says so and stops the command.
pub fn split_goal<'a>(m: &mut Machine, words: &'a [String]) -> Outcome<(&'a [String], &'a str)> {
    match words.split_last() {
        Some((text, files)) if !(names_program(text) && Path::new(text).is_file()) => Ok((files, text)),
        _ => {
            m.report(missing_goal(words, "goal", "goal(X)"));
            Err(Unwind::Halt(Status::Error as i32).into())
        }
    }
}

impl Query {
    pub(super) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let (files, text) = split_goal(m, &self.words)?;
        self.destination.reserve(m);
        load_program(m, files)?;
        self.facts.load(m)?;
        let mut printer = Printer::new(self.destination.format(), self.destination.open(m)?);
        match printer.print_all(m, text, self.limit)? {
            None => Ok(Status::of(printer.count > 0)),
            Some(fault) => m.report_fault(*fault).map(|()| Status::Error),
        }
    }
}

impl Printer {
    pub fn new(format: Format, stream: StreamId) -> Printer {
        Printer { format, stream, count: 0 }
    }

    /// Runs the goal, and returns the fault that ended it, if one did.
    pub fn print_all(
        &mut self,
        m: &mut Machine,
        text: &str,
        limit: Option<u64>,
    ) -> Outcome<Option<Box<Fault>>> {
        if self.format == Format::Json {
            m.put_text(self.stream, &format!("{{\"goal\":{},\"answers\":[", Value::from(text)))?;
        }
        let searched = m.with_goal(text, |m, goal| {
            self.print_header(m, goal)?;
            let demand = if limit.is_some() { Demand::Some } else { Demand::All };
            m.each_answer(goal, demand, |m, _| self.print(m, goal, None).map(|()| Some(self.count) != limit))
        });
        let fault = searched.err();
        self.end(m, fault.as_deref()).map(|()| fault)
    }

    /// The row of names that CSV starts with.
    pub fn print_header(&self, m: &mut Machine, goal: &Goal) -> Outcome<()> {
        if self.format != Format::Csv {
            return Ok(());
        }
        let names = goal.shown_variables().map(|variable| variable.name.to_string());
        m.put_text(self.stream, &csv_row(names.collect()))
    }

    /// Prints the answer that the goal's variables hold now, shortened if it has only so much room.
    pub fn print(&mut self, m: &mut Machine, goal: &Goal, room: Option<usize>) -> Outcome<()> {
        let setting = match self.format {
            Format::Text => Setting::Line,
            Format::Json => Setting::Fields,
            Format::Csv => Setting::Row,
        };
        let answer = m.answer(goal, room.map_or(setting, Setting::Screen))?;
        let text = match self.format {
            Format::Text => {
                m.start_line(self.stream)?;
                answer.to_string() + "\n"
            }
            Format::Json => {
                let separator = if self.count == 0 { "" } else { "," };
                format!("{separator}\n{}", json_object(answer))
            }
            Format::Csv => csv_row(answer.bindings.into_iter().map(|(_, value)| value).collect()),
        };
        self.count += 1;
        m.put_text(self.stream, &text)
    }

    pub fn end(&self, m: &mut Machine, fault: Option<&Fault>) -> Outcome<()> {
        match self.format {
            Format::Text if self.count == 0 && fault.is_none() => {
                m.start_line(self.stream)?;
                m.put_text(self.stream, "false\n")
            }
            Format::Json => {
                let error = Value::from(fault.map(|fault| fault.diagnostic.to_json(&m.sources)));
                m.put_text(self.stream, &format!("\n],\"error\":{error}}}\n"))
            }
            _ => Ok(()),
        }
    }
}

/// No variable's name starts with a small letter, so none clashes with `conditions`.
fn json_object(answer: Answer) -> Value {
    let mut object: Map<_, _> =
        answer.bindings.into_iter().map(|(name, value)| (name.to_string(), value.into())).collect();
    if !answer.conditions.is_empty() {
        object.insert("conditions".to_owned(), answer.conditions.into());
    }
    object.into()
}

/// A goal with no variables has the one column `true`.
pub fn csv_row(mut fields: Vec<String>) -> String {
    if fields.is_empty() {
        fields.push("true".to_owned());
    }
    // A spreadsheet would run these as formulas. In brackets they are text, and still the same term.
    for field in &mut fields {
        if field.starts_with(['=', '+', '-', '@']) && parse_number(field, false).is_none() {
            *field = format!("({field})");
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let bytes = writer.write_record(&fields).ok().and_then(|()| writer.into_inner().ok());
    String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
}
