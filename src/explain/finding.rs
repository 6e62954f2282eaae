//! What a method of logic found, and its working.

use super::picture::Picture;
use super::trace::Step;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verdict {
    Entailed,
    NotEntailed,
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Entailed => "entailed",
            Verdict::NotEntailed => "not entailed",
            Verdict::Satisfiable => "satisfiable",
            Verdict::Unsatisfiable => "unsatisfiable",
            Verdict::Unknown => "unknown",
        }
    }
}

/// A part of the working, as it would stand on a sheet of homework.
pub enum Block {
    Heading(String),
    Remark(String),
    /// The header may be empty.
    Table {
        header: Vec<String>,
        rows: Vec<Vec<String>>,
    },
    /// Text that is laid out already.
    Lines(String),
    /// The steps of a backward search.
    Search(Vec<Step>),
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

/// Such as `resolution on 3, 5`.
pub fn justification(rule: &str, premises: &[usize]) -> String {
    let premises = Vec::from_iter(premises.iter().map(usize::to_string)).join(", ");
    if premises.is_empty() { rule.to_owned() } else { format!("{rule} on {premises}") }
}

/// A substitution as the textbooks write it: `{x/West, y/M1}`. `None` if it is empty.
pub fn braces(bindings: &[(String, String)]) -> Option<String> {
    let pairs = Vec::from_iter(bindings.iter().map(|(name, value)| format!("{name}/{value}")));
    (!pairs.is_empty()).then(|| format!("{{{}}}", pairs.join(", ")))
}

pub struct Finding {
    pub verdict: Verdict,
    /// What was asked, in the notation of formulas. Whoever shows the finding fills in this and `method`.
    pub query: Option<String>,
    /// As `--method` spells it.
    pub method: Option<String>,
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
    pub fn method_and_reason(&self) -> String {
        match &self.method {
            Some(method) => format!("method {method}: {}", self.reason),
            None => self.reason.clone(),
        }
    }

    pub fn new(verdict: Verdict, reason: impl Into<String>) -> Finding {
        Finding {
            verdict,
            query: None,
            method: None,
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
