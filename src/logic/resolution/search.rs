//! The given-clause loop. Each kept clause is given once, and then meets all that were given before.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::index::{Index, Wanted};
use super::infer::{Answers, Calculus, ClauseId, Origin, Place, Rule, is_tautology};
use super::input::Input;
use super::store::Store;
use super::strategy::Strategy;
use super::terms::{Literal, Terms};
use super::unify::Failure;
use crate::explain::Source;

/// One given clause in so many is the oldest, which makes the search fair. The others are the lightest.
const AGE_PERIOD: usize = 5;
pub const MOST_EVENTS: usize = 2000;
/// The pairs of literals that one given clause may be tried on, which grow with the square of its length.
const MOST_PAIRS: usize = 1_000_000;
/// What it costs to make any clause, in the steps that `Terms::spend` counts.
const OVERHEAD: usize = 30;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum End {
    /// With this empty clause.
    Refuted(ClauseId),
    Saturated,
    /// Nothing is left to try, but that proves nothing: the strategy is incomplete, or a clause was too large.
    Exhausted,
}

#[derive(Clone, Copy)]
pub enum Fate {
    Kept(ClauseId),
    Tautology,
    SubsumedBy(ClauseId),
    TooLarge,
}

pub enum Event {
    /// With the places of the literals that may be resolved on.
    Given(ClauseId, Vec<usize>),
    Made(Origin, Fate),
    Deleted {
        clause: ClauseId,
        by: ClauseId,
    },
}

pub struct Search<'a> {
    pub input: &'a Input,
    pub strategy: Strategy,
    pub calculus: Calculus,
    pub store: Store,
    /// The eligible literals of the clauses that have been given.
    active: Index,
    is_given: Vec<bool>,
    lightest: BinaryHeap<Reverse<(usize, ClauseId)>>,
    /// No clause before this one waits.
    oldest: ClauseId,
    /// The clauses to make before the next is given.
    pending: VecDeque<Origin>,
    has_dropped: bool,
    pub given: usize,
    pub derived: usize,
    /// The first `MOST_EVENTS`.
    pub events: Vec<Event>,
}

