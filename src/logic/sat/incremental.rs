//! A knowledge base that is told and asked in turns, and keeps what the solver learns in between.

use std::collections::HashMap;

use super::cdcl::Solver;
use super::instance::Lit;
use crate::exception::Outcome;
use crate::explain::Source;
use crate::logic::Poll;
use crate::logic::clause::Literal;
use crate::logic::cnf::Clausifier;
use crate::logic::formula::{Atomic, Formula};

/// Every formula that it is given must be ground.
#[derive(Default)]
pub struct Incremental {
    solver: Solver,
    symbols: HashMap<Atomic, usize>,
}

impl Incremental {
    pub fn add(&mut self, formula: &Formula, poll: Poll) -> Outcome<()> {
        for clause in self.encode(formula, poll)? {
            self.solver.add(clause);
        }
        Ok(())
    }

    pub fn entails(&mut self, query: &Formula, poll: Poll) -> Outcome {
        let denial = self.encode(&Formula::Not(Box::new(query.clone())), poll)?;
        if denial.iter().all(|clause| clause.len() == 1) {
            return Ok(!self.solver.has_model(&denial.concat(), poll)?);
        }
        // A clause cannot be taken back, so each holds only while a new symbol is assumed.
        let switch = Lit::new(self.solver.new_symbol(), true);
        for clause in denial {
            self.solver.add(clause.into_iter().chain([!switch]));
        }
        let has_model = self.solver.has_model(&[switch], poll);
        self.solver.add([!switch]);
        Ok(!has_model?)
    }

    fn encode(&mut self, formula: &Formula, poll: Poll) -> Outcome<Vec<Vec<Lit>>> {
        let mut clausifier = Clausifier::new([formula]);
        clausifier.add(formula, &Source::Asserted, poll)?;
        let clauses = clausifier.finish();
        // The names of definitions are new to this formula only, so they are not kept.
        let mut definitions = HashMap::new();
        let mut number = |Literal { is_positive, atomic }| {
            let is_definition = clauses.definitions.contains(&atomic.predicate);
            let table = if is_definition { &mut definitions } else { &mut self.symbols };
            Lit::new(*table.entry(atomic).or_insert_with(|| self.solver.new_symbol()), is_positive)
        };
        let literals = clauses.clauses.into_iter().map(|clause| clause.literals);
        Ok(literals.map(|literals| literals.into_iter().map(&mut number).collect()).collect())
    }
}
