//! Truth tables. Rows count up from all false, and a machine word holds a column of 64 of them.

use std::fmt::Display;

use indexmap::IndexSet;

use super::instance::{Instance, Lit, symbols_in_order};

use crate::exception::Outcome;
use crate::explain::finding::{Block, Finding, Verdict};
use crate::logic::formula::{Atomic, Formula};
use crate::logic::{Detail, Poll, Sentence};
use crate::phrase::counted;

const MOST_SYMBOLS: usize = 30;
/// Of a longer table, only rows in which the sentences are true are shown.
const MOST_ROWS: usize = 128;
const MOST_SENTENCE_COLUMNS: usize = 12;
/// A longer sentence gets a number to head its column.
const WIDEST_HEADER: usize = 20;
const WORDS_BETWEEN_POLLS: u64 = 16;
/// The columns of the last six symbols, which are the same in every word.
const FAST_COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];

/// A formula over numbered symbols.
enum Gate {
    Symbol(usize),
    Clause(Vec<Lit>),
    Not(Box<Gate>),
    And(Vec<Gate>),
    Or(Vec<Gate>),
    Iff(Box<[Gate; 2]>),
}

impl Gate {
    fn of(formula: &Formula, symbols: &IndexSet<Atomic>) -> Gate {
        let gate = |formula| Gate::of(formula, symbols);
        match formula {
            Formula::Truth(true) => Gate::And(Vec::new()),
            Formula::Truth(false) => Gate::Or(Vec::new()),
            Formula::Atomic(atomic) => {
                Gate::Symbol(symbols.get_index_of(atomic).expect("every atom is listed"))
            }
            Formula::Not(inner) => Gate::Not(Box::new(gate(inner))),
            Formula::And(parts) => Gate::And(parts.iter().map(gate).collect()),
            Formula::Or(parts) => Gate::Or(parts.iter().map(gate).collect()),
            Formula::Implies(left, right) => Gate::Or(vec![Gate::Not(Box::new(gate(left))), gate(right)]),
            Formula::Iff(left, right) => Gate::Iff(Box::new([gate(left), gate(right)])),
            Formula::Quantified(_, _, body) => gate(body),
        }
    }

    /// Its column, given those of the symbols.
    fn column(&self, symbols: &[u64]) -> u64 {
        match self {
            Gate::Symbol(symbol) => symbols[*symbol],
            Gate::Clause(literals) => literals.iter().fold(0, |column, literal| {
                column
                    | if literal.is_positive() {
                        symbols[literal.symbol()]
                    } else {
                        !symbols[literal.symbol()]
                    }
            }),
            Gate::Not(inner) => !inner.column(symbols),
            Gate::And(parts) => all_true(parts, symbols),
            Gate::Or(parts) => parts.iter().fold(0, |column, part| column | part.column(symbols)),
            Gate::Iff(sides) => !(sides[0].column(symbols) ^ sides[1].column(symbols)),
        }
    }
}

fn all_true(gates: &[Gate], symbols: &[u64]) -> u64 {
    let narrow = |column: u64, gate: &Gate| Some(column & gate.column(symbols)).filter(|&column| column != 0);
    gates.iter().try_fold(u64::MAX, narrow).unwrap_or(0)
}

pub struct Table {
    names: Vec<String>,
    sentences: Vec<Gate>,
    query: Option<Gate>,
    /// The sentences that get a column, which is all or none of them, and then the query.
    titles: Vec<String>,
}

/// What a pass over the rows has seen.
#[derive(Default)]
struct Scan {
    /// The number of rows in which the sentences are true, and the first of those rows.
    models: u64,
    first_models: Vec<u64>,
    /// The first model in which the query, if any, is false.
    wanted: Option<u64>,
    is_complete: bool,
}

impl Table {
    pub fn of_sentences(sentences: &[Sentence], query: Option<&Formula>) -> Table {
        let formulas = || sentences.iter().map(|sentence| &sentence.formula);
        let symbols = symbols_in_order(formulas().chain(query), []);
        Table {
            names: symbols.iter().map(Atomic::to_string).collect(),
            sentences: formulas().map(|formula| Gate::of(formula, &symbols)).collect(),
            query: query.map(|query| Gate::of(query, &symbols)),
            titles: titles(sentences.len(), formulas()).chain(query.map(Formula::to_string)).collect(),
        }
    }

    pub fn of_instance(instance: &Instance) -> Table {
        let clauses = instance.clauses().map(|clause| instance.clause_text(clause));
        Table {
            names: instance.names().to_vec(),
            sentences: instance.clauses().map(|clause| Gate::Clause(clause.to_vec())).collect(),
            query: None,
            titles: titles(instance.clause_count(), clauses).collect(),
        }
    }

    pub fn check(&self, detail: Detail, poll: Poll) -> Outcome<Finding> {
        let symbols = self.names.len();
        if symbols > MOST_SYMBOLS {
            let reason = format!(
                "A truth table takes at most {MOST_SYMBOLS} symbols, and there are {symbols}; dpll and cdcl have no limit."
            );
            return Ok(Finding::new(Verdict::Unknown, reason));
        }
        let scan = self.scan(if detail.trace { MOST_ROWS } else { 0 }, poll)?;
        let mut finding = self.conclude(&scan);
        finding.model = scan.wanted.map(|row| {
            let values = self.symbol_columns(row / 64).into_iter().map(|column| is_set(column, row));
            self.names.iter().cloned().zip(values).collect()
        });
        if detail.trace {
            finding.working = self.working(&scan);
        }
        Ok(finding)
    }

    fn rows(&self) -> u64 {
        1 << self.names.len()
    }

