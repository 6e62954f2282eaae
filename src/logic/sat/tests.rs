//! Every method against the meaning of random formulas.

use std::collections::HashMap;

use fastrand::Rng;

use super::instance::Lit;
use super::*;
use crate::exception::Unwind;
use crate::explain::Source;
use crate::explain::picture::NodeKind;
use crate::logic::formula::Atomic;

const COMPLETE: [Method; 3] = [Method::TruthTable, Method::Dpll, Method::Cdcl];
const EVERYTHING: Detail = Detail { trace: true, picture: true };
const SHORT_WALK: Settings = Settings { seed: 1, noise: 0.5, flips: 2000 };

fn go_on() -> Outcome<()> {
    Ok(())
}

fn symbol(number: usize) -> Formula {
    Formula::Atomic(Atomic { predicate: format!("P{number}").into(), args: Vec::new() })
}

fn random_formula(random: &mut Rng, symbols: usize, depth: usize) -> Formula {
    if depth == 0 {
        return if random.u8(..40) == 0 {
            Formula::Truth(random.bool())
        } else {
            symbol(random.usize(..symbols))
        };
    }
    let (choice, width) = (random.u8(..6), random.usize(2..4));
    let mut part = || random_formula(random, symbols, depth - 1);
    match choice {
        0 => part(),
        1 => Formula::Not(Box::new(part())),
        2 => Formula::And((0..width).map(|_| part()).collect()),
        3 => Formula::Or((0..width).map(|_| part()).collect()),
        4 => Formula::Implies(Box::new(part()), Box::new(part())),
        _ => Formula::Iff(Box::new(part()), Box::new(part())),
    }
}

fn random_problem(seed: u64, symbols: usize, depth: usize) -> Problem {
    let random = &mut Rng::with_seed(seed);
    let count = random.usize(..5);
    let mut formula = || random_formula(random, symbols, depth);
    let sentences = (0..count)
        .map(|_| Sentence { formula: formula(), source: Source::Asserted, span: Default::default() })
        .collect();
    Problem { sentences, query: formula() }
}

fn random_3_sat(seed: u64, symbols: usize, ratio: f64) -> Instance {
    let mut random = Rng::with_seed(seed);
    let mut instance = Instance::new((1..=symbols).map(|number| number.to_string()).collect());
    for _ in 0..(symbols as f64 * ratio) as usize {
        let chosen = random.choose_multiple(0..symbols, 3);
        instance.add(chosen.into_iter().map(|symbol| Lit::new(symbol, random.bool())));
    }
    instance
}

fn is_counter_model(problem: &Problem, value: &impl Fn(&Atomic) -> bool) -> bool {
    problem.sentences.iter().all(|sentence| sentence.formula.holds(value)) && !problem.query.holds(value)
}

/// One row at a time, with nothing of the code under test.
fn is_entailed(problem: &Problem, symbols: usize) -> bool {
    !(0..1_u32 << symbols).any(|row| {
        is_counter_model(problem, &|atomic| row >> atomic.predicate[1..].parse::<u32>().unwrap() & 1 == 1)
    })
}

/// Returns whether the query is entailed.
fn check_problem(seed: u64, problem: &Problem, symbols: usize) -> bool {
    let expected = is_entailed(problem, symbols);
    let detail = if seed.is_multiple_of(4) { EVERYTHING } else { Detail::default() };
    for method in COMPLETE {
        let finding = entails(problem, method, detail, &mut go_on).unwrap();
        let verdict = if expected { Verdict::Entailed } else { Verdict::NotEntailed };
        assert_eq!(
            (finding.verdict, finding.model.is_none()),
            (verdict, expected),
            "{method:?}, seed {seed}"
        );
        if let Some(model) = finding.model.map(HashMap::<_, _>::from_iter) {
            assert!(model.len() <= symbols, "{method:?} shows a definition, seed {seed}");
            assert!(
                is_counter_model(problem, &|atomic| model[&*atomic.predicate]),
                "{method:?}, seed {seed}"
            );
        }
    }
    expected
}

fn check_instance(instance: &Instance, method: Method, settings: &Settings, detail: Detail) -> Finding {
    let finding = satisfy_instance(instance, method, settings, detail, &mut go_on).unwrap();
    assert_eq!(finding.model.is_some(), finding.verdict == Verdict::Satisfiable);
    if let Some(model) = &finding.model {
        let is_true = |literal: &Lit| model[literal.symbol()].1 == literal.is_positive();
        assert!(instance.clauses().all(|clause| clause.iter().any(is_true)), "{method:?}");
    }
    finding
}

#[test]
fn complete_methods_agree_on_small_formulas() {
    let check = |&seed: &u64| {
        let symbols = 1 + seed as usize % 9;
        check_problem(seed, &random_problem(seed, symbols, seed as usize % 4), symbols)
    };
    let entailed = (0..1000).filter(check).count();
    assert!((100..900).contains(&entailed), "{entailed}");
}

#[test]
fn complete_methods_agree_where_definitions_are_needed() {
    let problems = (0..60).map(|seed| (seed, random_problem(seed, 5, 5)));
    let encoded = problems
        .filter(|(_, problem)| !Clauses::refuting(problem, &mut go_on).unwrap().definitions.is_empty());
    let verdicts: Vec<bool> = encoded.map(|(seed, problem)| check_problem(seed, &problem, 5)).collect();
    assert!(verdicts.contains(&true) && verdicts.contains(&false), "{verdicts:?}");
}

