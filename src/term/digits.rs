//! Sums and multiples of big integers, made from the heap's words straight onto the heap. They take one pass, so
//! copying the operands out and the result back would cost as much again.

use std::cmp::Ordering;

use dashu::base::Sign;

use super::{Cell, Heap};

/// The carry stays in the processor's flag for so many words.
const BLOCK: usize = 4;

/// A dereferenced integer, as its sign and its words from the least significant on.
struct Digits {
    sign: Sign,
    /// Of the first word on the heap; a small integer has none there.
    start: Option<usize>,
    length: usize,
    small: [Cell; 1],
}

impl Digits {
    fn of(heap: &Heap, integer: Cell) -> Option<Digits> {
        if let Some(value) = integer.as_int() {
            let (sign, small) = (Sign::from(value < 0), [Cell(value.unsigned_abs())]);
            return Some(Digits { sign, start: None, length: 1, small });
        }
        let (sign, header) = (heap.boxed_sign(integer)?, integer.index());
        Some(Digits { sign, start: Some(header + 1), length: heap.at(header).raw_words(), small: [Cell(0)] })
    }

    fn words<'a>(&'a self, cells: &'a [Cell]) -> &'a [Cell] {
        self.start.map_or(&self.small, |start| &cells[start..][..self.length])
    }
}

impl Heap {
    /// `x + y` or `x - y`; `None` unless both are integers.
    pub fn integer_sum(&mut self, x: Cell, sign_of_y: Sign, y: Cell) -> Option<Cell> {
        let (mut x, mut y) = (Digits::of(self, x)?, Digits::of(self, y)?);
        y.sign *= sign_of_y;
        if compare(x.words(&self.cells), y.words(&self.cells)).is_lt() {
            (x, y) = (y, x);
        }
        Some(self.integer_from(x.sign, x.length + 1, |cells, out| match x.sign == y.sign {
            true => combine(x.words(cells), y.words(cells), out, u64::carrying_add),
            false => combine(x.words(cells), y.words(cells), out, u64::borrowing_sub),
        }))
    }

    /// `x * y`; `None` unless both are integers and one of them is a single word.
    pub fn integer_multiple(&mut self, x: Cell, y: Cell) -> Option<Cell> {
        let (x, y) = (Digits::of(self, x)?, Digits::of(self, y)?);
        let (x, y) = if x.length < y.length { (y, x) } else { (x, y) };
        let &[Cell(factor)] = y.words(&self.cells) else { return None };
        Some(
            self.integer_from(x.sign * y.sign, x.length + 1, |cells, out| scale(x.words(cells), factor, out)),
        )
    }

    /// `x // y`, if the leading words of two long integers settle it.
    pub fn short_quotient(&mut self, x: Cell, y: Cell) -> Option<Cell> {
        let (x, y) = (Digits::of(self, x)?, Digits::of(self, y)?);
        let dropped = x.length.max(y.length).checked_sub(2)?;
        let leading = |digits: &Digits| {
            digits
                .words(&self.cells)
                .iter()
                .skip(dropped)
                .rfold(0, |high, word| high << 64 | u128::from(word.0))
        };
        let (dividend, divisor) = (leading(&x), leading(&y));
        let (least, most) = (dividend / divisor.checked_add(1)?, dividend.checked_div(divisor)?);
        let quotient = i128::try_from(least).ok().filter(|_| least == most)?;
        Some(self.wide_integer(if x.sign == y.sign { quotient } else { -quotient }))
    }

    /// `fill` gets the heap as it was, and the words to write.
    fn integer_from(&mut self, sign: Sign, length: usize, fill: impl FnOnce(&[Cell], &mut [Cell])) -> Cell {
        let header = self.top();
        self.reserve(1 + length);
        self.cells.resize(header + 1 + length, Cell(0));
        let (old, new) = self.cells.split_at_mut(header + 1);
        fill(old, new);
        self.finish_integer(header, sign)
    }
}

fn compare(x: &[Cell], y: &[Cell]) -> Ordering {
    x.len()
        .cmp(&y.len())
        .then_with(|| x.iter().rev().map(|word| word.0).cmp(y.iter().rev().map(|word| word.0)))
}

/// `x` is no less than `y`, and `out` is one word longer.
#[inline(always)]
fn combine(x: &[Cell], y: &[Cell], out: &mut [Cell], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let mut carry = false;
    let blocks = x.as_chunks::<BLOCK>().0.iter().zip(y.as_chunks::<BLOCK>().0);
    for ((x, y), out) in blocks.zip(out.as_chunks_mut::<BLOCK>().0) {
        for at in 0..BLOCK {
            (out[at].0, carry) = step(x[at].0, y[at].0, carry);
        }
    }
    for at in y.len() - y.len() % BLOCK..x.len() {
        (out[at].0, carry) = step(x[at].0, y.get(at).map_or(0, |word| word.0), carry);
    }
    out[x.len()].0 = carry.into();
}

/// `out` is one word longer than `x`.
fn scale(x: &[Cell], factor: u64, out: &mut [Cell]) {
    let mut high = 0;
    for (x, out) in x.as_chunks::<BLOCK>().0.iter().zip(out.as_chunks_mut::<BLOCK>().0) {
        let mut carry = false;
        for (out, (low, next)) in out.iter_mut().zip(x.map(|word| word.0.carrying_mul(factor, 0))) {
            (out.0, carry) = low.carrying_add(high, carry);
            high = next;
        }
        high += u64::from(carry);
    }
    for at in x.len() - x.len() % BLOCK..x.len() {
        (out[at].0, high) = x[at].0.carrying_mul(factor, high);
    }
    out[x.len()].0 = high;
}

#[cfg(test)]
mod tests {
    use dashu::integer::IBig;

    use super::*;

    /// Words of all zeros and all ones make the longest carries.
    fn random_integer(random: &mut fastrand::Rng) -> IBig {
        let words =
            (0..random.usize(..12)).map(|_| [0, 1, u64::MAX, 1 << 60, random.u64(..)][random.usize(..5)]);
        let magnitude = words.fold(IBig::ZERO, |high, word| (high << 64) + word);
        if random.bool() { -magnitude } else { magnitude }
    }

    #[test]
    fn results_are_those_of_the_general_arithmetic() {
        let (mut random, mut heap) = (fastrand::Rng::with_seed(1), Heap::default());
        let (mut multiples, mut quotients) = (0, 0);
        for _ in 0..20_000 {
            let x = random_integer(&mut random);
            let y = if random.u8(..4) == 0 { &x + random.i8(..) } else { random_integer(&mut random) };
            let [a, b] = [&x, &y].map(|value| heap.big_integer(value));
            let mut check = |expected: IBig, work: &dyn Fn(&mut Heap) -> Option<Cell>| {
                let (found, expected) = (work(&mut heap), heap.big_integer(&expected));
                assert!(found.is_none_or(|found| heap.identical(found, expected)), "{x} and {y}");
                usize::from(found.is_some())
            };
            assert_eq!(check(&x + &y, &|heap| heap.integer_sum(a, Sign::Positive, b)), 1);
            assert_eq!(check(&x - &y, &|heap| heap.integer_sum(a, Sign::Negative, b)), 1);
            multiples += check(&x * &y, &|heap| heap.integer_multiple(a, b));
            if !y.is_zero() {
                quotients += check(&x / &y, &|heap| heap.short_quotient(a, b));
            }
            heap.truncate(0);
        }
        assert!(multiples > 2000 && quotients > 2000);
    }
}
