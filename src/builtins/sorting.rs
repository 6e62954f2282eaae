//! Sorting by the standard order of terms.
//!
//! Where all keys have the same shape, each gets a rank: a word that orders it as far as its first
//! leaf. Ranks are sorted as plain integers, and terms are compared only where ranks tie.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::patience::{Patience, wait_for};
use crate::term::{Cell, Functor, Heap, ListEnd, Tag};

pub const BUILTINS: &[Builtin] = &[
    det("sort(+List, -Sorted)", "Sorted is List in the standard order, without duplicates.", sort).pure(),
    det("msort(+List, -Sorted)", "Sorted is List in the standard order, duplicates kept.", msort).pure(),
    det("keysort(+Pairs, -Sorted)", "Sorts Key-Value pairs by key; equal keys keep their order.", keysort).pure(),
    det("sort(+Key, +Order, +List, -Sorted)", "Sorts on argument Key (0 is the whole element) by @<, @=<, @> or @>=; the strict orders drop duplicates.", sort_on).pure(),
    det("$list_to_set(+List, -Set)", "Set is List without the later of identical elements.", list_to_set).pure(),
];

/// Runs this short are sorted in place.
const FEW: usize = 6;
/// To sort more plain integers than this takes long enough to be worth abandoning.
const MANY: usize = 1 << 20;
/// Two terms may take long to compare, so the patience is asked after this many.
const COMPARISONS_PER_CHECK: u32 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Ascending,
    Descending,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Duplicates {
    Keep,
    Drop,
}

#[derive(Clone, Copy)]
pub struct Entry {
    rank: u64,
    pub key: Cell,
    pub item: Cell,
}

impl Entry {
    /// `key` is dereferenced.
    pub fn new(key: Cell, item: Cell) -> Entry {
        Entry { rank: 0, key, item }
    }
}

/// A stable sort by key.
pub fn sort_entries(m: &Machine, mut entries: Vec<Entry>, direction: Direction) -> Outcome<Vec<Entry>> {
    let flip = if direction == Direction::Descending { u64::MAX } else { 0 };
    let ranked = entries.len() > FEW && assign_ranks(&m.heap, &mut entries).is_some();
    if ranked {
        entries = sorted_aside(m, entries, move |entries| entries.sort_by_key(|entry| entry.rank ^ flip))?;
    }
    let (mut buffer, judge) = (Vec::new(), Judge::new(m));
    for run in entries.chunk_by_mut(|a, b| !ranked || a.rank == b.rank) {
        match direction {
            Direction::Ascending => merge_sort(run, &mut buffer, &|a, b| judge.compare(a, b)),
            Direction::Descending => merge_sort(run, &mut buffer, &|a, b| judge.compare(b, a)),
        }
    }
    judge.finish().map(|()| entries)
}

/// Runs a sort that reads no terms, where an interrupt need not wait for it.
fn sorted_aside<T: Send + 'static>(
    m: &Machine,
    mut items: Vec<T>,
    sort: impl FnOnce(&mut [T]) + Send + 'static,
) -> Outcome<Vec<T>> {
    let is_quick = items.len() <= MANY;
    let work = move || {
        sort(&mut items);
        items
    };
    if is_quick { Ok(work()) } else { wait_for(m, |_| Some(work())).ok_or_else(|| m.interruption()) }
}

/// Compares terms until the patience is over. From then on all are equal, which soon ends any sort.
pub struct Judge<'m> {
    m: &'m Machine,
    /// Comparisons until the next check; zero once the patience is over.
    left: std::cell::Cell<u32>,
}

