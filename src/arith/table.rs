//! Every function that `is/2` knows, with its text for `help/1` and the manual.

use std::cmp::Ordering::{Greater, Less};
use std::f64::consts;
use std::time::UNIX_EPOCH;

use dashu::base::BitTest;
use dashu::integer::IBig;
use dashu::rational::RBig;

use self::Body::{Binary, Nullary, OnInteger, OnIntegers, Real, RoundToward, Ternary, Unary};
use super::integer::{self, floored_division, truncated_division};
use super::mixed::{self, exact_extreme, extreme, fractional_part, integer_part, on_floats, to_integer};
use super::{Generator, power};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::Number::{self, Float, Int};
use crate::term::{Atom, Cell, Functor};

pub struct Function {
    pub name: Atom,
    /// As it is written in an expression: `X mod Y`, `sqrt(X)`.
    pub signature: &'static str,
    pub summary: &'static str,
    pub(super) body: Body,
    pub(super) impure: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Body {
    Nullary(fn(&mut Machine) -> Number),
    /// From a float to a float, which must be finite.
    Real(fn(f64) -> f64),
    Unary(fn(&mut Machine, Number) -> Outcome<Number>),
    Binary(fn(&mut Machine, Number, Number) -> Outcome<Number>),
    Ternary(fn(&mut Machine, Number, Number, Number) -> Outcome<Number>),
    OnInteger(fn(&mut Machine, IBig) -> Outcome<IBig>),
    OnIntegers(fn(&mut Machine, IBig, IBig) -> Outcome<IBig>),
    /// Its second argument is no expression, so the evaluator does the work.
    RoundToward,
}

impl Body {
    pub const fn arity(self) -> usize {
        match self {
            Nullary(_) => 0,
            Real(_) | Unary(_) | OnInteger(_) => 1,
            Binary(_) | OnIntegers(_) | RoundToward => 2,
            Ternary(_) => 3,
        }
    }
}

const fn row(name: Atom, signature: &'static str, summary: &'static str, body: Body) -> Function {
    Function { name, signature, summary, body, impure: false }
}

impl Function {
    const fn impure(self) -> Function {
        Function { impure: true, ..self }
    }

