//! The options of `read_term/2`, and one reading of a text under them.

use super::flag_table::QUOTES;
use super::settings::{Names, Setting};
use crate::exception::{Exception, Outcome};
use crate::flags::Quotes;
use crate::machine::Machine;
use crate::source::Span;
use crate::stream::Position;
use crate::syntax::read::{Layout, NamedVariable, ReadOptions, ReadTerm, Reader, SyntaxError, comments};
use crate::term::{Atom, Cell};

/// What a syntax error leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnError {
    Raise,
    ReportAndFail,
    Fail,
    /// Report it, and read the next term.
    Skip,
}

const ON_ERROR: Names<OnError> = Names(&[
    (atom!("error"), OnError::Raise),
    (atom!("fail"), OnError::ReportAndFail),
    (atom!("quiet"), OnError::Fail),
    (atom!("dec10"), OnError::Skip),
]);

/// What an option asks to be told.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Detail {
    Variables,
    Names,
    Singletons,
    Start,
    Positions,
    Comments,
}

pub struct Request {
    pub on_error: OnError,
    module: Atom,
    double_quotes: Quotes,
    back_quotes: Quotes,
    details: Vec<(Detail, Cell)>,
}

/// A text that holds one term, and where it stands in its stream.
pub struct Passage<'a> {
    pub text: &'a str,
    /// `None` if it comes from no stream; then it needs no full stop.
    pub start: Option<Position>,
}

impl Request {
    pub fn new(m: &Machine, options: Cell, on_error: OnError) -> Outcome<Request> {
        let (double_quotes, back_quotes) = (m.flags.double_quotes, m.flags.back_quotes);
        let mut request =
            Request { on_error, module: m.source_module(), double_quotes, back_quotes, details: Vec::new() };
        m.list_arg(options)?.into_iter().try_for_each(|option| request.add(m, option))?;
        Ok(request)
    }

    fn add(&mut self, m: &Machine, option: Cell) -> Outcome<()> {
        let domain = atom!("read_option");
        let Setting { name, value, .. } = m.setting_arg(option, domain)?;
        match name {
            atom!("variables") => self.details.push((Detail::Variables, value)),
            atom!("variable_names") => self.details.push((Detail::Names, value)),
            atom!("singletons") if value == atom!("warning").into() => {}
            atom!("singletons") => self.details.push((Detail::Singletons, value)),
            atom!("term_position") => self.details.push((Detail::Start, value)),
            atom!("subterm_positions") => self.details.push((Detail::Positions, value)),
            atom!("comments") => self.details.push((Detail::Comments, value)),
            atom!("module") => self.module = m.atom_arg(value)?,
            atom!("double_quotes") => self.double_quotes = QUOTES.read(m, value, name)?,
            atom!("back_quotes") => self.back_quotes = QUOTES.read(m, value, name)?,
            atom!("syntax_errors") => self.on_error = ON_ERROR.read(m, value, name)?,
            _ if m.flags.iso => return Err(Exception::domain(domain, option)),
            _ => {}
        }
        Ok(())
    }

    /// Reads the passage and unifies the term and the details. `None` after a syntax error that is not raised.
    pub fn answer(&self, m: &mut Machine, passage: &Passage, term: Cell) -> Outcome<Option<bool>> {
        m.ensure_room(2 * passage.text.len())?;
        let mut layout =
            self.details.iter().any(|&(detail, _)| detail == Detail::Positions).then(Layout::default);
        let mut reader = std::mem::take(m.state::<Reader>());
        let options = ReadOptions {
            double_quotes: self.double_quotes,
            back_quotes: self.back_quotes,
            end_optional: passage.start.is_none(),
            collectable_atoms: true,
            ..ReadOptions::new(&m.operators, self.module, &m.flags)
        };
        let read = reader.read_with_layout(&mut m.heap, passage.text, 0, &options, layout.as_mut());
        *m.state() = reader;
        m.notice_new_atoms();
        let read = match read {
            Ok(read) => read.unwrap_or_else(|| ReadTerm::end_of_file(passage.text)),
            Err(error) => return self.refuse(m, passage, &error).map(|()| None),
        };
        for &(detail, wanted) in &self.details {
            let found = passage.detail(m, detail, &read, layout.as_ref());
            if !m.unify(wanted, found)? {
                return Ok(Some(false));
            }
        }
        m.unify(term, read.term).map(Some)
    }

