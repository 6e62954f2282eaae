//! What `library(clpfd)` asks of the solver.

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::fd::domain::Domain;
use crate::fd::int::{Int, MINUS_ONE};
use crate::fd::linear::Linear;
use crate::fd::solver::{Event, Solver};
use crate::fd::{ATTRIBUTE, domain_term};
use crate::machine::Machine;
use crate::term::{Cell, Functor};

pub const BUILTINS: &[Builtin] = &[
    det("$fd_compare(+Name, ?Left, ?Right)", "Posts one of the six comparisons.", compare).pure(),
    det("$fd_require(?Formula)", "Posts a formula of reified constraints.", |m, args| {
        m.solve_fd(|solver| solver.require(args[0], true))
    })
    .pure(),
    det("$fd_in(+Vars, +Domain)", "Each of the list lies in the domain.", within).pure(),
    det("$fd_scalar_product(+Factors, +Vars, +Name, ?Right)", "Posts a comparison of a sum.", scalar_product)
        .pure(),
    det("$fd_exclude(?X, +Value)", "X is not the integer.", exclude).pure(),
    det("$fd_order(-Order, ?X, ?Y)", "Order is bound as soon as the bounds decide it.", order).pure(),
    det("$fd_var(@Term)", "Term has a domain.", |m, args| {
        Ok(m.heap.attribute_in(m.heap.attributes(args[0]), ATTRIBUTE).is_some())
    })
    .pure(),
    det("$fd_inf(?X, -Bound)", "The least value.", |m, args| measure(m, args, |solver, x| solver.min(x)))
        .pure(),
    det("$fd_sup(?X, -Bound)", "The greatest value.", |m, args| measure(m, args, |solver, x| solver.max(x)))
        .pure(),
    det("$fd_size(?X, -Size)", "The number of values.", |m, args| {
        measure(m, args, |solver, x| solver.size(x))
    })
    .pure(),
    det("$fd_degree(?X, -Count)", "The number of constraints.", |m, args| {
        measure(m, args, |solver, x| Int::Small(solver.propagators(x).count() as i64))
    })
    .pure(),
    det("$fd_dom(?X, -Domain)", "The domain.", |m, args| {
        let domain = domain_term(m, m.fd_arg(args[0])?);
        m.unify(args[1], domain)
    })
    .pure(),
    det("$fd_finite(+Vars)", "Raises an error unless each of the list has a finite domain.", finite).pure(),
    det("$fd_select(+Option, +Vars, -Var, -Open)", "Var is the next to label, if any is left.", select)
        .pure(),
    det("$fd_goals(+Var, -Goals, ?Tail)", "Takes the goals that stand for what is known of Var.", goals)
        .pure(),
];

fn compare(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.atom_arg(args[0])?;
    m.solve_fd(|solver| solver.compare(name, args[1], args[2]))
        .map_err(|error| error.raised_by(Functor::new(name, 2)))
}

fn within(m: &mut Machine, args: &[Cell]) -> Outcome {
    let read = m.fd_list_arg(args[0]).and_then(|members| Ok((members, Domain::read(&m.heap, args[1])?)));
    let (members, domain) = read.map_err(|error| error.raised_by(Functor::new(atom!("in"), 2)))?;
    m.solve_fd(|solver| {
        members.into_iter().try_for_each(|x| {
            solver.spend(domain.intervals().len())?;
            solver.restrict(x, &domain).map(|()| solver.make_integer(x))
        })
    })
}

fn scalar_product(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (factors, members, name) = (m.list_arg(args[0])?, m.fd_list_arg(args[1])?, m.atom_arg(args[2])?);
    let mut multiples = vec![(MINUS_ONE, args[3])];
    for (&factor, &x) in factors.iter().zip(&members).rev() {
        multiples.push((
            Int::of(&m.heap, factor).ok_or_else(|| Exception::expected(atom!("integer"), factor))?,
            x,
        ));
    }
    Ok(factors.len() == members.len()
        && m.solve_fd(|solver| {
            let linear = Linear::comparing(name, solver.sum(&multiples, None)?);
            linear.ok_or_else(|| Exception::domain(atom!("scalar_product_relation"), name))?.post(solver)
        })?)
}

fn exclude(m: &mut Machine, args: &[Cell]) -> Outcome {
    let value = Int::of(&m.heap, args[1]).ok_or_else(|| Exception::expected(atom!("integer"), args[1]))?;
    let x = m.fd_arg(args[0])?;
    m.solve_fd(|solver| solver.remove(x, &value))
}

fn order(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (x, y) = (m.fd_arg(args[1])?, m.fd_arg(args[2])?);
    m.solve_fd(|solver| {
        solver.post(atom!("$order"), &[args[0], x, y], [x, y], Event::Bounds);
        Ok(())
    })
}

fn measure(m: &mut Machine, args: &[Cell], of: fn(&Solver, Cell) -> Int) -> Outcome {
    let x = m.fd_arg(args[0])?;
    let found = of(&Solver { m }, x).cell(&mut m.heap);
    m.unify(args[1], found)
}

fn finite(m: &mut Machine, args: &[Cell]) -> Outcome {
    let by_labeling = |error: Exception| error.raised_by(Functor::new(atom!("labeling"), 2));
    let (members, solver) = (m.fd_list_arg(args[0]).map_err(by_labeling)?, Solver { m });
    if members.into_iter().all(|x| solver.min(x).is_finite() && solver.max(x).is_finite()) {
        return Ok(true);
    }
    Err(by_labeling(
        Exception::instantiation().because("a variable has no finite domain; give it one with in/2"),
    ))
}

fn select(m: &mut Machine, args: &[Cell]) -> Outcome {
    let option = m.atom_arg(args[0])?;
    let Some((x, open)) = Solver { m }.select(option, args[1]) else { return Ok(false) };
    Ok(m.heap.unify(args[2], x) && m.heap.unify(args[3], open))
}

fn goals(m: &mut Machine, args: &[Cell]) -> Outcome {
    let x = m.fd_arg(args[0])?;
    let goals = Solver { m }.take_residual_goals(x);
    let goals: Vec<Cell> = goals.into_iter().map(|goal| m.qualified(ATTRIBUTE, goal)).collect();
    let list = m.heap.list_with_tail(goals, args[2]);
    m.unify(args[1], list)
}
