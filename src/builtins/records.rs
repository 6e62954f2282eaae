//! Values kept under a key: the recorded database, and the counters of `flag/3`.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use hashbrown::HashMap;

use super::{Builtin, Search, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Attributes, Cell, Functor, Heap, Record};

pub const BUILTINS: &[Builtin] = &[
    det(
        "flag(+Key, -Old, +New)",
        "Old is the value of the counter Key, at first 0; it becomes New, an atom or an expression.",
        flag,
    ),
    det("get_flag(+Key, -Value)", "Value is the value of the counter Key.", get_flag),
    det("set_flag(+Key, +Value)", "Sets the counter Key to a number or an atom.", set_flag),
    nondet("current_flag(?Key)", "Key names a counter that has been set.", current_flag),
    det("recorda(+Key, +Term)", "Records Term first under Key.", |m, args| record(m, args, End::Front)),
    det("recorda(+Key, +Term, -Reference)", "Records Term first under Key.", |m, args| {
        record(m, args, End::Front)
    }),
    det("recordz(+Key, +Term)", "Records Term last under Key.", |m, args| record(m, args, End::Back)),
    det("recordz(+Key, +Term, -Reference)", "Records Term last under Key.", |m, args| {
        record(m, args, End::Back)
    }),
    nondet("recorded(?Key, ?Term)", "Term is recorded under Key.", recorded),
    nondet(
        "recorded(?Key, ?Term, ?Reference)",
        "Term is recorded under Key; erase/1 takes Reference.",
        recorded,
    ),
    nondet("current_key(?Key)", "Some term is recorded under Key.", current_key),
];

/// Of a compound term only the name and arity count.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Constant(Cell),
    Compound(Functor),
}

impl Key {
    fn read(heap: &Heap, term: Cell) -> Outcome<Key> {
        match heap.as_compound(term) {
            Some(compound) => Ok(Key::Compound(compound.functor)),
            None if term.is_pointer() => Err(Exception::expected(atom!("key"), term)),
            None => Ok(Key::Constant(term.kept())),
        }
    }

    fn unify(self, m: &mut Machine, term: Cell) -> Outcome {
        let general = match self {
            Key::Constant(constant) => constant,
            Key::Compound(functor) => m.heap.skeleton(functor),
        };
        m.unify(term, general)
    }
}

/// Keys, numbered in the order of their first use.
#[derive(Default)]
struct Keys {
    in_order: Vec<Key>,
    numbers: HashMap<Key, usize>,
}

impl Keys {
    fn number(&mut self, key: Key) -> usize {
        *self.numbers.entry(key).or_insert_with(|| {
            self.in_order.push(key);
            self.in_order.len() - 1
        })
    }
}

fn each_key(m: &mut Machine, term: Cell, keys: Vec<Key>) -> Outcome<Solutions> {
    if term.is_var() {
        return Solutions::each(keys, |m, args, key| key.unify(m, args[0]));
    }
    Ok(Solutions::Decided(keys.contains(&Key::read(&m.heap, term)?)))
}

/// A small integer needs no record.
#[derive(Clone)]
enum Value {
    Integer(Cell),
    Other(Record),
}

#[derive(Default)]
struct Counters {
    keys: Keys,
    values: Vec<Value>,
}

fn get_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = Key::read(&m.heap, args[0])?;
    let counters = m.state::<Counters>();
    let value = match counters.keys.numbers.get(&key).map(|&number| counters.values[number].clone()) {
        None => Cell::int(0),
        Some(Value::Integer(integer)) => integer,
        Some(Value::Other(record)) => m.heap.load(&record),
    };
    m.unify(args[1], value)
}

fn set_flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    let key = Key::read(&m.heap, args[0])?;
    let value = match args[1] {
        integer if integer.is_int() => Value::Integer(integer),
        other if other.is_atom() || m.heap.is_number(other) => {
            Value::Other(Record::new(&mut m.heap, other, Attributes::Drop))
        }
        other => return Err(Exception::expected(atom!("flag_value"), other)),
    };
    let counters = m.state::<Counters>();
    match counters.values.get_mut(counters.keys.number(key)) {
        Some(old) => *old = value,
        None => counters.values.push(value),
    }
    Ok(true)
}

fn flag(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !get_flag(m, args)? {
        return Ok(false);
    }
    let mut new = m.heap.deref(args[2]);
    if !new.is_atom() {
        let number = m.evaluate(new)?;
        new = m.heap.put_number(&number);
    }
    set_flag(m, &[args[0], new])
}

fn current_flag(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let keys = m.state::<Counters>().keys.in_order.clone();
    each_key(m, args[0], keys)
}

/// The number of a key, then the number of a record, negated if it was put at the front.
type Position = (usize, i64);

