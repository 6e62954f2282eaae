//! Where native code finds the parts of the heap and of a cell.

use std::mem::offset_of;

use super::cell::{GROUND, INDEX_SHIFT, LOOSE};
use super::{Cell, Heap};

/// The offsets of a vector's address, length and capacity.
#[derive(Clone, Copy)]
pub struct VecLayout {
    pub start: usize,
    pub length: usize,
    pub capacity: usize,
}

impl VecLayout {
    /// Of a `Vec<T>` at this offset. Rust does not promise an order of the three, so a sample is looked at.
    pub fn of<T>(offset: usize, sample: T) -> VecLayout {
        let mut vector = Vec::with_capacity(4);
        vector.push(sample);
        const { assert!(size_of::<Vec<T>>() == size_of::<[usize; 3]>()) };
        // SAFETY: the sizes agree, and three words have no padding between them.
        let words: [usize; 3] = unsafe { std::mem::transmute_copy(&vector) };
        let find = |wanted| {
            let position = words.iter().position(|&word| word == wanted).expect("a vector holds these three");
            offset + position * size_of::<usize>()
        };
        VecLayout { start: find(vector.as_ptr().addr()), length: find(1), capacity: find(vector.capacity()) }
    }
}

#[derive(Clone, Copy)]
pub struct HeapLayout {
    pub cells: VecLayout,
    pub trail: VecLayout,
    pub woken: VecLayout,
    pub woken_floor: usize,
    pub boundary: usize,
    pub frozen: usize,
    pub alarm: usize,
    /// Of the bits that a pointer to a ground term gets.
    pub ground_mark: usize,
}

impl HeapLayout {
    pub const INDEX_SHIFT: i64 = INDEX_SHIFT as i64;
    pub const GROUND: i64 = GROUND as i64;
    pub const LOOSE: i64 = LOOSE as i64;
    pub const FLOAT_HEADER: Cell = super::boxed::FLOAT_HEADER;

    /// Of a heap at this offset.
    pub fn at(heap: usize) -> HeapLayout {
        HeapLayout {
            cells: VecLayout::of(heap + offset_of!(Heap, cells), Cell::NIL),
            trail: VecLayout::of(heap + offset_of!(Heap, trail.entries), Cell::NIL),
            woken: VecLayout::of(heap + offset_of!(Heap, woken), Cell::NIL),
            woken_floor: heap + offset_of!(Heap, woken_floor),
            boundary: heap + offset_of!(Heap, boundary),
            frozen: heap + offset_of!(Heap, frozen),
            alarm: heap + offset_of!(Heap, alarm),
            ground_mark: heap + offset_of!(Heap, ground_mark),
        }
    }
}
