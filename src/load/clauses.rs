//! The loop that reads a text clause by clause, and the bookkeeping of each predicate's definition.

use std::mem;
use std::rc::Rc;

use super::Name;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::{ClauseKind, ClauseParts, PredicateId, is_protected};
use crate::source::{Place, SourceId};
use crate::syntax::conversion::Conversions;
use crate::syntax::read::{NamedVariable, ReadOptions, ReadTerm, Reader};
use crate::term::{Atom, Cell, Functor};

/// `false :- Body` is stored as a clause of this predicate.
pub const CONSTRAINT: Functor = Functor::new(atom!("$constraint"), 0);
/// How many terms are read between two looks for an interrupt.
pub(super) const POLL_INTERVAL: usize = 4096;

enum Step {
    /// The next term starts here.
    Continue(usize),
    /// The term `end_of_file` was read.
    EndMarker,
    EndOfText,
}

/// Facts of one predicate with no other term between them. The checks of the first hold for all.
#[derive(Clone, Copy)]
struct Series {
    functor: Functor,
    predicate: PredicateId,
}

/// The predicates of `user` and `system` that any file may add to and any goal may assert.
pub fn is_hook((module, functor): Name) -> bool {
    let is_global = matches!(module, atom!("user") | atom!("system"));
    is_global
        && matches!(
            functor.parts(),
            (atom!("term_expansion") | atom!("goal_expansion") | atom!("file_search_path"), 2)
                | (atom!("portray") | atom!("library_directory"), 1)
                | (atom!("message_hook"), 3)
        )
}

impl Machine {
    pub(super) fn read_source(&mut self, source: SourceId) -> Outcome<()> {
        self.read_until_end_marker(source).map(drop)
    }

    /// Loads the terms of a text, and tells whether the last was `end_of_file`.
    pub(super) fn read_until_end_marker(&mut self, mut source: SourceId) -> Outcome {
        self.own_source(source);
        let original = Rc::clone(&self.sources.get(source).text);
        let (mut text, mut applied) = (Rc::clone(&original), None);
        let outer_conditions = mem::take(&mut self.loader.current.conditions);
        let mut reader = Reader::default();
        let script_line = if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        let mut step = Step::Continue(script_line);
        let (mut count, mut series) = (0, None);
        while let Step::Continue(mut from) = step {
            let wanted = self.flags.char_conversion.then(|| self.state::<Conversions>().clone());
            let wanted = wanted.filter(|conversions| *conversions != Conversions::default());
            if wanted != applied {
                // A converted character may be wider or narrower, so the text becomes a source of its own.
                from = original.chars().take(text[..from].chars().count()).map(char::len_utf8).sum();
                let rest = wanted.clone().unwrap_or_default().apply(&original[from..]);
                (text, applied) = ([&original[..from], &rest].concat().into(), wanted);
                let known = self.sources.get(source);
                source = self.sources.add(known.name.clone(), known.file, Rc::clone(&text));
                self.own_source(source);
            }
            step = self.scoped(|m| m.load_next(&mut reader, &mut series, &text, source, from))?;
            count += 1;
            if count % POLL_INTERVAL == 0 {
                self.check_interrupts()?;
            }
        }
        self.close_conditions(outer_conditions);
        Ok(matches!(step, Step::EndMarker))
    }

    fn load_next(
        &mut self,
        reader: &mut Reader,
        series: &mut Option<Series>,
        text: &str,
        source: SourceId,
        from: usize,
    ) -> Outcome<Step> {
        let options = ReadOptions {
            operators: &self.operators,
            module: self.loader.current.module,
            double_quotes: self.flags.double_quotes,
            back_quotes: self.flags.back_quotes,
            iso: self.flags.iso,
            end_optional: false,
            collectable_atoms: false,
        };
        match reader.read(&mut self.heap, text, from, &options) {
            Ok(None) => Ok(Step::EndOfText),
            Ok(Some(read)) if read.term == atom!("end_of_file").into() => Ok(Step::EndMarker),
            Ok(Some(read)) => {
                let place = Place { source, span: read.span };
                self.loader.current.place = Some(place);
                if !series.is_some_and(|series| self.extend_series(series, &read, place)) {
                    let outcome = self.load_term(&read);
                    self.survive(outcome)?;
                    *series = self.series_begun_by(read.term, place);
                }
                Ok(Step::Continue(read.span.end as usize))
            }
            Err(error) => {
                if !self.is_skipping() {
                    self.note_lost_clause(text, from);
                    self.complain(Diagnostic::syntax(&error, source));
                }
                Ok(if error.resume > from { Step::Continue(error.resume) } else { Step::EndOfText })
            }
        }
    }

