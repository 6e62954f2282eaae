//! Constraints in traces, proofs, trees, `whynot`, the debugger, forward chaining and `check`.

pub mod common;

use common::{Folder, Run};
use serde_json::{Value, json};

const PROGRAM: &str = r":- use_module(library(clpfd)).
digit(1). digit(2). digit(3).
pair(X, Y) :- [X,Y] ins 1..9, X #> Y + 2.
down(X) :- X #< 2.
down(X) :- X #> 1, Y #= X - 1, down(Y).
nat(N) :- nat(M), N #= M + 1.
";

fn run_on(program: &str, verb: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("p.pl", program)]).run(&[&[verb, "p.pl"], arguments].concat(), "")
}

fn run(verb: &str, arguments: &[&str]) -> Run {
    run_on(PROGRAM, verb, arguments)
}

#[track_caller]
fn check(text: &str, sequence: &[&str]) {
    let mut rest = text;
    for part in sequence {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in\n{text}")).1;
    }
}

#[test]
fn a_trace_shows_what_constraints_heads_and_labeling_narrow() {
    let trace = run("trace", &["pair(X, Y), digit(Y), label([X])"]).stdout;
    let head = ["use digit(2)", "X in 4..9 → 5..9, Y in 1..6 → 2"];
    check(
        &trace,
        &["% constraint", "X in 1..9, Y in 1..9", "X in 1..9 → 4..9, Y in 1..9 → 1..6", "X in 4..9 → 4"],
    );
    check(&trace, &head);
    check(&run("trace", &["pair(X, Y)"]).stdout, &["answer", "X in 4..9"]);
}

#[test]
fn a_step_lists_a_bounded_number_of_domains() {
    check(&run("trace", &["length(L, 25), L ins 0..1"]).stdout, &["domains: _A in 0..1", "and 15 more"]);
}

#[test]
fn json_has_the_domains_and_no_side_effect() {
    let change = json!({"first": [{"variable": "X", "from": "1..9", "to": "4..9"}], "omitted": 0});
    let parsed = |verb| {
        serde_json::from_str::<Value>(&run(verb, &["X in 1..9, X #> 3", "--format", "json"]).stdout).unwrap()
    };
    assert_eq!(parsed("why")["proofs"][0]["children"][1]["domains"], change);
    assert!(parsed("trace")["steps"].as_array().unwrap().iter().any(|step| step["domains"] == change));
    assert_eq!(parsed("trace")["side_effects"], false);
}

#[test]
fn every_picture_has_the_domains() {
    for format in ["text", "json", "dot", "svg", "html"] {
        for verb in ["why", "tree"] {
            check(&run(verb, &["X in 1..9, X #> 3", "--format", format]).stdout, &["1..9", "4..9"]);
        }
    }
}

#[test]
fn a_refusal_names_its_constraint() {
    for verb in ["trace", "tree"] {
        check(&run(verb, &["dif(X, 1), digit(X)"]).stdout, &["digit(1)", "refused by dif(X,1)"]);
    }
    let whynot = |goal| run("whynot", &[goal]).stdout;
    check(&whynot("X #> 5, digit(X)"), &["X in 6..sup", "digit(1)", "refused by X in 6..sup"]);
    check(&whynot("pair(X, Y), Y #> 7"), &["Y#>7", "refused by Y in 1..6"]);
    check(&whynot("dif(X, b), dif(X, a), X = a"), &["refused by dif(X,a)"]);
    assert!(!whynot("dif(X, c), f(X, a) = f(c, b)").contains("refused"));
    check(&whynot(r"X \= a, X = b"), &["hint", "dif(X,"]);
}

#[test]
fn looking_for_the_constraint_runs_no_frozen_goal_again() {
    let whynot = run("whynot", &["freeze(X, (put_char(@), nl, fail)), X = 1"]).stdout;
    assert_eq!(whynot.lines().filter(|&line| line == "@").count(), 1, "{whynot}");
}

#[test]
fn a_constrained_goal_is_no_loop() {
    for verb in ["trace", "tree"] {
        let text = run(verb, &["X in 0..4, down(X)"]).stdout;
        assert!(text.contains("X = 4") && !text.contains("loop") && !text.contains("repeats"), "{text}");
    }
}

#[test]
fn the_debugger_shows_domains_and_refusals() {
    let run = run("query", &["trace, X in 2..9, digit(X)"]);
    check(&(run.stdout + &run.stderr), &["% X in 2..9", "digit(1) is refused by X in 2..9", "X in 2..9 → 2"]);
}

#[test]
fn forward_chaining_takes_ground_constraints() {
    let forward =
        |rule| run_on(&format!(":- use_module(library(clpfd)).\nd(1). d(2).\n{rule}\n"), "forward", &[]);
    let facts = forward("p(X, Y) :- dif(X, Y), d(X), d(Y).\nq(Z) :- Z #= X + Y, X #< Y, d(X), d(Y).").stdout;
    check(&facts, &["p(1,2)", "p(2,1)", "q(3)"]);
    assert!(!facts.contains("p(1,1)") && !facts.contains("q(2)"), "{facts}");
    check(&forward("r(X) :- X #> 3.").stderr, &["X is unsafe", "a fact keeps no constraints"]);
    check(&forward("any(_).\nr(X) :- any(X), dif(X, a).").stderr, &["leaves a constraint"]);
}

#[test]
fn check_has_nothing_to_say() {
    let run = run("check", &[]);
    assert!(run.status == Some(0) && !run.stderr.contains("warning"), "{}", run.stderr);
}
