//! Calling a tabled goal: generating its answers, waiting for them, and returning them.
//!
//! A call is known to its table by its *template*, a term that holds the call's variables.

use smallvec::SmallVec;

use super::Mode;
use super::agenda::{Consumer, ConsumerId, Generator};
use super::table::{Literal, Table, TableId, Truth};
use crate::compile::{Callee, Context, Pc, Site, Slot};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::machine::routine::{Routine, fail, site};
use crate::program::PredicateId;
use crate::term::{Cell, Heap};

/// Stands in a table's call for an argument that is aggregated.
const MODED: Cell = Cell::atom(atom!("$moded"));

pub(super) type Values = SmallVec<[Cell; 8]>;

/// The template and the table.
static GENERATOR_FRAME: Site = site(&[Slot::in_frame(0), Slot::in_frame(1)], 0);
pub(super) static NEW_ANSWER: Routine = Routine::returned_to(&GENERATOR_FRAME, new_answer);
/// Saves the caller's template.
static SCHEDULE: Routine = Routine::new(schedule);
/// Saves the template and the consumer.
static CONSUME: Routine = Routine::new(|m, _| m.count_retry().map(|()| m.consume_answer()));
/// Saves the template, the table and the number of the next answer.
static RETURN_ANSWER: Routine = Routine::new(|m, _| Ok(m.return_answer()));

pub fn call_tabled(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    m.call_table(callee.predicate, false)
}

/// `tnot/1`.
pub fn call_negated(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    let (module, goal) = m.heap.strip_module(callee.module, m.register(0));
    let goal = m.callable_arg(goal).map_err(|error| error.raised_by(callee.functor))?;
    let Some(id) =
        m.resolve(module, goal.functor)?.filter(|&id| m.program.get(id).properties.tabled.is_some())
    else {
        let error = Exception::permission(
            atom!("tnot"),
            atom!("non_tabled_procedure"),
            m.indicator(module, goal.functor),
        );
        return Err(error.raised_by(callee.functor));
    };
    m.load_arguments(goal);
    m.call_table(id, true)
}

/// The values in a template.
#[inline]
pub(super) fn values(heap: &Heap, template: Cell) -> Values {
    heap.as_compound(template).map(|template| heap.args(template).collect()).unwrap_or_default()
}

/// Where a generator's clauses return to.
fn new_answer(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    let [template, table] = [0, 1].map(|number| m.frame_value(m.frame, number));
    let id = TableId(table.int_value() as u32);
    m.record_answer(id, &values(&m.heap, template))?;
    m.check_table_space()?;
    let table = &m.tables.all[id];
    if table.width == 0 && table.has_true_answer {
        // A ground call has no other answer, so the rest of its clauses need not run.
        let own =
            m.tables.agenda.generators.last().filter(|newest| newest.table == id && !newest.is_scheduling);
        own.map(|generator| generator.level).map_or(Ok(()), |level| m.cut(level))?;
    }
    Ok(fail())
}

/// A generator's clauses, or the consumer that it last ran, are exhausted.
fn schedule(m: &mut Machine, _: &Callee) -> Outcome<Pc> {
    let newest = m.tables.agenda.generators.last_mut().expect("the choice point is a generator's");
    newest.is_scheduling = true;
    let generator = *newest;
    if m.tables.agenda.is_leader(&generator) {
        if let Some(consumer) = m.tables.next_consumer() {
            m.push_choice(SCHEDULE.pc(), 1);
            return Ok(m.resume(consumer));
        }
        m.tables.complete(&generator);
    }
    m.tables.agenda.generators.pop();
    m.tables.reader = generator.outer_reader;
    m.use_table(generator.table, m.register(0), generator.is_negated)
}

