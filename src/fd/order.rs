//! The order of two integers as an atom, for `zcompare/3`.

use super::propagator::{Kind, Status};
use super::solver::Solver;
use super::{Step, Stop};
use crate::term::Compound;

/// `'$order'(Order, X, Y)`. It only finds `Order`; `zcompare/3` itself acts on one that is given.
pub static ORDER: Kind = Kind {
    run,
    residual: |solver, args| {
        let args = solver.args::<3>(args);
        solver.m.heap.compound(atom!("zcompare"), &args)
    },
    is_slow: false,
};

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [order, x, y] = solver.args(args);
    let found = if solver.max(x) < solver.min(y) {
        atom!("<")
    } else if solver.min(x) > solver.max(y) {
        atom!(">")
    } else if x == y || solver.value(x).is_some() && solver.value(y).is_some() {
        atom!("=")
    } else {
        return Ok(if order.is_var() { Status::Waiting } else { Status::Entailed });
    };
    Stop::unless(solver.m.heap.unify(order, found.into())).map(|()| Status::Entailed)
}
