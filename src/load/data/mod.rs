//! Tables in CSV and TSV files, read as facts.

mod doubts;
mod layout;
mod rows;
mod values;

use std::path::Path;
use std::rc::Rc;

use self::doubts::Doubts;
use self::layout::{Layout, separator_name};
use self::rows::{BadQuote, Rows};
use super::clauses::POLL_INTERVAL;
use super::locate::identity;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::platform::has_extension;
use crate::program::{MAX_PREDICATE_ARITY, PredicateId, is_protected};
use crate::source::{Place, SourceId};
use crate::syntax::decode::decode;
use crate::term::{Atom, Cell, Functor};

/// A table that is being read.
struct Table<'a> {
    source: SourceId,
    functor: Functor,
    /// Known once the first row has been added.
    predicate: Option<PredicateId>,
    separator: u8,
    rows: Rows<'a>,
    /// The row that sets the width.
    first: Option<Place>,
    /// The first row, if it looks like a header and is read all the same.
    header: Option<Place>,
    doubts: Doubts,
}

impl Machine {
    /// Adds each row of a file to `user` as a fact. The first fault is reported, and ends the reading.
    pub fn load_table(&mut self, name: Atom, path: &str, has_header: bool) -> Outcome<()> {
        let Some(source) = self.read_table(path)? else { return Ok(()) };
        let text = Rc::clone(&self.sources.get(source).text);
        let is_tsv = has_extension(path, &["tsv"]);
        let layout = Layout::detect(&text, if is_tsv { b'\t' } else { b',' });
        let mut rows = layout.rows();
        let first = match rows.advance() {
            Ok(found) => found.then_some(Place { source, span: rows.span }),
            Err(quote) => {
                self.report(bad_quote(source, &quote));
                return Ok(());
            }
        };
        let functor = match table_functor(name, layout.width(), path) {
            Ok(functor) => functor,
            Err(diagnostic) => {
                self.report(diagnostic.at(first));
                return Ok(());
            }
        };
        let header = first.filter(|_| !has_header && layout.seems_to_have_header());
        guesses(&layout, header.is_some()).for_each(|note| self.report(note.at(first)));
        let rows = if has_header { rows } else { layout.rows() };
        let (separator, doubts) = (layout.separator, Doubts::new(functor.arity(), layout.separator));
        self.add_rows(Table { source, functor, predicate: None, separator, rows, first, header, doubts })
    }

    /// `None` if the file cannot be read as text, which is reported.
    fn read_table(&mut self, path: &str) -> Outcome<Option<SourceId>> {
        self.admit_files(&[path]);
        let bytes = self.read_bytes(path)?.map_err(|error| error.to_string());
        Ok(match bytes.and_then(|bytes| decode(bytes, None)) {
            Ok(decoded) => {
                let file = identity(&self.host, Path::new(path));
                let source = self.sources.add(path.to_owned(), file, decoded.text.into());
                if let Some(encoding) = decoded.guessed {
                    self.note_guessed_encoding(source, encoding, "export the table as CSV in UTF-8");
                }
                Some(source)
            }
            Err(cause) => {
                self.report(error(format!("cannot read {path}: {cause}")));
                None
            }
        })
    }

    fn add_rows(&mut self, mut table: Table) -> Outcome<()> {
        let mut args = Vec::new();
        let mut count = 0;
        while let Some(place) = table.next_row().unwrap_or_else(|fault| {
            self.report(*fault);
            None
        }) {
            self.scoped(|m| m.add_row(&mut table, place, &mut args))?;
            count += 1;
            if count % POLL_INTERVAL == 0 {
                self.check_interrupts()?;
            }
        }
        // A table with only a header still defines its predicate.
        self.declare(atom!("user"), table.functor, |declared| declared.dynamic |= count == 0).map(drop)
    }

    fn add_row(&mut self, table: &mut Table, place: Place, args: &mut Vec<Cell>) -> Outcome<()> {
        args.clear();
        for column in 0..table.functor.arity() {
            let text = table.rows.cell(column);
            let value = values::value(&mut self.heap, &text);
            if table.header != Some(place)
                && let Some(doubt) = table.doubts.about(&self.heap, column, &text, value)
            {
                self.report(doubt.at(place));
            }
            args.push(value);
        }
        let fact = self.heap.compound(table.functor.name(), args);
        match table.predicate {
            Some(predicate) => self.add_next_fact(predicate, fact, place),
            None => table.predicate = Some(self.add_clause(atom!("user"), fact, Some(place), &[])?),
        }
        Ok(())
    }
}

impl Table<'_> {
    fn next_row(&mut self) -> Result<Option<Place>, Box<Diagnostic>> {
        if !self.rows.advance().map_err(|quote| bad_quote(self.source, &quote))? {
            return Ok(None);
        }
        let place = Place { source: self.source, span: self.rows.span };
        let (width, arity) = (self.rows.width(), self.functor.arity());
        if width == arity || width > arity && self.rows.filled() <= arity {
            Ok(Some(place))
        } else {
            Err(Box::new(self.ragged(place)))
        }
    }

    fn ragged(&self, place: Place) -> Diagnostic {
        let (width, arity) = (self.rows.width(), self.functor.arity());
        let cells = if width == 1 { "cell" } else { "cells" };
        let help = match arity {
            1 => "delete any title above the table, and put quotes around a cell with a separator in it",
            _ if width > arity => "put quotes around a cell with a separator in it",
            _ => "give every row all its cells, even empty ones",
        };
        let mut diagnostic = error(format!("this row has {width} {cells}, but the table has {arity}"))
            .at(place)
            .note(format!("the cells are separated by {}", separator_name(self.separator)))
            .help(help);
        diagnostic.labels.extend(self.first.map(|first| (first, "the first row".to_owned())));
        diagnostic
    }
}

/// The predicate for a table, or why there can be none.
fn table_functor(name: Atom, width: usize, path: &str) -> Result<Functor, Box<Diagnostic>> {
    let diagnostic = match width {
        0 => Diagnostic::new(Severity::Warning, "data", format!("{path} has no rows")),
        _ if width > MAX_PREDICATE_ARITY => {
            error(format!("the table has {width} columns, but the most is {MAX_PREDICATE_ARITY}"))
        }
        _ if is_protected(Functor::new(name, width)) => {
            error(format!("{name}/{width} is built in, so it cannot hold the rows of {path}"))
                .help(format!("give the facts another name: --facts NAME={path}"))
        }
        _ => return Ok(Functor::new(name, width)),
    };
    Err(Box::new(diagnostic))
}

/// Notes on what the file leaves open.
fn guesses(layout: &Layout, reads_header: bool) -> impl Iterator<Item = Diagnostic> + use<> {
    let separator = layout.rival.map(|rival| {
        let (taken, rival) = (separator_name(layout.separator), separator_name(rival));
        note(format!("the cells are taken to be separated by {taken}, not by {rival}"))
            .help("a first line such as `sep=,` names the separator")
    });
    let header = reads_header.then(|| {
        note("the first row looks like a header, but it is read as a fact".to_owned())
            .help("skip it with --header")
    });
    separator.into_iter().chain(header)
}

fn bad_quote(source: SourceId, quote: &BadQuote) -> Diagnostic {
    error(quote.message.to_owned())
        .at(Place { source, span: quote.span })
        .help("put quotes around the whole cell, and write each quote inside it twice")
}

fn error(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Error, "data", message)
}

fn note(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Note, "data", message)
}
