//! Assignment to arguments and to global variables.

use super::{Builtin, Solutions, det, nondet, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound};

const GET: &str = "Value is the value of the global variable.";

// Assigning to an argument is a call of its own, because the collector may have to run right after it.
pub const BUILTINS: &[Builtin] = &[
    reentrant("setarg(+Position, +Term, +Value)", "Replaces an argument until backtracking.", set_arg),
    reentrant(
        "nb_setarg(+Position, +Term, +Value)",
        "Replaces an argument with a copy of Value, for good.",
        set_arg_lastingly,
    ),
    reentrant("nb_linkarg(+Position, +Term, +Value)", "As nb_setarg/3, without copying Value.", link_arg),
    det("$count(+Counter, -Count)", "Adds one to the first argument of Counter, for good.", count),
    det("b_setval(+Name, +Value)", "Gives the global variable a value until backtracking.", set_value),
    det(
        "nb_setval(+Name, +Value)",
        "Gives the global variable a copy of Value, for good.",
        set_value_lastingly,
    ),
    det("nb_linkval(+Name, +Value)", "As nb_setval/2, without copying Value.", link_value),
    det("b_getval(+Name, -Value)", GET, get_value),
    det("nb_getval(+Name, -Value)", GET, get_value),
    nondet("nb_current(?Name, ?Value)", "The global variable has this value.", current_value),
    det("nb_delete(+Name)", "Removes the global variable.", delete),
];

fn argument(m: &Machine, args: &[Cell]) -> Outcome<Option<(Compound, usize)>> {
    let (number, compound) = (m.size_arg(args[0])?, m.compound_arg(args[1])?);
    Ok((1..=compound.arity()).contains(&number).then(|| (compound, number - 1)))
}

fn set_arg(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(argument(m, args)?.map(|(compound, position)| m.heap.set_arg(compound, position, args[2])).is_some())
}

fn set_arg_lastingly(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.duplicate(args[2]);
    link_arg(m, &[args[0], args[1], copy])
}

fn link_arg(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some((compound, position)) = argument(m, args)? else { return Ok(false) };
    m.heap.set_arg_lastingly(compound, position, args[2]);
    Ok(true)
}

/// A small integer takes no room on the heap, so unlike `nb_setarg/3` this is called in line.
fn count(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some((counter, position)) = argument(m, &[Cell::int(1), args[0]])? else { return Ok(false) };
    let Some(count) = m.heap.arg(counter, position).as_int().and_then(|before| Cell::try_int(before + 1))
    else {
        return Ok(false);
    };
    m.heap.set_arg_lastingly(counter, position, count);
    m.unify(args[1], count)
}

fn set_value(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.set_global(m.atom_arg(args[0])?, args[1]);
    Ok(true)
}

fn set_value_lastingly(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.duplicate(args[1]);
    link_value(m, &[args[0], copy])
}

fn link_value(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.set_global_lastingly(m.atom_arg(args[0])?, args[1]);
    Ok(true)
}

fn get_value(m: &mut Machine, args: &[Cell]) -> Outcome {
    let value =
        m.global(m.atom_arg(args[0])?).ok_or_else(|| Exception::existence(atom!("variable"), args[0]))?;
    m.unify(args[1], value)
}

fn current_value(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let mut names: Vec<Atom> =
        args[0].as_atom().map_or_else(|| m.globals.keys().copied().collect(), |name| vec![name]);
    names.sort_by_key(|name| name.text());
    Solutions::each(names, |m, args, name| {
        Ok(m.global(name)
            .is_some_and(|value| m.heap.unify(args[0], name.into()) && m.heap.unify(args[1], value)))
    })
}

fn delete(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.atom_arg(args[0])?;
    m.globals.remove(&name);
    Ok(true)
}
