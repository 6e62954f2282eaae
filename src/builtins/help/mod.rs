//! Looking up predicates and functions.

mod entries;
#[cfg(test)]
mod reference;

use self::entries::{Entry, Origin, Section, entries, sections};
use super::{Builtin, det};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::spelling::nearest;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("help", "Says how to look things up.", |m, _| print(m, &overview())),
    det(
        "help(+What)",
        "Describes each predicate and function of a Name or Name/Arity, or a library(Name).",
        help,
    ),
    det("apropos(+Word)", "Lists what has Word in its name or its description, in either case.", apropos),
];

/// The width to which running text is wrapped.
const WIDTH: usize = 78;

type Found = (&'static Section, &'static Entry);

fn print(m: &mut Machine, text: &str) -> Outcome {
    let output = m.current_output()?;
    m.put_text(output, text).map(|()| true)
}

fn overview() -> String {
    let is_whole = |section: &Section| matches!(section.origin, Origin::Library(file) if file.name == file.public_name());
    let libraries: Vec<&str> =
        libraries().filter(|(_, section)| is_whole(section)).map(|(name, _)| name).collect();
    format!(
        "help(append).          describes every predicate of this name\n\
         help(append/3).        describes one\n\
         help(library(lists)).  lists a library\n\
         apropos(sort).         searches the names and descriptions\n\n\
         The libraries are:\n{}",
        indented(&libraries.join(", "))
    )
}

fn libraries() -> impl Iterator<Item = (&'static str, &'static Section)> {
    sections().iter().filter_map(|section| match section.origin {
        Origin::Library(file) => Some((file.name, section)),
        _ => None,
    })
}

fn help(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, what) = m.qualified_arg(args[0]);
    let text = if let Some([name]) = m.heap.match_args(what, atom!("library")) {
        let name = m.show(m.bound_arg(name)?);
        library_text(&name).unwrap_or_else(|| no_match(&format!("library({name})"), &name, libraries()))
    } else if [atom!("/"), atom!("//")].iter().any(|&slash| m.heap.match_args::<2>(what, slash).is_some()) {
        let (_, functor) = m.indicator_arg(module, what)?;
        name_text(functor.name().text(), Some(functor.arity()))
    } else if let Some(goal) = m.heap.as_compound(what) {
        name_text(goal.name().text(), Some(goal.arity()))
    } else {
        name_text(&m.text_arg(what)?, None)
    };
    print(m, &text)
}

fn name_text(name: &str, arity: Option<usize>) -> String {
    let named: Vec<Found> = entries().filter(|(_, entry)| entry.name == name).collect();
    if named.is_empty() {
        let mut names: Vec<&str> = entries().map(|(_, entry)| entry.name).collect();
        names.sort_unstable();
        names.dedup();
        let candidates = names.into_iter().map(|name| (name, ()));
        return library_text(name).unwrap_or_else(|| no_match(name, name, candidates));
    }
    let exact: Vec<Found> = named.iter().copied().filter(|(_, entry)| Some(entry.arity) == arity).collect();
    match arity {
        None => described(&named),
        Some(arity) if exact.is_empty() => {
            format!("There is no {name}/{arity}, but there is:\n\n{}", described(&named))
        }
        Some(_) => described(&exact),
    }
}

fn described(found: &[Found]) -> String {
    let describe = |(section, entry): &Found| {
        format!("{}   % {}\n{}", entry.signature, section.provenance(), indented(entry.summary))
    };
    found.iter().map(describe).collect::<Vec<_>>().join("\n")
}

fn library_text(wanted: &str) -> Option<String> {
    let (_, section) = libraries().find(|&(name, _)| name == wanted)?;
    Some(format!("{}.   % {}\n\n{}", section.title, section.provenance(), listed(section.entries.iter())))
}

fn no_match<T>(shown: &str, name: &str, known: impl Iterator<Item = (&'static str, T)>) -> String {
    let near = nearest(name, known.map(|(name, _)| (name, name)));
    if near.is_empty() {
        format!("There is no help on {shown}. apropos/1 searches the descriptions.\n")
    } else {
        format!("There is no help on {shown}. Did you mean {}?\n", near.join(" or "))
    }
}

fn apropos(m: &mut Machine, args: &[Cell]) -> Outcome {
    let word = m.text_arg(args[0])?.to_lowercase();
    let mentions = |text: &str| text.to_lowercase().contains(&word);
    let all = entries().map(|(_, entry)| entry);
    let mut found: Vec<&Entry> =
        all.filter(|entry| mentions(entry.name) || mentions(entry.summary)).collect();
    found.sort_by_key(|entry| (!mentions(entry.name), entry.name, entry.arity));
    let text =
        if found.is_empty() { format!("Nothing mentions {word}.\n") } else { listed(found.into_iter()) };
    print(m, &text)
}

/// One line each.
fn listed<'a>(entries: impl Iterator<Item = &'a Entry> + Clone) -> String {
    let width = entries.clone().map(|entry| entry.indicator().len()).max().unwrap_or(0);
    entries.map(|entry| format!("{:width$}  {}\n", entry.indicator(), entry.summary)).collect()
}

fn indented(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.len() + word.len() < WIDTH => *line += &format!(" {word}"),
            _ => lines.push(format!("    {word}")),
        }
    }
    lines.join("\n") + "\n"
}
