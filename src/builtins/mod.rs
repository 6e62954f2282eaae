//! The predicates written in Rust: one file per topic, one table.

mod args;
mod assoc;
mod char_type;
mod declarations;
mod format;
mod grammar;
mod listing;
mod loading;
mod operators;
mod read;
mod read_request;
mod stream_access;
mod stream_input;
mod table;
pub mod text_args;
mod text_conversion;
mod text_joining;
mod text_parts;
mod write;
mod write_style;

pub use table::{Action, Builtin, Search, Solutions, det, nondet, reentrant};

/// Lists each topic's `BUILTINS` under its title in the manual.
macro_rules! topics {
    ($($topic:ident $title:literal;)*) => { pub static TOPICS: &[(&str, &[Builtin])] = &[$(($title, $topic::BUILTINS)),*]; };
}

topics! {
    assoc "Maps";
    loading "Loading files";
    declarations "Declarations and modules";
    grammar "Grammar rules and expansion";
    read "Reading terms";
    operators "Operators";
    text_conversion "Atoms, strings and numbers as text";
    text_joining "Joining and splitting text";
    text_parts "Parts of a text";
    char_type "Classes of characters";
    write "Writing terms";
    format "Formatted output";
    listing "Listing clauses";
}
