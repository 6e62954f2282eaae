//! What the pictures of a backward search share: its bounds, its loops, and the remarks on them.

use hashbrown::{HashMap, HashSet};

use super::Picture;
use crate::answer::{Goal, Setting};
use crate::exception::Outcome;
use crate::explain::conflict;
use crate::explain::mismatch::mismatch;
use crate::explain::stepper::{Call, CallKind, Event, Observer, OnLoop, Stepper, Unifier};
use crate::machine::Machine;
use crate::phrase::counted;
use crate::term::Cell;

/// Of the goals that are left, a label shows this many.
const GOALS_SHOWN: usize = 8;
const LOOP_REMARK: &str = "loops are not followed; tabling may find more answers";

#[derive(Clone, Copy)]
pub struct Bounds {
    pub depth: usize,
    pub nodes: usize,
    /// Whether the command has the options `--depth` and `--nodes` for them.
    pub are_options: bool,
}

impl Bounds {
    pub const DEFAULT: Bounds = Bounds { depth: 30, nodes: 500, are_options: true };
    pub const FIXED: Bounds = Bounds { are_options: false, ..Bounds::DEFAULT };

    pub(super) fn remark(self, place: &str, option: &str) -> String {
        if self.are_options {
            format!("cut off {place}; {option} sets this bound")
        } else {
            format!("cut off {place}")
        }
    }

    pub(super) fn depth_remark(self) -> String {
        self.remark(&format!("at depth {}", self.depth), "--depth")
    }

    pub fn size_remark(self) -> String {
        self.remark(&format!("at {}", counted(self.nodes, "node")), "--nodes")
    }
}

/// The picture of a search, which stands even if an exception ended that.
pub struct Searched {
    pub picture: Picture,
    /// Whether there was an answer.
    pub outcome: Outcome,
}

/// What has happened to the calls of a search.
#[derive(Default)]
pub(super) struct History {
    answers: usize,
    answered: HashSet<usize>,
    /// The calls whose search was cut short, so that their failure proves nothing.
    undecided: HashSet<usize>,
    /// Why the first clause did not match, and how many did not.
    mismatches: HashMap<usize, (String, usize)>,
    /// The constraints that stood in the way of a library goal, or of a head.
    conflicts: HashMap<usize, String>,
    remarks: Vec<String>,
}

