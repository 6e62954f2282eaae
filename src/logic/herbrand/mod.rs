//! Propositionalization by Herbrand's procedure: a set of clauses is unsatisfiable just if a finite set of its
//! ground instances is, so instantiate with ever deeper terms and hand each set to a SAT solver.

mod decide;
mod grounding;
mod refutation;
#[cfg(test)]
mod tests;
mod universe;
mod working;

pub use grounding::{Grounding, INSTANCE_LIMIT};
pub use universe::Universe;

use super::cnf::Clauses;
use super::{Detail, Poll, Problem};
use crate::exception::Outcome;
use crate::explain::finding::{Finding, Verdict};
use crate::phrase::counted;

/// Where the procedure gives up unless it is told otherwise.
const DEFAULT_DEPTH: usize = 20;

enum Ending {
    /// With the instances that the contradiction needs, unless they were too costly to find.
    Refuted(Option<Vec<usize>>),
    /// Every instance there is holds under these values of the atoms.
    Satisfied(Vec<bool>),
    GaveUp(String),
}

pub fn prove(problem: &Problem, max_depth: Option<usize>, detail: Detail, poll: Poll) -> Outcome<Finding> {
    let clauses = Clauses::refuting(problem, poll)?;
    let mut grounding = Grounding::new(&clauses.clauses);
    let ending = search(&mut grounding, max_depth.unwrap_or(DEFAULT_DEPTH), poll)?;
    let mut finding = conclude(&grounding, &ending);
    match &ending {
        Ending::Refuted(Some(needed)) => {
            finding.proof = refutation::proof(&grounding, needed);
            finding.witnesses = refutation::witnesses(&grounding, needed, &problem.query, &clauses.skolems);
        }
        Ending::Satisfied(values) => finding.model = Some(model(&grounding, values, &clauses, poll)?),
        _ => {}
    }
    if detail.trace {
        finding.working = working::blocks(&grounding, &clauses, &ending);
    }
    finding.picture = detail.picture.then(|| working::picture(&grounding, &problem.query, &ending));
    Ok(finding)
}

fn search(grounding: &mut Grounding, max_depth: usize, poll: Poll) -> Outcome<Ending> {
    let mut decider = decide::Decider::default();
    while grounding.levels.len() <= max_depth {
        if let Some(obstacle) = grounding.obstacle() {
            return Ok(Ending::GaveUp(obstacle));
        }
        grounding.deepen(poll)?;
        match decider.model(grounding, poll)? {
            None => return Ok(Ending::Refuted(decide::needed(grounding, poll)?)),
            Some(values) if grounding.is_complete() => return Ok(Ending::Satisfied(values)),
            Some(_) => {}
        }
    }
    Ok(Ending::GaveUp("deeper terms were not tried".to_owned()))
}

fn conclude(grounding: &Grounding, ending: &Ending) -> Finding {
    let depth = grounding.levels.len().checked_sub(1);
    let instances = counted(grounding.instances.len(), "ground instance");
    let found = |what: &str| format!("There is {what} in {instances} up to depth {}", depth.unwrap_or(0));
    let (verdict, reason) = match ending {
        Ending::Refuted(_) => (Verdict::Entailed, found("a contradiction") + "."),
        Ending::Satisfied(_) => {
            (Verdict::NotEntailed, found("no contradiction") + ", and there are no others.")
        }
        Ending::GaveUp(why) if depth.is_none() => (Verdict::Unknown, format!("No instance was made: {why}.")),
        Ending::GaveUp(why) => (Verdict::Unknown, format!("{}; {why}.", found("no contradiction"))),
    };
    Finding { depth, ..Finding::new(verdict, reason) }
}

fn model(
    grounding: &Grounding,
    values: &[bool],
    clauses: &Clauses,
    poll: Poll,
) -> Outcome<Vec<(String, bool)>> {
    let atomics = values.iter().enumerate().map(|(id, &value)| (grounding.atomic(id), value));
    let mut own =
        Vec::from_iter(atomics.filter(|(atomic, _)| !clauses.definitions.contains(&atomic.predicate)));
    own.sort_unstable();
    own.into_iter().map(|(atomic, value)| poll().map(|()| (atomic.to_string(), value))).collect()
}
