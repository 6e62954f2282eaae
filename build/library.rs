//! Embeds `stdlib/` and indexes what each file exports, so that a library can load on first use.
//!
//! The index is read from the file's `:- module(Name, [Exports]).` directive.

use std::path::PathBuf;
use std::{fs, io};

pub fn generate(sources: &[PathBuf]) -> io::Result<String> {
    let mut files = String::new();
    let mut exports = Vec::new();
    for (index, path) in sources.iter().enumerate() {
        let stem = path.with_extension("");
        let parts: Vec<_> = stem.iter().skip(1).map(|part| part.to_string_lossy()).collect();
        let name = parts.join("/");
        files += &format!(
            "LibraryFile {{ name: {name:?}, text: include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/stdlib/{name}.pl\")) }},\n"
        );
        let text = fs::read_to_string(path)?;
        exports.extend(exported(&text).into_iter().map(|(name, arity)| (name, arity, index)));
    }
    exports.sort();
    Ok(format!(
        "pub static FILES: &[LibraryFile] = &[{files}];\n\
         /// Name, arity and position in `FILES`, sorted.\n\
         pub static EXPORTS: &[(&str, usize, usize)] = &{exports:?};\n"
    ))
}

fn exported(text: &str) -> Vec<(String, usize)> {
    let Some((_, declaration)) = text.split_once(":- module(") else { return Vec::new() };
    let Some((_, list)) = declaration.split_once('[') else { return Vec::new() };
    let list = list.split_once("]).").map_or(list, |(inside, _)| inside);
    list.lines()
        .filter(|line| !line.trim_start().starts_with('%'))
        .flat_map(|line| line.split(", "))
        .filter_map(indicator)
        .collect()
}

/// Reads `name/2`, `name//0`, `(>>)/2` or `'$name'/1`; operator declarations are passed over.
fn indicator(item: &str) -> Option<(String, usize)> {
    let (name, arity) = item.trim().trim_end_matches(',').rsplit_once('/')?;
    let arity: usize = arity.parse().ok()?;
    let (name, arity) = name.strip_suffix('/').map_or((name, arity), |name| (name, arity + 2));
    let name = name.strip_prefix('(').and_then(|name| name.strip_suffix(')')).unwrap_or(name);
    let name = match name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')) {
        Some(quoted) => quoted.replace("\\\\", "\\"),
        None => name.to_owned(),
    };
    Some((name, arity))
}
