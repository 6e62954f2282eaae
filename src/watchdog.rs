//! Ends the process if it outlasts `--time-limit`, as it may inside one long step that never polls.

use std::io::{self, Write};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{process, thread};

use crate::stream::SharedOutput;

/// How long the machine has to stop by itself and report, besides a tenth of the limit to free its memory.
const GRACE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(100);

static DEADLINE: Mutex<Option<Instant>> = Mutex::new(None);

/// With `None`, the watchdog rests. Returns the deadline that it had.
pub fn watch_until(deadline: Option<Instant>) -> Option<Instant> {
    std::mem::replace(&mut DEADLINE.lock().unwrap_or_else(PoisonError::into_inner), deadline)
}

pub fn is_watching() -> bool {
    DEADLINE.lock().unwrap_or_else(PoisonError::into_inner).is_some()
}

pub fn start(limit: Duration, output: SharedOutput, status: u8) -> io::Result<()> {
    let watch = move || {
        loop {
            thread::sleep(TICK);
            // Held to the end, so that nothing goes on in the belief that the watchdog rests.
            let deadline = DEADLINE.lock().unwrap_or_else(PoisonError::into_inner);
            if deadline.is_some_and(|deadline| deadline.elapsed() > GRACE + limit / 10) {
                attempt(move || output.write(&[], true));
                attempt(|| {
                    writeln!(io::stderr(), "error: the time limit has passed, in a step that would not stop")
                });
                process::exit(status.into());
            }
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// The stream may be the very thing that is stuck.
fn attempt(write: impl FnOnce() -> io::Result<()> + Send + 'static) {
    let (done, finished) = std::sync::mpsc::channel();
    if thread::Builder::new().spawn(move || _ = done.send(write())).is_ok() {
        _ = finished.recv_timeout(5 * TICK);
    }
}
