//! Random function-free programs, against bottom-up evaluation written as plainly as possible.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::watch::Demand;
use crate::answer::Setting;
use crate::flags::Loops;
use crate::machine::Machine;

const PREDICATES: usize = 4;
const CONSTANTS: usize = 3;
const VARIABLES: usize = 3;

/// A predicate and two arguments. Those below `CONSTANTS` are constants, the others variables.
type Goal = (usize, [usize; 2]);
type Model = BTreeSet<Goal>;

#[derive(Clone, Debug)]
struct Rule {
    head: Goal,
    positive: Vec<Goal>,
    negative: Vec<Goal>,
}

fn goal() -> impl Strategy<Value = Goal> {
    let argument = || prop_oneof![1 => 0..CONSTANTS, 3 => CONSTANTS..CONSTANTS + VARIABLES];
    (0..PREDICATES, [argument(), argument()])
}

/// A variable that no positive goal binds becomes a constant, so every answer is ground.
fn program(negations: usize) -> impl Strategy<Value = Vec<Rule>> {
    let parts = (goal(), prop::collection::vec(goal(), 0..3), prop::collection::vec(goal(), 0..=negations));
    let rule = parts.prop_map(|(head, positive, negative): (Goal, Vec<Goal>, Vec<Goal>)| {
        let is_bound = |argument: usize| positive.iter().any(|(_, args)| args.contains(&argument));
        let safe =
            |(name, args): Goal| (name, args.map(|arg| if is_bound(arg) { arg } else { arg % CONSTANTS }));
        Rule { head: safe(head), negative: negative.into_iter().map(safe).collect(), positive }
    });
    prop::collection::vec(rule, 3..14)
}

fn text((name, args): Goal) -> String {
    let [x, y] = args.map(|arg| if arg < CONSTANTS { format!("c{arg}") } else { format!("_V{arg}") });
    format!("p{name}({x},{y})")
}

fn machine(declaration: &str, rules: &[Rule]) -> Machine {
    let mut source = format!(
        ":- style_check(-singleton), style_check(-discontiguous).\n:- {declaration} p0/2, p1/2, p2/2, p3/2.\n"
    );
    for rule in rules {
        let negative = rule.negative.iter().map(|&goal| format!("tnot({})", text(goal)));
        let body: Vec<String> = rule.positive.iter().map(|&goal| text(goal)).chain(negative).collect();
        source += &format!(
            "{} :- {}.\n",
            text(rule.head),
            if body.is_empty() { "true".to_owned() } else { body.join(", ") }
        );
    }
    let mut m = Machine::default();

    // So that a search that does not end is reported with its program.
    m.deadline = Some(Instant::now() + Duration::from_secs(20));
    m.consult_text("random.pl", &source).unwrap();
    m
}

/// The answers to `Goal = goal, Goal`, in order.
fn answers(m: &mut Machine, wrapper: &str, goal: Goal) -> Vec<String> {
    let mut found = Vec::new();
    let query = format!("Goal = {}, {wrapper}", text(goal));
    let (outcome, _) = m.collect_messages(|m| {
        m.with_goal(&query, |m, goal| {
            m.each_answer(goal, Demand::All, |m, _| {
                m.answer(goal, Setting::Line).map(|answer| found.push(answer.to_string())).and(Ok(true))
            })
        })
    });
    assert!(outcome.is_ok(), "{query} raised {:?}", outcome.err().map(|fault| fault.diagnostic));
    found
}

fn instances(goal: Goal) -> impl Iterator<Item = Goal> {
    substitutions().map(move |substitute| substitute(goal))
}

fn substitutions() -> impl Iterator<Item = impl Fn(Goal) -> Goal> {
    (0..CONSTANTS.pow(VARIABLES as u32)).map(|digits| {
        let value = move |arg: usize| {
            arg.checked_sub(CONSTANTS).map_or(arg, |place| digits / CONSTANTS.pow(place as u32) % CONSTANTS)
        };
        move |(name, args): Goal| (name, args.map(value))
    })
}

/// The least model, with a negation true if its goal is not in `assumed`.
fn least_model(rules: &[Rule], assumed: &Model) -> Model {
    let mut model = Model::new();
    loop {
        let size = model.len();
        for (rule, substitute) in
            rules.iter().flat_map(|rule| substitutions().map(move |substitute| (rule, substitute)))
        {
            if rule.positive.iter().all(|&goal| model.contains(&substitute(goal)))
                && !rule.negative.iter().any(|&goal| assumed.contains(&substitute(goal)))
            {
                model.insert(substitute(rule.head));
            }
        }
        if model.len() == size {
            return model;
        }
    }
}

/// The alternating fixpoint: what is true, and what is not false.
fn well_founded_model(rules: &[Rule]) -> (Model, Model) {
    let mut certain = Model::new();
    loop {
        let possible = least_model(rules, &certain);
        let next = least_model(rules, &possible);
        if next == certain {
            return (certain, possible);
        }
        certain = next;
    }
}

fn expected(goal: Goal, certain: &Model, possible: &Model) -> BTreeSet<String> {
    let line = |fact: Goal| {
        format!("Goal = {}{}", text(fact), if certain.contains(&fact) { "" } else { ", undefined" })
    };
    instances(goal).filter(|fact| possible.contains(fact)).map(line).collect()
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_plain_query_ends_with_the_least_model(rules in program(0), queries in [goal(), goal(), goal()]) {
        let (mut m, model) = (machine("multifile", &rules), least_model(&rules, &Model::new()));
        for query in queries {
            let found: BTreeSet<String> = answers(&mut m, "Goal", query).into_iter().collect();
            prop_assert_eq!(found, expected(query, &model, &model));
        }
    }

    #[test]
    fn a_search_that_ends_is_left_as_it_is(rules in program(0), query in goal(), shape in 0..4usize) {
        let wrapper = ["Goal", "once(Goal)", "limit(5, Goal)", "\\+ (Goal, arg(1, Goal, c1))"][shape];
        let mut m = machine("multifile", &rules);
        m.flags.loops = Loops::Ignore;
        let trial = format!("call_with_inference_limit(\\+ ({wrapper}, fail), 3000, Result)");
        if !answers(&mut m, &trial, query)[0].contains("exceeded") {
            let textbook = answers(&mut m, wrapper, query);
            m.flags.loops = Loops::Table;
            prop_assert_eq!(answers(&mut m, wrapper, query), textbook);
        }
    }

    #[test]
    fn tabled_negation_gives_the_well_founded_model(rules in program(2), queries in [goal(), goal(), goal()], collects: bool) {
        let (mut m, (certain, possible)) = (machine("table", &rules), well_founded_model(&rules));
        m.collect_always(collects);
        for query in queries {
            let mut found = answers(&mut m, "Goal", query);
            found.sort();
            prop_assert_eq!(found, Vec::from_iter(expected(query, &certain, &possible)));
        }
    }
}
