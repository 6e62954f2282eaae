//! A partial model, with counts that show at once which clauses are false or unit and which symbols pure.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::logic::sat::instance::{Instance, Lit};

/// A clause is open while none of its literals is true.
#[derive(Clone, Copy)]
struct Counts {
    true_literals: u32,
    not_false: u32,
}

pub struct Assignment<'a> {
    instance: &'a Instance,
    occurrences: Vec<Vec<u32>>,
    values: Vec<Option<bool>>,
    trail: Vec<Lit>,
    counts: Vec<Counts>,
    open_clauses: usize,
    /// For each literal, the number of open clauses that hold it.
    open_with: Vec<u32>,
    false_clause: Option<usize>,
    /// Symbols that may be pure and clauses that may be unit. The first comes first, as on paper.
    maybe_pure: BinaryHeap<Reverse<usize>>,
    maybe_unit: BinaryHeap<Reverse<u32>>,
}

impl<'a> Assignment<'a> {
    pub fn new(instance: &'a Instance) -> Assignment<'a> {
        let occurrences = instance.occurrences();
        let counts = |clause: &[Lit]| Counts { true_literals: 0, not_false: clause.len() as u32 };
        let units = (0..).zip(instance.clauses()).filter(|(_, clause)| clause.len() == 1);
        Assignment {
            instance,
            values: vec![None; instance.symbol_count()],
            trail: Vec::new(),
            counts: instance.clauses().map(counts).collect(),
            open_clauses: instance.clause_count(),
            open_with: occurrences.iter().map(|clauses| clauses.len() as u32).collect(),
            occurrences,
            false_clause: instance.clauses().position(<[Lit]>::is_empty),
            maybe_pure: (0..instance.symbol_count()).map(Reverse).collect(),
            maybe_unit: units.map(|(index, _)| Reverse(index)).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.trail.len()
    }

    pub fn false_clause(&self) -> Option<usize> {
        self.false_clause
    }

    pub fn satisfies_all(&self) -> bool {
        self.open_clauses == 0
    }

    pub fn unassigned(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|&symbol| self.values[symbol].is_none())
    }

    /// False stands for any value.
    pub fn values(&self) -> Vec<bool> {
        self.values.iter().map(|value| value.unwrap_or(false)).collect()
    }

    pub fn assign(&mut self, literal: Lit) {
        self.values[literal.symbol()] = Some(literal.is_positive());
        self.trail.push(literal);
        for &clause in &self.occurrences[literal.index()] {
            let counts = &mut self.counts[clause as usize];
            counts.true_literals += 1;
            if counts.true_literals == 1 {
                self.open_clauses -= 1;
                for other in self.instance.clause(clause as usize) {
                    self.open_with[other.index()] -= 1;
                    if self.open_with[other.index()] == 0 && self.values[other.symbol()].is_none() {
                        self.maybe_pure.push(Reverse(other.symbol()));
                    }
                }
            }
        }
        for &clause in &self.occurrences[(!literal).index()] {
            let counts = &mut self.counts[clause as usize];
            counts.not_false -= 1;
            match (counts.true_literals, counts.not_false) {
                (0, 0) => self.false_clause = self.false_clause.or(Some(clause as usize)),
                (0, 1) => self.maybe_unit.push(Reverse(clause)),
                _ => {}
            }
        }
    }

    /// Goes back to a split, where no clause was false or unit and no symbol pure.
    pub fn undo_to(&mut self, length: usize) {
        for literal in self.trail.drain(length..) {
            self.values[literal.symbol()] = None;
            for &clause in &self.occurrences[literal.index()] {
                let counts = &mut self.counts[clause as usize];
                counts.true_literals -= 1;
                if counts.true_literals == 0 {
                    self.open_clauses += 1;
                    for other in self.instance.clause(clause as usize) {
                        self.open_with[other.index()] += 1;
                    }
                }
            }
            for &clause in &self.occurrences[(!literal).index()] {
                self.counts[clause as usize].not_false += 1;
            }
        }
        self.false_clause = None;
        self.maybe_pure.clear();
        self.maybe_unit.clear();
    }

    pub fn pure_literal(&mut self) -> Option<Lit> {
        loop {
            let Reverse(symbol) = self.maybe_pure.pop()?;
            let [positive, negative] = self.open_signs(symbol);
            if self.values[symbol].is_none() && positive != negative {
                return Some(Lit::new(symbol, positive));
            }
        }
    }

    /// With its clause.
    pub fn unit_literal(&mut self) -> Option<(Lit, usize)> {
        loop {
            let clause = self.maybe_unit.pop()?.0 as usize;
            if self.counts[clause].true_literals == 0 {
                return Some((self.free_literals(self.instance.clause(clause)).next()?, clause));
            }
        }
    }

    /// The first symbol without a value that an open clause holds.
    pub fn first_literal(&self) -> Lit {
        let symbol = self.unassigned().find(|&symbol| self.open_signs(symbol) != [false; 2]);
        Lit::new(symbol.expect("an open clause that is not false has a free literal"), true)
    }

    /// The symbol whose two values both shorten many short clauses, with the sign that satisfies more.
    pub fn most_constrained_literal(&self) -> Lit {
        let mut weights = vec![0_u64; self.open_with.len()];
        for (clause, counts) in self.instance.clauses().zip(&self.counts) {
            if counts.true_literals == 0 {
                // A literal fewer makes a clause count five times as much.
                let weight = 5_u64.pow(5_u32.saturating_sub(counts.not_false));
                self.free_literals(clause).for_each(|literal| weights[literal.index()] += weight);
            }
        }
        let weight = |symbol, is_positive| u128::from(weights[Lit::new(symbol, is_positive).index()]);
        let best =
            self.unassigned().min_by_key(|&symbol| Reverse(weight(symbol, true) * weight(symbol, false)));
        let symbol = best.expect("an open clause that is not false has a free literal");
        Lit::new(symbol, weight(symbol, true) >= weight(symbol, false))
    }

    /// Whether an open clause holds the symbol, and whether one holds its negation.
    fn open_signs(&self, symbol: usize) -> [bool; 2] {
        [true, false].map(|is_positive| self.open_with[Lit::new(symbol, is_positive).index()] > 0)
    }

    fn free_literals(&self, clause: &[Lit]) -> impl Iterator<Item = Lit> {
        clause.iter().copied().filter(|literal| self.values[literal.symbol()].is_none())
    }
}
