//! The warnings given while a file loads.

mod branches;
mod definitions;
mod spot;
mod variables;

use crate::machine::Machine;
use crate::syntax::write::{GLIMPSE_BYTES, WriteOptions, write_term};
use crate::term::{Atom, Cell, Functor, Var};

impl Machine {
    /// A term as a message quotes it.
    pub fn source_text(&self, term: Cell, names: &[(Var, Atom)]) -> String {
        let plain = WriteOptions::plain(&self.operators);
        let options = WriteOptions {
            quoted: true,
            spacing: true,
            max_depth: 8,
            room: GLIMPSE_BYTES,
            variable_names: names,
            ..plain
        };
        let mut text = String::new();
        write_term(&self.heap, term, &options, &mut text);
        text
    }

    /// `name/arity`, as a directive would take it.
    pub fn indicator_text(&self, functor: Functor) -> String {
        format!("{}/{}", self.source_text(functor.name().into(), &[]), functor.arity())
    }
}
