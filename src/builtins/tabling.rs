//! Declaring tables, dropping them, and asking about undefined answers.

use std::rc::Rc;

use super::{Builtin, Solutions, control, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::tabling::{Mode, call_negated};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    control("tnot(:Goal)", "The tabled Goal has no answer, in the well-founded semantics.", call_negated)
        .pure(),
    det("abolish_all_tables", "Drops every table.", abolish_all),
    det(
        "abolish_table_subgoals(:Goal)",
        "Drops the tables of Goal's predicate, and those that read them.",
        abolish_subgoals,
    ),
    nondet(
        "current_table(:Goal, -Table)",
        "There is a table for a variant of Goal; the integer Table stands for it.",
        current_table,
    ),
    det("$table(:Indicator, +Modes)", "Tables the predicate; with `none`, stops tabling it.", table),
    det("$delays(-Old, ?New)", "Swaps the list of delayed literals.", swap_delays).pure(),
    det("$delayed_goals(:Delays, -Condition)", "The literals as a conjunction.", delayed_goals).pure(),
    det(
        "$residual_program(:Delays, -Clauses)",
        "The clauses that leave the literals undefined.",
        residual_program,
    )
    .pure(),
];

fn abolish_all(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.abolish_tables(None);
    Ok(true)
}

fn abolish_subgoals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.qualified_arg(args[0]);
    if let Some(id) = m.program.visible(module, m.callable_arg(goal)?.functor) {
        m.abolish_tables(Some(id));
    }
    Ok(true)
}

fn current_table(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let (module, goal) = m.qualified_arg(args[0]);
    let tables = m.program.visible(module, m.callable_arg(goal)?.functor).map(|id| m.tabled_goals(id));
    let found = tables.into_iter().flatten().find(|&(call, _)| m.heap.is_variant(call, goal));
    Ok(Solutions::Decided(found.is_some_and(|(_, number)| m.heap.unify(args[1], Cell::int(number.into())))))
}

fn mode(m: &Machine, module: Atom, term: Cell) -> Outcome<Mode> {
    let named = |specification: Cell| {
        let (module, plain) = m.heap.strip_module(module, specification);
        let (module, name) =
            m.heap.strip_module(module, m.heap.match_args(plain, atom!("/")).map_or(plain, |[name, _]| name));
        m.callable_arg(name).map(|head| (module, head.name()))
    };
    let Some(found) = m.heap.as_callable(term) else {
        return if term.is_var() {
            Ok(Mode::Index)
        } else {
            Err(Exception::domain(atom!("tabled_mode"), term))
        };
    };
    Ok(match found.functor.parts() {
        (atom!("index") | atom!("+"), 0) => Mode::Index,
        (atom!("first") | atom!("-"), 0) => Mode::First,
        (atom!("last"), 0) => Mode::Last,
        (atom!("min"), 0) => Mode::Min,
        (atom!("max"), 0) => Mode::Max,
        (atom!("sum"), 0) => Mode::Sum,
        (atom!("lattice"), 1) => {
            named(m.heap.arg(found, 0)).map(|(module, name)| Mode::Lattice(module, name))?
        }
        (atom!("po"), 1) => named(m.heap.arg(found, 0)).map(|(module, name)| Mode::Order(module, name))?,
        _ => return Err(Exception::domain(atom!("tabled_mode"), term)),
    })
}

fn table(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, functor) = m.indicator_arg(m.context_module(), args[0])?;
    let modes: Option<Rc<[Mode]>> = match args[1].as_atom() {
        Some(atom!("none")) => None,
        _ => Some(
            m.list_arg(args[1])?
                .into_iter()
                .take(functor.arity())
                .map(|term| mode(m, module, term))
                .collect::<Outcome<_>>()?,
        ),
    };
    if m.tables.is_evaluating() && m.program.visible(module, functor).is_some() {
        let error = Exception::permission(atom!("modify"), atom!("table"), functor);
        return Err(error.because("tables are being filled"));
    }
    let id = m.declare(module, functor, |properties| properties.tabled = modes)?;
    m.abolish_tables(Some(id));
    Ok(true)
}

fn swap_delays(m: &mut Machine, args: &[Cell]) -> Outcome {
    let matches = m.heap.unify(args[0], m.delays());
    m.set_delays(m.heap.deref(args[1]));
    Ok(matches)
}

fn delayed_goals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, delays) = m.qualified_arg(args[0]);
    let condition = m.delayed_goals(delays, module);
    m.unify(args[1], condition)
}

fn residual_program(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, delays) = m.qualified_arg(args[0]);
    let clauses = m.residual_program(delays, module);
    let list = m.heap.list(clauses);
    m.unify(args[1], list)
}
