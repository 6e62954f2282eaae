//! Forward chaining as an AND-OR graph, in which what is known spreads from the facts to the conclusions.

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::describe;
use super::engine::Engine;
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::forward::{
    AgendaStep, Decrement, Ending, Excerpt, Inference, Opening, Round, Stop, Waiting, Work,
};
use crate::explain::picture::{Bounds, NodeId, NodeKind, Picture, Shape};
use crate::machine::Machine;

pub struct ForwardGraph {
    picture: Picture,
    bounds: Bounds,
    is_full: bool,
    nodes: HashMap<String, NodeId>,
    given: IndexSet<String>,
    /// The conjunctions of the propositional rules that have this text.
    rules: HashMap<String, Vec<usize>>,
}

impl ForwardGraph {
    pub fn new(m: &Machine, goal: Option<&Goal>, bounds: Bounds) -> ForwardGraph {
        let aim = goal.map(|goal| format!(" to {}", goal.text(m))).unwrap_or_default();
        let picture = Picture::titled(format!("Forward chaining{aim}"), Shape::Graph);
        let (nodes, given, rules) = Default::default();
        ForwardGraph { picture, bounds, is_full: false, nodes, given, rules }
    }

    /// Runs an engine that has made no round yet, to its end or until the graph is full.
    pub fn draw(
        mut self,
        m: &mut Machine,
        engine: &mut (dyn Engine + 'static),
    ) -> Outcome<(Picture, Option<Stop>)> {
        let opening = engine.open_trace(m)?;
        self.open(m, engine, opening)?;
        let mut stop = None;
        // A propositional graph has its size from the start, and its run always ends.
        while stop.is_none() && !(self.is_full && self.rules.is_empty()) {
            let round;
            (round, stop) = describe::traced_step(m, engine)?;
            round.into_iter().for_each(|round| self.add_round(round));
        }
        Ok((self.close(m, engine, stop), stop))
    }

    pub fn add_round(&mut self, Round { number, work, .. }: Round) {
        match work {
            Work::Agenda(steps) => steps.iter().for_each(|step| self.take(step, number)),
            Work::Inferences(all) => all.into_iter().for_each(|one| self.infer(one, number)),
        }
    }

    /// Whether these symbols can all have nodes, and edges between them.
    fn has_room<'a>(&mut self, labels: impl Iterator<Item = &'a String> + Clone) -> bool {
        /// With few symbols, rules could add edges without end.
        const EDGES_PER_NODE: usize = 20;
        let new = labels.clone().filter(|&label| !self.nodes.contains_key(label)).count();
        self.is_full |= self.nodes.len() + new > self.bounds.nodes
            || (self.picture.edges.len() + labels.count()) / EDGES_PER_NODE > self.bounds.nodes;
        !self.is_full
    }

    /// A given fact is there from the first step.
    fn node(&mut self, label: &str) -> NodeId {
        *self.nodes.entry_ref(label).or_insert_with(|| {
            let id = self.picture.add_node(NodeKind::Goal, label.to_owned());
            if self.given.contains(label) {
                let node = &mut self.picture.nodes[id];
                (node.kind, node.step, node.settled) = (NodeKind::Fact, 0, 0);
            }
            id
        })
    }

