//! A switch as a few comparisons, for the branches that are taken often.

use std::cmp::Reverse;
use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use fixedbitset::FixedBitSet;

use super::assembler::WORD;
use super::helpers;
use super::region::Region;
use super::state::{Edge, Fact};
use crate::compile::{Branch, KEY_MULTIPLIER, Pc, Slot, Switch};
use crate::term::{Cell, Functor, Tag};

/// With more, the table is quicker.
const MAX_COMPARED: usize = 12;
const MULTIPLIERS_TRIED: u32 = 24;

struct Selection<'t> {
    slot: Slot,
    /// Asks the table.
    look_up: Block,
    chosen: Vec<(&'t Branch, Edge)>,
}

impl Region<'_> {
    fn is_taken(&self, branch: &Branch) -> bool {
        branch.target.get() != Pc::NONE && self.is_worth(&branch.passes)
    }

    /// Where to go for a branch, in which the term is known to be this.
    fn choose<'t>(
        &mut self,
        selection: &mut Selection<'t>,
        branch: &'t Branch,
        term: Value,
        fact: Fact,
    ) -> Block {
        if !self.is_taken(branch) {
            return selection.look_up;
        }
        let (block, mut state) = self.edge();
        state.learn(selection.slot, term, fact);
        selection.chosen.push((branch, (block, state)));
        block
    }

    pub fn switch(&mut self, register: u16, table: &Switch) {
        let mut selection =
            Selection { slot: Slot(register.into()), look_up: self.asm.cold_block(), chosen: Vec::new() };
        let mut keyed: Vec<(Cell, &Branch)> = table.keyed().collect();
        // Only a term that has been compared with every key is known to have none of them.
        let is_whole = keyed.len() <= MAX_COMPARED
            && self.is_taken(table.unkeyed())
            && keyed.iter().all(|(key, _)| key.tag() != Tag::Header);
        keyed.retain(|(key, branch)| is_whole || self.is_taken(branch) && key.tag() != Tag::Header);
        keyed.sort_by_key(|(_, branch)| Reverse(branch.passes.get()));
        let many = if keyed.len() > MAX_COMPARED { std::mem::take(&mut keyed) } else { Vec::new() };

        let known = self.get(selection.slot);
        let walk = self.start_walk(known);
        let term = walk.term;
        if is_whole || self.is_taken(&table.list) {
            let (is_list, list) = (
                self.has_tag(term, Tag::List),
                self.choose(&mut selection, &table.list, term, Fact::Compound(None)),
            );
            let mut rivals = keyed.iter().map(|(_, branch)| *branch).chain([&table.unbound]);
            if rivals.all(|branch| branch.passes.get() <= table.list.passes.get()) {
                self.asm.jump_mostly_if(is_list, list);
            } else {
                self.asm.jump_if(is_list, list);
            }
        }
        let unbound = self.choose(&mut selection, &table.unbound, term, Fact::Unbound);
        self.finish_walk(walk, unbound);
        let rest = if is_whole {
            self.choose(&mut selection, table.unkeyed(), term, Fact::Bound)
        } else {
            selection.look_up
        };

        if !many.is_empty() {
            self.hash_keys(&many, term);
        }
        let (functors, constants): (Vec<_>, Vec<_>) =
            keyed.into_iter().partition(|(key, _)| key.tag() == Tag::Functor);
        if !functors.is_empty() {
            let (is_structure, other) = (self.has_tag(term, Tag::Struct), self.asm.block());
            self.asm.jump_unless(is_structure, other);
            let functor = self.pointee(term, 0);
            self.compare_keys(&mut selection, functors, (term, functor), rest);
            self.asm.enter(other);
        }
        self.compare_keys(&mut selection, constants, (term, term), rest);

        self.asm.enter(selection.look_up);
        let pc = self.asm.pc(self.pc);
        let target = self.asm.call(helpers::switch as _, &[pc]);
        self.asm.go_to(target);
        selection.chosen.sort_by_key(|(branch, _)| Reverse(branch.passes.get()));
        for (branch, edge) in selection.chosen {
            self.join(vec![edge]);
            self.continue_at(branch.target.get());
        }
    }

    /// Jumps by a table that has one place for each key. What it does not find goes on.
    fn hash_keys(&mut self, keyed: &[(Cell, &Branch)], term: Value) {
        let bits = (4 * keyed.len()).next_power_of_two().ilog2();
        let place = |key: Cell, multiplier| (key.bits().wrapping_mul(multiplier) >> (64 - bits)) as usize;
        let places_used = |&multiplier: &u64| {
            FixedBitSet::from_iter(keyed.iter().map(|&(key, _)| place(key, multiplier))).count_ones(..)
        };
        let multipliers = (1..=MULTIPLIERS_TRIED).map(|power| KEY_MULTIPLIER.wrapping_pow(power));
        let multiplier = multipliers.max_by_key(places_used).unwrap_or(KEY_MULTIPLIER);
        let mut table = vec![[0; 2]; 1 << bits];
        // Of two keys with one place, the commoner keeps it.
        for &(key, branch) in keyed.iter().rev() {
            table[place(key, multiplier)] = [key.bits(), branch.target.get().bits()];
        }
        let (start, keyed) = (self.asm.word(table.as_ptr().expose_provenance() as i64), self.asm.block());
        self.kept.push(Rc::new(table));
        let (is_structure, structure) = (self.has_tag(term, Tag::Struct), self.asm.block());
        self.asm.fork(is_structure, (structure, None), (keyed, Some(term)));
        self.asm.enter(structure);
        let functor = self.pointee(term, 0);
        self.asm.jump(keyed, Some(functor));
        self.asm.enter(keyed);
        let [key, multiplier] = [self.asm.parameter(keyed), self.asm.word(multiplier as i64)];
        let hash = self.asm.cursor.ins().imul(key, multiplier);
        let place = self.asm.shift_right(hash, (64 - bits).into());
        let place = self.asm.shift_left(place, 1);
        let address = self.asm.element(start, place);
        let (own, absent) = (self.asm.load(address, 0), self.asm.block());
        let is_found = self.asm.compare(IntCC::Equal, own, key);
        self.asm.jump_unless(is_found, absent);
        let target = self.asm.load(address, WORD);
        self.asm.go_to(target);
        self.asm.enter(absent);
    }

    fn compare_keys<'t>(
        &mut self,
        selection: &mut Selection<'t>,
        keyed: Vec<(Cell, &'t Branch)>,
        (term, own): (Value, Value),
        rest: Block,
    ) {
        for (rank, (key, branch)) in keyed.into_iter().enumerate() {
            let fact =
                Functor::of_key(key).map_or(Fact::Constant(key), |functor| Fact::Compound(Some(functor)));
            let (is_key, target) =
                (self.asm.is(own, key.bits() as i64), self.choose(selection, branch, term, fact));
            if rank == 0 { self.asm.jump_mostly_if(is_key, target) } else { self.asm.jump_if(is_key, target) }
        }
        self.asm.jump(rest, None);
    }
}
