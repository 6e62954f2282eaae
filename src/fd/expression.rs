//! From an arithmetic expression to a linear sum, with a new variable for each part that is not linear.

use super::domain::Domain;
use super::int::{Int, MINUS_ONE, ONE, ZERO};
use super::linear::{Linear, Relation, Sum};
use super::solver::Solver;
use super::{Step, Stop, function};
use crate::exception::Exception;
use crate::term::{Atom, Cell, Compound};

/// Where a function has no value, as for a division by zero, a constraint fails. A reified one is false
/// instead, so it gathers a truth value for each such function.
pub type Definedness<'a> = Option<&'a mut Vec<Cell>>;

impl Solver<'_> {
    /// Posts `left name right`, where the name is one of the six comparisons.
    pub fn compare(&mut self, name: Atom, left: Cell, right: Cell) -> Step {
        // As two disequations, a distance needs no variables of its own.
        for (distance, limit) in [(left, right), (right, left)] {
            if let (atom!("#\\="), Some([inner]), Some(0..)) =
                (name, self.m.heap.match_args(distance, atom!("abs")), limit.as_int())
            {
                let sum = self.sum(&[(ONE, inner)], None)?;
                return [limit.int_value(), -limit.int_value()].into_iter().try_for_each(|offset| {
                    let sum = Sum { constant: &sum.constant + &Int::Small(offset), ..sum.clone() };
                    Linear { sum, relation: Relation::Unequal }.post(self)
                });
            }
        }
        self.comparison(name, left, right, None)?.post(self)
    }

    pub(super) fn comparison(
        &mut self,
        name: Atom,
        left: Cell,
        right: Cell,
        defined: Definedness,
    ) -> Step<Linear> {
        let difference = self.sum(&[(MINUS_ONE, right), (ONE, left)], defined)?;
        Ok(Linear::comparing(name, difference)
            .ok_or_else(|| Exception::domain(atom!("scalar_product_relation"), name))?)
    }

    /// The sum of multiples of expressions, of which the last is read first.
    pub fn sum(&mut self, multiples: &[(Int, Cell)], mut defined: Definedness) -> Step<Sum> {
        self.m.ensure_native_stack("the parts of this constraint")?;
        let (mut sum, mut pending) = (Sum::constant(ZERO), smallvec::SmallVec::<[_; 8]>::from(multiples));
        let mut words = 0;
        while let Some((factor, term)) = pending.pop() {
            // A cyclic expression has no end.
            words += 3 + factor.extra_words();
            self.m.ensure_room(words)?;
            self.afford(&factor).and_then(|()| self.spend(1))?;
            let (heap, term) = (&self.m.heap, self.m.heap.deref(term));
            let Some(compound) = heap.as_compound(term) else {
                if !term.is_var() && !heap.is_integer(term) {
                    return Err(Exception::domain(atom!("clpfd_expression"), term).into());
                }
                sum.push(heap, factor, term);
                continue;
            };
            let arg = |position| heap.arg(compound, position);
            match compound.functor.parts() {
                (atom!("+"), 2) => pending.extend([(factor.clone(), arg(1)), (factor, arg(0))]),
                (atom!("-"), 2) => pending.extend([(-&factor, arg(1)), (factor, arg(0))]),
                (atom!("-"), 1) => pending.push((-&factor, arg(0))),
                (atom!("*"), 2) if let Some(by) = Int::of(heap, arg(0)) => {
                    pending.push((&factor * &by, arg(1)))
                }
                (atom!("*"), 2) if let Some(by) = Int::of(heap, arg(1)) => {
                    pending.push((&factor * &by, arg(0)))
                }
                (atom!("\\"), 1) => pending.extend([(-&factor, Cell::int(1)), (-&factor, arg(0))]),
                (atom!("#") | atom!("?"), 1) => pending.push((factor, self.m.fd_arg(arg(0))?)),
                _ => {
                    let part = self.function(term, compound, defined.as_deref_mut())?;
                    let added = part.words() + part.terms.len() * factor.extra_words();
                    self.m.ensure_room(words + added)?;
                    words += added;
                    self.spend(added)?;
                    sum.add(&factor, &part);
                }
            }
        }
        Ok(sum.simplified(&self.m.heap))
    }

    fn function(&mut self, term: Cell, compound: Compound, mut defined: Definedness) -> Step<Sum> {
        let name = compound.name();
        if !function::is_known(compound.functor)
            && !matches!(compound.functor.parts(), (atom!("<<") | atom!(">>"), 2))
        {
            return Err(Exception::domain(atom!("clpfd_expression"), term).into());
        }
        let x = self.sum(&[(ONE, self.m.heap.arg(compound, 0))], defined.as_deref_mut())?;
        let y = match compound.arity() {
            2 => self.sum(&[(ONE, self.m.heap.arg(compound, 1))], defined.as_deref_mut())?,
            _ => Sum::constant(ZERO),
        };
        match name {
            atom!("<<") => self.shift(x, y),
            atom!(">>") => self.shift(x, y.scaled(&MINUS_ONE)),
            _ => self.apply(name, x, y, defined),
        }
    }

    /// `x << count`, where a negative count shifts to the right. It always has a value.
    fn shift(&mut self, x: Sum, count: Sum) -> Step<Sum> {
        let directions = [(atom!("div"), count.scaled(&MINUS_ONE)), (atom!("*"), count)];
        directions.into_iter().try_fold(x, |x, (name, count)| {
            let places = self.apply(atom!("max"), count, Sum::constant(ZERO), None)?;
            let factor = self.apply(atom!("^"), Sum::constant(Int::Small(2)), places, None)?;
            self.apply(name, x, factor, None)
        })
    }

    fn apply(&mut self, name: Atom, x: Sum, y: Sum, defined: Definedness) -> Step<Sum> {
        match (&x.terms[..], &y.terms[..]) {
            ([], []) => {
                let value = function::evaluate(self.m, name, &x.constant, &y.constant)?;
                if value.is_none() {
                    defined.ok_or(Stop::Fail)?.push(Cell::int(0));
                }
                return Ok(Sum::constant(value.unwrap_or(ZERO)));
            }
            ([], _) if name == atom!("*") => return self.multiple(&y, &x.constant),
            (_, []) if name == atom!("div") && y.constant == ONE => return Ok(x),
            (_, []) if name == atom!("*") => return self.multiple(&x, &y.constant),
            _ => {}
        }
        let (mut x, mut y) = (self.operand(x)?, self.operand(y)?);
        if let Some(defined) = defined {
            let is_defined = self.make_total(name, &mut x, &mut y)?;
            defined.push(is_defined);
        }
        let result = self.m.heap.new_var();
        function::post(self, name, x, y, result);
        Ok(Sum::of(&self.m.heap, [(ONE, result)], ZERO))
    }

    fn multiple(&mut self, sum: &Sum, factor: &Int) -> Step<Sum> {
        self.m.ensure_room(sum.terms.len().saturating_mul(factor.extra_words()))?;
        let multiple = sum.scaled(factor);
        multiple.terms.iter().try_for_each(|(coefficient, _)| self.afford(coefficient))?;
        Ok(multiple)
    }

    /// Replaces an operand by one that is 1 where the function has no value. Returns whether it has one.
    fn make_total(&mut self, name: Atom, x: &mut Cell, y: &mut Cell) -> Step<Cell> {
        let from = |min| Domain::interval(min, Int::Sup);
        let (operand, is_defined) = match name {
            atom!("//") | atom!("div") | atom!("mod") | atom!("rem") => {
                let is_defined = self.membership(*y, &from(ONE).mirrored())?;
                (y, is_defined)
            }
            atom!("^") => {
                let either = [
                    self.membership(*y, &from(ZERO))?,
                    self.membership(*x, &Domain::single(ONE).mirrored())?,
                ];
                (y, self.connect(atom!("#\\/"), either)?)
            }
            atom!("msb") | atom!("lsb") | atom!("popcount") => {
                let is_defined =
                    self.membership(*x, &from(if name == atom!("popcount") { ZERO } else { ONE }))?;
                (x, is_defined)
            }
            _ => return Ok(Cell::int(1)),
        };
        if self.value(is_defined) != Some(ONE) {
            let safe = self.m.heap.new_var();
            self.restrict(safe, &self.domain(*operand).union(&Domain::single(ONE)))?;
            for (other, name) in [(*operand, atom!("#==>")), (Cell::int(1), atom!("#\\/"))] {
                let is_same =
                    self.comparison(atom!("#="), safe, other, None).and_then(|same| self.reified(same))?;
                let holds = self.connect(name, [is_defined, is_same])?;
                self.fix(holds, &ONE)?;
            }
            *operand = safe;
        }
        Ok(is_defined)
    }

    /// An integer or a variable that equals the sum.
    fn operand(&mut self, mut sum: Sum) -> Step<Cell> {
        match (&sum.terms[..], &sum.constant) {
            ([], constant) => Ok(constant.cell(&mut self.m.heap)),
            ([(ONE, x)], &ZERO) => Ok(*x),
            _ => {
                let total = self.m.heap.new_var();
                sum.terms.push((MINUS_ONE, total));
                Linear { sum, relation: Relation::Equal }.post(self).map(|()| total)
            }
        }
    }
}
