//! Which predicates call which, and the cycles among those calls.

use hashbrown::HashMap;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use super::PredicateId;

/// Each call carries a `Site`, which says where it is made.
pub struct CallGraph<Site> {
    graph: DiGraph<PredicateId, Site>,
    nodes: HashMap<PredicateId, NodeIndex>,
}

impl<Site> Default for CallGraph<Site> {
    fn default() -> Self {
        CallGraph { graph: DiGraph::new(), nodes: HashMap::new() }
    }
}

impl<Site> CallGraph<Site> {
    pub fn add_call(&mut self, caller: PredicateId, called: PredicateId, site: Site) {
        let [from, to] =
            [caller, called].map(|id| *self.nodes.entry(id).or_insert_with(|| self.graph.add_node(id)));
        self.graph.add_edge(from, to, site);
    }

    /// The calls that lie on a cycle, each with its caller, in the order in which they were added.
    pub fn recursive_calls(&self) -> Vec<(PredicateId, EdgeIndex)> {
        let mut component = vec![0; self.graph.node_count()];
        for (number, members) in kosaraju_scc(&self.graph).iter().enumerate() {
            members.iter().for_each(|member| component[member.index()] = number);
        }
        let calls = self.graph.edge_references();
        let inner = calls.filter(|call| component[call.source().index()] == component[call.target().index()]);
        inner.map(|call| (self.graph[call.source()], call.id())).collect()
    }

    /// The sites along a shortest cycle that starts with this call.
    pub fn cycle_from(&self, call: EdgeIndex) -> Option<Vec<&Site>> {
        let (caller, called) = self.graph.edge_endpoints(call)?;
        let (_, way_back) = astar(&self.graph, called, |node| node == caller, |_| 1usize, |_| 0)?;
        let rest = way_back.windows(2).filter_map(|step| self.graph.find_edge(step[0], step[1]));
        Some(std::iter::once(call).chain(rest).map(|edge| &self.graph[edge]).collect())
    }
}
