//! Runs every `console` block of the README and the manual.
//!
//! The commands of a page run in order, in a folder that holds a copy of `examples/`. `$ cat FILE` of a
//! file that does not exist creates it with the text shown. A line `...` stands for any number of lines.

#![cfg(unix)]

pub mod common;
mod shell;

use std::fs;
use std::path::{Path, PathBuf};

use common::Folder;

fn files_in(folder: &str) -> impl Iterator<Item = PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
}

fn pages() -> impl Iterator<Item = PathBuf> {
    files_in("").chain(files_in("docs")).filter(|path| path.extension().is_some_and(|found| found == "md"))
}

/// Each command with the lines shown after it.
fn transcripts(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match line.strip_prefix("$ ") {
                Some(command) => commands.push((command, Vec::new())),
                None => {
                    commands.last_mut().expect("a console block starts with `$ `").1.push(line.trim_end())
                }
            }
        }
    }
    commands
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.iter().all(|line| line.is_empty()),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            *line == printed.first().copied().unwrap_or("") && agrees(rest, printed.get(1..).unwrap_or(&[]))
        }
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for path in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().path()) {
        let copy = to.join(path.file_name().unwrap());
        if path.is_dir() { copy_folder(&path, &copy) } else { _ = fs::copy(&path, copy).unwrap() }
    }
}

fn faults_of(page: &Path) -> String {
    let folder = Folder::with(&[]);
    copy_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"), &folder.0.path().join("examples"));
    let mut faults = String::new();
    for (command, shown) in transcripts(&fs::read_to_string(page).unwrap()) {
        let file = command.strip_prefix("cat ").map(|name| folder.0.path().join(name));
        if let Some(file) = file.filter(|file| !file.exists()) {
            fs::write(file, shown.join("\n").trim_end().to_owned() + "\n").unwrap();
            continue;
        }
        let printed = folder.shell(command).stdout;
        if !agrees(&shown, &printed.lines().map(str::trim_end).collect::<Vec<_>>()) {
            faults += &format!(
                "{}: $ {command}\n--- shows\n{}\n--- but prints\n{printed}\n",
                page.display(),
                shown.join("\n")
            );
        }
    }
    faults
}

#[test]
fn transcripts_are_true() {
    let faults: String = pages().map(|page| faults_of(&page)).collect();
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn the_index_lists_every_page() {
    let index = include_str!("../docs/README.md");
    let names = files_in("docs").map(|page| page.file_name().unwrap().to_string_lossy().into_owned());
    let missing: Vec<_> =
        names.filter(|name| name != "README.md" && !index.contains(&format!("({name})"))).collect();
    assert!(missing.is_empty(), "docs/README.md has no link to {missing:?}");
}
