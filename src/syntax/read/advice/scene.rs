//! The tokens of a faulty clause, and the questions that rules ask about them.

use crate::source::Span;
use crate::syntax::classes::{is_alphanumeric, is_symbol, run_length, starts_name};
use crate::syntax::operators::Roles;
use crate::syntax::read::ReadOptions;
use crate::syntax::read::fault::{Fault, Problem};
use crate::syntax::read::lexer::{Lexeme, Lexer, Token};
use crate::term::Atom;

/// Tokens go by their number. One past the last counts as a full stop of no width.
pub struct Scene<'a> {
    pub text: &'a str,
    pub options: &'a ReadOptions<'a>,
    pub fault: Fault,
    tokens: Vec<Lexeme>,
    /// The token at which the reader stopped.
    pub at: usize,
    /// The offset after the full stop, or the end of the text.
    pub end: usize,
}

impl<'a> Scene<'a> {
    pub fn new(text: &'a str, from: usize, fault: Fault, options: &'a ReadOptions) -> Scene<'a> {
        let tokens = clause_tokens(text, from, options.iso);
        let at = tokens.partition_point(|lexeme| lexeme.span.end <= fault.span.start);
        let stop = tokens.last().filter(|last| last.token == Token::End);
        Scene {
            text,
            options,
            fault,
            at,
            end: stop.map_or(text.len(), |stop| stop.span.end as usize),
            tokens,
        }
    }

    /// The tokens after the full stop, up to the next one.
    pub fn next_clause(&self) -> Vec<Lexeme> {
        clause_tokens(self.text, self.end, self.options.iso)
    }

    /// Whether a quote or a comment has swallowed the rest of the text.
    pub fn is_runaway(&self) -> bool {
        matches!(self.fault.problem, Problem::OpenQuote | Problem::OpenComment)
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    pub fn token(&self, index: usize) -> Token {
        self.tokens.get(index).map_or(Token::End, |lexeme| lexeme.token)
    }

    pub fn span(&self, index: usize) -> Span {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.get(index).map_or(Span { start: end, end }, |lexeme| lexeme.span)
    }

    pub fn start(&self, index: usize) -> usize {
        self.span(index).start as usize
    }

    pub fn word(&self, index: usize) -> &'a str {
        self.span(index).of(self.text)
    }

    /// The token as a message quotes it: on one line, and not too long.
    pub fn shown(&self, index: usize) -> String {
        const LONGEST: usize = 40;
        let word = self.word(index);
        let line = word[..word.floor_char_boundary(LONGEST)].lines().next().unwrap_or_default();
        format!("{line}{}", if line.len() < word.len() { "..." } else { "" })
    }

    pub fn index_of(&self, span: Span) -> usize {
        self.tokens.partition_point(|lexeme| lexeme.span.start < span.start)
    }

    /// The two terms that stand side by side with no operator between: the last token of the first, and
    /// the first token of the second.
    pub fn gap(&self) -> Option<(usize, usize)> {
        (self.fault.problem == Problem::OperatorExpected).then_some((self.at.checked_sub(1)?, self.at))
    }

    /// Whether no layout parts this token from the one before.
    pub fn touches(&self, index: usize) -> bool {
        index > 0 && self.span(index - 1).end == self.span(index).start
    }

    pub fn is_word(&self, index: usize) -> bool {
        self.token(index) == Token::Name && self.word(index).starts_with(starts_name)
    }

    pub fn is_symbols(&self, index: usize) -> bool {
        self.token(index) == Token::Name && self.word(index).starts_with(is_symbol)
    }

    pub fn roles(&self, name: &str) -> Roles {
        self.options.operators.roles(self.options.module, Atom::new(name))
    }

    pub fn is_operator(&self, index: usize) -> bool {
        self.token(index) == Token::Name && self.roles(self.word(index)).is_operator()
    }

    pub fn is_neck(&self, index: usize) -> bool {
        matches!(self.word(index), ":-" | "-->" | "=>")
    }

    /// Whether a term can end with this token.
    pub fn ends_term(&self, index: usize) -> bool {
        match self.token(index) {
            Token::Name => !self.is_operator(index),
            Token::QuotedName | Token::Variable | Token::Number | Token::Text => true,
            token => token.is_closer(),
        }
    }

    /// The brackets that are open before this token, outermost first.
    pub fn open_brackets(&self, index: usize) -> Vec<usize> {
        (0..index).fold(Vec::new(), |mut open, index| {
            match self.token(index) {
                token if token.is_opener() => open.push(index),
                token if token.is_closer() => _ = open.pop(),
                _ => {}
            }
            open
        })
    }

    /// The white space before the token, if it is the first on its line.
    pub fn indent(&self, index: usize) -> Option<usize> {
        let before = &self.text[..self.start(index)];
        let code = before.trim_end_matches(|c: char| c != '\n' && c.is_whitespace());
        (code.is_empty() || code.ends_with('\n')).then_some(before.len() - code.len())
    }

    /// Whether the token starts a line and stands no further right than the clause does.
    pub fn is_at_margin(&self, index: usize) -> bool {
        index > 0 && self.indent(index).is_some_and(|indent| indent <= self.indent(0).unwrap_or(0))
    }

    pub fn next_line(&self, offset: usize) -> usize {
        self.text[offset..].find('\n').map_or(self.text.len(), |at| offset + at + 1)
    }

    /// The first later line that looks like the start of a clause. It goes by the text, for use when the
    /// tokens cannot be trusted.
    pub fn next_clause_line(&self, offset: usize) -> usize {
        let mut start = self.next_line(offset);
        while start < self.text.len() && !starts_clause(&self.text[start..]) {
            start = self.next_line(start);
        }
        start
    }

    /// The line after the first one that ends in a full stop, likewise by the text.
    pub fn after_stop_line(&self, offset: usize) -> usize {
        let mut start = offset;
        while start < self.text.len() {
            let end = self.next_line(start);
            let line = self.text[start..end].trim_end();
            if line.ends_with('.')
                || line.rsplit_once('%').is_some_and(|(code, _)| code.trim_end().ends_with('.'))
            {
                return end;
            }
            start = end;
        }
        start
    }
}

fn starts_clause(line: &str) -> bool {
    let rest = line[run_length(line, is_alphanumeric)..].trim_start_matches(' ');
    line.starts_with(":-")
        || line.starts_with(starts_name)
            && ["(", ".\n", ":-", "-->"].iter().any(|next| rest.starts_with(next))
}

/// A token with a fault counts as text.
fn clause_tokens(text: &str, from: usize, iso: bool) -> Vec<Lexeme> {
    let mut tokens = Vec::new();
    for found in Lexer::new(text, from, iso) {
        let lexeme = found.unwrap_or_else(|fault| Lexeme { token: Token::Text, span: fault.span });
        tokens.push(lexeme);
        if lexeme.token == Token::End {
            break;
        }
    }
    tokens
}
