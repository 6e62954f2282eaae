//! Saturating a first-order program, a round at a time.

use std::rc::Rc;

use super::Stop;
use super::database::Current;
use super::engine::Reach;
use super::join::Output;
use super::parallel::thread_count;
use super::plan::Plan;
use super::program::Program;
use super::relation::RelationId;
use super::rounds::Task;
use super::strata::stratify;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::PredicateId;
use crate::term::Cell;

/// For a program whose recursive rules build terms, unless the caller sets another limit.
const DEFAULT_ROUNDS: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Fact {
    pub(super) relation: RelationId,
    pub(super) row: u32,
}

pub struct Saturation {
    pub warnings: Vec<Diagnostic>,
    pub max_rounds: Option<usize>,
    pub(super) program: Program,
    pub(super) levels: Vec<usize>,
    /// For each rule: its plan over all rows, then those driven by each of its goals.
    pub(super) plans: Vec<Vec<Option<Plan>>>,
    pub(super) threads: usize,
    pub(super) output: Output,
    pub(super) work_since_poll: usize,
    pub(super) total: usize,
    /// The relations that the running round has added to.
    pub(super) changing: Vec<RelationId>,
    /// Those that the last round added to.
    changed: Vec<RelationId>,
    /// For each relation, what new rows in it set off.
    triggers: Vec<Vec<Task>>,
    /// The first round of each stratum that has not begun, the last stratum first.
    strata: Vec<Vec<Task>>,
    tasks: Vec<Task>,
    round: usize,
    has_goal: bool,
    stops_at_goal: bool,
    stop: Option<Stop>,
}

impl Saturation {
    /// The inner error names what cannot be saturated.
    pub fn new(
        m: &mut Machine,
        goal: Option<Cell>,
        reach: Reach,
    ) -> Outcome<Result<Saturation, Vec<Diagnostic>>> {
        let mut program = Program::gather(m, goal, reach)?;
        let strata = match stratify(m, &program) {
            Ok(strata) if !program.has_errors() => strata,
            outcome => {
                return Ok(Err(program
                    .messages
                    .into_iter()
                    .chain(outcome.err().map(|error| *error))
                    .collect()));
            }
        };
        let mut saturation = Saturation {
            warnings: std::mem::take(&mut program.messages),
            max_rounds: strata.may_grow.then_some(DEFAULT_ROUNDS),
            levels: strata.levels,
            plans: program.rules.iter().map(|_| Vec::new()).collect(),
            threads: thread_count(),
            output: Output::default(),
            work_since_poll: 0,
            total: 0,
            changing: (0..program.predicates.len()).map(RelationId).collect(),
            changed: Vec::new(),
            triggers: vec![Vec::new(); program.predicates.len()],
            strata: Vec::new(),
            tasks: Vec::new(),
            round: 0,
            has_goal: goal.is_some(),
            stops_at_goal: goal.is_some_and(|goal| m.heap.is_ground(goal)),
            stop: None,
            program,
        };
        saturation.end_round();
        saturation.schedule();
        Ok(Ok(saturation))
    }

    fn schedule(&mut self) {
        self.strata = vec![Vec::new(); self.levels.iter().max().map_or(0, |top| top + 1)];
        let is_predicate = |id: RelationId| self.program.predicates[id.0].id.is_some();
        for (number, rule) in
            self.program.rules.iter().enumerate().filter(|(_, rule)| is_predicate(rule.head))
        {
            let level = self.levels[rule.head.0];
            self.strata[level].push((number, None));
            for (position, id) in rule.premises().filter(|(_, id)| self.levels[id.0] == level) {
                self.triggers[id.0].push((number, Some(position)));
            }
        }
        self.strata.reverse();
    }

    pub(super) fn make_current(&self, m: &mut Machine) {
        m.state::<Current>().0 = Rc::downgrade(&self.program.database);
    }

    /// Runs one round. `None` means that it derived new facts; after a `Stop`, nothing more happens.
    pub fn step(&mut self, m: &mut Machine) -> Outcome<Option<Stop>> {
        if self.stop.is_none() {
            self.make_current(m);
            self.stop = self.advance(m)?;
            if self.stop.is_some_and(|stop| stop != Stop::GoalReached) {
                self.changing.clear();
                self.stop = self.ask(m, self.stop == Some(Stop::FixedPoint))?.or(self.stop);
            }
        }
        Ok(self.stop)
    }

