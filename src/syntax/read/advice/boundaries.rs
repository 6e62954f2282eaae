//! Where one clause or goal ends and the next begins.

use super::{Advice, Scene};
use crate::source::Span;
use crate::syntax::read::fault::Problem;
use crate::syntax::read::lexer::Token;

fn stop_missing_after(scene: &Scene, last: usize) -> Advice {
    let span = scene.span(last);
    match scene.word(last) {
        "," => Advice::new(span, "this clause ends in a comma, not a full stop", "replace the `,` with `.`"),
        ";" => {
            Advice::new(span, "this clause ends in a semicolon, not a full stop", "replace the `;` with `.`")
        }
        _ => {
            let last_character = scene.text.floor_char_boundary(span.end as usize - 1);
            let span = Span::between(last_character, span.end as usize);
            Advice::new(span, "this clause has no full stop at its end", "add a `.` after it")
        }
    }
}

fn stop_missing_before(scene: &Scene, next: usize) -> Advice {
    stop_missing_after(scene, next - 1)
        .label(scene.span(next), "the next clause starts here")
        .resume(scene.start(next))
}

pub fn missing_last_stop(scene: &Scene) -> Option<Advice> {
    (scene.fault.problem == Problem::MissingEnd).then(|| stop_missing_after(scene, scene.len() - 1))
}

/// The first token of the head that stands before a neck, if the head is a name with its arguments.
fn head_before(scene: &Scene, neck: usize) -> Option<usize> {
    let last = neck.checked_sub(1)?;
    let name = if scene.token(last) == Token::Close {
        scene.open_brackets(last).pop()?.checked_sub(1)?
    } else {
        last
    };
    matches!(scene.token(name), Token::Name | Token::QuotedName).then_some(name)
}

/// A second term starts where a clause would, or has a neck of its own.
pub fn missing_stop(scene: &Scene) -> Option<Advice> {
    let next = scene.at;
    let starts_clause = match scene.fault.problem {
        Problem::OperatorExpected => {
            let neck = (next..scene.len()).find(|&index| scene.is_neck(index));
            let in_body = (0..next).any(|index| scene.is_neck(index));
            // Some people do not indent a body, and then a comma is as likely.
            let unindented_body =
                in_body && (1..next).any(|index| scene.is_at_margin(index) && scene.is_word(index));
            let is_head = neck.and_then(|neck| head_before(scene, neck)) == Some(next);
            let could_be_head =
                scene.is_word(next) || scene.token(next) == Token::QuotedName || scene.word(next) == "?-";
            let is_same_fact = !in_body && next > 1 && scene.word(next) == scene.word(0);
            could_be_head
                && (scene.is_at_margin(next) && !unindented_body
                    || is_same_fact
                    || is_head && (in_body || scene.indent(next).is_some()))
        }
        Problem::Clash(_) => scene.word(next) == ":-" && scene.is_at_margin(next),
        _ => false,
    };
    (starts_clause && scene.open_brackets(next).is_empty()).then(|| stop_missing_before(scene, next))
}

/// Two necks in one clause, with a comma or a semicolon before the second head.
pub fn comma_for_stop(scene: &Scene) -> Option<Advice> {
    let Problem::Clash(other) = scene.fault.problem else { return None };
    let (first, second) = (scene.index_of(other).min(scene.at), scene.index_of(other).max(scene.at));
    if !scene.is_neck(second) || !scene.open_brackets(second).is_empty() {
        return None;
    }
    let is_separator = |index: usize| matches!(scene.word(index), "," | ";");
    let next = if is_separator(second - 1) {
        second
    } else {
        head_before(scene, second).filter(|_| scene.is_neck(first))?
    };
    (next > first && is_separator(next - 1)).then(|| stop_missing_before(scene, next))
}

/// `X = *.` or `a..`: the full stop has become part of a name.
pub fn glued_stop(scene: &Scene) -> Option<Advice> {
    let index = (0..=scene.at).find(|&index| {
        let ends_line = index + 1 == scene.len() || scene.indent(index + 1).is_some();
        scene.is_symbols(index) && scene.word(index).ends_with('.') && ends_line && !scene.is_operator(index)
    })?;
    let (word, span) = (scene.word(index), scene.span(index));
    let advice = match word.trim_end_matches('.') {
        "" => Advice::new(span, "a clause ends in just one full stop", "remove the others"),
        name => Advice::new(
            span,
            format!("`{word}` is read as one name, not as `{name}` and a full stop"),
            "put a space before the `.`",
        ),
    };
    Some(advice.resume(span.end as usize))
}

/// `X is N % 2,` or `rate(5%).`: the rest of the line has become a comment.
pub fn remainder_sign(scene: &Scene) -> Option<Advice> {
    let index = (0..scene.at).rev().find(|&index| {
        let after = &scene.text[scene.span(index).end as usize..scene.start(index + 1)];
        let comment = after.trim_start_matches(' ').strip_prefix('%').and_then(|rest| rest.lines().next());
        let looks_like_code = |rest: &str| {
            let operand = rest.split([' ', ',', '.', ')']).next().unwrap_or_default();
            let is_divisor = operand.parse::<u64>().is_ok()
                || operand.len() <= 2 && operand.starts_with(char::is_uppercase);
            (is_divisor || rest.starts_with([')', ',']))
                && (rest.ends_with([',', '.']) || rest.contains("=:="))
        };
        matches!(scene.token(index), Token::Variable | Token::Number)
            && comment.map(str::trim).is_some_and(looks_like_code)
    })?;
    let end = scene.span(index).end as usize;
    let sign = end + scene.text[end..].find('%')?;
    let advice = Advice::new(
        Span::between(sign, sign + 1),
        "this `%` starts a comment",
        "for a remainder write `mod`; text with a `%` in it needs quotes",
    );
    Some(advice.resume(scene.after_stop_line(sign)))
}

/// Two goals or arguments on lines of their own, with nothing between them.
pub fn missing_comma(scene: &Scene) -> Option<Advice> {
    let (last, next) = scene.gap().filter(|&(_, next)| scene.indent(next).is_some())?;
    // A text that needs no full stop is a query or a lone term, and has no head.
    let in_head = !scene.options.end_optional
        && !(0..next).any(|index| scene.is_neck(index))
        && scene.open_brackets(next).is_empty();
    let (message, help) = match (in_head, scene.open_brackets(next).is_empty()) {
        (true, _) => (
            "`:-` or a full stop is missing after this",
            "add `:-` if a body follows, or `.` if this is a fact",
        ),
        (_, true) => {
            ("a comma is missing after this goal", "add a `,`, or a full stop if the clause ends here")
        }
        _ => ("a comma is missing after this", "add a `,`"),
    };
    Some(
        Advice::new(scene.span(last), message, help)
            .label(scene.span(next), "this follows with nothing between"),
    )
}
