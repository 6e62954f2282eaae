//! Clauses over numbered symbols, as the solvers take them.

use std::ops::Not;

use indexmap::IndexSet;

use crate::exception::Outcome;
use crate::logic::Poll;
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Atomic, Formula};

/// A symbol's number and a sign. The two literals of a symbol are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Lit(u32);

impl Lit {
    pub fn new(symbol: usize, is_positive: bool) -> Lit {
        Lit(2 * symbol as u32 + u32::from(!is_positive))
    }

    pub fn symbol(self) -> usize {
        self.index() / 2
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Its place in a table with two entries for each symbol.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// No clause holds a symbol twice.
pub struct Instance {
    names: Vec<String>,
    /// The symbols from this one on were added by an encoding.
    own_symbols: usize,
    literals: Vec<Lit>,
    /// Where each clause starts in `literals`, and where the last one ends.
    bounds: Vec<usize>,
    /// For `add`: the literal of each symbol that the clause so far holds.
    seen: Vec<Option<Lit>>,
}

impl Instance {
    pub(super) fn new(names: Vec<String>) -> Instance {
        let count = names.len();
        Instance { names, own_symbols: count, literals: Vec::new(), bounds: vec![0], seen: vec![None; count] }
    }

    /// The formulas supply the symbols that dropped out of the clauses, so that a model has them too.
    pub(super) fn of<'a>(
        clauses: &Clauses,
        formulas: impl IntoIterator<Item = &'a Formula>,
        poll: Poll,
    ) -> Outcome<Instance> {
        let atoms = clauses.clauses.iter().flat_map(|clause| &clause.literals).map(|literal| &literal.atomic);
        let (added, own): (Vec<_>, Vec<_>) =
            atoms.partition(|atomic| clauses.definitions.contains(&atomic.predicate));
        let mut symbols = symbols_in_order(formulas, own);
        let own_symbols = symbols.len();
        symbols.extend(added.into_iter().cloned());
        let names = symbols.iter().map(Atomic::to_string).collect();
        let mut instance = Instance { own_symbols, ..Instance::new(names) };
        for clause in &clauses.clauses {
            poll()?;
            instance.add(clause.literals.iter().filter_map(|literal| {
                Some(Lit::new(symbols.get_index_of(&literal.atomic)?, literal.is_positive))
            }));
        }
        Ok(instance)
    }

    /// Drops a repeated literal, and a clause that holds both signs of a symbol.
    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.literals.len();
        let mut is_tautology = false;
        for literal in clause {
            match self.seen[literal.symbol()].replace(literal) {
                None => self.literals.push(literal),
                Some(earlier) => is_tautology |= earlier != literal,
            }
        }
        self.literals[start..].iter().for_each(|literal| self.seen[literal.symbol()] = None);
        if is_tautology {
            self.literals.truncate(start);
        } else {
            self.bounds.push(self.literals.len());
        }
    }

    pub fn symbol_count(&self) -> usize {
        self.names.len()
    }

    pub fn clause_count(&self) -> usize {
        self.bounds.len() - 1
    }

    pub(super) fn names(&self) -> &[String] {
        &self.names
    }

    pub(super) fn own_symbols(&self) -> usize {
        self.own_symbols
    }

    pub(super) fn clause(&self, index: usize) -> &[Lit] {
        &self.literals[self.bounds[index]..self.bounds[index + 1]]
    }

    pub(super) fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.bounds.windows(2).map(|ends| &self.literals[ends[0]..ends[1]])
    }

    /// For each literal's index, the clauses that hold it.
    pub(super) fn occurrences(&self) -> Vec<Vec<u32>> {
        let mut occurrences = vec![Vec::new(); 2 * self.symbol_count()];
        for (index, clause) in self.clauses().enumerate() {
            clause.iter().for_each(|literal| occurrences[literal.index()].push(index as u32));
        }
        occurrences
    }

    pub(super) fn model(&self, values: &[bool]) -> Vec<(String, bool)> {
        self.names[..self.own_symbols].iter().cloned().zip(values.iter().copied()).collect()
    }

    pub(super) fn literal_text(&self, literal: Lit) -> String {
        format!("{}{}", if literal.is_positive() { "" } else { "¬" }, self.names[literal.symbol()])
    }

    /// Such as `A = false`.
    pub(super) fn assignment_text(&self, literal: Lit) -> String {
        format!("{} = {}", self.names[literal.symbol()], literal.is_positive())
    }

    pub(super) fn clause_text(&self, clause: &[Lit]) -> String {
        if clause.is_empty() {
            return "□".to_owned();
        }
        super::sheet::abridged(clause.iter().map(|&literal| self.literal_text(literal)), " ∨ ")
    }
}

/// The atoms of the formulas and the others given, in alphabetical order but with `P2` before `P10`.
pub(super) fn symbols_in_order<'a, 'b>(
    formulas: impl IntoIterator<Item = &'a Formula>,
    others: impl IntoIterator<Item = &'b Atomic>,
) -> IndexSet<Atomic> {
    let mut symbols = IndexSet::new();
    let mut note = |atomic: &Atomic| {
        if !symbols.contains(atomic) {
            symbols.insert(atomic.clone());
        }
    };
    formulas.into_iter().for_each(|formula| formula.each_atomic(&mut note));
    others.into_iter().for_each(note);
    symbols.sort_by_cached_key(|atomic| natural_key(&atomic.to_string()));
    symbols
}

/// Puts the length of each run of digits before it, so that shorter numbers sort first.
fn natural_key(name: &str) -> Vec<u8> {
    let mut key = Vec::with_capacity(name.len() + 4);
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.extend([b'0', u8::try_from(run.len()).unwrap_or(u8::MAX)]);
        }
        key.extend(run);
    }
    key
}
