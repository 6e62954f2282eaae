//! What to say of a fault when no rule knows a likelier cause.

use super::{Advice, Scene};
use crate::source::Span;
use crate::syntax::read::fault::Problem;
use crate::syntax::read::lexer::Token;
use crate::syntax::read::number::RATIONAL_DIGITS;
use crate::syntax::read::quoted;

pub fn describe(scene: &Scene) -> Advice {
    let (span, word) = (spot(scene), scene.shown(scene.at));
    let (message, help) = match scene.fault.problem {
        Problem::OperatorExpected => return missing_operator(scene),
        Problem::TermExpected => return missing_term(scene),
        Problem::Clash(other) => return clash(scene, other),
        Problem::IllegalCharacter => {
            let code = span.of(scene.text).chars().next().map_or(0, u32::from);
            (
                format!("the invisible character U+{code:04X} cannot stand in a program"),
                "delete it; your editor may not show it",
            )
        }
        Problem::UnknownEscape => (
            format!("`{}` is not an escape sequence", span.of(scene.text).trim_end()),
            "for a backslash write `\\\\`; in a file name `/` works on every system",
        ),
        Problem::IllegalCode => {
            ("no character has this code".to_owned(), "use a Unicode code point, at most `\\x10FFFF\\`")
        }
        Problem::ControlInQuotes => (
            "ISO allows no tab or control character between quotes".to_owned(),
            "write an escape such as `\\t`",
        ),
        Problem::MissingCharacter => (
            "a character is missing after `0'`".to_owned(),
            "write `0'a` for the code of a, `0'\\n` for a line end",
        ),
        Problem::LongRational => (
            format!("both parts of this rational number have more than {RATIONAL_DIGITS} digits"),
            "write two integers, and divide them with `rdiv`",
        ),
        Problem::ZeroDenominator => {
            (format!("`{word}` divides by zero"), "the number after `r` is the denominator")
        }
        Problem::FloatOverflow => {
            (format!("`{word}` is too large for a float"), "floats end at 1.8e308; integers have no limit")
        }
        Problem::AfterTail => (
            "only one term can follow the `|` of a list".to_owned(),
            "put the elements before the bar: `[A, B|Rest]`",
        ),
        Problem::BareOperator => {
            (format!("in ISO the operator `{word}` cannot be an operand"), "put it in round brackets")
        }
        Problem::LooseArgument => (
            format!("in ISO `{word}` binds too loosely for an argument"),
            "put the argument in round brackets",
        ),
        Problem::NoArguments => ("in ISO a compound term needs an argument".to_owned(), "remove the `()`"),
        Problem::Unbalanced | Problem::MissingEnd | Problem::OpenQuote | Problem::OpenComment => {
            ("this full stop ends an empty clause".to_owned(), "remove it")
        }
    };
    Advice::new(span, message, help)
}

/// The fault itself, where the lexer has marked the whole of a quoted token.
fn spot(scene: &Scene) -> Span {
    let (span, token) = (scene.fault.span, scene.fault.span.of(scene.text));
    let inside =
        token.starts_with(['\'', '"', '`']).then(|| quoted::scan(token, scene.options.iso, |_| {}).1);
    inside
        .flatten()
        .map_or(span, |fault| Span { start: span.start + fault.span.start, end: span.start + fault.span.end })
}

fn missing_operator(scene: &Scene) -> Advice {
    let (before, after) = (scene.at.saturating_sub(1), scene.at);
    let (left, right) = (scene.shown(before), scene.shown(after));
    let is_plain = |index| scene.is_word(index) || scene.token(index) == Token::Variable;
    let in_brackets = !scene.open_brackets(after).is_empty();
    let starts_goal = before == 0 || scene.token(before - 1) == Token::Comma || scene.is_neck(before - 1);
    let help = if !in_brackets
        && scene.is_word(before)
        && starts_goal
        && scene.token(after + 1) != Token::OpenArguments
    {
        format!("arguments go in brackets, as in `{left}(...)`; goals have a comma between them")
    } else if !in_brackets && !(0..after).any(|index| scene.is_neck(index)) {
        "put `:-` between a head and its body, a comma between goals, or a full stop between facts".to_owned()
    } else if is_plain(before) && is_plain(after) && scene.token(after + 1) != Token::OpenArguments {
        format!("add a comma; a name with a space in it needs quotes, as in '{left} {right}'")
    } else {
        "add a comma".to_owned()
    };
    Advice::new(
        scene.span(after),
        format!("a comma or an operator is missing between `{left}` and `{right}`"),
        help,
    )
}

fn missing_term(scene: &Scene) -> Advice {
    let found = scene.word(scene.at);
    let Some(before) = scene.at.checked_sub(1) else {
        return Advice::new(
            scene.fault.span,
            format!("a clause cannot start with `{found}`"),
            "remove it, or the full stop before it",
        );
    };
    let (previous, span) = (scene.word(before), scene.span(before));
    match (scene.token(before), scene.token(scene.at)) {
        (Token::Comma, Token::Comma) => {
            Advice::new(scene.fault.span, "two commas stand in a row", "remove one")
        }
        (Token::Comma, Token::Bar) => Advice::new(span, "no comma goes before the `|`", "remove it"),
        (Token::Comma, _) => {
            Advice::new(span, "nothing follows this comma", "remove it, or add what is missing")
        }
        (Token::Open, Token::Close) => Advice::new(
            span.to(scene.fault.span),
            "these brackets are empty",
            "remove them; the empty list is `[]`",
        ),
        (Token::Bar, _) => {
            Advice::new(span, "nothing follows this `|`", "add the rest of the list, as in `[Head|Tail]`")
        }
        (token, _) if token.is_opener() => {
            let help = format!("add it; for the character itself write '{found}'");
            Advice::new(scene.fault.span, format!("a term is missing before this `{found}`"), help)
        }
        _ if scene.is_neck(before) => Advice::new(
            span,
            format!("no goal follows this `{previous}`"),
            format!("add a body, or remove the `{previous}` to state a fact"),
        ),
        _ => Advice::new(
            span,
            format!("`{previous}` needs a term on its right"),
            "add one, or remove the operator",
        ),
    }
}

fn clash(scene: &Scene, inner: Span) -> Advice {
    let outer = scene.fault.span;
    let (loose, tight) = (inner.of(scene.text), outer.of(scene.text));
    let is_prefix = |index: usize| index == 0 || !scene.ends_term(index - 1);
    let is_comparison = |name| scene.roles(name).infix.is_some_and(|operator| operator.priority == 700);
    let (message, help) = if is_prefix(scene.index_of(inner)) && inner.start > outer.start {
        (
            format!("`{loose}` binds too loosely to follow `{tight}`"),
            format!("add brackets: `{tight} ({loose} ...)`"),
        )
    } else if scene.is_neck(scene.at) && scene.is_neck(scene.index_of(inner)) {
        (
            format!("this clause already has a `{loose}`"),
            "end it with a full stop before the next one starts".to_owned(),
        )
    } else if is_comparison(loose) && is_comparison(tight) {
        (
            format!("`{loose}` and `{tight}` cannot be chained"),
            format!("make two goals, `A {loose} B, B {tight} C`, or add brackets"),
        )
    } else {
        (
            format!("the priorities of `{loose}` and `{tight}` clash"),
            "add brackets to say which applies first".to_owned(),
        )
    };
    let (first, second) = if inner.start < outer.start { (inner, outer) } else { (outer, inner) };
    Advice::new(second, message, help).label(first, "it clashes with this")
}
