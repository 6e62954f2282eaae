//! The observer that notes how far each clause gets.

use std::iter::successors;
use std::rc::Rc;

use hashbrown::HashMap;

use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::explain::conflict;
use crate::explain::narrowing::Narrowing;
use crate::explain::search::Progress;
use crate::explain::snapshot::Snapshot;
use crate::explain::stepper::{
    Call, CallKind, Control, Event, Observer, Removed, Stepper, constrained_variable,
};
use crate::machine::Machine;
use crate::program::{Clause, ClauseKind};
use crate::term::{Atom, Cell, Functor, Var};

/// How many compound terms are kept of each argument of a goal that fails, and of one that succeeds.
const FAILED_SIZE: usize = 60;
const SOLVED_SIZE: usize = 12;
/// How many branches of one clause are kept, and how many failures of one goal in it.
const BRANCHES: usize = 3;
const INSTANCES: usize = 8;
/// How many cuts are kept as suspects.
const CUTS: usize = 6;
/// A negation's variables are looked for in this many of the goals after it.
const LATER_GOALS: usize = 32;

/// How many heads that a constraint refused are kept of one call.
const REFUSALS: usize = 3;
/// For how many failures the constraint is looked for, which takes a copy of all that are connected.
const CONFLICTS: usize = 2000;

/// The id of a call; `None` for the query.
pub type FrameId = Option<usize>;

/// A goal of a body that has succeeded, with those before it.
pub struct Solved {
    pub goal: Snapshot,
    pub narrowing: Narrowing,
    functor: Option<Functor>,
    /// Of the SLD tree. Backtracking past it undoes the goal.
    node: usize,
    previous: Option<Rc<Solved>>,
}

/// A goal of a body beyond which the search never got.
pub struct DeadEnd {
    /// The predicates of the goals that led to it, and last its own.
    route: Vec<Option<Functor>>,
    /// The first of the calls that failed there.
    pub calls: Vec<usize>,
    pub count: usize,
}

/// A clause whose head matched.
pub struct Attempt {
    /// `None` for the query.
    pub clause: Option<Rc<Clause>>,
    pub dead_ends: Vec<DeadEnd>,
}

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Ending {
    #[default]
    Failed,
    /// It waits for answers of a table.
    Suspended,
    /// A complete table has no answer for it.
    Remembered,
    /// It was running when an exception or the bound ended the search.
    Interrupted,
}

#[derive(Default)]
pub struct Frame {
    pub call: Option<Call>,
    pub functor: Option<Functor>,
    /// Of the program, when it was called.
    pub generation: u64,
    /// Once it has failed.
    pub goal: Option<Snapshot>,
    pub ending: Ending,
    pub attempts: Vec<Attempt>,
    /// The clause whose cut kept later ones from being tried.
    pub cut_by: Option<Rc<Clause>>,
    /// Of a negation: its unbound variables that matter afterwards, and the answer that refuted it.
    pub unbound: Vec<Atom>,
    pub refutation: Option<Snapshot>,
    /// Its variables had constraints, which its snapshot lacks.
    pub is_constrained: bool,
    /// Of a library goal: the constraints that stood in its way.
    pub conflict: Option<String>,
    /// The heads that a constraint refused, and why.
    pub refusals: Vec<(Rc<Clause>, String)>,
    /// By its last answer, if that took one step.
    narrowing: Narrowing,
    /// The clause that it resolved with last.
    clause: Option<Rc<Clause>>,
    has_exited: bool,
    /// The goals solved before it in its caller's body, and those solved in its own.
    before: Option<Rc<Solved>>,
    solved: Option<Rc<Solved>>,
}

impl Frame {
    /// The goals that led to it, last first.
    pub fn predecessors(&self) -> impl Iterator<Item = &Solved> {
        successors(self.before.as_deref(), |solved| solved.previous.as_deref())
    }
}

pub struct Search<'a> {
    query: &'a Goal,
    pub progress: Progress,
    pub frames: HashMap<FrameId, Frame>,
    /// The nodes of the SLD tree from the root to the present one, which is in rising order.
    path: Vec<usize>,
    /// The clauses whose cuts have removed choices; `None` for the query.
    pub cuts: Vec<Option<Rc<Clause>>>,
    /// The goal stack, innermost first, when an exception or the bound interrupted the search.
    pub interrupted: Vec<(usize, Snapshot)>,
    pub answer: Option<String>,
    conflicts: usize,
}

pub fn is_same(one: Option<&Rc<Clause>>, other: Option<&Rc<Clause>>) -> bool {
    one.map(Rc::as_ptr) == other.map(Rc::as_ptr)
}

fn snapshot(m: &mut Machine, stepper: &Stepper, term: Cell, size: usize) -> Snapshot {
    Snapshot::take(m, term, size, |m, variable| stepper.name_of(m, variable))
}

