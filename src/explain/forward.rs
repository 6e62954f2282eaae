//! A trace of forward chaining: an opening, the rounds and an ending.

use std::fmt;

use super::Source;
use crate::phrase::counted;

/// The start of a list that may be too long to show.
pub struct Excerpt {
    pub first: Vec<String>,
    pub omitted: usize,
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.omitted {
            0 if self.first.is_empty() => f.write_str("(empty)"),
            0 => f.write_str(&self.first.join(", ")),
            omitted => write!(f, "{} and {omitted} more", self.first.join(", ")),
        }
    }
}

#[derive(Clone)]
pub struct Rule {
    pub text: String,
    pub source: Source,
}

/// A propositional rule, whose count starts as the number of its premises.
pub struct Waiting {
    pub rule: Rule,
    pub head: String,
    pub premises: Vec<String>,
}

/// The state before the first round.
pub enum Opening {
    /// Of the propositional algorithm: each rule with the count of its premises, and the agenda.
    Agenda {
        counts: Vec<Waiting>,
        agenda: Excerpt,
    },
    Given(Excerpt),
}

pub struct Round {
    pub number: usize,
    pub new_facts: Vec<String>,
    pub work: Work,
}

pub enum Work {
    Agenda(Vec<AgendaStep>),
    Inferences(Vec<Inference>),
}

/// What happens when one symbol is taken from the agenda.
pub struct AgendaStep {
    pub taken: String,
    pub decrements: Vec<Decrement>,
    /// As the step leaves it.
    pub agenda: Excerpt,
}

/// A rule has one premise fewer to wait for. It fires when its count is zero.
pub struct Decrement {
    pub rule: Rule,
    pub count: usize,
    /// The rule's head, if it fires and that is news.
    pub inferred: Option<String>,
}

/// One use of generalised modus ponens.
pub struct Inference {
    pub rule: Rule,
    pub substitution: Vec<(String, String)>,
    pub premises: Vec<String>,
    pub fact: String,
}

pub struct Ending {
    pub stop: Stop,
    /// The last round that derived something.
    pub round: usize,
    pub facts: usize,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reason = match self.stop {
            Stop::FixedPoint => "fixed point: nothing new follows",
            Stop::GoalReached => "the goal is reached",
            Stop::RoundLimit => "stopped at the limit of rounds",
            Stop::MemoryLimit => "stopped at the limit of memory",
        };
        write!(f, "{reason} after {}, with {}", counted(self.round, "round"), counted(self.facts, "fact"))
    }
}

/// Why there are no more rounds.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Stop {
    /// Nothing new follows.
    FixedPoint,
    /// A ground goal has been derived.
    GoalReached,
    RoundLimit,
    MemoryLimit,
}

impl Stop {
    /// Whether facts that were asked for may be missing.
    pub fn is_limit(self) -> bool {
        matches!(self, Stop::RoundLimit | Stop::MemoryLimit)
    }
}
