//! The one-line descriptions of predicates and functions, which `help/1` and the reference both show.

use std::sync::LazyLock;

use crate::arith::FUNCTIONS;
use crate::builtins::TOPICS;
use crate::load::library::{FILES, LibraryFile};
use crate::program::builtin::Builtin;

/// Starts the comment that describes a predicate of a library.
const DOC_COMMENT: &str = "%! ";

pub struct Entry {
    pub name: &'static str,
    /// A grammar rule's includes its two hidden arguments.
    pub arity: usize,
    /// `append(?Front, ?Back, ?List)`; a grammar rule's ends in `//`.
    pub signature: &'static str,
    pub summary: &'static str,
}

#[derive(Clone, Copy)]
pub enum Origin {
    BuiltIn,
    Arithmetic,
    Library(&'static LibraryFile),
}

pub struct Section {
    pub title: &'static str,
    pub origin: Origin,
    pub entries: Vec<Entry>,
}

/// The built-in predicates, the arithmetic functions, and then the libraries.
pub fn sections() -> &'static [Section] {
    static SECTIONS: LazyLock<Vec<Section>> = LazyLock::new(|| {
        let topics = TOPICS.iter().map(|&(title, builtins)| topic_section(title, builtins));
        let (system, libraries): (Vec<_>, Vec<_>) =
            FILES.iter().map(file_section).partition(|section| matches!(section.origin, Origin::BuiltIn));
        let all = topics.chain(system).chain([function_section()]).chain(libraries);
        all.filter(|section| !section.entries.is_empty()).collect()
    });
    &SECTIONS
}

pub fn entries() -> impl Iterator<Item = (&'static Section, &'static Entry)> {
    sections().iter().flat_map(|section| section.entries.iter().map(move |entry| (section, entry)))
}

fn topic_section(title: &'static str, builtins: &[Builtin]) -> Section {
    let entries = builtins.iter().filter(|builtin| !builtin.name().starts_with('$')).map(|builtin| Entry {
        name: builtin.name(),
        arity: builtin.parameters().count(),
        signature: builtin.signature,
        summary: builtin.summary,
    });
    Section { title, origin: Origin::BuiltIn, entries: entries.collect() }
}

fn function_section() -> Section {
    let entries = FUNCTIONS.iter().map(|function| Entry {
        name: function.name.text(),
        arity: function.functor().arity(),
        signature: function.signature,
        summary: function.summary,
    });
    Section { title: "Arithmetic functions", origin: Origin::Arithmetic, entries: entries.collect() }
}

fn file_section(file: &'static LibraryFile) -> Section {
    let heading = file.text.lines().next().unwrap_or_default().trim_start_matches("% ");
    let comments = file.text.lines().filter_map(|line| line.strip_prefix(DOC_COMMENT));
    Section {
        title: heading.trim_end_matches('.'),
        origin: if file.name.starts_with("system/") { Origin::BuiltIn } else { Origin::Library(file) },
        entries: comments.filter_map(Entry::from_comment).collect(),
    }
}

impl Entry {
    /// Reads `signature: summary`.
    fn from_comment(comment: &'static str) -> Option<Entry> {
        let (signature, summary) = comment.split_once(": ")?;
        let (head, hidden) = signature.strip_suffix("//").map_or((signature, 0), |head| (head, 2));
        let (name, given) = head
            .split_once('(')
            .map_or((head, 0), |(name, parameters)| (name, parameters.split(", ").count()));
        Some(Entry { name: name.trim_matches('\''), arity: given + hidden, signature, summary })
    }

    /// `append/3`, or `digits//1`.
    pub fn indicator(&self) -> String {
        if self.signature.ends_with("//") {
            format!("{}//{}", self.name, self.arity - 2)
        } else {
            format!("{}/{}", self.name, self.arity)
        }
    }
}

impl Section {
    /// Where its entries come from, and what it takes to use them.
    pub fn provenance(&self) -> String {
        match self.origin {
            Origin::BuiltIn => "built in".to_owned(),
            Origin::Arithmetic => "a function for is/2".to_owned(),
            Origin::Library(file) if file.autoloads => format!("library({})", file.name),
            Origin::Library(file) => format!("needs `:- use_module(library({})).`", file.public_name()),
        }
    }
}
