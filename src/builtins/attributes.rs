//! Attributed variables.

use hashbrown::HashSet;

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::fd;
use crate::machine::Machine;
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("attvar(@Term)", "Term is a variable with attributes.", |_, args| Ok(args[0].is_attributed())).pure(),
    det("put_attr(+Var, +Module, +Value)", "Gives Var an attribute, until backtracking.", put_attr).pure(),
    det("get_attr(+Var, +Module, -Value)", "Var has this attribute.", get_attr).pure(),
    det("del_attr(+Var, +Module)", "Removes the attribute, if Var has it.", del_attr).pure(),
    det("get_attrs(+Var, -Attributes)", "All attributes of Var, as `att(Module, Value, More)`.", get_attrs)
        .pure(),
    det("put_attrs(+Var, +Attributes)", "Replaces all attributes of Var, but for its domain.", put_attrs)
        .pure(),
    det("del_attrs(+Var)", "Removes all attributes, if Var has any.", del_attrs).pure(),
    det(
        "term_attvars(@Term, -Vars)",
        "Vars are the attributed variables in Term and, in turn, in their attributes.",
        term_attvars,
    )
    .pure(),
];

fn variable_arg(term: Cell) -> Outcome<Cell> {
    if term.is_var() { Ok(term) } else { Err(Exception::uninstantiation(term)) }
}

/// The solver relies on the form of its own attribute, so a program sees only the domain.
fn shown(m: &mut Machine, var: Cell, module: Cell, value: Cell) -> Cell {
    if module == fd::ATTRIBUTE.into() { fd::domain_term(m, var) } else { value }
}

fn put_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (var, module) = (variable_arg(args[0])?, m.atom_arg(args[1])?);
    if module == fd::ATTRIBUTE {
        return Err(Exception::permission(atom!("modify"), atom!("attribute"), module));
    }
    change(m, var, module, Some(args[2]));
    Ok(true)
}

fn change(m: &mut Machine, var: Cell, module: Atom, value: Option<Cell>) {
    let chain = m.heap.chain_with(m.heap.attributes(var), module, value);
    m.set_attributes(var, chain);
}

fn get_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(value) = m.heap.attribute_in(m.heap.attributes(args[0]), m.atom_arg(args[1])?) else {
        return Ok(false);
    };
    let value = shown(m, args[0], args[1], value);
    m.unify(args[2], value)
}

fn del_attr(m: &mut Machine, args: &[Cell]) -> Outcome {
    let module = m.atom_arg(args[1])?;
    if args[0].is_attributed() {
        change(m, args[0], module, None);
    }
    Ok(true)
}

fn get_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut attributes: Vec<_> = m.heap.each_attribute(m.heap.attributes(args[0])).collect();
    attributes.iter_mut().for_each(|(module, value)| *value = shown(m, args[0], *module, *value));
    let chain = m.heap.attribute_chain(&attributes);
    Ok(args[0].is_attributed() && m.heap.unify(args[1], chain))
}

fn put_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (var, mut rest, mut attributes) = (variable_arg(args[0])?, args[1], Vec::new());
    while rest != Cell::NIL {
        let parts = m.heap.match_args(rest, atom!("att")).filter(|_| attributes.len() < m.heap.top());
        let [module, value, more] = parts.ok_or_else(|| Exception::expected(atom!("attributes"), rest))?;
        attributes.push((m.atom_arg(module)?.into(), value));
        rest = more;
    }
    attributes.retain(|&(module, _)| module != fd::ATTRIBUTE.into());
    let chain = m.heap.attribute_chain(&attributes);
    let domain = m.heap.attribute_in(m.heap.attributes(var), fd::ATTRIBUTE);
    let chain = m.heap.chain_with(chain, fd::ATTRIBUTE, domain);
    m.set_attributes(var, chain);
    Ok(true)
}

fn del_attrs(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_attributed() {
        m.heap.set_attributes(args[0], Cell::NIL);
    }
    Ok(true)
}

fn term_attvars(m: &mut Machine, args: &[Cell]) -> Outcome {
    let found = m.attributed_variables(args[0]);
    let list = m.heap.list(found);
    m.unify(args[1], list)
}

impl Machine {
    /// Those of the term from left to right, each followed by those that its attributes lead to.
    pub fn attributed_variables(&self, term: Cell) -> Vec<Cell> {
        let (mut found, mut seen) = (Vec::new(), HashSet::new());
        let mut pending = if self.code.wakes { vec![self.heap.deref(term)] } else { Vec::new() };
        while let Some(term) = pending.pop() {
            if term.is_attributed() && seen.insert(term) {
                found.push(term);
                pending.push(self.heap.attributes(term));
            } else if term.is_compound() && !term.is_known_ground() && seen.insert(term) {
                pending.extend(self.heap.args(self.heap.compound_at(term)).rev());
            }
        }
        found
    }
}
