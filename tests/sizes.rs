//! Input that is very deep, long or wide gets an answer, or an error that names the limit.

pub mod common;

use common::{Folder, Run};

/// `#` in the pattern stands for the number of each item.
fn numbered(pattern: &str, count: usize, separator: &str) -> String {
    Vec::from_iter((0..count).map(|number| pattern.replace('#', &number.to_string()))).join(separator)
}

fn run(file: (&str, &str), arguments: &[&str]) -> Run {
    Folder::with(&[file]).run(arguments, "")
}

#[track_caller]
fn assert_refused(run: Run, message: &str) {
    assert_eq!(run.status, Some(2), "{}", run.stderr);
    assert!(run.stderr.contains(message) && run.stderr.len() < 2000, "{}", run.stderr);
}

#[test]
fn prolog_text_may_have_any_depth_and_length() {
    let deep = 10_000;
    let terms = [
        format!("{}a{}", "f([{(".repeat(deep / 4), ")}])".repeat(deep / 4)),
        "- ".repeat(deep) + "a",
        numbered("a", deep, " + "),
        numbered("a", deep, " ^ "),
        format!("[{}]", numbered("X#, _, X#", deep, ", ")),
    ];
    let program = String::from_iter(terms.map(|term| format!("t({term}).\n")));
    let run = run(("p.pl", &program), &["query", "p.pl", "aggregate_all(count, t(_), N)"]);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("N = 5\n", ""));
}

#[test]
fn a_huge_rational_is_a_syntax_error() {
    let program = format!("t({0}r{0}1).", "7".repeat(200_001));
    assert_refused(run(("p.pl", &program), &["query", "p.pl", "true"]), "more than 200000 digits");
}

#[test]
fn a_formula_past_a_limit_is_refused() {
    let deep = 5000;
    let (premises, conclusions) = (numbered("A#", 2000, " & "), numbered("B#", 2000, " & "));
    let universals = numbered("x#", 400, ", ");
    for (formula, message) in [
        ("~".repeat(deep) + "A", "nested more than 500 deep"),
        ("A => ".repeat(deep) + "A", "nested more than 500 deep"),
        ("∀x ".repeat(deep) + "P(x)", "nested more than 500 deep"),
        (format!("P({}a{})", "f(".repeat(deep), ")".repeat(deep)), "nested more than 500 deep"),
        (format!("P({})", numbered("x#", deep, ", ")), "more than 500 variables"),
        (format!("A\n{premises} => {conclusions}"), "t.kb:2 would give clauses of more than 1000000 symbols"),
        (format!("∀{universals} ∃y P({})", numbered("y", deep, ", ")), "more than 1000000 symbols"),
        (numbered("(∀x P#(x))", 1001, " | "), "more than 1000 variables"),
    ] {
        assert_refused(run(("t.kb", &formula), &["prove", "t.kb", "Z"]), message);
    }
}

#[test]
fn a_formula_at_the_limit_of_depth_suits_every_method() {
    let formula = format!("{}A\nP({}a{})", "~".repeat(500), "f(".repeat(499), ")".repeat(499));
    for method in ["forward", "backward", "resolution", "truth-table", "dpll", "cdcl", "herbrand"] {
        let run = run(("t.kb", &formula), &["prove", "t.kb", "A", "--trace", "--method", method]);
        assert_eq!(run.status, Some(0), "{method}: {}", run.stderr);
    }
}

#[test]
fn a_dimacs_header_takes_no_memory() {
    let run = run(("t.cnf", "p cnf 4000000000 4000000000\n-2147483647 0\n"), &["sat", "t.cnf"]);
    assert!(run.status == Some(10) && run.stdout.ends_with("v -2147483647 0\n"), "{}", run.stdout);
}

const CARRY: &str = "carry(0, _).\ncarry(N, X) :- N > 0, M is N - 1, carry(M, X).\n";

#[test]
fn an_explanation_past_its_limit_is_an_error() {
    let goal = "format(atom(_A), '~`at~20000|', []), catch(carry(1000, _A), _, true)";
    for verb in
        [&["why"][..], &["trace", "--format", "json"], &["tree", "--depth", "1000", "--format", "dot"]]
    {
        let arguments = [verb, &["p.pl", goal, "--stack-limit", "8m"]].concat();
        assert_refused(run(("p.pl", CARRY), &arguments), "the explanation would take more than 4 MB");
    }
}

#[test]
fn a_huge_term_is_abridged_in_each_step() {
    let run = run(
        ("p.pl", CARRY),
        &["why", "p.pl", "format(atom(_A), '~`at~50000|', []), carry(20, _A)", "--format", "json"],
    );
    assert!(run.status == Some(0) && run.stdout.contains("aaa...") && run.stdout.len() < 20_000);
}

#[test]
fn the_picture_of_a_long_proof_is_cut_off() {
    let program = format!("a.\nb :- {}.\nc :- {}.\n", numbered("a", 250, ", "), numbered("b", 250, ", "));
    let run = run(("p.pl", &program), &["why", "p.pl", "c", "--format", "dot"]);
    assert!(run.stdout.contains("cut off at 50000 nodes") && run.stdout.contains("n49999 ["));
    assert!(!run.stdout.contains("n50000 ["));
}

#[test]
fn a_graph_too_large_to_lay_out_is_refused() {
    let steps = String::from_iter((0..1500).map(|number| format!("p{} :- p{number}, p0.\n", number + 1)));
    let arguments = ["forward", "p.pl", "--nodes", "5000", "--format", "svg"];
    assert_refused(run(("p.pl", &format!("p0.\n{steps}")), &arguments), "would pass more than 1000000 rows");
}

#[test]
fn a_long_rule_is_abridged_in_a_trace() {
    let program = format!("{}\nb :- {}.\n", numbered("a#.", 600, " "), numbered("a#", 600, ", "));
    let trace = run(("p.pl", &program), &["forward", "p.pl", "--trace"]).stdout;
    assert!(trace.contains("fires: b") && trace.lines().all(|line| line.len() < 1000));
}

#[test]
fn many_rules_over_few_symbols_give_a_graph_of_bounded_size() {
    let program = format!("a.\n{}\n", numbered("b :- a.", 3000, "\n"));
    let graph = run(("p.pl", &program), &["forward", "p.pl", "--nodes", "10", "--format", "dot"]).stdout;
    assert!(graph.contains("cut off at 10 nodes") && graph.matches("->").count() < 500, "{graph}");
}
