//! Control: constructs, calling, exceptions, solutions and limits.

use std::time::{Duration, Instant};

use super::{Builtin, Solutions, construct, control, det, nondet, reentrant};
use crate::arith::to_float;
use crate::exception::{Exception, Outcome, Unwind};
use crate::machine::{Machine, call_cleanup, call_closure, catch};
use crate::term::{Cell, Functor, Number};

const CALL: &str = "Calls the closure with the other arguments added to it.";

pub const BUILTINS: &[Builtin] = &[
    construct("true", "Succeeds."),
    construct("fail", "Fails."),
    construct("false", "Fails."),
    construct("!", "Commits to this clause, and to the choices made since it was entered."),
    construct(",(:Goal1, :Goal2)", "Both goals hold; the left one runs first."),
    construct(";(:Goal1, :Goal2)", "Either goal holds. `If -> Then ; Else` runs Else if If has no answer."),
    construct("|(:Goal1, :Goal2)", "The same as `;`."),
    construct("->(:Condition, :Action)", "Runs Action with the first answer of Condition."),
    construct("*->(:Condition, :Action)", "Runs Action with each answer of Condition."),
    construct("\\+(:Goal)", "Goal has no answer. Binds nothing."),
    construct("not(:Goal)", "The same as `\\+`."),
    construct("once(:Goal)", "The first answer of Goal."),
    construct("ignore(:Goal)", "The first answer of Goal, or success if it has none."),
    construct("forall(:Condition, :Action)", "Action holds for every answer of Condition. Binds nothing."),
    construct("findall(?Template, :Goal, -List)", "List holds Template for each answer of Goal, in order."),
    construct("findall(?Template, :Goal, -List, ?Tail)", "As findall/3, with List ending in Tail."),
    construct(
        "$fold(+Function, ?Expression, :Goal, -Total)",
        "Total is `[]`, or a list of the values folded into one.",
    ),
    control("call(:Goal)", "Calls Goal; a cut inside it cuts nothing outside.", call_closure).pure(),
    control("call(:Closure, ?A)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E, ?F)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I)", CALL, call_closure).pure(),
    control("call(:Closure, ?A, ?B, ?C, ?D, ?E, ?F, ?G, ?H, ?I, ?J)", CALL, call_closure).pure(),
    control(
        "catch(:Goal, ?Catcher, :Recovery)",
        "Runs Goal, and Recovery if it throws a term that unifies with Catcher.",
        catch,
    )
    .pure(),
    det("throw(+Ball)", "Leaves to the innermost catch/3 whose catcher unifies with a copy of Ball.", throw)
        .pure(),
    control("$call_cleanup(:Goal, ?Catcher, :Cleanup)", "Runs Cleanup once Goal is over.", call_cleanup),
    nondet("repeat", "Succeeds again each time it is backtracked into.", repeat).pure(),
    nondet(
        "between(+Low, +High, ?Value)",
        "Value is an integer from Low to High, which may be `inf`.",
        between,
    )
    .pure(),
    det("halt", "Ends ponens.", |_, _| Err(Unwind::Halt(0).into())),
    det("halt(+Status)", "Ends ponens with this exit status.", halt),
    det("abort", "Abandons the query and returns to the prompt.", |_, _| Err(Unwind::Abort.into())),
    reentrant("garbage_collect_atoms", "Frees the atoms that are no longer needed, now.", |m, args| {
        garbage_collect(m, args)?;
        m.sweep_atoms();
        Ok(true)
    })
    .pure(),
    reentrant("garbage_collect", "Frees the terms that are no longer needed, now.", garbage_collect).pure(),
    reentrant(
        "call_with_time_limit(+Seconds, :Goal)",
        "As once/1, but throws `time_limit_exceeded` when the time is up.",
        call_with_time_limit,
    ),
    det("$inference_limit(-Old, +New)", "Swaps the count of inferences at which to throw.", inference_limit),
    det("prolog_current_choice(-Choice)", "Choice stands for the newest choice point.", current_choice)
        .pure(),
    reentrant("prolog_cut_to(+Choice)", "Removes the choice points that are newer than Choice.", cut_to)
        .pure(),
    det("context_module(-Module)", "Module is the module of the calling clause.", |m, args| {
        m.unify(args[0], m.context_module())
    })
    .pure(),
    det(
        "strip_module(+Term, -Module, -Plain)",
        "Term is Plain, qualified by Module or in the caller's module.",
        strip_module,
    )
    .pure(),
    det("$findall_open(?List)", "Starts gathering solutions.", findall_open).pure(),
    det("$fold_open(+Function)", "Starts folding solutions.", fold_open).pure(),
    det("$findall_add(?Template)", "Gathers a solution.", |m, args| m.gather(args[0])).pure(),
    det("$findall_close(-List, ?Tail)", "List is the solutions.", findall_close).pure(),
];

