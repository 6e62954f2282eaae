//! Switching the four-port debugger on and off, spy points, and which ports show.

use super::{Mode, Ports};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::builtin::{Builtin, det};
use crate::term::{Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    det("trace", "Shows each port of the goals that follow, and of later queries.", trace),
    det("notrace", "Stops showing ports, except at spy points.", |m, _| switch(m, Mode::Trace, Mode::Debug)),
    det("tracing", "The debugger is tracing.", |m, _| Ok(m.debugger().mode() == Mode::Trace)),
    det("debug", "Switches the debugger on, to stop at spy points and at trace/0.", debug),
    det("nodebug", "Switches the debugger off.", |m, _| {
        m.debugger().set_mode(Mode::Off);
        Ok(true)
    }),
    det("debugging", "Prints the mode of the debugger and the spy points.", debugging),
    det("spy(+Predicates)", "Makes the debugger stop at Name, Name/Arity, or each of a list.", |m, args| {
        set_spy_points(m, args[0], true)?;
        debug(m, args)
    }),
    det("nospy(+Predicates)", "Removes the spy points of Predicates.", |m, args| {
        set_spy_points(m, args[0], false)
    }),
    det("nospyall", "Removes all spy points.", |m, _| {
        m.debugger().spied.clear();
        Ok(true)
    }),
    det("leash(+Ports)", "Sets which ports wait for a key, as in `-all` or `[+call, -exit]`.", |m, args| {
        let ports = m.debugger().leashed;
        m.debugger().leashed = changed_ports(m, ports, args[0])?;
        Ok(true)
    }),
    det("visible(+Ports)", "Sets which ports the debugger shows, as leash/1 takes them.", |m, args| {
        let ports = m.debugger().visible;
        m.debugger().visible = changed_ports(m, ports, args[0])?;
        Ok(true)
    }),
];

pub(super) fn steers_debugger(functor: Functor) -> bool {
    BUILTINS.iter().any(|builtin| builtin.functor() == functor)
}

fn switch(m: &mut Machine, from: Mode, to: Mode) -> Outcome {
    if m.debugger().mode() == from {
        m.debugger().set_mode(to);
    }
    Ok(true)
}

fn debug(m: &mut Machine, _: &[Cell]) -> Outcome {
    switch(m, Mode::Off, Mode::Debug)
}

fn trace(m: &mut Machine, _: &[Cell]) -> Outcome {
    if !m.debugger().is_attached() && m.debugger().mode() != Mode::Trace {
        let note = Diagnostic::new(Severity::Note, "trace", "tracing starts with the next query");
        m.report(note.help("after `debug.`, a call of trace/0 in a clause takes effect at once"));
    }
    m.debugger().set_mode(Mode::Trace);
    Ok(true)
}

fn debugging(m: &mut Machine, _: &[Cell]) -> Outcome {
    let mode = match m.debugger().mode() {
        Mode::Off => "off",
        Mode::Debug => "on",
        Mode::Trace => "on, and tracing",
    };
    m.print_aside(&format!("% Debug mode is {mode}\n"));
    for functor in m.debugger().spied.clone() {
        m.announce_spy_point("on", functor);
    }
    Ok(true)
}

fn one_or_list(m: &Machine, term: Cell) -> Outcome<Vec<Cell>> {
    let term = m.bound_arg(term)?;
    if term == Cell::NIL || m.heap.match_args::<2>(term, atom!(".")).is_some() {
        m.list_arg(term)
    } else {
        Ok(vec![term])
    }
}

fn set_spy_points(m: &mut Machine, specs: Cell, is_on: bool) -> Outcome {
    for spec in one_or_list(m, specs)? {
        for functor in named_predicates(m, spec)? {
            m.set_spy_point(functor, is_on);
        }
    }
    Ok(true)
}

/// A name alone stands for each of its arities.
fn named_predicates(m: &mut Machine, spec: Cell) -> Outcome<Vec<Functor>> {
    let (module, spec) = m.qualified_arg(spec);
    let Ok(name) = m.atom_arg(spec) else {
        // It need not be defined: its library or file may be yet to load.
        return Ok(vec![m.indicator_arg(module, spec)?.1]);
    };
    let defined = m.program.predicates().map(|(_, predicate)| predicate).filter(|it| it.is_defined());
    let mut found: Vec<Functor> = defined.map(|it| it.functor).filter(|it| it.name() == name).collect();
    found.sort_by_key(|functor| functor.arity());
    found.dedup();
    if found.is_empty() { Err(Exception::existence(atom!("predicate"), name)) } else { Ok(found) }
}

/// A name with no sign adds its port, but a level of leashing such as `half` replaces them all.
fn changed_ports(m: &Machine, ports: Ports, changes: Cell) -> Outcome<Ports> {
    let named = |name| Ports::named(m.atom_arg(name)?).ok_or_else(|| Exception::domain(atom!("port"), name));
    one_or_list(m, changes)?.into_iter().try_fold(ports, |ports, change| {
        if let Some([name]) = m.heap.match_args(change, atom!("-")) {
            Ok(ports.without(named(name)?))
        } else if let Some([name]) = m.heap.match_args(change, atom!("+")) {
            Ok(ports.with(named(name)?))
        } else if matches!(m.atom_arg(change)?.text(), "none" | "off" | "loose" | "half" | "tight") {
            named(change)
        } else {
            Ok(ports.with(named(change)?))
        }
    })
}
