//! Adding, finding and removing clauses.

use std::rc::Rc;

use smallvec::SmallVec;

use super::records::{erase_record, record_instance, record_number};
use super::{Builtin, Solutions, control, det, nondet};
use crate::compile::{Callee, Pc};
use crate::exception::{Exception, Outcome};
use crate::machine::routine::fail;
use crate::machine::{Machine, Purpose};
use crate::program::{Clause, ClauseKind, ClauseParts, End, MAX_PREDICATE_ARITY, PredicateId, is_protected};
use crate::term::{Atom, Cell, Compound, Functor};

const AT_BACK: &str = "Adds Clause after the others of its predicate.";
const WITH_REFERENCE: &str = "The same, and Reference stands for the new clause.";

pub const BUILTINS: &[Builtin] = &[
    det("assert(:Clause)", AT_BACK, |m, args| assert(m, args, End::Back)),
    det("assert(:Clause, -Reference)", WITH_REFERENCE, |m, args| assert(m, args, End::Back)),
    det("assertz(:Clause)", AT_BACK, |m, args| assert(m, args, End::Back)),
    det("assertz(:Clause, -Reference)", WITH_REFERENCE, |m, args| assert(m, args, End::Back)),
    det("asserta(:Clause)", "Adds Clause before the others of its predicate.", |m, args| {
        assert(m, args, End::Front)
    }),
    det("asserta(:Clause, -Reference)", WITH_REFERENCE, |m, args| assert(m, args, End::Front)),
    control("clause(:Head, ?Body)", "`Head :- Body` is a clause; the body of a fact is `true`.", clause)
        .pure(),
    control("clause(:Head, ?Body, ?Reference)", "The same, and Reference stands for the clause.", clause)
        .pure(),
    control(
        "retract(:Clause)",
        "Removes a clause that unifies with Clause, and on backtracking the next.",
        retract,
    ),
    det("retractall(:Head)", "Removes every clause whose head unifies with Head.", retractall),
    det("abolish(:Indicator)", "Removes all clauses of the predicate `Name/Arity`.", |m, args| {
        abolish(m, args[0])
    }),
    det("abolish(:Name, +Arity)", "The same as `abolish(Name/Arity)`.", abolish_by_name),
    det("erase(+Reference)", "Removes the clause or the record.", erase),
    det("instance(+Reference, -Term)", "Term is the clause or the record.", instance),
    nondet(
        "nth_clause(?Head, ?Number, ?Reference)",
        "Reference stands for that clause of Head's predicate, from 1.",
        nth_clause,
    ),
    nondet(
        "clause_property(+Reference, ?Property)",
        "`file(F)`, `line_count(N)`, `predicate(PI)`, `fact` or `erased`.",
        clause_property,
    ),
];

fn assert(m: &mut Machine, args: &[Cell], end: End) -> Outcome {
    if let Some(&reference) = args.get(1).filter(|reference| !reference.is_var()) {
        return Err(Exception::uninstantiation(reference));
    }
    let clause = m.assert(m.context_module(), args[0], end)?;
    let Some(&reference) = args.get(1) else { return Ok(true) };
    let own = m.clause_reference(&clause);
    m.unify(reference, own)
}

/// `None` if the clause has been removed.
fn referenced(m: &Machine, reference: Cell) -> Outcome<Option<Rc<Clause>>> {
    let parts = m.heap.match_args(reference, atom!("$clause")).and_then(|[predicate, order]| {
        Some((m.program.with_number(usize::try_from(predicate.as_int()?).ok()?)?, order.as_int()?))
    });
    let (predicate, order) = parts.ok_or_else(|| Exception::expected(atom!("db_reference"), reference))?;
    Ok(m.program.get(predicate).store.with_order(order).cloned())
}

fn existing(m: &Machine, reference: Cell) -> Outcome<Rc<Clause>> {
    referenced(m, reference)?.ok_or_else(|| Exception::existence(atom!("db_reference"), reference))
}

#[inline(always)]
fn head_arg(m: &Machine, module: Atom, head: Cell) -> Outcome<(Atom, Compound)> {
    let (module, head) = m.heap.strip_module(module, head);
    Ok((module, m.callable_arg(head)?))
}

#[inline(always)]
fn search(
    m: &mut Machine,
    predicate: PredicateId,
    head: Compound,
    rest: [Cell; 2],
    purpose: Purpose,
) -> Outcome<Pc> {
    m.load_arguments(head);
    m.set_registers(head.arity(), &rest);
    m.start_clauses(predicate, purpose)
}

fn clause(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let args = m.arguments(callee.functor.arity());
    find_clause(m, callee.module, &args).map_err(|exception| m.blame(exception, callee.functor, &args))
}

fn find_clause(m: &mut Machine, module: Atom, args: &[Cell]) -> Outcome<Pc> {
    if let Some(&reference) = args.get(2).filter(|reference| !reference.is_var()) {
        let Some(clause) = referenced(m, reference)? else { return Ok(fail()) };
        let (head, body) = m.head_and_body(&clause);
        let matches =
            m.heap.unify(m.heap.strip_module(module, args[0]).1, head) && m.heap.unify(args[1], body);
        return Ok(m.proceed_if(matches));
    }
    // The libraries must work the same whatever the program's flags.
    let only_dynamic = m.flags.iso && !m.program.is_library(module);
    let (module, head) = head_arg(m, module, args[0])?;
    m.optional_arg(args[1], Machine::callable_arg)?;
    // An interpreter may ask this of a list of goals, and does not mean the built-ins that consult.
    let is_list = [Functor::LIST, Functor::new(atom!("[]"), 0)].contains(&head.functor);
    let found = m.resolve(module, head.functor)?.filter(|_| !is_list);
    let Some(id) = found else { return Ok(fail()) };
    let predicate = m.program.get(id);
    if predicate.is_native() || !predicate.properties.dynamic && (only_dynamic || is_protected(head.functor))
    {
        return Err(Exception::permission(atom!("access"), atom!("private_procedure"), head.functor));
    }
    search(m, id, head, [args[1], args.get(2).copied().unwrap_or(Cell::NIL)], Purpose::Inspect)
}

