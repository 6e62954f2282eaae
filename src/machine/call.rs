//! Calling a term.

use smallvec::SmallVec;

use super::Machine;
use crate::compile::{Callee, Code, Link, Parameters, Pc};
use crate::exception::{Exception, Outcome};
use crate::program::MAX_PREDICATE_ARITY;
use crate::term::{Atom, Cell, Compound, Functor};

const FEW_ARGUMENTS: usize = 8;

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
    pub(crate) fn arguments(&self, count: usize) -> SmallVec<[Cell; FEW_ARGUMENTS]> {
        if count > FEW_ARGUMENTS {
            return (0..count).map(|number| self.register(number)).collect();
        }
        // Of fixed length, so that it is unrolled and writes straight into the result.
        let args =
            std::array::from_fn(|number| if number < count { self.register(number) } else { Cell::NIL });
        SmallVec::from_buf_and_len(args, count)
    }

    #[inline]
    pub(crate) fn set_registers(&mut self, first: usize, values: &[Cell]) {
        self.stack.cells_mut()[first..first + values.len()].copy_from_slice(values);
    }

    #[inline(always)]
    pub(crate) fn load_arguments(&mut self, goal: Compound) {
        for (position, register) in self.stack.cells_mut()[..goal.arity()].iter_mut().enumerate() {
            *register = self.heap.arg(goal, position);
        }
    }

    pub(super) fn start_code(&mut self, code: &Code, parameters: &Parameters) -> Pc {
        self.set_registers(0, parameters);
        code.start()
    }

    /// Goes on with the goal, which will return to the current continuation.
    pub(crate) fn call(&mut self, module: Atom, goal: Cell) -> Outcome<Pc> {
        self.call_with(module, goal, 0)
    }

    /// Moves `count` registers from the second on, to start at `first`. They are too few for `memmove` to pay.
    #[inline(always)]
    fn move_extra_arguments(&mut self, count: usize, first: usize) {
        let shift = |number: usize| self.stack.cells_mut()[first + number] = self.register(1 + number);
        match first {
            0 => (0..count).for_each(shift),
            1 => {}
            _ => (0..count).rev().for_each(shift),
        }
    }

    /// `call`, with `extra` more arguments, which are in the registers after the first.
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
        self.move_extra_arguments(extra, goal.arity());
        self.load_arguments(goal);
        let functor = Functor::new(goal.name(), goal.arity() + extra);
        let entry = self.program.entry(module, functor);
        let link: *const Link = match &self.program.get(entry).link {
            Some(link) => &**link,
            None => {
                let link = self.code.link(&mut self.program, module, functor);
                &**self.program.get_mut(entry).link.insert(link)
            }
        };
        // SAFETY: the code base keeps its links as long as the machine lives.
        self.enter(unsafe { &*link })
    }
}
