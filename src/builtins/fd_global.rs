//! What `library(clpfd/global)` asks of the solver.

use super::{Builtin, det};
use crate::exception::Outcome;
use crate::fd::global;
use crate::machine::Machine;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[det("$fd_global(+Goal)", "Posts a global constraint.", post).pure()];

fn post(m: &mut Machine, args: &[Cell]) -> Outcome {
    let goal = m.compound_arg(args[0])?;
    m.solve_fd(|solver| global::post(solver, goal)).map_err(|error| error.raised_by(goal.functor))
}
