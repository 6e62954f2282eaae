//! Dereferencing, building and matching, as `term` and `machine::structure` have them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use smallvec::SmallVec;

use super::assembler::WORD;
use super::helpers;
use super::region::Region;
use super::state::{Fact, Known};
use crate::compile::{Label, Operand, Slot, Source, Structure};
use crate::term::{Functor, HeapLayout, Record, Tag};

const TAG_BITS: i64 = 7;

/// A loop that follows references. Tests that are made before it is finished come before that for a variable.
#[derive(Clone, Copy)]
pub struct Walk {
    pub term: Value,
    /// `None` if the term is known to be dereferenced.
    head: Option<Block>,
    is_bound: bool,
}

impl Region<'_> {
    pub fn tag(&mut self, term: Value) -> Value {
        self.asm.and(term, TAG_BITS)
    }

    pub fn has_tag(&mut self, term: Value, tag: Tag) -> Value {
        // An instruction shorter than comparing the tag.
        let moved = self.asm.add(term, -(tag as i64));
        let rest = self.tag(moved);
        self.asm.is(rest, 0)
    }

    pub fn is_known_ground(&mut self, term: Value) -> Value {
        let [bits, least] =
            [self.asm.and(term, HeapLayout::GROUND | TAG_BITS), self.asm.word(Tag::Boxed as i64)];
        self.asm.compare(IntCC::UnsignedGreaterThanOrEqual, bits, least)
    }

    pub fn index(&mut self, pointer: Value) -> Value {
        self.asm.shift_right(pointer, HeapLayout::INDEX_SHIFT)
    }

    fn address(&mut self, pointer: Value) -> Value {
        let (heap, index) = (self.heap(), self.index(pointer));
        self.asm.element(heap, index)
    }

    pub fn pointee(&mut self, pointer: Value, position: i64) -> Value {
        let address = self.address(pointer);
        self.asm.load(address, position * WORD)
    }

    pub fn start_walk(&mut self, known: Known) -> Walk {
        self.heap();
        if known.fact != Fact::Nothing {
            return Walk { term: known.value, head: None, is_bound: known.fact.is_bound() };
        }
        let head = self.asm.block();
        self.asm.jump(head, Some(known.value));
        self.asm.enter(head);
        Walk { term: self.asm.parameter(head), head: Some(head), is_bound: false }
    }

    /// Ends the current block.
    pub fn fork_walk(&mut self, Walk { term, head, .. }: Walk, bound: Block, unbound: Block) {
        let (tag, follow) = (self.tag(term), head.map_or(unbound, |_| self.asm.block()));
        self.asm.fork(tag, (bound, None), (follow, None));
        if let Some(head) = head {
            self.asm.enter(follow);
            let next = self.pointee(term, 0);
            let is_unbound = self.asm.compare(IntCC::Equal, next, term);
            let is_chain_rare = self.asm.is_cold(bound) && !self.asm.is_cold(unbound);
            let again = if is_chain_rare { self.asm.cold_block() } else { self.asm.block() };
            self.asm.fork(is_unbound, (unbound, None), (again, None));
            self.asm.enter(again);
            self.asm.jump(head, Some(next));
        }
    }

    /// Goes on with a term that is no variable.
    pub fn finish_walk(&mut self, walk: Walk, unbound: Block) {
        let bound = self.asm.block();
        self.fork_walk(walk, bound, unbound);
        self.asm.enter(bound);
    }

    pub fn deref(&mut self, known: Known) -> Value {
        let walk = self.start_walk(known);
        if walk.head.is_some() {
            let done = self.asm.block();
            self.fork_walk(walk, done, done);
            self.asm.enter(done);
        }
        walk.term
    }

    /// Goes on with a term that passes the test, which no variable does.
    pub fn expect(
        &mut self,
        known: Known,
        test: impl FnOnce(&mut Self, Value) -> Value,
        other: Block,
        unbound: Block,
    ) -> Value {
        let (walk, passed) = (self.start_walk(known), self.asm.block());
        let passes = test(self, walk.term);
        if walk.is_bound {
            self.asm.fork_mostly(passes, passed, other);
        } else {
            self.asm.jump_mostly_if(passes, passed);
            self.fork_walk(walk, other, unbound);
        }
        self.asm.enter(passed);
        walk.term
    }

    pub fn new_var(&mut self, to: Slot) {
        let (address, start) = self.claim(1);
        let var = self.asm.or(start, HeapLayout::LOOSE);
        self.note_young(var, &[]);
        self.asm.store(address, 0, var);
        self.set(to, var, Fact::Unbound);
    }

    pub fn put_record(&mut self, to: Slot, record: &Record) {
        let record = self.asm.word(std::ptr::from_ref(record).expose_provenance() as i64);
        let term = self.asm.call(helpers::load as _, &[record]);
        self.state.changes.built = true;
        self.state.travel_light();
        self.set(to, term, Fact::Bound);
    }

    /// The address of new cells, and a reference to the first.
    pub fn claim(&mut self, count: usize) -> (Value, Value) {
        let (heap, top) = (self.heap(), self.top());
        if self.state.young.is_empty() {
            self.state.since = Some(top);
        }
        let end = self.asm.add(top, count as i64);
        self.asm.set_field(self.layout.heap.cells.length, end);
        (self.state.cached.top, self.state.changes.built) = (Some(end), true);
        (self.asm.element(heap, top), self.asm.shift_left(top, HeapLayout::INDEX_SHIFT))
    }

    pub fn structure(&mut self, structure: &Structure) {
        let fact = Fact::Compound(structure.functor);
        if !structure.is_match {
            let term = self.build(structure, None);
            return self.set(structure.slot, term, fact);
        }
        let known = self.get(structure.slot);
        if known.fact == fact {
            return self.read(structure, known.value);
        }
        let (reads, writes) = self.modes(known);
        if !reads {
            let var = self.expect_var(known);
            self.build(structure, Some(var));
            return;
        }
        self.heap();
        let (failure, writing) = (self.failure(), writes.then(|| self.edge()));
        let unbound =
            writing.as_ref().map(|(block, _)| *block).unwrap_or_else(|| self.miss_unless_bound(known));
        let tag = if structure.functor.is_some() { Tag::Struct } else { Tag::List };
        let term = self.expect(known, |region, term| region.has_tag(term, tag), failure, unbound);
        if let Some(functor) = structure.functor {
            let own = self.pointee(term, 0);
            let is_same = self.asm.is(own, functor.cell().bits() as i64);
            self.asm.jump_unless(is_same, failure);
        }
        self.state.learn(structure.slot, term, fact);
        self.read(structure, term);
        if let Some(writing) = writing {
            let read = self.here();
            self.join(vec![writing]);
            self.build(structure, Some(term));
            self.join(vec![read, self.here()]);
        }
    }

    pub fn expect_var(&mut self, known: Known) -> Value {
        let walk = self.start_walk(known);
        if walk.head.is_some() {
            let (miss, unbound) = (self.handover(true), self.asm.block());
            self.fork_walk(walk, miss, unbound);
            self.asm.enter(unbound);
        }
        walk.term
    }

    fn read(&mut self, structure: &Structure, term: Value) {
        let mut address = None;
        for (position, &arg) in (i64::from(structure.functor.is_some())..).zip(&structure.args) {
            if matches!(arg, Source::Void) {
                continue;
            }
            let start = *address.get_or_insert_with(|| self.address(term));
            let own = Known { value: self.asm.load(start, position * WORD), fact: Fact::Nothing };
            match arg {
                Source::Fresh(slot) => self.set(slot, own.value, own.fact),
                Source::Constant(constant) => {
                    let constant = self.constant(constant);
                    self.unify(own, constant);
                }
                Source::Value(slot) => {
                    let other = self.get(slot);
                    self.unify(own, other);
                }
                Source::Void => {}
            }
        }
    }

    /// Builds the term, and binds `var` to it. All that may hand over comes before anything is changed.
    fn build(&mut self, structure: &Structure, var: Option<Value>) -> Value {
        let is_made_here = |slot, before: usize| {
            structure.args[..before]
                .iter()
                .rposition(|arg| matches!(arg, Source::Fresh(made) if *made == slot))
        };
        let mut cells: SmallVec<[Option<Known>; 8]> = SmallVec::new();
        for (position, &arg) in structure.args.iter().enumerate() {
            cells.push(match arg {
                Source::Value(slot) if is_made_here(slot, position).is_none() => Some(self.embed(slot, var)),
                Source::Constant(constant) => Some(self.constant(constant)),
                _ => None,
            });
        }
        let first = usize::from(structure.functor.is_some());
        let (address, start) = self.claim(first + cells.len());
        let tagged = self.asm.or(start, if first == 1 { Tag::Struct } else { Tag::List } as i64);
        let term = self.marked_if_ground(tagged, &cells);
        self.note_young(term, &cells);
        if let Some(functor) = structure.functor {
            let functor = self.asm.cell(functor.cell());
            self.asm.store(address, 0, functor);
        }
        let mut made: SmallVec<[(Slot, Value); 8]> = SmallVec::new();
        for (position, (&arg, cell)) in structure.args.iter().zip(cells).enumerate() {
            let home = if let Source::Value(slot) = arg { is_made_here(slot, position) } else { None };
            let offset = ((first + home.unwrap_or(position)) as i64) << HeapLayout::INDEX_SHIFT;
            let cell = cell.map_or_else(|| self.asm.add(start, offset), |known| known.value);
            self.asm.store(address, (first + position) as i64 * WORD, cell);
            if matches!(arg, Source::Fresh(_)) {
                self.note_young(cell, &[]);
            }
            made.extend(if let Source::Fresh(slot) = arg { Some((slot, cell)) } else { None });
        }
        if let Some(var) = var {
            self.bind(var, term);
        }
        made.into_iter().for_each(|(slot, cell)| self.set(slot, cell, Fact::Held));
        term
    }

    /// Of a term that has just been built from these parts.
    fn note_young(&mut self, term: Value, parts: &[Option<Known>]) {
        let mut is_young = self.asm.cursor.ins().iconst(cranelift_codegen::ir::types::I8, 1);
        for part in parts.iter().flatten().filter(|part| !part.fact.is_constant()) {
            let own =
                self.state.youth(part.value).map_or_else(|| self.is_known_ground(part.value), |(own, _)| own);
            is_young = self.asm.cursor.ins().band(is_young, own);
        }
        self.state.young.push((term, is_young));
    }

    /// As `Heap::argument`.
    pub fn argument(&mut self, to: Slot, position: Operand, term: Slot, otherwise: Label) {
        let [position, term] = [self.operand(position), self.get(term)];
        self.heap();
        let general = self.otherwise(otherwise);
        let position = self.expect(position, |region, cell| region.has_tag(cell, Tag::Int), general, general);
        let term = self.expect(term, |region, cell| region.has_tag(cell, Tag::Struct), general, general);
        let (address, position) = (self.address(term), self.untag_int(position));
        let functor = self.asm.load(address, 0);
        let arity = self.asm.and(functor, Functor::ARITY_BITS as i64);
        let [arity, before] = [self.untag_int(arity), self.asm.add(position, -1)];
        let is_inside = self.asm.compare(IntCC::UnsignedLessThan, before, arity);
        self.asm.jump_unless(is_inside, general);
        let place = self.asm.element(address, position);
        let argument = self.asm.load(place, 0);
        self.set(to, argument, Fact::Nothing);
    }

    fn marked_if_ground(&mut self, term: Value, cells: &[Option<Known>]) -> Value {
        if cells.iter().any(|cell| cell.is_none_or(|known| known.fact.is_var())) {
            return term;
        }
        let mut mark = self.asm.field(self.layout.heap.ground_mark);
        for known in cells.iter().flatten().filter(|known| !known.fact.is_constant()) {
            let (is_ground, none) = (self.is_known_ground(known.value), self.asm.word(0));
            mark = self.asm.cursor.ins().select(is_ground, mark, none);
        }
        self.asm.cursor.ins().bor(term, mark)
    }

    /// What to store as an argument, as `Heap::embed`; or as `Heap::admit`, in a term for `var`.
    fn embed(&mut self, slot: Slot, var: Option<Value>) -> Known {
        let known = self.get(slot);
        if known.fact.is_constant() || var.is_none() && (known.fact == Fact::Held || known.fact.is_bound()) {
            return known;
        }
        let is_var =
            known.fact.is_var() || known.fact == Fact::Nothing && self.state.youth(known.value).is_some();
        if is_var && var.is_none() {
            let (held, address) = (self.asm.and(known.value, !HeapLayout::LOOSE), self.address(known.value));
            self.asm.store(address, 0, held);
            self.state.doubt(Fact::Unbound);
            self.state.learn(slot, held, Fact::Held);
            self.state.young.extend(self.state.youth(known.value).map(|(is_young, _)| (held, is_young)));
            self.state.changes.built = true;
            return Known { value: held, fact: Fact::Held };
        }
        // A variable stops being loose for good, and a scan trails its marks.
        self.state.changes.built = true;
        self.state.changes.bound |= var.is_some();
        let (walk, done, unbound) = (self.start_walk(known), self.asm.block(), self.asm.block());
        let (term, result) = (walk.term, self.asm.parameter(done));
        if let Some(var) = var {
            let (is_ground, occurs) = (self.is_known_ground(term), self.handover(false));
            self.asm.jump_with_if(is_ground, done, Some(term));
            self.finish_walk(walk, unbound);
            let is_loose = self.asm.and(var, HeapLayout::LOOSE);
            self.asm.jump_with_if(is_loose, done, Some(term));
            let admitted = self.call_with_boundary(helpers::admit as _, var, term);
            self.asm.fork(admitted, (done, Some(admitted)), (occurs, None));
            self.asm.enter(unbound);
            let [own, other] = [term, var].map(|pointer| self.index(pointer));
            let is_same = self.asm.compare(IntCC::Equal, own, other);
            self.asm.jump_if(is_same, occurs);
        } else {
            self.finish_walk(walk, unbound);
            self.asm.jump(done, Some(term));
            self.asm.enter(unbound);
        }
        let (held, address) = (self.asm.and(term, !HeapLayout::LOOSE), self.address(term));
        self.asm.store(address, 0, held);
        self.asm.jump(done, Some(held));
        self.asm.enter(done);
        self.state.doubt(Fact::Unbound);
        let fact = if known.fact.is_var() { Fact::Held } else { known.fact };
        self.state.learn(slot, result, fact);
        Known { value: result, fact }
    }
}
