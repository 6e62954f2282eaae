//! A line on the terminal that tells how far a long saturation has come.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar};

use crate::exception::Outcome;
use crate::forward::Stop;
use crate::forward::engine::Engine;
use crate::machine::Machine;

const SILENCE: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(100);

/// Makes all the rounds. Another thread draws the line, since one round may take long.
pub fn run(m: &mut Machine, engine: &mut (dyn Engine + 'static)) -> Outcome<Stop> {
    if m.reporter.quiet || !io::stderr().is_terminal() {
        return engine.run(m, |_| {});
    }
    let (round, facts) = (&AtomicUsize::new(0), &AtomicUsize::new(engine.total()));
    thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        // Without the thread there is only no line.
        _ = thread::Builder::new().spawn_scoped(scope, move || draw(&ended, round, facts));
        engine.run(m, |engine| {
            round.store(engine.round(), Relaxed);
            facts.store(engine.total(), Relaxed);
        })
    })
}

fn draw(ended: &Receiver<()>, round: &AtomicUsize, facts: &AtomicUsize) {
    let start = Instant::now();
    let runs_for = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !runs_for(SILENCE) {
        return;
    }
    let spinner = ProgressBar::new_spinner();
    while runs_for(REFRESH) {
        let [round, facts] =
            [round.load(Relaxed) + 1, facts.load(Relaxed)].map(|count| HumanCount(count as u64));
        spinner.set_message(format!("round {round}, {facts} facts, {} s", start.elapsed().as_secs()));
        spinner.tick();
    }
    spinner.finish_and_clear();
}
