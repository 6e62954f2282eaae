//! Each mistake gets one message, at the right spot, and costs one clause.

use proptest::prelude::*;

use super::{options, read_all, seeded};
use crate::syntax::operators::Operators;

/// A faulty clause with ⟦ ⟧ around the spot to mark, and words of the message or its help.
const MISTAKES: &[(&str, &str)] = &[
    ("likes(ann, tea⟦)⟧", "no full stop"),
    ("a :-\n    b,\n    ⟦c⟧", "no full stop"),
    ("a :- b⟦,⟧\nc :- d.", "ends in a comma"),
    ("a :- b⟦;⟧\nc(X) :- d(X).", "semicolon"),
    (":- dynamic a/⟦1⟧\n:- dynamic b/1.", "no full stop"),
    ("a :-\n    b(1⟦)⟧\n    c.", "comma is missing"),
    ("a(X⟦)⟧\n    b(X).", "`:-` or a full stop"),
    ("a(1)⟦.⟧b(2).", "needs a space"),
    ("a(X) :- X = ⟦*.⟧", "space before"),
    ("a(1)⟦..⟧", "just one"),
    ("⟦.⟧", "empty clause"),
    ("a :- b⟦,⟧ .", "nothing follows"),
    ("a ⟦:-⟧ .", "no goal"),
    ("a(1,⟦,⟧2).", "two commas"),
    ("a(1⟦,⟧).", "nothing follows"),
    ("a(X) :- X is 1 ⟦+⟧ .", "on its right"),
    ("a :- b⟦,⟧ ; c.", "no comma goes"),
    ("a(X) :- X is ⟦*⟧ 2.", "on its left"),
    ("a :- write(⟦Hello big world!⟧).", "'Hello big world!'"),
    ("mail(⟦ann@example.org⟧).", "needs quotes"),
    ("rate(5⟦%⟧).", "starts a comment"),
    ("a :- not⟦ ⟧(b).", "`not(...)`"),
    ("s --> [a] ⟦s⟧ [b].", "add a comma"),
    ("a(b ⟦c⟧).", "'b c'"),
    ("a :- write ⟦'x'⟧.", "`write(...)`"),
    ("a :- ! ⟦b⟧.", "add a comma"),
    ("likes⟦ ⟧(ann, tea).", "space"),
    ("⟦Likes⟧(ann, tea).", "`likes(...)`"),
    ("map(F, X) :- ⟦F⟧(X).", "call(F, ...)"),
    ("a(X) :- X ⟦<=⟧ 3.", "`=<`"),
    ("a(X) :- X ⟦=>⟧ 3.", "`>=`"),
    ("a(X) :- X ⟦!=⟧ 3.", "`\\=`"),
    ("a(X) :- X⟦!==⟧b.", "`\\==`"),
    ("a :- b ⟦&&⟧ c.", "comma"),
    ("a :- b ⟦||⟧ c.", "`;`"),
    ("a :- b ⟦or⟧ c.", "`;`"),
    ("a :- ⟦not⟧ b(1).", "`\\+ Goal`"),
    ("a :- ⟦!⟧b.", "`\\+ Goal`"),
    ("a(X) :- ⟦if⟧ X > 1 then b.", "If -> Then"),
    ("a ⟦<-⟧ b.", "Head :- Body"),
    ("a(X) :- X⟦=-⟧1.", "`= -`"),
    ("a⟦:-\\+⟧b.", "`:- \\+`"),
    ("a(X) :- Y is X ⟦%⟧ 2,\n    Y = 0.", "`mod`"),
    ("a(X) :- X ⟦#=⟧ 1.", "library(clpfd)"),
    ("a(X) :- X ⟦ins⟧ 1..9.", "library(clpfd)"),
    ("john ⟦likes⟧ mary.", "op(700, xfx, likes)"),
    ("a(X) :- 1 < X ⟦<⟧ 3.", "chained"),
    ("a(X) :- X = ⟦\\+⟧ b.", "`= (\\+ ...)`"),
    ("a(X) :- X is 2 ** 3 ⟦**⟧ 4.", "brackets"),
    ("a :⟦–⟧ b.", "only looks like `-`"),
    ("a(1⟦，⟧2).", "only looks like `,`"),
    ("name(⟦‘⟧Ada Byron’).", "curly quote"),
    ("a :- write(⟦“⟧Done. Bye”).", "curly quote"),
    ("a :- write('don⟦'⟧t').", "apostrophe"),
    ("name(o⟦'⟧brien).", "apostrophe"),
    ("a :- write(⟦'⟧hello).", "never closed"),
    ("a :- write(⟦\"⟧hello),\n    nl.", "never closed"),
    ("a :- write(⟦'⟧one), write('two').", "never closed"),
    ("path('C:⟦\\d⟧ata').", "backslash"),
    ("⟦/*⟧ about a\n   and more", "comment is never closed"),
    ("⟦//⟧ it's a comment", "`%`"),
    ("⟦#⟧ a comment", "`%`"),
    ("⟦Family relations⟧", "plain text"),
    ("a⟦(⟧1, b(2).", "never closed"),
    ("a⟦(⟧1, 2", "never closed"),
    ("a(1)⟦)⟧.", "closes nothing"),
    ("a([1, 2⟦)⟧.", "does not match"),
    ("a(1⟦.⟧ 2).", "inside brackets"),
    ("a([H|T⟦,⟧ U]).", "only one term"),
    ("a(⟦_{⟧k: 1}).", "no dicts"),
    ("a(D) :- b(⟦D.key⟧).", "no dicts"),
    (":- consult(⟦lib/family.pl⟧).", "'lib/family.pl'"),
    ("a(⟦.5⟧).", "`0.5`"),
    ("a(⟦5.⟧).", "`5.0`"),
    ("a(⟦2nd⟧).", "'2nd'"),
    ("a(L, X) :- X = ⟦L[⟧0].", "nth0"),
    ("a(⟦\u{1}⟧).", "U+0001"),
];

