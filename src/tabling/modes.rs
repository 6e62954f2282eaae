//! Adding an answer to a table, which for a mode-directed table means merging it with the one there.

use smallvec::SmallVec;

use super::evaluate::Values;
use super::table::{Literal, TableId, Truth};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::term::{Atom, Cell};

/// What a table does with an argument.
#[derive(Clone, Copy)]
pub enum Mode {
    /// Tells answers apart by it.
    Index,
    First,
    Last,
    Min,
    Max,
    Sum,
    /// Keeps `Joined` of `module:name(Old, New, Joined)`.
    Lattice(Atom, Atom),
    /// Keeps the old value if `module:name(Old, New)` holds.
    Order(Atom, Atom),
}

impl Machine {
    #[inline]
    pub(super) fn record_answer(&mut self, table: TableId, values: &[Cell]) -> Outcome<()> {
        let aggregated = self.moded_positions(self.tables.all[table].predicate).count().min(values.len());
        let mut key = std::mem::take(&mut self.tables.buffer);
        let is_ground = self.encode_answer(&values[..values.len() - aggregated], &mut key)?;
        let known = self.tables.find_answer(table, &key);
        let number = match known {
            _ if aggregated > 0 => self.merge_answer(table, known, &key, values)?,
            Some(number) => Some(number),
            None => Some(self.tables.push_answer(table, &key, &[], is_ground)),
        };
        self.tables.buffer = key;
        if let Some(number) =
            number.filter(|&number| self.tables.all[table].truth(number) == Truth::Undefined)
        {
            self.support(table, number);
        }
        Ok(())
    }

    #[inline]
    fn encode_answer(&mut self, values: &[Cell], out: &mut Vec<Cell>) -> Outcome {
        let mut constrained = None;
        let is_ground = self.heap.encode(values, out, |variable| {
            constrained = constrained.or(variable.is_attributed().then_some(variable))
        });
        constrained
            .map_or(Ok(is_ground), |variable| Err(Exception::type_error(atom!("free_of_attvar"), variable)))
    }

    /// The answer holds if the literals that are delayed now do.
    #[inline]
    fn support(&mut self, table: TableId, number: u32) {
        if self.delays() == Cell::NIL {
            return self.tables.all[table].settle(number, Truth::True);
        }
        let mut condition: Vec<Literal> = self.literals(self.delays());
        condition.sort_unstable();
        condition.dedup();
        let conditions =
            self.tables.all[table].conditions.get_or_insert_default().0.entry(number).or_default();
        if conditions.last().is_none_or(|last| **last != condition) {
            conditions.push(condition.into());
        }
    }

    /// Returns the answer that stands for `values` now; `None` if they improve nothing.
    fn merge_answer(
        &mut self,
        table: TableId,
        known: Option<u32>,
        key: &[Cell],
        values: &[Cell],
    ) -> Outcome<Option<u32>> {
        let mut values = Values::from_slice(values);
        if let Some(known) = known {
            let modes = self
                .program
                .get(self.tables.all[table].predicate)
                .properties
                .tabled
                .iter()
                .flat_map(|modes| modes.iter());
            let modes: SmallVec<[Mode; 4]> =
                modes.copied().filter(|mode| !matches!(mode, Mode::Index)).collect();
            let first = self.heap.decode(self.tables.all[table].values(known), false);
            // The keys are variants, so this only lets the old values speak of the same variables.
            let indexed = values.len().saturating_sub(modes.len());
            (0..indexed).for_each(|at| _ = self.heap.unify(self.heap.at(first + at), values[at]));
            for (at, mode) in (indexed..values.len()).zip(modes) {
                let Some(merged) = self.merged(mode, self.heap.at(first + at), values[at])? else {
                    return Ok(None);
                };
                values[at] = merged;
            }
        }
        let mut cells = Vec::new();
        let is_ground = self.encode_answer(&values, &mut cells)?;
        if let Some(known) = known {
            if self.tables.all[table].values(known) == cells {
                return Ok(Some(known));
            }
            self.tables.all[table].settle(known, Truth::False);
        }
        Ok(Some(self.tables.push_answer(table, key, &cells, is_ground)))
    }

    fn merged(&mut self, mode: Mode, old: Cell, new: Cell) -> Outcome<Option<Cell>> {
        let keeps_old = match mode {
            Mode::Index | Mode::First => true,
            Mode::Last => false,
            Mode::Min => self.heap.compare(old, new).is_le(),
            Mode::Max => self.heap.compare(old, new).is_ge(),
            Mode::Order(module, name) => {
                let goal = self.heap.compound(name, &[old, new]);
                self.solve_once(module, goal)?
            }
            Mode::Sum => {
                let sum = self.heap.compound(atom!("+"), &[old, new]);
                return self.evaluate(sum).map(|sum| Some(self.heap.put_number(&sum)));
            }
            Mode::Lattice(module, name) => {
                let joined = self.heap.new_var();
                let goal = self.heap.compound(name, &[old, new, joined]);
                return Ok(self.solve_once(module, goal)?.then_some(joined));
            }
        };
        Ok(Some(if keeps_old { old } else { new }))
    }
}
