//! Integers of any size, with both infinities: the bounds of domains.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

use dashu::base::{BitTest, DivRem, Gcd, Signed, UnsignedAbs};
use dashu::integer::IBig;

use crate::arith::quick_root;
use crate::term::{Cell, Heap, Number};

/// A power with more bits is not worth working out for a bound.
const LARGEST_POWER_BITS: usize = 1 << 16;

/// `Big` does not fit `Small`.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Int {
    Inf,
    Small(i64),
    Big(Rc<IBig>),
    Sup,
}

use Int::{Big, Inf, Small, Sup};

pub const ZERO: Int = Small(0);
pub const ONE: Int = Small(1);
pub const MINUS_ONE: Int = Small(-1);

impl From<IBig> for Int {
    fn from(value: IBig) -> Int {
        i64::try_from(&value).map_or_else(|_| Big(Rc::new(value)), Small)
    }
}

impl From<usize> for Int {
    fn from(count: usize) -> Int {
        Small(count as i64)
    }
}

impl Int {
    /// Of a dereferenced integer.
    #[inline(always)]
    pub fn of(heap: &Heap, term: Cell) -> Option<Int> {
        match term.as_int() {
            Some(value) => Some(Small(value)),
            None => heap.number(term).and_then(Int::of_number),
        }
    }

    pub fn of_number(number: Number) -> Option<Int> {
        match number {
            Number::Int(value) => Some(Small(value)),
            Number::Big(value) => Some(Big(Rc::new(value))),
            _ => None,
        }
    }

    /// Of a dereferenced integer, `inf` or `sup`.
    #[inline(always)]
    pub fn of_bound(heap: &Heap, term: Cell) -> Option<Int> {
        match term.as_atom() {
            Some(atom!("inf")) => Some(Inf),
            Some(atom!("sup")) => Some(Sup),
            _ => Int::of(heap, term),
        }
    }

    /// Of a cell that `cell` made. Only a variable that lost its domain to `del_attr/2` can be anything else.
    #[inline(always)]
    pub fn stored(heap: &Heap, term: Cell) -> Int {
        term.as_int().map_or_else(|| Int::of_bound(heap, term).unwrap_or(ZERO), Small)
    }

    #[inline(always)]
    pub fn cell(&self, heap: &mut Heap) -> Cell {
        match self {
            Inf => atom!("inf").into(),
            Sup => atom!("sup").into(),
            Small(value) => heap.integer(*value),
            Big(_) => heap.put_number(&self.number()),
        }
    }

    /// Of a finite one.
    pub fn number(&self) -> Number {
        self.small().map_or_else(|| Number::Big(self.big()), Number::Int)
    }

    #[inline(always)]
    pub fn small(&self) -> Option<i64> {
        if let Small(value) = self { Some(*value) } else { None }
    }

    fn big(&self) -> IBig {
        if let Big(value) = self { (**value).clone() } else { self.small().unwrap_or_default().into() }
    }

    #[inline(always)]
    pub fn is_finite(&self) -> bool {
        !matches!(self, Inf | Sup)
    }

    #[inline(always)]
    pub fn sign(&self) -> i64 {
        match self {
            Small(value) => value.signum(),
            Big(value) if value.is_positive() => 1,
            Sup => 1,
            _ => -1,
        }
    }

    fn infinity(sign: i64) -> Int {
        if sign < 0 { Inf } else { Sup }
    }

    pub fn bits(&self) -> usize {
        if let Big(value) = self { value.bit_len() } else { self.big().unsigned_abs().bit_len() }
    }

    /// The words that it takes outside its own place.
    #[inline(always)]
    pub fn extra_words(&self) -> usize {
        if let Big(value) = self { value.bit_len() / u64::BITS as usize } else { 0 }
    }

    /// Whether a product, a root or a common divisor of it would take long.
    #[inline(always)]
    pub fn is_long(&self) -> bool {
        self.extra_words() > Number::LONG_BITS / u64::BITS as usize
    }

