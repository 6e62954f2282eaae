//! What went wrong in a formula, in plain words.

use super::lexer::{Lexeme, Token};
use super::scanner::Scanner;
use crate::source::Span;
use crate::syntax::read::SyntaxError;

const CONNECTIVES: &str = "the connectives are `~`, `&`, `|`, `=>` and `<=>`";

pub fn error(span: Span, message: impl Into<String>, help: impl Into<String>) -> SyntaxError {
    let (message, help) = (message.into(), Some(help.into()));
    SyntaxError {
        kind: atom!("illegal_formula"),
        message,
        span,
        labels: Vec::new(),
        help,
        resume: span.end as usize,
    }
}

/// The token that the grammar refused, and what came before it.
pub struct Scene<'a> {
    text: &'a str,
    pub found: Lexeme,
    previous: Option<Lexeme>,
    bracket: Option<Lexeme>,
    is_in_arguments: bool,
}

impl<'a> Scene<'a> {
    pub fn new(text: &'a str, scanner: &Scanner) -> Scene<'a> {
        let mut seen = scanner.seen.iter().rev().copied();
        let (found, open) =
            seen.next().unwrap_or((Lexeme { token: Token::End, span: Span::default() }, None));
        let (previous, bracket) = (seen.next().map(|(lexeme, _)| lexeme), open.map(|(bracket, _)| bracket));
        Scene { text, found, previous, bracket, is_in_arguments: open.is_some_and(|(_, among)| among) }
    }

    fn word(&self, lexeme: Lexeme) -> &'a str {
        lexeme.span.of(self.text)
    }

    fn wants_operand(&self) -> bool {
        self.previous.is_none_or(|Lexeme { token, .. }| {
            token.needs_formula() || token.opens() || token == Token::Comma
        })
    }

    /// The token starts a line, and would start the next sentence if no bracket were open.
    pub fn is_next_sentence(&self) -> bool {
        let gap = self.previous.map(|previous| Span { start: previous.span.end, end: self.found.span.start });
        let token = self.found.token;
        let starts_formula = token.is_name() || token.is_quantifier() || token.opens() || token == Token::Not;
        starts_formula
            && !self.wants_operand()
            && gap.is_some_and(|gap| gap.of(self.text).contains(['\n', '\r']))
    }

    pub fn explain(&self) -> SyntaxError {
        (self.quantifier().or_else(|| self.foreign_sign()))
            .or_else(|| self.missing_operand())
            .or_else(|| self.brackets())
            .unwrap_or_else(|| self.missing_connective())
    }

    fn quantifier(&self) -> Option<SyntaxError> {
        let quantifier = self.previous.filter(|previous| previous.token.is_quantifier())?;
        let message = format!("`{}` needs a variable", self.word(quantifier));
        Some(error(quantifier.span, message, "write it as in `forall x. P(x)` or `∃x P(x)`"))
    }

    fn foreign_sign(&self) -> Option<SyntaxError> {
        let (word, follows_operand) =
            (self.word(self.found), !self.wants_operand() && !self.is_next_sentence());
        let instead = |sign: &str| format!("write `{sign}` in its place");
        let help = match word {
            "and" | "AND" | "^" | "*" | "·" | "\\land" | "\\wedge" if follows_operand => instead("&"),
            "or" | "OR" | "v" | "V" | "+" | ";" | "\\lor" | "\\vee" if follows_operand => instead("|"),
            "implies" | ">" | "\\to" | "\\rightarrow" | "\\Rightarrow" if follows_operand => instead("=>"),
            "iff" | "\\iff" | "\\leftrightarrow" | "\\Leftrightarrow" if follows_operand => instead("<=>"),
            "," if follows_operand && !self.is_in_arguments => instead("&"),
            "-" | "−" | "\\+" | "\\neg" | "\\lnot" if !follows_operand && !self.is_in_arguments => {
                instead("~")
            }
            "\\forall" | "\\exists" => instead(&word[1..]),
            ":-" | "<=" | "<-" | "⇐" | "←" => "put the premises first, as in `A & B => C`".to_owned(),
            "=" | "!=" | "≠" => {
                "there is no equality: use a predicate such as `Equal(x, y)`, with its axioms".to_owned()
            }
            "'" => return Some(error(self.found.span, "this quote is never closed", "close it on its line")),
            "\"" | "‘" | "’" | "“" | "”" => "quote a name with `'`, as in `'New York'`".to_owned(),
            "-" => "a name may hold `_`; another sign needs quotes, as in `'left-of'`".to_owned(),
            _ if self.found.token == Token::Stray => CONNECTIVES.to_owned(),
            _ if self.found.token == Token::Stop => "write one sentence on each line".to_owned(),
            _ => return None,
        };
        let shown: String = word
            .chars()
            .flat_map(|c| if c.is_control() { c.escape_unicode().collect() } else { vec![c] })
            .collect();
        Some(error(self.found.span, format!("`{shown}` has no meaning here"), help))
    }