impl<'m> Judge<'m> {
    pub fn new(m: &'m Machine) -> Judge<'m> {
        Judge { m, left: COMPARISONS_PER_CHECK.into() }
    }

    #[inline(always)]
    fn goes_on(&self) -> bool {
        match self.left.get() {
            0 => return false,
            1 => self.left.set(if self.m.is_over() { 0 } else { COMPARISONS_PER_CHECK }),
            left => self.left.set(left - 1),
        }
        true
    }

    #[inline(always)]
    pub fn compare(&self, a: Cell, b: Cell) -> Ordering {
        if self.goes_on() { self.m.heap.compare(a, b) } else { Ordering::Equal }
    }

    #[inline(always)]
    pub fn identical(&self, a: Cell, b: Cell) -> bool {
        !self.goes_on() || self.m.heap.identical(a, b)
    }

    /// What it has said counts only if this raises nothing.
    pub fn finish(self) -> Outcome<()> {
        if self.left.get() == 0 { Err(self.m.interruption()) } else { Ok(()) }
    }
}

/// Gives up unless every key reaches a leaf of one type through the same functors.
fn assign_ranks(heap: &Heap, entries: &mut [Entry]) -> Option<()> {
    const DEEPEST: usize = 4;
    let mut path: SmallVec<[Functor; DEEPEST]> = SmallVec::new();
    let mut leaf = entries.first()?.key;
    while let Some(compound) = heap.as_compound(leaf).filter(|term| term.arity() > 0 && path.len() < DEEPEST)
    {
        path.push(compound.functor);
        leaf = heap.arg(compound, 0);
    }
    for entry in entries {
        let mut term = entry.key;
        for &functor in &path {
            term = heap.arg(heap.as_compound(term).filter(|term| term.functor == functor)?, 0);
        }
        entry.rank = rank(heap, term).filter(|_| term.tag() == leaf.tag())?;
    }
    Some(())
}

/// Among leaves with one tag, a lower rank means an earlier term.
#[inline]
fn rank(heap: &Heap, leaf: Cell) -> Option<u64> {
    const SIGN: u64 = 1 << 63;
    match leaf.tag() {
        Tag::Int => Some(leaf.bits() ^ SIGN),
        Tag::Ref => Some(leaf.index() as u64),
        Tag::Atom => {
            let (text, mut prefix) = (leaf.peek_atom()?.text().as_bytes(), [0; 8]);
            let length = text.len().min(prefix.len());
            prefix[..length].copy_from_slice(&text[..length]);
            Some(u64::from_be_bytes(prefix))
        }
        _ => {
            let bits = heap.as_float(leaf).filter(|value| !value.is_nan())?.to_bits();
            Some(if bits & SIGN == 0 { bits | SIGN } else { !bits })
        }
    }
}

/// The standard library's sorts may panic on an order that is not total, as that of cyclic terms is not.
fn merge_sort(entries: &mut [Entry], buffer: &mut Vec<Entry>, compare: &impl Fn(Cell, Cell) -> Ordering) {
    if entries.len() <= FEW {
        return insertion_sort(entries, compare);
    }
    let middle = entries.len() / 2;
    merge_sort(&mut entries[..middle], buffer, compare);
    merge_sort(&mut entries[middle..], buffer, compare);
    if compare(entries[middle - 1].key, entries[middle].key).is_le() {
        return;
    }
    buffer.clear();
    buffer.extend_from_slice(&entries[..middle]);
    let (mut right, mut out) = (middle, 0);
    for &left in buffer.iter() {
        while right < entries.len() && compare(entries[right].key, left.key).is_lt() {
            entries[out] = entries[right];
            (right, out) = (right + 1, out + 1);
        }
        entries[out] = left;
        out += 1;
    }
}

fn insertion_sort(entries: &mut [Entry], compare: &impl Fn(Cell, Cell) -> Ordering) {
    for mut at in 1..entries.len() {
        while at > 0 && compare(entries[at - 1].key, entries[at].key).is_gt() {
            entries.swap(at - 1, at);
            at -= 1;
        }
    }
}

fn drop_duplicates(m: &Machine, entries: &mut Vec<Entry>) -> Outcome<()> {
    let judge = Judge::new(m);
    entries.dedup_by(|later, earlier| judge.identical(later.key, earlier.key));
    judge.finish()
}

fn unify_sorted(
    m: &mut Machine,
    entries: Vec<Entry>,
    direction: Direction,
    duplicates: Duplicates,
    sorted: Cell,
) -> Outcome {
    let mut entries = sort_entries(m, entries, direction)?;
    if duplicates == Duplicates::Drop {
        drop_duplicates(m, &mut entries)?;
    }
    m.unify_list(sorted, entries.iter().map(|entry| entry.item))
}

fn sort_whole(m: &mut Machine, args: &[Cell], direction: Direction, duplicates: Duplicates) -> Outcome {
    let mut items: SmallVec<[Cell; 32]> = SmallVec::new();
    match m.heap.walk_list(args[0], |item| items.push(item)) {
        ListEnd::Nil => {}
        ListEnd::Cycle if duplicates == Duplicates::Drop => {}
        ListEnd::Var(_) => return Err(Exception::instantiation()),
        _ => return Err(Exception::type_error(atom!("list"), args[0])),
    }
    if m.flags.iso {
        m.partial_list_arg(args[1])?;
    }
    m.ensure_room(2 * items.len())?;
    if !items.iter().all(|item| item.is_int()) {
        let entries = items.iter().map(|&item| Entry::new(item, item)).collect();
        return unify_sorted(m, entries, direction, duplicates, args[1]);
    }
    let sort = |items: &mut [Cell]| items.sort_unstable_by_key(|item| item.bits() as i64);
    if items.spilled() {
        items = sorted_aside(m, items.into_vec(), sort)?.into();
    } else {
        sort(&mut items);
    }
    if duplicates == Duplicates::Drop {
        items.dedup();
    }
    if direction == Direction::Descending {
        items.reverse();
    }
    m.unify_list(args[1], items)
}

fn sort(m: &mut Machine, args: &[Cell]) -> Outcome {
    sort_whole(m, args, Direction::Ascending, Duplicates::Drop)
}

fn msort(m: &mut Machine, args: &[Cell]) -> Outcome {
    sort_whole(m, args, Direction::Ascending, Duplicates::Keep)
}

pub fn pair_arg(m: &Machine, pair: Cell) -> Outcome<[Cell; 2]> {
    m.heap.match_args(pair, atom!("-")).ok_or_else(|| Exception::expected(atom!("pair"), pair))
}

fn keyed_entries(m: &Machine, list: Cell, key: impl Fn(Cell) -> Outcome<Cell>) -> Outcome<Vec<Entry>> {
    let items = m.list_arg(list)?;
    m.ensure_room(2 * items.len())?;
    let mut entries = Vec::with_capacity(items.len());
    for item in items {
        entries.push(Entry::new(key(item)?, item));
    }
    Ok(entries)
}

fn keysort(m: &mut Machine, args: &[Cell]) -> Outcome {
    let entries = keyed_entries(m, args[0], |pair| Ok(pair_arg(m, pair)?[0]))?;
    if m.flags.iso {
        m.partial_list_arg(args[1])?;
        let mut given = Vec::new();
        m.heap.walk_list(args[1], |item| given.push(item));
        given.into_iter().try_for_each(|item| m.optional_arg(item, pair_arg).map(drop))?;
    }
    unify_sorted(m, entries, Direction::Ascending, Duplicates::Keep, args[1])
}

fn sort_on(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (direction, duplicates) = match m.atom_arg(args[1])? {
        atom!("@<") | atom!("<") => (Direction::Ascending, Duplicates::Drop),
        atom!("@=<") | atom!("=<") => (Direction::Ascending, Duplicates::Keep),
        atom!("@>") | atom!(">") => (Direction::Descending, Duplicates::Drop),
        atom!("@>=") | atom!(">=") => (Direction::Descending, Duplicates::Keep),
        _ => return Err(Exception::domain(atom!("order"), args[1])),
    };
    if args[0] == Cell::int(0) {
        return sort_whole(m, &args[2..], direction, duplicates);
    }
    let path = if args[0].tag() == Tag::List { m.list_arg(args[0])? } else { vec![args[0]] };
    for &step in &path {
        if m.integer_arg(step)? < 1 {
            return Err(Exception::domain(atom!("not_less_than_one"), step));
        }
    }
    let entries = keyed_entries(m, args[2], |item| {
        path.iter().try_fold(item, |term, &step| key_argument(m, term, step))
    })?;
    unify_sorted(m, entries, direction, duplicates, args[3])
}

fn key_argument(m: &Machine, term: Cell, step: Cell) -> Outcome<Cell> {
    let (compound, position) = (m.compound_arg(term)?, m.count_arg(step)?);
    if position > compound.arity() {
        return Err(Exception::error(
            atom!("existence_error"),
            &[atom!("argument").into(), step.into(), term.into()],
        ));
    }
    Ok(m.heap.arg(compound, position - 1))
}

fn list_to_set(m: &mut Machine, args: &[Cell]) -> Outcome {
    let numbered = m.list_arg(args[0])?.into_iter().enumerate();
    m.ensure_room(2 * numbered.len())?;
    let entries = numbered.map(|(position, item)| Entry::new(item, Cell::size(position))).collect();
    let mut entries = sort_entries(m, entries, Direction::Ascending)?;
    drop_duplicates(m, &mut entries)?;
    let entries =
        sorted_aside(m, entries, |entries| entries.sort_unstable_by_key(|entry| entry.item.bits()))?;
    m.unify_list(args[1], entries.iter().map(|entry| entry.key))
}
