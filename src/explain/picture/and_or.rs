//! Backward chaining as an AND-OR graph. Goals that are variants share a node, and each try of a rule joins
//! the arcs to its premises.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::search::{History, answer_text, bindings, search};
use super::{Bounds, EdgeKind, NodeId, NodeKind, Picture, Searched, Shape};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::quote::{self, head_text, source_of};
use crate::explain::stepper::{
    Call, CallKind, Control, Event, Observer, Stepper, Unifier, constrained_variable,
};
use crate::machine::Machine;
use crate::phrase::counted;
use crate::program::{Clause, ClauseKind};

const ROOT: NodeId = 0;
/// A search may go round a small graph for ever, so its steps have a bound too.
const STEPS_PER_NODE: usize = 10;
const INSTANCES_SHOWN: usize = 3;

/// A node of the SLD tree.
#[derive(Default)]
struct Moment {
    parent: Option<usize>,
    /// The call that is made here, with its own parent and its node in the graph.
    selected: Option<(usize, Option<usize>, NodeId)>,
}

struct Graph<'a> {
    picture: Picture,
    goal: &'a Goal,
    bounds: Bounds,
    history: History,
    /// By the text that all variants of a goal have.
    nodes: HashMap<String, NodeId>,
    calls: HashMap<usize, NodeId>,
    moments: HashMap<usize, Moment>,
    /// The conjunctions that start at a node.
    tries: HashMap<NodeId, Vec<usize>>,
    /// What a goal has been proved for.
    instances: HashMap<NodeId, Vec<String>>,
    /// The domains that a goal narrowed at its first step.
    narrowed: HashMap<NodeId, String>,
    /// How many goals wait for each call.
    waiting: HashMap<usize, usize>,
    /// Of each try that has not come to its end: its node, and the key and text of the premises that are left.
    unreached: BTreeMap<usize, (NodeId, Vec<(String, String)>)>,
    /// The try that each call, or the query, has last added to.
    latest: HashMap<Option<usize>, usize>,
    /// The last step was on a fact or a built-in.
    is_given: bool,
}

impl Picture {
    pub fn and_or_graph(m: &mut Machine, goal: &Goal, bounds: Bounds) -> Searched {
        let query = goal.text(m);
        let mut picture = Picture::titled(format!("Backward chaining from {query}"), Shape::Graph);
        picture.add_node(NodeKind::Goal, query.clone());
        picture.add_step(format!("The query is {query}"), Some(ROOT));
        let nodes = HashMap::from([(quote::show(m, goal.term), ROOT)]);
        let (history, calls, moments, tries, instances, waiting, unreached, latest) = Default::default();
        let mut graph = Graph {
            picture,
            goal,
            bounds,
            history,
            nodes,
            calls,
            moments,
            tries,
            instances,
            waiting,
            unreached,
            latest,
            narrowed: HashMap::new(),
            is_given: false,
        };
        let ending = search(m, goal, &mut graph);
        if graph.picture.nodes[ROOT].kind == NodeKind::Goal && graph.history.is_exhaustive() {
            graph.picture.settle(ROOT, NodeKind::Failure, None);
        }
        graph.add_unreached();
        for (node, changes) in graph.narrowed {
            let note = &mut graph.picture.nodes[node].note;
            *note = Some(note.as_ref().map_or(changes.clone(), |note| format!("{note}; {changes}")));
        }
        graph.history.conclude(m, graph.picture, ending)
    }
}

impl Observer for Graph<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        self.history.note(m, stepper, &event)?;
        let parent = (stepper.node() > 0).then(|| stepper.parent_node());
        self.moments.entry(stepper.node()).or_insert(Moment { parent, selected: None });
        if self.picture.steps.len() / STEPS_PER_NODE >= self.bounds.nodes {
            let steps = counted(self.picture.steps.len(), "step");
            self.history.remark(self.bounds.remark(&format!("after {steps}"), "--nodes"));
            return Ok(Control::Stop);
        }
        match event {
            Event::Call(call) => return Ok(self.call(m, stepper, call)),
            Event::Resolved { call, clause, unifier } => self.resolve(m, stepper, call, clause, unifier),
            Event::Solved { call, .. } if self.history.is_undecided(call) => {
                self.leave(
                    call,
                    NodeKind::Truncated,
                    Some("undecided"),
                    "is undecided: its search was cut short",
                );
                return Ok(Control::Fail);
            }
            Event::Solved { call, .. } => {
                self.is_given = call.kind == CallKind::Library;
                self.narrow(stepper, call);
            }
            Event::Exit(call) => self.prove(m, stepper, call),
            Event::Loop { call, ancestor } if self.history.ends_loop(m, stepper, call, ancestor) => {
                self.tell(self.calls[&call.id], "is already being proved: a loop");
                self.calls.remove(&call.id);
                return Ok(Control::Fail);
            }
            Event::Fail(call) if !self.history.has_answered(call) => self.fail(call),
            Event::Exception { call: Some(call), .. } => {
                self.leave(call, NodeKind::Exception, None, "raises an exception")
            }
            Event::Answer => {
                self.complete(None);
                if self.picture.nodes[ROOT].kind == NodeKind::Goal {
                    self.picture.settle(ROOT, NodeKind::Success, None);
                }
                let caption = format!("The answer is {}", answer_text(m, self.goal)?);
                self.picture.add_step(caption, Some(ROOT)).bindings = bindings(m, stepper, self.goal, &[]);
            }
            _ => {}
        }
        Ok(Control::Continue)
    }
}

