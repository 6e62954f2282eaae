//! The functions that are not linear: `z = f(x, y)`.

mod division;
mod power;

use super::domain::Domain;
use super::int::{Int, MINUS_ONE, ONE, ZERO};
use super::linear::{Linear, Relation, Sum};
use super::propagator::{Kind, Status};
use super::solver::{Event, Solver};
use super::{Step, Stop};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Functor};

/// How far a bound is moved one value at a time, where nothing better is known.
const SHAVED_VALUES: usize = 64;

/// `'$function'(Name, X, Y, Z)`. `Y` is zero for a function of one argument.
pub static FUNCTION: Kind = Kind { run, residual, is_slow: false };

fn arity(name: Atom) -> Option<usize> {
    match name {
        atom!("abs") | atom!("msb") | atom!("lsb") | atom!("popcount") => Some(1),
        atom!("*") | atom!("//") | atom!("div") | atom!("mod") | atom!("rem") | atom!("^") => Some(2),
        atom!("min") | atom!("max") | atom!("/\\") | atom!("\\/") | atom!("xor") => Some(2),
        _ => None,
    }
}

pub fn is_known(functor: Functor) -> bool {
    arity(functor.name()) == Some(functor.arity())
}

/// `None` where it has no value.
pub fn evaluate(m: &mut Machine, name: Atom, x: &Int, y: &Int) -> Outcome<Option<Int>> {
    let is_undefined = match name {
        atom!("*") if !x.is_long() && !y.is_long() => return Ok(Some(x * y)),
        atom!("//") | atom!("div") | atom!("mod") | atom!("rem") => *y == ZERO,
        atom!("^") => y.sign() < 0 && !x.is_unit(),
        atom!("msb") | atom!("lsb") => x.sign() <= 0,
        atom!("popcount") => x.sign() < 0,
        _ => false,
    };
    match arity(name) {
        _ if is_undefined => Ok(None),
        Some(1) => m.apply_unary(name, x.number()).map(Int::of_number),
        _ => m.apply_binary(name, x.number(), y.number()).map(Int::of_number),
    }
}

pub fn post(solver: &mut Solver, name: Atom, x: Cell, y: Cell, z: Cell) {
    let event = if matches!(name, atom!("*") | atom!("^")) { Event::Bounds } else { Event::Domain };
    solver.post(atom!("$function"), &[name.into(), x, y, z], [x, y, z], event);
}

fn residual(solver: &mut Solver, args: Compound) -> Cell {
    let [name, x, y, z] = solver.args(args);
    let name = name.as_atom().unwrap_or(atom!("*"));
    let call = solver.m.heap.compound(name, &[x, y][..arity(name).unwrap_or(2)]);
    let is_prefix = matches!(name, atom!("min") | atom!("max")) || arity(name) == Some(1);
    solver.m.heap.compound(atom!("#="), &if is_prefix { [z, call] } else { [call, z] })
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [name, x, y, z] = solver.args(args);
    let name = name.as_atom().unwrap_or(atom!("*"));
    if let (Some(x), Some(y)) = (solver.value(x), solver.value(y)) {
        let value = evaluate(solver.m, name, &x, &y)?.ok_or(Stop::Fail)?;
        return solver.fix(z, &value).map(|()| Status::Entailed);
    }
    let is_product = !matches!(name, atom!("min") | atom!("max") | atom!("abs"));
    // Bounds that are squared again and again would fill any memory.
    if is_product && [x, y, z].into_iter().any(|x| solver.has_long_bound(x)) {
        return Ok(Status::Waiting);
    }
    match name {
        atom!("*") => return product(solver, x, y, z),
        atom!("min") | atom!("max") => return extreme(solver, name == atom!("max"), x, y, z),
        atom!("^") => return power::narrow(solver, x, y, z),
        atom!("abs") => {
            solver.restrict(z, &solver.domain(x).magnitudes())?;
            solver.restrict(x, &solver.domain(z).mirrored())?;
            return Ok(if solver.value(z).is_some() { Status::Entailed } else { Status::Waiting });
        }
        atom!("//") | atom!("div") | atom!("mod") | atom!("rem") if x == y => {
            solver.remove(y, &ZERO)?;
            let result = if matches!(name, atom!("//") | atom!("div")) { ONE } else { ZERO };
            return solver.fix(z, &result).map(|()| Status::Entailed);
        }
        atom!("//") | atom!("div") if solver.value(y).is_some_and(|divisor| divisor.is_unit()) => {
            return product(solver, x, y, z);
        }
        atom!("//") | atom!("div") => division::quotient(solver, name == atom!("div"), x, y, z)?,
        atom!("mod") | atom!("rem") if y == z => return Err(Stop::Fail),
        atom!("mod") | atom!("rem") => division::remainder(solver, name == atom!("mod"), x, y, z)?,
        _ if arity(name) == Some(1) => solver.set_min(z, &ZERO)?,
        _ => {}
    }
    shave(solver, name, x, y, z).map(|()| Status::Waiting)
}

