//! Variables that appear once, in a clause or in a branch of it, and those wrongly marked as such.

use super::branches::Branches;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::source::Place;
use crate::spelling::nearest;
use crate::syntax::read::{NamedVariable, ReadTerm};
use crate::term::Var;

/// How many singletons of one clause are shown.
const SHOWN: usize = 8;

fn is_marked(variable: &NamedVariable) -> bool {
    variable.name.text().starts_with('_')
}

/// `_Name` promises a single use; `_name` and `_1`, as in generated code, promise nothing.
fn promises_single_use(variable: &NamedVariable) -> bool {
    variable.name.text().strip_prefix('_').is_some_and(|rest| rest.starts_with(char::is_uppercase))
}

fn warning(message: String) -> Diagnostic {
    Diagnostic::new(Severity::Warning, "singleton", message)
}

impl Machine {
    pub(in crate::load) fn lint_variables(&mut self, read: &ReadTerm) {
        let Some(clause) = self.loader.current.place else { return };
        if read.term.is_var() {
            return;
        }
        let singletons: Vec<_> =
            read.variables.iter().filter(|v| v.occurrences == 1 && !is_marked(v)).collect();
        if !singletons.is_empty() {
            self.complain(self.singletons(clause, &singletons, read));
        }
        let repeated = || read.variables.iter().filter(|variable| variable.occurrences > 1);
        if repeated().any(promises_single_use) || self.text_at(clause).contains([';', '\\']) {
            let branches = Branches::of(&self.heap, read.term);
            for variable in repeated() {
                if let Some(warning) = self.branch_warning(clause, variable, &branches) {
                    self.complain(warning);
                }
            }
        }
    }

    fn singletons(&self, clause: Place, singletons: &[&NamedVariable], read: &ReadTerm) -> Diagnostic {
        let shown = &singletons[..singletons.len().min(SHOWN)];
        let names: Vec<&str> = shown.iter().map(|variable| variable.name.text()).collect();
        let message = match names[..] {
            [name] => format!("singleton variable {name}: it appears only once in this clause"),
            _ => format!("singleton variables {}: each appears only once in this clause", names.join(", ")),
        };
        let place = |variable: &NamedVariable| Place { span: variable.first, ..clause };
        let first = warning(message).at(place(shown[0]));
        let warning =
            shown[1..].iter().fold(first, |warning, other| warning.label(place(other), "also only once"));
        if let Some(stop) = self.stray_full_stop() {
            return warning.comma_for(stop);
        }
        let name = names[0];
        let is_fact = !self.text_at(clause).contains(":-") && !self.text_at(clause).contains("-->");
        let unimportant = format!("if its value does not matter, write _{name} or _");
        warning.help(match shown.iter().find_map(|variable| intended(variable, &read.variables)) {
            Some(advice) => advice,
            None if is_fact && name.chars().skip(1).filter(|c| c.is_lowercase()).count() > 1 => format!(
                "a name that starts with a capital is a variable and matches anything: \
                 for a constant write {} or '{name}'; {unimportant}",
                name.to_lowercase()
            ),
            None => unimportant,
        })
    }

    fn branch_warning(
        &self,
        clause: Place,
        variable: &NamedVariable,
        branches: &Branches,
    ) -> Option<Diagnostic> {
        let (name, identity) = (variable.name.text(), Var(variable.cell.index()));
        let (occurrence, message, help) = if promises_single_use(variable) {
            let message = format!("{name} is marked as a singleton, but appears more than once");
            let help = format!("both stand for one value: name it {}, or write _ for each", &name[1..]);
            (branches.alone(identity).position(|alone| !alone)?, message, help)
        } else if is_marked(variable) {
            return None;
        } else if branches.is_lost_in_negation(identity) {
            let message = format!("singleton variable {name} in \\+: a negation binds nothing");
            (0, message, format!("move the negation after the goal that binds {name}, or write _ in it"))
        } else {
            let message =
                format!("singleton variable {name} in a branch: it appears only once in this alternative");
            let help =
                format!("alternatives share no bindings; if its value does not matter, write _{name} or _");
            (branches.alone(identity).position(|alone| alone)?, message, help)
        };
        Some(warning(message).at(self.spot(clause, name, occurrence)).help(help))
    }
}

/// Advice naming the variable of the clause that a singleton is probably a slip for.
fn intended(singleton: &NamedVariable, all: &[NamedVariable]) -> Option<String> {
    let name = singleton.name.text();
    // `Xs0` beside `Xs1` is a numbering, unless both are left without a partner.
    let stem = |name: &'static str| name.trim_end_matches(|c: char| c.is_ascii_digit());
    let others = all.iter().filter(|other| other.name != singleton.name && !is_marked(other));
    let others = others.filter(|other| other.occurrences == 1 || stem(other.name.text()) != stem(name));
    let other = *nearest(name, others.map(|other| (other.name.text(), other))).first()?;
    Some(match other.occurrences {
        1 => format!("should {name} and {} be the same variable?", other.name),
        _ => format!("did you mean {} for {name}?", other.name),
    })
}