impl Machine {
    /// The arguments are in the registers.
    fn call_table(&mut self, predicate: PredicateId, is_negated: bool) -> Outcome<Pc> {
        self.drop_stale_tables();
        self.note_read(predicate);
        let mut args = self.arguments(self.program.get(predicate).functor.arity());
        let moded: Values =
            self.moded_positions(predicate).map(|at| std::mem::replace(&mut args[at], MODED)).collect();
        let mut call = std::mem::take(&mut self.tables.buffer);
        let mut variables = Values::new();
        self.heap.encode(&args, &mut call, |variable| variables.push(variable));
        if let Some(&constrained) = variables.iter().find(|variable| variable.is_attributed()) {
            return Err(Exception::type_error(atom!("free_of_attvar"), constrained));
        }
        let known = self.tables.find(predicate, &call);
        let width = variables.len() + moded.len();
        let table = known.unwrap_or_else(|| self.tables.insert(Table::new(predicate, &call, width)));
        self.tables.buffer = call;
        variables.extend(moded);
        let template = self.heap.callable(atom!("answer"), &variables);
        if known.is_some() {
            self.use_table(table, template, is_negated)
        } else {
            self.generate(table, template, is_negated)
        }
    }

    pub(super) fn moded_positions(&self, predicate: PredicateId) -> impl Iterator<Item = usize> {
        let modes = self.program.get(predicate).properties.tabled.as_deref().unwrap_or_default();
        (0..modes.len()).filter(|&position| !matches!(modes[position], Mode::Index))
    }

    fn generate(&mut self, table: TableId, template: Cell, is_negated: bool) -> Outcome<Pc> {
        let predicate = self.tables.all[table].predicate;
        let first_argument = self.register(0);
        self.set_registers(0, &[template]);
        self.push_choice(SCHEDULE.pc(), 1);
        self.set_registers(0, &[first_argument]);
        let (position, level) = (self.tables.open(table), self.choices.level());
        let (outer_reader, first_consumer) =
            (self.tables.reader.replace(predicate), self.tables.agenda.consumers.len());
        let generator = Generator {
            table,
            position,
            level,
            is_negated,
            is_scheduling: false,
            outer_reader,
            first_consumer,
        };
        self.tables.agenda.generators.push(generator);
        self.check_table_space()?;
        self.set_delays(Cell::NIL);
        let template = self.with_free_aggregates(predicate, template);
        self.return_to(&NEW_ANSWER, &[template, Cell::int(table.0.into())]);
        Ok(self.clause_code(predicate)?.start())
    }

    /// The clauses must find every value of an aggregated argument, whatever the caller has put there.
    fn with_free_aggregates(&mut self, predicate: PredicateId, template: Cell) -> Cell {
        let positions: SmallVec<[usize; 4]> = self.moded_positions(predicate).collect();
        if positions.is_empty() {
            return template;
        }
        let mut variables = values(&self.heap, template);
        for (variable, &position) in variables.iter_mut().rev().zip(positions.iter().rev()) {
            *variable = self.heap.new_var();
            self.set_registers(position, &[*variable]);
        }
        self.heap.compound(atom!("answer"), &variables)
    }

    fn use_table(&mut self, id: TableId, template: Cell, is_negated: bool) -> Outcome<Pc> {
        let table = &self.tables.all[id];
        if table.has_true_answer && (is_negated || table.width == 0) {
            return Ok(self.proceed_if(!is_negated));
        }
        if let Some(position) = table.position {
            self.tables.agenda.depend_on(position as usize);
            return self.suspend(id, template, is_negated).map(|()| fail());
        }
        let Some(first) = table.next_answer(0) else { return Ok(self.proceed_if(is_negated)) };
        if is_negated {
            self.delay(Literal::Negation(id));
            return Ok(self.continuation);
        }
        self.set_registers(0, &[template, Cell::int(id.0.into()), Cell::int(first.into())]);
        Ok(self.return_answer())
    }

    fn return_answer(&mut self) -> Pc {
        let [id, number] = [1, 2].map(|register| self.register(register).int_value() as u32);
        if let Some(next) = self.tables.all[TableId(id)].next_answer(number + 1) {
            self.set_registers(2, &[Cell::int(next.into())]);
            self.push_choice(RETURN_ANSWER.pc(), 3);
        }
        self.take_answer(TableId(id), number, self.register(0))
    }

    /// The complete tables whose answers some choice point is going through.
    pub(super) fn tables_in_use(&self) -> impl Iterator<Item = TableId> {
        let levels = self
            .choices
            .levels_above(0)
            .filter(|&level| self.choices.get(level).alternative == RETURN_ANSWER.pc());
        levels.map(|level| TableId(self.choices.saved(level)[1].int_value() as u32))
    }

    #[inline(always)]
    fn take_answer(&mut self, id: TableId, number: u32, template: Cell) -> Pc {
        let unified = self.unify_answer(id, number, template);
        if self.tables.all[id].truth(number) == Truth::Undefined {
            self.delay(Literal::Answer(id, number));
        }
        self.proceed_if(unified)
    }