#[test]
fn messages() {
    let operators = Operators::default();
    let wrong = MISTAKES.iter().filter_map(|(marked, words)| {
        let text = format!("first.\n{}\nlast('x').\n", marked.replace(['⟦', '⟧'], ""));
        let clauses = read_all(&text, &options(&operators, false));
        let errors: Vec<_> = clauses.iter().filter_map(|clause| clause.as_ref().err()).collect();
        let is_right = matches!(errors[..], [error] if {
            let (start, end) = (error.span.start as usize, error.span.end as usize);
            format!("{}⟦{}⟧{}", &text[..start], &text[start..end], &text[end..]).contains(marked)
                && format!("{} {}", error.message, error.help.clone().unwrap_or_default()).contains(words)
        });
        let goes_on = matches!(clauses.last(), Some(Ok(last)) if last == "last(x)");
        (!is_right || !goes_on).then(|| format!("{marked}\n    {clauses:?}"))
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

const PIECES: &[&str] = &[
    "a", "X", "_", "1", "0'", "1.", "e", "(", ")", "[", "]", "{", "}", ",", "|", ".", ". ", " ", "\n", "'",
    "\"", "\\", "%", "/*", "*/", ":-", "=>", "-", "=", "!", ";", "#", "//", "not", "é", "’", "。", "\u{a0}",
    "\t", "\0",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_text_is_read_to_its_end_and_every_mark_lies_in_it(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..14),
        iso: bool,
        end_optional: bool,
    ) {
        let (text, operators) = (pieces.concat(), Operators::default());
        let options = super::ReadOptions { end_optional, ..options(&operators, iso) };
        for error in read_all(&text, &options).into_iter().filter_map(Result::err) {
            for span in error.labels.iter().map(|(span, _)| *span).chain([error.span]) {
                prop_assert!(text.get(span.start as usize..span.end as usize).is_some());
            }
        }
    }
}
