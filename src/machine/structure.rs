//! The instructions that build compound terms and take them apart.

use super::stack::Slots;
use crate::compile::{Source, Word};
use crate::term::{Cell, Functor, Heap, Tag};

/// The arguments of a structure. Where their kinds are known here, the tests of them compile away.
pub(super) trait Arguments: Copy {
    fn count(self) -> usize;
    /// Stops at the first for which `visit` is false.
    fn all(self, visit: impl FnMut(usize, Source) -> bool) -> bool;
}

impl Arguments for [Source; 2] {
    #[inline(always)]
    fn count(self) -> usize {
        2
    }

    #[inline(always)]
    fn all(self, mut visit: impl FnMut(usize, Source) -> bool) -> bool {
        visit(0, self[0]) && visit(1, self[1])
    }
}

/// Each element with the function that reads it.
impl<T: Copy, F: Copy + Fn(T) -> Source> Arguments for (&[T], F) {
    #[inline(always)]
    fn count(self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    fn all(self, mut visit: impl FnMut(usize, Source) -> bool) -> bool {
        for (position, &arg) in self.0.iter().enumerate() {
            if !visit(position, self.1(arg)) {
                return false;
            }
        }
        true
    }
}

/// Builds a list cell, or a structure if there is a functor. `store` says what to store for a value.
#[inline(always)]
fn build(
    heap: &mut Heap,
    slots: Slots,
    functor: Option<Functor>,
    args: impl Arguments,
    mut store: impl FnMut(&mut Heap, Cell) -> Cell,
) -> Cell {
    let start = heap.top();
    let first = start + usize::from(functor.is_some());
    let mut ground = true;
    // SAFETY: compiled code builds no more than the heap's margin between two checks, and every cell is
    // written before anything can reach it.
    unsafe {
        heap.claim(first + args.count());
        if let Some(functor) = functor {
            heap.stage(start, functor.cell());
        }
        args.all(
            #[inline(always)]
            |position, arg| {
                let at = first + position;
                let cell = match arg {
                    Source::Value(slot) => store(heap, slots.get(slot)),
                    Source::Constant(constant) => constant,
                    Source::Fresh(slot) => {
                        slots.set(slot, Cell::pointer(Tag::Ref, at));
                        Cell::pointer(Tag::Ref, at)
                    }
                    Source::Void => Cell::pointer(Tag::Ref, at),
                };
                ground &= cell.is_known_ground();
                heap.stage(at, cell);
                true
            },
        );
    }
    heap.marked_if(ground, Cell::pointer(if functor.is_some() { Tag::Struct } else { Tag::List }, start))
}

#[inline(always)]
pub(super) fn put(heap: &mut Heap, slots: Slots, functor: Option<Functor>, args: impl Arguments) -> Cell {
    build(heap, slots, functor, args, Heap::embed)
}

#[inline(always)]
pub(super) fn get(
    heap: &mut Heap,
    slots: Slots,
    (term, word): (Cell, &Word),
    functor: Option<Functor>,
    args: impl Arguments,
) -> bool {
    let term = heap.deref(term);
    word.meet(term);
    match functor {
        None if term.tag() == Tag::List => read(heap, slots, term.index(), args),
        Some(functor) if term.tag() == Tag::Struct => {
            heap.at(term.index()) == functor.cell() && read(heap, slots, term.index() + 1, args)
        }
        _ => term.is_var() && write(heap, slots, term, functor, args),
    }
}

#[inline(always)]
fn read(heap: &mut Heap, slots: Slots, first: usize, args: impl Arguments) -> bool {
    args.all(
        #[inline(always)]
        |position, arg| {
            let cell = heap.at(first + position);
            match arg {
                Source::Fresh(slot) => {
                    slots.set(slot, cell);
                    true
                }
                Source::Value(slot) => heap.unify(cell, slots.get(slot)),
                Source::Constant(constant) => heap.unify_constant(cell, constant),
                Source::Void => true,
            }
        },
    )
}

#[inline(always)]
fn write(heap: &mut Heap, slots: Slots, var: Cell, functor: Option<Functor>, args: impl Arguments) -> bool {
    let mut occurs = false;
    let term = build(
        heap,
        slots,
        functor,
        args,
        #[inline(always)]
        |heap, value| {
            heap.admit(var, value).unwrap_or_else(|| {
                occurs = true;
                heap.deref(value)
            })
        },
    );
    if occurs {
        return heap.refuse(var, term);
    }
    heap.bind(var, term);
    true
}

#[inline(always)]
pub(super) fn new_var(heap: &mut Heap) -> Cell {
    let at = heap.top();
    let var = Heap::loose_var_at(at);
    // SAFETY: within the heap's margin, as in `build`.
    unsafe {
        heap.stage(at, var);
        heap.claim(at + 1);
    }
    var
}
