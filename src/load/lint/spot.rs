//! Finding the spot inside a clause that a message should mark. Clauses keep only their whole span.

use crate::machine::Machine;
use crate::source::{Place, Span};
use crate::syntax::read::Lexer;

/// The tokens of a clause with their offsets.
fn tokens(text: &str) -> impl Iterator<Item = (usize, &str)> {
    Lexer::new(text, 0, false).flatten().map(|lexeme| (lexeme.span.start as usize, lexeme.span.of(text)))
}

fn within(clause: Place, offset: usize, length: usize) -> Place {
    let start = clause.span.start + offset as u32;
    Place { span: Span { start, end: start + length as u32 }, ..clause }
}

impl Machine {
    pub(in crate::load) fn text_at(&self, place: Place) -> &str {
        let Span { start, end } = place.span;
        self.sources.get(place.source).text.get(start as usize..end as usize).unwrap_or_default()
    }

    /// The occurrence of `word` in the clause that has `skipped` others before it, or else the clause.
    pub fn spot(&self, clause: Place, word: &str, skipped: usize) -> Place {
        let found = tokens(self.text_at(clause)).filter(|(_, token)| *token == word).nth(skipped);
        found.map_or(clause, |(at, _)| within(clause, at, word.len()))
    }

    /// The first occurrence of `word` after the head of the clause, or else the clause.
    pub fn spot_use(&self, clause: Place, word: &str) -> Place {
        let text = self.text_at(clause);
        let is_neck = |at: usize| [":-", "?-", "-->", "=>"].iter().any(|neck| text[at..].starts_with(neck));
        let found = tokens(text).skip_while(|&(at, _)| !is_neck(at)).find(|(_, token)| *token == word);
        found.map_or(clause, |(at, _)| within(clause, at, word.len()))
    }

    /// Where these words follow each other in the clause, or else the clause.
    pub(in crate::load) fn spot_phrase(&self, clause: Place, words: &[&str]) -> Place {
        let tokens: Vec<_> = tokens(self.text_at(clause)).collect();
        match tokens.windows(words.len()).find(|window| window.iter().map(|(_, token)| token).eq(words)) {
            Some(&[(start, _), .., (at, last)]) => within(clause, start, at + last.len() - start),
            _ => clause,
        }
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
