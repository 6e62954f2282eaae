//! Fourth pass: gives each variable a register or a place in the frame, by linear scan.
//!
//! A variable prefers the register in which it will be passed, so that most calls move nothing.
//! Places in the frame are never shared, because an older choice point may still read them.

use fixedbitset::FixedBitSet;

use super::lower::{Lowered, Op};
use super::{Access, Instr, SPARE, Slot};

pub(super) struct Allocation {
    /// The arguments that are kept in the frame, in its first places.
    pub saved_args: Vec<usize>,
    pub frame_slots: usize,
    pub registers: usize,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    /// The time of the last access; every access takes one tick.
    end: usize,
    preferred: Option<usize>,
}

fn visit_slots(op: &mut Op, visit: &mut impl FnMut(&mut Slot, Access)) {
    match op {
        Op::Do(instr) => instr.visit_slots(visit),
        Op::Call { args, .. } => args.iter_mut().for_each(|arg| arg.visit_slot(visit)),
        _ => {}
    }
}

/// Replaces every variable in the code by its slot.
pub(super) fn allocate(code: &mut Lowered, permanent: &FixedBitSet, keeps_args: bool) -> Allocation {
    let (usages, neck_time) = usages(code);
    let passed = |op: &Op| if let Op::Call { args, .. } = op { args.len() } else { 0 };
    let first_temporary = code.ops.iter().map(passed).fold(code.arity, usize::max);
    let mut scan =
        Scan { homes: vec![None; code.slot_count], busy_until: vec![0; first_temporary], frame_slots: 0 };
    for (arg, usage) in usages[..code.arity].iter().enumerate() {
        let in_frame = permanent.contains(arg);
        scan.homes[arg] = Some(if in_frame { scan.frame_slot() } else { Slot(arg as i32) });
        let own_use = if in_frame { 0 } else { usage.end };
        scan.busy_until[arg] = own_use.max(if keeps_args { neck_time } else { 0 });
    }
    let mut time = 0;
    for op in &mut code.ops {
        visit_slots(op, &mut |slot, _| {
            time += 1;
            let variable = slot.number();
            *slot = scan.homes[variable].unwrap_or_else(|| match permanent.contains(variable) {
                true => scan.frame_slot(),
                false => scan.register(usages[variable], time, first_temporary),
            });
            scan.homes[variable] = Some(*slot);
        });
    }
    let rehouse =
        |slots: &mut Vec<Slot>| *slots = slots.iter().filter_map(|slot| scan.homes[slot.number()]).collect();
    for op in &mut code.ops {
        if let Op::Call { live, .. } | Op::Alternative { live, .. } = op {
            rehouse(live);
        }
    }
    rehouse(&mut code.levels);
    code.levels.retain(|slot| slot.0 < 0);
    let saved_args = permanent.ones().take_while(|&variable| variable < code.arity).collect();
    Allocation { saved_args, frame_slots: scan.frame_slots, registers: scan.busy_until.len() }
}

/// Also returns the time at which a tentative clause stops needing its arguments for the next clause.
fn usages(code: &mut Lowered) -> (Vec<Usage>, usize) {
    let mut usages = vec![Usage::default(); code.slot_count];
    let (mut time, mut neck_time) = (0, None);
    for op in &mut code.ops {
        visit_slots(op, &mut |slot, _| {
            time += 1;
            usages[slot.number()].end = time;
        });
        match op {
            Op::Do(Instr::Neck { .. } | Instr::Commit) => _ = neck_time.get_or_insert(time),
            Op::Call { args, .. } => {
                for (register, arg) in args.iter().enumerate().filter(|(_, arg)| arg.constant().is_none()) {
                    usages[arg.slot().number()].preferred.get_or_insert(register);
                }
            }
            _ => {}
        }
    }
    (usages, neck_time.unwrap_or(0))
}

struct Scan {
    homes: Vec<Option<Slot>>,
    busy_until: Vec<usize>,
    frame_slots: usize,
}

impl Scan {
    fn frame_slot(&mut self) -> Slot {
        self.frame_slots += 1;
        Slot::in_frame(self.frame_slots - 1)
    }

    fn register(&mut self, usage: Usage, time: usize, first_temporary: usize) -> Slot {
        let mut candidates = usage.preferred.into_iter().chain(first_temporary..self.busy_until.len());
        let register =
            candidates.find(|&register| self.busy_until[register] < time).unwrap_or(self.busy_until.len());
        if register == usize::from(SPARE) {
            return self.frame_slot();
        }
        self.busy_until.resize(self.busy_until.len().max(register + 1), 0);
        self.busy_until[register] = usage.end;
        Slot(register as i32)
    }
}