/// With one argument known, moves the bounds of the other to values whose result is possible.
fn shave(solver: &mut Solver, name: Atom, x: Cell, y: Cell, z: Cell) -> Step {
    let (open, other) = match (solver.value(x), solver.value(y)) {
        (Some(other), None) => (y, other),
        (None, Some(other)) => (x, other),
        _ => return Ok(()),
    };
    let (mut min, mut max) = solver.bounds(open);
    for (bound, step) in [(&mut min, ONE), (&mut max, MINUS_ONE)] {
        let mut value = bound.clone();
        for _ in 0..if value.is_finite() { SHAVED_VALUES } else { 0 } {
            let (first, second) = if open == x { (&value, &other) } else { (&other, &value) };
            if evaluate(solver.m, name, first, second)?.is_some_and(|result| solver.contains(z, &result)) {
                *bound = value;
                break;
            }
            value = &value + &step;
        }
    }
    solver.set_bounds(open, &min, &max)
}

/// The least of `low` and the greatest of `high` over the corners of two ranges.
fn corners(
    (a, b): &(Int, Int),
    (c, d): &(Int, Int),
    low: impl Fn(&Int, &Int) -> Int,
    high: impl Fn(&Int, &Int) -> Int,
) -> (Int, Int) {
    let pairs = [(a, c), (a, d), (b, c), (b, d)];
    pairs.iter().fold((Int::Sup, Int::Inf), |(min, max), (x, y)| (min.min(low(x, y)), max.max(high(x, y))))
}

fn product_range(x: &(Int, Int), y: &(Int, Int)) -> (Int, Int) {
    corners(x, y, |x, y| x * y, |x, y| x * y)
}

/// What dividing a range by the negative values of `divisor` may give, and by its positive values.
fn over_signs(solver: &Solver, divisor: Cell, quotients: impl Fn(&(Int, Int)) -> (Int, Int)) -> Domain {
    let domain = solver.domain(divisor);
    let parts = [domain.within(Int::Inf, MINUS_ONE), domain.within(ONE, Int::Sup)];
    let ranges =
        parts.iter().filter(|part| !part.is_empty()).map(|part| quotients(&(part.min(), part.max())));
    Domain::of_intervals(ranges.filter(|(min, max)| min <= max))
}

/// The least and the greatest absolute value.
fn magnitude(solver: &Solver, x: Cell) -> (Int, Int) {
    let magnitudes = solver.domain(x).magnitudes();
    (magnitudes.min(), magnitudes.max())
}

fn set_magnitude(solver: &mut Solver, x: Cell, min: Int, max: Int) -> Step {
    solver.restrict(x, &Domain::interval(min.max(ZERO), max).mirrored())
}

fn product(solver: &mut Solver, x: Cell, y: Cell, z: Cell) -> Step<Status> {
    if x == y {
        post(solver, atom!("^"), x, Cell::int(2), z);
        return Ok(Status::Entailed);
    }
    for (known, other) in [(x, y), (y, x)] {
        if let Some(factor) = solver.value(known) {
            let sum = Sum::of(&solver.m.heap, [(factor, other), (MINUS_ONE, z)], ZERO);
            return Linear { sum, relation: Relation::Equal }.post(solver).map(|()| Status::Entailed);
        }
    }
    for (factor, other) in [(x, y), (y, x)] {
        if other == z && !solver.contains(z, &ZERO) {
            return solver.fix(factor, &ONE).map(|()| Status::Entailed);
        } else if other == z && !solver.contains(factor, &ONE) {
            return solver.fix(z, &ZERO).map(|()| Status::Entailed);
        }
    }
    let (min, max) = product_range(&solver.bounds(x), &solver.bounds(y));
    solver.set_bounds(z, &min, &max)?;
    for (factor, other) in [(x, y), (y, x)] {
        if !solver.contains(z, &ZERO) {
            solver.remove(factor, &ZERO)?;
        } else if solver.contains(other, &ZERO) {
            continue;
        }
        let range = solver.bounds(z);
        solver.restrict(
            factor,
            &over_signs(solver, other, |part| corners(&range, part, Int::ceiling, Int::floor)),
        )?;
    }
    Ok(Status::Waiting)
}

/// The minimum is the maximum with every bound mirrored.
fn extreme(solver: &mut Solver, is_max: bool, x: Cell, y: Cell, z: Cell) -> Step<Status> {
    let orient = |(min, max): (Int, Int)| if is_max { (min, max) } else { (-&max, -&min) };
    let [own, other, result] = [x, y, z].map(|term| orient(solver.bounds(term)));
    for (winner, loser, (least, _), (_, most)) in [(x, y, &own, &other), (y, x, &other, &own)] {
        if most <= least || *most < result.0 || x == y {
            let signs = if is_max { [ONE, MINUS_ONE] } else { [MINUS_ONE, ONE] };
            let sum = Sum::of(&solver.m.heap, signs.into_iter().zip([loser, winner]), ZERO);
            Linear { sum, relation: Relation::AtMost }.post(solver)?;
            return solver.equate(winner, z).map(|()| Status::Entailed);
        }
    }
    let (min, max) = orient((own.0.max(other.0), own.1.max(other.1)));
    solver.restrict(z, &solver.domain(x).union(&solver.domain(y)).within(min, max))?;
    let (min, max) = orient((Int::Inf, orient(solver.bounds(z)).1));
    [x, y].into_iter().try_for_each(|term| solver.set_bounds(term, &min, &max)).map(|()| Status::Waiting)
}
