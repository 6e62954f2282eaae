//! A conversion to conjunctive normal form.

use super::Poll;
use super::clause::Clause;
use super::cnf::{CONVERSION_LIMIT, Conversion, convert};
use super::formula::Formula;
use crate::exception::Outcome;
use crate::explain::finding::Block;
use crate::explain::picture::{NodeKind, Picture};

/// A picture shows no more clauses.
const MOST_DRAWN: usize = 64;

pub struct NormalForm {
    pub formula: Formula,
    pub conversion: Conversion,
    pub is_traced: bool,
}

impl NormalForm {
    pub fn of(formula: &Formula, is_traced: bool, poll: Poll) -> Outcome<NormalForm> {
        Ok(NormalForm { formula: formula.clone(), conversion: convert(formula, poll)?, is_traced })
    }

    /// The name of each step, and the formula after it if that has changed.
    fn changes(&self) -> impl Iterator<Item = (&'static str, Option<&Formula>)> {
        let steps = &self.conversion.steps;
        let before = [&self.formula].into_iter().chain(steps.iter().map(|(_, formula)| formula));
        steps.iter().zip(before).map(|((name, after), before)| (*name, (after != before).then_some(after)))
    }

    /// How the clauses differ in meaning from the formula, and why.
    pub fn remarks(&self) -> Vec<String> {
        let made = &self.conversion.clauses;
        let encoded = (!made.definitions.is_empty()).then(|| {
            format!(
                "Distribution would give more than {CONVERSION_LIMIT} clauses, the limit. This is a Tseitin \
                 encoding, in which new symbols stand for subformulas."
            )
        });
        let mut remarks: Vec<String> = encoded.into_iter().chain(made.skolem_remark()).collect();
        if !remarks.is_empty() {
            remarks.push(
                "The clauses are satisfiable just when the formula is, but are not equivalent to it.".into(),
            );
        }
        if made.clauses.is_empty() {
            remarks.push("No clause is left: the formula is true in every model.".into());
        }
        remarks
    }

    pub fn blocks(&self) -> Vec<Block> {
        let mut blocks = Vec::new();
        if self.is_traced {
            blocks.push(Block::Remark(self.formula.to_string()));
            for (number, (name, change)) in (1..).zip(self.changes()) {
                blocks.push(Block::Heading(format!("{number}. {name}")));
                blocks.push(Block::Remark(change.map_or("nothing to do".to_owned(), Formula::to_string)));
            }
            blocks.push(Block::Heading("Clauses".to_owned()));
        }
        let row = |clause: &Clause| {
            [clause.to_string(), clause.kind().name().to_owned()].into_iter().chain(as_rule(clause)).collect()
        };
        let rows: Vec<_> = self.conversion.clauses.clauses.iter().map(row).collect();
        blocks.extend((!rows.is_empty()).then(|| Block::Table { header: Vec::new(), rows }));
        blocks.extend(self.remarks().into_iter().map(Block::Remark));
        blocks
    }

    /// The steps from the top down, and the clauses under the last.
    pub fn picture(&self) -> Picture {
        let mut picture = Picture::outline(format!("CNF of {}", self.formula));
        picture.grow(None, NodeKind::Goal, &self.formula.to_string(), "", None);
        for (name, formula) in self.changes().filter_map(|(name, change)| Some((name, change?))) {
            picture.grow(Some(picture.nodes.len() - 1), NodeKind::Goal, &formula.to_string(), name, None);
        }
        let (last, clauses) = (Some(picture.nodes.len() - 1), &self.conversion.clauses.clauses);
        for clause in clauses.iter().take(MOST_DRAWN) {
            let kind = clause.kind().name();
            let note = as_rule(clause).map_or(kind.to_owned(), |rule| format!("{kind}: {rule}"));
            picture.grow(last, NodeKind::Fact, &clause.to_string(), &note, None);
        }
        if clauses.len() > MOST_DRAWN {
            picture.grow(
                last,
                NodeKind::Truncated,
                &format!("{} more", clauses.len() - MOST_DRAWN),
                "",
                None,
            );
        }
        picture.remarks = self.remarks();
        picture
    }
}

fn as_rule(clause: &Clause) -> Option<String> {
    clause.implication().map(|rule| rule.to_string())
}
