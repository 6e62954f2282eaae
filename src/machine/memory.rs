//! The machine's half of garbage collection: when to collect, what the roots are, and the stack limit.

use std::time::{Duration, Instant};

use fixedbitset::FixedBitSet;

use super::Machine;
use super::stack::{BOTTOM, place};
use crate::exception::{Exception, Outcome};
use crate::term::{Cell, Collector};

/// The least that is built between two collections, in cells. It fits a second-level cache.
const NURSERY: usize = 1 << 17;
/// While little is live, the heap may grow by up to this much more, in cells, to collect less often.
const SPARE_GROWTH: usize = 1 << 21;
const WORD: usize = size_of::<Cell>();

#[derive(Default)]
pub(super) struct Memory {
    /// The heap and the trail together may grow to this before the next collection.
    threshold: usize,
    always: bool,
    /// What was allocated when `memory_limit` was last found passed, as long as it stays so.
    excess: usize,
    /// The cells that earlier queries have left in global variables.
    left_over: usize,
    collections: u64,
    collected_cells: u64,
    time: Duration,
}

#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub inferences: u64,
    pub heap_bytes: usize,
    pub stack_bytes: usize,
    pub trail_bytes: usize,
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: Duration,
}

impl Machine {
    pub fn statistics(&self) -> Statistics {
        Statistics {
            inferences: self.inferences(),
            heap_bytes: self.heap.top() * WORD,
            stack_bytes: self.stack_words() * WORD,
            trail_bytes: self.heap.trail_top() * WORD,
            collections: self.memory.collections,
            collected_bytes: self.memory.collected_cells * WORD as u64,
            collection_time: self.memory.time,
        }
    }

    /// Collects at every safe point, to test the collector.
    pub fn collect_always(&mut self, on: bool) {
        self.memory.always = on;
        self.heap.ask_for_poll();
    }

    pub(super) fn stack_top(&self) -> usize {
        self.frame.max(self.choices.newest().protected)
    }

    pub(crate) fn stack_words(&self) -> usize {
        self.stack_top() - BOTTOM + self.choices.level()
    }

    fn words_in_use(&self) -> usize {
        let gathered: usize = self.gatherings.iter().map(|gathering| gathering.size()).sum();
        self.heap.top() + self.heap.trail_top() + self.stack_words() + gathered
    }

    /// Global variables that fill the stacks leave room for a query that deletes them or raises the limit.
    fn most_words(&self) -> usize {
        let (limit, left_over) = (self.flags.stack_limit / WORD, self.memory.left_over);
        if left_over < limit - limit / 8 { limit } else { limit.max(left_over + left_over / 4) }
    }

    pub(super) fn note_outermost_query(&mut self) {
        // Capped, so that one query after another cannot push the limit ever further.
        self.memory.left_over = self.heap.top().min(self.flags.stack_limit / WORD);
    }

    /// Raises a resource error if this many more cells would pass the stack limit.
    #[inline]
    pub fn ensure_room(&self, cells: usize) -> Outcome<()> {
        if cells < NURSERY || cells.saturating_add(self.words_in_use()) <= self.most_words() {
            return Ok(());
        }
        Err(Exception::resource(atom!("stack_overflow")))
    }

    /// Raises once, and again only after more growth: what cannot be freed must not fail every later query.
    pub(super) fn check_memory_limit(&mut self) -> Outcome<()> {
        const TOLERATED_GROWTH: usize = 1 << 24;
        let allocated = crate::memory::allocated();
        if allocated <= self.flags.memory_limit() {
            self.memory.excess = 0;
        } else if allocated > self.memory.excess + TOLERATED_GROWTH {
            self.memory.excess = allocated;
            return Err(Exception::resource(atom!("memory_limit")));
        }
        Ok(())
    }

    /// Raises a resource error if asserted clauses and records have passed their limit.
    #[inline(always)]
    pub fn check_program_space(&self) -> Outcome<()> {
        if self.program.bytes_added <= self.flags.program_space {
            return Ok(());
        }
        Err(Exception::resource(atom!("program_space")))
    }

    /// For a built-in that runs long and builds as it goes.
    pub fn check_limits(&mut self) -> Outcome<()> {
        self.ensure_room(NURSERY).and_then(|()| self.check_interrupts())
    }

