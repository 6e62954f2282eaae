//! Calling predicates that are written in Rust.

use super::Machine;
use super::routine::{Routine, fail};
use crate::compile::{Callee, Pc};
use crate::exception::Outcome;
use crate::program::builtin::{Action, Builtin, Function, Search, Solutions};
use crate::term::{Atom, Cell};

/// A built-in that may have more answers.
pub(super) struct PendingSearch {
    /// Of its choice point. A cut leaves the entry behind, until another needs its place.
    level: usize,
    callee: Callee,
    search: Box<dyn Search>,
}

static RESUME_SEARCH: Routine = Routine::new(resume_search);
static RESUME_BETWEEN: Routine = Routine::new(resume_between);

impl Machine {
    #[inline(always)]
    pub(super) fn invoke<T>(
        &mut self,
        builtin: &Builtin,
        module: Atom,
        function: Function<T>,
        args: &[Cell],
    ) -> Outcome<T> {
        self.count_builtin()?;
        self.context = module;
        self.effects += u64::from(!builtin.pure);
        function(self, args).map_err(|exception| self.blame(exception, builtin.functor(), args))
    }

    fn attempt(&mut self, callee: Callee, mut search: Box<dyn Search>) -> Outcome<Pc> {
        let args = self.arguments(callee.functor.arity());
        self.count_builtin()?;
        self.push_choice(RESUME_SEARCH.pc(), args.len());
        self.context = callee.module;
        let success =
            search.attempt(self, &args).map_err(|exception| self.blame(exception, callee.functor, &args))?;
        let level = self.choices.level();
        if search.is_exhausted() {
            self.pop_choice();
        } else {
            while self.searches.pop_if(|stale| stale.level >= level).is_some() {}
            self.searches.push(PendingSearch { level, callee, search });
        }
        Ok(self.proceed_if(success))
    }

    /// A failure-driven loop may make no call at all, so going round counts as one.
    #[inline(always)]
    pub(crate) fn count_retry(&mut self) -> Outcome<()> {
        if self.spend_fuel() { self.safe_point(self.restored) } else { Ok(()) }
    }
}

pub(super) fn call_determinate(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let args = m.arguments(callee.functor.arity());
    let predicate = m.program.get(callee.predicate);
    let success = match (predicate.builtin, predicate.foreign.clone()) {
        (Some(builtin @ &Builtin { action: Action::Det(function) | Action::Reentrant(function), .. }), _) => {
            m.invoke(builtin, callee.module, function, &args)?
        }
        (_, Some(function)) => {
            m.context = callee.module;
            m.note_side_effect();
            function(m, &args).map_err(|exception| m.blame(exception, callee.functor, &args))?
        }
        _ => false,
    };
    if success && m.heap.has_stale_marks() {
        m.collect(0);
    }
    Ok(m.proceed_if(success))
}

pub fn start_search(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let Some(builtin @ &Builtin { action: Action::Nondet(function), .. }) =
        m.program.get(callee.predicate).builtin
    else {
        unreachable!("only these are linked here")
    };
    let args = m.arguments(callee.functor.arity());
    match m.invoke(builtin, callee.module, function, &args)? {
        Solutions::Decided(success) => Ok(m.proceed_if(success)),
        Solutions::Search(search) => m.attempt(*callee, search),
        Solutions::Integers { variable, low, high } => {
            m.set_registers(0, &[variable, low, high]);
            Ok(next_integer(m))
        }
    }
}

/// `arg/3` can enumerate, yet nearly always is given its position, and then needs none of that.
pub(super) fn select_argument(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    match (m.register(0).as_int(), m.heap.as_compound(m.register(1))) {
        (Some(position @ 1..), Some(term)) if position as usize <= term.arity() => {
            let unified = m.heap.unify(m.register(2), m.heap.arg(term, position as usize - 1));
            Ok(m.proceed_if(unified))
        }
        _ => start_search(m, callee),
    }
}

fn resume_search(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    let level = m.choices.level_after_saving(m.restored);
    m.count_retry()?;
    while m.searches.pop_if(|stale| stale.level > level).is_some() {}
    let Some(pending) = m.searches.pop() else { return Ok(fail()) };
    m.attempt(pending.callee, pending.search)
}

fn resume_between(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    m.count_retry()?;
    Ok(next_integer(m))
}

#[inline(always)]
fn next_integer(m: &mut Machine) -> Pc {
    let [variable, low, high] = [0, 1, 2].map(|number| m.register(number));
    if low != high {
        m.stack.cells_mut()[1] = Cell::int(low.int_value() + 1);
        m.push_choice(RESUME_BETWEEN.pc(), 3);
    }
    m.heap.bind(variable, low);
    m.continuation
}
