//! Queries and their answers as text, for the prompt, the verbs and the library alike.

mod goal;
mod names;

use std::fmt;

use hashbrown::HashMap;

pub use goal::{Fault, Goal};
use names::Names;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::syntax::operators::MAX_PRIORITY;
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Cell, Heap};

/// Of the right side of `=`.
const VALUE_PRIORITY: u16 = 699;
/// Of a goal between commas.
const GOAL_PRIORITY: u16 = 999;
/// The least depth that a shortened answer shows.
const SHALLOWEST: usize = 4;

/// Where the values will stand.
#[derive(Clone, Copy)]
pub enum Setting {
    /// After `Name = `.
    Line,
    /// The same, on a screen that has room for this many characters.
    Screen(usize),
    /// Each in a field of its own.
    Fields,
    /// The same, with no field for constraints: a value that has some is `Value:-Constraints`.
    Row,
}

pub struct Answer {
    /// A value for each shown variable, in the order of the query. One that is still free has its own name.
    pub bindings: Vec<(Atom, String)>,
    /// What else must hold: leftover constraints, the equations of cyclic terms, and `undefined`.
    pub conditions: Vec<String>,
    /// Parts were left out, to fit the screen.
    pub is_shortened: bool,
}

/// The terms that an answer shows, with no cycle left in them.
struct Parts {
    values: Vec<(Atom, Cell)>,
    /// The cyclic terms that no variable of the query stands for, with the names given to them.
    cycles: Vec<(Atom, Cell)>,
    conditions: Vec<Cell>,
    names: Names,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut separator = "";
        for (name, value) in self.bindings.iter().filter(|(name, value)| name.text() != value) {
            write!(f, "{}{name} = {value}", std::mem::replace(&mut separator, ", "))?;
        }
        for condition in &self.conditions {
            write!(f, "{}{condition}", std::mem::replace(&mut separator, ", "))?;
        }
        if separator.is_empty() { f.write_str("true") } else { Ok(()) }
    }
}

impl Answer {
    fn length(&self) -> usize {
        self.bindings.iter().map(|(_, value)| value).chain(&self.conditions).map(String::len).sum()
    }
}

impl Machine {
    /// The answer that the goal's variables hold now.
    pub fn answer(&mut self, goal: &Goal, setting: Setting) -> Outcome<Answer> {
        self.scoped(|m| {
            // Listing the constraints is no side effect of the program.
            let effects = m.effects;
            let mut conditions = m.leftover_goals(goal)?;
            m.effects = effects;
            conditions.extend(m.answer_is_undefined().then_some(Cell::atom(atom!("undefined"))));
            let mut parts = Parts::new(m, goal, conditions);
            let answer = match setting {
                Setting::Line => m.write_answer(&parts, VALUE_PRIORITY, 0),
                Setting::Fields => m.write_answer(&parts, MAX_PRIORITY, 0),
                Setting::Row => {
                    parts.attach_constraints(&mut m.heap);
                    m.write_answer(&parts, MAX_PRIORITY, 0)
                }
                Setting::Screen(room) => m.fit_answer(&parts, room),
            };
            answer.ok_or_else(|| m.unfinished_text())
        })
    }

    /// The term as `writeq/1` writes it, with `_A`, `_B` and so on for its variables.
    pub fn show_with_letters(&self, term: Cell) -> String {
        let mut names = Names::default();
        names.name_the_rest(self.heap.variables(term));
        WriteOptions { variable_names: names.pairs(), ..self.write_options().quoted() }.text(&self.heap, term)
    }

    /// The constraints that the shown variables lead to. It must run in a scope, which undoes the marks
    /// that solvers put on what they have shown.
    pub fn leftover_goals(&mut self, goal: &Goal) -> Outcome<Vec<Cell>> {
        let variables = self.heap.list(goal.shown_variables().map(|variable| variable.cell));
        if !self.heap.variables(variables).iter().any(|var| self.heap.deref(var.cell()).is_attributed()) {
            return Ok(Vec::new());
        }
        let goals = self.heap.new_var();
        let ask = self.heap.compound(atom!("$leftover_goals"), &[variables, goals]);
        if self.solve_once(atom!("system"), ask)? { self.list_arg(goals) } else { Ok(Vec::new()) }
    }

