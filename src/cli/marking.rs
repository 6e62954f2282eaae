//! Keeping a program from changing the tests that judge it.

use crate::exception::Outcome;
use crate::load::library;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::platform::has_extension;
use crate::term::{Atom, Functor};

pub const ASSERTION: Functor = Functor::new(atom!("assertion"), 1);

/// With a definition of its own, a program would turn the tests into plain clauses.
const UNIT_DIRECTIVES: [Functor; 3] = [
    Functor::new(atom!("begin_tests"), 1),
    Functor::new(atom!("begin_tests"), 2),
    Functor::new(atom!("end_tests"), 1),
];

/// One predicate from each library that running the tests relies on.
const RUNNER_NEEDS: [Functor; 8] = [
    UNIT_DIRECTIVES[0],
    ASSERTION,
    Functor::new(atom!("$run_tests"), 3),
    Functor::new(atom!("call_with_time_limit"), 2),
    Functor::new(atom!("append"), 3),
    Functor::new(atom!("maplist"), 3),
    Functor::new(atom!("must_be"), 2),
    Functor::new(atom!("option"), 3),
];

pub fn is_test_file(name: &str) -> bool {
    has_extension(name, &["plt"])
}

/// A library that loaded later could find its module prepared by the program.
pub fn load_runner(m: &mut Machine) -> Outcome<()> {
    RUNNER_NEEDS.into_iter().try_for_each(|functor| m.autoload(functor).map(drop))
}

/// The predicates that the manual calls built in, whether written in Rust or in Prolog, and `assertion/1`.
pub fn built_in_names(m: &Machine) -> Vec<Functor> {
    let in_rust = m.program.predicates().filter(|(_, predicate)| predicate.builtin.is_some());
    in_rust
        .map(|(_, predicate)| predicate.functor)
        .chain(library::system_exports())
        .chain([ASSERTION])
        .collect()
}

/// Makes the names mean in each unit what they mean to ponens, whatever the unit's enclosing module defines.
pub fn pin(m: &mut Machine, units: &[Atom], names: &[Functor]) -> Outcome<()> {
    for &name in names {
        let Some(predicate) = m.resolve(atom!("system"), name)? else { continue };
        for &unit in units {
            if m.program.existing_entry(unit, name).and_then(|own| m.program.definition(own)).is_none() {
                m.import(unit, predicate);
            }
        }
    }
    Ok(())
}

fn is_redefined(m: &Machine, name: Functor) -> bool {
    m.program.visible(atom!("user"), name).is_some_and(|id| !m.program.is_library(m.program.get(id).module))
}

/// The tests may be meant for the program's own version of such a predicate.
pub fn tell_of_hidden(m: &mut Machine, pinned: &[Functor]) {
    for &name in pinned {
        if is_redefined(m, name) {
            let message = format!("the tests see the built-in {}, not the program's", m.indicator_text(name));
            let help = format!("to test the program's, call it as user:{}", name.name());
            m.report(Diagnostic::new(Severity::Warning, "test_sees_built_in", message).help(help));
        }
    }
}

/// Reports it and returns false if the program has changed what the verdicts rest on.
pub fn is_intact(m: &mut Machine) -> bool {
    let directive = UNIT_DIRECTIVES.into_iter().find(|&name| is_redefined(m, name));
    let changed = m.breach_of_seal().map(str::to_owned).or(directive.map(|name| m.indicator_text(name)));
    let Some(changed) = changed else { return true };
    let message = format!("the program changed {changed}, on which the tests rely, so they have no results");
    m.report(Diagnostic::new(Severity::Error, "tests_changed", message));
    false
}
