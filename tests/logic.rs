//! `ponens prove`, and `:prove` and `:cnf` at the prompt.

pub mod common;

use std::fs;

use common::{Folder, Run};
use serde_json::{Value, json};

const BREEZE: &str = "B11 ⇔ (P12 ∨ P21)\n¬B11\n";
const HORN: &str = "P => Q\nL & M => P\nB & L => M\nA & P => L\nA & B => L\nA\nB\n";
const KINGS: &str =
    "∀x King(x) ∧ Greedy(x) ⇒ Evil(x)\nKing(John)\n∀y Greedy(y)\nforall x. King(x) => King(Father(x))\n";
const PATHS: &str = "Path(x, y) & Edge(y, z) => Path(x, z)\nEdge(x, y) => Path(x, y)\n\
    Edge(A, B)\nEdge(B, A)\nEdge(B, C)\n";
const GRAPH: &str = "edge(x, y).\nedge(y, 'New York').\npath(A, B) :- edge(A, B) ; path(A, C), edge(C, B).\n\
    same(A, B) :- A = B.\nlast([E], E).\nlast([_|T], E) :- last(T, E).\n";
const CHAINING: [&str; 2] = ["forward", "backward"];

fn prove_in(file: &str, text: &str, query: &str, options: &[&str]) -> Run {
    Folder::with(&[(file, text)]).run(&[&["prove", file, query], options].concat(), "")
}

fn prove(sentences: &str, query: &str, options: &[&str]) -> Run {
    prove_in("k.kb", sentences, query, options)
}

/// Also checks that the status goes with the result.
fn parsed(run: Run) -> Value {
    let value: Value = serde_json::from_str(&run.stdout).unwrap_or_else(|_| panic!("{}", run.stderr));
    let status =
        [("entailed", 0), ("not entailed", 1), ("unknown", 3)].into_iter().find(|it| value["result"] == it.0);
    assert_eq!(run.status, status.map(|it| it.1), "{value}");
    value
}

fn found(sentences: &str, query: &str, method: &str) -> Value {
    parsed(prove(sentences, query, &["--method", method, "--format", "json"]))
}

fn assert_mentions(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in\n{text}");
}

fn assert_refused(run: Run, parts: &[&str]) {
    assert_eq!((run.status, run.stdout.as_str()), (Some(2), ""));
    assert_mentions(&run.stderr, parts);
}

#[test]
fn every_method_decides_propositional_horn_clauses() {
    for method in ["forward", "backward", "resolution", "truth-table", "dpll", "cdcl", "herbrand"] {
        assert_eq!(found(HORN, "Q", method)["result"], "entailed", "{method}");
        assert_eq!(found(HORN, "Q & R", method)["result"], "not entailed", "{method}");
    }
}

#[test]
fn the_method_suits_the_input() {
    let many = String::from_iter((0..60).map(|number| format!("P{number} | P{}\n", number + 1)));
    let cases = [
        (HORN, "Q", "forward"),
        (PATHS, "Path(A, C)", "forward"),
        (KINGS, "Evil(Richard)", "backward"),
        (BREEZE, "~P12", "dpll"),
        (&many, "P1", "cdcl"),
        ("P(x) | Q(x)\n", "P(A)", "resolution"),
    ];
    for (sentences, query, method) in cases {
        assert_eq!(parsed(prove(sentences, query, &["--format", "json"]))["method"], method);
        assert_mentions(&prove(sentences, query, &[]).stdout, &[&format!("method {method}")]);
    }
}

#[test]
fn counter_models() {
    let model = json!({"B11": false, "P12": false, "P21": false});
    assert_eq!(found(BREEZE, "P12", "truth-table")["model"], model);
    for method in CHAINING {
        let model = json!({"A": true, "B": true, "C": false, "D": false});
        assert_eq!(found("A\nA => B\nC => D\n", "D", method)["model"], model);
        assert_eq!(
            found("P(A)\nP(x) => Q(x)\n", "Q(B)", method)["model"],
            json!({"P(A)": true, "Q(A)": true})
        );
    }
}

