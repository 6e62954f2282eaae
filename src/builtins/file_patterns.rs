//! `expand_file_name/2`. It walks a folder at a time, so that the host is asked about each.

use std::io;
use std::path::{Component, Path, PathBuf};

use glob::{MatchOptions, Pattern};

use super::file_names::path_atom;
use crate::exception::Outcome;
use crate::host::{Host, Kind};
use crate::machine::Machine;
use crate::platform::expand_home;
use crate::stream::host_error;
use crate::term::{Atom, Cell};

const WILDCARDS: [char; 3] = ['*', '?', '['];

/// Puts in the value of each `$NAME`; one that is not set stays as it is.
fn expand_variables(m: &mut Machine, pattern: &str) -> Outcome<String> {
    let mut pieces = pattern.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.try_fold(first, |done, piece| {
        let end = piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(piece.len());
        let (name, rest) = piece.split_at(end);
        let value = m.environment_variable(Atom::new(name).into())?;
        Ok(done + &value.unwrap_or_else(|| format!("${name}")) + rest)
    })
}

/// The patterns that the first `{a,b}` to close stands for.
fn alternatives(pattern: &str) -> Option<impl Iterator<Item = String>> {
    let (before, after) = pattern.split_once('}')?;
    let (before, choices) = before.rsplit_once('{')?;
    Some(choices.split(',').map(move |choice| format!("{before}{choice}{after}")))
}

/// What one part of a pattern asks for.
enum Step {
    Name(PathBuf),
    Matching(Pattern),
    /// `**`: this folder and all below it.
    AnyFolders,
}

fn steps(pattern: &str) -> io::Result<Vec<Step>> {
    let step = |part: Component| match part.as_os_str().to_str() {
        Some("**") => Ok(Step::AnyFolders),
        Some(text) if matches!(part, Component::Normal(_)) && text.contains(WILDCARDS) => Pattern::new(text)
            .map(Step::Matching)
            .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error)),
        _ => Ok(Step::Name(part.as_os_str().into())),
    };
    Path::new(pattern).components().map(step).collect()
}

/// The entries of a folder that match, among those that the program may read.
fn entries(host: &Host, folder: &Path, pattern: &Pattern) -> io::Result<Vec<PathBuf>> {
    let listed = Path::new(".").join(folder);
    host.allow_reading(&listed)?;
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let names = host.list(&listed).unwrap_or_default().into_iter();
    let matching = names.filter(|name| pattern.matches_with(&name.to_string_lossy(), options));
    Ok(matching.map(|name| folder.join(name)).filter(|path| host.reaches(path)).collect())
}

/// Where `step` leads from `path`, each with the number of steps that it takes up.
fn follow(host: &Host, path: PathBuf, step: &Step) -> io::Result<Vec<(PathBuf, usize)>> {
    Ok(match step {
        Step::Name(name) => vec![(path.join(name), 1)],
        Step::Matching(pattern) => {
            entries(host, &path, pattern)?.into_iter().map(|found| (found, 1)).collect()
        }
        Step::AnyFolders => {
            let all = entries(host, &path, &Pattern::new("*").map_err(io::Error::other)?)?;
            // A link may lead back up.
            let is_folder = |entry: &PathBuf| {
                matches!((host.kind(entry), host.is_link(entry)), (Ok(Some(Kind::Directory)), Ok(false)))
            };
            all.into_iter().filter(is_folder).map(|folder| (folder, 0)).chain([(path, 1)]).collect()
        }
    })
}

fn add_matches(m: &mut Machine, given: Cell, pattern: &str, files: &mut Vec<String>) -> Outcome<()> {
    let fault = |error| host_error(atom!("list"), atom!("pattern"), given, &error);
    let steps = steps(pattern).map_err(fault)?;
    let mut pending = vec![(PathBuf::new(), 0)];
    while let Some((path, done)) = pending.pop() {
        m.check_interrupts()?;
        if let Some(step) = steps.get(done) {
            let next = follow(&m.host, path, step).map_err(fault)?;
            pending.extend(next.into_iter().map(|(path, taken)| (path, done + taken)));
            continue;
        }
        let is_wanted = match m.host.kind(&path).map_err(fault)? {
            kind if pattern.ends_with('/') => kind == Some(Kind::Directory),
            kind => kind.is_some() || m.host.is_link(&path).map_err(fault)?,
        };
        files.extend(is_wanted.then(|| path_atom(&path).to_string()));
    }
    Ok(())
}

pub fn expand_file_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let pattern = expand_variables(m, &expand_home(&m.text_arg(args[0])?))?;
    let (mut pending, mut files) = (Vec::new(), Vec::new());
    if pattern.contains(WILDCARDS) || pattern.contains('{') {
        pending.push(pattern)
    } else {
        files.push(pattern)
    }
    while let Some(pattern) = pending.pop() {
        match alternatives(&pattern) {
            Some(patterns) => pending.extend(patterns),
            None => add_matches(m, args[0], &pattern, &mut files)?,
        }
        m.check_interrupts()?;
    }
    files.sort();
    files.dedup();
    let list = m.heap.list(files.iter().map(|name| Atom::new(name).into()));
    m.unify(args[1], list)
}
