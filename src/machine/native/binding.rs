//! Binding and unification.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::helpers;
use super::region::Region;
use super::state::{Edge, Fact, Known};
use crate::compile::Slot;
use crate::term::{Cell, HeapLayout, Tag};

impl Region<'_> {
    /// With no occurs check.
    pub fn bind(&mut self, var: Value, value: Value) {
        let trail = self.layout.heap.trail;
        if self.code.wakes {
            self.call_with_boundary(helpers::bind as _, var, value);
        } else {
            let (heap, index) = (self.heap(), self.index(var));
            let address = self.asm.element(heap, index);
            self.asm.store(address, 0, value);
            // The entry is always written, and kept only if needed, since a branch on that is hard to predict.
            let boundary =
                self.silent_boundary().unwrap_or_else(|| self.asm.field(self.layout.heap.boundary));
            let [start, length] = [trail.start, trail.length].map(|field| self.asm.field(field));
            let (entry, is_old) =
                (self.asm.element(start, length), self.asm.compare(IntCC::UnsignedLessThan, index, boundary));
            self.asm.store(entry, 0, var);
            let step = self.asm.cursor.ins().uextend(I64, is_old);
            let length = self.asm.cursor.ins().iadd(length, step);
            self.asm.set_field(trail.length, length);
            self.bindings += 1;
        }
        self.note_binding();
    }

    pub fn note_binding(&mut self) {
        self.state.doubt(Fact::Held);
        self.state.young.clear();
        (self.state.changes.bound, self.state.may_have_woken) = (true, self.code.wakes);
    }

    pub fn call_with_boundary(&mut self, helper: *const (), a: Value, b: Value) -> Value {
        let boundary = self.silent_boundary().unwrap_or_else(|| self.asm.word(0));
        self.asm.call(helper, &[a, b, boundary])
    }

    /// Which of a bound term and a variable the instruction is compiled for.
    pub fn modes(&self, known: Known) -> (bool, bool) {
        let (usual, other) = (self.pc.word().met_usual.get(), self.pc.word().met_other.get());
        match known.fact {
            Fact::Nothing if self.trusts_profile && usual != other => (usual, other),
            fact => (!fact.is_var(), !fact.is_bound()),
        }
    }

    pub fn get_constant(&mut self, slot: Slot, constant: Cell) {
        let known = self.get(slot);
        if known.fact != Fact::Constant(constant) {
            let value = self.asm.cell(constant);
            self.unify_constant(known, value, self.modes(known).1);
            self.state.learn(slot, value, Fact::Constant(constant));
        }
    }

    pub fn unify_constant(&mut self, known: Known, constant: Value, may_bind: bool) {
        if known.fact.is_var() {
            return self.bind(known.value, constant);
        }
        let may_bind = may_bind && !known.fact.is_bound();
        let (failure, unbound) =
            (self.failure(), if may_bind { self.asm.block() } else { self.miss_unless_bound(known) });
        let term = self.expect(
            known,
            |region, term| region.asm.compare(IntCC::Equal, term, constant),
            failure,
            unbound,
        );
        if may_bind {
            let equal = self.here();
            self.asm.enter(unbound);
            self.bind(term, constant);
            self.join(vec![equal, self.here()]);
        }
    }

    pub fn miss_unless_bound(&mut self, known: Known) -> Block {
        if known.fact.is_bound() { self.failure() } else { self.handover(true) }
    }

    pub fn unify(&mut self, a: Known, b: Known) {
        let (a, b) = if a.fact.is_bound() && !b.fact.is_constant() { (b, a) } else { (a, b) };
        if b.fact.is_constant() {
            return self.unify_constant(a, b.value, true);
        }
        let mut edges = Vec::new();
        if a.fact == Fact::Nothing && !matches!(b.fact, Fact::Compound(_)) && !b.fact.is_var() {
            let (is_same, same) = (self.asm.compare(IntCC::Equal, a.value, b.value), self.edge());
            self.asm.jump_if(is_same, same.0);
            edges.push(same);
            // Only atoms and small integers have this bit.
            let common = self.asm.cursor.ins().band(a.value, b.value);
            let (are_constants, failure) = (self.asm.and(common, Tag::Int as i64), self.failure());
            self.asm.jump_if(are_constants, failure);
        }
        if b.fact.is_bound() {
            self.unify_in_rust(a.value, b.value);
        } else {
            // Most often it is an argument that takes a result.
            let value = self.deref(a);
            let (walk, general, unbound) = (self.start_walk(b), self.edge(), self.asm.block());
            self.fork_walk(walk, general.0, unbound);
            self.asm.enter(unbound);
            self.bind_or_unify(walk.term, value, general);
        }
        edges.push(self.here());
        self.join(edges);
    }

    fn unify_in_rust(&mut self, a: Value, b: Value) {
        let unified = self.call_with_boundary(helpers::unify as _, a, b);
        self.bindings += 1;
        self.note_binding();
        self.state.travel_light();
        let failure = self.failure();
        self.asm.jump_unless(unified, failure);
    }

    pub fn get_value(&mut self, term: Slot, other: Slot) {
        let [term, other] = [term, other].map(|slot| self.get(slot));
        if self.modes(term).0 || other.fact.is_constant() || other.fact.is_var() {
            return self.unify(term, other);
        }
        let var = self.expect_var(term);
        let (value, general) = (self.deref(other), self.edge());
        self.bind_or_unify(var, value, general);
    }

    /// Binds the variable if that needs no occurs check. Rust unifies the two otherwise, and from `general`.
    fn bind_or_unify(&mut self, var: Value, value: Value, general: Edge) {
        let safe = self.edge();
        if let Some((is_young, since)) = self.state.youth(value) {
            let index = self.index(var);
            let is_older = self.asm.compare(IntCC::UnsignedLessThan, index, since);
            let is_apart = self.asm.cursor.ins().band(is_young, is_older);
            self.asm.jump_if(is_apart, safe.0);
        }
        let is_ground = self.is_known_ground(value);
        self.asm.jump_if(is_ground, safe.0);
        let tag = self.tag(value);
        self.asm.jump_unless(tag, general.0);
        let is_loose = self.asm.and(var, HeapLayout::LOOSE);
        self.asm.fork(is_loose, (safe.0, None), (general.0, None));
        self.join(vec![general]);
        self.unify_in_rust(var, value);
        let unified = self.here();
        self.join(vec![safe]);
        self.bind(var, value);
        self.join(vec![unified, self.here()]);
    }
}
