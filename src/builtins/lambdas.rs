//! The usual call of a lambda of `library(yall)`: its body is built once, with the arguments in place.
//! Copying the lambda and then binding its parameters would cost an occurs check for each.

use smallvec::SmallVec;

use super::{Builtin, det};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Cell, Heap, ListEnd, Var};

pub const BUILTINS: &[Builtin] = &[det(
    "$lambda_body(+Params, +Goal, +Arguments, -Patterns, -Values, -Body)",
    "The lambda runs `Patterns = Values, Body`; fails unless it is small and takes just these arguments.",
    lambda_body,
)
.pure()];

/// How many subterms that may hold a variable a small lambda has. It bounds the recursion too.
const SMALL: usize = 96;

type Cells = SmallVec<[Cell; 8]>;

/// What stands for each variable of the lambda in this call.
struct Substitution {
    values: SmallVec<[(Var, Cell); 8]>,
    /// What stands between the braces, which needs no visit.
    shared: Cell,
    steps_left: usize,
}

impl Substitution {
    fn get(&self, variable: Cell) -> Option<Cell> {
        self.values.iter().find(|(var, _)| var.0 == variable.index()).map(|&(_, value)| value)
    }

    fn set(&mut self, variable: Cell, value: Cell) -> Cell {
        self.values.push((Var(variable.index()), value));
        value
    }

    /// A variable without a value gets a fresh one. Parts that do not change are shared.
    fn apply(&mut self, heap: &mut Heap, term: Cell) -> Option<Cell> {
        if term.is_known_ground() || term == self.shared {
            return Some(term);
        }
        self.steps_left = self.steps_left.checked_sub(1)?;
        if term.is_var() {
            return Some(self.get(term).unwrap_or_else(|| self.set(term, heap.new_var())));
        }
        let (compound, mut args, mut has_changed) = (heap.compound_at(term), Cells::new(), false);
        for position in 0..compound.arity() {
            let old = heap.arg(compound, position);
            let new = self.apply(heap, old)?;
            has_changed |= new != old;
            args.push(new);
        }
        Some(if has_changed { heap.compound(compound.name(), &args) } else { term })
    }
}

fn short_list(heap: &Heap, list: Cell) -> Option<Cells> {
    let mut items = Cells::new();
    (heap.walk_list(list, |item| items.push(item)) == ListEnd::Nil && items.len() < SMALL).then_some(items)
}

/// The parameters that are more than a new variable, their arguments, and the body.
fn instantiate(heap: &mut Heap, mut parameters: Cell, goal: Cell, arguments: Cell) -> Option<[Cell; 3]> {
    let mut substitution = Substitution { values: SmallVec::new(), shared: Cell::NIL, steps_left: SMALL };
    if let Some([shared, list]) = heap.match_args(parameters, atom!("/")) {
        let [shared] = heap.match_args(shared, atom!("{}"))?;
        if !heap.is_ground(shared) {
            substitution.values.extend(heap.variables(shared).into_iter().map(|var| (var, var.cell())));
        }
        (substitution.shared, parameters) = (shared, list);
    }
    let (parameters, arguments) = (short_list(heap, parameters)?, short_list(heap, arguments)?);
    if parameters.len() != arguments.len() || substitution.values.len() > SMALL {
        return None;
    }
    let (mut patterns, mut values) = (Cell::NIL, Cell::NIL);
    for (&parameter, &argument) in parameters.iter().zip(&arguments) {
        if parameter.is_var() && substitution.get(parameter).is_none() {
            substitution.set(parameter, argument);
        } else {
            let pattern = substitution.apply(heap, parameter)?;
            patterns = heap.compound(atom!("-"), &[patterns, pattern]);
            values = heap.compound(atom!("-"), &[values, argument]);
        }
    }
    Some([patterns, values, substitution.apply(heap, goal)?])
}

fn lambda_body(m: &mut Machine, args: &[Cell]) -> Outcome {
    let parts = instantiate(&mut m.heap, args[0], args[1], args[2]);
    Ok(parts.is_some_and(|parts| args[3..].iter().zip(parts).all(|(&arg, part)| m.heap.unify(arg, part))))
}
