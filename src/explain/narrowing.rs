//! What a step did to the domains of constrained variables.

use std::fmt;

/// The domain of a variable that has none.
const UNBOUNDED: &str = "inf..sup";

#[derive(Clone)]
pub struct Change {
    pub variable: String,
    pub from: String,
    pub to: String,
}

#[derive(Clone, Default)]
pub struct Narrowing {
    /// The first of them, by the age of their variables.
    pub changes: Vec<Change>,
    pub omitted: usize,
}

impl Narrowing {
    /// As in `X in 1..9 → 4..9, Y in 0..5`, where `Y` had no domain. `None` if nothing has changed.
    pub fn text(&self) -> Option<String> {
        let changes = Vec::from_iter(self.changes.iter().map(Change::to_string)).join(", ");
        match self.omitted {
            0 => (!changes.is_empty()).then_some(changes),
            more => Some(format!("{changes} and {more} more")),
        }
    }

    /// The text, with the changes after it.
    pub fn after(&self, text: &str, separator: &str) -> String {
        match self.text() {
            Some(changes) if text.is_empty() => changes,
            Some(changes) => format!("{text}{separator}{changes}"),
            None => text.to_owned(),
        }
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Change { variable, from, to } = self;
        if from == UNBOUNDED {
            write!(f, "{variable} in {to}")
        } else {
            write!(f, "{variable} in {from} → {to}")
        }
    }
}
