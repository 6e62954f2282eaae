//! `catch/3`, `setup_call_cleanup/3`, and the way of an exception through their choice points.
//!
//! Each makes a frame and a choice point. A catch is active while its frame is part of the continuation.

use super::Machine;
use super::routine::{EMPTY_FRAME, Routine, fail};
use crate::compile::{Callee, Pc};
use crate::exception::{Exception, Outcome, Unwind};
use crate::term::Cell;

/// Saves the module, the catcher and the recovery.
static CATCH: Routine = Routine::new(|_, _| Ok(fail()));
static LEAVE_CATCH: Routine = Routine::returned_to(&EMPTY_FRAME, leave_catch);
/// Saves the level of the next older one, the catcher and the handler.
static CLEANUP: Routine = Routine::new(cleanup_after_failure);
static LEAVE_CLEANUP: Routine = Routine::returned_to(&EMPTY_FRAME, leave_cleanup);

/// `catch(Goal, Catcher, Recovery)`.
pub fn catch(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let goal = m.register(0);
    m.set_registers(0, &[callee.module.into()]);
    m.return_to(&LEAVE_CATCH, &[]);
    m.push_choice(CATCH.pc(), 3);
    m.call(callee.module, goal)
}

fn leave_catch(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    if m.is_newest_choice(&CATCH) {
        m.pop_choice();
    }
    m.deallocate();
    Ok(m.continuation)
}

/// `'$call_cleanup'(Goal, Catcher, Handler)`.
pub fn call_cleanup(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let goal = m.register(0);
    m.note_side_effect();
    m.set_registers(0, &[Cell::size(m.cleanup_level)]);
    m.return_to(&LEAVE_CLEANUP, &[]);
    m.push_choice(CLEANUP.pc(), 3);
    m.cleanup_level = m.choices.level();
    m.call(callee.module, goal)
}

fn leave_cleanup(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    let is_over = m.is_newest_choice(&CLEANUP);
    m.deallocate();
    if is_over {
        m.clean_up(atom!("exit").into())?;
    }
    Ok(m.continuation)
}

fn cleanup_after_failure(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    m.run_handler([0, 1, 2].map(|number| m.register(number)), atom!("fail").into())?;
    Ok(fail())
}

impl Machine {
    pub(crate) fn is_newest_choice(&self, kind: &'static Routine) -> bool {
        self.choices.newest().alternative == kind.pc() && self.choices.newest().frame == self.frame
    }

    fn saved_three(&self, level: usize) -> [Cell; 3] {
        std::array::from_fn(|number| self.choices.saved(level)[number])
    }

    /// Removes the newest clean-up choice point and all above it, and runs its handler.
    fn clean_up(&mut self, reason: Cell) -> Outcome<()> {
        let saved = self.saved_three(self.cleanup_level);
        self.drop_choices(self.choices.get(self.cleanup_level).below);
        self.run_handler(saved, reason)
    }

    fn run_handler(&mut self, [older, catcher, handler]: [Cell; 3], reason: Cell) -> Outcome<()> {
        self.cleanup_level = older.int_value() as usize;
        let goal = if self.heap.deref(catcher).is_var() && !self.heap.deref(catcher).is_attributed() {
            self.heap.unify(catcher, reason);
            handler
        } else {
            let test = self.heap.compound(atom!("="), &[catcher, reason]);
            self.heap.compound(atom!(","), &[test, handler])
        };
        self.solve_once(atom!("user"), goal).map(|_| ())
    }

    /// Every handler runs; the first exception among them is raised, unless a later one ends the query.
    #[cold]
    pub(super) fn cut_with_cleanups(&mut self, level: usize) -> Outcome<()> {
        let mut outcome: Outcome<()> = Ok(());
        while self.cleanup_level > level {
            outcome = match (outcome, self.clean_up(atom!("!").into())) {
                (Err(first), Err(next)) if first.unwind().is_none() && next.unwind().is_some() => Err(next),
                (first, next) => first.and(next),
            };
        }
        self.drop_choices(level);
        outcome
    }

    /// The level of the innermost active `catch/3` of the running query.
    fn active_catch(&self) -> Option<usize> {
        let mut frame = self.frame;
        self.choices.levels_above(self.base).find(|&level| {
            let choice = self.choices.get(level);
            if choice.alternative != CATCH.pc() {
                return false;
            }
            while frame > choice.frame {
                frame = self.stack.caller(frame).0;
            }
            frame == choice.frame
        })
    }

    /// Returns to the state of the choice point at `level`, which stays. The exception that is on its way
    /// wins over any ball that a handler throws, but not over a halt or an interrupt, which is the result.
    pub(crate) fn unwind_to(&mut self, level: usize, exception: Option<&Exception>) -> Option<Unwind> {
        self.shallow.alternative = Pc::NONE;
        let mut ending = None;
        while self.cleanup_level > level {
            self.return_to_state(self.cleanup_level);
            let ball = exception.map(|exception| exception.to_term(&mut self.heap));
            let reason =
                ball.map_or(atom!("!").into(), |ball| self.heap.compound(atom!("exception"), &[ball]));
            let fault = std::mem::take(&mut self.fault);
            ending = ending.or(self.clean_up(reason).err().and_then(|raised| raised.unwind()));
            self.fault = fault;
        }
        self.return_to_state(level);
        while self.gatherings.pop_if(|gathering| gathering.level >= level).is_some() {}
        self.tables.abandon_above(level);
        ending
    }

    fn return_to_state(&mut self, level: usize) {
        self.drop_choices(level);
        let choice = *self.choices.newest();
        self.heap.restore(choice.trail_top, choice.heap_top);
        (self.frame, self.continuation) = (choice.frame, choice.continuation);
    }

    /// The start of the recovery goal that takes the exception. If none does, the query is unwound and
    /// the exception is the error.
    #[cold]
    pub(super) fn recover(&mut self, exception: Exception) -> Outcome<Outcome<Pc>> {
        // No handler of `call_with_inference_limit/3` will see it, to lift the limit.
        if exception.unwind().is_some() {
            self.limits.inferences = u64::MAX;
        }
        if !exception.is_saved() {
            self.note_origin();
        }
        self.heap.refused = None;
        let mut exception = exception.saved(&mut self.heap);
        while let Some(level) = self.active_catch().filter(|_| exception.unwind().is_none()) {
            if let Some(ending) = self.unwind_to(level, Some(&exception)) {
                exception = ending.into();
                break;
            }
            let [module, catcher, recovery] = self.saved_three(level);
            let ball = exception.to_term(&mut self.heap);
            let is_caught = self.heap.unify(catcher, ball);
            self.pop_choice();
            self.deallocate();
            if is_caught {
                self.release_memory();
                return Ok(self.woken_goal().and_then(|woken| {
                    let goal =
                        woken.map_or(recovery, |woken| self.heap.compound(atom!(","), &[woken, recovery]));
                    self.call(module.as_atom().unwrap_or(atom!("user")), goal)
                }));
            }
        }
        let ending = self.unwind_to(self.base, Some(&exception));
        self.pop_choice();
        Err(ending.filter(|_| exception.unwind().is_none()).map_or(exception, Exception::from))
    }
}
