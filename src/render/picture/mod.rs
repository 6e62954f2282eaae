//! A `Picture` in each format.

mod dot;
mod json;
mod latex;
mod look;
mod svg;
#[cfg(test)]
mod tests;
mod text;

pub use dot::dot;
pub use json::json;
pub use latex::{latex, typewriter};
pub use svg::{bare_svg, escaped, svg};
pub use text::text;
