//! Consulting files.

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Atom, Functor};

#[derive(Default)]
pub struct Loader {}

/// The module of the library file that exports this predicate.
pub fn library_exporting(functor: Functor) -> Option<Atom> {
    todo!()
}

impl Machine {
    /// Loads the library file that exports the predicate, if there is one and it is not yet loaded, and
    /// returns its module. Imports nothing.
    pub fn autoload(&mut self, functor: Functor) -> Outcome<Option<Atom>> {
        todo!()
    }

    /// Consults a file into `user`. Faults inside it are reported, not raised.
    pub fn consult_file(&mut self, path: &str) -> Outcome<()> {
        todo!()
    }

    /// Consults program text into `user`, as if it were a file of this name.
    pub fn consult_text(&mut self, name: &str, text: &str) -> Outcome<()> {
        todo!()
    }

    /// The module that is being loaded, else `user`.
    pub fn source_module(&self) -> Atom {
        todo!()
    }
}
