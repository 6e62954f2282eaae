//! WalkSAT: from a random assignment, flip a symbol of a random false clause until no clause is false.

use fastrand::Rng;

use super::instance::{Instance, Lit};
use super::sheet::{Sheet, abridged};
use super::{Answer, Search};
use crate::exception::Outcome;
use crate::explain::finding::Block;
use crate::logic::{Detail, Poll};
use crate::phrase::counted;

const FLIPS_BETWEEN_POLLS: u64 = 64;

/// How WalkSAT searches. The other methods have no use for them.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    /// The probability of a random flip, where each flip would make a true clause false.
    pub noise: f64,
    /// It gives up after this many.
    pub flips: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { seed: 0, noise: 0.5, flips: 1_000_000 }
    }
}

struct Walk<'a> {
    instance: &'a Instance,
    occurrences: Vec<Vec<u32>>,
    values: Vec<bool>,
    /// For each clause.
    true_literals: Vec<u32>,
    false_clauses: Vec<u32>,
    /// For each false clause, its place in `false_clauses`.
    places: Vec<usize>,
    random: Rng,
}

pub fn search(instance: &Instance, settings: &Settings, detail: Detail, poll: Poll) -> Outcome<Search> {
    if instance.clauses().any(<[Lit]>::is_empty) {
        let effort = "since a clause is empty".to_owned();
        return Ok(Search { answer: Answer::NoModel, effort, working: Vec::new(), picture: None });
    }
    let mut walk = Walk::new(instance, settings.seed);
    let start = detail.trace.then(|| walk.describe_start());
    let mut sheet = Sheet::new(detail.trace);
    let (mut flips, mut fewest) = (0, walk.false_clauses.len());
    while fewest > 0 && flips < settings.flips {
        if flips % FLIPS_BETWEEN_POLLS == 0 {
            poll()?;
        }
        let clause = walk.false_clause();
        let (literal, choice) = walk.choose(clause, settings.noise);
        walk.make_true(literal);
        let left = walk.false_clauses.len();
        sheet.add(|| {
            [
                instance.clause_text(clause),
                choice.to_owned(),
                instance.assignment_text(literal),
                left.to_string(),
            ]
        });
        (flips, fewest) = (flips + 1, fewest.min(left));
    }
    let mut working =
        sheet.finish("WalkSAT", &["flip", "false clause", "choice", "assignment", "still false"]);
    working.splice(..0, start);
    let made = format!("after {} from seed {}", counted(flips, "flip"), settings.seed);
    let (answer, effort) = match fewest {
        0 => (Answer::Model(walk.values), made),
        _ => {
            (Answer::GaveUp, format!("{made} that left at least {} false", counted(fewest as u64, "clause")))
        }
    };
    Ok(Search { answer, effort, working, picture: None })
}

impl<'a> Walk<'a> {
    fn new(instance: &'a Instance, seed: u64) -> Walk<'a> {
        let mut random = Rng::with_seed(seed);
        let values: Vec<bool> = (0..instance.symbol_count()).map(|_| random.bool()).collect();
        let is_true = |literal: &&Lit| values[literal.symbol()] == literal.is_positive();
        let true_literals: Vec<u32> =
            instance.clauses().map(|clause| clause.iter().filter(is_true).count() as u32).collect();
        let false_clauses: Vec<u32> =
            (0..).zip(&true_literals).filter(|(_, count)| **count == 0).map(|(clause, _)| clause).collect();
        let mut places = vec![0; true_literals.len()];
        false_clauses.iter().enumerate().for_each(|(place, &clause)| places[clause as usize] = place);
        let occurrences = instance.occurrences();
        Walk { instance, occurrences, values, true_literals, false_clauses, places, random }
    }

    fn describe_start(&self) -> Block {
        let literals = self.values.iter().enumerate().map(|(symbol, &value)| Lit::new(symbol, value));
        Block::Remark(format!(
            "The random start {{{}}} leaves {} false.",
            abridged(literals.map(|literal| self.instance.assignment_text(literal)), ", "),
            counted(self.false_clauses.len() as u64, "clause"),
        ))
    }

    /// Drawn as a `u32`, so that a seed gives the same walk on every platform.
    fn below(&mut self, limit: usize) -> usize {
        self.random.u32(..limit as u32) as usize
    }

    fn false_clause(&mut self) -> &'a [Lit] {
        let place = self.below(self.false_clauses.len());
        self.instance.clause(self.false_clauses[place] as usize)
    }

    /// A literal of the false clause to make true, and the kind of choice that it was.
    fn choose(&mut self, clause: &[Lit], noise: f64) -> (Lit, &'static str) {
        let (mut best, mut least, mut ties) = (clause[0], usize::MAX, 0);
        for &literal in clause {
            let broken = self.broken_by(literal);
            if broken < least {
                (best, least, ties) = (literal, broken, 1);
            } else if broken == least {
                ties += 1;
                if self.below(ties) == 0 {
                    best = literal;
                }
            }
        }
        match least {
            0 => (best, "free"),
            _ if self.random.f64() < noise => (clause[self.below(clause.len())], "random"),
            _ => (best, "greedy"),
        }
    }

    /// How many true clauses would become false.
    fn broken_by(&self, literal: Lit) -> usize {
        let holders = self.occurrences[(!literal).index()].iter();
        holders.filter(|&&clause| self.true_literals[clause as usize] == 1).count()
    }

    fn make_true(&mut self, literal: Lit) {
        self.values[literal.symbol()] = literal.is_positive();
        for &clause in &self.occurrences[literal.index()] {
            self.true_literals[clause as usize] += 1;
            if self.true_literals[clause as usize] == 1 {
                let place = self.places[clause as usize];
                self.false_clauses.swap_remove(place);
                if let Some(&moved) = self.false_clauses.get(place) {
                    self.places[moved as usize] = place;
                }
            }
        }
        for &clause in &self.occurrences[(!literal).index()] {
            self.true_literals[clause as usize] -= 1;
            if self.true_literals[clause as usize] == 0 {
                self.places[clause as usize] = self.false_clauses.len();
                self.false_clauses.push(clause);
            }
        }
    }
}
