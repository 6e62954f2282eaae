//! Terms kept outside the heap, and copying.
//!
//! A record is laid out like a piece of heap that starts at index zero, so bringing it back is one
//! pass that adds an offset. Records of variants are equal word for word, unless a term is cyclic
//! or shares so much that it was copied as a graph.

use hashbrown::HashMap;

use super::atom_table::Table;
use super::boxed::{FLOAT_HEADER, words};
use super::cell::{ATTRIBUTED, GROUND, INDEX_SHIFT};
use super::heap::key_in;
use super::{Cell, Functor, Heap, Tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attributes {
    Keep,
    Drop,
}

/// It keeps its atoms from being collected.
#[derive(PartialEq, Eq, Hash, Debug)]
pub struct Record(Cells);

/// The term itself is the first cell.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
enum Cells {
    Inline { traits: Traits, length: u8, cells: [Cell; INLINE] },
    Boxed { traits: Traits, cells: Box<[Cell]> },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
struct Traits {
    ground: bool,
    has_boxes: bool,
    may_hold_atoms: bool,
}

impl Clone for Record {
    fn clone(&self) -> Record {
        Record::of(self.0.clone())
    }
}

impl Drop for Record {
    #[inline]
    fn drop(&mut self) {
        if self.may_hold_atoms() {
            self.change_holders(-1);
        }
    }
}

/// A record of so many cells, such as `edge(a, b)`, needs no memory of its own.
const INLINE: usize = 4;

/// A subterm of a record, for reading it in place.
#[derive(Clone, Copy)]
pub struct RecordView<'a> {
    cells: &'a [Cell],
    cell: Cell,
}

impl Record {
    #[inline]
    pub fn new(heap: &mut Heap, term: Cell, attributes: Attributes) -> Record {
        let term = heap.deref(term);
        if term.tag() == Tag::Struct
            && let compound = heap.compound_at(term)
            && let arity @ 1..=2 = compound.arity()
        {
            let second = if arity == 2 { heap.arg(compound, 1) } else { Cell::NIL };
            let cells =
                [Cell::pointer(Tag::Struct, 1), compound.functor.cell(), heap.arg(compound, 0), second];
            if !cells[2].is_pointer() && !second.is_pointer() {
                let may_hold_atoms = may_hold_atoms(&cells[2..]);
                let traits = Traits { ground: true, has_boxes: false, may_hold_atoms };
                return Record::of(Cells::Inline { traits, length: 2 + arity as u8, cells });
            }
        }
        Record::copy_of(heap, term, attributes)
    }

    fn copy_of(heap: &mut Heap, term: Cell, attributes: Attributes) -> Record {
        let mut out = std::mem::take(&mut heap.copier.buffer);
        out.clear();
        out.push(Cell::NIL);
        let ground = heap.copy_whole(term, &mut out, 0, attributes);
        let traits = Traits { ground, has_boxes: has_boxes(&out), may_hold_atoms: may_hold_atoms(&out) };
        let record = Record::of(match out.len() {
            length @ ..=INLINE => {
                let cells = std::array::from_fn(|at| out.get(at).copied().unwrap_or(Cell::NIL));
                Cells::Inline { traits, length: length as u8, cells }
            }
            _ => Cells::Boxed { traits, cells: out.as_slice().into() },
        });
        heap.copier.keep(out);
        record
    }

    #[inline(always)]
    fn of(cells: Cells) -> Record {
        let record = Record(cells);
        if record.may_hold_atoms() {
            record.change_holders(1);
        }
        record
    }

    #[inline(never)]
    fn change_holders(&self, change: i32) {
        Table::with(|table| {
            let mut cells = self.cells().iter();
            while let Some(cell) = cells.next() {
                if let Some(atom) = cell.collectable_atom() {
                    table.change_holders(atom, change);
                } else if cell.tag() == Tag::Header {
                    cells = cells.as_slice()[cell.raw_words()..].iter();
                }
            }
        });
    }

    #[inline(always)]
    fn traits(&self) -> Traits {
        let (Cells::Inline { traits, .. } | Cells::Boxed { traits, .. }) = self.0;
        traits
    }

    /// False if it has no collectable atom.
    #[inline(always)]
    pub fn may_hold_atoms(&self) -> bool {
        self.traits().may_hold_atoms
    }

    #[inline(always)]
    fn cells(&self) -> &[Cell] {
        match &self.0 {
            Cells::Inline { length, cells, .. } => &cells[..usize::from(*length)],
            Cells::Boxed { cells, .. } => cells,
        }
    }

    #[inline(always)]
    pub fn is_ground(&self) -> bool {
        self.traits().ground
    }

    #[inline(always)]
    pub fn as_float(&self) -> Option<f64> {
        match *self.cells() {
            [root, FLOAT_HEADER, bits] if root.tag() == Tag::Boxed => Some(f64::from_bits(bits.0)),
            _ => None,
        }
    }

    /// The memory that it takes beside its own place.
    #[inline(always)]
    pub fn bytes_apart(&self) -> usize {
        match &self.0 {
            Cells::Inline { .. } => 0,
            Cells::Boxed { cells, .. } => size_of_val(&**cells),
        }
    }

    /// The size in cells.
    pub fn size(&self) -> usize {
        self.cells().len()
    }

    #[inline(always)]
    pub fn root(&self) -> RecordView<'_> {
        let cells: &[Cell] = match &self.0 {
            Cells::Inline { cells, .. } => cells,
            Cells::Boxed { cells, .. } => cells,
        };
        RecordView { cells, cell: cells[0] }
    }
}

