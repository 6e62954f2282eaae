//! `ponens test`: the results of a program's unit tests, as text, TAP or JUnit XML.

use std::mem;

use clap::{Args, ValueEnum};

use super::output::Destination;
use super::{Status, load_files};
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::stream::StreamId;
use crate::term::Cell;
use crate::testing::{self, TestResult, Tests};

/// Run unit tests
#[derive(Args)]
pub struct Test {
    /// The files to load; NAME.plt is loaded with NAME.pl
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    #[command(flatten)]
    destination: Destination<Format>,
}

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Tap,
    #[value(alias = "xml")]
    Junit,
}

impl Test {
    pub(super) fn run(self, m: &mut Machine) -> Outcome<Status> {
        self.destination.reserve(m);
        m.state::<Tests>().silent = true;
        match self.load_and_test(m) {
            // The status that the program gives `halt/1` must not pass for that of its tests.
            Err(exception) if matches!(exception.unwind(), Some(Unwind::Halt(_))) => {
                let message = "the program halted before its tests had all run";
                m.report(Diagnostic::new(Severity::Error, "test_halted", message));
                Ok(Status::Error)
            }
            outcome => outcome,
        }
    }

    fn load_and_test(&self, m: &mut Machine) -> Outcome<Status> {
        if !load_files(m, &self.files)? || !load_test_files(m)? {
            return Ok(Status::Error);
        }
        let stream = self.destination.open(m)?;
        // The program may have a `run_tests/0` of its own, which `system` does not see.
        let passed = m.solve_once(atom!("system"), atom!("run_tests").into())?;
        let results = mem::take(&mut m.state::<Tests>().results);
        let report = self.report(m, &results, stream);
        m.start_line(stream)?;
        m.put_text(stream, &report)?;
        Ok(Status::of(passed))
    }

    fn report(&self, m: &Machine, results: &[TestResult], stream: StreamId) -> String {
        let colored =
            stream == StreamId::STANDARD_OUTPUT && colored::control::SHOULD_COLORIZE.should_colorize();
        match self.destination.format() {
            Format::Text => testing::text(results, &m.sources, colored),
            Format::Tap => testing::tap(results, &m.sources),
            Format::Junit => testing::junit(results, &m.sources),
        }
    }
}

/// False if one of them has errors.
fn load_test_files(m: &mut Machine) -> Outcome {
    let errors = m.reporter.errors;
    let goal = m.heap.compound(atom!("load_test_files"), &[Cell::NIL]);
    m.solve_once(atom!("system"), goal)?;
    Ok(m.reporter.errors == errors)
}
