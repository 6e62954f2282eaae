//! The run loop.

use super::arithmetic::on_ints;
use super::stack::Slots;
use super::{Machine, structure};
use crate::compile::Source::{Fresh, Value};
use crate::compile::{Instr, Label, MAX_INLINE_ARITY, Operand, Pc, Slot, Switch, TypeTest};
use crate::exception::Outcome;
use crate::program::builtin::{Action, Builtin};
use crate::term::{Atom, Cell, Heap};

#[inline(always)]
pub fn has_type(heap: &Heap, test: TypeTest, term: Cell) -> bool {
    match test {
        TypeTest::Var => term.is_var(),
        TypeTest::Nonvar => !term.is_var(),
        TypeTest::Atom => term.is_atom(),
        TypeTest::Number => heap.is_number(term),
        TypeTest::Integer => heap.is_integer(term),
        TypeTest::Float => heap.as_float(term).is_some(),
        TypeTest::Atomic => term.is_atomic(),
        TypeTest::Compound => term.is_compound(),
        TypeTest::Callable => term.is_callable(),
    }
}

impl Machine {
    /// Runs until the query has an answer or has none left, or an exception leaves it.
    pub(super) fn run(&mut self, mut start: Outcome<Pc>) -> Outcome {
        loop {
            match start.and_then(|pc| self.execute::<false>(pc)) {
                Ok(success) => return Ok(success),
                Err(exception) => start = self.recover(exception)?,
            }
        }
    }

    #[inline(always)]
    pub(super) fn switch(&mut self, slots: Slots, register: u16, table: &Switch) -> Outcome<Pc> {
        let term = self.heap.deref(slots.register(register));
        slots.set_register(register, term);
        let branch = table.select(&self.heap, term);
        branch.passes.count();
        match branch.target.get() {
            Pc::NONE => self.expand(branch, register.into()),
            target => Ok(target),
        }
    }

    #[inline(always)]
    pub(super) fn call_inline(
        &mut self,
        slots: Slots,
        builtin: &Builtin,
        module: Atom,
        args: &[Slot],
    ) -> Outcome {
        let Action::Det(function) = builtin.action else { unreachable!("only these are inlined") };
        let mut values = [Cell::NIL; MAX_INLINE_ARITY];
        values.iter_mut().zip(args).for_each(|(value, &arg)| *value = self.heap.deref(slots.get(arg)));
        self.invoke(builtin, module, function, &values[..args.len()])
    }

