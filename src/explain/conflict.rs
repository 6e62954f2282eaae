//! Which constraint makes a goal fail.
//!
//! The goal runs on a copy that has no constraints. These are then put back, the domains first, until one
//! fails. A goal that could have an effect is never run: the constraints around it are only listed.

use super::mismatch::mismatch;
use super::snapshot::Names;
use super::stepper::{Call, CallKind, Stepper};
use crate::exception::Outcome;
use crate::explain::quote::text_of;
use crate::machine::Machine;
use crate::program::Clause;
use crate::term::{Atom, Cell, Var};

const CONSTRAINTS_SHOWN: usize = 6;
/// Of a larger network, the goals are not even listed.
const MOST_VARIABLES: usize = 2000;

/// A goal without its constraints, and those as goals.
struct Bare {
    goal: Cell,
    domains: Vec<Cell>,
    relations: Vec<Cell>,
    /// Each variable of the copy, with its original.
    originals: Vec<(Cell, Cell)>,
}

/// For a head that did not match, as in `refused by X#\=Y, with X in 1..3, Y in 1..3`. `None` if
/// constraints have no part in it.
pub fn of_clause(
    m: &mut Machine,
    stepper: &Stepper,
    call: &Call,
    clause: &Clause,
    head: Cell,
) -> Outcome<Option<String>> {
    let goal = call.goal;
    if !m.code.wakes
        || clause.kind.is_single_sided()
        || mismatch(m, goal, head, |_, _| String::new()).is_some()
    {
        return Ok(None);
    }
    let text = explain(m, stepper, atom!("system"), |m| m.heap.compound(atom!("="), &[goal, head]))?;
    Ok(text.or_else(|| Some("refused by a constraint".to_owned())))
}

/// The same, at the fail port of a library goal.
pub fn of_call(m: &mut Machine, stepper: &Stepper, call: &Call) -> Outcome<Option<String>> {
    if call.kind != CallKind::Library || stepper.has_answered(call) {
        return Ok(None);
    }
    explain(m, stepper, call.module, |_| call.goal)
}

fn explain(
    m: &mut Machine,
    stepper: &Stepper,
    module: Atom,
    goal: impl FnOnce(&mut Machine) -> Cell,
) -> Outcome<Option<String>> {
    if !m.code.wakes {
        return Ok(None);
    }
    let effects = m.effects;
    let text = m.scoped(|m| {
        let goal = goal(m);
        let Some(bare) = Bare::of(m, goal)? else { return Ok(None) };
        bare.explain(m, stepper, module)
    });
    m.effects = effects;
    match text {
        // The search must not end for an error that only its explanation met.
        Err(exception) if exception.unwind().is_none() => Ok(None),
        text => text,
    }
}

/// Whether running the goal once more takes little time, and does nothing but bind and constrain.
fn is_repeatable(m: &mut Machine, module: Atom, goal: Cell) -> Outcome {
    let (module, goal) = m.heap.strip_module(module, goal);
    let Some(goal) = m.heap.as_callable(goal) else { return Ok(false) };
    Ok(match goal.name() {
        atom!("=") | atom!("is") => true,
        atom!("label") | atom!("labeling") | atom!("indomain") => false,
        _ => m.resolve(module, goal.functor)?.is_some_and(|id| m.is_constraint(id)),
    })
}