    pub fn abs(&self) -> Int {
        if self.sign() < 0 { -self } else { self.clone() }
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Small(1 | -1))
    }

    pub fn is_odd(&self) -> bool {
        self.modulo(&Small(2)) == ONE
    }

    /// Truncated, with the sign of the remainder. An infinite divisor leaves all of it as the remainder.
    #[inline(always)]
    fn divide(&self, divisor: &Int) -> (Int, i64) {
        match (self, divisor) {
            (Small(x), Small(1)) => (Small(*x), 0),
            (_, Small(-1)) => (-self, 0),
            (Small(x), Small(y)) => (Small(x / y), (x % y).signum()),
            _ => self.divide_large(divisor),
        }
    }

    fn divide_large(&self, divisor: &Int) -> (Int, i64) {
        match (self, divisor) {
            (Inf | Sup, _) => (Int::infinity(self.sign() * divisor.sign()), 0),
            (_, Inf | Sup) => (ZERO, self.sign()),
            _ => {
                let (quotient, rest) = self.big().div_rem(divisor.big());
                (quotient.into(), Int::from(rest).sign())
            }
        }
    }

    /// The divisor of these three is not zero.
    pub fn truncated(&self, divisor: &Int) -> Int {
        self.divide(divisor).0
    }

    #[inline(always)]
    pub fn floor(&self, divisor: &Int) -> Int {
        let (quotient, rest) = self.divide(divisor);
        if rest != 0 && rest != divisor.sign() { &quotient - &ONE } else { quotient }
    }

    #[inline(always)]
    pub fn ceiling(&self, divisor: &Int) -> Int {
        let (quotient, rest) = self.divide(divisor);
        if rest != 0 && rest == divisor.sign() { &quotient + &ONE } else { quotient }
    }

    /// Of finite ones.
    pub fn modulo(&self, divisor: &Int) -> Int {
        self - &(&self.floor(divisor) * divisor)
    }

    /// Of finite ones, not both zero.
    pub fn gcd(&self, other: &Int) -> Int {
        match (self, other) {
            (Small(x), Small(y)) => IBig::from(x.unsigned_abs().gcd(y.unsigned_abs())).into(),
            _ => IBig::from(self.big().gcd(other.big())).into(),
        }
    }

    /// Of two that are not negative; `None` if it is too large to work out.
    pub fn power(&self, exponent: &Int) -> Option<Int> {
        match (self, exponent) {
            (_, Small(0)) => Some(ONE),
            (Small(0 | 1) | Sup, _) | (_, Small(1)) => Some(self.clone()),
            (_, Sup) => Some(Sup),
            _ => {
                let exponent = usize::try_from(exponent.small()?).ok()?;
                (self.bits().checked_mul(exponent)? <= LARGEST_POWER_BITS)
                    .then(|| self.big().pow(exponent).into())
            }
        }
    }

    /// Rounded down, of one that is not negative. The degree is positive and finite.
    pub fn root(&self, degree: &Int) -> Int {
        match degree.small().map(|degree| degree as usize).filter(|&degree| degree <= self.bits()) {
            _ if *self == Sup => Sup,
            Some(degree) => quick_root(&self.big(), degree).into(),
            None => Small(self.sign()),
        }
    }

    /// Rounded down, of a positive one. The base is at least two, and finite.
    pub fn logarithm(&self, base: &Int) -> Int {
        if *self == Sup { Sup } else { Small(self.big().ilog(&base.big().unsigned_abs()) as i64) }
    }

    fn compare_large(&self, other: &Int) -> Ordering {
        let rank = |int: &Int| match int {
            Small(_) => 0,
            Big(_) => int.sign(),
            _ => 2 * int.sign(),
        };
        match (self, other) {
            (Big(x), Big(y)) => x.cmp(y),
            _ => rank(self).cmp(&rank(other)),
        }
    }

    fn add_large(&self, other: &Int) -> Int {
        match (self, other) {
            (Inf | Sup, _) => self.clone(),
            (_, Inf | Sup) => other.clone(),
            _ => (self.big() + other.big()).into(),
        }
    }

    /// Zero times an infinity is zero, as bounds need it.
    fn multiply_large(&self, other: &Int) -> Int {
        match self.sign() * other.sign() {
            0 => ZERO,
            _ if self.is_finite() && other.is_finite() => (self.big() * other.big()).into(),
            sign => Int::infinity(sign),
        }
    }
}

impl Ord for Int {
    #[inline(always)]
    fn cmp(&self, other: &Int) -> Ordering {
        if let (Small(x), Small(y)) = (self, other) { x.cmp(y) } else { self.compare_large(other) }
    }
}

impl PartialOrd for Int {
    #[inline(always)]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $checked:ident, $large:expr) => {
        impl $trait for &Int {
            type Output = Int;

            #[inline(always)]
            fn $method(self, other: &Int) -> Int {
                match (self, other) {
                    (Small(x), Small(y)) if let Some(result) = x.$checked(*y) => Small(result),
                    _ => $large(self, other),
                }
            }
        }
    };
}

operator!(Add, add, checked_add, Int::add_large);
operator!(Sub, sub, checked_sub, |x: &Int, y: &Int| x.add_large(&y.neg()));
operator!(Mul, mul, checked_mul, Int::multiply_large);

impl Neg for &Int {
    type Output = Int;

    #[inline(always)]
    fn neg(self) -> Int {
        self * &MINUS_ONE
    }
}
