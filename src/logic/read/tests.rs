use super::{knowledge_base, sentence};

fn read(text: &str) -> String {
    match sentence(text) {
        Ok(formula) => {
            for written in [format!("{formula}"), format!("{formula:#}")] {
                assert_eq!(sentence(&written).ok().as_ref(), Some(&formula), "{written} reads back");
            }
            formula.to_string()
        }
        Err(error) => {
            format!("[{}] {}: {}", error.span.of(text), error.message, error.help.unwrap_or_default())
        }
    }
}

#[test]
fn formulas_read_as_the_slides_show_them() {
    for (text, expected) in [
        ("~A & B | C => D <=> E", "((¬A ∧ B) ∨ C ⇒ D) ⇔ E"),
        ("A -> B → C", "A ⇒ (B ⇒ C)"),
        ("B1,1 <==> (P_1,2 ⋁ P_{2,1})", "B1,1 ⇔ P_1,2 ∨ P_{2,1}"),
        ("L_{1,1}^{t-1} ∧ Alive^1 ∧ B₁,₁ ∧ Città", "L_{1,1}^{t-1} ∧ Alive^1 ∧ B₁,₁ ∧ Città"),
        ("(not(A) ⋁ !B ⋁ C).", "¬A ∨ ¬B ∨ C"),
        ("A & forall x. P(x) | Q", "A ∧ (∀x P(x) ∨ Q)"),
        ("~∃x∀y[P(x,y)]", "¬(∃x ∀y P(x, y))"),
        ("∀x,y P(x1,2) ⇒ Q(y)", "∀x1 ∀x ∀y P(x1, 2) ⇒ Q(y)"),
        ("exists a b. P(a, b, c)", "∃a ∃b P(a, b, c)"),
        ("∀x(P(x))", "∀x P(x)"),
        ("∀x P.", "∀x P"),
        ("loves(a, x) & y", "∀x loves(a, x) ∧ y"),
        ("'it''s'('x', true) => false", "it's('x', true) ⇒ False"),
    ] {
        assert_eq!(read(text), expected);
    }
}

#[test]
fn mistakes_are_named_where_they_stand() {
    for (text, expected) in [
        ("", "[] there is no formula"),
        ("A &", "[&] a formula is missing after `&`"),
        ("& A", "[&] a formula is missing before `&`"),
        ("A B", "[B] a connective is missing before `B`"),
        ("A v B", "[v] `v` has no meaning here: write `|`"),
        ("A^B", "[^] `^` has no meaning here: write `&`"),
        ("A, B => C", "[,] `,` has no meaning here: write `&`"),
        ("C :- A", "[:-] `:-` has no meaning here: put the premises first"),
        ("f(x) = x", "[=] `=` has no meaning here: there is no equality"),
        ("(A | B", "[(] this `(` is never closed"),
        ("A | B)", "[)] this `)` closes nothing"),
        ("[A | B)", "[)] `)` closes another kind of bracket: write `]`"),
        ("P(x & Q(x)", "[&] `&` stands among arguments"),
        ("P(x y)", "[y] a comma is missing"),
        ("P()", "[(] an argument is missing"),
        ("forall . P", "[forall] `forall` needs a variable"),
        ("forall x.", "[x] this quantifier has no formula"),
        ("Forall x. P(x)", "[x] a connective is missing before `x`: the universal quantifier is"),
        ("forall p. Q(a) & p(a)", "[p] `p` is a variable here"),
        ("A € B", "[€] `€` has no meaning here"),
    ] {
        assert!(read(text).starts_with(expected), "{text}: {}", read(text));
    }
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for deep in [
        "~".repeat(100_000) + "A",
        "A => ".repeat(100_000) + "A",
        "f(".repeat(9999) + "a" + &")".repeat(9999),
    ] {
        assert!(sentence(&deep).is_err_and(|error| error.message.contains("nested more than")));
    }
    assert!(sentence(&("A & ".repeat(100_000) + "A")).is_ok());
}

#[test]
fn a_sentence_goes_on_after_a_connective_and_inside_brackets() {
    let text = "% kings\r\nA &\r\n  B # both\r\n\r\n(C\n| D)\nforall x.\n  P(x).\nE";
    let sentences = knowledge_base("k", text).unwrap();
    let shown: Vec<_> = sentences.iter().map(|read| format!("{} {}", read.source, read.formula)).collect();
    assert_eq!(shown, ["k:2 A ∧ B", "k:5 C ∨ D", "k:7 ∀x P(x)", "k:9 E"]);
}

#[test]
fn each_faulty_line_has_one_error() {
    let text = "(A | B\nC => D\nE F (\nG\n| H\n";
    let errors = knowledge_base("k", text).unwrap_err();
    assert_eq!(errors.iter().map(|error| error.span.of(text)).collect::<Vec<_>>(), ["(", "F", "|"]);
}
