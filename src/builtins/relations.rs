//! How the goals of a rule read the facts of a saturation.

use super::{Builtin, nondet};
use crate::forward::fact;

pub const BUILTINS: &[Builtin] = &[
    nondet("$fact(+Relation, ?Goal)", "Goal is a fact so far.", fact).pure(),
    nondet("$fact(+Relation, ?Goal, +From, +To, -Row)", "Goal is a fact in this range of rows.", fact).pure(),
];
