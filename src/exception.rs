//! What a goal can throw, and the ISO error terms.

use smallvec::SmallVec;

use crate::term::{Atom, Attributes, Cell, Functor, Heap, Record};

/// Success, failure or an exception.
pub type Outcome<T = bool> = Result<T, Exception>;

/// It may point into the heap, so it must be thrown or `saved` before the machine runs again.
#[derive(Debug)]
pub struct Exception(Box<Thrown>);

#[derive(Debug)]
enum Thrown {
    Ball(Cell),
    Saved(Record),
    /// `error(name(parts...), context(Predicate, message))`.
    Error {
        name: Atom,
        parts: SmallVec<[Part; 3]>,
        message: Option<String>,
        culprit: Option<Functor>,
    },
    Unwind(Unwind),
}

/// Ends the whole query. `catch/3` does not see it; clean-up handlers run.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Unwind {
    Halt(i32),
    /// `abort/0`.
    Abort,
    /// Ctrl-C.
    Interrupt,
    /// The time limit of the whole run has passed.
    TimeLimit,
}

/// An argument of an error term.
#[derive(Clone, Copy, Debug)]
pub enum Part {
    Term(Cell),
    /// Shown as `Name/Arity`.
    Indicator(Functor),
}

impl From<Cell> for Part {
    fn from(term: Cell) -> Part {
        Part::Term(term)
    }
}

impl From<Atom> for Part {
    fn from(name: Atom) -> Part {
        Part::Term(name.into())
    }
}

impl From<Functor> for Part {
    fn from(functor: Functor) -> Part {
        Part::Indicator(functor)
    }
}

impl From<Unwind> for Exception {
    fn from(reason: Unwind) -> Exception {
        Exception(Box::new(Thrown::Unwind(reason)))
    }
}

impl Exception {
    /// Any term, as `throw/1` throws it.
    #[cold]
    pub fn ball(term: Cell) -> Exception {
        Exception(Box::new(Thrown::Ball(term)))
    }

    /// `error(name(parts...), _)`; the machine fills in which predicate raised it.
    #[cold]
    pub fn error(name: Atom, parts: &[Part]) -> Exception {
        Exception(Box::new(Thrown::Error { name, parts: parts.into(), message: None, culprit: None }))
    }

    pub fn instantiation() -> Exception {
        Exception::error(atom!("instantiation_error"), &[])
    }

    pub fn uninstantiation(found: Cell) -> Exception {
        Exception::error(atom!("uninstantiation_error"), &[found.into()])
    }

    pub fn type_error(expected: Atom, found: impl Into<Part>) -> Exception {
        Exception::error(atom!("type_error"), &[expected.into(), found.into()])
    }

    /// An instantiation error if the dereferenced term is unbound, else a type error.
    pub fn expected(kind: Atom, found: Cell) -> Exception {
        if found.is_var() { Exception::instantiation() } else { Exception::type_error(kind, found) }
    }

    pub fn domain(expected: Atom, found: impl Into<Part>) -> Exception {
        Exception::error(atom!("domain_error"), &[expected.into(), found.into()])
    }

    pub fn existence(kind: Atom, missing: impl Into<Part>) -> Exception {
        Exception::error(atom!("existence_error"), &[kind.into(), missing.into()])
    }

    pub fn permission(action: Atom, kind: Atom, object: impl Into<Part>) -> Exception {
        Exception::error(atom!("permission_error"), &[action.into(), kind.into(), object.into()])
    }

    pub fn representation(limit: Atom) -> Exception {
        Exception::error(atom!("representation_error"), &[limit.into()])
    }

    pub fn evaluation(fault: Atom) -> Exception {
        Exception::error(atom!("evaluation_error"), &[fault.into()])
    }

    pub fn resource(exhausted: Atom) -> Exception {
        Exception::error(atom!("resource_error"), &[exhausted.into()])
    }

    /// Adds the message of `context(_, Message)`.
    pub fn because(mut self, text: impl Into<String>) -> Exception {
        if let Thrown::Error { message, .. } = &mut *self.0 {
            *message = Some(text.into());
        }
        self
    }

    /// Names the predicate or function of `context(Name/Arity, _)`, unless one is named already.
    pub fn raised_by(mut self, functor: Functor) -> Exception {
        if let Thrown::Error { culprit, .. } = &mut *self.0 {
            culprit.get_or_insert(functor);
        }
        self
    }

    pub fn unwind(&self) -> Option<Unwind> {
        if let Thrown::Unwind(reason) = *self.0 { Some(reason) } else { None }
    }

    /// Whether it has already passed through the machine, which noted where it came from.
    pub fn is_saved(&self) -> bool {
        matches!(*self.0, Thrown::Saved(_) | Thrown::Unwind(_))
    }

    /// The same exception, independent of the heap.
    pub fn saved(self, heap: &mut Heap) -> Exception {
        if self.is_saved() {
            return self;
        }
        let ball = self.to_term(heap);
        Exception(Box::new(Thrown::Saved(Record::new(heap, ball, Attributes::Keep))))
    }

    /// The ball.
    pub fn to_term(&self, heap: &mut Heap) -> Cell {
        match &*self.0 {
            Thrown::Ball(term) => *term,
            Thrown::Saved(record) => heap.load(record),
            Thrown::Unwind(reason) => {
                let reason = match *reason {
                    Unwind::Halt(status) => heap.compound(atom!("halt"), &[Cell::int(status.into())]),
                    Unwind::Abort | Unwind::Interrupt => atom!("abort").into(),
                    Unwind::TimeLimit => atom!("time_limit").into(),
                };
                heap.compound(atom!("unwind"), &[reason])
            }
            Thrown::Error { name, parts, message, culprit } => {
                let mut term = |part: &Part| match *part {
                    Part::Term(term) => term,
                    Part::Indicator(functor) => heap.indicator(functor),
                };
                let parts: SmallVec<[Cell; 3]> = parts.iter().map(&mut term).collect();
                let formal = heap.callable(*name, &parts);
                let context = context_term(heap, *culprit, message.as_deref());
                heap.compound(atom!("error"), &[formal, context])
            }
        }
    }
}

fn context_term(heap: &mut Heap, culprit: Option<Functor>, message: Option<&str>) -> Cell {
    if culprit.is_none() && message.is_none() {
        return heap.new_var();
    }
    let predicate = match culprit {
        Some(functor) => {
            let indicator = heap.indicator(functor);
            heap.compound(atom!(":"), &[atom!("system").into(), indicator])
        }
        None => heap.new_var(),
    };
    let message = message.map_or_else(|| heap.new_var(), |text| Atom::new(text).into());
    heap.compound(atom!("context"), &[predicate, message])
}
