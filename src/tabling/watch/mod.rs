//! The loop watch: finds a goal that meets a variant of itself among its ancestors.
//!
//! Watching every call would be slow, so calls are watched in *windows*: at the start of a query, then at
//! growing intervals. A watched call gets a frame of its own, so its ancestors are the watch frames in the
//! continuation, and its answers are seen as they return through that frame.
//!
//! Predicates that may recur without making progress also have a *gate*. It keeps a point from which the
//! search can start again, and between windows it recognises the goals that were watched.

mod analysis;
mod frames;
mod judge;
mod record;
mod report;
mod restart;

use hashbrown::HashMap;

pub use frames::is_watch_frame;
pub use restart::{CHECKPOINT, Demand};
use restart::{IdleGates, Search};

use crate::flags::Loops;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::PredicateId;

const FIRST_WINDOW: i64 = 4096;
const SHORT_WINDOW: i64 = 256;
/// Calls from one short window to the next, once the intervals have doubled to this.
const LONGEST_INTERVAL: u64 = 1 << 21;
/// A long window watches one call in this many of those made so far.
const LONG_WINDOW_SHARE: u64 = 8192;
/// The least growth of the stacks, in words, that opens a window.
const NOTABLE_STACK: usize = 1 << 17;
/// How many goals with compound arguments the gates look at in the first interval, and in a later one.
const PATIENCE: i64 = 2048;
const LATER_PATIENCE: i64 = 192;

#[derive(Default)]
pub struct Watch {
    /// What the open window may still spend, in calls.
    budget: i64,
    /// The counts of inferences at which the query started, the last window opened and the next ones will.
    started: u64,
    last_window: u64,
    next_window: u64,
    next_long_window: u64,
    next_stack_size: usize,
    pub patience: i64,
    pub idle_gates: IdleGates,
    records: record::Records,
    /// One for each open query.
    searches: Vec<Search>,
    /// Which predicates need a gate, as far as that has been worked out.
    gated: HashMap<PredicateId, bool>,
    /// Why the last loop error was raised.
    loop_report: Option<Diagnostic>,
    /// The goals that last filled the stacks.
    growth: Option<String>,
}

impl Machine {
    fn start_watching(&mut self) {
        let now = self.inferences();
        let watch = &mut self.watch;
        (watch.started, watch.next_long_window) = (now, now + 4 * FIRST_WINDOW as u64);
        (watch.next_window, watch.next_stack_size) = (watch.next_long_window, NOTABLE_STACK);
        (watch.budget, watch.patience) = (FIRST_WINDOW, PATIENCE);
        watch.last_window = now;
        watch.records.clear();
        self.refuel(0);
    }

    /// Under a limit of the program's own, even an endless search ends, and is left to.
    fn may_step_in(&self) -> bool {
        self.flags.loops != Loops::Ignore && !self.limits.is_active()
    }

    /// Called when the fuel is gone: says whether the next call is to be watched.
    pub fn tick_watch(&mut self) -> bool {
        if !self.may_step_in() {
            (self.watch.budget, self.watch.patience) = (0, 0);
        } else if self.watch.budget > 0 {
            self.watch.budget -= 1;
        } else if self.inferences() >= self.watch.next_window
            || self.stack_words() >= self.watch.next_stack_size
        {
            self.open_window();
        }
        self.watch.is_open()
    }

    fn open_window(&mut self) {
        let (now, stack) = (self.inferences(), self.stack_words());
        let watch = &mut self.watch;
        let elapsed = now - watch.started;
        watch.budget = SHORT_WINDOW;
        if now >= watch.next_long_window {
            watch.budget += (elapsed / LONG_WINDOW_SHARE) as i64;
            watch.next_long_window = now + elapsed;
        }
        watch.next_window = watch.next_long_window.min(now + LONGEST_INTERVAL);
        watch.next_stack_size = NOTABLE_STACK.max(2 * stack);
        watch.patience = LATER_PATIENCE;
        watch.records.start_window(now - std::mem::replace(&mut watch.last_window, now));
    }
}

impl Watch {
    pub fn is_open(&self) -> bool {
        self.budget > 0
    }

    /// Another atom may get the number of one that was freed, and would look like a loop.
    pub fn forget_freed_atoms(&mut self) {
        for call in &mut self.records.all {
            call.goal.take_if(|goal| goal.iter().any(|cell| cell.is_freed_atom()));
        }
    }

    /// The program's rules have changed.
    pub fn forget_analysis(&mut self) {
        if !self.gated.is_empty() {
            self.gated.clear();
        }
    }
}
