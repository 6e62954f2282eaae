//! Long work that cannot look for interrupts itself, such as one call into the crate for big integers.
//!
//! It runs on a thread of its own, and whoever waits for it may walk away.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;

use crate::clock::WAIT_STEP;

/// Someone who wants a result, until Ctrl-C is pressed or a time limit passes.
pub trait Patience {
    fn is_over(&self) -> bool;
}

/// Never runs out.
pub struct Endless;

impl Patience for Endless {
    fn is_over(&self) -> bool {
        false
    }
}

impl Patience for AtomicBool {
    fn is_over(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}

type Work<T> = Box<dyn FnOnce(&dyn Patience) -> Option<T> + Send>;

thread_local! {
    /// Disconnects when the last work has ended. The next waits for that, so abandoned work cannot pile up.
    static LAST_WORK: Cell<Option<Receiver<()>>> = const { Cell::new(None) };
}

/// The result of `work`, unless the patience is over first. Work that has steps is told so, and gives `None` too.
pub fn wait_for<T: Send + 'static>(
    patience: &dyn Patience,
    work: impl FnOnce(&dyn Patience) -> Option<T> + Send + 'static,
) -> Option<T> {
    if let Some(earlier) = LAST_WORK.take()
        && !has_ended(&earlier, patience)
    {
        LAST_WORK.set(Some(earlier));
        return None;
    }
    let is_abandoned = Arc::new(AtomicBool::new(false));
    let (running, ended) = mpsc::channel::<()>();
    // The work is sent after the thread, so that it is still here if no thread can be had.
    let (orders, order) = mpsc::channel();
    let flag = Arc::clone(&is_abandoned);
    let worker = thread::Builder::new().spawn(move || {
        let _running = running;
        order.recv().ok().and_then(|work: Work<T>| work(&*flag))
    });
    let Ok(worker) = worker else { return work(patience) };
    orders.send(Box::new(work)).ok()?;
    if !has_ended(&ended, patience) {
        is_abandoned.store(true, Ordering::Relaxed);
        LAST_WORK.set(Some(ended));
        return None;
    }
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

fn has_ended(work: &Receiver<()>, patience: &dyn Patience) -> bool {
    while !patience.is_over() {
        if work.recv_timeout(WAIT_STEP) != Err(RecvTimeoutError::Timeout) {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn abandoned_work_is_told_so_and_ends_before_the_next_starts() {
        let (is_tired, has_stopped) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
        let (tire, stop) = (Arc::clone(&is_tired), Arc::clone(&has_stopped));
        let endless = move |patience: &dyn Patience| {
            tire.store(true, Ordering::Relaxed);
            while !patience.is_over() {
                thread::yield_now();
            }
            stop.store(true, Ordering::Relaxed);
            Some(())
        };
        assert_eq!(wait_for(&*is_tired, endless), None);
        assert_eq!(wait_for(&Endless, move |_| Some(has_stopped.load(Ordering::Relaxed))), Some(true));
    }
}