#[test]
fn resolution_is_sound_and_complete_on_the_usual_traps() {
    assert_eq!(found("P | Q\n~P | ~Q\n", "R", "resolution")["result"], "not entailed");
    let loves = found("forall x. exists y. Loves(x, y)\n", "exists y. forall x. Loves(x, y)", "resolution");
    assert_eq!(loves["result"], "not entailed");
    let barber = "~(exists x. forall y. (Shaves(x, y) <=> ~Shaves(y, y)))";
    assert_eq!(
        parsed(Folder::with(&[]).run(&["prove", barber, "--format", "json"], ""))["result"],
        "entailed"
    );
}

#[test]
fn a_bound_gives_unknown() {
    assert_eq!(found(KINGS, "Evil(Father(Father(John)))", "herbrand")["depth"], 2);
    for (method, query) in [
        ("herbrand", "Evil(Richard)"),
        ("forward", "Evil(Richard)"),
        ("backward", "Evil(Father(Father(John)))"),
    ] {
        let run = prove(KINGS, query, &["--method", method, "--depth", "3", "--format", "json"]);
        assert_eq!(parsed(run)["result"], "unknown", "{method}");
    }
    assert_eq!(found("P(F(x)) => P(x)\n", "P(A)", "backward")["result"], "unknown");
    assert_eq!(found("N(Z)\nN(x) & N(y) => N(F(x, y))\n", "N(A)", "forward")["result"], "unknown");
}

#[test]
fn the_time_limit_gives_unknown() {
    let options = ["--method", "forward", "--depth", "1000000000", "--time-limit", "0.2", "--format", "json"];
    assert_eq!(parsed(prove(KINGS, "Evil(Richard)", &options))["result"], "unknown");
}

#[test]
fn backward_chaining_finds_what_depth_first_search_would_miss() {
    let sentences = "P(F(x)) => P(x)\nP(G(x)) => P(x)\nP(G(G(A)))\n";
    assert_eq!(found(sentences, "P(A)", "backward")["result"], "entailed");
    assert_eq!(found(PATHS, "Path(A, C)", "backward")["result"], "entailed");
    assert_eq!(found(PATHS, "Path(C, A)", "backward")["result"], "not entailed");
}

#[test]
fn backward_chaining_names_loops_and_repeats_no_work() {
    let trace = |sentences, query| prove(sentences, query, &["--method", "backward", "--trace"]).stdout;
    assert_mentions(&trace(HORN, "Q"), &["use A ∧ P ⇒ L  % k.kb:4", "loop P", "recall L"]);
    assert_mentions(&trace(PATHS, "Path(A, C)"), &["loop Path(A, "]);
    let rung = |n: usize| {
        format!("A{0} & B{0} => A{n}\nA{0} & B{0} => B{n}\nC{0} => C{n}\nC{0} & A{0} => C{n}\n", n + 1)
    };
    let ladder = String::from_iter((0..60).map(rung)) + "A60\nB60\n";
    assert_eq!(found(&ladder, "A0", "backward")["result"], "entailed");
    assert_eq!(found(&ladder, "C0", "backward")["result"], "not entailed");
}

#[test]
fn forward_chaining_also_derives_what_is_irrelevant() {
    let run = prove("A => X\nA => B\nB => Q\nA\n", "Q", &["--trace"]);
    assert_mentions(&run.stdout, &["fires: X", "fires: Q", "B ⇒ Q  1      k.kb:3"]);
}

#[test]
fn goal_clauses() {
    for method in CHAINING {
        let inconsistent = found("A\nA => B\n~(A & B)\n", "Z", method);
        assert_eq!(inconsistent["result"], "entailed");
        assert_mentions(inconsistent["reason"].as_str().unwrap(), &["inconsistent"]);
        assert_eq!(found("A\n~(A & B)\n", "~B", method)["result"], "entailed");
        assert_eq!(found("A\n~(A & B)\n", "B", method)["result"], "not entailed");
        assert_eq!(found("False\n", "B", method)["result"], "entailed");
        assert_eq!(found("", "True", method)["result"], "entailed");
        assert_eq!(found("A\n", "False", method)["result"], "not entailed");
    }
}

#[test]
fn witnesses() {
    for method in CHAINING {
        let witnesses = |query| found(PATHS, query, method)["witnesses"].clone();
        assert_eq!(witnesses("exists x. exists y. Edge(x, y) & Edge(y, C)"), json!([{"x": "A", "y": "B"}]));
        assert_eq!(witnesses("exists x. Edge(C, x) | Edge(x, C)"), json!([{"x": "B"}]));
        assert_eq!(witnesses("Path(A, C)"), Value::Null);
        assert_eq!(found(KINGS, "forall x. King(x) => Evil(x)", method)["result"], "entailed");
    }
}

