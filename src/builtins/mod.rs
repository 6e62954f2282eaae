//! The predicates written in Rust: one file per topic, one table.

mod args;
mod stream_access;
mod stream_input;
mod table;
pub mod text_args;
mod write;

pub use table::{Action, Builtin, Search, Solutions, det, nondet, reentrant};

/// Lists each topic's `BUILTINS` under its title in the manual.
macro_rules! topics {
    ($($topic:ident $title:literal;)*) => { pub static TOPICS: &[(&str, &[Builtin])] = &[$(($title, $topic::BUILTINS)),*]; };
}

topics! {}
