//! How a command ends: its last goals, its output and its status.

use std::time::Instant;

use super::{Status, output};
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::watchdog;

const ERROR: u8 = Status::Error as u8;

/// Reports what ended the command, runs the goals of `at_halt/1` and writes out what is buffered.
pub fn finish(m: &mut Machine, outcome: Outcome<Status>) -> u8 {
    let mut is_whole = outcome.as_ref().is_ok_and(|&status| status != Status::Error || met_only_bounds(m));
    let gave_up = matches!(outcome, Ok(Status::Unknown));
    let mut status = match outcome.map_err(|exception| (exception.unwind(), exception)) {
        Ok(status) => status as u8,
        Err((Some(Unwind::Halt(status)), _)) => status as u8,
        Err((_, exception)) => {
            m.report_exception(&exception);
            ERROR
        }
    };
    m.run_halt_goals();
    m.remove_temporary_files();
    if !gave_up && has_overrun(m) {
        if !m.reporter.error_codes.contains("time_limit") {
            m.report_exception(&Unwind::TimeLimit.into());
        }
        (status, is_whole) = (ERROR, false);
    }
    if let Err(error) = m.streams.flush_all() {
        m.report(Diagnostic::new(Severity::Error, "io_error", format!("cannot write the output: {error}")));
        (status, is_whole) = (ERROR, false);
    }
    watchdog::watch_until(None);
    match output::conclude(m, is_whole) {
        Ok(true) if !m.reporter.error_codes.contains("io_error") => status,
        Ok(_) => {
            if status == 0 {
                ERROR
            } else {
                status
            }
        }
        Err(exception) => {
            m.report_exception(&exception);
            ERROR
        }
    }
}

/// A bound on steps or rounds leaves results that are whole as a document, and say that they are partial.
fn met_only_bounds(m: &Machine) -> bool {
    m.reporter.error_codes.iter().all(|code| matches!(*code, "partial" | "violation"))
}

/// The exception of the time limit may have been lost, as in a clean-up handler or a message hook.
fn has_overrun(m: &Machine) -> bool {
    m.deadline.is_some_and(|deadline| deadline <= Instant::now())
}
