//! `ponens trace` and `ponens why`, their commands at the prompt, and the debugger with piped input.

pub mod common;

use std::fs;

use common::{Folder, Run};
use serde_json::{Value, json};

const PROGRAM: &str = "\
parent(ann, bob).
parent(bob, cy).
grand(X, Z) :- parent(X, Y), parent(Y, Z).
max(X, Y, X) :- X >= Y, !.
max(_, Y, Y).
nat(z).
nat(s(N)) :- nat(N).
path(X, Y) :- path(X, Z), parent(Z, Y).
path(X, Y) :- parent(X, Y).
count(N) :- M is N + 1, count(M).
inner(Z) :- parent(ann, Y), trace, parent(Y, Z).
";

fn folder() -> Folder {
    Folder::with(&[("p.pl", PROGRAM), ("likes.csv", "ann,tea\n")])
}

fn explain(verb: &str, words: &[&str]) -> Run {
    folder().run(&[&[verb, "p.pl"], words].concat(), "")
}

fn as_json(verb: &str, words: &[&str]) -> Value {
    let run = explain(verb, &[words, &["--format", "json"]].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}{}", run.stdout, run.stderr))
}

fn prompt(input: &str) -> Run {
    folder().run(&["-q", "p.pl"], input)
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    parts.iter().fold(text, |rest, part| {
        rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} at its place in\n{text}")).1
    });
}

#[test]
fn a_step_has_its_clause_its_unifier_and_the_goals_left() {
    let steps = &as_json("trace", &["grand(ann, Who)"])["steps"];
    let expected = json!({
        "kind": "use",
        "depth": 1,
        "subject": "grand(X_1,Z_1) :- parent(X_1,Y_1), parent(Y_1,Z_1)",
        "source": "p.pl:3",
        "unifier": {"X_1": "ann", "Z_1": "Who"},
        "goals": {"first": ["parent(ann,Y_1)", "parent(Y_1,Who)"], "omitted": 0},
    });
    assert_eq!(steps[1], expected);
    assert_eq!(
        (&steps[6]["kind"], &steps[6]["remark"]),
        (&json!("skip"), &json!("argument 1: bob is not ann"))
    );
}

#[test]
fn a_trace_shows_loops_and_tables() {
    let run = explain("trace", &["path(ann, X), path(ann, _), \\+ path(cy, _), \\+ path(cy, _)"]);
    let parts =
        ["loop path", "table path/2", "a new table", "suspend", "store path(ann,bob)", "resume", "complete"];
    assert_in_order(&run.stdout, &parts);
    assert_in_order(&run.stdout, &["already proved, with 2 answers", "has already failed", "answer X = bob"]);
}

#[test]
fn a_trace_shows_negation_and_exceptions() {
    let run = explain("trace", &["catch(throw(oops), _, true), \\+ parent(ann, _)"]);
    assert_in_order(&run.stdout, &["raises oops", "catch oops", "refute \\+parent(ann,bob)", "0 answers"]);
    assert_eq!(run.status, Some(1));
    assert_eq!(as_json("trace", &["X is foo"])["stop"], "exception");
    assert_eq!(explain("trace", &["X is foo"]).status, Some(2));
}

#[test]
fn many_mismatches_are_counted_and_long_lines_wrapped() {
    let facts: String = (1..=20).map(|number| format!("n({number}, _).\n")).collect();
    let run = Folder::with(&[("n.pl", &facts)]).run(&["trace", "n.pl", "numlist(1, 900, L), n(20, L)"], "");
    assert_in_order(&run.stdout, &["skip n(8,", "skip 11 more clauses", "use n(20,"]);
    assert!(run.stdout.lines().all(|line| line.chars().count() <= 100), "{}", run.stdout);
}

#[test]
fn bounds_are_stated() {
    for verb in ["trace", "why"] {
        let limited = as_json(verb, &["nat(N)", "--limit", "2"]);
        assert_eq!(
            (&limited["answers"], &limited["stop"]),
            (&json!(["N = z", "N = s(z)"]), &json!("answer_limit"))
        );
        let run = explain(verb, &["count(0)", "--steps", "50"]);
        assert_in_order(&run.stderr, &["after 50 steps", "--steps"]);
        assert_eq!(run.status, Some(2));
    }
    assert_in_order(&explain("why", &["nat(N)"]).stderr, &["after 100 answers", "--limit"]);
}

