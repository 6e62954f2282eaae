//! What might have given an answer: a head that nearly matches, another order of arguments, no cut.

use std::rc::Rc;

use super::{GOALS, HEADS, Report};
use crate::exception::Outcome;
use crate::explain::snapshot::Names;
use crate::explain::whynot::heads::{self, Distance, load_named, show};
use crate::explain::whynot::search::Frame;
use crate::explain::whynot::{Finding, Hint, Kind, trial};
use crate::program::{Clause, ClauseKind, ClauseParts, PredicateId};
use crate::term::Cell;

const SWAPPED: &str = "swapped_arguments";

impl Report<'_> {
    /// Tries the query without each cut that removed something.
    pub(super) fn suspect_cuts(&mut self, goal: Cell, names: &Names) -> Outcome<()> {
        if let Some(clause) = self.search.cuts.first().filter(|_| !self.may_try) {
            let text = "a cut discarded other choices; because of the side effects, they were not searched for an answer";
            self.hint(Some(Hint::new("untested_cut", text)), clause.as_ref());
            return Ok(());
        }
        for clause in &self.search.cuts {
            let answer = self.m.scoped(|m| {
                Ok(trial::succeeds_uncut(m, goal, clause.as_ref())?.then(|| show(m, goal, names)))
            })?;
            let place = if clause.is_some() { "this clause" } else { "the query" };
            let hint = answer.map(|answer| {
                Hint::new(
                    "cut",
                    format!("the cut in {place} removed the answer: without it, {answer} succeeds"),
                )
            });
            self.hint(hint, clause.as_ref());
        }
        Ok(())
    }

    /// Tries a goal of the program with its arguments in another order.
    fn suspect_order(&mut self, frame: &Frame, goal: Cell, names: &Names) -> Outcome<()> {
        let Some(call) = frame.call.as_ref().filter(|_| self.may_try && !frame.is_constrained) else {
            return Ok(());
        };
        for (swapped, first, second) in heads::swaps(&mut self.m.heap, goal) {
            if let Some(answer) = self
                .m
                .scoped(|m| Ok(trial::succeeds(m, call.module, swapped)?.then(|| show(m, swapped, names))))?
            {
                let text = format!(
                    "are arguments {first} and {second} of {} the wrong way round? {answer} succeeds",
                    show(self.m, goal, names)
                );
                // What an inner goal suggested gives way to this.
                self.hints.clear();
                self.hint(Some(Hint::new(SWAPPED, text)), call.caller.as_ref());
                break;
            }
        }
        Ok(())
    }

    fn clauses(&self, frame: &Frame, id: PredicateId) -> Vec<Rc<Clause>> {
        self.m.program.get(id).clauses().filter(|clause| clause.born() <= frame.generation).cloned().collect()
    }

    pub(super) fn mismatching(
        &mut self,
        frame: &Frame,
        id: PredicateId,
        goal: Cell,
    ) -> Vec<(Distance, Rc<Clause>)> {
        let clauses = self.clauses(frame, id);
        heads::ranked(&mut self.m.heap, goal, &clauses)
    }

    /// Adds the nearest of the heads that did not match.
    pub(super) fn heads(
        &mut self,
        frame: &Frame,
        id: PredicateId,
        is_recursive: bool,
        finding: &mut Finding,
    ) -> Outcome<Option<String>> {
        let Some(snapshot) = &frame.goal else { return Ok(None) };
        let (goal, names) = snapshot.load(&mut self.m.heap);
        let (clauses, name) =
            (self.clauses(frame, id), self.m.indicator_text(self.m.program.get(id).functor));
        if clauses.is_empty() && frame.attempts.is_empty() {
            let text = format!("{name} is declared, but has no clauses when it is called");
            self.hint(
                Some(Hint::new("empty", text)),
                frame.call.as_ref().and_then(|call| call.caller.as_ref()),
            );
            return Ok(Some(format!("{name} has no clauses")));
        }
        for (clause, reason) in &frame.refusals {
            finding.children.push(self.clause(Kind::Mismatch, clause, reason));
        }
        let ranked = heads::ranked(&mut self.m.heap, goal, &clauses);
        if frame.attempts.is_empty() && frame.is_constrained && ranked.len() < clauses.len() {
            return Ok(Some("a constraint refuses each head that matches".to_owned()));
        }
        let nearest = ranked.first().map(|(distance, _)| *distance);
        let is_brief = self.is_in_recursion() || self.goals > GOALS;
        let is_wanted = |distance: Distance| match frame.attempts.is_empty() {
            true => ranked.len() <= HEADS || Some(distance) == nearest || distance.differences() == 1,
            false => distance.is_slip() || ranked.len() <= HEADS && self.hints.is_empty() && !is_brief,
        };
        let wanted: Vec<_> = ranked
            .iter()
            .take(if is_brief { 1 } else { HEADS })
            .filter(|(distance, _)| is_wanted(*distance))
            .collect();
        for (distance, clause) in wanted {
            let (term, own) = load_named(&mut self.m.heap, clause);
            let (head, names) = (ClauseParts::of(&self.m.heap, term).head, heads::apart(&names, own));
            let Some((mismatch, hint)) = heads::compare(self.m, goal, head, &names) else { continue };
            self.hint(hint.filter(|_| distance.is_slip()), Some(clause));
            finding.children.push(self.clause(Kind::Mismatch, clause, &mismatch.to_string()));
        }
        let is_unexplained = self.hints.iter().all(|hint| hint.cause == SWAPPED);
        let is_suspect = self.stack.is_empty() || frame.attempts.is_empty() && self.hints.is_empty();
        if is_unexplained && is_suspect && !is_recursive && !self.is_in_recursion() && snapshot.is_whole() {
            self.suspect_order(frame, goal, &names)?;
        }
        if frame.attempts.is_empty() && ranked.len() < clauses.len() {
            // No clause was seen to run: the machine fills a table with modes or `tnot/1` in one step.
            return Ok(self
                .m
                .program
                .get(id)
                .properties
                .tabled
                .is_some()
                .then(|| "its table has no such answer".to_owned()));
        }
        let noun = if clauses.iter().all(|clause| clause.kind == ClauseKind::Fact) { "fact" } else { "head" };
        Ok(frame.attempts.is_empty().then(|| match clauses.len() {
            count if count > HEADS => format!("no {noun} matches; the nearest of {count}"),
            _ => format!("no {noun} matches"),
        }))
    }
}
