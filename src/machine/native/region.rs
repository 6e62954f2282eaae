//! Following the instructions of a region, and the ways out of it.

use std::any::Any;
use std::mem::offset_of;
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Value};

use super::assembler::{Assembler, Layout};
use super::attempt::Attempt;
use super::state::{Edge, State};
use super::{INTERPRET, MISSED, TRAIL_MARGIN, helpers, inspection};
use crate::compile::{Access, CodeBase, Instr, Label, Passes, Pc};
use crate::machine::Machine;

/// In instructions. Past this, what follows becomes a region of its own.
const BUDGET: usize = 160;
/// A path is left out if it was taken less than once in this many arrivals.
const RARITY: i32 = 96;

pub struct Region<'a> {
    pub asm: Assembler<'a>,
    pub layout: &'a Layout,
    pub code: &'a CodeBase,
    pub start: Pc,
    /// Where a call of the region by itself goes.
    pub again: Block,
    pub trusts_profile: bool,
    pub state: State,
    pub attempts: Vec<Attempt>,
    pub bindings: usize,
    pub kept: Vec<Rc<dyn Any>>,
    /// The starts of the code that is part of the region.
    followed: Vec<Pc>,
    /// The instruction at hand, and the edges to later ones of its code.
    pub pc: Pc,
    pending: Vec<(Pc, Edge)>,
    length: usize,
    /// Blocks that many places share, each made when first needed.
    backtracking: Option<Block>,
    exits: [Option<Block>; 2],
    last_handover: Option<(Pc, bool, Block)>,
}

/// Returns what must live as long as the region, or `None` if that is not fit to run.
pub fn translate(
    function: &mut Function,
    layout: &Layout,
    code: &CodeBase,
    start: Pc,
    trusts_profile: bool,
) -> Option<Vec<Rc<dyn Any>>> {
    let mut asm = Assembler::new(function);
    let again = asm.block();
    let (state, attempts, pending, backtracking, exits, last_handover, kept, followed) = Default::default();
    let mut region = Region {
        asm,
        layout,
        code,
        start,
        again,
        trusts_profile,
        state,
        attempts,
        bindings: 0,
        pc: start,
        pending,
        length: 0,
        backtracking,
        exits,
        last_handover,
        kept,
        followed,
    };
    region.pop_choice_if_asked();
    region.asm.jump(again, None);
    let body = region.asm.block();
    region.asm.enter(body);
    region.state = State::default();
    region.follow(start);
    region.asm.enter(again);
    if region.bindings > 0 {
        let [length, capacity] =
            [layout.heap.trail.length, layout.heap.trail.capacity].map(|field| region.asm.field(field));
        let needed = region.asm.add(length, region.bindings as i64);
        let is_full = region.asm.compare(IntCC::UnsignedGreaterThan, needed, capacity);
        let exit = region.exit_to(start, false);
        region.asm.fork(is_full, (exit, None), (body, None));
    } else {
        region.asm.jump(body, None);
    }
    region.asm.finish();
    (region.bindings <= TRAIL_MARGIN).then_some(region.kept)
}

