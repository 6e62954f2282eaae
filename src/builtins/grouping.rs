//! The parts of `bagof/3` and `setof/3` that come before and after the search.

use super::sorting::{Direction, Entry, Judge, pair_arg, sort_entries};
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Heap};

pub const BUILTINS: &[Builtin] = &[
    det(
        "$free_variables(+Template, +Goal, -PlainGoal, -Witness)",
        "Witness is v(Vars...), the variables of Goal that neither Template nor ^ binds.",
        free_variables,
    )
    .pure(),
    det(
        "$group_solutions(+Pairs, -Groups)",
        "Groups holds a Witness-Templates for each set of variant witnesses, sorted.",
        group_solutions,
    )
    .pure(),
];

fn free_variables(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (mut bound, mut module, mut goal) = (vec![args[0]], None, args[1]);
    for prefixes in 0.. {
        if let Some([variables, inner]) = m.heap.match_args(goal, atom!("^")) {
            bound.push(variables);
            goal = inner;
        } else if let Some([name, inner]) = m.heap.match_args(goal, atom!(":"))
            && name.as_atom().is_some()
        {
            (module, goal) = (Some(name), inner);
        } else {
            break;
        }
        if prefixes > m.heap.top() {
            return Err(Exception::representation(atom!("acyclic_term")));
        }
    }
    let bound = m.heap.list(bound);
    let both = m.heap.compound(atom!("-"), &[bound, goal]);
    let all = m.heap.variables(both);
    let free: Vec<Cell> = all[m.heap.variables(bound).len()..].iter().map(|var| var.cell()).collect();
    let witness = m.heap.callable(atom!("v"), &free);
    let plain = module.map_or(goal, |module| m.heap.compound(atom!(":"), &[module, goal]));
    Ok(m.unify(args[2], plain)? && m.unify(args[3], witness)?)
}

/// Gives the nth variable of every witness the same identity, which makes variants identical.
fn share_variables(heap: &mut Heap, witnesses: impl Iterator<Item = Cell>) {
    let mut shared = Vec::new();
    for witness in witnesses {
        for (position, var) in heap.variables(witness).into_iter().enumerate() {
            match shared.get(position) {
                Some(&earlier) => _ = heap.unify(earlier, var.cell()),
                None => shared.push(var.cell()),
            }
        }
    }
}

fn group_solutions(m: &mut Machine, args: &[Cell]) -> Outcome {
    let pairs =
        m.list_arg(args[0])?.into_iter().map(|pair| pair_arg(m, pair)).collect::<Outcome<Vec<_>>>()?;
    share_variables(&mut m.heap, pairs.iter().map(|[witness, _]| *witness));
    let entries =
        pairs.into_iter().map(|[witness, template]| Entry::new(m.heap.deref(witness), template)).collect();
    let (entries, judge) = (sort_entries(m, entries, Direction::Ascending)?, Judge::new(m));
    let runs: Vec<&[Entry]> = entries.chunk_by(|a, b| judge.identical(a.key, b.key)).collect();
    judge.finish()?;
    m.ensure_room(2 * entries.len() + 3 * runs.len())?;
    let group = |run: &[Entry]| {
        let templates = m.heap.list(run.iter().map(|entry| entry.item));
        m.heap.compound(atom!("-"), &[run[0].key, templates])
    };
    let groups: Vec<Cell> = runs.into_iter().map(group).collect();
    m.unify_list(args[1], groups)
}
