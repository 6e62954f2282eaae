//! The order in which a rule's goals run: filters as soon as they can, and the most selective premise next.

use fixedbitset::FixedBitSet;

use super::relation::RelationId;
use super::rule::{Kind, Literal, Register, Rule};

pub struct Ordering<'r> {
    rule: &'r Rule,
    pub bound: FixedBitSet,
    pending: Vec<usize>,
}

impl Literal {
    fn mentions(&self, register: Register) -> bool {
        self.needs.contains(&register) || self.gives.contains(&register)
    }

    fn may_raise(&self) -> bool {
        matches!(self.kind, Kind::Compare(..) | Kind::Is(..) | Kind::Goal { .. })
    }
}

impl<'r> Ordering<'r> {
    pub fn new(rule: &'r Rule) -> Ordering<'r> {
        let mut bound = FixedBitSet::with_capacity(rule.registers.len());
        bound.extend((0..rule.registers.len()).filter(|&register| rule.registers[register].is_some()));
        Ordering { rule, bound, pending: (0..rule.body.len()).collect() }
    }

    pub fn is_bound(&self, register: Register) -> bool {
        self.bound.contains(register as usize)
    }

    /// Whether the head, or a literal that has yet to run, reads the register.
    pub fn is_wanted(&self, register: Register, besides: usize) -> bool {
        self.rule.head_args.contains(&register) || self.is_awaited(register, besides)
    }

    fn is_awaited(&self, register: Register, besides: usize) -> bool {
        self.pending.iter().any(|&other| other != besides && self.rule.body[other].mentions(register))
    }

    pub fn take(&mut self, position: usize) {
        self.pending.retain(|&other| other != position);
        self.bound.extend(self.rule.body[position].gives.iter().map(|&register| register as usize));
    }

    /// The literal to run next; `None` when all have run, or the rest never can.
    pub fn next(&self, size: &impl Fn(RelationId) -> u32) -> Option<usize> {
        let pending = || self.pending.iter().map(|&position| (position, &self.rule.body[position]));
        let first = |test: &dyn Fn(usize, &Literal) -> bool| {
            pending()
                .find(|&(position, literal)| self.is_ready(literal) && test(position, literal))
                .map(|(position, _)| position)
        };
        let premises = pending()
            .filter_map(|(position, literal)| Some((self.matches_expected(literal, size)?, position)));
        first(&|position, literal| self.is_urgent(position, literal))
            .or_else(|| premises.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, position)| position))
            .or_else(|| {
                first(&|position, literal| {
                    !self.is_guarded(position, literal)
                        && literal.gives.iter().any(|&register| self.is_bound(register))
                })
            })
            .or_else(|| first(&|_, _| true))
    }

    fn is_ready(&self, literal: &Literal) -> bool {
        match &literal.kind {
            Kind::Structure(term, _, args) => {
                self.is_bound(*term) || args.iter().all(|&arg| self.is_bound(arg))
            }
            _ => literal.needs.iter().all(|&register| self.is_bound(register)),
        }
    }

    /// An earlier goal of the source may be what keeps this one from raising an error, as in `num(X), X > 0`.
    fn is_guarded(&self, position: usize, literal: &Literal) -> bool {
        let shares =
            |other: &Literal| {
                literal.needs.iter().chain(&literal.gives).any(|&register| {
                    self.rule.registers[register as usize].is_none() && other.mentions(register)
                })
            };
        literal.may_raise()
            && self.pending.iter().any(|&other| other < position && shares(&self.rule.body[other]))
    }

    fn is_urgent(&self, position: usize, literal: &Literal) -> bool {
        match literal.kind {
            Kind::Holds(..) | Kind::Goal { is_late: true } => false,
            // A term that only the head needs is built last, when nothing can fail any more.
            Kind::Structure(term, ..) => self.is_bound(term) || self.is_awaited(term, position),
            _ => !self.is_guarded(position, literal),
        }
    }

    /// For a premise, guessing that its columns are independent.
    fn matches_expected(&self, literal: &Literal, size: &impl Fn(RelationId) -> u32) -> Option<f64> {
        let Kind::Holds(relation, args) = &literal.kind else { return None };
        let free = args.iter().filter(|&&arg| !self.is_bound(arg)).count();
        Some(if free == 0 {
            0.0
        } else {
            f64::from(size(*relation).max(2)).powf(free as f64 / args.len() as f64)
        })
    }

    /// Takes all that can run, and returns their order.
    pub fn finish(&mut self, size: &impl Fn(RelationId) -> u32) -> Vec<usize> {
        std::iter::from_fn(|| self.next(size).inspect(|&position| self.take(position))).collect()
    }

    /// After `finish`: a variable that some goal needs and nothing binds, with that goal's position.
    pub fn unsafe_variable(&self) -> Option<(Register, usize)> {
        let unbound = |&position: &usize| {
            Some((
                *self.rule.body[position].needs.iter().find(|&&register| !self.is_bound(register))?,
                position,
            ))
        };
        self.pending.iter().find_map(unbound)
    }
}
