//! `--safe`: what it forbids, wherever a goal comes from.

#![cfg(unix)]

pub mod common;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use common::Folder;

const FORBIDDEN: &[&str] = &[
    "open('in/new', write, _)",
    "open('in/data.txt', append, _)",
    "open('in/data.txt', update, _)",
    "tell('in/new')",
    "append('in/new')",
    "csv_write_file('in/new', [row(1)])",
    "copy_file('in/data.txt', 'in/new')",
    "tmp_file(a, _)",
    "tmp_file_stream(text, _, _)",
    "delete_file('in/data.txt')",
    "rename_file('in/data.txt', 'in/new')",
    "make_directory('in/new')",
    "make_directory_path('in/new/er')",
    "delete_directory('in/sub')",
    "delete_directory_and_contents('in/sub')",
    "shell('touch new')",
    "shell('touch new', _)",
    "open(pipe('touch new'), read, _)",
    "open(pipe('touch new'), write, _)",
    "working_directory(_, out)",
    "getenv('PATH', _)",
    "open('out/secret.pl', read, _)",
    "open('out/missing.pl', read, _)",
    "open('inner/secret.pl', read, _)",
    "open('in/../out/secret.pl', read, _)",
    "open('out/../in/data.txt', read, _)",
    "open('in/link.pl', read, _)",
    "open('in/door/secret.pl', read, _)",
    "open('in/door/../out/secret.pl', read, _)",
    "open('/dev/null', read, _)",
    "see('out/secret.pl')",
    "consult('out/secret')",
    "consult('in/link')",
    "ensure_loaded('out/secret')",
    "use_module('out/secret')",
    "assertz(library_directory(out)), use_module(library(secret))",
    "assertz(file_search_path(away, out)), consult(away(secret))",
    "read_file_to_string('out/secret.pl', _, [])",
    "csv_read_file('out/secret.pl', _)",
    "phrase_from_file([], 'out/secret.pl')",
    "directory_files(out, _)",
    "directory_files('in/door', _)",
    "directory_files('.', _)",
    "expand_file_name('out/*', _)",
    "expand_file_name('in/../*', _)",
    "exists_file('out/secret.pl')",
    "size_file('in/link.pl', _)",
    "time_file('out/secret.pl', _)",
    "absolute_file_name('out/secret.pl', _, [access(read)])",
    "atom_to_term('shell(\"touch new\")', G, _), findall(x, system:G, _)",
    "freeze(X, delete_file('in/data.txt')), X = 1",
    "format('~@', [shell('touch new')])",
    "set_prolog_flag(stack_limit, 100_000_000_000)",
    "create_prolog_flag(stack_limit, 100_000_000_000, [])",
];

/// The program is in `in`, and must not reach `out` or `inner`.
fn folder(program: &str) -> Folder {
    let folder = Folder::with(&[
        ("in/p.pl", program),
        ("in/data.txt", "data."),
        ("in/sub/part.pl", "part(1)."),
        ("out/secret.pl", "secret(42)."),
        ("inner/secret.pl", "secret(42)."),
    ]);
    let inside = folder.0.path().join("in");
    for (link, target) in [("link.pl", "../out/secret.pl"), ("door", "../out"), ("alias.txt", "data.txt")] {
        symlink(target, inside.join(link)).unwrap();
    }
    folder
}

fn files_below(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let mut files = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.is_symlink() {
            files.extend(files_below(&path));
        }
        files.push((path.clone(), fs::read(path).unwrap_or_default()));
    }
    files.sort();
    files
}

#[test]
fn each_effect_is_refused_and_leaves_no_trace() {
    let mut program: String = FORBIDDEN.iter().map(|goal| format!("attempt(({goal})).\n")).collect();
    program += "refused(G) :- catch((G, fail), error(permission_error(_, _, _), context(_, Why)), true),
                              sub_atom(Why, 0, _, _, '--safe forbids').";
    let folder = folder(&program);
    let before = files_below(folder.0.path());
    let run = folder.run(&["query", "--safe", "in/p.pl", "attempt(G), \\+ catch(refused(G), _, fail)"], "");
    assert_eq!((run.status, &*run.stdout), (Some(1), "false\n"), "{}", run.stderr);
    assert_eq!(files_below(folder.0.path()), before);
}

#[test]
fn the_folders_of_the_files_given_can_be_read() {
    let goal = "part(P), read_file_to_terms('in/sub/../alias.txt', T, []), expand_file_name('in/*.pl', F), \
                set_prolog_flag(stack_limit, 5_000_000), set_prolog_flag(stack_limit, 9_000_000), \
                \\+ access_file('in/data.txt', write), secret(S)";
    let run = folder(":- include(sub/part).\n:- use_module(library(clpfd)).")
        .run(&["query", "--safe", "in/p.pl", "inner/secret.pl", goal], "");
    assert_eq!(run.stdout, "P = 1, T = [data], F = ['in/p.pl'], S = 42\n", "{}", run.stderr);
}

#[test]
fn no_limit_on_memory_can_be_raised() {
    let goal = "current_prolog_flag(Flag, _Size), ( atom_concat(_, '_space', Flag) ; atom_concat(_, '_limit', Flag) ), \
                _More is _Size + 1, catch(set_prolog_flag(Flag, _More), error(E, _), true)";
    let answers = Folder::with(&[]).run(&["query", "--safe", goal], "").stdout;
    let is_refused = |line: &str| line.contains("E = permission_error(modify,flag,");
    assert!(answers.contains("table_space") && answers.lines().all(is_refused), "{answers}");
}

#[test]
fn every_command_is_confined() {
    let folder =
        folder("#!/usr/bin/env ponens\n:- include('../out/secret').\n:- initialization(tell(new)).\n");
    let with_goal =
        ["query", "trace", "why", "whynot", "tree", "prove"].map(|verb| vec![verb, "in/p.pl", "p"]);
    let without = ["forward", "check", "test"].map(|verb| vec![verb, "in/p.pl"]);
    for words in with_goal.into_iter().chain(without).chain([vec!["in/p.pl"]]) {
        let run = folder.run(&[&words[..], &["--safe"]].concat(), "");
        assert!((run.stdout + &run.stderr).contains("--safe forbids reading"), "{words:?}: {}", run.stderr);
        assert!(!folder.0.path().join("new").exists(), "{words:?}");
    }
}

#[test]
fn at_the_prompt_commands_are_the_users_and_goals_are_confined() {
    let folder = folder("");
    let run =
        folder.run(&["--safe"], "['out/secret'].\n:load out/secret.pl\n:why secret(X).\n:save why.txt\n");
    assert_eq!(run.stderr.matches("--safe forbids reading").count(), 1, "{}", run.stderr);
    assert!(fs::read_to_string(folder.0.path().join("why.txt")).unwrap().contains("secret(42)"));
}

#[test]
fn a_file_that_is_a_link_gains_nothing() {
    let run = folder("").run(&["query", "--safe", "in/link.pl", "secret(X)"], "");
    assert!(run.status == Some(2) && run.stderr.contains("--safe forbids reading"), "{}", run.stderr);
}
