//! A small interpreter of source clauses, which tells an observer of each step.
//!
//! It shares terms, unification, built-ins and the database with the machine, and gives the same answers in
//! the same order. A library goal is a query of the machine, kept open while it has more answers. Nothing is
//! collected, so the cells in its lists stay valid until backtracking cuts those lists back.

mod backtrack;
mod control;
mod domains;
mod event;
mod lemmas;
mod loops;
mod names;
mod proofs;
#[cfg(test)]
mod properties;
mod resolve;
mod tables;
mod unify;

use std::rc::Rc;

pub use event::{Call, CallKind, Control, Event, Observer, OnLoop, Removed, Unifier};
pub use loops::constrained_variable;

use crate::exception::{Exception, Outcome};
use crate::explain::narrowing::Narrowing;
use crate::machine::Machine;
use crate::program::Clause;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Cell};

/// The text of one explanation may take this part of the stack limit, and at least so many bytes.
const TEXT_SHARE: usize = 8;
const LEAST_TEXT: usize = 4 << 20;
/// About what it takes to keep a piece of text, however short.
const TEXT_OVERHEAD: usize = 128;

/// The first of the tasks that are left, as a position in `Stepper::links`.
type Rest = Option<usize>;

/// Where a goal stands.
#[derive(Clone)]
struct Context {
    module: Atom,
    /// How many choices a cut leaves.
    barrier: usize,
    /// Positions in `Stepper::calls` and in the proof's log.
    call: Option<usize>,
    entry: Option<usize>,
    clause: Option<Rc<Clause>>,
}

#[derive(Clone)]
enum Task {
    Goal(Cell, Context),
    Exit(usize),
    /// A condition has succeeded; its other branch is the choice at this height.
    Commit {
        height: usize,
        is_soft: bool,
    },
    /// A negated goal has succeeded.
    Refute {
        call: usize,
        height: usize,
    },
    LeaveCatch {
        height: usize,
    },
    /// A clause of a table has succeeded. Its derivation starts at these positions.
    Tabulate {
        table: usize,
        call: usize,
        entry: usize,
    },
}

/// A call, with what the stepper keeps of it.
#[derive(Clone)]
struct Active {
    call: Call,
    context: Context,
    /// Its own task, and the height of the choice that reports its failure.
    origin: Rest,
    marker: Option<usize>,
    has_answered: bool,
    sighting: Option<loops::Sighting>,
}

/// Why the search does not simply go on.
enum Jump {
    Fail,
    Retry(usize),
    Raise(Exception),
    /// No answer is left, the observer wants no more, or an exception has left the query.
    End(Outcome<()>),
}

impl From<Exception> for Jump {
    fn from(exception: Exception) -> Jump {
        Jump::Raise(exception)
    }
}

type Flow<T = Rest> = Result<T, Jump>;

#[derive(Default)]
pub struct Stepper {
    links: Vec<(Task, Rest)>,
    rest: Rest,
    calls: Vec<Active>,
    choices: Vec<backtrack::Choice>,
    names: names::Names,
    log: proofs::Log,
    tables: tables::Tables,
    lemmas: lemmas::Lemmas,
    domains: domains::Domains,
    narrowing: Narrowing,
    node: usize,
    parent_node: usize,
    nodes_made: usize,
    calls_made: usize,
    effects: usize,
    /// In bytes, of the text that has been made for the observer.
    shown: std::cell::Cell<usize>,
}

struct Run<'a> {
    m: &'a mut Machine,
    observer: &'a mut dyn Observer,
    on_loop: OnLoop,
    state: Stepper,
}

impl Stepper {
    /// Searches until nothing is left, or the observer stops it, which keeps the bindings.
    pub fn run(
        m: &mut Machine,
        module: Atom,
        goal: Cell,
        names: &[NamedVariable],
        on_loop: OnLoop,
        observer: &mut dyn Observer,
    ) -> Outcome<()> {
        let boundary = m.heap.boundary();
        let state = Stepper {
            names: names::Names::of_query(&m.heap, names),
            log: proofs::Log::of_query(goal),
            ..Stepper::default()
        };
        let mut run = Run { m, observer, on_loop, state };
        let outcome = run.search(module, goal).map_err(|exception| run.m.saved_outside(exception));
        let closed = run.discard(0).map(drop);
        m.heap.set_boundary(boundary);
        outcome.and(closed)
    }

    fn tasks(&self, rest: Rest) -> impl Iterator<Item = &Task> {
        std::iter::successors(rest, |&at| self.links[at].1).map(|at| &self.links[at].0)
    }

    /// The goals that are left, next first. Inside a negation or a table, only its own.
    pub fn goals(&self) -> Vec<Cell> {
        let own = self
            .tasks(self.rest)
            .take_while(|task| !matches!(task, Task::Refute { .. } | Task::Tabulate { .. }));
        own.filter_map(|task| if let Task::Goal(goal, _) = task { Some(*goal) } else { None }).collect()
    }

