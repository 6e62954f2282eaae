//! The stepper against the machine, and its proofs against a checker that knows only the rules.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{Control, Event, Observer, OnLoop, Stepper};
use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::proof::Proof;
use crate::machine::Machine;
use crate::machine::random_programs::RandomProgram;
use crate::random_programs::{self as datalog, Model, Rule, config, goal, program, substitutions, text};
use crate::tabling::watch::Demand;

struct Answers<'a> {
    goal: &'a Goal,
    lines: Vec<String>,
    proofs: Vec<Proof>,
}

impl Observer for Answers<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        if let Event::Answer = event {
            self.proofs.push(stepper.proof(m)?);
            self.lines.push(m.answer(self.goal, Setting::Line)?.to_string());
        }
        Ok(Control::Continue)
    }
}

/// The answers, and last the ball if there is one.
fn run(m: &mut Machine, query: &str, is_stepped: bool) -> (Vec<String>, Vec<Proof>) {
    let search = |m: &mut Machine, goal: &Goal| {
        let mut answers = Answers { goal, lines: Vec::new(), proofs: Vec::new() };
        let mut note = |m: &mut Machine, _| {
            m.answer(goal, Setting::Line).map(|answer| answers.lines.push(answer.to_string())).and(Ok(true))
        };
        let outcome = match is_stepped {
            false => m.each_answer(goal, Demand::All, &mut note).map(drop),
            true => {
                Stepper::run(m, atom!("user"), goal.term, &goal.variables, OnLoop::AsMachine, &mut answers)
            }
        };
        let ball = outcome.err().map(|exception| exception.to_term(&mut m.heap));
        answers.lines.extend(ball.map(|ball| m.show_with_letters(ball)));
        Ok((answers.lines, answers.proofs))
    };
    m.collect_messages(|m| m.with_goal(query, search)).0.ok().expect("the query is well formed")
}

#[test]
fn random_programs_give_the_same_answers_in_the_same_order() {
    for seed in 0..120 {
        let RandomProgram { source, goals } = RandomProgram::new(seed);
        let mut m = Machine::default();
        assert!(m.consult_text("program", &format!("{source}note(_).\n")).is_ok());
        for goal in goals {
            let query =
                format!("reset, Goal = {goal}, catch(Goal, error(Error, _), true), database(Clauses)");
            assert_eq!(run(&mut m, &query, true).0, run(&mut m, &query, false).0, "{query} in\n{source}");
        }
    }
}

const CONSTRAINED: &str = "
    :- use_module(library(clpfd)).
    digit(1). digit(2). digit(3).
    same(X, X).
    first(1) :- !.
    first(2).
    small(X) :- X #< 3.
    small(3) :- !.
    small(4).
    down(X) :- X #= 0.
    down(X) :- X #> 0, X #< 4, Y #= X - 1, down(Y).
    matched(1) => true.
    matched(_) => true.
";

/// `A` and `B` stand for variables.
const CONSTRAINED_GOALS: &[&str] = &[
    "dif(A, B)",
    "dif(A, 2)",
    "dif(f(A, B), f(1, 2))",
    "freeze(A, digit(B))",
    "freeze(A, A > 1)",
    "freeze(A, throw(woken))",
    "when(?=(A, B), first(A))",
    "A in 1..3",
    "A #< B",
    "A #\\= B",
    "A + B #= 4",
    "digit(A)",
    "same(A, B)",
    "first(A)",
    "small(A)",
    "down(A)",
    "matched(A)",
    "A = 2",
    "\\+ digit(A)",
    "(digit(A) -> true ; B = 1)",
    "catch(throw(2), A, true)",
    "(A in 0..2, label([A]))",
];

fn constrained_query() -> impl Strategy<Value = String> {
    let variable = || prop::sample::select(&["X", "Y", "Z"][..]);
    let goal = (prop::sample::select(CONSTRAINED_GOALS), variable(), variable())
        .prop_map(|(goal, one, other)| goal.replace('A', one).replace('B', other));
    prop::collection::vec(goal, 1..6).prop_map(|goals| goals.join(", "))
}

#[test]
fn constraints_give_the_same_answers_in_the_same_order() {
    let mut m = Machine::default();
    assert!(m.consult_text("program", CONSTRAINED).is_ok());
    let m = std::cell::RefCell::new(m);
    proptest!(config(500), |(query in constrained_query())| {
        let m = &mut m.borrow_mut();
        prop_assert_eq!(run(m, &query, true).0, run(m, &query, false).0);
    });
}

/// Each node is an instance of the rule on its line, or the negation of something that is not true.
fn is_valid(proof: &Proof, rules: &[Rule], first_line: usize, certain: &Model) -> bool {
    proof.nodes.iter().enumerate().all(|(id, node)| {
        let children: BTreeSet<&str> =
            node.children.iter().map(|&child| proof.nodes[child].goal.as_str()).collect();
        let follows = |rule: &Rule| {
            substitutions().any(|substitute| {
                let negations = rule.negative.iter().map(|&goal| format!("tnot({})", text(substitute(goal))));
                let body: Vec<String> =
                    rule.positive.iter().map(|&goal| text(substitute(goal))).chain(negations).collect();
                text(substitute(rule.head)) == node.goal
                    && children == body.iter().map(String::as_str).collect()
            })
        };
        node.children.iter().all(|&child| child < id)
            && match &node.source {
                Source::Clause { line, .. } => follows(&rules[line - first_line]),
                _ => {
                    node.goal.starts_with("tnot(")
                        && !certain.iter().any(|&fact| node.goal == format!("tnot({})", text(fact)))
                }
            }
    })
}

fn check(rules: &[Rule], declaration: &str, query: datalog::Goal) -> Result<(), TestCaseError> {
    let mut m = datalog::machine(declaration, rules);
    let places = m
        .program
        .predicates()
        .flat_map(|(_, predicate)| predicate.clauses())
        .filter(|clause| clause.module == atom!("user"));
    let first_line =
        places.filter_map(|clause| clause.place).map(|place| m.sources.line(place)).min().unwrap_or(1);
    let (certain, possible) = datalog::well_founded_model(rules);
    let (lines, proofs) = run(&mut m, &text(query), true);
    let proved: BTreeSet<&str> =
        proofs.iter().filter_map(|proof| Some(proof.nodes.last()?.goal.as_str())).collect();
    prop_assert_eq!(lines.len(), proofs.len(), "{:?}", lines);
    prop_assert_eq!(proved.len(), datalog::expected(query, &certain, &possible).len(), "{:?}", proved);
    for (line, proof) in lines.iter().zip(&proofs).filter(|(line, _)| !line.contains("undefined")) {
        let nodes: Vec<_> =
            proof.nodes.iter().map(|node| (&node.goal, &node.source, &node.children)).collect();
        prop_assert!(is_valid(proof, rules, first_line, &certain), "{}: {:?}", line, nodes);
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_answer_of_a_looping_program_has_a_valid_proof(rules in program(0), query in goal()) {
        check(&rules, "multifile", query)?;
    }

    #[test]
    fn every_answer_of_a_tabled_program_has_a_valid_proof(rules in prop_oneof![program(0), program(1)], query in goal()) {
        check(&rules, "table", query)?;
    }
}
