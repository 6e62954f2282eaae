//! Terms: tagged cells, the heap they live on, and the operations that need nothing else.
//!
//! No operation here recurses on the depth of a term, and all of them end on cyclic terms.

#[macro_use]
mod atom;
mod atom_table;
mod attributes;
mod bag;
mod boxed;
mod cell;
mod collect;
mod digits;
mod heap;
mod layout;
mod list;
mod number;
mod occurs;
mod order;
mod pair_guard;
#[cfg(test)]
mod properties;
mod record;
mod trail;
mod unify;
mod walk;

pub use atom::Atom;
pub use atom_table::AtomLevel;
pub use bag::{Bag, BagMark};
pub use cell::{Cell, Functor, MAX_ARITY, Tag};
pub use collect::Collector;
pub use heap::{Compound, HEAP_MARGIN, Heap, Var, View};
pub use layout::{HeapLayout, VecLayout};
pub use list::ListEnd;
pub use number::Number;
pub use occurs::OccursCheck;
pub use record::{Attributes, Record, RecordView};
