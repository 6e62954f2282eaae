//! The domains of variables: reading them, and narrowing them.
//!
//! A variable's attribute is `'$fd'(Var, d(Min, Max, Shape), OnValue, OnBounds, OnDomain, Chases)`. The
//! three lists hold the propagators that wait for each event. `Shape` is an integer with a bit for each value if all lie
//! in `0..BITS`; else `[]` for an interval, or the bounds of several. `Var` keeps the whole from being ground.

use super::domain::Domain;
use super::int::{Int, ONE};
use super::{ATTRIBUTE, Step, Stop};
use crate::machine::Machine;
use crate::term::{Cell, Heap, Tag};

const BITS: i64 = 60;
/// Places from the start of the attribute.
const EXTENT: usize = 2;
pub(super) const WAITING: usize = 3;
pub(super) const CHASES: usize = 6;

/// Each also counts as those after it.
#[derive(Clone, Copy)]
pub enum Event {
    Value,
    Bounds,
    Domain,
}

/// Its methods take integers and variables, which need not be dereferenced nor have a domain yet. Nothing is
/// collected while it works, so cells stay valid.
pub struct Solver<'m> {
    pub m: &'m mut Machine,
}

/// `Min`, `Max` and `Shape`.
#[derive(Clone, Copy)]
pub(super) struct Extent([Cell; 3]);

const EVERYTHING: Extent = Extent([Cell::atom(atom!("inf")), Cell::atom(atom!("sup")), Cell::NIL]);

/// The bits from `min` to `max`.
#[inline(always)]
fn span(min: i64, max: i64) -> u64 {
    let below = |value: i64| (1u64 << value.clamp(0, BITS)) - 1;
    below(max.saturating_add(1)) & !below(min)
}

impl Extent {
    #[inline(always)]
    pub fn of(heap: &Heap, attribute: Cell) -> Extent {
        let first = heap.at(attribute.index() + EXTENT).index() + 1;
        Extent([heap.at(first), heap.at(first + 1), heap.at(first + 2)])
    }

    #[inline(always)]
    fn bits(self) -> Option<u64> {
        self.0[2].as_int().map(|bits| bits as u64)
    }

    #[inline(always)]
    fn bound(self, heap: &Heap, which: usize) -> Int {
        Int::stored(heap, self.0[which])
    }

    pub fn domain(self, heap: &Heap) -> Domain {
        match self.bits() {
            Some(bits) => Domain::of_bits(bits),
            None if self.0[2] == Cell::NIL => Domain::interval(self.bound(heap, 0), self.bound(heap, 1)),
            None => Domain::stored(heap, self.0[2]),
        }
    }

    #[inline(always)]
    pub fn contains(self, heap: &Heap, value: &Int) -> bool {
        match (self.bits(), value) {
            (Some(bits), &Int::Small(value)) => (0..BITS).contains(&value) && bits >> value & 1 != 0,
            _ => {
                self.bound(heap, 0) <= *value
                    && *value <= self.bound(heap, 1)
                    && !self.has_hole_at(heap, value)
            }
        }
    }

    fn has_hole_at(self, heap: &Heap, value: &Int) -> bool {
        let Some(bounds) = heap.as_compound(self.0[2]) else { return false };
        let bound = |position| Int::stored(heap, heap.at(bounds.args + position));
        let (mut low, mut high) = (0, bounds.arity() / 2 - 1);
        while low < high {
            let middle = (low + high) / 2;
            if bound(2 * middle + 1) < *value { low = middle + 1 } else { high = middle }
        }
        *value < bound(2 * low)
    }
}

#[inline(always)]
pub(super) fn attribute_of(heap: &Heap, var: Cell) -> Option<Cell> {
    heap.attribute_in(heap.attributes(var), ATTRIBUTE)
}

