//! Sets of rows, and indexes over them.
//!
//! Values are dense numbers, so a key of one value needs no hashing, and a large set of last values under
//! one prefix is a bitmap. That keeps the test for a duplicate in the cache, and it is most of the work.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};
use smallvec::SmallVec;

use super::values::Value;

const PAGE: usize = 256;
const NONE: u32 = u32::MAX;
const FEW: usize = 5;

/// The values at some positions of a row, or of the registers of a join.
#[derive(Clone, Copy)]
pub struct Key<'a>(pub &'a [Value], pub &'a [u32]);

impl<'a> Key<'a> {
    #[inline(always)]
    pub fn values(self) -> impl Iterator<Item = Value> + Clone + 'a {
        self.1.iter().map(move |&position| self.0[position as usize])
    }

    /// The first value; zero if there is none.
    #[inline(always)]
    fn single(self) -> Value {
        self.values().next().unwrap_or(0)
    }

    #[inline(always)]
    pub fn split_last(self) -> (Key<'a>, Value) {
        self.1.split_last().map_or((self, 0), |(&last, prefix)| (Key(self.0, prefix), self.0[last as usize]))
    }
}

/// Numbers the keys of one length, from zero.
#[derive(Default)]
struct Groups {
    count: u32,
    /// For keys of at most one value: where each page of `slots` starts.
    pages: Vec<u32>,
    slots: Vec<u32>,
    /// For longer keys.
    table: HashTable<u32>,
    keys: Vec<Value>,
    hasher: DefaultHashBuilder,
}

fn hash(hasher: &DefaultHashBuilder, values: impl Iterator<Item = Value>) -> u64 {
    let mut hasher = hasher.build_hasher();
    values.for_each(|value| hasher.write_u32(value));
    hasher.finish()
}

impl Groups {
    #[inline(always)]
    fn find(&self, key: Key) -> Option<usize> {
        if key.1.len() > 1 {
            return self.find_long(key);
        }
        let value = key.single() as usize;
        // A missing page starts at `NONE`, beyond the slots.
        let group =
            *self.slots.get((*self.pages.get(value / PAGE)? as usize).saturating_add(value % PAGE))?;
        (group != NONE).then_some(group as usize)
    }

    #[inline]
    fn find_long(&self, key: Key) -> Option<usize> {
        let same = |&group: &u32| {
            key.values().eq(self.keys[group as usize * key.1.len()..][..key.1.len()].iter().copied())
        };
        self.table.find(hash(&self.hasher, key.values()), same).map(|&group| group as usize)
    }

    /// Numbers a key that has no number.
    fn add(&mut self, key: Key) -> usize {
        let (group, length) = (self.count, key.1.len());
        self.count += 1;
        if length > 1 {
            self.keys.extend(key.values());
            let rehash = |&group: &u32| {
                hash(&self.hasher, self.keys[group as usize * length..][..length].iter().copied())
            };
            self.table.insert_unique(rehash(&group), group, rehash);
            return group as usize;
        }
        let value = key.single() as usize;
        self.pages.resize(self.pages.len().max(value / PAGE + 1), NONE);
        if self.pages[value / PAGE] == NONE {
            self.pages[value / PAGE] = self.slots.len() as u32;
            self.slots.resize(self.slots.len() + if length == 0 { 1 } else { PAGE }, NONE);
        }
        self.slots[self.pages[value / PAGE] as usize + value % PAGE] = group;
        group as usize
    }

    fn bytes(&self) -> usize {
        4 * (self.pages.len() + self.slots.len() + self.keys.len()) + 8 * self.table.len()
    }
}

pub enum ValueSet {
    Few(u8, [Value; FEW]),
    Hashed(Box<Hashed>),
    Bits(Box<[u64]>),
}

pub struct Hashed(HashSet<Value>);

impl ValueSet {
    #[inline(always)]
    pub fn contains(&self, value: Value) -> bool {
        match self {
            ValueSet::Bits(words) => {
                words.get(value as usize / 64).is_some_and(|word| word >> (value % 64) & 1 != 0)
            }
            ValueSet::Few(count, values) => values[..usize::from(*count)].contains(&value),
            ValueSet::Hashed(set) => set.0.contains(&value),
        }
    }

    /// Adds a value that is not in the set, and returns by how many bytes that grew it.
    #[inline(always)]
    fn add(&mut self, value: Value) -> usize {
        match self {
            ValueSet::Bits(words) if (value as usize / 64) < words.len() => {
                words[value as usize / 64] |= 1 << (value % 64)
            }
            ValueSet::Few(count, values) if usize::from(*count) < FEW => {
                values[usize::from(*count)] = value;
                *count += 1;
            }
            ValueSet::Hashed(set) if set.0.len() < set.0.capacity() => _ = set.0.insert(value),
            _ => return self.rebuild_with(value),
        }
        0
    }

