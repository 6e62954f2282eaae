//! Names that are used as operators and are none.

use super::{Advice, Scene};
use crate::source::Span;
use crate::syntax::read::fault::Problem;
use crate::syntax::read::lexer::Token;

/// Spellings from other languages and from mathematics, with what Prolog has for them.
const FOREIGN: &[(&str, &str)] = &[
    ("<= ≤ ⩽", "for \"less or equal\" write `=<`"),
    ("≥ ⩾", "for \"greater or equal\" write `>=`"),
    ("@<=", "write `@=<`"),
    ("@=>", "write `@>=`"),
    ("#<=", "write `#=<`"),
    (
        "!= <> /= =/= ~= =! ≠ \\\\= =/ /==",
        "write `\\=` for terms that do not unify, or `=\\=` for numbers that differ",
    ),
    ("!== \\===", "write `\\==` for terms that are not identical"),
    ("=== ≡", "write `==` for identical terms, or `=:=` for equal numbers"),
    ("&& & and AND ∧", "join goals with a comma"),
    ("|| or OR ∨", "join alternatives with `;`"),
    ("<- <-- ← ⇐ :-- ::- -: ;- :_ ::=", "a rule is written `Head :- Body`"),
    (
        "→ ⇒ if then else elif IF THEN ELSE",
        "write a rule as `Head :- Body`, and a choice as `( If -> Then ; Else )`",
    ),
    ("+= -= *= ++ --", "a variable keeps its value; compute a new one, as in `Next is N + 1`"),
    ("× ⋅", "to multiply write `*`"),
    ("÷", "to divide write `/`"),
    ("IS Is", "write `is`"),
    ("MOD Mod", "write `mod`"),
    ("∈", "write `member(Element, List)`"),
    ("::", "write a list as `[Head|Tail]`, or declare `::` with op/3"),
];

const NEGATIONS: &str = "not NOT ! ~ ¬ /+ +\\ \\\\+";

const LIBRARIES: &[(&str, &str)] = &[
    ("#= #\\= #< #> #=< #>= in ins .. #<==> #==> #<== #\\/ #/\\ #\\ in_set", "clpfd"),
    ("<=> ==> chr_constraint chr_type", "chr"),
];

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// `—`, `，` and the like, which look like ASCII and are not.
pub fn look_alike(scene: &Scene) -> Option<Advice> {
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    let ascii = |c: char| match c {
        '\u{2010}'..='\u{2015}' | '−' => Some('-'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - FULL_WIDTH_OFFSET),
        '。' | '․' => Some('.'),
        '、' | '،' => Some(','),
        '∗' => Some('*'),
        '∣' | '¦' => Some('|'),
        '∶' => Some(':'),
        '\u{37e}' => Some(';'),
        _ => None,
    };
    (0..=scene.at).filter(|&index| scene.is_symbols(index) && !scene.is_operator(index)).find_map(|index| {
        let (at, found, meant) =
            scene.word(index).char_indices().find_map(|(at, c)| Some((at, c, ascii(c)?)))?;
        let start = scene.start(index) + at;
        let message = format!("`{found}` (U+{:04X}) only looks like `{meant}`", u32::from(found));
        let advice = Advice::new(
            Span::between(start, start + found.len_utf8()),
            message,
            format!("type a plain `{meant}`"),
        );
        Some(advice.resume((meant == '.').then_some(start + found.len_utf8())))
    })
}

pub fn from_library(scene: &Scene) -> Option<Advice> {
    let (before, after) = scene.gap()?;
    [after, before].into_iter().find_map(|index| {
        let word = scene.word(index);
        let (_, library) =
            LIBRARIES.iter().find(|(names, _)| lists(names, word) && !scene.is_operator(index))?;
        let help = match *library {
            "chr" => {
                "ponens has no constraint handling rules; for an operator of your own use op/3".to_owned()
            }
            _ => format!("add `:- use_module(library({library})).` at the top of the file"),
        };
        Some(Advice::new(
            scene.span(index),
            format!("`{word}` is an operator of library({library}), which is not loaded"),
            help,
        ))
    })
}

