//! `ponens sat`: DIMACS as it is found, the competition's lines, and the options.

pub mod common;

use common::{Folder, Run};
use serde_json::{Value, json};

const METHODS: [&str; 4] = ["truth-table", "dpll", "walksat", "cdcl"];
const CLASH: &str = "p cnf 2 3\n1 2 0\n-1 0\n-2 0\n";

fn sat(name: &str, text: &str, options: &[&str]) -> Run {
    Folder::with(&[(name, text)]).run(&[&["sat", name], options].concat(), "")
}

/// The status, and the lines that are no comments.
fn answer(run: &Run) -> (i32, String) {
    let lines = run.stdout.lines().filter(|line| !line.starts_with('c'));
    (run.status.unwrap(), lines.collect::<Vec<_>>().join("\n"))
}

fn model(values: &str) -> (i32, String) {
    (10, format!("s SATISFIABLE\nv {values}"))
}

fn no_model() -> (i32, String) {
    (20, "s UNSATISFIABLE".to_owned())
}

fn unknown() -> (i32, String) {
    (0, "s UNKNOWN".to_owned())
}

/// One more pigeon than holes, which takes every method exponential time.
fn pigeons(holes: usize) -> String {
    let mut clauses = Vec::new();
    for pigeon in 0..=holes {
        clauses.push((1..=holes).map(|hole| format!("{} ", pigeon * holes + hole)).collect());
        for (other, hole) in (0..pigeon).flat_map(|other| (1..=holes).map(move |hole| (other, hole))) {
            clauses.push(format!("-{} -{} ", pigeon * holes + hole, other * holes + hole));
        }
    }
    format!("p cnf {} {}\n{}0\n", holes * (holes + 1), clauses.len(), clauses.join("0\n"))
}

#[test]
fn each_layout_of_a_file_reads_the_same() {
    for text in [
        "p cnf 2 2\n1 2 0\n-2 0\n",
        "c from SATLIB\np cnf 2  2 \n 1 2 0\n-2 0\n%\n0\n\n",
        "\u{feff}p cnf 2 2\r\n1\r\n2\r\n0\r\n-2\t0\r\n%\r\n0\r\n\x1a",
        "p cnf 2 2\r1 2 0 -2 0",
        "% a remark\np cnf 2 2\n+1 2 1 0 c another\n%\ncomment\n-2 0\n%",
    ] {
        for method in METHODS {
            let run = sat("p.cnf", text, &["--method", method]);
            assert_eq!((answer(&run), run.stderr.as_str()), (model("1 -2 0"), ""), "{method}: {text:?}");
        }
    }
}

#[test]
fn a_wrong_count_or_ending_is_a_warning() {
    for (text, values, warning) in [
        ("p cnf 1 5\n1 0\n", "1 0", "has 1 clause, not 5"),
        ("p cnf 1 2\n1 0\n-7 0\n", "1 -7 0", "declares only 1 variable"),
        ("p cnf 1 1\n1", "1 0", "does not end with 0"),
        ("p cnf 1 1\n1 0\n0\n", "1 0", "is ignored"),
        ("-3 0\n", "-3 0", "no header"),
        ("p cnf 99999999999999999999999 4000000000\n2147483647 0\n", "2147483647 0", "in no clause"),
    ] {
        let run = sat("p.cnf", text, &[]);
        assert_eq!(answer(&run), model(values), "{text:?}");
        assert!(run.stderr.contains(warning), "{}", run.stderr);
    }
}

