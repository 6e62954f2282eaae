//! A copy of a term that outlasts backtracking, cut down to a size that can be read.

use crate::explain::quote::text_of;
use crate::machine::Machine;
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Attributes, Cell, Heap, Record, Var};

/// Of the variable that stands for each part that was left out.
const ELLIPSIS: Atom = atom!("...");
/// Of the right side of `=`.
const VALUE_PRIORITY: u16 = 699;

pub type Names = Vec<(Var, Atom)>;

pub struct Snapshot {
    term: Record,
    names: Box<[Atom]>,
}

impl Snapshot {
    /// Keeps at most `size` compound terms of each argument.
    pub fn take(m: &mut Machine, term: Cell, size: usize, name: impl Fn(&Machine, Cell) -> Atom) -> Snapshot {
        let scope = m.enter_scope();
        let first_new = m.heap.top();
        let term = abridged(&mut m.heap, term, size);
        let name = |var: Var| if var.0 < first_new { name(m, var.cell()) } else { ELLIPSIS };
        let names = m.heap.variables(term).into_iter().map(name).collect();
        let term = Record::new(&mut m.heap, term, Attributes::Drop);
        m.leave_scope(&scope);
        Snapshot { term, names }
    }

    pub fn is_whole(&self) -> bool {
        !self.names.contains(&ELLIPSIS)
    }

    pub fn is_variant_of(&self, other: &Snapshot) -> bool {
        self.is_whole() && self.term == other.term
    }

    pub fn load(&self, heap: &mut Heap) -> (Cell, Names) {
        let term = heap.load(&self.term);
        (term, heap.variables(term).into_iter().zip(self.names.iter().copied()).collect())
    }

    /// As a goal between commas.
    pub fn text(&self, m: &mut Machine) -> String {
        let (term, names) = self.load(&mut m.heap);
        text_of(m, term, &names)
    }

    /// As the right side of an equation.
    pub fn value_text(&self, m: &mut Machine) -> String {
        let (term, names) = self.load(&mut m.heap);
        let options =
            WriteOptions { variable_names: &names, priority: VALUE_PRIORITY, ..m.write_options().quoted() };
        options.text(&m.heap, term)
    }
}

fn abridged(heap: &mut Heap, term: Cell, size: usize) -> Cell {
    let Some(compound) = heap.as_compound(term).filter(|_| !heap.is_tree_within(term, size)) else {
        return term;
    };
    let args: Vec<Cell> = heap.args(compound).collect();
    let args: Vec<Cell> = args.into_iter().map(|arg| beginning(heap, arg, size)).collect();
    heap.compound(compound.name(), &args)
}

/// A copy of the first compound terms from the left, with fresh variables for the others.
fn beginning(heap: &mut Heap, term: Cell, size: usize) -> Cell {
    let root = heap.new_var();
    let (mut pending, mut left) = (vec![(root, term)], size);
    while let Some((hole, part)) = pending.pop() {
        let copy = match heap.as_compound(part) {
            None => heap.embed(part),
            Some(_) if left == 0 => continue,
            Some(compound) => {
                left -= 1;
                let copy = heap.skeleton(compound.functor);
                pending.extend(heap.args(heap.compound_at(copy)).zip(heap.args(compound)).rev());
                copy
            }
        };
        heap.bind(hole, copy);
    }
    heap.deref(root)
}
