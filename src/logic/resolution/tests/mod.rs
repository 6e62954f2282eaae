mod checker;
mod random;

use super::{Limits, prove};
use crate::explain::finding::{Finding, Verdict, braces};
use crate::logic::{Detail, Problem, read};

const WEST: &str = "American(x) & Weapon(y) & Sells(x, y, z) & Hostile(z) => Criminal(x)
    Owns(Nono, M1)\nMissile(M1)\nMissile(x) & Owns(Nono, x) => Sells(West, x, Nono)
    Missile(x) => Weapon(x)\nEnemy(x, America) => Hostile(x)\nAmerican(West)\nEnemy(Nono, America)";
const CURIOSITY: &str = "∀x (∀y Animal(y) => Loves(x, y)) => (∃y Loves(y, x))
    ∀x (∃z Animal(z) & Kills(x, z)) => (∀y ~Loves(y, x))\nAnimal(x) => Loves(Jack, x)
    Kills(Jack, Tuna) | Kills(Curiosity, Tuna)\nCat(Tuna)\nCat(x) => Animal(x)";
/// Its only models are infinite.
const ENDLESS: &str = "Less(x, S(x))\nLess(x, y) & Less(y, z) => Less(x, z)\n~Less(x, x)";

fn problem(sentences: &str, query: &str) -> Problem {
    Problem {
        sentences: read::knowledge_base("t.kb", sentences)
            .unwrap_or_else(|_| panic!("cannot read {sentences}")),
        query: read::sentence(query).unwrap_or_else(|_| panic!("cannot read {query}")),
    }
}

/// Checks the proof, if there is one.
fn solve(problem: &Problem, clauses: Option<usize>) -> Finding {
    let Ok(finding) = prove(
        problem,
        Limits { clauses, depth: None },
        Detail { trace: true, picture: true },
        &mut || Ok(()),
    ) else {
        panic!("nothing interrupts it")
    };
    if finding.verdict == Verdict::Entailed {
        checker::check(problem, &finding.proof).unwrap();
    }
    finding
}

fn ask(sentences: &str, query: &str) -> Finding {
    solve(&problem(sentences, query), Some(2000))
}

fn steps(finding: &Finding) -> usize {
    finding.proof.iter().filter(|line| !line.premises.is_empty()).count()
}

fn witnesses(sentences: &str, query: &str) -> Vec<String> {
    ask(sentences, query).witnesses.iter().filter_map(|witness| braces(witness)).collect()
}

#[test]
fn pelletiers_problems_are_proved() {
    let cases: Vec<&str> = include_str!("pelletier.txt").split("== ").skip(1).collect();
    assert_eq!(cases.len(), 46);
    for case in cases {
        let lines: Vec<&str> = case.lines().collect();
        let [number, sentences @ .., query] = &lines[..] else { panic!("no query in {case}") };
        let finding = solve(&problem(&sentences.join("\n"), query), None);
        assert_eq!(finding.verdict, Verdict::Entailed, "problem {number}: {}", finding.reason);
    }
}

#[test]
fn textbook_problems_have_short_proofs() {
    assert_eq!(steps(&ask("B11 <=> P12 | P21\n~B11", "~P12")), 2);
    assert!(steps(&ask(WEST, "Criminal(West)")) <= 9);
    assert!(steps(&ask(CURIOSITY, "Kills(Curiosity, Tuna)")) <= 10);
}

#[test]
fn the_checker_rejects_a_spoilt_proof() {
    let west = problem(WEST, "Criminal(West)");
    let spoilers: [fn(&mut Finding); 4] = [
        |finding| _ = finding.proof.pop(),
        |finding| finding.proof[1].statement = "Owns(Nono, x)".to_owned(),
        |finding| finding.proof.iter_mut().for_each(|line| line.unifier.clear()),
        |finding| finding.proof.last_mut().unwrap().premises[0] = 1,
    ];
    for spoil in spoilers {
        let mut finding = solve(&west, None);
        spoil(&mut finding);
        assert!(checker::check(&west, &finding.proof).is_err());
    }
}

#[test]
fn a_witness_is_disjunctive_only_where_it_must_be() {
    assert_eq!(witnesses(WEST, "∃x Criminal(x)"), ["{x/West}"]);
    assert_eq!(witnesses(CURIOSITY, "∃w Kills(w, Tuna)"), ["{w/Curiosity}"]);
    assert_eq!(witnesses("P(A) | P(B)", "∃x P(x)"), ["{x/A}", "{x/B}"]);
    assert_eq!(witnesses("P(A) | P(B)\nQ(C)\nQ(x) => P(x)", "∃x P(x)"), ["{x/C}"]);
    assert_eq!(witnesses("P(A, z, F(z))", "∃x ∃y P(x, B, y)"), ["{x/A, y/F(B)}"]);
}

#[test]
fn an_inconsistent_knowledge_base_entails_everything() {
    let finding = ask("P\nP => Q\n~Q", "R");
    assert_eq!(finding.verdict, Verdict::Entailed);
    assert!(finding.reason.contains("inconsistent"));
}

#[test]
fn the_order_saturates_what_would_go_on_for_ever() {
    for (sentences, query) in [
        ("King(John)\nKing(x) => King(Father(x))", "King(Richard)"),
        ("R(A, B)\nR(B, C)\nR(x, y) & R(y, z) => R(x, z)", "R(C, A)"),
        ("P(x, F(x))", "∃y P(y, y)"),
        (CURIOSITY, "Kills(Jack, Tuna)"),
    ] {
        assert_eq!(ask(sentences, query).verdict, Verdict::NotEntailed, "{query}");
    }
}

#[test]
fn a_long_proof_is_whole_and_its_picture_is_cut() {
    let rules: String = (0..300).map(|i| format!("P{i} => P{}\n", i + 1)).collect();
    let finding = ask(&format!("{rules}P0"), "P300");
    assert_eq!(steps(&finding), 301);
    let picture = finding.picture.unwrap();
    assert_eq!(picture.remarks, ["only the last 500 of 603 lines are drawn"]);
    assert!(picture.edges.iter().all(|edge| edge.to < edge.from && edge.from < picture.nodes.len()));
}

#[test]
fn a_limit_means_unknown() {
    assert_eq!(ask(ENDLESS, "Less(A, B)").verdict, Verdict::Unknown);
}

#[test]
fn a_bound_on_depth_means_unknown() {
    let chain = problem("P(x) => P(F(x))\nP(A)", "P(F(F(F(F(A)))))");
    let verdict = |problem, depth| {
        prove(problem, Limits { depth, clauses: None }, Detail::default(), &mut || Ok(()))
            .ok()
            .map(|one| one.verdict)
    };
    assert_eq!(verdict(&chain, Some(0)), Some(Verdict::Unknown));
    assert_eq!(verdict(&chain, Some(3)), Some(Verdict::Entailed));
}

#[test]
fn an_exponential_unifier_is_given_up() {
    let each = |pattern: fn(usize) -> String| Vec::from_iter((0..60).map(pattern)).join(", ");
    let fact = format!("P({})", each(|i| format!("x{i}, x{i}")));
    let denial = format!("~P({})", each(|i| format!("y{}, F(y{i}, y{i})", i + 1)));
    assert_eq!(ask(&format!("{fact}\n{denial}"), "Q").verdict, Verdict::Unknown);
}
