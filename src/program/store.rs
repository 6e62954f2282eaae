//! The clauses of one predicate, under the logical update view, with indexes built on demand.

use std::cell::Cell as Shared;
use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::index::{Index, Path, bound_paths};
use super::list::ClauseList;
use super::{Clause, ClauseKind};
use crate::term::{Cell, Heap};

/// So many candidates are cheaper to try than to index.
const FEW: usize = 8;
const MAX_INDEXES: usize = 24;
const NO_INDEX: usize = MAX_INDEXES;

#[derive(Default)]
pub struct ClauseStore {
    all: ClauseList,
    indexes: Vec<Index>,
    alive: usize,
    /// Those of the living that have a body.
    rules: usize,
    /// Removed clauses that some list still holds.
    garbage: usize,
    is_single_sided: bool,
    /// Some call has left a cursor that goes through an index.
    has_indexed_cursors: Shared<bool>,
}

/// Where a call goes on. It is plain numbers, so that a choice point can hold it.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub generation: u64,
    /// Of the next clause that may match.
    pub order: i64,
    pub index: usize,
    /// Where that clause probably is.
    pub guess: usize,
}

/// A clause that may match, and where the next one is.
pub type Found<'a> = Option<(&'a Rc<Clause>, Option<Cursor>)>;

impl ClauseStore {
    pub fn count(&self) -> usize {
        self.alive
    }

    /// Whether the clauses are `=>` rules.
    #[inline]
    pub fn is_single_sided(&self) -> bool {
        self.is_single_sided && self.alive > 0
    }

    pub fn has_rules(&self) -> bool {
        self.rules > 0
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.all.iter().filter(|clause| clause.is_alive())
    }

    pub fn with_order(&self, order: i64) -> Option<&Rc<Clause>> {
        self.all
            .get(self.all.position_of(order, 0))
            .filter(|clause| clause.order == order && clause.is_alive())
    }

    #[inline]
    pub fn add(&mut self, clause: Rc<Clause>) {
        self.indexes.iter_mut().for_each(|index| index.add(&clause));
        self.is_single_sided = clause.kind.is_single_sided();
        self.rules += usize::from(clause.kind != ClauseKind::Fact);
        self.all.add(clause);
        self.alive += 1;
    }

    /// `newest_reader` is no older than the generation of any call that may still come back for clauses.
    #[inline]
    pub fn remove(&mut self, clause: &Clause, generation: u64, newest_reader: Option<u64>) {
        clause.died.set(generation);
        self.alive -= 1;
        self.rules -= usize::from(clause.kind != ClauseKind::Fact);
        let needed = newest_reader.is_some_and(|reader| clause.born() <= reader);
        let mut gone = self.all.remove(clause, needed);
        for index in &mut self.indexes {
            gone &= index.remove(clause, needed);
        }
        self.garbage += usize::from(!gone);
    }

    #[inline(always)]
    pub fn is_untidy(&self) -> bool {
        self.garbage > self.alive / 2
    }

    /// Frees the removed clauses. No call may come back for clauses afterwards.
    #[cold]
    pub fn tidy(&mut self) {
        self.all.drop_dead();
        self.indexes.clear();
        self.garbage = 0;
    }

    /// Removes every clause. No call may come back for clauses afterwards. Gives their `bytes_added`.
    pub fn clear(&mut self, generation: u64) -> usize {
        let removed = std::mem::take(self);
        removed.iter().inspect(|clause| clause.died.set(generation)).map(|clause| clause.bytes_added()).sum()
    }

