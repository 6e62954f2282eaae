//! The ground instances in the hands of the SAT solver.

use super::Grounding;
use super::grounding::Instance;
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::logic::Poll;
use crate::logic::sat::{Lit, Solver};

/// The search for the needed instances is dropped after so many polls of the solver.
const PATIENCE: usize = 50_000;
/// Among more than these, no attempt is made to spare each one.
const MOST_TO_MINIMIZE: usize = 300;

fn literals(instance: &Instance) -> impl Iterator<Item = Lit> {
    instance.literals.iter().map(|&(is_positive, atom)| Lit::new(atom, is_positive))
}

/// Keeps what it has learnt from one depth to the next. Each atom is the symbol of the same number.
#[derive(Default)]
pub struct Decider {
    solver: Solver,
    atoms: usize,
    instances: usize,
}

impl Decider {
    /// A value for each atom that makes every instance so far true.
    pub fn model(&mut self, grounding: &Grounding, poll: Poll) -> Outcome<Option<Vec<bool>>> {
        for _ in self.atoms..grounding.atoms.len() {
            self.solver.new_symbol();
        }
        grounding.instances[self.instances..].iter().for_each(|instance| self.solver.add(literals(instance)));
        (self.atoms, self.instances) = (grounding.atoms.len(), grounding.instances.len());
        Ok(self.solver.has_model(&[], poll)?.then(|| self.solver.model()))
    }
}

/// In order, some instances that contradict each other, if they are cheap to find.
pub fn needed(grounding: &Grounding, poll: Poll) -> Outcome<Option<Vec<usize>>> {
    let mut polls = 0;
    let found = minimal_core(grounding, &mut || {
        poll()?;
        polls += 1;
        if polls > PATIENCE { Err(Exception::resource(atom!("patience"))) } else { Ok(()) }
    });
    if polls > PATIENCE { Ok(None) } else { found.map(Some) }
}

fn minimal_core(grounding: &Grounding, poll: Poll) -> Outcome<Vec<usize>> {
    let all = Vec::from_iter(0..grounding.instances.len());
    let mut needed = Switched::new(grounding, &all).core(&all, poll)?.unwrap_or(all);
    if needed.len() > MOST_TO_MINIMIZE {
        return Ok(needed);
    }
    let mut switched = Switched::new(grounding, &needed);
    // The fewer instances of the query remain, the more definite the witness is.
    let mut candidates = needed.clone();
    candidates
        .sort_by_key(|&number| grounding.clauses[grounding.instances[number].clause].source == Source::Query);
    for candidate in candidates.into_iter().rev() {
        let others = Vec::from_iter(needed.iter().copied().filter(|&number| number != candidate));
        if others.len() < needed.len() {
            needed = switched.core(&others, poll)?.unwrap_or(needed);
        }
    }
    Ok(needed)
}

/// Instances that each hold only while a symbol of their own is assumed.
struct Switched {
    solver: Solver,
    /// The switch of instance 0; the others follow it.
    first: usize,
}

impl Switched {
    fn new(grounding: &Grounding, instances: &[usize]) -> Switched {
        let (mut solver, first) = (Solver::default(), grounding.atoms.len());
        for &number in instances {
            solver.add(literals(&grounding.instances[number]).chain([Lit::new(first + number, false)]));
        }
        Switched { solver, first }
    }

    /// Those of the instances that the solver used to find a contradiction, if there is one.
    fn core(&mut self, instances: &[usize], poll: Poll) -> Outcome<Option<Vec<usize>>> {
        let switches = Vec::from_iter(instances.iter().map(|number| Lit::new(self.first + number, true)));
        if self.solver.has_model(&switches, poll)? {
            return Ok(None);
        }
        let mut core = Vec::from_iter(self.solver.refuted_symbols().map(|switch| switch - self.first));
        core.sort_unstable();
        Ok(Some(core))
    }
}
