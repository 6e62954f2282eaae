//! Where an exception came from: the spot in the user's clause, and the calls that led there.

use std::rc::Rc;

use super::Diagnostic;
use crate::machine::{Backtrace, Machine};
use crate::program::Clause;
use crate::source::Place;
use crate::syntax::read::{ReadOptions, subterm_span};
use crate::term::{Atom, Cell, Heap};

/// How many lines of callers a message lists.
const CALLERS: usize = 5;
/// How many subterms of a clause are searched for the goal.
const SEARCHED: usize = 2000;

impl Machine {
    /// Marks the goal in the innermost of the user's clauses, and lists the clauses that called that one.
    pub(super) fn locate_exception(
        &mut self,
        mut diagnostic: Diagnostic,
        backtrace: &Backtrace,
        goal: Option<Cell>,
    ) -> Diagnostic {
        let is_own = |clause: &&Rc<Clause>| !self.program.is_library(clause.module);
        let own: Vec<&Rc<Clause>> = backtrace.clauses.iter().filter(is_own).collect();
        let Some(&innermost) = own.first() else { return diagnostic };
        let library = backtrace.clauses.iter().take_while(|clause| !is_own(clause)).last();
        let called = library.map(|clause| self.program.get(clause.predicate).functor.name());
        diagnostic.place = innermost.place.map(|clause| match (called, goal) {
            (Some(name), _) => self.spot_use(clause, name.text()),
            (None, Some(goal)) => self.spot_goal(innermost, clause, goal, backtrace.unbound.first()),
            (None, None) => clause,
        });
        let lines = self.caller_lines(&own);
        if own.len() > 1 || diagnostic.place.is_none() {
            diagnostic.notes.push(lines.join("\n"));
        }
        diagnostic
    }

    /// The unbound variable in the goal, or else the goal, or else its name, or else the whole clause.
    fn spot_goal(&mut self, clause: &Clause, whole: Place, goal: Cell, unbound: Option<&Atom>) -> Place {
        let goal = self.heap.strip_module(clause.module, goal).1;
        let name = self.heap.as_callable(goal).map_or("", |goal| goal.name().text());
        let term = self.heap.load(&clause.term);
        let options = ReadOptions::new(&self.operators, clause.module, &self.flags);
        let text = &self.sources.get(whole.source).text;
        let paths = paths_to(&mut self.heap, term, goal);
        let spans = paths.iter().filter_map(|path| subterm_span(text, whole.span, &options, path));
        // Expansion may have changed the clause, so that the path leads somewhere else in its text.
        let mut spans = spans.filter(|span| span.of(text).contains(name));
        let found = spans.find(|span| unbound.is_none_or(|variable| span.of(text).contains(variable.text())));
        match (found.map(|span| Place { span, ..whole }), unbound) {
            (found, Some(variable)) => self.spot(found.unwrap_or(whole), variable.text(), 0),
            (Some(found), None) => found,
            (None, None) => self.spot_use(whole, name),
        }
    }

    /// A line for each run of calls of one clause, innermost first.
    fn caller_lines(&self, clauses: &[&Rc<Clause>]) -> Vec<String> {
        let mut runs = clauses.chunk_by(|a, b| Rc::ptr_eq(a, b));
        let line = |(position, run): (usize, &[&Rc<Clause>])| {
            let lead = if position == 0 { "in" } else { "called from" };
            let name = self.indicator_text(self.program.get(run[0].predicate).functor);
            let place = run[0].place.map(|place| format!(" at {}", self.sources.describe(place)));
            let repeats = if run.len() > 1 { ", which calls itself" } else { "" };
            format!("{lead} {name}{}{repeats}", place.unwrap_or_default())
        };
        let mut lines: Vec<String> = runs.by_ref().take(CALLERS).enumerate().map(line).collect();
        lines.extend(runs.next().map(|_| "and so on".to_owned()));
        lines
    }
}

/// The argument positions that lead to each subterm of the body of which `goal` could be an instance.
fn paths_to(heap: &mut Heap, clause: Cell, goal: Cell) -> Vec<Vec<usize>> {
    let Some(rule) = heap.as_compound(clause).filter(|rule| rule.arity() == 2) else { return Vec::new() };
    let mut paths = Vec::new();
    let mut pending = vec![(heap.arg(rule, 1), vec![1])];
    for _ in 0..SEARCHED {
        let Some((term, path)) = pending.pop() else { break };
        if !term.is_var() && heap.can_unify(term, goal) {
            paths.push(path);
        } else if let Some(compound) = heap.as_compound(term) {
            let args = heap.args(compound).enumerate().rev();
            pending.extend(args.map(|(position, arg)| (arg, [&path[..], &[position]].concat())));
        }
    }
    paths
}
