//! Module headers, exports and imports.

use super::Name;
use super::locate::shown;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::PredicateId;
use crate::term::{Atom, Attributes, Cell, Functor, Heap, Record};

/// Which of a module's exports to import.
pub struct Imports {
    /// Indicators, `Indicator as Name` and `op/3` patterns.
    pub listed: Vec<Cell>,
    /// Whether to import everything but the listed, instead of only those.
    pub except: bool,
    /// Whether the importing module exports them in turn.
    pub reexport: bool,
}

impl Imports {
    pub fn all() -> Imports {
        Imports { listed: Vec::new(), except: true, reexport: false }
    }

    /// Whether it only makes names visible as they are.
    pub(super) fn is_plain(&self, heap: &Heap) -> bool {
        !self.reexport && self.listed.iter().all(|&item| heap.match_args::<2>(item, atom!("as")).is_none())
    }
}

impl Machine {
    /// `:- module(Name, Exports).`
    pub(super) fn declare_module(&mut self, name: Cell, exports: Cell) -> Outcome<()> {
        let (name, exports) = (self.atom_arg(name)?, self.list_arg(exports)?);
        let module =
            if self.loader.current.is_library { self.source_module() } else { self.free_name(name)? };
        let load = &mut self.loader.current;
        load.module = module;
        load.declared = load.place.map(|place| (name, place));
        self.program.module_mut(module).file = load.file;
        if let Some(known) = self.current_file() {
            known.module = Some(module);
            self.flags.double_quotes = self.loader.outer_quotes.unwrap_or(self.flags.double_quotes);
        }
        for item in exports {
            let outcome = self.export(module, item);
            self.survive(outcome)?;
        }
        Ok(())
    }

    /// The module that a file gets when it asks for `name`: that one, unless a library has it already.
    fn free_name(&self, name: Atom) -> Outcome<Atom> {
        let Some(module) = self.program.module(name) else { return Ok(name) };
        match module.file {
            _ if module.is_library => Ok(Atom::new(&format!("user({name})"))),
            Some(file) if name != atom!("user") && Some(file) != self.loader.current.file => {
                let cause = format!("it is already loaded from {}", shown(file));
                Err(Exception::permission(atom!("redefine"), atom!("module"), name).because(cause))
            }
            _ => Ok(name),
        }
    }

    pub(super) fn forget_module(&mut self, name: Atom) {
        let module = self.program.module_mut(name);
        module.exports.clear();
        module.file = None;
        self.loader.exported_operators.remove(&name);
    }

    /// Adds a predicate indicator or an `op/3` term to the module's exports.
    pub fn export(&mut self, module: Atom, item: Cell) -> Outcome<()> {
        if self.heap.match_args::<3>(item, atom!("op")).is_some() {
            self.solve_once(module, item)?;
            let operator = Record::new(&mut self.heap, item, Attributes::Keep);
            self.loader.exported_operators.entry(module).or_default().push(operator);
        } else {
            let name = self.indicator_arg(module, item)?;
            self.export_predicate(name);
        }
        Ok(())
    }

    fn export_predicate(&mut self, (module, functor): Name) {
        let exports = &mut self.program.module_mut(module).exports;
        if !exports.contains(&functor) {
            exports.push(functor);
        }
    }

    /// The `op/3` terms that the module exports.
    pub fn exported_operators(&mut self, module: Atom) -> Vec<Cell> {
        let operators = self.loader.exported_operators.get(&module).into_iter().flatten();
        operators.map(|operator| self.heap.load(operator)).collect()
    }

    fn exports(&self, module: Atom) -> Vec<Functor> {
        self.program.module(module).map(|module| module.exports.clone()).unwrap_or_default()
    }

    /// At the end of a module's file: reports the exports that it did not define.
    pub(super) fn check_exports(&mut self) {
        let load = &self.loader.current;
        let (Some((name, place)), Some(file), false) = (load.declared, load.file, load.is_library) else {
            return;
        };
        let Some(module) = self.loader.files.get(&file).and_then(|known| known.module) else { return };
        for functor in self.exports(module) {
            if self.program.visible(module, functor).is_none() && super::library_exporting(functor).is_none()
            {
                self.lint_undefined_export((module, functor), place);
            } else if module != name && super::library_exporting(functor).is_none() {
                // The library keeps the name, but `Name:Goal` must reach the program's predicates too.
                let predicate = self.origin((module, functor));
                self.import(name, predicate);
            }
        }
    }