    /// Makes room, as a bitmap if that takes no more than a few times the memory of a hash table.
    #[cold]
    fn rebuild_with(&mut self, value: Value) -> usize {
        let before = self.bytes();
        let is_dense = |words: usize, count: usize| words <= 4 * count + 32;
        if let ValueSet::Bits(words) = self {
            let needed = value as usize / 64 + 1;
            if is_dense(needed, words.iter().map(|word| word.count_ones() as usize).sum()) {
                let mut wider = std::mem::take(words).into_vec();
                wider.resize(needed + needed / 4, 0);
                *words = wider.into();
                return self.add(value) + self.bytes() - before;
            }
        }
        let mut values: Vec<Value> = match &*self {
            ValueSet::Few(count, values) => values[..usize::from(*count)].to_vec(),
            ValueSet::Hashed(set) => set.0.iter().copied().collect(),
            ValueSet::Bits(words) => {
                (0..64 * words.len() as Value).filter(|&value| self.contains(value)).collect()
            }
        };
        values.push(value);
        let words = values.iter().max().map_or(0, |&largest| largest as usize / 64 + 1);
        *self = match is_dense(words, values.len()) {
            true => ValueSet::Bits(vec![0; words].into()),
            false => ValueSet::Hashed(Box::new(Hashed(HashSet::with_capacity(2 * values.len())))),
        };
        values.into_iter().for_each(|value| _ = self.add(value));
        self.bytes().saturating_sub(before)
    }

    fn bytes(&self) -> usize {
        match self {
            ValueSet::Few(..) => 0,
            ValueSet::Hashed(set) => 6 * set.0.capacity(),
            ValueSet::Bits(words) => size_of_val(&words[..]),
        }
    }
}

/// For each prefix of a row, the set of last values.
#[derive(Default)]
pub struct RowSet {
    groups: Groups,
    sets: Vec<ValueSet>,
    set_bytes: usize,
}

impl RowSet {
    #[inline(always)]
    pub fn under(&self, prefix: Key) -> Option<&ValueSet> {
        self.groups.find(prefix).map(|group| &self.sets[group])
    }

    #[inline(always)]
    pub fn contains(&self, row: Key) -> bool {
        let (prefix, last) = row.split_last();
        self.under(prefix).is_some_and(|set| set.contains(last))
    }

    /// Says whether the row is new.
    #[inline(always)]
    pub fn insert(&mut self, row: Key) -> bool {
        let (prefix, last) = row.split_last();
        let group = self.groups.find(prefix).unwrap_or_else(|| {
            self.sets.push(ValueSet::Few(0, [0; FEW]));
            self.groups.add(prefix)
        });
        let set = &mut self.sets[group];
        let is_new = !set.contains(last);
        if is_new {
            self.set_bytes += set.add(last);
        }
        is_new
    }

    pub fn bytes(&self) -> usize {
        self.groups.bytes() + size_of_val(&self.sets[..]) + self.set_bytes
    }
}

/// For each key, some columns of the rows that have it, one row after the other.
#[derive(Default)]
pub struct Index {
    pub key: Box<[u32]>,
    /// A column past the last stands for the row's number.
    pub payload: Box<[u32]>,
    /// How many rows it has taken in.
    pub rows: u32,
    groups: Groups,
    buckets: Vec<SmallVec<[Value; 4]>>,
}

impl Index {
    pub fn new(key: &[u32], payload: &[u32]) -> Index {
        Index { key: key.into(), payload: payload.into(), ..Index::default() }
    }

    #[inline]
    pub fn add(&mut self, row: &[Value]) {
        let key = Key(row, &self.key);
        let group = self.groups.find(key).unwrap_or_else(|| {
            self.buckets.push(SmallVec::new());
            self.groups.add(key)
        });
        for &column in &self.payload {
            self.buckets[group].push(row.get(column as usize).copied().unwrap_or(self.rows));
        }
        self.rows += 1;
    }

    #[inline(always)]
    pub fn bucket(&self, key: Key) -> Option<&[Value]> {
        self.groups.find(key).map(|group| &self.buckets[group][..])
    }

    pub fn bytes(&self) -> usize {
        self.groups.bytes() + size_of_val(&self.buckets[..]) + 6 * self.payload.len() * self.rows as usize
    }
}