#[test]
fn side_effects_are_told_and_kept_out_of_json() {
    let run = explain("trace", &["write(hello)"]);
    assert_in_order(&run.stdout, &["call write(hello)\nhello\n", "with a side effect"]);
    assert!(run.stderr.contains("side effects"));
    assert_eq!(as_json("why", &["write(hello)"])["side_effects"], true);
    assert_eq!(explain("why", &["last([1], X)"]).stderr, "");
    assert_in_order(&prompt("write(hello).\n:why\n").stderr, &["runs them again"]);
}

#[test]
fn a_proof_has_goals_sources_and_children() {
    let leaf = |goal, source| json!({"goal": goal, "source": source, "children": []});
    let children = [leaf("parent(ann,bob)", "p.pl:1"), leaf("parent(bob,cy)", "p.pl:2")];
    let expected = json!([{"goal": "grand(ann,cy)", "source": "p.pl:3", "children": children}]);
    assert_eq!(as_json("why", &["grand(ann, cy)"])["proofs"], expected);
    assert_eq!(as_json("why", &["likes(ann, X)", "--facts", "likes.csv"])["answers"], json!(["X = tea"]));
    let run = explain("why", &["grand(bob, _)"]);
    assert_eq!((run.status, run.stdout.as_str()), (Some(1), "false\n"));
}

#[test]
fn a_bare_why_proves_the_last_answer() {
    let run = prompt("parent(X, _).\n:why\n");
    assert!(run.stdout.ends_with("X = bob.\n\nX = bob\nparent(bob,cy)  % p.pl:2\n\n"), "{}", run.stdout);
    assert_in_order(&prompt(":why\nfail.\n:why\n").stderr, &["no query to explain", ":whynot"]);
}

#[test]
fn save_takes_the_format_from_the_extension() {
    let folder = folder();
    let input = ":save a.txt\n:why max(2, 1, M).\n:save a.doc\n:save a.tex\n:trace max(2, 1, M).\n:save a.txt\n:save a.svg\n";
    let run = folder.run(&["p.pl", "--color", "always"], input);
    assert_in_order(&run.stderr, &["no explanation to save", "extension", "saved a.tex"]);
    let saved = |name| fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert!(saved("a.tex").contains("tikzpicture"));
    assert!(saved("a.txt").starts_with("call max(2,1,M)\n"));
    assert!(saved("a.svg").contains("<svg"));
    assert!(explain("trace", &["max(2, 1, M)", "--format", "dot"]).stdout.contains("digraph"));
}

#[test]
fn tracing_lasts_until_it_is_switched_off() {
    let run = prompt("trace.\nmax(2, 1, M).\ntracing.\nnotrace.\nmax(2, 1, M).\ntracing.\n");
    let ports = "   Call: (1) max(2,1,M)\n   Call: (2) 2>=1\n   Exit: (2) 2>=1\n   Exit: (1) max(2,1,2)\n";
    assert_eq!(run.stderr, ports);
    assert_eq!(run.stdout, "true.\n\nM = 2.\n\ntrue.\n\ntrue.\n\nM = 2.\n\nfalse.\n\n");
}

#[test]
fn trace_in_a_clause_starts_at_once_in_debug_mode() {
    assert_in_order(&prompt("inner(Z).\nnat(z).\n").stderr, &["with the next query", "Call: (1) nat(z)"]);
    assert!(prompt("debug.\ninner(Z).\n").stderr.starts_with("   Call: (2) parent(bob,Z)\n"));
}

#[test]
fn explaining_a_goal_does_not_start_the_debugger() {
    let run = prompt(":why inner(Z).\nnat(z).\n");
    assert!(!run.stderr.contains("tracing") && !run.stderr.contains("Call:"), "{}", run.stderr);
}

#[test]
fn spy_points_and_visible_ports_choose_what_shows() {
    let run = prompt(
        "spy(max), visible([-all, +unify]).\nnat(z), !, max(2, 1, M).\nnospy(max/3).\nmax(2, 1, M).\n",
    );
    assert_eq!(
        run.stderr,
        "% Spy point on max/3\n * Unify: (1) max(2,1,2)\n% Spy point removed from max/3\n"
    );
    assert_in_order(&prompt("spy(nothing).\nleash(+nowhere).\n").stderr, &["nothing", "nowhere"]);
}

#[test]
fn a_program_may_have_its_own_trace() {
    let run =
        Folder::with(&[("p.pl", "trace :- write(mine).\nspy(bond).\n")]).run(&["p.pl"], "trace, spy(X).\n");
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("mine\nX = bond.\n\n", ""));
}
