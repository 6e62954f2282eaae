//! Under `--safe`, no limit on memory goes past what the command line set.

use super::flag_table::NATIVE_FLAGS;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::size_phrase;
use crate::term::{Atom, Cell};

#[derive(Default)]
struct Ceilings(Vec<(Atom, usize)>);

impl Machine {
    /// Makes the present value of each flag named `..._limit` or `..._space` its highest.
    pub fn fix_ceilings(&mut self) {
        let is_limit = |name: Atom| name.text().ends_with("_limit") || name.text().ends_with("_space");
        for flag in NATIVE_FLAGS.iter().filter(|flag| is_limit(flag.name)) {
            let value = (flag.get)(self);
            let ceiling = self.size_arg(value).unwrap_or(usize::MAX);
            self.state::<Ceilings>().0.push((flag.name, ceiling));
        }
    }

    pub(super) fn check_ceiling(&mut self, name: Atom, value: Cell) -> Outcome<()> {
        match self.state::<Ceilings>().0.iter().copied().find(|(flag, _)| *flag == name) {
            Some((_, ceiling)) if self.size_arg(value)? > ceiling => {
                Err(Exception::permission(atom!("modify"), atom!("flag"), name)
                    .because(format!("--safe forbids raising it past {}", size_phrase(ceiling))))
            }
            _ => Ok(()),
        }
    }
}
