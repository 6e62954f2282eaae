//! The libraries embedded in the binary.

use std::mem;

use hashbrown::HashMap;

use super::{Load, Style};
use crate::exception::Outcome;
use crate::flags::Flags;
use crate::machine::Machine;
use crate::term::{Atom, Functor};

pub struct LibraryFile {
    /// As in `library(dcg/basics)`.
    pub name: &'static str,
    pub module: &'static str,
    /// Its exports load on first call.
    pub autoloads: bool,
    /// Its exports load on first call and it changes no syntax, so `user` gains nothing by importing it.
    pub lazy: bool,
    pub text: &'static str,
}

impl LibraryFile {
    /// The name to import it by: the files in a folder that is named after a library are parts of that one.
    pub fn public_name(&self) -> &'static str {
        let folder = self.name.split_once('/').map(|(folder, _)| folder);
        folder.filter(|folder| position(folder).is_some()).unwrap_or(self.name)
    }
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Libraries with no file, because their predicates are built in or load on first call anyway.
const NATIVE: &str = "apply_macros charsio check dialect edinburgh files filesex help \
    listing make operators pio portray_text pprint prolog_code prolog_stack read shell statistics system \
    tables tabling time";

/// Libraries of other systems, or folders of them, that ponens cannot offer, and why.
const ABSENT: &[(&str, &str)] = &[
    ("thread thread_pool threadutil", "ponens has no threads"),
    ("dicts", "ponens has no dicts"),
    (
        "shlib process socket odbc jpl janus pce crypto sha http semweb sgml",
        "ponens has no foreign interface",
    ),
    ("clp clpb clpr clpq clpqr chr bounds", "ponens does not have this constraint solver"),
];

#[derive(Default)]
pub(super) struct Libraries {
    /// By position in `FILES`, from the moment a file starts to load.
    modules: HashMap<usize, Atom>,
}

fn exporting(index: &[(&str, usize, usize)], functor: Functor) -> Option<usize> {
    let key = (functor.name().text(), functor.arity());
    index.binary_search_by_key(&key, |&(name, arity, _)| (name, arity)).ok().map(|found| index[found].2)
}

/// The module of the library file that exports this predicate.
pub fn library_exporting(functor: Functor) -> Option<Atom> {
    exporting(EXPORTS, functor).map(|file| Atom::new(FILES[file].module))
}

/// The built-in predicates that are written in Prolog.
pub fn system_exports() -> impl Iterator<Item = Functor> {
    let exports = EXPORTS.iter().filter(|&&(_, _, file)| FILES[file].name.starts_with("system/"));
    exports.map(|&(name, arity, _)| Functor::new(Atom::new(name), arity))
}

/// The name of a library that exports this predicate but does not load on first call.
pub fn library_to_import(functor: Functor) -> Option<&'static str> {
    exporting(EXPORTS_ON_REQUEST, functor).map(|file| FILES[file].public_name())
}

pub(super) fn position(name: &str) -> Option<usize> {
    let name = name.strip_prefix("clp/").filter(|inner| inner.starts_with("clp")).unwrap_or(name);
    FILES.iter().position(|file| file.name == name)
}

pub(super) fn is_native(name: &str) -> bool {
    NATIVE.split(' ').any(|native| native == name)
}

pub(super) fn why_absent(name: &str) -> Option<&'static str> {
    let folder = name.split('/').next()?;
    ABSENT.iter().find(|(names, _)| names.split(' ').any(|absent| absent == folder)).map(|(_, why)| *why)
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let whole =
        FILES.iter().filter(|file| file.public_name() == file.name && !file.name.starts_with("system/"));
    whole.map(|file| file.name).chain(NATIVE.split(' '))
}

impl Machine {
    /// Loads the library file that exports the predicate, if there is one and it is not yet loaded, and
    /// returns its module. Imports nothing.
    pub fn autoload(&mut self, functor: Functor) -> Outcome<Option<Atom>> {
        exporting(EXPORTS, functor).map(|file| self.load_library(file)).transpose()
    }

    pub(super) fn load_library(&mut self, position: usize) -> Outcome<Atom> {
        if let Some(&module) = self.loader.libraries.modules.get(&position) {
            return Ok(module);
        }
        let library = &FILES[position];
        let name = format!("library({})", library.name);
        let file = Atom::new(&name);
        let usual = Atom::new(library.module);
        let is_taken = self.program.module(usual).is_some_and(|module| module.file.is_some());
        let module = if is_taken { file } else { usual };
        self.program.module_mut(module).is_library = true;
        self.operators.isolate(module);
        self.loader.libraries.modules.insert(position, module);
        let source = self.sources.add(name, file, library.text.into());
        let style = Style { singleton: false, discontiguous: false };
        let load = Load { file: Some(file), module, style, is_library: true, ..Load::default() };
        // The program cannot tell when a library loads, so its directives are no side effects.
        let effects = self.effects;
        self.with_standard_syntax(|m| m.run_load(load, |m| m.read_source(source)))?;
        self.effects = effects;
        Ok(module)
    }

    /// Runs `work` as if the program had set no syntax flag.
    fn with_standard_syntax<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        if self.loader.current.is_library {
            return work(self);
        }
        let mut other = Flags::default();
        self.swap_syntax(&mut other);
        let result = work(self);
        self.swap_syntax(&mut other);
        result
    }

    fn swap_syntax(&mut self, other: &mut Flags) {
        mem::swap(&mut self.flags.iso, &mut other.iso);
        mem::swap(&mut self.flags.double_quotes, &mut other.double_quotes);
        mem::swap(&mut self.flags.back_quotes, &mut other.back_quotes);
    }
}
