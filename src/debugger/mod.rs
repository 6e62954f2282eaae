//! The four-port debugger. While it is on, queries run on the stepper in place of the machine.

pub mod controls;
mod ports;
mod session;

pub use ports::Ports;

use crate::answer::Goal;
use crate::machine::Machine;
use crate::term::Functor;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Mode {
    #[default]
    Off,
    /// Each query runs until it meets a spy point or `trace/0`.
    Debug,
    /// Each query shows its first port.
    Trace,
}

/// Which port of the running query shows next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    Creep,
    /// The next of a spied predicate.
    Leap,
    /// The next that is not within this call.
    Skip {
        call: usize,
        depth: usize,
    },
}

pub struct Debugger {
    mode: Mode,
    /// There is one while a query runs on the stepper.
    pace: Option<Pace>,
    pub spied: Vec<Functor>,
    /// The ports that wait for a key.
    pub leashed: Ports,
    pub visible: Ports,
}

impl Default for Debugger {
    fn default() -> Debugger {
        Debugger {
            mode: Mode::Off,
            pace: None,
            spied: Vec::new(),
            leashed: Ports::USUAL,
            visible: Ports::USUAL,
        }
    }
}

impl Debugger {
    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn set_mode(&mut self, mode: Mode) {
        self.mode = mode;
        self.pace = self.pace.map(|_| self.first_pace());
    }

    /// Whether it sees the running query.
    pub fn is_attached(&self) -> bool {
        self.pace.is_some()
    }

    fn first_pace(&self) -> Pace {
        if self.mode == Mode::Trace { Pace::Creep } else { Pace::Leap }
    }
}

impl Machine {
    pub fn debugger(&mut self) -> &mut Debugger {
        self.state()
    }

    /// For explaining a goal: a `trace/0` in it neither starts the debugger nor promises to.
    pub fn without_debugger<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let debugger = self.debugger();
        let outer = (debugger.mode, debugger.pace.replace(Pace::Leap));
        let result = work(self);
        let debugger = self.debugger();
        (debugger.mode, debugger.pace) = outer;
        result
    }

    pub fn set_spy_point(&mut self, functor: Functor, is_on: bool) {
        let spied = &mut self.debugger().spied;
        spied.retain(|&other| other != functor);
        spied.extend(is_on.then_some(functor));
        self.announce_spy_point(if is_on { "on" } else { "removed from" }, functor);
    }

    pub fn announce_spy_point(&mut self, state: &str, functor: Functor) {
        let name = self.show_with_letters(functor.name().into());
        self.print_aside(&format!("% Spy point {state} {name}/{}\n", functor.arity()));
    }

    /// Whether the debugger is on, or one of the query's own goals switches it on.
    pub fn wants_debugger(&mut self, goal: &Goal) -> bool {
        let mut pending = vec![goal.term];
        while let Some(goal) = pending.pop() {
            let Some(goal) = self.heap.as_callable(goal) else { continue };
            match goal.functor.parts() {
                (atom!(",") | atom!(";") | atom!("->") | atom!("*->"), 2) | (atom!("\\+"), 1) => {
                    pending.extend(self.heap.args(goal));
                }
                (atom!("trace") | atom!("debug"), 0) | (atom!("spy"), 1) => {
                    let found = self.program.visible(atom!("user"), goal.functor);
                    if found.is_none_or(|id| self.program.get(id).builtin.is_some()) {
                        return true;
                    }
                }
                _ => {}
            }
        }
        self.debugger().mode != Mode::Off
    }
}
