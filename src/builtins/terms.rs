//! Taking terms apart, building them and copying them.

use smallvec::SmallVec;

use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Attributes, Cell, Compound, Functor, ListEnd};

pub const BUILTINS: &[Builtin] = &[
    det("functor(?Term, ?Name, ?Arity)", "Term has this name and number of arguments.", functor).pure(),
    det(
        "functor(?Term, ?Name, ?Arity, ?Type)",
        "As functor/3; Type is atom, atomic, compound or callable.",
        typed_functor,
    )
    .pure(),
    nondet("arg(?N, +Term, ?Argument)", "Argument is argument N of Term, counted from 1.", arg).pure(),
    det("=..(?Term, ?List)", "List is the name of Term followed by its arguments.", univ).pure(),
    det(
        "compound_name_arity(?Compound, ?Name, ?Arity)",
        "As functor/3, for compound terms only; the arity may be 0.",
        compound_name_arity,
    )
    .pure(),
    det(
        "compound_name_arguments(?Compound, ?Name, ?Arguments)",
        "Compound has this name and list of arguments.",
        compound_name_arguments,
    )
    .pure(),
    det("copy_term(+Term, -Copy)", "Copy is Term with fresh variables.", copy_term).pure(),
    det("copy_term_nat(+Term, -Copy)", "As copy_term/2, without the attributes of variables.", copy_term_nat)
        .pure(),
    det("duplicate_term(+Term, -Copy)", "As copy_term/2, and copies the ground parts too.", duplicate_term)
        .pure(),
    det("blob(@Term, ?Type)", "Term is an atom, of Type text, or a handle such as a stream.", blob).pure(),
    det("is_dict(@Term)", "Always fails: ponens has no dicts.", |_, _| Ok(false)).pure(),
];

type Arguments = SmallVec<[Cell; 16]>;

#[inline]
fn checked_functor(m: &Machine, name: Atom, arity: usize) -> Outcome<Functor> {
    if arity > m.flags.max_arity() {
        return Err(Exception::representation(atom!("max_arity")));
    }
    m.ensure_room(arity)?;
    Ok(Functor::new(name, arity))
}

/// The name of a term that is to be built with no arguments.
fn atomic_arg(term: Cell) -> Outcome<Cell> {
    if term.is_atomic() { Ok(term) } else { Err(Exception::expected(atom!("atomic"), term)) }
}

/// `name()` has no counterpart in the standard predicates.
#[inline]
fn standard_compound(m: &Machine, term: Cell) -> Outcome<Compound> {
    let compound = m.heap.compound_at(term);
    if compound.arity() == 0 {
        return Err(Exception::domain(atom!("compound_non_zero_arity"), term));
    }
    Ok(compound)
}

#[inline]
fn unify_name_and_arity(m: &mut Machine, args: &[Cell], compound: Compound) -> Outcome {
    Ok(m.heap.unify_constant(args[1], compound.name().into())
        && m.heap.unify_constant(args[2], Cell::size(compound.arity())))
}

fn unify_skeleton(m: &mut Machine, args: &[Cell]) -> Outcome {
    let functor = checked_functor(m, m.atom_arg(args[1])?, m.count_arg(args[2])?)?;
    let term = m.heap.skeleton(functor);
    // Its variables are fresh, so there is nothing to check.
    m.heap.bind(args[0], term);
    Ok(true)
}

fn functor(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_compound() {
        return unify_name_and_arity(m, args, standard_compound(m, args[0])?);
    }
    if !args[0].is_var() {
        return Ok(m.heap.unify(args[1], args[0]) && m.heap.unify_constant(args[2], Cell::int(0)));
    }
    m.bound_arg(args[2])?;
    let name = atomic_arg(args[1])?;
    if m.count_arg(args[2])? == 0 { m.unify(args[0], name) } else { unify_skeleton(m, args) }
}

fn typed_functor(m: &mut Machine, args: &[Cell]) -> Outcome {
    let wanted = m.optional_arg(args[3], Machine::atom_arg)?;
    if !matches!(wanted, None | Some(atom!("atom") | atom!("atomic") | atom!("compound") | atom!("callable")))
    {
        return Err(Exception::domain(atom!("functor_type"), args[3]));
    }
    if args[0].is_var() && args[2] == Cell::int(0) && args[1].is_callable() {
        m.bound_arg(args[3])?;
    }
    let compound = args[0].is_compound() || args[0].is_var() && wanted == Some(atom!("compound"));
    if !(if compound { compound_name_arity(m, args) } else { functor(m, args) })? {
        return Ok(false);
    }
    let term = m.heap.deref(args[0]);
    match wanted {
        Some(atom!("callable")) => Ok(term.is_callable()),
        Some(atom!("atomic")) => Ok(term.is_atomic()),
        _ if term.is_compound() => m.unify(args[3], atom!("compound")),
        _ => m.unify(args[3], if term.is_callable() { atom!("atom") } else { atom!("atomic") }),
    }
}

