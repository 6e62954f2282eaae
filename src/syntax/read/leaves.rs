//! The terms that single tokens stand for.

use hashbrown::HashMap;

use super::NamedVariable;
use super::fault::Problem;
use super::number;
use crate::flags::Quotes;
use crate::source::Span;
use crate::term::{Atom, Cell, Heap};

/// The named variables of the clause that is being read.
#[derive(Default)]
pub struct Variables {
    named: Vec<NamedVariable>,
    positions: HashMap<Atom, usize>,
}

impl Variables {
    pub fn occurrence(&mut self, heap: &mut Heap, name: &str, span: Span) -> Cell {
        if name == "_" {
            return heap.new_var();
        }
        let name = Atom::new(name);
        let position = *self.positions.entry(name).or_insert_with(|| {
            self.named.push(NamedVariable { name, cell: heap.new_var(), occurrences: 0, first: span });
            self.named.len() - 1
        });
        self.named[position].occurrences += 1;
        self.named[position].cell
    }

    /// Hands them over, and is ready for the next clause.
    pub fn take(&mut self) -> Vec<NamedVariable> {
        // Clearing takes time in proportion to the capacity, which one huge clause must not set for good.
        const KEPT_CAPACITY: usize = 128;
        if !self.named.is_empty() {
            self.positions.clear();
            self.positions.shrink_to(KEPT_CAPACITY);
        }
        std::mem::take(&mut self.named)
    }
}

#[inline]
pub fn number(heap: &mut Heap, token: &str, negative: bool, iso: bool) -> Result<Cell, Problem> {
    if let Ok(value) = token.parse::<i64>() {
        return Ok(heap.integer(if negative { -value } else { value }));
    }
    Ok(heap.put_number(&number::scan(token, iso).1?.value(negative)?))
}

pub fn text(heap: &mut Heap, content: &str, form: Quotes) -> Cell {
    match form {
        Quotes::Codes => heap.list(content.chars().map(|c| Cell::int(u32::from(c).into()))),
        Quotes::Chars => heap.list(content.chars().map(|c| Atom::from_char(c).into())),
        Quotes::Atom => Atom::new(content).into(),
        Quotes::String => heap.string(content),
    }
}