/// Whether there is a header among the cells, and so raw words.
#[inline]
fn has_boxes(cells: &[Cell]) -> bool {
    // Adding one carries out of the tag only for a header. With no branch, the loop is vectorised.
    const TAG: u64 = Tag::Header as u64;
    cells.iter().fold(0, |carries, cell| carries | ((cell.0 & TAG) + 1)) > TAG
}

/// Whether some word looks like a collectable atom.
#[inline]
fn may_hold_atoms(cells: &[Cell]) -> bool {
    // Only for an atom's tag does taking one borrow from the top bit. With no branch, the loop is vectorised.
    let is_atom = |cell: &Cell| ((cell.0 & Tag::Header as u64) ^ Tag::Atom as u64).wrapping_sub(1);
    cells.iter().fold(0, |signs, cell| signs | is_atom(cell) & cell.0) >> 63 != 0
}

impl<'a> RecordView<'a> {
    /// The term, if it is an atom or a small integer and so needs no heap.
    #[inline(always)]
    pub fn constant(self) -> Option<Cell> {
        (!self.cell.is_pointer()).then_some(self.cell)
    }

    /// The name and arity of a compound term or an atom.
    #[inline]
    pub fn functor(self) -> Option<Functor> {
        match self.cell.tag() {
            Tag::List => Some(Functor::LIST),
            Tag::Struct => Some(Functor(self.cells[self.cell.index()])),
            _ => self.cell.as_atom().map(|name| Functor::new(name, 0)),
        }
    }

    /// An argument of a compound term, counted from zero.
    #[inline(always)]
    pub fn arg(self, position: usize) -> RecordView<'a> {
        let first = self.cell.index() + usize::from(self.cell.tag() == Tag::Struct);
        RecordView { cell: self.cells[first + position], ..self }
    }

    /// Whether no argument clashes at its top with the dereferenced one in `args`, which are as many.
    #[inline(always)]
    pub fn may_match(self, heap: &Heap, args: &[Cell]) -> bool {
        for (position, &arg) in args.iter().enumerate() {
            if arg.is_var() {
                continue;
            }
            let own = self.arg(position).cell;
            let agrees = if !arg.is_pointer() {
                arg == own
            } else if arg.tag() != own.tag() {
                false
            } else if arg.tag() == Tag::Struct {
                heap.at(arg.index()) == self.cells[own.index()]
            } else {
                arg.tag() == Tag::List || words(&heap.cells, arg) == words(self.cells, own)
            };
            if !agrees && !own.is_var() {
                return false;
            }
        }
        true
    }

    /// See [`Heap::index_key`].
    #[inline(always)]
    pub fn index_key(self) -> Option<Cell> {
        key_in(self.cells, self.cell)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    None,
    /// The copy is for the top of the heap, and points to the original's ground subterms.
    Ground,
}

/// Scratch space for copying.
#[derive(Default)]
pub(super) struct Copier {
    buffer: Vec<Cell>,
    /// Terms still to copy, each with the place of the cell that is to point to it.
    pending: Vec<(Cell, usize)>,
    /// Variables that point to their copies for the time being.
    forwarded: Vec<Cell>,
}

impl Copier {
    fn keep(&mut self, buffer: Vec<Cell>) {
        const WORTH_KEEPING: usize = 1 << 16;
        if buffer.capacity() <= WORTH_KEEPING {
            self.buffer = buffer;
        }
    }
}

