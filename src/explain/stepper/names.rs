//! Names for variables: those of the source, with the number of the renaming that made them.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashSet, VecDeque};

use super::Stepper;
use crate::machine::Machine;
use crate::phrase::abridged;
use crate::program::Clause;
use crate::syntax::read::NamedVariable;
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Attributes, Cell, Heap, Record, Var, View};

/// A term with more compound subterms is shown down to `SHOWN_DEPTH` only.
const SHOWN_NODES: usize = 2000;
const SHOWN_DEPTH: usize = 12;
/// In bytes. A huge atom or number would be copied to each step.
const LONGEST_TEXT: usize = 1 << 15;

pub type SourceNames = Vec<Option<(Atom, usize)>>;

#[derive(Default)]
pub struct Names {
    /// With the number of the renaming; zero for the query.
    sources: BTreeMap<Var, (Atom, usize)>,
    renamings: usize,
    /// Variables that no source names get their letters when they are first shown.
    nameless: RefCell<BTreeMap<Var, Atom>>,
    letters_used: std::cell::Cell<usize>,
}

fn letters(number: usize) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
}

impl Names {
    pub fn of_query(heap: &Heap, names: &[NamedVariable]) -> Names {
        let unbound = names
            .iter()
            .rev()
            .map(|named| (heap.deref(named.cell), named.name))
            .filter(|(cell, _)| cell.is_var());
        Names {
            sources: unbound.map(|(cell, name)| (Var(cell.index()), (name, 0))).collect(),
            ..Names::default()
        }
    }

    /// Names the variables of a clause that has just been loaded, and says whether it has any.
    pub fn rename(&mut self, heap: &Heap, clause: &Clause, term: Cell) -> bool {
        let variables = heap.variables(term);
        for (number, &variable) in variables.iter().enumerate() {
            let name =
                clause.variable_names().get(number).copied().unwrap_or_else(|| Atom::new(&letters(number)));
            self.sources.extend((name != atom!("_")).then_some((variable, (name, self.renamings + 1))));
        }
        !variables.is_empty()
    }

    /// The last renaming is used, so the next gets a new number.
    pub fn keep_renaming(&mut self) {
        self.renamings += 1;
    }

    /// A copy of the term that outlasts backtracking, with the names of its variables.
    pub fn record(&self, heap: &mut Heap, term: Cell) -> (Record, SourceNames) {
        let names = heap.variables(term).iter().map(|variable| self.sources.get(variable).copied()).collect();
        (Record::new(heap, term, Attributes::Keep), names)
    }

    pub fn load(&mut self, heap: &mut Heap, record: &Record, names: &SourceNames) -> Cell {
        let term = heap.load(record);
        self.sources.extend(
            heap.variables(term)
                .into_iter()
                .zip(names)
                .filter_map(|(variable, name)| Some((variable, (*name)?))),
        );
        term
    }

    pub fn forget_from(&mut self, heap_top: usize) {
        while self
            .sources
            .last_entry()
            .filter(|last| last.key().0 >= heap_top)
            .map(|last| last.remove())
            .is_some()
        {}
        self.nameless.get_mut().split_off(&Var(heap_top));
    }

    pub fn name(&self, variable: Var) -> Atom {
        match self.sources.get(&variable) {
            Some(&(name, 0)) => name,
            Some((name, renaming)) => Atom::new(&format!("{name}_{renaming}")),
            None => *self.nameless.borrow_mut().entry(variable).or_insert_with(|| {
                Atom::new(&format!("_{}", letters(self.letters_used.replace(self.letters_used.get() + 1))))
            }),
        }
    }

    pub fn is_named(&self, variable: Var) -> bool {
        self.sources.contains_key(&variable) || self.nameless.borrow().contains_key(&variable)
    }

    /// A variable that gains or loses attributes is bound to a new cell, which takes over its name.
    pub fn follow_attributes(&mut self, heap: &Heap, trail_top: usize, heap_top: usize) {
        let mut bound = Vec::from_iter(heap.bound_since(trail_top));
        bound.sort_unstable();
        for old in bound {
            let value = heap.deref(old.cell());
            if !value.is_var() || value.index() < heap_top || self.is_named(Var(value.index())) {
                continue;
            }
            let (new, nameless) = (Var(value.index()), self.nameless.get_mut());
            self.sources.extend(self.sources.get(&old).map(|&source| (new, source)));
            nameless.extend(nameless.get(&old).map(|&name| (new, name)));
        }
    }

    /// The named variables that have been bound since the trail had this top, with their values.
    pub fn unifier(&self, heap: &Heap, trail_top: usize) -> Vec<(Atom, Cell)> {
        heap.bound_since(trail_top)
            .filter(|&variable| self.is_named(variable))
            .map(|variable| (self.name(variable), heap.deref(variable.cell())))
            .filter(|&(name, value)| {
                !(value.is_var()
                    && self.is_named(Var(value.index()))
                    && self.name(Var(value.index())) == name)
            })
            .collect()
    }
}

impl Stepper {
    pub fn name_of(&self, m: &Machine, variable: Cell) -> Atom {
        self.names.name(Var(m.heap.deref(variable).index()))
    }

    /// The first `count` goals, to go between commas, so a disjunction among others gets brackets.
    pub fn show_goals(&self, m: &Machine, goals: &[Cell], count: usize) -> Vec<String> {
        let text = |&goal: &Cell| {
            let is_loose = [atom!(";"), atom!("->"), atom!("*->")]
                .map(|name| m.heap.match_args::<2>(goal, name).is_some());
            let text = self.show(m, goal);
            if goals.len() > 1 && is_loose.contains(&true) { format!("({text})") } else { text }
        };
        goals.iter().take(count).map(text).collect()
    }

    /// The term as it stands now, quoted.
    pub fn show(&self, m: &Machine, term: Cell) -> String {
        let is_whole = m.heap.is_tree_within(term, SHOWN_NODES);
        let variables = if is_whole { m.heap.variables(term) } else { shallow_variables(&m.heap, term) };
        let named = |variable| (variable, self.names.name(variable));
        let names = Vec::from_iter(variables.into_iter().take(SHOWN_NODES).map(named));
        let max_depth = if is_whole { 0 } else { SHOWN_DEPTH };
        let options = WriteOptions { variable_names: &names, max_depth, ..m.write_options().quoted() };
        let text = abridged(options.text(&m.heap, term), LONGEST_TEXT);
        self.count_text(&text);
        text
    }
}

/// Those that may show in a term which is cut at `SHOWN_DEPTH`, found without going through the rest.
fn shallow_variables(heap: &Heap, term: Cell) -> Vec<Var> {
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    let mut pending = VecDeque::from([(term, 0)]);
    while let Some((part, depth)) = pending.pop_front().filter(|_| found.len() < SHOWN_NODES) {
        match heap.view(part) {
            View::Var(variable) if seen.insert(variable.cell()) => found.push(variable),
            View::Compound(compound) if depth <= SHOWN_DEPTH && seen.insert(heap.deref(part)) => {
                pending.extend(heap.args(compound).map(|arg| (arg, depth + 1)));
            }
            _ => {}
        }
    }
    found
}