impl Solver<'_> {
    #[inline(always)]
    fn extent(&self, x: Cell) -> Extent {
        let (heap, x) = (&self.m.heap, self.m.heap.deref(x));
        match attribute_of(heap, x) {
            Some(attribute) => Extent::of(heap, attribute),
            None if x.is_var() => EVERYTHING,
            None => Extent([x, x, Cell::NIL]),
        }
    }

    /// The attribute of a variable, which gets one if need be.
    #[inline(always)]
    pub(super) fn attribute(&mut self, var: Cell) -> Cell {
        let var = self.m.heap.deref(var);
        attribute_of(&self.m.heap, var).unwrap_or_else(|| self.attach(var))
    }

    fn attach(&mut self, var: Cell) -> Cell {
        let heap = &mut self.m.heap;
        let extent = heap.compound(atom!("d"), &EVERYTHING.0);
        let attribute =
            heap.compound(atom!("$fd"), &[var, extent, Cell::NIL, Cell::NIL, Cell::NIL, Cell::int(0)]);
        let chain = heap.chain_with(heap.attributes(var), ATTRIBUTE, Some(attribute));
        self.m.set_attributes(self.m.heap.deref(var), chain);
        attribute
    }

    /// From now on it can only become an integer.
    pub fn make_integer(&mut self, x: Cell) {
        if self.value(x).is_none() {
            self.attribute(x);
        }
    }

    #[inline(always)]
    pub fn value(&self, x: Cell) -> Option<Int> {
        let x = self.m.heap.deref(x);
        (!x.is_var()).then(|| Int::stored(&self.m.heap, x))
    }

    #[inline(always)]
    pub fn min(&self, x: Cell) -> Int {
        self.extent(x).bound(&self.m.heap, 0)
    }

    #[inline(always)]
    pub fn max(&self, x: Cell) -> Int {
        self.extent(x).bound(&self.m.heap, 1)
    }

    #[inline(always)]
    pub fn bounds(&self, x: Cell) -> (Int, Int) {
        let extent = self.extent(x);
        (extent.bound(&self.m.heap, 0), extent.bound(&self.m.heap, 1))
    }

    #[inline(always)]
    pub fn has_long_bound(&self, x: Cell) -> bool {
        self.extent(x).0[..2].iter().any(|&bound| self.m.heap.is_long_number(bound))
    }

    pub fn domain(&self, x: Cell) -> Domain {
        self.extent(x).domain(&self.m.heap)
    }

    /// A bit for each value of an unbound variable, if they are all small and not negative.
    #[inline(always)]
    pub fn bits(&self, x: Cell) -> Option<u64> {
        self.extent(x).bits()
    }

    #[inline(always)]
    pub fn contains(&self, x: Cell, value: &Int) -> bool {
        self.extent(x).contains(&self.m.heap, value)
    }

    #[inline(always)]
    pub fn size(&self, x: Cell) -> Int {
        self.bits(x).map_or_else(|| self.domain(x).size(), |bits| Int::Small(bits.count_ones().into()))
    }

    #[inline(always)]
    pub fn has_holes(&self, x: Cell) -> bool {
        let extent = self.extent(x);
        let is_run = |bits: u64| (bits + (bits & bits.wrapping_neg())) & bits == 0;
        extent.bits().map_or(extent.0[2].tag() == Tag::Struct, |bits| !is_run(bits))
    }

    pub fn set_min(&mut self, x: Cell, min: &Int) -> Step {
        self.set_bounds(x, min, &Int::Sup)
    }

    pub fn set_max(&mut self, x: Cell, max: &Int) -> Step {
        self.set_bounds(x, &Int::Inf, max)
    }

    pub fn set_bounds(&mut self, x: Cell, min: &Int, max: &Int) -> Step {
        let (extent, heap) = (self.extent(x), &self.m.heap);
        let (low, high) = (extent.bound(heap, 0), extent.bound(heap, 1));
        if *min <= low && high <= *max {
            return Ok(());
        }
        let (min, max) = (min.max(&low), max.min(&high));
        match (extent.bits(), min, max) {
            (Some(_), &Int::Small(min), &Int::Small(max)) => self.restrict_bits(x, span(min, max)),
            _ => self.replace(x, &extent.domain(heap).within(min.clone(), max.clone())),
        }
    }

    #[inline(always)]
    pub fn remove(&mut self, x: Cell, value: &Int) -> Step {
        let extent = self.extent(x);
        match (extent.bits(), value) {
            _ if !extent.contains(&self.m.heap, value) => Ok(()),
            (Some(_), Int::Small(value)) => self.restrict_bits(x, !(1 << value)),
            _ => self.remove_from_intervals(x, value),
        }
    }

    fn remove_from_intervals(&mut self, x: Cell, value: &Int) -> Step {
        let others = Domain::of_intervals([(Int::Inf, value - &ONE), (value + &ONE, Int::Sup)]);
        self.restrict(x, &others)
    }

    pub fn restrict(&mut self, x: Cell, allowed: &Domain) -> Step {
        let old = self.domain(x);
        let new = old.intersection(allowed);
        if new == old { Ok(()) } else { self.replace(x, &new) }
    }

    pub fn restrict_bits(&mut self, x: Cell, allowed: u64) -> Step {
        let Some(old) = self.bits(x) else { return self.restrict(x, &Domain::of_bits(allowed)) };
        if old & allowed == old { Ok(()) } else { self.replace_by_bits(x, old & allowed) }
    }

    #[inline]
    pub fn fix(&mut self, x: Cell, value: &Int) -> Step {
        self.afford(value)?;
        let value = value.cell(&mut self.m.heap);
        match attribute_of(&self.m.heap, self.m.heap.deref(x)) {
            Some(attribute)
                if !Extent::of(&self.m.heap, attribute)
                    .contains(&self.m.heap, &Int::stored(&self.m.heap, value)) =>
            {
                Err(Stop::Fail)
            }
            _ => Stop::unless(self.m.heap.unify(x, value)),
        }
    }

    /// Before an integer is kept.
    #[inline(always)]
    pub(super) fn afford(&mut self, value: &Int) -> Step {
        let Int::Big(_) = value else { return Ok(()) };
        self.m.ensure_bits(value.bits())?;
        self.spend(value.extra_words())
    }

    /// Makes them one variable.
    pub fn equate(&mut self, x: Cell, y: Cell) -> Step {
        match (self.value(x), self.value(y)) {
            (Some(value), _) => self.fix(y, &value),
            (_, Some(value)) => self.fix(x, &value),
            _ => {
                if !self.m.heap.deref(y).is_attributed() || self.m.heap.deref(x).is_attributed() {
                    self.attribute(x);
                } else {
                    self.attribute(y);
                }
                self.m.heap.unify(x, y);
                self.absorb_woken()
            }
        }
    }

    #[inline(always)]
    fn replace_by_bits(&mut self, x: Cell, bits: u64) -> Step {
        let (min, max) =
            (Cell::int(bits.trailing_zeros().into()), Cell::int(63 - i64::from(bits.leading_zeros())));
        match bits {
            0 => Err(Stop::Fail),
            _ if min == max => Stop::unless(self.m.heap.unify_constant(x, min)),
            _ => {
                self.write(x, Extent([min, max, Cell::int(bits as i64)]));
                Ok(())
            }
        }
    }

    /// With a domain that is smaller than the present one.
    fn replace(&mut self, x: Cell, domain: &Domain) -> Step {
        let (min, max) = (domain.min(), domain.max());
        if min >= max {
            return if min == max { self.fix(x, &min) } else { Err(Stop::Fail) };
        }
        if let (Some(0..), Some(..BITS)) = (min.small(), max.small()) {
            let spans =
                domain.intervals().iter().filter_map(|(min, max)| Some(span(min.small()?, max.small()?)));
            return self.replace_by_bits(x, spans.sum());
        }
        self.afford(&min).and_then(|()| self.afford(&max))?;
        self.spend(2 * domain.intervals().len())?;
        let heap = &mut self.m.heap;
        let shape = if domain.intervals().len() == 1 { Cell::NIL } else { domain.store(heap) };
        let old = self.extent(x);
        // A bound that stays keeps its cell, which is how `write` sees that it does.
        let [min, max] = [(min, 0), (max, 1)].map(|(bound, which)| {
            if bound == old.bound(&self.m.heap, which) { old.0[which] } else { bound.cell(&mut self.m.heap) }
        });
        self.write(x, Extent([min, max, shape]));
        Ok(())
    }

    #[inline(always)]
    fn write(&mut self, var: Cell, new: Extent) {
        let attribute = self.attribute(var);
        let (old, heap) = (Extent::of(&self.m.heap, attribute), &mut self.m.heap);
        let holder = heap.at(attribute.index() + EXTENT);
        // So between two choice points a variable takes one entry of the trail, however often it narrows.
        if holder.index() >= heap.boundary() && !holder.is_known_ground() {
            (1..).zip(new.0).for_each(|(place, cell)| heap.assign(holder.index() + place, cell));
        } else {
            let fresh = heap.compound(atom!("d"), &new.0);
            heap.assign(attribute.index() + EXTENT, fresh);
        }
        let is_infinite = new.0[0] == EVERYTHING.0[0] || new.0[1] == EVERYTHING.0[1];
        let event = if old.0[..2] == new.0[..2] { Event::Domain } else { Event::Bounds };
        if !is_infinite || self.may_chase(attribute, &new.domain(&self.m.heap)) {
            self.schedule_waiting(attribute, event);
        }
    }
}
