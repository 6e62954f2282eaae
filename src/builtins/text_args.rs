//! Readers of arguments that hold text, and builders of the four kinds of text.

use std::borrow::Cow;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::write::number_text;
use crate::term::{Atom, Cell, Heap, ListEnd, View};

/// The text of an atom is borrowed; any other is copied, so that the heap is free to change.
pub type Text = Cow<'static, str>;

/// The ways in which a term can hold text.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum TextKind {
    Atom,
    String,
    Codes,
    Chars,
}

/// The character that a dereferenced cell is the code of.
pub fn code_char(cell: Cell) -> Option<char> {
    cell.as_int().and_then(|code| u32::try_from(code).ok()).and_then(char::from_u32)
}

/// The character that a dereferenced cell is the atom of.
pub fn atom_char(cell: Cell) -> Option<char> {
    cell.as_atom().and_then(Atom::as_char)
}

pub fn code_cell(c: char) -> Cell {
    Cell::int(u32::from(c).into())
}

pub fn char_cell(c: char) -> Cell {
    Atom::from_char(c).into()
}

impl Heap {
    pub fn code_list(&mut self, text: &str, tail: Cell) -> Cell {
        self.list_with_tail(text.chars().map(code_cell), tail)
    }

    pub fn char_list(&mut self, text: &str, tail: Cell) -> Cell {
        self.list_with_tail(text.chars().map(char_cell), tail)
    }

    /// The text of an atom, a string or a number.
    #[inline]
    pub fn atomic_text(&self, term: Cell) -> Option<Text> {
        match self.view(term) {
            View::Atom(name) => Some(name.text().into()),
            View::String => self.text(term).map(|text| text.to_owned().into()),
            View::Var(_) | View::Compound(_) => None,
            _ => self.number(term).map(|number| number_text(&number).into()),
        }
    }

    /// The text of a proper list of codes, or of characters.
    pub fn list_text(&self, list: Cell) -> Option<String> {
        let holds_codes = self.as_cons(list).is_some_and(|(first, _)| first.is_int());
        let mut text = String::new();
        let mut valid = true;
        let end =
            self.walk_list(list, |item| match if holds_codes { code_char(item) } else { atom_char(item) } {
                Some(c) => text.push(c),
                None => valid = false,
            });
        (valid && end == ListEnd::Nil).then_some(text)
    }

    /// The text of an atomic term, or of a list of codes or characters. `[]` is the empty list.
    pub fn any_text(&self, term: Cell) -> Option<Text> {
        self.list_text(term).map(Text::from).or_else(|| self.atomic_text(term))
    }
}

impl Machine {
    /// An atom, a string, a number, or a list of codes or characters. `[]` is the empty list.
    pub fn text_arg(&self, term: Cell) -> Outcome<Text> {
        self.heap.any_text(term).ok_or_else(|| self.text_error(term))
    }

    /// An atom, a string or a number.
    #[inline]
    pub fn atomic_text_arg(&self, term: Cell) -> Outcome<Text> {
        self.heap.atomic_text(term).ok_or_else(|| Exception::expected(atom!("atom"), self.heap.deref(term)))
    }

    /// Why a term is not text: the first fault in a list, else its type.
    fn text_error(&self, term: Cell) -> Exception {
        let term = self.heap.deref(term);
        let Some((first, _)) = self.heap.as_cons(term) else {
            return Exception::expected(atom!("text"), term);
        };
        let mut fault = None;
        let end = self.heap.walk_list(term, |item| {
            let (valid, kind) = match first.is_int() {
                true => (code_char(item).is_some(), atom!("character_code")),
                false if item == first && self.heap.is_integer(item) => (false, atom!("character_code")),
                false => (atom_char(item).is_some(), atom!("character")),
            };
            if !valid && fault.is_none() {
                fault = Some(Exception::expected(kind, item));
            }
        });
        fault.unwrap_or_else(|| match end {
            ListEnd::Var(_) => Exception::instantiation(),
            _ => Exception::type_error(atom!("list"), term),
        })
    }

    /// Builds an atom, a string or a list, within the stack limit.
    pub fn text_term(&mut self, kind: TextKind, text: &str) -> Outcome<Cell> {
        let is_list = matches!(kind, TextKind::Codes | TextKind::Chars);
        self.ensure_room(if is_list { 2 * text.len() } else { text.len() / size_of::<Cell>() })?;
        Ok(match kind {
            TextKind::Atom => Atom::new(text).into(),
            TextKind::String => self.heap.string(text),
            TextKind::Codes => self.heap.code_list(text, Cell::NIL),
            TextKind::Chars => self.heap.char_list(text, Cell::NIL),
        })
    }

    pub fn unify_text(&mut self, term: Cell, kind: TextKind, text: &str) -> Outcome {
        let built = self.text_term(kind, text)?;
        self.unify(term, built)
    }
}
