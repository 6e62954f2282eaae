//! A refutation: its lines, its witnesses and its graph.

use hashbrown::{HashMap, HashSet};

use super::infer::{Answers, ClauseId, Origin, Place, Rule};
use super::replay::{Bindings, Replay};
use super::search::Search;
use super::terms::Terms;
use crate::explain::Source;
use crate::explain::finding::{ProofLine, braces, justification};
use crate::explain::picture::{NodeKind, Picture, Shape};

const MOST_NODES: usize = 500;
const LABEL_WIDTH: usize = 32;
/// Answers are merged pair by pair, which is not worth the time for more.
const MOST_MERGED_ANSWERS: usize = 30;

pub struct Refutation<'a> {
    search: &'a Search<'a>,
    empty: ClauseId,
    /// The clauses that it uses: those of the input, and then each after its premises.
    used: Vec<ClauseId>,
}

impl<'a> Refutation<'a> {
    pub fn new(search: &'a Search<'a>, empty: ClauseId) -> Refutation<'a> {
        let origin = |id: ClauseId| search.store.clauses[id].origin;
        let (mut used, mut rest) = (HashSet::<ClauseId>::from_iter([empty]), vec![empty]);
        while let Some(id) = rest.pop() {
            rest.extend(origin(id).premises().filter(|&premise| used.insert(premise)));
        }
        let mut used = Vec::from_iter(used);
        used.sort_unstable_by_key(|&id| (matches!(origin(id), Origin::Inference(..)), id));
        Refutation { search, empty, used }
    }

    fn origins(&self) -> impl Iterator<Item = (ClauseId, Origin)> {
        self.used.iter().map(|&id| (id, self.search.store.clauses[id].origin))
    }

    pub fn steps(&self) -> usize {
        self.origins().filter(|(_, origin)| matches!(origin, Origin::Inference(..))).count()
    }

    pub fn lines(&self, terms: &mut Terms) -> Vec<ProofLine> {
        let numbers: HashMap<ClauseId, usize> = self.used.iter().copied().zip(1..).collect();
        let mut replay = Replay::new(terms, self.search.input, self.search.calculus.answers);
        let line = |(id, origin): (ClauseId, Origin)| {
            let (clause, unifier) = replay.make(origin)?;
            let (statement, rule) = (replay.text(&clause), replay.rule(origin));
            replay.clauses.insert(id, clause);
            let premises = origin.premises().map(|premise| numbers[&premise]).collect();
            Some(ProofLine { statement, rule, premises, unifier })
        };
        self.origins().map_while(line).collect()
    }

    /// Follows the query's variables through the proof. Empty if their values are too large.
    pub fn witnesses(&self, terms: &mut Terms) -> Vec<Bindings> {
        let (input, empty) = (self.search.input, self.empty);
        let answers = match self.search.calculus.answers {
            Answers::Ignored if input.asked.is_empty() => return Vec::new(),
            Answers::Ignored => Answers::Collected,
            other => other,
        };
        let mut replay = Replay::new(terms, input, answers);
        for (id, origin) in self.origins() {
            let Some((clause, _)) = replay.make(origin) else { return Vec::new() };
            replay.clauses.insert(id, clause);
        }
        while merge_two_answers(&mut replay, empty) {}
        let (clause, terms) = (&replay.clauses[&empty], &*replay.terms);
        let witness = |atom| {
            let values = terms.atomic(atom, &clause.names).args;
            input
                .asked
                .iter()
                .zip(values)
                .map(|(name, value)| (name.to_string(), value.to_string()))
                .collect()
        };
        let mut witnesses: Vec<Bindings> =
            clause.literals.iter().map(|answer| witness(answer.atom)).collect();
        witnesses.sort();
        witnesses
    }

    /// Of a long proof, it shows the end.
    pub fn picture(&self, title: String, lines: &[ProofLine]) -> Picture {
        let mut picture = Picture::titled(title, Shape::Graph);
        let hidden = lines.len().saturating_sub(MOST_NODES);
        for ((number, line), (id, origin)) in (1..).zip(lines).zip(self.origins()).skip(hidden) {
            let (kind, source) = match origin {
                Origin::Input(input) => match self.search.input.source(input) {
                    Source::Query => (NodeKind::Goal, None),
                    source => (NodeKind::Fact, Some(source.clone())),
                },
                _ => (if id == self.empty { NodeKind::Success } else { NodeKind::Goal }, None),
            };
            let node = picture.add_node(kind, label(number, &line.statement));
            picture.nodes[node].note =
                if line.premises.is_empty() { Some(line.rule.clone()) } else { braces(&line.unifier) };
            for premise in line.premises.iter().filter_map(|premise| premise.checked_sub(hidden + 1)) {
                picture.add_edge(node, premise);
            }
            let caption =
                format!("{number}. {} ({})", line.statement, justification(&line.rule, &line.premises));
            let step = picture.add_step(caption, Some(node));
            (step.source, step.bindings) = (source, line.unifier.clone());
        }
        if hidden > 0 {
            picture.remarks.push(format!("only the last {MOST_NODES} of {} lines are drawn", lines.len()));
        }
        picture
    }
}

/// Breaks its lines between literals, which a renderer would not know to do.
fn label(number: usize, clause: &str) -> String {
    let mut lines = vec![format!("{number}.")];
    for (place, piece) in clause.split_inclusive('∨').map(str::trim).enumerate() {
        match lines.last_mut() {
            Some(line) if place == 0 || line.chars().count() + piece.chars().count() < LABEL_WIDTH => {
                *line += &format!(" {piece}");
            }
            _ => lines.push(piece.to_owned()),
        }
    }
    lines.join("\n")
}

/// A factor of a disjunction of answers holds too, and has fewer alternatives.
fn merge_two_answers(replay: &mut Replay, clause: ClauseId) -> bool {
    let count = replay.clauses[&clause].literals.len().min(MOST_MERGED_ANSWERS);
    let place = |literal| Place { clause, literal };
    let mut pairs = (0..count).flat_map(|j| (0..j).map(move |i| (i, j)));
    let factor = pairs.find_map(|(i, j)| replay.make(Origin::Inference(Rule::Factoring, place(i), place(j))));
    factor.map(|(factor, _)| replay.clauses.insert(clause, factor)).is_some()
}
