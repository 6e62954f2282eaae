//! What is noted of a watched call, and finding the ancestor that is a variant of it.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashMap};
use smallvec::SmallVec;

use super::FIRST_WINDOW;
use crate::compile::{Link, Pc};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::tabling::evaluate::NEW_ANSWER;
use crate::term::{Cell, Heap};

/// A signature covers this many subterms. A goal that has more is copied only if its signature recurs.
const SIGNED_NODES: usize = 32;
/// How many earlier goals with the same signature a goal is compared with.
const COMPARED: usize = 8;
const MAX_RECORDS: usize = 1 << 16;
/// Large goals that a window may copy whatever they cost.
const FREE_COPIES: u32 = 2;
/// Frames passed or cells copied for the price of one watched call.
const STEPS_PER_CALL: usize = 32;

pub(super) struct Watched {
    pub predicate: PredicateId,
    /// The arguments as they were at the call.
    pub goal: Option<SmallVec<[Cell; 4]>>,
    /// The instruction that made the call.
    pub site: Pc,
    pub frame: usize,
    pub effects: u64,
    /// The last record before this with the same signature.
    previous: Option<u32>,
}

#[derive(Default)]
pub(super) struct Records {
    pub all: Vec<Watched>,
    latest: HashMap<u64, u32>,
    hasher: DefaultHashBuilder,
    copies_left: u32,
    is_window_new: bool,
}

impl Records {
    pub fn clear(&mut self) {
        self.all.clear();
        self.latest.clear();
        self.copies_left = FREE_COPIES;
    }

    pub fn start_window(&mut self) {
        (self.copies_left, self.is_window_new) = (FREE_COPIES, true);
        if self.all.len() > MAX_RECORDS {
            self.all.truncate(FIRST_WINDOW as usize);
            self.latest.retain(|_, number| i64::from(*number) < FIRST_WINDOW);
        }
    }

    /// Equal for variants. Also says whether it covers the whole goal.
    #[inline]
    fn signature(&self, heap: &Heap, predicate: PredicateId, args: &[Cell]) -> (u64, bool) {
        let mut hasher = self.hasher.build_hasher();
        hasher.write_usize(predicate.number());
        let mut queue = [Cell::NIL; SIGNED_NODES];
        let (mut next, mut end, mut is_whole) = (0, 0, true);
        let mut sign = |term: Cell, queue: &mut [Cell], end: &mut usize| {
            hasher.write_u64(heap.index_key(term).map_or(0, Cell::bits));
            if let Some(place) = queue.get_mut(*end).filter(|_| term.is_compound()) {
                (*place, *end) = (term, *end + 1);
            }
        };
        args.iter().for_each(|&arg| sign(heap.deref(arg), &mut queue, &mut end));
        let mut nodes = 0;
        while next < end && is_whole {
            let compound = heap.compound_at(queue[next]);
            (next, nodes) = (next + 1, nodes + compound.arity());
            is_whole = nodes <= SIGNED_NODES && end < SIGNED_NODES;
            heap.args(compound).take(SIGNED_NODES).for_each(|arg| sign(arg, &mut queue, &mut end));
        }
        (hasher.finish(), is_whole)
    }
}

impl Machine {
    /// A call within a window. Returns where to go on.
    pub fn watch_call(&mut self, link: &Link) -> Outcome<Pc> {
        let entry = self.linked_entry(link)?;
        if std::mem::take(&mut self.watch.records.is_window_new) {
            self.shed_watch_frames();
        }
        let can_loop = |&id: &PredicateId| {
            let predicate = self.program.get(id);
            predicate.store.has_rules() && predicate.properties.tabled.is_none()
        };
        let Some(predicate) = link.definition.get().filter(can_loop) else { return Ok(entry) };
        Ok(self.examine(predicate)?.unwrap_or(entry))
    }

    /// At a gate between windows: examines the call if it looks like one that was watched.
    #[inline]
    pub(super) fn recognise(&mut self, predicate: PredicateId) -> Outcome<Option<Pc>> {
        let args = &self.stack.cells()[..self.program.get(predicate).functor.arity()];
        let (signature, _) = self.watch.records.signature(&self.heap, predicate, args);
        if !self.watch.records.latest.contains_key(&signature) || !self.may_step_in() {
            return Ok(None);
        }
        self.watch.alarms_left -= 1;
        self.examine(predicate)
    }

    /// Records the call whose arguments are in the registers. If it closes a loop, says where to go instead.
    fn examine(&mut self, predicate: PredicateId) -> Outcome<Option<Pc>> {
        let args = self.arguments(self.program.get(predicate).functor.arity());
        let (signature, is_small) = self.watch.records.signature(&self.heap, predicate, &args);
        let previous = self.watch.records.latest.get(&signature).copied();
        let goal = if is_small || previous.is_some() { self.copy_goal(&args, is_small) } else { None };
        let mut call =
            Watched { predicate, goal, site: self.site, frame: 0, effects: self.effects, previous };
        if let Some(ancestor) = self.variant_ancestor(&call)
            && let Some(restart) = self.judge(ancestor, &call)?
        {
            return Ok(Some(restart));
        }
        let number = self.watch.records.all.len();
        self.push_watch_frame(number);
        call.frame = self.frame;
        self.watch.records.all.push(call);
        self.watch.records.latest.insert(signature, number as u32);
        Ok(None)
    }

    /// `None` if it has constraints, which may differ where the terms do not, or costs too much.
    fn copy_goal(&mut self, args: &[Cell], is_small: bool) -> Option<SmallVec<[Cell; 4]>> {
        if !is_small && self.watch.records.copies_left == 0 && !self.watch.is_open() {
            return None;
        }
        let (mut cells, mut is_constrained) = (std::mem::take(&mut self.tables.buffer), false);
        self.heap.encode(args, &mut cells, |variable| is_constrained |= variable.is_attributed());
        match self.watch.records.copies_left {
            1.. if !is_small => self.watch.records.copies_left -= 1,
            _ => self.spend_steps(cells.len()),
        }
        let goal = (!is_constrained).then(|| SmallVec::from_slice(&cells));
        self.tables.buffer = cells;
        goal
    }

    pub(super) fn spend_steps(&mut self, steps: usize) {
        self.watch.budget -= (steps / STEPS_PER_CALL) as i64;
    }

    /// An ancestor that is a variant of the call, with no side effect since it began.
    fn variant_ancestor(&mut self, call: &Watched) -> Option<usize> {
        let records = &self.watch.records.all;
        let earlier =
            std::iter::successors(call.previous, |&number| records[number as usize].previous).take(COMPARED);
        let number = earlier.map(|number| number as usize).find(|&number| {
            let other = &records[number];
            other.goal.is_some()
                && (other.effects, other.predicate, &other.goal) == (call.effects, call.predicate, &call.goal)
        })?;
        // A tabled call in between ends the recursion by itself.
        let is_above = |&(frame, resumption): &(usize, Pc)| {
            frame >= records[number].frame && resumption != NEW_ANSWER.pc()
        };
        let (steps, (frame, resumption)) =
            self.frames_from(self.frame, self.continuation).take_while(is_above).enumerate().last()?;
        self.spend_steps(steps);
        self.watched_at(frame, resumption).filter(|&found| found == number)
    }
}
