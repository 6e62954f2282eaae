//! The verbs that take formulas.

pub mod cnf;
pub mod prove;
pub mod sat;
