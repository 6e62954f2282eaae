//! Readers of option lists, and of the values that options and flags take.

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Number};

/// An option: `name(Value)` or `name = Value`.
#[derive(Clone, Copy)]
pub struct Setting {
    pub name: Atom,
    pub value: Cell,
    pub term: Cell,
}

/// The atoms that stand for the values of a Rust type.
pub struct Names<T: 'static>(pub &'static [(Atom, T)]);

impl<T: Copy + PartialEq> Names<T> {
    pub fn name(&self, value: T) -> Cell {
        self.0.iter().find(|entry| entry.1 == value).map_or(Cell::NIL, |entry| entry.0.into())
    }

    /// The value that an argument names; any other atom is outside `domain`.
    pub fn read(&self, m: &Machine, term: Cell, domain: Atom) -> Outcome<T> {
        let name = m.atom_arg(term)?;
        self.0.iter().find(|entry| entry.0 == name).map(|entry| entry.1).ok_or_else(|| {
            let names: Vec<&str> = self.0.iter().map(|entry| entry.0.text()).collect();
            Exception::domain(domain, name).because(format!("use one of {}", names.join(", ")))
        })
    }
}

impl Machine {
    /// A term that is no option is outside `domain`.
    pub fn setting_arg(&self, term: Cell, domain: Atom) -> Outcome<Setting> {
        let term = self.bound_arg(term)?;
        let unary = self.heap.as_compound(term).filter(|option| option.arity() == 1);
        let equation = || {
            let [name, value] = self.heap.match_args(term, atom!("=")).filter(|_| !self.flags.iso)?;
            Some((name.as_atom()?, value))
        };
        let parts = unary.map(|option| (option.name(), self.heap.arg(option, 0))).or_else(equation);
        parts
            .map(|(name, value)| Setting { name, value, term })
            .ok_or_else(|| Exception::domain(domain, term))
    }

    pub fn settings_arg(&self, list: Cell, domain: Atom) -> Outcome<Vec<Setting>> {
        self.list_arg(list)?.into_iter().map(|term| self.setting_arg(term, domain)).collect()
    }

    /// Any number, as the nearest float.
    pub fn real_arg(&self, term: Cell) -> Outcome<f64> {
        match self.heap.number(term) {
            Some(Number::Float(value)) => Ok(value),
            other => other
                .and_then(|exact| exact.to_rational())
                .map(|exact| exact.to_f64().value())
                .ok_or_else(|| Exception::expected(atom!("float"), self.heap.deref(term))),
        }
    }
}