/// Where a copy goes, and how it is made.
struct Target<'a> {
    out: &'a mut Vec<Cell>,
    /// The index that `out[0]` has, or will have.
    origin: usize,
    attributes: Attributes,
    sharing: Sharing,
    /// The copies made so far, when a term is copied as a graph.
    copies: Option<HashMap<usize, Cell>>,
    /// The length of `out` past which a copy as a tree is given up.
    limit: usize,
}

impl Heap {
    /// A fresh instance of a record.
    #[inline]
    pub fn load(&mut self, record: &Record) -> Cell {
        let Traits { ground, has_boxes, .. } = record.traits();
        match *record.cells() {
            [constant] if !constant.is_pointer() => constant,
            _ if let Some(value) = record.as_float() => self.float(value),
            ref cells => {
                let base = self.append(cells, ground, has_boxes);
                self.at(base)
            }
        }
    }

    /// `copy_term/2`: fresh variables, with ground subterms shared where they are known.
    pub fn copy(&mut self, term: Cell, attributes: Attributes) -> Cell {
        let term = self.deref(term);
        if term.is_known_ground() {
            return term;
        }
        let mut out = std::mem::take(&mut self.copier.buffer);
        out.clear();
        out.push(Cell::NIL);
        let ground = self.copy_out(&[term], &mut out, 0, attributes, Sharing::Ground, |_| {});
        self.reserve(out.len());
        self.note_work(out.len());
        self.cells.extend_from_slice(&out);
        let copy = self.marked_if(ground && term.is_compound(), out[0]);
        self.copier.keep(out);
        copy
    }

    /// A copy that shares nothing with the original.
    pub fn duplicate(&mut self, term: Cell) -> Cell {
        let term = self.deref(term);
        if !term.is_pointer() {
            return term;
        }
        let record = Record::new(self, term, Attributes::Keep);
        self.load(&record)
    }

    /// Replaces `out` by a copy of the terms that is the same for variants, and says whether they are
    /// ground. `visit` gets each variable, in an order that is also the same for variants. Their atoms are kept.
    #[inline]
    pub fn encode(&mut self, terms: &[Cell], out: &mut Vec<Cell>, visit: impl FnMut(Cell)) -> bool {
        let ground = self.encode_loosely(terms, out, visit);
        if may_hold_atoms(out) {
            out.iter().for_each(|cell| _ = cell.kept());
        }
        ground
    }

    /// `encode`, for a copy that is given up when an atom in it is freed.
    #[inline]
    pub fn encode_loosely(&mut self, terms: &[Cell], out: &mut Vec<Cell>, visit: impl FnMut(Cell)) -> bool {
        out.clear();
        out.extend(terms.iter().map(|&term| self.deref(term)));
        out.iter().all(|cell| !cell.is_pointer())
            || self.copy_out(terms, out, 0, Attributes::Keep, Sharing::None, visit)
    }

    /// Appends cells that are numbered from zero, and returns where they start. That is where the terms
    /// are that `encode` took.
    pub fn decode(&mut self, cells: &[Cell], ground: bool) -> usize {
        self.append(cells, ground, has_boxes(cells))
    }

    #[inline(always)]
    fn append(&mut self, cells: &[Cell], ground: bool, has_boxes: bool) -> usize {
        self.reserve(cells.len());
        self.note_work(cells.len());
        let base = self.top();
        let mark = if ground && !self.scanner.has_mutable_names() { GROUND } else { 0 };
        let shift = (base as u64) << INDEX_SHIFT | mark;
        // The third bit of a tag is clear in a pointer. With no branch, the loop is vectorised.
        let moved = move |cell: &Cell| Cell(cell.0.wrapping_add(shift & (cell.0 >> 2 & 1).wrapping_sub(1)));
        self.cells.extend(cells.iter().map(moved));
        if has_boxes {
            self.mend_boxes(cells, base);
        }
        base
    }

    /// Puts back the raw words that `append` took for pointers, and unmarks the pointers to them.
    fn mend_boxes(&mut self, cells: &[Cell], base: usize) {
        let mut raw_words = 0;
        for (copy, &cell) in self.cells[base..].iter_mut().zip(cells) {
            if raw_words > 0 {
                (*copy, raw_words) = (cell, raw_words - 1);
            } else if cell.tag() == Tag::Header {
                raw_words = cell.raw_words();
            } else if cell.tag() == Tag::Boxed {
                *copy = copy.without(GROUND);
            }
        }
    }

