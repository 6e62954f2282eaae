//! Writing terms.

use crate::machine::Machine;
use crate::syntax::write::WriteOptions;
use crate::term::Cell;

impl Machine {
    /// As `write/1`, with the operators of `user`.
    pub fn write_options(&self) -> WriteOptions<'_> {
        WriteOptions { iso: self.flags.iso, ..WriteOptions::plain(&self.operators) }
    }

    /// The term as `writeq/1` writes it.
    pub fn show(&self, term: Cell) -> String {
        self.write_options().quoted().text(&self.heap, term)
    }
}
