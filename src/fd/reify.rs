//! Constraints as truth values, and the connectives between them.

use super::domain::Domain;
use super::int::{Int, ONE, ZERO};
use super::linear::{Linear, Relation};
use super::propagator::{Kind, Status};
use super::solver::{Event, Solver};
use super::{Step, Stop};
use crate::exception::Exception;
use crate::term::{Atom, Cell, Compound};

/// `'$reified'(Truth, ...)`, with the arguments of `'$linear'`.
pub static REIFIED: Kind = Kind {
    run: |solver, args| {
        let ([truth], linear) = (solver.args(args), Linear::stored(solver, args, 1));
        match solver.value(truth) {
            Some(ZERO) => linear.negated().post(solver)?,
            Some(_) => linear.post(solver)?,
            None => return solver.decide(truth, linear.truth(solver)),
        }
        Ok(Status::Entailed)
    },
    residual: |solver, args| {
        let goal = Linear::stored(solver, args, 1).goal(&mut solver.m.heap);
        solver.equivalence(goal, solver.m.heap.arg(args, 0))
    },
    is_slow: false,
};

/// `'$member'(Truth, X, Domain)`.
pub static MEMBER: Kind = Kind {
    run: |solver, args| {
        let [truth, x, domain] = solver.args(args);
        let domain = Domain::stored(&solver.m.heap, domain);
        match solver.value(truth) {
            Some(ZERO) => solver.restrict(x, &domain.complement())?,
            Some(_) => solver.restrict(x, &domain)?,
            None => return solver.decide(truth, solver.is_in(x, &domain)),
        }
        Ok(Status::Entailed)
    },
    residual: |solver, args| {
        let [truth, x, domain] = solver.args(args);
        let domain = Domain::stored(&solver.m.heap, domain).term(&mut solver.m.heap);
        let goal = solver.m.heap.compound(atom!("in"), &[x, domain]);
        solver.equivalence(goal, truth)
    },
    is_slow: false,
};

/// `'$connective'(Name, P, Q, Truth)`.
pub static CONNECTIVE: Kind = Kind {
    run: run_connective,
    residual: |solver, args| {
        let [name, p, q, truth] = solver.args(args);
        let goal = solver.m.heap.compound(name.as_atom().unwrap_or(atom!("#/\\")), &[p, q]);
        if truth == Cell::int(1) { goal } else { solver.equivalence(goal, truth) }
    },
    is_slow: false,
};

/// Bit `2p + q` is its value for `p` and `q`.
fn truth_table(name: Atom) -> Option<u8> {
    Some(match name {
        atom!("#/\\") => 0b1000,
        atom!("#\\/") => 0b1110,
        atom!("#\\") => 0b0110,
        atom!("#==>") => 0b1011,
        atom!("#<==") => 0b1101,
        atom!("#<==>") => 0b1001,
        _ => return None,
    })
}

/// Keeps the values that some row of the table supports.
fn run_connective(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [name, p, q, truth] = solver.args(args);
    let (table, places) = (name.as_atom().and_then(truth_table).unwrap_or_default(), [p, q, truth]);
    let (mut supported, mut rows) = ([0u64; 3], 0);
    for row in 0..4 {
        let values = [row >> 1, row & 1, i64::from(table) >> row & 1];
        let fits = |at: usize| match places[at].as_int() {
            Some(value) => value == values[at],
            None => (0..at).all(|other| places[other] != places[at] || values[other] == values[at]),
        };
        if (0..3).all(fits) {
            (0..3).for_each(|at| supported[at] |= 1 << values[at]);
            rows += 1;
        }
    }
    Stop::unless(rows > 0)?;
    let open: smallvec::SmallVec<[Cell; 3]> =
        (0..3).filter(|&at| supported[at] == 0b11).map(|at| places[at]).collect();
    (0..3)
        .filter(|&at| supported[at] != 0b11)
        .try_for_each(|at| solver.fix(places[at], &Int::Small(supported[at] as i64 >> 1)))?;
    Ok(if rows == 1 << open.len() { Status::Entailed } else { Status::Waiting })
}

