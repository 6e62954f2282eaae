//! What the stepper tells its observer. The cells in an event are valid only until the observer returns.

use std::rc::Rc;

use super::Stepper;
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::{Clause, ClauseParts, PredicateId};
use crate::term::{Atom, Cell};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CallKind {
    /// Resolved with the program's clauses.
    Clauses(PredicateId),
    /// A built-in or library goal, which is one step.
    Library,
    /// `\+` or `not/1`; the calls of its goal are its children.
    Negation,
}

/// A goal that has been selected.
#[derive(Clone)]
pub struct Call {
    /// Never used twice in one run.
    pub id: usize,
    /// The call whose clause or negation holds this goal.
    pub parent: Option<usize>,
    /// One for a goal of the query.
    pub depth: usize,
    pub module: Atom,
    pub goal: Cell,
    pub kind: CallKind,
    /// The clause in whose body it stands.
    pub caller: Option<Rc<Clause>>,
}

/// The variables that a step has bound, by name, with their values.
pub type Unifier = [(Atom, Cell)];

/// A choice that a cut or a condition has discarded.
pub struct Removed {
    /// The node of the SLD tree that it would have gone on from.
    pub node: usize,
    /// The call that it belongs to; `None` for a branch of `;`.
    pub call: Option<usize>,
    /// The clauses that were not yet tried, whether or not their heads match; none for `;` or a library goal.
    pub clauses: Vec<Rc<Clause>>,
}

pub enum Event<'a> {
    /// The four ports. As in SWI-Prolog, `Redo` is for the call whose alternative is taken, and a call that
    /// exits with no alternative left has no `Fail`.
    Call(&'a Call),
    Exit(&'a Call),
    Redo(&'a Call),
    Fail(&'a Call),
    /// It passes through the call, or is caught if there is none.
    Exception {
        call: Option<&'a Call>,
        ball: Cell,
    },

    /// A clause has been renamed apart, and nothing is unified yet. `Mismatch` or `Resolved` follows.
    Trying(ClauseParts),
    /// Nothing is unified.
    Mismatch {
        call: &'a Call,
        clause: &'a Rc<Clause>,
        head: Cell,
    },

    /// Each of these five makes a new node of the SLD tree: see `Stepper::node`.
    Resolved {
        call: &'a Call,
        clause: &'a Rc<Clause>,
        unifier: &'a Unifier,
    },
    /// A library goal has an answer, a table gives one, or a negation holds.
    Solved {
        call: &'a Call,
        unifier: &'a Unifier,
        had_effect: bool,
    },
    /// The search of a negated goal starts, or a branch of `;`, or a condition.
    Branch {
        goal: Cell,
        is_negation: bool,
    },
    /// A cut of the clause of `call`, or of the query; else `is_cut` is false and a condition has succeeded.
    Commit {
        call: Option<&'a Call>,
        is_cut: bool,
        removed: &'a [Removed],
    },
    /// A suspended call goes on, with an answer of its table.
    Resumed {
        call: &'a Call,
        unifier: &'a Unifier,
    },

    /// The negated goal has an answer, which its bindings still show; the negation now fails.
    Refuted(&'a Call),
    /// A variant of a goal on the goal stack. `ancestor` is that call.
    Loop {
        call: &'a Call,
        ancestor: usize,
    },
    /// These predicates are tabled from here on; with `restarts`, the query starts again.
    Tabling {
        predicates: &'a [PredicateId],
        restarts: bool,
    },
    NewTable(&'a Call),
    /// The call meets an incomplete table, and waits for its answers.
    Suspended(&'a Call),
    /// A clause has proved `answer` for a table.
    TableAnswer {
        answer: Cell,
        is_new: bool,
    },
    /// The goal of a table, and how many answers it has.
    Completed {
        goal: Cell,
        answers: usize,
    },
    /// The call is answered from memory: with no answers it has already failed, else it is already proved.
    Remembered {
        call: &'a Call,
        answers: usize,
    },

    /// The query's variables hold an answer; `Stepper::proof` gives its proof.
    Answer,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    Continue,
    /// Ends the run.
    Stop,
    /// At `Call`, `Resolved`, `Solved` or `Exit`: fails, with nothing more tried below this point.
    Fail,
    /// At a port: undoes the bindings since this call, or an ancestor of it, began, and calls it again.
    Retry(usize),
}

pub trait Observer {
    /// It may build terms, and run goals with `solve_once` inside `scoped`.
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control>;

    /// Whether the cuts of this clause, or else of the query, are to do nothing.
    fn ignores_cut(&self, _clause: Option<&Rc<Clause>>) -> bool {
        false
    }

    /// Whether the terms that it shows stay in memory, and so count towards the limit on an explanation.
    fn keeps_text(&self) -> bool {
        true
    }

    /// Whether loops fail, and each goal's outcome is remembered. All goals must be ground and pure.
    fn keeps_lemmas(&self) -> bool {
        false
    }
}

/// What happens to a call that is a variant of one on the goal stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OnLoop {
    /// What the machine does, as the flag `loops` says.
    AsMachine,
    /// `Loop`, and it goes on unless the observer fails it. Where a table is declared, the
    /// machine's table answers the call instead, as one step.
    Report,
}
