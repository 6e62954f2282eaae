//! The `?-` prompt.

mod answers;
mod commands;
mod complete;
mod editor;
mod explain;
mod forward;
mod highlight;
mod input;
mod logic;
mod tree;

use std::io::{self, IsTerminal};
use std::sync::atomic::Ordering;

use super::Status;
use super::options::Options;
use crate::exception::{Exception, Outcome, Unwind};
use crate::machine::Machine;
use crate::render::explanation::Explanation;
use crate::stream::StreamId;
use crate::watchdog;
use answers::Dialogue;
use editor::Editor;
use explain::LastQuery;

const SCREEN: StreamId = StreamId::STANDARD_OUTPUT;

struct Prompt<'a> {
    m: &'a mut Machine,
    /// There is one when a person types the queries.
    editor: Option<Editor>,
    last_query: Option<LastQuery>,
    /// The last one shown.
    explanation: Option<Explanation>,
}

pub(super) fn run(m: &mut Machine, options: &Options) -> Outcome<Status> {
    let editor = if io::stdin().is_terminal() { Some(Editor::new(m)?) } else { None };
    if editor.is_some() && !m.reporter.quiet {
        let version = env!("CARGO_PKG_VERSION");
        m.print_aside(&format!(
            "ponens {version}. End a query with a full stop. :help tells more; Ctrl-D leaves.\n"
        ));
    }
    let mut prompt = Prompt { m, editor, last_query: None, explanation: None };
    loop {
        prompt.m.deadline = None;
        watchdog::watch_until(None);
        let Some(entry) = prompt.read()? else { return Ok(Status::Success) };
        prompt.m.interrupt.store(false, Ordering::Relaxed);
        // A person has Ctrl-C, and would lose their work if the process ended.
        match prompt.editor {
            Some(_) => options.start_clock(prompt.m),
            None => options.start_watched_clock(prompt.m),
        }
        match prompt.obey(&entry) {
            Err(exception) if matches!(exception.unwind(), Some(Unwind::Halt(_))) => return Err(exception),
            Err(exception) => prompt.report(&exception),
            Ok(()) => {}
        }
        prompt.m.start_line(SCREEN)?;
        prompt.m.put_text(SCREEN, "\n")?;
    }
}

impl Prompt<'_> {
    /// The next query or command; `None` at the end of the input.
    fn read(&mut self) -> Outcome<Option<String>> {
        self.m.flush_stream(SCREEN)?;
        match &mut self.editor {
            Some(editor) => editor.read(self.m),
            None => input::read_piped(self.m),
        }
    }

    fn obey(&mut self, entry: &str) -> Outcome<()> {
        match commands::split(entry) {
            Some((name, argument)) => commands::run(self, name, argument),
            None => self.ask(entry),
        }
    }

    fn report(&mut self, exception: &Exception) {
        if exception.unwind() == Some(Unwind::Interrupt) && self.m.output_column(SCREEN) == 0 {
            // The terminal has echoed `^C`.
            self.m.print_aside("\n");
        }
        self.m.report_exception(exception);
    }

    fn ask(&mut self, text: &str) -> Outcome<()> {
        let room = self.editor.as_mut().and_then(Editor::screen_room);
        let mut dialogue = Dialogue::new(self.editor.is_some(), room);
        let mut had_effects = false;
        let asked = self.m.with_goal(text, |m, goal| {
            let effects = m.effects;
            let outcome = dialogue.run(m, goal);
            had_effects = m.effects != effects;
            outcome
        });
        self.last_query = Some(LastQuery { text: text.to_owned(), had_effects, answers: dialogue.shown });
        asked.or_else(|mut fault| {
            if fault.diagnostic.code == "syntax" {
                fault.diagnostic.help = commands::advice_on_colon(text).or(fault.diagnostic.help);
            }
            self.m.report_fault(*fault)
        })
    }
}
