//! All the tables, found by their calls, and dropped when what they read changes.
//!
//! Dependencies are kept between predicates. A change only notes the predicate as stale; the tables go at
//! the next tabled call outside any evaluation.

use std::hash::BuildHasher;
use std::ops::{Index, IndexMut};

use hashbrown::{DefaultHashBuilder, HashMap, HashSet, HashTable};

use super::agenda::Agenda;
use super::table::{Table, TableId};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::term::Cell;

#[derive(Default)]
pub struct Tables {
    pub(super) all: Slab,
    calls: HashMap<PredicateId, HashTable<TableId>>,
    pub(super) hasher: DefaultHashBuilder,
    pub(super) agenda: Agenda,
    /// The tabled predicate whose clauses are running.
    pub(super) reader: Option<PredicateId>,
    /// For each predicate, the tabled ones that have read it.
    readers: HashMap<PredicateId, HashSet<PredicateId>>,
    stale: Vec<PredicateId>,
    is_all_stale: bool,
    /// No call finds these any more, but a choice point may be going through their answers.
    dropped: Vec<TableId>,
    pub(super) bytes: usize,
    /// Whether any literal has ever been delayed.
    pub(super) has_delays: bool,
    pub(super) buffer: Vec<Cell>,
}

#[derive(Default)]
pub(super) struct Slab {
    tables: Vec<Table>,
    free: Vec<TableId>,
}

impl Index<TableId> for Slab {
    type Output = Table;

    #[inline(always)]
    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }
}

impl IndexMut<TableId> for Slab {
    #[inline(always)]
    fn index_mut(&mut self, id: TableId) -> &mut Table {
        &mut self.tables[id.0 as usize]
    }
}

impl Slab {
    /// `None` if the table has been freed.
    pub fn get(&self, id: TableId) -> Option<&Table> {
        self.tables.get(id.0 as usize).filter(|table| table.predicate != PredicateId::NONE)
    }
}

impl Tables {
    pub fn is_evaluating(&self) -> bool {
        !self.agenda.generators.is_empty()
    }

    #[inline]
    pub(super) fn find(&self, predicate: PredicateId, call: &[Cell]) -> Option<TableId> {
        self.calls
            .get(&predicate)?
            .find(self.hasher.hash_one(call), |&id| self.all[id].call.as_slice() == call)
            .copied()
    }

    pub(super) fn insert(&mut self, table: Table) -> TableId {
        let id = self.all.free.pop().unwrap_or(TableId(self.all.tables.len() as u32));
        let calls = self.calls.entry(table.predicate).or_default();
        self.bytes += table.bytes();
        match self.all.tables.get_mut(id.0 as usize) {
            Some(place) => *place = table,
            None => self.all.tables.push(table),
        }
        let hash = |id: &TableId| self.hasher.hash_one(self.all[*id].call.as_slice());
        calls.insert_unique(hash(&id), id, hash);
        id
    }

    /// Removes a table that no choice point refers to.
    pub(super) fn remove(&mut self, id: TableId) {
        let hash = self.hasher.hash_one(self.all[id].call.as_slice());
        let entry = self
            .calls
            .get_mut(&self.all[id].predicate)
            .map(|calls| calls.find_entry(hash, |&other| other == id));
        if let Some(Ok(entry)) = entry {
            entry.remove();
        }
        self.free(id);
    }

    fn free_many(&mut self, ids: &[TableId]) {
        if ids.len() + self.all.free.len() < self.all.tables.len() {
            return ids.iter().for_each(|&id| self.free(id));
        }
        // None is left, so they can go in the order in which they lie in memory.
        let tables = std::mem::take(&mut self.all).tables.into_iter();
        self.bytes -= tables
            .filter(|table| table.predicate != PredicateId::NONE)
            .map(|table| table.bytes())
            .sum::<usize>();
    }

    fn free(&mut self, id: TableId) {
        self.bytes -= std::mem::replace(&mut self.all[id], Table::new(PredicateId::NONE, &[], 0)).bytes();
        self.all.free.push(id);
        if self.all.free.len() == self.all.tables.len() {
            self.all = Slab::default();
        }
    }

    pub(super) fn of(&self, predicate: PredicateId) -> impl Iterator<Item = TableId> {
        self.calls.get(&predicate).into_iter().flatten().copied()
    }
}

impl Machine {
    /// Notes that the tables being filled depend on the predicate.
    #[inline(always)]
    pub fn note_read(&mut self, id: PredicateId) {
        if self.tables.reader.is_some() && self.program.get(id).readers.last_tabled != self.tables.reader {
            self.program.get_mut(id).readers.last_tabled = self.tables.reader;
            self.tables.readers.entry(id).or_default().extend(self.tables.reader);
        }
    }

    /// Calls of static predicates are not noted, so a change to one of those outdates every table.
    #[inline]
    pub fn outdate_tables(&mut self, id: PredicateId) {
        let predicate = self.program.get_mut(id);
        if predicate.readers.last_tabled.take().is_some() {
            self.tables.stale.push(id);
        }
        if !predicate.properties.dynamic && self.tables.bytes > 0 {
            self.tables.is_all_stale |= !self.program.is_library(self.program.get(id).module);
        }
    }

    /// Drops the tables of the predicate and of those that read it; with `None`, all.
    pub fn abolish_tables(&mut self, predicate: Option<PredicateId>) {
        self.tables.is_all_stale |= predicate.is_none();
        self.tables.stale.extend(predicate);
        self.drop_stale_tables();
    }

    #[inline]
    pub(super) fn drop_stale_tables(&mut self) {
        if (self.tables.is_all_stale || !self.tables.stale.is_empty()) && !self.tables.is_evaluating() {
            self.drop_tables();
        }
    }

    fn drop_tables(&mut self) {
        let tables = &mut self.tables;
        if std::mem::take(&mut tables.is_all_stale) {
            tables.stale.extend(tables.calls.keys());
        }
        while let Some(id) = tables.stale.pop() {
            self.program.get_mut(id).readers.last_tabled = None;
            tables.stale.extend(tables.readers.remove(&id).unwrap_or_default());
            tables.dropped.extend(tables.calls.remove(&id).unwrap_or_default());
        }
        // Looking through the choice points must not cost much more than filling the tables did.
        if self.choices.level() <= 4096 + tables.dropped.len() * 64 {
            let in_use: HashSet<TableId> = self.tables_in_use().collect();
            let unused: Vec<_> = self.tables.dropped.extract_if(.., |id| !in_use.contains(id)).collect();
            self.tables.free_many(&unused);
        }
    }

    #[inline]
    pub(super) fn check_table_space(&self) -> Outcome<()> {
        // Beyond this the positions in a table would not fit their 32 bits.
        const ADDRESSABLE: u64 = 1 << 34;
        let bytes = self.tables.bytes + self.tables.agenda.bytes();
        if bytes as u64 > (self.flags.table_space as u64).min(ADDRESSABLE) {
            return Err(Exception::resource(atom!("table_space")));
        }
        Ok(())
    }
}
