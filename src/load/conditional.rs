//! Conditional compilation: `:- if(Goal).`, `:- elif(Goal).`, `:- else.` and `:- endif.`

use std::mem;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::source::Place;
use crate::term::{Atom, Cell};

pub(super) struct Condition {
    opened: Option<Place>,
    branch: Branch,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// None has been taken so far.
    Waiting,
    /// One has been taken, or the whole stands in skipped text.
    Passed,
}

impl Machine {
    pub(super) fn is_skipping(&self) -> bool {
        self.loader.current.conditions.last().is_some_and(|condition| condition.branch != Branch::Taken)
    }

    /// Acts on the term if it is one of the four directives, and tells whether it was.
    pub(super) fn follow_condition(&mut self, term: Cell) -> Outcome {
        let directive =
            self.heap.match_args(term, atom!(":-")).and_then(|[goal]| self.heap.as_callable(goal));
        let Some(directive) = directive else { return Ok(false) };
        match directive.functor.parts() {
            (atom!("if"), 1) => {
                let test = self.heap.arg(directive, 0);
                let branch = if self.is_skipping() { Branch::Passed } else { self.branch_if(test)? };
                let load = &mut self.loader.current;
                load.conditions.push(Condition { opened: load.place, branch });
            }
            (atom!("elif"), 1) => self.next_branch(directive.name(), self.heap.arg(directive, 0))?,
            (atom!("else"), 0) => self.next_branch(directive.name(), Cell::TRUE)?,
            (atom!("endif"), 0) => _ = self.take_condition(directive.name()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn next_branch(&mut self, directive: Atom, test: Cell) -> Outcome<()> {
        let Some(condition) = self.take_condition(directive) else { return Ok(()) };
        let branch = if condition.branch == Branch::Waiting { self.branch_if(test)? } else { Branch::Passed };
        self.loader.current.conditions.push(Condition { branch, ..condition });
        Ok(())
    }

    fn take_condition(&mut self, directive: Atom) -> Option<Condition> {
        let condition = self.loader.current.conditions.pop();
        if condition.is_none() {
            let message = format!("`:- {directive}` has no `:- if` before it");
            self.complain(Diagnostic::new(Severity::Error, "conditional", message));
        }
        condition
    }

    /// A test that raises is reported and counts as false.
    fn branch_if(&mut self, test: Cell) -> Outcome<Branch> {
        if self.is_withheld_test(test)? {
            return Ok(Branch::Taken);
        }
        let outcome = self.solve_once(self.source_module(), test);
        let branch = if matches!(outcome, Ok(true)) { Branch::Taken } else { Branch::Waiting };
        self.survive(outcome.map(drop)).map(|()| branch)
    }

    /// At the end of a text: reports what is left open, and returns to the conditions around it.
    pub(super) fn close_conditions(&mut self, outer: Vec<Condition>) {
        for condition in mem::replace(&mut self.loader.current.conditions, outer) {
            let unclosed = Diagnostic::new(Severity::Error, "conditional", "this `:- if` is never closed");
            self.complain(unclosed.at(condition.opened).help("add `:- endif.` after the clauses it guards"));
        }
    }
}