    fn advance(&mut self, m: &mut Machine) -> Outcome<Option<Stop>> {
        if self.stops_at_goal && (self.ask(m, false)?.is_some() || self.conclusions().next().is_some()) {
            return Ok(Some(if self.conclusions().next().is_some() {
                Stop::GoalReached
            } else {
                Stop::MemoryLimit
            }));
        }
        loop {
            for next in 0..self.tasks.len() {
                if let Some(stop) = self.run(m, self.tasks[next])? {
                    return Ok(Some(stop));
                }
            }
            if !self.changing.is_empty() {
                break;
            }
            let Some(first_round) = self.strata.pop() else { return Ok(Some(Stop::FixedPoint)) };
            self.tasks = first_round;
        }
        if self.max_rounds.is_some_and(|limit| self.round >= limit) {
            return Ok(Some(Stop::RoundLimit));
        }
        self.round += 1;
        self.end_round();
        self.tasks.clear();
        self.changed.iter().for_each(|id| self.tasks.extend_from_slice(&self.triggers[id.0]));
        self.tasks.sort_unstable();
        Ok(None)
    }

    fn end_round(&mut self) {
        let mut relations = self.program.database.relations.borrow_mut();
        std::mem::swap(&mut self.changed, &mut self.changing);
        self.changing.clear();
        self.total +=
            self.changed.iter().map(|id| relations[id.0].end_round(self.round as u32)).sum::<usize>();
    }

    /// Runs the rules of the goal or the constraints. On a partial model, only those with no negation count.
    fn ask(&mut self, m: &mut Machine, is_complete: bool) -> Outcome<Option<Stop>> {
        let mut stop = None;
        for next in 0..self.program.questions.len() {
            let number = self.program.questions[next];
            if is_complete || self.program.rules[number].strict.is_empty() {
                stop = stop.or(self.run(m, (number, None))?);
            }
        }
        let mut relations = self.program.database.relations.borrow_mut();
        self.changing.drain(..).for_each(|id| _ = relations[id.0].end_round(self.round as u32 + 1));
        Ok(stop)
    }

    pub fn round(&self) -> usize {
        self.round
    }

    /// How many facts there have been, given ones included.
    pub fn total(&self) -> usize {
        self.total
    }

    pub fn new_facts(&self) -> Vec<Fact> {
        let relations = self.program.database.relations.borrow();
        self.changed
            .iter()
            .flat_map(|&relation| relations[relation.0].newest().map(move |row| Fact { relation, row }))
            .collect()
    }

    pub fn predicates(&self) -> Vec<(RelationId, PredicateId)> {
        let has_clauses = self
            .program
            .predicates
            .iter()
            .enumerate()
            .filter(|(_, own)| !own.given.is_empty() || !own.rules.is_empty());
        has_clauses.filter_map(|(number, predicate)| Some((RelationId(number), predicate.id?))).collect()
    }

    pub fn count(&self, relation: RelationId) -> usize {
        let relation = &self.program.database.relations.borrow()[relation.0];
        relation.visible as usize - relation.retired.iter().filter(|&&row| row < relation.visible).count()
    }

    /// Without those that another subsumes.
    pub fn facts(&self, relation: RelationId) -> impl Iterator<Item = Fact> + use<> {
        let stored = &self.program.database.relations.borrow()[relation.0];
        let retired = stored.retired.clone();
        (0..stored.visible).filter(move |row| !retired.contains(row)).map(move |row| Fact { relation, row })
    }

    pub fn round_of(&self, fact: Fact) -> usize {
        self.program.database.relations.borrow()[fact.relation.0].round_of(fact.row) as usize
    }

    /// The fact itself; for an answer, the instance of the goal; for a violation, `false`.
    pub fn term(&self, m: &mut Machine, fact: Fact) -> Cell {
        let (database, predicate) = (&self.program.database, &self.program.predicates[fact.relation.0]);
        let Some(id) = predicate.id else {
            let text = self.program.rules[predicate.rules[0]].load(&mut m.heap);
            database.unify_row(&mut m.heap, fact.relation, fact.row, text.head);
            return text.conclusion;
        };
        let name = m.program.get(id).functor.name();
        database.values.borrow().to_goal(
            &mut m.heap,
            name,
            database.relations.borrow()[fact.relation.0].row(fact.row),
        )
    }

    fn conclusions(&self) -> impl Iterator<Item = Fact> {
        self.program.questions.iter().flat_map(|&number| self.facts(self.program.rules[number].head))
    }

    /// Of the goal, in the model as far as it has been made.
    pub fn answers(&mut self, m: &mut Machine) -> Outcome<Vec<Fact>> {
        if self.stop.is_none() {
            self.make_current(m);
            self.ask(m, false)?;
        }
        Ok(self.conclusions().filter(|_| self.has_goal).collect())
    }

    /// Of the constraints, which are checked when there is no goal and saturation has stopped.
    pub fn violations(&self) -> Vec<Fact> {
        self.conclusions().filter(|_| !self.has_goal).collect()
    }
}
