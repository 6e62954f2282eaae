//! Stratification: a rule runs only once the relations that it negates or aggregates are complete.

use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::program::Program;
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};

/// From a rule's head to a relation that its body reads.
#[derive(Clone, Copy)]
struct Dependency {
    rule: usize,
    is_strict: bool,
}

pub struct Strata {
    /// Of each relation. They are as low as can be, so that a program with no negation has the rounds of
    /// the textbook algorithm.
    pub levels: Vec<usize>,
    /// Whether some recursive rule builds terms, so that the model may be infinite.
    pub may_grow: bool,
}

pub fn stratify(m: &Machine, program: &Program) -> Result<Strata, Box<Diagnostic>> {
    let mut graph: DiGraph<(), Dependency> = DiGraph::new();
    program.predicates.iter().for_each(|_| _ = graph.add_node(()));
    for (number, rule) in program.rules.iter().enumerate() {
        let read = rule.premises().map(|(_, id)| (id, false)).chain(rule.strict.iter().map(|&id| (id, true)));
        for (id, is_strict) in read {
            graph.add_edge(
                NodeIndex::new(rule.head.0),
                NodeIndex::new(id.0),
                Dependency { rule: number, is_strict },
            );
        }
    }
    let mut strata = Strata { levels: vec![0; graph.node_count()], may_grow: false };
    let mut component_of = vec![usize::MAX; graph.node_count()];
    // What is depended on comes first.
    for (component, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.iter().for_each(|member| component_of[member.index()] = component);
        let mut level = 0;
        for edge in members.iter().flat_map(|&member| graph.edges(member)) {
            let Dependency { rule, is_strict } = *edge.weight();
            let is_recursive = component_of[edge.target().index()] == component;
            if is_recursive && is_strict {
                let way_back = astar(&graph, edge.target(), |node| node == edge.source(), |_| 1usize, |_| 0);
                return Err(Box::new(unstratified(
                    m,
                    program,
                    rule,
                    &way_back.map(|(_, nodes)| nodes).unwrap_or_default(),
                )));
            }
            strata.may_grow |= is_recursive && program.rules[rule].builds_head();
            level = level.max(strata.levels[edge.target().index()] + usize::from(is_strict));
        }
        members.iter().for_each(|member| strata.levels[member.index()] = level);
    }
    Ok(strata)
}

/// `cycle` leads from what the rule negates back to its head.
fn unstratified(m: &Machine, program: &Program, rule: usize, cycle: &[NodeIndex]) -> Diagnostic {
    let functors: Vec<_> = cycle
        .iter()
        .filter_map(|node| program.predicates[node.index()].id)
        .map(|id| m.program.get(id).functor)
        .collect();
    let names: Vec<String> = functors.iter().map(|&functor| m.indicator_text(functor)).collect();
    let head = names.last().cloned().unwrap_or_default();
    let place = program.rules[rule].clause.as_ref().and_then(|clause| clause.place);
    let message = format!(
        "the program is not stratified: {head} depends on itself through a negation, an aggregate or a condition"
    );
    Diagnostic::new(Severity::Error, "not_stratified", message)
        .at(place.zip(functors.first()).map(|(place, negated)| m.spot_use(place, negated.name().text())))
        .note(format!("the cycle: {head} needs all of {}", names.join(", which needs ")))
        .help("backward, `:- table` and tnot/1 give such a program its well-founded meaning")
}
