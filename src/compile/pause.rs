//! Code that pauses a clause between two goals, so that woken goals can run there.
//!
//! Clauses are compiled as if nothing ever woke. What a pause must save is worked out when it first happens.

use std::rc::Rc;

use super::{Code, Compiler, Context, FRAME_HEADER, Instr, Pc, SPARE, Site, Slot, Word, live_slots};
use crate::term::Functor;

pub const WAKE: Functor = Functor::new(atom!("$wake"), 1);

pub struct Pause {
    /// The clause's own code.
    pub paused: Rc<Code>,
    /// The registers that are live.
    pub registers: Vec<Slot>,
    code: Rc<Code>,
}

impl Pause {
    /// Saves the registers, calls `'$wake'/1` on the spare register, and resumes the clause.
    pub fn start(&self) -> Pc {
        self.code.start().ahead(2)
    }

    /// A continuation that describes the clause's frame, if it has one.
    pub fn continuation(&self) -> Option<Pc> {
        self.paused.has_frame().then(|| self.code.start().ahead(1))
    }
}

impl Compiler<'_> {
    pub fn pause(&mut self, paused: Rc<Code>, position: usize) -> Pause {
        let (target, rest) = (paused.start().ahead(position), &paused.instrs[position..]);
        let (slots, registers): (Vec<_>, Vec<_>) = live_slots(rest)[0].iter().partition(|slot| slot.0 < 0);
        let site = |frame_size, held: Vec<(Slot, bool)>| {
            let kind = |wanted| {
                held.iter().filter(|&&(_, is_level)| is_level == wanted).map(|&(slot, _)| slot).collect()
            };
            Box::new(Site { frame_size, terms: kind(false), levels: kind(true), context: Context::Plain })
        };
        let own_size = if let Instr::Allocate { size, .. } = *paused.instrs[0] { size as usize } else { 0 };
        let own_site = site(own_size, slots.iter().map(|&slot| (slot, holds_level(rest, slot))).collect());

        let level = Slot::in_frame(registers.len());
        let saved =
            || registers.iter().enumerate().map(|(place, &register)| (register, Slot::in_frame(place)));
        let held =
            saved().map(|(register, place)| (place, holds_level(rest, register))).chain([(level, true)]);
        let size = FRAME_HEADER + registers.len() + 1;
        let mut instrs = vec![
            Instr::Alternative(own_site),
            Instr::Goto(target),
            Instr::Allocate { count: 0, saved: Default::default(), size: size as u32 },
            Instr::EntryLevel { to: level },
        ];
        instrs.extend(saved().map(|(register, to)| Instr::Move { to, from: register.into() }));
        instrs.push(Instr::Move { to: Slot(0), from: Slot(SPARE.into()).into() });
        instrs.push(Instr::Call { link: self.link(atom!("system"), WAKE), site: site(size, held.collect()) });
        instrs.extend(saved().map(|(to, place)| Instr::Move { to, from: place.into() }));
        instrs.push(Instr::Resume { level, target });
        let clause = paused.clause.clone();
        let code = Code { clause, _targets: vec![paused.clone()], ..Code::of(instrs) };
        Pause { paused, registers, code: self.code.add(code) }
    }
}

/// Registers are reused, so only the next use of a slot tells.
fn holds_level(instrs: &[Word], slot: Slot) -> bool {
    match instrs
        .iter()
        .map(|word| &**word)
        .find(|instr| instr.accesses().iter().any(|&(used, _)| used == slot))
    {
        Some(Instr::Cut { .. } | Instr::SoftCut { .. }) => true,
        Some(Instr::Call { site, .. }) => site.levels.contains(&slot),
        _ => false,
    }
}
