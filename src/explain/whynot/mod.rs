//! Why a goal has no answer.
//!
//! `search` watches one run of the stepper and keeps, for each clause, the goals at which it got furthest.
//! `report` makes a short tree of those, and asks `heads` and `library` about the leaves. A suspicion that
//! takes a search to confirm goes to `trial`, which never has a side effect.

mod heads;
mod library;
mod report;
mod search;
mod trial;

use super::Source;
use super::picture::{NodeId, NodeKind, Picture};
use super::search::Progress;
pub use report::whynot;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Verdict {
    Fails,
    Succeeds,
    /// An exception left the query.
    Raises,
    /// The search reached its bound on steps.
    Unfinished,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
    Failed,
    /// A goal that succeeded on the way to one that failed.
    Succeeded,
    /// A clause whose head matched.
    Clause,
    /// A clause whose head did not.
    Mismatch,
    Loop,
    Raised,
    /// A goal that was running when the search was stopped.
    Unfinished,
    /// Stands for what was left out.
    Omitted,
}

/// One line of the explanation, with those that explain it.
pub struct Finding {
    pub kind: Kind,
    /// A goal or a clause.
    pub subject: String,
    pub source: Option<Source>,
    /// May be empty.
    pub remark: String,
    pub children: Vec<Finding>,
}

/// A well-known mistake that would account for the failure.
#[derive(Clone, PartialEq)]
pub struct Hint {
    /// Such as `occurs_check`.
    pub cause: &'static str,
    pub text: String,
    pub source: Option<Source>,
}

pub struct WhyNot {
    pub query: String,
    pub verdict: Verdict,
    pub root: Finding,
    pub hints: Vec<Hint>,
    pub progress: Progress,
}

impl Finding {
    fn new(kind: Kind, subject: String, remark: impl Into<String>) -> Finding {
        Finding { kind, subject, source: None, remark: remark.into(), children: Vec::new() }
    }

    fn draw(&self, parent: Option<NodeId>, picture: &mut Picture) {
        let kind = match self.kind {
            Kind::Failed | Kind::Mismatch => NodeKind::Failure,
            Kind::Succeeded => NodeKind::Success,
            Kind::Clause => NodeKind::Goal,
            Kind::Loop => NodeKind::Loop,
            Kind::Raised => NodeKind::Exception,
            Kind::Unfinished | Kind::Omitted => NodeKind::Truncated,
        };
        let id = picture.nodes.len();
        picture.grow(parent, kind, &self.subject, &self.remark, self.source.clone());
        self.children.iter().for_each(|child| child.draw(Some(id), picture));
    }
}

impl Hint {
    fn new(cause: &'static str, text: impl Into<String>) -> Hint {
        Hint { cause, text: text.into(), source: None }
    }

    /// With its place.
    pub fn line(&self) -> String {
        match &self.source {
            Some(source @ Source::Clause { .. }) => format!("{source}: {}", self.text),
            _ => self.text.clone(),
        }
    }
}

impl WhyNot {
    /// The findings alone.
    pub fn tree(&self) -> Picture {
        let mut picture = Picture::outline(format!("why not {}", self.query));
        self.root.draw(None, &mut picture);
        picture
    }

    pub fn picture(&self) -> Picture {
        Picture { remarks: self.hints.iter().map(Hint::line).collect(), ..self.tree() }
    }
}
