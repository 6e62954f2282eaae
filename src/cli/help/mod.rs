//! How the command describes itself: `--help`, the man page and completions for shells.
//!
//! The last two are options, since a verb would hide every program of its name, such as `man.pl`.

mod completions;
mod examples;
mod man_page;

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::process;

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;

use super::{Arguments, Status};

#[derive(Args)]
pub struct Document {
    /// Print the script that completes commands and options in this shell
    #[arg(long, value_name = "SHELL", exclusive = true)]
    completions: Option<Shell>,
    /// Print the man page
    #[arg(long, exclusive = true)]
    man: bool,
}

impl Document {
    /// `None` if none was asked for.
    pub fn text(&self) -> Option<String> {
        self.completions.map(completions::script).or_else(|| self.man.then(man_page::source))
    }
}

pub(super) fn print(text: &str) -> Status {
    status_of_writing(io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()))
}

fn status_of_writing(written: io::Result<()>) -> Status {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            Status::Error
        }
        _ => Status::Success,
    }
}

/// Prints the help or the fault that parsing has led to. The examples are added only now, for a quick start.
pub fn exit(error: clap::Error, words: &[OsString]) -> ! {
    let command = with_examples(Arguments::command()).mut_subcommands(with_examples);
    let error = command.try_get_matches_from(words).err().unwrap_or(error);
    let failure = status_of_writing(error.print().and_then(|()| io::stdout().flush()));
    process::exit(error.exit_code().max(failure as i32))
}

fn with_examples(command: Command) -> Command {
    let heading = command.get_styles().get_header();
    let mut text = format!("{heading}Examples:{heading:#}");
    for (purpose, line) in examples::of(command.get_name()) {
        text += &format!("\n  # {purpose}\n  {line}");
    }
    command.after_help(text)
}

pub fn public_verbs(command: &Command) -> impl Iterator<Item = &Command> {
    command.get_subcommands().filter(|verb| !verb.is_hide_set())
}
