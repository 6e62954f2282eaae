//! Running a plan over ground rows.

use std::ops::Range;

use super::plan::{Column, Goal, Step};
use super::relation::Relation;
use super::rule::{Expression, Function, Register};
use super::sets::{Key, RowSet};
use super::values::{Row, Value, Values};
use crate::exception::Exception;
use crate::machine::on_ints;
use crate::term::{Cell, Functor};

/// Rows visited between two looks at the limits.
const POLL_INTERVAL: usize = 1 << 16;

/// Why a join did not run to its end.
pub enum Halt {
    /// A worker thread met something that only the machine's own can do.
    NeedsMachine,
    /// A goal left a variable unbound, so the rule needs unification.
    NeedsVariables,
    MemoryLimit,
    Raised(Exception),
}

impl From<Exception> for Halt {
    fn from(exception: Exception) -> Halt {
        Halt::Raised(exception)
    }
}

/// What a join needs beside the relations.
pub trait Host {
    fn read<T>(&self, reader: impl FnOnce(&Values) -> T) -> T;
    fn constant(&mut self, constant: Cell) -> Result<Value, Halt>;
    fn compound(&mut self, functor: Functor, args: &[Value]) -> Result<Value, Halt>;
    /// The outputs of each solution.
    fn solve(&mut self, goal: &Goal, registers: &[Value]) -> Result<Vec<Row>, Halt>;
    fn poll(&mut self, output_bytes: usize) -> Result<(), Halt>;
}

/// Where new rows go.
#[derive(Default)]
pub struct Output {
    pub set: RowSet,
    pub values: Vec<Value>,
    pub count: u32,
}

impl Output {
    #[inline(always)]
    pub fn add(&mut self, row: Key) {
        if self.set.insert(row) {
            row.values().for_each(|value| self.values.push(value));
            self.count += 1;
        }
    }
}

pub struct Join<'a, H> {
    pub host: H,
    pub relations: &'a [Relation],
    pub head: &'a [Register],
    /// Rows that need not be output, beside those that `output` knows.
    pub known: Option<&'a RowSet>,
    pub registers: Row,
    pub output: &'a mut Output,
    /// Rows visited.
    pub work: usize,
}

#[inline(always)]
fn take(registers: &mut [Value], columns: &[Column], row: &[Value]) -> bool {
    columns.iter().zip(row).all(|(column, &value)| match *column {
        Column::Bind(register) => {
            registers[register as usize] = value;
            true
        }
        Column::Check(register) => registers[register as usize] == value,
        Column::Skip => true,
    })
}

fn evaluate(expression: &Expression, registers: &[Value], values: &Values) -> Option<Cell> {
    let (function, args) = match expression {
        Expression::Register(register) => return values.integer(registers[*register as usize]),
        Expression::Apply(function, args) => (function, args),
    };
    let (x, y) = (evaluate(&args[0], registers, values)?, evaluate(&args[1], registers, values)?);
    match *function {
        Function::Add => x.add_ints(y),
        Function::Subtract => x.subtract_ints(y),
        Function::Multiply => x.multiply_ints(y),
        Function::Other(operation) => on_ints(operation, x, y),
    }
}

