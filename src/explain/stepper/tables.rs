//! Tabled calls, by the machine's method but in the stepper's own terms, so that each step can be shown and
//! each answer keeps its first proof.

use hashbrown::{HashMap, HashSet};
use indexmap::IndexMap;

use super::backtrack::Alternative;
use super::names::SourceNames;
use super::proofs::{Entry, Reason};
use super::unify::Unification;
use super::{Active, Context, Event, Flow, Jump, Rest, Run, Task, constrained_variable};
use crate::exception::Exception;
use crate::explain::proof::NodeId;
use crate::program::PredicateId;
use crate::term::{Atom, Attributes, Cell, Record};

/// Roughly, for an answer's proof or one part of a suspended derivation.
const ITEM_BYTES: usize = 256;

#[derive(Default)]
pub struct Tables {
    /// Tabled because they loop.
    pub automatic: HashSet<PredicateId>,
    /// Whether a predicate reaches `tnot/1`.
    pub negating: HashMap<PredicateId, bool>,
    pub bytes: usize,
    all: Vec<Table>,
    calls: HashMap<(PredicateId, Record), usize>,
    /// The generation of the program that `calls` holds for.
    generation: u64,
    incomplete: Vec<usize>,
    /// The positions in `incomplete` at which components start.
    leaders: Vec<usize>,
    consumers: Vec<Consumer>,
}

struct Table {
    key: (PredicateId, Record),
    answers: IndexMap<Record, NodeId>,
    position: Option<usize>,
}

pub struct Generator {
    call: usize,
    table: usize,
    position: usize,
    first_consumer: usize,
    /// The consumer that it ran last, once its own clauses are done.
    turn: Option<usize>,
}

/// A derivation from its table's call on. Its cells are stale, and stand in `terms` in the order of `cells`.
#[derive(Clone)]
struct Derivation {
    /// The positions that its first call and its first entry had.
    base: (usize, usize),
    calls: Vec<Active>,
    entries: Vec<Entry>,
    tasks: Vec<Task>,
}

struct Consumer {
    table: usize,
    next_answer: usize,
    /// The suspended call, counted from the derivation's first.
    call: usize,
    derivation: Derivation,
    terms: (Record, SourceNames),
}

impl Derivation {
    fn cells(&mut self) -> impl Iterator<Item = &mut Cell> {
        let goals = self
            .tasks
            .iter_mut()
            .filter_map(|task| if let Task::Goal(goal, _) = task { Some(goal) } else { None });
        self.calls
            .iter_mut()
            .map(|active| &mut active.call.goal)
            .chain(self.entries.iter_mut().map(|entry| &mut entry.goal))
            .chain(goals)
    }

    /// Renumbers it to stand at these positions. Its cuts go back to `height`.
    fn move_to(&mut self, (calls, entries): (usize, usize), height: usize) {
        let (old_calls, old_entries) = self.base;
        let call = |at: usize| Some(at.checked_sub(old_calls)? + calls);
        let entry = |at: usize| Some(at.checked_sub(old_entries)? + entries);
        let relocate = |context: &mut Context| {
            (context.barrier, context.call, context.entry) =
                (height, context.call.and_then(call), context.entry.and_then(entry));
        };
        for active in &mut self.calls {
            relocate(&mut active.context);
            (active.origin, active.marker, active.sighting) = (None, None, None);
        }
        self.entries.iter_mut().for_each(|own| own.parent = own.parent.and_then(entry));
        for task in &mut self.tasks {
            match task {
                Task::Goal(_, context) => relocate(context),
                Task::Exit(own) => *own = *own - old_calls + calls,
                Task::Commit { height: own, .. } => *own = height,
                Task::Tabulate { call, entry, .. } => (*call, *entry) = (calls, entries),
                Task::Refute { .. } | Task::LeaveCatch { .. } => {}
            }
        }
    }
}

impl Tables {
    /// Removes the tables of a generator that will not finish, and those made under it.
    pub fn abandon(&mut self, generator: &Generator) {
        self.close(generator).into_iter().for_each(|table| _ = self.calls.remove(&self.all[table].key));
    }

