//! What DPLL did: its counts, its trace and its tree.

use super::Rule;
use crate::explain::picture::{NodeId, NodeKind, Picture, Shape};
use crate::logic::Detail;
use crate::logic::sat::instance::{Instance, Lit};
use crate::logic::sat::sheet::{Sheet, abridged};
use crate::logic::sat::{Answer, Search};
use crate::phrase::counted;

const MOST_NODES: usize = 500;
const EARLY_TERMINATION: &str = "early termination";

pub struct Record<'a> {
    instance: &'a Instance,
    pure_symbols: u64,
    unit_clauses: u64,
    splits: u64,
    /// For each split on the way here, the number of assignments before it.
    levels: Vec<usize>,
    sheet: Sheet,
    tree: Option<Tree>,
}

impl<'a> Record<'a> {
    pub fn new(instance: &'a Instance, detail: Detail) -> Record<'a> {
        let (sheet, tree) = (Sheet::new(detail.trace), detail.picture.then(Tree::new));
        Record { instance, pure_symbols: 0, unit_clauses: 0, splits: 0, levels: Vec::new(), sheet, tree }
    }

    /// `before` is the number of assignments that still stand.
    pub fn assign(&mut self, literal: Lit, rule: Rule, before: usize) {
        match rule {
            Rule::Pure => self.pure_symbols += 1,
            Rule::Unit(_) => self.unit_clauses += 1,
            Rule::Split => {
                self.splits += 1;
                self.levels.push(before);
            }
            Rule::Backtrack => self.levels.truncate(self.levels.partition_point(|&start| start <= before)),
        }
        let (instance, level) = (self.instance, self.levels.len());
        let why = || grounds(instance, literal, rule);
        self.sheet
            .add(|| [level.to_string(), rule.name().to_owned(), instance.assignment_text(literal), why()]);
        if let Some(tree) = self.tree.as_mut().and_then(Tree::with_room) {
            tree.path.truncate(before + 1);
            let note = match rule {
                Rule::Unit(clause) => {
                    format!("unit clause {}", instance.clause_text(instance.clause(clause)))
                }
                _ => rule.name().to_owned(),
            };
            let caption = format!("{}, by {}: {}", instance.assignment_text(literal), rule.name(), why());
            tree.assign(instance, literal, note, caption);
        }
    }

    pub fn fail(&mut self, clause: usize) {
        let instance = self.instance;
        self.end_branch(NodeKind::Failure, || {
            format!("{} is false", instance.clause_text(instance.clause(clause)))
        });
    }

    pub fn succeed(&mut self, unassigned: impl Iterator<Item = usize>) {
        let own = unassigned.take_while(|&symbol| symbol < self.instance.own_symbols());
        let free = abridged(own.map(|symbol| self.instance.names()[symbol].clone()), ", ");
        self.end_branch(NodeKind::Success, || match free.as_str() {
            "" => "every clause is true".to_owned(),
            free => format!("every clause is true, with any value for {free}"),
        });
    }

    fn end_branch(&mut self, kind: NodeKind, why: impl Fn() -> String) {
        let level = self.levels.len();
        self.sheet.add(|| [level.to_string(), EARLY_TERMINATION.to_owned(), String::new(), why()]);
        if let Some(tree) = self.tree.as_mut().and_then(Tree::with_room) {
            tree.grow(kind, why(), format!("Early termination: {}", why()));
        }
    }

    pub fn finish(self, answer: Answer) -> Search {
        let effort = format!(
            "after {}, {} and {}",
            counted(self.pure_symbols, "pure symbol"),
            counted(self.unit_clauses, "unit clause"),
            counted(self.splits, "split"),
        );
        let working = self.sheet.finish("DPLL", &["step", "level", "rule", "assignment", "because"]);
        Search { answer, effort, working, picture: self.tree.map(|tree| tree.picture) }
    }
}

impl Rule {
    fn name(self) -> &'static str {
        match self {
            Rule::Pure => "pure symbol",
            Rule::Unit(_) => "unit clause",
            Rule::Split => "split",
            Rule::Backtrack => "backtrack",
        }
    }
}

fn grounds(instance: &Instance, literal: Lit, rule: Rule) -> String {
    match rule {
        Rule::Pure => format!(
            "the clauses left have {} but not {}",
            instance.literal_text(literal),
            instance.literal_text(!literal)
        ),
        Rule::Unit(clause) => match instance.clause(clause) {
            [_] => format!("{} is a clause", instance.literal_text(literal)),
            clause => format!("the rest of {} is false", instance.clause_text(clause)),
        },
        Rule::Split => "no symbol is pure and no clause is unit".to_owned(),
        Rule::Backtrack => format!("{} led to no model", instance.assignment_text(!literal)),
    }
}

struct Tree {
    picture: Picture,
    /// From the root to the latest node, each but the root with the assignment that it made.
    path: Vec<(NodeId, Option<(String, String)>)>,
}

impl Tree {
    fn new() -> Tree {
        let mut picture = Picture::titled("The search of DPLL".to_owned(), Shape::Tree);
        let root = picture.add_node(NodeKind::Goal, "{}".to_owned());
        picture.add_step("Start with the empty model".to_owned(), Some(root));
        Tree { picture, path: vec![(root, None)] }
    }

    /// None once the tree is full, which its last node and a remark then say.
    fn with_room(&mut self) -> Option<&mut Tree> {
        if self.picture.nodes.len() == MOST_NODES {
            let remark = format!("The search goes on; the picture stops at {MOST_NODES} nodes.");
            self.grow(NodeKind::Truncated, String::new(), remark.clone());
            self.picture.remarks.push(remark);
        }
        (self.picture.nodes.len() < MOST_NODES).then_some(self)
    }

    fn assign(&mut self, instance: &Instance, literal: Lit, note: String, caption: String) {
        let node = self.grow(NodeKind::Goal, instance.assignment_text(literal), caption);
        self.picture.nodes[node].note = Some(note);
        let binding = (instance.names()[literal.symbol()].clone(), literal.is_positive().to_string());
        if let Some(step) = self.picture.steps.last_mut() {
            step.bindings.push(binding.clone());
        }
        self.path.push((node, Some(binding)));
    }

    fn grow(&mut self, kind: NodeKind, label: String, caption: String) -> NodeId {
        let node = self.picture.add_node(kind, label);
        if let Some(&(parent, _)) = self.path.last() {
            self.picture.add_edge(parent, node);
        }
        let model = self.path.iter().filter_map(|(_, binding)| binding.clone()).collect();
        self.picture.add_step(caption, Some(node)).bindings = model;
        node
    }
}
