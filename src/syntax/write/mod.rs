//! The writer: terms as text, bracketed and spaced so that quoted output reads back as the same term.

mod layout;
mod notation;
mod number;
#[cfg(test)]
mod tests;
mod token;
mod variables;
mod writer;

use super::operators::{MAX_PRIORITY, Operators};
use crate::patience::{Endless, Patience};
use crate::term::{Atom, Cell, Heap, Var};

pub use layout::Layout;
pub use notation::Notation;
pub use number::{number_text, number_text_within};
pub use token::full_stop;
pub use variables::{letter_names, numbered_variable};
pub use writer::{Pause, Writer};

/// The bytes and the depth of what stands for a term that cannot be written whole.
pub const GLIMPSE_BYTES: usize = 4096;
const GLIMPSE_DEPTH: usize = 6;
/// In bytes, where no machine says how much text there may be.
const DEFAULT_ROOM: usize = 1 << 28;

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
    /// Below 999 the term is written as an operand, so an atom that is an operator is bracketed.
    pub priority: u16,
    /// Zero for no limit.
    pub max_depth: usize,
    pub variable_names: &'a [(Var, Atom)],
    /// `'.'(a,[])` for `[a]`.
    pub dotted_lists: bool,
    /// `{}(a)` for `{a}`.
    pub prefix_braces: bool,
    /// Inside quotes, `\n` for a line end, and so on.
    pub character_escapes: bool,
    pub notation: Notation,
    /// The writer gives up when the text has more bytes than this, or when the patience is over.
    pub room: usize,
    pub patience: &'a dyn Patience,
}

impl<'a> WriteOptions<'a> {
    /// As `write/1`.
    pub fn plain(operators: &'a Operators) -> WriteOptions<'a> {
        WriteOptions {
            operators,
            module: atom!("user"),
            quoted: false,
            ignore_ops: false,
            numbervars: true,
            spacing: false,
            iso: false,
            priority: MAX_PRIORITY,
            max_depth: 0,
            variable_names: &[],
            dotted_lists: false,
            prefix_braces: false,
            character_escapes: true,
            notation: Notation::Prolog,
            room: DEFAULT_ROOM,
            patience: &Endless,
        }
    }

    /// As `writeq/1`.
    pub fn quoted(self) -> WriteOptions<'a> {
        WriteOptions { quoted: true, ..self }
    }

    /// `None` if the writer gave up.
    pub fn whole_text(&self, heap: &Heap, term: Cell) -> Option<String> {
        let mut text = String::new();
        Writer::new(self.variable_names).write(heap, term, self, &mut text).map(|()| text)
    }

    /// As `write_term` writes it.
    pub fn text(&self, heap: &Heap, term: Cell) -> String {
        let mut text = String::new();
        write_term(heap, term, self, &mut text);
        text
    }
}

/// Appends the term to `out`, or a glimpse of it if the writer gives up. A cyclic term shows as
/// `@(Template, Substitutions)`.
pub fn write_term(heap: &Heap, term: Cell, options: &WriteOptions, out: &mut String) {
    let start = out.len();
    let attempt = |options: &WriteOptions, out: &mut String| {
        out.truncate(start);
        Writer::new(options.variable_names).write(heap, term, options, out)
    };
    let room = start + GLIMPSE_BYTES;
    let glimpse = WriteOptions { max_depth: GLIMPSE_DEPTH, room, patience: &Endless, ..*options };
    if attempt(options, out).or_else(|| attempt(&glimpse, out)).is_none() {
        out.truncate(out.floor_char_boundary(room));
        out.push_str("...");
    }
}
