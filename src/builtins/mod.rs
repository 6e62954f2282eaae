//! The predicates written in Rust: one file per topic, one table.

mod args;
mod assoc;
mod attributes;
mod ceilings;
mod char_io;
mod char_type;
mod comparison;
mod control;
mod database;
mod dates;
mod declarations;
mod edinburgh_files;
mod fd;
mod fd_global;
mod file_names;
mod file_patterns;
mod files;
mod flag_table;
mod flags;
mod format;
mod forward;
mod grammar;
mod grouping;
mod help;
mod host;
mod lambdas;
mod listing;
mod lists;
mod loading;
mod logic;
mod measures;
mod messages;
mod mutation;
mod numbers;
mod operators;
mod read;
mod read_request;
mod records;
mod reflection;
mod relations;
mod settings;
mod sorting;
mod statistics;
mod stream_access;
mod stream_control;
mod stream_input;
mod stream_open;
mod stream_property;
mod subsumption;
mod system;
mod tabling;
mod terms;
mod testing;
pub mod text_args;
mod text_conversion;
mod text_input;
mod text_joining;
mod text_parts;
mod variables;
mod variant_sets;
mod write;
mod write_style;

use crate::debugger::controls as debugger;
use crate::machine::Machine;
use crate::program::builtin::{
    Builtin, Search, Solutions, Topics, construct, control, det, nondet, reentrant,
};

/// Lists each topic's `BUILTINS` under its title in the manual.
macro_rules! topics {
    ($($topic:ident $title:literal;)*) => { pub static TOPICS: Topics = &[$(($title, $topic::BUILTINS)),*]; };
}

topics! {
    control "Control";
    comparison "Unification, comparison and types";
    database "The database";
    tabling "Tabling";
    relations "Saturation";
    reflection "Predicates and modules";
    mutation "Assignment and global variables";
    attributes "Attributed variables";
    fd "Finite domains";
    fd_global "Global constraints";
    messages "Messages";
    terms "Building and inspecting terms";
    variables "The variables of a term";
    subsumption "Variants, instances and unifiers";
    measures "Cycles, sizes and hashes";
    numbers "Numbers";
    lists "Length and membership";
    sorting "Sorting";
    grouping "Grouping solutions";
    records "Records and counters";
    assoc "Maps";
    lambdas "Lambda expressions";
    variant_sets "Sets of variants";
    testing "Unit tests";
    forward "Forward chaining";
    logic "Logic";
    debugger "The debugger";
    help "Help";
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
    flags "Flags";
    stream_open "Opening and closing streams";
    stream_control "Selecting and positioning streams";
    stream_property "Stream properties";
    char_io "Character and byte input and output";
    text_input "Reading lines and text";
    edinburgh_files "Edinburgh file handling";
    files "Files and directories";
    file_names "File names";
    system "The operating system";
    dates "Dates and times";
    statistics "Statistics";
}

impl Default for Machine {
    fn default() -> Machine {
        Machine::with_builtins(TOPICS)
    }
}
