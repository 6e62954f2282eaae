//! Formulas as Prolog terms.

use hashbrown::HashMap;

use super::names;
use crate::exception::Outcome;
use crate::logic::clause::Clause;
use crate::logic::formula::{Atomic, Formula, Name, Quantifier, Term};
use crate::machine::Machine;
use crate::term::{Atom, Cell};

pub struct Writer<'m> {
    pub m: &'m mut Machine,
    /// The Prolog variable for each name that is in scope.
    pub variables: HashMap<Name, Cell>,
}

impl Writer<'_> {
    pub fn new(m: &mut Machine) -> Writer<'_> {
        Writer { m, variables: HashMap::new() }
    }

    pub fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Self, T) -> Outcome<Cell>,
    ) -> Outcome<Cell> {
        let start = self.m.heap.top();
        let mut terms = Vec::new();
        for item in items {
            terms.push(write(self, item)?);
            self.m.check_interrupts()?;
            self.m.ensure_room(self.m.heap.top() - start)?;
        }
        Ok(self.m.heap.list(terms))
    }

    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        self.m.heap.compound(name, args)
    }

    pub fn string(&mut self, text: &str) -> Cell {
        self.m.heap.string(text)
    }

    /// Each quantifier gets a new variable.
    pub fn formula(&mut self, formula: &Formula) -> Cell {
        match formula {
            Formula::Truth(value) => Cell::boolean(*value),
            Formula::Atomic(atomic) => self.atomic(atomic),
            Formula::Not(inner) => self.connective(atom!("~"), [inner]),
            Formula::Implies(left, right) => self.connective(atom!("==>"), [left, right]),
            Formula::Iff(left, right) => self.connective(atom!("<=>"), [left, right]),
            // Each chain is nested as its operator reads, so that it prints without brackets.
            Formula::And(parts) => self.chain(parts.iter().rev(), atom!("&"), |rest, part| [part, rest]),
            Formula::Or(parts) => self.chain(parts.iter(), atom!("\\/"), |rest, part| [rest, part]),
            Formula::Quantified(quantifier, name, body) => self.quantified(*quantifier, name, body),
        }
    }

    /// A list of literals, with variables of its own.
    pub fn clause(&mut self, clause: &Clause) -> Outcome<Cell> {
        self.variables.clear();
        self.list(&clause.literals, |writer, literal| {
            let atomic = writer.atomic(&literal.atomic);
            Ok(if literal.is_positive { atomic } else { writer.compound(atom!("~"), &[atomic]) })
        })
    }

    pub fn atomic(&mut self, atomic: &Atomic) -> Cell {
        self.application(&atomic.predicate, &atomic.args)
    }

    pub fn term(&mut self, term: &Term) -> Cell {
        match term {
            Term::Variable(name) => {
                *self.variables.entry(name.clone()).or_insert_with(|| self.m.heap.new_var())
            }
            Term::Function(name, args) if args.is_empty() => names::constant(&mut self.m.heap, name),
            Term::Function(name, args) => self.application(name, args),
        }
    }

    fn application(&mut self, name: &str, args: &[Term]) -> Cell {
        let args: Vec<Cell> = args.iter().map(|arg| self.term(arg)).collect();
        self.m.heap.callable(names::atom(name), &args)
    }

    fn connective<const N: usize>(&mut self, name: Atom, parts: [&Formula; N]) -> Cell {
        let parts = parts.map(|part| self.formula(part));
        self.compound(name, &parts)
    }

    fn chain<'f>(
        &mut self,
        parts: impl Iterator<Item = &'f Formula>,
        name: Atom,
        order: fn(Cell, Cell) -> [Cell; 2],
    ) -> Cell {
        let parts: Vec<Cell> = parts.map(|part| self.formula(part)).collect();
        let chain = parts.into_iter().reduce(|rest, part| self.compound(name, &order(rest, part)));
        chain.unwrap_or(Cell::boolean(name == atom!("&")))
    }

    fn quantified(&mut self, quantifier: Quantifier, name: &Name, body: &Formula) -> Cell {
        let variable = self.m.heap.new_var();
        let hidden = self.variables.insert(name.clone(), variable);
        let body = self.formula(body);
        match hidden {
            Some(outer) => self.variables.insert(name.clone(), outer),
            None => self.variables.remove(name),
        };
        let name = if quantifier == Quantifier::Forall { atom!("forall") } else { atom!("exists") };
        self.compound(name, &[variable, body])
    }
}
