//! Joining and splitting text.

use std::collections::BTreeSet;
use std::iter::successors;
use std::rc::Rc;

use smallvec::SmallVec;

use super::text_args::{SHORT_TEXT, Text, TextKind};
use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, ListEnd};

/// How much is joined, and how many parts are split off, between two looks at the limits.
const BYTES_PER_CHECK: usize = 1 << 16;
const PARTS_PER_CHECK: usize = 1 << 12;

pub const BUILTINS: &[Builtin] = &[
    nondet("atom_concat(?Front, ?Back, ?Whole)", "The atom Whole is Front followed by Back.", |m, args| {
        concat(
            m,
            args,
            TextKind::Atom,
            if m.flags.iso { Machine::atom_text_arg } else { Machine::atomic_text_arg },
        )
    })
    .pure(),
    nondet(
        "string_concat(?Front, ?Back, ?Whole)",
        "The string Whole is Front followed by Back.",
        |m, args| concat(m, args, TextKind::String, Machine::atomic_text_arg),
    )
    .pure(),
    nondet(
        "text_concat(?Front, ?Back, ?Whole)",
        "Whole is Front followed by Back, in the kind of text that is given.",
        |m, args| concat(m, args, given_kind(m, args), Machine::text_arg),
    )
    .pure(),
    det("atomic_list_concat(+List, -Atom)", "Atom is the atomic terms of List, joined.", |m, args| {
        m.unify_text(args[1], TextKind::Atom, &joined(m, args[0], "")?)
    })
    .pure(),
    det(
        "atomic_list_concat(?List, +Separator, ?Atom)",
        "Atom is List joined with Separator; splits Atom if List is not wholly known.",
        join_or_split,
    )
    .pure(),
    det("atomics_to_string(+List, -String)", "String is the atomic terms of List, joined.", |m, args| {
        m.unify_text(args[1], TextKind::String, &joined(m, args[0], "")?)
    })
    .pure(),
    det(
        "atomics_to_string(+List, +Separator, -String)",
        "String is List joined with Separator.",
        |m, args| m.unify_text(args[2], TextKind::String, &joined(m, args[0], &m.text_arg(args[1])?)?),
    )
    .pure(),
    det(
        "split_string(+Text, +Separators, +Padding, -Strings)",
        "Splits Text at each character of Separators, and strips Padding from both ends of each part.",
        split_string,
    )
    .pure(),
];

fn concat(
    m: &mut Machine,
    args: &[Cell],
    kind: TextKind,
    read: fn(&Machine, Cell) -> Outcome<Text>,
) -> Outcome<Solutions> {
    if args[2].is_var() && !m.flags.iso {
        let mut text = String::with_capacity(SHORT_TEXT);
        if args[..2].iter().all(|&part| part != Cell::NIL && m.heap.append_text(part, &mut text).is_some()) {
            return m.unify_text(args[2], kind, &text).map(Solutions::Decided);
        }
    }
    let part = |position: usize| m.optional_arg(args[position], read);
    let (unknown, text) = match (part(0)?, part(1)?, part(2)?) {
        (Some(front), Some(back), None) => (2, Some([front, back].concat())),
        (Some(front), Some(back), Some(whole)) => {
            return Ok(Solutions::Decided(whole.strip_prefix(&*front) == Some(&back)));
        }
        (Some(front), None, Some(whole)) => (1, whole.strip_prefix(&*front).map(str::to_owned)),
        (None, Some(back), Some(whole)) => (0, whole.strip_suffix(&*back).map(str::to_owned)),
        (None, None, Some(whole)) => return every_split(whole, kind),
        _ => return Err(Exception::instantiation()),
    };
    text.map_or(Ok(false), |text| m.unify_text(args[unknown], kind, &text)).map(Solutions::Decided)
}

fn every_split(whole: Text, kind: TextKind) -> Outcome<Solutions> {
    let whole = Rc::new(whole);
    let text = Rc::clone(&whole);
    let cuts = successors(Some(0), move |&cut| Some(cut + text[cut..].chars().next()?.len_utf8()));
    Solutions::each(cuts, move |m, args, cut| {
        let (front, back) = whole.split_at(cut);
        Ok(m.unify_text(args[0], kind, front)? && m.unify_text(args[1], kind, back)?)
    })
}

/// A string wins over a list, and a list over an atom.
fn given_kind(m: &Machine, args: &[Cell]) -> TextKind {
    if args.iter().any(|&arg| m.heap.text(arg).is_some()) {
        return TextKind::String;
    }
    match args.iter().find_map(|&arg| m.heap.as_cons(arg)) {
        Some((first, _)) if first.is_int() => TextKind::Codes,
        Some(_) => TextKind::Chars,
        None => TextKind::Atom,
    }
}

