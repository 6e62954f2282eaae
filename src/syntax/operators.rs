//! The operator table. A module sees its own operators, then those of `user`, then the standard ones.

use crate::term::Atom;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Specifier {
    Xfx,
    Xfy,
    Yfx,
    Fy,
    Fx,
    Xf,
    Yf,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub specifier: Specifier,
}

/// What one name is as an operator.
#[derive(Clone, Copy, Default, Debug)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

#[derive(Default)]
pub struct Operators {}

impl Operators {
    /// Priority 0 removes the operator.
    pub fn define(&mut self, module: Atom, name: Atom, operator: Operator) {
        todo!()
    }

    pub fn roles(&self, module: Atom, name: Atom) -> Roles {
        todo!()
    }
}
