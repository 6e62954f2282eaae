//! `tuples_in/2`, by tabular reduction: each tuple keeps the list of the rows that it can still equal.

use super::items;
use crate::exception::Exception;
use crate::fd::Step;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, ONE, ZERO};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::{Event, Solver};
use crate::term::{Cell, Compound, Heap};

const ROWS: usize = 1;
const TRUE: Cell = Cell::int(1);

/// `'$table'(Tuple, Rows, Truth)`. Each row is a term `row(Values...)`, which all tuples share.
pub static TABLE: Kind = Kind { run, residual, is_slow: true };

pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    post_each(solver, goal, |_| Ok(TRUE)).map(drop)
}

/// A variable or an integer that is 1 if each tuple is a row, and 0 if not.
pub fn truth_of(solver: &mut Solver, goal: Compound) -> Step<Cell> {
    let truths = post_each(solver, goal, |solver| {
        let truth = solver.m.heap.new_var();
        solver.set_bounds(truth, &ZERO, &ONE).map(|()| truth)
    })?;
    truths.into_iter().try_fold(TRUE, |all, truth| solver.connect(atom!("#/\\"), [all, truth]))
}

fn post_each(solver: &mut Solver, goal: Compound, truth: fn(&mut Solver) -> Step<Cell>) -> Step<Vec<Cell>> {
    let [tuples, relation] = solver.args(goal);
    let tuples = solver.m.list_arg(tuples)?;
    let members = solver.members_of_each(&tuples)?;
    let (rows, mut truths) = (read_rows(solver, relation)?, Vec::new());
    for (tuple, members) in tuples.into_iter().zip(members) {
        solver.spend(members.len())?;
        let truth = truth(solver)?;
        solver.post(
            atom!("$table"),
            &[tuple, rows, truth],
            members.into_iter().chain([truth]),
            Event::Domain,
        );
        truths.push(truth);
    }
    Ok(truths)
}

fn read_rows(solver: &mut Solver, relation: Cell) -> Step<Cell> {
    let mut rows = Vec::new();
    for row in solver.m.list_arg(relation)? {
        let values = solver.m.fd_list_arg(row)?;
        if values.iter().any(|value| value.is_var()) {
            return Err(Exception::instantiation().because("a row of the relation holds a variable").into());
        }
        solver.spend(values.len())?;
        rows.push(solver.m.heap.compound(atom!("row"), &values));
    }
    Ok(solver.m.heap.list(rows))
}

/// What a row must have at one place.
enum Test {
    Equal(Int),
    AsAt(usize),
    InBits(u64),
    In(Cell),
}

impl Test {
    fn of(solver: &Solver, tuple: &[Cell], place: usize) -> Test {
        let x = tuple[place];
        match (solver.value(x), tuple[..place].iter().position(|&earlier| earlier == x)) {
            (Some(value), _) => Test::Equal(value),
            (_, Some(earlier)) => Test::AsAt(earlier),
            _ => solver.bits(x).map_or(Test::In(x), Test::InBits),
        }
    }

    #[inline(always)]
    fn admits(&self, solver: &Solver, row: Cell, place: usize) -> bool {
        let value = entry(&solver.m.heap, row, place);
        match self {
            Test::Equal(wanted) => value == *wanted,
            Test::AsAt(earlier) => value == entry(&solver.m.heap, row, *earlier),
            Test::InBits(bits) => matches!(value, Int::Small(bit @ 0..64) if bits >> bit & 1 != 0),
            Test::In(x) => solver.contains(*x, &value),
        }
    }
}

#[inline(always)]
fn entry(heap: &Heap, row: Cell, place: usize) -> Int {
    Int::stored(heap, heap.arg(heap.compound_at(row), place))
}

/// Drops the rows that fail a test, and gives the others.
fn reduce(solver: &mut Solver, args: Compound, tests: &[Test]) -> Step<Vec<Cell>> {
    let (mut kept, mut rest) = (Vec::new(), solver.m.heap.arg(args, ROWS));
    // The list after the last row dropped is shared, not copied.
    let mut last_gap = None;
    while let Some((row, tail)) = solver.m.heap.as_cons(rest) {
        solver.spend(tests.len())?;
        let fits = solver.m.heap.compound_at(row).arity() == tests.len()
            && tests.iter().enumerate().all(|(place, test)| test.admits(solver, row, place));
        if fits {
            kept.push(row)
        } else {
            last_gap = Some((kept.len(), tail))
        }
        rest = tail;
    }
    if let Some((count, tail)) = last_gap {
        let rows = solver.m.heap.list_with_tail(kept[..count].iter().copied(), tail);
        solver.m.heap.assign(args.args + ROWS, rows);
    }
    Ok(kept)
}

fn column(heap: &Heap, rows: &[Cell], place: usize, test: &Test) -> Domain {
    let values = rows.iter().map(|&row| entry(heap, row, place));
    match test {
        Test::InBits(_) => {
            Domain::of_bits(values.flat_map(|bit| bit.small()).fold(0, |all, bit| all | 1 << bit))
        }
        _ => Domain::of_values(values),
    }
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let [tuple, _, truth] = solver.args(args);
    let tuple = items(solver, tuple);
    let test = |place| solver.spend(place).map(|()| Test::of(solver, &tuple, place));
    let tests: Vec<Test> = (0..tuple.len()).map(test).collect::<Step<_>>()?;
    let rows = reduce(solver, args, &tests)?;
    let is_open = |&place: &usize| matches!(tests[place], Test::InBits(_) | Test::In(_));
    let open: Vec<usize> = (0..tuple.len()).filter(is_open).collect();
    if rows.is_empty() || open.is_empty() {
        solver.fix(truth, if rows.is_empty() { &ZERO } else { &ONE })?;
        return Ok(Status::Entailed);
    }
    let holds = match solver.value(truth) {
        Some(ONE) => true,
        Some(_) if open.len() == 1 => false,
        _ => return Ok(Status::Waiting),
    };
    for &place in &open {
        let values = column(&solver.m.heap, &rows, place, &tests[place]);
        solver.restrict(tuple[place], &if holds { values } else { values.complement() })?;
    }
    Ok(if open.len() == 1 { Status::Entailed } else { Status::Waiting })
}

fn residual(solver: &mut Solver, args: Compound) -> Cell {
    let [tuple, rows, truth] = solver.args(args);
    let (mut rows, heap) = (items(solver, rows), &mut solver.m.heap);
    for row in &mut rows {
        let values: Vec<Cell> = heap.args(heap.compound_at(*row)).collect();
        *row = heap.list(values);
    }
    let parts = [heap.list([tuple]), heap.list(rows)];
    let goal = heap.compound(atom!("tuples_in"), &parts);
    match truth.as_int() {
        Some(1) => goal,
        Some(_) => heap.compound(atom!("#\\"), &[goal]),
        None => heap.compound(atom!("#<==>"), &[goal, truth]),
    }
}
