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
/// A goal with more compound terms in an argument is large.
const MEDIUM_NODES: usize = 256;
/// How many large goals a window may copy. They may have this many compound terms, and one more for so many
/// calls since the last window.
const LARGE_COPIES: u32 = 3;
const LARGE_NODES: usize = 1 << 12;
const CALLS_PER_NODE: u64 = 128;
/// What it costs of the gates' patience to recognise a goal that is no loop.
const FALSE_ALARM: i64 = 32;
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
    largest_copy: usize,
    is_window_new: bool,
    /// The count of inferences at the newest record.
    last_call: u64,
}

impl Records {
    pub fn clear(&mut self) {
        self.all.clear();
        self.latest.clear();
        (self.copies_left, self.largest_copy) = (LARGE_COPIES, 4 * LARGE_NODES);
    }

    pub fn start_window(&mut self, calls_since_last: u64) {
        self.largest_copy = LARGE_NODES + (calls_since_last / CALLS_PER_NODE) as usize;
        (self.copies_left, self.is_window_new) = (LARGE_COPIES, true);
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
        let mut queue = SmallVec::new();
        let mut sign = |term: Cell, queue: &mut SmallVec<[Cell; SIGNED_NODES]>| {
            hasher.write_u64(heap.index_key(term).map_or(0, Cell::bits));
            if term.is_compound() && queue.len() < SIGNED_NODES {
                queue.push(term);
            }
        };
        args.iter().for_each(|&arg| sign(heap.deref(arg), &mut queue));
        let (mut next, mut nodes, mut is_whole) = (0, 0, true);
        while next < queue.len() && is_whole {
            let compound = heap.compound_at(queue[next]);
            (next, nodes) = (next + 1, nodes + compound.arity());
            is_whole = nodes <= SIGNED_NODES && queue.len() < SIGNED_NODES;
            heap.args(compound).take(SIGNED_NODES).for_each(|arg| sign(arg, &mut queue));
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
        self.watch.patience -= i64::from(args.iter().any(|&arg| self.heap.deref(arg).is_compound()));
        let (signature, _) = self.watch.records.signature(&self.heap, predicate, args);
        // The call that closed a window has just been examined, and is not its own ancestor.
        let is_examined = self.watch.records.last_call == self.inferences();
        if !self.watch.records.latest.contains_key(&signature) || is_examined || !self.may_step_in() {
            return Ok(None);
        }
        self.watch.patience -= FALSE_ALARM;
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
        self.watch.records.last_call = self.inferences();
        let number = self.watch.records.all.len();
        self.push_watch_frame(number);
        call.frame = self.frame;
        self.watch.records.all.push(call);
        self.watch.records.latest.insert(signature, number as u32);
        Ok(None)
    }

    /// `None` if it has constraints, which may differ where the terms do not, or costs too much.
    fn copy_goal(&mut self, args: &[Cell], is_small: bool) -> Option<SmallVec<[Cell; 4]>> {
        let fits = |heap: &Heap, nodes| args.iter().all(|&arg| heap.is_tree_within(arg, nodes));
        if !is_small && !fits(&self.heap, MEDIUM_NODES) {
            self.watch.budget -= (MEDIUM_NODES / STEPS_PER_CALL) as i64;
            let records = &mut self.watch.records;
            records.copies_left = records.copies_left.checked_sub(1)?;
            fits(&self.heap, records.largest_copy).then_some(())?;
        }
        let (mut cells, mut is_constrained) = (std::mem::take(&mut self.tables.buffer), false);
        self.heap.encode_loosely(args, &mut cells, |variable| is_constrained |= variable.is_attributed());
        self.spend_steps(cells.len().min(MEDIUM_NODES));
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
