//! What can be computed from the shape of a whole term: cycles, size and hashes.

use std::hash::{BuildHasher, Hash, Hasher};

use foldhash::quality::FixedState;
use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Heap, Tag, View};

pub const BUILTINS: &[Builtin] = &[
    det("acyclic_term(@Term)", "Term is finite.", |m, args| Ok(m.heap.is_acyclic(args[0]))).pure(),
    det("cyclic_term(@Term)", "Term holds a cycle.", |m, args| Ok(!m.heap.is_acyclic(args[0]))).pure(),
    det(
        "term_size(@Term, -Cells)",
        "Term takes this many cells of the heap; a shared part counts once.",
        term_size,
    )
    .pure(),
    det(
        "term_hash(@Term, -Hash)",
        "Hash is an integer computed from Term; it stays unbound unless Term is ground.",
        term_hash,
    )
    .pure(),
    det(
        "term_hash(@Term, +Depth, +Range, -Hash)",
        "As term_hash/2, looking Depth levels deep; Hash is below Range.",
        bounded_term_hash,
    )
    .pure(),
    det(
        "variant_hash(@Term, -Hash)",
        "Hash is an integer that is the same for all variants of Term.",
        variant_hash,
    )
    .pure(),
    det("$sha1(+Text, -Hash)", "Hash is the SHA-1 digest of Text, in hexadecimal.", sha1).pure(),
];

const HASH_RANGE: u64 = 1 << 24;
/// How many subterms of a finite term count for its hash. Sharing can make them astronomically many.
const HASHED_SUBTERMS: usize = 1 << 22;
const HASHED_BYTES: usize = 1 << 28;
const HASHED_SUBTERMS_IF_CYCLIC: usize = 1 << 8;

fn term_size(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut seen = HashSet::new();
    let mut pending = vec![args[0]];
    let mut cells = 0;
    while let Some(term) = pending.pop() {
        if term.is_var() || !term.is_pointer() || !seen.insert(term.index()) {
            continue;
        }
        cells += usize::from(term.tag() != Tag::List);
        match m.heap.as_compound(term) {
            Some(compound) => {
                cells += compound.arity();
                pending.extend(m.heap.args(compound));
            }
            None => cells += m.heap.at(term.index()).index().div_ceil(size_of::<Cell>()),
        }
    }
    m.unify(args[1], Cell::size(cells))
}

/// A hash of the top `depth` levels that is the same in every run, and whether they are ground.
pub fn hash_of(heap: &Heap, term: Cell, depth: usize) -> (u64, bool) {
    let mut budget = if heap.is_acyclic(term) { HASHED_SUBTERMS } else { HASHED_SUBTERMS_IF_CYCLIC };
    let mut hasher = FixedState::default().build_hasher();
    let mut variables = HashMap::new();
    let mut bytes_left = HASHED_BYTES;
    let mut affords = |bytes: usize| bytes_left.checked_sub(bytes).map(|left| bytes_left = left).is_some();
    let mut pending: SmallVec<[_; 16]> = smallvec![(term, depth)];
    while let Some((term, depth)) = pending.pop() {
        let Some(below) = depth.checked_sub(1) else { continue };
        (term.tag() as u8).hash(&mut hasher);
        match heap.view(term) {
            View::Var(var) => {
                let next = variables.len();
                variables.entry(var).or_insert(next).hash(&mut hasher);
            }
            View::Atom(name) if affords(name.text().len()) => name.text().hash(&mut hasher),
            View::Atom(name) => name.text().len().hash(&mut hasher),
            View::Compound(compound) => {
                (compound.name().text(), compound.arity()).hash(&mut hasher);
                for position in (0..compound.arity().min(budget)).rev() {
                    pending.push((heap.arg(compound, position), below));
                }
                budget = budget.saturating_sub(compound.arity());
            }
            _ if affords(heap.boxed_bytes(heap.deref(term))) => heap.index_key(term).hash(&mut hasher),
            _ => {}
        }
    }
    (hasher.finish(), variables.is_empty())
}

fn term_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(!m.heap.is_ground(args[0]) || variant_hash(m, args)?)
}

fn bounded_term_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (depth, range) = (m.count_arg(args[1])?, m.count_arg(args[2])?);
    if range == 0 {
        return Err(Exception::domain(atom!("not_less_than_one"), args[2]));
    }
    let (hash, ground) = hash_of(&m.heap, args[0], depth);
    let hash = m.heap.integer((hash % range as u64) as i64);
    Ok(!ground || m.unify(args[3], hash)?)
}

fn variant_hash(m: &mut Machine, args: &[Cell]) -> Outcome {
    let hash = hash_of(&m.heap, args[0], usize::MAX).0 % HASH_RANGE;
    m.unify(args[1], Cell::int(hash as i64))
}

fn sha1(m: &mut Machine, args: &[Cell]) -> Outcome {
    let digest = sha1_smol::Sha1::from(m.borrowed_text_arg(args[0])?.as_bytes()).digest();
    let digest = m.collectable_atom(&digest.to_string());
    m.unify(args[1], digest)
}
