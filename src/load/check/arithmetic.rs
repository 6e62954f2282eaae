//! Arithmetic that cannot work, whatever the values.

use super::{Body, finding};
use crate::arith::is_evaluable;
use crate::machine::Machine;
use crate::message::Diagnostic;
use crate::program::body::Call;
use crate::term::{Cell, Functor};

impl Machine {
    pub(super) fn check_arithmetic(&self, body: &Body) -> Vec<Diagnostic> {
        let mut findings = Vec::new();
        for call in body.calls.iter().filter(|call| call.goal.arity() == 2 && call.functor.arity() == 2) {
            let sides = [self.heap.arg(call.goal, 0), self.heap.arg(call.goal, 1)];
            let expressions = match call.goal.name() {
                atom!("is") => &sides[1..],
                atom!("<") | atom!(">") | atom!("=<") | atom!(">=") | atom!("=:=") | atom!("=\\=") => {
                    &sides[..]
                }
                atom!("=") => &[],
                _ => continue,
            };
            if matches!(call.goal.name(), atom!("is") | atom!("=")) && self.is_update(sides) {
                findings.push(self.assignment(body, call, sides));
            }
            let unknown = expressions.iter().find_map(|&expression| self.unknown_function(expression));
            findings.extend(unknown.map(|function| self.no_function(body, function)));
        }
        findings
    }

    /// Whether the right side computes a new value from the variable on the left.
    fn is_update(&self, [left, right]: [Cell; 2]) -> bool {
        self.heap.as_compound(right).is_some_and(|operation| {
            left.is_var()
                && matches!(operation.functor.parts(), (atom!("+") | atom!("-") | atom!("*") | atom!("/"), 2))
                && self.heap.args(operation).any(|operand| self.heap.identical(operand, left))
        })
    }

    fn assignment(&self, body: &Body, call: &Call, sides: [Cell; 2]) -> Diagnostic {
        let [variable, value] = sides.map(|side| self.source_text(side, &body.names));
        let operator = call.goal.name();
        let message =
            format!("`{variable} {operator} {value}` does not change {variable}: a variable keeps its value");
        finding("assignment", message, self.spot_phrase(body.place, &[&variable, operator.text(), &variable]))
            .help(format!("give the new value a new name: `{variable}1 is {value}`"))
    }

    /// The first part of an expression that is neither a number, a variable nor a function.
    fn unknown_function(&self, expression: Cell) -> Option<Functor> {
        let mut pending = vec![expression];
        while let Some(part) = pending.pop() {
            let Some(function) = self.heap.as_callable(part) else { continue };
            match function.functor.parts() {
                (atom!("."), 2) => {}
                // Its second argument names a way of rounding.
                (atom!("roundtoward"), 2) => pending.push(self.heap.arg(function, 0)),
                _ if is_evaluable(function.functor) => pending.extend(self.heap.args(function).rev()),
                _ => return Some(function.functor),
            }
        }
        None
    }

    fn no_function(&self, body: &Body, function: Functor) -> Diagnostic {
        let message = format!("{} is not an arithmetic function", self.indicator_text(function));
        finding("not_a_function", message, self.spot_use(body.place, function.name().text()))
            .help(self.advice_on_function(function))
    }
}
