//! Formulas, alone and as a `.kb` file.

use super::Input;
use crate::logic::cnf::Clauses;
use crate::logic::formula::Formula;
use crate::logic::read::{knowledge_base, sentence};
use crate::message::Diagnostic;
use crate::syntax::read::SyntaxError;

pub fn check(bytes: &[u8]) {
    let Some(input) = Input::decode(bytes) else { return };
    let check_error = |error: &SyntaxError| input.check_message(&Diagnostic::syntax(error, input.source));
    match sentence(input.text()) {
        Ok(formula) => check_round_trip(&formula),
        Err(error) => check_error(&error),
    }
    match knowledge_base("input", input.text()) {
        Ok(sentences) => {
            for read in &sentences {
                assert_eq!(sentence(read.span.of(input.text())).ok().as_ref(), Some(&read.formula));
            }
            _ = Clauses::of(&sentences, &mut || Ok(())).map(|clauses| clauses.working());
        }
        Err(errors) => errors.iter().for_each(check_error),
    }
}

/// Both notations read back as the same formula.
fn check_round_trip(formula: &Formula) {
    assert!(formula.free_variables().is_empty());
    for text in [format!("{formula}"), format!("{formula:#}")] {
        assert_eq!(sentence(&text).ok().as_ref(), Some(formula), "{text} changed");
    }
}
