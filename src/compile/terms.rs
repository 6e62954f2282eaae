//! Part of the second pass: building terms, matching them, and evaluating them.

use super::lower::Lowering;
use super::normalise::Term;
use super::{Instr, Operand, Operation, Slot, Source, TypeTest};
use crate::arith::is_evaluable;
use crate::term::{Atom, Functor};

/// Down to this depth in a pattern, a term that is built rather than matched has code of its own.
const SEPARATE_BUILD_DEPTH: usize = 2;

impl Term {
    fn has_variable(&self, wanted: &impl Fn(Slot) -> bool) -> bool {
        match self {
            Term::Var(slot) => wanted(*slot),
            Term::Compound(_, args) => args.iter().any(|arg| arg.has_variable(wanted)),
            Term::Large(_, slots) => slots.iter().any(|&slot| wanted(slot)),
            Term::Constant(_) | Term::Ground(_) => false,
        }
    }

    fn is_simple(&self) -> bool {
        matches!(self, Term::Var(_) | Term::Constant(_))
    }
}

impl Lowering {
    fn is_new(&self, variable: Slot) -> bool {
        !self.defined.contains(variable.number())
    }

    /// The term, if it is a variable that has no value yet and does not occur in `other`.
    fn assignable(&self, term: &Term, other: &Term) -> Option<Slot> {
        let Term::Var(variable) = *term else { return None };
        (self.is_new(variable) && !other.has_variable(&|slot| slot == variable)).then_some(variable)
    }

    pub(super) fn operand(&mut self, term: &Term) -> Operand {
        match term {
            Term::Constant(constant) => Source::Constant(*constant).into(),
            _ => self.slot(term).into(),
        }
    }

    /// Where the term's value is, after whatever it takes to make one.
    pub(super) fn slot(&mut self, term: &Term) -> Slot {
        if let Term::Var(variable) = *term {
            if !self.defined.put(variable.number()) {
                self.emit(Instr::NewVar { to: variable });
            }
            return variable;
        }
        let to = self.temporary();
        self.build(term, to);
        to
    }

    fn variable_arg(&mut self, variable: Slot) -> Operand {
        if self.defined.put(variable.number()) { Source::Value(variable) } else { Source::Fresh(variable) }
            .into()
    }

    fn build(&mut self, term: &Term, to: Slot) {
        let instr = match term {
            Term::Var(_) | Term::Constant(_) => Instr::Move { to, from: self.operand(term) },
            Term::Ground(record) => Instr::PutRecord { to, record: Box::new(record.clone()) },
            Term::Large(record, variables) => {
                let term = self.temporary();
                self.emit(Instr::PutRecord { to: term, record: Box::new(record.clone()) });
                let mut args = vec![Source::Fresh(to).into()];
                args.extend(variables.iter().map(|&variable| self.variable_arg(variable)));
                Instr::GetStruct { term, functor: Functor::new(atom!("t"), args.len()), args: args.into() }
            }
            Term::Compound(functor, args) => match self.built_args(args) {
                args if *functor == Functor::LIST => Instr::PutList { to, args: [args[0], args[1]] },
                args => Instr::PutStruct { to, functor: *functor, args },
            },
        };
        self.emit(instr);
    }

    /// Builds inner terms first, yet makes variables from left to right, which is their standard order.
    fn built_args(&mut self, args: &[Term]) -> Box<[Operand]> {
        let makes_variable = |arg: &Term| !arg.is_simple() && arg.has_variable(&|slot| self.is_new(slot));
        let early = args.iter().rposition(makes_variable).unwrap_or(0);
        let is_late = |at: usize, arg: &Term| at >= early && matches!(arg, Term::Var(_));
        let built: Vec<_> =
            args.iter().enumerate().map(|(at, arg)| (!is_late(at, arg)).then(|| self.operand(arg))).collect();
        let finish = |(arg, built): (&Term, Option<Operand>)| match arg {
            Term::Var(variable) => self.variable_arg(*variable),
            _ => built.expect("only variables are left for later"),
        };
        args.iter().zip(built).map(finish).collect()
    }

    pub(super) fn unify(&mut self, left: &Term, right: &Term) {
        for (target, value) in [(left, right), (right, left)] {
            if let Some(variable) = self.assignable(target, value) {
                self.build(value, variable);
                return self.defined.insert(variable.number());
            }
        }
        let (subject, pattern) = if matches!(right, Term::Var(_)) { (right, left) } else { (left, right) };
        let subject = self.slot(subject);
        self.match_pattern(subject, pattern, 0);
    }

