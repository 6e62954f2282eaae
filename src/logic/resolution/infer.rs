//! The two rules of inference: binary resolution and factoring.

use hashbrown::HashSet;

use super::terms::{Literal, Terms};
use super::unify::{Failure, Side, Unifier};

/// Clauses are numbered from 0 in the order in which a search keeps them.
pub type ClauseId = usize;

/// A literal of a clause.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub clause: ClauseId,
    pub literal: usize,
}

/// All that is needed to make a clause again.
#[derive(Clone, Copy)]
pub enum Origin {
    Input(usize),
    /// Unifies two literals: resolution if their signs differ, else factoring within one clause.
    Inference(Rule, Place, Place),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Resolution,
    Factoring,
}

impl Origin {
    pub fn premises(self) -> impl Iterator<Item = ClauseId> {
        let premises = match self {
            Origin::Input(_) => [None, None],
            Origin::Inference(rule, left, right) => {
                [Some(left.clause), (rule == Rule::Resolution).then_some(right.clause)]
            }
        };
        premises.into_iter().flatten()
    }
}

/// What becomes of the values that the query's variables take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answers {
    Ignored,
    /// Each use of the query adds an answer literal.
    Collected,
    /// All uses of the query must agree on one answer.
    Definite,
}

/// The literals of a premise, and which of them is unified.
pub type Premise<'a> = (&'a [Literal], usize);

/// On a derived clause.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub weight: usize,
    /// Of each argument of a literal.
    pub depth: usize,
}

pub struct Calculus {
    pub answers: Answers,
    bounds: Bounds,
    /// That of the last inference.
    pub unifier: Unifier,
}

impl Calculus {
    pub fn new(answers: Answers, bounds: Bounds) -> Calculus {
        Calculus { answers, bounds, unifier: Unifier::default() }
    }

    /// In a resolvent, the rest of the right premise takes the place of the left literal.
    pub fn infer(
        &mut self,
        terms: &mut Terms,
        rule: Rule,
        (left, i): Premise,
        (right, j): Premise,
    ) -> Result<Vec<Literal>, Failure> {
        let side = if rule == Rule::Resolution { Side::Right } else { Side::Left };
        self.unifier.reset(8 * self.bounds.weight);
        self.unifier.unify(terms, (left[i].atom, Side::Left), (right[j].atom, side))?;
        let pieces: &[(&[Literal], Side)] = match rule {
            Rule::Factoring => &[(left, Side::Left)],
            Rule::Resolution => {
                let ((left, left_answers), (right, right_answers)) =
                    (terms.split_answers(left), terms.split_answers(right));
                if let (Answers::Definite, [a], [b]) = (self.answers, left_answers, right_answers) {
                    self.unifier.unify(terms, (a.atom, Side::Left), (b.atom, side))?;
                }
                &[
                    (&left[..i], Side::Left),
                    (&right[..j], side),
                    (&right[j + 1..], side),
                    (&left[i + 1..], Side::Left),
                    (left_answers, Side::Left),
                    (right_answers, side),
                ]
            }
        };
        let mut conclusion = Vec::with_capacity(left.len() + right.len());
        for &(literals, side) in pieces {
            for &literal in literals {
                conclusion
                    .push(Literal { atom: self.unifier.apply(terms, (literal.atom, side))?, ..literal });
            }
        }
        merge_repeats(&mut conclusion);
        let is_deep = |literal: &Literal| terms.measure(literal.atom).depth as usize > self.bounds.depth + 1;
        if terms.weight(&conclusion) > self.bounds.weight
            || terms.split_answers(&conclusion).0.iter().any(is_deep)
        {
            Err(Failure::TooLarge)
        } else {
            Ok(conclusion)
        }
    }
}

pub fn merge_repeats(literals: &mut Vec<Literal>) {
    let mut seen = HashSet::with_capacity(literals.len());
    literals.retain(|&literal| seen.insert(literal));
}

/// The literals must all differ.
pub fn is_tautology(literals: &[Literal]) -> bool {
    let mut atoms = HashSet::with_capacity(literals.len());
    !literals.iter().all(|literal| atoms.insert(literal.atom))
}
