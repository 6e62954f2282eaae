//! The heap's half of garbage collection: mark, then slide.
//!
//! Sliding keeps cells in order, which choice points and the order of variables depend on. Cells
//! are marked one by one, so a variable can outlive the term that it was made in. A cell's new
//! place is the number of live cells below it, found from a bitmap and a running count.
//!
//! Nothing below the floor moves or is looked at, so Rust code that waits for a nested query may
//! keep cells. What points up from there was bound since, and so is on the trail.

use super::cell::GROUND;
use super::{Cell, Heap, Tag};

pub struct Collector<'h> {
    heap: &'h mut Heap,
    floor: usize,
    live: Vec<u64>,
    /// Once marking is over: nothing below this moves, as nothing there is dead.
    settled: usize,
    /// For each word of `live`, the number of live cells before it.
    live_before: Vec<usize>,
    pending: Vec<Cell>,
    /// Cells below the floor that may point above it.
    old_roots: Vec<usize>,
    wipe_marks: bool,
}

#[inline(always)]
fn has_bit(bits: &[u64], position: usize) -> bool {
    bits[position / 64] >> (position % 64) & 1 != 0
}

/// Sets `count` bits, at least one, from `start` on. Says whether any was clear.
#[inline(always)]
fn set_bits(bits: &mut [u64], mut start: usize, mut count: usize) -> bool {
    let mut were_clear = 0;
    loop {
        let taken = count.min(64 - start % 64);
        let (word, mask) = (&mut bits[start / 64], !0 >> (64 - taken) << (start % 64));
        were_clear |= mask & !*word;
        *word |= mask;
        if taken == count {
            return were_clear != 0;
        }
        (start, count) = (start + taken, count - taken);
    }
}

