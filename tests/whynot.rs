//! `ponens whynot` and `ponens unify`, and their commands at the prompt.

pub mod common;

use common::{Folder, Run};
use serde_json::{Value, json};

const FAMILY: &str = "parent(ann, bob).\nparent(bob, cy).\nparent(bbo, di).\n\
    grand(X, Z) :- parent(X, Y), parent(Y, Z).\n";
const COLOURS: &str = "colour(red) :- !.\ncolour(green).\n";

fn run(program: &str, arguments: &[&str], input: &str) -> Run {
    Folder::with(&[("p.pl", program)]).run(arguments, input)
}

fn whynot(program: &str, goal: &str) -> Run {
    run(program, &["whynot", "p.pl", goal], "")
}

fn unify(arguments: &[&str]) -> Run {
    run("", &[&["unify"], arguments].concat(), "")
}

fn parsed(run: Run) -> Value {
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}{}", run.stdout, run.stderr))
}

fn causes(program: &str, goal: &str) -> Vec<String> {
    let value = parsed(run(program, &["whynot", "p.pl", goal, "--format", "json"], ""));
    value["hints"].as_array().unwrap().iter().map(|hint| hint["cause"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn check(run: &Run, status: i32, sequence: &[&str]) {
    assert_eq!(run.status, Some(status), "{}{}", run.stdout, run.stderr);
    let mut rest = run.stdout.as_str();
    for text in sequence {
        rest = rest.split_once(text).unwrap_or_else(|| panic!("no {text:?} in\n{}", run.stdout)).1;
    }
}

#[test]
fn it_names_the_furthest_goal_and_the_nearest_fact() {
    let sequence = ["p.pl:4", "parent(ann,bob)", "parent(bob,di)", "p.pl:3", "parent(bbo,di)", "argument 1"];
    check(&whynot(FAMILY, "grand(ann, di)"), 0, &sequence);
    check(&whynot("p(X) :- member(X, [1,2,3]), X > 1, X < 2.", "p(X)"), 0, &["2>1", "2<2", "1 other choice"]);
    check(&whynot("p(X) :- ( X > 0, X > 5 ; X = 0 ).", "p(1)"), 0, &["1>5", "1=0"]);
}

#[test]
fn each_classic_mistake_gets_its_hint_and_no_other() {
    let mistakes = [
        (FAMILY, "grand(ann, di)", "spelling"),
        (FAMILY, "parent(\"ann\", X)", "type"),
        (FAMILY, "grand(cy, ann)", "swapped_arguments"),
        ("age(tom, '12').", "age(tom, 12)", "type"),
        ("", "2 is 4 / 2.0", "type"),
        ("", "member(aple, [pear, apple])", "spelling"),
        ("wrap(X, f(X)).", "wrap(Y, Y)", "occurs_check"),
        ("cat(tom). pet(rex). other(X) :- \\+ cat(X), pet(X).", "other(_)", "unbound_negation"),
        ("p(a). p(b). two(X, Y) :- X \\= Y, p(X), p(Y).", "two(X, Y)", "unbound_negation"),
        ("len([], 0). len([_|T], N) :- len(T, M), N = M + 1.", "len([a], 1)", "unevaluated"),
        ("down(0). down(N) :- N > 0, down(N - 1).", "down(3)", "unevaluated"),
        ("next(N) :- N is N + 1.", "next(1)", "reassignment"),
        ("", "X == 1", "identity"),
        (COLOURS, "colour(X), X \\== red", "cut"),
        (":- dynamic seen/1.", "seen(X)", "empty"),
        ("brother(a). p :- brothr(a).", "p", "undefined"),
        ("married(X, Y) :- married(Y, X).", "married(a, b)", "loop"),
        ("", "append([a], b, [a, b])", "not_a_list"),
        ("p(1).", "setof(X, (p(X), X > 1), L)", "no_solutions"),
    ];
    for (program, goal, cause) in mistakes {
        assert_eq!(causes(program, goal), [cause], "{goal}");
    }
}

#[test]
fn a_goal_that_is_simply_false_gets_no_hint() {
    let ancestors = format!("{FAMILY}anc(X, Y) :- parent(X, Y).\nanc(X, Y) :- parent(X, Z), anc(Z, Y).\n");
    let goals = [
        (ancestors.as_str(), "anc(ann, zed)"),
        (COLOURS, "colour(X), X == blue"),
        ("p(a, 1). q(X) :- \\+ p(X, _).", "q(a)"),
        ("node(n1). node(room12).", "node(room13)"),
    ];
    for (program, goal) in goals {
        assert_eq!(causes(program, goal), [""; 0], "{goal}");
    }
}

#[test]
fn library_goals_say_what_they_would_give() {
    check(&whynot("", "length([a, b], 3)"), 0, &["gives 2"]);
    check(&whynot("cat(tom).", "maplist(cat, [tom, rex])"), 0, &["cat(rex) fails"]);
    check(&whynot("", "maplist(succ, [1, 2], [2])"), 0, &["differ in length"]);
    check(&whynot("", "forall(member(X, [1, 5]), X < 3)"), 0, &["member(5,[1,5]) holds", "5<3"]);
}

#[test]
fn recursion_and_large_tables_stay_short() {
    let deep = whynot("mem(X, [X|_]).\nmem(X, [_|T]) :- mem(X, T).\n", "numlist(1, 500, L), mem(0, L)");
    check(&deep, 0, &["499 recursive calls", "mem(0,[])"]);
    let facts: String = (0..3000).map(|number| format!("row({number}, plain).\n")).collect();
    let wide = whynot(&(facts + "row(last, specail).\n"), "row(N, special)");
    check(&wide, 0, &["p.pl:3001", "specail"]);
    assert!(deep.stdout.lines().count() < 25 && wide.stdout.lines().count() < 12);
}

#[test]
fn tabled_programs_are_explained() {
    let program = ":- table r/2.\ne(a, b). e(b, a).\nr(X, Y) :- e(X, Y).\nr(X, Y) :- r(X, Z), e(Z, Y).\n";
    check(&whynot(program, "r(a, z)"), 0, &["p.pl:3", "e(a,z)", "p.pl:4", "e(b,z)"]);
    check(
        &whynot(":- table d(_, min).\nd(X, 1) :- X = a.\n", "d(b, N)"),
        0,
        &["its table has no such answer"],
    );
}

#[test]
fn side_effects_happen_once_and_none_that_a_cut_prevented() {
    let noisy = whynot(COLOURS, "writeln(hello), colour(X), X == green");
    assert_eq!(noisy.stdout.lines().filter(|line| *line == "hello").count(), 1);
    assert!(noisy.stderr.contains("side effects"));
    for hidden in ["writeln(hello)", "maplist(writeln, [hello])", "forall(member(G, [writeln(hello)]), G)"] {
        let guarded = whynot(&format!("p(1) :- !.\np(2) :- {hidden}.\n"), "p(X), X > 1");
        assert!(!guarded.stdout.contains("hello") && guarded.stderr.is_empty(), "{hidden}");
    }
}

#[test]
fn the_status_tells_a_failure_from_an_answer_and_from_an_error() {
    check(&whynot(FAMILY, "grand(ann, X)"), 1, &["grand(ann,cy)"]);
    check(&whynot("p(X) :- X > 0.", "p(_)"), 2, &["p.pl:1", "raises"]);
    let endless = run("up(N) :- M is N + 1, up(M).", &["whynot", "p.pl", "up(0)", "--steps", "100"], "");
    check(&endless, 2, &["has not ended", "keeps calling itself"]);
}

#[test]
fn the_prompt_explains_the_last_query_and_unifies() {
    let input = "grand(ann, di).\n:whynot\n:unify f(X) = f(g(X)).\n:unify --apart f(X) = f(g(X)).\n";
    check(&run(FAMILY, &["-q", "p.pl"], input), 0, &["false", "parent(bbo,di)", "occurs", "X = g(X_1)"]);
}

#[test]
fn the_substitution_is_composed_at_each_step() {
    let value = parsed(unify(&["f(X, Y)", "f(g(Y), a)", "--format", "json"]));
    assert_eq!(value["steps"][1]["substitution"], json!({"X": "g(Y)"}));
    assert_eq!(value["unifier"], json!({"X": "g(a)", "Y": "a"}));
    assert_eq!(value["instance"], "f(g(a),a)");
}

#[test]
fn renaming_is_suggested_only_if_it_helps() {
    let terms = ["knows(john, X)", "knows(X, elizabeth)"];
    check(&unify(&terms), 1, &["john is not elizabeth", "--apart"]);
    check(&unify(&[terms[0], terms[1], "--apart"]), 0, &["X_1 = john, X = elizabeth"]);
    assert!(!unify(&["f(X, a)", "f(X, b)"]).stdout.contains("--apart"));
    check(&unify(&["f(", "a"]), 2, &[]);
}

#[test]
fn a_unifier_of_exponential_size_is_abridged() {
    let arguments = |each: fn(usize) -> String| format!("f({})", Vec::from_iter((0..60).map(each)).join(","));
    let run = unify(&[&arguments(|at| format!("X{}", at + 1)), &arguments(|at| format!("g(X{at},X{at})"))]);
    check(&run, 0, &["not shown", "most general unifier", "..."]);
    assert!(run.stdout.len() < 100_000, "{}", run.stdout.len());
}

#[test]
fn both_verbs_have_every_format() {
    for (format, mark) in
        [("dot", "digraph"), ("svg", "<svg"), ("html", "<svg"), ("latex", "\\end{document}")]
    {
        check(&unify(&["f(X)", "f('%')", "--format", format]), 0, &[mark]);
        check(&run(FAMILY, &["whynot", "p.pl", "grand(ann, di)", "--format", format], ""), 0, &[mark]);
    }
}
