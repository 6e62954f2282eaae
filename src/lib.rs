//! ponens is a sound, fast Prolog. This library runs Prolog programs inside a Rust program.
//!
//! ```
//! use ponens::Machine;
//!
//! let mut machine = Machine::new();
//! machine.consult_text("family", "parent(ada, ben). parent(ada, cleo).")?;
//! let mut children = Vec::new();
//! for answer in machine.query("parent(ada, Child)")? {
//!     children.extend(answer?.get("Child").map(ToString::to_string));
//! }
//! assert_eq!(children, ["ben", "cleo"]);
//! # Ok::<(), ponens::Error>(())
//! ```

#[macro_use]
mod term;

mod answer;
mod api;
mod arith;
mod builtins;
mod cli;
mod clock;
mod compile;
mod debugger;
mod exception;
mod explain;
mod fd;
mod flags;
mod forward;
#[cfg(fuzzing)]
pub mod fuzz;
#[cfg(all(test, not(fuzzing)))]
mod fuzz;
mod host;
mod load;
mod logic;
mod machine;
mod memory;
mod message;
mod patience;
mod phrase;
mod platform;
mod program;
mod prover;
#[cfg(test)]
mod random_programs;
mod render;
mod source;
mod spelling;
mod stream;
mod syntax;
mod tabling;
mod testing;
mod watchdog;

pub use api::{Answer, Answers, Error, Machine, Term};
#[doc(hidden)]
pub use {cli::main, memory::Allocator};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct ExamplesOfTheManual;