    /// With `WAKES`, it looks for woken goals before each instruction.
    #[inline(never)]
    fn execute<const WAKES: bool>(&mut self, mut pc: Pc) -> Outcome {
        /// After code that may have made the first attributed variable.
        macro_rules! mind_wakes {
            ($target:expr) => {{
                let target = $target;
                if !WAKES && self.code.wakes {
                    return self.execute::<true>(target);
                }
                target
            }};
        }
        mind_wakes!(pc);
        let mut slots = self.stack.slots(self.frame);

        /// Goes elsewhere, after code that may have changed the frame or moved the stack.
        macro_rules! resume {
            ($target:expr) => {{
                pc = $target;
                slots = self.stack.slots(self.frame);
                continue;
            }};
        }
        macro_rules! jump {
            ($target:expr) => {{
                pc = $target;
                continue;
            }};
        }
        /// Goes to where a region of native code may start.
        macro_rules! arrive {
            ($target:expr) => {{
                let target: Pc = $target;
                resume!(if target.word().arrive() { mind_wakes!(self.run_native(target)?) } else { target })
            }};
        }
        /// Goes on within the predicate, on a path that native code may or may not want.
        macro_rules! pass {
            ($target:expr) => {{
                pc = $target;
                pc.word().passes.count();
                continue;
            }};
        }
        /// For what is not arithmetic on small integers.
        macro_rules! slowly {
            ($x:expr, $y:expr, $outcome:expr) => {{
                pc.word().meet_numbers(&self.heap, $x, $y);
                here!($outcome)
            }};
        }
        /// For code that may raise an exception, which then says that it came from here.
        macro_rules! here {
            ($outcome:expr) => {{
                self.site = pc;
                $outcome?
            }};
        }
        macro_rules! enter {
            ($link:expr) => {{
                self.site = pc;
                if self.spend_fuel() {
                    arrive!(self.poll($link)?);
                }
                pc = $link.entry.get();
                if pc.word().arrive() {
                    resume!(mind_wakes!(self.run_native(pc)?));
                }
                if let Instr::Switch { register, table } = pc.instr() {
                    pc = self.switch(slots, *register, table)?;
                }
                continue;
            }};
        }
        macro_rules! operands {
            ($x:expr, $y:expr) => {
                (self.heap.deref(slots.get($x)), self.heap.deref(slots.value($y)))
            };
        }
        macro_rules! arithmetic {
            ($to:expr, $x:expr, $y:expr, $name:expr, $on_ints:expr) => {{
                let (x, y) = operands!($x, $y);
                let quick = if x.both_ints(y) { $on_ints(x, y) } else { None };
                slots.set(
                    $to,
                    if let Some(result) = quick { result } else { slowly!(x, y, self.binary($name, x, y)) },
                );
                true
            }};
        }
        macro_rules! test {
            ($holds:expr, $otherwise:expr) => {{
                let holds = $holds;
                if $otherwise != Label::FAIL {
                    pass!(if holds { pc.ahead(1) } else { pc.ahead($otherwise.0 as usize) });
                }
                holds
            }};
        }
        macro_rules! set {
            ($to:expr, $value:expr) => {{
                slots.set($to, $value);
                true
            }};
        }
        macro_rules! put {
            ($to:expr, $functor:expr, $args:expr) => {
                set!($to, structure::put(&mut self.heap, slots, $functor, $args))
            };
        }
        macro_rules! get {
            ($term:expr, $functor:expr, $args:expr) => {
                structure::get(&mut self.heap, slots, (slots.get($term), pc.word()), $functor, $args)
            };
        }

        loop {
            if WAKES
                && self.heap.has_woken()
                && let Some(target) = self.wake(pc)?
            {
                resume!(target);
            }
            let succeeded = match *pc.instr() {
                Instr::Move { to, from } => set!(to, slots.value(from)),
                Instr::Load2 { ref to, ref from } => {
                    (0..2).for_each(|at| slots.set_register(to[at], slots.value(from[at])));
                    true
                }
                Instr::Load3 { ref to, ref from } => {
                    (0..3).for_each(|at| slots.set_register(to[at], slots.value(from[at])));
                    true
                }
                Instr::NewVar { to } => set!(to, structure::new_var(&mut self.heap)),
                Instr::PutRecord { to, ref record } => set!(to, self.heap.load(record)),
                Instr::PutList { to, ref args } => put!(to, None, (&args[..], Operand::source)),
                Instr::PutStruct { to, functor, ref args } => {
                    put!(to, Some(functor), (&args[..], Operand::source))
                }
                Instr::PutListValues { to, args: [head, tail] } => put!(to, None, [Value(head), Value(tail)]),
                Instr::PutValues { to, functor, ref args } => put!(to, Some(functor), (&args[..], Value)),
                Instr::GetConstant { term, constant } => {
                    let term = self.heap.deref(slots.get(term));
                    pc.word().meet(term);
                    self.heap.unify_constant(term, constant)
                }
                Instr::GetValue { term, other } => {
                    let term = self.heap.deref(slots.get(term));
                    pc.word().meet(term);
                    self.heap.unify(term, slots.get(other))
                }
                Instr::GetList { term, ref args } => get!(term, None, (&args[..], Operand::source)),
                Instr::GetStruct { term, functor, ref args } => {
                    get!(term, Some(functor), (&args[..], Operand::source))
                }
                Instr::GetListFresh { term, args: [head, tail] } => {
                    get!(term, None, [Fresh(head), Fresh(tail)])
                }
                Instr::GetListValueFresh { term, args: [head, tail] } => {
                    get!(term, None, [Value(head), Fresh(tail)])
                }
                Instr::GetFresh { term, functor, ref args } => get!(term, Some(functor), (&args[..], Fresh)),
                Instr::GetValues { term, functor, ref args } => get!(term, Some(functor), (&args[..], Value)),
                Instr::Reserve => {
                    self.heap.reserve(0);
                    true
                }

                Instr::Evaluate { to, x } => {
                    let x = self.heap.deref(slots.get(x));
                    set!(to, if x.is_int() { x } else { slowly!(x, x, self.evaluate_cell(x)) })
                }
                Instr::Unary { name, to, x } => {
                    set!(to, here!(self.unary(name, self.heap.deref(slots.get(x)))))
                }
                Instr::Add { to, x, y } => arithmetic!(to, x, y, atom!("+"), Cell::add_ints),
                Instr::Subtract { to, x, y } => arithmetic!(to, x, y, atom!("-"), Cell::subtract_ints),
                Instr::Multiply { to, x, y } => arithmetic!(to, x, y, atom!("*"), Cell::multiply_ints),
                Instr::Binary { operation, name, to, x, y } => {
                    arithmetic!(to, x, y, name, |x, y| on_ints(operation, x, y))
                }

                Instr::Compare { accept, otherwise, x, y } => {
                    let (x, y) = operands!(x, y);
                    let holds = match x.both_ints(y) {
                        true => accept.admit(x.int_value().cmp(&y.int_value())),
                        false => slowly!(x, y, self.compare_values(accept, x, y)),
                    };
                    test!(holds, otherwise)
                }
                Instr::Order { accept, otherwise, x, y } => {
                    test!(accept.admit(self.heap.compare(slots.get(x), slots.value(y))), otherwise)
                }
                Instr::Identical { expected, otherwise, x, y } => {
                    test!(self.heap.identical(slots.get(x), slots.value(y)) == expected, otherwise)
                }
                Instr::Test { test, otherwise, term } => {
                    test!(has_type(&self.heap, test, self.heap.deref(slots.get(term))), otherwise)
                }
                Instr::Arg { otherwise, to, term, position } => {
                    let (term, position) = operands!(term, position);
                    test!(
                        self.heap.argument(term, position).map(|found| slots.set(to, found)).is_some(),
                        otherwise
                    )
                }
                Instr::Builtin { arity, module, ref args, builtin } => {
                    let succeeded = here!(self.call_inline(slots, builtin, module, &args[..arity.into()]));
                    mind_wakes!(if succeeded { pc.ahead(1) } else { super::routine::fail() });
                    slots = self.stack.slots(self.frame);
                    succeeded
                }

                Instr::Allocate { count, ref saved, size } => {
                    self.allocate(size as usize);
                    slots = self.stack.slots(self.frame);
                    for (place, &register) in saved.iter().take(count.into()).enumerate() {
                        slots.set(Slot::in_frame(place), slots.register(register.into()));
                    }
                    true
                }
                Instr::Call { ref link, .. } => {
                    self.continuation = pc.ahead(1);
                    enter!(link)
                }
                Instr::Execute { ref link } => enter!(link),
                Instr::Leave { ref link } => {
                    self.deallocate();
                    slots = self.stack.slots(self.frame);
                    enter!(link)
                }
                Instr::Proceed => arrive!(self.continuation),
                Instr::Return => {
                    self.deallocate();
                    // A deep recursion may build much on its way back, with no call in between.
                    if self.heap.top() > self.heap.alarm.get() {
                        here!(self.manage_memory(0));
                    }
                    arrive!(self.continuation)
                }
                Instr::Jump(label) => jump!(pc.ahead(label.0 as usize)),
                Instr::Goto(target) => jump!(target),
                Instr::Switch { register, ref table } => jump!(self.switch(slots, register, table)?),
                Instr::Qualify { register, module } => {
                    slots.set_register(register, self.qualified(module, slots.register(register)));
                    true
                }

                Instr::Try(label) => {
                    self.begin_try(pc.ahead(label.0 as usize));
                    true
                }
                Instr::TryClause(clause) => {
                    self.begin_try(pc.ahead(1));
                    jump!(clause)
                }
                Instr::Commit if WAKES && self.shallow.alternative == Pc::NONE => {
                    here!(self.cut(self.entry_level));
                    resume!(pc.ahead(1))
                }
                Instr::Neck { .. } if WAKES && self.shallow.alternative == Pc::NONE => true,
                Instr::Resume { level, target } => {
                    self.entry_level = slots.get(level).int_value() as usize;
                    self.deallocate();
                    resume!(target)
                }
                Instr::Commit => {
                    self.commit_try();
                    true
                }
                Instr::Neck { arity } => {
                    self.deepen_try(arity.into());
                    true
                }
                Instr::Choice(label) => {
                    // The frame holds the real continuation; this one tells what the frame must keep.
                    self.continuation = pc.ahead(label.0 as usize);
                    self.push_choice(self.continuation, 0);
                    true
                }
                Instr::Level { to } => set!(to, Cell::size(self.choices.level())),
                Instr::EntryLevel { to } => set!(to, Cell::size(self.entry_level)),
                Instr::Cut { level } => {
                    let level = slots.get(level).int_value() as usize;
                    if level < self.cleanup_level {
                        here!(self.cut_with_cleanups(level));
                        resume!(mind_wakes!(pc.ahead(1)));
                    }
                    self.drop_choices(level);
                    true
                }
                Instr::SoftCut { level } => {
                    self.soft_cut(slots.get(level).int_value() as usize);
                    true
                }
                Instr::Fail => false,

                Instr::Gate(predicate) => resume!(self.pass_gate(predicate)?.unwrap_or(pc.ahead(1))),
                Instr::Unlinked(predicate) => arrive!(self.link(predicate)?),
                Instr::Native { function, callee } => arrive!(mind_wakes!(function(self, &callee)?)),
                Instr::Stop { success } => return self.check_refusal().map(|()| success),
                Instr::Alternative(_) | Instr::Resumption(_) => unreachable!("a site is never run"),
            };
            if succeeded {
                jump!(pc.ahead(1));
            }
            if self.heap.refused.is_some() {
                here!(self.check_refusal());
            }
            if self.shallow.alternative != Pc::NONE {
                let alternative = self.retreat();
                slots = self.stack.slots(self.frame);
                pass!(alternative);
            }
            arrive!(self.backtrack());
        }
    }
}
