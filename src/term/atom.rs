//! Interned atoms. `atom!("name")` is a constant, so it can stand in a pattern.

use std::cell::RefCell;
use std::fmt;

use hashbrown::HashMap;
use string_interner::backend::BucketBackend;
use string_interner::symbol::SymbolU32;
use string_interner::{StringInterner, Symbol};

include!(concat!(env!("OUT_DIR"), "/atoms.rs"));

/// The number of a name in this thread's table. Only `atom!` builds one from a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub u32);

type Table = StringInterner<BucketBackend<SymbolU32>>;

thread_local! {
    // Leaked, so that the text of an atom can be borrowed for as long as anyone likes.
    static TABLE: &'static RefCell<Table> = {
        let mut table = Table::with_capacity(4 * KNOWN_ATOMS.len());
        for name in KNOWN_ATOMS {
            table.get_or_intern_static(name);
        }
        Box::leak(Box::new(RefCell::new(table)))
    };
    // In a large table, a look-up that compares texts misses the cache twice more than this does.
    static SHORT_NAMES: RefCell<HashMap<[u32; 3], Atom>> = RefCell::default();
}

/// A short name with its length, as numbers.
fn packed(text: &str) -> Option<[u32; 3]> {
    let mut bytes = [0; 12];
    bytes[1..].get_mut(..text.len())?.copy_from_slice(text.as_bytes());
    bytes[0] = text.len() as u8;
    let (words, _) = bytes.as_chunks::<4>();
    Some([0, 1, 2].map(|at| u32::from_ne_bytes(words[at])))
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        let intern = || TABLE.with(|table| Atom(table.borrow_mut().get_or_intern(text).to_usize() as u32));
        match packed(text) {
            Some(key) => SHORT_NAMES.with_borrow_mut(|known| *known.entry(key).or_insert_with(intern)),
            None => intern(),
        }
    }

    pub fn from_char(c: char) -> Atom {
        Atom::new(c.encode_utf8(&mut [0; 4]))
    }

    pub fn text(self) -> &'static str {
        TABLE.with(|table| {
            let table = table.borrow();
            let text = SymbolU32::try_from_usize(self.0 as usize).and_then(|symbol| table.resolve(symbol));
            // SAFETY: the table is never dropped, and its backend never moves a string it holds.
            unsafe { &*std::ptr::from_ref(text.unwrap_or_default()) }
        })
    }

    /// The character, if the name is exactly one.
    pub fn as_char(self) -> Option<char> {
        let mut chars = self.text().chars();
        chars.next().filter(|_| chars.next().is_none())
    }

    pub fn count() -> usize {
        TABLE.with(|table| table.borrow().len())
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