impl Attempt {
    /// Keeps the failure unless another has got further along the same route.
    fn note(&mut self, route: Vec<Option<Functor>>, call: usize) {
        self.dead_ends.retain(|end| end.route == route || !route.starts_with(&end.route));
        let has_room = self.dead_ends.len() < BRANCHES;
        match self.dead_ends.iter_mut().find(|end| end.route.starts_with(&route)) {
            Some(end) if end.route == route && !end.calls.contains(&call) => {
                end.count += 1;
                end.calls.extend((end.count <= INSTANCES).then_some(call));
            }
            None if has_room => self.dead_ends.push(DeadEnd { route, calls: vec![call], count: 1 }),
            _ => {}
        }
    }
}

impl<'a> Search<'a> {
    pub fn new(query: &'a Goal, progress: Progress) -> Search<'a> {
        let (frames, cuts, interrupted, answer) = Default::default();
        Search { query, progress, frames, path: vec![0], cuts, interrupted, answer, conflicts: 0 }
    }

    fn frame(&mut self, id: FrameId) -> &mut Frame {
        self.frames.entry(id).or_default()
    }

    fn descend(&mut self, stepper: &Stepper) {
        while self.path.pop_if(|node| *node > stepper.parent_node()).is_some() {}
        self.path.push(stepper.node());
    }

    fn enter(&mut self, m: &Machine, stepper: &Stepper, call: &Call) {
        while self.path.pop_if(|node| *node > stepper.node()).is_some() {}
        let solved = self.frame(call.parent).solved.clone();
        let before = successors(solved, |solved| solved.previous.clone())
            .find(|solved| self.path.binary_search(&solved.node).is_ok());
        let functor = m.heap.as_callable(call.goal).map(|goal| goal.functor);
        let is_negative = call.kind == CallKind::Negation || functor == Some(Functor::new(atom!("\\="), 2));
        let unbound = if is_negative { self.wanted_later(m, stepper, call.goal) } else { Vec::new() };
        let generation = m.program.generation;
        let is_constrained = m.code.wakes && constrained_variable(&m.heap, call.goal).is_some();
        let frame = Frame {
            call: Some(call.clone()),
            functor,
            is_constrained,
            generation,
            unbound,
            before,
            ..Frame::default()
        };
        self.frames.insert(Some(call.id), frame);
    }

    /// The variables of the selected goal that a later goal or the query has too.
    fn wanted_later(&self, m: &Machine, stepper: &Stepper, goal: Cell) -> Vec<Atom> {
        let own = m.heap.variables(goal);
        if own.is_empty() {
            return Vec::new();
        }
        let goals = stepper.goals().into_iter().skip(1).take(LATER_GOALS);
        let later = goals.chain(self.query.shown_variables().map(|named| named.cell));
        let later: Vec<Var> = later.flat_map(|term| m.heap.variables(term)).collect();
        own.into_iter()
            .take(LATER_GOALS)
            .filter(|var| later.contains(var))
            .map(|var| stepper.name_of(m, var.cell()))
            .collect()
    }

    fn exit(&mut self, m: &mut Machine, stepper: &Stepper, call: &Call) {
        let frame = self.frame(Some(call.id));
        frame.has_exited = true;
        let (functor, previous) = (frame.functor, frame.before.clone());
        let narrowing = std::mem::take(&mut frame.narrowing);
        let goal = snapshot(m, stepper, call.goal, SOLVED_SIZE);
        self.frame(call.parent).solved =
            Some(Rc::new(Solved { goal, narrowing, functor, node: stepper.node(), previous }));
    }

    /// The call has had no answer, so its caller's clause has got this far and no further.
    fn fail(&mut self, m: &mut Machine, stepper: &Stepper, call: &Call) {
        let frame = self.frame(Some(call.id));
        if frame.has_exited {
            return;
        }
        let mut route: Vec<_> = frame.predecessors().map(|solved| solved.functor).collect();
        route.reverse();
        route.push(frame.functor);
        self.frame(Some(call.id)).goal = Some(snapshot(m, stepper, call.goal, FAILED_SIZE));
        let attempts = &mut self.frame(call.parent).attempts;
        let known =
            attempts.iter().rposition(|attempt| is_same(attempt.clause.as_ref(), call.caller.as_ref()));
        let position = known.unwrap_or_else(|| {
            attempts.push(Attempt { clause: call.caller.clone(), dead_ends: Vec::new() });
            attempts.len() - 1
        });
        attempts[position].note(route, call.id);
    }

    /// Notes the constraint that makes a head or a library goal fail.
    fn blame(
        &mut self,
        m: &mut Machine,
        stepper: &Stepper,
        call: &Call,
        head: Option<(&Rc<Clause>, Cell)>,
    ) -> Outcome<()> {
        let frame = self.frames.entry(Some(call.id)).or_default();
        if !frame.is_constrained || frame.refusals.len() == REFUSALS || self.conflicts == CONFLICTS {
            return Ok(());
        }
        let reason = match head {
            Some((clause, head)) => conflict::of_clause(m, stepper, call, clause, head)?,
            None => conflict::of_call(m, stepper, call)?,
        };
        self.conflicts += usize::from(reason.is_some());
        match head {
            Some((clause, _)) => frame.refusals.extend(reason.map(|reason| (clause.clone(), reason))),
            None => frame.conflict = reason,
        }
        Ok(())
    }

    fn cut(&mut self, call: Option<&Call>, removed: &[Removed]) {
        let id = call.map(|call| call.id);
        let frame = self.frame(id);
        let clause = frame.clause.clone();
        if removed.iter().any(|choice| choice.call == id && !choice.clauses.is_empty()) {
            frame.cut_by = clause.clone();
        }
        if self.cuts.len() < CUTS && !self.cuts.iter().any(|known| is_same(known.as_ref(), clause.as_ref())) {
            self.cuts.push(clause);
        }
    }

    fn interrupt(&mut self, m: &mut Machine, stepper: &Stepper, call: &Call) {
        let stack = [call].into_iter().chain(stepper.ancestors(call));
        self.interrupted =
            stack.map(|call| (call.id, snapshot(m, stepper, call.goal, SOLVED_SIZE))).collect();
    }

    /// Makes the interrupted goals the only dead ends of their callers.
    pub fn follow_interruption(&mut self) {
        for (id, goal) in std::mem::take(&mut self.interrupted) {
            let frame = self.frame(Some(id));
            (frame.goal, frame.ending) = (Some(goal), Ending::Interrupted);
            let Some(Call { parent, caller, .. }) = frame.call.clone() else { continue };
            let dead_ends = vec![DeadEnd { route: Vec::new(), calls: vec![id], count: 1 }];
            self.frame(parent).attempts = vec![Attempt { clause: caller, dead_ends }];
        }
    }
}

impl AsMut<Progress> for Search<'_> {
    fn as_mut(&mut self) -> &mut Progress {
        &mut self.progress
    }
}

