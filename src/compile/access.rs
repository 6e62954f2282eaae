//! What finished instructions read and write, and from that what is live where.

use smallvec::SmallVec;

use super::{Access, Instr, Label, Operand, SPARE, Slot, Source, Word};
use crate::term::Functor;

/// An instruction that builds or matches a compound term, whichever of its forms it has.
pub struct Structure {
    pub is_match: bool,
    pub slot: Slot,
    /// `None` for a list cell.
    pub functor: Option<Functor>,
    pub args: SmallVec<[Source; 8]>,
}

fn fresh(slot: Slot) -> Source {
    if slot == Slot(SPARE.into()) { Source::Void } else { Source::Fresh(slot) }
}

impl Instr {
    pub fn structure(&self) -> Option<Structure> {
        use {Instr::*, Source::Value};
        let operands = |args: &[Operand]| args.iter().map(|arg| arg.source()).collect();
        let slots = |args: &[Slot], source: fn(Slot) -> Source| args.iter().copied().map(source).collect();
        let (is_match, slot, functor, args) = match *self {
            PutList { to, ref args } => (false, to, None, operands(args)),
            PutListValues { to, ref args } => (false, to, None, slots(args, Value)),
            PutStruct { to, functor, ref args } => (false, to, Some(functor), operands(args)),
            PutValues { to, functor, ref args } => (false, to, Some(functor), slots(args, Value)),
            GetList { term, ref args } => (true, term, None, operands(args)),
            GetListFresh { term, ref args } => (true, term, None, slots(args, fresh)),
            GetListValueFresh { term, args: [head, tail] } => {
                (true, term, None, SmallVec::from_slice(&[Value(head), fresh(tail)]))
            }
            GetStruct { term, functor, ref args } => (true, term, Some(functor), operands(args)),
            GetFresh { term, functor, ref args } => (true, term, Some(functor), slots(args, fresh)),
            GetValues { term, functor, ref args } => (true, term, Some(functor), slots(args, Value)),
            _ => return None,
        };
        Some(Structure { is_match, slot, functor, args })
    }

    /// The moves that it makes, one after the other.
    pub fn moves(&self) -> SmallVec<[(Slot, Operand); 3]> {
        let loads = |to: &[u16], from: &[Operand]| {
            to.iter().map(|&register| Slot(register.into())).zip(from.iter().copied()).collect()
        };
        match self {
            Instr::Move { to, from } => SmallVec::from_slice(&[(*to, *from)]),
            Instr::Load2 { to, from } => loads(to, from),
            Instr::Load3 { to, from } => loads(to, from),
            Instr::Allocate { count, saved, .. } => (saved.iter().take((*count).into()).enumerate())
                .map(|(place, &register)| (Slot::in_frame(place), Slot(register.into()).into()))
                .collect(),
            _ => SmallVec::new(),
        }
    }

    /// In order. A call reads its arguments, and all that its frame keeps.
    pub fn accesses(&self) -> SmallVec<[(Slot, Access); 8]> {
        use {Instr::*, Source::Fresh, Source::Value};
        let mut uses: SmallVec<[Source; 8]> = SmallVec::new();
        self.moves().into_iter().for_each(|(to, from)| uses.extend([from.source(), Fresh(to)]));
        if let Some(Structure { is_match, slot, args, .. }) = self.structure() {
            uses.extend(is_match.then_some(Value(slot)).into_iter().chain(args));
            uses.extend((!is_match).then_some(Fresh(slot)));
        }
        let arity = self.link().map_or(0, |link| link.functor.arity());
        uses.extend((0..arity).map(|register| Value(Slot(register as i32))));
        match *self {
            NewVar { to } | PutRecord { to, .. } | Level { to } | EntryLevel { to } => uses.push(Fresh(to)),
            GetConstant { term, .. } | Test { term, .. } | Cut { level: term } | SoftCut { level: term } => {
                uses.push(Value(term));
            }
            GetValue { term, other } => uses.extend([Value(term), Value(other)]),
            Arg { to, term, position, .. } => uses.extend([Value(term), position.source(), Fresh(to)]),
            Evaluate { to, x } | Unary { to, x, .. } => uses.extend([Value(x), Fresh(to)]),
            Add { to, x, y } | Subtract { to, x, y } | Multiply { to, x, y } | Binary { to, x, y, .. } => {
                uses.extend([Value(x), y.source(), Fresh(to)]);
            }
            Compare { x, y, .. } | Order { x, y, .. } | Identical { x, y, .. } => {
                uses.extend([Value(x), y.source()]);
            }
            Builtin { arity, ref args, .. } => uses.extend(args[..arity.into()].iter().copied().map(Value)),
            Call { ref site, .. } => uses.extend(site.terms.iter().chain(&*site.levels).copied().map(Value)),
            _ => {}
        }
        let access = |source| match source {
            Value(slot) => Some((slot, Access::Read)),
            Fresh(slot) => Some((slot, Access::Write)),
            _ => None,
        };
        uses.into_iter().filter_map(access).collect()
    }

    /// How far ahead control may go, other than to the next instruction.
    pub fn branch(&self) -> Option<usize> {
        use Instr::*;
        let (Compare { otherwise: label, .. }
        | Order { otherwise: label, .. }
        | Arg { otherwise: label, .. }
        | Identical { otherwise: label, .. }
        | Test { otherwise: label, .. }
        | Jump(label)
        | Try(label)
        | Choice(label)) = *self
        else {
            return None;
        };
        (label != Label::FAIL).then_some(label.0 as usize)
    }

    fn falls_through(&self) -> bool {
        use Instr::*;
        !matches!(self, Jump(_) | Fail | Proceed | Return | Call { .. } | Execute { .. } | Leave { .. })
    }
}

/// For each of a clause's instructions, the slots whose values are needed when it starts.
pub fn live_slots(instrs: &[Word]) -> Vec<Vec<Slot>> {
    let mut live: Vec<Vec<Slot>> = vec![Vec::new(); instrs.len() + 1];
    for (at, instr) in instrs.iter().enumerate().rev() {
        let next = instr.falls_through().then_some(1).into_iter().chain(instr.branch());
        let mut slots: Vec<Slot> = next.flat_map(|ahead| live[at + ahead].iter().copied()).collect();
        for (slot, access) in instr.accesses().into_iter().rev() {
            match access {
                Access::Read => slots.push(slot),
                Access::Write => slots.retain(|&other| other != slot),
            }
        }
        slots.sort_unstable_by_key(|slot| slot.0);
        slots.dedup();
        live[at] = slots;
    }
    live
}
