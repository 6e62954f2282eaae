//! The instruction set.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::rc::Rc;

use super::{Link, Pc, Switch};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::program::builtin::Builtin;
use crate::term::{Atom, Cell, Functor, Record};

/// Arguments are passed in the first registers.
pub const REGISTERS: usize = 2048;
/// No variable is given this one: it breaks cycles of moves, and takes values that nothing reads.
pub const SPARE: u16 = REGISTERS as u16 - 1;
/// A frame ends with its caller's frame and continuation.
pub const FRAME_HEADER: usize = 2;
pub const MAX_INLINE_ARITY: usize = 4;
pub const MAX_SAVED_ARGS: usize = 22;

/// A register, or if negative a place in the current frame. Before allocation, a variable's number.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Slot(pub i32);

impl Slot {
    /// The place in a frame, counted from zero.
    pub const fn in_frame(number: usize) -> Slot {
        Slot(-((FRAME_HEADER + 1 + number) as i32))
    }

    pub fn number(self) -> usize {
        self.0 as usize
    }
}

/// A [`Source`] packed into a word.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operand(u64);

#[derive(Clone, Copy)]
pub enum Source {
    /// An atom or a small integer.
    Constant(Cell),
    Value(Slot),
    /// In a structure: the first occurrence of a variable.
    Fresh(Slot),
    /// In a structure: a variable that occurs nowhere else.
    Void,
}

impl From<Source> for Operand {
    fn from(source: Source) -> Operand {
        Operand(match source {
            Source::Constant(cell) => cell.bits(),
            Source::Value(slot) => (slot.0 as u64) << 32,
            Source::Fresh(slot) => (slot.0 as u64) << 32 | 1,
            Source::Void => 2,
        })
    }
}

impl From<Slot> for Operand {
    fn from(slot: Slot) -> Operand {
        Source::Value(slot).into()
    }
}

impl Operand {
    #[inline(always)]
    pub fn source(self) -> Source {
        match self.0 as u8 {
            0 => Source::Value(self.slot()),
            1 => Source::Fresh(self.slot()),
            2 => Source::Void,
            _ => Source::Constant(Cell::from_bits(self.0)),
        }
    }

    /// Outside a structure an operand is this, or else its `slot`.
    #[inline(always)]
    pub fn constant(self) -> Option<Cell> {
        (self.0 as u8 != 0).then_some(Cell::from_bits(self.0))
    }

    #[inline(always)]
    pub fn slot(self) -> Slot {
        Slot((self.0 >> 32) as i32)
    }
}

/// How many instructions to jump ahead. Before emission, a label's number.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Label(pub u32);

impl Label {
    /// Backtrack instead.
    pub const FAIL: Label = Label(0);
}

/// The outcomes of a comparison that make it succeed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Orders(u8);

impl Orders {
    pub const LESS: Orders = Orders(0b001);
    pub const EQUAL: Orders = Orders(0b010);
    pub const GREATER: Orders = Orders(0b100);
    pub const AT_MOST: Orders = Orders(0b011);
    pub const AT_LEAST: Orders = Orders(0b110);
    pub const UNEQUAL: Orders = Orders(0b101);

    #[inline(always)]
    pub fn admit(self, order: Ordering) -> bool {
        self.0 >> (order as i8 + 1) & 1 != 0
    }

