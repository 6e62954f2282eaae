//! Changing the program, and keeping compiled code in step with it.

use std::rc::Rc;

use super::Machine;
use crate::compile::{is_body, is_transparent};
use crate::exception::{Exception, Outcome};
use crate::program::builtin::Foreign;
use crate::program::{
    Clause, ClauseKind, ClauseParts, End, Extras, MAX_PREDICATE_ARITY, Predicate, PredicateId, Properties,
    is_protected,
};
use crate::source::Place;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Attributes, Cell, Functor, Heap, Record};

/// A clause that has been checked, and is ready to store.
struct Prepared {
    term: Cell,
    kind: ClauseKind,
    functor: Functor,
    head_module: Atom,
    body_module: Atom,
}

impl Machine {
    /// Adds a clause of a file at the end of its predicate, which stays static unless declared dynamic.
    /// Handles module prefixes, and raises the ISO errors for a bad head or body or a protected name.
    pub fn add_clause(
        &mut self,
        module: Atom,
        term: Cell,
        place: Option<Place>,
        names: &[NamedVariable],
    ) -> Outcome<PredicateId> {
        let clause = self.prepare(module, term)?;
        let id = self.definable(clause.head_module, clause.functor)?;
        let cells = names.iter().map(|named| (self.heap.deref(named.cell), named.name));
        let mut known = Vec::from_iter(cells.filter(|(cell, _)| cell.is_var()));
        known.sort_by_key(|(cell, _)| cell.index());
        let name_of = |var: crate::term::Var| {
            let first = known.get(known.partition_point(|(cell, _)| cell.index() < var.0));
            first.filter(|(cell, _)| cell.index() == var.0).map_or(atom!("_"), |&(_, name)| name)
        };
        let variables = if names.is_empty() { Vec::new() } else { self.heap.variables(clause.term) };
        let names = variables.into_iter().map(name_of).collect();
        self.insert_clause(id, &clause, End::Back, place, names);
        if !self.program.get(id).properties.dynamic {
            self.code.unlink(clause.functor);
        }
        Ok(id)
    }

    /// `add_clause` for a fact with no named variables and no module prefix, of a predicate that has just
    /// been given a clause: as nothing has run since, there is nothing to check or to unlink.
    pub fn add_next_fact(&mut self, id: PredicateId, term: Cell, place: Place) {
        let Predicate { module, functor, .. } = *self.program.get(id);
        let fact =
            Prepared { term, kind: ClauseKind::Fact, functor, head_module: module, body_module: module };
        self.insert_clause(id, &fact, End::Back, Some(place), Box::default());
    }

    /// `asserta/1` and `assertz/1`.
    #[inline]
    pub fn assert(&mut self, module: Atom, term: Cell, end: End) -> Outcome<Rc<Clause>> {
        let clause = self.prepare(module, term)?;
        let id = self.dynamic_predicate(clause.head_module, clause.functor)?;
        self.check_program_space()?;
        Ok(self.insert_clause(id, &clause, end, None, Box::default()))
    }

    /// The dynamic predicate that the module sees under this name; it is made if there is none.
    #[inline]
    pub fn dynamic_predicate(&mut self, module: Atom, functor: Functor) -> Outcome<PredicateId> {
        match self.program.visible(module, functor).map(|id| (id, self.program.get(id))) {
            Some((id, found)) if found.properties.dynamic => Ok(id),
            Some((_, found)) if found.module == module && found.store.count() > 0 => {
                Err(self.static_procedure(module, functor))
            }
            _ => self.declare(module, functor, |properties| properties.dynamic = true),
        }
    }

    pub fn static_procedure(&mut self, module: Atom, functor: Functor) -> Exception {
        let module = if is_protected(functor) { atom!("system") } else { module };
        Exception::permission(atom!("modify"), atom!("static_procedure"), self.indicator(module, functor))
    }

