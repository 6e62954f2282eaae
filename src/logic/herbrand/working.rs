//! The trace and the picture of Herbrand's procedure.

use std::ops::Range;

use super::grounding::{Instance, Level};
use super::{Ending, Grounding};
use crate::explain::finding::Block;
use crate::explain::picture::{NodeId, NodeKind, Picture, Shape};
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Formula, Term};
use crate::phrase::counted;

/// The most that each depth shows. The depths after `DEPTHS_SHOWN` are only counted, but for the last.
const TERMS_LISTED: usize = 20;
const INSTANCES_LISTED: usize = 40;
const INSTANCES_DRAWN: usize = 6;
const DEPTHS_SHOWN: usize = 6;
const SKOLEMS_LISTED: usize = 200;

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Block {
    Block::Table { header: header.iter().map(|&title| title.to_owned()).collect(), rows: rows.collect() }
}

fn left_out(total: usize, shown: usize) -> Option<String> {
    (total > shown).then(|| format!("and {} more", total - shown))
}

fn substitution(grounding: &Grounding, instance: &Instance) -> String {
    let bindings =
        grounding.substitution(instance).into_iter().map(|(name, value)| format!("{name}/{value}"));
    let bindings = Vec::from_iter(bindings).join(", ");
    if bindings.is_empty() { bindings } else { format!("{{{bindings}}}") }
}

impl Ending {
    fn is_refuted_at(&self, depth: usize, grounding: &Grounding) -> bool {
        matches!(self, Ending::Refuted(_)) && depth + 1 == grounding.levels.len()
    }

    fn verdict_at(&self, depth: usize, grounding: &Grounding) -> &'static str {
        if self.is_refuted_at(depth, grounding) { "unsatisfiable" } else { "satisfiable" }
    }

    fn needs(&self, instance: usize) -> bool {
        matches!(self, Ending::Refuted(Some(needed)) if needed.binary_search(&instance).is_ok())
    }

    /// At most so many of these instances, with those that the proof needs before any other.
    fn choose(&self, instances: Range<usize>, most: usize) -> Vec<usize> {
        let needed = instances.clone().filter(|&number| self.needs(number));
        let mut chosen =
            Vec::from_iter(needed.chain(instances.filter(|&number| !self.needs(number))).take(most));
        chosen.sort_unstable();
        chosen
    }
}

pub fn blocks(grounding: &Grounding, clauses: &Clauses, ending: &Ending) -> Vec<Block> {
    let mut blocks = existential_instantiation(clauses);
    blocks.extend(clauses.working());
    if let Some(name) = grounding.universe.invented.as_ref().filter(|_| grounding.has_variables()) {
        blocks.push(Block::Remark(format!("They have no constant, so {name} names an arbitrary object.")));
    }
    for (depth, before, level) in grounding.steps() {
        if depth < DEPTHS_SHOWN || depth + 1 == grounding.levels.len() {
            blocks.push(Block::Heading(format!("Universal instantiation, depth {depth}")));
            blocks.extend(universal_instantiation(grounding, before, level, ending));
            let (instances, verdict) =
                (counted(level.instances, "instance"), ending.verdict_at(depth, grounding));
            blocks.push(Block::Remark(format!("{instances} so far: {verdict}")));
        }
    }
    if grounding.levels.len() > 1 {
        let rows = grounding.steps().map(|(depth, _, level)| {
            let counts = [depth, level.terms, level.instances].map(|number| number.to_string());
            counts.into_iter().chain([ending.verdict_at(depth, grounding).to_owned()]).collect()
        });
        blocks.push(Block::Heading("Summary".to_owned()));
        blocks.push(table(&["depth", "terms", "instances", "together"], rows));
    }
    blocks
}

fn existential_instantiation(clauses: &Clauses) -> Vec<Block> {
    if clauses.skolems.is_empty() {
        return Vec::new();
    }
    let rows = clauses.skolems.iter().take(SKOLEMS_LISTED).map(|(variable, term)| {
        let is_constant = matches!(term, Term::Function(_, args) if args.is_empty());
        let kind = if is_constant { "a new constant" } else { "a new function" };
        vec![format!("∃{variable}"), format!("{{{variable}/{term}}}"), kind.to_owned()]
    });
    let mut blocks = vec![Block::Heading("Existential instantiation".to_owned()), table(&[], rows)];
    blocks.extend(left_out(clauses.skolems.len(), SKOLEMS_LISTED).map(Block::Remark));
    blocks
}

