//! A clause, and when it was part of the program.

use std::cell::{Cell as Shared, OnceCell, RefCell};
use std::rc::Rc;

use super::PredicateId;
use crate::compile::Code;
use crate::source::Place;
use crate::term::{Atom, Cell, Heap, Record, RecordView};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum ClauseKind {
    Fact,
    /// `Head :- Body`.
    Rule,
    /// `Head => Body`.
    Matching,
    /// `Head, Guard => Body`.
    Guarded,
}

/// The end of a predicate that a clause is added to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    Front,
    Back,
}

pub struct Clause {
    pub predicate: PredicateId,
    /// `Head`, `Head :- Body`, `Head => Body` or `Head, Guard => Body`; the head has no module prefix.
    pub term: Record,
    pub kind: ClauseKind,
    /// Where the body runs.
    pub module: Atom,
    pub place: Option<Place>,
    /// The generation in which it was added, negated if that was at the front. So it sorts the clauses
    /// of a predicate, and identifies this one.
    pub order: i64,
    /// The generation in which it was removed.
    pub died: Shared<u64>,
    pub extras: OnceCell<Box<Extras>>,
}

/// What a ground fact does without, as there may be millions of those.
#[derive(Default)]
pub struct Extras {
    names: Box<[Atom]>,
    code: RefCell<Option<Rc<Code>>>,
}

impl Extras {
    #[inline]
    pub fn with_names(names: Box<[Atom]>) -> OnceCell<Box<Extras>> {
        if names.is_empty() { OnceCell::new() } else { Box::new(Extras { names, code: None.into() }).into() }
    }
}

/// The dereferenced parts of a clause on the heap.
#[derive(Clone, Copy)]
pub struct ClauseParts {
    pub kind: ClauseKind,
    pub head: Cell,
    pub guard: Cell,
    pub body: Cell,
}

impl ClauseParts {
    #[inline(always)]
    pub fn of(heap: &Heap, term: Cell) -> ClauseParts {
        let parts = |kind, head, guard, body| ClauseParts { kind, head, guard, body };
        if let Some([head, body]) = heap.match_args(term, atom!(":-")) {
            return parts(ClauseKind::Rule, head, Cell::TRUE, body);
        }
        let Some([head, body]) = heap.match_args(term, atom!("=>")) else {
            return parts(ClauseKind::Fact, heap.deref(term), Cell::TRUE, Cell::TRUE);
        };
        match heap.match_args(head, atom!(",")) {
            Some([head, guard]) => parts(ClauseKind::Guarded, head, guard, body),
            None => parts(ClauseKind::Matching, head, Cell::TRUE, body),
        }
    }

    #[inline]
    pub fn to_term(self, heap: &mut Heap) -> Cell {
        match self.kind {
            ClauseKind::Fact => self.head,
            ClauseKind::Rule => heap.compound(atom!(":-"), &[self.head, self.body]),
            ClauseKind::Matching => heap.compound(atom!("=>"), &[self.head, self.body]),
            ClauseKind::Guarded => {
                let left = heap.compound(atom!(","), &[self.head, self.guard]);
                heap.compound(atom!("=>"), &[left, self.body])
            }
        }
    }
}

impl ClauseKind {
    /// Whether the head only matches a call, binding none of its variables.
    pub fn is_single_sided(self) -> bool {
        matches!(self, ClauseKind::Matching | ClauseKind::Guarded)
    }
}

impl Clause {
    pub const ALIVE: u64 = u64::MAX;

    /// The source name of each variable, in the order of `Heap::variables`; `_` if it has none. Empty
    /// for an asserted clause.
    pub fn variable_names(&self) -> &[Atom] {
        self.extras.get().map_or(&[], |extras| &extras.names)
    }

    /// Kept for the machine, which compiles a stored rule when it first runs.
    #[inline]
    pub fn code(&self) -> &RefCell<Option<Rc<Code>>> {
        &self.extras.get_or_init(Box::default).code
    }

    pub fn forget_code(&self) {
        if let Some(extras) = self.extras.get() {
            extras.code.take();
        }
    }

    #[inline(always)]
    pub fn head(&self) -> RecordView<'_> {
        let root = self.term.root();
        match self.kind {
            ClauseKind::Fact => root,
            ClauseKind::Rule | ClauseKind::Matching => root.arg(0),
            ClauseKind::Guarded => root.arg(0).arg(0),
        }
    }

    /// A fresh instance.
    #[inline(always)]
    pub fn load(&self, heap: &mut Heap) -> ClauseParts {
        let term = heap.load(&self.term);
        match self.kind {
            ClauseKind::Fact => {
                ClauseParts { kind: self.kind, head: term, guard: Cell::TRUE, body: Cell::TRUE }
            }
            _ => ClauseParts::of(heap, term),
        }
    }

    /// What it counts towards `program_space`. One from a file is bounded by the file, and does not count.
    #[inline(always)]
    pub fn bytes_added(&self) -> usize {
        // The counts of its `Rc`, the allocator's header, and its places in a list or two.
        const OVERHEAD: usize = 48;
        if self.place.is_some() { 0 } else { size_of::<Clause>() + OVERHEAD + self.term.bytes_apart() }
    }

    pub fn born(&self) -> u64 {
        self.order.unsigned_abs()
    }

    pub fn is_alive(&self) -> bool {
        self.died.get() == Clause::ALIVE
    }

    /// The logical update view: a call sees the clauses that there were when it began.
    #[inline(always)]
    pub fn is_visible_in(&self, generation: u64) -> bool {
        self.born() <= generation && generation < self.died.get()
    }
}
