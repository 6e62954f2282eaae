//! Unification, comparison, evaluation and type tests, for when they are called as terms. In a clause the
//! compiler has instructions for most of them.

use std::cmp::Ordering;

use super::{Builtin, det};
use crate::compile::{Orders, TypeTest};
use crate::exception::{Exception, Outcome};
use crate::machine::{Machine, has_type};
use crate::term::{Cell, ListEnd};

macro_rules! type_test {
    ($signature:literal, $summary:literal, $test:ident) => {
        det($signature, $summary, |m, args| Ok(has_type(&m.heap, TypeTest::$test, args[0]))).pure()
    };
}

macro_rules! order {
    ($signature:literal, $summary:literal, $accept:ident) => {
        det($signature, $summary, |m, args| Ok(Orders::$accept.admit(m.heap.compare(args[0], args[1]))))
            .pure()
    };
}

macro_rules! arithmetic {
    ($signature:literal, $summary:literal, $accept:ident) => {
        det($signature, $summary, |m, args| m.compare_values(Orders::$accept, args[0], args[1])).pure()
    };
}

pub const BUILTINS: &[Builtin] = &[
    det("=(?Term1, ?Term2)", "Unifies the terms.", |m, args| m.unify(args[0], args[1])).pure(),
    det("\\=(@Term1, @Term2)", "The terms do not unify.", not_unifiable).pure(),
    order!("==(@Term1, @Term2)", "The terms are identical.", EQUAL),
    order!("\\==(@Term1, @Term2)", "The terms are not identical.", UNEQUAL),
    order!("@<(@Term1, @Term2)", "Term1 is before Term2 in the standard order.", LESS),
    order!("@>(@Term1, @Term2)", "Term1 is after Term2 in the standard order.", GREATER),
    order!("@=<(@Term1, @Term2)", "Term1 is before Term2 in the standard order, or identical.", AT_MOST),
    order!("@>=(@Term1, @Term2)", "Term1 is after Term2 in the standard order, or identical.", AT_LEAST),
    det(
        "compare(?Order, @Term1, @Term2)",
        "Order is `<`, `=` or `>`, as the terms stand in the standard order.",
        compare,
    )
    .pure(),
    det("is(?Number, +Expression)", "Number is the value of the arithmetic expression.", is).pure(),
    arithmetic!("=:=(+Expression1, +Expression2)", "The values are equal.", EQUAL),
    arithmetic!("=\\=(+Expression1, +Expression2)", "The values differ.", UNEQUAL),
    arithmetic!("<(+Expression1, +Expression2)", "The first value is less than the second.", LESS),
    arithmetic!(">(+Expression1, +Expression2)", "The first value is greater than the second.", GREATER),
    arithmetic!("=<(+Expression1, +Expression2)", "The first value is at most the second.", AT_MOST),
    arithmetic!(">=(+Expression1, +Expression2)", "The first value is at least the second.", AT_LEAST),
    type_test!("var(@Term)", "Term is an unbound variable.", Var),
    type_test!("nonvar(@Term)", "Term is not an unbound variable.", Nonvar),
    type_test!("atom(@Term)", "Term is an atom.", Atom),
    type_test!("number(@Term)", "Term is an integer, a rational or a float.", Number),
    type_test!("integer(@Term)", "Term is an integer.", Integer),
    type_test!("float(@Term)", "Term is a float.", Float),
    type_test!("atomic(@Term)", "Term is an atom, a number or a string.", Atomic),
    type_test!("compound(@Term)", "Term has a name and arguments.", Compound),
    type_test!("callable(@Term)", "Term is an atom or a compound term.", Callable),
    det("string(@Term)", "Term is a string.", |m, args| Ok(m.heap.text(args[0]).is_some())).pure(),
    det("is_list(@Term)", "Term is a list that ends in `[]`.", |m, args| {
        Ok(m.heap.skip_list(args[0]).1 == ListEnd::Nil)
    })
    .pure(),
];

/// Where attributed variables would be bound, their goals have the last word.
fn not_unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let wakes = m.heap.tentatively(|heap| heap.unify(args[0], args[1]).then(|| heap.has_woken()));
    if wakes == Some(true) {
        let equation = m.heap.compound(atom!("="), args);
        let negation = m.heap.compound(atom!("\\+"), &[equation]);
        m.heap.defer(negation);
    }
    Ok(wakes != Some(false))
}

fn compare(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !matches!(
        m.optional_arg(args[0], Machine::atom_arg)?,
        None | Some(atom!("<") | atom!("=") | atom!(">"))
    ) {
        return Err(Exception::domain(atom!("order"), args[0]));
    }
    let order = match m.heap.compare(args[1], args[2]) {
        Ordering::Less => atom!("<"),
        Ordering::Equal => atom!("="),
        Ordering::Greater => atom!(">"),
    };
    Ok(m.heap.unify_constant(args[0], order.into()))
}

fn is(m: &mut Machine, args: &[Cell]) -> Outcome {
    let value = m.evaluate(args[1])?;
    let value = m.heap.put_number(&value);
    m.unify(args[0], value)
}