    fn missing_operand(&self) -> Option<SyntaxError> {
        if !self.wants_operand() {
            return None;
        }
        let (span, word) = (self.found.span, self.word(self.found));
        Some(match self.previous {
            None if self.found.token == Token::End => {
                error(span, "there is no formula", "write one, such as `P => Q`")
            }
            None if self.found.token.is_binary() => error(
                span,
                format!("a formula is missing before `{word}`"),
                "to continue a sentence on the next line, end the line with the connective",
            ),
            None => {
                return self.brackets().or_else(|| {
                    Some(error(span, format!("a formula cannot start with `{word}`"), CONNECTIVES))
                });
            }
            Some(previous) if self.is_in_arguments => error(
                previous.span,
                format!("an argument is missing after `{}`", self.word(previous)),
                "an argument is a name, or a function such as `Father(x)`; a symbol with none takes no brackets",
            ),
            Some(previous) if previous.token == Token::Bound => {
                error(previous.span, "this quantifier has no formula", "write it as in `forall x. P(x)`")
            }
            Some(previous) => error(
                previous.span,
                format!("a formula is missing after `{}`", self.word(previous)),
                "add one, or remove this",
            ),
        })
    }

    fn brackets(&self) -> Option<SyntaxError> {
        let (span, word) = (self.found.span, self.word(self.found));
        let Some(bracket) = self.bracket else {
            return self.found.token.closes().then(|| {
                error(span, format!("this `{word}` closes nothing"), "remove it, or open a bracket")
            });
        };
        let closing = match bracket.token {
            Token::OpenSquare => ']',
            Token::OpenCurly => '}',
            _ => ')',
        };
        let (mut found, label) = if self.found.token == Token::End || self.is_next_sentence() {
            let message = format!("this `{}` is never closed", self.word(bracket));
            return Some(error(bracket.span, message, format!("add a `{closing}`")));
        } else if self.found.token.closes() {
            (
                error(span, format!("`{word}` closes another kind of bracket"), format!("write `{closing}`")),
                "opened here",
            )
        } else if self.is_in_arguments && self.found.token.is_binary() {
            let help = "a `)` may be missing before it; an argument cannot be a formula";
            (error(span, format!("`{word}` stands among arguments"), help), "the arguments start here")
        } else {
            return None;
        };
        found.labels.push((bracket.span, label.to_owned()));
        Some(found)
    }

    fn missing_connective(&self) -> SyntaxError {
        let (span, word) = (self.found.span, self.word(self.found));
        if self.is_in_arguments {
            return error(
                span,
                format!("a comma is missing before `{word}`"),
                "commas stand between arguments",
            );
        }
        let help = match self.previous.map(|previous| self.word(previous).to_lowercase()).as_deref() {
            Some("forall" | "all" | "for") => "the universal quantifier is `forall x.` or `∀x`",
            Some("exists" | "exist" | "some") => "the existential quantifier is `exists x.` or `∃x`",
            _ => CONNECTIVES,
        };
        error(span, format!("a connective is missing before `{word}`"), help)
    }
}
