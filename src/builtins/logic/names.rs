//! The names that Prolog's constants and variables have in a formula. Different constants get different names.

use crate::logic::formula::Name;
use crate::syntax::read::parse_number;
use crate::syntax::write::number_text;
use crate::term::{Atom, Cell, Heap, Number};

/// x, y, z, u, v, w, x1 and so on.
pub fn of_variable(position: usize) -> Name {
    const LETTERS: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
    let letter = LETTERS[position % LETTERS.len()];
    match position / LETTERS.len() {
        0 => letter.into(),
        round => format!("{letter}{round}").into(),
    }
}

pub fn of_atom(atom: Atom) -> Name {
    let text = atom.text();
    if text.starts_with(['\'', '"']) || number(text).is_some() {
        format!("'{text}'").into()
    } else {
        text.into()
    }
}

/// Of a number or a string.
pub fn of_literal(heap: &Heap, literal: Cell) -> Name {
    match heap.number(literal) {
        Some(number) => number_text(&number).into(),
        None => format!("\"{}\"", heap.text(literal).unwrap_or_default()).into(),
    }
}

pub fn atom(name: &str) -> Atom {
    Atom::new(between(name, '\'').unwrap_or(name))
}

pub fn constant(heap: &mut Heap, name: &str) -> Cell {
    match (number(name), between(name, '"')) {
        (Some(number), _) => heap.put_number(&number),
        (_, Some(text)) => heap.string(text),
        _ => atom(name).into(),
    }
}

/// Only in the one way in which the number is written, so that `007` is not `7`.
fn number(text: &str) -> Option<Number> {
    if !text.starts_with(|c: char| c.is_ascii_digit() || c == '-') {
        return None;
    }
    parse_number(text, false).filter(|number| number_text(number) == text)
}

fn between(text: &str, quote: char) -> Option<&str> {
    text.strip_prefix(quote)?.strip_suffix(quote)
}
