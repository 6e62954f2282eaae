//! The facts of one predicate, as rows of values in the order in which they were derived.

use std::ops::Range;

use hashbrown::HashSet;

use super::sets::{Index, Key, RowSet};
use super::values::{Value, Values};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct RelationId(pub(super) usize);

#[derive(Default)]
pub struct Relation {
    /// `0..arity`.
    pub columns: Box<[u32]>,
    values: Vec<Value>,
    count: u32,
    pub set: RowSet,
    pub indexes: Vec<Index>,
    /// The rows from before the running round. Its rules read no others.
    pub visible: u32,
    /// Each round that added rows, with the number of rows at its end.
    rounds: Vec<(u32, u32)>,
    /// The rows that have variables.
    pub general: Vec<u32>,
    /// The rows that a later one subsumes.
    pub retired: HashSet<u32>,
}

impl Relation {
    pub fn new(arity: usize) -> Relation {
        Relation { columns: (0..arity as u32).collect(), ..Relation::default() }
    }

    #[inline(always)]
    pub fn row(&self, number: u32) -> &[Value] {
        &self.values[number as usize * self.columns.len()..][..self.columns.len()]
    }

    /// Appends rows that are already in the set.
    pub fn append(&mut self, values: &[Value], count: u32) {
        self.values.extend_from_slice(values);
        self.count += count;
    }

    /// Adds a row that may have variables, unless another subsumes it. Says whether it did.
    #[inline]
    pub fn insert(&mut self, row: &[Value], values: &Values) -> bool {
        if self.general.iter().any(|&general| values.subsumes(self.row(general), row))
            || !self.set.insert(Key(row, &self.columns))
        {
            return false;
        }
        if !row.iter().all(|&value| values.is_ground(value)) {
            let subsumed: Vec<u32> =
                (0..self.count).filter(|&older| values.subsumes(row, self.row(older))).collect();
            self.retired.extend(subsumed);
            self.general.push(self.count);
        }
        self.append(row, 1);
        true
    }

    pub fn has_new_rows(&self) -> bool {
        self.count > self.visible
    }

    /// Makes the round's rows visible, and returns how many they are.
    pub fn end_round(&mut self, round: u32) -> usize {
        self.rounds.push((round, self.count));
        (self.count - std::mem::replace(&mut self.visible, self.count)) as usize
    }

    /// The rows of the last round that added any.
    pub fn newest(&self) -> Range<u32> {
        self.rounds.len().checked_sub(2).map_or(0, |before| self.rounds[before].1)..self.visible
    }

    pub fn round_of(&self, row: u32) -> u32 {
        self.rounds[self.rounds.partition_point(|&(_, end)| end <= row)].0
    }

    pub fn rows_before(&self, round: u32) -> Range<u32> {
        let earlier = &self.rounds[..self.rounds.partition_point(|&(own, _)| own < round)];
        0..earlier.last().map_or(0, |&(_, end)| end)
    }

    /// The position of an index, which `update_index` fills.
    pub fn index(&mut self, key: &[u32], payload: &[u32]) -> usize {
        self.indexes.iter().position(|index| (&*index.key, &*index.payload) == (key, payload)).unwrap_or_else(
            || {
                self.indexes.push(Index::new(key, payload));
                self.indexes.len() - 1
            },
        )
    }

    #[inline]
    pub fn update_index(&mut self, position: usize) {
        let (index, arity) = (&mut self.indexes[position], self.columns.len());
        (index.rows..self.visible)
            .for_each(|number| index.add(&self.values[number as usize * arity..][..arity]));
    }

    pub fn bytes(&self) -> usize {
        let indexes: usize = self.indexes.iter().map(Index::bytes).sum();
        size_of_val(&self.values[..]) + size_of_val(&self.rounds[..]) + self.set.bytes() + indexes
    }
}
