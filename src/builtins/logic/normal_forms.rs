//! Clauses: conversion to them, their kinds, and their ground instances.

use super::reader::Reader;
use super::writer::Writer;
use super::{WIDTH, notation, show};
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::logic::clause::{Clause, Kind, Literal};
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Formula, Quantifier};
use crate::logic::herbrand::{Grounding, INSTANCE_LIMIT, Universe};
use crate::logic::normal_form::NormalForm;
use crate::machine::Machine;
use crate::render::finding::blocks_text;
use crate::term::{Atom, Cell};

pub fn cnf(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).closed(args[0], Quantifier::Forall)?;
    let form = NormalForm::of(&formula, m.boolean_arg(args[1])?, &mut || m.check_interrupts())?;
    if form.is_traced {
        show(m, |pace| blocks_text(&form.blocks(), WIDTH, pace))?;
    }
    let conversion = form.conversion;
    let mut writer = Writer::new(m);
    let steps = writer.list(&conversion.steps, |writer, (name, formula)| {
        let pair = [Atom::new(name).into(), writer.formula(formula)];
        Ok(writer.compound(atom!("-"), &pair))
    })?;
    let clauses = writer.list(&conversion.clauses.clauses, Writer::clause)?;
    Ok(m.unify(args[2], steps)? && m.unify(args[3], clauses)?)
}

pub fn kind(m: &mut Machine, args: &[Cell]) -> Outcome {
    let kind = match clause_arg(m, args[0])?.0.kind() {
        Kind::Fact => atom!("fact"),
        Kind::Definite => atom!("definite"),
        Kind::Goal => atom!("goal"),
        Kind::NonHorn => atom!("non_horn"),
    };
    m.unify(args[1], kind)
}

pub fn implication(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (clause, mut writer) = clause_arg(m, args[0])?;
    let Some(implication) = clause.implication() else { return Ok(false) };
    let term = writer.formula(&implication);
    m.unify(args[1], term)
}

/// A list of literals, and a writer that knows their variables.
fn clause_arg(m: &mut Machine, list: Cell) -> Outcome<(Clause, Writer<'_>)> {
    m.list_arg(list)?;
    let disjunction = m.heap.compound(atom!("or"), &[list]);
    let mut reader = Reader::new(m);
    let parts = match reader.open(disjunction)? {
        Formula::Truth(false) => Vec::new(),
        Formula::Or(parts) => parts,
        only => vec![only],
    };
    let literal = |part| {
        let (is_positive, inner) =
            if let Formula::Not(inner) = part { (false, *inner) } else { (true, part) };
        let Formula::Atomic(atomic) = inner else { return Err(Exception::type_error(atom!("clause"), list)) };
        Ok(Literal { is_positive, atomic })
    };
    let literals = parts.into_iter().map(literal).collect::<Outcome<_>>()?;
    let variables = reader.variables();
    Ok((Clause { literals, source: Source::Query }, Writer { m, variables }))
}

pub fn universe(m: &mut Machine, args: &[Cell]) -> Outcome {
    let clauses = Clauses::of(&notation::knowledge_base(m, args[0])?, &mut || m.check_interrupts())?.clauses;
    let mut universe = Universe::of(&clauses);
    let depth = m.size_arg(args[1])?;
    for depth in (1..=depth).take(if universe.is_finite() { 0 } else { depth }) {
        Reader::new(m).enter(depth)?;
        if universe.next_size() > INSTANCE_LIMIT {
            return Err(too_many(format!("depth {depth} would pass the limit of {INSTANCE_LIMIT} terms")));
        }
        universe.deepen();
    }
    let terms = Writer::new(m).list(&universe.members, |writer, &id| Ok(writer.term(&universe.term(id))))?;
    m.unify(args[2], terms)
}

pub fn instances(m: &mut Machine, args: &[Cell]) -> Outcome {
    let clauses = Clauses::of(&notation::knowledge_base(m, args[0])?, &mut || m.check_interrupts())?.clauses;
    let (depth, mut grounding) = (m.size_arg(args[1])?, Grounding::new(&clauses));
    while grounding.levels.len() <= depth && !grounding.is_complete() {
        if let Some(obstacle) = grounding.obstacle() {
            return Err(too_many(obstacle));
        }
        grounding.deepen(&mut || m.check_interrupts())?;
    }
    let instances = grounding.instances.iter().map(|instance| grounding.clause(instance));
    let instances = Writer::new(m).list(instances, |writer, clause| writer.clause(&clause))?;
    m.unify(args[2], instances)
}

fn too_many(why: String) -> Exception {
    Exception::resource(atom!("ground_instances")).because(why)
}