    /// `None` if the writer gave up.
    fn write_answer(&self, parts: &Parts, priority: u16, max_depth: usize) -> Option<Answer> {
        let variable_names = parts.names.pairs();
        let options = WriteOptions { variable_names, max_depth, ..self.write_options().quoted() };
        let text = |term, priority| WriteOptions { priority, ..options }.whole_text(&self.heap, term);
        let value = |&(name, value): &(Atom, Cell)| {
            let alias = value.is_var().then(|| parts.names.alias_after(name)).flatten();
            Some((name, alias.map(|alias| alias.to_string()).or_else(|| text(value, priority))?))
        };
        let cycles = parts
            .cycles
            .iter()
            .map(|&(name, term)| Some(format!("{name} = {}", text(term, VALUE_PRIORITY)?)));
        Some(Answer {
            bindings: parts.values.iter().map(value).collect::<Option<_>>()?,
            conditions: cycles
                .chain(parts.conditions.iter().map(|&goal| text(goal, GOAL_PRIORITY)))
                .collect::<Option<_>>()?,
            is_shortened: false,
        })
    }

    /// The whole answer if it fits, else the deepest part of it that takes half the room.
    fn fit_answer(&self, parts: &Parts, room: usize) -> Option<Answer> {
        let mut terms =
            parts.values.iter().chain(&parts.cycles).map(|(_, value)| value).chain(&parts.conditions);
        let whole = terms
            .all(|&term| self.heap.is_tree_within(term, room))
            .then(|| self.write_answer(parts, VALUE_PRIORITY, 0));
        if let Some(whole) = whole.flatten().filter(|whole| whole.length() <= room) {
            return Some(whole);
        }
        let depths = std::iter::successors(Some(SHALLOWEST), |depth| Some(depth + depth / 4));
        let fitting = (depths.take_while(|&depth| depth < room))
            .map_while(|depth| self.write_answer(parts, VALUE_PRIORITY, depth))
            .take_while(|answer| answer.length() <= room / 2);
        let answer = fitting.last().or_else(|| self.write_answer(parts, VALUE_PRIORITY, SHALLOWEST))?;
        Some(Answer { is_shortened: answer.to_string().contains("..."), ..answer })
    }
}

impl Parts {
    /// Cuts cycles in place, so it must run in a scope that undoes that.
    fn new(m: &mut Machine, goal: &Goal, conditions: Vec<Cell>) -> Parts {
        let heap = &mut m.heap;
        let values: Vec<(Atom, Cell)> =
            goal.shown_variables().map(|variable| (variable.name, heap.deref(variable.cell))).collect();
        let mut names = Names::of_query(heap, goal);
        let shown = heap.list(values.iter().map(|(_, value)| *value).chain(conditions.iter().copied()));
        names.name_the_rest(heap.variables(shown));
        let cycles = if heap.is_acyclic(shown) { Vec::new() } else { names.cut_cycles(heap, shown, &values) };
        Parts { values, cycles, conditions, names }
    }

    /// Moves each constraint to the first value that has its first variable, or else to where the one before
    /// it went.
    fn attach_constraints(&mut self, heap: &mut Heap) {
        let mut owners = HashMap::new();
        for (position, &(_, value)) in self.values.iter().enumerate().rev() {
            owners.extend(heap.variables(value).into_iter().map(|var| (var, position)));
        }
        let (mut bodies, mut owner) = (vec![Vec::new(); self.values.len()], 0);
        for goal in self.conditions.extract_if(.., |goal| goal.is_compound()) {
            owner = heap.variables(goal).iter().find_map(|var| owners.get(var).copied()).unwrap_or(owner);
            bodies[owner].push(goal);
        }
        for ((_, value), goals) in self.values.iter_mut().zip(bodies) {
            let body = goals.into_iter().rev().reduce(|rest, goal| heap.compound(atom!(","), &[goal, rest]));
            *value = body.map_or(*value, |body| heap.compound(atom!(":-"), &[*value, body]));
        }
    }
}
