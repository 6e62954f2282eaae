//! Relations on numbers, and control of the random generator.

use std::num::FpCategory;

use dashu::integer::IBig;

use super::{Builtin, Solutions, det, nondet};
use crate::arith::{FUNCTIONS, Generator, floored_division, integer_root};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Number};

pub const BUILTINS: &[Builtin] = &[
    det("succ(?Natural, ?Next)", "Next is Natural + 1, and neither is negative.", succ).pure(),
    det("plus(?X, ?Y, ?Sum)", "Sum is X + Y; any two of the integers give the third.", plus).pure(),
    det("truncate(+Number, -Integer)", "Integer is Number rounded toward zero.", truncate).pure(),
    det("trunc(+Number, -Integer)", "The same as truncate/2.", truncate).pure(),
    det("divmod(+X, +Y, -Quotient, -Remainder)", "Quotient is X div Y, and Remainder is X mod Y.", divmod)
        .pure(),
    det(
        "nth_integer_root_and_remainder(+N, +X, -Root, -Remainder)",
        "X is Root^N + Remainder, with Root as far from zero as it can be.",
        root_and_remainder,
    )
    .pure(),
    det("rational(@Term)", "Term is an integer or a rational number.", rational).pure(),
    det(
        "rational(@Term, -Numerator, -Denominator)",
        "Term is the rational number Numerator/Denominator.",
        rational_parts,
    )
    .pure(),
    det("float_class(+Float, -Class)", "Class is nan, infinite, zero, subnormal or normal.", float_class)
        .pure(),
    det(
        "float_parts(+Float, -Mantissa, ?Base, -Exponent)",
        "Float is Mantissa * Base^Exponent; Base is 2.",
        float_parts,
    )
    .pure(),
    det(
        "bounded_number(?Low, ?High, +Number)",
        "Number lies strictly between Low and High, which default to its neighbours.",
        bounded_number,
    )
    .pure(),
    nondet("current_arithmetic_function(?Head)", "Head is a function that is/2 knows.", current_function)
        .pure(),
    det(
        "set_random(+Option)",
        "Restarts the random generator from seed(Integer), seed(random) or state(State).",
        set_random,
    ),
    det("random_property(?Property)", "Property is state(State), for set_random/1.", random_property),
    det("$shuffle(+List, -Shuffled)", "Shuffled is List in a random order.", shuffle),
];

fn unbounded_arg(m: &mut Machine, term: Cell) -> Outcome<IBig> {
    let number = m.heap.number(term).ok_or_else(|| Exception::expected(atom!("integer"), term))?;
    m.integer_operand(number)
}

fn optional_unbounded_arg(m: &mut Machine, term: Cell) -> Outcome<Option<IBig>> {
    if term.is_var() { Ok(None) } else { unbounded_arg(m, term).map(Some) }
}

fn float_arg(m: &Machine, term: Cell) -> Outcome<f64> {
    m.heap.as_float(term).ok_or_else(|| Exception::expected(atom!("float"), term))
}

impl Machine {
    pub fn unify_number(&mut self, term: Cell, number: impl Into<Number>) -> Outcome {
        let number = self.heap.put_number(&number.into());
        self.unify(term, number)
    }
}

fn succ(m: &mut Machine, args: &[Cell]) -> Outcome {
    match (args[0].as_int(), args[1].as_int()) {
        (Some(x @ 0..Cell::MAX_INT), _) if args[1].is_var() => return m.unify(args[1], Cell::int(x + 1)),
        (_, Some(next @ 1..)) if args[0].is_var() => return m.unify(args[0], Cell::int(next - 1)),
        _ => {}
    }
    let mut natural = |term| optional_unbounded_arg(m, term)?.map(|x| m.natural_operand(x)).transpose();
    match (natural(args[0])?, natural(args[1])?) {
        (Some(x), _) => m.unify_number(args[1], IBig::from(x) + IBig::ONE),
        (None, Some(next)) => Ok(!next.is_zero() && m.unify_number(args[0], IBig::from(next) - IBig::ONE)?),
        (None, None) => Err(Exception::instantiation()),
    }
}

fn plus(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut read = |position: usize| optional_unbounded_arg(m, args[position]);
    match (read(0)?, read(1)?, read(2)?) {
        (Some(x), Some(y), _) => m.unify_number(args[2], x + y),
        (Some(x), None, Some(sum)) => m.unify_number(args[1], sum - x),
        (None, Some(y), Some(sum)) => m.unify_number(args[0], sum - y),
        _ => Err(Exception::instantiation()),
    }
}

fn truncate(m: &mut Machine, args: &[Cell]) -> Outcome {
    let whole = m.apply_unary(atom!("truncate"), m.number_arg(args[0])?)?;
    m.unify_number(args[1], whole)
}

