//! Quotients and remainders.

use super::{corners, magnitude, over_signs, product_range, set_magnitude};
use crate::fd::Step;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, ONE, ZERO};
use crate::fd::solver::Solver;
use crate::term::Cell;

/// A floored division leaves a remainder with the sign of the divisor.
fn floored_remainders(solver: &Solver, y: Cell) -> (Int, Int) {
    ((&solver.min(y) + &ONE).min(ZERO), (&solver.max(y) - &ONE).max(ZERO))
}

/// The bounds of the numbers that `y` divides with a quotient in the range.
fn dividends(solver: &Solver, is_floored: bool, y: Cell, quotients: &(Int, Int)) -> (Int, Int) {
    let (min, max) = product_range(quotients, &solver.bounds(y));
    let (below, above) = if is_floored {
        floored_remainders(solver, y)
    } else {
        let most = &magnitude(solver, y).1 - &ONE;
        (if min.sign() > 0 { ZERO } else { -&most }, if max.sign() < 0 { ZERO } else { most })
    };
    (&min + &below, &max + &above)
}

/// `z = x div y`, or `z = x // y`.
pub fn quotient(solver: &mut Solver, is_floored: bool, x: Cell, y: Cell, z: Cell) -> Step {
    solver.remove(y, &ZERO)?;
    let (divide, range) = (if is_floored { Int::floor } else { Int::truncated }, solver.bounds(x));
    solver.restrict(z, &over_signs(solver, y, |part| corners(&range, part, divide, divide)))?;

    if solver.value(y).is_some() && solver.has_holes(z) {
        let quotients = solver.domain(z);
        let ranges = quotients.intervals().iter().map(|range| dividends(solver, is_floored, y, range));
        solver.restrict(x, &Domain::of_intervals(ranges))?;
    } else {
        let (min, max) = dividends(solver, is_floored, y, &solver.bounds(z));
        solver.set_bounds(x, &min, &max)?;
    }

    // The two divisions agree where the quotient is not negative.
    if !is_floored || solver.min(z).sign() >= 0 {
        let ((least, most), (fewest, greatest)) = (magnitude(solver, x), magnitude(solver, z));
        let max = if fewest == ZERO { Int::Sup } else { most.floor(&fewest) };
        set_magnitude(solver, y, &least.floor(&(&greatest + &ONE)) + &ONE, max)?;
    }
    let sign = |term| if solver.min(term).sign() > 0 { 1 } else { -i64::from(solver.max(term).sign() < 0) };
    // Flooring takes every negative fraction below zero.
    let quotient_sign = if is_floored && solver.min(z).sign() >= 0 { 1 } else { sign(z) };
    match sign(x) * quotient_sign {
        1 => solver.set_min(y, &ONE),
        -1 => solver.set_max(y, &-&ONE),
        _ => Ok(()),
    }
}

/// `z = x mod y`, or `z = x rem y`.
pub fn remainder(solver: &mut Solver, is_floored: bool, x: Cell, y: Cell, z: Cell) -> Step {
    solver.remove(y, &ZERO)?;
    let ((low, high), (least, most)) = (solver.bounds(x), magnitude(solver, y));
    let (min, max) = if is_floored { floored_remainders(solver, y) } else { (&ONE - &most, &most - &ONE) };
    solver.set_bounds(z, &min, &max)?;
    let is_positive = low.sign() >= 0 && (!is_floored || solver.min(y).sign() > 0);
    let is_negative = high.sign() <= 0 && (!is_floored || solver.max(y).sign() < 0);
    let is_below_divisor = low.abs().max(high.abs()) < least;
    if is_positive || is_negative || !is_floored {
        if is_below_divisor {
            return solver.equate(x, z);
        }
        solver.set_bounds(z, &low.min(ZERO), &high.max(ZERO))?;
    }

    let (min, max) = solver.bounds(z);
    set_magnitude(solver, y, &magnitude(solver, z).0 + &ONE, Int::Sup)?;
    if min.sign() > 0 {
        solver.set_min(if is_floored { y } else { x }, &min)?;
    } else if max.sign() < 0 {
        solver.set_max(if is_floored { y } else { x }, &max)?;
    }
    match solver.value(y) {
        Some(divisor) if is_floored => periodic(solver, x, &divisor, z),
        Some(divisor) if solver.min(x).sign() >= 0 => periodic(solver, x, &divisor.abs(), z),
        Some(divisor) if solver.max(x).sign() <= 0 => periodic(solver, x, &-&divisor.abs(), z),
        _ => Ok(()),
    }
}

/// `z = x mod divisor`: each bound of `x` moves to the next value whose remainder is within those of `z`.
fn periodic(solver: &mut Solver, x: Cell, divisor: &Int, z: Cell) -> Step {
    let (period, (min, max), (low, high)) = (divisor.abs(), solver.bounds(z), solver.bounds(x));
    let start = |bound: &Int| bound - &bound.modulo(divisor);
    if low.is_finite() {
        let first = if low.modulo(divisor) > max { &start(&low) + &period } else { start(&low) };
        solver.set_min(x, &(&first + &min))?;
    }
    if high.is_finite() {
        let last = if high.modulo(divisor) < min { &start(&high) - &period } else { start(&high) };
        solver.set_max(x, &(&last + &max))?;
    }
    let (low, high) = solver.bounds(x);
    if low.is_finite() && high.is_finite() && start(&low) == start(&high) {
        solver.restrict(z, &solver.domain(x).shifted(&-&start(&low)))?;
    }
    Ok(())
}
