//! The program: modules, predicates, and clauses with their places.

pub mod body;
pub mod builtin;
pub mod call_graph;
mod clause;
mod index;
mod list;
mod predicate;
mod protected;
mod store;

use std::cell::Cell as Shared;
use std::rc::Rc;

use hashbrown::HashMap;

pub use clause::{Clause, ClauseKind, ClauseParts, End, Extras};
pub use predicate::{MAX_PREDICATE_ARITY, Predicate, PredicateId, Properties};
pub use protected::is_protected;
pub use store::{ClauseStore, Cursor};

use self::builtin::Topics;
use self::store::Found;
use crate::term::{Atom, Cell, Functor, Heap};

#[derive(Default)]
pub struct Module {
    pub exports: Vec<Functor>,
    pub file: Option<Atom>,
    /// Part of ponens: it does not see what `user` defines, and messages pass over it.
    pub is_library: bool,
    /// Where it looks for what it does not define, before `user`.
    pub base: Option<Atom>,
}

const RECENT_ENTRIES: usize = 256;

pub struct Program {
    pub topics: Topics,
    modules: HashMap<Atom, Module>,
    predicates: Vec<Predicate>,
    entries: HashMap<(Atom, Functor), PredicateId>,
    /// A cache before `entries`, as assert, retract and `call/N` look up the same few names again and again.
    recent: [Shared<PredicateId>; RECENT_ENTRIES],
    /// Counts the changes to clauses.
    pub generation: u64,
    /// Counts those of them that were made to static predicates.
    pub static_changes: u64,
    /// Of the asserted clauses and the recorded terms.
    pub bytes_added: usize,
}

impl Program {
    pub fn new(topics: Topics) -> Program {
        let room = 2 * topics.iter().map(|(_, builtins)| builtins.len()).sum::<usize>();
        let (predicates, entries) = (Vec::with_capacity(room), HashMap::with_capacity(room));
        let recent = [const { Shared::new(PredicateId::NONE) }; RECENT_ENTRIES];
        let mut program = Program {
            topics,
            modules: HashMap::new(),
            predicates,
            entries,
            recent,
            generation: 0,
            static_changes: 0,
            bytes_added: 0,
        };
        program.module_mut(atom!("user"));
        program.module_mut(atom!("system")).is_library = true;
        for builtin in topics.iter().flat_map(|(_, builtins)| *builtins) {
            let id = program.entry(atom!("system"), builtin.functor());
            debug_assert!(program.get(id).builtin.is_none(), "{} is in the table twice", builtin.signature);
            program.get_mut(id).builtin = Some(builtin);
        }
        program
    }

    pub fn module(&self, name: Atom) -> Option<&Module> {
        self.modules.get(&name)
    }

    /// Creates the module if need be.
    pub fn module_mut(&mut self, name: Atom) -> &mut Module {
        self.modules.entry(name).or_default()
    }

    pub fn module_names(&self) -> Vec<Atom> {
        let mut names: Vec<Atom> = self.modules.keys().copied().collect();
        names.sort_by_key(|name| name.text());
        names
    }

    pub fn is_library(&self, module: Atom) -> bool {
        self.module(module).is_some_and(|module| module.is_library)
    }

    /// The module's own entry for the name, which is made if need be. It may be undefined or an import.
    #[inline(always)]
    pub fn entry(&mut self, module: Atom, functor: Functor) -> PredicateId {
        self.existing_entry(module, functor).unwrap_or_else(|| self.new_entry(module, functor))
    }

    fn new_entry(&mut self, module: Atom, functor: Functor) -> PredicateId {
        let id = PredicateId(self.predicates.len() as u32);
        self.module_mut(module);
        self.predicates.push(Predicate::new(module, functor));
        self.entries.insert((module, functor), id);
        id
    }

    #[inline(always)]
    pub fn existing_entry(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        let hash = functor.name().0 as usize + 37 * functor.arity() + 11 * module.0 as usize;
        let recent = &self.recent[hash % RECENT_ENTRIES];
        match self.predicates.get(recent.get().number()) {
            Some(found) if found.functor == functor && found.module == module => Some(recent.get()),
            _ => self.look_up(module, functor).inspect(|&id| recent.set(id)),
        }
    }

    #[inline(never)]
    fn look_up(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        self.entries.get(&(module, functor)).copied()
    }

    /// The definition that a call in `module` would run, among those that are loaded.
    #[inline]
    pub fn visible(&self, module: Atom, functor: Functor) -> Option<PredicateId> {
        match self.existing_entry(module, functor) {
            Some(own) if self.get(own).is_defined() => Some(own),
            _ => self.search_modules(module, functor),
        }
    }

    #[inline(never)]
    fn search_modules(&self, mut module: Atom, functor: Functor) -> Option<PredicateId> {
        // Bases may form a cycle.
        for _ in 0..=self.modules.len() {
            if let Some(found) = self.existing_entry(module, functor).and_then(|id| self.definition(id)) {
                return Some(found);
            }
            module = match self.module(module) {
                Some(Module { base: Some(base), .. }) => *base,
                Some(Module { is_library: true, .. }) => break,
                _ if module == atom!("user") => break,
                _ => atom!("user"),
            };
        }
        self.existing_entry(atom!("system"), functor).and_then(|id| self.definition(id))
    }

    /// The entry itself if it is defined, else what it imports.
    pub fn definition(&self, id: PredicateId) -> Option<PredicateId> {
        let chain = std::iter::successors(Some(id), |&id| self.get(id).import);
        chain.take(self.modules.len()).find(|&id| self.get(id).is_defined())
    }

    #[inline]
    pub fn get(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.number()]
    }

    #[inline]
    pub fn get_mut(&mut self, id: PredicateId) -> &mut Predicate {
        &mut self.predicates[id.number()]
    }

    #[inline]
    pub fn with_number(&self, number: usize) -> Option<PredicateId> {
        (number < self.predicates.len()).then_some(PredicateId(number as u32))
    }

    /// The clauses that a call with these dereferenced arguments might match.
    pub fn candidates(&mut self, id: PredicateId, heap: &Heap, args: &[Cell]) -> Vec<Rc<Clause>> {
        let store = &mut self.predicates[id.number()].store;
        let mut clauses = Vec::new();
        let mut take = |found: Found| {
            found.and_then(|(clause, next)| {
                clauses.push(clause.clone());
                next
            })
        };
        let mut cursor = take(store.first(heap, args, self.generation));
        while let Some(next) = cursor {
            cursor = take(store.next(heap, args, next));
        }
        clauses
    }

    /// Every entry of every module, oldest first.
    pub fn predicates(&self) -> impl Iterator<Item = (PredicateId, &Predicate)> {
        self.predicates.iter().enumerate().map(|(number, predicate)| (PredicateId(number as u32), predicate))
    }
}
