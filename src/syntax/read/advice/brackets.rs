//! Brackets that do not pair up.

use super::{Advice, Scene};
use crate::syntax::read::fault::Problem;
use crate::syntax::read::lexer::Token;

fn partner(bracket: &str) -> char {
    match bracket {
        "(" => ')',
        "[" => ']',
        "{" => '}',
        ")" => '(',
        "]" => '[',
        _ => '{',
    }
}

/// `f(a. b)`: the brackets do close, after the full stop.
pub fn stop_inside(scene: &Scene) -> Option<Advice> {
    if scene.fault.problem != Problem::Unbalanced || scene.token(scene.at) != Token::End {
        return None;
    }
    let (open, rest) = (scene.open_brackets(scene.at), scene.next_clause());
    let count = |is: fn(Token) -> bool| rest.iter().filter(|lexeme| is(lexeme.token)).count();
    let innermost =
        *open.last().filter(|_| count(Token::is_closer) == count(Token::is_opener) + open.len())?;
    let advice = Advice::new(
        scene.span(scene.at),
        "this full stop ends the clause inside brackets",
        "use a comma to go on, or remove it; text with a full stop in it needs quotes",
    );
    Some(
        advice
            .label(scene.span(innermost), "still open here")
            .resume(rest.last().map(|last| last.span.end as usize)),
    )
}

pub fn unbalanced(scene: &Scene) -> Option<Advice> {
    if !matches!(scene.fault.problem, Problem::Unbalanced | Problem::MissingEnd) {
        return None;
    }
    let (found, at) = (scene.word(scene.at), scene.span(scene.at));
    match (scene.open_brackets(scene.at).pop(), scene.token(scene.at)) {
        (None, Token::End) => None,
        (None, _) => Some(Advice::new(
            at,
            format!("this `{found}` closes nothing"),
            format!("remove it, or add the `{}` that it belongs to", partner(found)),
        )),
        (Some(open), Token::End) => Some(unclosed(scene, open)),
        (Some(open), _) => {
            let opener = scene.word(open);
            let help =
                format!("close the `{opener}` with `{}` first, or correct this bracket", partner(opener));
            let advice = Advice::new(at, format!("this `{found}` does not match the open `{opener}`"), help);
            Some(advice.label(scene.span(open), "opened here"))
        }
    }
}

fn unclosed(scene: &Scene, open: usize) -> Advice {
    let opener = scene.word(open);
    let next_clause = (open + 1..scene.at)
        .find(|&index| scene.is_at_margin(index) && scene.is_word(index) && scene.ends_term(index - 1));
    let neck = (open + 1..scene.at).find(|&index| scene.is_neck(index));
    let latest = [next_clause.map(|next| next - 1), neck, Some(scene.at)]
        .into_iter()
        .flatten()
        .min()
        .unwrap_or(scene.at);
    let closer = partner(opener);
    let advice = Advice::new(
        scene.span(open),
        format!("this `{opener}` is never closed"),
        format!("add the missing `{closer}`"),
    );
    advice.label(scene.span(latest), "still open here").resume(next_clause.map(|next| scene.start(next)))
}
