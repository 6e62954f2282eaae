//! Calls every predicate and function of the reference with hostile arguments; `sweep.pl` does the work.
//!
//! `SWEEP_SEEDS` and `SWEEP_SIZE` give a longer run: more calls of each, and larger arguments.

#[path = "../common/mod.rs"]
pub mod common;

use std::env;
use std::process::Command;

use common::{Folder, PONENS};

const REFERENCE: &str = include_str!("../../docs/reference.md");

/// The starts of the names of what ends the run, and of what `--safe` would only refuse.
const LEFT_OUT: [&str; 7] = ["abort", "argv_", "delete_directory", "delete_file", "halt", "main", "shell"];

/// `target(Library, Signature)` for each entry, by sections.
fn targets() -> Vec<String> {
    let (mut library, mut targets) = ("system", Vec::new());
    for line in REFERENCE.lines() {
        if let Some(title) = line.strip_prefix("## ") {
            let plain = if title == "Arithmetic functions" { "function" } else { "system" };
            library = title.strip_prefix("library(").map_or(plain, |name| name.trim_end_matches(')'));
        } else if let Some((signature, _)) = line.strip_prefix("- `").and_then(|rest| rest.split_once("`: "))
            && !LEFT_OUT.iter().any(|start| signature.starts_with(start))
        {
            let signature = match signature.split(' ').collect::<Vec<_>>()[..] {
                ["X", name, "Y"] => format!("{name}(X, Y)"),
                [whole] if let Some(name) = whole.strip_suffix('X') => format!("{name}(X)"),
                _ => signature.to_owned(),
            };
            targets.push(format!("target('{library}', {signature:?})"));
        }
    }
    targets
}

fn sweep(part: usize, parts: usize) {
    let targets = targets();
    assert!(targets.len() > 1000, "the reference has changed its form");
    let setting = |name, default: &str| env::var(name).unwrap_or(default.to_owned());
    let (seeds, size) = (setting("SWEEP_SEEDS", "1"), setting("SWEEP_SIZE", "300"));
    for share in targets.chunks(100).skip(part).step_by(parts) {
        let folder = Folder::with(&[
            ("sweep.pl", include_str!("sweep.pl")),
            ("arguments.pl", include_str!("arguments.pl")),
            ("targets.pl", &format!("targets([{}]).", share.join(",\n"))),
        ]);
        let goal = format!("targets(Targets), sweep(Targets, 1-{seeds}, {size})");
        let mut command = Command::new(PONENS);
        command.args([
            "query",
            "--safe",
            "--occurs-check",
            "false",
            "--stack-limit",
            "64m",
            "sweep.pl",
            "targets.pl",
        ]);
        let run = folder.execute(command.arg(goal).env("HOME", folder.0.path()), "");
        let last = run.stderr.rsplit("@@ ").next().unwrap_or_default();
        assert!(
            run.status == Some(0) && last.starts_with("done"),
            "status {:?} after {last:.2000}",
            run.status
        );
    }
}

#[test]
fn one_half_survives_hostile_arguments() {
    sweep(0, 2);
}

#[test]
fn the_other_half_survives_hostile_arguments() {
    sweep(1, 2);
}