    /// Of the 64 rows from `64 * word` on.
    fn symbol_columns(&self, word: u64) -> [u64; MOST_SYMBOLS] {
        let mut columns = [0; MOST_SYMBOLS];
        for (bit, column) in columns[..self.names.len()].iter_mut().rev().enumerate() {
            *column = match FAST_COLUMNS.get(bit) {
                Some(&fast) => fast,
                None => (word >> (bit - FAST_COLUMNS.len()) & 1).wrapping_neg(),
            };
        }
        columns
    }

    /// Stops once it has the wanted row and more than `to_list` models.
    fn scan(&self, to_list: usize, poll: Poll) -> Outcome<Scan> {
        let mut scan = Scan::default();
        let real_rows = u64::MAX >> (64 - self.rows().min(64));
        for word in 0..self.rows().div_ceil(64) {
            if scan.wanted.is_some() && scan.models > to_list as u64 {
                return Ok(scan);
            }
            if word % WORDS_BETWEEN_POLLS == 0 {
                poll()?;
            }
            let symbols = self.symbol_columns(word);
            let models = all_true(&self.sentences, &symbols) & real_rows;
            if models != 0 {
                let rows_of = |column| (64 * word..64 * word + 64).filter(move |&row| is_set(column, row));
                scan.models += u64::from(models.count_ones());
                scan.first_models.extend(rows_of(models).take(to_list - scan.first_models.len()));
                let wanted = models & !self.query.as_ref().map_or(0, |query| query.column(&symbols));
                if wanted != 0 {
                    scan.wanted = scan.wanted.or_else(|| rows_of(wanted).next());
                }
            }
        }
        Ok(Scan { is_complete: true, ..scan })
    }

    fn conclude(&self, scan: &Scan) -> Finding {
        let rows = counted(self.rows(), "row");
        let in_row = |row: u64, what| format!("In row {} of {}, {what}.", row + 1, self.rows());
        let (verdict, reason) = match (&self.query, scan.wanted) {
            (None, Some(row)) => (Verdict::Satisfiable, in_row(row, "the KB is true")),
            (None, None) => (Verdict::Unsatisfiable, format!("The KB is true in none of {rows}.")),
            (Some(_), Some(row)) if self.sentences.is_empty() => {
                (Verdict::NotEntailed, in_row(row, "the query is false"))
            }
            (Some(_), Some(row)) => (Verdict::NotEntailed, in_row(row, "the KB is true and the query false")),
            (Some(_), None) if self.sentences.is_empty() => {
                (Verdict::Entailed, format!("The query is true in {} of {rows}: it is valid.", scan.models))
            }
            (Some(_), None) if scan.models == 0 => {
                (Verdict::Entailed, format!("The KB is true in none of {rows}, so it entails anything."))
            }
            (Some(_), None) => {
                let reason =
                    format!("The KB is true in {} of {rows}, and there the query is too.", scan.models);
                (Verdict::Entailed, reason)
            }
        };
        Finding::new(verdict, reason)
    }

    fn working(&self, scan: &Scan) -> Vec<Block> {
        let mut blocks = vec![Block::Heading("Truth table".to_owned())];
        let mut header: Vec<String> = ["row".to_owned()].into_iter().chain(self.names.clone()).collect();
        let mut legend = Vec::new();
        for title in &self.titles {
            if title.chars().count() <= WIDEST_HEADER {
                header.push(title.clone());
            } else {
                let number = format!("({})", legend.len() + 1);
                legend.push(vec![number.clone(), title.clone()]);
                header.push(number);
            }
        }
        if self.has_kb_column() {
            header.insert(header.len() - usize::from(self.query.is_some()), "KB".to_owned());
        }
        header.push(String::new());
        if !legend.is_empty() {
            blocks.push(Block::Table { header: Vec::new(), rows: legend });
        }
        let is_whole = self.rows() <= MOST_ROWS as u64;
        let shown = if is_whole { (0..self.rows()).collect() } else { scan.first_models.clone() };
        blocks.push(Block::Table { header, rows: shown.into_iter().map(|row| self.row(row)).collect() });
        if !is_whole {
            let is_all = scan.is_complete && scan.models <= MOST_ROWS as u64;
            let which = if is_all { "those".to_owned() } else { format!("the first {MOST_ROWS}") };
            let remark = format!("Of {} rows, only {which} in which the KB is true are shown.", self.rows());
            blocks.push(Block::Remark(remark));
        }
        blocks
    }

    fn has_kb_column(&self) -> bool {
        self.sentences.len() > 1
    }

    fn row(&self, row: u64) -> Vec<String> {
        let symbols = self.symbol_columns(row / 64);
        let kb = all_true(&self.sentences, &symbols);
        let query = self.query.as_ref().map(|query| query.column(&symbols));
        let shown = &self.sentences[..self.titles.len() - usize::from(query.is_some())];
        let columns = (symbols[..self.names.len()].iter().copied())
            .chain(shown.iter().map(|sentence| sentence.column(&symbols)))
            .chain(self.has_kb_column().then_some(kb))
            .chain(query);
        let mark = match (is_set(kb, row), query.map(|query| is_set(query, row))) {
            (true, Some(false)) => "counter-model",
            (true, _) if !self.sentences.is_empty() => "model",
            _ => "",
        };
        let values = columns.map(|column| is_set(column, row).to_string());
        [(row + 1).to_string()].into_iter().chain(values).chain([mark.to_owned()]).collect()
    }
}

fn titles(count: usize, sentences: impl Iterator<Item = impl Display>) -> impl Iterator<Item = String> {
    sentences
        .take(if count <= MOST_SENTENCE_COLUMNS { count } else { 0 })
        .map(|sentence| sentence.to_string())
}

fn is_set(column: u64, row: u64) -> bool {
    column >> (row % 64) & 1 == 1
}
