//! The list predicates that are worth having in Rust.

use super::{Builtin, Solutions, det, nondet, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Cell, Heap, ListEnd, Number};

pub const BUILTINS: &[Builtin] = &[
    nondet("length(?List, ?Length)", "List has Length elements.", length).pure(),
    reentrant(
        "memberchk(?Element, ?List)",
        "Unifies Element with the first element of List that allows it.",
        memberchk,
    )
    .pure(),
    det(
        "$skip_list(-Length, +List, -Tail)",
        "Tail is what follows the Length list cells of List.",
        skip_list,
    )
    .pure(),
    det("$nth(+Index, +List, -Element)", "Element is at Index, from 0, in the bound part of List.", nth)
        .pure(),
    det("$numlist(+Low, +High, -List)", "List holds the integers from Low to High.", numlist).pure(),
    det("$reverse(+List, -Reversed)", "Reversed is the proper list List backwards.", reverse).pure(),
    det("$sum_list(+List, -Sum)", "Sum is the sum of the expressions in List.", sum_list).pure(),
];

impl Machine {
    /// Builds a list, if there is room for it, and unifies `term` with it.
    #[inline]
    pub fn unify_list(
        &mut self,
        term: Cell,
        items: impl IntoIterator<Item = Cell, IntoIter: ExactSizeIterator>,
    ) -> Outcome {
        let items = items.into_iter();
        make_room_for_list(self, items.len())?;
        let list = self.heap.list(items);
        self.unify(term, list)
    }
}

fn make_room_for_list(m: &mut Machine, length: usize) -> Outcome<()> {
    // Capped so that counting the bytes cannot overflow.
    let cells = 2 * length.min(usize::MAX >> 8);
    m.ensure_room(cells)?;
    m.heap.reserve(cells);
    Ok(())
}

/// `length/2`; `None`, with nothing bound, if the list is partial and the length is unbound.
#[inline]
fn determinate_length(m: &mut Machine, args: &[Cell]) -> Outcome<Option<bool>> {
    let wanted = m.optional_arg(args[1], Machine::count_arg)?;
    Ok(match (m.heap.skip_list(args[0]), wanted) {
        ((known, ListEnd::Nil), _) => Some(m.heap.unify_constant(args[1], Cell::size(known))),
        ((known, ListEnd::Var(tail)), Some(wanted)) => {
            Some(wanted >= known && extend(m, tail, wanted - known)?)
        }
        ((_, ListEnd::Var(tail)), None) => (tail == args[1]).then_some(false),
        _ => return Err(Exception::type_error(atom!("list"), args[0])),
    })
}

/// Binds the unbound `tail` to a list of fresh variables, which needs no occurs check.
fn extend(m: &mut Machine, tail: Cell, length: usize) -> Outcome {
    make_room_for_list(m, length)?;
    let list = m.heap.list_of_variables(length);
    m.heap.bind(tail, list);
    Ok(true)
}

fn length(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    if let Some(decided) = determinate_length(m, args)? {
        return Ok(Solutions::Decided(decided));
    }
    Solutions::each(0.., |m, args, added| {
        let (known, ListEnd::Var(tail)) = m.heap.skip_list(args[0]) else { return Ok(false) };
        Ok(extend(m, tail, added)? && m.heap.unify_constant(args[1], Cell::size(known + added)))
    })
}

fn memberchk(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (sought, mut rest) = (args[0], args[1]);
    // Only a cyclic list has more elements than the heap has cells.
    for _ in 0..=m.heap.top() {
        let Some((element, tail)) = m.heap.as_cons(rest) else { break };
        if !plainly_differ(&m.heap, sought, element) {
            if unify_or_undo(m, sought, element)? {
                return Ok(true);
            }
            m.count_builtin()?;
        }
        rest = tail;
    }
    if rest.is_var() {
        let tail = m.heap.new_var();
        let list = m.heap.list_with_tail([sought], tail);
        return m.unify(rest, list);
    }
    if rest == Cell::NIL { Ok(false) } else { Err(Exception::type_error(atom!("list"), rest)) }
}

