//! Sets of integers.

use smallvec::{SmallVec, smallvec};

use super::int::{Int, ONE, ZERO};
use crate::exception::{Exception, Outcome};
use crate::term::{Cell, Heap};

/// Intervals in ascending order, with a gap between each two.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
pub struct Domain(SmallVec<[(Int, Int); 3]>);

impl Domain {
    pub fn interval(min: Int, max: Int) -> Domain {
        let is_empty = min > max || min == Int::Sup || max == Int::Inf;
        Domain(if is_empty { SmallVec::new() } else { smallvec![(min, max)] })
    }

    pub fn single(value: Int) -> Domain {
        Domain::interval(value.clone(), value)
    }

    /// Of intervals that are not empty, in any order.
    pub fn of_intervals(intervals: impl IntoIterator<Item = (Int, Int)>) -> Domain {
        let mut intervals: SmallVec<[_; 3]> = intervals.into_iter().collect();
        intervals.sort_unstable();
        intervals.dedup_by(|(min, max), (_, end)| {
            let touches = *min <= &*end + &ONE;
            if touches && max > end {
                *end = max.clone();
            }
            touches
        });
        Domain(intervals)
    }

    pub fn of_values(values: impl IntoIterator<Item = Int>) -> Domain {
        Domain::of_intervals(values.into_iter().map(|value| (value.clone(), value)))
    }

    /// Bit `n` stands for the value `n`.
    pub fn of_bits(mut bits: u64) -> Domain {
        let mut intervals = SmallVec::new();
        while bits != 0 {
            let start = bits.trailing_zeros();
            let end = start + (bits >> start).trailing_ones();
            intervals.push((Int::Small(start.into()), Int::Small(i64::from(end) - 1)));
            bits &= u64::MAX.checked_shl(end).unwrap_or(0);
        }
        Domain(intervals)
    }

    pub fn intervals(&self) -> &[(Int, Int)] {
        &self.0
    }

