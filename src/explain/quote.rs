//! Goals, heads and the places of clauses, as explanations show them.

use super::Source;
use crate::machine::Machine;
use crate::program::{Clause, ClauseParts};
use crate::syntax::write::{WriteOptions, write_term};
use crate::term::{Atom, Cell, Var};

/// Of a goal between commas.
const GOAL_PRIORITY: u16 = 999;
/// A rule such as `p(f(X, X)) :- p(X)` doubles the text of its facts in each round. A term that sharing
/// makes larger than the heap and than this is written to a small depth only.
const LARGEST_TERM: usize = 1 << 16;
const SHORTENED_DEPTH: usize = 6;

pub fn fits(m: &Machine, term: Cell) -> bool {
    m.heap.is_tree_within(term, m.heap.top().max(LARGEST_TERM))
}

pub fn write_goal(m: &Machine, term: Cell, variable_names: &[(Var, Atom)], out: &mut String) {
    let options = WriteOptions {
        variable_names,
        priority: GOAL_PRIORITY,
        numbervars: false,
        max_depth: if fits(m, term) { 0 } else { SHORTENED_DEPTH },
        ..m.write_options().quoted()
    };
    write_term(&m.heap, term, &options, out);
}

pub fn text_of(m: &Machine, term: Cell, variable_names: &[(Var, Atom)]) -> String {
    let mut text = String::new();
    write_goal(m, term, variable_names, &mut text);
    text
}

/// `_A`, `_B` and so on, which stand apart from the names in a rule.
pub fn anonymous_names(m: &Machine, term: Cell) -> Vec<(Var, Atom)> {
    let names = (0..).map(|number| m.notation.nameless_variable(number));
    m.heap.variables(term).into_iter().zip(names).collect()
}

pub fn show(m: &mut Machine, term: Cell) -> String {
    text_of(m, term, &anonymous_names(m, term))
}

pub fn source_of(m: &Machine, clause: &Clause) -> Source {
    clause.place.map_or(Source::Asserted, |place| Source::Clause {
        file: m.sources.get(place.source).name.clone(),
        line: m.sources.line(place),
    })
}

/// A fresh instance, with the names that its variables have in the source.
pub fn named_instance(m: &mut Machine, clause: &Clause) -> (Cell, Vec<(Var, Atom)>) {
    let term = m.heap.load(&clause.term);
    let mut names = anonymous_names(m, term);
    names.iter_mut().zip(clause.variable_names()).for_each(|((_, name), &given)| *name = given);
    (term, names)
}

pub fn head_text(m: &mut Machine, clause: &Clause) -> String {
    let scope = m.enter_scope();
    let (term, names) = named_instance(m, clause);
    let text = text_of(m, ClauseParts::of(&m.heap, term).head, &names);
    m.leave_scope(&scope);
    text
}
