//! Collects every `atom!("...")` in the source, so that each is a constant usable in patterns.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{fs, io};

/// Atoms keep the numbers they have in `previous`, so that a new one does not recompile all the code.
pub fn generate(sources: &[PathBuf], previous: &str) -> io::Result<String> {
    let mut found = BTreeSet::new();
    for path in sources {
        let text = fs::read_to_string(path)?;
        for rest in text.split("atom!(").skip(1) {
            found.extend(leading_literal(rest.trim_start()).map(str::to_owned));
        }
    }
    let arms = previous.lines().filter_map(|line| leading_literal(line.strip_prefix('(')?));
    let mut literals: Vec<String> = arms.map(str::to_owned).collect();
    literals.iter().for_each(|literal| _ = found.remove(literal));
    literals.extend(found);
    let names: String = literals.iter().map(|literal| format!("{literal},")).collect();
    let arms: String = literals
        .iter()
        .enumerate()
        .map(|(index, literal)| format!("({literal}) => {{ $crate::term::Atom({index}) }};\n"))
        .collect();
    Ok(format!("macro_rules! atom {{\n{arms}}}\npub(super) static KNOWN_ATOMS: &[&str] = &[{names}];\n"))
}

fn leading_literal(text: &str) -> Option<&str> {
    let mut escaped = false;
    for (at, c) in text.strip_prefix('"')?.char_indices() {
        if c == '"' && !escaped {
            return Some(&text[..at + 2]);
        }
        escaped = c == '\\' && !escaped;
    }
    None
}
