//! Choice points and backtracking.
//!
//! A choice point is some saved registers followed by a [`Choice`]. Its *level* is the index of its end.
//! Backtracking always removes it, so an alternative that is not the last makes a new one.

use super::Machine;
use super::stack::{BOTTOM, as_cells, as_cells_mut};
use crate::compile::Pc;
use crate::exception::Outcome;
use crate::term::Cell;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Choice {
    pub alternative: Pc,
    pub continuation: Pc,
    pub frame: usize,
    /// The frames up to here may be needed again.
    pub protected: usize,
    pub heap_top: usize,
    pub trail_top: usize,
    /// The level of the next older choice point.
    pub below: usize,
}

pub(super) const CHOICE_WORDS: usize = size_of::<Choice>() / size_of::<u64>();

/// What a pending `Try` needs for going to its alternative.
#[derive(Clone, Copy, Default)]
pub(super) struct Shallow {
    /// `Pc::NONE` when none is pending.
    pub alternative: Pc,
    pub frame: usize,
    pub heap_top: usize,
    pub trail_top: usize,
    pub boundary: usize,
}

/// Never empty: the oldest choice point is a sentinel.
pub struct Choices {
    pub(super) words: Vec<u64>,
}

impl Default for Choices {
    fn default() -> Choices {
        let mut choices = Choices { words: Vec::with_capacity(1024) };
        let (alternative, continuation) = (Pc::NONE, Pc::NONE);
        let sentinel = Choice {
            alternative,
            continuation,
            frame: BOTTOM,
            protected: BOTTOM,
            heap_top: 0,
            trail_top: 0,
            below: 0,
        };
        choices.push(sentinel, &[]);
        choices
    }
}

impl Choices {
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.words.len()
    }

    /// The level that a new choice point with this many registers would have.
    pub fn level_after_saving(&self, count: usize) -> usize {
        self.level() + count + CHOICE_WORDS
    }

    /// Any level up to the top gives a value; it means something if a choice point ends there.
    #[inline(always)]
    pub fn get(&self, level: usize) -> &Choice {
        debug_assert!((CHOICE_WORDS..=self.words.len()).contains(&level));
        // SAFETY: the words are in the array, and any words are a valid `Choice`.
        unsafe { &*self.words.as_ptr().add(level - CHOICE_WORDS).cast() }
    }

    pub fn get_mut(&mut self, level: usize) -> &mut Choice {
        // SAFETY: any words are a valid `Choice`.
        unsafe { &mut *self.words[level - CHOICE_WORDS..level].as_mut_ptr().cast() }
    }

    #[inline(always)]
    pub fn newest(&self) -> &Choice {
        self.get(self.level())
    }

    pub fn saved(&self, level: usize) -> &[Cell] {
        as_cells(&self.words[self.get(level).below..level - CHOICE_WORDS])
    }

    pub fn saved_mut(&mut self, level: usize) -> &mut [Cell] {
        let below = self.get(level).below;
        as_cells_mut(&mut self.words[below..level - CHOICE_WORDS])
    }

    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// The levels above `floor`, newest first.
    pub fn levels_above(&self, floor: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.level()), move |&level| {
            (level > floor).then(|| self.get(level).below)
        })
        .take_while(move |&level| level > floor)
    }

    #[inline(always)]
    fn push(&mut self, choice: Choice, saved: &[Cell]) {
        let (start, count) = (self.words.len(), saved.len());
        self.words.reserve(count + CHOICE_WORDS);
        // SAFETY: the room has just been made, and all of it up to the new length is written.
        unsafe {
            let end = self.words.as_mut_ptr().add(start);
            for (at, cell) in saved.iter().enumerate() {
                // Volatile, or the few words would be copied by a call of `memcpy`.
                end.add(at).write_volatile(cell.bits());
            }
            end.add(count).cast::<Choice>().write(choice);
            self.words.set_len(start + count + CHOICE_WORDS);
        }
    }

    pub fn shrink(&mut self) {
        self.words.shrink_to(4 * self.words.len().max(1 << 14));
    }
}

