//! A thin layer over Cranelift, in which every value is a word.

use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    AbiParam, Block, BlockArg, Function, Inst, InstBuilder, InstructionData, MemFlagsData, SigRef, Signature,
    Value,
};
use cranelift_codegen::isa::CallConv;
use smallvec::SmallVec;

use crate::compile::{Pc, Word};
use crate::machine::Machine;
use crate::term::{Cell, HeapLayout, VecLayout};

pub const WORD: i64 = size_of::<Cell>() as i64;
const WORD_SHIFT: i64 = 3;

/// Offsets into the machine.
pub struct Layout {
    pub heap: HeapLayout,
    pub stack: VecLayout,
    pub choices: VecLayout,
}

impl Layout {
    pub fn new() -> Layout {
        Layout {
            heap: HeapLayout::at(offset_of!(Machine, heap)),
            stack: VecLayout::of(offset_of!(Machine, stack.words), 0u64),
            choices: VecLayout::of(offset_of!(Machine, choices.words), 0u64),
        }
    }
}

pub struct Assembler<'a> {
    pub cursor: FuncCursor<'a>,
    machine: Value,
    /// See `finish`.
    copies: Vec<Value>,
    /// As `Entry` describes it.
    pub argument: Value,
    /// Of a region, and of a helper with each number of arguments.
    tail_signature: SigRef,
    helper_signatures: [Option<SigRef>; 4],
}

fn signature(convention: CallConv, arguments: usize) -> Signature {
    let word = AbiParam::new(I64);
    Signature { params: vec![word; arguments], returns: vec![word], call_conv: convention }
}

/// Operations on a value and a constant.
macro_rules! with_constant {
    ($($name:ident => $operation:ident;)*) => {$(
        pub fn $name(&mut self, value: Value, constant: i64) -> Value {
            let constant = self.word(constant);
            self.cursor.ins().$operation(value, constant)
        }
    )*};
}

impl<'a> Assembler<'a> {
    pub fn new(function: &'a mut Function) -> Assembler<'a> {
        function.signature = signature(CallConv::Tail, 2);
        let tail_signature = function.import_signature(signature(CallConv::Tail, 2));
        let entry = function.dfg.make_block();
        let [given, argument] = [(); 2].map(|()| function.dfg.append_block_param(entry, I64));
        function.layout.append_block(entry);
        let mut cursor = FuncCursor::new(function).at_bottom(entry);
        let none = cursor.ins().iconst(I64, 0);
        // A sum with zero would be folded into each address.
        let machine = cursor.ins().rotl(given, none);
        Assembler {
            cursor,
            machine,
            copies: vec![machine],
            argument,
            tail_signature,
            helper_signatures: [None; 4],
        }
    }

    /// The machine comes and goes in a register that calls overwrite. Copies at both ends let it stay in another,
    /// or it would be moved back and forth all along the way. With no calls they are not needed.
    pub fn finish(self) {
        if self.helper_signatures.iter().all(Option::is_none) {
            let function = &mut *self.cursor.func;
            for copy in self.copies {
                let inst = function.dfg.value_def(copy).unwrap_inst();
                let original = function.dfg.inst_args(inst)[0];
                function.dfg.clear_results(inst);
                function.layout.remove_inst(inst);
                function.dfg.change_to_alias(copy, original);
            }
        }
    }

    fn machine_to_pass(&mut self) -> Value {
        let copy = self.add(self.machine, 0);
        *self.copies.push_mut(copy)
    }

    with_constant! {
        add => iadd;
        and => band;
        or => bor;
        shift_left => ishl;
        shift_right => ushr;
        shift_signed => sshr;
    }

    pub fn word(&mut self, value: i64) -> Value {
        self.cursor.ins().iconst(I64, value)
    }

    pub fn cell(&mut self, cell: Cell) -> Value {
        self.word(cell.bits() as i64)
    }

    pub fn pc(&mut self, pc: Pc) -> Value {
        self.word(pc.bits() as i64)
    }

    pub fn compare(&mut self, condition: IntCC, x: Value, y: Value) -> Value {
        self.cursor.ins().icmp(condition, x, y)
    }

    pub fn is(&mut self, value: Value, constant: i64) -> Value {
        let constant = self.word(constant);
        self.compare(IntCC::Equal, value, constant)
    }

    pub fn load(&mut self, address: Value, offset: i64) -> Value {
        self.cursor.ins().load(I64, MemFlagsData::trusted(), address, offset as i32)
    }

    pub fn store(&mut self, address: Value, offset: i64, value: Value) {
        self.cursor.ins().store(MemFlagsData::trusted(), value, address, offset as i32);
    }

    /// A field of the machine.
    pub fn field(&mut self, offset: usize) -> Value {
        self.load(self.machine, offset as i64)
    }

    pub fn set_field(&mut self, offset: usize, value: Value) {
        self.store(self.machine, offset as i64, value);
    }

    /// The address of a word in an array.
    pub fn element(&mut self, start: Value, index: Value) -> Value {
        let offset = self.shift_left(index, WORD_SHIFT);
        self.cursor.ins().iadd(start, offset)
    }

    pub fn block(&mut self) -> Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        block
    }