#[derive(Default)]
struct Database {
    keys: Keys,
    terms: BTreeMap<Position, Rc<Record>>,
    /// By the number in a reference.
    positions: HashMap<i64, Position>,
    recorded: i64,
}

impl Database {
    fn first(&self, from: Bound<Position>, last: Position) -> Option<Position> {
        self.terms.range((from, Bound::Included(last))).next().map(|(&position, _)| position)
    }
}

enum End {
    Front,
    Back,
}

/// With its entries in the two maps.
fn bytes_of(term: &Record) -> usize {
    const OVERHEAD: usize = 160;
    OVERHEAD + term.bytes_apart()
}

fn reference_term(heap: &mut Heap, number: i64) -> Cell {
    heap.compound(atom!("$record"), &[Cell::int(number)])
}

/// The number in `'$record'(N)`.
pub fn record_number(heap: &Heap, reference: Cell) -> Option<i64> {
    heap.match_args(reference, atom!("$record")).and_then(|[number]| number.as_int())
}

/// `erase/1` on a record; false if it is gone already.
pub fn erase_record(m: &mut Machine, number: i64) -> bool {
    let database = m.state::<Database>();
    let erased = database.positions.remove(&number).and_then(|position| database.terms.remove(&position));
    erased.map(|term| m.program.bytes_added -= bytes_of(&term)).is_some()
}

/// `instance/2` on a record: a fresh copy of its term, unless it was erased.
pub fn record_instance(m: &mut Machine, number: i64) -> Option<Cell> {
    let database = m.state::<Database>();
    let term = database.terms.get(database.positions.get(&number)?)?.clone();
    Some(m.heap.load(&term))
}

fn record(m: &mut Machine, args: &[Cell], end: End) -> Outcome {
    let key = Key::read(&m.heap, args[0])?;
    if let Some(&reference) = args.get(2).filter(|reference| !reference.is_var()) {
        return Err(Exception::uninstantiation(reference));
    }
    m.check_program_space()?;
    let term = Rc::new(Record::new(&mut m.heap, args[1], Attributes::Keep));
    m.program.bytes_added += bytes_of(&term);
    let database = m.state::<Database>();
    database.recorded += 1;
    let number = database.recorded;
    let position = (database.keys.number(key), if let End::Front = end { -number } else { number });
    database.terms.insert(position, term);
    database.positions.insert(number, position);
    unify_reference(m, args, number)
}

fn unify_reference(m: &mut Machine, args: &[Cell], number: i64) -> Outcome {
    let Some(&given) = args.get(2) else { return Ok(true) };
    let reference = reference_term(&mut m.heap, number);
    m.unify(given, reference)
}

/// Looks one record ahead, so that the last leaves no choice point.
struct Cursor {
    next: Option<Position>,
    last: Position,
}

impl Search for Cursor {
    fn attempt(&mut self, m: &mut Machine, args: &[Cell]) -> Outcome {
        let database = m.state::<Database>();
        let found = self.next.take().and_then(|next| database.first(Bound::Included(next), self.last));
        let Some(position) = found else { return Ok(false) };
        self.next = database.first(Bound::Excluded(position), self.last);
        let (key, term) = (database.keys.in_order[position.0], database.terms[&position].clone());
        let term = m.heap.load(&term);
        Ok(key.unify(m, args[0])? && m.unify(args[1], term)? && unify_reference(m, args, position.1.abs())?)
    }

    fn is_exhausted(&mut self) -> bool {
        self.next.is_none()
    }
}

fn recorded(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let range = if let Some(&reference) = args.get(2).filter(|reference| !reference.is_var()) {
        let number = record_number(&m.heap, reference)
            .ok_or_else(|| Exception::type_error(atom!("db_reference"), reference))?;
        m.state::<Database>().positions.get(&number).map(|&position| (position, position))
    } else if args[0].is_var() {
        Some(((0, i64::MIN), (usize::MAX, i64::MAX)))
    } else {
        let key = Key::read(&m.heap, args[0])?;
        m.state::<Database>().keys.numbers.get(&key).map(|&number| ((number, i64::MIN), (number, i64::MAX)))
    };
    Ok(range.map_or(Solutions::Decided(false), |(first, last)| {
        Solutions::Search(Box::new(Cursor { next: Some(first), last }))
    }))
}

fn current_key(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let database = m.state::<Database>();
    let in_use =
        |&number: &usize| database.first(Bound::Included((number, i64::MIN)), (number, i64::MAX)).is_some();
    let keys = (0..database.keys.in_order.len())
        .filter(in_use)
        .map(|number| database.keys.in_order[number])
        .collect();
    each_key(m, args[0], keys)
}
