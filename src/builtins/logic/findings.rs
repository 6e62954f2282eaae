//! What a method found, as the options that report it.

use super::writer::Writer;
use crate::exception::Outcome;
use crate::explain::finding::{Finding, ProofLine};
use crate::logic::formula::Formula;
use crate::logic::read;
use crate::term::{Atom, Cell};

/// The name of a verdict or a method, as an atom that needs no quotes.
pub fn plain_atom(name: &str) -> Atom {
    Atom::new(&name.replace([' ', '-'], "_"))
}

/// The writer knows the variables of the query.
pub fn options(writer: &mut Writer, finding: &Finding) -> Outcome<Cell> {
    let none = || Cell::atom(atom!("none"));
    let model = finding.model.as_ref().map(|model| {
        writer.list(model, |writer, (symbol, value)| {
            let pair = [formula(writer, symbol), Cell::boolean(*value)];
            Ok(writer.compound(atom!("="), &pair))
        })
    });
    let values = [
        (atom!("method_used"), finding.method.as_ref().map_or_else(none, |name| plain_atom(name).into())),
        (atom!("reason"), writer.string(&finding.reason)),
        (atom!("model"), model.transpose()?.unwrap_or_else(none)),
        (atom!("witnesses"), writer.list(&finding.witnesses, |writer, values| witness(writer, values))?),
        (atom!("proof"), writer.list(finding.proof.iter().zip(1..), step)?),
        (atom!("depth_reached"), finding.depth.map_or_else(none, Cell::size)),
    ];
    writer.list(values, |writer, (name, value)| Ok(writer.compound(name, &[value])))
}

/// A finding holds text. What is nested too deep to read back stays text.
fn formula(writer: &mut Writer, text: &str) -> Cell {
    match read::sentence(text) {
        Ok(formula) => writer.formula(&formula),
        Err(_) => writer.string(text),
    }
}

/// Its variables are new, since a variable in a witness stands for any term.
fn term(writer: &mut Writer, text: &str) -> Cell {
    let mut holder = read::sentence(&format!("Holder({text})"));
    while let Ok(Formula::Quantified(_, _, body)) = holder {
        holder = Ok(*body);
    }
    match holder {
        Ok(Formula::Atomic(holder)) if holder.args.len() == 1 => writer.term(&holder.args[0]),
        _ => writer.string(text),
    }
}

/// A variable of a query that was text is shown by its name.
fn witness(writer: &mut Writer, values: &[(String, String)]) -> Outcome<Cell> {
    let asked = &writer.variables;
    Writer::new(writer.m).list(values, |writer, (name, value)| {
        let variable = asked.get(name.as_str()).copied().unwrap_or_else(|| Atom::new(name).into());
        let pair = [variable, term(writer, value)];
        Ok(writer.compound(atom!("="), &pair))
    })
}

/// `step(Number, Statement, Rule, Premises, Unifier)`. It is text, which keeps the names of the variables.
fn step(writer: &mut Writer, (line, number): (&ProofLine, usize)) -> Outcome<Cell> {
    let parts = [
        Cell::size(number),
        writer.string(&line.statement),
        Atom::new(&line.rule).into(),
        writer.list(&line.premises, |_, &premise| Ok(Cell::size(premise)))?,
        writer.list(&line.unifier, |writer, (name, value)| {
            let pair = [Atom::new(name).into(), writer.string(value)];
            Ok(writer.compound(atom!("="), &pair))
        })?,
    ];
    Ok(writer.compound(atom!("step"), &parts))
}
