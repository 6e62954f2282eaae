//! The engines' terms and clauses as Prolog, or as the formulas that they were made from.

use crate::term::Atom;

/// Starts the atom of each symbol of a formula, so that none is a built-in or an operator.
const MARK: char = ' ';

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Notation {
    #[default]
    Prolog,
    /// Atoms are those of `Notation::symbol`.
    Formulas,
}

impl Notation {
    /// The atom that is written, among formulas, as exactly this text.
    pub fn symbol(text: &str) -> Atom {
        Atom::new(&format!("{MARK}{text}"))
    }

    pub(super) fn spelling(symbol: &str) -> &str {
        symbol.strip_prefix(MARK).unwrap_or(symbol)
    }

    /// What stands between two goals.
    pub fn and(self) -> &'static str {
        match self {
            Notation::Prolog => ", ",
            Notation::Formulas => " ∧ ",
        }
    }

    pub fn rule(self, head: &str, body: &str) -> String {
        match self {
            Notation::Prolog => format!("{head} :- {body}"),
            Notation::Formulas => format!("{body} ⇒ {head}"),
        }
    }

    /// For a variable that has no name of its own. Counted from zero.
    pub fn nameless_variable(self, number: u64) -> Atom {
        Atom::new(&match self {
            Notation::Prolog => format!("_{}", super::numbered_variable(number)),
            Notation::Formulas => format!("v{}", number + 1),
        })
    }
}
