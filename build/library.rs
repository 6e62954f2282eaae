//! Embeds `stdlib/` and indexes what each file exports, so that a library can load on first use.
//!
//! The index is read from the file's `:- module(Name, [Exports]).` directive. A file with a comment
//! line that starts with [`ON_REQUEST`] stays out of the index: only `use_module/1,2` loads it.

use std::path::PathBuf;
use std::{fs, io};

const ON_REQUEST: &str = "% Loads only on use_module";

pub fn generate(sources: &[PathBuf]) -> io::Result<String> {
    let mut files = String::new();
    let (mut automatic, mut on_request) = (Vec::new(), Vec::new());
    for (index, path) in sources.iter().enumerate() {
        let stem = path.with_extension("");
        let parts: Vec<_> = stem.iter().skip(1).map(|part| part.to_string_lossy()).collect();
        let name = parts.join("/");
        let text = fs::read_to_string(path)?;
        let (module, list) = declaration(&text).unwrap_or((&name, ""));
        let autoloads = !text.lines().any(|line| line.starts_with(ON_REQUEST));
        let changes_syntax = list.contains("op(") || text.contains("_expansion(");
        let lazy = autoloads && !changes_syntax;
        files += &format!(
            "LibraryFile {{ name: {name:?}, module: {module:?}, autoloads: {autoloads}, lazy: {lazy}, \
             text: include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/stdlib/{name}.pl\")) }},\n"
        );
        let exports = if autoloads { &mut automatic } else { &mut on_request };
        exports.extend(exported(list).map(|(name, arity)| (name, arity, index)));
    }
    automatic.sort();
    on_request.sort();
    Ok(format!(
        "pub static FILES: &[LibraryFile] = &[{files}];\n\
         /// Name, arity and position in `FILES`, sorted.\n\
         pub static EXPORTS: &[(&str, usize, usize)] = &{automatic:?};\n\
         /// The same for the files that only `use_module/1,2` loads.\n\
         pub static EXPORTS_ON_REQUEST: &[(&str, usize, usize)] = &{on_request:?};\n"
    ))
}

/// The module's name and the text of its export list.
fn declaration(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.split_once(":- module(")?.1.split_once(',')?;
    let list = rest.split_once('[')?.1;
    Some((name.trim().trim_matches('\''), list.split_once("]).").map_or(list, |(inside, _)| inside)))
}

fn exported(list: &str) -> impl Iterator<Item = (String, usize)> {
    list.lines()
        .filter(|line| !line.trim_start().starts_with('%'))
        .flat_map(|line| line.split(", "))
        .filter_map(indicator)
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
