//! Typed readers of arguments, which raise the ISO errors.

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Functor, ListEnd, Number};

impl Machine {
    #[inline]
    pub fn unify(&mut self, a: Cell, b: impl Into<Cell>) -> Outcome {
        Ok(self.heap.unify(a, b.into()))
    }

    pub fn bound_arg(&self, term: Cell) -> Outcome<Cell> {
        let term = self.heap.deref(term);
        if term.is_var() { Err(Exception::instantiation()) } else { Ok(term) }
    }

    #[inline]
    pub fn atom_arg(&self, term: Cell) -> Outcome<Atom> {
        let term = self.heap.deref(term);
        term.as_atom().ok_or_else(|| Exception::expected(atom!("atom"), term))
    }

    pub fn boolean_arg(&self, term: Cell) -> Outcome<bool> {
        let term = self.heap.deref(term);
        match term.as_atom() {
            Some(atom!("true") | atom!("on")) => Ok(true),
            Some(atom!("false") | atom!("off")) => Ok(false),
            _ => Err(Exception::expected(atom!("bool"), term)),
        }
    }

    pub fn number_arg(&self, term: Cell) -> Outcome<Number> {
        self.heap.number(term).ok_or_else(|| Exception::expected(atom!("number"), self.heap.deref(term)))
    }

    /// An integer; one beyond 64 bits reads as the nearest that fits.
    #[inline]
    pub fn integer_arg(&self, term: Cell) -> Outcome<i64> {
        match self.heap.number(term) {
            Some(Number::Int(value)) => Ok(value),
            Some(Number::Big(value)) => Ok(if value < 0.into() { i64::MIN } else { i64::MAX }),
            _ => Err(Exception::expected(atom!("integer"), self.heap.deref(term))),
        }
    }

    /// An integer that is not negative.
    pub fn size_arg(&self, term: Cell) -> Outcome<usize> {
        usize::try_from(self.integer_arg(term)?).map_err(|_| {
            let kind = atom!("not_less_than_zero");
            if self.flags.iso { Exception::domain(kind, term) } else { Exception::type_error(kind, term) }
        })
    }

    /// An arity, position or length: a negative one is a domain error, whatever flag `iso` says.
    #[inline]
    pub fn count_arg(&self, term: Cell) -> Outcome<usize> {
        let value = term.as_int().map_or_else(|| self.integer_arg(term), Ok)?;
        usize::try_from(value).map_err(|_| Exception::domain(atom!("not_less_than_zero"), term))
    }

    /// `None` for an unbound variable, else what `read` makes of it.
    #[inline]
    pub fn optional_arg<T>(
        &self,
        term: Cell,
        read: impl Fn(&Self, Cell) -> Outcome<T>,
    ) -> Outcome<Option<T>> {
        if self.heap.deref(term).is_var() { Ok(None) } else { read(self, term).map(Some) }
    }

    pub fn compound_arg(&self, term: Cell) -> Outcome<Compound> {
        self.heap
            .as_compound(term)
            .ok_or_else(|| Exception::expected(atom!("compound"), self.heap.deref(term)))
    }

    pub fn callable_arg(&self, term: Cell) -> Outcome<Compound> {
        self.heap
            .as_callable(term)
            .ok_or_else(|| Exception::expected(atom!("callable"), self.heap.deref(term)))
    }

    /// The dereferenced elements of a proper list.
    pub fn list_arg(&self, term: Cell) -> Outcome<Vec<Cell>> {
        self.heap.list_items(term).map_err(|end| match end {
            ListEnd::Var(_) => Exception::instantiation(),
            _ => Exception::type_error(atom!("list"), term),
        })
    }

    /// Before a walk that visits a shared part as often as it occurs, and keeps something of each visit.
    pub fn ensure_room_as_tree(&self, term: Cell) -> Outcome<()> {
        const CELLS_PER_ARGUMENT: usize = 8;
        if !self.heap.outgrows_heap(term) {
            return Ok(());
        }
        let size =
            self.heap.size_as_tree(term).ok_or_else(|| Exception::representation(atom!("acyclic_term")))?;
        self.ensure_room(size.saturating_mul(CELLS_PER_ARGUMENT))
    }

    /// Checks an output argument: a list, or a partial one.
    pub fn partial_list_arg(&self, term: Cell) -> Outcome<()> {
        match self.heap.skip_list(term).1 {
            ListEnd::Nil | ListEnd::Var(_) => Ok(()),
            _ => Err(Exception::type_error(atom!("list"), term)),
        }
    }

    /// Takes `Module:` prefixes off an argument; with none, the module is the caller's.
    #[inline]
    pub fn qualified_arg(&self, term: Cell) -> (Atom, Cell) {
        self.heap.strip_module(self.context_module(), term)
    }

    /// `Name/Arity` or `Name//Arity`, with an optional module.
    pub fn indicator_arg(&self, module: Atom, term: Cell) -> Outcome<(Atom, Functor)> {
        let (module, term) = self.heap.strip_module(module, term);
        let plain = self.heap.match_args(term, atom!("/")).map(|parts| (parts, 0));
        let Some(([name, arity], extra)) =
            plain.or(self.heap.match_args(term, atom!("//")).map(|parts| (parts, 2)))
        else {
            return Err(Exception::expected(atom!("predicate_indicator"), term));
        };
        let (module, name) = self.heap.strip_module(module, name);
        self.bound_arg(name).and(self.bound_arg(arity))?;
        let name = self.atom_arg(name)?;
        match usize::try_from(self.integer_arg(arity)?) {
            Err(_) => Err(Exception::domain(atom!("not_less_than_zero"), arity)),
            Ok(count) if count > self.flags.max_arity() - extra => {
                Err(Exception::representation(atom!("max_arity")))
            }
            Ok(count) => Ok((module, Functor::new(name, count + extra))),
        }
    }
}
