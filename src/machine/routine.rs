//! The machine's own short pieces of code, which choice points and continuations can point to.

use std::borrow::Cow;

use super::Machine;
use super::stack::place;
use crate::compile::{Callee, Context, FRAME_HEADER, Instr, Native, Pc, Site, Slot, Word};
use crate::program::PredicateId;
use crate::term::{Cell, Functor};

pub struct Routine([Word; 2]);

// SAFETY: its instructions hold nothing shared or mutable, and are never counted or compiled.
unsafe impl Sync for Routine {}

/// Describes a frame with these terms in it, followed by `numbers` slots that hold none.
pub const fn site(terms: &'static [Slot], numbers: usize) -> Site {
    let frame_size = FRAME_HEADER + terms.len() + numbers;
    Site { frame_size, terms: Cow::Borrowed(terms), levels: Cow::Borrowed(&[]), context: Context::Plain }
}

pub static EMPTY_FRAME: Site = site(&[], 0);

impl Routine {
    /// For the alternative of a choice point.
    pub const fn new(function: Native) -> Routine {
        Routine::returned_to(&EMPTY_FRAME, function)
    }

    /// For a continuation, whose frame is laid out as `site` says.
    pub const fn returned_to(site: &'static Site, function: Native) -> Routine {
        let callee = Callee { module: atom!("system"), predicate: PredicateId::NONE, functor: Functor::LIST };
        Routine::of(site, Instr::Native { function, callee })
    }

    const fn of(site: &'static Site, instr: Instr) -> Routine {
        Routine([Word::new(Instr::Resumption(site)), Word::new(instr)])
    }

    #[inline(always)]
    pub fn pc(&'static self) -> Pc {
        Pc::start_of(&self.0).ahead(1)
    }
}

static FAIL: Routine = Routine::of(&EMPTY_FRAME, Instr::Fail);
pub(super) static ANSWER: Routine = Routine::of(&EMPTY_FRAME, Instr::Stop { success: true });
pub(super) static NO_MORE: Routine = Routine::of(&EMPTY_FRAME, Instr::Stop { success: false });

/// Where a native routine goes in order to fail.
#[inline(always)]
pub fn fail() -> Pc {
    FAIL.pc()
}

impl Machine {
    #[inline(always)]
    pub(crate) fn proceed_if(&self, success: bool) -> Pc {
        if success { self.continuation } else { fail() }
    }

    #[inline(always)]
    pub(super) fn allocate(&mut self, size: usize) {
        let end = self.frame.max(self.choices.newest().protected) + size;
        self.stack.open_frame(end, self.frame, self.continuation);
        self.frame = end;
    }

    #[inline(always)]
    pub(crate) fn deallocate(&mut self) {
        (self.frame, self.continuation) = self.stack.caller(self.frame);
    }

    /// Makes a frame with these values in its slots, so that the next call returns to `routine`.
    pub(crate) fn return_to(&mut self, routine: &'static Routine, values: &[Cell]) {
        self.allocate(routine.pc().site().frame_size);
        values
            .iter()
            .enumerate()
            .for_each(|(number, &value)| self.set_frame_value(self.frame, number, value));
        self.continuation = routine.pc();
    }

    /// A slot of a frame that `return_to` made.
    pub(crate) fn frame_value(&self, frame: usize, number: usize) -> Cell {
        self.stack.cells()[place(frame, Slot::in_frame(number))]
    }

    pub(crate) fn set_frame_value(&mut self, frame: usize, number: usize, value: Cell) {
        self.stack.cells_mut()[place(frame, Slot::in_frame(number))] = value;
    }

    /// The terms in a frame that the code after the site needs.
    pub(crate) fn frame_terms(&self, frame: usize, site: &Site) -> impl Iterator<Item = Cell> {
        site.terms.iter().map(move |&slot| self.stack.cells()[place(frame, slot)])
    }

    /// Makes frames that resume at these places, innermost first. Their terms lie in that order on the
    /// heap, from `first` on, and their cuts go back to `level`.
    pub(crate) fn rebuild_frames(&mut self, resumptions: &[Pc], first: usize, level: usize) {
        let mut end =
            first + resumptions.iter().map(|resumption| resumption.site().terms.len()).sum::<usize>();
        for &resumption in resumptions.iter().rev() {
            let site = resumption.site();
            self.allocate(site.frame_size);
            end -= site.terms.len();
            let cells = self.stack.cells_mut();
            (end..)
                .zip(&*site.terms)
                .for_each(|(at, &slot)| cells[place(self.frame, slot)] = self.heap.at(at));
            site.levels.iter().for_each(|&slot| cells[place(self.frame, slot)] = Cell::size(level));
            self.continuation = resumption;
        }
    }

    /// The frames that a continuation goes through, each with the place where its code resumes, as far
    /// as the start of the query.
    pub(crate) fn frames_from(&self, frame: usize, continuation: Pc) -> impl Iterator<Item = (usize, Pc)> {
        let inside = |found: (usize, Pc)| Some(found).filter(|_| found.1 != ANSWER.pc());
        std::iter::successors(inside((frame, continuation)), move |&(frame, _)| {
            inside(self.stack.caller(frame))
        })
    }
}
