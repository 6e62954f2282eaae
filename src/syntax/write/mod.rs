//! The writer.

use super::operators::Operators;
use crate::term::{Atom, Cell, Heap, Number, Var};

#[derive(Clone, Copy)]
pub struct WriteOptions<'a> {
    pub operators: &'a Operators,
    pub module: Atom,
    pub quoted: bool,
    pub ignore_ops: bool,
    pub numbervars: bool,
    /// A space after each comma between arguments.
    pub spacing: bool,
    pub iso: bool,
    pub priority: u16,
    /// Zero for no limit.
    pub max_depth: usize,
    pub variable_names: &'a [(Var, Atom)],
}

impl<'a> WriteOptions<'a> {
    /// As `write/1`.
    pub fn plain(operators: &'a Operators) -> WriteOptions<'a> {
        todo!()
    }
}

pub fn write_term(heap: &Heap, term: Cell, options: &WriteOptions, out: &mut String) {
    todo!()
}

/// As `write/1` shows it.
pub fn number_text(number: &Number) -> String {
    todo!()
}
