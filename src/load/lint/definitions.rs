//! Faults in how predicates are defined: clauses apart, redefinitions and exports.

use crate::exception::Outcome;
use crate::load::{Name, library_exporting};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::PredicateId;
use crate::source::Place;
use crate::spelling::nearest;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Cell, Functor};

impl Diagnostic {
    /// Blames a full stop that cut a rule short.
    pub(super) fn comma_for(self, full_stop: Place) -> Diagnostic {
        self.label(full_stop, "this full stop ends the rule")
            .help("if the rule goes on, write a comma for that full stop")
    }
}

impl Machine {
    /// Warns that a clause stands apart from the one at `before`, and tells whether it did.
    pub(in crate::load) fn lint_apart(&mut self, (module, functor): Name, before: Place) -> bool {
        let id = self.program.entry(module, functor);
        let properties = &self.program.get(id).properties;
        let load = &self.loader.current;
        let (Some(((_, between), between_place)), Some(place)) = (load.last, load.place) else {
            return false;
        };
        if properties.discontiguous || properties.multifile || !load.style.discontiguous {
            return false;
        }
        let (predicate, other) = (self.indicator_text(functor), self.indicator_text(between));
        let warning = Diagnostic::new(
            Severity::Warning,
            "discontiguous",
            format!("the clauses of {predicate} are not together"),
        )
        .at(self.spot(place, functor.name().text(), 0))
        .note(format!("the one before is at {}; all of them are kept", self.sources.describe(before)));
        let remedy = format!("move them together, or declare `:- discontiguous {predicate}.`");
        let is_alike = !nearest(functor.name().text(), [(between.name().text(), ())].into_iter()).is_empty();
        let warning = match self.stray_full_stop() {
            Some(stop) => warning.comma_for(stop),
            None if is_alike => {
                let slip = if between.name() == functor.name() { "number of arguments" } else { "spelling" };
                let warning = warning.label(between_place, format!("this clause defines {other}"));
                warning.help(format!("check the {slip} of the clause between them; otherwise {remedy}"))
            }
            None => warning.help(remedy),
        };
        self.complain(warning);
        true
    }

    /// Reports a clause for a predicate that ISO defines.
    pub(in crate::load) fn reject_protected(&mut self, functor: Functor, clause: Cell) {
        let predicate = self.indicator_text(functor);
        let is_comma = functor.parts() == (atom!(","), 2);
        let message = if is_comma {
            "a clause cannot be a sequence of goals: that would redefine the built-in ','/2".to_owned()
        } else {
            format!("no permission to redefine the built-in predicate {predicate}")
        };
        let error = Diagnostic::new(Severity::Error, "redefine_builtin", message);
        let is_rule = self.heap.match_args::<2>(clause, atom!(":-")).is_some();
        let error = match self.stray_full_stop() {
            Some(stop) => error.comma_for(stop),
            None if is_comma && is_rule => {
                error.help("a rule has one head; a fact before it ends with a full stop, not a comma")
            }
            None if is_comma => error.help(
                "end each fact with a full stop, not a comma; if these goals belong to the rule above, \
                 that rule has a full stop where a comma belongs",
            ),
            None if is_rule => {
                error.help(format!("the standard defines {predicate}; give your predicate another name"))
            }
            None => error.help(
                "give your predicate another name; to run this as a goal while loading, start it with `:-`",
            ),
        };
        self.complain(error);
    }

    /// Reports a clause whose head is a variable, a number or a string.
    pub(in crate::load) fn reject_head(&mut self, head: Cell, names: &[NamedVariable]) {
        let named = names.iter().find(|variable| self.heap.identical(variable.cell, head));
        let shown = match named {
            Some(variable) => format!("the variable {}", variable.name),
            None if head.is_var() => "a variable".to_owned(),
            None => self.source_text(head, &[]),
        };
        let error =
            Diagnostic::new(Severity::Error, "bad_head", format!("{shown} cannot be the head of a clause"));
        self.complain(error.help(
            "a clause starts with the name of its predicate, in small letters; a comment starts with %",
        ));
    }

