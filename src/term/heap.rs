//! The heap: where terms are built, and how they are taken apart.
//!
//! Cells are read without a bounds check. That rests on one invariant, which debug builds assert:
//! a pointer cell is used only while it is valid (see [`Cell`]).

use super::boxed::Kind;
use super::cell::{GROUND, LOOSE};
use super::occurs::{OccursCheck, Scanner};
use super::record::Copier;
use super::trail::Trail;
use super::{Atom, Cell, Functor, Record, Tag};

/// Cells that are free above the top after every checked allocation, so that compiled code can
/// build this much without a check.
pub const HEAP_MARGIN: usize = 1024;

pub struct Heap {
    pub(super) cells: Vec<Cell>,
    /// Cells below this are older than the newest choice point, so changes to them are trailed.
    pub(super) boundary: usize,
    /// The machine stops at its next call once the top has passed this; zero asks it to stop.
    pub alarm: std::cell::Cell<usize>,
    pub occurs_check: OccursCheck,
    /// With `OccursCheck::Error`: `Var-Term` of the unification that was just refused.
    pub refused: Option<Record>,
    /// Attributes and value, in pairs, of the attributed variables whose goals have yet to run.
    pub woken: Vec<Cell>,
    /// The entries below this belong to work that is waiting for the present one.
    pub woken_floor: usize,
    /// Backtracking keeps the heap below this, because something lasting points into it.
    pub(super) frozen: usize,
    /// The bits that mark a pointer as ground; none once assignment has put a variable into a term.
    pub(super) ground_mark: u64,
    pub(super) trail: Trail,
    pub(super) scanner: Scanner,
    pub(super) copier: Copier,
    /// Scratch space of the operations that walk two terms.
    pub(super) pairs: Vec<(Cell, Cell)>,
}

/// The identity of an unbound variable, ordered by age.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Var(pub usize);

impl Var {
    pub fn cell(self) -> Cell {
        Cell::pointer(Tag::Ref, self.0)
    }
}

/// A compound term; a list cell shows as `'.'/2`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Compound {
    pub functor: Functor,
    /// Index of the first argument, which also tells one term in memory from another.
    pub args: usize,
}

impl Compound {
    pub fn name(self) -> Atom {
        self.functor.name()
    }

    pub fn arity(self) -> usize {
        self.functor.arity()
    }
}

/// What a cell stands for. The large values are fetched with `Heap::number` and `Heap::text`.
#[derive(Clone, Copy, Debug)]
pub enum View {
    Var(Var),
    /// It must not outlive the cell, unless it is `kept`.
    Atom(Atom),
    Int(i64),
    BigInt,
    Rational,
    Float,
    String,
    Compound(Compound),
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            cells: Vec::with_capacity(16 * HEAP_MARGIN),
            boundary: 0,
            alarm: 0.into(),
            occurs_check: OccursCheck::True,
            refused: None,
            woken: Vec::new(),
            woken_floor: 0,
            frozen: 0,
            ground_mark: GROUND,
            trail: Trail::default(),
            scanner: Scanner::default(),
            copier: Copier::default(),
            pairs: Vec::new(),
        }
    }
}

