//! The clauses that a search has kept, indexed for subsumption.

use super::index::{Index, Wanted};
use super::infer::{ClauseId, Origin, Place};
use super::subsume::{signature, subsumes};
use super::terms::{Literal, Terms};

pub struct Kept {
    /// Empty once it is deleted.
    pub literals: Box<[Literal]>,
    pub origin: Origin,
    pub uses_query: bool,
    is_deleted: bool,
    signature: u128,
}

pub struct Store {
    pub clauses: Vec<Kept>,
    /// The heaviest literal of each clause.
    keys: Index,
    /// Every literal of each clause.
    literals: Index,
    literal_count: usize,
}

fn heaviest(terms: &Terms, literals: &[Literal]) -> Option<usize> {
    let (proper, _) = terms.split_answers(literals);
    (0..proper.len()).max_by_key(|&place| (terms.measure(proper[place].atom).weight, proper[place].atom))
}

impl Store {
    pub fn new() -> Store {
        Store { clauses: Vec::new(), keys: Index::new(), literals: Index::new(), literal_count: 0 }
    }

    pub fn size(&self) -> usize {
        self.keys.size() + self.literals.size() + self.literal_count / 2
    }

    pub fn add(
        &mut self,
        terms: &Terms,
        literals: Vec<Literal>,
        origin: Origin,
        uses_query: bool,
    ) -> ClauseId {
        let (clause, key) = (self.clauses.len(), heaviest(terms, &literals));
        for (place, &literal) in terms.split_answers(&literals).0.iter().enumerate() {
            self.literals.insert(terms, literal, Place { clause, literal: place });
            if key == Some(place) {
                self.keys.insert(terms, literal, Place { clause, literal: place });
            }
        }
        self.literal_count += literals.len();
        let signature = signature(terms, &literals);
        self.clauses.push(Kept {
            literals: literals.into(),
            origin,
            uses_query,
            is_deleted: false,
            signature,
        });
        clause
    }

    pub fn delete(&mut self, id: ClauseId) {
        let clause = &mut self.clauses[id];
        (clause.is_deleted, clause.literals) = (true, Box::default());
    }

    pub fn is_live(&self, id: ClauseId) -> bool {
        !self.clauses[id].is_deleted
    }

    pub fn live(&self) -> impl Iterator<Item = &[Literal]> {
        self.clauses.iter().filter(|clause| !clause.is_deleted).map(|clause| &*clause.literals)
    }

    /// A clause that subsumes these literals.
    pub fn subsumer(&self, terms: &Terms, literals: &[Literal]) -> Option<ClauseId> {
        let features = signature(terms, literals);
        let candidates = literals.iter().flat_map(|&one| self.keys.find(terms, one, Wanted::Generalizations));
        candidates.map(|place| place.clause).find(|&id| {
            let old = &self.clauses[id];
            !old.is_deleted && old.signature & !features == 0 && subsumes(terms, &old.literals, literals)
        })
    }

    /// The other clauses that this one subsumes.
    pub fn subsumed(&self, terms: &Terms, id: ClauseId) -> Vec<ClauseId> {
        let new = &self.clauses[id];
        let Some(key) = heaviest(terms, &new.literals) else { return Vec::new() };
        let candidates = self.literals.find(terms, new.literals[key], Wanted::Instances);
        let mut found: Vec<ClauseId> = (candidates.map(|place| place.clause))
            .filter(|&old| {
                old != id && self.is_live(old) && new.signature & !self.clauses[old].signature == 0
            })
            .collect();
        found.sort_unstable();
        found.dedup();
        found.retain(|&old| subsumes(terms, &new.literals, &self.clauses[old].literals));
        found
    }

    /// Pairs of a literal and a unit clause that refutes all its instances, of which this clause is one.
    /// Their resolvent subsumes the literal's clause.
    pub fn unit_cuts(&self, terms: &Terms, clause: ClauseId) -> Vec<(Place, Place)> {
        let cuts = |&(target, unit): &(Place, Place)| {
            let refuted = self.clauses[target.clause].literals.get(target.literal);
            let unit = &self.clauses[unit.clause].literals;
            unit.len() == 1 && refuted.is_some_and(|&refuted| subsumes(terms, unit, &[!refuted]))
        };
        let literals = &self.clauses[clause].literals;
        let by_units = literals.iter().enumerate().flat_map(|(literal, &own)| {
            let units = self.keys.find(terms, !own, Wanted::Generalizations);
            units.map(move |unit| (Place { clause, literal }, unit))
        });
        let mut pairs: Vec<_> = by_units.filter(cuts).take(1).collect();
        if let [only] = **literals {
            let targets = self.literals.find(terms, !only, Wanted::Instances);
            pairs.extend(targets.map(|target| (target, Place { clause, literal: 0 })).filter(cuts));
        }
        pairs
    }
}
