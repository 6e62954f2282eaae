//! Chaining against the truth table and against resolution, on seeded random Horn sentences.

use fastrand::Rng;

use super::{Method, Options, prove};
use crate::explain::finding::{Finding, Verdict};
use crate::logic::formula::Atomic;
use crate::logic::{Detail, Problem, read};
use crate::machine::Machine;

const CHAINING: [Method; 2] = [Method::Forward, Method::Backward];

fn conjunction(random: &mut Rng, atom: fn(&mut Rng) -> String) -> String {
    Vec::from_iter((0..random.usize(1..=3)).map(|_| atom(random))).join(" & ")
}

fn knowledge_base(random: &mut Rng, atom: fn(&mut Rng) -> String) -> String {
    let sentence = |random: &mut Rng| match random.usize(..20) {
        0 => format!("~({})\n", conjunction(random, atom)),
        1..6 => format!("{}\n", atom(random)),
        _ => format!("{} => {}\n", conjunction(random, atom), atom(random)),
    };
    (0..random.usize(..16)).map(|_| sentence(random)).collect()
}

fn pose(sentences: &str, query: &str) -> Problem {
    Problem {
        sentences: read::knowledge_base("kb", sentences).unwrap(),
        query: read::sentence(query).unwrap(),
    }
}

/// Some seeds also make the trace and the picture, which must change nothing.
fn find(problem: &Problem, method: Method, seed: u64) -> Finding {
    let is_shown = seed.is_multiple_of(8) && CHAINING.contains(&method);
    let detail = Detail { trace: is_shown, picture: is_shown };
    prove(&mut Machine::default(), problem, Some(method), &Options::default(), detail).unwrap().unwrap()
}

#[test]
fn propositional_chaining_agrees_with_the_truth_table() {
    // Some are the names of built-ins and operators.
    let atom: fn(&mut Rng) -> String = |random| {
        ["A", "B", "C", "fail", "nl", "dynamic", "write(a)", "is(a, 1)"][random.usize(..8)].to_owned()
    };
    let mut entailed = 0;
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let (sentences, first, second) =
            (knowledge_base(random, atom), conjunction(random, atom), atom(random));
        let forms = [
            format!("~({first})"),
            format!("{first} => {second}"),
            format!("{first} | {second}"),
            first,
            second,
        ];
        let problem = pose(&sentences, &forms[random.usize(..forms.len())]);
        let expected = find(&problem, Method::TruthTable, seed).verdict;
        entailed += usize::from(expected == Verdict::Entailed);
        for method in CHAINING {
            let found = find(&problem, method, seed);
            assert_eq!(found.verdict, expected, "{method:?} on {} from\n{sentences}", problem.query);
            assert_eq!(found.model.is_some(), expected == Verdict::NotEntailed, "seed {seed}");
            if let Some(model) = found.model {
                let value = |atomic: &Atomic| model.iter().find(|it| it.0 == atomic.to_string()).unwrap().1;
                assert!(problem.sentences.iter().all(|it| it.formula.holds(&value)), "seed {seed}");
                assert!(!problem.query.holds(&value), "seed {seed}");
            }
        }
    }
    assert!((100..300).contains(&entailed), "{entailed}");
}

fn first_order_agrees(atom: fn(&mut Rng) -> String, seeds: u64) -> usize {
    let mut decided = 0;
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let (sentences, body) = (knowledge_base(random, atom), conjunction(random, atom));
        let problem = pose(&sentences, &format!("exists x. exists y. exists z. {body}"));
        let options = Options { depth: Some(6), limit: Some(500) };
        let decide = |problem: &Problem, method, options: &Options| {
            prove(&mut Machine::default(), problem, Some(method), options, Detail::default())
                .unwrap()
                .unwrap()
        };
        let expected = decide(&problem, Method::Resolution, &options).verdict;
        for method in CHAINING {
            let found = decide(&problem, method, &options);
            if found.verdict == Verdict::Unknown || expected == Verdict::Unknown {
                continue;
            }
            decided += 1;
            assert_eq!(found.verdict, expected, "{method:?} on {body} from\n{sentences}");
            for witness in &found.witnesses {
                let instance =
                    witness.iter().fold(body.clone(), |text, (name, value)| text.replace(name, value));
                let verdict = decide(&pose(&sentences, &instance), Method::Resolution, &options).verdict;
                assert_ne!(verdict, Verdict::NotEntailed, "{method:?} gave {instance} from\n{sentences}");
            }
        }
    }
    decided
}

fn atom_of(random: &mut Rng, terms: &[&str]) -> String {
    let [first, second] = [(); 2].map(|()| terms[random.usize(..terms.len())]);
    match random.usize(..4) {
        0 => format!("P({first})"),
        1 => format!("Q({first})"),
        2 => format!("R({first}, {second})"),
        _ => format!("S({first}, {second})"),
    }
}

#[test]
fn first_order_chaining_agrees_with_resolution() {
    assert!(first_order_agrees(|random| atom_of(random, &["x", "y", "z", "A", "B", "C"]), 200) > 350);
    assert!(first_order_agrees(|random| atom_of(random, &["x", "y", "A", "B", "F(x)", "F(A)"]), 100) > 120);
}
