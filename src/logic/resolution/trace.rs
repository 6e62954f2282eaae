//! The working of a search: each given clause, what it yields, and what is deleted.

use super::infer::{Answers, ClauseId, Origin};
use super::input::Named;
use super::replay::Replay;
use super::search::{Event, Fate, MOST_EVENTS, Search};
use super::terms::Terms;
use crate::explain::finding::{Block, braces, justification};
use crate::logic::cnf::Clauses;

/// The trace ends once its tables hold so many bytes.
const MOST_TEXT: usize = 1 << 20;

struct Trace<'a> {
    replay: Replay<'a>,
    blocks: Vec<Block>,
    /// Of the table that is being filled.
    rows: Vec<Vec<String>>,
    text: usize,
}

pub fn working(terms: &mut Terms, search: &Search, clauses: &Clauses) -> Vec<Block> {
    let mut blocks = vec![
        Block::Heading("Resolution".to_owned()),
        Block::Remark(search.strategy.description().to_owned()),
    ];
    blocks.extend(clauses.remarks());
    if search.calculus.answers == Answers::Definite {
        blocks.push(Block::Remark(
            "Every use of the query must give its variables the same values.".to_owned(),
        ));
    }
    let replay = Replay::new(terms, search.input, search.calculus.answers);
    let mut trace = Trace { replay, blocks, rows: Vec::new(), text: 0 };
    let mut shown = 0;
    while shown < search.events.len() && trace.text < MOST_TEXT {
        match search.events[shown] {
            Event::Given(id, ref eligible) => trace.given(id, eligible),
            Event::Made(origin, fate) => trace.made(origin, fate),
            Event::Deleted { clause, by } => trace.deleted(clause, by),
        }
        shown += 1;
    }
    trace.close_table();
    if shown == MOST_EVENTS || shown < search.events.len() {
        trace.blocks.push(Block::Remark(format!("The trace stops here, after {shown} steps.")));
    }
    trace.blocks
}

impl Trace<'_> {
    fn close_table(&mut self) {
        if !self.rows.is_empty() {
            self.blocks.push(Block::Table { header: Vec::new(), rows: std::mem::take(&mut self.rows) });
        }
    }

    fn add_row(&mut self, number: String, clause: String, remark: String) {
        self.text += clause.len() + remark.len();
        self.rows.push(vec![number, clause, remark]);
    }

    fn given(&mut self, id: ClauseId, eligible: &[usize]) {
        self.close_table();
        let clause = &self.replay.clauses[&id];
        let mut text = format!("Given {}: {}", id + 1, self.replay.text(clause));
        if eligible.len() < self.replay.terms.split_answers(&clause.literals).0.len() {
            let alone = |&place: &usize| Named { literals: vec![clause.literals[place]], ..clause.clone() };
            let literals: Vec<String> =
                eligible.iter().map(|place| self.replay.text(&alone(place))).collect();
            text += &format!(", on {}", literals.join(" and "));
        }
        self.text += text.len();
        self.blocks.push(Block::Remark(text));
    }

    fn made(&mut self, origin: Origin, fate: Fate) {
        let premises: Vec<usize> = origin.premises().map(|premise| premise + 1).collect();
        let mut remark = justification(&self.replay.rule(origin), &premises);
        let (mut number, mut text) = (String::new(), "…".to_owned());
        if let Some((clause, unifier)) = self.replay.make(origin) {
            text = self.replay.text(&clause);
            if let Some(unifier) = braces(&unifier) {
                remark += &format!(" {unifier}");
            }
            if let Fate::Kept(id) = fate {
                self.replay.clauses.insert(id, clause);
            }
        }
        match fate {
            Fate::Kept(id) => number = format!("{}.", id + 1),
            Fate::Tautology => remark += "; deleted: a tautology",
            Fate::SubsumedBy(by) => remark += &format!("; deleted: subsumed by {}", by + 1),
            Fate::TooLarge => remark += "; deleted: too large",
        }
        self.add_row(number, text, remark);
    }

    fn deleted(&mut self, id: ClauseId, by: ClauseId) {
        let text = self.replay.text(&self.replay.clauses[&id]);
        self.add_row(String::new(), text, format!("{} is deleted: subsumed by {}", id + 1, by + 1));
    }
}
