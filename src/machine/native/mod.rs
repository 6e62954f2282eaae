//! Native code for what runs often, made by Cranelift from the same instructions that the interpreter runs.
//!
//! A *region* is all that can follow an instruction before the next call or return. It becomes one function,
//! and functions reach each other by tail calls. Each keeps the machine's memory up to date at every
//! instruction, so it can hand any instruction over to the interpreter. It does that for all that is rare:
//! the poll, a stack that must grow, and a *miss*, a case that the interpreter had not met when it was compiled.

mod assembler;
mod attempt;
mod binding;
mod choices;
mod control;
mod floats;
mod helpers;
mod inspection;
mod memory;
mod numbers;
mod region;
mod selection;
mod state;
mod terms;

use std::rc::Rc;

use cranelift_codegen::Context;
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use hashbrown::HashMap;

use super::Machine;
use crate::compile::{Instr, Pc};
use crate::exception::{Exception, Outcome};
use crate::term::OccursCheck;

/// Native code and Rust call each other as they are, which rests on their conventions being the same here.
const IS_SUPPORTED: bool = cfg!(all(target_arch = "x86_64", unix));
/// About where compiling an instruction has cost as much as interpreting it.
const THRESHOLD: i32 = 12_000;
/// After so many, a region is compiled for every case.
const MAX_RECOMPILATIONS: u8 = 3;
/// No region binds more, and the trail has this much room whenever Rust hands control to one.
const TRAIL_MARGIN: usize = 1024;
/// In the address that native code returns: interpret this instruction, and count a miss.
const INTERPRET: u64 = 1;
const MISSED: u64 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Off,
    Hot,
    /// Everything is compiled before it first runs.
    Eager,
}

impl Mode {
    /// `PONENS_NATIVE` sets the default, so that a whole suite of tests can run in one mode.
    pub fn from_environment() -> Mode {
        match std::env::var("PONENS_NATIVE").as_deref() {
            Ok("false") => Mode::Off,
            Ok("eager") => Mode::Eager,
            _ => Mode::Hot,
        }
    }
}

#[derive(Default)]
pub(super) struct Native {
    backend: Option<Box<Backend>>,
    /// The start of the region that has just missed.
    missed: Pc,
    /// What a helper has raised.
    raised: Option<Exception>,
    /// How many regions are waiting for Rust code that may run goals.
    waiting: usize,
}

struct Backend {
    isa: OwnedTargetIsa,
    context: Context,
    layout: assembler::Layout,
    memory: memory::CodeMemory,
    recompilations: HashMap<u64, u8>,
}

impl Backend {
    fn new() -> Option<Box<Backend>> {
        let mut flags = settings::builder();
        // The generator leaves little for the optimiser, which would double the time to compile.
        let choices = [
            ("opt_level", "none"),
            ("enable_verifier", "false"),
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ];
        choices.into_iter().try_for_each(|(name, value)| flags.set(name, value)).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let (memory, recompilations) = Default::default();
        Some(Box::new(Backend {
            isa,
            context: Context::new(),
            layout: assembler::Layout::new(),
            memory,
            recompilations,
        }))
    }
}

/// Calls the entry of an instruction, which keeps no register but those of the stack and the frame.
#[cfg(all(target_arch = "x86_64", unix))]
#[inline(always)]
unsafe fn enter(m: &mut Machine, pc: Pc) -> u64 {
    let exit;
    // SAFETY: `rbx` cannot be named as lost, so it is pushed; twice, to keep the stack aligned.
    unsafe {
        std::arch::asm!(
            "push rbx", "push rbx", "call rax", "pop rbx", "pop rbx",
            inout("rax") pc.word().native.get() as usize => exit,
            in("rdi") m, in("rsi") pc.bits(),
            out("r12") _, out("r13") _, out("r14") _, out("r15") _, clobber_abi("sysv64"),
        );
    }
    exit
}

