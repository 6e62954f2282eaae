//! The SLD tree: each node holds the goals that are left, and each edge is one step on the first of them.

use hashbrown::HashMap;

use super::search::{History, answer_text, bindings, goals_text, search, unifier_text};
use super::{Bounds, Edge, EdgeKind, NodeId, NodeKind, Picture, Searched, Shape};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::conflict;
use crate::explain::quote::{head_text, source_of};
use crate::explain::stepper::{Call, CallKind, Control, Event, Observer, Removed, Stepper, Unifier};
use crate::machine::Machine;
use crate::phrase::substitution;
use crate::term::{Attributes, Record};

/// The label of the empty goal.
const PROVED: &str = "true";
/// Of the clauses that a cut removes from one call, this many are drawn.
const PRUNED_SHOWN: usize = 4;

/// What is kept beside each node.
#[derive(Default)]
struct Place {
    depth: usize,
    has_steps: bool,
    /// Its first goal as it was called, and as text.
    selected: Option<(Record, String)>,
}

struct Tree<'a> {
    picture: Picture,
    goal: &'a Goal,
    bounds: Bounds,
    history: History,
    /// By the stepper's numbers.
    nodes: HashMap<usize, NodeId>,
    places: Vec<Place>,
    /// The clause that each call is in.
    clauses: HashMap<usize, Source>,
}

impl Picture {
    pub fn sld_tree(m: &mut Machine, goal: &Goal, bounds: Bounds) -> Searched {
        let query = goal.text(m);
        let mut picture = Picture::titled(format!("SLD tree of {query}"), Shape::Tree);
        let root = picture.add_node(NodeKind::Goal, query.clone());
        picture.add_step(format!("The query is {query}"), Some(root));
        let (history, nodes, places) =
            (History::default(), HashMap::from([(0, root)]), vec![Place::default()]);
        let mut tree = Tree { picture, goal, bounds, history, nodes, places, clauses: HashMap::new() };
        let ending = search(m, goal, &mut tree);
        tree.history.conclude(m, tree.picture, ending)
    }
}

impl Observer for Tree<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        self.history.note(m, stepper, &event)?;
        let is_new = !self.nodes.contains_key(&stepper.node());
        let here = self.nodes[&if is_new { stepper.parent_node() } else { stepper.node() }];
        if is_new && self.picture.nodes.len() >= self.bounds.nodes {
            self.history.remark(self.bounds.size_remark());
            self.add_stub(here, NodeKind::Truncated, "the rest".to_owned(), "size bound");
            return Ok(Control::Stop);
        }
        match event {
            Event::Call(call) => return Ok(self.select(m, stepper, here, call)),
            Event::Resolved { call, clause, unifier } => {
                let source = source_of(m, clause);
                let caption = format!("Resolve {} with {}", self.selected(here), head_text(m, clause));
                self.clauses.insert(call.id, source.clone());
                let edge = self.descend(m, stepper, here, caption, Some(source.clone()), unifier);
                edge.source = Some(source);
            }
            Event::Solved { call, .. } if self.history.is_undecided(call) => {
                self.nodes.insert(stepper.node(), here);
                self.end(here, NodeKind::Truncated, "undecided", "is undecided: its search was cut short");
                return Ok(Control::Fail);
            }
            Event::Solved { call, unifier, .. } => {
                let why =
                    if call.kind == CallKind::Negation { ", as the negated goal has no proof" } else { "" };
                let caption = format!("{} succeeds{why}", self.selected(here));
                let source = call.caller.as_ref().map(|clause| source_of(m, clause));
                self.descend(m, stepper, here, caption, source, unifier);
            }
            Event::Branch { goal, is_negation } => {
                self.branch(m, stepper, here, stepper.show(m, goal), is_negation)
            }
            Event::Commit { call, is_cut: true, removed } => self.cut(m, stepper, here, call, removed),
            Event::Commit { removed, .. } => self.commit(m, stepper, here, removed),
            Event::Loop { call, ancestor } if self.history.ends_loop(m, stepper, call, ancestor) => {
                self.end(here, NodeKind::Loop, "repeats a goal above", "is already being proved: a loop");
                return Ok(Control::Fail);
            }
            Event::Mismatch { call, clause, head } if self.picture.nodes.len() < self.bounds.nodes => {
                if let Some(reason) = conflict::of_clause(m, stepper, call, clause, head)? {
                    self.refuse(here, stepper.show(m, head), &reason, source_of(m, clause));
                }
            }
            Event::Fail(call) if self.is_open(here) => {
                let reason = self.history.failure(call);
                self.end(here, NodeKind::Failure, &reason, &format!("fails ({reason})"));
            }
            Event::Refuted(_) => {
                self.picture.settle(here, NodeKind::Success, Some("so the negation fails".to_owned()));
                self.picture.add_step("The negated goal has a proof".to_owned(), Some(here));
            }
            Event::Exception { ball, .. } if self.is_open(here) => {
                let formal = m.heap.match_args(ball, atom!("error")).map_or(ball, |[formal, _]| formal);
                let formal = stepper.show(m, formal);
                self.end(here, NodeKind::Exception, &formal, &format!("raises {formal}"));
            }
            Event::Answer => {
                let answer = answer_text(m, self.goal)?;
                self.picture.settle(here, NodeKind::Success, (answer != PROVED).then(|| answer.clone()));
                let step =
                    self.picture.add_step(format!("No goal is left. The answer is {answer}"), Some(here));
                step.bindings = bindings(m, stepper, self.goal, &[]);
            }
            _ => {}
        }
        Ok(Control::Continue)
    }
}

