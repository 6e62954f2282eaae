//! Attributed variables, and the queue of those that have been bound.
//!
//! The cell after such a variable holds `att(Module, Value, More)`, a chain that ends in `[]`.

use super::cell::ATTRIBUTED;
use super::{Atom, Cell, Heap, Tag};

/// In the queue, in place of attributes: the value is a goal to run.
const DEFERRED: Cell = Cell::atom(atom!("call"));

impl Heap {
    /// The chain of a dereferenced term.
    #[inline(always)]
    pub fn attributes(&self, term: Cell) -> Cell {
        if term.is_attributed() { self.at(term.index() + 1) } else { Cell::NIL }
    }

    /// The modules and values of a chain.
    #[inline(always)]
    pub fn each_attribute(&self, mut chain: Cell) -> impl Iterator<Item = (Cell, Cell)> {
        std::iter::from_fn(move || {
            let first = (chain.tag() == Tag::Struct).then(|| chain.index() + 1)?;
            chain = self.at(first + 2);
            Some((self.at(first), self.at(first + 1)))
        })
    }

    #[inline(always)]
    pub fn attribute_in(&self, chain: Cell, module: Atom) -> Option<Cell> {
        self.each_attribute(chain).find(|&(name, _)| name == module.into()).map(|(_, value)| value)
    }

    pub fn attribute_chain(&mut self, attributes: &[(Cell, Cell)]) -> Cell {
        let link =
            |rest, &(module, value): &(Cell, Cell)| self.compound(atom!("att"), &[module, value, rest]);
        attributes.iter().rfold(Cell::NIL, link)
    }

    /// A chain like this one, with the module's value replaced, added or left out.
    pub fn chain_with(&mut self, chain: Cell, module: Atom, value: Option<Cell>) -> Cell {
        let mut attributes: smallvec::SmallVec<[_; 4]> = self.each_attribute(chain).collect();
        match (attributes.iter().position(|&(name, _)| name == module.into()), value) {
            (Some(at), Some(value)) => attributes[at].1 = value,
            (Some(at), None) => _ = attributes.remove(at),
            (None, Some(value)) => attributes.push((module.into(), value)),
            (None, None) => return chain,
        }
        self.attribute_chain(&attributes)
    }

    /// Gives a dereferenced variable this chain, until backtracking. It must be dereferenced again.
    pub fn set_attributes(&mut self, var: Cell, chain: Cell) {
        self.reserve(2);
        let fresh = Cell::pointer(Tag::Ref, self.top());
        match (var.is_attributed(), chain == Cell::NIL) {
            (false, true) => {}
            (true, false) => self.assign(var.index() + 1, chain),
            (true, true) => {
                self.cells.push(fresh);
                self.bind_quietly(var, fresh);
            }
            (false, false) => {
                let attributed = Cell(fresh.0 | ATTRIBUTED);
                self.cells.extend([attributed, chain]);
                self.bind_quietly(var, attributed);
            }
        }
    }

    #[cold]
    pub(super) fn wake(&mut self, var: Cell, value: Cell) {
        self.woken.extend([self.at(var.index() + 1), value]);
    }

    /// For a determinate built-in: the goal runs as soon as that has succeeded.
    pub fn defer(&mut self, goal: Cell) {
        self.woken.extend([DEFERRED, goal]);
    }

    #[inline(always)]
    pub fn has_woken(&self) -> bool {
        self.woken.len() > self.woken_floor
    }

    /// Hides the queue from nested work. The result is for `woken_floor`, when that is over.
    pub fn hide_woken(&mut self) -> usize {
        std::mem::replace(&mut self.woken_floor, self.woken.len())
    }

    /// Empties the queue into a list of `Attributes-Value` and `call-Goal`, for `'$wake'/1`.
    pub fn take_woken(&mut self) -> Cell {
        let mut list = Cell::NIL;
        while self.has_woken() {
            let pair = self.woken.len() - 2;
            let entry = self.compound(atom!("-"), &[self.woken[pair], self.woken[pair + 1]]);
            list = self.compound(atom!("."), &[entry, list]);
            self.woken.truncate(pair);
        }
        list
    }
}
