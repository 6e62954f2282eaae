//! The instructions that build compound terms and take them apart.

use super::stack::Slots;
use crate::compile::{Operand, Source};
use crate::term::{Cell, Functor, Heap, Tag};

/// Builds a list cell, or a structure if there is a functor. `store` says what to store for a value.
#[inline(always)]
fn build(
    heap: &mut Heap,
    slots: Slots,
    functor: Option<Functor>,
    args: &[Operand],
    mut store: impl FnMut(&mut Heap, Cell) -> Cell,
) -> Cell {
    let start = heap.top();
    let first = start + usize::from(functor.is_some());
    let mut ground = true;
    // SAFETY: compiled code builds no more than the heap's margin between two checks, and every cell is
    // written before anything can reach it.
    unsafe {
        heap.claim(first + args.len());
        if let Some(functor) = functor {
            heap.stage(start, functor.cell());
        }
        for (at, arg) in (first..).zip(args) {
            let cell = match arg.source() {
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
        }
    }
    heap.marked_if(ground, Cell::pointer(if functor.is_some() { Tag::Struct } else { Tag::List }, start))
}

#[inline(always)]
pub(super) fn put(heap: &mut Heap, slots: Slots, functor: Option<Functor>, args: &[Operand]) -> Cell {
    build(heap, slots, functor, args, Heap::embed)
}

#[inline(always)]
pub(super) fn get(
    heap: &mut Heap,
    slots: Slots,
    term: Cell,
    functor: Option<Functor>,
    args: &[Operand],
) -> bool {
    let term = heap.deref(term);
    match functor {
        None if term.tag() == Tag::List => read(heap, slots, term.index(), args),
        Some(functor) if term.tag() == Tag::Struct => {
            heap.at(term.index()) == functor.cell() && read(heap, slots, term.index() + 1, args)
        }
        _ => term.is_var() && write(heap, slots, term, functor, args),
    }
}

#[inline(always)]
fn read(heap: &mut Heap, slots: Slots, first: usize, args: &[Operand]) -> bool {
    for (at, arg) in (first..).zip(args) {
        let unified = match arg.source() {
            Source::Fresh(slot) => {
                slots.set(slot, heap.at(at));
                true
            }
            Source::Value(slot) => heap.unify(heap.at(at), slots.get(slot)),
            Source::Constant(constant) => heap.unify_constant(heap.at(at), constant),
            Source::Void => true,
        };
        if !unified {
            return false;
        }
    }
    true
}

#[inline(always)]
fn write(heap: &mut Heap, slots: Slots, var: Cell, functor: Option<Functor>, args: &[Operand]) -> bool {
    let mut occurs = false;
    let term = build(heap, slots, functor, args, |heap, value| {
        heap.admit(var, value).unwrap_or_else(|| {
            occurs = true;
            heap.deref(value)
        })
    });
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
