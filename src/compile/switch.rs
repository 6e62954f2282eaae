//! Clause selection for static predicates: a tree of switches on the arguments, grown as calls need it.

use std::cell::{Cell as Shared, OnceCell};
use std::rc::Rc;

use super::{Code, Compiler, Instr, Mode, Passes, Pc};
use crate::exception::Outcome;
use crate::program::Clause;
use crate::term::{Cell, Functor, Heap, Tag};

struct Candidate {
    clause: Rc<Clause>,
    /// What each argument must be for the clause to match.
    keys: Vec<Option<Cell>>,
    last: OnceCell<Rc<Code>>,
    tentative: OnceCell<Rc<Code>>,
}

/// The clauses that are left once a switch has looked at its argument.
pub struct Branch {
    /// `Pc::NONE` until the branch is first taken.
    pub target: Shared<Pc>,
    pub passes: Passes,
    code: OnceCell<Rc<Code>>,
    candidates: Vec<Rc<Candidate>>,
}

pub struct Switch {
    pub list: Branch,
    pub unbound: Branch,
    /// Open addressing, at most a quarter full, so that the first place nearly always decides.
    places: Box<[(Cell, u32)]>,
    keyed: Vec<Branch>,
}

/// The high bits of its product with a key are a hash.
pub const KEY_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// No term has this key.
const VACANT: Cell = Cell::from_bits(0);

#[inline(always)]
fn find_place(places: &[(Cell, u32)], key: Cell) -> usize {
    let mut place = (key.bits().wrapping_mul(KEY_MULTIPLIER) >> 48) as usize;
    loop {
        place &= places.len() - 1;
        if places[place].0 == key || places[place].0 == VACANT {
            return place;
        }
        place += 1;
    }
}

impl Switch {
    fn new(candidates: &[Rc<Candidate>], position: usize) -> Switch {
        let branch = |admits: &dyn Fn(Cell) -> bool| {
            let candidates =
                candidates.iter().filter(|candidate| candidate.keys[position].is_none_or(admits));
            Branch {
                target: Shared::default(),
                passes: Passes::default(),
                code: OnceCell::new(),
                candidates: candidates.cloned().collect(),
            }
        };
        let mut places: Box<[_]> = vec![(VACANT, 0); (4 * candidates.len()).next_power_of_two()].into();
        // A vacant place leads to the first branch, which is for the keys that no clause has.
        let mut keyed = vec![branch(&|_| false)];
        for key in candidates.iter().filter_map(|candidate| candidate.keys[position]) {
            let place = find_place(&places, key);
            let place = &mut places[place];
            if place.0 == VACANT && key != Functor::LIST.cell() {
                *place = (key, keyed.len() as u32);
                keyed.push(branch(&|other| other == key));
            }
        }
        Switch { list: branch(&|key| key == Functor::LIST.cell()), unbound: branch(&|_| true), places, keyed }
    }

    pub fn keyed(&self) -> impl Iterator<Item = (Cell, &Branch)> {
        self.places
            .iter()
            .filter(|(key, _)| *key != VACANT)
            .map(|&(key, number)| (key, &self.keyed[number as usize]))
    }

    /// For the keys that no clause has.
    pub fn unkeyed(&self) -> &Branch {
        &self.keyed[0]
    }

    #[inline(always)]
    pub fn select(&self, heap: &Heap, term: Cell) -> &Branch {
        let key = match term.tag() {
            Tag::List => return &self.list,
            Tag::Ref => return &self.unbound,
            Tag::Struct => heap.at(term.index()),
            Tag::Boxed => boxed_key(heap, term),
            _ => term,
        };
        &self.keyed[self.places[find_place(&self.places, key)].1 as usize]
    }
}

#[cold]
fn boxed_key(heap: &Heap, term: Cell) -> Cell {
    heap.index_key(term).unwrap_or(VACANT)
}