fn divmod(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (x, y) = (unbounded_arg(m, args[0])?, unbounded_arg(m, args[1])?);
    let (quotient, rest) = floored_division(m, x, y)?;
    Ok(m.unify_number(args[2], quotient)? && m.unify_number(args[3], rest)?)
}

fn root_and_remainder(m: &mut Machine, args: &[Cell]) -> Outcome {
    let degree = unbounded_arg(m, args[0]).and_then(|degree| m.positive_operand(degree))?;
    let x = unbounded_arg(m, args[1])?;
    let (root, rest) = integer_root(m, x, &degree)?;
    Ok(m.unify_number(args[2], root)? && m.unify_number(args[3], rest)?)
}

fn rational(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.heap.is_number(args[0]) && m.heap.as_float(args[0]).is_none())
}

fn rational_parts(m: &mut Machine, args: &[Cell]) -> Outcome {
    let exact = m.heap.number(args[0]).filter(|number| !matches!(number, Number::Float(_)));
    let Some(value) = exact.and_then(|number| number.to_rational()) else { return Ok(false) };
    let (numerator, denominator) = value.into_parts();
    Ok(m.unify_number(args[1], numerator)? && m.unify_number(args[2], IBig::from(denominator))?)
}

fn float_class(m: &mut Machine, args: &[Cell]) -> Outcome {
    let class = match float_arg(m, args[0])?.classify() {
        FpCategory::Nan => atom!("nan"),
        FpCategory::Infinite => atom!("infinite"),
        FpCategory::Zero => atom!("zero"),
        FpCategory::Subnormal => atom!("subnormal"),
        FpCategory::Normal => atom!("normal"),
    };
    m.unify(args[1], class)
}

fn float_parts(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (mantissa, exponent) = libm::frexp(float_arg(m, args[0])?);
    Ok(m.unify_number(args[1], Number::Float(mantissa))?
        && m.unify(args[2], Cell::int(2))?
        && m.unify(args[3], Cell::int(exponent.into()))?)
}

fn bounded_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    let number = m.number_arg(args[2])?;
    if !args[0].is_var() || !args[1].is_var() {
        let is_below = |a: &Number, b: &Number| a.compare(b).is_some_and(|order| order.is_lt());
        return Ok(is_below(&m.number_arg(args[0])?, &number) && is_below(&number, &m.number_arg(args[1])?));
    }
    let (low, high) = match &number {
        Number::Float(value) if !value.is_finite() => return Ok(false),
        Number::Float(value) => (Number::Float(value.next_down()), Number::Float(value.next_up())),
        Number::Rational(value) => (value.floor().into(), value.ceil().into()),
        _ => m
            .integer_operand(number)
            .map(|value| ((&value - IBig::ONE).into(), (value + IBig::ONE).into()))?,
    };
    Ok(m.unify_number(args[0], low)? && m.unify_number(args[1], high)?)
}

fn current_function(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let head = |m: &Machine, args: &[Cell]| m.heap.strip_module(atom!("user"), args[0]).1;
    if let Some(call) = m.optional_arg(head(m, args), Machine::callable_arg)? {
        return Ok(Solutions::Decided(FUNCTIONS.iter().any(|function| function.functor() == call.functor)));
    }
    Solutions::each(FUNCTIONS, move |m, args, function| {
        let functor = function.functor();
        let general = if functor.arity() == 0 { functor.name().into() } else { m.heap.skeleton(functor) };
        m.unify(head(m, args), general)
    })
}

fn set_random(m: &mut Machine, args: &[Cell]) -> Outcome {
    let option = m.heap.as_compound(args[0]).filter(|option| option.arity() == 1);
    let option = option.ok_or_else(|| Exception::expected(atom!("random_option"), args[0]))?;
    if !matches!(option.name(), atom!("seed") | atom!("state")) {
        return Err(Exception::domain(atom!("random_option"), args[0]));
    }
    let value = m.heap.arg(option, 0);
    let seed = match m.heap.number(value) {
        Some(Number::Int(seed)) => seed as u64,
        Some(Number::Float(seed)) => seed.to_bits(),
        Some(Number::Big(seed)) => seed & u64::MAX,
        _ if value == atom!("random").into() => fastrand::u64(..),
        _ => return Err(Exception::expected(option.name(), value)),
    };
    m.state::<Generator>().0.seed(seed);
    Ok(true)
}

fn random_property(m: &mut Machine, args: &[Cell]) -> Outcome {
    let state = IBig::from(m.state::<Generator>().0.get_seed());
    let state = m.heap.put_number(&state.into());
    let property = m.heap.compound(atom!("state"), &[state]);
    m.unify(args[0], property)
}

fn shuffle(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut items = m.list_arg(args[0])?;
    m.state::<Generator>().0.shuffle(&mut items);
    m.unify_list(args[1], items)
}
