//! Generates the parsers, the table of atoms known at compile time, and the library index.

#[path = "build/atoms.rs"]
mod atoms;
#[path = "build/library.rs"]
mod library;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    for watched in ["grammar", "src", "stdlib"] {
        println!("cargo:rerun-if-changed={watched}");
    }
    lalrpop::Configuration::new().set_in_dir("grammar").set_out_dir(&out).process()?;
    generate_recursive_parser(&out)?;
    let previous = fs::read_to_string(out.join("atoms.rs")).unwrap_or_default();
    fs::write(out.join("atoms.rs"), atoms::generate(&files_under(Path::new("src"), "rs")?, &previous)?)?;
    fs::write(out.join("library.rs"), library::generate(&files_under(Path::new("stdlib"), "pl")?)?)?;
    Ok(())
}

/// The grammar of clauses once more, as functions that call each other in place of tables.
fn generate_recursive_parser(out: &Path) -> Result<(), Box<dyn Error>> {
    let grammar = fs::read_to_string("grammar/prolog.lalrpop")?;
    let copy = out.join("prolog_recursive.lalrpop");
    fs::write(&copy, grammar.replacen("\ngrammar<", "\n#[recursive_ascent]\ngrammar<", 1))?;
    lalrpop::Configuration::new().set_out_dir(out).process_file(copy)
}

/// Sorted, so that the generated code does not depend on the file system.
fn files_under(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(files_under(&path, extension)?);
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}
