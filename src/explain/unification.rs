//! Robinson's unification, an equation at a time.

use hashbrown::{HashMap, HashSet};

use super::mismatch::{Mismatch, Obstacle, obstacle, same_shape};
use super::picture::{NodeKind, Picture};
use super::snapshot::Snapshot;
use crate::machine::Machine;
use crate::phrase::{counted, substitution};
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Attributes, Cell, Var};

/// Once the steps have about this much text, the later ones are taken but not shown.
const SHOWN_BYTES: usize = 6000;
/// What a step takes besides its terms.
const STEP_BYTES: usize = 40;
/// How many compound terms of each argument a step shows.
const STEP_SIZE: usize = 20;
/// A result with more compound terms is abridged as in a step.
const RESULT_SIZE: usize = 500;

pub type Substitution = Vec<(String, String)>;

pub enum Action {
    /// The sides are the same already.
    Delete,
    /// The arguments make this many new equations.
    Decompose(usize),
    Bind(String),
    Fail(Mismatch),
}

pub struct Step {
    /// Counted from one.
    pub number: usize,
    /// The number of the step that made this equation.
    pub parent: Option<usize>,
    /// With the substitution so far applied.
    pub equation: String,
    pub action: Action,
    /// Composed, as the step leaves it.
    pub substitution: Substitution,
}

pub enum Verdict {
    Unified { unifier: Substitution, instance: String },
    Failed { mismatch: Mismatch, unifies_apart: bool },
}

pub struct Unification {
    pub left: String,
    pub right: String,
    /// The variables of the right term that were standardized apart, with their new names.
    pub renamed: Substitution,
    /// The first ones, and the one that fails.
    pub steps: Vec<Step>,
    pub omitted: usize,
    pub verdict: Verdict,
}

impl Action {
    pub fn name(&self) -> &'static str {
        match self {
            Action::Delete => "delete",
            Action::Decompose(_) => "decompose",
            Action::Bind(_) => "bind",
            Action::Fail(Mismatch { obstacle: Obstacle::Occurs, .. }) => "occurs check",
            Action::Fail(_) => "clash",
        }
    }

    pub fn text(&self) -> String {
        match self {
            Action::Delete => "delete: the same".to_owned(),
            Action::Decompose(count) => format!("decompose: {}", counted(*count, "equation")),
            Action::Bind(variable) => format!("bind {variable}"),
            Action::Fail(_) => self.name().to_owned(),
        }
    }
}

/// `{X = a, Y = b}`.
pub fn braced(pairs: &Substitution) -> String {
    format!("{{{}}}", substitution(pairs))
}

struct Solver<'a> {
    m: &'a mut Machine,
    names: HashMap<Var, Atom>,
    /// In the order in which they were bound.
    bound: Vec<Var>,
    /// Each with the step that made it.
    pending: Vec<(Option<usize>, Cell, Cell)>,
    /// Shared subterms would otherwise be taken apart exponentially often.
    decomposed: HashSet<(usize, usize)>,
}

/// The variables that both terms have are the same ones, unless they are to be renamed `apart`.
pub fn unification(
    m: &mut Machine,
    left: Cell,
    right: Cell,
    variables: &[NamedVariable],
    apart: bool,
) -> Unification {
    let names = variables.iter().map(|named| (Var(m.heap.deref(named.cell).index()), named.name)).collect();
    let mut solver = Solver { m, names, bound: Vec::new(), pending: Vec::new(), decomposed: HashSet::new() };
    solver.name_anonymous(left, right);
    let copy = solver.m.heap.copy(right, Attributes::Drop);
    let unifies_apart = solver.m.heap.can_unify(left, copy);
    let (right, renamed) =
        if apart { (copy, solver.name_copy(left, right, copy)) } else { (right, Vec::new()) };
    let (left_text, right_text) = (solver.show(left, RESULT_SIZE), solver.show(right, RESULT_SIZE));
    let (steps, omitted) = solver.solve(left, right);
    let verdict = match steps.last().map(|step| &step.action) {
        Some(Action::Fail(mismatch)) => Verdict::Failed { mismatch: mismatch.clone(), unifies_apart },
        _ => Verdict::Unified {
            unifier: solver.substitution(RESULT_SIZE),
            instance: solver.show(left, RESULT_SIZE),
        },
    };
    solver.m.heap.refused = None;
    Unification { left: left_text, right: right_text, renamed, steps, omitted, verdict }
}

