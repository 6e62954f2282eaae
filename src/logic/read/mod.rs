//! Reading formulas. The grammar is `grammar/formula.lalrpop`.

mod advice;
pub mod build;
pub mod lexer;
mod scanner;
#[cfg(test)]
mod tests;

use lalrpop_util::{ParseError, lalrpop_mod};

use super::Sentence;
use super::formula::{Formula, MAX_DEPTH};
use crate::explain::Source;
use crate::syntax::read::SyntaxError;
use advice::{Scene, error};
use build::Builder;
use lexer::{Token, keyword, lexeme_at, name_length};
use scanner::Scanner;

lalrpop_mod!(grammar, "/formula.rs");

/// After so many, the file is probably of another kind.
const MOST_ERRORS: usize = 20;

/// It needs no quotes.
pub fn is_plain_name(name: &str, is_argument: bool) -> bool {
    !name.is_empty()
        && name_length(name, is_argument) == name.len()
        && (is_argument || keyword(name).is_none())
}

/// One closed formula, over any number of lines.
pub fn sentence(text: &str) -> Result<Formula, Box<SyntaxError>> {
    parse(text, &mut Scanner::new(text, 0, false), &mut Builder::new(text))
}

/// The sentences of a `.kb` file, or its errors.
pub fn knowledge_base(file: &str, text: &str) -> Result<Vec<Sentence>, Vec<SyntaxError>> {
    let (mut sentences, mut errors, mut builder) = (Vec::new(), Vec::new(), Builder::new(text));
    let (mut position, mut counted, mut line) = (0, 0, 1);
    while errors.len() < MOST_ERRORS {
        let first = lexeme_at(text, position, false);
        match first.token {
            Token::End => break,
            Token::LineEnd => {
                position = first.span.end as usize;
                continue;
            }
            _ => {}
        }
        line += text[counted..position].matches('\n').count();
        counted = position;
        let mut scanner = Scanner::new(text, position, true);
        match parse(text, &mut scanner, &mut builder) {
            Ok(formula) => {
                let source = Source::Clause { file: file.to_owned(), line };
                sentences.push(Sentence { formula, source, span: scanner.span() });
                position = scanner.position();
            }
            Err(found) => {
                errors.push(*found);
                position = resume(text, scanner);
            }
        }
    }
    if errors.is_empty() { Ok(sentences) } else { Err(errors) }
}

/// Where to go on after an error: at the next sentence, or at the next line if a bracket hides that.
fn resume(text: &str, mut scanner: Scanner) -> usize {
    let scene = Scene::new(text, &scanner);
    let start = scene.found.span.start as usize;
    if scene.is_next_sentence() {
        return start;
    }
    scanner.by_ref().for_each(drop);
    match scanner.seen.last() {
        Some((_, Some(_))) => text[start..].find(['\n', '\r']).map_or(text.len(), |rest| start + rest),
        _ => scanner.position(),
    }
}

fn parse(text: &str, scanner: &mut Scanner, builder: &mut Builder) -> Result<Formula, Box<SyntaxError>> {
    let too_deep = |scanner: &Scanner| {
        let message = format!("this formula is nested more than {MAX_DEPTH} deep");
        error(scanner.span(), message, "give its parts names, in sentences of their own")
    };
    builder.start_sentence();
    let tokens = scanner.by_ref().map(|lexeme| (lexeme.span.start, lexeme, lexeme.span.end));
    let formula = match grammar::SentenceParser::new().parse(builder, tokens) {
        Ok(parsed) => parsed.value,
        Err(ParseError::User { .. }) => return Err(too_deep(scanner).into()),
        Err(_) => return Err(Scene::new(text, scanner).explain().into()),
    };
    let formula = builder.resolve(formula).map_err(|span| {
        let message = format!("`{}` is a variable here, and can only be an argument", span.of(text));
        error(span, message, "a quantifier ranges over objects, not over predicates or functions")
    })?;
    if formula.free_variables().len() > MAX_DEPTH {
        let message = format!("this formula has more than {MAX_DEPTH} variables with no quantifier");
        return Err(error(scanner.span(), message, "split it into several sentences").into());
    }
    Ok(formula.closed())
}