impl Tree<'_> {
    fn selected(&self, node: NodeId) -> &str {
        self.places[node].selected.as_ref().map_or(&self.picture.nodes[node].label, |(_, text)| text)
    }

    /// Nothing has come of it yet.
    fn is_open(&self, node: NodeId) -> bool {
        !self.places[node].has_steps && self.picture.nodes[node].kind == NodeKind::Goal
    }

    fn end(&mut self, node: NodeId, kind: NodeKind, note: &str, predicate: &str) {
        self.picture.settle(node, kind, Some(note.to_owned()));
        self.picture.add_step(format!("{} {predicate}", self.selected(node)), Some(node));
    }

    fn select(&mut self, m: &mut Machine, stepper: &Stepper, here: NodeId, call: &Call) -> Control {
        let goal = Record::new(&mut m.heap, call.goal, Attributes::Drop);
        self.places[here].selected = Some((goal, stepper.show(m, call.goal)));
        if self.places[here].depth < self.bounds.depth {
            return Control::Continue;
        }
        self.history.give_up(m, stepper, call, self.bounds.depth_remark());
        self.end(here, NodeKind::Truncated, "depth bound", "is not followed, because of the bound on depth");
        Control::Fail
    }

    fn add_child(&mut self, parent: NodeId, kind: NodeKind, label: String) -> NodeId {
        self.places.push(Place { depth: self.places[parent].depth + 1, ..Place::default() });
        self.picture.add_node(kind, label)
    }

    /// The node that the stepper has just moved to, with no edge yet.
    fn add_goals(&mut self, m: &Machine, stepper: &Stepper, parent: NodeId) -> NodeId {
        let goals = stepper.goals();
        let label = if goals.is_empty() { PROVED.to_owned() } else { goals_text(m, stepper, &goals) };
        let node = self.add_child(parent, NodeKind::Goal, label);
        self.nodes.insert(stepper.node(), node);
        node
    }

    /// A step, which lights the clause `source`.
    fn descend(
        &mut self,
        m: &Machine,
        stepper: &Stepper,
        parent: NodeId,
        caption: String,
        source: Option<Source>,
        unifier: &Unifier,
    ) -> &mut Edge {
        let is_retry = std::mem::replace(&mut self.places[parent].has_steps, true);
        let node = self.add_goals(m, stepper, parent);
        let edge = self.picture.edges.len();
        let label = substitution(&unifier_text(m, stepper, unifier));
        self.picture.add_edge(parent, node).label = stepper.narrowing().after(&label, "; ");
        let step = self
            .picture
            .add_step(if is_retry { format!("Backtrack. {caption}") } else { caption }, Some(node));
        (step.source, step.bindings) = (source, bindings(m, stepper, self.goal, unifier));
        &mut self.picture.edges[edge]
    }

    fn branch(&mut self, m: &Machine, stepper: &Stepper, parent: NodeId, goal: String, is_negation: bool) {
        if !is_negation {
            self.descend(m, stepper, parent, format!("Try the branch {goal}"), None, &[]);
            return;
        }
        let node = self.add_goals(m, stepper, parent);
        self.picture.add_edge(parent, node).kind = EdgeKind::Negation;
        let step =
            self.picture.add_step(format!("Look for a proof of {goal}, in a search of its own"), Some(node));
        step.bindings = bindings(m, stepper, self.goal, &[]);
    }

    fn add_stub(&mut self, parent: NodeId, kind: NodeKind, label: String, note: &str) -> &mut Edge {
        let node = self.add_child(parent, kind, label);
        self.picture.nodes[node].note = Some(note.to_owned());
        self.picture.add_edge(parent, node)
    }

    /// A head that only a constraint keeps from matching is a branch, which fails at once.
    fn refuse(&mut self, parent: NodeId, head: String, reason: &str, source: Source) {
        let (caption, node) = (format!("{head} is {reason}"), self.picture.nodes.len());
        self.places[parent].has_steps = true;
        self.add_stub(parent, NodeKind::Failure, head, reason).source = Some(source.clone());
        self.picture.add_step(caption, Some(node)).source = Some(source);
    }

    fn cut(
        &mut self,
        m: &mut Machine,
        stepper: &Stepper,
        here: NodeId,
        call: Option<&Call>,
        removed: &[Removed],
    ) {
        let caption = match self.prune(m, removed, "removed by the cut") {
            0 => "The cut finds no branch to remove".to_owned(),
            1 => "The cut removes 1 branch".to_owned(),
            count => format!("The cut removes {count} branches"),
        };
        let source = call.and_then(|call| self.clauses.get(&call.id)).cloned();
        self.descend(m, stepper, here, caption, source, &[]).label = "cut".to_owned();
    }

    /// The goals stay the same, and so does the node.
    fn commit(&mut self, m: &mut Machine, stepper: &Stepper, here: NodeId, removed: &[Removed]) {
        self.nodes.insert(stepper.node(), here);
        if self.prune(m, removed, "the condition held") > 0 {
            self.picture
                .add_step("The condition holds, so its alternatives are dropped".to_owned(), Some(here));
        }
    }

    /// Draws the branches that are lost, and counts them.
    fn prune(&mut self, m: &mut Machine, removed: &[Removed], note: &str) -> usize {
        let mut count = 0;
        for choice in removed {
            let parent = self.nodes[&choice.node];
            let lost = self.lost(m, parent, choice);
            count += lost.len();
            let more =
                (lost.len() > PRUNED_SHOWN).then(|| (format!("{} more", lost.len() - PRUNED_SHOWN), None));
            for (label, source) in lost.into_iter().take(PRUNED_SHOWN).chain(more) {
                let edge = self.add_stub(parent, NodeKind::Pruned, label, note);
                (edge.kind, edge.source) = (EdgeKind::Pruned, source);
            }
        }
        count
    }

    /// The branches that a choice would have given: for clauses, those whose heads match the goal as it was called.
    fn lost(&self, m: &mut Machine, node: NodeId, choice: &Removed) -> Vec<(String, Option<Source>)> {
        let Some((goal, _)) = self.places[node].selected.as_ref().filter(|_| !choice.clauses.is_empty())
        else {
            return vec![(
                if choice.call.is_some() { "other answers" } else { "the other branch" }.to_owned(),
                None,
            )];
        };
        let mut lost = Vec::new();
        for clause in &choice.clauses {
            let matches = m.heap.tentatively(|heap| {
                let (goal, head) = (heap.load(goal), clause.load(heap).head);
                heap.can_unify(goal, head)
            });
            lost.extend(matches.then(|| (head_text(m, clause), Some(source_of(m, clause)))));
        }
        // The occurs check may have refused a head, which is no fault of the search.
        m.heap.refused = None;
        lost
    }
}