    /// Copies the terms to the end of `out`, with their roots from `out[root]` on; says whether they are ground.
    fn copy_out(
        &mut self,
        terms: &[Cell],
        out: &mut Vec<Cell>,
        root: usize,
        attributes: Attributes,
        sharing: Sharing,
        mut visit: impl FnMut(Cell),
    ) -> bool {
        let start = out.len();
        let origin = if sharing == Sharing::Ground { self.top() } else { 0 };
        const SMALL: usize = 4096;
        let limit = start + self.top().max(SMALL);
        let mut target = Target { out, origin, attributes, sharing, copies: None, limit };
        loop {
            let finished = self.copy_nodes(terms, root, &mut target);
            let ground = self.copier.forwarded.is_empty();
            while let Some(var) = self.copier.forwarded.pop() {
                self.set(var.index(), var);
                if finished {
                    visit(var);
                }
            }
            if finished {
                return ground;
            }
            target.out.truncate(start);
            target.copies = Some(HashMap::new());
        }
    }

    /// Copies a dereferenced term to the end of `out`, with its root at `out[root]`; says whether it is ground.
    #[inline]
    pub(super) fn copy_whole(
        &mut self,
        term: Cell,
        out: &mut Vec<Cell>,
        root: usize,
        attributes: Attributes,
    ) -> bool {
        if term.tag() == Tag::Struct
            && let compound = self.compound_at(term)
            && self.args(compound).all(|arg| !arg.is_pointer())
        {
            out[root] = Cell::pointer(Tag::Struct, out.len());
            out.push(compound.functor.cell());
            out.extend(self.args(compound));
            return true;
        }
        self.copy_out(&[term], out, root, attributes, Sharing::None, |_| {})
    }

    /// Gives up on a tree that outgrows the heap, which only sharing or a cycle can cause.
    #[inline]
    fn copy_nodes(&mut self, terms: &[Cell], root: usize, target: &mut Target) -> bool {
        self.copier.pending.clear();
        (root..).zip(terms).for_each(|(place, &term)| self.copy_leaf(term, place, target));
        while let Some((term, holder)) = self.copier.pending.pop() {
            let at = target.out.len();
            let copy = Cell::pointer(term.tag(), target.origin + at);
            match &mut target.copies {
                None if at > target.limit => return false,
                None => {}
                Some(copies) => {
                    let known = *copies.entry(term.index()).or_insert(copy);
                    if known != copy {
                        target.out[holder] = known;
                        continue;
                    }
                }
            }
            target.out[holder] = copy;
            let compound = self.compound_at(term);
            if term.tag() == Tag::Struct {
                target.out.push(compound.functor.cell());
            }
            let first = target.out.len();
            target.out.extend(self.args(compound));
            // Last to first, so that the first argument is copied next and a list needs no stack.
            for place in (first..first + compound.arity()).rev() {
                if target.out[place].is_pointer() {
                    self.copy_leaf(target.out[place], place, target);
                } else if target.out[place].tag() == Tag::Functor {
                    target.out[place] = Cell(target.out[place].0 ^ Tag::Functor as u64);
                }
            }
        }
        target.copies.is_some() || target.out.len() <= target.limit
    }

    /// Fills `out[place]`, or leaves that for later if the term is compound. A variable that has
    /// been copied holds its copy, under the tag `Functor`.
    #[inline(always)]
    fn copy_leaf(&mut self, term: Cell, place: usize, target: &mut Target) {
        let term = self.deref(term);
        let end = target.origin + target.out.len();
        target.out[place] = match term.tag() {
            Tag::Functor => Cell(term.0 ^ Tag::Functor as u64),
            Tag::Ref => {
                let mut copy = Cell::pointer(Tag::Ref, target.origin + place);
                if term.is_attributed() && target.attributes == Attributes::Keep {
                    copy = Cell(Cell::pointer(Tag::Ref, end).0 | ATTRIBUTED);
                    let attributes = self.deref(self.at(term.index() + 1));
                    target.out.extend([copy, attributes]);
                    if attributes.is_compound() {
                        self.copier.pending.push((attributes, target.out.len() - 1));
                    }
                }
                self.copier.forwarded.push(term);
                self.set(term.index(), Cell(copy.0 | Tag::Functor as u64));
                copy
            }
            _ if target.sharing == Sharing::Ground && term.is_known_ground() => term,
            Tag::Boxed => {
                let fresh = Cell::pointer(Tag::Boxed, end);
                let known = target.copies.as_mut().map(|copies| *copies.entry(term.index()).or_insert(fresh));
                if known.map_or(target.out.len() <= target.limit, |known| known == fresh) {
                    target.out.extend_from_slice(words(&self.cells, term));
                }
                known.unwrap_or(fresh)
            }
            Tag::Struct | Tag::List => {
                self.copier.pending.push((term, place));
                term
            }
            _ => term,
        };
    }
}
