//! Starting a search again with tables, from the outermost point since which nothing had a side effect.
//!
//! That point is the start of the query, or else a choice point that a gate has made.

use std::hash::BuildHasher;
use std::rc::Rc;

use hashbrown::HashSet;

use super::Watch;
use crate::compile::{Callee, Pc};
use crate::exception::Outcome;
use crate::machine::routine::{EMPTY_FRAME, Routine, fail};
use crate::machine::{Machine, Progress, Start};
use crate::program::PredicateId;

/// Saves the arguments of the call.
pub static CHECKPOINT: Routine = Routine::new(|_, _| Ok(fail()));
static PAST_CHECKPOINT: Routine = Routine::returned_to(&EMPTY_FRAME, past_checkpoint);

/// What whoever asked a query does with its answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    /// Looks at them, and may stop at any.
    Some,
    /// Asks only whether there is one.
    Existence,
    All,
}

#[derive(Clone)]
struct Checkpoint {
    level: usize,
    effects: u64,
    predicate: PredicateId,
    /// Of the `findall/3` that was running.
    gathered: Option<Progress>,
}

/// For native code: once its patience is gone, a gate has nothing to do at this count of effects, as long as
/// the choice point at this level is a checkpoint. Level zero stands for the start of the query.
#[derive(Default)]
pub struct IdleGates {
    pub effects: u64,
    pub level: usize,
}

/// What the watch keeps for one query.
pub struct Search {
    pub start: Start,
    effects_at_start: u64,
    /// While the query is at an answer: showing that is no side effect of the program.
    effects_at_answer: Option<u64>,
    checkpoint: Option<Checkpoint>,
    /// Tabled by the watch, until the query ends.
    tabled: Vec<PredicateId>,
    /// Hashes of the answers given before the last restart, and since.
    skipped: HashSet<u64>,
    given: Vec<u64>,
    /// Predicates that were found to build terms.
    pub(super) builders: Vec<PredicateId>,
}

impl Watch {
    pub fn search(&mut self) -> &mut Search {
        self.searches.last_mut().expect("a query is open")
    }

    fn note_restart_point(&mut self) {
        self.idle_gates = match self.searches.last() {
            Some(&Search { checkpoint: Some(Checkpoint { effects, level, .. }), .. }) => {
                IdleGates { effects, level }
            }
            Some(search) => IdleGates { effects: search.effects_at_start, level: 0 },
            None => IdleGates::default(),
        };
    }

    pub(super) fn demand(&self) -> Demand {
        self.searches.last().map_or(Demand::Some, |search| search.start.demand)
    }

    pub fn has_tabled(&self, predicate: PredicateId) -> bool {
        self.searches.iter().any(|search| search.tabled.contains(&predicate))
    }
}

fn past_checkpoint(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    if m.is_newest_choice(&CHECKPOINT) {
        m.pop_choice();
    }
    m.deallocate();
    Ok(m.continuation)
}

impl Machine {
    pub fn begin_search(&mut self, start: Start) {
        if self.watch.searches.is_empty() {
            self.start_watching();
        }
        let (effects_at_answer, checkpoint, tabled, skipped, given, builders) = Default::default();
        let effects_at_start = self.effects;
        self.watch.searches.push(Search {
            start,
            effects_at_start,
            effects_at_answer,
            checkpoint,
            tabled,
            skipped,
            given,
            builders,
        });
        self.watch.note_restart_point();
    }

    pub fn end_search(&mut self) {
        for id in self.watch.searches.pop().into_iter().flat_map(|search| search.tabled) {
            self.set_tabled(id, false);
            self.abolish_tables(Some(id));
        }
        self.watch.note_restart_point();
    }

    fn set_tabled(&mut self, id: PredicateId, is_tabled: bool) {
        let predicate = self.program.get_mut(id);
        predicate.properties.tabled = is_tabled.then(Rc::default);
        self.code.unlink(predicate.functor);
    }

