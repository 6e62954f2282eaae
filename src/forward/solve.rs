//! What the machine does for saturation: single goals of a join, and whole rules that need unification.

use std::ops::Range;

use super::database::Database;
use super::join::{Halt, Host};
use super::order::Ordering;
use super::plan::Goal;
use super::relation::RelationId;
use super::rule::{Kind, Rule, Text};
use super::values::{Row, Value, Values, Variables};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::tabling::watch::Demand;
use crate::term::{Cell, Functor};

/// Solutions between two looks at the memory that they take. Each may be large, as those of `length/2` are.
const POLL_INTERVAL: usize = 1 << 8;

/// Runs one rule on the machine's own thread.
pub struct Solver<'a> {
    pub m: &'a mut Machine,
    pub database: &'a Database,
    pub rule: &'a Rule,
}

impl Host for Solver<'_> {
    #[inline(always)]
    fn read<T>(&self, reader: impl FnOnce(&Values) -> T) -> T {
        reader(&self.database.values.borrow())
    }

    #[inline]
    fn constant(&mut self, constant: Cell) -> Result<Value, Halt> {
        Ok(self.database.values.borrow_mut().constant(constant))
    }

    fn compound(&mut self, functor: Functor, args: &[Value]) -> Result<Value, Halt> {
        Ok(self.database.values.borrow_mut().compound(functor, args))
    }

    fn solve(&mut self, goal: &Goal, registers: &[Value]) -> Result<Vec<Row>, Halt> {
        let database = self.database;
        let solutions = self.solutions(|m, text| {
            for &input in &goal.inputs {
                let term = database.values.borrow().to_term(
                    &mut m.heap,
                    registers[input as usize],
                    &mut Variables::new(),
                );
                m.heap.unify(text.variables[input as usize], term);
            }
            let outputs: Vec<Cell> =
                goal.outputs.iter().map(|&output| text.variables[output as usize]).collect();
            (text.runnable[goal.position], m.heap.callable(atom!("t"), &outputs))
        })?;
        let is_ground = self.read(|values| solutions.iter().flatten().all(|&value| values.is_ground(value)));
        if is_ground { Ok(solutions) } else { Err(Halt::NeedsVariables) }
    }

    fn poll(&mut self, output_bytes: usize) -> Result<(), Halt> {
        self.m.check_interrupts()?;
        if self.database.bytes() + output_bytes > self.m.flags.stack_limit {
            Err(Halt::MemoryLimit)
        } else {
            Ok(())
        }
    }
}

impl Solver<'_> {
    /// `prepare` gives a goal and a term; this gives the term's arguments at each solution.
    fn solutions(
        &mut self,
        prepare: impl FnOnce(&mut Machine, &Text) -> (Cell, Cell),
    ) -> Result<Vec<Row>, Halt> {
        let scope = self.m.enter_scope();
        let text = self.rule.load(&mut self.m.heap);
        let (goal, template) = prepare(self.m, &text);
        let mut query = self.m.open_query(self.rule.module, goal, &[], Demand::Existence);
        let mut rows = Vec::new();
        let mut gather = || {
            while self.m.next_answer(&mut query)? {
                if !self.m.heap.is_acyclic(template) {
                    return Err(Exception::representation(atom!("acyclic_term")).into());
                }
                if !self.m.attributed_variables(template).is_empty() {
                    let error = Exception::instantiation();
                    return Err(error
                        .because("a rule leaves a constraint on a variable, and a fact cannot keep one")
                        .into());
                }
                rows.push(self.database.row_of(&mut self.m.heap, template));
                if !template.is_compound() {
                    break;
                }
                if rows.len() % POLL_INTERVAL == 0 {
                    self.poll(size_of_val(&rows[..]))?;
                }
            }
            Ok(())
        };
        let gathered: Result<(), Halt> = gather();
        let closed = self.m.close_query(query);
        self.m.leave_scope(&scope);
        gathered.and(closed.map_err(Halt::Raised)).map(|()| rows)
    }

    /// The rule's conclusions, with variables where they have them. `driver` is a premise and its rows.
    pub fn conclusions(&mut self, driver: Option<(usize, Range<u32>)>) -> Result<Vec<Row>, Halt> {
        let (database, rule) = (self.database, self.rule);
        let mut ordering = Ordering::new(rule);
        let first =
            driver.as_ref().map(|(position, _)| *position).inspect(|&position| ordering.take(position));
        let order = first.into_iter().chain(ordering.finish(&|id| database.relations.borrow()[id.0].visible));
        let rows = |position, id: RelationId| match &driver {
            Some((driving, rows)) if *driving == position => rows.clone(),
            _ => 0..database.relations.borrow()[id.0].visible,
        };
        self.solutions(|m, text| (body(m, rule, text, order, rows).0, text.head))
    }
}

/// The goals as one conjunction in this order, each premise reading the given rows; and for each goal, what
/// will be the number of its row.
pub fn body(
    m: &mut Machine,
    rule: &Rule,
    text: &Text,
    order: impl DoubleEndedIterator<Item = usize>,
    rows: impl Fn(usize, RelationId) -> Range<u32>,
) -> (Cell, Vec<Cell>) {
    let numbers: Vec<Cell> = text.goals.iter().map(|_| m.heap.new_var()).collect();
    let conjunction =
        order.filter(|&position| position < text.goals.len()).rev().fold(Cell::TRUE, |rest, position| {
            let goal = match rule.body[position].kind {
                Kind::Holds(id, _) => {
                    let [from, to] = [rows(position, id).start, rows(position, id).end]
                        .map(|bound| Cell::int(bound.into()));
                    m.heap.compound(
                        atom!("$fact"),
                        &[Cell::size(id.0), text.runnable[position], from, to, numbers[position]],
                    )
                }
                _ => text.runnable[position],
            };
            m.heap.compound(atom!(","), &[goal, rest])
        });
    (conjunction, numbers)
}

/// Says in which rule an exception arose.
pub fn blamed<T>(m: &mut Machine, rule: &Rule, outcome: Outcome<T>) -> Outcome<T> {
    outcome.map_err(|exception| {
        let exception = m.saved_outside(exception);
        m.blame_clause(rule.clause.clone());
        exception
    })
}
