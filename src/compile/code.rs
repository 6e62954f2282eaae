//! Compiled code, the links by which it calls predicates, and how long both live.

use std::any::Any;
use std::cell::{Cell as Shared, RefCell};
use std::rc::{Rc, Weak};

use hashbrown::{HashMap, HashSet};

use super::{Instr, Pause, Site, Word};
use crate::program::{Clause, PredicateId, Program};
use crate::term::{Atom, Functor, Record};

/// The address of an instruction. It stays valid while it is on the machine's stacks, because
/// [`CodeBase::sweep`] is the only thing that frees code.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(transparent)]
pub struct Pc(*const Word);

impl Default for Pc {
    fn default() -> Pc {
        Pc::NONE
    }
}

impl Pc {
    pub const NONE: Pc = Pc(std::ptr::null());

    pub const fn start_of(instrs: &[Word]) -> Pc {
        Pc(instrs.as_ptr())
    }

    #[inline(always)]
    pub fn instr<'a>(self) -> &'a Instr {
        self.word()
    }

    #[inline(always)]
    pub fn word<'a>(self) -> &'a Word {
        // SAFETY: the type's invariant; and code never ends with an instruction that falls through.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    pub const fn ahead(self, count: usize) -> Pc {
        Pc(self.0.wrapping_add(count))
    }

    /// For a continuation: what its frame holds.
    #[inline]
    pub fn site<'a>(self) -> &'a Site {
        match Pc(self.0.wrapping_sub(1)).instr() {
            Instr::Call { site, .. } | Instr::Alternative(site) => site,
            Instr::Resumption(site) => site,
            _ => unreachable!("a continuation follows its site"),
        }
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0.expose_provenance() as u64
    }

    #[inline(always)]
    pub fn from_bits(bits: u64) -> Pc {
        Pc(std::ptr::with_exposed_provenance(bits as usize))
    }
}

/// The source variable that an instruction takes as one of its arguments.
#[derive(Clone, Copy)]
pub struct NamedArg {
    pub instr: u32,
    pub position: u16,
    pub name: Atom,
}

#[derive(Default)]
pub struct Code {
    pub instrs: Box<[Word]>,
    pub clause: Weak<Clause>,
    pub names: Box<[NamedArg]>,
    pub arity: usize,
    /// The instructions that follow the head, or a goal that may bind.
    pub goal_ends: Box<[u32]>,
    /// Other code that this jumps to, and so keeps from being swept.
    pub _targets: Vec<Rc<Code>>,
    /// A term with the collectable atoms that the instructions have.
    pub _atoms: Option<Record>,
    /// The memory and the tables of the native code that starts in this.
    pub native: RefCell<Vec<Rc<dyn Any>>>,
}

impl Code {
    pub fn of(instrs: impl IntoIterator<Item = Instr>) -> Code {
        Code { instrs: instrs.into_iter().map(Word::new).collect(), ..Code::default() }
    }

    pub fn start(&self) -> Pc {
        Pc::start_of(&self.instrs)
    }

    /// The number of the instruction at this address, if it is in this code.
    pub fn position(&self, address: u64) -> Option<usize> {
        let offset = address.checked_sub(self.start().bits())? as usize;
        Some(offset / size_of::<Word>()).filter(|&position| position < self.instrs.len())
    }

    pub fn ends_goal(&self, position: usize) -> bool {
        self.goal_ends.binary_search(&(position as u32)).is_ok()
    }

    pub fn has_frame(&self) -> bool {
        matches!(self.start().instr(), Instr::Allocate { .. })
    }
}

/// How calls in one module reach one predicate. Whatever runs the predicate replaces the entry.
pub struct Link {
    pub entry: Shared<Pc>,
    pub functor: Functor,
    pub predicate: PredicateId,
    /// What the entry runs; `None` until the link has one.
    pub definition: Shared<Option<PredicateId>>,
    unlinked: [Word; 1],
    entry_code: RefCell<Option<Rc<Code>>>,
    /// The predicate's own clauses, compiled; the entry may put something before them.
    pub clause_code: RefCell<Option<Rc<Code>>>,
}

impl Link {
    fn reset(&self) {
        self.entry.set(Pc::start_of(&self.unlinked));
        self.definition.take();
        self.entry_code.take();
        self.clause_code.take();
    }
}

