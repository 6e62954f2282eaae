//! `ponens forward` and `:forward`: results, traces, proofs and statuses.

pub mod common;

use std::fs;

use common::{Folder, Run};
use serde_json::{Value, json};

const HORN: &str = "q :- p.\np :- l, m.\nm :- b, l.\nl :- a, p.\nl :- a, b.\na.\nb.\n";
const PATHS: &str = "e(1, 2).\ne(2, 3).\nr(X, Y) :- e(X, Y).\nr(X, Y) :- r(X, Z), e(Z, Y).\n";
const NATURALS: &str = "nat(z).\nnat(s(N)) :- nat(N).\n";

fn forward(program: &str, options: &[&str]) -> Run {
    Folder::with(&[("p.pl", program)]).run(&[&["forward", "p.pl"], options].concat(), "")
}

fn forward_json(program: &str, options: &[&str]) -> Value {
    let run = forward(program, &[options, &["--format", "json"]].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}{}", run.stdout, run.stderr))
}

#[track_caller]
fn check(run: Run, status: i32, stdout: &str, mentions: &[&str]) {
    assert_eq!((run.status, run.stdout.as_str()), (Some(status), stdout), "{}", run.stderr);
    for text in mentions {
        assert!(run.stderr.contains(text), "no {text:?} in {}", run.stderr);
    }
}

#[test]
fn a_goal_sets_the_status() {
    check(forward(HORN, &["--goal", "q"]), 0, "true\n", &[]);
    check(forward("p :- q.\nq :- p.\n", &["--goal", "p"]), 1, "false\n", &[]);
    check(forward("a.\nb :- a, a, true.\n", &["--goal", "b"]), 0, "true\n", &[]);
    check(forward(PATHS, &["--goal", "r(1, Y), Y > 2"]), 0, "Y = 3\n", &[]);
    check(forward(PATHS, &["--goal", "r(1,"]), 2, "", &["syntax error"]);
}

#[test]
fn the_model_reads_back() {
    let facts = "t('A b',\"s\",_).\nt(A,A,'$VAR'(1)).\n";
    check(forward(facts, &[]), 0, facts, &[]);
}

#[test]
fn a_disjunction_takes_no_round_of_its_own() {
    let program = "a. b :- a. c :- b, (x ; a, (b ; x)). d :- (true ; x), a. e :- x ; c, d. x :- x.\n";
    let trace = forward_json(program, &["--trace"]);
    assert_eq!(trace["rounds"], json!([["b", "d"], ["c"], ["e"]]));
    assert_eq!(trace["start"]["counts"][1]["rule"], "c :- b, (x ; a, (b ; x))");
}

#[test]
fn the_agenda_stops_at_the_goal() {
    let trace = forward_json(HORN, &["--goal", "l", "--trace"]);
    assert_eq!((&trace["rounds"], &trace["stop"]), (&json!([["l"]]), &json!("goal_reached")));
    let fired = json!({"rule": "l :- a, b", "source": "p.pl:5", "count": 0, "inferred": "l"});
    assert_eq!(trace["trace"][0]["steps"][1]["counts"][1], fired);
}

#[test]
fn a_first_order_step_has_its_rule_substitution_and_premises() {
    let step = json!({
        "rule": "r(X,Y) :- r(X,Z), e(Z,Y)",
        "source": "p.pl:4",
        "substitution": {"X": "1", "Y": "3", "Z": "2"},
        "premises": ["r(1,2)", "e(2,3)"],
        "fact": "r(1,3)",
    });
    assert_eq!(forward_json(PATHS, &["--trace"])["trace"][1]["steps"], json!([step]));
}

#[test]
fn a_substitution_shows_the_variables_that_stay_free() {
    let trace = forward_json("same(X, X).\nt(A, B) :- same(A, f(B)).\n", &["--trace"]);
    assert_eq!(trace["trace"][0]["steps"][0]["substitution"], json!({"A": "f(_A)", "B": "_A"}));
}

#[test]
fn a_proof_nests() {
    let leaf = |goal, source| json!({"goal": goal, "source": source, "children": []});
    let first = json!({"goal": "r(1,2)", "source": "p.pl:3", "children": [leaf("e(1,2)", "p.pl:1")]});
    let proof = json!({"goal": "r(1,3)", "source": "p.pl:4", "children": [first, leaf("e(2,3)", "p.pl:2")]});
    assert_eq!(forward_json(PATHS, &["--goal", "r(1, 3)", "--why"])["proofs"], json!([proof]));
}

#[test]
fn a_deep_proof_that_shares_much_stays_linear() {
    const LEVELS: usize = 5000;
    let level = |n: usize| format!("a{0} :- a{n}, b{n}.\nb{0} :- a{n}, b{n}.\n", n + 1);
    let program = "a0.\nb0.\n".to_owned() + &(0..LEVELS).map(level).collect::<String>();
    for format in ["text", "json"] {
        let run = forward(&program, &["--goal", &format!("a{LEVELS}"), "--why", "--format", format]);
        assert_eq!(run.status, Some(0));
        assert!(run.stdout.contains("above") && run.stdout.len() < 1000 * LEVELS);
    }
}

