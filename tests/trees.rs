//! `ponens tree` and the other pictures: what they hold, and the steps that replay them.

pub mod common;

use std::fs;

use common::{Folder, Run};
use serde_json::Value;

const HORN: &str = "q :- p.\np :- l, m.\nm :- b, l.\nl :- a, p.\nl :- a, b.\na.\nb.\n";
const NATURALS: &str = "nat(z).\nnat(s(N)) :- nat(N).\n";
const PATHS: &str = "r(X, Y) :- r(X, Z), e(Z, Y).\nr(X, Y) :- e(X, Y).\ne(1, 2).\ne(2, 3).\n";

fn tree(program: &str, arguments: &[&str]) -> Run {
    Folder::with(&[("p.pl", program)]).run(&[&["tree", "p.pl"], arguments].concat(), "")
}

fn picture(program: &str, arguments: &[&str]) -> Value {
    let run = tree(program, &[arguments, &["--format", "json"]].concat());
    serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}{}", run.stdout, run.stderr))
}

fn items<'a>(picture: &'a Value, key: &str) -> &'a [Value] {
    picture[key].as_array().unwrap()
}

/// A field of each node of one kind.
fn nodes<'a>(picture: &'a Value, kind: &str, field: &str) -> Vec<&'a str> {
    let nodes = items(picture, "nodes").iter().filter(|node| node["kind"] == kind);
    nodes.map(|node| node[field].as_str().unwrap_or_default()).collect()
}

#[track_caller]
fn has_remark(picture: &Value, text: &str) {
    assert!(picture["remarks"].to_string().contains(text), "no {text:?} in {}", picture["remarks"]);
}

#[test]
fn the_success_leaves_are_the_answers_in_order() {
    let program = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n";
    let goals = [
        "app(X, Y, [1,2])",
        "app(X, _, [1,2]), X \\= [], !",
        "member(X, [1,2,3]), (X > 1 -> Y = big ; Y = small)",
        "(X = 1 ; X = 2 ; X = 3), once(app(_, [Y|_], [X,X]))",
        "catch(throw(a), E, true)",
    ];
    for goal in goals {
        let answers = Folder::with(&[("p.pl", program)]).run(&["query", "p.pl", goal], "").stdout;
        assert_eq!(nodes(&picture(program, &[goal]), "success", "note"), Vec::from_iter(answers.lines()));
    }
}

#[test]
fn a_cut_removes_only_the_clauses_that_match() {
    let picture = picture("p(a, 1) :- !.\np(b, 2).\np(_Any, 3).\n", &["p(a, N)"]);
    assert_eq!(nodes(&picture, "pruned", "label"), ["p(_Any,3)"]);
}

#[test]
fn a_negation_has_a_subtree() {
    let picture = picture("p(a).\n", &["\\+ p(b), \\+ p(a)"]);
    assert_eq!(items(&picture, "edges").iter().filter(|edge| edge["kind"] == "negation").count(), 2);
    assert_eq!(nodes(&picture, "failure", "note"), ["b is not a", "the negated goal holds"]);
}

#[test]
fn a_negation_that_is_cut_short_gives_no_answer() {
    for shape in [&[][..], &["--and-or"]] {
        let picture = picture(NATURALS, &[&["\\+ nat(s(s(s(s(z)))))", "--depth", "3"], shape].concat());
        assert!(nodes(&picture, "truncated", "note").contains(&"undecided"));
        has_remark(&picture, "0 answers");
    }
}

#[test]
fn a_goal_that_depends_on_its_own_negation_is_undecided() {
    let picture = picture("w :- \\+ w.\n", &["w", "--and-or"]);
    assert_eq!(nodes(&picture, "truncated", "label"), ["w", "\\+w"]);
}

#[test]
fn a_cut_beyond_the_bound_puts_later_branches_in_doubt() {
    let program = format!("{NATURALS}p(1) :- nat(s(s(s(z)))), !.\np(2).\n");
    has_remark(&picture(&program, &["p(X)", "--depth", "3"]), "might have removed");
}

#[test]
fn a_loop_is_marked_but_a_generator_is_followed() {
    assert_eq!(nodes(&picture(PATHS, &["r(1, W)"]), "loop", "label"), ["r(1,Z_1), e(Z_1,W)"]);
    let naturals = picture(NATURALS, &["nat(N)", "--depth", "2"]);
    assert_eq!(nodes(&naturals, "success", "note"), ["N = z", "N = s(z)"]);
    has_remark(&naturals, "depth 2");
}

