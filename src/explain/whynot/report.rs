//! From all that the search noted to a tree that is short enough to read.

mod suspects;

use std::rc::Rc;

use super::heads::{self, clause_text};
use super::library::{Failed, unbound_negation};
use super::search::{Attempt, DeadEnd, Ending, Frame, Search};
use super::{Finding, Hint, Kind, Verdict, WhyNot};
use crate::answer::Goal;
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::explain::quote::source_of;
use crate::explain::search::{Bounds, Progress, Stop};
use crate::explain::snapshot::{Names, Snapshot};
use crate::explain::stepper::CallKind;
use crate::machine::Machine;
use crate::phrase::counted;
use crate::program::{Clause, PredicateId};
use crate::term::{Functor, Var};

/// How many failed goals are explained. Past that, only the first clause of each is followed.
const GOALS: usize = 16;
/// Of one goal: the clauses that matched, and the heads that did not.
const CLAUSES: usize = 4;
const HEADS: usize = 2;
/// Of one clause: the goals that succeeded before the one that failed.
const PREDECESSORS: usize = 3;
const HINTS: usize = 4;
/// How deep the tree may go.
const DEPTH: usize = 24;
/// How many compound terms of each argument of the query are shown.
const QUERY_SIZE: usize = 200;

/// Runs the goal for at most `steps` calls and retries. An exception that leaves it comes with the explanation.
pub fn whynot(m: &mut Machine, goal: &Goal, steps: usize) -> Outcome<(WhyNot, Option<Exception>)> {
    let names: Names =
        goal.variables.iter().map(|named| (Var(m.heap.deref(named.cell).index()), named.name)).collect();
    let query = Snapshot::take(m, goal.term, QUERY_SIZE, |_, var| heads::name_among(&names, var));
    let mut search = Search::new(goal, Progress::new(Bounds { answers: 1, steps }));
    let run = m.scoped(|m| crate::explain::search::search(m, goal, &mut search));
    let (verdict, exception) = match run {
        Err(exception) if exception.unwind().is_some() => return Err(exception),
        Err(exception) => (Verdict::Raises, Some(exception)),
        Ok(()) if search.answer.is_some() => (Verdict::Succeeds, None),
        Ok(()) if search.progress.stop == Stop::StepLimit => (Verdict::Unfinished, None),
        Ok(()) => (Verdict::Fails, None),
    };
    search.follow_interruption();
    let progress @ Progress { had_effects, .. } = search.progress;
    let mut report = Report {
        m,
        search: &search,
        query: &query,
        verdict,
        may_try: !had_effects,
        goals: 0,
        stack: Vec::new(),
        hints: Vec::new(),
    };
    if verdict == Verdict::Fails {
        report.suspect_cuts(goal.term, &names)?;
    }
    let root = report.root()?;
    let hints = report.hints;
    Ok((WhyNot { query: query.text(m), verdict, root, hints, progress }, exception))
}

struct Report<'a> {
    m: &'a mut Machine,
    search: &'a Search<'a>,
    query: &'a Snapshot,
    verdict: Verdict,
    may_try: bool,
    /// How many have been explained.
    goals: usize,
    /// The predicates of the goals that are being explained.
    stack: Vec<Option<Functor>>,
    hints: Vec<Hint>,
}

fn omitted(text: String) -> Finding {
    Finding::new(Kind::Omitted, text, "")
}

