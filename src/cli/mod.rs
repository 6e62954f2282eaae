//! The `ponens` command. Each verb has a file, a variant of `Verb` and an arm in `Verb::run`.

mod check;
mod draft;
mod ending;
mod explain;
mod facts;
mod forward;
mod help;
mod logic;
mod marking;
mod mistakes;
mod options;
mod output;
mod prompt;
mod query;
mod replay;
mod run;
mod test;
mod test_plan;

use std::process::ExitCode;
use std::{mem, thread};

use clap::{Parser, Subcommand};

use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::platform;
use crate::prover::knowledge::{self, names_knowledge_base};
use options::Options;

/// Goals that call Rust that calls goals, as in nested loads, do use the Rust stack.
const STACK_BYTES: usize = 512 << 20;
const USAGE: &str = "ponens [OPTIONS] [FILE]... [-- <ARG>...]\n       ponens <COMMAND> [OPTIONS] ...";

/// A sound, fast Prolog. With no command, it loads the files, runs the goals and opens the prompt.
#[derive(Parser)]
#[command(version, disable_help_subcommand = true, override_usage = USAGE)]
struct Arguments {
    #[command(subcommand)]
    verb: Option<Verb>,
    #[command(flatten)]
    run: run::Run,
    #[command(flatten)]
    document: help::Document,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Verb {
    Query(query::Query),
    Trace(explain::trace::Trace),
    Why(explain::why::Why),
    Whynot(explain::whynot::WhyNot),
    Tree(explain::tree::Tree),
    Unify(explain::unify::Unify),
    Forward(forward::Forward),
    Cnf(logic::cnf::Cnf),
    Sat(logic::sat::Sat),
    Prove(logic::prove::Prove),
    Check(check::Check),
    Test(test::Test),
    #[command(hide = true)]
    Replay(replay::Replay),
}

impl Verb {
    fn run(self, m: &mut Machine) -> Outcome<Status> {
        match self {
            Verb::Query(verb) => verb.run(m),
            Verb::Trace(verb) => verb.run(m),
            Verb::Why(verb) => verb.run(m),
            Verb::Tree(verb) => verb.run(m),
            Verb::Whynot(verb) => verb.run(m),
            Verb::Unify(verb) => verb.run(m),
            Verb::Forward(verb) => verb.run(m),
            Verb::Cnf(verb) => verb.run(m),
            Verb::Sat(verb) => verb.run(m),
            Verb::Prove(verb) => verb.run(m),
            Verb::Check(verb) => verb.run(m),
            Verb::Test(verb) => verb.run(m),
            Verb::Replay(verb) => verb.run(m),
        }
    }
}

/// How a command ends, unless the program halts with a status of its own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Success = 0,
    /// No answer, a failed test, findings of a check.
    Failure = 1,
    Error = 2,
    /// The statuses of the SAT competition.
    Satisfiable = 10,
    Unsatisfiable = 20,
    /// `prove` gave up.
    Unknown = 3,
}

impl Status {
    fn of(succeeded: bool) -> Status {
        if succeeded { Status::Success } else { Status::Failure }
    }
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let words = run::separate_script_arguments(platform::arguments());
    let arguments = Arguments::try_parse_from(&words).unwrap_or_else(|error| help::exit(error, &words));
    if let Some(text) = arguments.document.text() {
        return ExitCode::from(help::print(&text) as u8);
    }
    platform::prepare_terminal();
    platform::tune_allocator();
    // The stack counts against a limit on addresses even while it is not used.
    let stack = STACK_BYTES.min(platform::available_memory() / 4);
    // Atoms belong to a thread, so the machine is made on the one that runs it.
    match thread::Builder::new().stack_size(stack).spawn(move || execute(arguments, stack)) {
        Ok(worker) => ExitCode::from(worker.join().unwrap_or(Status::Error as u8)),
        Err(error) => {
            eprintln!("error: cannot start the machine's thread: {error}");
            ExitCode::from(Status::Error as u8)
        }
    }
}

fn execute(Arguments { verb, run, options, .. }: Arguments, stack: usize) -> u8 {
    crate::clock::start_time();
    let mut m = Machine::default();
    m.native_stack = stack / 2;
    options.apply(&mut m);
    let errors_count = run.on_error == run::OnError::Status;
    let outcome = match verb {
        Some(verb) => verb.run(&mut m),
        None => run.run(&mut m, &options),
    };
    let status = match ending::finish(&mut m, outcome) {
        0 if errors_count && m.reporter.errors > 0 => Status::Failure as u8,
        status => status,
    };
    // The system takes the memory back faster than freeing each clause would.
    mem::forget(m);
    status
}

/// Consults each file and reports its faults. False if there were errors.
fn load_files(m: &mut Machine, files: &[String]) -> Outcome {
    load_each(m, files, consult)
}

/// The same, but a `.kb` file is kept for `:prove`.
fn load_for_prompt(m: &mut Machine, files: &[String]) -> Outcome {
    load_each(
        m,
        files,
        |m, file| {
            if names_knowledge_base(file) { knowledge::load(m, file) } else { consult(m, file) }
        },
    )
}

fn consult(m: &mut Machine, file: &str) -> Outcome<()> {
    let errors = m.reporter.errors;
    m.consult_file(file)?;
    if let Some(note) = mistakes::other_kind_of_file(file).filter(|_| m.reporter.errors > errors) {
        m.report(note);
    }
    Ok(())
}

fn load_each(m: &mut Machine, files: &[String], load: impl Fn(&mut Machine, &str) -> Outcome<()>) -> Outcome {
    m.admit_files(files);
    let errors = m.reporter.errors;
    for file in files {
        if let Err(exception) = load(m, file) {
            let mut fault = m.fault(exception);
            fault.diagnostic.help = mistakes::advice_on_file(file).or(fault.diagnostic.help);
            m.report_fault(*fault)?;
        }
    }
    Ok(m.reporter.errors == errors)
}

/// Loads the program of a verb: every error is reported, and then they stop the command.
fn load_program(m: &mut Machine, files: &[String]) -> Outcome<()> {
    if load_files(m, files)? { Ok(()) } else { Err(Unwind::Halt(Status::Error as i32).into()) }
}
