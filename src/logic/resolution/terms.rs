//! Interned terms: equal terms have one number, and know their weight and depth.

use std::cell::Cell;
use std::ops::Not;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;
use smallvec::SmallVec;

use crate::logic::formula::{Atomic, Name, Term};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct TermId(u32);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Head {
    /// Numbered within its clause, in order of appearance.
    Variable(u32),
    /// A name with an arity.
    Symbol(u32),
    /// The predicate of a literal that records the values of the query's variables.
    Answer,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Literal {
    pub is_positive: bool,
    pub atom: TermId,
}

impl Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal { is_positive: !self.is_positive, ..self }
    }
}

pub type Args = SmallVec<[TermId; 4]>;

#[derive(Clone, Copy)]
pub struct Measure {
    /// How many symbols and variables it takes to write.
    pub weight: u32,
    pub depth: u32,
    pub is_ground: bool,
}

#[derive(Default)]
pub struct Terms {
    symbols: IndexSet<(Name, usize), DefaultHashBuilder>,
    /// How often each symbol occurs in the input.
    uses: Vec<u32>,
    nodes: IndexSet<(Head, Args), DefaultHashBuilder>,
    measures: Vec<Measure>,
    work: Cell<usize>,
}

impl Terms {
    pub fn make(&mut self, head: Head, args: Args) -> TermId {
        let (index, is_new) = self.nodes.insert_full((head, args));
        if is_new {
            let mut whole = Measure { weight: 1, depth: 0, is_ground: !matches!(head, Head::Variable(_)) };
            for part in self.nodes[index].1.iter().map(|&arg| self.measure(arg)) {
                whole.weight = whole.weight.saturating_add(part.weight);
                whole.depth = whole.depth.max(part.depth + 1);
                whole.is_ground &= part.is_ground;
            }
            self.measures.push(whole);
        }
        TermId(index as u32)
    }

    pub fn parts(&self, term: TermId) -> (Head, &[TermId]) {
        let (head, args) = &self.nodes[term.0 as usize];
        (*head, args)
    }

    pub fn measure(&self, term: TermId) -> Measure {
        self.measures[term.0 as usize]
    }

    pub fn weight(&self, literals: &[Literal]) -> usize {
        literals.iter().map(|literal| self.measure(literal.atom).weight as usize).sum()
    }

    pub fn is_ground(&self, literals: &[Literal]) -> bool {
        literals.iter().all(|literal| self.measure(literal.atom).is_ground)
    }

    /// One more than the highest number of a variable in it.
    pub fn variable_count(&self, term: TermId) -> usize {
        match self.parts(term) {
            (Head::Variable(number), _) => number as usize + 1,
            (_, args) => args.iter().map(|&arg| self.variable_count(arg)).max().unwrap_or(0),
        }
    }

    /// Separates the literals that are resolved on from the answer literals, which come last.
    pub fn split_answers<'a>(&self, literals: &'a [Literal]) -> (&'a [Literal], &'a [Literal]) {
        literals.split_at(literals.partition_point(|literal| self.parts(literal.atom).0 != Head::Answer))
    }

    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    pub fn uses(&self, symbol: u32) -> u32 {
        self.uses[symbol as usize]
    }

    /// Counts elementary steps. They stand in for time, so that a verdict is the same on every computer.
    pub fn spend(&self, steps: usize) {
        self.work.set(self.work.get() + steps);
    }

    pub fn work(&self) -> usize {
        self.work.get()
    }

    /// A variable's number is its place in `names`, to which a new one is added.
    pub fn variable(&mut self, name: &Name, names: &mut IndexSet<Name>) -> TermId {
        self.make(Head::Variable(names.insert_full(name.clone()).0 as u32), Args::new())
    }

    /// A predicate or a function, applied to its arguments.
    pub fn intern(&mut self, name: &Name, args: &[Term], names: &mut IndexSet<Name>) -> TermId {
        let (symbol, _) = self.symbols.insert_full((name.clone(), args.len()));
        self.uses.resize(self.symbols.len(), 0);
        self.uses[symbol] += 1;
        let args = args.iter().map(|arg| match arg {
            Term::Variable(name) => self.variable(name, names),
            Term::Function(name, args) => self.intern(name, args, names),
        });
        let args = args.collect();
        self.make(Head::Symbol(symbol as u32), args)
    }

    pub fn term(&self, term: TermId, names: &[Name]) -> Term {
        if let (Head::Variable(number), _) = self.parts(term) {
            return Term::Variable(names[number as usize].clone());
        }
        let Atomic { predicate, args } = self.atomic(term, names);
        Term::Function(predicate, args)
    }

    pub fn atomic(&self, atom: TermId, names: &[Name]) -> Atomic {
        let (head, args) = self.parts(atom);
        let predicate = match head {
            Head::Symbol(symbol) => self.symbols[symbol as usize].0.clone(),
            _ => "Answer".into(),
        };
        Atomic { predicate, args: args.iter().map(|&arg| self.term(arg, names)).collect() }
    }
}
