//! Running a large join on all cores.
//!
//! The driving rows are cut into chunks, whose new rows are merged in the order of the chunks. The first
//! derivation of each row wins, as it does on one thread, so the result is the same.

use std::num::NonZero;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::thread;
use std::time::Instant;

use super::join::{Halt, Host, Join, Output};
use super::plan::{Goal, Step};
use super::relation::Relation;
use super::rule::Register;
use super::sets::Key;
use super::values::{Row, Value, Values};
use crate::term::{Cell, Functor};

const CHUNKS_PER_THREAD: u32 = 16;

pub fn thread_count() -> usize {
    let asked = std::env::var("PONENS_THREADS").ok().and_then(|count| count.parse().ok());
    asked.or(thread::available_parallelism().ok()).map_or(1, NonZero::get)
}

/// Reads what there is, and gives up on anything else.
#[derive(Clone, Copy)]
pub struct Worker<'a> {
    pub values: &'a Values,
    pub interrupt: &'a AtomicBool,
    pub deadline: Option<Instant>,
    /// For its own output.
    pub bytes: usize,
}

impl Host for Worker<'_> {
    #[inline(always)]
    fn read<T>(&self, reader: impl FnOnce(&Values) -> T) -> T {
        reader(self.values)
    }

    fn constant(&mut self, constant: Cell) -> Result<Value, Halt> {
        self.values.find_constant(constant).ok_or(Halt::NeedsMachine)
    }

    fn compound(&mut self, functor: Functor, args: &[Value]) -> Result<Value, Halt> {
        self.values.find_compound(functor, args).ok_or(Halt::NeedsMachine)
    }

    fn solve(&mut self, _: &Goal, _: &[Value]) -> Result<Vec<Row>, Halt> {
        Err(Halt::NeedsMachine)
    }

    fn poll(&mut self, output_bytes: usize) -> Result<(), Halt> {
        let is_late = self.deadline.is_some_and(|deadline| deadline <= Instant::now());
        if is_late || self.interrupt.load(Ordering::Relaxed) || 2 * output_bytes > self.bytes {
            Err(Halt::NeedsMachine)
        } else {
            Ok(())
        }
    }
}

pub struct Job<'a> {
    pub worker: Worker<'a>,
    pub threads: usize,
    pub relations: &'a [Relation],
    pub steps: &'a [Step],
    pub head: &'a [Register],
    pub registers: &'a Row,
    pub rows: Range<u32>,
}

/// One thread's new rows, the end of each chunk among them, and how many rows it visited.
struct Share {
    values: Vec<Value>,
    chunks: Vec<(u32, Range<usize>)>,
    work: usize,
}

impl Job<'_> {
    /// Returns how many rows were visited; `None`, with nothing output, if a worker gave up.
    pub fn run(&self, output: &mut Output) -> Option<usize> {
        let next = AtomicU32::new(0);
        let shares = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().spawn_scoped(scope, || self.share(&next, output)).ok();
            let helpers: Vec<_> = (1..self.threads).filter_map(spawn).collect();
            let own = self.share(&next, output);
            let others: Vec<_> = helpers.into_iter().map(|helper| helper.join().ok().flatten()).collect();
            others.into_iter().chain([own]).collect::<Option<Vec<Share>>>()
        })?;
        let mut chunks: Vec<_> = shares
            .iter()
            .flat_map(|share| {
                share.chunks.iter().map(|(number, part)| (*number, &share.values[part.clone()]))
            })
            .collect();
        chunks.sort_unstable_by_key(|&(number, _)| number);
        let columns: Vec<u32> = (0..self.head.len() as u32).collect();
        chunks
            .iter()
            .flat_map(|(_, values)| values.chunks_exact(columns.len()))
            .for_each(|row| output.add(Key(row, &columns)));
        Some(shares.iter().map(|share| share.work).sum())
    }

    fn share(&self, next: &AtomicU32, known: &Output) -> Option<Share> {
        let count = self.threads as u32 * CHUNKS_PER_THREAD;
        let size = (self.rows.len() as u32).div_ceil(count);
        let (mut output, mut chunks) = (Output::default(), Vec::new());
        let Job { worker: host, relations, head, .. } = *self;
        let mut join = Join {
            host,
            relations,
            head,
            known: Some(&known.set),
            registers: self.registers.clone(),
            output: &mut output,
            work: 0,
        };
        for number in std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&number| number < count)
        {
            let (start, before) = (self.rows.start + number * size, join.output.values.len());
            if join.run(self.steps, Some(start..self.rows.end.min(start + size))).is_err() {
                next.store(count, Ordering::Relaxed);
                return None;
            }
            chunks.push((number, before..join.output.values.len()));
        }
        let work = join.work;
        Some(Share { values: output.values, chunks, work })
    }
}
