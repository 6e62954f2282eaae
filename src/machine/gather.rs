//! The solutions that a running `findall/3` or `aggregate_all/3` has seen so far.

use super::Machine;
use crate::arith::quick::{self, Small};
use crate::exception::Outcome;
use crate::term::{Atom, Bag, BagMark, Cell, Number};

/// In cells.
const BAG_STEP: usize = 1 << 16;

pub struct Gathering {
    /// The level of choice points at which it began.
    pub level: usize,
    /// If there is one, solutions are numbers that are folded with it, and only the total is kept.
    function: Option<Atom>,
    total: Option<Number>,
    bag: Bag,
}

#[derive(Clone)]
pub struct Progress(Option<Number>, BagMark);

impl Gathering {
    /// In cells.
    pub fn size(&self) -> usize {
        self.bag.size()
    }

    pub(super) fn cells(&self) -> &[Cell] {
        self.bag.cells()
    }

    pub fn progress(&self) -> Progress {
        Progress(self.total.clone(), self.bag.mark())
    }

    pub fn go_back_to(&mut self, Progress(total, mark): Progress) {
        self.total = total;
        self.bag.go_back_to(mark);
    }
}

impl Machine {
    pub fn start_gathering(&mut self, function: Option<Atom>) {
        self.gatherings.push(Gathering {
            level: self.choices.level(),
            function,
            total: None,
            bag: Bag::default(),
        });
    }

    #[inline]
    pub fn gather(&mut self, solution: Cell) -> Outcome {
        let Some(gathering) = self.gatherings.last_mut() else { return Ok(false) };
        let Some(function) = gathering.function else {
            let before = gathering.size();
            gathering.bag.add(&mut self.heap, solution);
            // Large solutions could fill all memory between two regular looks at the stack limit.
            if before / BAG_STEP != gathering.size() / BAG_STEP {
                self.heap.ask_for_poll();
            }
            return Ok(true);
        };
        if let Some(total) = &mut gathering.total
            && let Some(old) = Small::of(total)
            && let Some(new) = quick::evaluate(&self.heap, solution, &self.flags)
            && let Some(folded) = quick::binary(function, old, new, &self.flags)
        {
            *total = folded.into();
            return Ok(true);
        }
        let (old, new) = (gathering.total.take(), self.evaluate(solution)?);
        let total = match old {
            Some(old) => self.apply_binary(function, old, new)?,
            None => new,
        };
        Ok(self.gatherings.last_mut().map(|gathering| gathering.total = Some(total)).is_some())
    }

    /// The solutions, or the total if there is one, as a list that ends in `tail`.
    pub fn finish_gathering(&mut self, tail: Cell) -> Option<Cell> {
        let Gathering { total, bag, .. } = self.gatherings.pop()?;
        let total = total.map(|total| self.heap.put_number(&total));
        let tail = self.heap.list_with_tail(total, tail);
        Some(bag.into_list(&mut self.heap, tail))
    }
}