impl<'h> Collector<'h> {
    /// `segments` gives the heap top and trail top of each choice point, oldest first. The first
    /// is the floor. Trail tops are updated, as useless entries go.
    pub fn new(heap: &'h mut Heap, segments: &mut [(usize, usize)]) -> Collector<'h> {
        let (floor, trail_floor) = segments[0];
        let wipe_marks = std::mem::take(&mut heap.scanner.stale_marks);
        let live = vec![0; (heap.top() - floor) / 64 + 1];
        let mut collector = Collector {
            heap,
            floor,
            live,
            settled: floor,
            live_before: Vec::new(),
            pending: Vec::new(),
            old_roots: Vec::new(),
            wipe_marks,
        };
        collector.filter_trail(segments, |collector, index, top| index < top.max(collector.heap.frozen));
        let trail = &collector.heap.trail;
        let changed = trail.entries[trail_floor..].iter().map(|entry| entry.index());
        let mut old_roots: Vec<_> =
            changed.chain(trail.remembered.iter().copied()).filter(|&at| at < floor).collect();
        old_roots.sort_unstable();
        old_roots.dedup();
        old_roots.iter().for_each(|&at| collector.mark(collector.heap.at(at)));
        collector.old_roots = old_roots;
        (0..collector.heap.trail.old_values.len())
            .for_each(|at| collector.mark(collector.heap.trail.old_values[at]));
        (0..collector.heap.woken.len()).for_each(|at| collector.mark(collector.heap.woken[at]));
        collector
    }

    /// Keeps the entries for which `keep(index, heap top of the entry's choice point)` holds. Marks
    /// are taken back instead: that costs a later scan no more than this collection costs.
    fn filter_trail(&mut self, segments: &mut [(usize, usize)], keep: impl Fn(&Self, usize, usize) -> bool) {
        let mut entries = std::mem::take(&mut self.heap.trail.entries);
        let mut old_values = std::mem::take(&mut self.heap.trail.old_values);
        let start = segments[0].1;
        let count = |tag| entries[start..].iter().filter(|entry| entry.tag() == tag).count();
        let mut next_value = old_values.len() - count(Tag::List);
        let first_batch = self.heap.trail.batches.len() - count(Tag::Boxed);
        for batch in self.heap.trail.batches.split_off(first_batch) {
            batch.cells.iter().for_each(|&at| self.heap.unmark(at));
        }
        let (mut kept, mut kept_values) = (start, next_value);
        for at in 0..segments.len() {
            let (top, from) = segments[at];
            let to = segments.get(at + 1).map_or(entries.len(), |next| next.1);
            segments[at].1 = kept;
            // Of several assignments to a cell, backtracking needs only the first.
            let mut assigned = hashbrown::HashSet::new();
            for position in from..to {
                let entry = entries[position];
                let needed = keep(self, entry.index(), top);
                let stays = match entry.tag() {
                    Tag::Ref => needed,
                    Tag::List => {
                        let first = needed && assigned.insert(entry.index());
                        old_values[kept_values] = old_values[next_value];
                        (kept_values, next_value) = (kept_values + usize::from(first), next_value + 1);
                        first
                    }
                    Tag::Struct if needed => {
                        self.heap.unmark(entry.index());
                        false
                    }
                    _ => false,
                };
                entries[kept] = entry;
                kept += usize::from(stays);
            }
        }
        entries.truncate(kept);
        old_values.truncate(kept_values);
        (self.heap.trail.entries, self.heap.trail.old_values) = (entries, old_values);
    }

    #[inline(always)]
    fn is_live(&self, index: usize) -> bool {
        index < self.floor || has_bit(&self.live, index - self.floor)
    }

    /// Keeps everything that `root` reaches.
    pub fn mark(&mut self, root: Cell) {
        let (heap, floor, live) = (&*self.heap, self.floor, self.live.as_mut_slice());
        let mut pending = std::mem::take(&mut self.pending);
        let mut cell = root;
        loop {
            // Goes down into one pointer and leaves the others pending, the tail of a list below its head.
            while cell.is_pointer() && cell.index() >= floor {
                let (at, tag) = (cell.index(), cell.tag());
                let mut next = Cell::NIL;
                let mut reach = |index: usize| {
                    if heap.at(index).is_pointer() {
                        if next.is_pointer() {
                            pending.push(next);
                        }
                        next = heap.at(index);
                    }
                };
                if tag == Tag::List || cell.is_attributed() {
                    if set_bits(live, at - floor, 2) {
                        reach(at + 1);
                        reach(at);
                    }
                } else if has_bit(live, at - floor) {
                    break;
                } else if tag == Tag::Struct {
                    let arity = heap.compound_at(cell).arity();
                    set_bits(live, at - floor, 1 + arity);
                    (at + 1..at + 1 + arity).rev().for_each(reach);
                } else if tag == Tag::Ref {
                    set_bits(live, at - floor, 1);
                    reach(at);
                } else {
                    set_bits(live, at - floor, 1 + heap.at(at).raw_words());
                }
                cell = next;
            }
            let Some(next) = pending.pop() else { break };
            cell = next;
        }
        self.pending = pending;
    }

    /// Moves the live cells down, once every root is marked, and updates `segments`. Each root
    /// must then be replaced by its `relocated` value.
    pub fn compact(&mut self, segments: &mut [(usize, usize)]) {
        // Backtracking will bring back the attributes of a variable that is bound now.
        loop {
            let entries = &self.heap.trail.entries[segments[0].1..];
            let needs_attributes = |var: &&Cell| {
                var.is_attributed() && self.is_live(var.index()) && !self.is_live(var.index() + 1)
            };
            let bound: Vec<Cell> = entries.iter().filter(needs_attributes).copied().collect();
            if bound.is_empty() {
                break;
            }
            bound.into_iter().for_each(|var| self.mark(var));
        }
        self.filter_trail(segments, |collector, index, _| collector.is_live(index));
        let mut total = 0;
        self.live_before = (self.live.iter())
            .map(|word| {
                total += word.count_ones() as usize;
                total - word.count_ones() as usize
            })
            .collect();
        self.settled = self.floor + 64 * self.live.iter().take_while(|&&word| word == !0).count();
        self.slide();
        self.heap.cells.truncate(self.floor + total);
        self.relocate_own_roots(segments[0].1);
        segments.iter_mut().for_each(|(top, _)| *top = self.new_index(*top));
    }

    fn slide(&mut self) {
        // Taken out, so that the compiler sees that writing a cell changes none of the tables.
        let mut cells = std::mem::take(&mut self.heap.cells);
        let (mut to, mut raw_words) = (self.floor, 0);
        for (word, mut bits) in self.live.iter().copied().enumerate() {
            while bits != 0 {
                let mut cell = cells[self.floor + word * 64 + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                if raw_words > 0 {
                    raw_words -= 1;
                } else if cell.tag() == Tag::Header {
                    raw_words = cell.raw_words();
                } else {
                    cell = self.relocated(cell);
                }
                cells[to] = cell;
                to += 1;
            }
        }
        self.heap.cells = cells;
    }

    fn relocate_own_roots(&mut self, trail_floor: usize) {
        for &at in &self.old_roots {
            self.heap.set(at, self.relocated(self.heap.at(at)));
        }
        let mut trail = std::mem::take(&mut self.heap.trail);
        let mut woken = std::mem::take(&mut self.heap.woken);
        let cells = trail.entries[trail_floor..].iter_mut().chain(&mut trail.old_values).chain(&mut woken);
        cells.for_each(|cell| *cell = self.relocated(*cell));
        trail.remembered.retain(|&at| self.is_live(at));
        trail.remembered.iter_mut().for_each(|at| *at = self.new_index(*at));
        trail.remembered.sort_unstable();
        trail.remembered.dedup();
        (self.heap.trail, self.heap.woken) = (trail, woken);
        self.heap.frozen = self.new_index(self.heap.frozen);
        if self.wipe_marks {
            self.wipe_marks_below_floor();
        }
    }

    fn wipe_marks_below_floor(&mut self) {
        let mut at = 0;
        while at < self.floor {
            let cell = self.heap.at(at);
            self.heap.unmark(at);
            at += 1 + if cell.tag() == Tag::Header { cell.raw_words() } else { 0 };
        }
    }

    #[inline(always)]
    fn new_index(&self, index: usize) -> usize {
        if index < self.settled {
            return index;
        }
        let above = index - self.floor;
        let earlier = self.live[above / 64] & ((1 << (above % 64)) - 1);
        self.floor + self.live_before[above / 64] + earlier.count_ones() as usize
    }

    #[inline(always)]
    pub fn relocated(&self, cell: Cell) -> Cell {
        if !cell.is_pointer() {
            return cell;
        }
        let moved = cell.moved_to(self.new_index(cell.index()));
        if self.wipe_marks { moved.without(GROUND) } else { moved }
    }
}
