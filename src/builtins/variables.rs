//! The variables of a term.

use hashbrown::{HashMap, HashSet};

use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell, Heap, Var};

pub const BUILTINS: &[Builtin] = &[
    det("ground(@Term)", "Term holds no unbound variable.", |m, args| Ok(m.heap.is_ground(args[0]))).pure(),
    det("nonground(@Term, -Var)", "Var is the first unbound variable in Term.", nonground).pure(),
    det(
        "term_variables(@Term, -Vars)",
        "Vars lists the variables of Term, each once, from left to right.",
        term_variables,
    )
    .pure(),
    det(
        "term_variables(@Term, -Vars, ?Tail)",
        "As term_variables/2, with Tail at the end of Vars.",
        term_variables_onto,
    )
    .pure(),
    det(
        "term_singletons(@Term, -Vars)",
        "Vars lists the variables that occur once in Term.",
        term_singletons,
    )
    .pure(),
    det(
        "numbervars(?Term)",
        "Binds the variables of Term to '$VAR'(0), '$VAR'(1) and so on.",
        numbervars_from_zero,
    )
    .pure(),
    det(
        "numbervars(?Term, +Start, -End)",
        "Binds the variables of Term to '$VAR'(Start) up to '$VAR'(End - 1).",
        numbervars,
    )
    .pure(),
    det(
        "numbervars(?Term, +Start, -End, +Options)",
        "As numbervars/3, with singletons(Bool), functor_name(Name) and attvar(bind, skip or error).",
        numbervars,
    )
    .pure(),
    det("var_number(@Term, -Number)", "Term is '$VAR'(Number).", var_number).pure(),
];

fn nonground(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.first_variable(args[0]).map_or(Ok(false), |var| m.unify(args[1], var))
}

fn term_variables(m: &mut Machine, args: &[Cell]) -> Outcome {
    if m.flags.iso {
        m.partial_list_arg(args[1])?;
    }
    term_variables_onto(m, &[args[0], args[1], Cell::NIL])
}

fn term_variables_onto(m: &mut Machine, args: &[Cell]) -> Outcome {
    let variables = m.heap.variables(args[0]);
    m.ensure_room(2 * variables.len())?;
    let list = m.heap.list_with_tail(variables.into_iter().map(Var::cell), args[2]);
    m.unify(args[1], list)
}

/// The variables that occur more than once. Two visits to a shared subterm are enough to tell.
fn repeated_variables(heap: &Heap, term: Cell) -> HashSet<Var> {
    let mut visits = HashMap::new();
    let mut repeated = HashSet::new();
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if term.is_known_ground() {
            continue;
        }
        let count = visits.entry((term.index(), term.is_var())).or_insert(0usize);
        *count += 1;
        match heap.as_compound(term) {
            Some(compound) if *count <= 2 => pending.extend(heap.args(compound)),
            None if *count == 2 => _ = repeated.insert(Var(term.index())),
            _ => {}
        }
    }
    repeated
}

fn term_singletons(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !m.heap.is_acyclic(args[0]) {
        return Err(Exception::representation(atom!("acyclic_term")));
    }
    let (mut variables, repeated) = (m.heap.variables(args[0]), repeated_variables(&m.heap, args[0]));
    variables.retain(|var| !repeated.contains(var));
    m.unify_list(args[1], variables.into_iter().map(Var::cell))
}

struct Numbering {
    name: Atom,
    singletons: bool,
    on_attributed: Atom,
}

impl Numbering {
    fn read(m: &Machine, options: Cell) -> Outcome<Numbering> {
        let mut numbering =
            Numbering { name: atom!("$VAR"), singletons: false, on_attributed: atom!("error") };
        for option in m.list_arg(options)? {
            let option = m.callable_arg(option)?;
            let value = || m.heap.arg(option, 0);
            match option.functor.parts() {
                (atom!("functor_name"), 1) => numbering.name = m.atom_arg(value())?,
                (atom!("singletons"), 1) => numbering.singletons = m.boolean_arg(value())?,
                (atom!("attvar"), 1) => match m.atom_arg(value())? {
                    action @ (atom!("bind") | atom!("skip") | atom!("error")) => {
                        numbering.on_attributed = action
                    }
                    _ => return Err(Exception::domain(atom!("numbervar_attvar_option"), value())),
                },
                _ => {}
            }
        }
        Ok(numbering)
    }
}

fn numbervars_from_zero(m: &mut Machine, args: &[Cell]) -> Outcome {
    let end = m.heap.new_var();
    numbervars(m, &[args[0], Cell::int(0), end])
}

fn numbervars(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut next = m.integer_arg(args[1])?;
    let numbering = Numbering::read(m, args.get(3).copied().unwrap_or(Cell::NIL))?;
    let repeated = numbering.singletons.then(|| repeated_variables(&m.heap, args[0]));
    let mut variables = m.heap.variables(args[0]);
    let is_attributed = |var: &Var| m.heap.at(var.0).is_attributed();
    match numbering.on_attributed {
        atom!("skip") => variables.retain(|var| !is_attributed(var)),
        atom!("error") if variables.iter().any(is_attributed) => {
            return Err(Exception::type_error(atom!("free_of_attvar"), args[0]));
        }
        _ => {}
    }
    m.ensure_room(2 * variables.len())?;
    for var in variables {
        let mut label = atom!("_").into();
        if repeated.as_ref().is_none_or(|repeated| repeated.contains(&var)) {
            label = m.heap.integer(next);
            next = next.checked_add(1).ok_or_else(|| Exception::representation(atom!("int64_t")))?;
        }
        let numbered = m.heap.compound(numbering.name, &[label]);
        m.heap.bind(m.heap.at(var.0), numbered);
    }
    let end = m.heap.integer(next);
    m.unify(args[2], end)
}

fn var_number(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.heap.match_args(args[0], atom!("$VAR")).map_or(Ok(false), |[number]| m.unify(args[1], number))
}