impl Region<'_> {
    /// Translates all that can be reached from here, and leaves no block unfinished.
    pub fn follow(&mut self, start: Pc) {
        let (outer, outer_pc) = (std::mem::take(&mut self.pending), self.pc);
        let first_attempt = self.attempts.len();
        let wakes_in = self.code.containing(start).filter(|_| self.code.wakes).map(|(code, _)| code);
        let (mut pc, mut is_reached) = (start, true);
        while is_reached
            || !self.pending.is_empty()
            || self.attempts[first_attempt..].iter().any(Attempt::is_open)
        {
            self.pc = pc;
            let mut edges: Vec<Edge> = is_reached.then(|| self.here()).into_iter().collect();
            edges.extend(self.pending.extract_if(.., |(target, _)| *target == pc).map(|(_, edge)| edge));
            let failures = self.close_attempts(first_attempt);
            let is_alternative = edges.is_empty() && !failures.is_empty();
            edges.extend(failures);
            is_reached = self.join(edges);
            if is_reached
                && wakes_in.is_some_and(|code| code.position(pc.bits()).is_some_and(|at| code.ends_goal(at)))
            {
                self.mind_woken();
            }
            let is_left_out = self.length > 2 * BUDGET || is_alternative && !self.is_worth(&pc.word().passes);
            is_reached = is_reached && !(is_left_out && self.leave_for(pc)) && self.instruction();
            pc = pc.ahead(1);
        }
        (self.pending, self.pc) = (outer, outer_pc);
    }

    /// Says whether control goes on to the next instruction.
    fn instruction(&mut self) -> bool {
        self.length += 1;
        let instr = self.pc.instr();
        if let Instr::Allocate { size, .. } = *instr {
            self.allocate(size);
        }
        for (to, from) in instr.moves() {
            let known = self.operand(from);
            self.set(to, known.value, known.fact);
        }
        if let Some(structure) = instr.structure() {
            self.structure(&structure);
            return true;
        }
        use Instr::*;
        match *instr {
            Move { .. } | Load2 { .. } | Load3 { .. } | Allocate { .. } => {}
            NewVar { to } => self.new_var(to),
            GetConstant { term, constant } => self.get_constant(term, constant),
            GetValue { term, other } => self.get_value(term, other),
            Arg { to, position, term, otherwise } => self.argument(to, position, term, otherwise),
            Evaluate { .. } | Add { .. } | Subtract { .. } | Multiply { .. } | Binary { .. } => {
                self.arithmetic()
            }
            Compare { otherwise, .. }
            | Order { otherwise, .. }
            | Identical { otherwise, .. }
            | Test { otherwise, .. } => {
                self.test(otherwise);
                let is_rare = otherwise != Label::FAIL && !self.is_worth(&self.pc.ahead(1).word().passes);
                return !(is_rare && self.leave_for(self.pc.ahead(1)));
            }
            PutRecord { to, ref record } if let Some(value) = record.as_float() => {
                self.float_constant(to, value)
            }
            PutRecord { to, ref record } => self.put_record(to, record),
            Reserve | Unary { .. } | Qualify { .. } | SoftCut { .. } => self.perform(None),
            Builtin { builtin, args: [first, second, third, _], .. }
                if inspection::is_translated(builtin) =>
            {
                self.inspect(builtin, [first, second, third])
            }
            Builtin { arity, .. } => {
                let failure = self.failure();
                self.delegate(helpers::BUILTINS[usize::from(arity)] as _, Some(failure));
            }
            Gate(_) => self.gate(),
            Try(label) => self.begin_attempt(self.pc.ahead(label.0 as usize), self.pc.ahead(1)),
            Commit => self.commit(),
            Neck { arity } => self.neck(arity.into()),
            Choice(label) => self.choice(self.pc.ahead(label.0 as usize)),
            Level { to } => self.level(to, self.layout.choices.length),
            EntryLevel { to } => self.level(to, offset_of!(Machine, entry_level)),
            Cut { level } => self.cut(level),
            _ => {
                self.transfer();
                return false;
            }
        }
        true
    }

    /// The instructions after which control is elsewhere.
    fn transfer(&mut self) {
        match *self.pc.instr() {
            Instr::Call { ref link, .. } | Instr::Execute { ref link } | Instr::Leave { ref link } => {
                self.call(link)
            }
            Instr::Proceed => self.proceed(),
            Instr::Return => self.give_back(),
            Instr::Jump(label) => self.pending.push((self.pc.ahead(label.0 as usize), self.here())),
            Instr::Goto(target) => self.continue_at(target),
            Instr::Switch { register, ref table } => self.switch(register, table),
            Instr::TryClause(clause) => {
                self.begin_attempt(self.pc.ahead(1), clause);
                self.follow(clause);
            }
            ref other => {
                let target = if matches!(other, Instr::Fail) { self.failure() } else { self.handover(false) };
                self.asm.jump(target, None);
            }
        }
    }

    /// Goes on in other code.
    pub fn continue_at(&mut self, target: Pc) {
        let is_foreign = matches!(target.instr(), Instr::Native { .. });
        let is_left_out = is_foreign || self.length > BUDGET || self.followed.contains(&target);
        if !(is_left_out && self.leave_for(target)) {
            self.followed.push(target);
            self.follow(target);
        }
    }

    pub fn is_worth(&self, passes: &Passes) -> bool {
        self.length <= BUDGET && (!self.trusts_profile || passes.get() > self.code.threshold / RARITY)
    }

    /// Jumps to the target as the start of another region, if that is possible here.
    fn leave_for(&mut self, target: Pc) -> bool {
        let is_possible = self.state.attempt.is_none() && !self.state.may_have_woken;
        if is_possible {
            let target = self.asm.pc(target);
            self.asm.go_to(target);
        }
        is_possible
    }

    /// Where a test goes if it does not hold, with the state as it is now.
    pub fn otherwise(&mut self, label: Label) -> Block {
        if label == Label::FAIL {
            return self.failure();
        }
        let (target, edge) = (self.pc.ahead(label.0 as usize), self.edge());
        let block = edge.0;
        let back = self.asm.enter(block);
        if self.is_worth(&target.word().passes) || !self.leave_for(target) {
            self.pending.push((target, edge));
        }
        self.asm.enter(back);
        block
    }

    /// Where to go on failure.
    pub fn failure(&mut self) -> Block {
        if let Some(attempt) = self.state.attempt {
            return self.attempt_failure(attempt);
        }
        let block = self.backtracking.unwrap_or_else(|| {
            let block = self.asm.block();
            let back = self.asm.enter(block);
            self.backtrack();
            self.asm.enter(back);
            block
        });
        *self.backtracking.insert(block)
    }

    /// Where to go for the interpreter to run this instruction, which must not have changed anything yet.
    pub fn handover(&mut self, is_miss: bool) -> Block {
        let is_miss = is_miss && self.trusts_profile;
        self.attempt_restart(is_miss).unwrap_or_else(|| self.exit_to(self.pc, is_miss))
    }

    pub fn exit_to(&mut self, pc: Pc, is_miss: bool) -> Block {
        if let Some((_, _, block)) =
            self.last_handover.filter(|&(last, missed, _)| (last, missed) == (pc, is_miss))
        {
            return block;
        }
        let (exit, block) = (self.exit(is_miss), self.asm.cold_block());
        let back = self.asm.enter(block);
        let address = self.asm.word((pc.bits() | INTERPRET | if is_miss { MISSED } else { 0 }) as i64);
        self.asm.jump(exit, Some(address));
        self.asm.enter(back);
        self.last_handover = Some((pc, is_miss, block));
        block
    }

    /// Returns its argument to the interpreter.
    fn exit(&mut self, is_miss: bool) -> Block {
        *self.exits[usize::from(is_miss)].get_or_insert_with(|| {
            let block = self.asm.cold_block();
            let (address, back) = (self.asm.parameter(block), self.asm.enter(block));
            if is_miss {
                let start = self.asm.pc(self.start);
                self.asm.set_field(offset_of!(Machine, native.missed), start);
            }
            self.asm.cursor.ins().return_(&[address]);
            self.asm.enter(back);
            block
        })
    }

    /// Has Rust run an instruction that binds nothing. A test that does not hold goes to `otherwise`.
    pub fn perform(&mut self, otherwise: Option<Label>) {
        self.state.changes.built = true;
        self.state.travel_light();
        let otherwise = otherwise.map(|label| self.otherwise(label));
        self.delegate(helpers::perform as _, otherwise);
    }

    /// Nearly always a gate has nothing to do.
    fn gate(&mut self) {
        let (idle, busy) = (self.edge(), self.edge());
        self.fork_on_idle_gates(idle.0, busy.0);
        self.join(vec![busy]);
        self.delegate(helpers::gate as _, None);
        self.join(vec![idle, self.here()]);
    }

    fn delegate(&mut self, helper: *const (), otherwise: Option<Block>) {
        let pc = self.asm.pc(self.pc);
        let status = self.asm.call(helper, &[pc]);
        self.dispatch(status, otherwise);
        self.state.travel_light();
        let instr = self.pc.instr();
        if matches!(instr, Instr::Builtin { .. } | Instr::Gate(_)) {
            self.note_binding();
            self.state.may_have_woken = false;
        }
        let is_kept = |slot| !instr.accesses().contains(&(slot, Access::Write));
        let keeps_any = !matches!(instr, Instr::Gate(_) | Instr::Qualify { .. });
        self.state.slots.retain(|(slot, _)| keeps_any && is_kept(*slot));
    }

    fn dispatch(&mut self, status: Value, otherwise: Option<Block>) {
        if let Some(otherwise) = otherwise {
            self.asm.jump_unless(status, otherwise);
        }
        let (has_succeeded, exit, next) =
            (self.asm.is(status, helpers::SUCCEEDED as i64), self.exit(false), self.asm.block());
        self.asm.fork(has_succeeded, (next, None), (exit, Some(status)));
        self.asm.enter(next);
    }

    fn mind_woken(&mut self) {
        if std::mem::take(&mut self.state.may_have_woken) {
            let [length, floor] = [self.layout.heap.woken.length, self.layout.heap.woken_floor]
                .map(|field| self.asm.field(field));
            let (has_woken, handover) =
                (self.asm.compare(IntCC::NotEqual, length, floor), self.handover(false));
            self.asm.jump_if(has_woken, handover);
        }
    }
}
