//! Cells that are probably not read as their author meant. Each kind is pointed out once in a file.

use std::mem;

use super::note;
use super::values::{has_unit, is_formatted_number, may_have_thousands_point};
use crate::message::Diagnostic;
use crate::term::{Cell, Heap};

const PLAIN_NUMBERS: &str = "write numbers with a decimal point and no thousands separator";
const NO_UNITS: &str = "to compute with it, leave out the sign of the currency or of per cent";

/// What a column has held so far.
#[derive(Clone, Copy, Default)]
struct Column {
    integers: bool,
    floats: bool,
    text: bool,
    /// A note has said that one of its cells is an atom.
    is_noted: bool,
}

pub struct Doubts {
    columns: Vec<Column>,
    /// Spreadsheets separate cells by semicolons where the decimal mark is a comma.
    expects_decimal_comma: bool,
    noted: Noted,
}

#[derive(Default)]
struct Noted {
    format: bool,
    unit: bool,
    mixture: bool,
    point: bool,
    total: bool,
}

impl Doubts {
    pub fn new(width: usize, separator: u8) -> Doubts {
        let (columns, expects_decimal_comma) = (vec![Column::default(); width], separator == b';');
        Doubts { columns, expects_decimal_comma, noted: Noted::default() }
    }

    pub fn about(&mut self, heap: &Heap, column: usize, text: &str, value: Cell) -> Option<Diagnostic> {
        let seen = &mut self.columns[column];
        if heap.is_integer(value) {
            seen.integers = true;
        } else if heap.is_number(value) {
            seen.floats = true;
            let is_odd = (seen.integers || self.expects_decimal_comma) && may_have_thousands_point(text);
            if is_odd && is_first(&mut self.noted.point) {
                return Some(
                    note(format!("the point in `{text}` is read as a decimal point")).help(PLAIN_NUMBERS),
                );
            }
        } else if !text.is_empty() {
            seen.text = true;
            if column == 0 && text.eq_ignore_ascii_case("total") && is_first(&mut self.noted.total) {
                return Some(note("this row looks like a total, but it is read as a fact".to_owned()));
            }
            let help = if !self.noted.format && is_formatted_number(text) {
                self.noted.format = true;
                Some(PLAIN_NUMBERS)
            } else {
                (has_unit(text) && is_first(&mut self.noted.unit)).then_some(NO_UNITS)
            };
            if let Some(help) = help {
                seen.is_noted = true;
                return Some(note(format!("`{text}` is read as an atom")).help(help));
            }
        }
        let is_mixed = seen.text && (seen.integers || seen.floats) && !seen.is_noted;
        (is_mixed && is_first(&mut self.noted.mixture)).then(|| mixed(column, text, heap.is_number(value)))
    }
}

fn is_first(noted: &mut bool) -> bool {
    !mem::replace(noted, true)
}

fn mixed(column: usize, text: &str, is_number: bool) -> Diagnostic {
    let (this, others) = if is_number { ("a number", "text") } else { ("an atom", "numbers") };
    let diagnostic =
        note(format!("`{text}` is read as {this}, but column {} has {others} above it", column + 1));
    if is_number { diagnostic.help("if that is a title or a row of units, delete it") } else { diagnostic }
}
