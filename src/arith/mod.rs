//! Arithmetic. Compiled code does the common cases on small integers and floats itself.
//!
//! Evaluation has two tiers. `quick` computes on machine words and gives up on anything unusual,
//! errors included. `evaluate` then starts again with the general definitions of `table`.
//! Between them, `large` takes the commonest operations of compiled code on big integers.

mod bounds;
mod evaluate;
mod integer;
mod large;
mod mixed;
mod power;
pub mod quick;
mod random;
mod rounding;
mod stepwise;
mod table;

pub use integer::{floored_division, integer_root};
pub use mixed::to_float;
pub use random::Generator;
pub use stepwise::quick_root;
pub use table::FUNCTIONS;

use crate::term::{Cell, Functor, Heap};

/// Whether `name/arity` is a function of numbers that `is/2` knows.
pub fn is_evaluable(functor: Functor) -> bool {
    table::find(functor).is_some_and(|function| !matches!(function.body, table::Body::RoundToward))
}

/// Whether an acyclic expression reads a clock or draws a random number.
pub fn is_impure(heap: &Heap, expression: Cell) -> bool {
    let mut pending = vec![expression];
    while let Some(term) = pending.pop() {
        let Some(part) = heap.as_callable(term) else { continue };
        if table::find(part.functor).is_some_and(|function| function.impure) {
            return true;
        }
        pending.extend(heap.args(part));
    }
    false
}