    pub(super) fn import_from(&mut self, into: Atom, from: Atom, imports: &Imports) -> Outcome<()> {
        if into == from {
            return Ok(());
        }
        let is_operator = |item: &Cell| self.heap.match_args::<3>(*item, atom!("op")).is_some();
        let (operators, predicates): (Vec<Cell>, Vec<Cell>) =
            imports.listed.iter().copied().partition(is_operator);
        self.import_operators(into, from, &operators, imports)?;
        let mut rest = if imports.except { self.exports(from) } else { Vec::new() };
        let mut imported = Vec::new();
        for item in predicates {
            let renaming = self.heap.match_args(item, atom!("as"));
            let (_, functor) = self.indicator_arg(from, renaming.map_or(item, |[old, _]| old))?;
            rest.retain(|&other| other != functor);
            if let Some([_, new]) = renaming {
                imported.push(self.import_as(into, (from, functor), self.atom_arg(new)?)?);
            } else if !imports.except {
                self.lint_private_import((from, functor))?;
                rest.push(functor);
            }
        }
        for &functor in &rest {
            self.import_predicate(into, (from, functor));
        }
        if imports.reexport {
            imported.into_iter().chain(rest).for_each(|functor| self.export_predicate((into, functor)));
        }
        Ok(())
    }

    fn import_operators(
        &mut self,
        into: Atom,
        from: Atom,
        listed: &[Cell],
        imports: &Imports,
    ) -> Outcome<()> {
        let mut operators = self.exported_operators(from);
        operators.retain(|&found| {
            listed.iter().any(|&pattern| self.heap.can_unify(pattern, found)) != imports.except
        });
        if !imports.except {
            operators.extend(listed.iter().filter(|&&pattern| self.heap.is_ground(pattern)));
        }
        for operator in operators {
            if imports.reexport {
                self.export(into, operator)?
            } else {
                _ = self.solve_once(into, operator)?
            }
        }
        Ok(())
    }

    /// The entry that holds the definition, behind any imports.
    fn origin(&mut self, (module, functor): Name) -> PredicateId {
        let entry = self.program.entry(module, functor);
        self.program.get(entry).import.unwrap_or(entry)
    }

    pub fn import_predicate(&mut self, into: Atom, name @ (from, functor): Name) {
        let predicate = self.origin(name);
        // A library leaves to the system the names that are built in.
        if self.program.is_library(from) && !self.program.get(predicate).is_defined() {
            return;
        }
        let present = self.origin((into, functor));
        let owner = self.program.get(present).module;
        if present == predicate {
            return;
        }
        if owner != into && !self.program.is_library(owner) {
            if !self.program.is_library(from) {
                self.complain(self.import_clash(into, name, owner));
            }
            return;
        }
        if owner == into && self.program.get(present).is_defined() {
            self.lint_overridden_import(into, predicate);
        }
        self.import(into, predicate);
    }

    fn import_clash(&self, into: Atom, (from, functor): Name, owner: Atom) -> Diagnostic {
        let predicate = self.indicator_text(functor);
        let message =
            format!("{into} cannot import {predicate} from {from}: it already imports it from {owner}");
        let help =
            format!("leave it out with `except([{predicate}])`, or rename it with `{predicate} as NewName`");
        Diagnostic::new(Severity::Error, "import_clash", message).help(help)
    }

    /// Defines `new` in `into` to call the predicate.
    fn import_as(&mut self, into: Atom, (from, functor): Name, new: Atom) -> Outcome<Functor> {
        let renamed = Functor::new(new, functor.arity());
        self.ensure_room(3 * functor.arity())?;
        let args: Vec<Cell> = (0..functor.arity()).map(|_| self.heap.new_var()).collect();
        let (head, goal) = (self.heap.callable(new, &args), self.heap.callable(functor.name(), &args));
        let body = self.heap.compound(atom!(":"), &[from.into(), goal]);
        let clause = self.heap.compound(atom!(":-"), &[head, body]);
        let meta = self.resolve(from, functor)?.and_then(|id| self.program.get(id).properties.meta.clone());
        let alias = self.declare(into, renamed, |declared| declared.meta = meta)?;
        self.remove_clauses(alias, |_| true);
        self.add_clause(into, clause, self.loader.current.place, &[])?;
        Ok(renamed)
    }
}
