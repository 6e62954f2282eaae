//! Interned atoms. `atom!("name")` is a constant, so it can stand in a pattern.

use std::cmp::Ordering;
use std::fmt;

use super::atom_table::{COLLECTABLE, Table};

include!(concat!(env!("OUT_DIR"), "/atoms.rs"));

/// The number of a name in this thread's table. Only `atom!` builds one from a number.
///
/// An atom that Rust code holds as an `Atom` lasts for ever, unless it came from `Atom::collectable`,
/// `Cell::peek_atom` or a `View`. Those last while a cell that the machine can see holds them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub u32);

impl Atom {
    pub fn new(text: &str) -> Atom {
        Table::with(|table| table.lasting(text))
    }

    /// For text that a running program makes or reads.
    pub fn collectable(text: &str) -> Atom {
        Table::with(|table| table.collectable(text))
    }

    pub fn from_char(c: char) -> Atom {
        Atom::new(c.encode_utf8(&mut [0; 4]))
    }

    #[inline(always)]
    pub(super) const fn was_born_collectable(self) -> bool {
        self.0 & COLLECTABLE != 0
    }

    /// A small number of its own, for a table that is indexed by atoms.
    #[inline(always)]
    pub fn position(self) -> usize {
        self.0.rotate_left(1) as usize
    }

    /// Makes it last for ever.
    #[inline(always)]
    pub fn kept(self) -> Atom {
        #[cold]
        #[inline(never)]
        fn keep(atom: Atom) {
            Table::with(|table| table.keep(atom));
        }
        if self.was_born_collectable() {
            keep(self);
        }
        self
    }

    /// It lasts as long as the atom does.
    #[inline]
    pub fn text(self) -> &'static str {
        Table::with(|table| table.text(self))
    }

    /// Alphabetically. Most names differ at once, which spares a call of `memcmp`.
    #[inline]
    pub fn compare(self, other: Atom) -> Ordering {
        let (a, b) = (self.text().as_bytes(), other.text().as_bytes());
        a.first().cmp(&b.first()).then_with(|| a.cmp(b))
    }

    /// The character, if the name is exactly one.
    pub fn as_char(self) -> Option<char> {
        let mut chars = self.text().chars();
        chars.next().filter(|_| chars.next().is_none())
    }

    pub fn count() -> usize {
        Table::with(|table| table.count())
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.text())
    }
}
