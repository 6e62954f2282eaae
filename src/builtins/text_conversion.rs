//! Between atoms, strings, numbers, and lists of codes or characters.

use super::text_args::{SHORT_TEXT, Text, TextKind, char_cell, code_cell};
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::syntax::read::parse_number;
use crate::term::{Cell, Number};

use TextKind::{Chars, Codes};

pub const BUILTINS: &[Builtin] = &[
    det("atom_length(+Atom, -Length)", "Length is the number of characters in Atom.", atom_length).pure(),
    det("string_length(+Text, -Length)", "Length is the number of characters in Text.", string_length).pure(),
    det("atom_chars(?Atom, ?Chars)", "Chars is the list of the characters of Atom.", |m, args| {
        spell_atom(m, args, Chars)
    })
    .pure(),
    det("atom_codes(?Atom, ?Codes)", "Codes is the list of the character codes of Atom.", |m, args| {
        spell_atom(m, args, Codes)
    })
    .pure(),
    det("char_code(?Char, ?Code)", "Code is the Unicode code point of the character Char.", char_code).pure(),
    det("number_chars(?Number, ?Chars)", "Chars is a list of characters that spells Number.", |m, args| {
        spell_number(m, args, Chars)
    })
    .pure(),
    det(
        "number_codes(?Number, ?Codes)",
        "Codes is a list of character codes that spells Number.",
        |m, args| spell_number(m, args, Codes),
    )
    .pure(),
    det("atom_number(?Atom, ?Number)", "Atom spells Number; fails if it spells no number.", atom_number)
        .pure(),
    det("number_string(?Number, ?String)", "String spells Number; fails if it spells none.", number_string)
        .pure(),
    det("name(?Atomic, ?Codes)", "Codes spells Atomic, which is a number if it can be, else an atom.", name)
        .pure(),
    det("atom_string(?Atom, ?String)", "Atom and String have the same text.", atom_string).pure(),
    det("string_to_atom(?String, ?Atom)", "String and Atom have the same text.", string_to_atom).pure(),
    det("string_chars(?String, ?Chars)", "Chars is the list of the characters of String.", |m, args| {
        spell_string(m, args, Chars)
    })
    .pure(),
    det("string_codes(?String, ?Codes)", "Codes is the list of the character codes of String.", |m, args| {
        spell_string(m, args, Codes)
    })
    .pure(),
    det("string_to_list(?String, ?Codes)", "An older name for string_codes/2.", |m, args| {
        spell_string(m, args, Codes)
    })
    .pure(),
    det("text_to_string(+Text, -String)", "String has the text of an atom, string or list.", text_to_string)
        .pure(),
    det("upcase_atom(+Text, -Upper)", "Upper is the atom of Text in upper case.", |m, args| {
        map_chars(m, args, TextKind::Atom, upper_case)
    })
    .pure(),
    det("downcase_atom(+Text, -Lower)", "Lower is the atom of Text in lower case.", |m, args| {
        map_chars(m, args, TextKind::Atom, lower_case)
    })
    .pure(),
    det("string_upper(+Text, -Upper)", "Upper is the string of Text in upper case.", |m, args| {
        map_chars(m, args, TextKind::String, upper_case)
    })
    .pure(),
    det("string_lower(+Text, -Lower)", "Lower is the string of Text in lower case.", |m, args| {
        map_chars(m, args, TextKind::String, lower_case)
    })
    .pure(),
];

fn atom_length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = match args[0].peek_atom() {
        Some(name) => name,
        None if !m.flags.iso => return string_length(m, args),
        None => m.atom_arg(args[0])?,
    };
    let length = name.text().chars().count();
    unify_length(m, args[1], length)
}

fn string_length(m: &mut Machine, args: &[Cell]) -> Outcome {
    let length = match m.heap.ascii_string(args[0]) {
        Some(bytes) => bytes.len(),
        None => m.borrowed_text_arg(args[0])?.chars().count(),
    };
    unify_length(m, args[1], length)
}

fn unify_length(m: &mut Machine, term: Cell, length: usize) -> Outcome {
    if m.flags.iso {
        m.optional_arg(term, Machine::size_arg)?;
    } else {
        m.optional_arg(term, Machine::integer_arg)?;
    }
    m.unify(term, Cell::size(length))
}

/// Relates known text to a list, which may be partly known.
fn spell(m: &mut Machine, text: &str, list: Cell, kind: TextKind) -> Outcome {
    if let Some(spelled) = m.spelled_text(list, kind) {
        return Ok(spelled == text);
    }
    m.partial_list_arg(list)?;
    m.unify_text(list, kind, text)
}

fn spelled_arg(m: &Machine, list: Cell, kind: TextKind) -> Outcome<String> {
    m.spelled_text(list, kind).ok_or_else(|| m.spelling_fault(list, kind))
}

