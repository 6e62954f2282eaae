//! What the variables and the cycles in an answer are called.

use hashbrown::{HashMap, HashSet};

use super::Goal;
use crate::syntax::write::numbered_variable;
use crate::term::{Atom, Cell, Heap, Var};

#[derive(Default)]
pub struct Names {
    pairs: Vec<(Var, Atom)>,
    /// Shown variables that are one and the same: each with the next of them in the query.
    aliases: Vec<(Atom, Atom)>,
    /// The names in the query, which no other variable may get.
    taken: Vec<Atom>,
    next_letter: u64,
}

impl Names {
    /// A free variable goes by the last of its shown names, or else by a hidden one.
    pub fn of_query(heap: &Heap, goal: &Goal) -> Names {
        let taken = goal.variables.iter().map(|variable| variable.name).collect();
        let mut names = Names { taken, ..Names::default() };
        let is_hidden = |name: Atom| name.text().starts_with('_');
        for variable in &goal.variables {
            let value = heap.deref(variable.cell);
            if !value.is_var() {
                continue;
            }
            let var = Var(value.index());
            match names.pairs.iter_mut().find(|(named, _)| *named == var) {
                None => names.pairs.push((var, variable.name)),
                Some(_) if is_hidden(variable.name) => {}
                Some((_, name)) => {
                    names.aliases.push((std::mem::replace(name, variable.name), variable.name))
                }
            }
        }
        names
    }

    pub fn pairs(&self) -> &[(Var, Atom)] {
        &self.pairs
    }

    pub fn alias_after(&self, name: Atom) -> Option<Atom> {
        self.aliases.iter().find(|(earlier, _)| *earlier == name).map(|(_, later)| *later)
    }

    /// Calls the variables that have no name yet `_A`, `_B` and so on.
    pub fn name_the_rest(&mut self, variables: Vec<Var>) {
        let known = self.pairs.len();
        for var in variables {
            if self.pairs[..known].iter().all(|(named, _)| *named != var) {
                let name = self.fresh();
                self.pairs.push((var, name));
            }
        }
    }

    fn fresh(&mut self) -> Atom {
        loop {
            let name = Atom::new(&format!("_{}", numbered_variable(self.next_letter)));
            self.next_letter += 1;
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }

    /// Puts a variable wherever a cycle closes. It has the name of the query's variable that stands for
    /// that term, if there is one; the others are returned with their terms.
    pub fn cut_cycles(&mut self, heap: &mut Heap, root: Cell, values: &[(Atom, Cell)]) -> Vec<(Atom, Cell)> {
        let mut stand_ins = HashMap::new();
        let mut unnamed = Vec::new();
        for entry in heap.cycle_entries(root) {
            let stand_in = heap.new_var();
            let owner =
                values.iter().find(|(_, value)| value.is_compound() && value.index() == entry.index());
            let name = owner.map_or_else(|| self.fresh(), |(name, _)| *name);
            self.pairs.push((Var(stand_in.index()), name));
            stand_ins.insert(entry.index(), heap.embed(stand_in));
            unnamed.extend(owner.is_none().then_some((name, entry)));
        }
        let mut seen = HashSet::new();
        let mut pending = vec![root];
        let mut cuts = Vec::new();
        while let Some(term) = pending.pop() {
            let Some(compound) = heap.as_compound(term).filter(|found| seen.insert(found.args)) else {
                continue;
            };
            for (position, arg) in heap.args(compound).enumerate().filter(|(_, arg)| arg.is_compound()) {
                cuts.extend(
                    stand_ins.get(&arg.index()).map(|&stand_in| (compound.args + position, stand_in)),
                );
                pending.push(arg);
            }
        }
        for (index, stand_in) in cuts {
            heap.assign(index, stand_in);
        }
        unnamed
    }
}
