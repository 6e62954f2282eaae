//! Declaring and inspecting operators.

use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::operators::{Fixity, MAX_PRIORITY, Operator, Specifier};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det(
        "op(+Priority, +Type, :Names)",
        "Makes a name, or each of a list, an operator of Type xfx, xfy, yfx, fy, fx, xf or yf. \
         Priority runs from 1, the tightest, to 1200; 0 removes the operator.",
        op,
    ),
    nondet(
        "current_op(?Priority, ?Type, :Name)",
        "Name is an operator of this Priority and Type.",
        current_op,
    ),
];

impl Machine {
    /// What `op/3` does when it is called in `module`. It defines all the names or none.
    fn define_operators(
        &mut self,
        module: Atom,
        priority: Cell,
        specifier: Cell,
        names: Cell,
    ) -> Outcome<()> {
        self.bound_arg(priority).and(self.bound_arg(specifier))?;
        let names = self.operator_names(module, names)?;
        let operator =
            Operator { priority: self.priority_arg(priority)?, specifier: self.specifier_arg(specifier)? };
        names.iter().try_for_each(|&(module, name)| self.check_operator(module, name, operator))?;
        names.into_iter().for_each(|(module, name)| self.operators.define(module, name, operator));
        Ok(())
    }

    fn operator_names(&self, module: Atom, names: Cell) -> Outcome<Vec<(Atom, Atom)>> {
        let (module, names) = self.heap.strip_module(module, names);
        if let Some(name) = names.as_atom().filter(|_| names != Cell::NIL) {
            return Ok(vec![(module, name)]);
        }
        let names = self.list_arg(names)?.into_iter().map(|name| self.heap.strip_module(module, name));
        names.map(|(module, name)| Ok((module, self.atom_arg(name)?))).collect()
    }

    fn priority_arg(&self, term: Cell) -> Outcome<u16> {
        let priority =
            u16::try_from(self.integer_arg(term)?).ok().filter(|&priority| priority <= MAX_PRIORITY);
        priority.ok_or_else(|| Exception::domain(atom!("operator_priority"), term))
    }

    fn specifier_arg(&self, term: Cell) -> Outcome<Specifier> {
        Specifier::named(self.atom_arg(term)?)
            .ok_or_else(|| Exception::domain(atom!("operator_specifier"), term))
    }

    fn check_operator(&self, module: Atom, name: Atom, operator: Operator) -> Outcome<()> {
        let (fixity, roles) = (operator.specifier.fixity(), self.operators.roles(module, name));
        let refuse = |action, why| Err(Exception::permission(action, atom!("operator"), name).because(why));
        match (name, fixity) {
            (atom!(","), _) => refuse(atom!("modify"), "the comma is fixed"),
            (atom!("|"), _) if fixity != Fixity::Infix || (1..=1000).contains(&operator.priority) => {
                refuse(atom!("create"), "the bar can only be an infix operator above priority 1000")
            }
            _ if !self.flags.iso => Ok(()),
            (atom!("[]") | atom!("{}"), _) => refuse(atom!("create"), "brackets cannot be operators"),
            _ if operator.priority == 0 => Ok(()),
            (_, Fixity::Infix) if roles.postfix.is_some() => {
                refuse(atom!("create"), "it is a postfix operator")
            }
            (_, Fixity::Postfix) if roles.infix.is_some() => {
                refuse(atom!("create"), "it is an infix operator")
            }
            _ => Ok(()),
        }
    }
}

fn op(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.define_operators(m.context_module(), args[0], args[1], args[2])?;
    Ok(true)
}

fn current_op(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    if m.flags.iso && !args[0].is_var() && !m.heap.is_integer(args[0]) {
        return Err(Exception::domain(atom!("operator_priority"), args[0]));
    }
    let priority = m.optional_arg(args[0], Machine::priority_arg)?;
    let specifier = m.optional_arg(args[1], Machine::specifier_arg)?;
    let (module, name) = m.qualified_arg(args[2]);
    let mut found: Vec<(Atom, Operator)> = match m.optional_arg(name, Machine::atom_arg)? {
        Some(name) => m.operators.roles(module, name).iter().map(|operator| (name, operator)).collect(),
        None => m.operators.visible(module).collect(),
    };
    found.retain(|(_, operator)| {
        priority.is_none_or(|wanted| wanted == operator.priority)
            && specifier.is_none_or(|wanted| wanted == operator.specifier)
    });
    Solutions::each(found, move |m, args, (name, operator)| {
        Ok(m.unify(args[0], Cell::int(operator.priority.into()))?
            && m.unify(args[1], operator.specifier.name())?
            && m.unify(m.heap.strip_module(module, args[2]).1, name)?)
    })
}
