//! Terms as small numbers: equal terms get the same one, so joins compare and index only those.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use smallvec::SmallVec;

use crate::term::{Atom, Attributes, Cell, Functor, Heap, Record, Var};

pub type Value = u32;
pub type Row = SmallVec<[Value; 8]>;

/// Integers below this are found by position rather than by hash.
const DIRECT_INTEGERS: usize = 1 << 22;
const NONE: Value = Value::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Symbol {
    /// An atom or a small integer.
    Constant(Cell),
    Compound(Functor),
    /// A position in `Values::boxed`.
    Boxed(u32),
    /// Numbered from zero within one fact.
    Variable(u32),
}

#[derive(Default)]
pub struct Values {
    /// Each constant itself, which is all that most programs have; for the others, a position in `nodes`.
    cells: Vec<Cell>,
    nodes: Vec<Node>,
    args: Vec<Value>,
    boxed: indexmap::IndexSet<Record>,
    integers: Vec<Value>,
    table: HashTable<Value>,
    hasher: DefaultHashBuilder,
}

#[derive(Clone, Copy)]
struct Node {
    symbol: Symbol,
    first_arg: u32,
    is_ground: bool,
}

/// The variables of one fact, in the order of their numbers.
pub type Variables = Vec<Cell>;

impl Values {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
            + size_of_val(&self.nodes[..])
            + 4 * (self.args.len() + self.integers.len())
            + 8 * self.table.len()
            + 64 * self.boxed.len()
    }

    #[inline]
    fn node(&self, value: Value) -> Option<&Node> {
        let cell = self.cells[value as usize];
        cell.is_var().then(|| &self.nodes[cell.index()])
    }

    #[inline]
    fn parts(&self, value: Value) -> (Symbol, &[Value]) {
        match self.node(value) {
            Some(&Node { symbol: symbol @ Symbol::Compound(functor), first_arg, .. }) => {
                (symbol, &self.args[first_arg as usize..][..functor.arity()])
            }
            Some(node) => (node.symbol, &[]),
            None => (Symbol::Constant(self.cells[value as usize]), &[]),
        }
    }

    #[inline]
    pub fn is_ground(&self, value: Value) -> bool {
        self.node(value).is_none_or(|node| node.is_ground)
    }

    /// The cell, if the value is a small integer.
    #[inline(always)]
    pub fn integer(&self, value: Value) -> Option<Cell> {
        Some(self.cells[value as usize]).filter(|cell| cell.is_int())
    }

    #[inline]
    pub fn args_of(&self, value: Value, functor: Functor) -> Option<&[Value]> {
        let (symbol, args) = self.parts(value);
        (symbol == Symbol::Compound(functor)).then_some(args)
    }

    fn find(&self, symbol: Symbol, args: &[Value]) -> Option<Value> {
        self.table
            .find(self.hasher.hash_one((symbol, args)), |&value| self.parts(value) == (symbol, args))
            .copied()
    }

    fn intern(&mut self, symbol: Symbol, args: &[Value]) -> Value {
        if let Some(known) = self.find(symbol, args) {
            return known;
        }
        let value = self.cells.len() as Value;
        if let Symbol::Constant(cell) = symbol {
            self.cells.push(cell.kept());
        } else {
            let is_ground =
                !matches!(symbol, Symbol::Variable(_)) && args.iter().all(|&arg| self.is_ground(arg));
            self.cells.push(Var(self.nodes.len()).cell());
            self.nodes.push(Node { symbol, first_arg: self.args.len() as u32, is_ground });
            self.args.extend_from_slice(args);
        }
        let mut table = std::mem::take(&mut self.table);
        let hash = |&value: &Value| self.hasher.hash_one(self.parts(value));
        table.insert_unique(hash(&value), value, hash);
        self.table = table;
        value
    }

    #[inline]
    fn direct_position(constant: Cell) -> Option<usize> {
        usize::try_from(constant.as_int()?).ok().filter(|&position| position < DIRECT_INTEGERS)
    }

    #[inline]
    pub fn find_constant(&self, constant: Cell) -> Option<Value> {
        match Values::direct_position(constant) {
            Some(position) => self.integers.get(position).copied().filter(|&value| value != NONE),
            None => self.find(Symbol::Constant(constant), &[]),
        }
    }

    #[inline]
    pub fn constant(&mut self, constant: Cell) -> Value {
        let Some(position) = Values::direct_position(constant) else {
            return self.intern(Symbol::Constant(constant), &[]);
        };
        if self.integers.len() <= position {
            self.integers.resize(position + 1, NONE);
        }
        if self.integers[position] == NONE {
            self.integers[position] = self.cells.len() as Value;
            self.cells.push(constant);
        }
        self.integers[position]
    }

    pub fn find_compound(&self, functor: Functor, args: &[Value]) -> Option<Value> {
        self.find(Symbol::Compound(functor), args)
    }

    pub fn compound(&mut self, functor: Functor, args: &[Value]) -> Value {
        self.intern(Symbol::Compound(functor), args)
    }

    /// The value of an acyclic term. Its variables are numbered by their places in `variables`, which grows.
    pub fn of_term(&mut self, heap: &mut Heap, term: Cell, variables: &mut Variables) -> Value {
        let mut known: HashMap<usize, Value> = HashMap::new();
        let mut pending: SmallVec<[(Cell, bool); 8]> = SmallVec::from_slice(&[(heap.deref(term), false)]);
        let mut done = Row::new();
        while let Some((term, has_args)) = pending.pop() {
            let value = match heap.as_compound(term) {
                None => self.of_leaf(heap, term, variables),
                Some(compound) if has_args => {
                    let first = done.len() - compound.arity();
                    let value = self.compound(compound.functor, &done[first..]);
                    done.truncate(first);
                    known.extend((!pending.is_empty()).then_some((compound.args, value)));
                    value
                }
                Some(compound) if known.contains_key(&compound.args) => known[&compound.args],
                Some(compound) => {
                    pending.push((term, true));
                    pending.extend(heap.args(compound).rev().map(|arg| (arg, false)));
                    continue;
                }
            };
            done.push(value);
        }
        done[0]
    }

    fn of_leaf(&mut self, heap: &mut Heap, term: Cell, variables: &mut Variables) -> Value {
        if !term.is_pointer() {
            return self.constant(term);
        }
        if !term.is_var() {
            let (position, _) = self.boxed.insert_full(Record::new(heap, term, Attributes::Drop));
            return self.intern(Symbol::Boxed(position as u32), &[]);
        }
        let number =
            variables.iter().position(|other| other.index() == term.index()).unwrap_or(variables.len());
        variables.extend((number == variables.len()).then_some(term));
        self.intern(Symbol::Variable(number as u32), &[])
    }

    /// `name(row...)` on the heap, with new variables.
    pub fn to_goal(&self, heap: &mut Heap, name: Atom, row: &[Value]) -> Cell {
        let mut variables = Variables::new();
        let args: SmallVec<[Cell; 8]> =
            row.iter().map(|&value| self.to_term(heap, value, &mut variables)).collect();
        heap.callable(name, &args)
    }

    #[inline]
    pub fn to_term(&self, heap: &mut Heap, value: Value, variables: &mut Variables) -> Cell {
        if self.node(value).is_none() {
            self.cells[value as usize]
        } else {
            self.build(heap, value, variables)
        }
    }

    fn build(&self, heap: &mut Heap, root: Value, variables: &mut Variables) -> Cell {
        let mut known: HashMap<Value, Cell> = HashMap::new();
        let mut pending: SmallVec<[(Value, bool); 8]> = SmallVec::from_slice(&[(root, false)]);
        let mut done: SmallVec<[Cell; 8]> = SmallVec::new();
        while let Some((value, has_args)) = pending.pop() {
            let term = match self.parts(value) {
                (Symbol::Constant(cell), _) => cell,
                (Symbol::Boxed(position), _) => heap.load(&self.boxed[position as usize]),
                (Symbol::Variable(number), _) => {
                    variables.resize_with(variables.len().max(number as usize + 1), || heap.new_var());
                    variables[number as usize]
                }
                (Symbol::Compound(functor), args) if has_args => {
                    let term = heap.compound(functor.name(), &done[done.len() - args.len()..]);
                    done.truncate(done.len() - args.len());
                    known.extend((value != root).then_some((value, term)));
                    term
                }
                _ if known.contains_key(&value) => known[&value],
                (_, args) => {
                    pending.push((value, true));
                    pending.extend(args.iter().rev().map(|&arg| (arg, false)));
                    continue;
                }
            };
            done.push(term);
        }
        done[0]
    }

    /// Whether `special` is an instance of `general`.
    pub fn subsumes(&self, general: &[Value], special: &[Value]) -> bool {
        let mut bindings: SmallVec<[(u32, Value); 8]> = SmallVec::new();
        let mut pending: SmallVec<[(Value, Value); 8]> =
            general.iter().copied().zip(special.iter().copied()).collect();
        while let Some((pattern, value)) = pending.pop() {
            let matches = match self.parts(pattern) {
                _ if self.is_ground(pattern) => pattern == value,
                (Symbol::Variable(number), _) => match bindings.iter().find(|(bound, _)| *bound == number) {
                    Some(&(_, earlier)) => earlier == value,
                    None => {
                        bindings.push((number, value));
                        true
                    }
                },
                (symbol, patterns) => {
                    let (own, args) = self.parts(value);
                    pending.extend(patterns.iter().copied().zip(args.iter().copied()));
                    own == symbol
                }
            };
            if !matches {
                return false;
            }
        }
        true
    }
}
