//! What the crate for big integers does in one call that can take hours, done in steps.

use dashu::base::{BitTest, DivRem, Gcd, Sign, UnsignedAbs};
use dashu::integer::fast_div::ConstDivisor;
use dashu::integer::{IBig, UBig};

use crate::patience::{Endless, Patience};

/// Up to this size the crate's own greatest common divisor, which takes quadratic time, is the faster.
const PLAIN_GCD_BITS: usize = 1 << 19;
/// Leading bits that are fewer than this are not worth a recursion.
const FEW_BITS: usize = 96;
/// The bits of an exponent that one product takes care of.
const WINDOW: usize = 4;

/// Of two that are not both zero.
pub fn gcd(x: IBig, y: IBig, patience: &dyn Patience) -> Option<IBig> {
    gcd_down_to(PLAIN_GCD_BITS, x, y, patience)
}

fn gcd_down_to(plain_bits: usize, x: IBig, y: IBig, patience: &dyn Patience) -> Option<IBig> {
    let mut pair = Pair::new(x, y);
    while pair.rows[1][0].bit_len() > plain_bits {
        pair.halve(patience)?;
        let [[x, ..], [y, ..]] = pair.rows;
        pair = Pair::new(if y.is_zero() { x } else { x % &y }, y);
    }
    Some((&pair.rows[0][0]).gcd(&pair.rows[1][0]).into())
}

/// Two remainders of Euclid's algorithm, the larger first. A row `[r, s, t]` says that `r = s * x + t * y`.
///
/// The factors always make a matrix of determinant 1 or -1, so the pair has the divisors of `x` and `y`
/// even where a quotient was guessed wrong.
struct Pair {
    rows: [[IBig; 3]; 2],
}

impl Pair {
    fn new(x: IBig, y: IBig) -> Pair {
        Pair::ordered([[x, IBig::ONE, IBig::ZERO], [y, IBig::ZERO, IBig::ONE]])
    }

    fn ordered(rows: [[IBig; 3]; 2]) -> Pair {
        let mut rows =
            rows.map(|row| if row[0].sign() == Sign::Negative { row.map(|part| -part) } else { row });
        if rows[0][0] < rows[1][0] {
            rows.reverse();
        }
        Pair { rows }
    }

    /// Goes on until the smaller has half the bits of the larger. The quotients are those of the leading bits.
    fn halve(&mut self, patience: &dyn Patience) -> Option<()> {
        let half = self.rows[0][0].bit_len() / 2;
        while self.rows[1][0].bit_len() > half {
            let [larger, smaller] = self.rows.each_ref().map(|row| &row[0]);
            let leading = half.min(2 * (larger.bit_len() - half));
            if leading > FEW_BITS && larger.bit_len() - smaller.bit_len() < leading / 2 {
                if patience.is_over() {
                    return None;
                }
                let dropped = larger.bit_len() - leading;
                let mut guess = Pair::new(larger >> dropped, smaller >> dropped);
                guess.halve(patience)?;
                self.follow(&guess);
            }
            if self.rows[1][0].bit_len() > half {
                self.divide();
            }
        }
        Some(())
    }

    /// Takes the steps that `guess` took, if they lead downwards.
    fn follow(&mut self, guess: &Pair) {
        let [upper, lower] = &self.rows;
        let combined = |[_, s, t]: &[IBig; 3]| std::array::from_fn(|at| s * &upper[at] + t * &lower[at]);
        let next = Pair::ordered(guess.rows.each_ref().map(combined));
        if next.rows[0][0] < upper[0] {
            *self = next;
        }
    }

    fn divide(&mut self) {
        let [upper, lower] = &mut self.rows;
        let (quotient, rest) = (&upper[0]).div_rem(&lower[0]);
        upper[0] = rest;
        (1..3).for_each(|at| upper[at] -= &quotient * &lower[at]);
        self.rows.reverse();
    }
}

