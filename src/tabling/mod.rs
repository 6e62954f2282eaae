//! Tabling: SLG resolution with local scheduling, and the watch that finds loops.
//!
//! The first call of a variant is its table's *generator*, and runs the clauses. A call that meets an
//! incomplete table becomes a *consumer*: its continuation is stored, and run later with each answer.
//! Tables that depend on each other form a *component*, whose oldest generator, the *leader*, runs the
//! consumers until nothing is new and then completes them all. Only then do answers leave the component.

mod agenda;
mod delays;
mod evaluate;
mod modes;
#[cfg(test)]
mod properties;
mod store;
mod table;
pub mod watch;
mod wellfounded;

pub use evaluate::{call_negated, call_tabled};
pub use modes::Mode;
pub use store::Tables;