    fn close(&mut self, generator: &Generator) -> Vec<usize> {
        while self.leaders.pop_if(|start| *start >= generator.position).is_some() {}
        self.consumers.truncate(generator.first_consumer);
        self.incomplete.split_off(generator.position.min(self.incomplete.len()))
    }

    /// The next consumer with an answer to see, going round from the last.
    fn next_consumer(&self, generator: &Generator) -> Option<usize> {
        let turn = generator.turn.unwrap_or(generator.first_consumer);
        let is_ready = |&number: &usize| {
            self.consumers[number].next_answer < self.all[self.consumers[number].table].answers.len()
        };
        (turn..self.consumers.len()).chain(generator.first_consumer..turn).find(is_ready)
    }
}

impl Run<'_> {
    pub(super) fn tabled(&mut self, call: usize, id: PredicateId, rest: Rest) -> Flow {
        let key = (id, Record::new(&mut self.m.heap, self.state.calls[call].call.goal, Attributes::Drop));
        let tables = &mut self.state.tables;
        if tables.incomplete.is_empty()
            && std::mem::replace(&mut tables.generation, self.m.program.generation)
                != self.m.program.generation
        {
            tables.calls.clear();
        }
        if let Some(&table) = tables.calls.get(&key) {
            return self.use_table(call, table, rest, true);
        }
        let (table, position) = (tables.all.len(), tables.incomplete.len());
        tables.calls.insert(key.clone(), table);
        tables.all.push(Table { key, answers: IndexMap::new(), position: Some(position) });
        tables.incomplete.push(table);
        tables.leaders.push(position);
        let generator =
            Generator { call, table, position, first_consumer: tables.consumers.len(), turn: None };
        self.push_choice(Alternative::Generator(generator), rest);
        self.emit(Event::NewTable(&self.call(call)))?;
        let tabulate = self.state.link(Task::Tabulate { table, call, entry: self.state.log.len() }, rest);
        self.clauses(call, id, tabulate)
    }

    pub(super) fn tabulate(&mut self, table: usize, call: usize, entry: usize) -> Flow {
        let answer = self.state.calls[call].call.goal;
        if let Some(variable) = constrained_variable(&self.m.heap, answer) {
            return Err(Exception::type_error(atom!("free_of_attvar"), variable).into());
        }
        let record = Record::new(&mut self.m.heap, answer, Attributes::Drop);
        let is_new = !self.state.tables.all[table].answers.contains_key(&record);
        if is_new {
            let proof = self.state.keep_proof(self.m, entry)?;
            self.state.tables.bytes += ITEM_BYTES + record.size() * size_of::<Cell>();
            self.state.tables.all[table].answers.insert(record, proof);
        }
        self.emit(Event::TableAnswer { answer, is_new })?;
        let newest = self.state.choices.iter().enumerate().rev().find_map(|(height, choice)| {
            match &choice.alternative {
                Alternative::Generator(generator) => {
                    Some((height, generator.table == table && generator.turn.is_none()))
                }
                _ => None,
            }
        });
        // A ground call has no other answer.
        if let Some((height, true)) = newest.filter(|_| self.state.tables.all[table].key.1.is_ground()) {
            self.discard(height + 1)?;
        }
        Err(Jump::Fail)
    }

    /// The generator's clauses, or the consumer that it last ran, are exhausted.
    pub(super) fn schedule(&mut self, generator: Generator, rest: Rest) -> Flow {
        let tables = &mut self.state.tables;
        if tables.leaders.last() == Some(&generator.position) {
            if let Some(consumer) = tables.next_consumer(&generator) {
                self.push_choice(
                    Alternative::Generator(Generator { turn: Some(consumer), ..generator }),
                    rest,
                );
                return self.resume(consumer, rest);
            }
            let completed = tables.close(&generator);
            completed.iter().for_each(|&table| tables.all[table].position = None);
            for table in completed.into_iter().rev() {
                let table = &self.state.tables.all[table];
                let (goal, answers) = (self.m.heap.load(&table.key.1), table.answers.len());
                self.emit(Event::Completed { goal, answers })?;
            }
        }
        self.use_table(generator.call, generator.table, rest, false)
    }

    fn use_table(&mut self, call: usize, table: usize, rest: Rest, is_known: bool) -> Flow {
        let Table { key, answers, position } = &self.state.tables.all[table];
        let (answers, is_settled) = (answers.len(), key.1.is_ground() && !answers.is_empty());
        if let Some(position) = position.filter(|_| !is_settled) {
            while self.state.tables.leaders.pop_if(|start| *start > position).is_some() {}
            return self.suspend(call, table, rest);
        }
        if is_known {
            self.emit(Event::Remembered { call: &self.call(call), answers })?;
        }
        self.give_answer(call, table, 0, rest)
    }

    pub(super) fn give_answer(&mut self, call: usize, table: usize, number: usize, rest: Rest) -> Flow {
        if number + 1 < self.state.tables.all[table].answers.len() {
            self.push_choice(Alternative::Answers { call, table, next: number + 1 }, rest);
        }
        let unifier = self.take_answer(call, table, number)?;
        self.descend(rest, Event::Solved { call: &self.call(call), unifier: &unifier, had_effect: false })
    }

    fn take_answer(&mut self, call: usize, table: usize, number: usize) -> Flow<Vec<(Atom, Cell)>> {
        let (record, &proof) = self.state.tables.all[table].answers.get_index(number).ok_or(Jump::Fail)?;
        let answer = self.m.heap.load(record);
        self.conclude(call, Reason::Proved(proof));
        match self.unify(self.state.calls[call].call.goal, answer, false)? {
            Unification::Done(unifier) => Ok(unifier),
            _ => Err(Jump::Fail),
        }
    }

    fn suspend(&mut self, call: usize, table: usize, rest: Rest) -> Flow {
        let state = &mut self.state;
        let length =
            state.tasks(rest).position(|task| matches!(task, Task::Tabulate { .. } | Task::Refute { .. }));
        let mut tasks: Vec<Task> =
            state.tasks(rest).take(length.map_or(0, |length| length + 1)).cloned().collect();
        let Some(&Task::Tabulate { call: first, entry, .. }) = tasks.last() else {
            let error = Exception::error(
                atom!("incomplete_table"),
                &[self.m.program.get(state.tables.all[table].key.0).functor.into()],
            );
            return Err(error
                .because("it depends on its own negation; in a tabled predicate, write tnot/1 for \\+")
                .into());
        };
        tasks.retain(|task| !matches!(task, Task::LeaveCatch { .. }));
        let mut derivation = Derivation {
            base: (first, entry),
            calls: state.calls[first..].to_vec(),
            entries: state.log.since(entry).to_vec(),
            tasks,
        };
        let cells: Vec<Cell> = derivation.cells().map(|cell| *cell).collect();
        let list = self.m.heap.list(cells.iter().copied());
        let terms = state.names.record(&mut self.m.heap, list);
        state.tables.bytes += ITEM_BYTES * cells.len() + terms.0.size() * size_of::<Cell>();
        state.tables.consumers.push(Consumer {
            table,
            next_answer: 0,
            call: call - first,
            derivation,
            terms,
        });
        // It waits, so it must not be reported as failed.
        state.choices.pop_if(|choice| matches!(choice.alternative, Alternative::Failure(own) if own == call));
        self.emit(Event::Suspended(&self.call(call)))?;
        Err(Jump::Fail)
    }

    fn resume(&mut self, number: usize, leader_rest: Rest) -> Flow {
        let state = &mut self.state;
        let consumer = &mut state.tables.consumers[number];
        consumer.next_answer += 1;
        let (table, answer, call) =
            (consumer.table, consumer.next_answer - 1, state.calls.len() + consumer.call);
        let mut derivation = consumer.derivation.clone();
        let list = state.names.load(&mut self.m.heap, &consumer.terms.0, &consumer.terms.1);
        derivation
            .cells()
            .zip(self.m.heap.list_items(list).unwrap_or_default())
            .for_each(|(cell, term)| *cell = term);
        derivation.move_to((state.calls.len(), state.log.len()), state.choices.len());
        state.calls.extend(derivation.calls);
        state.log.extend(derivation.entries);
        let rest = derivation.tasks.into_iter().rev().fold(leader_rest, |rest, task| state.link(task, rest));
        let unifier = self.take_answer(call, table, answer)?;
        self.descend(rest, Event::Resumed { call: &self.call(call), unifier: &unifier })
    }
}