#[test]
fn every_endless_search_stops_at_the_bound_on_size() {
    for arguments in [&["repeat, fail"][..], &["repeat, fail", "--and-or"], &["nat(N)", "--forward"]] {
        let picture = picture(NATURALS, &[arguments, &["--nodes", "5"]].concat());
        assert!(items(&picture, "nodes").len() <= 6);
        has_remark(&picture, "--nodes");
    }
}

#[test]
fn an_exception_ends_the_tree_and_is_reported() {
    let run = tree("p(X) :- write(hello), X is foo + 1.\n", &["p(X)"]);
    assert_eq!(run.status, Some(2));
    assert!(run.stdout.contains("type_error") && run.stdout.contains("side effects"), "{}", run.stdout);
    assert!(run.stderr.contains("foo/0"), "{}", run.stderr);
}

#[test]
fn both_directions_draw_each_symbol_and_each_rule_once() {
    for direction in ["--and-or", "--forward"] {
        let picture = picture(HORN, &["q", direction]);
        assert_eq!(["nodes", "conjunctions", "edges"].map(|key| items(&picture, key).len()), [6, 5, 9]);
        assert_eq!(nodes(&picture, "fact", "label").len(), 2);
        assert_eq!(nodes(&picture, "success", "label").len(), 4);
    }
}

#[test]
fn a_rule_that_fails_half_way_is_drawn_whole() {
    let picture = picture("p :- a, b(2), c.\na.\nb(1).\nc.\n", &["p", "--and-or"]);
    assert_eq!(nodes(&picture, "failure", "label"), ["p", "b(2)"]);
    assert_eq!(nodes(&picture, "pruned", "label"), ["c"]);
}

#[test]
fn forward_chaining_counts_down_and_leaves_the_rest_false() {
    let picture = picture("p :- a, b.\na.\n", &["p", "--forward"]);
    assert!(picture["steps"].to_string().contains("p :- a, b waits for 1 more"));
    assert_eq!(nodes(&picture, "failure", "label"), ["p", "b"]);
}

#[test]
fn everything_shows_at_a_step_that_exists() {
    for arguments in [&["r(1, 3)"][..], &["r(1, W)", "--and-or"], &["r(1, W)", "--forward"]] {
        let picture = picture(PATHS, arguments);
        let steps = items(&picture, "steps").len() as u64;
        for part in [items(&picture, "nodes"), items(&picture, "edges")].concat() {
            assert!(part["step"].as_u64().unwrap() < steps, "{part}");
        }
    }
}

#[test]
fn forward_and_the_prompt_write_pictures() {
    let folder = Folder::with(&[("p.pl", HORN)]);
    folder.run(&["forward", "p.pl", "-o", "model.html"], "");
    folder.run(&["forward", "p.pl", "--goal", "q", "--why", "-o", "why.dot"], "");
    folder.run(&["p.pl"], ":forward.\n:save forward.svg\n:tree q.\n:save tree.tex\n");
    let expected = [
        ("model.html", "Take a from the agenda"),
        ("why.dot", "Why q"),
        ("forward.svg", "Forward chaining"),
        ("tree.tex", "tikzpicture"),
    ];
    for (file, text) in expected {
        assert!(fs::read_to_string(folder.0.path().join(file)).unwrap().contains(text), "{file}");
    }
}

#[test]
fn the_readme_shows_what_is_drawn_today() {
    let folder = Folder::with(&[("criminal.pl", include_str!("../examples/criminal.pl"))]);
    let run = folder.run(&["tree", "criminal.pl", "criminal(Who)", "--and-or", "--format", "svg"], "");
    assert!(
        run.stdout == include_str!("../docs/pictures/criminal.svg"),
        "in examples/, run: ponens tree criminal.pl 'criminal(Who)' --and-or -o ../docs/pictures/criminal.svg"
    );
}

#[test]
fn a_declared_table_answers_the_goal_that_repeats() {
    let tabled = picture(&format!(":- table r/2.\n{PATHS}"), &["r(1, Y)"]);
    assert_eq!(nodes(&tabled, "success", "note"), ["Y = 3", "Y = 2"]);
    assert!(nodes(&tabled, "loop", "label").is_empty());
    let cheapest = picture(":- table c(min).\nc(2).\nc(1).\n", &["c(X)"]);
    assert_eq!(nodes(&cheapest, "success", "note"), ["X = 1"]);
}
