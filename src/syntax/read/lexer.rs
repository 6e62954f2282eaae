//! From text to tokens. A token is only a kind and a span: nothing is copied or interned here.

use logos::Logos;

use super::fault::{Fault, Problem};
use super::{number, quoted};
use crate::source::Span;
use crate::syntax::classes::{
    is_alphanumeric, is_layout, is_symbol, is_visible, run_length, starts_name, starts_variable,
};

#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(extras = Dialect, error = Problem)]
#[logos(skip r"[ \t\n\r\x0b\x0c]+")]
pub enum Token {
    #[regex("[a-z][a-zA-Z0-9_]*", rest_of_word)]
    #[regex(r"[#$&*+\-./:<=>?@^~\\]", symbols)]
    #[regex(r"[^\x00-\x7f]", beyond_ascii)]
    #[regex("[!;]")]
    Name,
    #[token("'", in_quotes)]
    QuotedName,
    #[regex("[A-Z_][a-zA-Z0-9_]*", rest_of_word)]
    Variable,
    #[regex("[0-9]", rest_of_number)]
    Number,
    /// Between double quotes or back quotes.
    #[regex("[\"`]", in_quotes)]
    Text,
    #[token("(")]
    Open,
    /// A `(` that touches the name before it.
    OpenArguments,
    #[token(")")]
    Close,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenCurly,
    #[token("}")]
    CloseCurly,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    /// The full stop.
    End,
    #[token("%", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    /// Layout beyond ASCII.
    Space,
}

impl Token {
    pub fn is_opener(self) -> bool {
        matches!(self, Token::Open | Token::OpenArguments | Token::OpenSquare | Token::OpenCurly)
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Token::Close | Token::CloseSquare | Token::CloseCurly)
    }
}

pub struct Dialect {
    iso: bool,
}

type Scanner<'a> = logos::Lexer<'a, Token>;

/// The text from the start of the current token.
fn from_token<'a>(scanner: &Scanner<'a>) -> &'a str {
    &scanner.source()[scanner.span().start..]
}

fn rest_of_word(scanner: &mut Scanner) {
    if scanner.remainder().as_bytes().first().is_some_and(|byte| !byte.is_ascii()) {
        scanner.bump(run_length(scanner.remainder(), is_alphanumeric));
    }
}

fn symbols(scanner: &mut Scanner) -> Token {
    let rest = scanner.remainder();
    if scanner.slice() == "." && rest.chars().next().is_none_or(|c| c == '%' || is_layout(c)) {
        return Token::End;
    }
    scanner.bump(run_length(rest, is_symbol));
    Token::Name
}

fn beyond_ascii(scanner: &mut Scanner) -> Result<Token, Problem> {
    let c = scanner.slice().chars().next().unwrap_or_default();
    if starts_name(c) || starts_variable(c) {
        scanner.bump(run_length(scanner.remainder(), is_alphanumeric));
        return Ok(if starts_name(c) { Token::Name } else { Token::Variable });
    }
    match c {
        _ if is_layout(c) => Ok(Token::Space),
        _ if is_symbol(c) => Ok(symbols(scanner)),
        _ if !is_visible(c) => Err(Problem::IllegalCharacter),
        _ => Ok(Token::Name),
    }
}

fn in_quotes(scanner: &mut Scanner) -> Result<(), Problem> {
    let (length, fault) = quoted::scan(from_token(scanner), scanner.extras.iso, |_| {});
    scanner.bump(length - 1);
    fault.map_or(Ok(()), |fault| Err(fault.problem))
}

fn rest_of_number(scanner: &mut Scanner) -> Result<(), Problem> {
    let rest = scanner.remainder().as_bytes();
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    if matches!(rest.get(digits), Some(b',' | b')' | b']')) {
        scanner.bump(digits);
        return Ok(());
    }
    let (length, literal) = number::scan(from_token(scanner), scanner.extras.iso);
    scanner.bump(length - 1);
    literal.map(|_| ())
}

fn line_comment(scanner: &mut Scanner) {
    let rest = scanner.remainder();
    scanner.bump(rest.find('\n').unwrap_or(rest.len()));
}

/// Comments nest, as in SWI-Prolog, unless that leaves one open or ISO forbids it.
fn block_comment(scanner: &mut Scanner) -> Result<(), Problem> {
    let rest = scanner.remainder();
    let Some(first_end) = rest.find("*/").map(|at| at + 2) else {
        scanner.bump(rest.len());
        return Err(Problem::OpenComment);
    };
    let nests = !scanner.extras.iso && rest[..first_end - 2].contains("/*");
    scanner.bump(nests.then(|| nested_comment_end(rest)).flatten().unwrap_or(first_end));
    Ok(())
}

fn nested_comment_end(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 1);
    while depth > 0 {
        (at, depth) = match text.as_bytes().get(at..at + 2)? {
            b"/*" => (at + 2, depth + 1),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

/// The tokens of a text, without layout and comments. It carries on after a fault, which spans the
/// whole of the bad token.
pub struct Lexer<'a> {
    scanner: Scanner<'a>,
    /// Where the last token ended, if arguments may follow it.
    name_end: Option<u32>,
    keep_comments: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, from: usize, iso: bool) -> Lexer<'a> {
        let mut scanner = Token::lexer_with_extras(text, Dialect { iso });
        scanner.bump(from);
        if from == 0 && text.starts_with("#!") {
            line_comment(&mut scanner);
        }
        Lexer { scanner, name_end: None, keep_comments: false }
    }

    pub fn with_comments(self) -> Lexer<'a> {
        Lexer { keep_comments: true, ..self }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Lexeme, Fault>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let found = self.scanner.next()?;
            let span = Span::between(self.scanner.span().start, self.scanner.span().end);
            let token = match found {
                Err(problem) => return Some(Err(problem.at(span))),
                Ok(Token::Space) => continue,
                Ok(Token::Comment) if !self.keep_comments => continue,
                Ok(Token::Open) if self.name_end == Some(span.start) => Token::OpenArguments,
                Ok(token) => token,
            };
            let ends_name =
                matches!(token, Token::Name | Token::QuotedName | Token::CloseSquare | Token::CloseCurly);
            self.name_end = ends_name.then_some(span.end);
            return Some(Ok(Lexeme { token, span }));
        }
    }
}
