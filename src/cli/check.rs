//! `ponens check`: what can be known of a program without running it, as text or JSON.

use clap::{Args, ValueEnum};
use serde_json::{Value, json};

use super::Status;
use super::output::{self, Destination};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::Severity;

/// Report a program's mistakes without running it
#[derive(Args)]
pub struct Check {
    /// The files of the program
    #[arg(required = true, value_name = "FILE")]
    files: Vec<String>,
    #[command(flatten)]
    destination: Destination<Format>,
}

#[derive(Clone, Copy, PartialEq, Default, ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

impl Check {
    pub(super) fn run(self, m: &mut Machine) -> Outcome<Status> {
        m.admit_files(&self.files);
        let findings = m.check_files(&self.files)?;
        let stream = self.destination.open(m)?;
        let report = match self.destination.format() {
            Format::Text => {
                let colored = output::is_colored(stream);
                findings.iter().map(|finding| finding.to_text(&m.sources, colored)).collect()
            }
            Format::Json => {
                let findings: Vec<Value> =
                    findings.iter().map(|finding| finding.to_json(&m.sources)).collect();
                format!("{}\n", json!({ "findings": findings }))
            }
        };
        m.put_text(stream, &report)?;
        Ok(match findings.iter().map(|finding| finding.severity).max() {
            Some(Severity::Error) => Status::Error,
            Some(Severity::Warning) => Status::Failure,
            Some(Severity::Note) | None => Status::Success,
        })
    }
}
