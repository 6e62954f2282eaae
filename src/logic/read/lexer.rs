//! The tokens of formulas.

use logos::{Lexer, Logos};

use crate::source::Span;

#[derive(Logos, Clone, Copy, PartialEq, Eq, Debug)]
#[logos(skip r"[ \t\f\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
#[logos(skip(r"[%#][^\r\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[A-Za-z0-9_]", rest_of_name)]
    Name,
    #[regex(r"'([^'\r\n]|'')*'")]
    QuotedName,
    /// A name that a quantifier binds.
    Bound,
    #[regex("[~¬!∼]")]
    Not,
    #[regex(r"&&?|∧|⋀|/\\")]
    And,
    #[regex(r"\|\|?|∨|⋁|\\/")]
    Or,
    #[regex("==?>|--?>|[⇒→⟹⟶⊃]")]
    Implies,
    #[regex("<==?>|<--?>|[⇔↔⟺⟷≡]")]
    Iff,
    #[token("∀")]
    Forall,
    #[token("∃")]
    Exists,
    #[token("⊤")]
    True,
    #[regex("[⊥□]")]
    False,
    #[token("(")]
    Open,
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
    #[regex("[.:]")]
    Stop,
    #[regex("\r\n?|\n")]
    LineEnd,
    /// Signs of other notations, kept whole so that a message can name them.
    #[regex(r":-|<=|<-|!=|\\\+|\\[a-zA-Z]+")]
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

impl Token {
    pub fn is_binary(self) -> bool {
        matches!(self, Token::And | Token::Or | Token::Implies | Token::Iff)
    }

    pub fn is_quantifier(self) -> bool {
        matches!(self, Token::Forall | Token::Exists)
    }

    pub fn is_name(self) -> bool {
        matches!(self, Token::Name | Token::QuotedName)
    }

    /// A formula must follow it.
    pub fn needs_formula(self) -> bool {
        self.is_binary() || matches!(self, Token::Not | Token::Bound)
    }

    pub fn opens(self) -> bool {
        matches!(self, Token::Open | Token::OpenSquare | Token::OpenCurly)
    }

    pub fn closes(self) -> bool {
        matches!(self, Token::Close | Token::CloseSquare | Token::CloseCurly)
    }
}

fn rest_of_name(lexer: &mut Lexer<Token>) {
    let start = lexer.span().start;
    lexer.bump(name_length(&lexer.source()[start..], true) - 1);
}

/// A name may carry indices, as in `L_{1,1}^2` and `P'`. Outside arguments it may also be `B1,1`.
pub fn name_length(text: &str, is_argument: bool) -> usize {
    let is_letter = |c: char| c.is_alphanumeric() || unicode_ident::is_xid_continue(c);
    let (mut length, mut previous) = (0, ' ');
    while let Some(next) = text[length..].chars().next() {
        let rest = &text[length + next.len_utf8()..];
        let belongs = match next {
            '\'' | '′' => length > 0,
            '^' => length > 0 && rest.starts_with(|c: char| c.is_numeric() || matches!(c, '{' | 't')),
            ',' => !is_argument && previous.is_numeric() && rest.starts_with(char::is_numeric),
            '{' if matches!(previous, '_' | '^') => {
                let inside = rest.find(|c| !is_letter(c) && !",+-".contains(c)).unwrap_or(rest.len());
                let is_closed = rest[inside..].starts_with('}');
                length += if is_closed { inside + 1 } else { 0 };
                is_closed
            }
            _ => is_letter(next),
        };
        if !belongs {
            break;
        }
        (length, previous) = (length + next.len_utf8(), next);
    }
    length
}

/// What a word means outside arguments.
pub fn keyword(word: &str) -> Option<Token> {
    match word {
        "not" => Some(Token::Not),
        "forall" => Some(Token::Forall),
        "exists" => Some(Token::Exists),
        "true" | "True" => Some(Token::True),
        "false" | "False" => Some(Token::False),
        _ => None,
    }
}

/// The first token at or after `from`.
pub fn lexeme_at(text: &str, from: usize, is_argument: bool) -> Lexeme {
    let mut lexer = Token::lexer(&text[from..]);
    let Some(found) = lexer.next() else {
        return Lexeme { token: Token::End, span: Span::between(text.len(), text.len()) };
    };
    let start = from + lexer.span().start;
    let rest = &text[start..];
    let (token, length) = match (found, name_length(rest, is_argument)) {
        (Err(()), 0) => (Token::Stray, rest.chars().next().map_or(0, char::len_utf8)),
        (Ok(Token::Name) | Err(()), length) => {
            (keyword(&rest[..length]).filter(|_| !is_argument).unwrap_or(Token::Name), length)
        }
        (Ok(token), _) => (token, lexer.span().len()),
    };
    Lexeme { token, span: Span::between(start, start + length) }
}
