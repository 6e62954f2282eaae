//! Tseitin's encoding: a new symbol stands for a subformula that distribution would multiply.
//!
//! Only subformulas past the limit get a symbol, and only the direction of the definition that their
//! polarity needs (Plaisted and Greenbaum). The result is satisfiable just when the formula is.

use std::cmp::Reverse;

use super::names::Names;
use crate::logic::formula::{Atomic, Formula, Name, Quantifier, Term};

/// A value for a formula, and one for its negation.
#[derive(Clone, Copy)]
struct Signs<T> {
    plain: T,
    negated: T,
}

impl<T> Signs<T> {
    fn flipped_if(self, flip: bool) -> Signs<T> {
        if flip { Signs { plain: self.negated, negated: self.plain } } else { self }
    }
}

/// A formula, and the numbers of clauses that distribution would give.
struct Sized {
    formula: Formula,
    clauses: Signs<usize>,
}

impl Sized {
    fn literal(formula: Formula) -> Sized {
        Sized { formula, clauses: Signs { plain: 1, negated: 1 } }
    }

    fn total(&self) -> usize {
        self.clauses.plain.saturating_add(self.clauses.negated)
    }
}

pub struct Definer<'a> {
    pub names: &'a mut Names,
    pub limit: usize,
    /// For the arguments of new symbols. Once it is used up, parts stay as they are, and the formula too large.
    pub room: usize,
    /// The new symbols, each with its closed definition.
    pub definitions: Vec<(Name, Formula)>,
}

impl Definer<'_> {
    pub fn shrink(&mut self, formula: Formula) -> Formula {
        self.visit(formula, Signs { plain: true, negated: false }).formula
    }

    /// `used` tells whether the formula, and whether its negation, will become clauses.
    fn visit(&mut self, formula: Formula, used: Signs<bool>) -> Sized {
        match formula {
            Formula::Truth(_) | Formula::Atomic(_) => Sized::literal(formula),
            Formula::Not(body) => {
                let body = self.visit(*body, used.flipped_if(true));
                Sized { formula: !body.formula, clauses: body.clauses.flipped_if(true) }
            }
            Formula::Quantified(quantifier, variable, body) => {
                let body = self.visit(*body, used);
                Sized { formula: Formula::Quantified(quantifier, variable, Box::new(body.formula)), ..body }
            }
            Formula::Or(parts) => {
                let (parts, clauses) = self.disjunction(parts, used, |_| false);
                Sized { formula: Formula::or(parts), clauses }
            }
            Formula::And(parts) => {
                let (parts, clauses) = self.disjunction(parts, used.flipped_if(true), |_| true);
                Sized { formula: Formula::and(parts), clauses: clauses.flipped_if(true) }
            }
            Formula::Implies(premise, conclusion) => {
                let (mut parts, clauses) =
                    self.disjunction(vec![*premise, *conclusion], used, |index| index == 0);
                Sized { formula: Formula::implies(parts.remove(0), parts.remove(0)), clauses }
            }
            Formula::Iff(left, right) => self.equivalence([*left, *right], used),
        }
    }

    /// The parts of a disjunction in which some of them are negated.
    fn disjunction(
        &mut self,
        parts: Vec<Formula>,
        used: Signs<bool>,
        is_negated: impl Fn(usize) -> bool,
    ) -> (Vec<Formula>, Signs<usize>) {
        let visit = |(index, part)| self.visit(part, used.flipped_if(is_negated(index)));
        let mut parts: Vec<Sized> = parts.into_iter().enumerate().map(visit).collect();
        let count = |parts: &[Sized], index: usize| parts[index].clauses.flipped_if(is_negated(index));
        let mut factors: Vec<usize> =
            (0..parts.len()).filter(|&index| count(&parts, index).plain > 1).collect();
        factors.sort_by_key(|&index| count(&parts, index).plain);
        let mut plain = 1usize;
        for index in factors {
            let product = plain.saturating_mul(count(&parts, index).plain);
            if used.plain && plain > 1 && product > self.limit {
                self.define(&mut parts[index], used.flipped_if(is_negated(index)));
            } else {
                plain = product;
            }
        }
        let negated =
            (0..parts.len()).map(|index| count(&parts, index).negated).fold(0, usize::saturating_add);
        (parts.into_iter().map(|part| part.formula).collect(), Signs { plain, negated })
    }

    fn equivalence(&mut self, sides: [Formula; 2], used: Signs<bool>) -> Sized {
        let both = Signs { plain: true, negated: true };
        let mut sides = sides.map(|side| self.visit(side, both));
        let count = |[Sized { clauses: a, .. }, Sized { clauses: b, .. }]: &[Sized; 2]| Signs {
            plain: a.negated.saturating_mul(b.plain).saturating_add(a.plain.saturating_mul(b.negated)),
            negated: a.plain.saturating_add(b.negated).saturating_mul(b.plain.saturating_add(a.negated)),
        };
        let mut order = [0, 1];
        order.sort_by_key(|&index| Reverse(sides[index].total()));
        for index in order {
            let (clauses, bound) = (count(&sides), self.limit.max(sides[index].total()));
            let explodes = used.plain && clauses.plain > bound || used.negated && clauses.negated > bound;
            if explodes && sides[index].total() > 2 {
                self.define(&mut sides[index], both);
            }
        }
        let clauses = count(&sides);
        let [left, right] = sides;
        Sized { formula: Formula::iff(left.formula, right.formula), clauses }
    }

    fn define(&mut self, part: &mut Sized, used: Signs<bool>) {
        if self.room == 0 {
            return;
        }
        let (predicate, variables) = (self.names.new_symbol("D"), part.formula.free_variables());
        self.room = self.room.saturating_sub(2 * variables.len());
        let args = variables.iter().cloned().map(Term::Variable).collect();
        let symbol = Formula::Atomic(Atomic { predicate: predicate.clone(), args });
        let meaning = std::mem::replace(part, Sized::literal(symbol.clone())).formula;
        let definition = match used {
            Signs { negated: false, .. } => Formula::implies(symbol, meaning),
            Signs { plain: false, .. } => Formula::implies(meaning, symbol),
            _ => Formula::iff(symbol, meaning),
        };
        self.definitions.push((predicate, Formula::quantified(Quantifier::Forall, &variables, definition)));
    }
}
