//! Third pass: which variables are needed where. Jumps only go forward, so one walk backwards is exact.

use fixedbitset::FixedBitSet;
use smallvec::SmallVec;

use super::lower::{Lowered, Op};
use super::{Access, Instr, Slot, Source};

/// Fills in what is live after each call and at each alternative, drops values that nothing reads, and
/// returns the variables that must live in the frame.
pub(super) fn analyse(code: &mut Lowered) -> FixedBitSet {
    let mut live = FixedBitSet::with_capacity(code.slot_count);
    let mut permanent = live.clone();
    let mut at_label: Vec<Vec<Slot>> = vec![Vec::new(); code.label_count];
    let listed =
        |live: &FixedBitSet| -> Vec<Slot> { live.ones().map(|number| Slot(number as i32)).collect() };
    let mut kept = Vec::with_capacity(code.ops.len());
    while let Some(mut op) = code.ops.pop() {
        match &mut op {
            Op::Proceed => live.clear(),
            Op::Names(_) | Op::GoalEnd => {}
            Op::Label(label) => at_label[label.0 as usize] = listed(&live),
            Op::Alternative { label, live: needed } => {
                *needed = listed(&live);
                at_label[label.0 as usize].clone_from(needed);
                permanent.union_with(&live);
            }
            Op::Call { args, last, live: needed, .. } => {
                if *last {
                    live.clear();
                }
                *needed = listed(&live);
                permanent.union_with(&live);
                live.extend(
                    args.iter().filter(|arg| arg.constant().is_none()).map(|arg| arg.slot().number()),
                );
            }
            Op::Do(
                Instr::Move { to, .. }
                | Instr::NewVar { to }
                | Instr::Level { to }
                | Instr::EntryLevel { to },
            ) if !live.contains(to.number()) => {
                continue;
            }
            Op::Do(instr) => step_back(instr, &mut live, &at_label),
        }
        kept.push(op);
    }
    kept.reverse();
    code.ops = kept;
    permanent
}

fn step_back(instr: &mut Instr, live: &mut FixedBitSet, at_label: &[Vec<Slot>]) {
    if matches!(instr, Instr::Jump(_) | Instr::Fail) {
        live.clear();
    }
    if let Some(label) = instr.label() {
        live.extend(at_label[label.0 as usize].iter().map(|slot| slot.number()));
    }
    let mut accesses: SmallVec<[(Slot, Access); 8]> = SmallVec::new();
    instr.visit_slots(&mut |slot, access| accesses.push((*slot, access)));
    let mut unread: SmallVec<[i32; 8]> = SmallVec::new();
    for (slot, access) in accesses.into_iter().rev() {
        if access == Access::Write && !live.contains(slot.number()) {
            unread.push(slot.0);
        }
        live.set(slot.number(), access == Access::Read);
    }
    unread.sort_unstable();
    for arg in instr.structure_args() {
        if matches!(arg.source(), Source::Fresh(slot) if unread.binary_search(&slot.0).is_ok()) {
            *arg = Source::Void.into();
        }
    }
}