    pub(super) fn manage_memory(&mut self, registers: usize) -> Outcome<()> {
        let limit = self.most_words();
        let is_full = self.words_in_use() > limit;
        let is_due = self.heap.top() + self.heap.trail_top() > self.memory.threshold.max(NURSERY);
        let sweeps_atoms = self.is_atom_sweep_due() || self.memory.always;
        if is_full || is_due || sweeps_atoms || self.heap.has_stale_marks() {
            self.collect(registers);
        }
        if sweeps_atoms {
            self.manage_atoms()?;
        }
        // Suspended consumers hold addresses too.
        if self.code.is_sweep_due(self.stack_words())
            && !self.tables.is_evaluating()
            && !self.native.is_running()
        {
            let stacks = self.stack.cells()[BOTTOM..self.stack_top()].iter().map(|cell| cell.bits());
            let stacks = stacks.chain(self.choices.words().iter().copied());
            self.code.sweep(stacks.chain([self.continuation.bits(), self.site.bits()]));
        }
        self.heap.reserve(self.heap.top() / 8);
        self.heap.alarm.set(if self.memory.always {
            0
        } else {
            self.memory.threshold.max(NURSERY).min(self.heap.ceiling())
        });
        // With less than this to spare, the run would do little but collect.
        if is_full && self.words_in_use() > limit - limit / 8 {
            self.note_growth();
            return Err(Exception::resource(atom!("stack_overflow")));
        }
        Ok(())
    }

    /// Collects above the base of the running query.
    pub(crate) fn collect(&mut self, registers: usize) {
        let (started, before) = (Instant::now(), self.heap.top());
        let mut levels: Vec<usize> = self.choices.levels_above(self.base).chain([self.base]).collect();
        levels.reverse();
        let tops = |&level: &usize| (self.choices.get(level).heap_top, self.choices.get(level).trail_top);
        let mut segments: Vec<_> = levels.iter().map(tops).collect();
        let mut roots = self.live_slots(&levels[1..]);
        roots.insert_range(..registers);

        let mut collector = Collector::new(&mut self.heap, &mut segments);
        roots.ones().for_each(|at| collector.mark(self.stack.cells()[at]));
        levels[1..]
            .iter()
            .flat_map(|&level| self.choices.saved(level))
            .for_each(|&cell| collector.mark(cell));
        self.globals.values().for_each(|&cell| collector.mark(cell));
        collector.compact(&mut segments);
        let relocate = |cell: &mut Cell| *cell = collector.relocated(*cell);
        roots.ones().for_each(|at| relocate(&mut self.stack.cells_mut()[at]));
        self.globals.values_mut().for_each(relocate);
        for (&level, &(heap_top, trail_top)) in levels.iter().zip(&segments).skip(1) {
            self.choices.saved_mut(level).iter_mut().for_each(relocate);
            let choice = self.choices.get_mut(level);
            (choice.heap_top, choice.trail_top) = (heap_top, trail_top);
        }
        self.heap.set_boundary(self.choices.newest().heap_top);

        self.plan_next_collection(segments[0].0);
        self.memory.collections += 1;
        self.memory.collected_cells += (before - self.heap.top()) as u64;
        self.memory.time += started.elapsed();
    }

    /// Allows growth in proportion to what a collection has to look at, so that its cost per cell is bounded.
    fn plan_next_collection(&mut self, floor: usize) {
        let work = self.heap.top() - floor + self.heap.trail_top() + self.stack_words();
        self.memory.threshold =
            self.heap.top() + self.heap.trail_top() + NURSERY.max(2 * work + (3 * work).min(SPARE_GROWTH));
        if self.heap.ceiling() > 4 * self.memory.threshold {
            self.heap.shrink_to(2 * self.memory.threshold);
        }
    }

    /// After an exception or a query has freed much.
    pub(super) fn release_memory(&mut self) {
        if self.heap.ceiling() > 64 * NURSERY.max(self.heap.top()) {
            self.plan_next_collection(0);
        }
        self.stack.shrink_to(self.stack_top());
        self.choices.shrink();
        self.heap.alarm.set(self.heap.alarm.get().min(self.heap.ceiling()));
    }

    /// The places in the stack that the continuation or a choice point will read as terms.
    fn live_slots(&self, levels: &[usize]) -> FixedBitSet {
        let mut live = FixedBitSet::with_capacity(self.stack_top());
        let mut visited = FixedBitSet::with_capacity(self.stack_top() + 1);
        let waiting = levels
            .iter()
            .map(|&level| self.choices.get(level))
            .map(|choice| (choice.frame, choice.continuation));
        for (frame, continuation) in waiting.chain([(self.frame, self.continuation)]) {
            for (frame, resumption) in self.frames_from(frame, continuation) {
                resumption.site().terms.iter().for_each(|&slot| live.insert(place(frame, slot)));
                if visited.put(frame) {
                    break;
                }
            }
        }
        live
    }

    /// Frees what only a lasting assignment kept from being discarded above `floor`.
    pub(super) fn collect_leftovers(&mut self, floor: usize) {
        let mut segments = [(floor, self.heap.trail_top())];
        let mut collector = Collector::new(&mut self.heap, &mut segments);
        self.globals.values().for_each(|&cell| collector.mark(cell));
        collector.compact(&mut segments);
        self.globals.values_mut().for_each(|cell| *cell = collector.relocated(*cell));
    }
}
