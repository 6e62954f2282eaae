//! Seeded random problems, judged by truth tables, by finite models and by the checker.

use fastrand::Rng;
use hashbrown::HashMap;

use super::super::infer::Answers;
use super::super::input::Input;
use super::super::model::counter_model;
use super::super::proof::Refutation;
use super::super::search::{End, Search};
use super::super::strategy::Strategy;
use super::super::terms::Terms;
use super::{checker, problem, solve};
use crate::explain::finding::Verdict;
use crate::logic::Problem;
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Atomic, Formula, Name, Quantifier, Term};

fn formula(rng: &mut Rng, depth: usize, atom: &impl Fn(&mut Rng) -> String, binders: &[&str]) -> String {
    if depth == 0 || rng.u8(..8) == 0 {
        return format!("{}{}", if rng.bool() { "~" } else { "" }, atom(rng));
    }
    let (left, right) = (formula(rng, depth - 1, atom, binders), formula(rng, depth - 1, atom, binders));
    let connective = rng.choice(["&", "&", "|", "|", "=>", "=>", "<=>"]).unwrap();
    format!("({} {left} {connective} {right})", rng.choice(binders).unwrap())
}

fn first_order(seed: u64, terms: &[&str], binders: &[&str]) -> Problem {
    let atom = |rng: &mut Rng| {
        let (a, b) = (rng.choice(terms).unwrap(), rng.choice(terms).unwrap());
        rng.choice([format!("P({a})"), format!("Q({a})"), format!("R({a}, {b})")]).unwrap()
    };
    let rng = &mut Rng::with_seed(seed);
    let sentences: Vec<String> = (0..rng.usize(1..4)).map(|_| formula(rng, 2, &atom, binders)).collect();
    problem(&sentences.join("\n"), &format!("∃x ∃y {}", formula(rng, 2, &atom, binders)))
}

/// A structure of two elements, in which each bit of a number decides one value of a symbol.
struct Structure(u32);

impl Structure {
    const BITS: u32 = 10;

    fn value(&self, name: &str, args: &[Term], scope: &HashMap<Name, u32>) -> u32 {
        let first = match name {
            "a" => return 0,
            "b" => return 1,
            "P" => 0,
            "Q" => 2,
            "R" => 4,
            _ => 8,
        };
        let element = |term: &Term| match term {
            Term::Variable(name) => scope[name],
            Term::Function(name, args) => self.value(name, args, scope),
        };
        self.0 >> (first + args.iter().fold(0, |row, arg| 2 * row + element(arg))) & 1
    }

    fn satisfies(&self, formula: &Formula, scope: &HashMap<Name, u32>) -> bool {
        let holds = |part: &Formula| self.satisfies(part, scope);
        match formula {
            Formula::Truth(value) => *value,
            Formula::Atomic(atom) => self.value(&atom.predicate, &atom.args, scope) == 1,
            Formula::Not(part) => !holds(part),
            Formula::And(parts) => parts.iter().all(holds),
            Formula::Or(parts) => parts.iter().any(holds),
            Formula::Implies(a, b) => !holds(a) || holds(b),
            Formula::Iff(a, b) => holds(a) == holds(b),
            Formula::Quantified(quantifier, name, body) => {
                let holds_of = |element| {
                    let mut scope = scope.clone();
                    scope.insert(name.clone(), element);
                    self.satisfies(body, &scope)
                };
                if *quantifier == Quantifier::Forall { (0..2).all(holds_of) } else { (0..2).any(holds_of) }
            }
        }
    }
}

fn is_counter_model(problem: &Problem, holds: impl Fn(&Formula) -> bool) -> bool {
    problem.sentences.iter().all(|sentence| holds(&sentence.formula)) && !holds(&problem.query)
}

fn has_small_counter_model(problem: &Problem) -> bool {
    (0..1 << Structure::BITS)
        .any(|bits| is_counter_model(problem, |formula| Structure(bits).satisfies(formula, &HashMap::new())))
}

