//! Interned atoms. `atom!("name")` is a constant, so it can stand in a pattern.

use std::cell::{OnceCell, RefCell};
use std::cmp::Ordering;
use std::fmt;

use hashbrown::HashMap;
use string_interner::backend::BucketBackend;
use string_interner::symbol::SymbolU32;
use string_interner::{StringInterner, Symbol};

include!(concat!(env!("OUT_DIR"), "/atoms.rs"));

/// The number of a name in this thread's table. Only `atom!` builds one from a number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom(pub u32);

struct Table {
    names: StringInterner<BucketBackend<SymbolU32>>,
    /// In a large table, a look-up that compares texts misses the cache twice more than this does.
    short_names: HashMap<[u32; 3], Atom>,
}

impl Table {
    /// Leaked, so that the text of an atom can be borrowed for as long as anyone likes.
    #[cold]
    fn leaked() -> &'static RefCell<Table> {
        let mut names = StringInterner::with_capacity(4 * KNOWN_ATOMS.len());
        for name in KNOWN_ATOMS {
            names.get_or_intern_static(name);
        }
        Box::leak(Box::new(RefCell::new(Table { names, short_names: HashMap::new() })))
    }

    #[inline]
    fn of_thread() -> &'static RefCell<Table> {
        // With a constant start and no destructor, reading it takes one load.
        thread_local!(static TABLE: OnceCell<&'static RefCell<Table>> = const { OnceCell::new() });
        TABLE.with(|table| *table.get_or_init(Table::leaked))
    }
}

/// A short name with its length, as numbers. Copying the bytes to memory would stall the reads that follow.
fn packed(text: &str) -> Option<[u32; 3]> {
    (text.len() < size_of::<[u32; 3]>()).then(|| {
        let bits = text.bytes().fold(text.len() as u128, |bits, byte| bits << 8 | u128::from(byte));
        [bits as u32, (bits >> 32) as u32, (bits >> 64) as u32]
    })
}

impl Atom {
    pub fn new(text: &str) -> Atom {
        let Table { names, short_names } = &mut *Table::of_thread().borrow_mut();
        let mut intern = || Atom(names.get_or_intern(text).to_usize() as u32);
        match packed(text) {
            Some(key) => *short_names.entry(key).or_insert_with(intern),
            None => intern(),
        }
    }

    pub fn from_char(c: char) -> Atom {
        Atom::new(c.encode_utf8(&mut [0; 4]))
    }

    #[inline]
    pub fn text(self) -> &'static str {
        let table = Table::of_thread().borrow();
        let text = SymbolU32::try_from_usize(self.0 as usize).and_then(|symbol| table.names.resolve(symbol));
        // SAFETY: the table is never dropped, and its backend never moves a string it holds.
        unsafe { &*std::ptr::from_ref(text.unwrap_or_default()) }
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
        Table::of_thread().borrow().names.len()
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
