//! Prolog terms as formulas.

use hashbrown::HashMap;
use indexmap::{IndexMap, IndexSet};

use super::{names, notation};
use crate::exception::{Exception, Outcome};
use crate::logic::formula::{Atomic, Formula, MAX_DEPTH, Name, Quantifier, Term};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Var, View};

/// About what one part of a formula takes, with its name.
const BYTES_PER_PART: usize = 128;
const PARTS_PER_CHECK: usize = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Junction {
    And,
    Or,
}

impl Junction {
    fn of(compound: Compound) -> Option<Junction> {
        match compound.functor.parts() {
            (atom!("and"), 1 | 2) | (atom!("&") | atom!(",") | atom!("/\\"), 2) => Some(Junction::And),
            (atom!("or"), 1 | 2) | (atom!("\\/") | atom!(";") | atom!("|"), 2) => Some(Junction::Or),
            _ => None,
        }
    }

    fn join(self, mut parts: Vec<Formula>) -> Formula {
        match (parts.len(), self) {
            (0, _) => Formula::Truth(self == Junction::And),
            (1, _) => parts.remove(0),
            (_, Junction::And) => Formula::And(parts),
            (_, Junction::Or) => Formula::Or(parts),
        }
    }
}

pub struct Reader<'m> {
    m: &'m Machine,
    /// Every variable of the last formula.
    variables: IndexMap<Var, Name>,
    free: IndexSet<Var>,
    bound: Vec<Var>,
    /// A term that shares its subterms is far larger as a formula than on the heap.
    parts_left: usize,
}

