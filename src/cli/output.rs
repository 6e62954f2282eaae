//! Where a verb's results go, and in which format.

use std::fs::File;
use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::{Buffering, Output, Sink, Stream, StreamId};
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
            m.streams.set_alias(atom!("user_output"), StreamId::STANDARD_ERROR);
            m.streams.current_output = StreamId::STANDARD_ERROR;
        }
    }

    /// The stream for the results. It is flushed when the command ends.
    pub fn open(&self, m: &mut Machine) -> Outcome<StreamId> {
        let Some(path) = &self.output else { return Ok(StreamId::STANDARD_OUTPUT) };
        let name = Atom::new(&path.to_string_lossy());
        let file = File::create(path).map_err(|error| {
            Exception::permission(atom!("write"), atom!("source_sink"), name).because(error.to_string())
        })?;
        let mut stream = Stream::from(Output::new(Sink::Writer(Box::new(file)), Buffering::Full));
        stream.file_name = Some(name);
        Ok(m.streams.add(stream))
    }
}
