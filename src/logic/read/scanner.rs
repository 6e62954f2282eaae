//! The tokens of one sentence: where it ends, and which names its quantifiers bind.

use std::collections::VecDeque;

use super::lexer::{Lexeme, Token, lexeme_at};
use crate::source::Span;

pub struct Scanner<'a> {
    text: &'a str,
    position: usize,
    /// In a file, the end of a line can end the sentence.
    is_file: bool,
    bound: VecDeque<Lexeme>,
    /// The brackets that are open, each with whether it stands among arguments or starts them.
    open: Vec<(Lexeme, bool)>,
    /// Every token so far, with the innermost bracket that was open before it.
    pub seen: Vec<(Lexeme, Option<(Lexeme, bool)>)>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, position: usize, is_file: bool) -> Scanner<'a> {
        Scanner { text, position, is_file, bound: VecDeque::new(), open: Vec::new(), seen: Vec::new() }
    }

    /// Where the text that has not been scanned starts.
    pub fn position(&self) -> usize {
        self.position
    }

    fn previous(&self) -> Option<Token> {
        self.seen.last().map(|(lexeme, _)| lexeme.token)
    }

    fn is_in_arguments(&self) -> bool {
        self.open.last().is_some_and(|&(_, is_arguments)| is_arguments)
    }

    fn scan(&mut self) -> Lexeme {
        loop {
            let lexeme = lexeme_at(self.text, self.position, self.is_in_arguments());
            self.position = lexeme.span.end as usize;
            let may_end = self.open.is_empty() && self.previous().is_some_and(|last| !last.needs_formula());
            match lexeme.token {
                Token::LineEnd if !(self.is_file && may_end) => {}
                Token::Stop if may_end && self.is_last_on_line(lexeme) => {}
                Token::LineEnd => return Lexeme { token: Token::End, ..lexeme },
                _ => return lexeme,
            }
        }
    }

    fn after(&self, lexeme: Lexeme) -> Lexeme {
        lexeme_at(self.text, lexeme.span.end as usize, true)
    }

    fn is_last_on_line(&self, lexeme: Lexeme) -> bool {
        matches!(self.after(lexeme).token, Token::LineEnd | Token::End)
    }

    /// Reads `x`, `x, y` or `x y.` after a quantifier. Only a stop tells the last from `∀x P`.
    fn scan_variables(&mut self, quantifier: Lexeme) {
        let mut next = self.after(quantifier);
        let (mut names, mut certain) = (Vec::new(), 1);
        while next.token == Token::Name {
            names.push(Lexeme { token: Token::Bound, ..next });
            next = self.after(next);
            if next.token == Token::Comma && self.after(next).token == Token::Name {
                certain += usize::from(certain == names.len());
                next = self.after(next);
            }
        }
        let has_stop = next.token == Token::Stop && (names.len() == certain || !self.is_last_on_line(next));
        if !has_stop {
            names.truncate(certain);
        }
        if let Some(&last) = names.last() {
            self.position = if has_stop { next } else { last }.span.end as usize;
        }
        self.bound = names.into();
    }

    /// From the first token to the last.
    pub fn span(&self) -> Span {
        let mut spans =
            self.seen.iter().filter(|(seen, _)| seen.token != Token::End).map(|(seen, _)| seen.span);
        let first = spans.next().unwrap_or_default();
        first.to(spans.next_back().unwrap_or(first))
    }
}

impl Iterator for Scanner<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        if self.previous() == Some(Token::End) {
            return None;
        }
        let lexeme = self.bound.pop_front().unwrap_or_else(|| self.scan());
        let bracket = self.open.last().copied();
        if lexeme.token.opens() {
            let starts_arguments = lexeme.token == Token::Open && self.previous().is_some_and(Token::is_name);
            self.open.push((lexeme, starts_arguments || self.is_in_arguments()));
        } else if lexeme.token.closes() {
            self.open.pop();
        } else if lexeme.token.is_quantifier() {
            self.scan_variables(lexeme);
        }
        self.seen.push((lexeme, bracket));
        Some(lexeme)
    }
}