impl Reader<'_> {
    pub fn new(m: &Machine) -> Reader<'_> {
        let (variables, free, bound) = Default::default();
        Reader { m, variables, free, bound, parts_left: m.flags.stack_limit / BYTES_PER_PART }
    }

    /// The formula, with its free variables left free.
    pub fn open(&mut self, term: Cell) -> Outcome<Formula> {
        if !self.m.heap.is_acyclic(term) {
            return Err(Exception::type_error(atom!("acyclic_term"), term));
        }
        self.variables.clear();
        self.free.clear();
        self.formula(term, 0)
    }

    /// The formula, with this quantifier for each of its free variables.
    pub fn closed(&mut self, term: Cell, quantifier: Quantifier) -> Outcome<Formula> {
        let formula = self.open(term)?;
        self.enter(self.free.len())?;
        Ok(self.quantify(quantifier, self.free.iter(), formula))
    }

    /// A formula with neither variables nor quantifiers.
    pub fn ground(&mut self, term: Cell) -> Outcome<Formula> {
        let formula = self.open(term)?;
        if !self.free.is_empty() {
            return Err(Exception::instantiation());
        }
        if !formula.is_ground() {
            return Err(Exception::domain(atom!("propositional_formula"), term));
        }
        Ok(formula)
    }

    /// The Prolog variable behind each name in the last formula.
    pub fn variables(&self) -> HashMap<Name, Cell> {
        self.variables.iter().map(|(variable, name)| (name.clone(), variable.cell())).collect()
    }

    /// The elements of a list, or else the term itself.
    pub fn one_or_many(&self, term: Cell) -> Outcome<Vec<Cell>> {
        let term = self.m.heap.deref(term);
        if self.is_list(term) { self.m.list_arg(term) } else { Ok(vec![term]) }
    }

    /// Counts a part, and returns the depth of what it holds.
    pub fn enter(&mut self, depth: usize) -> Outcome<usize> {
        if depth >= MAX_DEPTH {
            return Err(Exception::representation(atom!("formula_depth"))
                .because(format!("a formula may be nested {MAX_DEPTH} deep")));
        }
        self.parts_left = self.parts_left.checked_sub(1).ok_or_else(|| {
            Exception::resource(atom!("memory")).because("the formula is larger than the stack limit")
        })?;
        if self.parts_left.is_multiple_of(PARTS_PER_CHECK) {
            self.m.check_time()?;
        }
        Ok(depth + 1)
    }

    fn formula(&mut self, term: Cell, depth: usize) -> Outcome<Formula> {
        let depth = self.enter(depth)?;
        let heap = &self.m.heap;
        let term = heap.deref(term);
        let Some(compound) = heap.as_callable(term).filter(|_| !self.is_list(term)) else {
            return match heap.view(term) {
                View::String => {
                    self.m.check_time().and_then(|()| notation::sentence(&self.m.borrowed_text_arg(term)?))
                }
                _ => Err(Exception::expected(atom!("formula"), term)),
            };
        };
        if let Some(junction) = Junction::of(compound) {
            return self.chain(junction, term, depth);
        }
        let mut part = |position| self.formula(heap.arg(compound, position), depth).map(Box::new);
        Ok(match compound.functor.parts() {
            (atom!("true"), 0) => Formula::Truth(true),
            (atom!("false"), 0) => Formula::Truth(false),
            (atom!("not") | atom!("~") | atom!("\\+"), 1) => Formula::Not(part(0)?),
            (atom!("implies") | atom!("==>") | atom!("=>") | atom!("->"), 2) => {
                Formula::Implies(part(0)?, part(1)?)
            }
            (atom!(":-"), 2) => Formula::Implies(part(1)?, part(0)?),
            (atom!("iff") | atom!("<=>"), 2) => Formula::Iff(part(0)?, part(1)?),
            (atom!("forall"), 2) => self.quantified(Quantifier::Forall, compound, depth)?,
            (atom!("exists"), 2) => self.quantified(Quantifier::Exists, compound, depth)?,
            (name, _) => {
                Formula::Atomic(Atomic { predicate: names::of_atom(name), args: self.args(compound, depth)? })
            }
        })
    }

    fn is_list(&self, term: Cell) -> bool {
        term == Cell::NIL || self.m.heap.as_cons(term).is_some()
    }

    /// However a chain of one connective is bracketed, it is one level deep.
    fn chain(&mut self, junction: Junction, term: Cell, depth: usize) -> Outcome<Formula> {
        let heap = &self.m.heap;
        let (mut parts, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            let Some(link) = heap.as_compound(term).filter(|&link| Junction::of(link) == Some(junction))
            else {
                parts.push(self.formula(term, depth)?);
                continue;
            };
            self.enter(0)?;
            match link.arity() {
                1 => pending.extend(self.m.list_arg(heap.arg(link, 0))?.into_iter().rev()),
                _ => pending.extend(heap.args(link).rev()),
            }
        }
        Ok(junction.join(parts))
    }

    fn quantified(&mut self, quantifier: Quantifier, compound: Compound, depth: usize) -> Outcome<Formula> {
        let heap = &self.m.heap;
        let variables = self.one_or_many(heap.arg(compound, 0))?;
        let outer = self.bound.len();
        for &variable in &variables {
            let View::Var(variable) = heap.view(variable) else {
                return Err(Exception::type_error(atom!("variable"), variable));
            };
            self.name(variable);
            self.bound.push(variable);
        }
        let body = self.formula(heap.arg(compound, 1), depth + variables.len().saturating_sub(1))?;
        let variables = self.bound.split_off(outer);
        Ok(self.quantify(quantifier, variables.iter(), body))
    }

    fn quantify<'v>(
        &self,
        quantifier: Quantifier,
        variables: impl DoubleEndedIterator<Item = &'v Var>,
        body: Formula,
    ) -> Formula {
        variables.rfold(body, |body, variable| {
            Formula::Quantified(quantifier, self.variables[variable].clone(), Box::new(body))
        })
    }

    fn name(&mut self, variable: Var) -> Name {
        let count = self.variables.len();
        self.variables.entry(variable).or_insert_with(|| names::of_variable(count)).clone()
    }

    fn args(&mut self, compound: Compound, depth: usize) -> Outcome<Vec<Term>> {
        self.m.heap.args(compound).map(|arg| self.term(arg, depth)).collect()
    }

    fn term(&mut self, term: Cell, depth: usize) -> Outcome<Term> {
        let depth = self.enter(depth)?;
        let function = |name: Atom, args| Term::Function(names::of_atom(name), args);
        Ok(match self.m.heap.view(term) {
            View::Var(variable) => {
                if !self.bound.contains(&variable) {
                    self.free.insert(variable);
                }
                Term::Variable(self.name(variable))
            }
            View::Atom(name) => function(name, Vec::new()),
            View::Compound(compound) => function(compound.name(), self.args(compound, depth)?),
            View::Int(value) => Term::Function(itoa::Buffer::new().format(value).into(), Vec::new()),
            _ => Term::Function(names::of_literal(&self.m.heap, term), Vec::new()),
        })
    }
}