#[test]
fn formats_of_counts_answers_and_models() {
    check(forward(PATHS, &["--count"]), 0, "e/2 2\nr/2 3\n", &[]);
    check(forward(PATHS, &["--count", "--format", "csv"]), 0, "predicate,count\ne/2,2\nr/2,3\n", &[]);
    assert_eq!(forward_json(PATHS, &["--count"])["counts"], json!({"e/2": 2, "r/2": 3}));
    assert_eq!(forward_json(PATHS, &["--goal", "r(2, Y)"])["answers"], json!([{"Y": "3"}]));
    check(forward(PATHS, &["--goal", "r(2, Y)", "--format", "csv"]), 0, "Y\n3\n", &[]);
    check(forward(PATHS, &["--trace", "--format", "csv"]), 2, "", &["CSV"]);

    let folder = Folder::with(&[("p.pl", "a.\nb(1, 'x,y').\n")]);
    check(folder.run(&["forward", "p.pl", "-o", "model.csv"], ""), 0, "", &[]);
    let table = fs::read_to_string(folder.0.path().join("model.csv")).unwrap();
    assert_eq!(table, "predicate,arg1,arg2\na,,\nb,1,\"'x,y'\"\n");
}

#[test]
fn a_limit_gives_a_partial_result_and_never_false() {
    check(forward(NATURALS, &["--max-rounds", "1"]), 2, "nat(z).\nnat(s(z)).\n", &["partial", "1 round"]);
    check(forward(NATURALS, &["--goal", "nat(a)"]), 2, "", &["partial", "1000 rounds"]);
    check(forward(HORN, &["--goal", "q", "--max-rounds", "3"]), 2, "", &["partial"]);
    check(forward(HORN, &["--goal", "q", "--max-rounds", "4"]), 0, "true\n", &[]);
    assert_eq!(forward_json(NATURALS, &["--max-rounds", "1"])["partial"], true);
}

#[test]
fn terms_that_double_in_each_round_are_shortened() {
    for goal in [&[][..], &["--goal", "p(X)"]] {
        let run = forward("p(a).\np(f(X, X)) :- p(X).\n", &[goal, &["--max-rounds", "60"]].concat());
        assert_eq!((run.status, run.stdout.lines().count()), (Some(2), 61));
        assert!(run.stdout.lines().last().unwrap().contains("..."));
    }
}

#[test]
fn the_memory_limit_gives_counts() {
    let run = forward("t(a).\nt(f(X, Y)) :- t(X), t(Y).\n", &["--stack-limit", "4m"]);
    assert_eq!(run.status, Some(2));
    assert!(run.stdout.starts_with("t/1 ") && run.stderr.contains("--stack-limit"), "{}", run.stderr);
}

#[test]
fn a_violation_names_its_constraint_and_facts() {
    let program = "wet.\ndry :- wet.\nfalse :- wet, dry.\n";
    check(forward(program, &[]), 1, "wet.\ndry.\n", &["p.pl:3", "wet, dry"]);
    check(forward(program, &["--goal", "dry"]), 0, "true\n", &[]);
    let violations = &forward_json("n(1).\nfalse :- n(X), X < 2.\n", &[])["violations"];
    assert_eq!(violations[0]["premises"], json!(["n(1)", "1<2"]));
}

#[test]
fn what_cannot_be_saturated_is_named_with_its_line() {
    for rule in ["p :- q, !.", "p :- q, nl.", "p(X) :- X > 1.", "p :- \\+ p."] {
        check(forward(&format!("q.\n{rule}\n"), &[]), 2, "", &["p.pl:2"]);
        check(forward(&format!("q.\n{rule}\n"), &["--goal", "q"]), 0, "true\n", &[]);
    }
}

#[test]
fn a_refusal_speaks_in_the_words_of_the_source() {
    check(forward("p(X) :- X > 1.\n", &[]), 2, "", &["X>1 needs"]);
    check(forward(HORN, &["--goal", "3"]), 2, "", &["expected a goal"]);
    check(forward("rain.\n", &["--goal", "rian"]), 1, "false\n", &["rian/0 is not defined", "rain/0"]);
}

#[test]
fn a_piped_prompt_shows_every_round() {
    let run = Folder::with(&[("p.pl", PATHS)]).run(&["p.pl"], ":forward.\n:forward r(2, Y).\n");
    assert_eq!(run.stdout.matches("fixed point").count(), 2, "{}", run.stdout);
    assert!(run.stdout.contains("round 2") && run.stdout.contains("\nY = 3\n"), "{}", run.stdout);
}