impl<'a> Report<'a> {
    fn frame(&self, id: usize) -> &'a Frame {
        &self.search.frames[&Some(id)]
    }

    fn source(&self, clause: Option<&Rc<Clause>>) -> Option<Source> {
        clause.map(|clause| source_of(self.m, clause))
    }

    fn hint(&mut self, hint: Option<Hint>, clause: Option<&Rc<Clause>>) {
        let Some(hint) = hint.map(|hint| Hint { source: self.source(clause), ..hint }) else { return };
        let is_new = !self.hints.iter().any(|known| {
            known.cause == hint.cause && (known.source == hint.source || known.text == hint.text)
        });
        if is_new && self.hints.len() < HINTS {
            self.hints.push(hint);
        }
    }

    fn root(&mut self) -> Outcome<Finding> {
        let query = self.query.text(self.m);
        if let Some(answer) = &self.search.answer {
            let remark =
                if *answer == query { "succeeds".to_owned() } else { format!("succeeds, as {answer}") };
            return Ok(Finding::new(Kind::Succeeded, query, remark));
        }
        let attempts = self.search.frames.get(&None).into_iter().flat_map(|frame| &frame.attempts);
        let mut children = Vec::new();
        for attempt in attempts {
            children.extend(self.body(attempt)?);
        }
        if children.len() == 1 && children[0].subject == query {
            return Ok(children.remove(0));
        }
        let (kind, remark) = self.outcome(self.verdict != Verdict::Fails);
        Ok(Finding { children, ..Finding::new(kind, query, remark) })
    }

    fn outcome(&self, is_interrupted: bool) -> (Kind, &'static str) {
        match self.verdict {
            Verdict::Raises if is_interrupted => (Kind::Raised, "raises an exception"),
            Verdict::Unfinished if is_interrupted => (Kind::Unfinished, "has not ended"),
            _ => (Kind::Failed, "fails"),
        }
    }

    /// The goals at which a clause got furthest, each after those that led to it.
    fn body(&mut self, attempt: &'a Attempt) -> Outcome<Vec<Finding>> {
        let mut findings: Vec<Finding> = Vec::new();
        for end in &attempt.dead_ends {
            let frame = self.most_telling(end);
            for solved in Vec::from_iter(frame.predecessors().take(PREDECESSORS)).into_iter().rev() {
                let goal = solved.goal.text(self.m);
                if !findings.iter().any(|known| known.subject == goal) {
                    findings.push(Finding::new(
                        Kind::Succeeded,
                        goal,
                        solved.narrowing.after("succeeds", ": "),
                    ));
                }
            }
            let (frame, skipped) = self.end_of_recursion(frame);
            findings.extend(
                (skipped > 0).then(|| omitted(format!("{}, down to", counted(skipped, "recursive call")))),
            );
            findings.push(self.goal(frame)?);
            findings.extend((end.count > 1).then(|| {
                omitted(format!("and that goal fails for {} too", counted(end.count - 1, "other choice")))
            }));
        }
        Ok(findings)
    }

    /// Of the calls that failed at one goal, the first that is a slip away from a head, or else the first.
    fn most_telling(&mut self, end: &DeadEnd) -> &'a Frame {
        let frames: Vec<&Frame> = end.calls.iter().map(|&id| self.frame(id)).collect();
        let is_near = |frame: &&&Frame| {
            let (Some(CallKind::Clauses(id)), Some(goal)) =
                (frame.call.as_ref().map(|call| call.kind), &frame.goal)
            else {
                return false;
            };
            let (goal, _) = goal.load(&mut self.m.heap);
            self.mismatching(frame, id, goal).first().is_some_and(|(distance, _)| distance.is_slip())
        };
        if frames.len() == 1 { frames[0] } else { frames.iter().find(is_near).unwrap_or(&frames[0]) }
    }

    fn is_in_recursion(&self) -> bool {
        self.stack.iter().enumerate().any(|(depth, functor)| self.stack[..depth].contains(functor))
    }

    /// Follows calls of predicates that are being explained already to the last, and counts those passed.
    fn end_of_recursion(&self, mut frame: &'a Frame) -> (&'a Frame, usize) {
        let mut skipped = 0;
        while self.stack.contains(&frame.functor) {
            let ends = frame.attempts.iter().flat_map(|attempt| &attempt.dead_ends);
            let mut callees = ends.map(|end| self.frame(end.calls[0]));
            let Some(next) = callees.find(|callee| self.stack.contains(&callee.functor)) else { break };
            (frame, skipped) = (next, skipped + 1);
        }
        (frame, skipped)
    }

    fn goal(&mut self, frame: &'a Frame) -> Outcome<Finding> {
        let (Some(call), Some(snapshot)) = (&frame.call, &frame.goal) else {
            return Ok(omitted("a goal".to_owned()));
        };
        let (kind, remark) = self.outcome(frame.ending == Ending::Interrupted);
        let mut finding = Finding::new(kind, snapshot.text(self.m), remark);
        let (goal, names) = snapshot.load(&mut self.m.heap);
        self.goals += 1;
        let reason = match call.kind {
            _ if self.stack.len() >= DEPTH => Some("ask about this goal to see further".to_owned()),
            CallKind::Clauses(id) => self.predicate(frame, id, &mut finding)?,
            _ if frame.ending == Ending::Interrupted => self.interrupted(frame, &mut finding)?,
            CallKind::Negation => frame.refutation.as_ref().map(|answer| {
                let answer = answer.text(self.m);
                self.hint(unbound_negation(&frame.unbound, &answer), call.caller.as_ref());
                format!("{answer} succeeds")
            }),
            CallKind::Library if frame.conflict.is_some() => frame.conflict.clone(),
            CallKind::Library => {
                let may_try = self.may_try && snapshot.is_whole() && !frame.is_constrained;
                let diagnosis =
                    Failed { m: self.m, frame, query: self.query, module: call.module, goal, names, may_try }
                        .diagnose()?;
                diagnosis.map(|(reason, hint)| {
                    self.hint(hint, call.caller.as_ref());
                    reason
                })
            }
        };
        finding.remark.extend(reason.map(|reason| format!(": {reason}")));
        Ok(finding)
    }

    /// A library goal or a negation that was running when the search ended.
    fn interrupted(&mut self, frame: &'a Frame, finding: &mut Finding) -> Outcome<Option<String>> {
        for attempt in &frame.attempts {
            finding.children.extend(self.body(attempt)?);
        }
        let Some((call, functor)) = frame.call.as_ref().zip(frame.functor) else { return Ok(None) };
        if self.m.resolve(call.module, functor)?.is_some() {
            return Ok(None);
        }
        let reason = format!("{} is not defined", self.m.indicator_text(functor));
        let advice = self.m.advice_on_unknown(call.module, functor);
        self.hint(Some(Hint::new("undefined", format!("{reason}; {advice}"))), call.caller.as_ref());
        Ok(Some(reason))
    }

    /// Adds the clauses to the finding, and returns what is to be said of them together.
    fn predicate(
        &mut self,
        frame: &'a Frame,
        id: PredicateId,
        finding: &mut Finding,
    ) -> Outcome<Option<String>> {
        let name = self.m.indicator_text(self.m.program.get(id).functor);
        let caller = frame.call.as_ref().and_then(|call| call.caller.as_ref());
        match frame.ending {
            Ending::Suspended if frame.attempts.is_empty() => {
                let text = format!(
                    "{} leads back to itself, and nothing else proves it; {name} needs a base case that applies here",
                    finding.subject
                );
                self.hint(Some(Hint::new("loop", text)), caller);
                finding.kind = Kind::Loop;
                return Ok(Some("it is met again while it is being proved".to_owned()));
            }
            Ending::Remembered => {
                let Some(first) = self.first_failure(frame) else {
                    return Ok(Some("it has already failed".to_owned()));
                };
                return self.predicate(first, id, finding);
            }
            Ending::Interrupted
                if self.verdict == Verdict::Unfinished && self.stack.contains(&frame.functor) =>
            {
                let text = format!(
                    "{name} keeps calling itself; does each call come nearer to a base case, and is that clause first?"
                );
                self.hint(Some(Hint::new("loop", text)), caller);
            }
            _ => {}
        }
        let is_recursive = self.stack.contains(&frame.functor);
        self.stack.push(frame.functor);
        let shown = if self.goals > GOALS { 1 } else { CLAUSES };
        for attempt in frame.attempts.iter().take(shown) {
            let Some(clause) = &attempt.clause else { continue };
            let is_cut = frame.cut_by.as_ref().is_some_and(|cut| Rc::ptr_eq(cut, clause));
            let line = self.clause(
                Kind::Clause,
                clause,
                if is_cut { "its cut discards the later clauses" } else { "" },
            );
            finding.children.push(Finding { children: self.body(attempt)?, ..line });
        }
        self.stack.pop();
        let more = frame.attempts.len().saturating_sub(shown);
        finding
            .children
            .extend((more > 0).then(|| omitted(format!("and {}", counted(more, "more matching clause")))));
        if frame.ending == Ending::Interrupted {
            return Ok(None);
        }
        self.heads(frame, id, is_recursive, finding)
    }

    /// The call that filled the table from which this one has failed.
    fn first_failure(&self, frame: &Frame) -> Option<&'a Frame> {
        let goal = frame.goal.as_ref()?;
        let is_first = |other: &Frame| {
            other.ending != Ending::Remembered
                && other.goal.as_ref().is_some_and(|other| other.is_variant_of(goal))
        };
        self.search
            .frames
            .iter()
            .filter(|(_, other)| is_first(other))
            .min_by_key(|(id, _)| **id)
            .map(|(_, first)| first)
    }

    fn clause(&mut self, kind: Kind, clause: &Rc<Clause>, remark: &str) -> Finding {
        Finding {
            source: self.source(Some(clause)),
            ..Finding::new(kind, clause_text(self.m, clause), remark)
        }
    }
}
