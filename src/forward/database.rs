//! All the relations, and how Prolog goals read them.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::{Rc, Weak};

use hashbrown::HashMap;

use super::relation::{Relation, RelationId};
use super::sets::{Index, Key};
use super::values::{Row, Values, Variables};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::program::builtin::Solutions;
use crate::term::{Cell, Heap};

/// A join reads the relations while the goals that it runs add values and indexes, hence three cells.
#[derive(Default)]
pub struct Database {
    pub values: RefCell<Values>,
    pub relations: RefCell<Vec<Relation>>,
    /// From the ground arguments of a goal to the numbers of rows.
    finders: RefCell<HashMap<(RelationId, Row), Index>>,
}

/// The database that `'$fact'` reads.
#[derive(Default)]
pub(super) struct Current(pub Weak<Database>);

impl Database {
    pub fn bytes(&self) -> usize {
        let relations: usize = self.relations.borrow().iter().map(Relation::bytes).sum();
        relations
            + self.values.borrow().bytes()
            + self.finders.borrow().values().map(Index::bytes).sum::<usize>()
    }

    /// The values of a fact's arguments.
    pub fn row_of(&self, heap: &mut Heap, fact: Cell) -> Row {
        let (mut values, mut variables) = (self.values.borrow_mut(), Variables::new());
        let Some(fact) = heap.as_compound(fact) else { return Row::new() };
        (0..fact.arity())
            .map(|position| values.of_term(heap, heap.arg(fact, position), &mut variables))
            .collect()
    }

    pub fn unify_row(&self, heap: &mut Heap, id: RelationId, number: u32, goal: Cell) -> bool {
        let Some(goal) = heap.as_compound(goal) else { return true };
        let (relations, values, mut variables) =
            (self.relations.borrow(), self.values.borrow(), Variables::new());
        relations[id.0].row(number).iter().enumerate().all(|(position, &value)| {
            let term = values.to_term(heap, value, &mut variables);
            heap.unify(heap.arg(goal, position), term)
        })
    }

    /// The rows in the range that may unify with the goal, in order.
    fn candidates(&self, heap: &mut Heap, id: RelationId, goal: Cell, rows: Range<u32>) -> Vec<u32> {
        let args: Vec<Cell> = heap.as_compound(goal).into_iter().flat_map(|goal| heap.args(goal)).collect();
        let columns: Row = (0..args.len() as u32).filter(|&at| heap.is_ground(args[at as usize])).collect();
        if columns.is_empty() || rows.len() < 4 {
            return rows.collect();
        }
        let mut key: Row = args.iter().map(|_| 0).collect();
        for &at in &columns {
            key[at as usize] =
                self.values.borrow_mut().of_term(heap, args[at as usize], &mut Variables::new());
        }
        let (relations, mut finders) = (self.relations.borrow(), self.finders.borrow_mut());
        let relation = &relations[id.0];
        let finder = finders
            .entry((id, columns.clone()))
            .or_insert_with(|| Index::new(&columns, &[args.len() as u32]));
        (finder.rows..relation.visible).for_each(|number| finder.add(relation.row(number)));
        let within = |numbers: &[u32]| {
            let [start, end] =
                [rows.start, rows.end].map(|bound| numbers.partition_point(|&number| number < bound));
            numbers[start..end].to_vec()
        };
        let mut found = within(finder.bucket(Key(&key, &columns)).unwrap_or_default());
        if !relation.general.is_empty() {
            found.extend(within(&relation.general));
            found.sort_unstable();
            found.dedup();
        }
        found
    }
}

/// `'$fact'(Relation, Goal)` reads the facts so far; `'$fact'(Relation, Goal, From, To, Row)` a range of rows.
pub fn fact(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let id = RelationId(m.size_arg(args[0])?);
    let database: Option<Rc<Database>> = m.state::<Current>().0.upgrade();
    let arity = m.callable_arg(args[1])?.arity();
    let fits = |database: &Rc<Database>| {
        database.relations.borrow().get(id.0).is_some_and(|relation| relation.columns.len() == arity)
    };
    let Some(database) = database.filter(fits).filter(|_| m.heap.is_acyclic(args[1])) else {
        return Ok(Solutions::Decided(false));
    };
    let visible = database.relations.borrow()[id.0].visible as usize;
    let [from, to] = if args.len() > 2 { [m.size_arg(args[2])?, m.size_arg(args[3])?] } else { [0, visible] };
    let mut rows = database.candidates(
        &mut m.heap,
        id,
        args[1],
        from.min(to).min(visible) as u32..to.min(visible) as u32,
    );
    if args.len() == 2 {
        rows.retain(|number| !database.relations.borrow()[id.0].retired.contains(number));
    }
    Solutions::each(rows, move |m, args, number| {
        let unifies = database.unify_row(&mut m.heap, id, number, args[1]);
        Ok(unifies && args.get(4).is_none_or(|&row| m.heap.unify(row, Cell::int(number.into()))))
    })
}
