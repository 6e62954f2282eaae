//! `ponens` with no verb: load the files, run the goals, then a script's main goal or the prompt.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::Path;

use clap::{Args, ValueEnum};

use super::mistakes::{goal_as_argument, misspelt_verb};
use super::options::Options;
use super::{Status, load_for_prompt, prompt};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::platform::has_extension;
use crate::prover::knowledge::names_knowledge_base;
use crate::tabling::watch::Demand;

const EXTENSIONS: [&str; 4] = ["pl", "pro", "prolog", "plt"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum OnError {
    Print,
    Status,
}

#[derive(Args)]
pub struct Run {
    /// Prolog files to load
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    /// Load this file first; -f and -l do the same, and `-f none` loads nothing
    #[arg(short, short_aliases = ['f', 'l'], value_name = "FILE")]
    script: Vec<String>,
    /// Accepted for the sake of scripts written for swipl; ponens always optimises
    #[arg(short = 'O', hide = true)]
    _optimise: bool,
    /// With `status`, a run that printed an error ends with status 1 in place of 0
    #[arg(long, value_name = "STYLE", default_value = "print")]
    pub on_error: OnError,
    /// Run this goal once the files are loaded; stop if it fails
    #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
    goal: Vec<String>,
    /// Run this goal in place of the prompt; `-t halt` just ends
    #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
    toplevel: Option<String>,
    /// Arguments for the program, in the flag argv
    #[arg(last = true, value_name = "ARG")]
    arguments: Vec<String>,
}

impl Run {
    pub(super) fn run(mut self, m: &mut Machine, options: &Options) -> Outcome<Status> {
        if let Some(diagnostic) =
            self.files.first().filter(|word| is_bare(word)).and_then(|word| misspelt_verb(word))
        {
            m.report(diagnostic);
            return Ok(Status::Error);
        }
        let is_file = |word: &&String| names_program(word) || names_knowledge_base(word);
        let file_count = self.files.iter().skip(1).take_while(is_file).count() + 1;
        let words = self.files.split_off(file_count.min(self.files.len()));
        let doubt = goal_as_argument(&words).filter(|_| self.goal.is_empty() && self.toplevel.is_none());
        m.flags.argv = [words, self.arguments].concat();
        self.script.retain(|file| file != "none");
        load_for_prompt(m, &[self.script, self.files].concat())?;
        for goal in &self.goal {
            let status = run_goal(m, goal)?;
            if status != Status::Success {
                return Ok(status);
            }
        }
        m.run_main()?;
        doubt.into_iter().for_each(|note| m.report(note));
        match self.toplevel.as_deref() {
            None | Some("prolog") => {
                let outcome = prompt::run(m, options);
                options.start_watched_clock(m);
                outcome
            }
            Some(goal) => run_goal(m, goal),
        }
    }
}

/// After the first file, the first word that names no Prolog file starts the program's arguments.
pub fn names_program(word: &str) -> bool {
    has_extension(word, &EXTENSIONS)
}

/// Whether the word has no extension, and names no file with or without one.
fn is_bare(word: &str) -> bool {
    let path = Path::new(word);
    path.extension().is_none()
        && !path.is_file()
        && !EXTENSIONS.iter().any(|end| path.with_extension(end).exists())
}

fn run_goal(m: &mut Machine, text: &str) -> Outcome<Status> {
    match m.with_goal(text, |m, goal| m.each_answer(goal, Demand::Existence, |_, _| Ok(false))) {
        Ok(0) => {
            m.report(Diagnostic::new(Severity::Warning, "goal_failed", format!("the goal `{text}` failed")));
            Ok(Status::Failure)
        }
        Ok(_) => Ok(Status::Success),
        Err(fault) => m.report_fault(*fault).map(|()| Status::Error),
    }
}

/// `./script --verbose` reaches us as `ponens ./script --verbose`, and that option is the script's.
pub fn separate_script_arguments(mut words: Vec<OsString>) -> Vec<OsString> {
    if let [_, script, rest @ ..] = &words[..]
        && !rest.is_empty()
        && !rest.iter().any(|word| is_never_for_script(word))
        && is_script(Path::new(script))
    {
        words.insert(2, "--".into());
    }
    words
}

/// A file must not shed the bounds that it is run under by calling itself a script.
fn is_never_for_script(word: &OsStr) -> bool {
    let name = word.to_str().and_then(|word| word.split('=').next());
    matches!(name, Some("--" | "-g" | "-t" | "--safe" | "--time-limit"))
}

fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}