    /// Where the search stands in the SLD tree. The query is node 0.
    pub fn node(&self) -> usize {
        self.node
    }

    /// Of a node that has just been made.
    pub fn parent_node(&self) -> usize {
        self.parent_node
    }

    fn position_of(&self, id: usize) -> Option<usize> {
        self.calls.iter().rposition(|active| active.call.id == id)
    }

    fn lineage(&self, position: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.calls[position].context.call, |&at| self.calls[at].context.call)
    }

    /// Whether the call has ever passed its exit port.
    pub fn has_answered(&self, call: &Call) -> bool {
        self.position_of(call.id).is_some_and(|position| self.calls[position].has_answered)
    }

    /// The goal stack above a call, innermost first.
    pub fn ancestors(&self, call: &Call) -> impl Iterator<Item = &Call> {
        self.position_of(call.id)
            .into_iter()
            .flat_map(|position| self.lineage(position))
            .map(|at| &self.calls[at].call)
    }

    fn count_text(&self, text: &str) {
        self.shown.set(self.shown.get() + text.len() + TEXT_OVERHEAD);
    }

    /// For whatever goes on making text.
    fn check_text(&self, m: &mut Machine) -> Outcome<()> {
        let limit = LEAST_TEXT.max(m.flags.stack_limit / TEXT_SHARE);
        if self.shown.get() > limit {
            return Err(Exception::resource(atom!("explanation_size")).because(format!(
                "the explanation would take more than {} MB; ask about a smaller goal, or raise --stack-limit",
                limit >> 20
            )));
        }
        m.check_interrupts()
    }

    fn link(&mut self, task: Task, rest: Rest) -> Rest {
        self.links.push((task, rest));
        Some(self.links.len() - 1)
    }
}

impl Run<'_> {
    fn search(&mut self, module: Atom, goal: Cell) -> Outcome<()> {
        let start = self.state.link(
            Task::Goal(goal, Context { module, barrier: 1, call: None, entry: None, clause: None }),
            None,
        );
        self.push_choice(backtrack::Alternative::Start, start);
        let mut flow = Ok(start);
        loop {
            flow = match flow {
                Ok(rest) => self.advance(rest),
                Err(Jump::Fail) => self.backtrack(),
                Err(Jump::Retry(id)) => self.retry(id),
                Err(Jump::Raise(exception)) => self.recover(exception),
                Err(Jump::End(outcome)) => return outcome,
            }
        }
    }

    fn advance(&mut self, rest: Rest) -> Flow {
        self.state.rest = rest;
        self.check_limits()?;
        let Some((task, after)) = rest.map(|at| self.state.links[at].clone()) else {
            if self.state.log.is_new_answer(&mut self.m.heap) {
                self.emit(Event::Answer)?;
            }
            return Err(Jump::Fail);
        };
        match task {
            Task::Goal(goal, context) => self.goal(goal, context, after),
            Task::Exit(call) => self.exit(call, after),
            Task::Commit { height, is_soft } => self.commit(height, is_soft, after),
            Task::Refute { call, height } => self.refute(call, height),
            Task::LeaveCatch { height } => {
                self.state.choices.truncate(if self.state.choices.len() == height + 1 {
                    height
                } else {
                    usize::MAX
                });
                Ok(after)
            }
            Task::Tabulate { table, call, entry } => self.tabulate(table, call, entry),
        }
    }

    fn check_limits(&mut self) -> Outcome<()> {
        let own = size_of_val(&self.state.links[..])
            + size_of_val(&self.state.calls[..])
            + size_of_val(&self.state.choices[..]);
        if own + self.state.tables.bytes + self.m.heap.top() * size_of::<Cell>() > self.m.flags.stack_limit {
            return Err(Exception::resource(atom!("stack_overflow")));
        }
        self.m.check_interrupts()
    }

    fn emit(&mut self, event: Event) -> Flow<()> {
        if !self.observer.keeps_text() {
            self.state.shown.take();
        }
        match self.state.check_text(self.m).and_then(|()| self.observer.observe(self.m, &self.state, event)) {
            Ok(Control::Continue) => Ok(()),
            Ok(Control::Stop) => Err(Jump::End(Ok(()))),
            Ok(Control::Fail) => Err(Jump::Fail),
            Ok(Control::Retry(id)) => Err(Jump::Retry(id)),
            Err(exception) => Err(Jump::End(Err(exception))),
        }
    }

    /// Moves to a new node of the SLD tree, with these tasks left, and says how.
    fn descend(&mut self, rest: Rest, event: Event) -> Flow {
        let state = &mut self.state;
        state.nodes_made += 1;
        state.place_woken(rest);
        (state.parent_node, state.node, state.rest) = (state.node, state.nodes_made, rest);
        let outcome = self.emit(event);
        self.state.narrowing = Narrowing::default();
        outcome.map(|()| rest)
    }

    fn call(&self, position: usize) -> Call {
        self.state.calls[position].call.clone()
    }
}
