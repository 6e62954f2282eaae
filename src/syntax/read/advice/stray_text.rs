//! Text that was not meant as code: comments and quotes that are not marked as Prolog marks them.

use super::{Advice, Scene};
use crate::source::Span;
use crate::syntax::classes::is_alphanumeric;
use crate::syntax::read::fault::Problem;
use crate::syntax::read::lexer::Token;

const HOW_TO_COMMENT: &str = "a comment starts with `%`, or stands between `/*` and `*/`";

pub fn foreign_comment(scene: &Scene) -> Option<Advice> {
    let at = (0..=scene.at).find(|&index| {
        let word = scene.word(index);
        let is_mark = ["//", "--", "#"]
            .iter()
            .any(|mark| word.starts_with(mark) && word.chars().all(|c| mark.contains(c)));
        let wants_term = index == 0 || scene.token(index - 1) == Token::Comma || scene.is_neck(index - 1);
        let ends_line = word == "#" && scene.at == index && scene.indent(index).is_some();
        (is_mark || word == "*/" && index == 0)
            && (wants_term || ends_line)
            && scene.roles(word).prefix.is_none()
            && !(scene.token(index + 1) == Token::Comma || scene.token(index + 1).is_closer())
    })?;
    let advice = match scene.word(at) {
        "*/" => Advice::new(
            scene.span(at),
            "this `*/` closes no comment",
            "remove it, or open the comment with `/*`",
        ),
        mark => Advice::new(
            scene.span(at),
            format!("`{mark}` does not start a comment in Prolog"),
            HOW_TO_COMMENT,
        ),
    };
    Some(advice.resume((at == 0).then(|| scene.next_line(scene.start(0)))))
}

/// A line of plain words where a clause should start.
pub fn prose(scene: &Scene) -> Option<Advice> {
    let line_end = scene.next_line(scene.start(0));
    let line = scene.text[scene.start(0)..line_end].trim_end();
    let is_plain = |index| {
        scene.start(index) < line_end && (scene.is_word(index) || scene.token(index) == Token::Variable)
    };
    let words = (0..scene.len()).take_while(|&index| is_plain(index)).count();
    let enough = if line.ends_with('.') { 4 } else { 2 };
    if words < enough
        || scene.is_operator(0)
        || scene.is_operator(1)
        || line.contains(":-")
        || line.contains('(')
    {
        return None;
    }
    let span = Span::between(scene.start(0), scene.start(0) + line.len());
    Some(Advice::new(span, "this line looks like plain text, not a clause", HOW_TO_COMMENT).resume(line_end))
}

pub fn curly_quotes(scene: &Scene) -> Option<Advice> {
    let straight = |c| match c {
        '‘' | '’' | '‚' | '‛' | '´' | '′' | '＇' => Some('\''),
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' | '＂' => Some('"'),
        _ => None,
    };
    (0..=scene.at).filter(|&index| scene.is_symbols(index) && !scene.is_operator(index)).find_map(|index| {
        let (at, curly, plain) =
            scene.word(index).char_indices().find_map(|(at, c)| Some((at, c, straight(c)?)))?;
        let start = scene.start(index) + at;
        let advice = Advice::new(
            Span::between(start, start + curly.len_utf8()),
            format!("{curly} is a curly quote, as word processors type them"),
            format!("replace it and its partner with the straight quote {plain}"),
        );
        // A full stop between the quotes is not the end of the clause.
        let stop_is_quoted =
            scene.text[scene.end..scene.next_line(scene.end)].chars().any(|c| straight(c).is_some());
        Some(advice.resume(stop_is_quoted.then(|| scene.after_stop_line(start))))
    })
}

fn is_quoted(scene: &Scene, index: usize) -> bool {
    scene.word(index).starts_with(['\'', '"', '`'])
}

/// `'don't'` or `o'brien`.
pub fn apostrophe(scene: &Scene) -> Option<Advice> {
    let between_letters = |quote: usize| {
        scene.text[..quote].ends_with(char::is_alphabetic)
            && scene.text[quote..]
                .strip_prefix('\'')
                .is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    let (quote, help) = (0..=scene.at).filter(|&index| is_quoted(scene, index)).find_map(|index| {
        let (open, close) = (scene.start(index), scene.span(index).end as usize - 1);
        if between_letters(open) && index > 0 && !scene.is_operator(index - 1) {
            return Some((
                open,
                "put the whole name in quotes and write the apostrophe twice, as in 'o''brien'",
            ));
        }
        (scene.token(index) == Token::QuotedName
            && !scene.word(index).contains('\n')
            && between_letters(close))
        .then_some((close, "write an apostrophe between quotes twice, as in 'don''t'"))
    })?;
    let advice = Advice::new(Span::between(quote, quote + 1), "this apostrophe is read as a quote", help);
    Some(advice.resume(scene.after_stop_line(quote)))
}

/// A quote with no partner runs to the end of the text, or to a later quote that was meant to open.
pub fn open_quote(scene: &Scene) -> Option<Advice> {
    let runs_into_word =
        |index: usize| scene.text[scene.span(index).end as usize..].starts_with(is_alphanumeric);
    let swallows_code = |index: usize| {
        let first_line = scene.word(index).split_once('\n').map(|(line, _)| line.trim_end());
        first_line.is_some_and(|line| {
            runs_into_word(index) || [").", "),", "].", "],"].iter().any(|end| line.ends_with(end))
        })
    };
    let last = (0..=scene.at).filter(|&index| is_quoted(scene, index)).find(|&index| {
        swallows_code(index) || index == scene.at && scene.fault.problem == Problem::OpenQuote
    })?;
    // On a line with several quotes, the first to close where the next should open is the one.
    let line_start = scene.text[..scene.start(last)].rfind('\n').unwrap_or(0);
    let earlier = (0..last)
        .find(|&index| scene.start(index) >= line_start && is_quoted(scene, index) && runs_into_word(index));
    let index = earlier.unwrap_or(last);
    let (start, quote) = (scene.start(index), &scene.word(index)[..1]);
    let first_line = scene.word(index).lines().next().unwrap_or_default();
    let help = match first_line.contains(&format!("\\{quote}")) {
        true => format!(
            "`\\{quote}` is a quote inside the text; write `\\\\` for a backslash, or add the closing {quote}"
        ),
        false => format!("add the closing {quote}; for a line break inside the text write `\\n`"),
    };
    let advice = Advice::new(Span::between(start, start + 1), "this quote is never closed", help);
    Some(advice.resume(scene.after_stop_line(start)))
}

pub fn open_comment(scene: &Scene) -> Option<Advice> {
    let start = (scene.fault.problem == Problem::OpenComment).then_some(scene.fault.span.start as usize)?;
    let advice =
        Advice::new(Span::between(start, start + 2), "this comment is never closed", "end it with `*/`");
    Some(advice.resume(scene.next_clause_line(start)))
}
