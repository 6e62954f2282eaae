//! How two terms relate: variants, instances, unifiers and generalisations.

use hashbrown::{HashMap, HashSet};

use super::sorting::{Direction, Entry, sort_entries};
use super::{Builtin, det};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::term::{Cell, OccursCheck};

pub const BUILTINS: &[Builtin] = &[
    det(
        "unify_with_occurs_check(?A, ?B)",
        "Unifies A and B unless that makes a cycle, whatever flag occurs_check says.",
        |m, args| Ok(m.heap.unify_with_occurs_check(args[0], args[1])),
    )
    .pure(),
    det("?=(@A, @B)", "A and B are identical or cannot unify.", is_decided).pure(),
    det("=@=(@A, @B)", "A and B are equal but for the names of their variables.", is_variant).pure(),
    det("\\=@=(@A, @B)", "A and B are not variants.", |m, args| Ok(!is_variant(m, args)?)).pure(),
    det("same_term(@A, @B)", "A and B are one term in memory, or equal atomic values.", same_term).pure(),
    det("subsumes_term(@General, @Specific)", "Specific is an instance of General.", subsumes_term).pure(),
    det(
        "unifiable(@A, @B, -Unifier)",
        "Unifier lists as Var = Value what unifying A and B would bind.",
        unifiable,
    )
    .pure(),
    det(
        "$finite_unifier(@A, @B, -Equations)",
        "As unifiable/3, but a cycle is never an error.",
        |m, args| {
            let is_checked = m.heap.occurs_check != OccursCheck::False;
            unifier_with(m, args, if is_checked { OccursCheck::True } else { OccursCheck::False })
        },
    )
    .pure(),
    det(
        "$rational_unifier(@A, @B, -Equations)",
        "As unifiable/3, without scanning for cycles.",
        |m, args| unifier_with(m, args, OccursCheck::False),
    )
    .pure(),
    det(
        "term_subsumer(@A, @B, -General)",
        "General is the most specific term of which A and B are instances.",
        term_subsumer,
    )
    .pure(),
];

fn is_decided(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(m.heap.identical(args[0], args[1]) || !m.heap.can_unify(args[0], args[1]))
}

fn is_variant(m: &mut Machine, args: &[Cell]) -> Outcome {
    let [a, b] = [args[0], args[1]].map(|term| with_attributes(m, term));
    Ok(m.heap.is_variant(args[0], args[1]) && m.heap.is_variant(a, b))
}

/// The attributed variables of the term with their attributes, and then the term; `[]` if it has none.
fn with_attributes(m: &mut Machine, term: Cell) -> Cell {
    let variables = m.attributed_variables(term).into_iter();
    let parts: Vec<Cell> = variables.flat_map(|var| [var, m.heap.attributes(var)]).collect();
    if parts.is_empty() { Cell::NIL } else { m.heap.list_with_tail(parts, term) }
}

fn same_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    Ok(match m.heap.as_compound(args[0]) {
        Some(compound) => m.heap.as_compound(args[1]) == Some(compound),
        None => m.heap.identical(args[0], args[1]),
    })
}

fn subsumes_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let variables = m.heap.variables(args[1]);
    let wakes = m.heap.tentatively(|heap| {
        let mut seen = HashSet::new();
        let unifies = heap.unify(args[0], args[1]);
        // Nothing stays bound, so a cycle is no error here.
        heap.refused = None;
        let mut now = variables.iter().map(|var| heap.deref(var.cell()));
        (unifies && now.all(|var| var.is_var() && seen.insert(var))).then(|| heap.has_woken())
    });
    if wakes == Some(true) {
        // The constraints on General must allow the instance.
        let equation = m.heap.compound(atom!("="), args);
        let test = (0..2).fold(equation, |goal, _| m.heap.compound(atom!("\\+"), &[goal]));
        m.heap.defer(test);
    }
    Ok(wakes.is_some())
}

fn unifiable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let bindings = if args[0].is_var() && args[1].is_var() && args[0] != args[1] {
        Some(vec![(args[0], args[1])])
    } else {
        m.heap.unifier(args[0], args[1])
    };
    let Some(bindings) = bindings else { return Ok(false) };
    unify_equations(m, args[2], bindings.into_iter().rev())
}

/// The equations come in the order in which unification meets them.
fn unifier_with(m: &mut Machine, args: &[Cell], check: OccursCheck) -> Outcome {
    let flag = std::mem::replace(&mut m.heap.occurs_check, check);
    let bindings = m.heap.unifier(args[0], args[1]);
    m.heap.occurs_check = flag;
    bindings.map_or(Ok(false), |bindings| unify_equations(m, args[2], bindings.into_iter()))
}

fn unify_equations(m: &mut Machine, list: Cell, bindings: impl Iterator<Item = (Cell, Cell)>) -> Outcome {
    let equations: Vec<Cell> =
        bindings.map(|(var, value)| m.heap.compound(atom!("="), &[var, value])).collect();
    m.unify_list(list, equations)
}

fn term_subsumer(m: &mut Machine, args: &[Cell]) -> Outcome {
    let general = m.heap.new_var();
    let differences = common_shape(m, args[0], args[1], general)?;
    for pair in sort_entries(m, differences, Direction::Ascending)?.windows(2) {
        m.count_builtin()?;
        if m.heap.identical(pair[0].key, pair[1].key) {
            m.heap.unify(pair[0].item, pair[1].item);
        }
    }
    m.unify(args[2], general)
}

/// Binds `hole` to what `a` and `b` have in common. Returns the variables that are left where they
/// differ, each under the key `A-B`.
fn common_shape(m: &mut Machine, a: Cell, b: Cell, hole: Cell) -> Outcome<Vec<Entry>> {
    let mut differences = Vec::new();
    let mut shapes = HashMap::new();
    let mut pending = vec![(a, b, hole)];
    while let Some((a, b, hole)) = pending.pop() {
        // Two terms with sharing may have as many pairs of parts as the product of their sizes.
        m.check_limits()?;
        let heap = &mut m.heap;
        let shape = match (heap.as_compound(a), heap.as_compound(b)) {
            (Some(x), Some(y)) if x.functor == y.functor => *shapes.entry((x, y)).or_insert_with(|| {
                let shape = heap.skeleton(x.functor);
                let holes = heap.args(heap.compound_at(shape));
                pending.extend(heap.args(x).zip(heap.args(y)).zip(holes).map(|((a, b), hole)| (a, b, hole)));
                shape
            }),
            _ if heap.identical(a, b) => a,
            _ => {
                differences.push(Entry::new(heap.compound(atom!("-"), &[a, b]), hole));
                continue;
            }
        };
        if shape.is_var() {
            heap.unify(hole, shape);
        } else {
            // The result has a cycle only if both terms have one.
            heap.bind(heap.deref(hole), shape);
        }
    }
    Ok(differences)
}
