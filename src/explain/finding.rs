//! What a method of logic found, and its working.

use super::picture::Picture;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verdict {
    Entailed,
    NotEntailed,
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// A part of the working, as it would stand on a sheet of homework.
pub enum Block {
    Heading(String),
    Remark(String),
    /// The header may be empty.
    Table { header: Vec<String>, rows: Vec<Vec<String>> },
}

/// A line of a proof. Lines are numbered from 1.
pub struct ProofLine {
    /// In the notation of formulas.
    pub statement: String,
    /// Such as `resolution`, `factoring`, `negated query` or `kb.kb:3`.
    pub rule: String,
    pub premises: Vec<usize>,
    pub unifier: Vec<(String, String)>,
}

pub struct Finding {
    pub verdict: Verdict,
    /// One sentence on why the method stopped, with its counts.
    pub reason: String,
    /// A model, or a counter-model, without the symbols that an encoding added.
    pub model: Option<Vec<(String, bool)>>,
    /// Values for the variables of an existential query. Several mean that at least one of them holds.
    pub witnesses: Vec<Vec<(String, String)>>,
    pub proof: Vec<ProofLine>,
    /// The depth of ground terms at which Herbrand's procedure stopped.
    pub depth: Option<usize>,
    pub working: Vec<Block>,
    pub picture: Option<Picture>,
}

impl Finding {
    pub fn new(verdict: Verdict, reason: impl Into<String>) -> Finding {
        Finding {
            verdict,
            reason: reason.into(),
            model: None,
            witnesses: Vec::new(),
            proof: Vec::new(),
            depth: None,
            working: Vec::new(),
            picture: None,
        }
    }
}
