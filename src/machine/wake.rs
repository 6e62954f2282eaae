//! Running the goals that the binding of attributed variables has woken.
//!
//! They run after the head, after each goal, and whenever a call returns. Until the first such variable is
//! made, the machine runs a copy of its loop that does not look for them.

use std::rc::Rc;

use super::Machine;
use super::routine::fail;
use crate::compile::{Instr, Pause, Pc, SPARE, Slot, WAKE};
use crate::exception::Outcome;
use crate::term::Cell;

impl Machine {
    /// Gives a dereferenced variable a chain of attributes. It must be dereferenced again.
    pub fn set_attributes(&mut self, var: Cell, chain: Cell) {
        self.expect_wakes();
        self.heap.set_attributes(var, chain);
        self.note_constrained(var);
    }

    /// For `call_residue_vars/2`, which keeps a list in a global variable.
    pub fn note_constrained(&mut self, var: Cell) {
        if let Some(earlier) = self.global(atom!("$residue")).filter(|&list| list != atom!("off").into()) {
            let list = self.heap.list_with_tail([var], earlier);
            self.set_global(atom!("$residue"), list);
        }
    }

    fn expect_wakes(&mut self) {
        if !std::mem::replace(&mut self.code.wakes, true) {
            self.forget_code();
            self.code.forget_native();
        }
    }

    /// For code that unifies outside the run loop: propagates, and says what must run next, if anything.
    pub fn woken_goal(&mut self) -> Outcome<Option<Cell>> {
        if self.heap.has_woken() && !self.propagate_woken()? {
            self.heap.woken.truncate(self.heap.woken_floor);
            return Ok(Some(atom!("fail").into()));
        }
        Ok(self.heap.has_woken().then(|| {
            let woken = self.heap.take_woken();
            let goal = self.heap.compound(WAKE.name(), &[woken]);
            self.qualified(atom!("system"), goal)
        }))
    }

    /// Where to go instead of `pc`, if the woken goals are to run before it.
    #[inline(never)]
    pub(super) fn wake(&mut self, pc: Pc) -> Outcome<Option<Pc>> {
        let has_returned = pc == self.continuation && self.shallow.alternative == Pc::NONE;
        let pause = if has_returned { None } else { self.pause_after_goal(pc) };
        if !has_returned && pause.is_none() {
            return Ok(None);
        }
        if !self.propagate_woken()? {
            return Ok(Some(fail()));
        }
        if !self.heap.has_woken() {
            return Ok(None);
        }
        let woken = self.heap.take_woken();
        let Some(pause) = pause else {
            self.set_registers(0, &[woken]);
            let link = self.code.link(&mut self.program, atom!("system"), WAKE);
            return self.enter(&link).map(Some);
        };
        if self.shallow.alternative != Pc::NONE {
            self.deepen_for(&pause);
        }
        self.continuation = pause.continuation().unwrap_or(self.continuation);
        self.set_registers(SPARE.into(), &[woken]);
        Ok(Some(pause.start()))
    }

    fn pause_after_goal(&mut self, pc: Pc) -> Option<Rc<Pause>> {
        // The caller is about to be reached, and can do it for less.
        if matches!(pc.instr(), Instr::Proceed | Instr::Return) {
            return None;
        }
        if let Some(known) = self.code.pauses.get(&pc.bits()) {
            return known.clone();
        }
        let found = self.code.containing(pc).filter(|(code, position)| code.ends_goal(*position));
        let found = found.map(|(code, position)| (code.clone(), position));
        let pause = found.map(|(code, position)| Rc::new(self.compiler().pause(code, position)));
        self.code.pauses.insert(pc.bits(), pause.clone());
        pause
    }

    /// Turns the pending try into a choice point, which its `Commit` will cut.
    fn deepen_for(&mut self, pause: &Pause) {
        self.entry_level = self.choices.level();
        let Some(position) = pause.paused.position(self.shallow.alternative.bits()) else {
            return self.deepen_try(pause.paused.arity);
        };
        let key = self.shallow.alternative.bits() + 1;
        let other = self.code.pauses.get(&key).cloned().flatten();
        let other = other.unwrap_or_else(|| Rc::new(self.compiler().pause(pause.paused.clone(), position)));
        self.code.pauses.insert(key, Some(other.clone()));
        self.continuation = other.continuation().unwrap_or(self.continuation);
        self.deepen_try(other.registers.last().map_or(0, |last| last.number() + 1));
        for (register, saved) in (0..).zip(self.choices.saved_mut(self.choices.level())) {
            if !other.registers.contains(&Slot(register)) {
                *saved = Cell::NIL;
            }
        }
    }
}
