//! What Tab offers: commands, files where one is expected, and predicates elsewhere.

use std::fs;
use std::path::Path;

use super::commands::COMMANDS;
use crate::builtins::TOPICS;
use crate::cli::run::names_program;
use crate::machine::Machine;
use crate::message::standard_predicates;
use crate::syntax::classes::{is_alphanumeric, starts_name};

/// What stands before the name of a Prolog file.
const LOADERS: [&str; 5] = ["consult(", "ensure_loaded(", "use_module(", "load_files(", "reconsult("];

/// The names of the program's predicates.
#[derive(Default)]
pub struct Names(Vec<&'static str>);

impl Names {
    pub fn refresh(&mut self, m: &Machine) {
        self.0 = m.own_predicates().map(|(_, functor)| functor.name().text()).collect();
    }

    /// Where the word before the cursor starts, and what it may become.
    pub fn complete(&self, before: &str) -> (usize, Vec<String>) {
        let tail = |belongs: fn(char) -> bool| before.trim_end_matches(belongs).len();
        let word_start = tail(is_alphanumeric);
        let (start, mut words) = if let Some(path) = before.strip_prefix(":load ") {
            (before.len() - path.len(), files(path))
        } else if &before[..word_start] == ":" {
            (word_start, starting(&before[word_start..], COMMANDS.iter().map(|command| command.name)))
        } else if before.matches('\'').count() % 2 == 1 {
            let start = tail(|c| c != '\'');
            (start, files(&before[start..]))
        } else if let start = tail(|c| is_alphanumeric(c) || c == '/')
            && expects_file(&before[..start])
        {
            (start, files(&before[start..]).iter().filter_map(|path| unquoted(path)).collect())
        } else if before[word_start..].starts_with(starts_name) {
            let known = self.0.iter().copied().chain(standard_predicates(TOPICS).map(|(name, _)| name));
            (word_start, starting(&before[word_start..], known))
        } else {
            (before.len(), Vec::new())
        };
        words.sort();
        words.dedup();
        (start, words)
    }
}

fn starting<'a>(prefix: &str, names: impl Iterator<Item = &'a str>) -> Vec<String> {
    names.filter(|name| name.starts_with(prefix)).map(str::to_owned).collect()
}

fn expects_file(before: &str) -> bool {
    before.trim() == "[" || LOADERS.iter().any(|loader| before.trim_end_matches(['[', ' ']).ends_with(loader))
}

/// The paths that start with this one; a folder's ends in `/`.
fn files(start: &str) -> Vec<String> {
    let (folder, prefix) = start.split_at(start.rfind('/').map_or(0, |at| at + 1));
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let path = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_offered = name.starts_with(prefix) && name.starts_with('.') == prefix.starts_with('.');
        is_offered.then(|| format!("{folder}{name}{}", if entry.path().is_dir() { "/" } else { "" }))
    };
    entries.filter_map(path).collect()
}

/// A folder or a Prolog file as it is written outside quotes: with no extension.
fn unquoted(path: &str) -> Option<String> {
    let stem = if names_program(path) {
        path.rsplit_once('.')?.0
    } else {
        path.strip_suffix('/').and(Some(path))?
    };
    stem.chars().all(|c| is_alphanumeric(c) || c == '/').then(|| stem.to_owned())
}
