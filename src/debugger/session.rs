//! One query under the debugger: showing its ports, and obeying keys.

use std::io::{self, IsTerminal};

use super::ports::Port;
use super::{Debugger, Mode, Pace};
use crate::answer::Goal;
use crate::exception::{Outcome, Unwind};
use crate::explain::conflict;
use crate::explain::stepper::{Call, CallKind, Control, Event, Observer, OnLoop, Stepper};
use crate::machine::Machine;
use crate::platform::RawTerminal;
use crate::term::Cell;

/// How many of the goals on the stack `g` lists.
const GOALS_SHOWN: usize = 20;
const HELP: &str = "\
    c, space, Enter  creep to the next port      r  retry this goal
    s  skip to the end of this goal              f  fail this goal
    u  up: skip to the end of its parent         g  goals on the stack
    l  leap to the next spy point                n  no debug: run on
    +  spy this predicate                        a  abort the query
    -  stop spying it                            h  help
";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Command {
    Creep,
    Skip,
    Up,
    Leap,
    Retry,
    Fail,
    Abort,
    NoDebug,
    Goals,
    Spy,
    NoSpy,
    Help,
}

impl Command {
    /// With the word that is echoed.
    fn of(key: Option<char>) -> (Command, &'static str) {
        match key {
            Some('c' | ' ' | '\n' | '\r') => (Command::Creep, "creep"),
            Some('s') => (Command::Skip, "skip"),
            Some('u') => (Command::Up, "up"),
            Some('l') => (Command::Leap, "leap"),
            Some('r') => (Command::Retry, "retry"),
            Some('f') => (Command::Fail, "fail"),
            Some('a' | '\x04') | None => (Command::Abort, "abort"),
            Some('n') => (Command::NoDebug, "no debug"),
            Some('g') => (Command::Goals, "goals"),
            Some('+') => (Command::Spy, "spy this"),
            Some('-') => (Command::NoSpy, "no spy"),
            Some('h' | '?') => (Command::Help, "help"),
            Some(_) => (Command::Help, "unknown key"),
        }
    }
}

struct Session<'a> {
    visit: &'a mut dyn FnMut(&mut Machine, bool) -> Outcome,
    answers: u64,
    /// A person is there to press keys.
    is_attended: bool,
    /// A call is being made again only to fail, as that is the way to drop its alternatives.
    is_failing: bool,
}

impl Machine {
    /// As `each_answer`, showing the ports.
    pub fn debug_each_answer(
        &mut self,
        goal: &Goal,
        visit: &mut dyn FnMut(&mut Machine, bool) -> Outcome,
    ) -> Outcome<u64> {
        let mut session =
            Session { visit, answers: 0, is_attended: io::stdin().is_terminal(), is_failing: false };
        let debugger = self.debugger();
        let outer = debugger.pace.replace(debugger.first_pace());
        let outcome =
            Stepper::run(self, atom!("user"), goal.term, &goal.variables, OnLoop::AsMachine, &mut session);
        self.debugger().pace = outer;
        outcome.map(|()| session.answers)
    }
}

impl Observer for Session<'_> {
    fn keeps_text(&self) -> bool {
        false
    }

    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        tell_constraints(m, stepper, &event)?;
        let (port, call, ball) = match event {
            Event::Call(_) if std::mem::take(&mut self.is_failing) => return Ok(Control::Fail),
            Event::Call(call) => (Port::Call, call, None),
            Event::Exit(call) => (Port::Exit, call, None),
            Event::Redo(call) => (Port::Redo, call, None),
            Event::Fail(call) => (Port::Fail, call, None),
            Event::Resolved { call, .. } => (Port::Unify, call, None),
            Event::Exception { call: Some(call), ball } => (Port::Exception, call, Some(ball)),
            Event::Answer => return self.answer(m, stepper),
            _ => return Ok(Control::Continue),
        };
        let stop = Stop { stepper, port, call, ball };
        if !stop.is_shown(m) {
            return Ok(Control::Continue);
        }
        if !(self.is_attended && m.debugger().leashed.contains(port)) {
            let line = stop.line(m);
            m.print_aside(&(line + "\n"));
            return Ok(Control::Continue);
        }
        loop {
            let command = stop.ask(m)?;
            if let Some(control) = stop.obey(m, command)? {
                self.is_failing = command == Command::Fail && control == Control::Retry(call.id);
                return Ok(control);
            }
        }
    }
}

/// While creeping: a line for the domains that a step narrows, or for the constraint that refuses it.
fn tell_constraints(m: &mut Machine, stepper: &Stepper, event: &Event) -> Outcome<()> {
    if m.debugger().mode == Mode::Off || m.debugger().pace != Some(Pace::Creep) {
        return Ok(());
    }
    let line = match *event {
        Event::Mismatch { call, clause, head } => conflict::of_clause(m, stepper, call, clause, head)?
            .map(|reason| format!("{} is {reason}", stepper.show(m, head))),
        Event::Fail(call) => conflict::of_call(m, stepper, call)?,
        _ => stepper.narrowing().text(),
    };
    if let Some(line) = line {
        m.print_aside(&format!("     % {line}\n"));
    }
    Ok(())
}