    #[inline(always)]
    fn prepare(&mut self, module: Atom, term: Cell) -> Outcome<Prepared> {
        let (body_module, term) = self.heap.strip_module(module, term);
        let mut parts = ClauseParts::of(&self.heap, term);
        let (head_module, head) = self.heap.strip_module(body_module, parts.head);
        let functor = self.callable_arg(head)?.functor;
        if functor.arity() > MAX_PREDICATE_ARITY {
            return Err(Exception::representation(atom!("max_procedure_arity")));
        }
        if let Some([module, _]) = self.heap.match_args(head, atom!(":")) {
            return Err(Exception::expected(atom!("module"), module));
        }
        if parts.kind.is_single_sided() {
            if !self.heap.is_acyclic(term) {
                return Err(Exception::representation(atom!("cyclic_term")));
            }
            self.ensure_room_as_tree(head)?;
        }
        parts.head = if functor.arity() == 0 { functor.name().into() } else { head };
        if parts.kind != ClauseKind::Fact {
            if let Some(bad) = [parts.guard, parts.body].into_iter().find(|&body| !is_body(&self.heap, body))
            {
                return Err(Exception::type_error(atom!("callable"), bad));
            }
            parts.body = with_explicit_calls(&mut self.heap, parts.body, 0);
            if parts.kind == ClauseKind::Rule && parts.body == Cell::TRUE {
                parts.kind = ClauseKind::Fact;
            }
        }
        Ok(Prepared {
            term: parts.to_term(&mut self.heap),
            kind: parts.kind,
            functor,
            head_module,
            body_module,
        })
    }

    #[inline(always)]
    fn new_clause(&mut self, predicate: PredicateId, clause: &Prepared, order: i64) -> Clause {
        let term = Record::new(&mut self.heap, clause.term, Attributes::Drop);
        let (kind, module, died) = (clause.kind, clause.body_module, Clause::ALIVE.into());
        Clause { predicate, term, kind, module, place: None, order, died, extras: Default::default() }
    }

    #[inline(always)]
    fn insert_clause(
        &mut self,
        id: PredicateId,
        clause: &Prepared,
        end: End,
        place: Option<Place>,
        names: Box<[Atom]>,
    ) -> Rc<Clause> {
        let generation = self.note_change(id) as i64;
        if clause.kind != ClauseKind::Fact {
            self.watch.forget_analysis();
        }
        let order = if end == End::Back { generation } else { -generation };
        let clause = Rc::new(Clause {
            place,
            extras: Extras::with_names(names),
            ..self.new_clause(id, clause, order)
        });
        self.program.bytes_added += clause.bytes_added();
        self.program.get_mut(id).store.add(clause.clone());
        clause
    }

    /// Starts a new generation, in which the predicate is different.
    #[inline(always)]
    fn note_change(&mut self, id: PredicateId) -> u64 {
        self.note_side_effect();
        self.outdate_tables(id);
        self.program.static_changes += u64::from(!self.program.get(id).properties.dynamic);
        self.program.generation += 1;
        self.program.generation
    }

    /// The last clause of a predicate of `=>` rules, which raises the error for a call that none matches.
    pub(super) fn unmatched_clause(&mut self, id: PredicateId) -> Rc<Clause> {
        let (functor, top) = (self.program.get(id).functor, self.heap.top());
        let args: Vec<Cell> = (0..functor.arity()).map(|_| self.heap.new_var()).collect();
        let head = self.heap.callable(functor.name(), &args);
        let error = Exception::existence(atom!("matching_rule"), head).to_term(&mut self.heap);
        let body = self.heap.compound(atom!("throw"), &[error]);
        let term = self.heap.compound(atom!(":-"), &[head, body]);
        let (head_module, body_module) = (atom!("system"), atom!("system"));
        let clause = self.new_clause(
            id,
            &Prepared { term, kind: ClauseKind::Rule, functor, head_module, body_module },
            0,
        );
        self.heap.truncate(top);
        Rc::new(clause)
    }

    /// The module's own entry, which is about to be defined if it is not yet.
    #[inline]
    fn definable(&mut self, module: Atom, functor: Functor) -> Outcome<PredicateId> {
        self.note_definition(module, functor);
        let id = self.program.entry(module, functor);
        let predicate = self.program.get(id);
        if predicate.is_defined() && predicate.builtin.is_none() {
            return Ok(id);
        }
        if predicate.builtin.is_some() || is_protected(functor) && !self.program.is_library(module) {
            return Err(self.static_procedure(module, functor));
        }
        self.relink(functor);
        Ok(id)
    }

    /// Makes all code look again for what the name means.
    fn relink(&mut self, functor: Functor) {
        self.code.unlink(functor);
        if self.code.is_inlined(functor) {
            self.forget_code();
        }
    }

    /// Every clause will be compiled anew. Those that are running go on as they are.
    pub(super) fn forget_code(&mut self) {
        self.code.unlink_all();
        self.program
            .predicates()
            .flat_map(|(_, predicate)| predicate.clauses())
            .for_each(|clause| clause.forget_code());
    }

    /// Changes the properties of the module's own predicate; raises for a protected name.
    pub fn declare(
        &mut self,
        module: Atom,
        functor: Functor,
        change: impl FnOnce(&mut Properties),
    ) -> Outcome<PredicateId> {
        if functor.arity() > MAX_PREDICATE_ARITY {
            return Err(Exception::representation(atom!("max_procedure_arity")));
        }
        let id = self.definable(module, functor)?;
        change(&mut self.program.get_mut(id).properties);
        self.code.unlink(functor);
        Ok(id)
    }