    /// Call it before the first round.
    pub fn open(
        &mut self,
        m: &mut Machine,
        engine: &(dyn Engine + 'static),
        opening: Opening,
    ) -> Outcome<()> {
        self.given =
            engine.model(m).map(|fact| describe::fact_text(m, engine, fact)).collect::<Outcome<_>>()?;
        match opening {
            Opening::Given(facts) => _ = self.picture.add_step(format!("Given: {facts}"), None),
            Opening::Agenda { counts, agenda } => {
                counts.into_iter().for_each(|waiting| self.add_rule(waiting));
                let caption =
                    "The facts are on the agenda, and each rule counts the premises that it waits for";
                self.picture.add_step(caption.to_owned(), None).bindings = state(0, &agenda);
            }
        }
        Ok(())
    }

    fn add_rule(&mut self, Waiting { rule, head, premises }: Waiting) {
        if self.has_room(premises.iter().chain([&head])) {
            let conjunction = self.picture.add_conjunction(rule.source);
            self.picture.conjunctions[conjunction].counts.push((0, premises.len()));
            self.rules.entry(rule.text).or_default().push(conjunction);
            let head = self.node(&head);
            for premise in &premises {
                let premise = self.node(premise);
                self.picture.add_premise(conjunction, head, premise);
            }
        }
    }

    fn take(&mut self, step: &AgendaStep, round: usize) {
        let focus = self.nodes.get(&step.taken).copied();
        if focus.is_some() {
            let caption = format!("Take {} from the agenda", step.taken);
            // The agenda is logged as the step leaves it, so what the step will add is not on it yet.
            let mut agenda = Excerpt { first: step.agenda.first.clone(), omitted: step.agenda.omitted };
            let inferred = || step.decrements.iter().filter_map(|decrement| decrement.inferred.as_ref());
            let is_complete = agenda.omitted == 0;
            agenda.first.retain(|symbol| !is_complete || inferred().all(|new| new != symbol));
            self.picture.add_step(caption, focus).bindings = state(round, &agenda);
            for decrement in &step.decrements {
                agenda.first.extend(decrement.inferred.clone().filter(|_| is_complete));
                self.count_down(decrement, focus, state(round, &agenda));
            }
        }
    }

    fn count_down(&mut self, decrement: &Decrement, taken: Option<NodeId>, state: Vec<(String, String)>) {
        let Decrement { rule, count, inferred } = decrement;
        let picture = &mut self.picture;
        let is_due =
            |&&id: &&usize| picture.conjunctions[id].counts.last().is_some_and(|last| last.1 > *count);
        let inferred = inferred.as_ref().and_then(|symbol| Some((symbol, *self.nodes.get(symbol)?)));
        if let Some((_, id)) = inferred {
            let node = &mut picture.nodes[id];
            (node.kind, node.settled) = (NodeKind::Success, picture.steps.len());
        }
        let due = self.rules.get(&rule.text).and_then(|ids| ids.iter().find(is_due)).copied();
        let Some(conjunction) = due else { return };
        picture.conjunctions[conjunction].counts.push((picture.steps.len(), *count));
        let outcome = match inferred {
            Some((symbol, _)) => format!("fires: {symbol} is inferred"),
            None if *count == 0 => "fires, but its conclusion is known".to_owned(),
            None => format!("waits for {count} more"),
        };
        let step = picture.add_step(format!("{} {outcome}", rule.text), inferred.map(|(_, id)| id).or(taken));
        (step.source, step.bindings) = (Some(rule.source.clone()), state);
    }

    fn infer(&mut self, Inference { rule, substitution, premises, fact }: Inference, round: usize) {
        if !self.has_room(premises.iter().chain([&fact])) {
            return;
        }
        let conclusion = self.node(&fact);
        self.picture.settle(conclusion, NodeKind::Success, Some(format!("round {round}")));
        let mut caption = format!("Round {round}: {fact}");
        if !premises.is_empty() {
            caption += &format!(" follows from {}", premises.join(" and "));
            let conjunction = self.picture.add_conjunction(rule.source.clone());
            for premise in &premises {
                let premise = self.node(premise);
                if self.picture.nodes[premise].kind == NodeKind::Goal {
                    self.picture.settle(premise, NodeKind::Fact, Some("built-in".to_owned()));
                }
                self.picture.add_premise(conjunction, conclusion, premise);
            }
        }
        let step = self.picture.add_step(caption, Some(conclusion));
        (step.source, step.bindings) = (Some(rule.source), substitution);
    }

    /// The facts that no rule has used get what room is left.
    pub fn close(mut self, m: &Machine, engine: &(dyn Engine + 'static), stop: Option<Stop>) -> Picture {
        let facts: Vec<String> =
            self.given.iter().take(self.bounds.nodes.saturating_add(1)).cloned().collect();
        for fact in &facts {
            if self.has_room([fact].into_iter()) {
                self.node(fact);
            }
        }
        if let Some(stop) = stop {
            if stop == Stop::FixedPoint {
                let last = self.picture.steps.len();
                for node in self.picture.nodes.iter_mut().filter(|node| node.kind == NodeKind::Goal) {
                    (node.kind, node.settled) = (NodeKind::Failure, last);
                }
            }
            let text = Ending { stop, round: engine.round(), facts: engine.size(m) }.to_string();
            self.picture.add_step(text[..1].to_uppercase() + &text[1..], None);
            self.picture.remarks.push(text);
        }
        if self.is_full {
            self.picture.remarks.push(self.bounds.size_remark());
        }
        self.picture.with_listings(m)
    }
}

fn state(round: usize, agenda: &Excerpt) -> Vec<(String, String)> {
    vec![("round".to_owned(), round.to_string()), ("agenda".to_owned(), agenda.to_string())]
}