/// The modulus is at least two.
pub fn modular_power(base: UBig, exponent: &UBig, modulus: UBig, patience: &dyn Patience) -> Option<UBig> {
    let ring = ConstDivisor::new(modulus);
    let (base, mut powers) = (ring.reduce(base), vec![ring.reduce(1u8)]);
    let mut result = powers[0].clone();
    for start in (0..exponent.bit_len()).step_by(WINDOW).rev() {
        let digit = (0..WINDOW).map(|at| usize::from(exponent.bit(start + at)) << at).sum();
        while powers.len() <= digit && !patience.is_over() {
            powers.push(&powers[powers.len() - 1] * &base);
        }
        for _ in 0..WINDOW {
            result = (!patience.is_over()).then(|| result.sqr())?;
        }
        result *= &powers[digit];
    }
    Some(result.residue())
}

/// Rounded toward zero. The degree is positive, and odd if `x` is negative.
pub fn root(x: &IBig, degree: usize, patience: &dyn Patience) -> Option<IBig> {
    let magnitude = x.unsigned_abs();
    let root = if degree <= 2 { magnitude.nth_root(degree) } else { newton(&magnitude, degree, patience)? };
    Some(IBig::from_parts(x.sign(), root))
}

/// `root`, of a number that is not long.
pub fn quick_root(x: &IBig, degree: usize) -> IBig {
    root(x, degree, &Endless).unwrap_or_default()
}

/// Newton's method is slow from afar, so it starts from the root of the leading bits.
fn newton(x: &UBig, degree: usize, patience: &dyn Patience) -> Option<UBig> {
    let bits = x.bit_len().div_ceil(degree);
    if bits <= 2 * degree.bit_len() {
        return (0..bits).rev().try_fold(UBig::ZERO, |root, bit| {
            let larger = &root + (UBig::ONE << bit);
            (!patience.is_over()).then(|| if larger.pow(degree) <= *x { larger } else { root })
        });
    }
    let dropped = bits / 2;
    let mut root = (newton(&(x >> (dropped * degree)), degree, patience)? + 1u8) << dropped;
    while !patience.is_over() {
        let next = (&root * (degree - 1) + x / root.pow(degree - 1)) / degree;
        if next >= root {
            return Some(root);
        }
        root = next;
    }
    None
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::arith::Generator;

    /// Of up to so many bits, and now and then all ones or a power of two.
    fn natural(random: &mut Generator, bits: usize) -> UBig {
        let limit = UBig::ONE << random.0.usize(1..=bits);
        match random.0.u8(..8) {
            0 => limit,
            1 => limit - 1u8,
            _ => random.below(&limit) + 1u8,
        }
    }

    #[test]
    fn results_are_those_of_the_single_calls() {
        let random = &mut Generator(fastrand::Rng::with_seed(1));
        for _ in 0..150 {
            let [x, y, common] = [4000, 4000, 600].map(|bits| natural(random, bits));
            let (a, b) = (IBig::from(&x * &common), -IBig::from(&y * &common));
            assert_eq!(gcd_down_to(8, a.clone(), b.clone(), &Endless), Some((&a).gcd(&b).into()));

            let (exponent, modulus) = (natural(random, 70) - 1u8, &common + 1u8);
            let expected = ConstDivisor::new(modulus.clone()).reduce(x.clone()).pow(&exponent).residue();
            assert_eq!(modular_power(x, &exponent, modulus, &Endless), Some(expected));

            let degree = 2 * random.0.usize(..40) + 1;
            let exact = IBig::from(natural(random, 90)).pow(degree);
            for value in [b, &exact - 1, exact] {
                assert_eq!(root(&value, degree, &Endless), Some(value.nth_root(degree)));
            }
        }
    }

    #[test]
    fn each_gives_up_when_patience_is_over() {
        let (x, over) = (UBig::from(7u8).pow(2000), AtomicBool::new(true));
        assert_eq!(gcd_down_to(8, x.clone().into(), (&x / 3u8).into(), &over), None);
        assert_eq!(modular_power(x.clone(), &x, &x + 2u8, &over), None);
        assert_eq!(root(&x.into(), 3, &over), None);
    }
}
