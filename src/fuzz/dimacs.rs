//! DIMACS files.

use super::Input;
use crate::logic::Detail;
use crate::logic::sat::{self, Method, Settings, dimacs};

/// Solving more would take the time that is meant for reading.
const MOST_SYMBOLS: usize = 10;

pub fn check(bytes: &[u8]) {
    let Some(input) = Input::decode(bytes) else { return };
    dimacs::has_header(input.text());
    let (instance, warnings) = match dimacs::read(input.source, input.text()) {
        Ok(read) => read,
        Err(error) => return input.check_message(&error),
    };
    warnings.iter().for_each(|warning| input.check_message(warning));
    if instance.symbol_count() <= MOST_SYMBOLS {
        let [table, dpll, cdcl] = [Method::TruthTable, Method::Dpll, Method::Cdcl].map(|method| {
            let (settings, detail) = (Settings::default(), Detail::default());
            let found = sat::satisfy_instance(&instance, method, &settings, detail, &mut || Ok(()));
            found.expect("nothing interrupts it").verdict
        });
        assert!(table == dpll && dpll == cdcl, "the solvers disagree");
    }
}