#[test]
fn an_error_has_its_line_and_column() {
    for (text, place, cause) in [
        ("p cnf 2 1\n1 x2 0\n", "p.cnf:2:3", "expected a literal"),
        ("p cnf 2 1\n1 99999999999 0\n", "p.cnf:2:3", "too large"),
        ("p cnf -2 1\n", "p.cnf:1:7", "expected a count"),
        ("c\np wcnf 2 1 9\n", "p.cnf:2:3", "not `cnf`"),
        ("p cnf 2\n", "p.cnf:1:1", "not a DIMACS header"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n", "p.cnf:3:1", "cannot stand here"),
        ("c nothing\n", "p.cnf:1:1", "no clauses"),
        ("", "p.cnf", "no clauses"),
    ] {
        let run = sat("p.cnf", text, &[]);
        assert_eq!(answer(&run), (2, String::new()), "{text:?}");
        assert!(run.stderr.contains(place) && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn no_clause_is_true_and_an_empty_clause_false() {
    for method in METHODS {
        let answer = |text| answer(&sat("p.cnf", text, &["--method", method, "--trace"]));
        assert_eq!(answer("p cnf 0 0\n"), model("0"), "{method}");
        assert_eq!(answer("p cnf 1 2\n1 0\n0\n"), no_model(), "{method}");
    }
}

#[test]
fn a_model_lists_every_declared_variable_in_short_lines() {
    let run = sat("p.cnf", "p cnf 100 1\n50 0\n", &[]);
    let lines: Vec<&str> = run.stdout.lines().filter_map(|line| line.strip_prefix("v ")).collect();
    let variables =
        lines.iter().flat_map(|line| line.split(' ')).map(|word| word.parse::<i32>().unwrap().abs());
    assert!(variables.eq((1..=100).chain([0])) && lines.iter().all(|line| line.len() < 78), "{}", run.stdout);
}

#[test]
fn giving_up_is_unknown() {
    assert_eq!(answer(&sat("p.cnf", CLASH, &["--flips", "10"])), unknown());
    assert_eq!(answer(&sat("p.cnf", &pigeons(6), &["--method", "truth-table"])), unknown());
    for method in ["dpll", "cdcl"] {
        assert_eq!(answer(&sat("p.cnf", &pigeons(4), &["--method", method])), no_model());
        assert_eq!(
            answer(&sat("p.cnf", &pigeons(20), &["--method", method, "--time-limit", "0.2"])),
            unknown()
        );
    }
}

#[test]
fn the_options_choose_the_method() {
    for (options, method) in [
        (&[][..], "cdcl"),
        (&["--trace"], "dpll"),
        (&["--flips", "5"], "walksat"),
        (&["--seed", "5"], "cdcl"),
    ] {
        assert!(sat("p.cnf", CLASH, options).stdout.contains(&format!("c method {method}:")), "{options:?}");
    }
    assert_eq!(sat("p.cnf", CLASH, &["--noise", "1.5"]).status, Some(2));
}

#[test]
fn the_seed_decides_the_walk() {
    let walk = |seed| answer(&sat("p.cnf", "p cnf 40 1\n1 2 0\n", &["--method", "walksat", "--seed", seed]));
    assert_eq!(walk("1"), walk("1"));
    assert_ne!(walk("1"), walk("2"));
}

#[test]
fn standard_input_may_hold_either_notation() {
    let piped = |text| answer(&Folder::with(&[]).run(&["sat", "-"], text));
    assert_eq!(piped(CLASH), no_model());
    assert_eq!(piped("P10 & ~P2\nKing(John)\n"), model("King(John) -P2 P10 0"));
}

#[test]
fn a_sentence_with_a_variable_is_refused() {
    let run = sat("p.kb", "A\nKing(x)\n", &[]);
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("p.kb:2:1") && run.stderr.contains("variable"), "{}", run.stderr);
}

#[test]
fn every_format_keeps_the_status() {
    for format in ["dot", "svg", "html", "latex"] {
        for method in ["dpll", "cdcl"] {
            let run = sat("p.cnf", CLASH, &["--format", format, "--method", method]);
            assert!(run.status == Some(20) && !run.stdout.is_empty(), "{format}: {}", run.stderr);
        }
    }
    let found: Value = serde_json::from_str(&sat("p.kb", "A\n~B\n", &["--format", "json"]).stdout).unwrap();
    assert_eq!((&found["result"], &found["model"]), (&json!("satisfiable"), &json!({"A": true, "B": false})));
}
