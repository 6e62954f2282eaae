//! Last pass: frames, the moves before each call, and the distances of jumps.

use super::allocate::Allocation;
use super::lower::{Lowered, Op};
use super::normalise::MAX_BUILT_ARITY;
use super::{
    Code, Context, FRAME_HEADER, Instr, MAX_SAVED_ARGS, NamedArg, Operand, SPARE, Site, Slot, Source,
};
use crate::term::HEAP_MARGIN;

/// What a clause may build unchecked. At most three clauses' code runs between two checks of the heap.
const UNCHECKED_CELLS: usize = HEAP_MARGIN / 4;
const _: () = assert!(MAX_BUILT_ARITY < UNCHECKED_CELLS);

struct Emitter {
    instrs: Vec<Instr>,
    frame_size: Option<usize>,
    levels: Vec<Slot>,
}

pub(super) fn emit(mut code: Lowered, allocation: &Allocation) -> Code {
    let waits = |op: &Op| matches!(op, Op::Call { last: false, .. } | Op::Alternative { .. });
    let has_frame = allocation.frame_slots > 0 || code.ops.iter().any(waits);
    let frame_size = has_frame.then_some(FRAME_HEADER + allocation.frame_slots);
    let builds_much = code.ops.iter_mut().map(cells_built).sum::<usize>() > UNCHECKED_CELLS;
    let mut out = Emitter { instrs: Vec::with_capacity(code.ops.len() + 2), frame_size, levels: code.levels };
    out.prologue(&allocation.saved_args);
    let mut places = vec![0; code.label_count];
    let (mut names, mut pending_names, mut goal_ends) = (Vec::new(), None, Vec::new());
    for mut op in code.ops {
        if builds_much && cells_built(&mut op) > 0 {
            out.instrs.push(Instr::Reserve);
        }
        match op {
            Op::Names(names) => {
                pending_names = Some(names);
                continue;
            }
            Op::Do(Instr::Move { to, from }) if from == to.into() => {}
            Op::Do(instr) => out.instrs.push(specialised(&instr).unwrap_or(instr)),
            Op::GoalEnd => goal_ends.push(out.instrs.len() as u32),
            Op::Label(label) => places[label.0 as usize] = out.instrs.len(),
            Op::Alternative { label, live } => {
                out.instrs.push(Instr::Alternative(out.site(live, Context::Plain)));
                places[label.0 as usize] = out.instrs.len();
            }
            Op::Call { link, args, last, context, live } => {
                out.load(&args);
                out.instrs.push(match (last, has_frame) {
                    (true, true) => Instr::Leave { link },
                    (true, false) => Instr::Execute { link },
                    (false, _) => Instr::Call { link, site: out.site(live, context) },
                });
            }
            Op::Proceed => out.instrs.push(if has_frame { Instr::Return } else { Instr::Proceed }),
        }
        for (position, name) in pending_names.take().into_iter().flatten() {
            names.push(NamedArg { instr: out.instrs.len() as u32 - 1, position, name });
        }
    }
    for (at, instr) in out.instrs.iter_mut().enumerate() {
        if let Some(label) = instr.label() {
            label.0 = (places[label.0 as usize] - at) as u32;
        }
    }
    Code { names: names.into(), arity: code.arity, goal_ends: goal_ends.into(), ..Code::of(out.instrs) }
}

/// The instruction for just these kinds of arguments, if there is one.
fn specialised(instr: &Instr) -> Option<Instr> {
    let value = |arg: &Operand| if let Source::Value(slot) = arg.source() { Some(slot) } else { None };
    let fresh = |arg: &Operand| match arg.source() {
        Source::Fresh(slot) => Some(slot),
        Source::Void => Some(Slot(SPARE.into())),
        _ => None,
    };
    Some(match *instr {
        Instr::PutList { to, args: [head, tail] } => {
            Instr::PutListValues { to, args: [value(&head)?, value(&tail)?] }
        }
        Instr::PutStruct { to, functor, ref args } => {
            Instr::PutValues { to, functor, args: args.iter().map(value).collect::<Option<_>>()? }
        }
        Instr::GetList { term, args: [head, tail] } => match fresh(&head) {
            Some(head) => Instr::GetListFresh { term, args: [head, fresh(&tail)?] },
            None => Instr::GetListValueFresh { term, args: [value(&head)?, fresh(&tail)?] },
        },
        Instr::GetStruct { term, functor, ref args } => match args.iter().map(fresh).collect() {
            Some(args) => Instr::GetFresh { term, functor, args },
            None => Instr::GetValues { term, functor, args: args.iter().map(value).collect::<Option<_>>()? },
        },
        _ => return None,
    })
}

fn cells_built(op: &mut Op) -> usize {
    match op {
        Op::Do(Instr::NewVar { .. }) => 1,
        Op::Do(instr @ (Instr::PutStruct { .. } | Instr::GetStruct { .. })) => {
            instr.structure_args().len() + 1
        }
        Op::Do(instr) => instr.structure_args().len(),
        _ => 0,
    }
}

impl Emitter {
    fn prologue(&mut self, saved_args: &[usize]) {
        let Some(size) = self.frame_size else { return };
        let mut saved = [0; MAX_SAVED_ARGS];
        let small = saved_args.iter().map_while(|&arg| u8::try_from(arg).ok());
        let count = saved.iter_mut().zip(small).map(|(place, arg)| *place = arg).count();
        self.instrs.push(Instr::Allocate { count: count as u8, saved, size: size as u32 });
        for (place, &arg) in saved_args.iter().enumerate().skip(count) {
            self.instrs.push(Instr::Move { to: Slot::in_frame(place), from: Slot(arg as i32).into() });
        }
    }

    fn site(&self, live: Vec<Slot>, context: Context) -> Box<Site> {
        let (levels, terms): (Vec<_>, Vec<_>) = live.into_iter().partition(|slot| self.levels.contains(slot));
        let frame_size = self.frame_size.unwrap_or_default();
        Box::new(Site { frame_size, terms: terms.into(), levels: levels.into(), context })
    }

    /// Puts the arguments of a call in their registers.
    fn load(&mut self, args: &[Operand]) {
        for moves in ordered_moves(args).chunks(3) {
            self.instrs.push(match *moves {
                [a, b, c] => Instr::Load3 { to: [a.0, b.0, c.0], from: [a.1, b.1, c.1] },
                [a, b] => Instr::Load2 { to: [a.0, b.0], from: [a.1, b.1] },
                _ => Instr::Move { to: Slot(moves[0].0.into()), from: moves[0].1 },
            });
        }
    }
}

/// Orders the moves so that no register is overwritten while another move needs it.
fn ordered_moves(args: &[Operand]) -> Vec<(u16, Operand)> {
    let register = |number: u16| Operand::from(Slot(number.into()));
    let mut waiting: Vec<_> =
        (0..).zip(args.iter().copied()).filter(|&(to, from)| from != register(to)).collect();
    let mut ordered = Vec::with_capacity(waiting.len());
    while let Some(&(first, _)) = waiting.first() {
        match waiting.iter().position(|&(to, _)| waiting.iter().all(|&(_, from)| from != register(to))) {
            Some(free) => ordered.push(waiting.remove(free)),
            None => {
                ordered.push((SPARE, register(first)));
                let readers = waiting.iter_mut().filter(|(_, from)| *from == register(first));
                readers.for_each(|(_, from)| *from = register(SPARE));
            }
        }
    }
    ordered
}
