//! From clauses to instructions: `normalise`, `lower`, `liveness`, `allocate`, `emit`.

mod access;
mod allocate;
mod code;
mod constraint;
mod emit;
mod instruction;
mod lambda;
mod liveness;
mod lower;
mod normalise;
mod pause;
mod shape;
mod switch;
mod terms;
mod word;

use std::rc::Rc;

pub use access::{Structure, live_slots};
pub use code::{Code, CodeBase, Link, NamedArg, Pc};
pub use instruction::*;
pub use pause::{Pause, WAKE};
pub use shape::{Parameters, is_body, is_transparent};
pub use switch::{Branch, KEY_MULTIPLIER, Switch};
pub use word::{Entry, Passes, Word};

use crate::exception::Outcome;
use crate::program::{Clause, ClauseParts, Program};
use crate::term::{Atom, Functor, Heap, Var};

/// What has been done about the other clauses when this one starts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// There are none left.
    Last,
    /// A `TryClause` is pending, so the arguments must stay in their registers until the neck.
    Tentative,
    /// The clause store has made a choice point, if one was needed.
    Stored,
}

pub struct Compiler<'a> {
    pub heap: &'a mut Heap,
    pub program: &'a mut Program,
    pub code: &'a mut CodeBase,
}

impl Compiler<'_> {
    pub fn clause(&mut self, clause: &Rc<Clause>, mode: Mode) -> Outcome<Rc<Code>> {
        let code = self.scratch(|compiler| {
            let term = compiler.heap.load(&clause.term);
            let names = clause.variable_names();
            let variables = if names.is_empty() { Vec::new() } else { compiler.heap.variables(term) };
            let names: Vec<_> = variables.into_iter().zip(names.iter().copied()).collect();
            let host = clause.place.map(|_| lambda::Host { term, order: clause.order });
            compiler.parts(clause.module, ClauseParts::of(compiler.heap, term), &names, mode, host)
        })?;
        let _atoms = clause.term.may_hold_atoms().then(|| clause.term.clone());
        Ok(self.code.add(Code { clause: Rc::downgrade(clause), _atoms, ..code }))
    }

    fn parts(
        &mut self,
        module: Atom,
        clause: ClauseParts,
        names: &[(Var, Atom)],
        mode: Mode,
        host: Option<lambda::Host>,
    ) -> Outcome<Code> {
        let goals = normalise::normalise(self, module, clause, names, host)?;
        let mut code = lower::lower(goals, mode, self.code.wakes);
        let permanent = liveness::analyse(&mut code);
        let allocation = allocate::allocate(&mut code, &permanent, mode == Mode::Tentative);
        self.code.registers = self.code.registers.max(allocation.registers);
        Ok(emit::emit(code, &allocation))
    }

    /// Discards the terms that `work` builds. It binds nothing, and its errors hold no terms.
    fn scratch<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let top = self.heap.top();
        let result = work(self);
        self.heap.truncate(top);
        result
    }

    fn link(&mut self, module: Atom, functor: Functor) -> Rc<Link> {
        self.code.link(self.program, module, functor)
    }
}