    fn match_pattern(&mut self, term: Slot, pattern: &Term, depth: usize) {
        let instr = match pattern {
            Term::Constant(constant) => Instr::GetConstant { term, constant: *constant },
            Term::Compound(functor, args) => {
                let holds_old = |arg: &Term| !arg.is_simple() && arg.has_variable(&|slot| !self.is_new(slot));
                if depth >= SEPARATE_BUILD_DEPTH || !args.iter().any(holds_old) {
                    return self.match_compound(term, *functor, args, depth);
                }
                // Built from the top down, each inner term would need an occurs check of its own.
                let (bound, end, before) = (self.new_label(), self.new_label(), self.defined.clone());
                self.emit(Instr::Test { test: TypeTest::Var, otherwise: bound, term });
                let other = self.slot(pattern);
                self.emit(Instr::GetValue { term, other });
                self.emit(Instr::Jump(end));
                self.place(bound);
                self.defined = before;
                self.match_compound(term, *functor, args, depth);
                return self.place(end);
            }
            _ => Instr::GetValue { term, other: self.slot(pattern) },
        };
        self.emit(instr);
    }

    fn match_compound(&mut self, term: Slot, functor: Functor, patterns: &[Term], depth: usize) {
        let mut inner = Vec::new();
        let mut arg = |pattern| match pattern {
            &Term::Var(variable) => self.variable_arg(variable),
            Term::Constant(_) => self.operand(pattern),
            _ => {
                let part = self.temporary();
                inner.push((part, pattern));
                Source::Fresh(part).into()
            }
        };
        let args: Box<[Operand]> = patterns.iter().map(&mut arg).collect();
        self.emit(match functor {
            Functor::LIST => Instr::GetList { term, args: [args[0], args[1]] },
            _ => Instr::GetStruct { term, functor, args },
        });
        inner.into_iter().for_each(|(part, pattern)| self.match_pattern(part, pattern, depth + 1));
    }

    /// `result is expression`.
    pub(super) fn assign(&mut self, result: &Term, expression: &Term) {
        if let Some(variable) = self.assignable(result, expression) {
            self.evaluate(expression, variable);
            return self.defined.insert(variable.number());
        }
        let value = self.temporary();
        self.evaluate(expression, value);
        self.match_pattern(value, result, 0);
    }

    fn evaluate(&mut self, expression: &Term, to: Slot) {
        let instr = match as_function(expression) {
            Some((name, [x, y])) => {
                let (x, y) = self.numeric_operands(x, y);
                match name {
                    atom!("+") => Instr::Add { to, x, y },
                    atom!("-") => Instr::Subtract { to, x, y },
                    atom!("*") => Instr::Multiply { to, x, y },
                    _ => Instr::Binary { operation: Operation::named(name), name, to, x, y },
                }
            }
            function => {
                let x = self.numeric_slot(function.map_or(expression, |(_, args)| &args[0]));
                self.name_args([x.into()]);
                function.map_or(Instr::Evaluate { to, x }, |(name, _)| Instr::Unary { name, to, x })
            }
        };
        self.emit(instr);
    }

    /// The value of a function, or else the term itself, which the instruction that takes it evaluates.
    fn numeric_slot(&mut self, expression: &Term) -> Slot {
        if as_function(expression).is_none() {
            return self.slot(expression);
        }
        let to = self.temporary();
        self.evaluate(expression, to);
        to
    }

    pub(super) fn numeric_operands(&mut self, x: &Term, y: &Term) -> (Slot, Operand) {
        let x = self.numeric_slot(x);
        let y = if y.is_simple() { self.operand(y) } else { self.numeric_slot(y).into() };
        self.name_args([x.into(), y]);
        (x, y)
    }
}

/// A function of one or two numbers. The others take arguments that are not plain expressions.
fn as_function(term: &Term) -> Option<(Atom, &[Term])> {
    let Term::Compound(functor, args) = term else { return None };
    let special = matches!(functor.name(), atom!(".") | atom!("roundtoward"));
    (matches!(args.len(), 1 | 2) && !special && is_evaluable(*functor)).then_some((functor.name(), args))
}

impl Operation {
    pub fn named(name: Atom) -> Operation {
        match name {
            atom!("//") => Operation::Quotient,
            atom!("mod") => Operation::Modulo,
            atom!("rem") => Operation::Remainder,
            atom!("<<") => Operation::ShiftLeft,
            atom!(">>") => Operation::ShiftRight,
            atom!("/\\") => Operation::And,
            atom!("\\/") => Operation::Or,
            atom!("xor") => Operation::Xor,
            atom!("min") => Operation::Min,
            atom!("max") => Operation::Max,
            _ => Operation::Other,
        }
    }
}
