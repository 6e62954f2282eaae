//! What library(logic) needs of `crate::logic`.

mod findings;
mod incremental;
mod methods;
mod names;
mod normal_forms;
mod notation;
mod reader;
mod writer;

use super::{Builtin, det, reentrant};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::render::pace::Pace;

pub const BUILTINS: &[Builtin] = &[
    det("$logic_formula(+Formula, -Term)", "Term is Formula in the usual spelling.", notation::respell)
        .pure(),
    det("$logic_text(+Formula, +Ascii, -String)", "Formula in the notation.", notation::text).pure(),
    det("$logic_sentences(+Name, +KB, -Formulas)", "The sentences of KB.", notation::list).pure(),
    det("$logic_cnf(+Formula, +Trace, -Steps, -Clauses)", "Converts to CNF.", normal_forms::cnf),
    det("$logic_clause_kind(+Clause, -Kind)", "Classifies a clause.", normal_forms::kind).pure(),
    det("$logic_implication(+Clause, -Formula)", "Restates a Horn clause.", normal_forms::implication).pure(),
    det("$logic_universe(+KB, +Depth, -Terms)", "The ground terms.", normal_forms::universe).pure(),
    det("$logic_instances(+KB, +Depth, -Clauses)", "The ground instances.", normal_forms::instances).pure(),
    reentrant("$logic_prove(+KB, +Query, +Options, -Result, -Findings)", "Tests entailment.", methods::prove),
    det("$logic_sat(+KB, +Options, -Result, -Findings)", "Looks for a model.", methods::sat),
    det("$logic_truth_table(+Formula, -Symbols, -Rows)", "The truth table.", methods::truth_table).pure(),
    det("$logic_print_truth_table(+Formula)", "Writes the truth table.", methods::print_truth_table),
    det("$kb_new(-KB)", "Makes a knowledge base.", incremental::new),
    det("$kb_tell(+KB, +Formula)", "Adds a formula.", incremental::tell),
    det("$kb_ask(+KB, +Formula)", "The formula is entailed.", incremental::ask),
    det("$kb_free(+KB)", "Frees a knowledge base.", incremental::free),
];

/// Fixed, since the output is as often a file or a string as a terminal.
const WIDTH: usize = 100;

/// Writes what a renderer makes to the current output, without its colours.
fn show(m: &mut Machine, render: impl FnOnce(&mut Pace) -> Outcome<String>) -> Outcome<()> {
    let text = render(&mut Pace::new(&mut || m.check_interrupts()))?;
    let output = m.current_output()?;
    m.put_text(output, &console::strip_ansi_codes(&text))
}
