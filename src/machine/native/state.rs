//! What is known at a point of a region, which saves loads and tests. Memory always has the same.

use std::mem::offset_of;

use cranelift_codegen::ir::{Block, Value};
use smallvec::SmallVec;

use super::assembler::WORD;
use super::attempt::Changes;
use super::region::Region;
use crate::compile::{Operand, Slot};
use crate::machine::Machine;
use crate::term::{Cell, Functor};

/// Any but the first also says that the value is dereferenced.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fact {
    Nothing,
    Unbound,
    /// Unbound, and not loose.
    Held,
    Bound,
    Int,
    Constant(Cell),
    /// `None` for a list cell.
    Compound(Option<Functor>),
}

impl Fact {
    pub fn is_var(self) -> bool {
        matches!(self, Fact::Unbound | Fact::Held)
    }

    pub fn is_bound(self) -> bool {
        self != Fact::Nothing && !self.is_var()
    }

    pub fn is_constant(self) -> bool {
        matches!(self, Fact::Int | Fact::Constant(_))
    }
}

#[derive(Clone, Copy)]
pub struct Known {
    pub value: Value,
    pub fact: Fact,
}

/// Words of the machine that a region uses again and again.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Cached {
    pub registers: Option<Value>,
    /// The address of the end of the frame.
    pub frame: Option<Value>,
    pub heap: Option<Value>,
    pub top: Option<Value>,
}

#[derive(Clone, Default)]
pub struct State {
    pub slots: SmallVec<[(Slot, Known); 12]>,
    pub cached: Cached,
    /// The pending try, and what has changed since it began.
    pub attempt: Option<usize>,
    pub changes: Changes,
    pub may_have_woken: bool,
    /// The terms built since the last binding, each with whether all its variables lie at or above `since`.
    /// Binding an older variable to such a term needs no occurs check.
    pub young: SmallVec<[(Value, Value); 8]>,
    pub since: Option<Value>,
}

/// A block that is not finished, and the state at its end.
pub type Edge = (Block, State);

impl State {
    pub fn known(&self, slot: Slot) -> Option<Known> {
        self.slots.iter().find(|(other, _)| *other == slot).map(|&(_, known)| known)
    }

    pub fn youth(&self, term: Value) -> Option<(Value, Value)> {
        self.young.iter().find(|(known, _)| *known == term).map(|&(_, is_young)| is_young).zip(self.since)
    }

    pub fn learn(&mut self, slot: Slot, value: Value, fact: Fact) {
        self.slots.retain(|(other, _)| *other != slot);
        self.slots.push((slot, Known { value, fact }));
    }

    /// A variable may have been bound; with `Fact::Unbound`, it may only have stopped being loose.
    pub fn doubt(&mut self, up_to: Fact) {
        let is_doubtful = |fact: Fact| fact == Fact::Unbound || fact == up_to;
        self.slots
            .iter_mut()
            .filter(|(_, known)| is_doubtful(known.fact))
            .for_each(|(_, known)| known.fact = Fact::Nothing);
    }

    /// Around a call of Rust, loading again is cheaper than keeping.
    pub fn travel_light(&mut self) {
        self.cached = Cached::default();
        self.slots.retain(|(_, known)| known.fact.is_bound());
    }

    fn meet(&mut self, other: &State) {
        self.slots.retain(|(slot, known)| {
            let same = other.known(*slot).filter(|theirs| theirs.value == known.value);
            if same.is_some_and(|theirs| theirs.fact != known.fact) {
                known.fact = Fact::Nothing;
            }
            same.is_some()
        });
        let (Cached { registers, frame, heap, top }, theirs) = (&mut self.cached, other.cached);
        for (own, theirs) in
            [(registers, theirs.registers), (frame, theirs.frame), (heap, theirs.heap), (top, theirs.top)]
        {
            own.take_if(|own| Some(*own) != theirs);
        }
        self.young.clear();
        self.changes = self.changes.with(other.changes);
        self.may_have_woken |= other.may_have_woken;
    }
}

impl Region<'_> {
    /// A new block that a branch may go to.
    pub fn edge(&mut self) -> Edge {
        (self.asm.block(), self.state.clone())
    }

    pub fn here(&self) -> Edge {
        (self.asm.current(), self.state.clone())
    }

    /// Goes on where the edges meet, if there are any.
    pub fn join(&mut self, mut edges: Vec<Edge>) -> bool {
        let Some((last, state)) = edges.pop() else { return false };
        self.asm.enter(last);
        self.state = state;
        if !edges.is_empty() {
            let meeting = self.asm.block();
            self.asm.jump(meeting, None);
            for (block, state) in edges {
                self.asm.enter(block);
                self.asm.jump(meeting, None);
                self.state.meet(&state);
            }
            self.asm.enter(meeting);
        }
        true
    }

    pub fn registers(&mut self) -> Value {
        *self.state.cached.registers.get_or_insert_with(|| self.asm.field(self.layout.stack.start))
    }

    pub fn frame(&mut self) -> Value {
        let registers = self.registers();
        *self.state.cached.frame.get_or_insert_with(|| {
            let end = self.asm.field(offset_of!(Machine, frame));
            self.asm.element(registers, end)
        })
    }

    pub fn heap(&mut self) -> Value {
        *self.state.cached.heap.get_or_insert_with(|| self.asm.field(self.layout.heap.cells.start))
    }

    pub fn top(&mut self) -> Value {
        *self.state.cached.top.get_or_insert_with(|| self.asm.field(self.layout.heap.cells.length))
    }

    fn home(&mut self, slot: Slot) -> (Value, i64) {
        (if slot.0 < 0 { self.frame() } else { self.registers() }, i64::from(slot.0) * WORD)
    }

    pub fn get(&mut self, slot: Slot) -> Known {
        self.state.known(slot).unwrap_or_else(|| {
            let (start, offset) = self.home(slot);
            let value = self.asm.load(start, offset);
            self.state.learn(slot, value, Fact::Nothing);
            Known { value, fact: Fact::Nothing }
        })
    }

    pub fn constant(&mut self, cell: Cell) -> Known {
        Known { value: self.asm.cell(cell), fact: Fact::Constant(cell) }
    }

    pub fn operand(&mut self, operand: Operand) -> Known {
        match operand.constant() {
            Some(cell) => self.constant(cell),
            None => self.get(operand.slot()),
        }
    }

    pub fn set(&mut self, slot: Slot, value: Value, fact: Fact) {
        let (start, offset) = self.home(slot);
        self.asm.store(start, offset, value);
        self.state.learn(slot, value, fact);
    }
}
