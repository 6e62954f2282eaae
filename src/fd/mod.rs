//! Constraints over integers, for `library(clpfd)`: domains, propagators, and the choices of labeling.

pub mod domain;
mod expression;
mod function;
pub mod global;
pub mod int;
pub mod linear;
mod order;
pub mod propagator;
#[cfg(test)]
mod properties;
mod reify;
mod residual;
pub mod search;
pub mod solver;

pub use propagator::Agenda;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::term::{Atom, Cell};
use solver::Solver;

pub const ATTRIBUTE: Atom = atom!("clpfd");

/// Why the solver does not go on.
pub enum Stop {
    Fail,
    Raise(Exception),
}

pub type Step<T = ()> = Result<T, Stop>;

impl Stop {
    #[inline(always)]
    pub fn unless(holds: bool) -> Step {
        if holds { Ok(()) } else { Err(Stop::Fail) }
    }
}

impl From<Exception> for Stop {
    fn from(exception: Exception) -> Stop {
        Stop::Raise(exception)
    }
}

/// The domain of an integer or a variable, as `fd_dom/2` gives it.
pub fn domain_term(m: &mut Machine, x: Cell) -> Cell {
    let domain = Solver { m }.domain(x);
    domain.term(&mut m.heap)
}

impl Machine {
    /// Whether it is `dif/2` or a predicate of `library(clpfd)`.
    pub fn is_constraint(&self, id: PredicateId) -> bool {
        let predicate = self.program.get(id);
        let is_finite_domain = ["clpfd", "clpz"].iter().any(|name| predicate.module.text().starts_with(name));
        self.program.is_library(predicate.module)
            && (is_finite_domain || predicate.functor.parts() == (atom!("dif"), 2))
    }

    /// An integer or a variable, dereferenced. The solver must be given nothing else.
    #[inline]
    pub fn fd_arg(&self, term: Cell) -> Outcome<Cell> {
        let term = self.heap.deref(term);
        if term.is_var() || self.heap.is_integer(term) {
            Ok(term)
        } else {
            Err(Exception::type_error(atom!("integer"), term))
        }
    }

    pub fn fd_list_arg(&self, list: Cell) -> Outcome<Vec<Cell>> {
        self.list_arg(list)?.into_iter().map(|item| self.fd_arg(item)).collect()
    }
}
