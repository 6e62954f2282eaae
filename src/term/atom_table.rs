//! The names of one thread's atoms, and the freeing of those that nothing holds.
//!
//! A collectable atom is freed by a sweep unless the sweep is shown a cell with it, a record holds it, or it
//! has been *kept*, which happens whenever Rust code takes it out of a cell as an `Atom`.

use std::cell::{OnceCell, RefCell};
use std::ptr::NonNull;

use hashbrown::HashMap;
use string_interner::backend::BucketBackend;
use string_interner::symbol::SymbolU32;
use string_interner::{StringInterner, Symbol};

use super::atom::KNOWN_ATOMS;
use super::{Atom, Cell};

/// In an atom's number: the rest is a position among the slots.
pub(super) const COLLECTABLE: u32 = 1 << 31;
/// The bytes that a collectable atom takes beside its text.
const OVERHEAD: usize = 80;
/// A count of holders that never goes down.
const KEPT: u32 = u32::MAX;

struct Slot {
    /// A leaked box, or `None` in a free slot.
    text: Option<NonNull<str>>,
    /// The records that hold it.
    holders: u32,
    is_seen: bool,
}

pub(super) struct Table {
    lasting: StringInterner<BucketBackend<SymbolU32>>,
    /// Of both kinds. In a large table, a look-up that compares texts misses the cache twice more than this does.
    short_names: HashMap<[u32; 3], Atom>,
    /// Of those born collectable.
    long_names: HashMap<&'static str, Atom>,
    slots: Vec<Slot>,
    free_slots: Vec<u32>,
    /// The slots that a sweep may yet free, oldest first.
    candidates: Vec<u32>,
    bytes: usize,
}

/// How far the table has grown.
#[derive(Clone, Copy, Default)]
pub struct AtomLevel {
    candidates: usize,
    /// Of the atoms that were born collectable.
    pub bytes: usize,
}

/// A short name with its length, as numbers. Copying the bytes to memory would stall the reads that follow.
fn packed(text: &str) -> Option<[u32; 3]> {
    (text.len() < size_of::<[u32; 3]>()).then(|| {
        let bits = text.bytes().fold(text.len() as u128, |bits, byte| bits << 8 | u128::from(byte));
        [bits as u32, (bits >> 32) as u32, (bits >> 64) as u32]
    })
}

fn numbered(symbol: SymbolU32) -> Atom {
    Atom(symbol.to_usize() as u32)
}

