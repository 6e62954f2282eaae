//! Calling a term.

use smallvec::SmallVec;

use super::Machine;
use crate::compile::{Callee, Code, Link, Parameters, Pc};
use crate::exception::{Exception, Outcome};
use crate::program::MAX_PREDICATE_ARITY;
use crate::term::{Atom, Cell, Compound, Functor};

/// `call/N`.
pub fn call_closure(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    m.call_with(callee.module, m.register(0), callee.functor.arity() - 1)
}

/// A control construct that is called as a predicate.
pub(super) fn call_construct(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let args = m.arguments(callee.functor.arity());
    let goal = m.heap.callable(callee.functor.name(), &args);
    let (code, parameters) = m.compiler().goal(callee.module, goal)?;
    Ok(m.start_code(&code, &parameters))
}

impl Machine {
    #[inline(always)]
    pub(crate) fn register(&self, number: usize) -> Cell {
        self.heap.deref(self.stack.cells()[number])
    }

    /// The first registers, dereferenced.
    #[inline(always)]
    pub(crate) fn arguments(&self, count: usize) -> SmallVec<[Cell; 8]> {
        let mut args = [Cell::NIL; 8];
        if count > args.len() {
            return (0..count).map(|number| self.register(number)).collect();
        }
        (0..count).for_each(|number| args[number] = self.register(number));
        SmallVec::from_buf_and_len(args, count)
    }

    #[inline]
    pub(crate) fn set_registers(&mut self, first: usize, values: &[Cell]) {
        self.stack.cells_mut()[first..first + values.len()].copy_from_slice(values);
    }

    pub(crate) fn load_arguments(&mut self, goal: Compound) {
        self.stack
            .cells_mut()
            .iter_mut()
            .zip(self.heap.args(goal))
            .for_each(|(register, arg)| *register = arg);
    }

    pub(super) fn start_code(&mut self, code: &Code, parameters: &Parameters) -> Pc {
        self.set_registers(0, parameters);
        code.start()
    }

    /// Goes on with the goal, which will return to the current continuation.
    pub(crate) fn call(&mut self, module: Atom, goal: Cell) -> Outcome<Pc> {
        self.call_with(module, goal, 0)
    }

    /// The same, with `extra` more arguments, which are in the registers after the first.
    #[inline(always)]
    fn call_with(&mut self, module: Atom, closure: Cell, extra: usize) -> Outcome<Pc> {
        let (module, closure) = self.heap.strip_module(module, closure);
        let Some(goal) = self.heap.as_callable(closure) else {
            return Err(Exception::expected(atom!("callable"), closure));
        };
        if let (atom!(":"), 2) = goal.functor.parts() {
            return Err(Exception::expected(atom!("module"), self.heap.arg(goal, 0)));
        }
        if goal.arity() + extra > MAX_PREDICATE_ARITY {
            return Err(Exception::representation(atom!("max_procedure_arity")));
        }
        if extra > 0 {
            self.stack.cells_mut().copy_within(1..=extra, goal.arity());
        }
        self.load_arguments(goal);
        let functor = Functor::new(goal.name(), goal.arity() + extra);
        let link: *const Link = match self.code.existing_link(module, functor) {
            Some(link) => &**link,
            None => &*self.code.link(&mut self.program, module, functor),
        };
        // SAFETY: the code base keeps its links as long as the machine lives.
        self.enter(unsafe { &*link })
    }
}
