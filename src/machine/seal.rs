//! Noticing that a program has changed the code that is to judge it.
//!
//! The change is not refused, since the program could catch that: it is noted where nothing can undo it.

use hashbrown::HashSet;

use super::Machine;
use crate::load::library_exporting;
use crate::program::PredicateId;
use crate::term::{Atom, Functor};

pub(super) struct Seal {
    modules: HashSet<Atom>,
    predicates: HashSet<PredicateId>,
    breach: Option<String>,
}

impl Machine {
    /// Seals the static predicates that there are, and what names mean in each module but `user`.
    pub fn seal(&mut self) {
        let modules = self.program.module_names().into_iter().filter(|&name| name != atom!("user"));
        let fixed = self.program.predicates().filter(|(_, predicate)| {
            predicate.is_defined() && !predicate.properties.dynamic && !predicate.properties.multifile
        });
        let predicates = fixed.map(|(id, _)| id).collect();
        self.seal = Some(Box::new(Seal { modules: modules.collect(), predicates, breach: None }));
    }

    /// The first sealed thing that has been changed.
    pub fn breach_of_seal(&self) -> Option<&str> {
        self.seal.as_ref()?.breach.as_deref()
    }

    /// The name is getting another meaning in the module.
    #[inline]
    pub(super) fn note_definition(&mut self, module: Atom, functor: Functor) {
        let Some(seal) = &mut self.seal else { return };
        let is_sealed = |id| seal.predicates.contains(&id);
        let meaning_is_sealed = || match self.program.visible(module, functor) {
            Some(id) => is_sealed(id),
            None => library_exporting(functor).is_some(),
        };
        let breaks = self.program.existing_entry(module, functor).is_some_and(is_sealed)
            || seal.modules.contains(&module) && meaning_is_sealed();
        if breaks {
            seal.breach.get_or_insert_with(|| format!("{module}:{functor:?}"));
        }
    }

    pub(super) fn note_new_base(&mut self, module: Atom) {
        if let Some(seal) = self.seal.as_mut().filter(|seal| seal.modules.contains(&module)) {
            seal.breach.get_or_insert_with(|| format!("the base of the module {module}"));
        }
    }
}
