//! The ground instances of clauses, a depth at a time.

use super::universe::{Applications, Id, Universe, new_tuples, tuple_count};
use crate::exception::Outcome;
use crate::logic::Poll;
use crate::logic::clause::{Clause, Literal};
use crate::logic::cnf::size;
use crate::logic::formula::{Atomic, MAX_DEPTH, Name};

/// Of the clauses that have variables.
pub const INSTANCE_LIMIT: usize = 500_000;
/// In those instances together, since a few instances of a huge clause fill memory as well.
const SYMBOL_LIMIT: usize = 20 * INSTANCE_LIMIT;
const POLL_PERIOD: usize = 1024;

pub struct Instance {
    pub clause: usize,
    /// For the variables of the clause, in their order.
    pub values: Vec<Id>,
    /// Each sign, with its place in `Grounding::atoms`.
    pub literals: Vec<(bool, Id)>,
}

/// How much there is once a depth is complete.
#[derive(Clone, Copy, Default)]
pub struct Level {
    pub terms: usize,
    pub instances: usize,
}

pub struct Grounding<'c> {
    pub clauses: &'c [Clause],
    /// Of each clause.
    pub variables: Vec<Vec<Name>>,
    pub universe: Universe,
    pub atoms: Applications,
    /// Shallowest first.
    pub instances: Vec<Instance>,
    /// One for each depth so far.
    pub levels: Vec<Level>,
}

impl Grounding<'_> {
    /// With no instances yet.
    pub fn new(clauses: &[Clause]) -> Grounding<'_> {
        let (atoms, instances, levels) = Default::default();
        let variables = clauses.iter().map(Clause::variables).collect();
        Grounding { clauses, variables, universe: Universe::of(clauses), atoms, instances, levels }
    }

    pub fn has_variables(&self) -> bool {
        self.variables.iter().any(|variables| !variables.is_empty())
    }

    /// No greater depth would add an instance.
    pub fn is_complete(&self) -> bool {
        !self.levels.is_empty() && (self.universe.is_finite() || !self.has_variables())
    }

    /// Why the next depth is out of reach, if it is.
    pub fn obstacle(&self) -> Option<String> {
        let depth = self.levels.len();
        let terms = if depth == 0 { self.universe.members.len() } else { self.universe.next_size() };
        let (mut instances, mut symbols) = (0usize, 0usize);
        for (clause, variables) in self.clauses.iter().zip(&self.variables).filter(|pair| !pair.1.is_empty())
        {
            let count = tuple_count(terms, variables.len());
            instances = instances.saturating_add(count);
            symbols = symbols.saturating_add(count.saturating_mul(clause_size(clause)));
        }
        if instances > INSTANCE_LIMIT {
            Some(format!("depth {depth} would pass the limit of {INSTANCE_LIMIT} instances"))
        } else if symbols > SYMBOL_LIMIT {
            Some(format!("the instances of depth {depth} would pass the limit of {SYMBOL_LIMIT} symbols"))
        } else {
            (depth >= MAX_DEPTH).then(|| format!("a term may be nested {MAX_DEPTH} deep"))
        }
    }

    /// Adds the instances of the next depth.
    pub fn deepen(&mut self, poll: Poll) -> Outcome<()> {
        if !self.levels.is_empty() {
            self.universe.deepen();
        }
        let (older, terms) = (self.universe.older, self.universe.members.len());
        for clause in 0..self.clauses.len() {
            for tuple in new_tuples(older, terms, self.variables[clause].len()) {
                if self.instances.len().is_multiple_of(POLL_PERIOD) {
                    poll()?;
                }
                let values = tuple.into_iter().map(|position| self.universe.members[position]).collect();
                self.instantiate(clause, values);
            }
        }
        self.levels.push(Level { terms, instances: self.instances.len() });
        Ok(())
    }

    fn instantiate(&mut self, clause: usize, values: Vec<Id>) {
        let literal = |Literal { is_positive, atomic }: &Literal| {
            let args =
                atomic.args.iter().map(|arg| self.universe.instance(arg, &self.variables[clause], &values));
            (*is_positive, self.atoms.insert_full((atomic.predicate.clone(), args.collect())).0)
        };
        let literals = self.clauses[clause].literals.iter().map(literal).collect();
        self.instances.push(Instance { clause, values, literals });
    }

    /// Each depth so far, with the level before it and its own.
    pub fn steps(&self) -> impl Iterator<Item = (usize, Level, Level)> {
        let before = [Level::default()].into_iter().chain(self.levels.iter().copied());
        before.zip(&self.levels).enumerate().map(|(depth, (before, &level))| (depth, before, level))
    }

    pub fn atomic(&self, id: Id) -> Atomic {
        let (predicate, args) = &self.atoms[id];
        Atomic { predicate: predicate.clone(), args: self.universe.terms(args) }
    }

    pub fn clause(&self, instance: &Instance) -> Clause {
        let mut literals = instance.literals.clone();
        let mut seen = hashbrown::HashSet::new();
        literals.retain(|&literal| seen.insert(literal));
        let literal = |(is_positive, id)| Literal { is_positive, atomic: self.atomic(id) };
        let source = self.clauses[instance.clause].source.clone();
        Clause { literals: literals.into_iter().map(literal).collect(), source }
    }

    pub fn substitution(&self, instance: &Instance) -> Vec<(String, String)> {
        let binding = |(name, &id): (&Name, _)| (name.to_string(), self.universe.term(id).to_string());
        self.variables[instance.clause].iter().zip(&instance.values).map(binding).collect()
    }
}

fn clause_size(clause: &Clause) -> usize {
    clause.literals.iter().map(|literal| size::of_atomic(&literal.atomic)).sum()
}