#[cfg(not(all(target_arch = "x86_64", unix)))]
unsafe fn enter(m: &mut Machine, pc: Pc) -> u64 {
    // SAFETY: there is no native code here, so the entry is a Rust function.
    unsafe { pc.word().native.get()(m, pc) }
}

impl Native {
    /// Code that is running has no address on the machine's stacks, so none may be swept.
    pub fn is_running(&self) -> bool {
        self.waiting > 0
    }
}

impl Machine {
    pub fn native_mode(&self) -> Mode {
        match self.code.threshold {
            0 => Mode::Off,
            1 => Mode::Eager,
            _ => Mode::Hot,
        }
    }

    pub fn set_native_mode(&mut self, mode: Mode) {
        self.set_native_threshold(match mode {
            Mode::Off => 0,
            Mode::Hot => THRESHOLD,
            Mode::Eager => 1,
        });
    }

    pub fn set_native_threshold(&mut self, arrivals: i32) {
        self.code.threshold = if IS_SUPPORTED { arrivals } else { 0 };
        self.code.forget_native();
    }

    /// Native code looks neither for woken goals that it did not cause, nor for a refused unification.
    #[inline(always)]
    fn may_run_native(&self) -> bool {
        !self.heap.has_woken() && self.heap.occurs_check != OccursCheck::Error
    }

    /// After `Word::arrive`: runs native code as far as there is any, and says where to interpret.
    #[inline(never)]
    pub(super) fn run_native(&mut self, mut pc: Pc) -> Outcome<Pc> {
        while self.may_run_native() {
            if pc.word().countdown.get() > 0 {
                self.compile_region(pc, false);
            }
            self.heap.reserve_trail(TRAIL_MARGIN);
            // SAFETY: the entry was compiled for this instruction, whose code keeps it in memory.
            let exit = unsafe { enter(self, pc) };
            pc = Pc::from_bits(exit & !(INTERPRET | MISSED));
            if exit & INTERPRET != 0 {
                if exit & MISSED != 0 {
                    self.count_miss();
                }
                break;
            }
            while let Instr::Native { function, callee } = *pc.instr() {
                if self.heap.has_woken() {
                    return Ok(pc);
                }
                pc = function(self, &callee)?;
            }
            if !pc.word().arrive() {
                break;
            }
        }
        Ok(pc)
    }

    fn count_miss(&mut self) {
        let countdown = &self.native.missed.word().countdown;
        match countdown.get() {
            -1 => self.compile_region(self.native.missed, true),
            left @ ..0 => countdown.set(left + 1),
            _ => {}
        }
    }

    /// Whatever goes wrong, the interpreter still has the region.
    #[cold]
    fn compile_region(&mut self, start: Pc, has_missed: bool) {
        start.word().rearm(0);
        self.native.backend = self.native.backend.take().or_else(Backend::new);
        let (Some(backend), Some((code, _))) = (&mut self.native.backend, self.code.containing(start)) else {
            return;
        };
        let count = has_missed
            .then(|| backend.recompilations.entry(start.bits()).and_modify(|count| *count += 1).or_insert(1));
        let trusts_profile = self.code.threshold > 1 && count.is_none_or(|count| *count < MAX_RECOMPILATIONS);
        backend.context.clear();
        let kept =
            region::translate(&mut backend.context.func, &backend.layout, &self.code, start, trusts_profile);
        let Some(kept) = kept else { return };
        #[cfg(test)]
        assert_eq!(cranelift_codegen::verify_function(&backend.context.func, &*backend.isa), Ok(()));
        // The same registers for arguments and result, but none to save: `enter` does that once for all regions.
        backend.context.func.signature.call_conv = CallConv::Winch;
        let Ok(compiled) = backend.context.compile(&*backend.isa, &mut Default::default()) else { return };
        if let Some((entry, chunk)) = backend.memory.place(compiled.code_buffer()) {
            code.native.borrow_mut().extend(kept.into_iter().chain([chunk as Rc<_>]));
            start.word().native.set(entry);
            start.word().countdown.set(-1 - self.code.threshold / 4);
        }
    }
}
