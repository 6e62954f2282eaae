//! Part of the first pass: a comparison of `library(clpfd)` on integers is plain arithmetic.
//!
//! `X #< Y + 1` becomes `( integer(X), integer(Y) -> X < Y + 1 ; '$fd_compare'(#<, X, Y + 1) )`.

use crate::term::{Atom, Cell, Compound, Heap};

/// A larger constraint is hardly ever ground.
const MAX_NODES: usize = 40;

fn arithmetic_name(constraint: Atom) -> Option<Atom> {
    Some(match constraint {
        atom!("#=") => atom!("=:="),
        atom!("#\\=") => atom!("=\\="),
        atom!("#<") => atom!("<"),
        atom!("#>") => atom!(">"),
        atom!("#=<") => atom!("=<"),
        atom!("#>=") => atom!(">="),
        _ => return None,
    })
}

/// An expression for `is/2`, and the tests under which it means the same as in a constraint.
#[derive(Clone)]
struct Plain {
    expression: Cell,
    tests: Vec<Cell>,
}

/// The goal to compile in its place. `is_new` knows the variables that occur here first.
pub(super) fn expand(heap: &mut Heap, goal: Compound, is_new: impl Fn(Cell) -> bool) -> Option<Cell> {
    let name = arithmetic_name(goal.name()).filter(|_| goal.arity() == 2)?;
    let [left, right] = [0, 1].map(|position| heap.arg(goal, position));
    let general = heap.compound(atom!("$fd_compare"), &[goal.name().into(), left, right]);
    let (Some(left), Some(right)) = (plain(heap, left), plain(heap, right)) else { return Some(general) };
    let mut arms = Vec::new();
    if [&left, &right]
        .iter()
        .all(|side| !heap.variables(side.expression).iter().any(|var| is_new(var.cell())))
    {
        let comparison = heap.compound(name, &[left.expression, right.expression]);
        arms.push(([&left.tests[..], &right.tests].concat(), comparison));
    }
    for (Plain { expression: result, .. }, value) in [(&left, &right), (&right, &left)] {
        if name == atom!("=:=") && result.is_var() {
            let mut tests = value.tests.clone();
            tests.extend((!is_new(*result)).then(|| heap.compound(atom!("var"), &[*result])));
            arms.push((tests, heap.compound(atom!("is"), &[*result, value.expression])));
        }
    }
    Some(arms.into_iter().rfold(general, |otherwise, (tests, action)| {
        let condition =
            tests.into_iter().rfold(Cell::TRUE, |rest, test| heap.compound(atom!(","), &[test, rest]));
        let arm = heap.compound(atom!("->"), &[condition, action]);
        heap.compound(atom!(";"), &[arm, otherwise])
    }))
}

fn plain(heap: &mut Heap, term: Cell) -> Option<Plain> {
    let (mut variables, mut divisors) = (Vec::new(), Vec::new());
    let expression = heap.is_tree_within(term, MAX_NODES).then(|| rewrite(heap, term, &mut divisors))??;
    variables.extend(
        heap.variables(expression).into_iter().map(|var| heap.compound(atom!("integer"), &[var.cell()])),
    );
    let nonzero = divisors.into_iter().map(|divisor| heap.compound(atom!("=\\="), &[divisor, Cell::int(0)]));
    Some(Plain { expression, tests: variables.into_iter().chain(nonzero).collect() })
}

/// `None` if it has a function that `is/2` might take another way.
fn rewrite(heap: &mut Heap, term: Cell, divisors: &mut Vec<Cell>) -> Option<Cell> {
    let Some(function) = heap.as_compound(term) else {
        return (term.is_var() || heap.is_integer(term)).then_some(term);
    };
    let args: Vec<Cell> = heap.args(function).collect();
    let args: Vec<Cell> = args.into_iter().map(|arg| rewrite(heap, arg, divisors)).collect::<Option<_>>()?;
    match function.functor.parts() {
        (atom!("#") | atom!("?"), 1) if !args[0].is_compound() => return Some(args[0]),
        (atom!("-") | atom!("abs"), 1)
        | (atom!("+") | atom!("-") | atom!("*") | atom!("min") | atom!("max"), 2) => {}
        (atom!("^"), 2) if args[1].as_int().is_some_and(|exponent| exponent >= 0) => {}
        (atom!("//") | atom!("div") | atom!("mod") | atom!("rem"), 2) => {
            divisors.extend(args[1].as_int().is_none_or(|divisor| divisor == 0).then_some(args[1]));
        }
        _ => return None,
    }
    Some(heap.compound(function.name(), &args))
}