/// `None` if the list is partial or holds an unbound variable.
fn try_join(m: &Machine, list: Cell, separator: &str) -> Outcome<Option<String>> {
    match m.heap.skip_list(list).1 {
        ListEnd::Nil => {}
        ListEnd::Var(_) => return Ok(None),
        _ => return Err(Exception::type_error(atom!("list"), list)),
    }
    let mut text = String::with_capacity(SHORT_TEXT);
    let (mut rest, mut next_check) = (list, BYTES_PER_CHECK);
    while let Some((item, tail)) = m.heap.as_cons(rest) {
        if item.is_var() {
            return Ok(None);
        }
        if m.heap.append_text(item, &mut text).is_none() {
            text += &m.long_number_text(item, atom!("text"))?;
        }
        if tail != Cell::NIL && !separator.is_empty() {
            text += separator;
        }
        if text.len() > next_check {
            m.ensure_text(text.len()).and_then(|()| m.check_time())?;
            next_check = text.len() + BYTES_PER_CHECK;
        }
        rest = tail;
    }
    Ok(Some(text))
}

fn joined(m: &Machine, list: Cell, separator: &str) -> Outcome<String> {
    try_join(m, list, separator)?.ok_or_else(Exception::instantiation)
}

fn join_or_split(m: &mut Machine, args: &[Cell]) -> Outcome {
    let separator = m.text_arg(args[1])?;
    if let Some(text) = try_join(m, args[0], &separator)? {
        return m.unify_text(args[2], TextKind::Atom, &text);
    }
    let whole = m.atomic_text_arg(args[2])?;
    if separator.is_empty() {
        return Err(Exception::domain(atom!("non_empty_atom"), args[1]));
    }
    // A search for a string has to prepare its tables first.
    match separator.parse::<char>() {
        Ok(only) => unify_parts(m, args[0], TextKind::Atom, whole.split(only)),
        Err(_) => unify_parts(m, args[0], TextKind::Atom, whole.split(&*separator)),
    }
}

fn unify_parts<'a>(
    m: &mut Machine,
    list: Cell,
    kind: TextKind,
    parts: impl Iterator<Item = &'a str>,
) -> Outcome {
    let mut cells = SmallVec::<[Cell; 16]>::new();
    for part in parts {
        cells.push(m.text_term(kind, part)?);
        if cells.len().is_multiple_of(PARTS_PER_CHECK) {
            m.ensure_room(2 * cells.len())?;
            m.check_limits()?;
        }
    }
    m.unify_list(list, cells.iter().copied())
}

/// The characters of a text, as a set.
#[derive(Default)]
struct CharSet {
    ascii: u128,
    others: BTreeSet<char>,
}

impl CharSet {
    fn new(text: &str) -> CharSet {
        let mut set = CharSet::default();
        for c in text.chars() {
            if c.is_ascii() { set.ascii |= 1 << c as u32 } else { _ = set.others.insert(c) }
        }
        set
    }

    #[inline]
    fn pattern(&self) -> impl Fn(char) -> bool {
        |c| if c.is_ascii() { self.ascii >> c as u32 & 1 != 0 } else { self.others.contains(&c) }
    }
}

fn split_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.heap.is_number(args[0]) {
        return Err(Exception::type_error(atom!("text"), args[0]));
    }
    let text = m.text_arg(args[0])?;
    let separators = CharSet::new(&m.borrowed_text_arg(args[1])?);
    let padding = CharSet::new(&m.borrowed_text_arg(args[2])?);
    let field = |rest| first_field(rest, &separators, &padding);
    let fields = successors(Some(field(text.trim_matches(padding.pattern()))), |&(_, rest)| rest.map(field));
    unify_parts(m, args[3], TextKind::String, fields.map(|(field, _)| field.trim_matches(padding.pattern())))
}

/// The text before the first separator, and what follows it. A separator that is also padding takes
/// the padding after it along, so a run of them counts as one.
fn first_field<'a>(text: &'a str, separators: &CharSet, padding: &CharSet) -> (&'a str, Option<&'a str>) {
    let Some((field, rest)) = text.split_once(separators.pattern()) else { return (text, None) };
    let is_padded = text[field.len()..].starts_with(padding.pattern());
    (field, Some(if is_padded { rest.trim_start_matches(padding.pattern()) } else { rest }))
}