fn throw(m: &mut Machine, args: &[Cell]) -> Outcome {
    Err(Exception::ball(m.bound_arg(args[0])?))
}

fn repeat(_: &mut Machine, _: &[Cell]) -> Outcome<Solutions> {
    Solutions::each(std::iter::repeat(()), |_, _, ()| Ok(true))
}

fn between(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let [low, high, value] = [args[0], args[1], args[2]];
    let is_unbounded = matches!(high.as_atom(), Some(atom!("inf") | atom!("infinite")));
    m.integer_arg(low)?;
    if !is_unbounded {
        m.integer_arg(high)?;
    }
    let is_in_range =
        move |m: &Machine, high: Cell, value: Cell| is_unbounded || m.heap.compare(value, high).is_le();
    if !value.is_var() {
        m.integer_arg(value)?;
        return Ok(Solutions::Decided(m.heap.compare(low, value).is_le() && is_in_range(m, high, value)));
    }
    if !is_in_range(m, high, low) {
        return Ok(Solutions::Decided(false));
    }
    // Counting from here to the largest small integer would take centuries.
    let is_endless = is_unbounded && low.as_int().is_some_and(|low| low < Cell::MAX_INT / 2);
    if is_endless || low.both_ints(high) {
        return Ok(Solutions::Integers {
            variable: value,
            low,
            high: if is_endless { Cell::int(Cell::MAX_INT) } else { high },
        });
    }
    let last = m.heap.number(high);
    let after = move |number: &Number| {
        let next = Number::from(number.to_rational()? + dashu::rational::RBig::ONE);
        (last.as_ref() != Some(number)).then_some(next)
    };
    Solutions::each(std::iter::successors(m.heap.number(low), after), |m, args, number| {
        let number = m.heap.put_number(&number);
        m.unify(args[2], number)
    })
}

fn halt(m: &mut Machine, args: &[Cell]) -> Outcome {
    Err(Unwind::Halt(m.integer_arg(args[0])? as i32).into())
}

fn garbage_collect(m: &mut Machine, _: &[Cell]) -> Outcome {
    m.collect(0);
    Ok(true)
}

fn call_with_time_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    let seconds = to_float(&m.evaluate(args[0])?)?;
    if seconds <= 0.0 {
        return Err(Exception::ball(atom!("time_limit_exceeded").into()));
    }
    let end = Duration::try_from_secs_f64(seconds).ok().and_then(|span| Instant::now().checked_add(span));
    m.limits.timers.push(end.into());
    let inference_limit = m.limits.inferences;
    let outcome = m.solve_once(m.context_module(), args[1]);
    m.limits.timers.pop();
    // The timer may have struck in the very handler that was about to lift an inner limit.
    if m.inferences() < inference_limit {
        m.limits.inferences = inference_limit;
    }
    outcome
}

fn inference_limit(m: &mut Machine, args: &[Cell]) -> Outcome {
    let old = Cell::int(m.limits.inferences.min(Cell::MAX_INT as u64) as i64);
    if !m.heap.unify(args[0], old) {
        return Ok(false);
    }
    m.limits.inferences = m.size_arg(args[1])? as u64;
    m.refuel(0);
    Ok(true)
}

fn current_choice(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.unify(args[0], Cell::size(m.choices.level()))
}

fn cut_to(m: &mut Machine, args: &[Cell]) -> Outcome {
    let level = m.size_arg(args[0])?;
    if level != m.base && m.choices.levels_above(m.base).find(|&found| found <= level) != Some(level) {
        return Err(Exception::existence(atom!("choice"), args[0]));
    }
    m.cut(level).map(|()| true)
}

fn strip_module(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, plain) = m.qualified_arg(args[0]);
    Ok(m.unify(args[1], module)? && m.unify(args[2], plain)?)
}

fn findall_open(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.flags.iso {
        m.partial_list_arg(args[0]).map_err(|error| error.raised_by(Functor::new(atom!("findall"), 3)))?;
    }
    m.start_gathering(None);
    Ok(true)
}

fn fold_open(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.start_gathering(Some(m.atom_arg(args[0])?));
    Ok(true)
}

fn findall_close(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.finish_gathering(args[1]).is_some_and(|list| m.heap.unify(args[0], list)))
}
