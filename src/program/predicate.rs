//! A predicate: what is declared of it, and what defines it.

use std::rc::Rc;

use super::{Clause, ClauseStore};
use crate::compile::Link;
use crate::program::builtin::{Builtin, Foreign};
use crate::tabling::Mode;
use crate::term::{Atom, Cell, Functor};

pub const MAX_PREDICATE_ARITY: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredicateId(pub(super) u32);

impl PredicateId {
    pub const NONE: PredicateId = PredicateId(u32::MAX);

    pub fn number(self) -> usize {
        self.0 as usize
    }
}

/// What has been declared of a predicate. Change it through `Machine::declare`.
#[derive(Clone, Default)]
pub struct Properties {
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// From `meta_predicate/1`, one atom or integer for each argument.
    pub meta: Option<Rc<[Cell]>>,
    /// The mode of each argument, or none at all if the table is not mode-directed.
    pub tabled: Option<Rc<[Mode]>>,
    /// The file that defines it.
    pub file: Option<Atom>,
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Functor,
    pub properties: Properties,
    pub builtin: Option<&'static Builtin>,
    pub foreign: Option<Foreign>,
    /// Where it was imported from.
    pub import: Option<PredicateId>,
    pub store: ClauseStore,
    pub readers: Readers,
    /// The link for this entry, once `call/N` has used it.
    pub link: Option<Rc<Link>>,
}

/// What the machine notes of the calls that read the clauses.
#[derive(Clone, Copy, Default)]
pub struct Readers {
    /// Of the oldest choice point among them. Once that one is gone, all are.
    pub oldest_level: usize,
    pub newest_generation: u64,
    /// The last tabled predicate to be noted as depending on this one.
    pub last_tabled: Option<PredicateId>,
}

impl Predicate {
    pub(super) fn new(module: Atom, functor: Functor) -> Predicate {
        let (properties, store, readers) = Default::default();
        Predicate {
            module,
            functor,
            properties,
            builtin: None,
            foreign: None,
            import: None,
            store,
            readers,
            link: None,
        }
    }

    /// It is built in, has clauses, or is declared dynamic, discontiguous, multifile or tabled.
    #[inline]
    pub fn is_defined(&self) -> bool {
        let Properties { dynamic, discontiguous, multifile, ref tabled, .. } = self.properties;
        self.store.count() > 0
            || dynamic
            || discontiguous
            || multifile
            || tabled.is_some()
            || self.is_native()
    }

    pub fn is_native(&self) -> bool {
        self.builtin.is_some() || self.foreign.is_some()
    }

    /// The clauses that it has now, in order.
    pub fn clauses(&self) -> impl Iterator<Item = &Rc<Clause>> {
        self.store.iter()
    }

    /// The positions of the arguments that are read in the caller's module.
    pub fn module_sensitive_args(&self) -> impl Iterator<Item = usize> {
        let sensitive = |kind: Cell| {
            kind.is_int() || matches!(kind.as_atom(), Some(atom!(":") | atom!("^") | atom!("//")))
        };
        let kinds = self.properties.meta.as_deref().unwrap_or_default();
        (0..kinds.len()).filter(move |&position| sensitive(kinds[position]))
    }
}