impl Compiler<'_> {
    /// Code that runs the clauses in order, trying only those that the arguments allow.
    pub fn predicate(&mut self, clauses: Vec<Rc<Clause>>) -> Outcome<Rc<Code>> {
        let candidate = |clause: Rc<Clause>| {
            let keys = self.heap.tentatively(|heap| keys(heap, &clause));
            Rc::new(Candidate { clause, keys, last: OnceCell::new(), tentative: OnceCell::new() })
        };
        let candidates: Vec<_> = clauses.into_iter().map(candidate).collect();
        self.selection(&candidates, 0)
    }

    /// Compiles a branch of the switch on `register`.
    pub fn expand(&mut self, branch: &Branch, register: usize) -> Outcome<Pc> {
        let code = self.selection(&branch.candidates, register + 1)?;
        branch.target.set(branch.code.get_or_init(|| code).start());
        Ok(branch.target.get())
    }

    fn selection(&mut self, candidates: &[Rc<Candidate>], from: usize) -> Outcome<Rc<Code>> {
        let Some((last, earlier)) = candidates.split_last() else {
            return Ok(self.code.add(Code::of([Instr::Fail])));
        };
        if earlier.is_empty() {
            return self.candidate(last, Mode::Last);
        }
        if let Some(position) =
            (from..last.keys.len()).find(|&at| is_worth_switching(candidates, at, from == 0))
        {
            let switch = Instr::Switch {
                register: position as u16,
                table: Box::new(Switch::new(candidates, position)),
            };
            return Ok(self.code.add(Code::of([switch])));
        }
        let mut targets = earlier
            .iter()
            .map(|early| self.candidate(early, Mode::Tentative))
            .collect::<Outcome<Vec<_>>>()?;
        let mut instrs: Vec<_> = targets.iter().map(|code| Instr::TryClause(code.start())).collect();
        let last = self.candidate(last, Mode::Last)?;
        instrs.push(Instr::Goto(last.start()));
        targets.push(last);
        Ok(self.code.add(Code { _targets: targets, ..Code::of(instrs) }))
    }

    fn candidate(&mut self, candidate: &Candidate, mode: Mode) -> Outcome<Rc<Code>> {
        let known = if mode == Mode::Last { &candidate.last } else { &candidate.tentative };
        if let Some(code) = known.get() {
            return Ok(code.clone());
        }
        let code = self.clause(&candidate.clause, mode)?;
        Ok(known.get_or_init(|| code).clone())
    }
}

/// Below the first switch, an argument with one key is mostly an output, and looking at it is wasted.
fn is_worth_switching(candidates: &[Rc<Candidate>], position: usize, is_first: bool) -> bool {
    let mut keys = candidates.iter().map(|candidate| candidate.keys[position]);
    let Some(first) = keys.clone().flatten().next() else { return false };
    keys.any(|key| key.map_or(is_first, |key| key != first))
}

/// From the head, and from the unifications that start the body, as those of grammar rules do.
fn keys(heap: &mut Heap, clause: &Clause) -> Vec<Option<Cell>> {
    let parts = clause.load(heap);
    let args: Vec<Cell> = heap.as_compound(parts.head).into_iter().flat_map(|head| heap.args(head)).collect();
    let mut keys: Vec<_> = args.iter().map(|&arg| heap.index_key(arg)).collect();
    let mut rest = Some(parts.body).filter(|_| !parts.kind.is_single_sided());
    while let Some(body) = rest {
        let conjunction = heap.match_args(body, atom!(","));
        rest = conjunction.map(|[_, rest]| rest);
        let Some([left, right]) = heap.match_args(conjunction.map_or(body, |[first, _]| first), atom!("="))
        else {
            break;
        };
        for (variable, value) in [(left, right), (right, left)] {
            if let Some(position) = args.iter().position(|&arg| arg.is_var() && arg == variable) {
                keys[position] = keys[position].or(heap.index_key(value));
            }
        }
    }
    keys
}
