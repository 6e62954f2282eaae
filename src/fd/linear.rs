//! Linear constraints: a sum of multiples of variables and a constant, compared with zero.

use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};

use super::domain::Domain;
use super::int::{Int, MINUS_ONE, ONE, ZERO};
use super::propagator::{Kind, Status};
use super::solver::{Event, Solver};
use super::{Step, Stop};
use crate::term::{Atom, Cell, Compound, Heap};

/// Up to this many terms are compared with each other at every run, to notice two that became one.
const FEW_TERMS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

#[derive(Clone)]
pub struct Sum {
    /// Once it is `simplified`: distinct unbound variables, with coefficients that are not zero.
    pub terms: SmallVec<[(Int, Cell); FEW_TERMS]>,
    pub constant: Int,
}

#[derive(Clone)]
pub struct Linear {
    pub sum: Sum,
    pub relation: Relation,
}

/// `'$linear'(Relation, Constant, A1, X1, A2, X2, ...)`.
pub static LINEAR: Kind = Kind {
    run: |solver, args| Linear::stored(solver, args, 0).narrow(solver),
    residual: |solver, args| Linear::stored(solver, args, 0).goal(&mut solver.m.heap),
    is_slow: false,
};

/// `'$differ'(X, Y, C)` is `X #\= Y + C`, the commonest constraint of all.
pub static DIFFER: Kind = Kind {
    run: |solver, args| {
        let [x, y, offset] = solver.args(args);
        let offset = Int::stored(&solver.m.heap, offset);
        match (solver.value(x), solver.value(y)) {
            (Some(value), _) => solver.remove(y, &(&value - &offset))?,
            (_, Some(value)) => solver.remove(x, &(&value + &offset))?,
            _ if x == y => Stop::unless(offset != ZERO)?,
            _ => return Ok(Status::Waiting),
        }
        Ok(Status::Entailed)
    },
    residual: |solver, args| {
        let [x, y, offset] = solver.args(args);
        let sum = Sum {
            terms: smallvec![(ONE, x), (MINUS_ONE, y)],
            constant: -&Int::stored(&solver.m.heap, offset),
        };
        Linear { sum, relation: Relation::Unequal }.goal(&mut solver.m.heap)
    },
    is_slow: false,
};

impl Sum {
    pub fn constant(constant: Int) -> Sum {
        Sum { terms: SmallVec::new(), constant }
    }

    /// Of integers and variables.
    pub fn of(heap: &Heap, terms: impl IntoIterator<Item = (Int, Cell)>, constant: Int) -> Sum {
        let mut sum = Sum::constant(constant);
        terms.into_iter().for_each(|(coefficient, x)| sum.push(heap, coefficient, x));
        sum.simplified(heap)
    }

    #[inline(always)]
    pub fn push(&mut self, heap: &Heap, coefficient: Int, x: Cell) {
        let x = heap.deref(x);
        if x.is_var() {
            self.terms.push((coefficient, x));
        } else {
            self.constant = &self.constant + &(&coefficient * &Int::stored(heap, x));
        }
    }

    pub fn add(&mut self, factor: &Int, other: &Sum) {
        self.constant = &self.constant + &(factor * &other.constant);
        self.terms.extend(other.terms.iter().map(|(coefficient, x)| (factor * coefficient, *x)));
    }

    pub fn simplified(self, heap: &Heap) -> Sum {
        let (mut sum, mut places) = (Sum::constant(self.constant), HashMap::new());
        let is_long = self.terms.len() > 4 * FEW_TERMS;
        for (coefficient, x) in self.terms {
            let (x, end) = (heap.deref(x), sum.terms.len());
            let place = match is_long && x.is_var() {
                true => *places.entry(x.index()).or_insert(end),
                false => {
                    sum.terms.iter().take(4 * FEW_TERMS).position(|&(_, other)| other == x).unwrap_or(end)
                }
            };
            match sum.terms.get_mut(place) {
                Some((earlier, _)) => *earlier = &*earlier + &coefficient,
                None => sum.push(heap, coefficient, x),
            }
        }
        sum.terms.retain(|(coefficient, _)| *coefficient != ZERO);
        sum
    }

