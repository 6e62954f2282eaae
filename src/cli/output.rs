//! Where a verb's results go, and in which format.

use std::fs::OpenOptions;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use super::draft::Draft;
use super::mistakes::format_not_offered;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::stream::{Buffering, Output, Sink, Stream, StreamId, cannot_write};
use crate::term::Atom;

/// `F` lists the verb's formats, and its default is the one for people to read. An extension picks
/// the format that has it as its name or as an alias.
#[derive(Args)]
pub struct Destination<F: ValueEnum + Send + Sync + 'static> {
    /// The format of the results [default: text, or as the extension of the output file says]
    #[arg(long)]
    format: Option<F>,
    /// Write the results to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl<F: ValueEnum + Default + Copy + PartialEq + Send + Sync> Destination<F> {
    pub fn file(path: &str) -> Self {
        Destination { format: None, output: Some(path.into()) }
    }

    pub fn format(&self) -> F {
        self.named_format().unwrap_or_default()
    }

    pub fn named_format(&self) -> Option<F> {
        self.format.or_else(|| F::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok())
    }

    /// Call it before the program loads: when standard output is for another program to read, what the
    /// Prolog program writes there goes to standard error instead.
    pub fn reserve(&self, m: &mut Machine) {
        if self.output.is_none() && self.format() != F::default() {
            m.streams.reserve_standard_output();
        }
    }

    /// The stream for the results. They reach a file at `conclude`.
    pub fn open(&self, m: &mut Machine) -> Outcome<StreamId> {
        let Some(path) = self.output.clone() else { return Ok(StreamId::STANDARD_OUTPUT) };
        let name = Atom::new(&path.to_string_lossy());
        if let (None, Some(warning)) = (self.named_format(), format_not_offered::<F>(&path)) {
            m.report(warning);
        }
        let draft = Draft::for_file(&path).map_err(|error| cannot_write(name, &error))?;
        let sink = match &draft {
            Some(draft) => draft.writer().map(|file| Sink::Writer(Box::new(file))),
            None => m.await_work(|| OpenOptions::new().append(true).open(path))?.and_then(Sink::relayed),
        };
        let output = Output::new(sink.map_err(|error| cannot_write(name, &error))?, Buffering::Full);
        let stream = m.streams.add(Stream { file_name: Some(name), is_reserved: true, ..output.into() });
        *m.state() = Some(ResultFile { name, stream, draft });
        Ok(stream)
    }
}

/// Only a terminal gets colours, and never a file.
pub fn is_colored(stream: StreamId) -> bool {
    stream == StreamId::STANDARD_OUTPUT && colored::control::SHOULD_COLORIZE.should_colorize()
}

struct ResultFile {
    name: Atom,
    stream: StreamId,
    draft: Option<Draft>,
}

/// Closes the file of results, if one is open, and puts it in place if it is whole. False if it is dropped.
pub fn conclude(m: &mut Machine, is_whole: bool) -> Outcome {
    let Some(ResultFile { name, stream, draft }) = m.state::<Option<ResultFile>>().take() else {
        return Ok(true);
    };
    m.close_stream(stream)?;
    match draft {
        Some(draft) if is_whole => draft.commit().map_err(|error| cannot_write(name, &error))?,
        Some(_) => {
            let message = format!("{name} was not written, since the results are not complete");
            m.report(Diagnostic::new(Severity::Note, "not_written", message));
            return Ok(false);
        }
        None => {}
    }
    Ok(true)
}