impl Machine {
    /// Makes a choice point that saves the first `count` registers.
    #[inline(always)]
    pub(crate) fn push_choice(&mut self, alternative: Pc, count: usize) {
        let (heap_top, trail_top) = (self.heap.top(), self.heap.trail_top());
        self.push_choice_at(alternative, self.frame, (heap_top, trail_top), count);
        self.heap.set_boundary(heap_top);
    }

    #[inline(always)]
    fn push_choice_at(
        &mut self,
        alternative: Pc,
        frame: usize,
        (heap_top, trail_top): (usize, usize),
        count: usize,
    ) {
        let protected = frame.max(self.choices.newest().protected);
        let (continuation, below) = (self.continuation, self.choices.level());
        let choice = Choice { alternative, continuation, frame, protected, heap_top, trail_top, below };
        self.choices.push(choice, &self.stack.cells()[..count]);
    }

    #[inline(always)]
    pub(super) fn begin_try(&mut self, alternative: Pc) {
        let (heap_top, trail_top, boundary) = (self.heap.top(), self.heap.trail_top(), self.heap.boundary());
        self.shallow = Shallow { alternative, frame: self.frame, heap_top, trail_top, boundary };
        self.heap.set_boundary(heap_top);
    }

    #[inline(always)]
    pub(super) fn commit_try(&mut self) {
        self.shallow.alternative = Pc::NONE;
        self.heap.set_boundary(self.shallow.boundary);
    }

    #[inline(always)]
    pub(super) fn deepen_try(&mut self, arity: usize) {
        let Shallow { alternative, frame, heap_top, trail_top, .. } = self.shallow;
        self.push_choice_at(alternative, frame, (heap_top, trail_top), arity);
        self.shallow.alternative = Pc::NONE;
    }

    /// Gives up the pending try.
    #[inline(always)]
    pub(super) fn retreat(&mut self) -> Pc {
        let Shallow { alternative, frame, heap_top, trail_top, .. } = self.shallow;
        self.heap.restore(trail_top, heap_top);
        self.frame = frame;
        self.commit_try();
        alternative
    }

    /// Returns to the newest choice point, with no try pending.
    #[inline(always)]
    pub(crate) fn backtrack(&mut self) -> Pc {
        let choice = *self.choices.newest();
        self.heap.restore(choice.trail_top, choice.heap_top);
        (self.frame, self.continuation) = (choice.frame, choice.continuation);
        self.restored = self.choices.level() - CHOICE_WORDS - choice.below;
        let (from, to) = (self.choices.words.as_ptr(), self.stack.cells_mut().as_mut_ptr());
        for at in 0..self.restored {
            // SAFETY: the saved words came from these registers.
            unsafe { to.add(at).write_volatile(Cell::from_bits(*from.add(choice.below + at))) }
        }
        self.drop_choices(choice.below);
        choice.alternative
    }

    /// Removes the choice points above `level`, none of which has a clean-up handler.
    #[inline(always)]
    pub(crate) fn drop_choices(&mut self, level: usize) {
        self.choices.words.truncate(level);
        self.heap.set_boundary(self.choices.newest().heap_top);
    }

    pub(crate) fn pop_choice(&mut self) {
        self.drop_choices(self.choices.newest().below);
    }

    #[inline(always)]
    pub(crate) fn cut(&mut self, level: usize) -> Outcome<()> {
        if level < self.cleanup_level {
            return self.cut_with_cleanups(level);
        }
        self.drop_choices(level);
        Ok(())
    }

    pub(super) fn soft_cut(&mut self, level: usize) {
        if level == self.choices.level() {
            self.pop_choice();
        } else if level < self.choices.level() {
            self.choices.get_mut(level).alternative = super::routine::fail();
        }
    }
}