    pub const fn functor(&self) -> Functor {
        Functor::new(self.name, self.body.arity())
    }
}

const ROUND: Body = Unary(|_, x| Ok(to_integer(x, f64::round, RBig::round)));
const TRUNCATE: Body = Unary(|_, x| Ok(to_integer(x, f64::trunc, RBig::trunc)));
const CEILING: Body = Unary(|_, x| Ok(to_integer(x, f64::ceil, RBig::ceil)));

fn random_below(m: &mut Machine, limit: IBig) -> Outcome<IBig> {
    let limit = m.positive_operand(limit)?;
    Ok(m.state::<Generator>().below(&limit).into())
}

pub static FUNCTIONS: &[Function] = &[
    row(atom!("+"), "X + Y", "The sum.", Binary(mixed::add)),
    row(atom!("-"), "X - Y", "The difference.", Binary(mixed::subtract)),
    row(atom!("*"), "X * Y", "The product.", Binary(mixed::multiply)),
    row(atom!("/"), "X / Y", "The quotient; a float unless the division is exact.", Binary(mixed::divide)),
    row(atom!("-"), "-X", "X negated.", Unary(|_, x| Ok(mixed::negate(x)))),
    row(atom!("+"), "+X", "X itself.", Unary(|_, x| Ok(x))),
    row(atom!("eval"), "eval(X)", "X itself.", Unary(|_, x| Ok(x))),
    row(
        atom!("//"),
        "X // Y",
        "The integer quotient, rounded toward zero.",
        OnIntegers(|m, x, y| Ok(truncated_division(m, x, y)?.0)),
    ),
    row(
        atom!("rem"),
        "X rem Y",
        "The remainder, with the sign of X.",
        OnIntegers(|m, x, y| Ok(truncated_division(m, x, y)?.1)),
    ),
    row(
        atom!("div"),
        "X div Y",
        "The integer quotient, rounded down.",
        OnIntegers(|m, x, y| Ok(floored_division(m, x, y)?.0)),
    ),
    row(
        atom!("mod"),
        "X mod Y",
        "The remainder, with the sign of Y.",
        OnIntegers(|m, x, y| Ok(floored_division(m, x, y)?.1)),
    ),
    row(
        atom!("rdiv"),
        "X rdiv Y",
        "The exact quotient, as a rational number.",
        Binary(mixed::divide_exactly),
    ),
    row(atom!("**"), "X ** Y", "X to the power Y; with flag iso, a float.", Binary(power::general_power)),
    row(atom!("^"), "X ^ Y", "X to the power Y.", Binary(power::power)),
    row(atom!("powm"), "powm(X, Y, M)", "X to the power Y, modulo M.", Ternary(integer::modular_power)),
    row(atom!("abs"), "abs(X)", "The absolute value.", Unary(|_, x| Ok(mixed::absolute(x)))),
    row(atom!("sign"), "sign(X)", "-1, 0 or 1; a float if X is one.", Unary(|_, x| Ok(mixed::sign(x)))),
    row(
        atom!("copysign"),
        "copysign(X, Y)",
        "X with the sign of Y.",
        Binary(|_, x, y| Ok(mixed::copy_sign(x, y))),
    ),
    row(atom!("max"), "max(X, Y)", "The larger.", Binary(|_, x, y| Ok(extreme(x, y, Greater)))),
    row(atom!("min"), "min(X, Y)", "The smaller.", Binary(|_, x, y| Ok(extreme(x, y, Less)))),
    row(
        atom!("maxr"),
        "maxr(X, Y)",
        "The larger; of equals, the exact one.",
        Binary(|_, x, y| Ok(exact_extreme(x, y, Greater))),
    ),
    row(
        atom!("minr"),
        "minr(X, Y)",
        "The smaller; of equals, the exact one.",
        Binary(|_, x, y| Ok(exact_extreme(x, y, Less))),
    ),
    row(
        atom!("cmpr"),
        "cmpr(X, Y)",
        "-1, 0 or 1 as X is below, equal to or above Y.",
        Binary(|_, x, y| Ok(x.compare(&y).map_or(Float(f64::NAN), |order| Int(order as i64)))),
    ),
    row(atom!("succ"), "succ(X)", "The next integer.", OnInteger(|_, x| Ok(x + 1))),
    row(atom!("plus"), "plus(X, Y)", "The sum.", Binary(mixed::add)),
    row(atom!("gcd"), "gcd(X, Y)", "The greatest common divisor.", OnIntegers(integer::gcd)),
    row(atom!("lcm"), "lcm(X, Y)", "The least common multiple.", OnIntegers(integer::lcm)),
    row(atom!("/\\"), "X /\\ Y", "Bitwise and.", OnIntegers(|_, x, y| Ok(x & y))),
    row(atom!("\\/"), "X \\/ Y", "Bitwise or.", OnIntegers(|_, x, y| Ok(x | y))),
    row(atom!("xor"), "X xor Y", "Bitwise exclusive or.", OnIntegers(|_, x, y| Ok(x ^ y))),
    row(atom!("\\"), "\\X", "Bitwise complement.", OnInteger(|_, x| Ok(!x))),
    row(atom!("<<"), "X << Y", "X shifted left by Y bits.", OnIntegers(integer::shift_left)),
    row(
        atom!(">>"),
        "X >> Y",
        "X shifted right by Y bits.",
        OnIntegers(|m, x, y| integer::shift_left(m, x, -y)),
    ),
    row(
        atom!("msb"),
        "msb(X)",
        "The position of the highest set bit.",
        OnInteger(|m, x| Ok((m.positive_operand(x)?.bit_len() - 1).into())),
    ),
    row(
        atom!("lsb"),
        "lsb(X)",
        "The position of the lowest set bit.",
        OnInteger(|m, x| Ok(m.positive_operand(x)?.trailing_zeros().unwrap_or(0).into())),
    ),
    row(
        atom!("popcount"),
        "popcount(X)",
        "The number of set bits.",
        OnInteger(|m, x| Ok(m.natural_operand(x)?.count_ones().into())),
    ),
    row(atom!("getbit"), "getbit(X, I)", "Bit I of X.", OnIntegers(integer::bit)),
    row(atom!("integer"), "integer(X)", "The nearest integer.", ROUND),
    row(atom!("round"), "round(X)", "The nearest integer; a half goes away from zero.", ROUND),
    row(atom!("truncate"), "truncate(X)", "X rounded toward zero.", TRUNCATE),
    row(atom!("trunc"), "trunc(X)", "X rounded toward zero.", TRUNCATE),
    row(
        atom!("floor"),
        "floor(X)",
        "X rounded down.",
        Unary(|_, x| Ok(to_integer(x, f64::floor, RBig::floor))),
    ),
    row(atom!("ceiling"), "ceiling(X)", "X rounded up.", CEILING),
    row(atom!("ceil"), "ceil(X)", "X rounded up.", CEILING),
    row(atom!("float"), "float(X)", "The nearest float.", Real(|x| x)),
    row(
        atom!("float_integer_part"),
        "float_integer_part(X)",
        "X without its fraction.",
        Unary(|_, x| integer_part(x)),
    ),
    row(
        atom!("float_fractional_part"),
        "float_fractional_part(X)",
        "The fraction of X.",
        Unary(|_, x| fractional_part(x)),
    ),
    row(
        atom!("rational"),
        "rational(X)",
        "The exact value of X.",
        Unary(|_, x| Ok(mixed::exact_value(&x)?.into())),
    ),
    row(
        atom!("rationalize"),
        "rationalize(X)",
        "A simple rational that rounds to X.",
        Unary(|_, x| mixed::rationalize(x)),
    ),
    row(
        atom!("numerator"),
        "numerator(X)",
        "The numerator of a rational.",
        Unary(|m, x| Ok(m.rational_operand(x)?.into_parts().0.into())),
    ),
    row(
        atom!("denominator"),
        "denominator(X)",
        "The denominator of a rational.",
        Unary(|m, x| Ok(IBig::from(m.rational_operand(x)?.into_parts().1).into())),
    ),
    row(
        atom!("nexttoward"),
        "nexttoward(X, Y)",
        "The float next to X on the side of Y.",
        Binary(|_, x, y| on_floats(&x, &y, libm::nextafter)),
    ),
    row(
        atom!("roundtoward"),
        "roundtoward(X, Mode)",
        "X with floats rounded to_nearest, to_positive, to_negative or to_zero.",
        RoundToward,
    ),
    row(atom!("sqrt"), "sqrt(X)", "The square root.", Real(f64::sqrt)),
    row(atom!("exp"), "exp(X)", "e to the power X.", Real(f64::exp)),
    row(atom!("log"), "log(X)", "The natural logarithm.", Real(f64::ln)),
    row(
        atom!("log"),
        "log(Base, X)",
        "The logarithm to a base.",
        Binary(|_, base, x| on_floats(&x, &base, f64::log)),
    ),
    row(atom!("log2"), "log2(X)", "The logarithm to base 2.", Real(f64::log2)),
    row(atom!("log10"), "log10(X)", "The logarithm to base 10.", Real(f64::log10)),
    row(atom!("sin"), "sin(X)", "The sine of X radians.", Real(f64::sin)),
    row(atom!("cos"), "cos(X)", "The cosine of X radians.", Real(f64::cos)),
    row(atom!("tan"), "tan(X)", "The tangent of X radians.", Real(f64::tan)),
    row(atom!("cot"), "cot(X)", "The cotangent of X radians.", Real(|x| x.tan().recip())),
    row(atom!("asin"), "asin(X)", "The arc sine.", Real(f64::asin)),
    row(atom!("acos"), "acos(X)", "The arc cosine.", Real(f64::acos)),
    row(atom!("atan"), "atan(X)", "The arc tangent.", Real(f64::atan)),
    row(atom!("acot"), "acot(X)", "The arc cotangent.", Real(|x| x.recip().atan())),
    row(atom!("atan2"), "atan2(Y, X)", "The angle of the point (X, Y).", Binary(mixed::arc_tangent)),
    row(atom!("atan"), "atan(Y, X)", "The angle of the point (X, Y).", Binary(mixed::arc_tangent)),
    row(atom!("sinh"), "sinh(X)", "The hyperbolic sine.", Real(f64::sinh)),
    row(atom!("cosh"), "cosh(X)", "The hyperbolic cosine.", Real(f64::cosh)),
    row(atom!("tanh"), "tanh(X)", "The hyperbolic tangent.", Real(f64::tanh)),
    row(atom!("asinh"), "asinh(X)", "The inverse hyperbolic sine.", Real(libm::asinh)),
    row(atom!("acosh"), "acosh(X)", "The inverse hyperbolic cosine.", Real(libm::acosh)),
    row(atom!("atanh"), "atanh(X)", "The inverse hyperbolic tangent.", Real(libm::atanh)),
    row(atom!("acoth"), "acoth(X)", "The inverse hyperbolic cotangent.", Real(|x| libm::atanh(x.recip()))),
    row(atom!("lgamma"), "lgamma(X)", "The logarithm of the gamma function's magnitude.", Real(libm::lgamma)),
    row(atom!("erf"), "erf(X)", "The error function.", Real(libm::erf)),
    row(atom!("erfc"), "erfc(X)", "1 - erf(X).", Real(libm::erfc)),
    row(atom!("pi"), "pi", "3.14159...", Nullary(|_| Float(consts::PI))),
    row(atom!("e"), "e", "2.71828...", Nullary(|_| Float(consts::E))),
    row(atom!("inf"), "inf", "Positive infinity.", Nullary(|_| Float(f64::INFINITY))),
    row(atom!("nan"), "nan", "The float that is not a number.", Nullary(|_| Float(f64::NAN))),
    row(
        atom!("epsilon"),
        "epsilon",
        "The gap between 1.0 and the next float.",
        Nullary(|_| Float(f64::EPSILON)),
    ),
    row(atom!("max_integer"), "max_integer", "The largest 64-bit integer.", Nullary(|_| Int(i64::MAX))),
    row(atom!("min_integer"), "min_integer", "The smallest 64-bit integer.", Nullary(|_| Int(i64::MIN))),
    row(
        atom!("max_tagged_integer"),
        "max_tagged_integer",
        "The largest integer that fits a cell.",
        Nullary(|_| Int(Cell::MAX_INT)),
    ),
    row(
        atom!("min_tagged_integer"),
        "min_tagged_integer",
        "The smallest integer that fits a cell.",
        Nullary(|_| Int(Cell::MIN_INT)),
    ),
    row(atom!("random"), "random(N)", "A random integer from 0 to N - 1.", OnInteger(random_below)).impure(),
    row(
        atom!("random_float"),
        "random_float",
        "A random float between 0 and 1.",
        Nullary(|m| Float(m.state::<Generator>().fraction())),
    )
    .impure(),
    row(
        atom!("cputime"),
        "cputime",
        "The processor time used, in seconds.",
        Nullary(|_| Float(crate::clock::cpu_seconds())),
    )
    .impure(),
    row(
        atom!("realtime"),
        "realtime",
        "The whole seconds since 1970.",
        Nullary(|_| Int(UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64))),
    )
    .impure(),
];

/// One more than the highest number of an atom that names a function.
const NAMES: usize = {
    let (mut count, mut at) = (0, 0);
    while at < FUNCTIONS.len() {
        if FUNCTIONS[at].name.0 >= count {
            count = FUNCTIONS[at].name.0 + 1;
        }
        at += 1;
    }
    count as usize
};

/// Positions in `FUNCTIONS`, by name and arity.
static POSITIONS: [[u8; 4]; NAMES] = {
    assert!(FUNCTIONS.len() < u8::MAX as usize);
    let (mut positions, mut at) = ([[u8::MAX; 4]; NAMES], 0);
    while at < FUNCTIONS.len() {
        positions[FUNCTIONS[at].name.0 as usize][FUNCTIONS[at].body.arity()] = at as u8;
        at += 1;
    }
    positions
};

#[inline]
pub(super) fn find(functor: Functor) -> Option<&'static Function> {
    FUNCTIONS.get(usize::from(*POSITIONS.get(functor.name().0 as usize)?.get(functor.arity())?))
}
