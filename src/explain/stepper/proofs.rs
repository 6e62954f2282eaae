//! The proof of the running derivation: a log of its steps, each after its parent.

use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::HashSet;

use super::Stepper;
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::narrowing::Narrowing;
use crate::explain::proof::{Node, NodeId, Proof};
use crate::explain::quote::source_of;
use crate::machine::Machine;
use crate::program::Clause;
use crate::term::{Attributes, Cell, Heap, Record};

#[derive(Clone)]
pub enum Reason {
    Clause(Rc<Clause>),
    BuiltIn,
    /// An answer of a table, whose proof is kept.
    Proved(NodeId),
}

#[derive(Clone)]
pub struct Entry {
    pub goal: Cell,
    reason: Reason,
    pub parent: Option<usize>,
    narrowing: Narrowing,
}

#[derive(Default)]
pub struct Log {
    query: Option<Cell>,
    entries: Vec<Entry>,
    /// The proofs of the tables' answers.
    kept: Vec<Node>,
    /// The answers given before the query started again, and since.
    skipped: HashSet<Record>,
    given: Vec<Record>,
}

impl Log {
    pub fn of_query(goal: Cell) -> Log {
        Log { query: Some(goal), ..Log::default() }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.entries.truncate(length);
    }

    pub fn since(&self, first: usize) -> &[Entry] {
        &self.entries[first..]
    }

    pub fn extend(&mut self, entries: Vec<Entry>) {
        self.entries.extend(entries);
    }

    pub fn add(&mut self, goal: Cell, reason: Reason, parent: Option<usize>, narrowing: Narrowing) -> usize {
        self.entries.push(Entry { goal, reason, parent, narrowing });
        self.entries.len() - 1
    }

    pub fn skip_given_answers(&mut self) {
        self.skipped.extend(self.given.drain(..));
    }

    /// Notes the query's answer, and says whether it was not given before the query started again.
    pub fn is_new_answer(&mut self, heap: &mut Heap) -> bool {
        let answer = Record::new(heap, self.query.unwrap_or(Cell::TRUE), Attributes::Drop);
        let is_new = !self.skipped.contains(&answer);
        self.given.push(answer);
        is_new
    }
}

impl Stepper {
    /// The nodes of the entries from `first` on, numbered after the kept ones; and the roots among them.
    fn nodes(&self, m: &mut Machine, first: usize) -> Outcome<(Vec<Node>, Vec<NodeId>)> {
        let entries = self.log.since(first);
        let (mut nodes, mut children) = (Vec::new(), vec![Vec::new(); entries.len() + 1]);
        for (at, entry) in entries.iter().enumerate().rev() {
            self.check_text(m)?;
            let mut add = |source| {
                let own = std::mem::take(&mut children[at + 1]).into_iter().rev().collect();
                nodes.push(Node {
                    goal: self.show(m, entry.goal),
                    source,
                    children: own,
                    narrowing: entry.narrowing.clone(),
                });
                self.log.kept.len() + nodes.len() - 1
            };
            let node = match &entry.reason {
                Reason::Clause(clause) => add(source_of(m, clause)),
                Reason::BuiltIn => add(Source::BuiltIn),
                Reason::Proved(node) => *node,
            };
            children[entry.parent.and_then(|parent| (parent + 1).checked_sub(first)).unwrap_or(0)].push(node);
        }
        Ok((nodes, children.swap_remove(0).into_iter().rev().collect()))
    }

    /// Keeps the proof that starts at this entry.
    pub(super) fn keep_proof(&mut self, m: &mut Machine, first: usize) -> Outcome<NodeId> {
        let (nodes, _) = self.nodes(m, first)?;
        self.log.kept.extend(nodes);
        Ok(self.log.kept.len() - 1)
    }

    /// Of the answer that has just been found.
    pub fn proof(&self, m: &mut Machine) -> Outcome<Proof> {
        let (mut own, roots) = self.nodes(m, 0)?;
        let kept = &self.log.kept;
        let root = match roots[..] {
            [only] => only,
            _ => {
                own.push(Node {
                    goal: self.show(m, self.log.query.unwrap_or(Cell::TRUE)),
                    source: Source::Query,
                    children: roots,
                    narrowing: Narrowing::default(),
                });
                kept.len() + own.len() - 1
            }
        };
        let node = |id: NodeId| kept.get(id).unwrap_or_else(|| &own[id - kept.len()]);
        let (mut used, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(id) = pending.pop() {
            pending.extend(used.insert(id).then_some(&node(id).children).into_iter().flatten());
        }
        used.range(..kept.len()).for_each(|&id| self.count_text(&kept[id].goal));
        let used = Vec::from_iter(used);
        let renumbered = |&id: &NodeId| {
            let Node { goal, source, children, narrowing } = node(id);
            Node {
                goal: goal.clone(),
                source: source.clone(),
                narrowing: narrowing.clone(),
                children: children.iter().map(|child| used.partition_point(|id| id < child)).collect(),
            }
        };
        Ok(Proof { nodes: used.iter().map(renumbered).collect() })
    }
}
