//! A message as text with its source lines, or as JSON.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use serde_json::{Value, json};

use super::{Diagnostic, Severity};
use crate::source::{Place, Sources};

/// Longer source lines are cut around the marked spot.
const WIDTH: usize = 120;
/// A label at most this many bytes from the main spot shares its excerpt.
const NEARBY: u32 = 4096;

/// A marked range of one line.
struct Mark<'a> {
    range: Range<usize>,
    label: Option<&'a str>,
}

impl Severity {
    fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }

    fn level(self) -> Level<'static> {
        match self {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Error => Level::ERROR,
        }
    }
}

impl Diagnostic {
    /// Whole lines.
    pub fn to_text(&self, sources: &Sources, colored: bool) -> String {
        let is_near = |place: Place| {
            self.place.is_some_and(|main| {
                main.source == place.source && main.span.start.abs_diff(place.span.start) <= NEARBY
            })
        };
        let labels = self.labels.iter().map(|(place, text)| (*place, Some(text.as_str())));
        let (near, far): (Vec<_>, Vec<_>) = labels.partition(|(place, _)| is_near(*place));
        let group = Group::with_title(self.severity.level().primary_title(&self.message))
            .elements(self.place.map(|main| excerpt(sources, (main, None), &near)))
            .elements(far.into_iter().map(|label| excerpt(sources, label, &[])))
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(WIDTH).render(&[group]) + "\n"
    }

    /// An object with `severity`, `code`, `message`, `place`, `labels`, `notes` and `help`.
    pub fn to_json(&self, sources: &Sources) -> Value {
        let label =
            |(place, text): &(Place, String)| json!({"message": text, "place": place_json(sources, *place)});
        json!({
            "severity": self.severity.name(),
            "code": self.code,
            "message": self.message,
            "place": self.place.map(|place| place_json(sources, place)),
            "labels": self.labels.iter().map(label).collect::<Value>(),
            "notes": self.notes,
            "help": self.help,
        })
    }
}

fn place_json(sources: &Sources, place: Place) -> Value {
    let source = sources.get(place.source);
    let (line, column) = source.line_and_column(place.span.start);
    let (end_line, end_column) = source.line_and_column(place.span.end);
    json!({"file": source.name, "line": line, "column": column, "end_line": end_line, "end_column": end_column})
}

impl<'a> Mark<'a> {
    /// Only the first line of the place is marked, and only as much of it as fits.
    fn new(text: &str, (place, label): (Place, Option<&'a str>)) -> Mark<'a> {
        let start = text.floor_char_boundary((place.span.start as usize).min(text.trim_end().len()));
        let end = (place.span.end as usize).clamp(start, start + WIDTH / 2);
        Mark { range: start..line_end(text, start).min(text.ceil_char_boundary(end)), label }
    }
}

/// Where the line ends, or where it is cut if it runs on much further.
fn line_end(text: &str, from: usize) -> usize {
    let rest = &text[from..text.floor_char_boundary(from + 4 * WIDTH)];
    from + rest.find('\n').unwrap_or(rest.len())
}

/// The lines of one source that hold the places. A place with no label is the main one.
fn excerpt<'a>(
    sources: &'a Sources,
    first: (Place, Option<&'a str>),
    others: &[(Place, Option<&'a str>)],
) -> Snippet<'a, Annotation<'a>> {
    let source = sources.get(first.0.source);
    let text = &*source.text;
    let marks: Vec<Mark> = [first].iter().chain(others).map(|&spot| Mark::new(text, spot)).collect();
    let earliest = marks.iter().map(|mark| mark.range.start).min().unwrap_or(0);
    let start = text[..earliest].rfind('\n').map_or(0, |at| at + 1);
    let end = line_end(text, marks.iter().map(|mark| mark.range.end).max().unwrap_or(start));
    let annotations = marks.into_iter().map(|Mark { range, label }| {
        let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span(range.start - start..range.end - start).label(label)
    });
    let line = source.line_and_column(start as u32).0;
    Snippet::source(&text[start..end]).path(&source.name).line_start(line).annotations(annotations)
}
