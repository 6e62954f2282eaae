//! New names, clear of those in use.

use hashbrown::{HashMap, HashSet};

use crate::logic::formula::{Formula, Name, Term};

#[derive(Default)]
pub struct Names {
    symbols: HashSet<Name>,
    /// The last number tried for each prefix.
    counters: HashMap<&'static str, usize>,
}

impl Names {
    pub fn reserve(&mut self, formula: &Formula) {
        formula.each_atomic(&mut |atomic| {
            self.symbols.insert(atomic.predicate.clone());
            atomic.each_subterm(&mut |term| {
                if let Term::Function(name, _) = term {
                    self.symbols.insert(name.clone());
                }
            });
        });
    }

    pub fn is_symbol(&self, name: &Name) -> bool {
        self.symbols.contains(name)
    }

    pub fn new_symbol(&mut self, prefix: &'static str) -> Name {
        let counter = self.counters.entry(prefix).or_default();
        loop {
            *counter += 1;
            let name: Name = format!("{prefix}{counter}").into();
            if self.symbols.insert(name.clone()) {
                return name;
            }
        }
    }
}