impl Observer for Search<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        match event {
            Event::Call(call) | Event::Redo(call) => {
                if matches!(event, Event::Call(_)) {
                    self.enter(m, stepper, call);
                }
                if !self.progress.take_step() {
                    self.interrupt(m, stepper, call);
                    return Ok(Control::Stop);
                }
            }
            Event::Exit(call) => self.exit(m, stepper, call),
            Event::Mismatch { call, clause, head } => self.blame(m, stepper, call, Some((clause, head)))?,
            Event::Fail(call) => {
                self.blame(m, stepper, call, None)?;
                self.fail(m, stepper, call);
            }
            Event::Suspended(call) => {
                self.frame(Some(call.id)).ending = Ending::Suspended;
                self.fail(m, stepper, call);
            }
            Event::Remembered { call, answers: 0 } => self.frame(Some(call.id)).ending = Ending::Remembered,
            Event::Refuted(call) => {
                let negated = m.heap.as_compound(call.goal).map_or(call.goal, |goal| m.heap.arg(goal, 0));
                self.frame(Some(call.id)).refutation = Some(snapshot(m, stepper, negated, FAILED_SIZE));
            }
            Event::Exception { call: Some(call), .. } if self.interrupted.is_empty() => {
                self.interrupt(m, stepper, call)
            }
            Event::Exception { call: None, .. } => self.interrupted.clear(),
            Event::Commit { call, is_cut, removed } => {
                self.descend(stepper);
                if is_cut && !removed.is_empty() {
                    self.cut(call, removed);
                }
            }
            Event::Resolved { call, clause, .. } => {
                self.descend(stepper);
                let frame = self.frame(Some(call.id));
                frame.clause = Some(clause.clone());
                frame.narrowing = if clause.kind == ClauseKind::Fact {
                    stepper.narrowing().clone()
                } else {
                    Narrowing::default()
                };
            }
            Event::Solved { call, .. } => {
                self.descend(stepper);
                self.frame(Some(call.id)).narrowing = stepper.narrowing().clone();
            }
            Event::Branch { .. } | Event::Resumed { .. } => self.descend(stepper),
            Event::Tabling { restarts: true, .. } => *self = Search::new(self.query, self.progress),
            Event::Answer => {
                let conditions = m.answer(self.query, Setting::Line)?.conditions;
                let instance = stepper.show(m, self.query.term);
                self.answer = Some(if conditions.is_empty() {
                    instance
                } else {
                    format!("{instance} where {}", conditions.join(", "))
                });
                return Ok(Control::Stop);
            }
            _ => {}
        }
        Ok(Control::Continue)
    }
}
