//! Prolog text: decoding, reading and writing. Knows nothing of the machine.

pub mod classes;
pub mod conversion;
pub mod decode;
pub mod operators;
pub mod read;
pub mod write;
