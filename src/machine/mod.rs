//! The machine that runs compiled clauses: a register machine of the WAM family.

mod arithmetic;
mod atoms;
mod backtrace;
mod builtin;
mod call;
mod choices;
mod define;
mod gather;
mod globals;
mod link;
mod memory;
pub mod native;
mod poll;
#[cfg(test)]
mod properties;
mod query;
#[cfg(test)]
pub mod random_programs;
mod recover;
pub mod routine;
mod run;
mod seal;
mod stack;
mod stored;
mod structure;
mod wake;

use std::any::{Any, TypeId};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use hashbrown::HashMap;

pub use arithmetic::on_ints;
pub use backtrace::Backtrace;
pub use call::call_closure;
pub use gather::Progress;
pub use query::{Query, Scope, Start};
pub use recover::{call_cleanup, catch};
pub use run::has_type;
pub use stored::Purpose;

use crate::compile::{CodeBase, Pc};
use crate::flags::Flags;
use crate::host::Host;
use crate::load::Loader;
use crate::message::Reporter;
use crate::program::Program;
use crate::program::builtin::Topics;
use crate::source::Sources;
use crate::stream::Streams;
use crate::syntax::operators::Operators;
use crate::syntax::write::Notation;
use crate::tabling::Tables;
use crate::tabling::watch::Watch;
use crate::term::{Atom, Cell, Heap};

pub struct Machine {
    pub heap: Heap,
    pub program: Program,
    pub operators: Operators,
    pub flags: Flags,
    /// How explanations write terms and clauses.
    pub notation: Notation,
    pub streams: Streams,
    pub host: Host,
    pub sources: Sources,
    pub loader: Loader,
    pub reporter: Reporter,
    /// Set from any thread to stop the running query with `Unwind::Interrupt`.
    pub interrupt: Arc<AtomicBool>,
    /// When the running query stops with `Unwind::TimeLimit`.
    pub deadline: Option<Instant>,
    /// How many bytes of the Rust stack nested queries may use.
    pub native_stack: usize,
    pub limits: poll::Limits,
    pub globals: HashMap<Atom, Cell>,
    /// One for each `findall/3` that is running.
    pub gatherings: Vec<gather::Gathering>,
    pub tables: Tables,
    pub watch: Watch,
    pub agenda: crate::fd::Agenda,
    pub choices: choices::Choices,
    pub stack: stack::Stack,
    pub frame: usize,
    pub continuation: Pc,
    /// The level of the running query's own choice point; zero outside any query.
    pub base: usize,
    pub code: CodeBase,
    /// The last call, or the instruction that is raising an exception.
    pub site: Pc,
    /// Counts side effects, and readings of what they change.
    pub effects: u64,

    shallow: choices::Shallow,
    /// What a cut in a stored clause goes back to, or the `Commit` of a try that was paused.
    entry_level: usize,
    /// How many registers backtracking has just restored.
    restored: usize,
    /// Of the newest choice point that has a clean-up handler.
    cleanup_level: usize,
    context: Atom,
    searches: Vec<builtin::PendingSearch>,
    memory: memory::Memory,
    young_atoms: atoms::YoungAtoms,
    _presence: atoms::Presence,
    native: native::Native,
    fault: backtrace::Fault,
    native_stack_start: usize,
    seal: Option<Box<seal::Seal>>,
    topics: HashMap<TypeId, Box<dyn Any>>,
}

impl Machine {
    pub fn with_builtins(topics: Topics) -> Machine {
        let mut m = Machine {
            heap: Heap::default(),
            program: Program::new(topics),
            operators: Operators::default(),
            flags: Flags::default(),
            notation: Notation::Prolog,
            streams: Streams::default(),
            host: Host::default(),
            sources: Sources::default(),
            loader: Loader::default(),
            reporter: Reporter::default(),
            interrupt: Arc::default(),
            deadline: None,
            native_stack: 1 << 20,
            limits: poll::Limits::default(),
            globals: HashMap::new(),
            gatherings: Vec::new(),
            tables: Tables::default(),
            watch: Watch::default(),
            agenda: Default::default(),
            choices: choices::Choices::default(),
            stack: stack::Stack::default(),
            frame: stack::BOTTOM,
            continuation: Pc::NONE,
            base: 0,
            code: CodeBase::default(),
            site: Pc::NONE,
            shallow: choices::Shallow::default(),
            entry_level: 0,
            restored: 0,
            cleanup_level: 0,
            context: atom!("user"),
            effects: 0,
            searches: Vec::new(),
            memory: memory::Memory::default(),
            young_atoms: Default::default(),
            _presence: Default::default(),
            native: native::Native::default(),
            fault: backtrace::Fault::default(),
            native_stack_start: 0,
            seal: None,
            topics: HashMap::new(),
        };
        m.set_native_mode(native::Mode::from_environment());
        m
    }

    /// State that one topic keeps for itself, made on first use. It must hold no cell that points into
    /// the heap.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        let state = self.topics.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        state.downcast_mut().expect("a state is kept under its own type")
    }

    /// The module from which the running built-in was called.
    pub fn context_module(&self) -> Atom {
        self.context
    }

    /// For code that changes or reads the world outside its arguments and is no impure built-in itself.
    #[inline]
    pub fn note_side_effect(&mut self) {
        self.effects += 1;
    }
}