    pub fn scaled(&self, factor: &Int) -> Sum {
        let mut scaled = Sum::constant(ZERO);
        scaled.add(factor, self);
        scaled
    }

    /// About how much memory it takes.
    pub fn words(&self) -> usize {
        let terms = self.terms.iter().map(|(coefficient, _)| 3 + coefficient.extra_words());
        terms.sum::<usize>() + self.constant.extra_words()
    }

    pub fn variables(&self) -> impl Iterator<Item = Cell> {
        self.terms.iter().map(|&(_, x)| x)
    }

    /// The least and the greatest value of each term.
    #[inline(always)]
    fn ranges(&self, solver: &Solver) -> SmallVec<[(Int, Int); FEW_TERMS]> {
        let mut ranges = SmallVec::new();
        for (coefficient, x) in &self.terms {
            let (min, max) = solver.bounds(*x);
            let (low, high) = (coefficient * &min, coefficient * &max);
            ranges.push(if coefficient.sign() < 0 { (high, low) } else { (low, high) });
        }
        ranges
    }

    /// Whether the sum can be zero as far as divisibility goes.
    fn is_divisible(&self) -> bool {
        // With one term the answer must be exact. With more, a long common divisor is not worth the wait.
        let is_skipped = |coefficient: &Int| coefficient.is_long() && self.terms.len() > 1;
        self.terms.iter().any(|(coefficient, _)| coefficient.is_unit() || is_skipped(coefficient)) || {
            let divisor = self.terms.iter().fold(ZERO, |divisor, (coefficient, _)| coefficient.gcd(&divisor));
            self.constant.modulo(&divisor) == ZERO
        }
    }

    /// If it is zero just when `x = y + offset`, or when `x = -y + offset`: those, and which of the two.
    #[inline(always)]
    fn as_pair(&self) -> Option<(Cell, Cell, Int, bool)> {
        let [(a, x), (b, y)] = &self.terms[..] else { return None };
        let is_mirror = a == b;
        ((is_mirror || *a == -b) && !a.is_long() && self.is_divisible())
            .then(|| (*x, *y, (-&self.constant).floor(a), is_mirror))
    }

    /// If it has two terms and is zero, a hole in the domain of one variable makes a hole in the other's.
    fn carry_holes(&self, solver: &mut Solver) -> Step {
        let [first, second] = &self.terms[..] else { return Ok(()) };
        for ((a, x), (b, y)) in [(first, second), (second, first)] {
            if solver.has_holes(*y) {
                let (domain, rest) = (solver.domain(*y), |y: &Int| -&(&(b * y) + &self.constant));
                let images = domain.intervals().iter().map(|(min, max)| {
                    let (low, high) = if a.sign() == b.sign() { (max, min) } else { (min, max) };
                    (rest(low).ceiling(a), rest(high).floor(a))
                });
                solver.restrict(*x, &Domain::of_intervals(images.filter(|(min, max)| min <= max)))?;
            }
        }
        Ok(())
    }

    /// The value of its one variable that makes it zero, if there is one.
    fn root(&self) -> Option<Int> {
        self.is_divisible().then(|| (-&self.constant).floor(&self.terms[0].0))
    }
}

/// A sum of bounds, of which some may be infinite.
struct Total {
    finite: Int,
    infinite: usize,
}

impl Total {
    #[inline(always)]
    fn of<'a>(constant: &Int, bounds: impl Iterator<Item = &'a Int>) -> Total {
        let mut total = Total { finite: constant.clone(), infinite: 0 };
        for bound in bounds {
            if bound.is_finite() { total.finite = &total.finite + bound } else { total.infinite += 1 }
        }
        total
    }

    #[inline(always)]
    fn sign(&self, if_infinite: i64) -> i64 {
        if self.infinite > 0 { if_infinite } else { self.finite.sign() }
    }

    /// What a term must be to cancel the others, which have these bounds; `otherwise` if they have none.
    #[inline(always)]
    fn cancelling(&self, own: &Int, otherwise: Int) -> Int {
        match (self.infinite, own.is_finite()) {
            (0, _) => own - &self.finite,
            (1, false) => -&self.finite,
            _ => otherwise,
        }
    }
}

