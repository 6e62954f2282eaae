//! The one check at each call: for collection, limits and interrupts.

use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::Machine;
use crate::compile::{Link, Pc};
use crate::exception::{Exception, Outcome, Unwind};
use crate::patience::Patience;
use crate::term::Cell;

/// Calls between two looks at the clock and the interrupt flag.
const PERIOD: u64 = 4096;
/// This long after the time limit every call is stopped, or clean-up handlers could keep each other going.
const CLEANUP_TIME: Duration = Duration::from_millis(200);
/// Calls of built-ins between two looks at the clock, as each may take long on large terms.
const BUILTIN_PERIOD: u8 = 16;

pub struct Limits {
    /// Calls until the next poll.
    pub(super) fuel: i64,
    /// What the count of inferences will be when the fuel is gone.
    inferences_at_empty: u64,
    /// Of `call_with_inference_limit/3`.
    pub inferences: u64,
    /// Of each `call_with_time_limit/2` that is running; `None` once it has fired.
    pub timers: Vec<std::cell::Cell<Option<Instant>>>,
    /// Counts the calls of built-ins.
    builtin_calls: u8,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits { fuel: 0, inferences_at_empty: 0, inferences: u64::MAX, timers: Vec::new(), builtin_calls: 0 }
    }
}

impl Limits {
    pub fn is_active(&self) -> bool {
        self.inferences < Cell::MAX_INT as u64 || !self.timers.is_empty()
    }

    fn due_timer(&self, now: Instant) -> Option<&std::cell::Cell<Option<Instant>>> {
        self.timers.iter().find(|timer| timer.get().is_some_and(|end| end <= now))
    }
}

impl Patience for Machine {
    /// Whether `check_time` would raise.
    fn is_over(&self) -> bool {
        let now = Instant::now();
        self.interrupt.load(Ordering::Relaxed)
            || self.deadline.is_some_and(|deadline| deadline <= now)
            || self.limits.due_timer(now).is_some()
    }
}

impl Machine {
    /// Counts a call, and says whether it must poll.
    #[inline(always)]
    pub(crate) fn spend_fuel(&mut self) -> bool {
        self.limits.fuel -= 1;
        self.limits.fuel < 0 || self.heap.top() > self.heap.alarm.get()
    }

    pub fn inferences(&self) -> u64 {
        self.limits.inferences_at_empty.saturating_add_signed(-self.limits.fuel)
    }

    /// Polls again after at most this many calls.
    pub(crate) fn refuel(&mut self, calls: u64) {
        let done = self.inferences();
        let calls = calls.min(self.limits.inferences.saturating_sub(done));
        (self.limits.fuel, self.limits.inferences_at_empty) = (calls as i64, done + calls);
    }

    #[inline(always)]
    pub(crate) fn enter(&mut self, link: &Link) -> Outcome<Pc> {
        if self.spend_fuel() { self.poll(link) } else { Ok(link.entry.get()) }
    }

    #[cold]
    pub(super) fn poll(&mut self, link: &Link) -> Outcome<Pc> {
        self.safe_point(link.functor.arity())?;
        if self.watch.is_open() { self.watch_call(link) } else { Ok(link.entry.get()) }
    }

    /// Only the first `registers`, the frames and the choice points may hold terms here.
    #[cold]
    pub(crate) fn safe_point(&mut self, registers: usize) -> Outcome<()> {
        self.check_refusal()?;
        self.manage_memory(registers)?;
        if self.limits.fuel >= 0 {
            return self.check_early();
        }
        if self.inferences() > self.limits.inferences {
            self.limits.inferences = u64::MAX;
            return Err(Exception::ball(atom!("inference_limit_exceeded").into()));
        }
        let calls = if self.tick_watch() { 0 } else { PERIOD };
        self.refuel(calls);
        self.check_interrupts().inspect_err(|_| {
            if self.deadline.is_some_and(|deadline| deadline.elapsed() > CLEANUP_TIME) {
                self.refuel(0);
            }
        })
    }

    /// When the first of the time limits passes, for work that runs apart from this machine.
    pub fn first_deadline(&self) -> Option<Instant> {
        self.limits.timers.iter().filter_map(std::cell::Cell::get).chain(self.deadline).min()
    }

    /// Raises what an interrupt, a time limit or `memory_limit` asks for. For Rust code that waits or runs long.
    pub fn check_interrupts(&mut self) -> Outcome<()> {
        self.check_time()?;
        self.check_memory_limit()
    }

    /// Raises what an interrupt or a time limit asks for.
    #[inline(never)]
    pub fn check_time(&self) -> Outcome<()> {
        if self.interrupt.load(Ordering::Relaxed) {
            self.interrupt.store(false, Ordering::Relaxed);
            return Err(Unwind::Interrupt.into());
        }
        if self.deadline.is_none() && self.limits.timers.is_empty() {
            return Ok(());
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| deadline <= now) {
            return Err(Unwind::TimeLimit.into());
        }
        match self.limits.due_timer(now).map(std::cell::Cell::take) {
            Some(_) => Err(Exception::ball(Cell::atom(atom!("time_limit_exceeded")))),
            None => Ok(()),
        }
    }

    /// What to raise when work was given up because the patience is over.
    #[cold]
    pub fn interruption(&self) -> Exception {
        self.check_time().err().unwrap_or_else(|| Unwind::Interrupt.into())
    }

    /// Also for a step inside a built-in that may take as long as a whole one.
    #[inline(always)]
    pub fn count_builtin(&mut self) -> Outcome<()> {
        self.limits.builtin_calls = self.limits.builtin_calls.wrapping_add(1);
        let is_due =
            self.limits.builtin_calls.is_multiple_of(BUILTIN_PERIOD) | self.interrupt.load(Ordering::Relaxed);
        if is_due { self.check_early() } else { Ok(()) }
    }

    /// `check_time`, before the fuel is gone. It leaves clean-up handlers their moment after the deadline.
    #[inline(never)]
    fn check_early(&self) -> Outcome<()> {
        let late = self.deadline.and_then(|deadline| Instant::now().checked_duration_since(deadline));
        if late.is_some_and(|late| late <= CLEANUP_TIME) { Ok(()) } else { self.check_time() }
    }

    /// With `occurs_check` set to `error`, a unification that it refused becomes an exception.
    pub fn check_refusal(&mut self) -> Outcome<()> {
        let Some(pair) = self.heap.refused.take() else { return Ok(()) };
        let pair = self.heap.load(&pair);
        let parts: Vec<_> = self.heap.args(self.heap.compound_at(pair)).map(Into::into).collect();
        Err(Exception::error(atom!("occurs_check"), &parts))
    }
}
