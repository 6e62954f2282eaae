//! Parts of a text, found by position or by content.

use std::iter::successors;
use std::rc::Rc;

use super::text_args::{Text, TextKind, code_cell};
use super::text_conversion::lower_case;
use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Attributes, Cell, Record};

pub const BUILTINS: &[Builtin] = &[
    nondet(
        "sub_atom(+Atom, ?Before, ?Length, ?After, ?Sub)",
        "Sub is a part of Atom with Length characters, Before characters before it and After after it.",
        |m, args| sub_text(m, args, TextKind::Atom),
    )
    .pure(),
    nondet(
        "sub_string(+String, ?Before, ?Length, ?After, ?Sub)",
        "Sub is a part of String with Length characters, Before characters before it and After after it.",
        |m, args| sub_text(m, args, TextKind::String),
    )
    .pure(),
    det(
        "sub_atom_icasechk(+Atom, ?Before, +Sub)",
        "Sub first occurs in Atom after Before characters, ignoring case.",
        sub_atom_icasechk,
    )
    .pure(),
    nondet(
        "string_code(?Index, +Text, ?Code)",
        "Code is character Index of Text, counted from 1.",
        string_code,
    )
    .pure(),
];

/// Where the characters of a text start.
#[derive(Clone)]
struct Positions {
    length: usize,
    /// With the end of the text as the last; `None` if each character is one byte.
    offsets: Option<Rc<[usize]>>,
}

impl Positions {
    fn ascii(length: usize) -> Positions {
        Positions { length, offsets: None }
    }

    fn new(text: &str) -> Positions {
        if text.is_ascii() {
            return Positions::ascii(text.len());
        }
        let offsets: Rc<[usize]> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
        Positions { length: offsets.len() - 1, offsets: Some(offsets) }
    }

    /// Raises an error if the positions in the text would take more than the stacks may.
    fn afford(m: &Machine, text: &str) -> Outcome<()> {
        m.ensure_room(text.len()).or_else(|error| if text.is_ascii() { Ok(()) } else { Err(error) })
    }

    fn offset(&self, position: usize) -> usize {
        self.offsets.as_ref().map_or(position, |offsets| offsets[position])
    }

    fn position(&self, offset: usize) -> usize {
        self.offsets.as_ref().map_or(offset, |offsets| offsets.partition_point(|&start| start < offset))
    }

    fn slice<'a>(&self, text: &'a str, span: Span) -> &'a str {
        &text[self.offset(span.before)..self.offset(span.before + span.length)]
    }
}

/// The positions in the last long atom, so that a loop over its characters takes linear time.
#[derive(Default)]
struct LastAtom(Option<(Record, Positions)>);

/// A shorter atom is scanned faster than it is looked up.
const LONG_ATOM: usize = 256;

fn positions_in(m: &mut Machine, term: Cell, kind: TextKind) -> Outcome<Positions> {
    if let Some(bytes) = m.heap.ascii_string(term) {
        return Ok(Positions::ascii(bytes.len()));
    }
    let Some(name) = term.peek_atom().filter(|name| name.text().len() >= LONG_ATOM) else {
        let expected = if kind == TextKind::Atom { atom!("atom") } else { atom!("string") };
        let text = m.heap.borrowed_text(term).ok_or_else(|| Exception::expected(expected, term))?;
        return Positions::afford(m, &text).map(|()| Positions::new(&text));
    };
    Positions::afford(m, name.text())?;
    let record = Record::new(&mut m.heap, term, Attributes::Drop);
    let last = &mut m.state::<LastAtom>().0;
    last.take_if(|(known, _)| *known != record);
    Ok(last.get_or_insert_with(|| (record, Positions::new(name.text()))).1.clone())
}

/// In characters.
#[derive(Clone, Copy)]
struct Span {
    before: usize,
    length: usize,
}

impl Span {
    /// Unifies Before, Length and After, for a text of `total` characters.
    fn unify(self, m: &mut Machine, args: &[Cell], total: usize) -> bool {
        let counts = [self.before, self.length, total - self.before - self.length];
        args[1..].iter().zip(counts).all(|(&arg, count)| m.heap.unify(arg, Cell::size(count)))
    }
}

fn count_arg(m: &Machine, term: Cell) -> Outcome<usize> {
    usize::try_from(m.integer_arg(term)?).map_err(|_| Exception::domain(atom!("not_less_than_zero"), term))
}

