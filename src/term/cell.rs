//! The 64-bit word that every term is made of.
//!
//! ```text
//! pointer   | heap index (56) | flags (5) | tag (3) |    Ref, Struct, List, Boxed
//! integer   | value (61)                  | tag (3) |
//! atom      | atom (32)  | zero (29)      | tag (3) |
//! functor   | atom (32)  | arity (29)     | tag (3) |    first cell of a structure
//! header    | bytes (56)      | kind (5)  | tag (3) |    first cell of a boxed value
//! ```

use std::fmt;

use super::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Tag {
    /// A variable; it is unbound when the cell it points to holds this same word.
    Ref,
    Struct,
    /// Points to a head and a tail, with no functor before them.
    List,
    /// A float, big integer, rational or string.
    Boxed,
    Int,
    Atom,
    Functor,
    Header,
}

/// A term, or a reference to one. A pointer cell is valid until the next collection, or until
/// backtracking discards the part of the heap that it points into.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Cell(pub(super) u64);

pub(super) const INDEX_SHIFT: u32 = 8;
const TAG_BITS: u64 = 7;
/// On a pointer to a compound term: it holds no unbound variable.
pub(super) const GROUND: u64 = 1 << 3;
/// On an unbound variable: it stands in no compound term.
pub(super) const LOOSE: u64 = 1 << 4;
/// On an unbound variable: the next cell holds its attributes.
pub(super) const ATTRIBUTED: u64 = 1 << 5;

pub const MAX_ARITY: usize = (1 << 29) - 1;

impl Cell {
    pub const NIL: Cell = Cell::atom(atom!("[]"));
    pub const TRUE: Cell = Cell::atom(atom!("true"));
    pub const MAX_INT: i64 = (1 << 60) - 1;
    pub const MIN_INT: i64 = -(1 << 60);

    #[inline(always)]
    pub const fn atom(atom: Atom) -> Cell {
        Cell((atom.0 as u64) << 32 | Tag::Atom as u64)
    }

