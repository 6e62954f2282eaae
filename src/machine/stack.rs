//! The registers and the frames, in one array with the registers at its bottom.
//!
//! A frame is known by the index of its end. Below that lie its continuation, its caller's frame, and
//! its slots.

use crate::compile::{Operand, Pc, REGISTERS, Slot};
use crate::term::Cell;

/// The frame of the outermost query.
pub(super) const BOTTOM: usize = REGISTERS;

pub struct Stack {
    // Plain words, because the allocator then hands out zeroed pages that cost nothing until used.
    pub(super) words: Vec<u64>,
}

impl Default for Stack {
    fn default() -> Stack {
        Stack { words: vec![0; 4 * REGISTERS] }
    }
}

pub(super) fn as_cells(words: &[u64]) -> &[Cell] {
    // SAFETY: a cell is a transparent word.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), words.len()) }
}

pub(super) fn as_cells_mut(words: &mut [u64]) -> &mut [Cell] {
    // SAFETY: a cell is a transparent word.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), words.len()) }
}

impl Stack {
    #[inline(always)]
    pub fn cells(&self) -> &[Cell] {
        as_cells(&self.words)
    }

    #[inline(always)]
    pub fn cells_mut(&mut self) -> &mut [Cell] {
        as_cells_mut(&mut self.words)
    }

    /// Makes a frame that ends at `end`.
    #[inline(always)]
    pub fn open_frame(&mut self, end: usize, caller: usize, continuation: Pc) {
        if end > self.words.len() {
            self.resize(2 * end);
        }
        // SAFETY: `end` is within the array, and above the registers.
        unsafe {
            self.words
                .as_mut_ptr()
                .add(end - 2)
                .cast::<[u64; 2]>()
                .write([caller as u64, continuation.bits()])
        }
    }

    /// The frame and the continuation to go on with when this frame is given up.
    #[inline(always)]
    pub fn caller(&self, frame: usize) -> (usize, Pc) {
        debug_assert!(BOTTOM < frame && frame <= self.words.len());
        // SAFETY: only `open_frame` makes frames, and the array never shrinks below one in use.
        let [caller, continuation] = unsafe { self.words.as_ptr().add(frame - 2).cast::<[u64; 2]>().read() };
        (caller as usize, Pc::from_bits(continuation))
    }

    #[cold]
    fn resize(&mut self, length: usize) {
        let mut words = vec![0; length];
        let kept = length.min(self.words.len());
        words[..kept].copy_from_slice(&self.words[..kept]);
        self.words = words;
    }

    /// Gives memory back, if far less than all of it is in use.
    pub fn shrink_to(&mut self, top: usize) {
        if self.words.len() > 16 * top.max(1 << 16) {
            self.resize(2 * top);
        }
    }

    #[inline(always)]
    pub(super) fn slots(&mut self, frame: usize) -> Slots {
        let registers = self.words.as_mut_ptr().cast::<Cell>();
        Slots { registers, frame: registers.wrapping_add(frame) }
    }
}

/// Where a slot of a frame is in the array.
pub fn place(frame: usize, slot: Slot) -> usize {
    frame.wrapping_add_signed(slot.0 as isize)
}

/// Unchecked access for the run loop. It is valid until the stack is next borrowed, and the compiler
/// sees to it that every slot is a register or lies in the current frame.
#[derive(Clone, Copy)]
pub(super) struct Slots {
    registers: *mut Cell,
    frame: *mut Cell,
}

impl Slots {
    #[inline(always)]
    fn address(self, slot: Slot) -> *mut Cell {
        std::hint::select_unpredictable(slot.0 < 0, self.frame, self.registers)
            .wrapping_offset(slot.0 as isize)
    }

    #[inline(always)]
    pub fn get(self, slot: Slot) -> Cell {
        // SAFETY: the type's invariant.
        unsafe { *self.address(slot) }
    }

    #[inline(always)]
    pub fn set(self, slot: Slot, value: Cell) {
        // SAFETY: the type's invariant.
        unsafe { *self.address(slot) = value }
    }

    #[inline(always)]
    pub fn value(self, operand: Operand) -> Cell {
        operand.constant().unwrap_or_else(|| self.get(operand.slot()))
    }

    #[inline(always)]
    pub fn register(self, number: u16) -> Cell {
        self.get(Slot(number.into()))
    }

    #[inline(always)]
    pub fn set_register(self, number: u16, value: Cell) {
        self.set(Slot(number.into()), value);
    }
}
