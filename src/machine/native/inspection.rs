//! The standard order, `compare/3` and `functor/3`. A call that would raise an error is handed over.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::helpers;
use super::region::Region;
use super::state::Fact;
use crate::compile::{Operand, Slot};
use crate::program::builtin::Builtin;
use crate::term::{Cell, Functor, Tag};

const ORDERS: [Cell; 3] = [Cell::atom(atom!("<")), Cell::atom(atom!("=")), Cell::atom(atom!(">"))];

pub fn is_translated(builtin: &Builtin) -> bool {
    matches!(builtin.functor().parts(), (atom!("compare") | atom!("functor"), 3))
}

impl Region<'_> {
    pub fn inspect(&mut self, builtin: &Builtin, [first, second, third]: [Slot; 3]) {
        if builtin.name() == "compare" {
            self.compare(first, second, third)
        } else {
            self.functor(first, second, third)
        }
    }

    /// Two words that compare, as signed integers, as the terms do.
    pub fn ranks(&mut self, x: Slot, y: Operand) -> [Value; 2] {
        let [x, y] = [self.get(x), self.operand(y)].map(|known| self.deref(known));
        let [tag_x, tag_y] = [x, y].map(|term| self.has_tag(term, Tag::Int));
        let [general, done] = [(); 2].map(|()| self.asm.block());
        let (are_ints, ranks) =
            (self.asm.cursor.ins().band(tag_x, tag_y), [(); 2].map(|()| self.asm.parameter(done)));
        self.asm.cursor.ins().brif(are_ints, done, &[x.into(), y.into()], general, &[]);
        self.asm.enter(general);
        let [order, zero] = [self.asm.call(helpers::order as _, &[x, y]), self.asm.word(0)];
        self.asm.cursor.ins().jump(done, &[order.into(), zero.into()]);
        self.asm.enter(done);
        ranks
    }

    fn compare(&mut self, result: Slot, x: Slot, y: Slot) {
        let known = self.get(result);
        if !known.fact.is_var() && !matches!(known.fact, Fact::Constant(cell) if ORDERS.contains(&cell)) {
            let (given, handover, valid) = (self.deref(known), self.handover(false), self.asm.block());
            let tag = self.tag(given);
            self.asm.jump_unless(tag, valid);
            for order in ORDERS {
                let is_order = self.asm.is(given, order.bits() as i64);
                self.asm.jump_if(is_order, valid);
            }
            self.asm.jump(handover, None);
            self.asm.enter(valid);
        }
        let ([x, y], [less, equal, greater]) =
            (self.ranks(x, y.into()), ORDERS.map(|order| self.asm.cell(order)));
        let [is_less, is_equal] =
            [IntCC::SignedLessThan, IntCC::Equal].map(|test| self.asm.compare(test, x, y));
        let not_less = self.asm.cursor.ins().select(is_equal, equal, greater);
        let order = self.asm.cursor.ins().select(is_less, less, not_less);
        self.unify_slot(result, order, Fact::Bound);
    }

    fn unify_slot(&mut self, slot: Slot, constant: Value, fact: Fact) {
        let known = self.get(slot);
        self.unify_constant(known, constant, true);
        self.state.learn(slot, constant, fact);
    }

    fn functor(&mut self, term: Slot, name: Slot, arity: Slot) {
        let [known, given_name, given_arity] = [term, name, arity].map(|slot| self.get(slot));
        let (term, handover) = (self.deref(known), self.handover(false));
        let mut edges = Vec::new();
        if !known.fact.is_bound() {
            let (tag, bound) = (self.tag(term), self.edge());
            self.asm.jump_if(tag, bound.0);
            let made = self.asm.call(helpers::skeleton as _, &[given_name.value, given_arity.value]);
            self.asm.jump_unless(made, handover);
            self.state.changes.built = true;
            self.state.travel_light();
            self.bind(term, made);
            edges.push(self.here());
            self.join(vec![bound]);
        }
        let key = self.key(term, handover);
        let (is_functor, own_name) =
            (self.has_tag(key, Tag::Functor), self.asm.and(key, !i64::from(u32::MAX)));
        let [own_name, count] =
            [self.asm.or(own_name, Tag::Atom as i64), self.asm.and(key, Functor::ARITY_BITS as i64)];
        let (own_name, none) = (self.asm.cursor.ins().select(is_functor, own_name, key), self.asm.word(0));
        let count = self.asm.cursor.ins().select(is_functor, count, none);
        let own_arity = self.asm.or(count, Tag::Int as i64);
        self.unify_slot(name, own_name, Fact::Bound);
        self.unify_slot(arity, own_arity, Fact::Int);
        edges.push(self.here());
        self.join(edges);
    }

    /// As `Heap::index_key`, of a bound term. A boxed value, and a structure with no arguments, go to `other`.
    fn key(&mut self, term: Value, other: Block) -> Value {
        let [flat, done] = [(); 2].map(|()| self.asm.block());
        let is_structure = self.has_tag(term, Tag::Struct);
        self.heap();
        self.asm.jump_unless(is_structure, flat);
        let functor = self.pointee(term, 0);
        let arity = self.asm.and(functor, Functor::ARITY_BITS as i64);
        self.asm.fork(arity, (done, Some(functor)), (other, None));
        self.asm.enter(flat);
        let (is_list, list) = (self.has_tag(term, Tag::List), self.asm.cell(Functor::LIST.cell()));
        self.asm.jump_with_if(is_list, done, Some(list));
        let is_boxed = self.has_tag(term, Tag::Boxed);
        self.asm.fork(is_boxed, (other, None), (done, Some(term)));
        self.asm.enter(done);
        self.asm.parameter(done)
    }
}
