//! The reader: `lexer` finds the tokens of a clause, the grammar nests them by their brackets into a
//! `tree`, and `resolve` applies the operators. When one of them finds a `fault`, `advice` explains it.

mod advice;
mod fault;
mod layout;
mod leaves;
mod lexer;
mod number;
mod quoted;
mod resolve;
#[cfg(test)]
mod tests;
mod tree;

pub use layout::Layout;
pub use lexer::{Lexer, Token};

use self::fault::Problem;
use self::lexer::Lexeme;
use self::resolve::{Resolver, Stacks};
use self::tree::Tree;
use super::classes::is_layout;
use super::operators::Operators;
use crate::flags::{Flags, Quotes};
use crate::source::Span;
use crate::term::{Atom, Cell, Heap, Number};

#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub operators: &'a Operators,
    pub module: Atom,
    pub double_quotes: Quotes,
    pub back_quotes: Quotes,
    pub iso: bool,
    /// The end of the text may stand for the full stop.
    pub end_optional: bool,
    /// The term is data for a running program, and goes nowhere but on the heap.
    pub collectable_atoms: bool,
}

impl<'a> ReadOptions<'a> {
    pub fn new(operators: &'a Operators, module: Atom, flags: &Flags) -> ReadOptions<'a> {
        let Flags { double_quotes, back_quotes, iso, .. } = *flags;
        ReadOptions {
            operators,
            module,
            double_quotes,
            back_quotes,
            iso,
            end_optional: false,
            collectable_atoms: false,
        }
    }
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

impl ReadTerm {
    /// What stands for a term in a text that has none.
    pub fn end_of_file(text: &str) -> ReadTerm {
        let span = Span::between(text.len(), text.len());
        ReadTerm { term: atom!("end_of_file").into(), variables: Vec::new(), span }
    }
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
pub struct Reader {
    tree: Tree,
    stacks: Stacks,
}

type Reading = Result<Option<ReadTerm>, Box<SyntaxError>>;

impl Reader {
    /// The term that starts at `from`; `None` if only layout and comments are left.
    pub fn read(&mut self, heap: &mut Heap, text: &str, from: usize, options: &ReadOptions) -> Reading {
        self.read_with_layout(heap, text, from, options, None)
    }

    /// As `read`, and notes in `layout` where each subterm stands.
    pub fn read_with_layout(
        &mut self,
        heap: &mut Heap,
        text: &str,
        from: usize,
        options: &ReadOptions,
        layout: Option<&mut Layout>,
    ) -> Reading {
        let Reader { tree, stacks } = self;
        let top = heap.top();
        let read = tree.parse(text, from, options).and_then(|clause| {
            clause
                .map(|clause| Resolver { heap, text, options, tree, stacks, layout }.resolve(clause))
                .transpose()
        });
        read.map_err(|fault| {
            heap.truncate(top);
            Box::new(advice::explain(text, from, fault, options))
        })
    }
}

/// Where a part of the clause at `clause` stands, found by reading the clause again. Each step of
/// `path` is an argument position, counted from zero; a list counts as nested `'.'/2`.
pub fn subterm_span(text: &str, clause: Span, options: &ReadOptions, path: &[usize]) -> Option<Span> {
    let mut layout = Layout::default();
    let (heap, from) = (&mut Heap::default(), clause.start as usize);
    Reader::default().read_with_layout(heap, text, from, options, Some(&mut layout)).ok()??;
    layout.span_at(path)
}

/// The offset after the first full stop, if the text holds a whole clause.
pub fn clause_end(text: &str) -> Option<usize> {
    search_clause_end(text, 0, false).ok()
}

/// The offset after the first full stop from `from` on. If there is none, the offset from which to
/// search again when more lines have come.
pub fn search_clause_end(text: &str, from: usize, iso: bool) -> Result<usize, usize> {
    let mut last_start = from;
    for found in Lexer::new(text, from, iso).with_comments() {
        match found {
            Ok(Lexeme { token: Token::End, span }) => return Ok(span.end as usize),
            // An ISO quote ends with its line, and then nothing that follows can mend the clause.
            Err(fault) if fault.problem == Problem::OpenQuote && (fault.span.end as usize) < text.len() => {
                return Ok(fault.span.end as usize);
            }
            Ok(Lexeme { span, .. }) | Err(fault::Fault { span, .. }) => last_start = span.start as usize,
        }
    }
    Err(last_start)
}

/// The comments of a text.
pub fn comments(text: &str) -> impl Iterator<Item = Span> {
    let lexemes = Lexer::new(text, 0, false).with_comments().flatten();
    lexemes.filter(|lexeme| lexeme.token == Token::Comment).map(|lexeme| lexeme.span)
}

/// The number that the whole text spells, with optional leading layout and sign.
pub fn parse_number(text: &str, iso: bool) -> Option<Number> {
    let signed = skip_layout(text, iso);
    let (negative, digits) = match signed.strip_prefix('-') {
        Some(rest) if iso && !rest.starts_with('/') => (true, skip_layout(rest, iso)),
        Some(rest) => (true, rest),
        None => (false, signed.strip_prefix('+').filter(|_| !iso).unwrap_or(signed)),
    };
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let (length, literal) = number::scan(digits, iso);
    literal.ok().filter(|_| length == digits.len())?.value(negative).ok()
}

/// In ISO, comments count as layout even in the text of a number.
fn skip_layout(text: &str, iso: bool) -> &str {
    let text = text.trim_start_matches(is_layout);
    if iso
        && text.starts_with(['%', '/'])
        && let Some(Ok(first)) = Lexer::new(text, 0, iso).next()
    {
        return &text[first.span.start as usize..];
    }
    text
}
