//! Finding the code for a call.

use std::rc::Rc;

use super::{Machine, builtin, routine, stored};
use crate::compile::{Branch, Callee, Code, Compiler, Instr, Link, Native, Pc};
use crate::exception::{Exception, Outcome};
use crate::flags::Unknown;
use crate::message::{Diagnostic, Severity};
use crate::program::PredicateId;
use crate::program::builtin::Action;
use crate::tabling::call_tabled;
use crate::term::{Atom, Cell, Functor};

/// A static predicate with more clauses is run from the clause store, and its facts are not compiled.
const MAX_COMPILED_CLAUSES: usize = 256;

impl Machine {
    pub(crate) fn compiler(&mut self) -> Compiler<'_> {
        Compiler { heap: &mut self.heap, program: &mut self.program, code: &mut self.code }
    }

    /// The definition that a call in `module` would run, loading its library if need be.
    pub fn resolve(&mut self, module: Atom, functor: Functor) -> Outcome<Option<PredicateId>> {
        if let Some(found) = self.program.visible(module, functor) {
            return Ok(Some(found));
        }
        Ok(self.autoload(functor)?.and_then(|library| self.program.visible(library, functor)))
    }

    #[cold]
    pub(super) fn expand(&mut self, branch: &Branch, register: usize) -> Outcome<Pc> {
        self.compiler().expand(branch, register)
    }

    /// Gives a link its entry, at the first call since the program changed.
    #[cold]
    pub(super) fn link(&mut self, entry: PredicateId) -> Outcome<Pc> {
        let (module, functor) = (self.program.get(entry).module, self.program.get(entry).functor);
        let Some(predicate) = self.resolve(module, functor)? else {
            self.note_read(entry);
            return self.unknown(module, functor);
        };
        let code = self.entry_code(Callee { module, predicate, functor })?;
        let link = self.code.link(&mut self.program, module, functor);
        self.code.set_entry(&link, predicate, code);
        Ok(link.entry.get())
    }

    /// Where a call through the link goes, linking it if need be.
    pub(crate) fn linked_entry(&mut self, link: &Link) -> Outcome<Pc> {
        if link.definition.get().is_some() { Ok(link.entry.get()) } else { self.link(link.predicate) }
    }

    /// Where a call of the predicate from its own module goes.
    pub(crate) fn entry_of(&mut self, id: PredicateId) -> Outcome<Pc> {
        let (module, functor) = (self.program.get(id).module, self.program.get(id).functor);
        let link = self.code.link(&mut self.program, module, functor);
        self.linked_entry(&link)
    }

    fn entry_code(&mut self, callee: Callee) -> Outcome<Rc<Code>> {
        let predicate = self.program.get(callee.predicate);
        if predicate.is_native() {
            let function = match predicate.builtin.map(|builtin| builtin.action) {
                Some(Action::Control(function)) => function,
                Some(Action::Construct) => super::call::call_construct,
                Some(Action::Nondet(_)) if callee.functor.parts() == (atom!("arg"), 3) => {
                    builtin::select_argument
                }
                Some(Action::Nondet(_)) => builtin::start_search,
                Some(Action::Det(_) | Action::Reentrant(_)) | None => builtin::call_determinate,
            };
            return Ok(self.native_code(function, callee));
        }
        let qualify = |position: usize| Instr::Qualify { register: position as u16, module: callee.module };
        let mut instrs: Vec<_> = predicate.module_sensitive_args().map(qualify).collect();
        let code = match predicate.properties.tabled {
            Some(_) => self.native_code(call_tabled, callee),
            None => self.clause_code(callee.predicate)?,
        };
        instrs.extend(self.needs_gate(callee.predicate).then_some(Instr::Gate(callee.predicate)));
        if instrs.is_empty() {
            return Ok(code);
        }
        instrs.push(Instr::Goto(code.start()));
        Ok(self.code.add(Code { _targets: vec![code], ..Code::of(instrs) }))
    }

    fn native_code(&mut self, function: Native, callee: Callee) -> Rc<Code> {
        self.code.add(Code::of([Instr::Native { function, callee }]))
    }

    /// The code that runs a predicate's clauses, which all its callers share.
    pub(crate) fn clause_code(&mut self, id: PredicateId) -> Outcome<Rc<Code>> {
        let (module, functor) = (self.program.get(id).module, self.program.get(id).functor);
        let link = self.code.link(&mut self.program, module, functor);
        if let Some(code) = link.clause_code.borrow().clone() {
            return Ok(code);
        }
        let predicate = self.program.get(id);
        let code = if predicate.properties.dynamic || predicate.store.count() > MAX_COMPILED_CLAUSES {
            self.native_code(stored::run, Callee { module, predicate: id, functor })
        } else {
            let mut clauses: Vec<_> = predicate.clauses().cloned().collect();
            if clauses.first().is_some_and(|clause| clause.kind.is_single_sided()) {
                clauses.push(self.unmatched_clause(id));
            }
            self.compiler().predicate(clauses)?
        };
        link.clause_code.replace(Some(code.clone()));
        self.code.note_resolved(&link);
        Ok(code)
    }

    fn unknown(&mut self, module: Atom, functor: Functor) -> Outcome<Pc> {
        match self.flags.unknown {
            Unknown::Fail => {}
            Unknown::Warning => {
                self.report(Diagnostic::new(
                    Severity::Warning,
                    "unknown",
                    format!("unknown predicate {functor:?}"),
                ));
            }
            Unknown::Error => {
                let indicator = self.indicator(module, functor);
                let args = self.arguments(functor.arity());
                self.note_faulty_goal(functor, &args);
                return Err(Exception::existence(atom!("procedure"), indicator));
            }
        }
        Ok(routine::fail())
    }

    /// `Name/Arity`, with the module unless that goes without saying.
    pub fn indicator(&mut self, module: Atom, functor: Functor) -> Cell {
        let indicator = self.heap.indicator(functor);
        if module == atom!("user") || self.program.is_library(module) {
            return indicator;
        }
        self.heap.compound(atom!(":"), &[module.into(), indicator])
    }

    #[inline(never)]
    pub(crate) fn qualified(&mut self, module: Atom, term: Cell) -> Cell {
        match self.heap.match_args::<2>(term, atom!(":")) {
            Some(_) => term,
            None => self.heap.compound(atom!(":"), &[module.into(), term]),
        }
    }
}
