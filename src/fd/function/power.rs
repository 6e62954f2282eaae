//! `z = x ^ y`.

use super::{magnitude, set_magnitude};
use crate::fd::Step;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, MINUS_ONE, ONE, ZERO};
use crate::fd::propagator::Status;
use crate::fd::solver::Solver;
use crate::term::Cell;

const TWO: Int = Int::Small(2);

/// The least number whose power reaches `value`, which is not negative.
fn root_upwards(value: &Int, degree: &Int) -> Int {
    if *value == ZERO { ZERO } else { &(value - &ONE).root(degree) + &ONE }
}

pub fn narrow(solver: &mut Solver, x: Cell, y: Cell, z: Cell) -> Step<Status> {
    // A root of either sign fits, so nothing will be left to wait for.
    let is_settled = solver.value(z).is_some()
        && solver.value(y).is_some_and(|exponent| exponent.sign() > 0 && !exponent.is_odd());
    match (solver.value(x), solver.value(y)) {
        (Some(ONE), _) | (_, Some(ZERO)) => return solver.fix(z, &ONE).map(|()| Status::Entailed),
        (_, Some(ONE)) => return solver.equate(x, z).map(|()| Status::Entailed),
        (_, Some(exponent)) if !exponent.is_odd() => solver.set_min(z, &ZERO)?,
        (_, Some(exponent)) if exponent.sign() > 0 => odd_power(solver, x, &exponent, z)?,
        _ => {}
    }
    if !solver.contains(x, &ONE) && !solver.contains(x, &MINUS_ONE) {
        solver.set_min(y, &ZERO)?;
    }
    if solver.max(y).sign() < 0 {
        set_magnitude(solver, x, ONE, ONE)?;
    }
    if solver.min(x).sign() >= 0 {
        solver.set_min(z, &ZERO)?;
    }
    if solver.max(z).sign() < 0 {
        solver.set_max(x, &MINUS_ONE)?;
    }
    if !solver.contains(z, &ONE) {
        solver.remove(y, &ZERO)?;
    }
    narrow_result(solver, x, y, z)?;
    narrow_arguments(solver, x, y, z)?;
    Ok(if is_settled { Status::Entailed } else { Status::Waiting })
}

/// It keeps signs and order.
fn odd_power(solver: &mut Solver, x: Cell, exponent: &Int, z: Cell) -> Step {
    let signed = |bound: &Int, of_magnitude: &dyn Fn(&Int) -> Option<Int>| {
        of_magnitude(&bound.abs()).map(|found| &found * &Int::Small(bound.sign()))
    };
    let (low, high) = solver.bounds(x);
    let power = |bound: &Int| signed(bound, &|magnitude| magnitude.power(exponent));
    solver.set_bounds(z, &power(&low).unwrap_or(Int::Inf), &power(&high).unwrap_or(Int::Sup))?;
    let root_down =
        |bound: &Int| if bound.sign() < 0 { -&root_upwards(&-bound, exponent) } else { bound.root(exponent) };
    let (low, high) = solver.bounds(z);
    solver.set_bounds(x, &-&root_down(&-&low), &root_down(&high))
}

fn narrow_result(solver: &mut Solver, x: Cell, y: Cell, z: Cell) -> Step {
    let ((least, most), (low, high)) = (magnitude(solver, x), solver.bounds(y));
    let min = if least == ZERO { ZERO } else { least.power(&low.clone().max(ZERO)).unwrap_or(least) };
    let max = most.power(&high.max(ZERO)).unwrap_or(Int::Sup);
    set_magnitude(solver, z, min, if low.sign() <= 0 { max.max(ONE) } else { max })
}

fn narrow_arguments(solver: &mut Solver, x: Cell, y: Cell, z: Cell) -> Step {
    let (fewest, greatest) = magnitude(solver, z);
    if greatest == ZERO {
        solver.set_min(y, &ONE)?;
        return solver.fix(x, &ZERO);
    }
    if fewest >= TWO {
        solver.set_min(y, &ONE)?;
        set_magnitude(solver, x, TWO, Int::Sup)?;
    }
    let (least, most) = magnitude(solver, x);
    if least >= TWO {
        solver.set_max(y, &greatest.logarithm(&least))?;
    }
    if fewest >= TWO && most.is_finite() {
        solver.set_min(y, &(&(&fewest - &ONE).logarithm(&most) + &ONE))?;
    }
    if most == ZERO && fewest == ONE {
        solver.restrict(y, &Domain::single(ZERO))?;
    }
    let (low, high) = solver.bounds(y);
    if low.sign() > 0 {
        let min = if high.is_finite() { root_upwards(&fewest, &high) } else { fewest.min(ONE) };
        set_magnitude(solver, x, min, greatest.root(&low))?;
    }
    Ok(())
}
