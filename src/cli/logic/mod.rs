//! The verbs that take formulas.

pub mod cnf;
pub mod sat;
pub mod prove;
