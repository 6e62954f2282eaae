//! `--facts`: CSV and TSV files as facts, for the verbs that take them.

use std::path::Path;

use clap::Args;

use super::Status;
use crate::exception::{Outcome, Unwind};
use crate::machine::Machine;
use crate::term::Atom;

#[derive(Args)]
pub struct Facts {
    /// Add the rows of a CSV or TSV file as facts, named after the file or NAME; may be repeated
    #[arg(long = "facts", value_name = "[NAME=]FILE")]
    tables: Vec<String>,
    /// Skip the first row of each file of facts
    #[arg(long, requires = "tables")]
    header: bool,
}

impl Facts {
    /// Adds the rows to `user`. The fault of each file is reported, and then they stop the command.
    pub fn load(&self, m: &mut Machine) -> Outcome<()> {
        let errors = m.reporter.errors;
        for table in &self.tables {
            let (name, path) = name_and_path(table);
            m.load_table(Atom::new(name), path, self.header)?;
        }
        if m.reporter.errors == errors { Ok(()) } else { Err(Unwind::Halt(Status::Error as i32).into()) }
    }
}

/// A path may have a `=` of its own, as in `year=2020/sales.csv`.
fn name_and_path(argument: &str) -> (&str, &str) {
    let path = Path::new(argument);
    match argument.split_once('=') {
        Some((name, file)) if !name.is_empty() && !path.exists() => (name, file),
        _ => (path.file_stem().and_then(|stem| stem.to_str()).unwrap_or(argument), argument),
    }
}
