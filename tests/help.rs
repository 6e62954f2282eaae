//! `--help` with its examples, the man page and the completions.

pub mod common;

use std::fs;
use std::path::Path;

use common::{Folder, Run};

/// The files of `examples/` and `examples/logic/`, side by side.
fn examples() -> Folder {
    let (folder, source) = (Folder::with(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"));
    for entry in [source.join("logic"), source].into_iter().flat_map(|from| fs::read_dir(from).unwrap()) {
        let path = entry.unwrap().path();
        if path.is_file() {
            fs::copy(&path, folder.0.path().join(path.file_name().unwrap())).unwrap();
        }
    }
    folder
}

fn printed(arguments: &[&str]) -> String {
    let run = Folder::with(&[]).run(arguments, "");
    assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""), "{arguments:?}");
    run.stdout
}

/// The indented lines under a heading.
fn section<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    help.lines().skip_while(move |line| *line != heading).skip(1).map_while(|line| line.strip_prefix("  "))
}

fn verbs() -> Vec<String> {
    let help = printed(&["--help"]);
    let names = section(&help, "Commands:").filter_map(|line| line.split(' ').next());
    let verbs: Vec<String> = names.filter(|name| !name.is_empty()).map(str::to_owned).collect();
    assert!(verbs.len() >= 12, "{help}");
    verbs
}

/// That of the command, and that of each verb.
fn helps() -> Vec<String> {
    verbs().iter().map(|verb| printed(&[verb, "--help"])).chain([printed(&["--help"])]).collect()
}

/// As a shell splits a line that has only double quotes.
fn words(line: &str) -> Vec<&str> {
    let pieces = line.split('"').enumerate();
    pieces
        .flat_map(|(at, piece)| if at % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() })
        .collect()
}

#[test]
fn every_command_has_examples_that_work() {
    let folder = examples();
    for help in helps() {
        let lines = Vec::from_iter(section(&help, "Examples:").filter(|line| !line.starts_with('#')));
        assert!(!lines.is_empty(), "{help}");
        for line in lines {
            let words = words(line);
            let Run { status, stdout, stderr } = folder.run(&words[1..], "parent(ada, X).");
            let wanted: &[i32] = match words[1] {
                "sat" => &[10, 20],
                _ => &[0],
            };
            assert!(status.is_some_and(|status| wanted.contains(&status)), "{line}: {status:?}\n{stderr}");
            let result = match words.iter().position(|word| *word == "-o") {
                Some(at) => fs::read_to_string(folder.0.path().join(words[at + 1])).unwrap(),
                None => stdout,
            };
            assert!(!result.is_empty() && !stderr.contains("warning"), "{line}\n{stderr}");
        }
    }
}

#[test]
fn the_man_page_and_the_completions_know_every_verb_and_option() {
    let mut names = verbs();
    for help in helps() {
        let options = help.split_whitespace().filter_map(|word| word.strip_prefix("--"));
        names.extend(options.map(|name| name.trim_end_matches(|c: char| !c.is_alphabetic()).to_owned()));
    }
    let scripts =
        ["bash", "elvish", "fish", "powershell", "zsh"].map(|shell| printed(&["--completions", shell]));
    for text in scripts.into_iter().chain([printed(&["--man"]).replace("\\-", "-")]) {
        let missing = Vec::from_iter(names.iter().filter(|name| !text.contains(*name)));
        assert!(missing.is_empty(), "{missing:?} are not in:\n{text}");
        assert!(!text.contains("collect-always"), "a hidden verb is in:\n{text}");
    }
}

#[test]
fn zsh_is_offered_files_in_place_of_a_verb() {
    let script = printed(&["--completions", "zsh"]);
    assert!(script.contains("{_ponens_commands; _files}") && script.contains("(*)\n_files"), "{script}");
}

#[test]
fn a_program_may_have_the_name_of_an_option() {
    assert_eq!(printed(&["--version"]), format!("ponens {}\n", env!("CARGO_PKG_VERSION")));
    let folder = Folder::with(&[("man.pl", "man(socrates).")]);
    assert_eq!(folder.run(&["man"], "man(X).").stdout, "X = socrates.\n\n");
    let run = folder.run(&["help"], "");
    assert!(run.status == Some(2) && run.stderr.contains("`ponens --help`"), "{}", run.stderr);
}
