//! The options that every command takes.

use std::env;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice};

use super::Status;
use crate::flags::Loops;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::term::OccursCheck;
use crate::watchdog;

const LOOPS: &[(&str, Loops)] =
    &[("table", Loops::Table), ("error", Loops::Error), ("ignore", Loops::Ignore)];
const OCCURS_CHECKS: &[(&str, OccursCheck)] =
    &[("true", OccursCheck::True), ("false", OccursCheck::False), ("error", OccursCheck::Error)];
/// Less than this would not hold the libraries' own goals.
const LEAST_STACK: usize = 1 << 20;

#[derive(Args)]
#[command(next_help_heading = "Options of every command")]
pub struct Options {
    /// Print no banner and no informational messages
    #[arg(short, long, global = true)]
    quiet: bool,
    /// What to do when a search provably cannot end
    #[arg(long, global = true, value_name = "ACTION", default_value = "table", value_parser = one_of(LOOPS))]
    loops: Loops,
    /// Whether unifying X with f(X) fails, makes a cyclic term, or raises an error
    #[arg(long, global = true, value_name = "MODE", default_value = "true", value_parser = one_of(OCCURS_CHECKS))]
    occurs_check: OccursCheck,
    /// Follow the ISO standard to the letter
    #[arg(long, global = true)]
    iso: bool,
    /// The most memory for terms and stacks, such as 512m or 4g
    #[arg(long, global = true, alias = "stack_limit", value_name = "SIZE", default_value = "1g", value_parser = size)]
    stack_limit: usize,
    /// The most memory for everything together [default: 6g, or what the computer can spare]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    memory_limit: Option<usize>,
    /// Stop the run after this long; at the prompt, each query
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Forbid the program to change files, run commands, or read outside the folders of the files given
    #[arg(long, global = true)]
    safe: bool,
    /// When to use colour; auto heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

impl Options {
    pub fn apply(&self, m: &mut Machine) {
        m.flags.set_iso(self.iso);
        m.flags.loops = self.loops;
        m.flags.stack_limit = self.stack_limit;
        m.flags.fit_into_memory(self.memory_limit, crate::platform::available_memory());
        crate::memory::set_ceiling(m.flags.memory_ceiling());
        m.heap.occurs_check = self.occurs_check;
        m.reporter.quiet = self.quiet;
        m.reporter.colored = self.is_colored(&io::stderr());
        colored::control::set_override(self.is_colored(&io::stdout()));
        if self.safe {
            m.host.confine();
            m.fix_ceilings();
        }
        if let Some(limit) = self.time_limit
            && let Err(error) = watchdog::start(limit, m.streams.share_standard_output(), Status::Error as u8)
        {
            let message = format!("the time limit may be overrun, since no thread can watch it: {error}");
            m.report(Diagnostic::new(Severity::Warning, "time_limit", message));
        }
        self.start_watched_clock(m);
    }

    /// As `start_clock`, and ends the process if the machine does not stop by itself.
    pub fn start_watched_clock(&self, m: &mut Machine) {
        self.start_clock(m);
        watchdog::watch_until(m.deadline);
    }

    /// Gives what runs next the whole time limit.
    pub fn start_clock(&self, m: &mut Machine) {
        m.deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
    }

    fn is_colored(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
                    && env::var_os("TERM").is_none_or(|name| name != "dumb")
            }
        }
    }
}

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| name)).try_map(|given| {
        choices.iter().find(|(name, _)| *name == given).map(|(_, value)| *value).ok_or("not a possible value")
    })
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_lowercase();
    let (digits, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift =
        ["", "k", "m", "g"].iter().position(|known| *known == unit.trim_end_matches('b')).map(|at| 10 * at);
    let bytes =
        digits.parse::<usize>().ok().zip(shift).and_then(|(count, shift)| count.checked_mul(1 << shift));
    match bytes {
        Some(bytes @ LEAST_STACK..) => Ok(bytes),
        Some(_) => Err("the least is 1m"),
        None => Err("write a whole number and then k, m or g, as in 512m"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).ok_or("write a number of seconds above zero, as in 2.5")
}