#[test]
fn symbols_are_never_built_ins() {
    for method in CHAINING {
        let sentences = "halt\nnumber(a)\nhalt & number(x) => write(x)\n";
        assert_eq!(found(sentences, "write(a)", method)["proof"][2]["statement"], "write(a)");
        assert_eq!(found(sentences, "number(1)", method)["result"], "not entailed");
        assert_eq!(found(sentences, "repeat", method)["result"], "not entailed");
    }
}

#[test]
fn refusals_name_the_place() {
    for method in CHAINING {
        assert_refused(prove(BREEZE, "P12", &["--method", method]), &["k.kb:1", "Horn", "¬B11 ∨ P12 ∨ P21"]);
        assert_refused(prove(HORN, "~A & ~B", &["--method", method]), &["negated query", "Horn"]);
    }
    assert_refused(prove(KINGS, "Evil(John)", &["--method", "dpll"]), &["k.kb:1", "herbrand"]);
    assert_refused(prove("A\nB & & C\n", "A", &[]), &["k.kb:2"]);
    assert_refused(prove(HORN, "Q &", &[]), &["query:1"]);
    assert_refused(
        prove_in("p.pl", "p(1).\nq(X) :- p(X), \\+ r(X).\nr(2).\n", "q(1)", &[]),
        &["p.pl:2", "not pure"],
    );
    assert_refused(prove_in("p.pl", GRAPH, "edge(X, Y), X \\== Y", &[]), &["query is not pure"]);
    let folder = Folder::with(&[("k.kb", HORN)]);
    assert_refused(folder.run(&["prove", "k.kb"], ""), &["formula is missing"]);
    assert_refused(folder.run(&["prove", "other.kb", "Q"], ""), &["other.kb"]);
}

#[test]
fn prolog_files_take_goals_and_formulas() {
    let found = |query| parsed(prove_in("p.pl", GRAPH, query, &["--format", "json"]));
    assert_eq!(found("path(x, 'New York')")["result"], "entailed");
    assert_eq!(found("edge(x, Via), edge(Via, _).")["witnesses"][0]["Via"], "'y'");
    assert_eq!(found("last([1, 2], E)")["witnesses"], json!([{"E": "2"}]));
    assert_eq!(found("forall u. forall v. edge(u, v) => path(u, v)")["result"], "entailed");
    assert_eq!(found("same(u, u)")["result"], "entailed");
    assert_eq!(found("same(1, '1')")["result"], "not entailed");
}

#[test]
fn pictures_show_the_file_and_keep_text_as_text() {
    let sentences = "'</script><b>$x_1'\n'</script><b>$x_1' => Q\n";
    for method in ["forward", "backward", "resolution", "dpll", "truth-table"] {
        let shown =
            |format| prove(sentences, "Q", &["--method", method, "--trace", "--format", format]).stdout;
        assert_mentions(&shown("html"), &["<h2>k.kb</h2>"]);
        assert_mentions(&shown("dot"), &["digraph"]);
        assert_mentions(&shown("latex"), &["\\end{document}", "entailed"]);
        assert!(
            !shown("html").contains("<b>$")
                && !shown("svg").contains("<b>")
                && !shown("latex").contains("$x_1")
        );
    }
}

#[test]
fn the_prompt_proves_and_saves() {
    let folder = Folder::with(&[("k.kb", HORN), ("p.pl", "p(1).\nq(X) :- p(X).\nr(X) :- X is 1.\n")]);
    let input = ":load k.kb\n:prove Q --method backward.\n:save q.svg\n:load p.pl\n:prove exists x. q(x)\n\
        :cnf A => B.\n:prove --method best Q\n:prove\n";
    let run = folder.run(&[], input);
    assert_mentions(&run.stdout, &["entailed: Q\nmethod backward", "witness: x = 1", "¬A ∨ B"]);
    assert_mentions(&run.stderr, &["without 1 clause", "p.pl:3", "invalid value 'best'", "needs a formula"]);
    assert_mentions(
        &fs::read_to_string(folder.0.path().join("q.svg")).unwrap(),
        &["Backward chaining from Q"],
    );
    assert_mentions(&folder.run(&["p.pl", "k.kb"], ":prove Q & p(1)\n").stdout, &["entailed: Q ∧ p(1)"]);
}
