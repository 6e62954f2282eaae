//! ponens, a Prolog system.

#![allow(dead_code, unused)]

#[macro_use]
mod term;

mod answer;
mod arith;
mod builtins;
mod cli;
mod clock;
mod exception;
mod flags;
mod help;
mod load;
mod machine;
mod message;
mod platform;
mod program;
mod source;
mod stream;
mod syntax;
mod testing;

#[doc(hidden)]
pub use cli::main;
