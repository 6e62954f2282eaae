//! The texts that were read, and places in them.

use std::cell::OnceCell;
use std::num::NonZeroU32;
use std::rc::Rc;

use crate::term::Atom;

/// A range of bytes in a text.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn between(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    /// The part of `text` that it covers.
    #[inline]
    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

/// One version of a file: loading it again makes a new source. Counted from one, so that an
/// `Option<Place>` takes no more room than a `Place`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct SourceId(NonZeroU32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Place {
    pub source: SourceId,
    pub span: Span,
}

#[derive(Clone)]
pub struct Source {
    /// As messages show it.
    pub name: String,
    /// The absolute path, or `library(...)` as text for a file that is part of ponens.
    pub file: Atom,
    pub text: Rc<str>,
    line_starts: OnceCell<Vec<u32>>,
}

impl Source {
    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect()
        })
    }

    /// Without the blanks around it. Lines are counted from one.
    fn line_span(&self, line: usize) -> Option<Span> {
        let start = *self.line_starts().get(line.checked_sub(1)?)? as usize;
        let text = self.text[start..].lines().next()?.trim_end();
        Some(Span::between(start + text.len() - text.trim_start().len(), start + text.len()))
    }

    pub fn line(&self, offset: u32) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// Both counted from one, the column in characters.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let line = self.line(offset);
        let before =
            self.text.get(self.line_starts()[line - 1] as usize..offset as usize).unwrap_or_default();
        (line, before.chars().count() + 1)
    }
}

#[derive(Default, Clone)]
pub struct Sources(Vec<Source>);

impl Sources {
    pub fn add(&mut self, name: String, file: Atom, text: Rc<str>) -> SourceId {
        let id = SourceId(NonZeroU32::MIN.saturating_add(self.0.len() as u32));
        self.0.push(Source { name, file, text, line_starts: OnceCell::new() });
        id
    }

    pub fn get(&self, id: SourceId) -> &Source {
        &self.0[id.0.get() as usize - 1]
    }

    /// The newest of those that have this name.
    pub fn named(&self, name: &str) -> Option<SourceId> {
        let position = self.0.iter().rposition(|source| source.name == name)?;
        Some(SourceId(NonZeroU32::MIN.saturating_add(position as u32)))
    }

    pub fn place_of_line(&self, name: &str, line: usize) -> Option<Place> {
        let source = self.named(name)?;
        Some(Place { source, span: self.get(source).line_span(line)? })
    }

    pub fn line(&self, place: Place) -> usize {
        self.get(place.source).line(place.span.start)
    }

    /// `file.pl:LINE`.
    pub fn describe(&self, place: Place) -> String {
        format!("{}:{}", self.get(place.source).name, self.line(place))
    }
}
