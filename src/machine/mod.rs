//! The machine.

use std::any::{Any, TypeId};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::exception::{Exception, Outcome};
use crate::flags::Flags;
use crate::load::Loader;
use crate::message::Reporter;
use crate::program::{Clause, PredicateId, Program, Properties};
use crate::source::{Place, Sources};
use crate::stream::Streams;
use crate::syntax::operators::Operators;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Cell, Functor, Heap, Record};

#[derive(Default)]
pub struct Machine {
    pub heap: Heap,
    pub program: Program,
    pub operators: Operators,
    pub flags: Flags,
    pub streams: Streams,
    pub sources: Sources,
    pub loader: Loader,
    pub reporter: Reporter,
    /// Set from any thread to stop the running query with `Unwind::Interrupt`.
    pub interrupt: Arc<AtomicBool>,
    /// When the running query stops with `Unwind::TimeLimit`.
    pub deadline: Option<Instant>,
}

/// A goal whose answers are being fetched. Queries nest: close the newer first.
pub struct Query {}

/// Where the last exception was thrown.
#[derive(Default)]
pub struct Backtrace {
    /// The clauses that were running, innermost first, without those that had reached their last call.
    pub clauses: Vec<Rc<Clause>>,
    /// The built-in or undefined goal that raised it, as it was called.
    pub goal: Option<Record>,
    /// For an instantiation error: the source names of the unbound variables, in the innermost clause.
    pub unbound: Vec<Atom>,
}

#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub inferences: u64,
    pub heap_bytes: usize,
    pub stack_bytes: usize,
    pub trail_bytes: usize,
    pub collections: u64,
    pub collected_bytes: u64,
    pub collection_time: std::time::Duration,
}

/// A predicate that an embedding program supplies. It is called as a reentrant built-in is.
pub type Foreign = Rc<dyn Fn(&mut Machine, &[Cell]) -> Outcome>;

impl Machine {
    /// State that one topic keeps for itself, made on first use. It must hold no cell that points into
    /// the heap.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        todo!()
    }

    /// The module from which the running built-in was called.
    pub fn context_module(&self) -> Atom {
        todo!()
    }

    /// Raises a resource error if this many more cells would pass the stack limit.
    pub fn ensure_room(&self, cells: usize) -> Outcome<()> {
        todo!()
    }

    /// Raises what an interrupt or a time limit asks for. For Rust code that waits or runs long.
    pub fn check_interrupts(&mut self) -> Outcome<()> {
        todo!()
    }

    /// Runs `work`, then undoes its bindings and discards the terms that it built.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Machine) -> Outcome<T>) -> Outcome<T> {
        todo!()
    }

    /// `once/1`, from Rust. Cells made before the call stay valid.
    pub fn solve_once(&mut self, module: Atom, goal: Cell) -> Outcome {
        todo!()
    }

    /// Cells made before this stay valid until the query is closed. `names` are for messages.
    pub fn open_query(&mut self, module: Atom, goal: Cell, names: &[NamedVariable]) -> Query {
        todo!()
    }

    /// Undoes the last answer and finds the next. Cells made or dereferenced since the last are stale.
    pub fn next_answer(&mut self, query: &mut Query) -> Outcome {
        todo!()
    }

    pub fn may_have_more(&self, query: &Query) -> bool {
        todo!()
    }

    /// Keeps the bindings of the last answer. Clean-up handlers run, and may raise.
    pub fn close_query(&mut self, query: Query) -> Outcome<()> {
        todo!()
    }

    pub fn backtrace(&self) -> Backtrace {
        todo!()
    }

    pub fn statistics(&self) -> Statistics {
        todo!()
    }

    /// Collects at every safe point, to test the collector.
    pub fn collect_always(&mut self, on: bool) {
        todo!()
    }

    /// The definition that a call in `module` would run, loading its library if need be.
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> Outcome<Option<PredicateId>> {
        todo!()
    }

    /// Adds a clause of a file at the end of its predicate, which stays static unless declared dynamic.
    /// Handles module prefixes, and raises the ISO errors for a bad head or body or a protected name.
    pub fn add_clause(
        &mut self,
        module: Atom,
        term: Cell,
        place: Option<Place>,
        names: &[NamedVariable],
    ) -> Outcome<PredicateId> {
        todo!()
    }

    /// Changes the properties of the module's own predicate; raises for a protected name.
    pub fn declare(
        &mut self,
        module: Atom,
        functor: Functor,
        change: impl FnOnce(&mut Properties),
    ) -> Outcome<PredicateId> {
        todo!()
    }

    /// Makes the predicate, which need not be defined yet, visible in `module`. The module's own
    /// definition, earlier or later, wins.
    pub fn import(&mut self, module: Atom, predicate: PredicateId) {
        todo!()
    }

    /// Removes the clauses for which `doomed` holds. Running calls still see them.
    pub fn remove_clauses(&mut self, predicate: PredicateId, doomed: impl Fn(&Clause) -> bool) {
        todo!()
    }

    /// Removes all clauses and declarations.
    pub fn undefine(&mut self, predicate: PredicateId) {
        todo!()
    }

    pub fn define_foreign(&mut self, module: Atom, functor: Functor, function: Foreign) -> Outcome<()> {
        todo!()
    }
}