    /// The series that the term at `place` begins, if it was stored as the fact that it is.
    fn series_begun_by(&self, term: Cell, place: Place) -> Option<Series> {
        let load = &self.loader.current;
        let functor = self.heap.as_compound(term)?.functor;
        let is_fact = ClauseParts::of(&self.heap, term).kind == ClauseKind::Fact
            && !load.has_hooks
            && load.last == Some(((load.module, functor), place));
        Some(Series {
            functor,
            predicate: is_fact.then(|| self.program.existing_entry(load.module, functor))??,
        })
    }

    /// Stores the term if it is one more fact of the series.
    #[inline]
    fn extend_series(&mut self, series: Series, read: &ReadTerm, place: Place) -> bool {
        let functor = self.heap.as_compound(read.term).map(|fact| fact.functor);
        let belongs =
            functor == Some(series.functor) && series.functor.arity() > 0 && read.variables.is_empty();
        if belongs {
            self.add_next_fact(series.predicate, read.term, place);
            self.loader.current.last = Some(((self.loader.current.module, series.functor), place));
        }
        belongs
    }

    fn load_term(&mut self, read: &ReadTerm) -> Outcome<()> {
        if self.follow_condition(read.term)? || self.is_skipping() {
            return Ok(());
        }
        if self.loader.current.style.singleton && !read.variables.is_empty() {
            self.lint_variables(read);
        }
        self.expand_and_store(read.term, &read.variables)
    }

    /// Passes `begin_of_file` or `end_of_file` to the hooks, which may add clauses for it.
    pub(super) fn expand_marker(&mut self, marker: Atom) -> Outcome<()> {
        if !self.loader.current.has_hooks {
            return Ok(());
        }
        self.scoped(|m| {
            let outcome = m.expand_and_store(marker.into(), &[]);
            m.survive(outcome)
        })
    }

    fn expand_and_store(&mut self, term: Cell, names: &[NamedVariable]) -> Outcome<()> {
        let module = self.loader.current.module;
        let expanded = if self.loader.current.has_hooks {
            self.with_term(term, names, |m| m.expand_term(module, term))?
        } else if self.heap.match_args::<2>(term, atom!("-->")).is_some() {
            self.translate_rule(term)?
        } else {
            term
        };
        if expanded != Cell::NIL && self.heap.as_cons(expanded).is_none() {
            return self.store(expanded, names);
        }
        for term in self.list_arg(expanded)? {
            let outcome = self.store(term, names);
            self.survive(outcome)?;
        }
        Ok(())
    }

    /// Lets `prolog_load_context/2` see the term while `work` runs Prolog goals, which may add hooks.
    fn with_term<T>(
        &mut self,
        term: Cell,
        names: &[NamedVariable],
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let outer = self.loader.current.term.replace((term, names.to_vec()));
        let result = work(self);
        self.loader.current.term = outer;
        self.refresh_hooks();
        result
    }

    /// Stores terms without counting them as standing between the clauses of the current predicate.
    pub fn store_aside(&mut self, terms: &[Cell]) -> Outcome<()> {
        let interrupted = self.loader.current.last;
        let outcome = terms.iter().try_for_each(|&term| self.store(term, &[]));
        if let Some((name, _)) = interrupted {
            self.switch_to(name, false);
        }
        outcome
    }