impl Session<'_> {
    fn answer(&mut self, m: &mut Machine, stepper: &Stepper) -> Outcome<Control> {
        self.answers += 1;
        let more = stepper.has_alternatives();
        Ok(if (self.visit)(m, more)? && more { Control::Continue } else { Control::Stop })
    }
}

/// A call at one of its ports.
struct Stop<'a> {
    stepper: &'a Stepper,
    port: Port,
    call: &'a Call,
    ball: Option<Cell>,
}

impl Stop<'_> {
    fn is_spied(&self, m: &mut Machine) -> bool {
        m.heap.as_callable(self.call.goal).is_some_and(|goal| m.debugger().spied.contains(&goal.functor))
    }

    /// Nobody wants to step through `notrace`, `help` or `halt`.
    fn steers_debugger(&self, m: &Machine) -> bool {
        let functor = m.heap.as_callable(self.call.goal).map(|goal| goal.functor);
        self.call.kind == CallKind::Library
            && functor.is_some_and(|functor| {
                matches!(functor.name(), atom!("halt") | atom!("help"))
                    || super::controls::steers_debugger(functor)
            })
    }

    /// A leap or a skip ends here, if this is what it was waiting for.
    fn is_shown(&self, m: &mut Machine) -> bool {
        let &mut Debugger { mode, pace, .. } = m.debugger();
        let has_arrived = match pace {
            _ if mode == Mode::Off => false,
            Some(Pace::Creep) => true,
            Some(Pace::Skip { call, .. }) if call == self.call.id => {
                !matches!(self.port, Port::Redo | Port::Unify)
            }
            Some(Pace::Skip { depth, .. }) => self.call.depth <= depth,
            Some(Pace::Leap) | None => self.is_spied(m),
        };
        if has_arrived {
            m.debugger().pace = Some(Pace::Creep);
        }
        has_arrived && m.debugger().visible.contains(self.port) && !self.steers_debugger(m)
    }

    fn line(&self, m: &mut Machine) -> String {
        let mark = if self.is_spied(m) { '*' } else { ' ' };
        let label = self.port.label();
        let label = if m.reporter.colored { label.to_string() } else { label.input };
        let goal = self.stepper.show(m, self.call.goal);
        let ball = self.ball.map(|ball| format!(" raises {}", self.stepper.show(m, ball)));
        format!(" {mark} {label} ({}) {goal}{}", self.call.depth, ball.unwrap_or_default())
    }

    fn ask(&self, m: &mut Machine) -> Outcome<Command> {
        // Before the line shows, so that not even the quickest key is echoed.
        let keyboard = RawTerminal::enter();
        let line = self.line(m);
        m.print_aside(&(line + " ? "));
        let key = m.read_reply(&keyboard);
        let (command, word) = key.as_ref().map_or((Command::Abort, ""), |&key| Command::of(key));
        m.streams.print_error(&format!("{word}\n"));
        key.map(|_| command)
    }

    /// `None` if the port is to ask again.
    fn obey(&self, m: &mut Machine, command: Command) -> Outcome<Option<Control>> {
        let Call { id, parent, depth, .. } = *self.call;
        let is_inside = matches!(self.port, Port::Call | Port::Redo | Port::Unify);
        match command {
            Command::Skip if is_inside => m.debugger().pace = Some(Pace::Skip { call: id, depth }),
            Command::Up => {
                m.debugger().pace = Some(Pace::Skip { call: parent.unwrap_or(id), depth: depth - 1 })
            }
            Command::Leap => m.debugger().pace = Some(Pace::Leap),
            Command::NoDebug => m.debugger().set_mode(Mode::Off),
            Command::Creep | Command::Skip => {}
            Command::Fail if self.port == Port::Fail => {}
            Command::Fail if matches!(self.port, Port::Call | Port::Redo) => return Ok(Some(Control::Fail)),
            Command::Retry | Command::Fail => return Ok(Some(Control::Retry(id))),
            Command::Abort => return Err(Unwind::Abort.into()),
            Command::Goals | Command::Spy | Command::NoSpy | Command::Help => {
                self.assist(m, command);
                return Ok(None);
            }
        }
        Ok(Some(Control::Continue))
    }

    /// The commands that leave the query where it is.
    fn assist(&self, m: &mut Machine, command: Command) {
        match (command, m.heap.as_callable(self.call.goal)) {
            (Command::Goals, _) => self.list_goals(m),
            (Command::Spy | Command::NoSpy, Some(goal)) => {
                m.set_spy_point(goal.functor, command == Command::Spy)
            }
            _ => m.print_aside(&format!("    {HELP}")),
        }
    }

    fn list_goals(&self, m: &mut Machine) {
        let above = self.stepper.ancestors(self.call);
        for call in std::iter::once(self.call).chain(above).take(GOALS_SHOWN) {
            let goal = self.stepper.show(m, call.goal);
            m.print_aside(&format!("    [{}] {goal}\n", call.depth));
        }
        if self.call.depth > GOALS_SHOWN {
            m.print_aside(&format!("    and {} more\n", self.call.depth - GOALS_SHOWN));
        }
    }
}