/// The verdicts of the complete strategies, each run alone, with their proofs and models checked.
fn verdicts(problem: &Problem) -> Vec<Verdict> {
    let (clauses, terms) = (Clauses::refuting(problem, &mut || Ok(())).unwrap(), &mut Terms::default());
    let input = Input::new(terms, &clauses.clauses, &problem.query, None);
    let mut verdicts = Vec::new();
    for strategy in Strategy::ORDERED.into_iter().chain([Strategy::Unrestricted]) {
        let (mut search, most_work) =
            (Search::new(&input, strategy, Answers::Ignored), terms.work() + 100_000);
        let mut end = None;
        while end.is_none() && terms.work() < most_work {
            end = search.step(terms);
        }
        match end {
            Some(End::Refuted(empty)) => {
                checker::check(problem, &Refutation::new(&search, empty).lines(terms)).unwrap();
                verdicts.push(Verdict::Entailed);
            }
            Some(End::Saturated) => {
                if problem.query.is_ground() {
                    let model = HashMap::<_, _>::from_iter(
                        counter_model(terms, &search.store, problem, &clauses).unwrap(),
                    );
                    assert!(
                        is_counter_model(problem, |one| one.holds(&|atom: &Atomic| model[&atom.to_string()]))
                    );
                }
                verdicts.push(Verdict::NotEntailed);
            }
            _ => {}
        }
    }
    verdicts
}

/// Runs the test on seeds from 0, and makes sure that both verdicts are common.
fn for_seeds(count: u64, test: impl Fn(u64) -> Verdict) {
    let verdicts: Vec<Verdict> = (0..count).map(test).collect();
    for wanted in [Verdict::Entailed, Verdict::NotEntailed] {
        assert!(verdicts.iter().filter(|&&verdict| verdict == wanted).count() as u64 > count / 10);
    }
}

fn assert_all_say(problem: &Problem, is_entailed: bool, seed: u64) -> Verdict {
    let expected = if is_entailed { Verdict::Entailed } else { Verdict::NotEntailed };
    assert_eq!(solve(problem, None).verdict, expected, "seed {seed}");
    assert!(verdicts(problem).iter().all(|&verdict| verdict == expected), "seed {seed}");
    expected
}

#[test]
fn every_strategy_agrees_with_the_truth_table() {
    for_seeds(300, |seed| {
        let rng = &mut Rng::with_seed(seed);
        let mut sentence =
            |depth| formula(rng, depth, &|rng: &mut Rng| rng.char('A'..='F').to_string(), &[""]);
        let problem = problem(&[sentence(4), sentence(3), sentence(2)].join("\n"), &sentence(3));
        let is_true = |row: u8, atom: &Atomic| row >> (atom.predicate.as_bytes()[0] - b'A') & 1 == 1;
        let refutes = |row| is_counter_model(&problem, |one| one.holds(&|atom: &Atomic| is_true(row, atom)));
        assert_all_say(&problem, !(0..64).any(refutes), seed)
    });
}

/// With no `∃` in the sentences and no function, a model exists only if one of the two constants does.
#[test]
fn every_strategy_agrees_with_the_herbrand_models_of_function_free_problems() {
    for_seeds(150, |seed| {
        let problem = first_order(seed, &["x", "y", "a", "b"], &[""]);
        assert_all_say(&problem, !has_small_counter_model(&problem), seed)
    });
}

#[test]
fn the_strategies_agree_on_first_order_problems_and_prove_nothing_false() {
    for_seeds(150, |seed| {
        let problem =
            first_order(seed, &["x", "x", "y", "y", "a", "f(x)", "f(y)"], &["", "", "∀x", "∃x", "∀y", "∃y"]);
        let verdict = solve(&problem, Some(300)).verdict;
        assert!(verdict != Verdict::Entailed || !has_small_counter_model(&problem), "seed {seed}");
        let mut all = verdicts(&problem);
        all.extend(Some(verdict).filter(|&verdict| verdict != Verdict::Unknown));
        assert!(all.windows(2).all(|pair| pair[0] == pair[1]), "seed {seed}");
        verdict
    });
}

#[test]
fn the_witnesses_of_a_query_are_entailed() {
    for_seeds(150, |seed| {
        let mut random = first_order(seed, &["x", "y", "a", "b"], &[""]);
        let finding = solve(&random, None);
        if !finding.witnesses.is_empty() {
            let Formula::Quantified(_, _, inner) = &random.query else { panic!("no quantifier") };
            let Formula::Quantified(_, _, body) = &**inner else { panic!("one quantifier") };
            let instance = |values: &Vec<(String, String)>| {
                let text = body.to_string().replace('x', "$").replace('y', &values[1].1);
                format!("({})", text.replace('$', &values[0].1))
            };
            random.query =
                problem("", &Vec::from_iter(finding.witnesses.iter().map(instance)).join(" | ")).query;
            assert!(!has_small_counter_model(&random), "seed {seed}");
        }
        finding.verdict
    });
}
