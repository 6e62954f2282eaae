//! The ports of a call, and sets of them.

use colored::{ColoredString, Colorize};

use crate::term::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Port {
    Call,
    Exit,
    Redo,
    Fail,
    Exception,
    /// The head of a clause has matched.
    Unify,
}

impl Port {
    pub fn label(self) -> ColoredString {
        let name = format!("{self:?}:").bold();
        match self {
            Port::Call | Port::Exit => name.green(),
            Port::Redo => name.yellow(),
            Port::Fail => name.red(),
            Port::Exception => name.magenta(),
            Port::Unify => name.blue(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Ports(u8);

impl Ports {
    pub const USUAL: Ports = Ports::of(&[Port::Call, Port::Exit, Port::Redo, Port::Fail, Port::Exception]);

    const fn of(ports: &[Port]) -> Ports {
        match ports {
            [] => Ports(0),
            [first, rest @ ..] => Ports(1 << *first as u8 | Ports::of(rest).0),
        }
    }

    /// One port, or a group.
    pub fn named(name: Atom) -> Option<Ports> {
        Some(Ports::of(match name.text() {
            "call" | "loose" => &[Port::Call],
            "exit" => &[Port::Exit],
            "redo" => &[Port::Redo],
            "fail" => &[Port::Fail],
            "exception" => &[Port::Exception],
            "unify" => &[Port::Unify],
            "none" | "off" => &[],
            "half" => &[Port::Call, Port::Redo],
            "tight" => &[Port::Call, Port::Redo, Port::Fail, Port::Exception],
            "all" | "full" => return Some(Ports::USUAL.with(Ports::of(&[Port::Unify]))),
            _ => return None,
        }))
    }

    pub fn with(self, others: Ports) -> Ports {
        Ports(self.0 | others.0)
    }

    pub fn without(self, others: Ports) -> Ports {
        Ports(self.0 & !others.0)
    }

    pub(super) fn contains(self, port: Port) -> bool {
        self.0 & Ports::of(&[port]).0 != 0
    }
}