pub fn foreign(scene: &Scene) -> Option<Advice> {
    if let Problem::Clash(other) = scene.fault.problem {
        let arrow = [scene.fault.span, other].into_iter().max_by_key(|span| span.start)?;
        return (arrow.of(scene.text) == "=>").then(|| {
            Advice::new(
                arrow,
                "`=>` is the neck of a rule, not a comparison",
                "for \"greater or equal\" write `>=`",
            )
        });
    }
    let at = scene.at;
    // `!=`, `||` and `;-` are two tokens each.
    let pairs = [at, at + 1].into_iter().filter(|&second| scene.touches(second));
    let pairs = pairs.map(|second| scene.span(second - 1).to(scene.span(second)));
    let singles = scene.gap().into_iter().flat_map(|(before, after)| [after, before]);
    let singles =
        singles.filter(|&index| !scene.is_operator(index) && (index == at || !scene.is_symbols(index)));
    let known = pairs.chain(singles.map(|index| scene.span(index))).find_map(|span| {
        let word = span.of(scene.text);
        let (_, help) =
            FOREIGN.iter().find(|(names, _)| lists(names, word) && !scene.roles(word).is_operator())?;
        Some(Advice::new(span, format!("`{word}` is not an operator in Prolog"), *help))
    });
    known.or_else(|| negation(scene))
}

fn negation(scene: &Scene) -> Option<Advice> {
    let (sign, goal) = scene.gap()?;
    let word = scene.word(sign);
    // A cut with a space after it only lacks its comma, and `not (Goal)` only has a space too many.
    let is_otherwise =
        word == "!" && !scene.touches(goal) || word == "not" && scene.token(goal) == Token::Open;
    (lists(NEGATIONS, word) && !is_otherwise).then(|| {
        Advice::new(
            scene.span(sign),
            format!("`{word}` is not a prefix operator in Prolog"),
            "to negate a goal write `\\+ Goal`",
        )
    })
}

/// `X=-1` or `a:-\+b`.
pub fn glued(scene: &Scene) -> Option<Advice> {
    let (before, after) = scene.gap()?;
    [after, before]
        .into_iter()
        .filter(|&index| scene.is_symbols(index) && !scene.is_operator(index))
        .find_map(|index| {
            let word = scene.word(index);
            let splits = word.char_indices().rev().take(4).map(|(at, _)| word.split_at(at));
            let is_pair = |(first, second): &(&str, &str)| {
                scene.roles(first).is_operator() && scene.roles(second).prefix.is_some()
            };
            let (first, second) = splits.into_iter().find(is_pair)?;
            Some(Advice::new(
                scene.span(index),
                format!("`{word}` is read as one name"),
                format!("put a space between them: `{first} {second}`"),
            ))
        })
}

/// `a, ; b` or `X = * 2`: the operator has been taken for an atom.
pub fn without_left_operand(scene: &Scene) -> Option<Advice> {
    let (name, _) = scene.gap().filter(|&(name, _)| scene.is_operator(name) && !scene.is_word(name))?;
    let (word, before) = (scene.word(name), name.checked_sub(1));
    scene.roles(word).infix?;
    Some(match before {
        Some(comma) if scene.token(comma) == Token::Comma => {
            Advice::new(scene.span(comma), format!("no comma goes before `{word}`"), "remove it")
        }
        _ => {
            let help = if before.is_none() {
                "remove the full stop before it"
            } else {
                "add one, or remove the operator"
            };
            Advice::new(scene.span(name), format!("`{word}` needs a term on its left"), help)
        }
    })
}

/// `john likes mary` or `a ~> b`.
pub fn undeclared(scene: &Scene) -> Option<Advice> {
    let (before, name) = scene.gap()?;
    let follows = scene.token(name + 1);
    let has_right = !(follows.is_closer()
        || matches!(follows, Token::Comma | Token::Bar | Token::End | Token::OpenArguments));
    let joins_two =
        has_right && !scene.token(before).is_closer() && scene.roles(scene.word(name + 1)).infix.is_none();
    let is_infix = scene.is_symbols(name) || scene.is_word(name) && joins_two;
    let word = scene.shown(name);
    if scene.roles(&word).prefix.is_some() {
        let help = format!("`{word}` goes before one term; put a comma before it if it starts a new goal");
        return Some(Advice::new(scene.span(name), format!("`{word}` cannot stand between two terms"), help));
    }
    let (index, help) = match is_infix {
        true => {
            (name, format!("write `{word}(Left, Right)`, or declare it first: `:- op(700, xfx, {word}).`"))
        }
        false if scene.is_symbols(before) && !scene.is_operator(before) => (
            before,
            format!("write `{0}(Term)`, or declare it first: `:- op(200, fy, {0}).`", scene.shown(before)),
        ),
        false => return None,
    };
    Some(Advice::new(scene.span(index), format!("`{}` is not an operator", scene.shown(index)), help))
}
