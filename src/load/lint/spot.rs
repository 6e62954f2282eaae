//! Finding the spot inside a clause that a message should mark. Clauses keep only their whole span.

use crate::machine::Machine;
use crate::source::{Place, Span};

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the word, comment, quoted text or other character that starts `text`.
fn token_length(text: &str, first: char) -> usize {
    let through =
        |skip: usize, end: &str| text[skip..].find(end).map_or(text.len(), |at| skip + at + end.len());
    match first {
        '%' => through(1, "\n"),
        '/' if text.starts_with("/*") => through(2, "*/"),
        '0' if text.starts_with("0'") => 2 + text[2..].chars().next().map_or(0, char::len_utf8),
        '\'' | '"' | '`' => through(1, &text[..1]),
        _ if is_word_character(first) => text.find(|c| !is_word_character(c)).unwrap_or(text.len()),
        _ => first.len_utf8(),
    }
}

/// The tokens of a clause with their offsets, roughly: symbols come one character at a time.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        next += token_length(&text[start..], text[start..].chars().next()?);
        Some((start, &text[start..next]))
    })
}

impl Machine {
    pub(in crate::load) fn text_at(&self, place: Place) -> &str {
        let Span { start, end } = place.span;
        self.sources.get(place.source).text.get(start as usize..end as usize).unwrap_or_default()
    }

    /// The occurrence of `word` in the clause that has `skipped` others before it, or else the clause.
    pub(in crate::load) fn spot(&self, clause: Place, word: &str, skipped: usize) -> Place {
        let found = tokens(self.text_at(clause)).filter(|(_, token)| *token == word).nth(skipped);
        found.map_or(clause, |(at, _)| {
            let start = clause.span.start + at as u32;
            Place { span: Span { start, end: start + word.len() as u32 }, ..clause }
        })
    }

    /// The full stop of the rule before, if the current term is laid out like one more goal of its body.
    pub(super) fn stray_full_stop(&self) -> Option<Place> {
        let load = &self.loader.current;
        let (current, (_, previous)) = (load.place?, load.last?);
        let between = Span { start: previous.span.end, end: current.span.start };
        let gap = self.text_at(Place { span: between, ..current });
        let is_rule = |place| [":-", "-->"].iter().any(|neck| self.text_at(place).contains(neck));
        let column = |place: Place| self.sources.get(place.source).line_and_column(place.span.start).1;
        let continues = previous.source == current.source
            && gap.matches('\n').count() <= 1
            && is_rule(previous)
            && !is_rule(current)
            && column(current) > column(previous);
        continues.then_some(Place { span: Span { start: between.start - 1, end: between.start }, ..previous })
    }
}
