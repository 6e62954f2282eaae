//! The frames of watched calls. Where calls were last calls, these stand in a run with nothing between.

use super::FIRST_WINDOW;
use crate::compile::{Callee, Pc, Site};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::machine::routine::{Routine, site};
use crate::term::Cell;

/// A longer run is cut back, or a deterministic loop would keep a frame for every call ever watched.
const MAX_RUN: usize = 2 * FIRST_WINDOW as usize;

const RECORD: usize = 0;
const HAS_ANSWERED: usize = 1;
/// The frame and the continuation past the run, so that an answer need not go through all of it.
const OUTER_FRAME: usize = 2;
const OUTER_CONTINUATION: usize = 3;

static WATCH_FRAME: Site = site(&[], 4);
static EXIT: Routine = Routine::returned_to(&WATCH_FRAME, exit);

pub fn is_watch_frame(resumption: Pc) -> bool {
    resumption == EXIT.pc()
}

fn exit(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    m.continuation = EXIT.pc();
    let outer = m.past_watch_frames();
    while is_watch_frame(m.continuation) && !m.has_answered(m.frame) {
        m.set_frame_value(m.frame, HAS_ANSWERED, Cell::TRUE);
        m.deallocate();
    }
    (m.frame, m.continuation) = outer;
    Ok(m.continuation)
}

impl Machine {
    /// The frame and the continuation as they would be with no watch.
    pub(super) fn past_watch_frames(&self) -> (usize, Pc) {
        if !is_watch_frame(self.continuation) {
            return (self.frame, self.continuation);
        }
        let [frame, continuation] =
            [OUTER_FRAME, OUTER_CONTINUATION].map(|slot| self.frame_value(self.frame, slot).bits());
        (frame as usize, Pc::from_bits(continuation))
    }

    pub(super) fn push_watch_frame(&mut self, record: usize) {
        let (frame, continuation) = self.past_watch_frames();
        let [frame, continuation] = [frame as u64, continuation.bits()].map(Cell::from_bits);
        self.return_to(&EXIT, &[Cell::size(record), Cell::NIL, frame, continuation]);
    }

    pub(super) fn has_answered(&self, frame: usize) -> bool {
        self.frame_value(frame, HAS_ANSWERED) == Cell::TRUE
    }

    /// The number of the record that a frame of the continuation belongs to.
    pub(super) fn watched_at(&self, frame: usize, resumption: Pc) -> Option<usize> {
        let number = is_watch_frame(resumption).then(|| self.frame_value(frame, RECORD).as_int())?? as usize;
        self.watch.records.all.get(number).is_some_and(|record| record.frame == frame).then_some(number)
    }

    pub(super) fn shed_watch_frames(&mut self) {
        let run =
            self.frames_from(self.frame, self.continuation).take_while(|&(_, pc)| is_watch_frame(pc)).count();
        for _ in MAX_RUN..run {
            // A choice point may come back to the frame, which will have missed answers by then.
            self.set_frame_value(self.frame, RECORD, Cell::NIL);
            self.deallocate();
        }
    }
}
