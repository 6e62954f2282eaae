//! The domains of the variables that a reader can see, and how each step changes them.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Run, Stepper};
use crate::explain::narrowing::{Change, Narrowing};
use crate::fd::domain::Domain;
use crate::fd::int::Int;
use crate::fd::solver::Solver;
use crate::machine::Machine;
use crate::term::{Atom, Cell, Var};

const CHANGES_SHOWN: usize = 10;
/// A domain with more intervals loses its middle.
const INTERVALS_SHOWN: usize = 8;

/// Each attributed variable as the last step left it. The solver's auxiliary variables are not among them.
/// Every choice keeps one, so it is shared.
pub type Domains = Rc<BTreeMap<Var, Rc<Domain>>>;

/// `None` for a term that is neither a variable nor an integer.
fn domain_of(m: &mut Machine, term: Cell) -> Option<Domain> {
    let term = m.fd_arg(term).ok()?;
    Some(Solver { m }.domain(term))
}

fn everything() -> Domain {
    Domain::default().complement()
}

/// As `fd_dom/2` gives it, whether or not the program has the operators.
fn domain_text(m: &mut Machine, domain: &Domain) -> String {
    let mut bound = |bound: &Int| {
        let term = bound.cell(&mut m.heap);
        m.show_with_letters(term)
    };
    let interval = |(min, max): &(Int, Int)| match bound(max) {
        only if min == max => only,
        max => format!("{}..{}{max}", bound(min), if max.starts_with('-') { " " } else { "" }),
    };
    let mut intervals = Vec::from_iter(domain.intervals().iter().map(interval));
    if intervals.len() > INTERVALS_SHOWN {
        intervals.splice(INTERVALS_SHOWN - 2..intervals.len() - 1, [" ... ".to_owned()]);
    }
    intervals.join("\\/")
}

impl Stepper {
    /// By the step that is being reported.
    pub fn narrowing(&self) -> &Narrowing {
        &self.narrowing
    }
}

impl Run<'_> {
    /// Takes stock of a step that began when the trail and the heap had these tops, and gives its unifier.
    pub(super) fn account(&mut self, trail_top: usize, heap_top: usize) -> Vec<(Atom, Cell)> {
        if self.m.code.wakes {
            self.state.names.follow_attributes(&self.m.heap, trail_top, heap_top);
            self.compare_domains(trail_top);
        }
        self.state.names.unifier(&self.m.heap, trail_top)
    }

    fn compare_domains(&mut self, trail_top: usize) {
        let (heap, mut before) = (&self.m.heap, (*self.state.domains).clone());
        let is_seen = |variable: &Var| self.state.names.is_named(*variable);
        let reached =
            heap.bound_since(trail_top).filter(is_seen).flat_map(|bound| heap.variables(bound.cell()));
        for variable in reached.filter(|variable| heap.deref(variable.cell()).is_attributed()) {
            before.entry(variable).or_insert_with(|| Rc::new(everything()));
        }
        let (mut after, mut narrowing) = (BTreeMap::new(), Narrowing::default());
        for (variable, old) in before {
            let now = self.m.heap.deref(variable.cell());
            let Some(new) = domain_of(self.m, now) else { continue };
            let new = if new == *old { old.clone() } else { Rc::new(new) };
            // A variable that had only other constraints, and is now a number, never had a domain.
            if new != old && (now.is_var() || *old != everything()) {
                self.note_change(&mut narrowing, variable, &old, &new);
            }
            after.extend(now.is_attributed().then(|| (Var(now.index()), new)));
        }
        if after != *self.state.domains {
            self.state.domains = Rc::new(after);
        }
        self.state.narrowing = narrowing;
    }

    fn note_change(&mut self, narrowing: &mut Narrowing, variable: Var, old: &Domain, new: &Domain) {
        if narrowing.changes.len() == CHANGES_SHOWN {
            narrowing.omitted += 1;
            return;
        }
        let variable = self.state.names.name(variable).to_string();
        narrowing.changes.push(Change {
            variable,
            from: domain_text(self.m, old),
            to: domain_text(self.m, new),
        });
    }
}
