//! The search of `library(assoc)`, whose trees are built in Prolog.

use std::cmp::Ordering;

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] =
    &[det("$assoc_value(+Key, +Assoc, -Value)", "Assoc maps Key to Value.", assoc_value).pure()];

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
