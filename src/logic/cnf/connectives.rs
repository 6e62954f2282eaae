//! The steps that deal with connectives.

use hashbrown::HashSet;

use crate::exception::Outcome;
use crate::logic::Poll;
use crate::logic::clause::Literal;
use crate::logic::formula::{Formula, Quantifier};

pub fn eliminate_iff(formula: Formula) -> Formula {
    match formula.map_parts(eliminate_iff) {
        Formula::Iff(left, right) => {
            Formula::And(vec![Formula::Implies(left.clone(), right.clone()), Formula::Implies(right, left)])
        }
        other => other,
    }
}

pub fn eliminate_implies(formula: Formula) -> Formula {
    match formula.map_parts(eliminate_implies) {
        Formula::Implies(premise, conclusion) => Formula::or(vec![Formula::Not(premise), *conclusion]),
        other => other,
    }
}

/// Of a formula with no `⇒` and no `⇔`.
pub fn move_not_inwards(formula: Formula) -> Formula {
    let Formula::Not(body) = formula else { return formula.map_parts(move_not_inwards) };
    let negated = |part: Formula| move_not_inwards(!part);
    match *body {
        Formula::Truth(value) => Formula::Truth(!value),
        Formula::Not(inner) => move_not_inwards(*inner),
        Formula::And(parts) => Formula::or(parts.into_iter().map(negated).collect()),
        Formula::Or(parts) => Formula::and(parts.into_iter().map(negated).collect()),
        Formula::Quantified(quantifier, variable, inner) => {
            let dual = if quantifier == Quantifier::Forall { Quantifier::Exists } else { Quantifier::Forall };
            Formula::Quantified(dual, variable, Box::new(negated(*inner)))
        }
        atomic => !atomic,
    }
}

/// The disjunctions of a formula made of literals, `∧` and `∨`.
pub fn distribute(formula: Formula) -> Vec<Vec<Literal>> {
    match formula {
        Formula::Truth(true) => Vec::new(),
        Formula::Truth(false) => vec![Vec::new()],
        Formula::Atomic(atomic) => vec![vec![Literal { is_positive: true, atomic }]],
        Formula::Not(atomic) => {
            let mut clauses = distribute(*atomic);
            clauses.iter_mut().flatten().for_each(|literal| literal.is_positive = false);
            clauses
        }
        Formula::And(parts) => parts.into_iter().flat_map(distribute).collect(),
        Formula::Or(parts) => parts.into_iter().map(distribute).fold(vec![Vec::new()], product),
        _ => unreachable!("the earlier steps leave no other connective"),
    }
}

fn product(mut fronts: Vec<Vec<Literal>>, backs: Vec<Vec<Literal>>) -> Vec<Vec<Literal>> {
    // Extending in place keeps a long disjunction linear.
    if let [only] = &backs[..] {
        fronts.iter_mut().for_each(|front| front.extend_from_slice(only));
        return fronts;
    }
    fronts.iter().flat_map(|front| backs.iter().map(move |back| [&front[..], back].concat())).collect()
}

/// Drops repeated literals, repeated clauses, and clauses that hold a literal and its negation.
pub fn tidy(clauses: Vec<Vec<Literal>>, poll: Poll) -> Outcome<Vec<Vec<Literal>>> {
    let (mut seen, is_alone) = (HashSet::new(), clauses.len() == 1);
    let mut tidied = Vec::new();
    for mut clause in clauses {
        poll()?;
        let mut sorted = clause.clone();
        sorted.sort_unstable_by(|a, b| (&a.atomic, a.is_positive).cmp(&(&b.atomic, b.is_positive)));
        sorted.dedup();
        if sorted.len() < clause.len() {
            let mut kept = HashSet::new();
            clause.retain(|literal| kept.insert(literal.clone()));
        }
        let is_tautology = sorted.array_windows().any(|[a, b]| a.atomic == b.atomic);
        tidied.extend((!is_tautology && (is_alone || seen.insert(sorted))).then_some(clause));
    }
    Ok(tidied)
}