impl Solver<'_> {
    fn name_anonymous(&mut self, left: Cell, right: Cell) {
        let taken: HashSet<Atom> = self.names.values().copied().collect();
        let mut fresh =
            (1..).map(|number| Atom::new(&format!("_{number}"))).filter(|name| !taken.contains(name));
        for var in [left, right].into_iter().flat_map(|term| self.m.heap.variables(term)) {
            self.names.entry(var).or_insert_with(|| fresh.next().unwrap_or(atom!("_")));
        }
    }

    /// The variables of the copy keep their names, but for those that the left term has too.
    fn name_copy(&mut self, left: Cell, right: Cell, copy: Cell) -> Substitution {
        let shared: HashSet<Var> = self.m.heap.variables(left).into_iter().collect();
        let taken: HashSet<Atom> = self.names.values().copied().collect();
        let mut renamed = Vec::new();
        for (old, new) in self.m.heap.variables(right).into_iter().zip(self.m.heap.variables(copy)) {
            let mut name = self.names[&old];
            if shared.contains(&old) {
                let indexed =
                    (1..).map(|index| Atom::new(&format!("{name}_{index}"))).find(|new| !taken.contains(new));
                name = indexed.unwrap_or(name);
                renamed.push((self.names[&old].to_string(), name.to_string()));
            }
            self.names.insert(new, name);
        }
        renamed
    }

    fn show(&mut self, term: Cell, size: usize) -> String {
        let size = if self.m.heap.is_tree_within(term, size) { size } else { STEP_SIZE };
        let scope = self.m.enter_scope();
        let text =
            Snapshot::take(self.m, term, size, |_, var| self.names[&Var(var.index())]).value_text(self.m);
        self.m.leave_scope(&scope);
        text
    }

    fn substitution(&mut self, size: usize) -> Substitution {
        let bound = self.bound.clone();
        bound.into_iter().map(|var| (self.names[&var].to_string(), self.show(var.cell(), size))).collect()
    }

    /// The steps to show, and the number of the others.
    fn solve(&mut self, left: Cell, right: Cell) -> (Vec<Step>, usize) {
        self.pending.push((None, left, right));
        let (mut steps, mut number, mut bytes) = (Vec::new(), 0, 0);
        while let Some((parent, left, right)) = self.pending.pop() {
            number += 1;
            let (left, right) = (self.m.heap.deref(left), self.m.heap.deref(right));
            let sides = (bytes < SHOWN_BYTES).then(|| [left, right].map(|side| self.show(side, STEP_SIZE)));
            let action = self.act(number, left, right);
            if sides.is_some() || matches!(action, Action::Fail(_)) {
                let equation =
                    sides.unwrap_or_else(|| [left, right].map(|side| self.show(side, STEP_SIZE))).join(" = ");
                let substitution = self.substitution(STEP_SIZE);
                bytes += STEP_BYTES + equation.len() + braced(&substitution).len();
                steps.push(Step { number, parent, equation, action, substitution });
            }
        }
        let omitted = number - steps.len();
        (steps, omitted)
    }

    fn act(&mut self, number: usize, left: Cell, right: Cell) -> Action {
        let heap = &mut self.m.heap;
        if let Some((one, other)) = same_shape(heap, left, right) {
            if one.args == other.args || !self.decomposed.insert((one.args, other.args)) {
                return Action::Delete;
            }
            self.pending.extend(
                heap.args(one).zip(heap.args(other)).rev().map(|(left, right)| (Some(number), left, right)),
            );
            return Action::Decompose(one.arity());
        }
        if heap.identical(left, right) {
            return Action::Delete;
        }
        let (variable, value) = if left.is_var() { (left, right) } else { (right, left) };
        // The machine would bind the younger of two variables, and textbooks bind the left one.
        if value.is_var() && variable.is_var() {
            let value = heap.embed(value);
            heap.bind(variable, value);
        } else if !heap.unify(variable, value) {
            self.pending.clear();
            let (obstacle, left, right) = obstacle(heap, left, right);
            let [left, right] = [left, right].map(|side| self.show(side, STEP_SIZE));
            return Action::Fail(Mismatch { argument: None, obstacle, left, right });
        }
        let var = Var(variable.index());
        self.bound.push(var);
        Action::Bind(self.names[&var].to_string())
    }
}

impl Unification {
    pub fn has_unified(&self) -> bool {
        matches!(self.verdict, Verdict::Unified { .. })
    }

    /// What comes before the steps.
    pub fn opening(&self) -> Vec<String> {
        let renamings: Vec<String> =
            self.renamed.iter().map(|(old, new)| format!("{old} to {new}")).collect();
        Vec::from_iter(
            (!renamings.is_empty())
                .then(|| format!("standardized apart: renamed {} on the right", renamings.join(", "))),
        )
    }

    /// What comes after them.
    pub fn closing(&self) -> Vec<String> {
        let mut lines = Vec::from_iter(
            (self.omitted > 0).then(|| format!("not shown: {}", counted(self.omitted, "later step"))),
        );
        match &self.verdict {
            Verdict::Unified { unifier, instance } => {
                lines.extend([
                    format!("most general unifier: {}", braced(unifier)),
                    format!("common instance: {instance}"),
                ]);
            }
            Verdict::Failed { mismatch, unifies_apart } => {
                lines.push(format!("no unifier: {}", mismatch.reason()));
                let advice =
                    "the terms share a variable; with --apart, which renames it in one of them, they unify";
                lines.extend(unifies_apart.then(|| advice.to_owned()));
            }
        }
        lines
    }

    /// Each equation under the one that it came from.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::outline(format!("{} = {}", self.left, self.right));
        for step in &self.steps {
            let (kind, note) = match &step.action {
                Action::Decompose(_) => (NodeKind::Goal, step.action.text()),
                Action::Fail(mismatch) => (NodeKind::Failure, mismatch.reason()),
                _ => (NodeKind::Success, step.action.text()),
            };
            let parent = step.parent.map(|parent| if parent <= picture.nodes.len() { parent - 1 } else { 0 });
            picture.grow(parent, kind, &step.equation, &note, None).bindings = step.substitution.clone();
        }
        picture.remarks = [self.opening(), self.closing()].concat();
        picture
    }
}
