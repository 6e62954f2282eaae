use super::*;
use crate::logic::read::sentence;

fn shown(clauses: &Clauses) -> String {
    clauses.clauses.iter().map(Clause::to_string).collect::<Vec<_>>().join("; ")
}

fn converted(text: &str) -> String {
    shown(&for_showing(&sentence(text).unwrap()))
}

fn for_showing(formula: &Formula) -> Clauses {
    convert(formula, &mut || Ok(())).unwrap().clauses
}

fn for_solving(formula: &Formula) -> Clauses {
    let mut clausifier = Clausifier::new([formula]);
    clausifier.add(formula, &Source::Query, &mut || Ok(())).unwrap();
    clausifier.finish()
}

#[test]
fn conversions_are_those_of_the_textbook() {
    for (text, expected) in [
        ("B <=> P | Q", "¬B ∨ P ∨ Q; ¬P ∨ B; ¬Q ∨ B"),
        ("(A | ~A) & (B | B) & B & ~False", "B"),
        ("A & False", "A; □"),
        (
            "∀x (∀y Animal(y) ⇒ Loves(x, y)) ⇒ ∃y Loves(y, x)",
            "Animal(F1(x)) ∨ Loves(F2(x), x); ¬Loves(x, F1(x)) ∨ Loves(F2(x), x)",
        ),
        ("∃x P(x, C1)", "P(C2, C1)"),
        ("(∀x P(x)) ∨ ∀x Q(x)", "P(x) ∨ Q(y)"),
        ("∀a P(a) ∧ ∃x ∀x Q(x)", "P(y); Q(z)"),
        ("∀x ∃y P(y)", "P(F1(x))"),
    ] {
        assert_eq!(converted(text), expected);
    }
}

#[test]
fn solving_keeps_only_the_variables_that_a_skolem_term_needs() {
    let formula = sentence("∀x ∀u ∃y P(x, y) ∧ (∃z Q(y, z)) ∧ ∃w R(w)").unwrap();
    assert_eq!(shown(&for_solving(&formula)), "P(x, F1(x)); Q(F1(x), F2(x)); R(C1)");
}

#[test]
fn what_would_explode_stays_small() {
    let pairs: Vec<_> = (0..200).map(|n| format!("(A{n} & B{n})")).collect();
    for text in [pairs.join(" | "), pairs.join(" <=> "), format!("~({})", pairs.join(" <=> "))] {
        let formula = sentence(&text).unwrap();
        for made in [for_solving(&formula), for_showing(&formula)] {
            assert!(!made.definitions.is_empty() && made.clauses.len() < 200 * DISTRIBUTION_LIMIT);
        }
    }
}

fn random_formula(random: &mut fastrand::Rng, depth: usize) -> String {
    if depth == 0 || random.u8(..8) == 0 {
        return ["A", "B", "C", "E", "~A", "~B", "True", "False"][random.usize(..8)].to_owned();
    }
    let (left, right) = (random_formula(random, depth - 1), random_formula(random, depth - 1));
    format!("{}({left} {} {right})", ["", "~"][random.usize(..2)], ["&", "|", "=>", "<=>"][random.usize(..4)])
}

/// The clauses hold for some values of the new symbols just when the formula holds.
#[test]
fn clauses_have_the_models_of_their_formula() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut encoded = 0;
    for _ in 0..300 {
        let formula = sentence(&random_formula(&mut random, 4)).unwrap();
        for made in [for_solving(&formula), for_showing(&formula)] {
            let symbols =
                ["A", "B", "C", "E"].map(Name::from).into_iter().chain(made.definitions.iter().cloned());
            let symbols: Vec<Name> = symbols.collect();
            encoded += usize::from(symbols.len() > 4);
            let value =
                |row: usize, name: &Name| row >> symbols.iter().position(|s| s == name).unwrap() & 1 == 1;
            let is_true =
                |row, literal: &Literal| value(row, &literal.atomic.predicate) == literal.is_positive;
            let satisfies = |row| {
                made.clauses.iter().all(|clause| clause.literals.iter().any(|literal| is_true(row, literal)))
            };
            for row in 0..16 {
                let extends = (0..1 << made.definitions.len()).any(|new| satisfies(new << 4 | row));
                assert_eq!(extends, formula.holds(&|atomic| value(row, &atomic.predicate)), "{formula}");
            }
        }
    }
    assert!(encoded > 20);
}

#[test]
fn the_size_of_clauses_is_known_beforehand() {
    let formula = sentence("∀x ∀u ∃y (P(x) ∧ Q(y)) ∨ (A ∧ ¬R(f(y), u))").unwrap();
    let made = for_showing(&formula);
    let literals = made.clauses.iter().flat_map(|clause| &clause.literals);
    let symbols: usize = literals.map(|literal| size::of_atomic(&literal.atomic)).sum();
    // The Skolem term is listed once more.
    assert_eq!(size::as_clauses(&formula), symbols + 3);
}

#[test]
fn a_conversion_can_be_interrupted_in_its_last_step() {
    let pairs = Vec::from_iter((0..10).map(|n| format!("(A{n} & B{n})")));
    let mut polls = 0..100;
    let mut poll = || polls.next().map(drop).ok_or_else(|| crate::exception::Unwind::Interrupt.into());
    assert!(convert(&sentence(&pairs.join(" | ")).unwrap(), &mut poll).is_err());
}
