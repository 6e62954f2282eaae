//! Forward chaining: the least model of a program, bottom-up.
//!
//! Clauses become flat rules (`translate`, `classify`, `flatten`), which are put in strata and run in
//! semi-naive rounds (`saturation`, `rounds`). A rule over ground facts runs as a join (`order`, `plan`,
//! `join`, `parallel`) on rows of interned values. The machine runs built-ins, aggregates, and the rules
//! that meet facts with variables (`solve`), reading the relations through `'$fact'` (`database`).

mod classify;
mod database;
mod derivation;
mod flatten;
mod join;
mod order;
mod parallel;
mod plan;
mod program;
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
pub use relation::RelationId;
pub use saturation::{Fact, Saturation, Stop};
