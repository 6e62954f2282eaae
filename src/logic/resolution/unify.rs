//! Unification of the terms of two clauses, whose variables are kept apart without renaming.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

use super::terms::{Args, Head, TermId, Terms};
use crate::logic::formula::MAX_DEPTH;

/// The premise that a term belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

pub type Placed = (TermId, Side);
pub type Variable = (u32, Side);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Failure {
    Clash,
    /// The terms may unify, but their instance is too deep or too large.
    TooLarge,
}

#[derive(Default)]
pub struct Unifier {
    values: [Vec<Option<Placed>>; 2],
    /// In the order in which they were bound.
    pub bound: Vec<Variable>,
    /// The free variables that `apply` has met; each becomes the variable that its place numbers.
    pub free: IndexSet<Variable, DefaultHashBuilder>,
    /// The steps that are left. A unifier can be exponentially larger than the terms that it unifies.
    fuel: usize,
}

impl Unifier {
    pub fn reset(&mut self, fuel: usize) {
        self.values.iter_mut().for_each(Vec::clear);
        self.bound.clear();
        self.free.clear();
        self.fuel = fuel;
    }

    fn step(&mut self, terms: &Terms) -> Result<(), Failure> {
        terms.spend(2);
        self.fuel = self.fuel.checked_sub(1).ok_or(Failure::TooLarge)?;
        Ok(())
    }

    fn resolve(&self, terms: &Terms, mut placed: Placed) -> Placed {
        while let (Head::Variable(number), _) = terms.parts(placed.0)
            && let Some(&Some(value)) = self.values[placed.1 as usize].get(number as usize)
        {
            placed = value;
        }
        placed
    }

    /// Of two variables, that of `right` is bound.
    pub fn unify(&mut self, terms: &Terms, left: Placed, right: Placed) -> Result<(), Failure> {
        let mut pairs = vec![(left, right)];
        while let Some((left, right)) = pairs.pop() {
            self.step(terms)?;
            let (left, right) = (self.resolve(terms, left), self.resolve(terms, right));
            if left.0 == right.0 && (left.1 == right.1 || terms.measure(left.0).is_ground) {
                continue;
            }
            match (terms.parts(left.0), terms.parts(right.0)) {
                (_, (Head::Variable(number), _)) => self.bind(terms, (number, right.1), left)?,
                ((Head::Variable(number), _), _) => self.bind(terms, (number, left.1), right)?,
                ((f, _), (g, _)) if f != g => return Err(Failure::Clash),
                ((_, xs), (_, ys)) => {
                    pairs.extend(xs.iter().zip(ys).rev().map(|(&x, &y)| ((x, left.1), (y, right.1))));
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, terms: &Terms, variable: Variable, value: Placed) -> Result<(), Failure> {
        let mut parts = vec![value];
        while let Some(part) = parts.pop() {
            self.step(terms)?;
            let (part, side) = self.resolve(terms, part);
            match terms.parts(part) {
                (Head::Variable(number), _) if (number, side) == variable => return Err(Failure::Clash),
                _ if terms.measure(part).is_ground => {}
                (_, args) => parts.extend(args.iter().map(|&arg| (arg, side))),
            }
        }
        let (values, number) = (&mut self.values[variable.1 as usize], variable.0 as usize);
        values.resize(values.len().max(number + 1), None);
        values[number] = Some(value);
        self.bound.push(variable);
        Ok(())
    }

    pub fn apply(&mut self, terms: &mut Terms, placed: Placed) -> Result<TermId, Failure> {
        self.apply_within(terms, placed, MAX_DEPTH as u32)
    }

    fn apply_within(&mut self, terms: &mut Terms, placed: Placed, room: u32) -> Result<TermId, Failure> {
        self.step(terms)?;
        let (term, side) = self.resolve(terms, placed);
        let measure = terms.measure(term);
        if measure.depth > room {
            return Err(Failure::TooLarge);
        }
        if measure.is_ground {
            return Ok(term);
        }
        let (head, args) = terms.parts(term);
        let mut args = Args::from_slice(args);
        for arg in &mut args {
            *arg = self.apply_within(terms, (*arg, side), room - 1)?;
        }
        let head = match head {
            Head::Variable(number) => Head::Variable(self.free.insert_full((number, side)).0 as u32),
            _ => head,
        };
        Ok(terms.make(head, args))
    }
}