impl Bare {
    fn of(m: &mut Machine, goal: Cell) -> Outcome<Option<Bare>> {
        let attributed = m.attributed_variables(goal);
        if attributed.is_empty() || attributed.len() > MOST_VARIABLES {
            return Ok(None);
        }
        let heap = &mut m.heap;
        let chains = attributed.iter().map(|&variable| heap.attributes(variable));
        let network = heap.list(Vec::from_iter([goal].into_iter().chain(chains)));
        let variables = Vec::from_iter(heap.variables(network).into_iter().map(Var::cell));
        let whole = heap.list(Vec::from_iter([goal].into_iter().chain(variables.iter().copied())));
        let (copy, goals) = (heap.new_var(), heap.new_var());
        let copying = heap.compound(atom!("copy_term"), &[whole, copy, goals]);
        if !m.solve_once(atom!("system"), copying)? {
            return Ok(None);
        }
        let (copies, goals) = (m.list_arg(copy)?, m.list_arg(goals)?);
        let is_domain = |&goal: &Cell| m.heap.match_args::<2>(unqualified(m, goal), atom!("in")).is_some();
        let (domains, relations) = goals.into_iter().partition(is_domain);
        let originals = copies[1..].iter().copied().zip(variables).collect();
        Ok(Some(Bare { goal: copies[0], domains, relations, originals }))
    }

    fn explain(&self, m: &mut Machine, stepper: &Stepper, module: Atom) -> Outcome<Option<String>> {
        let is_repeatable = is_repeatable(m, module, self.goal)?;
        let (lead, blamed) = match is_repeatable {
            true => ("refused by", m.scoped(|m| self.culprits(m, module))?),
            false => ("no answer satisfies", Bare::touching(m, &self.relations, &[self.goal])),
        };
        if is_repeatable && blamed.is_empty() {
            return Ok(None);
        }
        let domains = Bare::touching(m, &self.domains, &[&[self.goal], &blamed[..]].concat());
        let relations = Vec::from_iter(blamed.into_iter().filter(|goal| !self.domains.contains(goal)));
        let parts = [relations, domains].into_iter().filter(|goals| !goals.is_empty());
        let parts = Vec::from_iter(parts.map(|goals| self.listed(m, stepper, &goals)));
        Ok((!parts.is_empty()).then(|| format!("{lead} {}", parts.join(", with "))))
    }

    /// The first constraint that fails after the goal, or else those that could not be tried. None if the goal
    /// fails by itself.
    fn culprits(&self, m: &mut Machine, module: Atom) -> Outcome<Vec<Cell>> {
        if !m.solve_once(module, self.goal)? {
            return Ok(Vec::new());
        }
        let mut untried = Vec::new();
        for &constraint in self.domains.iter().chain(&self.relations) {
            if !is_repeatable(m, atom!("system"), constraint)? {
                untried.push(constraint);
            } else if !m.solve_once(atom!("system"), constraint)? {
                return Ok(vec![constraint]);
            }
        }
        Ok(untried)
    }

    /// Those of the goals that share a variable with one of the terms.
    fn touching(m: &Machine, goals: &[Cell], terms: &[Cell]) -> Vec<Cell> {
        let wanted =
            hashbrown::HashSet::<Var>::from_iter(terms.iter().flat_map(|&term| m.heap.variables(term)));
        let touches = |&goal: &Cell| m.heap.variables(goal).iter().any(|variable| wanted.contains(variable));
        goals.iter().copied().filter(touches).collect()
    }

    fn listed(&self, m: &mut Machine, stepper: &Stepper, goals: &[Cell]) -> String {
        let text = |&goal: &Cell| {
            let name = |variable: Var| {
                let known = self.originals.iter().find(|(copy, _)| m.heap.identical(*copy, variable.cell()));
                (variable, known.map_or(atom!("_"), |&(_, original)| stepper.name_of(m, original)))
            };
            let names = Names::from_iter(m.heap.variables(goal).into_iter().map(name));
            text_of(m, unqualified(m, goal), &names)
        };
        let shown = Vec::from_iter(goals.iter().take(CONSTRAINTS_SHOWN).map(text)).join(", ");
        match goals.len().saturating_sub(CONSTRAINTS_SHOWN) {
            0 => shown,
            more => format!("{shown} and {more} more"),
        }
    }
}

fn unqualified(m: &Machine, goal: Cell) -> Cell {
    m.heap.strip_module(atom!("user"), goal).1
}