/// All the code of one machine.
#[derive(Default)]
pub struct CodeBase {
    codes: Vec<Rc<Code>>,
    kept_by_last_sweep: usize,
    links: HashMap<(Atom, Functor), Rc<Link>>,
    /// The links that have an entry or code, by name.
    resolved: HashMap<Functor, Vec<Rc<Link>>>,
    /// Built-ins that some code runs in line, although a program may define them.
    pub(super) inlined: HashSet<Functor>,
    /// Control constructs that were called, by their shape.
    pub(super) shapes: HashMap<Box<[u64]>, Rc<Code>>,
    /// How many registers any code uses.
    pub registers: usize,
    /// An attributed variable has been made, so any binding may wake goals.
    pub wakes: bool,
    /// The arrivals at an instruction after which it is compiled to native code; zero for never.
    pub threshold: i32,
    /// Counts the times that all native code was given up.
    pub native_epoch: u64,
    /// By address, for the instructions that have been reached with goals woken.
    pub pauses: HashMap<u64, Option<Rc<Pause>>>,
}

impl CodeBase {
    pub fn add(&mut self, code: Code) -> Rc<Code> {
        code.instrs.iter().for_each(|word| word.rearm(self.threshold));
        let code = Rc::new(code);
        self.codes.push(code.clone());
        code
    }

    pub fn link(&mut self, program: &mut Program, module: Atom, functor: Functor) -> Rc<Link> {
        self.registers = self.registers.max(functor.arity());
        let link = self.links.entry((module, functor)).or_insert_with(|| {
            let predicate = program.entry(module, functor);
            let (entry, definition, entry_code, clause_code) = Default::default();
            let unlinked = [Word::new(Instr::Unlinked(predicate))];
            let link =
                Rc::new(Link { entry, functor, predicate, definition, unlinked, entry_code, clause_code });
            link.reset();
            link
        });
        link.clone()
    }

    pub fn set_entry(&mut self, link: &Rc<Link>, definition: PredicateId, code: Rc<Code>) {
        link.definition.set(Some(definition));
        link.entry.set(code.start());
        link.entry_code.replace(Some(code));
        self.note_resolved(link);
    }

    pub fn note_resolved(&mut self, link: &Rc<Link>) {
        self.resolved.entry(link.functor).or_default().push(link.clone());
    }

    /// Makes every call of this name, in any module, look for its definition again.
    #[inline]
    pub fn unlink(&mut self, functor: Functor) {
        self.resolved.remove(&functor).iter().flatten().for_each(|link| link.reset());
    }

    pub fn is_inlined(&self, functor: Functor) -> bool {
        self.inlined.contains(&functor)
    }

    pub fn unlink_all(&mut self) {
        self.resolved.drain().flat_map(|(_, links)| links).for_each(|link| link.reset());
        self.inlined.clear();
        self.shapes.clear();
    }

    /// Its memory stays with the code, since some of it may be running.
    pub fn forget_native(&mut self) {
        self.native_epoch += 1;
        self.codes.iter().flat_map(|code| &code.instrs).for_each(|word| word.rearm(self.threshold));
    }

    pub fn containing(&self, pc: Pc) -> Option<(&Rc<Code>, usize)> {
        self.codes.iter().rev().find_map(|code| Some((code, code.position(pc.bits())?)))
    }

    /// Whether enough code is new to pay for looking through stacks of this many words.
    pub fn is_sweep_due(&self, stack_words: usize) -> bool {
        self.codes.len() > 2 * self.kept_by_last_sweep + 1024 + stack_words / 16
    }

    /// Frees the code that nothing owns and that none of the `words` might point into.
    pub fn sweep(&mut self, words: impl Iterator<Item = u64>) {
        self.pauses.clear();
        let mut orphans: Vec<_> = self.codes.extract_if(.., |code| Rc::strong_count(code) == 1).collect();
        orphans.sort_unstable_by_key(|code| code.start().bits());
        let mut running = vec![false; orphans.len()];
        for word in words {
            let after = orphans.partition_point(|code| code.start().bits() <= word);
            if after > 0 && orphans[after - 1].position(word).is_some() {
                running[after - 1] = true;
            }
        }
        self.codes
            .extend(orphans.into_iter().zip(running).filter_map(|(code, running)| running.then_some(code)));
        self.kept_by_last_sweep = self.codes.len();
    }
}

impl Drop for CodeBase {
    /// Recursive predicates own their own links.
    fn drop(&mut self) {
        self.unlink_all();
    }
}