impl Table {
    /// Leaked, so that the text of a lasting atom can be borrowed for as long as anyone likes.
    #[cold]
    fn leaked() -> &'static RefCell<Table> {
        let mut table = Table {
            lasting: StringInterner::with_capacity(4 * KNOWN_ATOMS.len()),
            short_names: HashMap::with_capacity(2 * KNOWN_ATOMS.len()),
            long_names: HashMap::new(),
            slots: Vec::new(),
            free_slots: Vec::new(),
            candidates: Vec::new(),
            bytes: 0,
        };
        for name in KNOWN_ATOMS {
            let atom = numbered(table.lasting.get_or_intern_static(name));
            table.short_names.extend(packed(name).map(|key| (key, atom)));
        }
        Box::leak(Box::new(RefCell::new(table)))
    }

    #[inline]
    pub fn with<T>(work: impl FnOnce(&mut Table) -> T) -> T {
        // With a constant start and no destructor, reading it takes one load.
        thread_local!(static TABLE: OnceCell<&'static RefCell<Table>> = const { OnceCell::new() });
        work(&mut TABLE.with(|table| *table.get_or_init(Table::leaked)).borrow_mut())
    }

    #[inline]
    fn find(&self, key: Option<[u32; 3]>, text: &str) -> Option<Atom> {
        match key {
            Some(key) => self.short_names.get(&key).copied(),
            None => self.long_names.get(text).copied().or_else(|| self.lasting.get(text).map(numbered)),
        }
    }

    pub fn lasting(&mut self, text: &str) -> Atom {
        let key = packed(text);
        if let Some(known) = self.find(key, text) {
            self.keep(known);
            return known;
        }
        let atom = numbered(self.lasting.get_or_intern(text));
        self.short_names.extend(key.map(|key| (key, atom)));
        atom
    }

    pub fn collectable(&mut self, text: &str) -> Atom {
        let key = packed(text);
        if let Some(known) = self.find(key, text) {
            return known;
        }
        let position = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(Slot { text: None, holders: 0, is_seen: false });
            self.slots.len() as u32 - 1
        });
        let owned = NonNull::from(Box::<str>::leak(text.into()));
        self.slots[position as usize] = Slot { text: Some(owned), holders: 0, is_seen: false };
        self.candidates.push(position);
        self.bytes += text.len() + OVERHEAD;
        let atom = Atom(position | COLLECTABLE);
        match key {
            Some(key) => self.short_names.insert(key, atom),
            None => self.long_names.insert(self.text(atom), atom),
        };
        atom
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &'static str {
        if !atom.was_born_collectable() {
            let text =
                SymbolU32::try_from_usize(atom.0 as usize).and_then(|symbol| self.lasting.resolve(symbol));
            // SAFETY: the table is never dropped, and its backend never moves a string it holds.
            return unsafe { &*std::ptr::from_ref(text.unwrap_or_default()) };
        }
        let text = self.slots.get((atom.0 ^ COLLECTABLE) as usize).and_then(|slot| slot.text);
        debug_assert!(text.is_some(), "freed atom");
        // SAFETY: only a sweep frees the text, and whoever borrows it has a cell that the sweep is shown.
        text.map_or("", |text| unsafe { text.as_ref() })
    }

    /// `None` for a lasting atom, and for a word that only looks like an atom.
    #[inline]
    fn slot(&mut self, atom: Atom) -> Option<&mut Slot> {
        self.slots.get_mut((atom.0 ^ COLLECTABLE) as usize)
    }

    #[inline]
    pub fn keep(&mut self, atom: Atom) {
        self.slot(atom).into_iter().for_each(|slot| slot.holders = KEPT);
    }

    pub fn change_holders(&mut self, atom: Atom, change: i32) {
        if let Some(slot) = self.slot(atom).filter(|slot| slot.holders != KEPT) {
            slot.holders = slot.holders.saturating_add_signed(change);
        }
    }

    pub fn count(&self) -> usize {
        self.lasting.len() + self.slots.len() - self.free_slots.len()
    }

    fn free(&mut self, position: u32) {
        let text = self.text(Atom(position | COLLECTABLE));
        match packed(text) {
            Some(key) => self.short_names.remove(&key),
            None => self.long_names.remove(text),
        };
        self.bytes -= text.len() + OVERHEAD;
        self.free_slots.push(position);
        // SAFETY: `collectable` leaked the box, and nothing refers to it any more.
        drop(self.slots[position as usize].text.take().map(|text| unsafe { Box::from_raw(text.as_ptr()) }));
    }
}

impl Cell {
    /// Just after a sweep: the word looks like an atom that is no more.
    #[inline]
    pub fn is_freed_atom(self) -> bool {
        let is_free = |atom| Table::with(|table| table.slot(atom).is_some_and(|slot| slot.text.is_none()));
        self.collectable_atom().is_some_and(is_free)
    }
}

impl AtomLevel {
    #[inline]
    pub fn now() -> AtomLevel {
        Table::with(|table| AtomLevel { candidates: table.candidates.len(), bytes: table.bytes })
    }

    /// Frees the atoms born since, but for those among the `roots`, which may be any words. Gives the bytes
    /// of the ones that a later sweep must look at again.
    pub fn sweep<'a>(self, roots: impl Iterator<Item = &'a [Cell]>) -> usize {
        Table::with(|table| {
            let young = table.candidates.split_off(self.candidates.min(table.candidates.len()));
            if young.is_empty() {
                return 0;
            }
            young.iter().for_each(|&position| table.slots[position as usize].is_seen = false);
            for atom in roots.flatten().filter_map(|cell| cell.collectable_atom()) {
                table.slot(atom).into_iter().for_each(|slot| slot.is_seen = true);
            }
            let mut bytes = 0;
            // Last to first, so that the free slots are used again in their order.
            let first = table.candidates.len();
            for position in young.into_iter().rev() {
                match table.slots[position as usize] {
                    Slot { holders: KEPT, .. } => {}
                    Slot { holders: 0, is_seen: false, .. } => table.free(position),
                    Slot { text, .. } => {
                        table.candidates.push(position);
                        bytes += OVERHEAD + text.map_or(0, |text| (text.as_ptr() as *const [u8]).len());
                    }
                }
            }
            table.candidates[first..].reverse();
            bytes
        })
    }
}
