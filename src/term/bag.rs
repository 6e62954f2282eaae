//! Solutions gathered outside the heap, laid out as a record is.

use super::{Attributes, Cell, Heap, Tag};

/// The solutions that `findall/3` has collected, already linked as a list.
#[derive(Default)]
pub struct Bag {
    cells: Vec<Cell>,
    last_tail: usize,
    has_variables: bool,
}

/// In cells: enough that most bags never have to grow.
const FIRST_BAG_SIZE: usize = 32;

/// How full a bag was.
#[derive(Clone, Copy)]
pub struct BagMark {
    length: usize,
    last_tail: usize,
}

impl Bag {
    pub fn mark(&self) -> BagMark {
        BagMark { length: self.cells.len(), last_tail: self.last_tail }
    }

    pub fn go_back_to(&mut self, mark: BagMark) {
        self.cells.truncate(mark.length);
        self.last_tail = mark.last_tail;
    }

    #[inline]
    pub fn add(&mut self, heap: &mut Heap, term: Cell) {
        let at = self.cells.len();
        if at > 0 {
            self.cells[self.last_tail] = Cell::pointer(Tag::List, at);
        } else {
            self.cells.reserve(FIRST_BAG_SIZE);
        }
        self.last_tail = at + 1;
        let term = heap.deref(term);
        self.cells.extend([term, Cell::NIL]);
        if term.is_pointer() {
            self.has_variables |= !heap.copy_whole(term, &mut self.cells, at, Attributes::Keep);
        }
    }

    /// The size in cells.
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn into_list(self, heap: &mut Heap, tail: Cell) -> Cell {
        if self.cells.is_empty() {
            return tail;
        }
        let tail = heap.embed(tail);
        let ground = !self.has_variables && tail.is_known_ground();
        let base = heap.decode(&self.cells, ground);
        heap.set(base + self.last_tail, tail);
        let list = Cell::pointer(Tag::List, base);
        if ground && !heap.scanner.has_mutable_names() { list.marked() } else { list }
    }
}
