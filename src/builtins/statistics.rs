//! `statistics/2`: the time and memory that the run has used.

use std::time::SystemTime;

use hashbrown::HashMap;

use super::{Builtin, Solutions, nondet};
use crate::clock::{cpu_seconds, start_time, time_stamp};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[nondet(
    "statistics(?Key, -Value)",
    "Value is the measure named by Key, such as cputime, runtime, walltime, inferences or stack.",
    statistics,
)];

type Measure = fn(&mut Machine) -> Cell;

static MEASURES: &[(Atom, Measure)] = &[
    (atom!("cputime"), |m| m.heap.float(cpu_seconds())),
    (atom!("process_cputime"), |m| m.heap.float(cpu_seconds())),
    (atom!("runtime"), |m| with_lap(m, atom!("runtime"), cpu_seconds() * 1e3, 0.0)),
    (atom!("walltime"), |m| with_lap(m, atom!("walltime"), (now() - start_time()) * 1e3, 0.0)),
    (atom!("real_time"), |m| with_lap(m, atom!("real_time"), now(), start_time())),
    (atom!("epoch"), |m| m.heap.float(start_time())),
    (atom!("process_epoch"), |m| m.heap.float(start_time())),
    (atom!("inferences"), |m| Cell::int(m.statistics().inferences as i64)),
    (atom!("stack"), |m| Cell::size(stack_bytes(m))),
    (atom!("stack_limit"), |m| m.flag_value(atom!("stack_limit")).unwrap_or(Cell::NIL)),
    (atom!("global"), |m| Cell::size(m.statistics().heap_bytes)),
    (atom!("globalused"), |m| Cell::size(m.statistics().heap_bytes)),
    (atom!("local"), |m| Cell::size(m.statistics().stack_bytes)),
    (atom!("localused"), |m| Cell::size(m.statistics().stack_bytes)),
    (atom!("trail"), |m| Cell::size(m.statistics().trail_bytes)),
    (atom!("trailused"), |m| Cell::size(m.statistics().trail_bytes)),
    (atom!("heapused"), |m| Cell::size(program_bytes(m))),
    (atom!("global_stack"), |m| used_and_free(m, m.statistics().heap_bytes)),
    (atom!("local_stack"), |m| used_and_free(m, m.statistics().stack_bytes)),
    (atom!("stacks"), |m| sizes(m, &[m.statistics().heap_bytes, m.statistics().stack_bytes])),
    (atom!("program"), |m| used_and_free(m, program_bytes(m))),
    (atom!("memory"), |m| used_and_free(m, stack_bytes(m) + program_bytes(m))),
    (atom!("core"), |m| used_and_free(m, stack_bytes(m) + program_bytes(m))),
    (atom!("collections"), |m| Cell::int(m.statistics().collections as i64)),
    (atom!("collected"), |m| Cell::int(m.statistics().collected_bytes as i64)),
    (atom!("garbage_collection"), garbage_collection),
    (atom!("atoms"), |_| Cell::size(Atom::count())),
    (atom!("predicates"), |m| {
        Cell::size(m.program.predicates().filter(|(_, found)| found.is_defined()).count())
    }),
    (atom!("modules"), |m| Cell::size(m.program.module_names().len())),
    (atom!("errors"), |m| Cell::size(m.reporter.errors)),
    (atom!("warnings"), |m| Cell::size(m.reporter.warnings)),
    (atom!("threads"), |_| Cell::int(1)),
];

/// What each clock read when it was last asked.
#[derive(Default)]
struct Laps(HashMap<Atom, i64>);

fn now() -> f64 {
    time_stamp(SystemTime::now())
}

/// `[Reading, SinceLastAsked]`.
fn with_lap(m: &mut Machine, clock: Atom, reading: f64, at_start: f64) -> Cell {
    let reading = reading as i64;
    let last = m.state::<Laps>().0.insert(clock, reading).unwrap_or(at_start as i64);
    m.heap.list([reading, reading - last].map(Cell::int))
}

fn stack_bytes(m: &Machine) -> usize {
    let used = m.statistics();
    used.heap_bytes + used.stack_bytes + used.trail_bytes
}

/// The size of the clauses as terms.
fn program_bytes(m: &Machine) -> usize {
    let clauses = m.program.predicates().flat_map(|(_, predicate)| predicate.clauses());
    clauses.map(|clause| clause.term.size() * size_of::<Cell>()).sum()
}

fn free_bytes(m: &Machine) -> usize {
    m.flags.stack_limit.saturating_sub(stack_bytes(m))
}

fn sizes(m: &mut Machine, sizes: &[usize]) -> Cell {
    let items: Vec<Cell> = sizes.iter().map(|&size| m.heap.integer(size as i64)).collect();
    m.heap.list(items)
}

fn used_and_free(m: &mut Machine, used: usize) -> Cell {
    sizes(m, &[used, free_bytes(m)])
}

/// `[Collections, BytesFreed, Milliseconds, BytesLeft]`.
fn garbage_collection(m: &mut Machine) -> Cell {
    let done = m.statistics();
    let milliseconds = done.collection_time.as_millis() as usize;
    sizes(m, &[done.collections as usize, done.collected_bytes as usize, milliseconds, free_bytes(m)])
}

fn statistics(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let wanted = m.optional_arg(args[0], Machine::atom_arg)?;
    let measures: Vec<_> =
        MEASURES.iter().filter(|(key, _)| wanted.is_none_or(|only| only == *key)).collect();
    if measures.is_empty() {
        return Err(Exception::domain(atom!("statistics_key"), args[0]));
    }
    Solutions::each(measures, |m, args, (key, measure)| {
        let value = measure(m);
        Ok(m.unify(args[0], *key)? && m.unify(args[1], value)?)
    })
}