    /// An integer known to lie within `MIN_INT..=MAX_INT`; `Heap::integer` takes any.
    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        debug_assert!(Cell::MIN_INT <= value && value <= Cell::MAX_INT);
        Cell((value << 3) as u64 | Tag::Int as u64)
    }

    #[inline(always)]
    pub const fn try_int(value: i64) -> Option<Cell> {
        if (value << 3) >> 3 == value { Some(Cell::int(value)) } else { None }
    }

    /// A length, position or other count of things in memory.
    #[inline(always)]
    pub const fn size(value: usize) -> Cell {
        Cell::int(value as i64)
    }

    pub const fn boolean(value: bool) -> Cell {
        Cell::atom(if value { atom!("true") } else { atom!("false") })
    }

    #[inline(always)]
    pub const fn pointer(tag: Tag, index: usize) -> Cell {
        Cell((index as u64) << INDEX_SHIFT | tag as u64)
    }

    /// A word that is no term, for the machine's own stacks.
    #[inline(always)]
    pub const fn from_bits(bits: u64) -> Cell {
        Cell(bits)
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub const fn tag(self) -> Tag {
        // SAFETY: `Tag` has a variant for each of the eight values of three bits.
        unsafe { std::mem::transmute((self.0 & TAG_BITS) as u8) }
    }

    #[inline(always)]
    pub const fn index(self) -> usize {
        (self.0 >> INDEX_SHIFT) as usize
    }

    /// On a dereferenced cell: an unbound variable.
    #[inline(always)]
    pub const fn is_var(self) -> bool {
        matches!(self.tag(), Tag::Ref)
    }

    #[inline(always)]
    pub const fn is_compound(self) -> bool {
        matches!(self.tag(), Tag::Struct | Tag::List)
    }

    #[inline(always)]
    pub const fn is_atomic(self) -> bool {
        self.0 & TAG_BITS >= Tag::Boxed as u64
    }

    #[inline(always)]
    pub const fn is_callable(self) -> bool {
        matches!(self.tag(), Tag::Struct | Tag::List | Tag::Atom)
    }

    #[inline(always)]
    pub const fn is_pointer(self) -> bool {
        self.0 & TAG_BITS <= Tag::Boxed as u64
    }

    #[inline(always)]
    pub const fn is_int(self) -> bool {
        matches!(self.tag(), Tag::Int)
    }

    /// Atomic, or marked as ground: no scan needs to look inside.
    #[inline(always)]
    pub const fn is_known_ground(self) -> bool {
        self.0 & (GROUND | TAG_BITS) >= Tag::Boxed as u64
    }

    /// On an unbound variable: no compound term holds it, so binding it cannot make a cycle.
    #[inline(always)]
    pub const fn is_loose(self) -> bool {
        self.0 & LOOSE != 0
    }

    #[inline(always)]
    pub const fn is_attributed(self) -> bool {
        self.0 & (ATTRIBUTED | TAG_BITS) == ATTRIBUTED
    }

    #[inline(always)]
    pub const fn is_atom(self) -> bool {
        matches!(self.tag(), Tag::Atom)
    }

    /// The atom, which from now on is never collected.
    #[inline(always)]
    pub fn as_atom(self) -> Option<Atom> {
        self.peek_atom().map(Atom::kept)
    }

    /// The atom, for a look at its text. It must not outlive the cell.
    #[inline(always)]
    pub const fn peek_atom(self) -> Option<Atom> {
        if self.is_atom() { Some(Atom((self.0 >> 32) as u32)) } else { None }
    }

    #[inline(always)]
    pub(super) fn collectable_atom(self) -> Option<Atom> {
        self.peek_atom().filter(|atom| atom.was_born_collectable())
    }

    /// For Rust code that stores a constant where no sweep of atoms looks.
    #[inline(always)]
    pub fn kept(self) -> Cell {
        self.as_atom();
        self
    }

    /// The value of an integer small enough to stand in the cell.
    #[inline(always)]
    pub const fn as_int(self) -> Option<i64> {
        if self.is_int() { Some(self.int_value()) } else { None }
    }

    #[inline(always)]
    pub const fn int_value(self) -> i64 {
        self.0 as i64 >> 3
    }

    #[inline(always)]
    pub const fn both_ints(self, other: Cell) -> bool {
        ((self.0 ^ Tag::Int as u64) | (other.0 ^ Tag::Int as u64)) & TAG_BITS == 0
    }

    /// The sum of two small integers, unless it is not small.
    #[inline(always)]
    pub fn add_ints(self, other: Cell) -> Option<Cell> {
        (self.0 as i64).checked_add((other.0 ^ Tag::Int as u64) as i64).map(|sum| Cell(sum as u64))
    }

    #[inline(always)]
    pub fn subtract_ints(self, other: Cell) -> Option<Cell> {
        (self.0 as i64).checked_sub((other.0 ^ Tag::Int as u64) as i64).map(|rest| Cell(rest as u64))
    }

    #[inline(always)]
    pub fn multiply_ints(self, other: Cell) -> Option<Cell> {
        let product = ((other.0 ^ Tag::Int as u64) as i64).checked_mul(self.int_value())?;
        Some(Cell(product as u64 | Tag::Int as u64))
    }

    #[inline(always)]
    pub(super) const fn marked(self) -> Cell {
        Cell(self.0 | GROUND)
    }

    #[inline(always)]
    pub(super) const fn without(self, flag: u64) -> Cell {
        Cell(self.0 & !flag)
    }

    /// The same kind of pointer, with the same flags, to another place.
    #[inline(always)]
    pub(super) const fn moved_to(self, index: usize) -> Cell {
        Cell((index as u64) << INDEX_SHIFT | self.0 & ((1 << INDEX_SHIFT) - 1))
    }

    /// On a header: how many cells of raw data follow it.
    #[inline(always)]
    pub(super) const fn raw_words(self) -> usize {
        self.index().div_ceil(8)
    }
}

impl From<Atom> for Cell {
    fn from(atom: Atom) -> Cell {
        Cell::atom(atom)
    }
}

impl fmt::Debug for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.tag() {
            Tag::Int => write!(f, "{}", self.int_value()),
            Tag::Atom => write!(f, "{:?}", Functor(*self).name()),
            Tag::Functor => write!(f, "{:?}", Functor(*self)),
            tag => write!(f, "{tag:?}@{}", self.index()),
        }
    }
}

/// A name with an arity.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Functor(pub(super) Cell);

impl Functor {
    pub const ARITY_BITS: u64 = (MAX_ARITY as u64) << 3;
    pub const LIST: Functor = Functor::new(atom!("."), 2);

    #[inline(always)]
    pub const fn new(name: Atom, arity: usize) -> Functor {
        debug_assert!(arity <= MAX_ARITY);
        Functor(Cell((name.0 as u64) << 32 | (arity as u64) << 3 | Tag::Functor as u64))
    }

    /// The functor that an index key stands for, if it stands for one.
    pub fn of_key(key: Cell) -> Option<Functor> {
        (key.tag() == Tag::Functor).then_some(Functor(key))
    }

    #[inline(always)]
    pub const fn name(self) -> Atom {
        Atom((self.0.0 >> 32) as u32)
    }

    #[inline(always)]
    pub const fn arity(self) -> usize {
        (self.0.0 as u32 >> 3) as usize
    }

    /// For matching: `match functor.parts() { (atom!("-"), 2) => ... }`.
    #[inline(always)]
    pub const fn parts(self) -> (Atom, usize) {
        (self.name(), self.arity())
    }

    #[inline(always)]
    pub const fn cell(self) -> Cell {
        self.0
    }
}

impl fmt::Debug for Functor {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.name(), self.arity())
    }
}