    /// The name of the arithmetic comparison.
    pub fn name(self) -> Atom {
        match self {
            Orders::LESS => atom!("<"),
            Orders::EQUAL => atom!("=:="),
            Orders::GREATER => atom!(">"),
            Orders::AT_MOST => atom!("=<"),
            Orders::AT_LEAST => atom!(">="),
            _ => atom!("=\\="),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeTest {
    Var,
    Nonvar,
    Atom,
    Number,
    Integer,
    Float,
    Atomic,
    Compound,
    Callable,
}

/// The functions of two arguments that have a quick way for small integers, beside `+`, `-` and `*`.
#[derive(Clone, Copy)]
pub enum Operation {
    Quotient,
    Modulo,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    Min,
    Max,
    Other,
}

/// What the construct around a call does with its answers.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Context {
    /// Passes them on.
    Plain,
    /// Commits to the first.
    Condition,
    /// Asks only whether there is one.
    Negation,
    /// Gathers them all.
    Collection,
}

/// What a frame holds while execution is elsewhere, for the collector and for suspension.
pub struct Site {
    /// With the header.
    pub frame_size: usize,
    pub terms: Cow<'static, [Slot]>,
    /// Slots that hold the level that a cut goes back to.
    pub levels: Cow<'static, [Slot]>,
    pub context: Context,
}

/// Whom a native routine stands for.
#[derive(Clone, Copy)]
pub struct Callee {
    /// The caller's.
    pub module: Atom,
    pub predicate: PredicateId,
    pub functor: Functor,
}

/// Takes its arguments from the registers, and says where to go on.
pub type Native = fn(&mut Machine, &Callee) -> Outcome<Pc>;

/// Each reads and writes its slots in the order that `visit_slots` gives.
#[repr(u8)]
pub enum Instr {
    Move {
        to: Slot,
        from: Operand,
    },
    /// Moves to registers, one after the other.
    Load2 {
        to: [u16; 2],
        from: [Operand; 2],
    },
    Load3 {
        to: [u16; 3],
        from: [Operand; 3],
    },
    NewVar {
        to: Slot,
    },
    PutRecord {
        to: Slot,
        record: Box<Record>,
    },
    PutList {
        to: Slot,
        args: [Operand; 2],
    },
    PutStruct {
        to: Slot,
        functor: Functor,
        args: Box<[Operand]>,
    },
    GetConstant {
        term: Slot,
        constant: Cell,
    },
    GetValue {
        term: Slot,
        other: Slot,
    },
    /// Takes the term apart, or builds it if it is unbound.
    GetList {
        term: Slot,
        args: [Operand; 2],
    },
    GetStruct {
        term: Slot,
        functor: Functor,
        args: Box<[Operand]>,
    },
    /// The same, for the commonest kinds of arguments, so that no time goes on telling those apart.
    PutListValues {
        to: Slot,
        args: [Slot; 2],
    },
    PutValues {
        to: Slot,
        functor: Functor,
        args: Box<[Slot]>,
    },
    GetListFresh {
        term: Slot,
        args: [Slot; 2],
    },
    GetListValueFresh {
        term: Slot,
        args: [Slot; 2],
    },
    GetFresh {
        term: Slot,
        functor: Functor,
        args: Box<[Slot]>,
    },
    GetValues {
        term: Slot,
        functor: Functor,
        args: Box<[Slot]>,
    },
    /// Renews the heap's margin, in a clause that builds a lot.
    Reserve,

    Evaluate {
        to: Slot,
        x: Slot,
    },
    Unary {
        name: Atom,
        to: Slot,
        x: Slot,
    },
    Add {
        to: Slot,
        x: Slot,
        y: Operand,
    },
    Subtract {
        to: Slot,
        x: Slot,
        y: Operand,
    },
    Multiply {
        to: Slot,
        x: Slot,
        y: Operand,
    },
    Binary {
        operation: Operation,
        name: Atom,
        to: Slot,
        x: Slot,
        y: Operand,
    },

    /// Arithmetic comparison.
    Compare {
        accept: Orders,
        otherwise: Label,
        x: Slot,
        y: Operand,
    },
    /// Comparison in the standard order.
    Order {
        accept: Orders,
        otherwise: Label,
        x: Slot,
        y: Operand,
    },
    Identical {
        expected: bool,
        otherwise: Label,
        x: Slot,
        y: Operand,
    },
    Test {
        test: TypeTest,
        otherwise: Label,
        term: Slot,
    },
    /// `arg/3`, if the term is a structure that has an argument at this position.
    Arg {
        otherwise: Label,
        to: Slot,
        term: Slot,
        position: Operand,
    },
    /// Calls a determinate built-in without leaving the clause.
    Builtin {
        arity: u8,
        module: Atom,
        args: [Slot; MAX_INLINE_ARITY],
        builtin: &'static Builtin,
    },

    /// Makes a frame, whose first slots take the registers listed in `saved`.
    Allocate {
        count: u8,
        saved: [u8; MAX_SAVED_ARGS],
        size: u32,
    },
    Call {
        link: Rc<Link>,
        site: Box<Site>,
    },
    /// The last call of a clause with no frame.
    Execute {
        link: Rc<Link>,
    },
    /// The last call of a clause with a frame, which it gives up.
    Leave {
        link: Rc<Link>,
    },
    Proceed,
    /// Gives up the frame and proceeds.
    Return,
    Jump(Label),
    Goto(Pc),
    Switch {
        register: u16,
        table: Box<Switch>,
    },
    /// Puts `module:` before the argument, unless it has a prefix.
    Qualify {
        register: u16,
        module: Atom,
    },

    /// Until `Commit`, failure goes to the label, with no choice point made: shallow backtracking.
    Try(Label),
    /// Runs the clause; until its `Commit` or `Neck`, failure goes to the next instruction.
    TryClause(Pc),
    Commit,
    /// Turns the pending `TryClause` into a choice point.
    Neck {
        arity: u16,
    },
    /// Ends a pause for woken goals: gives up its frame, and goes back into the clause.
    Resume {
        level: Slot,
        target: Pc,
    },
    /// Makes a choice point within a clause; the label follows an `Alternative`.
    Choice(Label),
    /// Notes the newest choice point.
    Level {
        to: Slot,
    },
    /// Notes the choice point that was newest when a stored predicate was called.
    EntryLevel {
        to: Slot,
    },
    Cut {
        level: Slot,
    },
    /// Disables the one choice point at the level.
    SoftCut {
        level: Slot,
    },
    Fail,

    /// Never run: it describes the frame to whatever resumes at the next instruction.
    Alternative(Box<Site>),
    /// The same, in a routine of the machine's own.
    Resumption(&'static Site),
    /// Lets the loop watch see each call of a predicate that may loop.
    Gate(PredicateId),
    /// Finds the definition of a predicate at its first call.
    Unlinked(PredicateId),
    Native {
        function: Native,
        callee: Callee,
    },
    /// Ends the run of a query.
    Stop {
        success: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

impl Operand {
    pub(super) fn visit_slot(&mut self, visit: &mut impl FnMut(&mut Slot, Access)) {
        let (mut slot, access, source): (_, _, fn(Slot) -> Source) = match self.source() {
            Source::Value(slot) => (slot, Access::Read, Source::Value),
            Source::Fresh(slot) => (slot, Access::Write, Source::Fresh),
            _ => return,
        };
        visit(&mut slot, access);
        *self = source(slot).into();
    }
}

impl Instr {
    /// The slots of an instruction of a clause's body, in the order in which it uses them.
    pub(super) fn visit_slots(&mut self, visit: &mut impl FnMut(&mut Slot, Access)) {
        use Instr::*;
        let (read, operands, written): (&mut [Slot], &mut [Operand], Option<&mut Slot>) = match self {
            Move { to, from } => (&mut [], std::slice::from_mut(from), Some(to)),
            NewVar { to } | PutRecord { to, .. } | Level { to } | EntryLevel { to } => {
                (&mut [], &mut [], Some(to))
            }
            PutList { to, args } => (&mut [], args, Some(to)),
            PutStruct { to, args, .. } => (&mut [], args, Some(to)),
            GetList { term, args } => (std::slice::from_mut(term), args, None),
            GetStruct { term, args, .. } => (std::slice::from_mut(term), args, None),
            GetConstant { term, .. } | Test { term, .. } | Cut { level: term } | SoftCut { level: term } => {
                (std::slice::from_mut(term), &mut [], None)
            }
            GetValue { term, other } => {
                visit(term, Access::Read);
                (std::slice::from_mut(other), &mut [], None)
            }
            Arg { to, term, position, .. } => {
                (std::slice::from_mut(term), std::slice::from_mut(position), Some(to))
            }
            Evaluate { to, x } | Unary { to, x, .. } => (std::slice::from_mut(x), &mut [], Some(to)),
            Add { to, x, y } | Subtract { to, x, y } | Multiply { to, x, y } | Binary { to, x, y, .. } => {
                (std::slice::from_mut(x), std::slice::from_mut(y), Some(to))
            }
            Compare { x, y, .. } | Order { x, y, .. } | Identical { x, y, .. } => {
                (std::slice::from_mut(x), std::slice::from_mut(y), None)
            }
            Builtin { arity, args, .. } => (&mut args[..usize::from(*arity)], &mut [], None),
            _ => return,
        };
        read.iter_mut().for_each(|slot| visit(slot, Access::Read));
        operands.iter_mut().for_each(|operand| operand.visit_slot(visit));
        written.into_iter().for_each(|slot| visit(slot, Access::Write));
    }

    pub fn link(&self) -> Option<&Link> {
        match self {
            Instr::Call { link, .. } | Instr::Execute { link } | Instr::Leave { link } => Some(link),
            _ => None,
        }
    }

    /// Where else control may go.
    pub(super) fn label(&mut self) -> Option<&mut Label> {
        use Instr::*;
        match self {
            Compare { otherwise, .. }
            | Order { otherwise, .. }
            | Arg { otherwise, .. }
            | Identical { otherwise, .. }
            | Test { otherwise, .. } => Some(otherwise).filter(|label| **label != Label::FAIL),
            Jump(label) | Try(label) | Choice(label) => Some(label),
            _ => None,
        }
    }

    pub(super) fn structure_args(&mut self) -> &mut [Operand] {
        match self {
            Instr::PutList { args, .. } | Instr::GetList { args, .. } => args,
            Instr::PutStruct { args, .. } | Instr::GetStruct { args, .. } => args,
            _ => &mut [],
        }
    }
}

const _: () = assert!(size_of::<Instr>() == 32);
