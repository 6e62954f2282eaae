//! Forward chaining: the least model of a program, bottom-up.
//!
//! Clauses become flat rules (`translate`, `classify`, `flatten`), which are put in strata and run in
//! semi-naive rounds (`saturation`, `rounds`). A rule over ground facts runs as a join (`order`, `plan`,
//! `join`, `parallel`) on rows of interned values. The machine runs built-ins, aggregates, and the rules
//! that meet facts with variables (`solve`), reading the relations through `'$fact'` (`database`).
//!
//! A propositional program is read into arrays instead (`horn`), for the count-and-agenda algorithm
//! (`propositional`). `engine` picks between the two, and `describe` makes traces and proofs of either.

mod classify;
mod database;
mod derivation;
pub mod describe;
pub mod engine;
mod flatten;
mod graph;
mod horn;
mod join;
mod order;
mod parallel;
mod plan;
mod program;
#[cfg(test)]
mod properties;
mod propositional;
mod relation;
mod rounds;
mod rule;
mod saturation;
mod sets;
mod solve;
mod strata;
mod translate;
mod values;

pub use database::fact;
pub use derivation::{Derivation, Premise};
pub use graph::ForwardGraph;
pub use relation::RelationId;
pub use saturation::{Fact, Saturation};

pub use crate::explain::forward::Stop;
