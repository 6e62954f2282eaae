//! What the propositional and the first-order engine have in common, and the choice between them.

use super::describe;
use super::horn::Horn;
use super::propositional::Propositional;
use super::{Derivation, Fact, RelationId, Saturation, Stop};
use crate::exception::Outcome;
use crate::explain::forward::{Opening, Work};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::PredicateId;
use crate::term::{Cell, Functor};

pub trait Engine {
    /// Makes one round, and says why there is no other if it is the last.
    fn step(&mut self, m: &mut Machine) -> Outcome<Option<Stop>>;
    fn limit_rounds(&mut self, limit: usize);
    /// The last round that derived something.
    fn round(&self) -> usize;
    /// How many facts there have been, with those that later ones subsume.
    fn total(&self) -> usize;
    /// Those of the last round.
    fn new_facts(&self) -> Vec<Fact>;
    fn predicates(&self, m: &Machine) -> Vec<(RelationId, PredicateId)>;
    fn count(&self, relation: RelationId) -> usize;
    fn facts(&self, relation: RelationId) -> Box<dyn Iterator<Item = Fact> + '_>;
    fn term(&self, m: &mut Machine, fact: Fact) -> Cell;
    /// The term of each is an instance of the goal.
    fn answers(&mut self, m: &mut Machine) -> Outcome<Vec<Fact>>;
    /// Of the integrity constraints, which are checked when there is no goal.
    fn violations(&self) -> Vec<Fact>;
    fn derivation(&mut self, m: &mut Machine, fact: Fact) -> Outcome<Derivation>;
    /// Call it before the first step, if `work_of_round` will be called.
    fn open_trace(&mut self, m: &mut Machine) -> Outcome<Opening>;
    /// How the last step came to its new facts.
    fn work_of_round(&mut self, m: &mut Machine, new_facts: &[Fact]) -> Outcome<Work>;
}

/// Which clauses are saturated when there is a goal. With none, all are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Those that the goal depends on.
    Needed,
    /// All, as in the textbook algorithm.
    Whole,
}

/// An engine for the program; else what keeps it from being saturated. Reports any warnings.
pub fn start(
    m: &mut Machine,
    goal: Option<Cell>,
    reach: Reach,
) -> Outcome<Result<Box<dyn Engine>, Vec<Diagnostic>>> {
    let symbol = goal.and_then(|goal| m.heap.deref(goal).as_atom());
    if goal.is_some() == symbol.is_some()
        && let Some(horn) = Horn::read(m, symbol, reach)?
    {
        symbol.into_iter().for_each(|name| warn_if_undefined(m, Functor::new(name, 0)));
        return Ok(Ok(Box::new(Propositional::new(horn))));
    }
    Ok(Saturation::new(m, goal, reach)?.map(|mut saturation| {
        saturation.warnings.drain(..).for_each(|warning| m.report(warning));
        Box::new(saturation) as Box<dyn Engine>
    }))
}

/// A symbol with no clauses is plainly false, but as the goal it is more likely a slip.
fn warn_if_undefined(m: &mut Machine, goal: Functor) {
    if m.program.visible(atom!("user"), goal).is_none() {
        let message = format!("{} is not defined, so it has no facts", m.indicator_text(goal));
        let help = m.guess_at_unknown(atom!("user"), goal);
        m.report(Diagnostic { help, ..Diagnostic::new(Severity::Warning, "unknown_predicate", message) });
    }
}

impl dyn Engine {
    /// Makes all the rounds that are left, calling `watch` after each but the last.
    pub fn run(&mut self, m: &mut Machine, mut watch: impl FnMut(&Self)) -> Outcome<Stop> {
        loop {
            match self.step(m)? {
                Some(stop) => return Ok(stop),
                None => watch(self),
            }
        }
    }

    /// How many facts the model has.
    pub fn size(&self, m: &Machine) -> usize {
        self.predicates(m).into_iter().map(|(relation, _)| self.count(relation)).sum()
    }

    /// Every known fact, a predicate at a time.
    pub fn model(&self, m: &Machine) -> impl Iterator<Item = Fact> + use<'_> {
        self.predicates(m).into_iter().flat_map(|(relation, _)| self.facts(relation))
    }
}

impl Engine for Saturation {
    fn step(&mut self, m: &mut Machine) -> Outcome<Option<Stop>> {
        self.step(m)
    }

    fn limit_rounds(&mut self, limit: usize) {
        self.max_rounds = Some(limit);
    }

    fn round(&self) -> usize {
        self.round()
    }

    fn total(&self) -> usize {
        self.total()
    }

    fn new_facts(&self) -> Vec<Fact> {
        self.new_facts()
    }

    fn predicates(&self, _: &Machine) -> Vec<(RelationId, PredicateId)> {
        self.predicates()
    }

    fn count(&self, relation: RelationId) -> usize {
        self.count(relation)
    }

    fn facts(&self, relation: RelationId) -> Box<dyn Iterator<Item = Fact> + '_> {
        Box::new(self.facts(relation))
    }

    fn term(&self, m: &mut Machine, fact: Fact) -> Cell {
        self.term(m, fact)
    }

    fn answers(&mut self, m: &mut Machine) -> Outcome<Vec<Fact>> {
        self.answers(m)
    }

    fn violations(&self) -> Vec<Fact> {
        self.violations()
    }

    fn derivation(&mut self, m: &mut Machine, fact: Fact) -> Outcome<Derivation> {
        Saturation::derivation(self, m, fact)
    }

    fn open_trace(&mut self, m: &mut Machine) -> Outcome<Opening> {
        describe::given(m, self).map(Opening::Given)
    }

    fn work_of_round(&mut self, m: &mut Machine, new_facts: &[Fact]) -> Outcome<Work> {
        describe::inferences(m, self, new_facts).map(Work::Inferences)
    }
}
