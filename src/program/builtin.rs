//! A row of the table of built-in predicates.

use std::iter::Peekable;
use std::rc::Rc;

use crate::compile::Native;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Functor};

/// The arguments come dereferenced. Once it has unified something, dereference them again.
pub type Function<T = bool> = fn(&mut Machine, &[Cell]) -> Outcome<T>;

/// A predicate that an embedding program supplies. It is called as a reentrant built-in is.
pub type Foreign = Rc<dyn Fn(&mut Machine, &[Cell]) -> Outcome>;

/// The whole table, under the titles that the manual gives its parts.
pub type Topics = &'static [(&'static str, &'static [Builtin])];

#[derive(Clone, Copy)]
pub enum Action {
    Det(Function),
    Reentrant(Function),
    Nondet(Function<Solutions>),
    /// Works on the machine's own stacks.
    Control(Native),
    /// The compiler does the work.
    Construct,
}

pub struct Builtin {
    /// `name(+Arg, -Arg)`, always in prefix form: `=..(?Term, ?List)`. A `:` marks a goal or another
    /// argument that is read in the caller's module.
    pub signature: &'static str,
    /// For `help/1` and the manual.
    pub summary: &'static str,
    pub action: Action,
    /// It reads and changes nothing but its arguments, so a loop through it may be tabled.
    pub pure: bool,
}

/// Gives at most one answer and runs no Prolog goal, so it is called in line and no cell moves.
pub const fn det(signature: &'static str, summary: &'static str, function: Function) -> Builtin {
    Builtin { signature, summary, action: Action::Det(function), pure: false }
}

/// Gives at most one answer, and may run goals with `solve_once`. Cells that it holds stay valid.
pub const fn reentrant(signature: &'static str, summary: &'static str, function: Function) -> Builtin {
    Builtin { signature, summary, action: Action::Reentrant(function), pure: false }
}

/// May give several answers. It checks its arguments, and binds nothing unless it is `Decided`.
pub const fn nondet(
    signature: &'static str,
    summary: &'static str,
    function: Function<Solutions>,
) -> Builtin {
    Builtin { signature, summary, action: Action::Nondet(function), pure: false }
}

pub const fn control(signature: &'static str, summary: &'static str, function: Native) -> Builtin {
    Builtin { signature, summary, action: Action::Control(function), pure: false }
}

pub const fn construct(signature: &'static str, summary: &'static str) -> Builtin {
    Builtin { signature, summary, action: Action::Construct, pure: true }
}

impl Builtin {
    pub const fn pure(self) -> Builtin {
        Builtin { pure: true, ..self }
    }

    pub fn name(&self) -> &'static str {
        self.signature.split_once('(').map_or(self.signature, |(name, _)| name)
    }

    /// The arguments as the signature gives them: `+Atom`, `:Goal`.
    pub fn parameters(&self) -> impl Iterator<Item = &'static str> + use<> {
        let inside = self.signature.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
        inside.into_iter().flat_map(|inside| inside.split(", "))
    }

    pub fn functor(&self) -> Functor {
        Functor::new(Atom::new(self.name()), self.parameters().count())
    }
}

pub enum Solutions {
    /// The call has succeeded or failed, and leaves no choice point.
    Decided(bool),
    Search(Box<dyn Search>),
    /// The unbound variable is each small integer from `low` to `high`, which is not less.
    Integers {
        variable: Cell,
        low: Cell,
        high: Cell,
    },
}

/// The state of a built-in between answers. It must hold no cell that points into the heap.
pub trait Search {
    /// Tries the next candidate; the machine undoes its bindings if it fails.
    fn attempt(&mut self, m: &mut Machine, args: &[Cell]) -> Outcome;
    fn is_exhausted(&mut self) -> bool;
}

impl Solutions {
    /// One attempt for each candidate, in turn. The last leaves no choice point.
    pub fn each<I: IntoIterator<IntoIter: 'static>>(
        candidates: I,
        attempt: impl FnMut(&mut Machine, &[Cell], I::Item) -> Outcome + 'static,
    ) -> Outcome<Solutions> {
        Ok(Solutions::Search(Box::new(Candidates(candidates.into_iter().peekable(), attempt))))
    }
}

struct Candidates<I: Iterator, F>(Peekable<I>, F);

impl<I: Iterator, F: FnMut(&mut Machine, &[Cell], I::Item) -> Outcome> Search for Candidates<I, F> {
    fn attempt(&mut self, m: &mut Machine, args: &[Cell]) -> Outcome {
        self.0.next().map_or(Ok(false), |candidate| self.1(m, args, candidate))
    }

    fn is_exhausted(&mut self) -> bool {
        self.0.peek().is_none()
    }
}
