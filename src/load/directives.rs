//! Running directives, and the goals that wait for the end of a load.

use super::locate::{Located, identity, shown};
use crate::exception::{Exception, Outcome, Unwind};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::source::Place;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Attributes, Cell, Record};

/// A goal to run later.
pub(super) struct Deferred {
    pub module: Atom,
    pub goal: Record,
    pub place: Option<Place>,
}

/// When the goal of `initialization/2` runs.
#[derive(Clone, Copy)]
pub enum Moment {
    Now,
    AfterLoad,
    /// In place of the prompt.
    Main,
}

impl Machine {
    pub(super) fn run_directive(&mut self, module: Atom, goal: Cell, names: &[NamedVariable]) -> Outcome<()> {
        let directive = self.callable_arg(goal)?;
        let arg = |position| self.heap.arg(directive, position);
        // These are no predicates, so that a program's own `module/2` or `mode/1` meets nothing.
        match directive.functor.parts() {
            (atom!("module"), 2 | 3) => self.declare_module(arg(0), arg(1)),
            (atom!("include"), 1) => self.include(arg(0)),
            // The decoder has seen `encoding/1`; `mode/1` is a hint to other compilers.
            (atom!("encoding") | atom!("mode"), 1) => Ok(()),
            _ => self.run_goal("directive", module, goal, names).map(drop),
        }
    }

    /// Warns if the goal fails.
    fn run_goal(&mut self, role: &str, module: Atom, goal: Cell, names: &[NamedVariable]) -> Outcome {
        let succeeded = self.prove(module, goal, names)?;
        if !succeeded {
            let message = format!("the goal of this {role} failed");
            self.complain(Diagnostic::new(Severity::Warning, "directive_failed", message));
        }
        Ok(succeeded)
    }

    fn include(&mut self, spec: Cell) -> Outcome<()> {
        let Located::File(path) = self.locate(spec)? else {
            return Err(Exception::permission(atom!("include"), atom!("source_sink"), spec));
        };
        let file = identity(&self.host, &path);
        let load = &self.loader.current;
        if load.file == Some(file) || load.including.contains(&file) {
            let message = format!("{} would include itself without end", shown(file));
            let help = "use ensure_loaded/1 for files that need each other";
            self.complain(Diagnostic::new(Severity::Error, "include_cycle", message).help(help));
            return Ok(());
        }
        let Some(text) = self.read_file(file)? else { return Ok(()) };
        let place = self.loader.current.place;
        self.loader.current.including.push(file);
        let outcome = self.read_text(&text);
        self.loader.current.including.pop();
        self.loader.current.place = place;
        outcome
    }

    pub(super) fn defer(&mut self, module: Atom, goal: Cell) -> Deferred {
        Deferred {
            module,
            goal: Record::new(&mut self.heap, goal, Attributes::Keep),
            place: self.loader.current.place,
        }
    }

    /// `initialization/2`.
    pub fn schedule(&mut self, module: Atom, goal: Cell, moment: Moment) -> Outcome<()> {
        let deferred = self.defer(module, goal);
        let load = &mut self.loader.current;
        match moment {
            Moment::Main => self.loader.main = Some(deferred),
            Moment::AfterLoad if load.file.is_some() => load.after_load.push(deferred),
            Moment::AfterLoad | Moment::Now => self.run_initialization(&deferred)?,
        }
        Ok(())
    }

    pub(super) fn run_initialization(&mut self, deferred: &Deferred) -> Outcome<()> {
        self.run_deferred(deferred).map(drop)
    }

    /// Reports a failure or an exception, and returns the exit status that stands for the outcome.
    fn run_deferred(&mut self, deferred: &Deferred) -> Outcome<i32> {
        let outer = std::mem::replace(&mut self.loader.current.place, deferred.place);
        let status = self.scoped(|m| {
            let goal = m.heap.load(&deferred.goal);
            match m.run_goal("initialization", deferred.module, goal, &[]) {
                Ok(succeeded) => Ok(i32::from(!succeeded)),
                Err(exception) => m.survive(Err(exception)).map(|()| 2),
            }
        });
        self.loader.current.place = outer;
        status
    }

    /// Runs the goal of `initialization(Goal, main)`, if a file gave one, and then halts: with 0 if it
    /// succeeded, 1 if it failed and 2 if it raised. Call it once the files are loaded.
    pub fn run_main(&mut self) -> Outcome<()> {
        let Some(main) = self.loader.main.take() else { return Ok(()) };
        let status = self.run_deferred(&main)?;
        if self.loader.stays_after_main { Ok(()) } else { Err(Unwind::Halt(status).into()) }
    }
}