fn sub_text(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome<Solutions> {
    let read = if kind == TextKind::Atom { Machine::atom_text_arg } else { Machine::atomic_text_arg };
    if m.flags.iso {
        read(m, args[0])?;
    }
    if m.heap.is_long_number(args[0]) {
        let digits = m.text_term(TextKind::String, &read(m, args[0])?)?;
        return sub_text(m, &[&[digits], &args[1..]].concat(), kind);
    }
    let positions = positions_in(m, args[0], kind)?;
    let sub = m.optional_arg(args[4], read)?;
    let count = |position: usize| m.optional_arg(args[position], count_arg);
    let (before, length, after) = (count(1)?, count(2)?, count(3)?);
    let length = sub.as_ref().map(|sub| sub.chars().count()).or(length);
    let known = [before, length, after].into_iter().flatten().try_fold(0, usize::checked_add);
    let Some(rest) = known.and_then(|known| positions.length.checked_sub(known)) else {
        return Ok(Solutions::Decided(false));
    };
    let span = |before, length| Span { before, length };
    let only = match (before, length, after, sub) {
        (Some(before), Some(length), ..) => span(before, length),
        (Some(before), None, Some(_), _) => span(before, rest),
        (None, Some(length), Some(_), _) => span(rest, length),
        (None, _, None, Some(sub)) => return occurrences(read(m, args[0])?, positions, sub),
        _ => {
            // What is not given grows from zero: first the length, then the start.
            let (length_varies, start_varies) = (length.is_none() && after.is_none(), before.is_none());
            let total = positions.length;
            let from = move |start| span(start, length.or(after.map(|_| rest - start)).unwrap_or(0));
            let spans = successors(Some(from(before.unwrap_or(0))), move |last| {
                if length_varies && last.before + last.length < total {
                    Some(span(last.before, last.length + 1))
                } else {
                    (start_varies && last.before < rest).then(|| from(last.before + 1))
                }
            });
            let text = read(m, args[0])?;
            return Solutions::each(spans, move |m, args, span| {
                Ok(span.unify(m, args, positions.length)
                    && m.unify_text(args[4], kind, positions.slice(&text, span))?)
            });
        }
    };
    let part: Text = match args[0].peek_atom() {
        Some(name) => positions.slice(name.text(), only).into(),
        None => positions.slice(&m.heap.borrowed_text(args[0]).unwrap_or_default(), only).to_owned().into(),
    };
    Ok(Solutions::Decided(m.match_text(args[4], kind, &part)? && only.unify(m, args, positions.length)))
}

/// Every place where `sub` stands in the text, overlapping ones included.
fn occurrences(text: Text, positions: Positions, sub: Text) -> Outcome<Solutions> {
    let (total, length) = (positions.length, sub.chars().count());
    let find = move |from: usize| {
        let start = (from <= total).then(|| positions.offset(from))?;
        Some(positions.position(start + text[start..].find(&*sub)?))
    };
    let starts = successors(find(0), move |found| find(found + 1));
    Solutions::each(starts, move |m, args, before| Ok(Span { before, length }.unify(m, args, total)))
}

fn sub_atom_icasechk(m: &mut Machine, args: &[Cell]) -> Outcome {
    let folded = |term| Ok::<String, Exception>(m.atomic_text_arg(term)?.chars().map(lower_case).collect());
    let (text, sub) = (folded(args[0])?, folded(args[2])?);
    Positions::afford(m, &text)?;
    let positions = Positions::new(&text);
    match m.optional_arg(args[1], count_arg)? {
        Some(before) => Ok(before <= positions.length && text[positions.offset(before)..].starts_with(&sub)),
        None => text.find(&sub).map_or(Ok(false), |at| m.unify(args[1], Cell::size(positions.position(at)))),
    }
}

fn string_code(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let Some(index) = m.optional_arg(args[0], count_arg)? else {
        let (text, mut at) = (m.text_arg(args[1])?, 0);
        let characters =
            std::iter::from_fn(move || text[at..].chars().next().inspect(|c| at += c.len_utf8()));
        return Solutions::each(characters.zip(1..), |m, args, (c, index)| {
            Ok(m.unify(args[2], code_cell(c))? && m.unify(args[0], Cell::size(index))?)
        });
    };
    let position = index.checked_sub(1);
    let found = if let Some(bytes) = m.heap.ascii_string(args[1]) {
        position.and_then(|position| bytes.get(position)).map(|&byte| char::from(byte))
    } else {
        let text = m.borrowed_text_arg(args[1])?;
        position.and_then(|position| text.chars().nth(position))
    };
    found.map_or(Ok(false), |c| m.unify(args[2], code_cell(c))).map(Solutions::Decided)
}
