//! Readers of arguments that hold text, and builders of the four kinds of text.

use std::borrow::Cow;
use std::cell::OnceCell;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::write::{number_text, number_text_within};
use crate::term::{Atom, Cell, Heap, ListEnd, View};

/// The text of an atom is borrowed, and lasts while the argument does. Any other is copied, so that the
/// heap is free to change.
pub type Text = Cow<'static, str>;

/// Most text fits in this many bytes, so a buffer that starts at this size seldom has to grow.
pub const SHORT_TEXT: usize = 120;

/// To cut padding from.
pub const SPACES: &str = "                                                                ";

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
    cell.peek_atom().and_then(Atom::as_char)
}

pub fn code_cell(c: char) -> Cell {
    Cell::int(u32::from(c).into())
}

#[inline]
pub fn char_cell(c: char) -> Cell {
    thread_local!(static ASCII: OnceCell<[Atom; 128]> = const { OnceCell::new() });
    let intern = || std::array::from_fn(|code| Atom::from_char(char::from(code as u8)));
    let known = ASCII.with(|atoms| atoms.get_or_init(intern).get(c as usize).copied());
    known.unwrap_or_else(|| Atom::from_char(c)).into()
}

/// What kind of list starts with this element.
fn list_kind(first: Cell) -> TextKind {
    if first.is_int() { TextKind::Codes } else { TextKind::Chars }
}

impl Heap {
    pub fn code_list(&mut self, text: &str, tail: Cell) -> Cell {
        self.spelling(text, tail, code_cell)
    }

    pub fn char_list(&mut self, text: &str, tail: Cell) -> Cell {
        self.spelling(text, tail, char_cell)
    }

    fn spelling(&mut self, text: &str, tail: Cell, element: impl Fn(char) -> Cell) -> Cell {
        if tail == Cell::NIL && text.is_ascii() {
            self.list_of_constants(text.bytes().map(|byte| element(byte.into())))
        } else {
            self.list_with_tail(text.chars().map(element), tail)
        }
    }

    /// Appends the text of an atom, a string or a number; `None` for any other term.
    #[inline]
    pub fn append_text(&self, term: Cell, out: &mut String) -> Option<()> {
        match self.deref(term).as_int() {
            Some(value) => out.push_str(itoa::Buffer::new().format(value)),
            None => out.push_str(&self.borrowed_text(term)?),
        }
        Some(())
    }

