//! The methods of proof and of model finding.

use indexmap::IndexSet;

use super::reader::Reader;
use super::writer::Writer;
use super::{WIDTH, findings, notation, show};
use crate::builtins::settings::{Names, Setting};
use crate::exception::{Exception, Outcome};
use crate::explain::finding::{Block, Finding};
use crate::logic::formula::{Atomic, Formula, Quantifier};
use crate::logic::{Detail, Problem, sat};
use crate::machine::Machine;
use crate::prover::{self, Method};
use crate::render;
use crate::term::Cell;

/// A truth table that is asked for has a row for each of their models.
const MOST_SYMBOLS: usize = 16;

const PROOF_METHODS: Names<Method> = Names(&[
    (atom!("forward"), Method::Forward),
    (atom!("backward"), Method::Backward),
    (atom!("resolution"), Method::Resolution),
    (atom!("truth_table"), Method::TruthTable),
    (atom!("dpll"), Method::Dpll),
    (atom!("cdcl"), Method::Cdcl),
    (atom!("herbrand"), Method::Herbrand),
]);

const SAT_METHODS: Names<sat::Method> = Names(&[
    (atom!("truth_table"), sat::Method::TruthTable),
    (atom!("dpll"), sat::Method::Dpll),
    (atom!("walksat"), sat::Method::Walksat),
    (atom!("cdcl"), sat::Method::Cdcl),
]);

pub fn prove(m: &mut Machine, args: &[Cell]) -> Outcome {
    let sentences = notation::knowledge_base(m, args[0])?;
    let mut reader = Reader::new(m);
    let problem = Problem { sentences, query: reader.closed(args[1], Quantifier::Exists)? };
    let variables = reader.variables();
    let (mut method, mut options, mut detail) = (None, prover::Options::default(), Detail::default());
    for Setting { name, value, .. } in m.settings_arg(args[2], atom!("prove_option"))?.into_iter().rev() {
        match name {
            atom!("method") => method = Some(PROOF_METHODS.read(m, value, name)?),
            atom!("depth") => options.depth = Some(m.size_arg(value)?),
            atom!("limit") => options.limit = Some(m.size_arg(value)?),
            atom!("trace") => detail.trace = m.boolean_arg(value)?,
            _ => {}
        }
    }
    let finding = prover::prove(m, &problem, method, &options, detail)?.map_err(|refusal| {
        let method = method.map_or(Cell::NIL, |method| PROOF_METHODS.name(method));
        Exception::domain(atom!("applicable_method"), method).because(refusal.message)
    })?;
    report(Writer { m, variables }, &finding, detail, [args[3], args[4]])
}

pub fn sat(m: &mut Machine, args: &[Cell]) -> Outcome {
    let sentences = notation::knowledge_base(m, args[0])?;
    if !sentences.iter().all(|sentence| sentence.formula.is_ground()) {
        return Err(Exception::domain(atom!("propositional_formula"), args[0]));
    }
    let (mut method, mut settings, mut detail) =
        (sat::Method::Cdcl, sat::Settings::default(), Detail::default());
    for Setting { name, value, .. } in m.settings_arg(args[1], atom!("sat_option"))?.into_iter().rev() {
        match name {
            atom!("method") => method = SAT_METHODS.read(m, value, name)?,
            atom!("seed") => settings.seed = m.size_arg(value)? as u64,
            atom!("noise") => settings.noise = probability_arg(m, value)?,
            atom!("flips") => settings.flips = m.size_arg(value)? as u64,
            atom!("trace") => detail.trace = m.boolean_arg(value)?,
            _ => {}
        }
    }
    let finding = sat::satisfy(&sentences, method, &settings, detail, &mut || m.check_interrupts())?;
    report(Writer::new(m), &finding, detail, [args[2], args[3]])
}

fn probability_arg(m: &Machine, term: Cell) -> Outcome<f64> {
    let value = m.real_arg(term)?;
    if (0.0..=1.0).contains(&value) { Ok(value) } else { Err(Exception::domain(atom!("probability"), term)) }
}

fn report(mut writer: Writer, finding: &Finding, detail: Detail, [result, options]: [Cell; 2]) -> Outcome {
    let found = findings::options(&mut writer, finding)?;
    let m = writer.m;
    if detail.trace {
        show(m, |pace| render::finding::text(finding, WIDTH, pace))?;
    }
    Ok(m.unify(result, findings::plain_atom(finding.verdict.name()))? && m.unify(options, found)?)
}

pub fn truth_table(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).ground(args[0])?;
    let symbols = symbols(&formula)?;
    let rows = rows(m, &formula, &symbols)?;
    let mut writer = Writer::new(m);
    let header = writer.list(symbols, |writer, symbol| Ok(writer.atomic(symbol)))?;
    let rows = writer.list(rows, |writer, (values, value)| {
        let pair = [writer.list(values, |_, value| Ok(Cell::boolean(value)))?, Cell::boolean(value)];
        Ok(writer.compound(atom!("-"), &pair))
    })?;
    Ok(m.unify(args[1], header)? && m.unify(args[2], rows)?)
}

pub fn print_truth_table(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).ground(args[0])?;
    let symbols = symbols(&formula)?;
    let header = symbols.iter().map(ToString::to_string).chain([formula.to_string()]).collect();
    let row = |(values, value): Row| values.iter().chain([&value]).map(bool::to_string).collect();
    let rows = rows(m, &formula, &symbols)?.into_iter().map(row).collect();
    show(m, |pace| render::finding::blocks_text(&[Block::Table { header, rows }], WIDTH, pace)).map(|()| true)
}

/// In the order of their first occurrences.
fn symbols(formula: &Formula) -> Outcome<IndexSet<&Atomic>> {
    let mut symbols = IndexSet::new();
    formula.each_atomic(&mut |atomic| _ = symbols.insert(atomic));
    if symbols.len() > MOST_SYMBOLS {
        let why =
            format!("a truth table may have {MOST_SYMBOLS} symbols, and this one has {}", symbols.len());
        return Err(Exception::resource(atom!("truth_table")).because(why));
    }
    Ok(symbols)
}

/// The values of the symbols, and that of the formula.
type Row = (Vec<bool>, bool);

fn rows(m: &mut Machine, formula: &Formula, symbols: &IndexSet<&Atomic>) -> Outcome<Vec<Row>> {
    let row = |bits: u32| {
        m.check_interrupts()?;
        let values = Vec::from_iter((0..symbols.len()).rev().map(|place| bits >> place & 1 == 1));
        let value = formula.holds(&|atomic| symbols.get_index_of(&atomic).is_some_and(|place| values[place]));
        Ok((values, value))
    };
    (0..1 << symbols.len()).map(row).collect()
}