#[test]
fn complete_methods_agree_on_random_clauses() {
    for seed in 0..200 {
        let instance = random_3_sat(seed, 3 + seed as usize % 12, 4.8);
        let verdicts =
            COMPLETE.map(|method| check_instance(&instance, method, &SHORT_WALK, EVERYTHING).verdict);
        assert_eq!(verdicts, [verdicts[0]; 3], "seed {seed}");
    }
}

#[test]
fn the_solvers_agree_beyond_the_reach_of_a_table() {
    for seed in 0..40 {
        let instance = random_3_sat(seed, 60, 4.26);
        let verdict =
            |method, settings| check_instance(&instance, method, settings, Detail::default()).verdict;
        let (expected, long_walk) = (verdict(Method::Cdcl, &SHORT_WALK), Settings::default());
        assert_eq!(verdict(Method::Dpll, &SHORT_WALK), expected, "seed {seed}");
        match expected {
            Verdict::Satisfiable => assert_eq!(verdict(Method::Walksat, &long_walk), expected, "seed {seed}"),
            _ => assert_eq!(verdict(Method::Walksat, &SHORT_WALK), Verdict::Unknown, "seed {seed}"),
        }
    }
}

#[test]
fn a_model_from_walksat_satisfies_the_sentences() {
    let mut found = 0;
    for seed in 0..200 {
        let problem =
            Problem { query: Formula::Truth(false), ..random_problem(seed, 6, 1 + seed as usize % 4) };
        let finding =
            satisfy(&problem.sentences, Method::Walksat, &SHORT_WALK, Detail::default(), &mut go_on);
        if let Some(model) = finding.unwrap().model.map(HashMap::<_, _>::from_iter) {
            assert!(is_counter_model(&problem, &|atomic| model[&*atomic.predicate]), "seed {seed}");
            found += 1;
        }
    }
    assert!(found > 100, "{found}");
}

#[test]
fn a_growing_knowledge_base_answers_as_a_new_one_would() {
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let mut base = Incremental::default();
        let mut problem = Problem { sentences: Vec::new(), query: Formula::Truth(true) };
        for turn in 0..24 {
            let depth = random.usize(..6);
            let formula = random_formula(random, 6, depth);
            if turn % 4 == 1 {
                base.add(&formula, &mut go_on).unwrap();
                problem.sentences.push(Sentence {
                    formula,
                    source: Source::Asserted,
                    span: Default::default(),
                });
            } else {
                problem.query = formula;
                let answer = base.entails(&problem.query, &mut go_on).unwrap();
                assert_eq!(answer, is_entailed(&problem, 6), "seed {seed}, turn {turn}");
            }
        }
    }
}

#[test]
fn an_interrupted_question_leaves_the_knowledge_base_as_it_was() {
    let mut base = Incremental::default();
    base.add(&Formula::Or(vec![symbol(0), symbol(1)]), &mut go_on).unwrap();
    let both = Formula::And(vec![symbol(0), symbol(1)]);
    assert!(base.entails(&both, &mut || Err(Unwind::Interrupt.into())).is_err());
    assert!(!base.entails(&both, &mut go_on).unwrap());
    base.add(&both, &mut go_on).unwrap();
    assert!(!base.entails(&symbol(2), &mut go_on).unwrap());
}

#[test]
fn every_method_can_be_interrupted_in_mid_search() {
    for (method, symbols) in
        [(Method::TruthTable, 30), (Method::Dpll, 400), (Method::Walksat, 400), (Method::Cdcl, 400)]
    {
        let mut polls = 0;
        let mut poll = || {
            polls += 1;
            if polls < 5 { Ok(()) } else { Err(Unwind::Interrupt.into()) }
        };
        let instance = random_3_sat(0, symbols, 6.0);
        let outcome = satisfy_instance(&instance, method, &Settings::default(), Detail::default(), &mut poll);
        assert!(outcome.is_err() && polls == 5, "{method:?}");
    }
}

#[test]
fn long_traces_and_large_trees_are_cut_and_say_so() {
    let instance = random_3_sat(0, 120, 4.6);
    for method in [Method::Dpll, Method::Walksat, Method::Cdcl] {
        let finding = check_instance(&instance, method, &SHORT_WALK, EVERYTHING);
        assert!(matches!(finding.working.last(), Some(Block::Remark(text)) if text.starts_with("Cut after")));
        if let Some(picture) = finding.picture {
            assert_eq!((picture.nodes.len(), picture.edges.len(), picture.remarks.len()), (501, 500, 1));
            assert_eq!(picture.nodes[500].kind, NodeKind::Truncated);
        }
    }
}

#[test]
fn a_table_of_too_many_symbols_is_refused() {
    let finding = check_instance(&random_3_sat(0, 31, 1.0), Method::TruthTable, &SHORT_WALK, EVERYTHING);
    assert_eq!(finding.verdict, Verdict::Unknown);
    assert!(finding.reason.contains("at most 30 symbols"));
}
