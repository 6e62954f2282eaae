//! Colours for a query as it is typed.

use colored::{ColoredString, Colorize};

use crate::source::Span;
use crate::syntax::read::{Lexer, Token};

/// A token, or `None` for text that is not one.
type Piece = (Option<Token>, Span);

/// Marks the bracket at the cursor, or else just before it, together with its partner.
pub fn highlight(line: &str, cursor: Option<usize>) -> String {
    let pieces: Vec<Piece> = (Lexer::new(line, 0, false).with_comments())
        .map(|found| {
            found.map_or_else(|fault| (None, fault.span), |lexeme| (Some(lexeme.token), lexeme.span))
        })
        .collect();
    let (pairs, strays) = match_brackets(&pieces, line);
    let pair_at = |at: usize| pairs.iter().find(|pair| pair.contains(&at));
    let marked = cursor.and_then(|at| pair_at(at).or_else(|| pair_at(at.checked_sub(1)?)));
    let mut text = String::new();
    let mut done = 0;
    for (token, span) in pieces {
        let (start, word) = (span.start as usize, span.of(line));
        let painted = match token {
            _ if marked.is_some_and(|pair| pair.contains(&start)) => word.bold().underline(),
            _ if strays.contains(&start) => word.red().bold(),
            _ => paint(token, word),
        };
        text += &format!("{}{painted}", &line[done..start]);
        done = span.end as usize;
    }
    text + &line[done..]
}

fn paint(token: Option<Token>, word: &str) -> ColoredString {
    match token {
        Some(Token::Variable) => word.cyan(),
        Some(Token::Number) => word.magenta(),
        Some(Token::QuotedName | Token::Text) => word.green(),
        Some(Token::Comment) => word.dimmed(),
        Some(_) => word.normal(),
        None => word.yellow(),
    }
}

/// The offsets of the brackets that pair up, and of the closing ones that have no partner.
fn match_brackets(pieces: &[Piece], line: &str) -> (Vec<[usize; 2]>, Vec<usize>) {
    let (mut open, mut pairs, mut strays) = (Vec::new(), Vec::new(), Vec::new());
    for (_, span) in pieces {
        let at = span.start as usize;
        match span.of(line) {
            "(" => open.push((at, ")")),
            "[" => open.push((at, "]")),
            "{" => open.push((at, "}")),
            closer @ (")" | "]" | "}") => match open.pop_if(|(_, wanted)| *wanted == closer) {
                Some((opener, _)) => pairs.push([opener, at]),
                None => strays.push(at),
            },
            _ => {}
        }
    }
    (pairs, strays)
}
