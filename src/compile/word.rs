//! An instruction in its place, with what running it has shown and the native code that starts there.

use std::cell::Cell as Shared;
use std::ops::Deref;

use super::{Instr, Pc};
use crate::machine::Machine;
use crate::term::{Cell, Heap};

/// Runs from the instruction, and returns the address of the one that the interpreter goes on with. It is
/// given its own address, or `Pc::NONE` if it is the alternative of the newest choice point and is to pop that.
/// Native code keeps fewer registers than C does, so Rust calls it through `native::enter` alone.
pub type Entry = unsafe extern "C" fn(&mut Machine, Pc) -> u64;

pub struct Word {
    instr: Instr,
    /// Native code jumps through this without asking, so until there is some it leads to the interpreter.
    pub native: Shared<Entry>,
    /// Arrivals left until it is compiled; zero for never. Once it is, minus the misses that it may have.
    pub countdown: Shared<i32>,
    pub passes: Passes,
    /// It has met a bound term, and an unbound variable; in arithmetic, a float, and anything but a small integer.
    pub met_usual: Shared<bool>,
    pub met_other: Shared<bool>,
}

/// How often control came here from within the same predicate.
#[derive(Default)]
pub struct Passes(Shared<u16>);

impl Passes {
    #[inline(always)]
    pub fn count(&self) {
        self.0.set(self.0.get().saturating_add(1));
    }

    pub fn get(&self) -> i32 {
        self.0.get().into()
    }
}

extern "C" fn interpret(m: &mut Machine, pc: Pc) -> u64 {
    if pc == Pc::NONE { m.backtrack() } else { pc }.bits()
}

impl Word {
    pub const fn new(instr: Instr) -> Word {
        let (met_usual, met_other, passes) = (Shared::new(false), Shared::new(false), Passes(Shared::new(0)));
        Word {
            instr,
            native: Shared::new(interpret),
            countdown: Shared::new(0),
            passes,
            met_usual,
            met_other,
        }
    }

    /// Forgets its native code, and starts to count. What only calls Rust is never compiled.
    pub fn rearm(&self, threshold: i32) {
        self.native.set(interpret);
        self.countdown.set(if matches!(self.instr, Instr::Native { .. }) { 0 } else { threshold });
    }

    /// Notes what kind of dereferenced term it is to match.
    #[inline(always)]
    pub fn meet(&self, term: Cell) {
        if term.is_var() { &self.met_other } else { &self.met_usual }.set(true);
    }

    /// Notes dereferenced operands that are not both small integers.
    #[inline(never)]
    pub fn meet_numbers(&self, heap: &Heap, x: Cell, y: Cell) {
        self.met_other.set(true);
        self.met_usual.update(|before| before || heap.as_float(x).or(heap.as_float(y)).is_some());
    }

    /// Counts an arrival, and says whether there is native code to run or to make.
    #[inline(always)]
    pub fn arrive(&self) -> bool {
        let left = self.countdown.get();
        if left > 1 {
            self.countdown.set(left - 1);
            return false;
        }
        left != 0
    }
}

impl Deref for Word {
    type Target = Instr;

    #[inline(always)]
    fn deref(&self) -> &Instr {
        &self.instr
    }
}
