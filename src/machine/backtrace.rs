//! Where an exception came from. Throwing notes only addresses; they are looked up if someone asks.

use std::rc::Rc;

use smallvec::SmallVec;

use super::Machine;
use crate::compile::{Instr, Pc};
use crate::exception::Exception;
use crate::program::Clause;
use crate::tabling::watch::is_watch_frame;
use crate::term::{Atom, Attributes, Cell, Functor, Record};

const MAX_FRAMES: usize = 24;
/// A larger goal is not worth copying for a message that may never be shown.
const MAX_GOAL_NODES: usize = 100;

/// Where the last exception was thrown.
#[derive(Default)]
pub struct Backtrace {
    /// The clauses that were running, innermost first, without those that had reached their last call.
    pub clauses: Vec<Rc<Clause>>,
    /// The built-in or undefined goal that raised it, as it was called.
    pub goal: Option<Record>,
    /// For an instantiation error: the source names of the unbound variables, in the innermost clause.
    pub unbound: Vec<Atom>,
}

#[derive(Default)]
struct Culprit {
    goal: Option<Record>,
    /// The positions of the arguments that were not instantiated enough.
    unbound: SmallVec<[u16; 8]>,
}

#[derive(Default)]
pub(super) struct Fault {
    site: Pc,
    continuations: SmallVec<[Pc; MAX_FRAMES]>,
    culprit: Culprit,
    /// A clause that was being run by other means than the machine.
    outermost: Option<Rc<Clause>>,
    /// Of an exception that has not reached the run loop yet.
    next_culprit: Culprit,
}

impl Machine {
    /// Names the built-in that raised an exception.
    #[cold]
    pub(crate) fn blame(&mut self, exception: Exception, functor: Functor, args: &[Cell]) -> Exception {
        if !exception.is_saved() && functor.name() != atom!("throw") {
            self.note_faulty_goal(functor, args);
        }
        exception.raised_by(functor)
    }

    #[cold]
    pub(super) fn blame_operands(
        &mut self,
        exception: Exception,
        functor: Functor,
        operands: &[Cell],
    ) -> Exception {
        let unbound = (0..).zip(operands).filter(|&(_, &operand)| !self.heap.is_ground(operand));
        self.fault.next_culprit =
            Culprit { goal: None, unbound: unbound.map(|(position, _)| position).collect() };
        exception.raised_by(functor)
    }

    pub(super) fn note_faulty_goal(&mut self, functor: Functor, args: &[Cell]) {
        let goal = self.heap.callable(functor.name(), args);
        let is_small = self.heap.is_tree_within(goal, MAX_GOAL_NODES);
        let goal = is_small.then(|| Record::new(&mut self.heap, goal, Attributes::Drop));
        let unbound = (0..).zip(args).filter(|&(_, &arg)| self.heap.deref(arg).is_var());
        self.fault.next_culprit = Culprit { goal, unbound: unbound.map(|(position, _)| position).collect() };
    }

    pub(super) fn note_origin(&mut self) {
        // The continuation may be a leftover of the current clause, so the frames are followed without it.
        let floor = self.choices.get(self.base).protected;
        let callers = std::iter::successors(Some((self.frame, self.continuation)), |&(frame, _)| {
            (frame > floor).then(|| self.stack.caller(frame))
        });
        self.fault.continuations = callers
            .map(|(_, continuation)| continuation)
            .take(8 * MAX_FRAMES)
            .filter(|&pc| !is_watch_frame(pc))
            .take(MAX_FRAMES)
            .collect();
        (self.fault.site, self.fault.outermost) = (self.site, None);
        self.fault.culprit = std::mem::take(&mut self.fault.next_culprit);
    }

    /// Saves an exception. If it has not passed through the run loop, the last origin noted is not its own.
    #[cold]
    pub fn saved_outside(&mut self, exception: Exception) -> Exception {
        if !exception.is_saved() {
            self.fault = Fault::default();
        }
        exception.saved(&mut self.heap)
    }

    pub fn blame_clause(&mut self, clause: Option<Rc<Clause>>) {
        self.fault.outermost = clause;
    }

    pub fn backtrace(&self) -> Backtrace {
        let Fault { site, continuations, culprit, .. } = &self.fault;
        let mut backtrace = Backtrace { goal: culprit.goal.clone(), ..Backtrace::default() };
        let mut own_continuations = 0;
        if let Some((code, position)) = self.code.containing(*site) {
            let instr = &*code.instrs[position];
            own_continuations = usize::from(code.has_frame() && !matches!(instr, Instr::Leave { .. }));
            backtrace.clauses.extend(code.clause.upgrade());
            let raised = culprit.goal.as_ref().and_then(|goal| goal.root().functor());
            let is_direct = instr.link().is_none_or(|link| Some(link.functor) == raised);
            let named = code.names.iter().filter(|arg| is_direct && arg.instr as usize == position);
            let is_input =
                |position: u16| raised.is_none_or(|functor| !self.is_output(functor, position.into()));
            let unbound =
                named.filter(|arg| culprit.unbound.contains(&arg.position) && is_input(arg.position));
            backtrace.unbound = unbound.map(|arg| arg.name).collect();
            backtrace.unbound.dedup();
        }
        let callers = continuations.iter().skip(own_continuations);
        backtrace.clauses.extend(callers.filter_map(|&pc| self.code.containing(pc)?.0.clause.upgrade()));
        backtrace.clauses.extend(self.fault.outermost.clone());
        backtrace
    }

    fn is_output(&self, functor: Functor, position: usize) -> bool {
        let builtin =
            self.program.visible(atom!("system"), functor).and_then(|id| self.program.get(id).builtin);
        builtin
            .and_then(|builtin| builtin.parameters().nth(position))
            .is_some_and(|mode| mode.starts_with('-'))
    }
}