impl History {
    pub fn note(&mut self, m: &mut Machine, stepper: &Stepper, event: &Event) -> Outcome<()> {
        match *event {
            Event::Answer => self.answers += 1,
            Event::Exit(call) => _ = self.answered.insert(call.id),
            Event::Fail(call) => {
                self.conflicts.extend(conflict::of_call(m, stepper, call)?.map(|text| (call.id, text)))
            }
            Event::Mismatch { call, clause, head } => {
                if !self.conflicts.contains_key(&call.id)
                    && let Some(text) = conflict::of_clause(m, stepper, call, clause, head)?
                {
                    self.conflicts.insert(call.id, format!("{} is {text}", stepper.show(m, head)));
                }
                let (reason, count) = self.mismatches.entry(call.id).or_default();
                *count += 1;
                if *count == 1 {
                    let found = mismatch(m, call.goal, head, |m, part| stepper.show(m, part));
                    *reason = found.map_or("the head does not match".to_owned(), |found| found.reason());
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub fn is_exhaustive(&self) -> bool {
        self.remarks.is_empty()
    }

    pub fn has_answered(&self, call: &Call) -> bool {
        self.answered.contains(&call.id)
    }

    pub fn is_undecided(&self, call: &Call) -> bool {
        self.undecided.contains(&call.id)
    }

    /// Why a call has failed at once.
    pub fn failure(&self, call: &Call) -> String {
        if let Some(conflict) = self.conflicts.get(&call.id) {
            return conflict.clone();
        }
        match (call.kind, self.mismatches.get(&call.id)) {
            (CallKind::Library, _) => "does not hold".to_owned(),
            (CallKind::Negation, _) => "the negated goal holds".to_owned(),
            (_, Some((reason, 1))) => reason.clone(),
            _ => "no clause matches".to_owned(),
        }
    }

    /// The search below this call is left out, for the reason in the remark.
    pub fn give_up(&mut self, m: &Machine, stepper: &Stepper, call: &Call, remark: String) {
        self.undecided.extend(stepper.ancestors(call).map(|above| above.id));
        self.remark(remark);
        if stepper.may_commit(m) {
            self.remark(
                "a cut or a condition that was not reached might have removed later branches".to_owned(),
            );
        }
    }

    pub fn remark(&mut self, remark: String) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    /// Whether to stop at a variant of an ancestor. One that is the very same goal can prove nothing new, and
    /// depth-first search never returns from one that comes before any answer. Others, as in `nat(N)`, go on.
    pub fn ends_loop(&mut self, m: &Machine, stepper: &Stepper, call: &Call, ancestor: usize) -> bool {
        let above = stepper.ancestors(call).find(|above| above.id == ancestor);
        let is_same = above.is_some_and(|above| stepper.show(m, above.goal) == stepper.show(m, call.goal));
        if is_same {
            let mut between = stepper.ancestors(call).take_while(|above| above.id != ancestor);
            if between.any(|above| above.kind == CallKind::Negation) {
                self.give_up(m, stepper, call, "a goal depends on its own negation".to_owned());
            }
        } else if !self.answered.contains(&ancestor) {
            self.give_up(m, stepper, call, LOOP_REMARK.to_owned());
        }
        is_same || !self.answered.contains(&ancestor)
    }

    pub fn conclude(mut self, m: &Machine, mut picture: Picture, ending: Ending) -> Searched {
        if ending.had_effects {
            self.remark("the goals really ran, and had side effects".to_owned());
        }
        let found = counted(self.answers, "answer");
        picture.add_step(format!("The search ends with {found}"), None);
        picture.remarks = std::iter::once(found).chain(self.remarks).collect();
        Searched { picture: picture.with_listings(m), outcome: ending.outcome.map(|()| self.answers > 0) }
    }
}

pub(super) struct Ending {
    outcome: Outcome<()>,
    had_effects: bool,
}

/// Runs the whole search, with no tables.
pub(super) fn search(m: &mut Machine, goal: &Goal, observer: &mut dyn Observer) -> Ending {
    let effects = m.effects;
    let outcome = Stepper::run(m, atom!("user"), goal.term, &goal.variables, OnLoop::Report, observer);
    Ending { outcome, had_effects: m.effects != effects }
}

pub(super) fn goals_text(m: &Machine, stepper: &Stepper, goals: &[Cell]) -> String {
    let rest = (goals.len() > GOALS_SHOWN).then(|| format!("… {} more", goals.len() - GOALS_SHOWN));
    stepper.show_goals(m, goals, GOALS_SHOWN).into_iter().chain(rest).collect::<Vec<_>>().join(", ")
}

pub(super) fn unifier_text(m: &Machine, stepper: &Stepper, unifier: &Unifier) -> Vec<(String, String)> {
    unifier.iter().map(|&(name, value)| (name.to_string(), stepper.show(m, value))).collect()
}

/// The variables of the query that have values by now, and then the rest of the unifier.
pub(super) fn bindings(
    m: &Machine,
    stepper: &Stepper,
    goal: &Goal,
    unifier: &Unifier,
) -> Vec<(String, String)> {
    let mut all: Vec<_> = goal.shown_variables().map(|variable| (variable.name, variable.cell)).collect();
    all.extend(
        unifier.iter().filter(|(name, _)| goal.shown_variables().all(|variable| variable.name != *name)),
    );
    let mut bindings = unifier_text(m, stepper, &all);
    bindings.retain(|(name, value)| name != value);
    bindings.extend(stepper.narrowing().text().map(|changes| ("domains".to_owned(), changes)));
    bindings
}

pub(super) fn answer_text(m: &mut Machine, goal: &Goal) -> Outcome<String> {
    const ROOM: usize = 400;
    Ok(m.answer(goal, Setting::Screen(ROOM))?.to_string())
}