    #[inline(always)]
    pub(super) fn unify_answer(&mut self, id: TableId, number: u32, template: Cell) -> bool {
        let Some(template) = self.heap.as_compound(template) else { return true };
        let (table, heap) = (&self.tables.all[id], &mut self.heap);
        let cells = table.values(number);
        if cells.iter().all(|cell| !cell.is_pointer()) {
            return (template.args..)
                .zip(cells)
                .all(|(at, &constant)| heap.unify_constant(heap.at(at), constant));
        }
        let first = heap.decode(cells, table.answers[number as usize].is_ground);
        (0..template.arity())
            .all(|position| heap.unify(heap.arg(template, position), heap.at(first + position)))
    }

    fn suspend(&mut self, table: TableId, template: Cell, is_negated: bool) -> Outcome<()> {
        let mut terms: SmallVec<[Cell; 16]> = SmallVec::from_slice(&[template, self.delays()]);
        let mut frames: SmallVec<[Pc; 3]> = SmallVec::new();
        for (frame, resumption) in self.frames_from(self.frame, self.continuation) {
            if !super::watch::is_watch_frame(resumption) {
                frames.push(resumption);
                terms.extend(self.frame_terms(frame, resumption.site()));
            }
            if resumption == NEW_ANSWER.pc() {
                break;
            }
        }
        self.check_suspension(self.tables.all[table].predicate, &frames)?;
        let mut cells = Vec::new();
        self.heap.encode(&terms, &mut cells, |_| {});
        let (reader, cells) = (self.tables.reader, cells.into());
        self.tables.add_consumer(Consumer { table, reader, next_answer: 0, is_negated, frames, cells });
        self.check_table_space()
    }

    /// A call that waits for answers seems to fail, which some constructs would draw conclusions from.
    fn check_suspension(&mut self, predicate: PredicateId, frames: &[Pc]) -> Outcome<()> {
        let is_inside = |context| frames.iter().any(|resumption| resumption.site().context == context);
        let obstacle = if frames.last() != Some(&NEW_ANSWER.pc()) || is_inside(Context::Collection) {
            "it depends on all its own answers, through findall/3 or another predicate that gathers them"
        } else if is_inside(Context::Negation) {
            "it depends on its own negation; in a tabled predicate, write tnot/1 for \\+"
        } else if self.watch.has_tabled(predicate)
            && frames.iter().any(|resumption| !resumption.site().levels.is_empty())
        {
            "a cut or a condition stands on the cycle"
        } else {
            return Ok(());
        };
        let (module, functor) = (self.program.get(predicate).module, self.program.get(predicate).functor);
        Err(Exception::error(atom!("incomplete_table"), &[self.indicator(module, functor).into()])
            .because(obstacle))
    }

    /// Rebuilds a consumer's frames on top of the leader's.
    fn resume(&mut self, id: ConsumerId) -> Pc {
        let consumer = &self.tables.agenda.consumers[id as usize];
        let (frames, table, is_negated) = (consumer.frames.clone(), consumer.table, consumer.is_negated);
        self.tables.reader = consumer.reader;
        let first = self.heap.decode(&consumer.cells, false);
        self.set_delays(self.heap.at(first + 1));
        // A cut in the continuation must spare the choice point that goes through the answers.
        let level = if is_negated { self.choices.level() } else { self.choices.level_after_saving(2) };
        self.rebuild_frames(&frames, first + 2, level);
        if is_negated {
            self.delay(Literal::Negation(table));
            return self.continuation;
        }
        self.set_registers(0, &[self.heap.at(first), Cell::int(id.into())]);
        self.consume_answer()
    }

    #[inline]
    fn consume_answer(&mut self) -> Pc {
        let id = self.register(1).int_value() as ConsumerId;
        let consumer = &mut self.tables.agenda.consumers[id as usize];
        let Some(number) = self.tables.all[consumer.table].next_answer(consumer.next_answer) else {
            self.tables.rest(id);
            return fail();
        };
        consumer.next_answer = number + 1;
        let table = consumer.table;
        self.push_choice(CONSUME.pc(), 2);
        self.take_answer(table, number, self.register(0))
    }
}