impl<'a> Search<'a> {
    pub fn new(input: &'a Input, strategy: Strategy, answers: Answers) -> Search<'a> {
        Search {
            input,
            strategy,
            calculus: Calculus::new(answers, input.bounds),
            store: Store::new(),
            active: Index::new(),
            is_given: Vec::new(),
            lightest: BinaryHeap::new(),
            oldest: 0,
            pending: (0..input.count()).map(Origin::Input).collect(),
            has_dropped: false,
            given: 0,
            derived: 0,
            events: Vec::new(),
        }
    }

    /// In units of about 64 bytes.
    pub fn size(&self) -> usize {
        self.store.size() + self.active.size() + self.pending.len()
    }

    /// Makes one clause, or gives one.
    pub fn step(&mut self, terms: &mut Terms) -> Option<End> {
        terms.spend(OVERHEAD);
        if let Some(origin) = self.pending.pop_front() {
            return self.make(terms, origin).map(End::Refuted);
        }
        match self.choose() {
            Some(given) => self.give(terms, given),
            None if self.has_dropped || self.strategy == Strategy::Support => return Some(End::Exhausted),
            None => return Some(End::Saturated),
        }
        None
    }

    fn record(&mut self, event: Event) {
        if self.events.len() < MOST_EVENTS {
            self.events.push(event);
        }
    }

    fn choose(&mut self) -> Option<ClauseId> {
        let waits = |id: &ClauseId| !self.is_given[*id] && self.store.is_live(*id);
        if (self.given + 1).is_multiple_of(AGE_PERIOD) {
            self.oldest = (self.oldest..self.is_given.len()).find(waits)?;
            return Some(self.oldest);
        }
        std::iter::from_fn(|| self.lightest.pop()).map(|Reverse((_, id))| id).find(waits)
    }

    fn eligible(&self, terms: &Terms, id: ClauseId) -> Vec<usize> {
        self.strategy.eligible(terms, terms.split_answers(&self.store.clauses[id].literals).0)
    }

    fn activate(&mut self, terms: &Terms, clause: ClauseId, eligible: &[usize]) {
        self.is_given[clause] = true;
        for &literal in eligible {
            self.active.insert(
                terms,
                self.store.clauses[clause].literals[literal],
                Place { clause, literal },
            );
        }
    }

    fn give(&mut self, terms: &Terms, clause: ClauseId) {
        self.given += 1;
        let eligible = self.eligible(terms, clause);
        // First, since a clause may resolve with a copy of itself.
        self.activate(terms, clause, &eligible);
        let literals = &self.store.clauses[clause].literals;
        let (is_ground, place) = (terms.is_ground(literals), |literal| Place { clause, literal });
        let mut pairs = 0;
        for (rank, &i) in eligible.iter().enumerate() {
            if pairs > MOST_PAIRS {
                self.has_dropped = true;
                break;
            }
            if !is_ground && (literals[i].is_positive || !self.strategy.is_ordered()) {
                pairs += eligible.len() - rank;
                let kind = |k: usize| (literals[k].is_positive, terms.parts(literals[k].atom).0);
                let alike = eligible[rank + 1..].iter().filter(|&&j| kind(i) == kind(j));
                self.pending.extend(alike.map(|&j| Origin::Inference(Rule::Factoring, place(i), place(j))));
            }
            let mut partners: Vec<Place> = (self.active.find(terms, !literals[i], Wanted::Unifiable))
                .filter(|other| {
                    self.store.is_live(other.clause) && (other.clause != clause || other.literal > i)
                })
                .collect();
            pairs += partners.len();
            partners.sort_unstable();
            self.pending
                .extend(partners.iter().map(|&other| Origin::Inference(Rule::Resolution, place(i), other)));
        }
        self.record(Event::Given(clause, eligible));
    }

    /// Returns the clause if it is empty.
    fn make(&mut self, terms: &mut Terms, origin: Origin) -> Option<ClauseId> {
        // What subsumed a premise will be given in its turn.
        if !origin.premises().all(|premise| self.store.is_live(premise)) {
            return None;
        }
        let fate = match self.conclusion(terms, origin) {
            Err(Failure::Clash) => return None,
            Err(Failure::TooLarge) => Fate::TooLarge,
            Ok(literals) if is_tautology(&literals) => Fate::Tautology,
            Ok(literals) => match self.store.subsumer(terms, &literals) {
                Some(subsumer) => Fate::SubsumedBy(subsumer),
                None => Fate::Kept(self.keep(terms, literals, origin)),
            },
        };
        self.has_dropped |= matches!(fate, Fate::TooLarge);
        self.derived += usize::from(matches!(origin, Origin::Inference(..)));
        self.record(Event::Made(origin, fate));
        let Fate::Kept(id) = fate else { return None };
        if terms.split_answers(&self.store.clauses[id].literals).0.is_empty() {
            return Some(id);
        }
        self.simplify_with(terms, id);
        None
    }

    fn conclusion(&mut self, terms: &mut Terms, origin: Origin) -> Result<Vec<Literal>, Failure> {
        match origin {
            Origin::Input(number) => Ok(self.input.clause(terms, number, self.calculus.answers).literals),
            Origin::Inference(rule, left, right) => {
                let premise = |place: Place| (&*self.store.clauses[place.clause].literals, place.literal);
                self.calculus.infer(terms, rule, premise(left), premise(right))
            }
        }
    }

    fn keep(&mut self, terms: &Terms, literals: Vec<Literal>, origin: Origin) -> ClauseId {
        let uses_query = match origin {
            Origin::Input(number) => *self.input.source(number) == Source::Query,
            _ => origin.premises().any(|premise| self.store.clauses[premise].uses_query),
        };
        // What descends from the query is more likely to matter.
        let weight = terms.weight(terms.split_answers(&literals).0) * if uses_query { 2 } else { 3 };
        let id = self.store.add(terms, literals, origin, uses_query);
        self.is_given.push(false);
        if self.strategy == Strategy::Support && !uses_query {
            self.activate(terms, id, &self.eligible(terms, id));
        } else {
            self.lightest.push(Reverse((weight, id)));
        }
        id
    }

    fn simplify_with(&mut self, terms: &Terms, new: ClauseId) {
        for clause in self.store.subsumed(terms, new) {
            self.store.delete(clause);
            self.record(Event::Deleted { clause, by: new });
        }
        // The order would put off these steps, though each only shortens a clause.
        if self.strategy.is_ordered() {
            for (target, unit) in self.store.unit_cuts(terms, new) {
                self.pending.push_front(Origin::Inference(Rule::Resolution, target, unit));
            }
        }
    }
}
