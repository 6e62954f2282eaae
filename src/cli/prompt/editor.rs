//! Reading entries from a person: line editing, history and Ctrl-C.

use std::borrow::Cow;
use std::fs::OpenOptions;
use std::path::{self, Path, PathBuf};
use std::sync::atomic::Ordering;
use std::{env, fs};

use colored::Colorize;
use rustyline::completion::{Completer, Pair};
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{ColorMode, CompletionType, Config, Context};

use super::complete::Names;
use super::highlight::highlight;
use super::input::{first_entry, first_token};
use crate::debugger::Mode;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::make_private;
use crate::stream::{Next, StreamId};

const HISTORY_LENGTH: usize = 2000;

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    history: Option<PathBuf>,
    /// What was entered and has not run yet: a pasted text may hold several queries.
    pending: String,
}

/// Completes, colours and checks what is being typed.
#[derive(Default)]
struct Assistant {
    names: Names,
    /// The line has been entered, so no bracket is marked.
    is_final: std::cell::Cell<bool>,
}

fn terminal_fault(error: impl ToString) -> Exception {
    Exception::error(atom!("io_error"), &[atom!("read").into(), atom!("user_input").into()])
        .because(error.to_string())
}

/// `PONENS_HISTORY`, where an empty value means none, or else a file in the user's state folder.
fn history_file() -> Option<PathBuf> {
    if let Some(path) = env::var_os("PONENS_HISTORY") {
        // The program may change the working directory.
        return path::absolute(path).ok().filter(|path| !path.exists() || path.is_file());
    }
    let folder = crate::platform::state_folder()?.join("ponens");
    fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

/// rustyline locks a file that exists, but empties one that it creates, which another prompt may just have done.
fn ensure_exists(file: &Path) {
    let mut how = OpenOptions::new();
    make_private(how.append(true).create(true));
    _ = how.open(file);
}

impl Editor {
    /// From now on, Ctrl-C stops the running query and not the process.
    pub fn new(m: &mut Machine) -> Outcome<Editor> {
        let interrupt = m.interrupt.clone();
        ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed)).map_err(terminal_fault)?;

        let is_colored = colored::control::SHOULD_COLORIZE.should_colorize();
        let config = (Config::builder().max_history_size(HISTORY_LENGTH).map_err(terminal_fault)?)
            .completion_type(CompletionType::List)
            .color_mode(if is_colored { ColorMode::Enabled } else { ColorMode::Disabled });
        let mut lines = rustyline::Editor::with_config(config.build()).map_err(terminal_fault)?;
        lines.set_helper(Some(Assistant::default()));
        let history = history_file();
        if let Some(file) = &history {
            // There is none on the first run.
            _ = lines.load_history(file);
        }
        Ok(Editor { lines, history, pending: String::new() })
    }

    /// How many characters the screen holds, if the answers go to one.
    pub fn screen_room(&mut self) -> Option<usize> {
        self.lines.dimensions().map(|(columns, rows)| usize::from(columns) * usize::from(rows))
    }

    /// The next entry; `None` after Ctrl-D.
    pub fn read(&mut self, m: &mut Machine) -> Outcome<Option<String>> {
        // Whole lines that were typed ahead while the last query read from the keyboard.
        let keyboard = m.input_mut(StreamId::STANDARD_INPUT)?;
        let ahead: String = std::iter::from_fn(|| match keyboard.take_char() {
            Next::Item(c) => Some(c),
            Next::End | Next::Unknown => None,
        })
        .collect();
        keyboard.reset_end();
        self.pending += ahead.trim_end_matches(|c| c != '\n');
        loop {
            if let Some((entry, length)) = first_entry(&self.pending) {
                let entry = entry.to_owned();
                self.pending.drain(..length);
                return Ok(Some(entry));
            }
            if let Some(assistant) = self.lines.helper_mut() {
                assistant.names.refresh(m);
            }
            // What is left is the start of a query, on a terminal too plain for editing several lines.
            let prompt = match m.debugger().mode() {
                _ if first_token(&self.pending).is_some() => "|  ",
                Mode::Off => "?- ",
                Mode::Debug => "[debug] ?- ",
                Mode::Trace => "[trace] ?- ",
            };
            match self.lines.readline(&(prompt, prompt.bold().to_string())) {
                Ok(text) => self.accept(&text),
                Err(ReadlineError::Interrupted) => self.pending.clear(),
                Err(ReadlineError::Eof) => return Ok(None),
                Err(error) => return Err(terminal_fault(error)),
            }
        }
    }

    fn accept(&mut self, text: &str) {
        self.pending.extend([text, "\n"]);
        if let (Ok(true), Some(file)) = (self.lines.add_history_entry(text.trim()), &self.history) {
            // A history that cannot be kept is no reason to interrupt the work.
            ensure_exists(file);
            _ = self.lines.append_history(file);
        }
    }
}

impl rustyline::Helper for Assistant {}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let (start, words) = self.names.complete(&line[..cursor]);
        Ok((start, words.into_iter().map(|word| Pair { display: word.clone(), replacement: word }).collect()))
    }
}

/// Whether the text ends inside a query.
fn is_unfinished(mut text: &str) -> bool {
    while let Some((_, length)) = first_entry(text) {
        text = &text[length..];
    }
    first_token(text).is_some()
}

impl Hinter for Assistant {
    type Hint = Reminder;

    /// Someone who forgets the full stop sees why nothing happens.
    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Reminder> {
        (cursor == line.len() && line.ends_with('\n') && is_unfinished(line)).then_some(Reminder)
    }
}

/// A hint that the right arrow does not copy into the line.
struct Reminder;

impl rustyline::hint::Hint for Reminder {
    fn display(&self) -> &str {
        "   % the query goes on until a full stop; Ctrl-C drops it"
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        Ok(if is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        highlight(line, Some(cursor).filter(|_| !self.is_final.get())).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        hint.dimmed().to_string().into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        self.is_final.set(kind == CmdKind::ForcedRefresh);
        true
    }
}
