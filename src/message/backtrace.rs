//! Where an exception came from: the spot in the user's clause, and the calls that led there.

use std::rc::Rc;

use super::Diagnostic;
use crate::load::library_exporting;
use crate::machine::{Backtrace, Machine};
use crate::program::Clause;
use crate::source::Place;
use crate::syntax::read::{ReadOptions, subterm_span};
use crate::term::{Atom, Cell, Functor, Heap};

/// How many lines of callers a message lists.
const CALLERS: usize = 5;
/// How many subterms of a clause are searched for the spot.
const SEARCHED: usize = 2000;

/// What helps to find, in a clause, the spot that raised an exception.
#[derive(Default)]
pub(super) struct Clues {
    /// Terms that the faulty part of the clause may match, the most telling first.
    pub patterns: Vec<Cell>,
    /// The variable that had no value.
    pub variable: Option<Atom>,
    /// A name that is wrong wherever it stands.
    pub unknown: Option<Atom>,
}

impl Machine {
    /// The library predicate that the user's code called, if the exception came from inside one.
    pub(super) fn library_entry(&self, backtrace: &Backtrace) -> Option<Functor> {
        let inside = backtrace.clauses.iter().take_while(|clause| self.program.is_library(clause.module));
        let entry = self.program.get(inside.last()?.predicate).functor;
        // What library(error) raises is about the arguments of its caller.
        library_exporting(entry).filter(|&module| module != atom!("error")).and(Some(entry))
    }

    /// Marks the spot in the innermost of the user's clauses, and lists the clauses that called that one.
    pub(super) fn locate_exception(
        &mut self,
        mut diagnostic: Diagnostic,
        backtrace: &Backtrace,
        clues: &Clues,
    ) -> Diagnostic {
        let own: Vec<_> =
            backtrace.clauses.iter().filter(|clause| !self.program.is_library(clause.module)).collect();
        let Some(innermost) = own.first() else { return diagnostic };
        diagnostic.place = innermost.place.map(|whole| self.spot_by_clues(innermost, whole, clues));
        if own.len() > 1 || diagnostic.place.is_none() {
            diagnostic.notes.push(self.caller_lines(&own).join("\n"));
        }
        diagnostic
    }

    /// Where the clues leave a doubt between two goals, the whole clause is the spot.
    fn spot_by_clues(&mut self, clause: &Clause, whole: Place, clues: &Clues) -> Place {
        for &pattern in &clues.patterns {
            let mut places = self.places_matching(clause, whole, pattern);
            if let Some(name) = clues.variable.map(Atom::text) {
                let mut uses = places.iter().map(|&goal| (goal, self.spot(goal, name, 0)));
                if let Some((_, variable)) = uses.find(|(goal, variable)| goal != variable) {
                    return variable;
                }
            }
            places.truncate(if clues.unknown.is_some() { 1 } else { 2 });
            if let [place] = places[..] {
                return place;
            }
        }
        clues.unknown.or(clues.variable).map_or(whole, |name| self.spot_use(whole, name.text()))
    }

    fn places_matching(&mut self, clause: &Clause, whole: Place, pattern: Cell) -> Vec<Place> {
        let name = self.heap.as_callable(pattern).map_or("", |goal| goal.name().text());
        let term = self.heap.load(&clause.term);
        let options = ReadOptions::new(&self.operators, clause.module, &self.flags);
        let text = &self.sources.get(whole.source).text;
        let paths = paths_to(&mut self.heap, term, pattern);
        let spans = paths.iter().filter_map(|path| subterm_span(text, whole.span, &options, path));
        // Expansion may have changed the clause, so that a path leads somewhere else in its text.
        spans.filter(|span| span.of(text).contains(name)).map(|span| Place { span, ..whole }).collect()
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

/// The argument positions that lead to each subterm of the body that unifies with the pattern.
fn paths_to(heap: &mut Heap, clause: Cell, pattern: Cell) -> Vec<Vec<usize>> {
    let Some(rule) = heap.as_compound(clause).filter(|rule| rule.arity() == 2) else { return Vec::new() };
    let mut paths = Vec::new();
    let mut pending = vec![(heap.arg(rule, 1), vec![1])];
    for _ in 0..SEARCHED {
        let Some((term, path)) = pending.pop() else { break };
        if !term.is_var() && heap.can_unify(term, pattern) {
            paths.push(path);
        } else if let Some(compound) = heap.as_compound(term) {
            let args = heap.args(compound).enumerate().rev();
            pending.extend(args.map(|(position, arg)| (arg, [&path[..], &[position]].concat())));
        }
    }
    paths
}
