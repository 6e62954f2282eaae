//! The hash tables of `library(nb_set)`: `nb_set(buckets(Chain, ...), Size)`.

use super::measures::hash_of;
use super::{Builtin, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Compound, Heap};

// A call of its own, as `nb_setarg/3` is.
pub const BUILTINS: &[Builtin] = &[reentrant(
    "$add_variant(+Term, +Set, ?New)",
    "Adds a copy of Term to Set for good, unless a variant is there; New says which.",
    add_variant,
)];

/// How many times as many buckets a table gets when it has more elements than buckets.
const GROWTH: usize = 4;

fn bucket_of(heap: &Heap, term: Cell, buckets: usize) -> usize {
    hash_of(heap, term, usize::MAX).0 as usize % buckets
}

/// The set, its buckets and its size.
fn set_arg(heap: &Heap, set: Cell) -> Option<(Compound, Compound, usize)> {
    let [buckets, size] = heap.match_args(set, atom!("nb_set"))?;
    let buckets = heap.as_compound(buckets).filter(|buckets| buckets.arity() > 0)?;
    Some((heap.as_compound(set)?, buckets, size.as_int()?.try_into().ok()?))
}

fn add_variant(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (set, buckets, size) =
        set_arg(&m.heap, args[1]).ok_or_else(|| Exception::expected(atom!("nb_set"), args[1]))?;
    let position = bucket_of(&m.heap, args[0], buckets.arity());
    let (chain, mut is_known) = (m.heap.arg(buckets, position), false);
    m.heap.walk_list(chain, |known| is_known = is_known || m.heap.is_variant(known, args[0]));
    if is_known {
        return m.unify(args[2], atom!("false"));
    }
    if !m.unify(args[2], atom!("true"))? {
        return Ok(false);
    }
    let longer = m.heap.list_with_tail([args[0]], chain);
    let longer = m.heap.duplicate(longer);
    m.heap.set_arg_lastingly(buckets, position, longer);
    m.heap.set_arg_lastingly(set, 1, Cell::size(size + 1));
    if size >= buckets.arity() {
        let larger = rehashed(m, buckets)?;
        m.heap.set_arg_lastingly(set, 0, larger);
    }
    Ok(true)
}

/// A copy of the elements in more buckets.
fn rehashed(m: &mut Machine, buckets: Compound) -> Outcome<Cell> {
    let count = GROWTH * buckets.arity();
    m.ensure_room(3 * count)?;
    let mut chains = vec![Cell::NIL; count];
    let mut elements = Vec::with_capacity(buckets.arity() + 1);
    for chain in m.heap.args(buckets) {
        m.heap.walk_list(chain, |element| elements.push(element));
    }
    for element in elements {
        let chain = &mut chains[bucket_of(&m.heap, element, count)];
        *chain = m.heap.list_with_tail([element], *chain);
    }
    let larger = m.heap.compound(atom!("buckets"), &chains);
    Ok(m.heap.duplicate(larger))
}
