//! A hash index over the clauses of one predicate.
//!
//! An index looks at some places in the head: one argument, or several arguments and subterms when no
//! single argument tells the clauses apart.

use std::hash::{BuildHasherDefault, Hasher};
use std::rc::Rc;

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;
use smallvec::{SmallVec, smallvec};

use super::Clause;
use super::list::ClauseList;
use crate::term::{Cell, Heap, RecordView};

/// Argument positions, from the head downwards.
pub(super) type Path = SmallVec<[u16; 4]>;

const MAX_PATHS: usize = 12;
const MAX_DEPTH: usize = 6;

pub(super) struct Index {
    pub paths: Vec<Path>,
    /// The argument, if all that the index looks at is the top of one.
    argument: Option<usize>,
    buckets: HashMap<u64, ClauseList, BuildHasherDefault<NearHasher>>,
    /// Clauses with a variable on some path, which any call may match.
    pub open: ClauseList,
}

enum Key {
    Known(u64),
    Open,
    /// The head lacks a path, so it matches no call that has them all.
    Absent,
}

/// Keeps integers that are close, and atoms that were read together, close in the table. Programs mostly go
/// through their keys in order, and a large index then misses the cache far less.
#[derive(Default)]
struct NearHasher(u64);

impl Hasher for NearHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u64(self.0.rotate_left(8) ^ u64::from(byte)));
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        // The lowest bits of an integer, and of an atom's number.
        const NEAR: u64 = (31 << 3) | (31 << 32);
        let offset = ((key >> 3) ^ (key >> 32)) & 31;
        let fold = |word: u64| {
            let product = u128::from(word) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        // The table picks a place by the low bits, and tells neighbours apart by the high ones.
        self.0 = fold(fold(key & !NEAR)).wrapping_add(offset) ^ (fold(key) & (!0 << 57));
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

fn combine(key: u64, part: Cell) -> u64 {
    key.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29) ^ part.bits()
}

/// The paths to what is bound in a call, shallowest first, leaving out those that others run through.
pub(super) fn bound_paths(heap: &Heap, args: &[Cell]) -> Vec<Path> {
    let bound = |prefix: &Path, position: usize, term: Cell| {
        let position = u16::try_from(position).ok().filter(|_| !term.is_var())?;
        Some((prefix.iter().copied().chain([position]).collect::<Path>(), term))
    };
    let mut found: Vec<_> = args
        .iter()
        .enumerate()
        .filter_map(|(at, &arg)| bound(&smallvec![], at, arg))
        .take(MAX_PATHS)
        .collect();
    let mut next = 0;
    while let Some((path, term)) = found.get(next) {
        let room = MAX_PATHS + 1 - found.len();
        let compound = heap.as_compound(*term).filter(|_| path.len() < MAX_DEPTH);
        let below = compound.into_iter().flat_map(|compound| heap.args(compound).take(room).enumerate());
        let below: Vec<_> = below.filter_map(|(at, arg)| bound(path, at, arg)).collect();
        if below.is_empty() {
            next += 1;
        } else {
            found.remove(next);
            found.extend(below);
        }
    }
    found.into_iter().map(|(path, _)| path).collect()
}

impl Index {
    pub fn new(paths: Vec<Path>, clauses: &ClauseList) -> Index {
        let argument = match paths.as_slice() {
            [path] if path.len() == 1 => Some(path[0].into()),
            _ => None,
        };
        let mut index = Index { paths, argument, buckets: HashMap::default(), open: ClauseList::Empty };
        clauses.iter().for_each(|clause| index.add(clause));
        index
    }

    pub fn is_on_one_argument(&self) -> bool {
        self.argument.is_some()
    }

    #[inline(always)]
    fn clause_key(&self, head: RecordView) -> Key {
        match self.argument {
            Some(position) => head.arg(position).index_key().map_or(Key::Open, |key| Key::Known(key.bits())),
            None => self.combined_clause_key(head),
        }
    }

    fn combined_clause_key(&self, head: RecordView) -> Key {
        let mut key = 0;
        for path in &self.paths {
            let mut term = head;
            for &position in path {
                match term.constant().map_or_else(|| term.functor(), |_| None) {
                    _ if term.index_key().is_none() => return Key::Open,
                    Some(functor) if usize::from(position) < functor.arity() => {
                        term = term.arg(position.into())
                    }
                    _ => return Key::Absent,
                }
            }
            let Some(part) = term.index_key() else { return Key::Open };
            key = combine(key, part);
        }
        Key::Known(key)
    }

    /// The clauses with the call's key; `None` if the call is not bound on every path.
    #[inline]
    pub fn bucket(&self, heap: &Heap, args: &[Cell]) -> Option<&ClauseList> {
        let key = match self.argument {
            Some(position) => heap.index_key(args[position])?.bits(),
            None => self.combined_call_key(heap, args)?,
        };
        Some(self.buckets.get(&key).unwrap_or(const { &ClauseList::Empty }))
    }

    fn combined_call_key(&self, heap: &Heap, args: &[Cell]) -> Option<u64> {
        let mut key = 0;
        for path in &self.paths {
            let mut term = args[usize::from(path[0])];
            for &position in &path[1..] {
                let compound =
                    heap.as_compound(term).filter(|found| usize::from(position) < found.arity())?;
                term = heap.arg(compound, position.into());
            }
            key = combine(key, heap.index_key(term)?);
        }
        Some(key)
    }

    pub fn add(&mut self, clause: &Rc<Clause>) {
        match self.clause_key(clause.head()) {
            Key::Known(key) => match self.buckets.entry(key) {
                Entry::Occupied(bucket) => bucket.into_mut().add(clause.clone()),
                Entry::Vacant(room) => _ = room.insert(ClauseList::One(clause.clone())),
            },
            Key::Open => self.open.add(clause.clone()),
            Key::Absent => {}
        }
    }

    /// See [`ClauseList::remove`].
    pub fn remove(&mut self, clause: &Clause, needed: bool) -> bool {
        let key = match self.clause_key(clause.head()) {
            Key::Known(key) => key,
            Key::Open => return self.open.remove(clause, needed),
            Key::Absent => return true,
        };
        let Entry::Occupied(mut bucket) = self.buckets.entry(key) else { return true };
        let gone = bucket.get_mut().remove(clause, needed);
        if bucket.get().len() == 0 {
            bucket.remove();
        }
        gone
    }
}