impl Heap {
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.cells.len()
    }

    /// Discards what was built since `top`. Nothing older may have been bound to it.
    #[inline(always)]
    pub fn truncate(&mut self, top: usize) {
        self.cells.truncate(top.max(self.frozen));
    }

    /// Makes room for `count` cells and the margin.
    #[inline(always)]
    pub fn reserve(&mut self, count: usize) {
        if self.cells.capacity() - self.cells.len() < count + HEAP_MARGIN {
            self.grow(count + HEAP_MARGIN);
        }
    }

    /// Doubling a large heap would ask for far more than the stack limit.
    #[cold]
    fn grow(&mut self, count: usize) {
        const DOUBLED: usize = 1 << 22;
        let capacity = self.cells.capacity();
        let larger = capacity + capacity.min(DOUBLED).max(capacity / 4);
        self.cells.reserve_exact(count.max(larger - self.top()));
    }

    /// Every place here that may hold an atom.
    pub fn all_words(&self) -> [&[Cell]; 3] {
        [&self.cells, &self.trail.old_values, &self.woken]
    }

    /// How high the top may go before the margin is used up.
    pub fn ceiling(&self) -> usize {
        self.cells.capacity() - HEAP_MARGIN
    }

    /// Gives memory back, keeping room for `count` cells.
    pub fn shrink_to(&mut self, count: usize) {
        self.cells.shrink_to(count.max(self.top()) + HEAP_MARGIN);
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> Cell {
        debug_assert!(index < self.cells.len(), "stale cell");
        // SAFETY: the module's invariant.
        unsafe { *self.cells.get_unchecked(index) }
    }

    /// Overwrites a cell, leaving no trace on the trail.
    #[inline(always)]
    pub(super) fn set(&mut self, index: usize, cell: Cell) {
        debug_assert!(index < self.cells.len(), "stale cell");
        // SAFETY: the module's invariant.
        unsafe { *self.cells.get_unchecked_mut(index) = cell }
    }

    /// Writes the cell at `index`, above the top, for `claim` to take in.
    ///
    /// # Safety
    /// `index` is within the room that the last `reserve` made.
    #[inline(always)]
    pub unsafe fn stage(&mut self, index: usize, cell: Cell) {
        debug_assert!(index < self.cells.capacity());
        unsafe { self.cells.as_mut_ptr().add(index).write(cell) }
    }

    /// # Safety
    /// Every cell between the old top and `top` has been staged.
    #[inline(always)]
    pub unsafe fn claim(&mut self, top: usize) {
        unsafe { self.cells.set_len(top) }
    }

    #[inline(always)]
    pub fn deref(&self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.at(cell.index());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// What to store when `cell` becomes an argument: a variable stops being loose.
    #[inline(always)]
    pub fn embed(&mut self, cell: Cell) -> Cell {
        let cell = self.deref(cell);
        if !cell.is_var() {
            return cell;
        }
        let held = cell.without(LOOSE);
        self.set(held.index(), held);
        held
    }

    /// A fresh variable, as it is stored at `index`.
    #[inline(always)]
    pub fn loose_var_at(index: usize) -> Cell {
        Cell(Cell::pointer(Tag::Ref, index).0 | LOOSE)
    }

    pub fn new_var(&mut self) -> Cell {
        self.reserve(1);
        let var = Heap::loose_var_at(self.top());
        self.cells.push(var);
        var
    }

    /// Starts a compound term whose arguments the caller pushes next.
    fn open(&mut self, functor: Functor) -> Cell {
        self.reserve(functor.arity() + 1);
        let top = self.top();
        if functor == Functor::LIST {
            return Cell::pointer(Tag::List, top);
        }
        self.cells.push(functor.cell());
        Cell::pointer(Tag::Struct, top)
    }

    /// `name(args...)`; with no arguments that is `name()`, not the atom.
    pub fn compound(&mut self, name: Atom, args: &[Cell]) -> Cell {
        let term = self.open(Functor::new(name, args.len()));
        for &arg in args {
            let arg = self.embed(arg);
            self.cells.push(arg);
        }
        term
    }

    /// `name(args...)`, or the atom if there are no arguments.
    pub fn callable(&mut self, name: Atom, args: &[Cell]) -> Cell {
        if args.is_empty() { Cell::atom(name) } else { self.compound(name, args) }
    }

    /// A compound term whose arguments are fresh variables.
    pub fn skeleton(&mut self, functor: Functor) -> Cell {
        let term = self.open(functor);
        let first = self.top();
        self.cells.extend((first..first + functor.arity()).map(|at| Cell::pointer(Tag::Ref, at)));
        term
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Functor) -> Cell {
        self.compound(atom!("/"), &[functor.name().into(), Cell::size(functor.arity())])
    }

    #[inline]
    pub fn view(&self, cell: Cell) -> View {
        let cell = self.deref(cell);
        match cell.tag() {
            Tag::Ref => View::Var(Var(cell.index())),
            Tag::Int => View::Int(cell.int_value()),
            Tag::Struct | Tag::List => View::Compound(self.compound_at(cell)),
            Tag::Boxed => match self.kind(cell) {
                Kind::Float => View::Float,
                Kind::Positive | Kind::Negative => View::BigInt,
                Kind::Rational => View::Rational,
                Kind::String => View::String,
            },
            Tag::Atom | Tag::Functor | Tag::Header => View::Atom(Functor(cell).name()),
        }
    }

    /// The parts of a dereferenced cell that is known to be compound.
    #[inline(always)]
    pub fn compound_at(&self, cell: Cell) -> Compound {
        if cell.tag() == Tag::List {
            Compound { functor: Functor::LIST, args: cell.index() }
        } else {
            Compound { functor: Functor(self.at(cell.index())), args: cell.index() + 1 }
        }
    }

    #[inline]
    pub fn as_compound(&self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        cell.is_compound().then(|| self.compound_at(cell))
    }

    /// A goal's functor and arguments; an atom counts as a compound term with none.
    #[inline]
    pub fn as_callable(&self, cell: Cell) -> Option<Compound> {
        let cell = self.deref(cell);
        match cell.as_atom() {
            Some(name) => Some(Compound { functor: Functor::new(name, 0), args: 0 }),
            None => self.as_compound(cell),
        }
    }

    /// The dereferenced argument, counted from zero.
    #[inline(always)]
    pub fn arg(&self, compound: Compound, position: usize) -> Cell {
        debug_assert!(position < compound.arity());
        self.deref(self.at(compound.args + position))
    }

    /// Of a dereferenced structure, at a position that is an integer counted from one.
    #[inline(always)]
    pub fn argument(&self, term: Cell, position: Cell) -> Option<Cell> {
        let (compound, position) =
            ((term.tag() == Tag::Struct).then(|| self.compound_at(term))?, position.as_int()?);
        (1..=compound.arity() as i64).contains(&position).then(|| self.at(term.index() + position as usize))
    }

    /// The dereferenced arguments.
    pub fn args(&self, compound: Compound) -> impl DoubleEndedIterator<Item = Cell> + ExactSizeIterator {
        (0..compound.arity()).map(move |position| self.arg(compound, position))
    }

    /// The dereferenced arguments, if `cell` is `name/N`: `let Some([k, v]) = heap.match_args(..)`.
    #[inline]
    pub fn match_args<const N: usize>(&self, cell: Cell, name: Atom) -> Option<[Cell; N]> {
        let compound = self.as_compound(cell).filter(|found| found.functor == Functor::new(name, N))?;
        Some(std::array::from_fn(|position| self.arg(compound, position)))
    }

    /// Takes `Module:` prefixes off a term; the innermost wins over `module`.
    #[inline]
    pub fn strip_module(&self, mut module: Atom, term: Cell) -> (Atom, Cell) {
        let mut term = self.deref(term);
        // Only a cyclic term has more prefixes than the heap has cells.
        for _ in 0..self.top() {
            let Some([prefix, inner]) = self.match_args(term, atom!(":")) else { break };
            let Some(name) = prefix.as_atom() else { break };
            (module, term) = (name, inner);
        }
        (module, term)
    }

    /// What clause indexes know a dereferenced term by; `None` for a variable. Equal terms have
    /// equal keys.
    #[inline(always)]
    pub fn index_key(&self, cell: Cell) -> Option<Cell> {
        key_in(&self.cells, cell)
    }
}

#[inline(always)]
pub(super) fn key_in(cells: &[Cell], cell: Cell) -> Option<Cell> {
    match cell.tag() {
        Tag::Ref => None,
        Tag::Struct => Some(cells[cell.index()]),
        Tag::List => Some(Functor::LIST.cell()),
        Tag::Boxed => Some(super::boxed::digest(cells, cell)),
        _ => Some(cell),
    }
}
