//! The incomplete tables, their components, and the consumers that wait for them.
//!
//! Components are found as in Gabow's path-based algorithm: each is a run of the stack of incomplete
//! tables, and a call of an older table merges all the runs from that one's up.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::Tables;
use super::table::{ANSWER_BYTES, TableId};
use crate::compile::Pc;
use crate::program::PredicateId;
use crate::term::Cell;

/// Up to this many answers are searched rather than hashed.
const FEW_ANSWERS: usize = 8;

pub type ConsumerId = u32;

/// A suspended call, with its continuation as far as the generator that it ran under.
pub struct Consumer {
    pub table: TableId,
    pub reader: Option<PredicateId>,
    pub next_answer: u32,
    pub is_negated: bool,
    /// Where each frame resumes, innermost first.
    pub frames: SmallVec<[Pc; 3]>,
    /// The template, the delayed literals and the contents of the frames.
    pub cells: Box<[Cell]>,
}

impl Consumer {
    fn bytes(&self) -> usize {
        size_of::<Consumer>() + size_of::<Cell>() * (self.cells.len() + self.frames.len())
    }
}

/// A first call that has not returned yet.
#[derive(Clone, Copy)]
pub struct Generator {
    pub table: TableId,
    pub position: usize,
    /// Of its choice point.
    pub level: usize,
    pub is_negated: bool,
    /// Its own clauses are done, and it is running consumers as a leader.
    pub is_scheduling: bool,
    pub outer_reader: Option<PredicateId>,
    /// The consumers from here on were made under it.
    pub first_consumer: usize,
}

struct Incomplete {
    table: TableId,
    /// Finds an answer by its key, once there are more than a few.
    answers: HashTable<u32>,
    /// Those that have seen every answer so far.
    idle: SmallVec<[ConsumerId; 4]>,
}

#[derive(Default)]
struct Component {
    /// The leader's position.
    start: usize,
    /// Consumers that have answers to see.
    ready: VecDeque<ConsumerId>,
    /// Negations, which are delayed only when nothing else is left to do.
    negations: VecDeque<ConsumerId>,
}

#[derive(Default)]
pub struct Agenda {
    incomplete: Vec<Incomplete>,
    components: Vec<Component>,
    pub generators: Vec<Generator>,
    pub consumers: Vec<Consumer>,
}

/// Moves the shorter queue, so that merging many components stays cheap.
fn join(older: &mut VecDeque<ConsumerId>, mut newer: VecDeque<ConsumerId>) {
    if newer.len() > older.len() {
        std::mem::swap(older, &mut newer);
    }
    older.append(&mut newer);
}

impl Agenda {
    /// What the incomplete tables take here, beside their consumers.
    pub fn bytes(&self) -> usize {
        self.incomplete.len() * (size_of::<Incomplete>() + size_of::<Component>() + size_of::<Generator>())
    }

    fn newest(&mut self) -> &mut Component {
        self.components.last_mut().expect("an incomplete table is in a component")
    }

    /// Notes that what is running depends on the table at this position.
    pub fn depend_on(&mut self, position: usize) {
        while let Some(merged) = self.components.pop_if(|component| component.start > position) {
            join(&mut self.newest().ready, merged.ready);
            join(&mut self.newest().negations, merged.negations);
        }
    }

    pub fn is_leader(&self, generator: &Generator) -> bool {
        self.components.last().is_some_and(|component| component.start == generator.position)
    }

    pub fn tables_from(&self, position: usize) -> impl Iterator<Item = TableId> {
        self.incomplete[position..].iter().map(|incomplete| incomplete.table)
    }
}

impl Tables {
    /// Starts a component with a new table, and returns the table's position.
    pub(super) fn open(&mut self, table: TableId) -> usize {
        let position = self.agenda.incomplete.len();
        self.all[table].position = Some(position as u32);
        self.agenda.incomplete.push(Incomplete { table, answers: HashTable::new(), idle: SmallVec::new() });
        self.agenda.components.push(Component { start: position, ..Component::default() });
        position
    }

    fn position(&self, table: TableId) -> usize {
        self.all[table].position.expect("the table is incomplete") as usize
    }

    #[inline]
    pub(super) fn find_answer(&self, id: TableId, key: &[Cell]) -> Option<u32> {
        let table = &self.all[id];
        if table.answers.len() <= FEW_ANSWERS {
            return (0..table.answers.len() as u32).rev().find(|&number| table.key(number) == key);
        }
        let known = &self.agenda.incomplete[self.position(id)].answers;
        known.find(self.hasher.hash_one(key), |&number| table.key(number) == key).copied()
    }