    /// Adds a clause or runs a directive.
    fn store(&mut self, term: Cell, names: &[NamedVariable]) -> Outcome<()> {
        let (module, term) = self.heap.strip_module(self.loader.current.module, term);
        let Some(callable) = self.heap.as_callable(term) else {
            self.reject_head(term, names);
            return Ok(());
        };
        match callable.functor.parts() {
            (atom!(":-") | atom!("?-"), 1) => {
                let goal = self.heap.arg(callable, 0);
                self.with_term(term, names, |m| {
                    if m.is_checking() {
                        m.survey_directive(module, goal)
                    } else {
                        m.run_directive(module, goal, names)
                    }
                })
            }
            (atom!(":-") | atom!("=>"), 2) => self.store_rule(module, term, names),
            (atom!("begin_of_file") | atom!("end_of_file"), 0) => Ok(()),
            _ => self.store_clause((module, callable.functor), module, term, names),
        }
    }

    fn store_rule(&mut self, module: Atom, term: Cell, names: &[NamedVariable]) -> Outcome<()> {
        let rule = ClauseParts::of(&self.heap, term);
        let (owner, head) = self.heap.strip_module(module, rule.head);
        let Some(callable) = self.heap.as_callable(head) else {
            self.reject_head(head, names);
            return Ok(());
        };
        if head == atom!("false").into() {
            let constraint = self.heap.compound(atom!(":-"), &[CONSTRAINT.name().into(), rule.body]);
            return self.store_clause((module, CONSTRAINT), module, constraint, names);
        }
        self.store_clause((owner, callable.functor), module, term, names)
    }

    fn store_clause(&mut self, name: Name, module: Atom, term: Cell, names: &[NamedVariable]) -> Outcome<()> {
        let load = &mut self.loader.current;
        let place = load.place;
        if let (Some((last, last_place)), Some(place)) = (&mut load.last, place)
            && *last == name
        {
            *last_place = place;
            return self.add_clause(module, term, Some(place), names).map(drop);
        }
        if is_protected(name.1) && !load.is_library {
            self.reject_protected(name.1, term);
            return Ok(());
        }
        let earlier = load.earlier.get(&name).copied();
        if earlier.is_none() {
            self.lint_goal_as_fact(name.1, term);
            self.open_definition(name)?;
        }
        self.add_clause(module, term, place, names)?;
        let warned = match earlier {
            None => self.claim(name).map(|()| false)?,
            Some(Some(before)) => self.lint_apart(name, before),
            Some(None) => true,
        };
        self.switch_to(name, warned);
        Ok(())
    }

    /// Makes `name` the predicate whose clauses are being read.
    fn switch_to(&mut self, name: Name, warned: bool) {
        let load = &mut self.loader.current;
        let left = mem::replace(&mut load.last, load.place.map(|place| (name, place)));
        if let Some((left, place)) = left
            && let Some(before) = load.earlier.entry(left).or_insert(Some(place))
        {
            *before = place;
        }
        if warned {
            load.earlier.insert(name, None);
        }
        if matches!(name.1.name(), atom!("term_expansion") | atom!("goal_expansion")) {
            self.refresh_hooks();
        }
    }

    /// Prepares for a file's first clause of a predicate, which replaces what another file defined.
    fn open_definition(&mut self, name @ (module, functor): Name) -> Outcome<()> {
        if is_hook(name) || functor == CONSTRAINT {
            self.declare(module, functor, |declared| (declared.dynamic, declared.multifile) = (true, true))?;
        }
        let id = self.program.entry(module, functor);
        let predicate = self.program.get(id);
        let properties = &predicate.properties;
        if let Some(imported) = predicate.import {
            self.lint_overridden_import(module, imported);
        } else if !properties.multifile
            && properties.file.is_some_and(|file| Some(file) != self.loader.current.file)
        {
            self.lint_redefinition(id);
            self.remove_clauses(id, |_| true);
        }
        Ok(())
    }

    /// Records that the current file defines the predicate.
    fn claim(&mut self, (module, functor): Name) -> Outcome<()> {
        let file = self.loader.current.file;
        let id = self.declare(module, functor, |declared| declared.file = file)?;
        if let Some(known) = self.current_file() {
            known.predicates.push(id);
        }
        Ok(())
    }
}
