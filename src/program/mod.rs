//! The program: modules, predicates, and clauses with their places.

pub mod body;
pub mod call_graph;

use std::rc::Rc;

use crate::builtins::Builtin;
use crate::source::Place;
use crate::term::{Atom, Cell, Functor, Heap, Record};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct PredicateId(u32);

pub struct Module {
    pub exports: Vec<Functor>,
    pub file: Option<Atom>,
    /// Part of ponens: it does not see what `user` defines, and messages pass over it.
    pub is_library: bool,
}

/// What has been declared of a predicate. Change it through `Machine::declare`.
#[derive(Clone, Default)]
pub struct Properties {
    pub dynamic: bool,
    pub discontiguous: bool,
    pub multifile: bool,
    /// From `meta_predicate/1`, one atom or integer for each argument.
    pub meta: Option<Rc<[Cell]>>,
    /// The file that defines it.
    pub file: Option<Atom>,
}

pub struct Predicate {
    pub module: Atom,
    pub functor: Functor,
    pub properties: Properties,
    pub builtin: Option<&'static Builtin>,
    /// Where it was imported from.
    pub import: Option<PredicateId>,
}

impl Predicate {
    /// It is built in, has clauses, or is declared dynamic, discontiguous or multifile.
    pub fn is_defined(&self) -> bool {
        todo!()
    }

    /// The clauses that it has now, in order.
    pub fn clauses(&self) -> impl Iterator<Item = &Rc<Clause>> {
        std::iter::empty()
    }
}

pub struct Clause {
    pub predicate: PredicateId,
    /// `Head`, `Head :- Body`, `Head => Body` or `Head, Guard => Body`; the head has no module prefix.
    pub term: Record,
    /// Where the body runs.
    pub module: Atom,
    pub place: Option<Place>,
}

impl Clause {
    /// The source name of each variable, in the order of `Heap::variables`; `_` if it has none. Empty
    /// for an asserted clause.
    pub fn variable_names(&self) -> &[Atom] {
        todo!()
    }
}

#[derive(Default)]
pub struct Program {}

impl Program {
    pub fn module(&self, name: Atom) -> Option<&Module> {
        todo!()
    }

    /// Creates the module if need be.
    pub fn module_mut(&mut self, name: Atom) -> &mut Module {
        todo!()
    }

    pub fn module_names(&self) -> Vec<Atom> {
        todo!()
    }

    /// The module's own entry for the name, which is made if need be. It may be undefined or an import.
    pub fn entry(&mut self, module: Atom, functor: Functor) -> PredicateId {
        todo!()
    }

    /// The definition that a call in `module` would run, among those that are loaded.
    pub fn visible(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        todo!()
    }

    pub fn get(&self, id: PredicateId) -> &Predicate {
        todo!()
    }

    /// Every entry of every module, oldest first.
    pub fn predicates(&self) -> impl Iterator<Item = (PredicateId, &Predicate)> {
        std::iter::empty()
    }
}

/// Whether ISO defines it, so that no program may.
pub fn is_protected(functor: Functor) -> bool {
    todo!()
}