    fn refuse(&self, m: &mut Machine, passage: &Passage, error: &SyntaxError) -> Outcome<()> {
        let exception =
            Exception::error(atom!("syntax_error"), &[error.kind.into()]).because(passage.describe(error));
        match self.on_error {
            OnError::Raise => return Err(exception),
            OnError::Fail => {}
            OnError::ReportAndFail | OnError::Skip => {
                let diagnostic = m.explain_exception(&exception);
                m.report(diagnostic);
            }
        }
        Ok(())
    }
}

impl Passage<'_> {
    fn position(&self, offset: u32) -> Position {
        let mut position = self.start.unwrap_or_default();
        self.text[..offset as usize].chars().for_each(|c| position.pass(c));
        Position { bytes: position.bytes + u64::from(offset), ..position }
    }

    /// The message, the text around the spot and the advice, on one line.
    fn describe(&self, error: &SyntaxError) -> String {
        const CONTEXT: usize = 30;
        let (before, after) = self.text.split_at(error.span.start as usize);
        let from = before
            .rfind('\n')
            .map_or(0, |at| at + 1)
            .max(before.floor_char_boundary(before.len().saturating_sub(CONTEXT)));
        let to =
            before.len() + after.find('\n').unwrap_or(after.len()).min(after.floor_char_boundary(CONTEXT));
        let line =
            self.start.map(|_| format!(" on line {} of the input", self.position(error.span.start).line));
        let help = error.help.as_ref().map(|help| format!("; {help}"));
        let excerpt = self.text[from..to].trim();
        format!("{}, in `{excerpt}`{}{}", error.message, line.unwrap_or_default(), help.unwrap_or_default())
    }

    fn detail(&self, m: &mut Machine, detail: Detail, read: &ReadTerm, layout: Option<&Layout>) -> Cell {
        match detail {
            Detail::Variables => {
                let variables = m.heap.variables(read.term);
                m.heap.list(variables.into_iter().map(|variable| variable.cell()))
            }
            Detail::Names => bindings(m, read.variables.iter()),
            Detail::Singletons => {
                bindings(m, read.variables.iter().filter(|variable| variable.occurrences == 1))
            }
            Detail::Start => m.position_term(self.position(read.span.start)),
            Detail::Positions => {
                let first = self.start.unwrap_or_default().characters as usize;
                let starts: Vec<usize> = self.text.char_indices().map(|(at, _)| at).collect();
                let position =
                    |offset| Cell::size(first + starts.partition_point(|&at| at < offset as usize));
                layout.map_or(Cell::NIL, |layout| layout.to_term(&mut m.heap, position))
            }
            Detail::Comments => {
                let pair = |span: Span| {
                    let parts =
                        [m.position_term(self.position(span.start)), m.heap.string(span.of(self.text))];
                    m.heap.compound(atom!("-"), &parts)
                };
                let pairs: Vec<Cell> = comments(self.text).map(pair).collect();
                m.heap.list(pairs)
            }
        }
    }
}

/// A list of `Name = Variable`.
fn bindings<'a>(m: &mut Machine, variables: impl Iterator<Item = &'a NamedVariable>) -> Cell {
    let binding =
        |variable: &NamedVariable| m.heap.compound(atom!("="), &[variable.name.into(), variable.cell]);
    let bindings: Vec<Cell> = variables.map(binding).collect();
    m.heap.list(bindings)
}
