//! `ponens replay`, a hidden verb for the cases in `tests/cases`: several goals on one machine.

use clap::Args;

use super::query::{Format, Printer};
use super::{Status, load_files};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::stream::StreamId;

/// Print each goal and its answers; the status tells whether the file loaded without errors
#[derive(Args)]
pub struct Replay {
    file: String,
    #[arg(last = true)]
    goals: Vec<String>,
    /// Collect garbage at every safe point
    #[arg(long)]
    collect_always: bool,
    /// Compile to native code after so many arrivals
    #[arg(long)]
    compile_after: Option<u16>,
}

impl Replay {
    pub(super) fn run(self, m: &mut Machine) -> Outcome<Status> {
        m.collect_always(self.collect_always);
        if let Some(arrivals) = self.compile_after {
            m.set_native_threshold(arrivals.into());
        }
        let is_clean = load_files(m, &[self.file])?;
        for goal in &self.goals {
            print_line(m, &format!("?- {goal}"))?;
            if let Some(fault) =
                Printer::new(Format::Text, StreamId::STANDARD_OUTPUT).print_all(m, goal, None)?
            {
                let ball = fault.exception.to_term(&mut m.heap);
                let shown = m.heap.match_args(ball, atom!("error")).map_or(ball, |[formal, _]| formal);
                print_line(m, &format!("throws {}", m.show_with_letters(shown)))?;
                m.report(fault.diagnostic);
            }
        }
        Ok(Status::of(is_clean))
    }
}

fn print_line(m: &mut Machine, line: &str) -> Outcome<()> {
    m.start_line(StreamId::STANDARD_OUTPUT)?;
    m.put_text(StreamId::STANDARD_OUTPUT, &format!("{line}\n"))
}