    /// Adds an answer, in the place of any with the same key, and wakes the consumers.
    #[inline]
    pub(super) fn push_answer(&mut self, id: TableId, key: &[Cell], values: &[Cell], is_ground: bool) -> u32 {
        let position = self.position(id);
        let newest = self.all[id].push(key, values, is_ground);
        self.bytes += ANSWER_BYTES + size_of::<Cell>() * (key.len() + values.len());
        let (table, incomplete) = (&self.all[id], &mut self.agenda.incomplete[position]);
        if table.answers.len() > FEW_ANSWERS {
            let hash = |number: &u32| self.hasher.hash_one(table.key(*number));
            if incomplete.answers.len() == incomplete.answers.capacity() {
                // Filling a new set reads the answers in order, where growing the old one would jump about.
                let room = 2 * incomplete.answers.len().max(FEW_ANSWERS);
                incomplete.answers = HashTable::with_capacity(room);
            }
            for number in if incomplete.answers.is_empty() { 0 } else { newest }..=newest {
                let same = |other: &u32| table.key(*other) == table.key(number);
                incomplete.answers.entry(hash(&number), same, hash).insert(number);
            }
        }
        if !incomplete.idle.is_empty() {
            let woken = std::mem::take(&mut incomplete.idle);
            self.agenda.newest().ready.extend(woken);
        }
        newest
    }

    pub(super) fn add_consumer(&mut self, consumer: Consumer) {
        let id = self.agenda.consumers.len() as ConsumerId;
        let (is_negated, has_answers) = (consumer.is_negated, !self.all[consumer.table].answers.is_empty());
        self.bytes += consumer.bytes();
        self.agenda.consumers.push(consumer);
        match (is_negated, has_answers) {
            (true, _) => self.agenda.newest().negations.push_back(id),
            (false, true) => self.agenda.newest().ready.push_back(id),
            (false, false) => self.rest(id),
        }
    }

    /// Lets a consumer wait for its table's next answer.
    pub(super) fn rest(&mut self, consumer: ConsumerId) {
        let position = self.position(self.agenda.consumers[consumer as usize].table);
        self.agenda.incomplete[position].idle.push(consumer);
    }

    /// The next consumer that the newest component has to run.
    pub(super) fn next_consumer(&mut self) -> Option<ConsumerId> {
        if let Some(ready) = self.agenda.newest().ready.pop_front() {
            return Some(ready);
        }
        loop {
            let negation = self.agenda.newest().negations.pop_front()?;
            if !self.all[self.agenda.consumers[negation as usize].table].has_true_answer {
                return Some(negation);
            }
        }
    }

    /// Completes the component of a leader.
    pub(super) fn complete(&mut self, leader: &Generator) {
        self.simplify(leader.position);
        self.agenda
            .incomplete
            .drain(leader.position..)
            .for_each(|incomplete| self.all[incomplete.table].complete());
        self.forget_from(leader);
    }

    /// Removes the tables of the generators above this level, and whatever was made under them.
    pub fn abandon_above(&mut self, level: usize) {
        let kept = self.agenda.generators.partition_point(|generator| generator.level <= level);
        let Some(oldest) = self.agenda.generators.drain(kept..).next() else { return };
        self.reader = oldest.outer_reader;
        self.agenda
            .incomplete
            .split_off(oldest.position)
            .into_iter()
            .for_each(|incomplete| self.remove(incomplete.table));
        self.forget_from(&oldest);
        let survives = |consumer: &ConsumerId| (*consumer as usize) < oldest.first_consumer;
        // Only the newest component can have been merged with the tables that are gone.
        if let Some(component) = self.agenda.components.last_mut() {
            component.ready.retain(survives);
            component.negations.retain(survives);
            let tables = self.agenda.incomplete[component.start..].iter_mut();
            tables.for_each(|incomplete| incomplete.idle.retain(|consumer| survives(consumer)));
        }
    }

    fn forget_from(&mut self, generator: &Generator) {
        while self.agenda.components.pop_if(|component| component.start >= generator.position).is_some() {}
        self.bytes -= self
            .agenda
            .consumers
            .drain(generator.first_consumer..)
            .map(|consumer| consumer.bytes())
            .sum::<usize>();
        if self.agenda.incomplete.is_empty()
            && self.agenda.incomplete.capacity() + self.agenda.consumers.capacity() > 1 << 16
        {
            (self.agenda.incomplete, self.agenda.components, self.agenda.consumers) = Default::default();
        }
    }
}
