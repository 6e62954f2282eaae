//! Growing a picture. What is added shows from the step that is added next.

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::{Conjunction, Edge, EdgeKind, Listing, Node, NodeId, NodeKind, Picture, Shape, Step};
use crate::explain::Source;
use crate::machine::Machine;
use crate::source::{Place, SourceId};

/// A larger file is data, and would only make the page heavy.
const LARGEST_LISTING: usize = 1 << 20;

impl Picture {
    pub fn titled(title: String, shape: Shape) -> Picture {
        let (nodes, edges, conjunctions, steps, listings, remarks) = Default::default();
        Picture { title, shape, nodes, edges, conjunctions, steps, listings, remarks }
    }

    pub fn add_node(&mut self, kind: NodeKind, label: String) -> NodeId {
        let step = self.steps.len();
        self.nodes.push(Node { kind, label, note: None, step, settled: step });
        self.nodes.len() - 1
    }

    pub fn settle(&mut self, id: NodeId, kind: NodeKind, note: Option<String>) {
        let node = &mut self.nodes[id];
        (node.kind, node.note, node.settled) = (kind, note, self.steps.len());
    }

    /// A plain edge, for the caller to label.
    pub fn add_edge(&mut self, from: NodeId, to: NodeId) -> &mut Edge {
        let step = self.steps.len();
        self.edges.push_mut(Edge {
            from,
            to,
            kind: EdgeKind::Plain,
            label: String::new(),
            source: None,
            step,
        })
    }

    /// With no premises yet.
    pub fn add_conjunction(&mut self, source: Source) -> usize {
        self.conjunctions.push(Conjunction { edges: Vec::new(), source, counts: Vec::new() });
        self.conjunctions.len() - 1
    }

    pub fn add_premise(&mut self, conjunction: usize, from: NodeId, to: NodeId) -> &mut Edge {
        self.conjunctions[conjunction].edges.push(self.edges.len());
        self.add_edge(from, to)
    }

    pub fn add_step(&mut self, caption: String, focus: Option<NodeId>) -> &mut Step {
        self.steps.push_mut(Step { caption, focus, source: None, bindings: Vec::new() })
    }

    /// Adds the text of each file that the picture cites, or of the whole program if it cites none.
    pub fn with_listings(mut self, m: &Machine) -> Picture {
        let cited = (self.steps.iter().filter_map(|step| step.source.as_ref()))
            .chain(self.conjunctions.iter().map(|conjunction| &conjunction.source));
        let cited: HashSet<&String> = cited
            .filter_map(|source| match source {
                Source::Clause { file, .. } => Some(file),
                _ => None,
            })
            .collect();
        let mut listings = listings(m);
        listings.retain(|listing| cited.is_empty() || cited.contains(&listing.file));
        drop(cited);
        self.listings = listings;
        self
    }
}

fn listings(m: &Machine) -> Vec<Listing> {
    let own = m.program.predicates().filter(|(_, predicate)| m.is_own(predicate));
    let places = own.flat_map(|(_, predicate)| predicate.clauses()).filter_map(|clause| clause.place);
    Listing::of_places(m, places)
}

impl Listing {
    /// The files in which these clauses or sentences stand.
    pub fn of_places(m: &Machine, places: impl Iterator<Item = Place>) -> Vec<Listing> {
        let mut files: IndexMap<SourceId, Vec<(usize, usize)>> = IndexMap::new();
        for place in places {
            let source = m.sources.get(place.source);
            if source.text.len() <= LARGEST_LISTING {
                let last = source.line(place.span.end);
                files.entry(place.source).or_default().push((m.sources.line(place), last));
            }
        }
        let listing = |(id, mut clauses): (SourceId, Vec<_>)| {
            clauses.sort_unstable();
            clauses.dedup();
            let source = m.sources.get(id);
            Listing { file: source.name.clone(), text: source.text.to_string(), clauses }
        };
        files.into_iter().map(listing).collect()
    }
}