    /// Warns of a fact that overrides a predicate of ponens, where it was probably meant to call it.
    pub(in crate::load) fn lint_goal_as_fact(&mut self, functor: Functor, clause: Cell) {
        let is_fact = self.heap.as_callable(clause).is_some_and(|clause| clause.functor == functor);
        if !is_fact || self.loader.current.is_library {
            return;
        }
        let is_command = matches!(
            functor.parts(),
            (atom!("use_module") | atom!("format"), 1 | 2)
                | (atom!("ensure_loaded") | atom!("style_check") | atom!("writeln") | atom!("assert"), 1)
        );
        let is_standard =
            self.program.visible(atom!("system"), functor).is_some() || library_exporting(functor).is_some();
        let stop = if is_standard { self.stray_full_stop() } else { None };
        if !is_command && stop.is_none() {
            return;
        }
        let message =
            format!("this is a fact, and no call: it replaces the built-in {}", self.indicator_text(functor));
        let warning = Diagnostic::new(Severity::Warning, "goal_as_fact", message);
        self.complain(match stop {
            Some(stop) => warning.comma_for(stop),
            None => warning.help("to run it while loading, start it with `:-`"),
        });
    }

    /// Warns that the current file replaces what another defined.
    pub(in crate::load) fn lint_redefinition(&mut self, id: PredicateId) {
        let old = self.program.get(id);
        let Some(before) = old.clauses().find_map(|clause| clause.place) else { return };
        let predicate = self.indicator_text(old.functor);
        let message = format!(
            "this redefines {predicate}: its clauses at {} are dropped",
            self.sources.describe(before)
        );
        let help = format!("to keep the clauses of both files, declare `:- multifile {predicate}.` in each");
        self.complain(Diagnostic::new(Severity::Warning, "redefinition", message).help(help));
    }

    /// A program may define what a library does without a word, but not what its own modules export.
    pub(in crate::load) fn lint_overridden_import(&mut self, module: Atom, imported: PredicateId) {
        let imported = self.program.get(imported);
        if self.program.is_library(imported.module) {
            return;
        }
        let predicate = self.indicator_text(imported.functor);
        let message = format!(
            "the definition of {predicate} in {module} overrides the one imported from {}",
            imported.module
        );
        let help = format!("rename one of them, or import with `except([{predicate}])`");
        self.complain(Diagnostic::new(Severity::Warning, "overridden_import", message).help(help));
    }

    /// Warns of a name in an import list that the module does not export.
    pub(in crate::load) fn lint_private_import(&mut self, (module, functor): Name) -> Outcome<()> {
        let is_exported = self.program.module(module).is_some_and(|from| from.exports.contains(&functor));
        if is_exported || self.program.is_library(module) && self.resolve(module, functor)?.is_some() {
            return Ok(());
        }
        let message = format!("{module} does not export {}", self.indicator_text(functor));
        let help = self.similar_predicates(module, functor);
        self.complain(Diagnostic { help, ..Diagnostic::new(Severity::Warning, "private_import", message) });
        Ok(())
    }

    pub(in crate::load) fn lint_undefined_export(&mut self, (module, functor): Name, header: Place) {
        let message = format!("{module} exports {}, but does not define it", self.indicator_text(functor));
        let error = Diagnostic::new(Severity::Error, "undefined_export", message);
        let help = self.similar_predicates(module, functor);
        self.complain(Diagnostic { help, ..error.at(self.spot(header, functor.name().text(), 0)) });
    }

    /// Advice naming the predicates of `module` with a near name or another arity.
    fn similar_predicates(&self, module: Atom, functor: Functor) -> Option<String> {
        let own = self.program.predicates().map(|(_, predicate)| predicate);
        let own =
            own.filter(|other| other.module == module && other.functor != functor && other.is_defined());
        let near =
            nearest(functor.name().text(), own.map(|other| (other.functor.name().text(), other.functor)));
        let near: Vec<String> = near.into_iter().map(|other| self.indicator_text(other)).collect();
        (!near.is_empty()).then(|| format!("did you mean {}?", near.join(" or ")))
    }
}
