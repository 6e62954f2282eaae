//! What the grammar builds: brackets around flat runs of items, all in one arena.

use lalrpop_util::{ParseError, lalrpop_mod};

use super::fault::{Fault, Problem};
use super::lexer::{Lexeme, Lexer, Token};
use super::{ReadOptions, quoted};
use crate::source::Span;
use crate::term::Atom;

// Two parsers from one grammar. The recursive one allocates nothing and is much the faster, but only
// the one with tables can take brackets of any depth.
lalrpop_mod!(recursive, "/prolog_recursive.rs");
lalrpop_mod!(tabled, "/prolog.rs");

/// The depth of brackets up to which the recursive parser is used.
const SHALLOW: isize = 16;
const ANY_DEPTH: isize = isize::MAX / 2;

/// Items that stand side by side, as a range of the arena.
#[derive(Clone, Copy)]
pub struct Run {
    start: u32,
    end: u32,
}

impl Run {
    pub const EMPTY: Run = Run { start: 0, end: 0 };

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    pub fn skip_one(&mut self) {
        self.start += 1;
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bracket {
    /// The whole clause, which its full stop closes.
    Clause,
    /// `name(...)`, with the offset of its `(`. After an operand, the name turns out to be an operator.
    Arguments(Atom, u32),
    Round,
    Square,
    Curly,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Name(Atom),
    Variable,
    Number,
    Text,
    Comma,
    Bar,
    Group(Bracket, Run),
}

#[derive(Clone, Copy)]
pub struct Item {
    pub kind: Kind,
    pub span: Span,
}

impl Item {
    pub fn new(kind: Kind, span: Span) -> Item {
        Item { kind, span }
    }

    pub fn group(bracket: Bracket, run: Run, first: Span, last: Span) -> Item {
        Item::new(Kind::Group(bracket, run), first.to(last))
    }
}

#[derive(Default)]
pub struct Tree {
    arena: Vec<Item>,
    /// The items of the runs whose brackets are still open.
    open: Vec<Item>,
    unquoted: String,
    makes_collectable_atoms: bool,
}

impl Tree {
    /// The clause that starts at `from`; `None` if there is no token left.
    pub fn parse(&mut self, text: &str, from: usize, options: &ReadOptions) -> Result<Option<Item>, Fault> {
        let tokens = self.start(text, from, options, SHALLOW);
        if let Ok(clause) = recursive::ClauseParser::new().parse(self, text, options.iso, tokens) {
            return Ok(Some(clause));
        }
        let tokens = self.start(text, from, options, ANY_DEPTH);
        match tabled::ClauseParser::new().parse(self, text, options.iso, tokens) {
            Ok(clause) => Ok(Some(clause)),
            Err(ParseError::UnrecognizedEof { .. } | ParseError::InvalidToken { .. }) => Ok(None),
            Err(ParseError::User { error }) => Err(error),
            Err(ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token }) => {
                let attached = token.1.token == Token::OpenArguments;
                Err(if attached { Problem::OperatorExpected } else { Problem::Unbalanced }.at(token.1.span))
            }
        }
    }

    fn start<'a>(&mut self, text: &'a str, from: usize, options: &ReadOptions, room: isize) -> Tokens<'a> {
        self.arena.clear();
        self.makes_collectable_atoms = options.collectable_atoms;
        self.open.clear();
        Tokens {
            lexer: Lexer::new(text, from, options.iso),
            last: None,
            room,
            end_optional: options.end_optional,
        }
    }

    pub fn items(&self, run: Run) -> &[Item] {
        &self.arena[run.start as usize..run.end as usize]
    }

    /// Adds an item to the innermost open run, and returns its position.
    #[inline]
    pub fn push(&mut self, item: Item) -> usize {
        self.open.push(item);
        self.open.len() - 1
    }

    /// Ends the run whose first item was pushed at `first`.
    #[inline]
    pub fn close(&mut self, first: usize) -> Run {
        let start = self.arena.len() as u32;
        self.arena.extend_from_slice(&self.open[first..]);
        self.open.truncate(first);
        Run { start, end: self.arena.len() as u32 }
    }

    pub fn clause(&mut self, first: usize, stop: Span) -> Item {
        let start = self.open[first].span;
        Item::group(Bracket::Clause, self.close(first), start, stop)
    }

    #[inline]
    pub fn plain_name(&self, text: &str) -> Atom {
        if self.makes_collectable_atoms { Atom::collectable(text) } else { Atom::new(text) }
    }

    pub fn quoted_name(&mut self, token: &str, iso: bool) -> Atom {
        self.unquote(token, iso);
        self.plain_name(&self.unquoted)
    }

    /// The content of a quoted token that the lexer has accepted.
    pub fn unquote(&mut self, token: &str, iso: bool) -> &str {
        self.unquoted.clear();
        quoted::scan(token, iso, |piece| self.unquoted.push_str(piece));
        &self.unquoted
    }
}

/// The tokens of one clause. They break off at a bracket for which there is no room.
struct Tokens<'a> {
    lexer: Lexer<'a>,
    last: Option<Lexeme>,
    /// For more open brackets.
    room: isize,
    end_optional: bool,
}

impl Tokens<'_> {
    #[cold]
    fn end_of_text(&self) -> Option<Result<Lexeme, Fault>> {
        let end = self.last?.span.end;
        let span = Span { start: end, end };
        Some(if self.end_optional {
            Ok(Lexeme { token: Token::End, span })
        } else {
            Err(Problem::MissingEnd.at(span))
        })
    }
}

impl Iterator for Tokens<'_> {
    type Item = Result<Lexeme, Fault>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.room < 0 || self.last.is_some_and(|last| last.token == Token::End) {
            return None;
        }
        let next = self.lexer.next().or_else(|| self.end_of_text())?;
        if let Ok(lexeme) = next {
            self.room -= isize::from(lexeme.token.is_opener()) - isize::from(lexeme.token.is_closer());
            self.last = Some(lexeme);
        }
        Some(next)
    }
}