fn compound_name_arity(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        unify_skeleton(m, args)
    } else {
        unify_name_and_arity(m, args, m.compound_arg(args[0])?)
    }
}

/// `arg/3` when N is bound.
#[inline]
fn arg_at(m: &mut Machine, args: &[Cell]) -> Outcome {
    let compound = m.compound_arg(args[1])?;
    let position = m.count_arg(args[0])?.wrapping_sub(1);
    Ok(position < compound.arity() && m.heap.unify(args[2], m.heap.at(compound.args + position)))
}

fn arg(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    if !args[0].is_var() || m.flags.iso {
        return arg_at(m, args).map(Solutions::Decided);
    }
    Solutions::each(0..m.compound_arg(args[1])?.arity(), |m, args, position| {
        let argument = m.heap.arg(m.compound_arg(args[1])?, position);
        Ok(m.heap.unify(args[2], argument) && m.heap.unify_constant(args[0], Cell::size(position + 1)))
    })
}

/// Adds the elements of a proper list to `arguments`, which are too large to return cheaply.
#[inline]
fn read_arguments(m: &Machine, list: Cell, arguments: &mut Arguments) -> Outcome<()> {
    match m.heap.walk_list(list, |argument| arguments.push(argument)) {
        ListEnd::Nil => Ok(()),
        ListEnd::Var(_) => Err(Exception::instantiation()),
        _ => Err(Exception::type_error(atom!("list"), list)),
    }
}

fn unify_compound(m: &mut Machine, term: Cell, name: Cell, arguments: &[Cell]) -> Outcome {
    let functor = checked_functor(m, m.atom_arg(name)?, arguments.len())?;
    let built = m.heap.compound(functor.name(), arguments);
    m.unify(term, m.heap.marked_if(arguments.iter().all(|argument| argument.is_known_ground()), built))
}

fn univ(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut items = Arguments::new();
    if args[0].is_var() {
        read_arguments(m, args[1], &mut items)?;
        return match items.as_slice() {
            [] => Err(Exception::domain(atom!("non_empty_list"), Cell::NIL)),
            [name] => m.unify(args[0], atomic_arg(*name)?),
            [name, arguments @ ..] => unify_compound(m, args[0], *name, arguments),
        };
    }
    m.partial_list_arg(args[1])?;
    if args[0].is_atomic() {
        return m.unify_list(args[1], [args[0]]);
    }
    let compound = standard_compound(m, args[0])?;
    items.push(compound.name().into());
    items.extend(m.heap.args(compound));
    m.unify_list(args[1], items.iter().copied())
}

fn compound_name_arguments(m: &mut Machine, args: &[Cell]) -> Outcome {
    if args[0].is_var() {
        let mut arguments = Arguments::new();
        read_arguments(m, args[2], &mut arguments)?;
        return unify_compound(m, args[0], args[1], &arguments);
    }
    let compound = m.compound_arg(args[0])?;
    let arguments: Arguments = m.heap.args(compound).collect();
    Ok(m.unify(args[1], compound.name())? && m.unify_list(args[2], arguments)?)
}

/// A copy has only fresh variables, so binding an older one to it needs no occurs check.
fn unify_copy(m: &mut Machine, term: Cell, copy: Cell) -> Outcome {
    if term.is_var() && copy.is_compound() {
        m.heap.bind(term, copy);
        return Ok(true);
    }
    m.unify(term, copy)
}

fn copy_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.copy(args[0], Attributes::Keep);
    unify_copy(m, args[1], copy)
}

fn copy_term_nat(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.copy(args[0], Attributes::Drop);
    unify_copy(m, args[1], copy)
}

fn duplicate_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let copy = m.heap.duplicate(args[0]);
    unify_copy(m, args[1], copy)
}

fn blob(m: &mut Machine, args: &[Cell]) -> Outcome {
    let kind = match m.heap.as_compound(args[0]).map(|term| term.functor.parts()) {
        _ if args[0] == Cell::NIL => atom!("reserved_symbol"),
        _ if args[0].is_atom() => atom!("text"),
        Some((atom!("$stream"), 1)) => atom!("stream"),
        Some((atom!("$record"), 1)) => atom!("record"),
        Some((atom!("$clause"), _)) => atom!("clause"),
        _ => return Ok(false),
    };
    m.unify(args[1], kind)
}