impl Graph<'_> {
    fn tell(&mut self, node: NodeId, predicate: &str) {
        self.picture.add_step(format!("{} {predicate}", self.picture.nodes[node].label), Some(node));
    }

    /// The end of a call that has no answer. What another call has proved of its goal still stands.
    fn leave(&mut self, call: &Call, kind: NodeKind, note: Option<&str>, predicate: &str) {
        let Some(node) = self.calls.remove(&call.id) else { return };
        if self.picture.nodes[node].kind == NodeKind::Goal {
            self.picture.settle(node, kind, note.map(str::to_owned));
        }
        self.tell(node, predicate);
    }

    fn fail(&mut self, call: &Call) {
        let has_rules = self.calls.get(&call.id).is_some_and(|node| self.tries.contains_key(node));
        if self.history.is_undecided(call) {
            self.leave(call, NodeKind::Truncated, Some("undecided"), "has no proof within the bounds");
        } else if has_rules && call.kind != CallKind::Negation {
            self.leave(call, NodeKind::Failure, None, "fails");
        } else {
            let reason = self.history.failure(call);
            self.leave(call, NodeKind::Failure, Some(&reason), &format!("fails ({reason})"));
        }
    }

    fn call(&mut self, m: &mut Machine, stepper: &Stepper, call: &Call) -> Control {
        let mut key = quote::show(m, call.goal);
        // Other constraints make it another goal.
        key.extend(constrained_variable(&m.heap, call.goal).map(|_| format!(" {}", call.id)));
        if !self.nodes.contains_key(&key) && self.nodes.len() >= self.bounds.nodes {
            self.history.remark(self.bounds.size_remark());
            return Control::Stop;
        }
        let text = stepper.show(m, call.goal);
        let node =
            *self.nodes.entry(key).or_insert_with(|| self.picture.add_node(NodeKind::Goal, text.clone()));
        self.calls.insert(call.id, node);
        self.moments.entry(stepper.node()).or_default().selected = Some((call.id, call.parent, node));
        let goals = stepper.goals();
        self.waiting.insert(call.id, if call.kind == CallKind::Negation { 0 } else { goals.len() - 1 });
        let above = stepper.ancestors(call).next();
        let is_negated = above.is_some_and(|above| above.kind == CallKind::Negation);
        let source = match (&call.caller, above) {
            (_, None) => Source::Query,
            (Some(clause), _) if !is_negated => source_of(m, clause),
            _ => Source::BuiltIn,
        };
        if above.is_some() || node != ROOT {
            let from = above.and_then(|above| self.calls.get(&above.id)).copied().unwrap_or(ROOT);
            if let Some(id) =
                self.join(from, &source, &self.premises(stepper.node(), call.parent), is_negated)
            {
                let outer = call.parent.map_or(0, |parent| self.waiting[&parent]);
                let left = goals
                    .iter()
                    .take(goals.len().saturating_sub(outer))
                    .skip(1)
                    .filter(|&&goal| goal != atom!("!").into());
                let left = left.map(|&goal| (quote::show(m, goal), stepper.show(m, goal)));
                self.unreached.insert(id, (from, left.collect()));
                self.latest.insert(call.parent, id);
            }
            let step = self.picture.add_step(format!("Prove {text}"), Some(node));
            (step.source, step.bindings) = (Some(source), bindings(m, stepper, self.goal, &[]));
        }
        if call.depth <= self.bounds.depth {
            return Control::Continue;
        }
        self.history.give_up(m, stepper, call, self.bounds.depth_remark());
        self.leave(
            call,
            NodeKind::Truncated,
            Some("depth bound"),
            "is not followed, because of the bound on depth",
        );
        Control::Fail
    }

    /// The goals that the parent's clause has called on the way to this moment, in order.
    fn premises(&self, moment: usize, parent: Option<usize>) -> Vec<NodeId> {
        let path =
            std::iter::successors(self.moments.get(&moment), |moment| self.moments.get(&moment.parent?));
        let calls = path.filter_map(|moment| moment.selected).take_while(|&(id, ..)| Some(id) != parent);
        let mut premises: Vec<_> =
            calls.filter(|&(_, above, _)| above == parent).map(|(.., node)| node).collect();
        premises.reverse();
        premises
    }

    /// Draws a try of a rule, unless it is there; one that has come a premise further is extended.
    fn join(
        &mut self,
        from: NodeId,
        source: &Source,
        premises: &[NodeId],
        is_negated: bool,
    ) -> Option<usize> {
        let (picture, tries) = (&mut self.picture, self.tries.entry(from).or_default());
        let drawn = |id: usize| {
            Vec::from_iter(picture.conjunctions[id].edges.iter().map(|&edge| picture.edges[edge].to))
        };
        let own = || tries.iter().copied().filter(|&id| picture.conjunctions[id].source == *source);
        if own().any(|id| drawn(id).starts_with(premises)) {
            return None;
        }
        let begun = own().find(|&id| premises.starts_with(&drawn(id)));
        let id = begun.unwrap_or_else(|| *tries.push_mut(picture.add_conjunction(source.clone())));
        for &premise in &premises[picture.conjunctions[id].edges.len()..] {
            picture.add_premise(id, from, premise).kind =
                if is_negated { EdgeKind::Negation } else { EdgeKind::Plain };
        }
        Some(id)
    }

    fn complete(&mut self, call: Option<usize>) {
        if let Some(id) = self.latest.remove(&call) {
            self.unreached.remove(&id);
        }
    }

    /// A rule is drawn whole, even if the search gave it up half way.
    fn add_unreached(&mut self) {
        let edges = self.picture.edges.len();
        for (id, (from, left)) in std::mem::take(&mut self.unreached) {
            for (key, text) in left {
                if self.nodes.len() >= self.bounds.nodes && !self.nodes.contains_key(&key) {
                    self.history.remark(self.bounds.size_remark());
                    continue;
                }
                let node = *self.nodes.entry(key).or_insert_with(|| {
                    let node = self.picture.add_node(NodeKind::Pruned, text);
                    self.picture.nodes[node].note = Some("not reached".to_owned());
                    node
                });
                self.picture.add_premise(id, from, node).kind = EdgeKind::Pruned;
            }
        }
        if self.picture.edges.len() > edges {
            self.picture
                .add_step("The search never reached the premises on the dashed arcs".to_owned(), None);
        }
    }

    fn resolve(
        &mut self,
        m: &mut Machine,
        stepper: &Stepper,
        call: &Call,
        clause: &Clause,
        unifier: &Unifier,
    ) {
        self.latest.remove(&Some(call.id));
        self.is_given = clause.kind == ClauseKind::Fact;
        let node = self.calls[&call.id];
        let kind = if self.is_given { "the fact" } else { "the rule for" };
        let caption = format!("{} matches {kind} {}", self.picture.nodes[node].label, head_text(m, clause));
        let step = self.picture.add_step(caption, Some(node));
        (step.source, step.bindings) = (Some(source_of(m, clause)), bindings(m, stepper, self.goal, unifier));
        self.narrow(stepper, call);
    }

    fn narrow(&mut self, stepper: &Stepper, call: &Call) {
        let Some((changes, &node)) = stepper.narrowing().text().zip(self.calls.get(&call.id)) else { return };
        self.tell(node, &format!("narrows {changes}"));
        self.narrowed.entry(node).or_insert(changes);
    }

    fn prove(&mut self, m: &Machine, stepper: &Stepper, call: &Call) {
        self.complete(Some(call.id));
        let (node, instance) = (self.calls[&call.id], stepper.show(m, call.goal));
        let kind = if std::mem::take(&mut self.is_given) { NodeKind::Fact } else { NodeKind::Success };
        if !matches!(self.picture.nodes[node].kind, NodeKind::Fact | NodeKind::Success) {
            self.picture.settle(node, kind, None);
        }
        let instances = self.instances.entry(node).or_default();
        if instance != self.picture.nodes[node].label
            && !instances.contains(&instance)
            && instances.len() <= INSTANCES_SHOWN
        {
            instances.push(if instances.len() < INSTANCES_SHOWN {
                instance.clone()
            } else {
                "…".to_owned()
            });
            self.picture.nodes[node].note = Some(instances.join(", "));
        }
        let step = self.picture.add_step(format!("{instance} is proved"), Some(node));
        step.bindings = bindings(m, stepper, self.goal, &[]);
    }
}