impl<H: Host> Join<'_, H> {
    /// With `rows`, the first step is a scan, and goes through only those.
    pub fn run(&mut self, steps: &[Step], rows: Option<Range<u32>>) -> Result<(), Halt> {
        match (steps.split_first(), rows) {
            (Some((Step::Scan { relation, columns }, rest)), Some(rows)) => {
                self.scan(&self.relations[relation.0], rows, columns, rest)
            }
            _ => self.proceed(steps),
        }
    }

    #[inline(always)]
    fn spend(&mut self, rows: usize) -> Result<(), Halt> {
        let before = self.work;
        self.work += rows;
        if before / POLL_INTERVAL == self.work / POLL_INTERVAL {
            return Ok(());
        }
        self.host.poll(self.output.set.bytes() + size_of_val(&self.output.values[..]))
    }

    #[inline(always)]
    fn proceed(&mut self, steps: &[Step]) -> Result<(), Halt> {
        let Some((step, rest)) = steps.split_first() else {
            let row = Key(&self.registers, self.head);
            if !self.known.is_some_and(|known| known.contains(row)) {
                self.output.add(row);
            }
            return Ok(());
        };
        self.step(step, rest)
    }

    fn scan(
        &mut self,
        relation: &Relation,
        rows: Range<u32>,
        columns: &[Column],
        rest: &[Step],
    ) -> Result<(), Halt> {
        for number in rows {
            self.spend(1)?;
            if take(&mut self.registers, columns, relation.row(number)) {
                self.proceed(rest)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn each(&mut self, bucket: &[Value], columns: &[Column], rest: &[Step]) -> Result<(), Halt> {
        self.spend(bucket.len())?;
        if let (&[Column::Bind(varying)], [], Some((&last, prefix))) = (columns, rest, self.head.split_last())
            && varying == last
            && bucket.len() > 2
            && !prefix.contains(&varying)
        {
            return self.each_last_value(bucket, varying, prefix);
        }
        for row in bucket.chunks_exact(columns.len()) {
            if take(&mut self.registers, columns, row) {
                self.proceed(rest)?;
            }
        }
        Ok(())
    }

    /// The innermost loop when only the head's last value varies: duplicates cost one test each.
    fn each_last_value(
        &mut self,
        mut bucket: &[Value],
        varying: Register,
        prefix: &[Register],
    ) -> Result<(), Halt> {
        loop {
            let seen = self.known.unwrap_or(&self.output.set).under(Key(&self.registers, prefix));
            let Some(at) =
                seen.map_or(Some(0), |seen| bucket.iter().position(|&value| !seen.contains(value)))
            else {
                return Ok(());
            };
            let Some((&value, later)) = bucket[at..].split_first() else { return Ok(()) };
            self.registers[varying as usize] = value;
            self.output.add(Key(&self.registers, self.head));
            bucket = later;
        }
    }

    fn step(&mut self, step: &Step, rest: &[Step]) -> Result<(), Halt> {
        let (relations, registers) = (self.relations, &mut self.registers[..]);
        let holds = match step {
            Step::Scan { relation, columns } => {
                return self.scan(&relations[relation.0], 0..relations[relation.0].visible, columns, rest);
            }
            Step::Lookup { relation, index, key, columns } => {
                match relations[relation.0].indexes[*index].bucket(Key(registers, key)) {
                    Some(bucket) if !columns.is_empty() => return self.each(bucket, columns, rest),
                    found => found.is_some(),
                }
            }
            Step::NoMatch { relation, index, key } => {
                relations[relation.0].indexes[*index].bucket(Key(registers, key)).is_none()
            }
            Step::Member { relation, row, expected } => {
                relations[relation.0].set.contains(Key(registers, row)) == *expected
            }
            Step::Differ(x, y) => registers[*x as usize] != registers[*y as usize],
            _ => return self.compute(step, rest),
        };
        if holds { self.proceed(rest) } else { Ok(()) }
    }

    /// The steps that look inside values.
    #[inline(never)]
    fn compute(&mut self, step: &Step, rest: &[Step]) -> Result<(), Halt> {
        let registers = &mut self.registers[..];
        let holds = match step {
            Step::Split { term, functor, columns } => self.host.read(|values| {
                values
                    .args_of(registers[*term as usize], *functor)
                    .is_some_and(|args| take(registers, columns, args))
            }),
            Step::Build { to, functor, args } => {
                registers[*to as usize] =
                    self.host.compound(*functor, &Key(registers, args).values().collect::<Row>())?;
                true
            }
            Step::Compare { accept, sides, goal } => {
                match self.host.read(|values| sides.each_ref().map(|side| evaluate(side, registers, values)))
                {
                    [Some(x), Some(y)] => accept.admit(x.int_value().cmp(&y.int_value())),
                    _ => return self.solve(goal, rest),
                }
            }
            Step::Is { result, expression, goal } => {
                match self.host.read(|values| evaluate(expression, registers, values)) {
                    Some(number) => take(registers, &[*result], &[self.host.constant(number)?]),
                    None => return self.solve(goal, rest),
                }
            }
            Step::Solve(goal) => return self.solve(goal, rest),
            _ => unreachable!("`step` runs the others"),
        };
        if holds { self.proceed(rest) } else { Ok(()) }
    }

    fn solve(&mut self, goal: &Goal, rest: &[Step]) -> Result<(), Halt> {
        for solution in self.host.solve(goal, &self.registers)? {
            self.spend(1)?;
            goal.outputs
                .iter()
                .zip(solution)
                .for_each(|(&register, value)| self.registers[register as usize] = value);
            self.proceed(rest)?;
        }
        Ok(())
    }
}
