//! `ponens test`: the results of a program's unit tests, as text, TAP or JUnit XML.

use clap::{Args, ValueEnum};

use super::output::{self, Destination};
use super::test_plan::Plan;
use super::{Status, load_files, marking, mistakes};
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::stream::StreamId;
use crate::term::Cell;
use crate::testing::{self, TestResult, Tests};

/// Run unit tests
#[derive(Args)]
pub struct Test {
    /// The files to load; NAME.plt is loaded with NAME.pl. With --safe, the .plt files named here are the only tests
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
        if m.host.is_confined() {
            m.streams.reserve_standard_output();
        }
        m.state::<Tests>().silent = true;
        match m.scoped(|m| self.load_and_test(m)) {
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
        marking::load_runner(m)?;
        let (tests, program): (Vec<_>, Vec<_>) =
            self.files.iter().cloned().partition(|file| m.host.is_confined() && marking::is_test_file(file));
        m.admit_files(&self.files);
        let plan =
            if tests.is_empty() { load_together(m, &program) } else { load_apart(m, &tests, &program) };
        let Some(plan) = plan?.filter(|_| marking::is_intact(m)) else { return Ok(Status::Error) };
        let stream = self.destination.open(m)?;
        let outcome = plan.run(m);
        if !marking::is_intact(m) {
            return Ok(Status::Error);
        }
        let results = plan.results(m, outcome.is_err());
        let report = self.report(m, &results, stream);
        m.start_line(stream)?;
        m.put_text(stream, &report)?;
        if let (Ok(false), Some(note)) = (&outcome, mistakes::tests_without_program(&self.files)) {
            m.report(note);
        }
        // Each test is accounted for, even if the run was cut short.
        output::conclude(m, true)?;
        Ok(Status::of(outcome? && !(results.is_empty() && m.host.is_confined())))
    }

    fn report(&self, m: &Machine, results: &[TestResult], stream: StreamId) -> String {
        let colored = output::is_colored(stream);
        match self.destination.format() {
            Format::Text => testing::text(results, &m.sources, colored),
            Format::Tap => testing::tap(results, &m.sources),
            Format::Junit => testing::junit(results, &m.sources),
        }
    }
}

/// Loads the files in their order, and then the `.plt` file of each. `None` if one has errors.
fn load_together(m: &mut Machine, files: &[String]) -> Outcome<Option<Plan>> {
    m.seal();
    let errors = m.reporter.errors;
    if load_files(m, files)? {
        let goal = m.heap.compound(atom!("load_test_files"), &[Cell::NIL]);
        m.solve_once(atom!("system"), goal)?;
    }
    if m.reporter.errors > errors {
        return Ok(None);
    }
    let plan = Plan::of_loaded_tests(m)?;
    marking::pin(m, &plan.modules(m), &[marking::ASSERTION])?;
    marking::tell_of_hidden(m, &[marking::ASSERTION]);
    Ok(Some(plan))
}

/// Settles the tests before any of the program has run. `None` if a file has errors.
fn load_apart(m: &mut Machine, tests: &[String], program: &[String]) -> Outcome<Option<Plan>> {
    if !load_files(m, tests)? {
        return Ok(None);
    }
    let (plan, built_in) = (Plan::of_loaded_tests(m)?, marking::built_in_names(m));
    marking::pin(m, &plan.modules(m), &built_in)?;
    m.seal();
    let is_loaded = load_files(m, program)?;
    marking::tell_of_hidden(m, &built_in);
    Ok(is_loaded.then_some(plan))
}
