//! What the watch tells the user.

use super::judge::Cycle;
use super::record::Watched;
use crate::exception::Exception;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Clause, PredicateId};
use crate::source::Place;
use crate::term::Cell;

/// How many calls of a cycle, and of a recursion that grows, a message shows.
const SHOWN_STEPS: usize = 8;
const SHOWN_GROWTH: usize = 4;
const SHOWN_NAMES: usize = 24;

impl Machine {
    fn name_of(&self, predicate: PredicateId) -> String {
        self.indicator_text(self.program.get(predicate).functor)
    }

    fn goal_text(&mut self, predicate: PredicateId, cells: Option<&[Cell]>) -> String {
        let Some(cells) = cells else { return self.name_of(predicate) };
        let (functor, top) = (self.program.get(predicate).functor, self.heap.top());
        let first = self.heap.decode(cells, false);
        let args: Vec<Cell> = (first..first + functor.arity()).map(|at| self.heap.at(at)).collect();
        let goal = self.heap.callable(functor.name(), &args);
        let text = self.quote(goal);
        self.heap.truncate(top);
        text
    }

    fn record_text(&mut self, number: usize) -> String {
        let Watched { predicate, ref goal, .. } = self.watch.records.all[number];
        self.goal_text(predicate, goal.clone().as_deref())
    }

    /// The goal in the user's clause that made the call.
    fn call_place(&self, call: &Watched) -> Option<Place> {
        let clause = self.code.containing(call.site)?.0.clause.upgrade()?;
        let place = clause.place.filter(|_| !self.program.is_library(clause.module))?;
        Some(self.spot_use(place, self.program.get(call.predicate).functor.name().text()))
    }

    fn describe_cycle(&mut self, cycle: &Cycle, severity: Severity, message: String) -> Diagnostic {
        let mut lines = vec![format!("the cycle: {}", self.record_text(cycle.ancestors[0]))];
        let at = |m: &Machine, place: Option<Place>| {
            place.map(|place| format!(" at {}", m.sources.describe(place))).unwrap_or_default()
        };
        let mut places = Vec::new();
        for &number in cycle.ancestors[1..].iter().take(SHOWN_STEPS) {
            let place = self.call_place(&self.watch.records.all[number]);
            lines.push(format!("calls {}{}", self.record_text(number), at(self, place)));
            places.extend(place);
        }
        lines.extend((cycle.ancestors.len() > SHOWN_STEPS + 1).then(|| "and so on, until it".to_owned()));
        let place = self.call_place(cycle.call);
        let goal = self.goal_text(cycle.call.predicate, cycle.call.goal.as_deref());
        lines.push(format!("calls {goal} again{}", at(self, place)));
        Diagnostic::new(severity, "loop", message).at(place.or(places.pop())).note(lines.join("\n"))
    }

    fn table_directive(&self, predicates: &[PredicateId]) -> String {
        let names: Vec<String> = predicates.iter().take(SHOWN_NAMES).map(|&id| self.name_of(id)).collect();
        let rest = if predicates.len() > SHOWN_NAMES { ", ..." } else { "" };
        format!("`:- table {}{rest}.`", names.join(", "))
    }

    pub(super) fn note_loop(&mut self, cycle: &Cycle) {
        let name = self.name_of(cycle.call.predicate);
        let message = format!(
            "{name} is in a loop that standard Prolog never leaves, so this query goes on with tabling"
        );
        let help = format!(
            "to ask for that in the program, write {} before its clauses",
            self.table_directive(&cycle.predicates)
        );
        let note = self.describe_cycle(cycle, Severity::Note, message).help(help);
        self.report(note);
    }

    /// `obstacle` says why the cycle cannot be tabled, if it cannot.
    pub(super) fn loop_error(&mut self, cycle: &Cycle, obstacle: Option<String>) -> Exception {
        let message = format!("{} is in a loop that never ends", self.name_of(cycle.call.predicate));
        let error = self.describe_cycle(cycle, Severity::Error, message);
        self.watch.loop_report = Some(match obstacle {
            Some(obstacle) => error.note(format!("it cannot be tabled: {obstacle}")).help(
                "make each recursive call a smaller problem, or put a goal that makes progress before it",
            ),
            None => error.help(format!(
                "{} mends it, as does `--loops table`",
                self.table_directive(&cycle.predicates)
            )),
        });
        self.loop_exception(cycle.call.predicate)
    }

    /// The same error, for a loop that the stepper has met at this goal.
    pub fn stepped_loop_error(
        &mut self,
        predicate: PredicateId,
        goal: &str,
        caller: Option<&Clause>,
    ) -> Exception {
        let message = format!("{} is in a loop that never ends", self.name_of(predicate));
        let name = self.program.get(predicate).functor.name().text();
        let place = caller.and_then(|clause| clause.place).map(|place| self.spot_use(place, name));
        let error = Diagnostic::new(Severity::Error, "loop", message)
            .at(place)
            .note(format!("{goal} calls itself again"));
        self.watch.loop_report =
            Some(error.help("`ponens query` shows the cycle, and whether it can be tabled"));
        self.loop_exception(predicate)
    }

    fn loop_exception(&mut self, predicate: PredicateId) -> Exception {
        let predicate = self.program.get(predicate);
        Exception::error(atom!("loop"), &[self.indicator(predicate.module, predicate.functor).into()])
    }

    /// The whole message for the last loop error.
    pub fn loop_report(&self) -> Option<Diagnostic> {
        self.watch.loop_report.clone()
    }

    /// The stacks are full: notes the first calls of the innermost recursion, while they can still be found.
    pub fn note_growth(&mut self) {
        let frames = self.frames_from(self.frame, self.continuation);
        let ancestors: Vec<usize> =
            frames.filter_map(|(frame, resumption)| self.watched_at(frame, resumption)).collect();
        let records = &self.watch.records.all;
        let calls_of = |predicate: PredicateId| {
            let calls = ancestors
                .iter()
                .rev()
                .filter(|&&number| records[number].predicate == predicate && records[number].goal.is_some());
            Some(calls.copied().take(SHOWN_GROWTH).collect::<Vec<_>>())
                .filter(|calls| calls.len() == SHOWN_GROWTH)
        };
        let calls =
            ancestors.iter().take(SHOWN_STEPS).find_map(|&number| calls_of(records[number].predicate));
        self.watch.growth = calls.map(|calls| {
            let goals: Vec<String> = calls.into_iter().map(|number| self.record_text(number)).collect();
            format!("the recursion went {}\nand so on", goals.join("\nthen "))
        });
    }

    pub fn growth_report(&self) -> Option<String> {
        self.watch.growth.clone()
    }
}