    /// Makes the predicate, which need not be defined yet, visible in `module`. The module's own
    /// definition, earlier or later, wins.
    pub fn import(&mut self, module: Atom, predicate: PredicateId) {
        let functor = self.program.get(predicate).functor;
        if self.program.visible(module, functor) != Some(predicate) {
            self.note_definition(module, functor);
        }
        let id = self.program.entry(module, functor);
        if id != predicate && self.program.get_mut(id).import.replace(predicate) != Some(predicate) {
            self.relink(functor);
        }
    }

    pub fn set_base_module(&mut self, module: Atom, base: Atom) {
        self.note_new_base(module);
        self.program.module_mut(module).base = Some(base);
        self.code.unlink_all();
    }

    pub(super) fn newest_reader(&self, id: PredicateId) -> Option<u64> {
        self.is_being_read(id).then(|| self.program.get(id).readers.newest_generation)
    }

    /// Removes a clause. Calls that are running still see it.
    pub fn erase(&mut self, clause: &Clause) {
        self.erase_for(clause, self.newest_reader(clause.predicate));
        self.tidy(clause.predicate);
    }

    /// Removes all clauses of a dynamic predicate. Calls that are running still see them.
    pub fn erase_all(&mut self, id: PredicateId) {
        if self.is_being_read(id) {
            self.remove_clauses(id, |_| true);
        } else if self.program.get(id).store.count() > 0 {
            let generation = self.note_change(id);
            self.program.bytes_added -= self.program.get_mut(id).store.clear(generation);
        }
    }

    pub(super) fn erase_for(&mut self, clause: &Clause, newest_reader: Option<u64>) {
        if !clause.is_alive() {
            return;
        }
        let generation = self.note_change(clause.predicate);
        self.program.bytes_added -= clause.bytes_added();
        let predicate = self.program.get_mut(clause.predicate);
        predicate.store.remove(clause, generation, newest_reader);
        if !predicate.properties.dynamic {
            let Predicate { module, functor, .. } = *predicate;
            self.note_definition(module, functor);
            self.code.unlink(functor);
        }
    }

    /// Frees the predicate's removed clauses, if they are many and no call needs them.
    #[inline(always)]
    pub(super) fn tidy(&mut self, id: PredicateId) {
        if self.program.get(id).store.is_untidy() && !self.is_being_read(id) {
            self.program.get_mut(id).store.tidy();
        }
    }

    /// Removes the clauses for which `doomed` holds. Running calls still see them.
    pub fn remove_clauses(&mut self, predicate: PredicateId, doomed: impl Fn(&Clause) -> bool) {
        let clauses: Vec<_> =
            self.program.get(predicate).clauses().filter(|clause| doomed(clause)).cloned().collect();
        clauses.iter().for_each(|clause| self.erase(clause));
    }

    /// Removes all clauses and declarations.
    pub fn undefine(&mut self, id: PredicateId) {
        self.remove_clauses(id, |_| true);
        let predicate = self.program.get_mut(id);
        (predicate.properties, predicate.foreign) = Default::default();
        self.code.unlink(predicate.functor);
    }

    pub fn define_foreign(&mut self, module: Atom, functor: Functor, function: Foreign) -> Outcome<()> {
        let id = self.declare(module, functor, |_| {})?;
        self.undefine(id);
        self.program.get_mut(id).foreign = Some(function);
        Ok(())
    }
}

/// The body with `call(G)` for each goal `G` that is a variable, as ISO stores it. Far down on the left
/// a variable may be left as it is, which means the same.
fn with_explicit_calls(heap: &mut Heap, body: Cell, depth: usize) -> Cell {
    const MAX_DEPTH: usize = 64;
    let (mut spine, mut last, mut changed) = (Vec::new(), body, false);
    while let Some(construct) =
        heap.as_compound(last).filter(|&goal| is_transparent(goal) && depth < MAX_DEPTH)
    {
        let first = with_explicit_calls(heap, heap.arg(construct, 0), depth + 1);
        changed |= first != heap.arg(construct, 0);
        spine.push((construct.name(), first));
        last = heap.arg(construct, 1);
    }
    if last.is_var() {
        (last, changed) = (heap.compound(atom!("call"), &[last]), true);
    }
    if !changed {
        return body;
    }
    spine.into_iter().rev().fold(last, |rest, (name, first)| heap.compound(name, &[first, rest]))
}
