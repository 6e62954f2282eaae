//! Evaluation of any expression, on an explicit stack.

use smallvec::{SmallVec, smallvec};

use super::mixed::{checked, to_float};
use super::quick::{self, Small};
use super::rounding::Rounding;
use super::table::{self, Body, Function};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Compound, Functor, Number, View};

/// Steps between looks at the interrupt flag. The first look also checks for a cycle.
const STEPS_PER_POLL: usize = 1 << 12;

enum Task {
    Evaluate(Cell),
    Apply(&'static Function),
    SetRounding(Rounding),
}

struct Evaluation {
    tasks: SmallVec<[Task; 16]>,
    values: SmallVec<[Number; 8]>,
    rounding: Rounding,
}

impl Machine {
    #[inline]
    pub fn evaluate(&mut self, expression: Cell) -> Outcome<Number> {
        match quick::evaluate(&self.heap, expression, &self.flags) {
            Some(value) => Ok(value.into()),
            None => self.evaluate_generally(expression),
        }
    }

    /// `name(x)`, for an evaluable `name/1`.
    pub fn apply_unary(&mut self, name: Atom, x: Number) -> Outcome<Number> {
        match Small::of(&x).and_then(|x| quick::unary(name, x)) {
            Some(value) => Ok(value.into()),
            None => function(Functor::new(name, 1))?.apply(self, &mut [x]),
        }
    }

    /// `name(x, y)`, for an evaluable `name/2`.
    pub fn apply_binary(&mut self, name: Atom, x: Number, y: Number) -> Outcome<Number> {
        match Small::of(&x).zip(Small::of(&y)).and_then(|(x, y)| quick::binary(name, x, y, &self.flags)) {
            Some(value) => Ok(value.into()),
            None => function(Functor::new(name, 2))?.apply(self, &mut [x, y]),
        }
    }

    #[inline(never)]
    fn evaluate_generally(&mut self, expression: Cell) -> Outcome<Number> {
        if self.heap.is_number(expression) {
            return leaf_value(self, expression);
        }
        let tasks = smallvec![Task::Evaluate(expression)];
        let mut evaluation = Evaluation { tasks, values: SmallVec::new(), rounding: Rounding::Nearest };
        let mut steps = 0;
        while let Some(task) = evaluation.tasks.pop() {
            evaluation.perform(self, task)?;
            steps += 1;
            if steps % STEPS_PER_POLL == 0 {
                if steps == STEPS_PER_POLL && !self.heap.is_acyclic(expression) {
                    return Err(Exception::type_error(atom!("expression"), expression).because("cyclic term"));
                }
                self.check_interrupts()?;
            }
        }
        Ok(evaluation.values.swap_remove(0))
    }
}

fn function(functor: Functor) -> Outcome<&'static Function> {
    table::find(functor).ok_or_else(|| Exception::type_error(atom!("evaluable"), functor))
}

impl Evaluation {
    fn perform(&mut self, m: &mut Machine, task: Task) -> Outcome<()> {
        match task {
            Task::SetRounding(rounding) => self.rounding = rounding,
            Task::Apply(function) => {
                let first = self.values.len() - function.body.arity();
                let value = self.rounding.apply(m, function, &mut self.values[first..])?;
                self.values.truncate(first);
                self.values.push(value);
            }
            Task::Evaluate(term) => match m.heap.as_callable(term) {
                Some(call) if call.functor != Functor::LIST || m.flags.iso => self.schedule(m, call)?,
                _ => self.values.push(leaf_value(m, term)?),
            },
        }
        Ok(())
    }

    fn schedule(&mut self, m: &Machine, call: Compound) -> Outcome<()> {
        let function = function(call.functor)?;
        if let Body::RoundToward = function.body {
            let outer = std::mem::replace(&mut self.rounding, Rounding::read(m, m.heap.arg(call, 1))?);
            self.tasks.extend([Task::SetRounding(outer), Task::Evaluate(m.heap.arg(call, 0))]);
        } else {
            self.tasks.push(Task::Apply(function));
            self.tasks.extend(m.heap.args(call).rev().map(Task::Evaluate));
        }
        Ok(())
    }
}

/// A number, or the code of the one character in a string or a list.
fn leaf_value(m: &mut Machine, term: Cell) -> Outcome<Number> {
    if let Some(number) = m.heap.number(term) {
        if number.bits() > Number::QUICK_BITS {
            m.check_interrupts()?;
        }
        return Ok(number);
    }
    let too_long = || Exception::type_error(atom!("[]"), term).because("\"x\" must hold one character");
    let character = if let Some(text) = m.heap.text(term) {
        text.parse::<char>().map_err(|_| too_long())?
    } else {
        let (head, tail) = m.heap.as_cons(term).ok_or_else(Exception::instantiation)?;
        if tail != Cell::NIL {
            return Err(too_long());
        }
        match m.heap.view(head) {
            View::Int(code) if code >= 0 => return Ok(Number::Int(code)),
            _ => head
                .as_atom()
                .and_then(Atom::as_char)
                .ok_or_else(|| Exception::expected(atom!("character"), head))?,
        }
    };
    Ok(Number::Int(u32::from(character).into()))
}

impl Function {
    /// Uses up `operands`, which are as many as the function takes.
    pub(super) fn apply(&self, m: &mut Machine, operands: &mut [Number]) -> Outcome<Number> {
        if self.impure {
            m.note_side_effect();
        }
        let result = self.compute(m, operands).and_then(|result| m.ensure_size(&result).map(|()| result));
        result.map_err(|error| error.raised_by(self.functor()))
    }

    fn compute(&self, m: &mut Machine, operands: &mut [Number]) -> Outcome<Number> {
        let mut take = |position: usize| std::mem::replace(&mut operands[position], Number::Int(0));
        match self.body {
            Body::Nullary(function) => Ok(function(m)),
            Body::Real(function) => {
                let x = to_float(&take(0))?;
                if m.flags.iso && x == 0.0 && self.name == atom!("log") {
                    return Err(Exception::evaluation(atom!("undefined")));
                }
                checked(function(x))
            }
            Body::Unary(function) => function(m, take(0)),
            Body::Binary(function) => function(m, take(0), take(1)),
            Body::OnInteger(function) => {
                let x = m.integer_operand(take(0))?;
                function(m, x).map(Number::from)
            }
            Body::OnIntegers(function) => {
                let (x, y) = (m.integer_operand(take(0))?, m.integer_operand(take(1))?);
                function(m, x, y).map(Number::from)
            }
            Body::Ternary(function) => function(m, take(0), take(1), take(2)),
            Body::RoundToward => Err(Exception::type_error(atom!("atom"), m.heap.put_number(&take(1)))),
        }
    }
}
