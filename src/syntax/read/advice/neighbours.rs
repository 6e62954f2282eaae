//! Two terms side by side that were meant as one.

use super::{Advice, Scene};
use crate::source::Span;
use crate::syntax::read::lexer::Token;

const NO_DICTS: &str =
    "use a compound term such as point(1, 2), a list of Key-Value pairs, or library(assoc)";

/// A `.` with no space after it: in `X.key`, `family.pl`, `.5` or `a(1).b(2).`
pub fn dot(scene: &Scene) -> Option<Advice> {
    let (before, after) = scene.gap()?;
    let dot =
        [after, before].into_iter().find(|&index| scene.word(index) == "." && scene.touches(index + 1))?;
    let (span, next) = (scene.span(dot), dot + 1);
    let previous = scene.touches(dot).then(|| scene.token(dot - 1));
    let at_top = scene.open_brackets(dot).is_empty();
    Some(match (previous, scene.token(next)) {
        (_, Token::Number) if dot == before => {
            let help = format!("write `0.{}`", scene.shown(next));
            Advice::new(span.to(scene.span(next)), "a number needs a digit before its point", help)
        }
        (Some(Token::Number), token) if token != Token::Name || !at_top => {
            let help = format!("write `{}.0`, or put the text in quotes", scene.shown(dot - 1));
            Advice::new(scene.span(dot - 1).to(span), "a number needs a digit after its point", help)
        }
        (Some(Token::Variable), Token::Name)
            if scene.word(next) != scene.word(0) && scene.word(next) != "pl" =>
        {
            let span = scene.span(dot - 1).to(scene.span(next));
            Advice::new(
                span,
                format!("`{}` looks into a dict, and ponens has no dicts", span.of(scene.text)),
                NO_DICTS,
            )
        }
        (Some(Token::Name | Token::Variable), Token::Name) if !at_top => unquoted_file_name(scene, dot),
        _ if at_top => Advice::new(span, "a full stop needs a space or a new line after it", "add one")
            .resume(span.end as usize),
        _ => Advice::new(span, "a `.` cannot join two terms", "use a comma, or put the text in quotes"),
    })
}

fn unquoted_file_name(scene: &Scene, dot: usize) -> Advice {
    let is_part = |index: usize| matches!(scene.token(index), Token::Name | Token::Variable | Token::Number);
    let first =
        (0..dot).rev().take_while(|&index| is_part(index) && scene.touches(index + 1)).last().unwrap_or(dot);
    let last =
        (dot..scene.len()).take_while(|&index| is_part(index) && scene.touches(index)).last().unwrap_or(dot);
    let span = scene.span(first).to(scene.span(last));
    let name = span.of(scene.text);
    Advice::new(span, "a name with a dot in it needs quotes", format!("write '{name}'"))
}

/// `_{a:1}` or `point{x:1}`.
pub fn dict(scene: &Scene) -> Option<Advice> {
    let (tag, open) = scene.gap()?;
    let is_tag = scene.is_word(tag) || scene.token(tag) == Token::Variable;
    (is_tag && scene.token(open) == Token::OpenCurly && scene.touches(open)).then(|| {
        Advice::new(
            scene.span(tag).to(scene.span(open)),
            "this starts a dict, and ponens has no dicts",
            NO_DICTS,
        )
    })
}

/// `Likes(ann, tea)`.
pub fn variable_as_name(scene: &Scene) -> Option<Advice> {
    let (name, _) = scene
        .gap()
        .filter(|&(name, open)| scene.token(name) == Token::Variable && scene.token(open) == Token::Open)?;
    if !scene.touches(name + 1) && name > 0 {
        return None;
    }
    let word = scene.word(name);
    let mut letters = word.trim_start_matches('_').chars();
    let lower: String = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
    let is_bound_earlier =
        (0..name).any(|index| scene.word(index) == word && scene.token(index + 1) != Token::Open);
    let help = match is_bound_earlier || lower.is_empty() {
        true => format!("to call the goal in `{word}` write `call({word}, ...)`; to build a term use `=..`"),
        false => format!("start the name with a small letter: `{lower}(...)`"),
    };
    Some(Advice::new(scene.span(name), format!("`{word}` is a variable, so it cannot take arguments"), help))
}

/// `likes (ann, tea)`.
pub fn space_before_arguments(scene: &Scene) -> Option<Advice> {
    let (name, open) = scene.gap().filter(|&(_, open)| scene.token(open) == Token::Open)?;
    let is_name = scene.is_word(name) || scene.token(name) == Token::QuotedName;
    // After `nl` or another goal with no arguments, a bracket on the next line starts a new goal.
    (is_name && (name == 0 || scene.indent(open).is_none())).then(|| {
        let (word, space) =
            (scene.shown(name), Span { start: scene.span(name).end, end: scene.span(open).start });
        Advice::new(
            space,
            format!("a space parts `{word}` from its arguments"),
            format!("remove the space: `{word}(...)`"),
        )
    })
}

/// `2x`, `3(a+b)`, `L[1]` or `f(a)(b)`.
pub fn touching(scene: &Scene) -> Option<Advice> {
    let (left, right) = scene.gap().filter(|&(_, right)| scene.touches(right))?;
    let span = scene.span(left).to(scene.span(right));
    let (first, second) = (scene.shown(left), scene.shown(right));
    Some(match (scene.token(left), scene.token(right)) {
        (Token::Number, Token::Name | Token::Variable) if !scene.is_symbols(right) && second != "!" => {
            Advice::new(
                span,
                format!("`{first}{second}` is neither a number nor a name"),
                format!("write '{first}{second}' for a name, or `{first}*{second}` to multiply"),
            )
        }
        (Token::Number, Token::Open) => {
            Advice::new(span, "a number cannot take arguments", format!("to multiply write `{first}*(...)`"))
        }
        (Token::Variable, Token::OpenSquare) => Advice::new(
            span,
            "Prolog has no indexing with `[...]`",
            format!("use `nth0(Index, {first}, Element)`, or add a comma"),
        ),
        (Token::Name, Token::OpenSquare) if scene.is_word(left) => Advice::new(
            span,
            "arguments go in round brackets",
            format!("write `{first}(...)`, or `{first}([...])` to pass a list"),
        ),
        (Token::Close, Token::Open) => Advice::new(
            span,
            "a term has only one list of arguments",
            "put all the arguments in one pair of brackets, or add a comma",
        ),
        _ => return None,
    })
}

/// `write(Hello there, world!)` or `mail(ann@example.org)`.
pub fn unquoted_text(scene: &Scene) -> Option<Advice> {
    let (_, right) = scene.gap()?;
    let open = scene.open_brackets(right).pop().filter(|&open| scene.token(open) == Token::OpenArguments)?;
    let is_plain =
        |index: &usize| matches!(scene.token(*index), Token::Name | Token::Variable | Token::Number);
    let first = (open..right).rev().take_while(is_plain).last()?;
    let last = (right..scene.len()).take_while(is_plain).last()?;
    let has_punctuation = matches!(scene.word(right), "!" | "?" | "@") && scene.touches(right);
    let is_output = ["write", "writeln", "print", "format"].contains(&scene.word(open - 1));
    let span = scene.span(first).to(scene.span(last));
    let ends_argument = matches!(scene.token(last + 1), Token::Comma | Token::Close);
    ((has_punctuation || is_output) && ends_argument && !span.of(scene.text).contains('\n'))
        .then(|| Advice::new(span, "this text needs quotes", format!("write '{}'", span.of(scene.text))))
}
