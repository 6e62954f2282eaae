//! A discrimination tree: it finds the literals that may unify with, generalize or instantiate a given one.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::infer::Place;
use super::terms::{Head, Literal, TermId, Terms};

/// Literals that agree in so many symbols share a leaf.
const LONGEST_PATH: usize = 24;
/// All variables look alike.
const ANY: Head = Head::Variable(0);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Unifiable,
    Generalizations,
    Instances,
}

#[derive(Default)]
struct Node {
    /// Of the symbol that leads here.
    arity: u32,
    children: SmallVec<[u32; 4]>,
    places: Vec<Place>,
}

pub struct Index {
    /// The first two are the roots, for negative and for positive literals.
    nodes: Vec<Node>,
    edges: HashMap<(u32, Head), u32>,
}

/// A symbol of a term that is written out in prefix order.
struct Token {
    head: Head,
    arity: u32,
    /// The weight of the subterm that starts here, which is the distance to the next.
    length: usize,
}

fn tokens(terms: &Terms, atom: TermId) -> impl Iterator<Item = Token> {
    let mut rest: SmallVec<[TermId; 16]> = SmallVec::from_slice(&[atom]);
    std::iter::from_fn(move || {
        let term = rest.pop()?;
        let (head, args) = terms.parts(term);
        terms.spend(1);
        rest.extend(args.iter().rev().copied());
        let head = if matches!(head, Head::Variable(_)) { ANY } else { head };
        Some(Token { head, arity: args.len() as u32, length: terms.measure(term).weight as usize })
    })
}

impl Index {
    pub fn new() -> Index {
        Index { nodes: vec![Node::default(), Node::default()], edges: HashMap::new() }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn insert(&mut self, terms: &Terms, literal: Literal, place: Place) {
        let mut node = u32::from(literal.is_positive);
        for Token { head, arity, .. } in tokens(terms, literal.atom).take(LONGEST_PATH) {
            node = *self.edges.entry((node, head)).or_insert_with(|| {
                let child = self.nodes.len() as u32;
                self.nodes[node as usize].children.push(child);
                self.nodes.push(Node { arity, ..Node::default() });
                child
            });
        }
        self.nodes[node as usize].places.push(place);
    }

    /// All that are wanted, and perhaps others.
    pub fn find(&self, terms: &Terms, literal: Literal, wanted: Wanted) -> impl Iterator<Item = Place> {
        let query: SmallVec<[Token; 16]> = tokens(terms, literal.atom).collect();
        // A node, the next token, and how many stored subterms a variable of the query has still to pass.
        let mut states: SmallVec<[_; 16]> = SmallVec::from_slice(&[(u32::from(literal.is_positive), 0, 0)]);
        let leaves = std::iter::from_fn(move || {
            loop {
                let (id, at, to_pass) = states.pop()?;
                let node = &self.nodes[id as usize];
                terms.spend(2);
                if node.children.is_empty() {
                    return Some(node.places.iter().copied());
                } else if to_pass > 0 {
                    let pass = |&child: &u32| (child, at, to_pass - 1 + self.nodes[child as usize].arity);
                    states.extend(node.children.iter().map(pass));
                } else if query[at].head == ANY && wanted != Wanted::Generalizations {
                    states.push((id, at + 1, 1));
                } else {
                    let Token { head, length, .. } = query[at];
                    states.extend(self.edges.get(&(id, head)).map(|&child| (child, at + 1, 0)));
                    if head != ANY && wanted != Wanted::Instances {
                        states.extend(self.edges.get(&(id, ANY)).map(|&child| (child, at + length, 0)));
                    }
                }
            }
        });
        leaves.flatten().inspect(|_| terms.spend(1))
    }
}
