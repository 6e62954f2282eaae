//! The reader.

use super::operators::Operators;
use crate::flags::Quotes;
use crate::source::Span;
use crate::term::{Atom, Cell, Heap};

#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub operators: &'a Operators,
    pub module: Atom,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub iso: bool,
    /// The end of the text may stand for the full stop.
    pub end_optional: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct NamedVariable {
    pub name: Atom,
    pub cell: Cell,
    pub occurrences: u32,
    pub first: Span,
}

pub struct ReadTerm {
    pub term: Cell,
    /// In order of first occurrence, without `_`.
    pub variables: Vec<NamedVariable>,
    /// From the first token to the full stop, which is included.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// The argument of `syntax_error/1`.
    pub kind: Atom,
    pub message: String,
    pub span: Span,
    /// Other places that explain it, such as an opening bracket.
    pub labels: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
    /// Where the next clause starts.
    pub resume: usize,
}

/// Keeps its buffers from one clause to the next.
#[derive(Default)]
pub struct Reader {}

impl Reader {
    /// The term that starts at `from`; `None` if only layout and comments are left.
    pub fn read(
        &mut self,
        heap: &mut Heap,
        text: &str,
        from: usize,
        options: &ReadOptions,
    ) -> Result<Option<ReadTerm>, Box<SyntaxError>> {
        todo!()
    }
}

/// The offset after the first full stop, if the text holds a whole clause.
pub fn clause_end(text: &str) -> Option<usize> {
    todo!()
}

/// The number that the whole text spells, with optional leading layout and sign.
pub fn parse_number(text: &str, iso: bool) -> Option<crate::term::Number> {
    todo!()
}
