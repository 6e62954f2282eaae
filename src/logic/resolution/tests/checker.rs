//! Checks a proof from its text, as a teacher would. It shares no code with the prover.

use std::collections::{BTreeMap, BTreeSet};

use crate::explain::Source;
use crate::explain::finding::ProofLine;
use crate::logic::Problem;
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Formula, Name, Term};
use crate::logic::read;

/// A literal is the term `+(Atom)` or `-(Atom)`.
type Literals = BTreeSet<Term>;
type Substitution = BTreeMap<Name, Term>;

/// Stands for a prime, which a variable of the notation cannot have.
const PRIME: &str = "000";

pub fn check(problem: &Problem, proof: &[ProofLine]) -> Result<(), String> {
    let input = Clauses::refuting(problem, &mut || Ok(())).unwrap().clauses;
    let mut lines: Vec<Literals> = Vec::new();
    for line in proof {
        let stated = parse(&line.statement);
        let premises: Option<Vec<&Literals>> =
            line.premises.iter().map(|number| lines.get(number - 1)).collect();
        let binding =
            |(name, value): &(String, String)| (name.replace('\'', PRIME).into(), parse_term(value));
        let unifier: Substitution = line.unifier.iter().map(binding).collect();
        let allowed: Vec<Literals> = match (line.rule.as_str(), premises.as_deref()) {
            ("resolution", Some([left, right])) => resolvents(left, right, &unifier),
            ("factoring", Some([only])) => vec![only.iter().map(|one| substitute(one, &unifier)).collect()],
            (rule, Some([])) => (input.iter())
                .filter(|clause| match &clause.source {
                    Source::Query => rule == "negated query",
                    source => rule == source.to_string(),
                })
                .map(|clause| parse(&clause.to_string()))
                .collect(),
            _ => Vec::new(),
        };
        if !allowed.iter().any(|clause| is_variant(clause, &stated)) {
            return Err(format!("line {}, {}, does not follow", lines.len() + 1, line.statement));
        }
        lines.push(stated);
    }
    let is_used = |number| proof.iter().any(|line| line.premises.contains(&number));
    match lines.last() {
        Some(last) if last.is_empty() && (1..lines.len()).all(is_used) => Ok(()),
        _ => Err("every line must lead to the empty clause".to_owned()),
    }
}

fn parse(text: &str) -> Literals {
    fn gather(formula: &Formula, sign: &str) -> Vec<Term> {
        match formula {
            Formula::Truth(false) => Vec::new(),
            Formula::Quantified(_, _, body) => gather(body, sign),
            Formula::Or(parts) => parts.iter().flat_map(|part| gather(part, sign)).collect(),
            Formula::Not(atom) => gather(atom, "-"),
            Formula::Atomic(atom) => {
                vec![Term::Function(
                    sign.into(),
                    vec![Term::Function(atom.predicate.clone(), atom.args.clone())],
                )]
            }
            _ => panic!("{formula} is not a clause"),
        }
    }
    let formula = read::sentence(text).unwrap_or_else(|_| panic!("cannot read {text}"));
    gather(&formula, "+").into_iter().collect()
}

fn parse_term(text: &str) -> Term {
    let literal = parse(&format!("P({})", text.replace('\'', PRIME))).pop_first().unwrap();
    args(&args(&literal)[0])[0].clone()
}

fn args(term: &Term) -> &[Term] {
    if let Term::Function(_, args) = term { args } else { &[] }
}

fn variables(term: &Term) -> Vec<&Name> {
    if let Term::Variable(name) = term { vec![name] } else { args(term).iter().flat_map(variables).collect() }
}

fn substitute(term: &Term, values: &Substitution) -> Term {
    term.substitute(&|name: &Name| values.get(name).cloned())
}

fn resolvents(left: &Literals, right: &Literals, unifier: &Substitution) -> Vec<Literals> {
    let primed = |name: &Name| (name.clone(), Term::Variable(format!("{name}{PRIME}").into()));
    let apart: Substitution = left.iter().flat_map(variables).map(primed).collect();
    let left: Vec<Term> = left.iter().map(|one| substitute(one, unifier)).collect();
    let right: Vec<Term> = right.iter().map(|one| substitute(&substitute(one, &apart), unifier)).collect();
    let mut found = Vec::new();
    for (i, a) in left.iter().enumerate() {
        for (j, _) in right.iter().enumerate().filter(|(_, b)| a != *b && args(a) == args(b)) {
            found.push(
                [&left[..i], &left[i + 1..], &right[..j], &right[j + 1..]].concat().into_iter().collect(),
            );
        }
    }
    found
}

fn is_variant(a: &Literals, b: &Literals) -> bool {
    a.len() == b.len() && renames_into(&Vec::from_iter(a), b, &BTreeMap::new())
}

fn renames_into(literals: &[&Term], targets: &Literals, renaming: &BTreeMap<Name, Name>) -> bool {
    let Some((first, rest)) = literals.split_first() else { return true };
    targets.iter().any(|target| {
        let mut renaming = renaming.clone();
        renames(first, target, &mut renaming) && renames_into(rest, targets, &renaming)
    })
}

fn renames(a: &Term, b: &Term, renaming: &mut BTreeMap<Name, Name>) -> bool {
    match (a, b) {
        (Term::Variable(x), Term::Variable(y)) => {
            let is_consistent = renaming.iter().all(|(from, to)| (from == x) == (to == y));
            renaming.insert(x.clone(), y.clone());
            is_consistent
        }
        (Term::Function(f, xs), Term::Function(g, ys)) => {
            f == g && xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| renames(x, y, renaming))
        }
        _ => false,
    }
}