    pub fn cold_block(&mut self) -> Block {
        let block = self.block();
        self.cursor.func.layout.set_cold(block);
        block
    }

    pub fn parameter(&mut self, block: Block) -> Value {
        self.cursor.func.dfg.append_block_param(block, I64)
    }

    pub fn current(&self) -> Block {
        self.cursor.current_block().expect("the cursor is always in a block")
    }

    /// Goes on at the end of the block, and returns the one that it leaves.
    pub fn enter(&mut self, block: Block) -> Block {
        let left = self.current();
        self.cursor.goto_bottom(block);
        left
    }

    /// A place at which `before` can add instructions later.
    pub fn mark(&mut self) -> Inst {
        self.cursor.ins().nop()
    }

    pub fn before<T>(&mut self, mark: Inst, write: impl FnOnce(&mut Self) -> T) -> T {
        let block = self.current();
        self.cursor.goto_inst(mark);
        let result = write(self);
        self.cursor.goto_bottom(block);
        result
    }

    pub fn jump(&mut self, target: Block, argument: Option<Value>) {
        self.cursor.ins().jump(target, argument.map(BlockArg::from).as_slice());
    }

    /// On a condition, or on a word that is not zero.
    pub fn fork(&mut self, condition: Value, yes: (Block, Option<Value>), no: (Block, Option<Value>)) {
        let [with_yes, with_no] = [yes.1, no.1].map(|argument| argument.map(BlockArg::from));
        self.cursor.ins().brif(condition, yes.0, with_yes.as_slice(), no.0, with_no.as_slice());
    }

    pub fn jump_with_if(&mut self, condition: Value, target: Block, argument: Option<Value>) {
        let next = self.block();
        self.fork(condition, (target, argument), (next, None));
        self.enter(next);
    }

    pub fn jump_if(&mut self, condition: Value, target: Block) {
        self.jump_with_if(condition, target, None);
    }

    /// As `fork` on a comparison, with the first way laid out next: Cranelift does that for a branch's second.
    pub fn fork_mostly(&mut self, comparison: Value, usual: Block, other: Block) {
        let graph = &self.cursor.func.dfg;
        match graph.value_def(comparison).inst().map(|inst| graph.insts[inst]) {
            Some(InstructionData::IntCompare { cond, args: [x, y], .. }) => {
                let opposite = self.compare(cond.complement(), x, y);
                self.fork(opposite, (other, None), (usual, None));
            }
            _ => self.fork(comparison, (usual, None), (other, None)),
        }
    }

    pub fn jump_mostly_if(&mut self, comparison: Value, target: Block) {
        let next = self.block();
        self.fork_mostly(comparison, target, next);
        self.enter(next);
    }

    pub fn is_cold(&self, block: Block) -> bool {
        self.cursor.func.layout.is_cold(block)
    }

    pub fn jump_unless(&mut self, condition: Value, target: Block) {
        let next = self.block();
        self.fork(condition, (next, None), (target, None));
        self.enter(next);
    }

    /// Calls a function of `helpers`, with the machine before the arguments.
    pub fn call(&mut self, helper: *const (), arguments: &[Value]) -> Value {
        let function = &mut *self.cursor.func;
        let signature = *self.helper_signatures[arguments.len()].get_or_insert_with(|| {
            function.import_signature(signature(CallConv::SystemV, arguments.len() + 1))
        });
        let all: SmallVec<[Value; 4]> = [self.machine_to_pass()].iter().chain(arguments).copied().collect();
        let address = self.word(helper.expose_provenance() as i64);
        let call = self.cursor.ins().call_indirect(signature, address, &all);
        self.cursor.func.dfg.first_result(call)
    }

    /// Leaves the region for the instruction at this address, with no try pending.
    pub fn go_to(&mut self, pc: Value) {
        self.enter_region(pc, pc);
    }

    pub fn enter_region(&mut self, pc: Value, argument: Value) {
        let entry = self.load(pc, offset_of!(Word, native) as i64);
        let machine = self.machine_to_pass();
        self.cursor.ins().return_call_indirect(self.tail_signature, entry, &[machine, argument]);
    }
}
