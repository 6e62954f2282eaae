//! Random function-free programs for property tests, and bottom-up evaluation written as plainly as possible.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::answer::Setting;
use crate::machine::Machine;
use crate::tabling::watch::Demand;

const PREDICATES: usize = 4;
const CONSTANTS: usize = 3;
const VARIABLES: usize = 3;

/// A predicate and two arguments. Those below `CONSTANTS` are constants, the others variables.
pub type Goal = (usize, [usize; 2]);
pub type Model = BTreeSet<Goal>;

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Goal,
    pub positive: Vec<Goal>,
    pub negative: Vec<Goal>,
}

pub fn goal() -> impl Strategy<Value = Goal> {
    let argument = || prop_oneof![1 => 0..CONSTANTS, 3 => CONSTANTS..CONSTANTS + VARIABLES];
    (0..PREDICATES, [argument(), argument()])
}

/// A variable that no positive goal binds becomes a constant, so every answer is ground.
pub fn program(negations: usize) -> impl Strategy<Value = Vec<Rule>> {
    let parts = (goal(), prop::collection::vec(goal(), 0..3), prop::collection::vec(goal(), 0..=negations));
    let rule = parts.prop_map(|(head, positive, negative): (Goal, Vec<Goal>, Vec<Goal>)| {
        let is_bound = |argument: usize| positive.iter().any(|(_, args)| args.contains(&argument));
        let safe =
            |(name, args): Goal| (name, args.map(|arg| if is_bound(arg) { arg } else { arg % CONSTANTS }));
        Rule { head: safe(head), negative: negative.into_iter().map(safe).collect(), positive }
    });
    prop::collection::vec(rule, 3..14)
}

pub fn text((name, args): Goal) -> String {
    let [x, y] = args.map(|arg| if arg < CONSTANTS { format!("c{arg}") } else { format!("_V{arg}") });
    format!("p{name}({x},{y})")
}

/// Negation is `tnot/1`, after the positive goals.
pub fn machine(declaration: &str, rules: &[Rule]) -> Machine {
    machine_with(declaration, rules, "tnot", |_| {})
}

/// `arrange` may change the order of the goals of each body.
pub fn machine_with(
    declaration: &str,
    rules: &[Rule],
    negation: &str,
    mut arrange: impl FnMut(&mut [String]),
) -> Machine {
    let mut source = format!(
        ":- style_check(-singleton), style_check(-discontiguous).\n:- {declaration} p0/2, p1/2, p2/2, p3/2.\n"
    );
    for rule in rules {
        let negative = rule.negative.iter().map(|&goal| format!("{negation}({})", text(goal)));
        let mut body: Vec<String> = rule.positive.iter().map(|&goal| text(goal)).chain(negative).collect();
        arrange(&mut body);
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
pub fn answers(m: &mut Machine, wrapper: &str, goal: Goal) -> Vec<String> {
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

pub fn substitutions() -> impl Iterator<Item = impl Fn(Goal) -> Goal> {
    (0..CONSTANTS.pow(VARIABLES as u32)).map(|digits| {
        let value = move |arg: usize| {
            arg.checked_sub(CONSTANTS).map_or(arg, |place| digits / CONSTANTS.pow(place as u32) % CONSTANTS)
        };
        move |(name, args): Goal| (name, args.map(value))
    })
}

/// The least model, with a negation true if its goal is not in `assumed`.
pub fn least_model(rules: &[Rule], assumed: &Model) -> Model {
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
pub fn well_founded_model(rules: &[Rule]) -> (Model, Model) {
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

pub fn expected(goal: Goal, certain: &Model, possible: &Model) -> BTreeSet<String> {
    let line = |fact: Goal| {
        format!("Goal = {}{}", text(fact), if certain.contains(&fact) { "" } else { ", undefined" })
    };
    instances(goal).filter(|fact| possible.contains(fact)).map(line).collect()
}

pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}
