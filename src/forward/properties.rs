//! Saturation against tabling and naive bottom-up evaluation, on random programs.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{Fact, Premise, Saturation, Stop};
use crate::machine::Machine;
use crate::random_programs::{
    Goal, Model, Rule, answers, config, expected, goal, machine, machine_with, program, text,
    well_founded_model,
};

/// The predicates fall into strata of `width`, by their numbers. A rule keeps the positive goals of its
/// own stratum and below, and the negative ones of those below.
fn stratified_program() -> impl Strategy<Value = Vec<Rule>> {
    (program(2), program(0), 1..=3usize).prop_map(|(mut rules, more, width)| {
        rules.extend(more);
        rules.retain(|rule| rule.positive.iter().all(|goal| goal.0 / width <= rule.head.0 / width));
        for Rule { head, negative, .. } in &mut rules {
            negative.retain(|goal| goal.0 / width < head.0 / width);
        }
        rules
    })
}

fn shuffled_machine(rules: &[Rule], seed: u64) -> Machine {
    let mut random = fastrand::Rng::with_seed(seed);
    machine_with("dynamic", rules, "\\+", |body| random.shuffle(body))
}

fn saturated(m: &mut Machine, goal: Option<Goal>) -> Saturation {
    let start =
        |m: &mut Machine, goal| Saturation::new(m, goal, super::engine::Reach::Needed).unwrap().unwrap();
    let mut saturation = match goal {
        Some(goal) => m.with_goal(&text(goal), |m, goal| Ok(start(m, Some(goal.term)))).ok().unwrap(),
        None => start(m, None),
    };
    let stop = std::iter::repeat_with(|| saturation.step(m).unwrap()).flatten().next();
    assert!(matches!(stop, Some(Stop::FixedPoint | Stop::GoalReached)));
    saturation
}

fn model(saturation: &Saturation) -> Vec<Fact> {
    saturation.predicates().into_iter().flat_map(|(relation, _)| saturation.facts(relation)).collect()
}

/// Sorted, with any duplicates left in.
fn texts(m: &mut Machine, saturation: &Saturation, facts: Vec<Fact>) -> Vec<String> {
    let written = |fact| {
        let term = saturation.term(m, fact);
        let fact = m.heap.as_compound(term).unwrap();
        let args: Vec<_> = m.heap.args(fact).map(|arg| arg.as_atom().unwrap().text()).collect();
        format!("{}({})", fact.name(), args.join(","))
    };
    let mut texts: Vec<_> = facts.into_iter().map(written).collect();
    texts.sort();
    texts
}

fn reference(rules: &[Rule]) -> Model {
    let (certain, possible) = well_founded_model(rules);
    assert_eq!(certain, possible, "the program is not stratified");
    certain
}

fn check(rules: &[Rule], seed: u64, query: Goal) -> Result<(), TestCaseError> {
    let (mut m, reference) = (shuffled_machine(rules, seed), reference(rules));
    let whole = saturated(&mut m, None);
    prop_assert_eq!(
        texts(&mut m, &whole, model(&whole)),
        Vec::from_iter(reference.iter().copied().map(text))
    );

    let mut directed = saturated(&mut m, Some(query));
    let found = directed.answers(&mut m).unwrap();
    let found: Vec<_> = texts(&mut m, &directed, found).iter().map(|fact| format!("Goal = {fact}")).collect();
    let tabled: BTreeSet<_> = answers(&mut machine("table", rules), "Goal", query).into_iter().collect();
    prop_assert_eq!(&tabled, &expected(query, &reference, &reference));
    prop_assert_eq!(found, Vec::from_iter(tabled));
    Ok(())
}

proptest! {
    #![proptest_config(config(150))]

    #[test]
    fn saturation_gives_the_least_model(rules in program(0), seed: u64, query in goal()) {
        check(&rules, seed, query)?;
    }

    #[test]
    fn saturation_gives_the_stratified_model(rules in stratified_program(), seed: u64, query in goal()) {
        check(&rules, seed, query)?;
    }

    #[test]
    fn every_fact_follows_by_a_clause_from_earlier_ones(rules in stratified_program(), seed: u64) {
        let mut m = shuffled_machine(&rules, seed);
        let saturation = saturated(&mut m, None);
        for fact in model(&saturation) {
            let derivation = saturation.derivation(&mut m, fact).unwrap();
            prop_assert!(derivation.clause.is_some());
            for premise in derivation.premises {
                if let Premise::Fact(premise) = premise {
                    prop_assert!(saturation.round_of(premise) < saturation.round_of(fact));
                }
            }
        }
    }
}
