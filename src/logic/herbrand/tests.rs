use proptest::prelude::*;

use crate::explain::finding::{Finding, Verdict};
use crate::logic::formula::{Atomic, Formula};
use crate::logic::{Detail, Problem, read, sat};
use crate::random_programs::config;

const KINGS: &str = "King(x) & Greedy(x) => Evil(x)\nKing(John)\nGreedy(y)\nKing(x) => King(Father(x))";

fn problem(sentences: &str, query: &str) -> Problem {
    Problem {
        sentences: read::knowledge_base("kb", sentences).unwrap(),
        query: read::sentence(query).unwrap(),
    }
}

fn prove(sentences: &str, query: &str, depth: Option<usize>) -> Finding {
    let detail = Detail { trace: true, picture: true };
    super::prove(&problem(sentences, query), depth, detail, &mut || Ok(())).unwrap()
}

fn witnesses(finding: &Finding) -> Vec<String> {
    let values =
        |witness: &Vec<(String, String)>| Vec::from_iter(witness.iter().map(|pair| &*pair.1)).join(" ");
    finding.witnesses.iter().map(values).collect()
}

#[test]
fn deepens_until_it_finds_the_proof() {
    let finding = prove(KINGS, "Evil(Father(Father(John)))", None);
    assert_eq!((finding.verdict, finding.depth), (Verdict::Entailed, Some(2)));
    assert_eq!(finding.proof.iter().filter(|line| line.rule == "instantiation").count(), 4);
}

#[test]
fn gives_up_at_the_depth() {
    let finding = prove(KINGS, "Evil(Richard)", Some(3));
    assert_eq!((finding.verdict, finding.depth, finding.model), (Verdict::Unknown, Some(3), None));
}

#[test]
fn gives_up_before_it_makes_too_many_instances() {
    let finding = prove("P(F(x, y, z), A, B)", "Q", Some(usize::MAX));
    assert_eq!((finding.verdict, finding.depth), (Verdict::Unknown, Some(1)));
    assert!(finding.reason.contains("depth 2 would pass the limit"), "{}", finding.reason);
}

#[test]
fn decides_ground_terms_with_functions() {
    assert_eq!(prove("P(F(A))", "P(A)", None).verdict, Verdict::NotEntailed);
}

#[test]
fn invents_a_constant() {
    assert_eq!(prove("P(x)", "exists y. P(y)", None).verdict, Verdict::Entailed);
}

#[test]
fn gives_witnesses() {
    assert_eq!(witnesses(&prove(KINGS, "exists x. Evil(x)", None)), ["John"]);
    assert_eq!(witnesses(&prove("P(A) | P(B)", "exists x. P(x)", None)), ["A", "B"]);
    assert!(witnesses(&prove("", "exists x. forall y. D(x) => D(y)", None)).is_empty());
}

const DOMAIN: [&str; 2] = ["A", "B"];

/// Without quantifiers, and with the variables x and y.
fn matrix() -> impl Strategy<Value = String> {
    let term = || prop::sample::select(&["x", "y", "A", "B"][..]);
    let atomic = prop_oneof![
        (prop::sample::select(&["P", "Q"][..]), term()).prop_map(|(name, arg)| format!("{name}({arg})")),
        (term(), term()).prop_map(|(left, right)| format!("R({left}, {right})")),
    ];
    atomic.prop_recursive(4, 12, 2, |inner| {
        let connective = prop::sample::select(&["&", "|", "=>", "<=>", "| ~", "& ~"][..]);
        (inner.clone(), connective, inner).prop_map(|(left, sign, right)| format!("({left} {sign} {right})"))
    })
}

/// The instances of a matrix over the domain, joined by a connective.
fn expanded(matrix: &str, connective: &str) -> String {
    let instances = DOMAIN.map(|x| DOMAIN.map(|y| matrix.replace('x', x).replace('y', y)));
    instances.as_flattened().join(connective)
}

fn by_truth_table(sentences: &str, query: &str) -> Verdict {
    let problem = problem(sentences, query);
    sat::entails(&problem, sat::Method::TruthTable, Detail::default(), &mut || Ok(())).unwrap().verdict
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn agrees_with_the_truth_table_without_functions(sentence in matrix(), query in matrix()) {
        let finding = prove(&format!("{sentence}\nS(A, B)"), &format!("exists x. exists y. {query}"), None);
        let (ground, some) = (expanded(&sentence, " & "), expanded(&query, " | "));
        prop_assert_eq!(finding.verdict, by_truth_table(&ground, &some));
        if let Some(model) = &finding.model {
            let value = |atomic: &Atomic| model.contains(&(atomic.to_string(), true));
            let holds = |text: &str| Formula::holds(&read::sentence(text).unwrap(), &value);
            prop_assert!(holds(&ground) && !holds(&some));
        }
        if !finding.witnesses.is_empty() {
            let instance = |witness: &Vec<(String, String)>| {
                let query = witness.iter().fold(query.clone(), |query, (name, value)| query.replace(name, value));
                query.replace(['x', 'y'], DOMAIN[0])
            };
            let one_of = Vec::from_iter(finding.witnesses.iter().map(instance)).join(" | ");
            prop_assert_eq!(by_truth_table(&ground, &one_of), Verdict::Entailed);
        }
    }
}