    /// Starts a call; `args` are dereferenced.
    #[inline(always)]
    pub fn first(&mut self, heap: &Heap, args: &[Cell], generation: u64) -> Found<'_> {
        let index = if self.all.len() <= FEW { NO_INDEX } else { self.choose_index(heap, args) };
        let (keyed, open) = self.candidates(heap, args, index);
        let cursor = Cursor { generation, order: 0, index, guess: keyed.start() };
        let found = Scan { keyed, open, open_at: open.start(), cursor }.find(heap, args);
        if index != NO_INDEX && matches!(found, Some((_, Some(_)))) {
            self.has_indexed_cursors.set(true);
        }
        found
    }

    #[inline(always)]
    pub fn next(&self, heap: &Heap, args: &[Cell], mut cursor: Cursor) -> Found<'_> {
        let (keyed, open) = self.candidates(heap, args, cursor.index);
        cursor.guess = keyed.position_of(cursor.order, cursor.guess);
        Scan { keyed, open, open_at: open.position_of(cursor.order, 0), cursor }.find(heap, args)
    }

    #[inline(always)]
    fn candidates(&self, heap: &Heap, args: &[Cell], index: usize) -> (&ClauseList, &ClauseList) {
        let indexed =
            self.indexes.get(index).and_then(|index| Some((index.bucket(heap, args)?, &index.open)));
        indexed.unwrap_or((&self.all, const { &ClauseList::Empty }))
    }

    /// The index that leaves the fewest candidates, building new ones while that is too many.
    fn choose_index(&mut self, heap: &Heap, args: &[Cell]) -> usize {
        let mut best = (self.all.len(), NO_INDEX);
        for (number, index) in self.indexes.iter().enumerate() {
            best = best.min((rate(index, heap, args), number));
            if best.0 <= FEW {
                return best.1;
            }
        }
        self.build_indexes(heap, args, best)
    }

    /// `best` is the least number of candidates so far, with the index that leaves them.
    #[inline(never)]
    fn build_indexes(&mut self, heap: &Heap, args: &[Cell], mut best: (usize, usize)) -> usize {
        let bound = (0..args.len()).filter(|&at| !args[at].is_var());
        let has_more = bound.clone().count() > 1 || args.iter().any(|arg| arg.is_compound());
        let single = bound.map(|at| -> SmallVec<[Path; 1]> { smallvec![smallvec![at as u16]] });
        let combined = has_more.then_some(args).into_iter().map(|args| bound_paths(heap, args).into());
        for paths in single.chain(combined) {
            let known = self.indexes.iter().any(|index| index.paths == paths.as_slice());
            if known || paths.is_empty() || self.indexes.len() == MAX_INDEXES {
                continue;
            }
            let index = Index::new(paths.into_vec(), &self.all);
            let candidates = rate(&index, heap, args);
            if candidates <= FEW && !index.is_on_one_argument() && !self.has_indexed_cursors.get() {
                // Those that it has beaten would slow every change. A call that needs one builds it again.
                self.indexes.retain(|old| !old.is_on_one_argument() || old.bucket(heap, args).is_none());
            }
            best = best.min((candidates, self.indexes.len()));
            self.indexes.push(index);
            if best.0 <= FEW {
                break;
            }
        }
        best.1
    }
}

/// How many candidates the index leaves for a call.
#[inline(always)]
fn rate(index: &Index, heap: &Heap, args: &[Cell]) -> usize {
    index.bucket(heap, args).map_or(usize::MAX, |keyed| keyed.len() + index.open.len())
}

/// Merges the clauses that have a call's key with those that have none.
struct Scan<'a> {
    keyed: &'a ClauseList,
    open: &'a ClauseList,
    open_at: usize,
    cursor: Cursor,
}

impl<'a> Scan<'a> {
    /// Looks one clause ahead, so that the last match leaves no choice point.
    #[inline(always)]
    fn find(mut self, heap: &Heap, args: &[Cell]) -> Found<'a> {
        let (clause, _) = self.advance(heap, args)?;
        let next = self.advance(heap, args);
        Some((clause, next.map(|(next, guess)| Cursor { order: next.order, guess, ..self.cursor })))
    }

    #[inline(always)]
    fn advance(&mut self, heap: &Heap, args: &[Cell]) -> Option<(&'a Rc<Clause>, usize)> {
        loop {
            let position = self.cursor.guess;
            let clause = match (self.keyed.get(position), self.open.get(self.open_at)) {
                (Some(keyed), open) if open.is_none_or(|open| keyed.order < open.order) => {
                    self.cursor.guess += 1;
                    keyed
                }
                (_, open) => {
                    self.open_at += 1;
                    open?
                }
            };
            if clause.order > self.cursor.generation as i64 {
                return None;
            }
            if clause.is_visible_in(self.cursor.generation) && clause.head().may_match(heap, args) {
                return Some((clause, position));
            }
        }
    }
}