fn universal_instantiation(
    grounding: &Grounding,
    before: Level,
    level: Level,
    ending: &Ending,
) -> Vec<Block> {
    let mut blocks = Vec::new();
    if grounding.has_variables() {
        let new = &grounding.universe.members[before.terms..level.terms];
        let listed = new.iter().take(TERMS_LISTED).map(|&id| grounding.universe.term(id).to_string());
        let listed = Vec::from_iter(listed.chain(left_out(new.len(), TERMS_LISTED))).join(", ");
        blocks.push(Block::Remark(format!("{}: {listed}", counted(new.len(), "new term"))));
    }
    let new = before.instances..level.instances;
    let rows = ending.choose(new.clone(), INSTANCES_LISTED).into_iter().map(|number| {
        let instance = &grounding.instances[number];
        let origin = format!("from {}", instance.clause + 1);
        vec![grounding.clause(instance).to_string(), origin, substitution(grounding, instance)]
    });
    blocks.push(table(&[], rows));
    blocks.extend(left_out(new.len(), INSTANCES_LISTED).map(Block::Remark));
    blocks
}

/// The query, under it each depth, and under each depth the instances that it adds.
pub fn picture(grounding: &Grounding, query: &Formula, ending: &Ending) -> Picture {
    let mut picture = Picture::titled(format!("Herbrand's procedure for {query}"), Shape::Tree);
    let root = picture.add_node(NodeKind::Goal, query.to_string());
    picture.add_step(
        "Negate the query, and look for instances that contradict each other".to_owned(),
        Some(root),
    );
    for (depth, before, level) in grounding.steps() {
        let label = format!(
            "depth {depth}\n{}, {}",
            counted(level.terms, "term"),
            counted(level.instances, "instance")
        );
        let node = picture.add_node(NodeKind::Goal, label);
        picture.add_edge(root, node);
        picture.add_step(format!("Instantiate with the terms up to depth {depth}"), Some(node));
        if depth < DEPTHS_SHOWN || depth + 1 == grounding.levels.len() {
            draw_instances(&mut picture, node, grounding, before.instances..level.instances, ending);
        }
        let verdict = ending.verdict_at(depth, grounding);
        let kind = if ending.is_refuted_at(depth, grounding) { NodeKind::Success } else { NodeKind::Failure };
        picture.settle(node, kind, Some(verdict.to_owned()));
        picture.add_step(format!("The instances up to depth {depth} are {verdict}"), Some(node));
    }
    let (kind, verdict) = match ending {
        Ending::Refuted(_) => (NodeKind::Success, "entailed".to_owned()),
        Ending::Satisfied(_) => (NodeKind::Failure, "not entailed".to_owned()),
        Ending::GaveUp(why) => (NodeKind::Truncated, format!("unknown: {why}")),
    };
    picture.settle(root, kind, Some(verdict.clone()));
    picture.add_step(format!("The query is {verdict}"), Some(root));
    picture
}

fn draw_instances(
    picture: &mut Picture,
    parent: NodeId,
    grounding: &Grounding,
    new: Range<usize>,
    ending: &Ending,
) {
    for number in ending.choose(new.clone(), INSTANCES_DRAWN) {
        let instance = &grounding.instances[number];
        let clause = grounding.clause(instance);
        let node = picture.add_node(NodeKind::Fact, clause.to_string());
        if ending.needs(number) {
            picture.settle(node, NodeKind::Success, Some("needed".to_owned()));
        }
        picture.add_edge(parent, node).label = substitution(grounding, instance);
        let step =
            picture.add_step(format!("An instance of {}", grounding.clauses[instance.clause]), Some(node));
        (step.source, step.bindings) = (Some(clause.source), grounding.substitution(instance));
    }
    if let Some(rest) = left_out(new.len(), INSTANCES_DRAWN) {
        let node = picture.add_node(NodeKind::Truncated, rest);
        picture.add_edge(parent, node);
    }
}
