//! Searching the trees of `library(assoc)`, and building one at once. Updates are in Prolog.

use std::cmp::Ordering;

use super::sorting::pair_arg;
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Heap};

pub const BUILTINS: &[Builtin] = &[
    det("$assoc_value(+Key, +Assoc, -Value)", "Assoc maps Key to Value.", assoc_value).pure(),
    det("$ordered_assoc(+Pairs, -Assoc)", "Assoc has the pairs, whose keys strictly ascend.", ordered_assoc)
        .pure(),
];

/// No balanced tree that fits in memory is this deep, so a search that gets here is in some other term.
const MAX_DEPTH: usize = 128;

fn assoc_value(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut tree = args[1];
    for _ in 0..MAX_DEPTH {
        if tree == atom!("t").into() {
            return Ok(false);
        }
        let Some([key, value, _, left, right]) = m.heap.match_args(tree, atom!("t")) else { break };
        tree = match m.heap.compare(args[0], key) {
            Ordering::Less => left,
            Ordering::Greater => right,
            Ordering::Equal => return m.unify(args[2], value),
        };
    }
    Err(Exception::expected(atom!("assoc"), tree))
}

fn ordered_assoc(m: &mut Machine, args: &[Cell]) -> Outcome {
    let pairs =
        m.list_arg(args[0])?.into_iter().map(|pair| pair_arg(m, pair)).collect::<Outcome<Vec<_>>>()?;
    if !pairs.is_sorted_by(|[a, _], [b, _]| m.heap.compare(*a, *b).is_lt()) {
        return Ok(false);
    }
    m.ensure_room(6 * pairs.len())?;
    let (tree, _) = balanced(&mut m.heap, &pairs);
    m.unify(args[1], tree)
}

/// The tree and its height. The left half is never the smaller.
fn balanced(heap: &mut Heap, pairs: &[[Cell; 2]]) -> (Cell, usize) {
    let (before, rest) = pairs.split_at(pairs.len() / 2);
    let [[key, value], after @ ..] = rest else { return (atom!("t").into(), 0) };
    let ((left, left_height), (right, right_height)) = (balanced(heap, before), balanced(heap, after));
    let lean = if left_height > right_height { atom!("<") } else { atom!("-") };
    (heap.compound(atom!("t"), &[*key, *value, lean.into(), left, right]), left_height + 1)
}