fn spell_atom(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome {
    match m.optional_arg(args[0], Machine::atom_text_arg)? {
        Some(text) => spell(m, &text, args[1], kind),
        None => m.unify_text(args[0], TextKind::Atom, &spelled_arg(m, args[1], kind)?),
    }
}

fn spell_string(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome {
    match m.optional_arg(args[0], Machine::text_arg)? {
        Some(text) => spell(m, &text, args[1], kind),
        None => m.unify_text(args[0], TextKind::String, &spelled_arg(m, args[1], kind)?),
    }
}

fn spell_number(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome {
    let given = m.optional_arg(args[0], Machine::number_arg)?;
    match (m.spelled_text(args[1], kind), given) {
        (Some(text), _) => {
            let illegal = || {
                Exception::error(atom!("syntax_error"), &[atom!("illegal_number").into()])
                    .because(format!("{:?} is not a number", &text[..text.floor_char_boundary(SHORT_TEXT)]))
            };
            unify_number(m, args[0], &spelled_number(m, &text)?.ok_or_else(illegal)?)
        }
        (None, Some(_)) => spell(m, &digits_arg(m, args[0])?, args[1], kind),
        (None, None) => Err(m.spelling_fault(args[1], kind)),
    }
}

fn unify_number(m: &mut Machine, term: Cell, number: &Number) -> Outcome {
    let number = m.heap.put_number(number);
    m.unify(term, number)
}

/// The text of a number.
fn digits_arg(m: &Machine, term: Cell) -> Outcome<Text> {
    if m.heap.is_number(term) {
        m.atomic_text_arg(term)
    } else {
        Err(Exception::expected(atom!("number"), term))
    }
}

fn spelled_number(m: &Machine, text: &str) -> Outcome<Option<Number>> {
    let (bits, iso) = (text.len() * 10 / 3, m.flags.iso);
    if bits <= Number::LONG_BITS {
        return Ok(parse_number(text, iso));
    }
    let digits = text.trim_start().trim_start_matches(['+', '-', '0']);
    let (bits, is_whole) =
        (digits.len() * 10 / 3, |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()));
    match digits.split_once('r') {
        None if is_whole(digits) => m.ensure_bits(bits)?,
        Some((above, below)) if is_whole(above) && is_whole(below) => m.ensure_rational_bits(bits)?,
        _ => {}
    }
    let text = text.to_owned();
    let number = m.patiently(bits, move || parse_number(&text, iso))?;
    number.iter().try_for_each(|number| m.ensure_size(number))?;
    Ok(number)
}

/// The number that the text spells with no layout in it.
fn bare_number(m: &Machine, text: &str) -> Outcome<Option<Number>> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    if unsigned.starts_with(|c: char| c.is_ascii_digit()) { spelled_number(m, text) } else { Ok(None) }
}

fn char_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    let c = m.optional_arg(args[0], Machine::character_arg)?;
    match (c, m.optional_arg(args[1], Machine::code_arg)?) {
        (Some(c), _) => m.unify(args[1], code_cell(c)),
        (None, Some(c)) => m.unify(args[0], char_cell(c)),
        (None, None) => Err(Exception::instantiation()),
    }
}

fn atom_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        return m.unify_text(args[0], TextKind::Atom, &digits_arg(m, args[1])?);
    }
    if m.heap.is_number(args[0]) {
        return Err(Exception::type_error(atom!("atom"), args[0]));
    }
    bare_number(m, &m.text_arg(args[0])?)?.map_or(Ok(false), |number| unify_number(m, args[1], &number))
}

fn number_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[1].is_var() {
        return m.unify_text(args[1], TextKind::String, &digits_arg(m, args[0])?);
    }
    let number = bare_number(m, m.borrowed_text_arg(args[1])?.trim())?;
    number.map_or(Ok(false), |number| unify_number(m, args[0], &number))
}

fn name(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !args[0].is_var() {
        return spell(m, &m.atomic_text_arg(args[0])?, args[1], Codes);
    }
    let text = spelled_arg(m, args[1], Codes)?;
    match bare_number(m, &text)? {
        Some(number) => unify_number(m, args[0], &number),
        None => m.unify_text(args[0], TextKind::Atom, &text),
    }
}

/// Gives the text of the first argument that is bound to the other.
fn same_text(m: &mut Machine, args: &[Cell], kinds: [TextKind; 2]) -> Outcome {
    let (from, to) = if args[0].is_var() { (1, 0) } else { (0, 1) };
    m.match_text(args[to], kinds[to], &m.text_arg(args[from])?)
}

fn atom_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    same_text(m, args, [TextKind::Atom, TextKind::String])
}

fn string_to_atom(m: &mut Machine, args: &[Cell]) -> Outcome {
    same_text(m, args, [TextKind::String, TextKind::Atom])
}

fn text_to_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.unify_text(args[1], TextKind::String, &m.text_arg(args[0])?)
}

fn map_chars(m: &mut Machine, args: &[Cell], kind: TextKind, map: impl Fn(char) -> char) -> Outcome {
    let text =
        m.heap.borrowed_text(args[0]).map_or_else(|| m.long_number_text(args[0], atom!("atomic")), Ok)?;
    let mut mapped = String::with_capacity(text.len());
    text.chars().for_each(|c| mapped.push(map(c)));
    m.match_text(args[1], kind, &mapped)
}

/// A character whose upper case takes several, such as `ß`, stays as it is.
pub fn upper_case(c: char) -> char {
    if c.is_ascii() { c.to_ascii_uppercase() } else { only(c.to_uppercase()).unwrap_or(c) }
}

pub fn lower_case(c: char) -> char {
    if c.is_ascii() { c.to_ascii_lowercase() } else { only(c.to_lowercase()).unwrap_or(c) }
}

fn only(mut chars: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if chars.len() == 1 { chars.next() } else { None }
}
