//! Building and walking lists.

use super::{Cell, Heap, Tag};

/// How a chain of list cells ends.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ListEnd {
    Nil,
    /// A partial list, with its unbound tail.
    Var(Cell),
    /// Not a list: the tail that is neither `[]` nor a list cell.
    Other(Cell),
    Cycle,
}

impl Heap {
    /// The dereferenced head and tail of a list cell.
    #[inline(always)]
    pub fn as_cons(&self, cell: Cell) -> Option<(Cell, Cell)> {
        let cell = self.deref(cell);
        (cell.tag() == Tag::List)
            .then(|| (self.deref(self.at(cell.index())), self.deref(self.at(cell.index() + 1))))
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = Cell>) -> Cell {
        self.list_with_tail(items, Cell::NIL)
    }

    pub fn list_with_tail(&mut self, items: impl IntoIterator<Item = Cell>, tail: Cell) -> Cell {
        let start = self.top();
        let mut ground = self.deref(tail).is_known_ground();
        for item in items {
            let item = self.embed(item);
            ground &= item.is_known_ground();
            let next = Cell::pointer(Tag::List, self.top() + 2);
            self.cells.push(item);
            self.cells.push(next);
        }
        self.reserve(0);
        let end = self.top();
        if end == start {
            return tail;
        }
        let tail = self.embed(tail);
        self.set(end - 1, tail);
        let list = Cell::pointer(Tag::List, start);
        if !ground || self.scanner.has_mutable_names() {
            return list;
        }
        self.cells[start + 1..end - 1].iter_mut().step_by(2).for_each(|next| *next = next.marked());
        list.marked()
    }

    /// A proper list of atoms and small integers, which is ground without a look at them.
    pub fn list_of_constants(&mut self, items: impl ExactSizeIterator<Item = Cell>) -> Cell {
        if items.len() == 0 || self.scanner.has_mutable_names() {
            return self.list(items);
        }
        self.reserve(2 * items.len());
        let start = self.top();
        self.cells.resize(start + 2 * items.len(), Cell::NIL);
        let (pairs, _) = self.cells[start..].as_chunks_mut::<2>();
        for (position, (pair, item)) in pairs.iter_mut().zip(items).enumerate() {
            *pair = [item, Cell::pointer(Tag::List, start + 2 * position + 2).marked()];
        }
        self.set(self.top() - 1, Cell::NIL);
        Cell::pointer(Tag::List, start).marked()
    }

    /// A list of fresh variables.
    pub fn list_of_variables(&mut self, length: usize) -> Cell {
        if length == 0 {
            return Cell::NIL;
        }
        self.reserve(2 * length);
        let start = self.top();
        let heads = (start..start + 2 * length).step_by(2);
        self.cells
            .extend(heads.flat_map(|at| [Cell::pointer(Tag::Ref, at), Cell::pointer(Tag::List, at + 2)]));
        self.set(self.top() - 1, Cell::NIL);
        Cell::pointer(Tag::List, start)
    }

    /// Calls `visit` with each dereferenced element. On a cyclic list some are visited twice.
    #[inline]
    pub fn walk_list(&self, list: Cell, mut visit: impl FnMut(Cell)) -> ListEnd {
        // Brent's method: compare with a cell that was passed, moved at doubling intervals.
        let (mut passed, mut steps) = (usize::MAX, 0usize);
        let mut rest = self.deref(list);
        while rest.tag() == Tag::List {
            let at = rest.index();
            if at == passed {
                return ListEnd::Cycle;
            }
            steps += 1;
            if steps & (steps - 1) == 0 {
                passed = at;
            }
            visit(self.deref(self.at(at)));
            rest = self.deref(self.at(at + 1));
        }
        match rest {
            Cell::NIL => ListEnd::Nil,
            _ if rest.is_var() => ListEnd::Var(rest),
            _ => ListEnd::Other(rest),
        }
    }

    /// The number of list cells, and what follows them.
    pub fn skip_list(&self, list: Cell) -> (usize, ListEnd) {
        let mut length = 0;
        let end = self.walk_list(list, |_| length += 1);
        (length, end)
    }

    /// The dereferenced elements of a proper list.
    pub fn list_items(&self, list: Cell) -> Result<Vec<Cell>, ListEnd> {
        // Room for a short list, which then costs one allocation.
        let mut items = Vec::with_capacity(if self.as_cons(list).is_some() { 16 } else { 0 });
        match self.walk_list(list, |item| items.push(item)) {
            ListEnd::Nil => Ok(items),
            end => Err(end),
        }
    }
}
