//! Numbers as Rust values.

use std::cmp::Ordering;

use dashu::base::BitTest;
use dashu::integer::IBig;
use dashu::rational::RBig;

/// Always in its simplest form, which the `From` conversions see to: `Big` does not fit an
/// `i64`, and `Rational` is not an integer.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    Big(IBig),
    Rational(Box<RBig>),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Int)
    }
}

impl From<RBig> for Number {
    fn from(value: RBig) -> Number {
        if value.denominator().is_one() {
            value.into_parts().0.into()
        } else {
            Number::Rational(Box::new(value))
        }
    }
}

impl Number {
    /// Thousands of operations on fewer bits take no time that anyone would notice.
    pub const QUICK_BITS: usize = 1 << 14;
    /// A product or a conversion to text of more bits than this takes long enough to be worth abandoning.
    pub const LONG_BITS: usize = 1 << 19;

    /// The size of a big integer or a rational number; one word for any other.
    #[inline]
    pub fn bits(&self) -> usize {
        match self {
            Number::Big(value) => value.bit_len(),
            Number::Rational(value) => value.numerator().bit_len() + value.denominator().bit_len(),
            Number::Int(_) | Number::Float(_) => u64::BITS as usize,
        }
    }

    /// The exact value; `None` for an infinity or NaN.
    pub fn to_rational(&self) -> Option<RBig> {
        match self {
            Number::Int(value) => Some(RBig::from(*value)),
            Number::Big(value) => Some(RBig::from(value.clone())),
            Number::Rational(value) => Some((**value).clone()),
            Number::Float(value) => RBig::try_from(*value).ok(),
        }
    }

    /// Compares exact values, whatever the types; `None` if one is NaN.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        const EXACT_IN_FLOAT: u64 = 1 << 53;
        match (self, other) {
            (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
            (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
            (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
            (Number::Big(a), Number::Int(_)) => Some(a.cmp(&IBig::ZERO)),
            (Number::Int(_), Number::Big(b)) => Some(IBig::ZERO.cmp(b)),
            (Number::Float(a), Number::Int(b)) if b.unsigned_abs() <= EXACT_IN_FLOAT => {
                a.partial_cmp(&(*b as f64))
            }
            (Number::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (Number::Float(_), _) => Some(self.to_rational()?.cmp(&other.to_rational()?)),
            (_, Number::Float(_)) => other.compare(self).map(Ordering::reverse),
            _ => Some(self.to_rational()?.cmp(&other.to_rational()?)),
        }
    }
}