impl Solver<'_> {
    /// Posts that the formula is true, or that it is false.
    pub fn require(&mut self, formula: Cell, holds: bool) -> Step {
        self.m.ensure_native_stack("the parts of this constraint")?;
        self.spend(1)?;
        let formula = self.m.heap.deref(formula);
        let Some(compound) = self.m.heap.as_compound(formula) else {
            return self.require_reified(formula, holds);
        };
        let name = compound.name();
        match (name, compound.arity(), holds) {
            (atom!("#\\"), 1, _) => self.require(self.m.heap.arg(compound, 0), !holds),
            (atom!("#/\\"), 2, true) | (atom!("#\\/"), 2, false) => {
                self.args::<2>(compound).into_iter().try_for_each(|part| self.require(part, holds))
            }
            (atom!("#\\/"), 2, true) if let Some((x, domain)) = self.as_membership(formula) => {
                self.make_integer(x);
                self.restrict(x, &domain)
            }
            (atom!("#<==>"), 2, true) => {
                let [p, q] = self.args(compound);
                let (p, q) = (self.truth_of(p)?, self.truth_of(q)?);
                self.equate(p, q)
            }
            (_, 2, true) if Linear::is_comparison(name) => {
                let [left, right] = self.args(compound);
                self.compare(name, left, right)
            }
            _ => self.require_reified(formula, holds),
        }
    }

    fn require_reified(&mut self, formula: Cell, holds: bool) -> Step {
        let truth = self.truth_of(formula)?;
        self.fix(truth, &Int::Small(holds.into()))
    }

    /// A disjunction that speaks of one variable only, such as `X #= 1 #\/ X in 5..7`.
    fn as_membership(&self, formula: Cell) -> Option<(Cell, Domain)> {
        let heap = &self.m.heap;
        let (mut pending, mut subject, mut intervals) = (vec![formula], None, Vec::new());
        for _ in 0..=heap.top() {
            let Some(part) = pending.pop() else { return Some((subject?, Domain::of_intervals(intervals))) };
            if intervals.len() > heap.top() {
                break;
            }
            let part = heap.as_compound(part).filter(|part| part.arity() == 2)?;
            let (x, domain) = match (part.name(), self.args(part)) {
                (atom!("#\\/"), sides) => {
                    pending.extend(sides);
                    continue;
                }
                (atom!("in"), [x, domain]) => (x, Domain::read(heap, domain).ok()?),
                (atom!("#="), [x, value] | [value, x]) if x.is_var() => {
                    (x, Domain::single(Int::of(heap, value)?))
                }
                _ => return None,
            };
            (x.is_var() && *subject.get_or_insert(x) == x)
                .then(|| intervals.extend_from_slice(domain.intervals()))?;
        }
        None
    }

    /// A variable or an integer that is 1 if the formula is true, and 0 if not.
    fn truth_of(&mut self, formula: Cell) -> Step<Cell> {
        self.m.ensure_native_stack("the parts of this constraint")?;
        self.spend(1)?;
        let formula = self.m.heap.deref(formula);
        let unknown = || Stop::from(Exception::domain(atom!("clpfd_reifiable_expression"), formula));
        let Some(compound) = self.m.heap.as_compound(formula) else {
            let is_truth = formula.is_var() || matches!(formula.as_int(), Some(0 | 1));
            return if is_truth {
                self.set_bounds(formula, &ZERO, &ONE).map(|()| formula)
            } else {
                Err(unknown())
            };
        };
        match compound.functor.parts() {
            (atom!("#") | atom!("?"), 1) => self.truth_of(self.m.fd_arg(self.m.heap.arg(compound, 0))?),
            (atom!("#\\"), 1) => {
                let negated = self.truth_of(self.m.heap.arg(compound, 0))?;
                self.connect(atom!("#\\"), [negated, Cell::int(1)])
            }
            (atom!("in"), 2) => {
                let [x, domain] = self.args(compound);
                self.membership(self.m.fd_arg(x)?, &Domain::read(&self.m.heap, domain)?)
            }
            (atom!("in_set"), 2) => {
                let [x, set] = self.args(compound);
                self.membership(self.m.fd_arg(x)?, &Domain::read_set(&self.m.heap, set)?)
            }
            (atom!("tuples_in"), 2) => super::global::table::truth_of(self, compound),
            (name, 2) if truth_table(name).is_some() => {
                let [p, q] = self.args(compound);
                let parts = [self.truth_of(p)?, self.truth_of(q)?];
                self.connect(name, parts)
            }
            (name, 2) if Linear::is_comparison(name) => {
                let ([left, right], mut defined) = (self.args(compound), Vec::new());
                let linear = self.comparison(name, left, right, Some(&mut defined))?;
                let truth = self.reified(linear)?;
                defined
                    .into_iter()
                    .try_fold(truth, |truth, is_defined| self.connect(atom!("#/\\"), [is_defined, truth]))
            }
            _ => Err(unknown()),
        }
    }

    /// The truth value of a constraint: the known one, or a variable that a new propagator decides.
    fn truth_value(&mut self, known: Option<bool>, post: impl FnOnce(&mut Self, Cell)) -> Step<Cell> {
        if let Some(known) = known {
            return Ok(Cell::int(known.into()));
        }
        let truth = self.m.heap.new_var();
        self.set_bounds(truth, &ZERO, &ONE)?;
        post(self, truth);
        Ok(truth)
    }

    pub(super) fn reified(&mut self, linear: Linear) -> Step<Cell> {
        linear.sum.variables().for_each(|x| self.make_integer(x));
        self.truth_value(linear.truth(self), |solver, truth| {
            let mut args = linear.store(&mut solver.m.heap);
            args.insert(0, truth);
            let event = if linear.relation == Relation::AtMost { Event::Bounds } else { Event::Domain };
            solver.post(atom!("$reified"), &args, linear.sum.variables().chain([truth]), event);
        })
    }

    pub(super) fn membership(&mut self, x: Cell, domain: &Domain) -> Step<Cell> {
        self.make_integer(x);
        self.truth_value(self.is_in(x, domain), |solver, truth| {
            let domain = domain.store(&mut solver.m.heap);
            solver.post(atom!("$member"), &[truth, x, domain], [truth, x], Event::Domain);
        })
    }

    pub(super) fn connect(&mut self, name: Atom, [p, q]: [Cell; 2]) -> Step<Cell> {
        if name == atom!("#/\\") && self.value(p) == Some(ONE) {
            return Ok(q);
        }
        self.truth_value(None, |solver, truth| {
            solver.post(atom!("$connective"), &[name.into(), p, q, truth], [p, q, truth], Event::Value);
        })
    }

    fn is_in(&self, x: Cell, domain: &Domain) -> Option<bool> {
        let own = self.domain(x);
        let common = own.intersection(domain);
        (common.is_empty() || common == own).then_some(!common.is_empty())
    }

    fn decide(&mut self, truth: Cell, known: Option<bool>) -> Step<Status> {
        let Some(known) = known else { return Ok(Status::Waiting) };
        self.fix(truth, &Int::Small(known.into())).map(|()| Status::Entailed)
    }

    fn equivalence(&mut self, goal: Cell, truth: Cell) -> Cell {
        self.m.heap.compound(atom!("#<==>"), &[goal, truth])
    }
}