fn image(domain: &Domain, offset: &Int, is_mirror: bool) -> Domain {
    if is_mirror { domain.negated().shifted(offset) } else { domain.shifted(offset) }
}

impl Linear {
    pub fn is_comparison(name: Atom) -> bool {
        Linear::comparing(name, Sum::constant(ZERO)).is_some()
    }

    /// `difference` is the left side less the right. `None` if the name is no comparison.
    pub fn comparing(name: Atom, difference: Sum) -> Option<Linear> {
        let linear = |relation, sum| Linear { sum, relation };
        Some(match name {
            atom!("#=") => linear(Relation::Equal, difference),
            atom!("#\\=") => linear(Relation::Unequal, difference),
            atom!("#=<") => linear(Relation::AtMost, difference),
            atom!("#>") => linear(Relation::AtMost, difference).negated(),
            atom!("#>=") => linear(Relation::AtMost, difference.scaled(&MINUS_ONE)),
            atom!("#<") => linear(Relation::AtMost, difference.scaled(&MINUS_ONE)).negated(),
            _ => return None,
        })
    }

    pub fn negated(self) -> Linear {
        match self.relation {
            Relation::Equal => Linear { relation: Relation::Unequal, ..self },
            Relation::Unequal => Linear { relation: Relation::Equal, ..self },
            Relation::AtMost => {
                let mut sum = Sum::constant(ONE);
                sum.add(&MINUS_ONE, &self.sum);
                Linear { sum, ..self }
            }
        }
    }

    /// As the arguments of a propagator.
    pub fn store(&self, heap: &mut Heap) -> SmallVec<[Cell; 16]> {
        let mut args = smallvec![Cell::size(self.relation as usize), self.sum.constant.cell(heap)];
        self.sum.terms.iter().for_each(|(coefficient, x)| args.extend([coefficient.cell(heap), *x]));
        args
    }

    /// From the arguments of a propagator, without the variables that have got their values since.
    #[inline(always)]
    pub fn stored(solver: &Solver, args: Compound, first: usize) -> Linear {
        let heap = &solver.m.heap;
        let relation = [Relation::Equal, Relation::Unequal, Relation::AtMost]
            [heap.arg(args, first).int_value() as usize];
        let mut sum = Sum::constant(Int::stored(heap, heap.arg(args, first + 1)));
        for position in (first + 2..args.arity()).step_by(2) {
            sum.push(heap, Int::stored(heap, heap.arg(args, position)), heap.arg(args, position + 1));
        }
        let terms = &sum.terms[..];
        let repeats = |at: usize| terms[..at].iter().any(|(_, x)| *x == terms[at].1);
        if terms.len() <= FEW_TERMS && (1..terms.len()).any(repeats) {
            sum = sum.simplified(heap);
        }
        Linear { sum, relation }
    }