    /// The text of an atom, a string or a number, without copying a string. A long number has none here or
    /// in the functions beside this one: see `Machine::long_number_text`.
    #[inline]
    pub fn borrowed_text(&self, term: Cell) -> Option<Cow<'_, str>> {
        match self.view(term) {
            View::Atom(name) => Some(name.text().into()),
            View::String => self.text(term).map(Cow::from),
            View::Var(_) | View::Compound(_) => None,
            _ if self.is_long_number(term) => None,
            _ => self.number(term).map(|number| number_text(&number).into()),
        }
    }

    /// The text of an atom, a string or a number.
    #[inline]
    fn atomic_text(&self, term: Cell) -> Option<Text> {
        match self.deref(term).peek_atom() {
            Some(name) => Some(name.text().into()),
            None => self.borrowed_text(term).map(|text| text.into_owned().into()),
        }
    }

    /// The text of a proper list of codes, or of characters.
    fn list_text(&self, list: Cell) -> Option<String> {
        let Some((first, _)) = self.as_cons(list) else {
            return (self.deref(list) == Cell::NIL).then(String::new);
        };
        let holds_codes = first.is_int();
        let mut text = String::with_capacity(SHORT_TEXT);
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
        self.heap.any_text(term).map_or_else(
            || match self.heap.as_cons(term) {
                Some((first, _)) => Err(self.list_fault(term, list_kind(first))),
                None => self.long_number_text(term, atom!("text")),
            },
            Ok,
        )
    }

    /// The digits of a number that takes long enough to need interrupts. Any other term is not what is `expected`.
    #[cold]
    pub fn long_number_text(&self, term: Cell, expected: Atom) -> Outcome<Text> {
        let number =
            self.heap.number(term).ok_or_else(|| Exception::expected(expected, self.heap.deref(term)))?;
        number_text_within(number, self).map(Text::from).ok_or_else(|| self.unfinished_text())
    }

    /// Refuses an atom, a string or a written text of so many bytes.
    #[inline]
    pub fn ensure_text(&self, bytes: usize) -> Outcome<()> {
        let limit = self.text_limit();
        if bytes <= limit { Ok(()) } else { Err(self.too_much_text("the text", limit)) }
    }

    /// As `text_arg`, without copying a string.
    pub fn borrowed_text_arg(&self, term: Cell) -> Outcome<Cow<'_, str>> {
        self.heap.text(term).map_or_else(|| self.text_arg(term), |text| Ok(text.into()))
    }

    /// An atom, a string or a number.
    #[inline]
    pub fn atomic_text_arg(&self, term: Cell) -> Outcome<Text> {
        self.heap.atomic_text(term).map_or_else(|| self.long_number_text(term, atom!("atomic")), Ok)
    }

    /// Where the standard wants an atom. Without the `iso` flag, a string or a number will do.
    #[inline]
    pub fn atom_text_arg(&self, term: Cell) -> Outcome<Text> {
        let is_fit = !self.flags.iso || self.heap.deref(term).is_atom();
        let lenient = if is_fit { self.heap.atomic_text(term) } else { None };
        match lenient {
            Some(text) => Ok(text),
            None if self.flags.iso => Ok(self.atom_arg(term)?.text().into()),
            None => self.long_number_text(term, atom!("atom")),
        }
    }

    /// The text of a list of the given kind. Without the `iso` flag, the other kind or a string will do.
    pub fn spelled_text(&self, list: Cell, kind: TextKind) -> Option<String> {
        if !self.flags.iso {
            return self.heap.list_text(list).or_else(|| self.heap.text(list).map(str::to_owned));
        }
        let is_of_kind = self.heap.as_cons(list).is_none_or(|(first, _)| list_kind(first) == kind);
        self.heap.list_text(list).filter(|_| is_of_kind)
    }

    /// Why `spelled_text` found none.
    pub fn spelling_fault(&self, list: Cell, kind: TextKind) -> Exception {
        match self.heap.as_cons(list) {
            Some((first, _)) if !self.flags.iso => self.list_fault(list, list_kind(first)),
            _ => self.list_fault(list, kind),
        }
    }

    /// The first fault in what should be a list of codes or of characters.
    fn list_fault(&self, list: Cell, kind: TextKind) -> Exception {
        let mut fault = None;
        let end = self.heap.walk_list(list, |item| {
            let read = if kind == TextKind::Codes { Machine::code_arg } else { Machine::character_arg };
            fault = fault.take().or_else(|| read(self, item).err());
        });
        fault.unwrap_or_else(|| match end {
            ListEnd::Var(_) => Exception::instantiation(),
            _ => Exception::type_error(atom!("list"), list),
        })
    }

    /// An atom of one character.
    pub fn character_arg(&self, term: Cell) -> Outcome<char> {
        let term = self.heap.deref(term);
        atom_char(term).ok_or_else(|| Exception::expected(atom!("character"), term))
    }

    /// The code of a character.
    pub fn code_arg(&self, term: Cell) -> Outcome<char> {
        let term = self.heap.deref(term);
        code_char(term).ok_or_else(|| match self.flags.iso {
            false => Exception::expected(atom!("character_code"), term),
            true if self.heap.is_integer(term) => Exception::representation(atom!("character_code")),
            true => Exception::expected(atom!("integer"), term),
        })
    }

    /// Builds an atom, a string or a list, within the limits.
    pub fn text_term(&mut self, kind: TextKind, text: &str) -> Outcome<Cell> {
        self.ensure_text(text.len())?;
        let is_list = matches!(kind, TextKind::Codes | TextKind::Chars);
        self.ensure_room(if is_list { 2 * text.len() } else { text.len() / size_of::<Cell>() })?;
        Ok(match kind {
            TextKind::Atom => self.collectable_atom(text),
            TextKind::String => self.heap.string(text),
            TextKind::Codes => self.heap.code_list(text, Cell::NIL),
            TextKind::Chars => self.heap.char_list(text, Cell::NIL),
        })
    }

    pub fn unify_text(&mut self, term: Cell, kind: TextKind, text: &str) -> Outcome {
        let built = self.text_term(kind, text)?;
        self.unify(term, built)
    }

    /// Builds the text for an unbound variable; any other atomic term matches if it reads the same.
    pub fn match_text(&mut self, term: Cell, kind: TextKind, text: &str) -> Outcome {
        match self.heap.borrowed_text(term) {
            Some(given) => Ok(given == text),
            None if self.heap.is_long_number(term) => Ok(self.atomic_text_arg(term)? == text),
            None => self.unify_text(term, kind, text),
        }
    }
}
