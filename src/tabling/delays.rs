//! The literals that the running derivation has delayed, and the goals that they stand for.
//!
//! They are a list of integers in a global variable, so backtracking takes them back.

use hashbrown::HashSet;

use super::evaluate::Values;
use super::table::{Literal, TableId, Truth};
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::term::{Atom, Cell};

const DELAYS: Atom = atom!("$delays");
const NUMBER_BITS: u32 = 30;

impl Literal {
    fn to_cell(self) -> Cell {
        let (table, number) = match self {
            Literal::Answer(table, number) => (table, number + 1),
            Literal::Negation(table) => (table, 0),
        };
        Cell::int(i64::from(table.0) << NUMBER_BITS | i64::from(number))
    }

    fn from_cell(cell: Cell) -> Option<Literal> {
        let table = TableId((cell.as_int()? >> NUMBER_BITS) as u32);
        let number = (cell.int_value() & ((1 << NUMBER_BITS) - 1)) as u32;
        Some(number.checked_sub(1).map_or(Literal::Negation(table), |number| Literal::Answer(table, number)))
    }
}

impl Machine {
    #[inline]
    pub fn delays(&self) -> Cell {
        if self.tables.has_delays { self.global(DELAYS).unwrap_or(Cell::NIL) } else { Cell::NIL }
    }

    #[inline]
    pub fn set_delays(&mut self, delays: Cell) {
        if delays != self.delays() {
            self.tables.has_delays = true;
            self.set_global(DELAYS, delays);
        }
    }

    pub(super) fn delay(&mut self, literal: Literal) {
        let delays = self.heap.list_with_tail([literal.to_cell()], self.delays());
        self.set_delays(delays);
    }

    /// Whether the answer just found is neither true nor false in the well-founded model.
    pub fn answer_is_undefined(&self) -> bool {
        self.delays() != Cell::NIL
    }

    pub(super) fn literals(&self, delays: Cell) -> Vec<Literal> {
        self.heap.list_items(delays).unwrap_or_default().into_iter().filter_map(Literal::from_cell).collect()
    }

    /// `None` if its table is gone.
    fn literal_truth(&self, literal: Literal) -> Option<Truth> {
        match literal {
            Literal::Answer(table, number) => {
                Some(self.tables.all.get(table)?.answers.get(number as usize)?.truth)
            }
            Literal::Negation(table) => Some(self.tables.all.get(table)?.negation()),
        }
    }

    /// A table's call as a goal of `module`, and its template.
    fn tabled_goal(&mut self, id: TableId, module: Atom) -> (Cell, Cell) {
        let predicate = self.tables.all[id].predicate;
        let (home, functor) = (self.program.get(predicate).module, self.program.get(predicate).functor);
        let first = self.heap.decode(&self.tables.all[id].call, false);
        let mut args: Values = (first..first + functor.arity()).map(|at| self.heap.at(at)).collect();
        let mut variables = Values::new();
        self.heap.encode(&args, &mut Vec::new(), |variable| variables.push(variable));
        for position in self.moded_positions(predicate).collect::<Vec<_>>() {
            args[position] = self.heap.new_var();
            variables.push(args[position]);
        }
        let goal = self.heap.callable(functor.name(), &args);
        let goal =
            if self.program.visible(module, functor) == Some(predicate) || self.program.is_library(home) {
                goal
            } else {
                self.qualified(home, goal)
            };
        (goal, self.heap.callable(atom!("answer"), &variables))
    }

    /// The call of each of the predicate's tables.
    pub fn tabled_goals(&mut self, predicate: PredicateId) -> Vec<(Cell, u32)> {
        self.drop_stale_tables();
        let mut tables: Vec<_> = self.tables.of(predicate).collect();
        tables.sort_unstable();
        tables
            .into_iter()
            .map(|id| (self.tabled_goal(id, self.program.get(predicate).module).0, id.0))
            .collect()
    }

    fn literal_goal(&mut self, literal: Literal, module: Atom) -> Cell {
        match literal {
            _ if self.literal_truth(literal).is_none() => atom!("undefined").into(),
            Literal::Answer(table, number) => {
                let (goal, template) = self.tabled_goal(table, module);
                self.unify_answer(table, number, template);
                goal
            }
            Literal::Negation(table) => {
                let (goal, _) = self.tabled_goal(table, module);
                self.heap.compound(atom!("tnot"), &[goal])
            }
        }
    }

    fn conjunction(&mut self, literals: &[Literal], module: Atom) -> Cell {
        let goals: Vec<Cell> = literals.iter().map(|&literal| self.literal_goal(literal, module)).collect();
        goals
            .into_iter()
            .rev()
            .reduce(|rest, goal| self.heap.compound(atom!(","), &[goal, rest]))
            .unwrap_or(Cell::TRUE)
    }

    /// The delayed goals as a conjunction, newest first; `true` if there are none.
    pub fn delayed_goals(&mut self, delays: Cell, module: Atom) -> Cell {
        self.conjunction(&self.literals(delays), module)
    }

    /// The clauses by which the delayed goals are undefined.
    pub fn residual_program(&mut self, delays: Cell, module: Atom) -> Vec<Cell> {
        let (mut pending, mut seen, mut clauses) = (self.literals(delays), HashSet::new(), Vec::new());
        while let Some(literal) = pending.pop().filter(|&literal| self.literal_truth(literal).is_some()) {
            let (table, numbers) = match literal {
                Literal::Answer(table, number) => (table, number..number + 1),
                Literal::Negation(table) => (table, 0..self.tables.all[table].answers.len() as u32),
            };
            for number in numbers.filter(|&number| seen.insert((table, number))) {
                for body in self.open_conditions(table, number) {
                    let parts = [
                        self.literal_goal(Literal::Answer(table, number), module),
                        self.conjunction(&body, module),
                    ];
                    clauses.push(self.heap.compound(atom!(":-"), &parts));
                    pending.extend(body.iter().rev());
                }
            }
        }
        clauses
    }

    /// The conditions of an answer that are not false, without their literals that are true.
    fn open_conditions(&self, table: TableId, number: u32) -> Vec<Vec<Literal>> {
        let conditions =
            self.tables.all[table].conditions.iter().filter_map(|conditions| conditions.0.get(&number));
        let is = |literal: &Literal, truth| self.literal_truth(*literal) == Some(truth);
        let open = conditions
            .flatten()
            .filter(|condition| !condition.iter().any(|literal| is(literal, Truth::False)));
        open.map(|condition| condition.iter().filter(|literal| !is(literal, Truth::True)).copied().collect())
            .collect()
    }
}