    /// Of a finite one, in ascending order.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        self.0.iter().flat_map(|(min, max)| {
            std::iter::successors(Some(min.clone()), move |value| (value < max).then(|| value + &ONE))
        })
    }

    /// The places of its members in an ascending list.
    pub fn places_in(&self, values: &[Int]) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|(min, max)| {
            values.partition_point(|value| value < min)..values.partition_point(|value| value <= max)
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn min(&self) -> Int {
        self.0.first().map_or(Int::Sup, |(min, _)| min.clone())
    }

    pub fn max(&self) -> Int {
        self.0.last().map_or(Int::Inf, |(_, max)| max.clone())
    }

    pub fn size(&self) -> Int {
        self.0.iter().fold(ZERO, |size, (min, max)| &(&size + &ONE) + &(max - min))
    }

    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut common, mut left, mut right) = (SmallVec::new(), &self.0[..], &other.0[..]);
        while let ([(min, max), rest @ ..], [(other_min, other_max), other_rest @ ..]) = (left, right) {
            let (low, high) = (min.max(other_min), max.min(other_max));
            if low <= high {
                common.push((low.clone(), high.clone()));
            }
            if max < other_max { left = rest } else { right = other_rest }
        }
        Domain(common)
    }

    pub fn within(&self, min: Int, max: Int) -> Domain {
        self.intersection(&Domain::interval(min, max))
    }

    pub fn union(&self, other: &Domain) -> Domain {
        Domain::of_intervals(self.0.iter().chain(&other.0).cloned())
    }

    pub fn complement(&self) -> Domain {
        let starts = [Int::Inf].into_iter().chain(self.0.iter().map(|(_, max)| max + &ONE));
        let ends = self.0.iter().map(|(min, _)| min - &ONE).chain([Int::Sup]);
        Domain(starts.zip(ends).filter(|(min, max)| *min != Int::Sup && *max != Int::Inf).collect())
    }

    pub fn shifted(&self, offset: &Int) -> Domain {
        Domain(self.0.iter().map(|(min, max)| (min + offset, max + offset)).collect())
    }

    pub fn negated(&self) -> Domain {
        Domain(self.0.iter().rev().map(|(min, max)| (-max, -min)).collect())
    }

    /// The absolute values.
    pub fn magnitudes(&self) -> Domain {
        self.mirrored().within(ZERO, Int::Sup)
    }

    /// With the negation of each value too.
    pub fn mirrored(&self) -> Domain {
        self.union(&self.negated())
    }

    /// Reads `1..3 \/ 5`.
    pub fn read(heap: &Heap, term: Cell) -> Outcome<Domain> {
        let (mut intervals, mut pending) = (Vec::new(), vec![heap.deref(term)]);
        let fault = |part: Cell| match heap.first_variable(part) {
            Some(_) => Exception::instantiation(),
            None => Exception::domain(atom!("clpfd_domain"), term),
        };
        for _ in 0..=2 * heap.top() {
            let Some(part) = pending.pop() else { return Ok(Domain::of_intervals(intervals)) };
            if let Some(sides) = heap.match_args::<2>(part, atom!("\\/")) {
                pending.extend(sides);
                continue;
            }
            let bounds = match heap.match_args(part, atom!("..")) {
                Some([min, max]) => Int::of_bound(heap, min).zip(Int::of_bound(heap, max)),
                None => Int::of(heap, part).map(|value| (value.clone(), value)),
            };
            let bounds = bounds.filter(|(min, max)| *min != Int::Sup && *max != Int::Inf);
            let (min, max) = bounds.ok_or_else(|| fault(part))?;
            intervals.extend(Domain::interval(min, max).0);
        }
        Err(Exception::domain(atom!("clpfd_domain"), term))
    }

    /// Reads what `fd_set/2` gives.
    pub fn read_set(heap: &Heap, term: Cell) -> Outcome<Domain> {
        let (mut intervals, mut pending) = (Vec::new(), vec![heap.deref(term)]);
        let fault = || match heap.first_variable(term) {
            Some(_) => Exception::instantiation(),
            None => Exception::domain(atom!("clpfd_fdset"), term),
        };
        let bound = |bound| Int::of_bound(heap, heap.match_args(bound, atom!("n")).map_or(bound, |[n]| n));
        for _ in 0..=2 * heap.top() {
            let Some(part) = pending.pop() else { return Ok(Domain::of_intervals(intervals)) };
            if let Some([_, lower, higher]) = heap.match_args(part, atom!("split")) {
                pending.extend([lower, higher]);
            } else if part != Cell::atom(atom!("empty")) {
                let [low, high] = heap.match_args(part, atom!("from_to")).ok_or_else(fault)?;
                let (min, max) = bound(low).zip(bound(high)).ok_or_else(fault)?;
                intervals.extend(Domain::interval(min, max).0);
            }
        }
        Err(fault())
    }

    /// As `fd_dom/2` gives it: a single value stands alone only beside others.
    pub fn term(&self, heap: &mut Heap) -> Cell {
        let mut whole = None;
        for (min, max) in if self.is_empty() { &[(ONE, ZERO)] } else { &self.0[..] } {
            let bounds = [min.cell(heap), max.cell(heap)];
            let part =
                if min == max && self.0.len() > 1 { bounds[0] } else { heap.compound(atom!(".."), &bounds) };
            whole = Some(whole.map_or(part, |front| heap.compound(atom!("\\/"), &[front, part])));
        }
        whole.unwrap_or(Cell::NIL)
    }

    /// The form in which the solver keeps it: all the bounds, in one flat term.
    pub fn store(&self, heap: &mut Heap) -> Cell {
        let bounds = self.0.iter().flat_map(|(min, max)| [min, max]);
        let bounds: SmallVec<[Cell; 16]> = bounds.map(|bound| bound.cell(heap)).collect();
        heap.compound(atom!("$intervals"), &bounds)
    }

    pub fn stored(heap: &Heap, term: Cell) -> Domain {
        let bounds = heap.compound_at(term);
        let bound = |position| Int::stored(heap, heap.arg(bounds, position));
        Domain((0..bounds.arity() / 2).map(|number| (bound(2 * number), bound(2 * number + 1))).collect())
    }
}