/// Whether the terms, or their first arguments, clash at the top.
#[inline(always)]
fn plainly_differ(heap: &Heap, a: Cell, b: Cell) -> bool {
    let clash =
        |a: Cell, b: Cell| !(a == b || a.is_var() || b.is_var() || a.is_pointer() && a.tag() == b.tag());
    if !a.is_compound() || !b.is_compound() {
        return clash(a, b);
    }
    let (x, y) = (heap.compound_at(a), heap.compound_at(b));
    x.functor != y.functor || x.arity() > 0 && clash(heap.arg(x, 0), heap.arg(y, 0))
}

/// Constraints that the unification wakes run at once, since they may refuse it.
fn unify_or_undo(m: &mut Machine, a: Cell, b: Cell) -> Outcome {
    if a == b {
        return Ok(true);
    }
    match m.heap.tentatively(|heap| heap.unify(a, b).then_some(!heap.has_woken())) {
        None => Ok(false),
        Some(true) => m.unify(a, b),
        Some(false) => {
            let goal = m.heap.compound(atom!("="), &[a, b]);
            m.solve_once(atom!("system"), goal)
        }
    }
}

/// What follows the first `count` list cells, if there are that many.
fn drop_elements(heap: &Heap, list: Cell, count: usize) -> Option<Cell> {
    let skip = |list, count| (0..count).try_fold(list, |rest, _| Some(heap.as_cons(rest)?.1));
    let rest = skip(list, count.min(heap.top()))?;
    let Some(more @ 1..) = count.checked_sub(heap.top()) else { return Some(rest) };
    // Only a cyclic list goes on so long, and whole rounds of it change nothing.
    let later = std::iter::successors(skip(rest, 1), |&next| skip(next, 1));
    skip(rest, more % (1 + later.take_while(|next| next.index() != rest.index()).count()))
}

fn skip_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (length, end) = m.heap.skip_list(args[1]);
    let tail = match end {
        ListEnd::Nil => Cell::NIL,
        ListEnd::Var(tail) | ListEnd::Other(tail) => tail,
        ListEnd::Cycle => drop_elements(&m.heap, args[1], length).unwrap_or(args[1]),
    };
    Ok(m.heap.unify(args[2], tail) && m.heap.unify_constant(args[0], Cell::size(length)))
}

fn nth(m: &mut Machine, args: &[Cell]) -> Outcome {
    let index = usize::try_from(m.integer_arg(args[0])?).ok();
    let found = index.and_then(|index| m.heap.as_cons(drop_elements(&m.heap, args[1], index)?));
    Ok(found.is_some_and(|(element, _)| m.heap.unify(args[2], element)))
}

fn numlist(m: &mut Machine, args: &[Cell]) -> Outcome {
    if let (Some(low), Some(high)) = (args[0].as_int(), args[1].as_int()) {
        let length = usize::try_from(high - low + 1).unwrap_or(0);
        return m.unify_list(args[2], (0..length).map(|offset| Cell::int(low + offset as i64)));
    }
    m.integer_arg(args[0]).and(m.integer_arg(args[1]))?;
    let (mut next, high) = (m.number_arg(args[0])?, m.number_arg(args[1])?);
    let cells_each = 4 + next.bits().max(high.bits()) / u64::BITS as usize;
    let span = m.apply_binary(atom!("-"), high.clone(), next.clone())?;
    let span = m.heap.put_number(&span);
    m.ensure_room(usize::try_from(m.integer_arg(span)?).unwrap_or(0).saturating_mul(cells_each))?;
    let mut items = Vec::new();
    while next.compare(&high).is_some_and(|order| order.is_le()) {
        m.count_builtin()?;
        items.push(m.heap.put_number(&next));
        next = m.apply_binary(atom!("+"), next, Number::Int(1))?;
    }
    m.unify_list(args[2], items)
}

fn reverse(m: &mut Machine, args: &[Cell]) -> Outcome {
    let items = m.list_arg(args[0])?;
    m.unify_list(args[1], items.into_iter().rev())
}

fn sum_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let mut small = Some(Cell::int(0));
    let add = |item: Cell| small = small.filter(|_| item.is_int()).and_then(|sum| sum.add_ints(item));
    if let (ListEnd::Nil, Some(sum)) = (m.heap.walk_list(args[0], add), small) {
        return m.unify(args[1], sum);
    }
    let mut sum = Number::Int(0);
    for item in m.list_arg(args[0])? {
        m.count_builtin()?;
        let value = m.evaluate(item)?;
        sum = m.apply_binary(atom!("+"), sum, value)?;
    }
    m.unify_number(args[1], sum)
}