    /// The query is about to look for another answer.
    pub fn resume_search(&mut self) {
        self.effects = self.watch.search().effects_at_answer.take().unwrap_or(self.effects);
    }

    /// The query has found an answer: says whether it was not given before the search started again.
    pub fn is_new_answer(&mut self) -> bool {
        self.watch.search().effects_at_answer = (self.watch.demand() == Demand::All).then_some(self.effects);
        let is_last = self.choices.level() == self.base;
        let search = self.watch.search();
        let needs_hash = !is_last || !search.skipped.is_empty();
        let Some(variables) = search.start.variables.clone().filter(|_| needs_hash) else { return true };
        let mut cells = std::mem::take(&mut self.tables.buffer);
        self.heap.encode(&variables, &mut cells, |_| {});
        let hash = self.tables.hasher.hash_one(&cells);
        self.tables.buffer = cells;
        self.watch.search().given.push(hash);
        !self.watch.search().skipped.contains(&hash)
    }

    /// The entry of a predicate that may loop. Returns where to go instead of its clauses.
    #[inline]
    pub fn pass_gate(&mut self, predicate: PredicateId) -> Outcome<Option<Pc>> {
        if self.watch.patience > 0
            && !self.watch.is_open()
            && let Some(restart) = self.recognise(predicate)?
        {
            return Ok(Some(restart));
        }
        if self.watch.search().effects_at_start != self.effects && self.valid_checkpoint().is_none() {
            self.make_checkpoint(predicate);
        }
        Ok(None)
    }

    #[inline]
    fn valid_checkpoint(&self) -> Option<&Checkpoint> {
        self.watch.searches.last()?.checkpoint.as_ref().filter(|&&Checkpoint { level, effects, .. }| {
            effects == self.effects
                && level <= self.choices.level()
                && self.choices.get(level).alternative == CHECKPOINT.pc()
        })
    }

    fn make_checkpoint(&mut self, predicate: PredicateId) {
        // After a last call the old one is of no more use, and a loop must not pile them up.
        let newest = *self.choices.newest();
        let is_replaced = newest.alternative == CHECKPOINT.pc()
            && self.past_watch_frames() == (newest.frame, newest.continuation);
        if is_replaced {
            self.pop_choice();
        } else {
            self.return_to(&PAST_CHECKPOINT, &[]);
        }
        let (frame, continuation) = self.past_watch_frames();
        self.push_choice(CHECKPOINT.pc(), self.program.get(predicate).functor.arity());
        let choice = self.choices.get_mut(self.choices.level());
        (choice.frame, choice.continuation) = (frame, continuation);
        let gathered = self.gatherings.last().map(|gathering| gathering.progress());
        self.watch.search().checkpoint =
            Some(Checkpoint { level: self.choices.level(), effects: self.effects, predicate, gathered });
        self.watch.note_restart_point();
    }

    /// With no point to go back to, the call of `current` that is in the registers goes on with a table.
    pub(super) fn restart_with_tables(
        &mut self,
        predicates: &[PredicateId],
        current: PredicateId,
    ) -> Outcome<Pc> {
        predicates.iter().for_each(|&id| self.set_tabled(id, true));
        let effects = self.effects;
        let search = self.watch.search();
        search.tabled.extend(predicates);
        search.skipped.extend(search.given.drain(..));
        let is_pure = search.effects_at_start == effects;
        self.start_watching();
        if is_pure {
            self.unwind_to(self.base, None);
            return self.start();
        }
        let Some(checkpoint) = self.valid_checkpoint().cloned() else { return self.entry_of(current) };
        self.unwind_to(checkpoint.level, None);
        if let (Some(gathering), Some(progress)) = (self.gatherings.last_mut(), checkpoint.gathered) {
            gathering.go_back_to(progress);
        }
        let args = self.choices.saved(checkpoint.level).to_vec();
        self.set_registers(0, &args);
        self.entry_of(checkpoint.predicate)
    }
}