    pub fn post(self, solver: &mut Solver) -> Step {
        solver.spend(self.sum.words())?;
        let linear = Linear { sum: self.sum.simplified(&solver.m.heap), ..self };
        let (sum, heap) = (&linear.sum, &mut solver.m.heap);
        match (linear.relation, sum.as_pair()) {
            (Relation::Equal, Some((x, y, ZERO, false))) => solver.equate(x, y)?,
            (Relation::Unequal, Some((x, y, offset, false))) => {
                let args = [x, y, offset.cell(heap)];
                solver.post(atom!("$differ"), &args, [x, y], Event::Value);
            }
            _ if sum.terms.len() <= 1 => {
                linear.narrow(solver)?;
                sum.variables().for_each(|x| solver.make_integer(x));
            }
            (relation, _) => {
                let is_short = sum.terms.len() == 2
                    || sum.terms.len() == 3 && sum.terms.iter().all(|(coefficient, _)| coefficient.is_unit());
                let event = match relation {
                    Relation::Unequal => Event::Value,
                    Relation::Equal if is_short => Event::Domain,
                    _ => Event::Bounds,
                };
                let args = linear.store(heap);
                solver.post(atom!("$linear"), &args, sum.variables(), event);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn narrow(&self, solver: &mut Solver) -> Step<Status> {
        let sum = &self.sum;
        match (self.relation, &sum.terms[..]) {
            (_, []) => Stop::unless(self.truth(solver) == Some(true))?,
            (Relation::Unequal, [(_, x)]) => sum.root().map_or(Ok(()), |root| solver.remove(*x, &root))?,
            (Relation::Equal, [(_, x)]) => solver.fix(*x, &sum.root().ok_or(Stop::Fail)?)?,
            (Relation::Unequal, _) => return Ok(Status::Waiting),
            (Relation::AtMost, _) => return self.narrow_bounds(solver),
            (Relation::Equal, _) => match sum.as_pair() {
                Some((x, y, ZERO, false)) => solver.equate(x, y)?,
                Some((x, y, offset, is_mirror)) if solver.has_holes(x) || solver.has_holes(y) => {
                    solver.restrict(x, &image(&solver.domain(y), &offset, is_mirror))?;
                    let back = if is_mirror { offset } else { -&offset };
                    solver.restrict(y, &image(&solver.domain(x), &back, is_mirror))?;
                    return Ok(Status::Waiting);
                }
                _ => {
                    Stop::unless(sum.is_divisible())?;
                    sum.carry_holes(solver)?;
                    return self.narrow_bounds(solver);
                }
            },
        }
        Ok(Status::Entailed)
    }

    fn narrow_bounds(&self, solver: &mut Solver) -> Step<Status> {
        let (sum, ranges) = (&self.sum, self.sum.ranges(solver));
        let least = Total::of(&sum.constant, ranges.iter().map(|(low, _)| low));
        let greatest = Total::of(&sum.constant, ranges.iter().map(|(_, high)| high));
        let is_equation = self.relation == Relation::Equal;
        if !is_equation && greatest.sign(1) <= 0 {
            return Ok(Status::Entailed);
        }
        for ((coefficient, x), (low, high)) in sum.terms.iter().zip(&ranges) {
            let most = least.cancelling(low, Int::Sup);
            let fewest = if is_equation { greatest.cancelling(high, Int::Inf) } else { Int::Inf };
            if most < *high || fewest > *low {
                let (min, max) = if coefficient.sign() < 0 { (most, fewest) } else { (fewest, most) };
                solver.set_bounds(*x, &min.ceiling(coefficient), &max.floor(coefficient))?;
            }
        }
        Ok(if sum.terms.len() == 1 { Status::Entailed } else { Status::Waiting })
    }

    /// If the domains decide it.
    pub fn truth(&self, solver: &Solver) -> Option<bool> {
        let (sum, ranges) = (&self.sum, self.sum.ranges(solver));
        let least = Total::of(&sum.constant, ranges.iter().map(|(low, _)| low)).sign(-1);
        let greatest = Total::of(&sum.constant, ranges.iter().map(|(_, high)| high)).sign(1);
        if self.relation == Relation::AtMost {
            return (least > 0 || greatest <= 0).then_some(greatest <= 0);
        }
        let may_be_zero = least <= 0
            && greatest >= 0
            && match (&sum.terms[..], sum.as_pair()) {
                ([], _) => return Some(self.relation == Relation::Equal),
                ([(_, x)], _) => sum.root().is_some_and(|root| solver.contains(*x, &root)),
                (_, Some((x, y, offset, is_mirror))) if solver.has_holes(x) || solver.has_holes(y) => {
                    !solver.domain(x).intersection(&image(&solver.domain(y), &offset, is_mirror)).is_empty()
                }
                _ => sum.is_divisible(),
            };
        (!may_be_zero).then_some(self.relation == Relation::Unequal)
    }
}