fn retract(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let clause = m.register(0);
    start_retract(m, callee.module, clause).map_err(|exception| m.blame(exception, callee.functor, &[clause]))
}

fn start_retract(m: &mut Machine, module: Atom, clause: Cell) -> Outcome<Pc> {
    let (module, clause) = m.heap.strip_module(module, clause);
    let parts = ClauseParts::of(&m.heap, clause);
    let (module, head) = head_arg(m, module, parts.head)?;
    match m.program.visible(module, head.functor) {
        Some(id) if m.program.get(id).properties.dynamic => {
            search(m, id, head, [parts.body, Cell::NIL], Purpose::Retract)
        }
        None if !is_protected(head.functor) => Ok(fail()),
        _ => Err(m.static_procedure(module, head.functor)),
    }
}

fn retractall(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, head) = m.qualified_arg(args[0]);
    let compound = m.callable_arg(head)?;
    let id = m.dynamic_predicate(module, compound.functor)?;
    let head_args: SmallVec<[Cell; 8]> = m.heap.args(compound).collect();
    let is_new_variable =
        |(position, arg): (usize, &Cell)| arg.is_var() && !head_args[..position].contains(arg);
    if head_args.iter().enumerate().all(is_new_variable) {
        m.erase_all(id);
        return Ok(true);
    }
    for clause in m.program.candidates(id, &m.heap, &head_args) {
        let unifies = m.heap.tentatively(|heap| {
            let own = clause.load(heap).head;
            heap.unify(head, own)
        });
        if unifies {
            m.erase(&clause);
        }
    }
    Ok(true)
}

fn abolish(m: &mut Machine, indicator: Cell) -> Outcome {
    let (module, functor) = m.indicator_arg(m.context_module(), indicator)?;
    if functor.arity() > MAX_PREDICATE_ARITY {
        return Err(Exception::representation(atom!("max_arity")));
    }
    let own = m.program.existing_entry(module, functor).filter(|&id| m.program.get(id).is_defined());
    let is_static = own.is_some_and(|id| !m.program.get(id).properties.dynamic);
    if is_protected(functor) || is_static && (m.flags.iso || m.program.is_library(module)) {
        return Err(m.static_procedure(module, functor));
    }
    own.into_iter().for_each(|id| m.undefine(id));
    Ok(true)
}

fn abolish_by_name(m: &mut Machine, args: &[Cell]) -> Outcome {
    let indicator = m.heap.compound(atom!("/"), args);
    abolish(m, indicator)
}

fn erase(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let Some(number) = record_number(&m.heap, args[0]) {
        return if erase_record(m, number) {
            Ok(true)
        } else {
            Err(Exception::existence(atom!("db_reference"), args[0]))
        };
    }
    let clause = existing(m, args[0])?;
    m.erase(&clause);
    Ok(true)
}

fn instance(m: &mut Machine, args: &[Cell]) -> Outcome {
    let term = match record_number(&m.heap, args[0]) {
        Some(number) => record_instance(m, number),
        None => referenced(m, args[0])?.map(|clause| {
            let (head, body) = m.head_and_body(&clause);
            m.heap.compound(atom!(":-"), &[head, body])
        }),
    };
    Ok(term.is_some_and(|term| m.heap.unify(args[1], term)))
}

fn nth_clause(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let (module, head) = m.qualified_arg(args[0]);
    let predicate = match m.optional_arg(args[2], existing)? {
        Some(clause) => Some(clause.predicate),
        None => m.resolve(module, m.callable_arg(head)?.functor)?,
    };
    let Some(predicate) = predicate else { return Ok(Solutions::Decided(false)) };
    let wanted = m.optional_arg(args[1], Machine::integer_arg)?;
    let numbered = (1..).zip(m.program.get(predicate).clauses().cloned());
    let clauses: Vec<_> =
        numbered.filter(|(number, _)| wanted.is_none_or(|wanted| wanted == *number)).collect();
    Solutions::each(clauses, move |m, args, (number, clause)| {
        let (reference, head) = (m.clause_reference(&clause), m.general_head(predicate));
        Ok(m.unify(args[2], reference)?
            && m.unify(args[1], Cell::int(number))?
            && m.unify(m.qualified_arg(args[0]).1, head)?)
    })
}

fn clause_property(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let Some(clause) = referenced(m, args[0])? else { return m.one_of(1, vec![atom!("erased").into()]) };
    let (module, functor) = (m.program.get(clause.predicate).module, m.program.get(clause.predicate).functor);
    let indicator = m.heap.indicator(functor);
    let indicator = m.qualified(module, indicator);
    let mut properties = m.place_properties(clause.place);
    properties.push(m.heap.compound(atom!("predicate"), &[indicator]));
    properties.extend((clause.kind == ClauseKind::Fact).then_some(Cell::atom(atom!("fact"))));
    m.one_of(1, properties)
}
