//! The rules of docs/architecture.md that the compiler cannot check.

use std::fs;
use std::path::Path;

const ARCHITECTURE: &str = include_str!("../docs/architecture.md");

struct Source {
    /// The folder or file directly in `src`, without `.rs`.
    module: String,
    path: String,
    /// Without its tests.
    code: String,
}

fn sources() -> Vec<Source> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut pending, mut found) = (vec![root.clone()], Vec::new());
    while let Some(file) = pending.pop() {
        if file.is_dir() {
            pending.extend(fs::read_dir(file).unwrap().map(|entry| entry.unwrap().path()));
            continue;
        }
        let path = file.strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
        let is_test = ["tests.rs", "properties.rs", "random_programs.rs", "help/reference.rs"]
            .iter()
            .any(|end| path.ends_with(end));
        if path.ends_with(".rs") && !is_test && path != "lib.rs" && path != "main.rs" {
            let text = fs::read_to_string(file).unwrap();
            let code = text.split("mod tests {").next().unwrap().to_owned();
            found.push(Source { module: path.split(['/', '.']).next().unwrap().to_owned(), path, code });
        }
    }
    found
}

/// From the table of layers, whose rows read ``| 1 | `term/`, `flags.rs` | ... |``.
fn layer(module: &str) -> usize {
    let names = [format!("`{module}/`"), format!("`{module}.rs`")];
    let of_row = |row: &str| {
        let mut columns = row.split('|').skip(1);
        let number = columns.next()?.trim().parse().ok()?;
        let modules = columns.next()?;
        names.iter().any(|name| modules.contains(name)).then_some(number)
    };
    ARCHITECTURE.lines().find_map(of_row).unwrap_or_else(|| panic!("{module} has no layer"))
}

#[test]
fn modules_use_only_lower_layers_and_the_engine_itself() {
    let engine = layer("machine");
    for Source { module, path, code } in sources() {
        let own = layer(&module);
        for rest in code.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            let other = layer(used);
            assert!(other < own || used == module || (own, other) == (engine, engine), "{path} uses {used}");
        }
    }
}

/// `--safe` is sound only while this holds.
#[test]
fn only_the_host_and_the_command_line_touch_the_computer() {
    const EFFECTS: &str = "(fs:: std::fs File:: OpenOptions process::Command std::net env::var \
        set_current_dir .exists() .metadata() .is_file() .is_dir() .read_dir() .read_link() .canonicalize() glob(";
    const GATES: [&str; 4] = ["host", "cli", "platform", "watchdog"];
    for Source { path, code, .. } in sources().iter().filter(|source| !GATES.contains(&&*source.module)) {
        // The variables of ponens itself are named in the code, and not by a program.
        for line in code.lines().filter(|line| !line.contains("\"PONENS_")) {
            let has = |effect| line.replace(' ', "(").contains(effect);
            assert!(!EFFECTS.split(' ').any(has), "{path}: {line}");
        }
    }
}

#[test]
fn only_the_platform_module_knows_the_system() {
    for Source { path, code, .. } in sources().iter().filter(|source| source.module != "platform") {
        for sign in ["std::os::", "nix::", "windows_sys", "(unix)", "(windows)", "target_os"] {
            assert!(!code.contains(sign), "{path} has {sign}");
        }
    }
}
