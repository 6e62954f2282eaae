//! The verbs that take formulas.
