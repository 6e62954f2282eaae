//! Going through the clauses of a predicate's store: to run them, inspect them or retract them.
//!
//! The registers hold the head's arguments; then, unless the clauses are run, the body and the
//! reference. A choice point saves the cursor after those.

use std::rc::Rc;

use super::Machine;
use super::choices::CHOICE_WORDS;
use super::routine::{Routine, fail};
use crate::compile::{Callee, Mode, Pc};
use crate::exception::{Exception, Outcome};
use crate::program::{Clause, ClauseKind, Cursor, PredicateId};
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    Inspect,
    Retract,
}

const CURSOR_WORDS: usize = 5;

static RESUME_RUN: Routine = Routine::new(|m, _| m.resume_clauses(Purpose::Run));
static RESUME_INSPECT: Routine = Routine::new(|m, _| m.resume_clauses(Purpose::Inspect));
static RESUME_RETRACT: Routine = Routine::new(|m, _| m.resume_clauses(Purpose::Retract));
/// Saves the arguments and the name of a call that is trying the last of its `=>` rules.
static UNMATCHED: Routine = Routine::new(|m, _| Err(m.unmatched(m.register(m.restored - 1), m.restored - 1)));

impl Purpose {
    fn alternative(self) -> Pc {
        [&RESUME_RUN, &RESUME_INSPECT, &RESUME_RETRACT][self as usize].pc()
    }

    fn extra_registers(self) -> usize {
        if self == Purpose::Run { 0 } else { 2 }
    }
}

pub(super) fn run(m: &mut Machine, callee: &Callee) -> Outcome<Pc> {
    m.start_clauses(callee.predicate, Purpose::Run)
}

impl Machine {
    /// Whether some choice point may come back for more of the predicate's clauses.
    #[inline]
    pub(super) fn is_being_read(&self, predicate: PredicateId) -> bool {
        let level = self.program.get(predicate).readers.oldest_level;
        (CHOICE_WORDS + 1..=self.choices.level()).contains(&level)
            && self.choices.words()[level - CHOICE_WORDS - 1] == Cell::size(predicate.number()).bits()
            && [Purpose::Run, Purpose::Inspect, Purpose::Retract]
                .iter()
                .any(|purpose| purpose.alternative() == self.choices.get(level).alternative)
    }

    #[inline(always)]
    pub(crate) fn start_clauses(&mut self, id: PredicateId, purpose: Purpose) -> Outcome<Pc> {
        self.tidy(id);
        self.note_read(id);
        let generation = self.program.generation;
        let predicate = self.program.get_mut(id);
        let args = &mut self.stack.cells_mut()[..predicate.functor.arity()];
        args.iter_mut().for_each(|arg| *arg = self.heap.deref(*arg));
        let Some((clause, next)) = predicate.store.first(&self.heap, args, generation) else {
            if purpose == Purpose::Run && predicate.store.is_single_sided() {
                let (name, arity) = predicate.functor.parts();
                return Err(self.unmatched(name.into(), arity));
            }
            return Ok(fail());
        };
        let (clause, arity) = (clause.clone(), args.len());
        self.try_clause(&clause, arity, next, purpose)
    }

    #[inline(always)]
    fn resume_clauses(&mut self, purpose: Purpose) -> Outcome<Pc> {
        let registers = &self.stack.cells()[..self.restored];
        let Some((held, words)) = registers.split_last_chunk::<CURSOR_WORDS>() else { return Ok(fail()) };
        let [generation, order, index, guess, predicate] = words.map(Cell::int_value);
        let cursor =
            Cursor { generation: generation as u64, order, index: index as usize, guess: guess as usize };
        let args = &held[..held.len() - purpose.extra_registers()];
        let store = self.program.with_number(predicate as usize).map(|id| &self.program.get(id).store);
        let Some((clause, next)) = store.and_then(|store| store.next(&self.heap, args, cursor)) else {
            return Ok(fail());
        };
        let (clause, arity) = (clause.clone(), args.len());
        self.try_clause(&clause, arity, next, purpose)
    }

    #[inline(always)]
    fn try_clause(
        &mut self,
        clause: &Rc<Clause>,
        arity: usize,
        next: Option<Cursor>,
        purpose: Purpose,
    ) -> Outcome<Pc> {
        self.entry_level = self.choices.level();
        // This call is past the clause, so it does not count among those that need it.
        let reader = if purpose == Purpose::Retract { self.newest_reader(clause.predicate) } else { None };
        if let Some(cursor) = next {
            self.save_cursor(clause.predicate, arity + purpose.extra_registers(), cursor, purpose);
        }
        if purpose == Purpose::Run {
            if next.is_none() && clause.kind.is_single_sided() {
                self.set_registers(arity, &[self.program.get(clause.predicate).functor.name().into()]);
                self.push_choice(UNMATCHED.pc(), arity + 1);
            }
            return self.run_clause(clause, arity);
        }
        let matches = self.unify_clause(clause, arity);
        if matches && purpose == Purpose::Retract {
            self.erase_for(clause, reader);
        }
        Ok(self.proceed_if(matches))
    }

    #[cold]
    fn unmatched(&mut self, name: Cell, arity: usize) -> Exception {
        let args = self.arguments(arity);
        let goal = name.as_atom().map_or(name, |name| self.heap.callable(name, &args));
        Exception::existence(atom!("matching_rule"), goal)
    }

    #[inline(always)]
    fn save_cursor(&mut self, predicate: PredicateId, held: usize, cursor: Cursor, purpose: Purpose) {
        let is_oldest = !self.is_being_read(predicate);
        let words = [
            cursor.generation as i64,
            cursor.order,
            cursor.index as i64,
            cursor.guess as i64,
            predicate.number() as i64,
        ];
        self.set_registers(held, &words.map(Cell::int));
        self.push_choice(purpose.alternative(), held + CURSOR_WORDS);
        let readers = &mut self.program.get_mut(predicate).readers;
        if is_oldest {
            (readers.oldest_level, readers.newest_generation) = (self.choices.level(), 0);
        }
        readers.newest_generation = readers.newest_generation.max(cursor.generation);
    }

    #[inline(always)]
    fn run_clause(&mut self, clause: &Rc<Clause>, arity: usize) -> Outcome<Pc> {
        if clause.kind == ClauseKind::Fact && clause.term.is_ground() {
            let matches = self.unify_fact(clause, arity);
            return Ok(self.proceed_if(matches));
        }
        if let Some(code) = &*clause.code().borrow() {
            return Ok(code.start());
        }
        let code = self.compiler().clause(clause, Mode::Stored)?;
        Ok(clause.code().borrow_mut().insert(code).start())
    }

    /// Copies the fact to the heap only if it has an argument that is not a constant.
    #[inline(always)]
    fn unify_fact(&mut self, fact: &Clause, arity: usize) -> bool {
        let (head, mut copy) = (fact.term.root(), None);
        for position in 0..arity {
            let arg = self.stack.cells()[position];
            let unified = match head.arg(position).constant() {
                Some(constant) => self.heap.unify_constant(arg, constant),
                None => {
                    let copy = *copy.get_or_insert_with(|| self.heap.load(&fact.term));
                    self.heap.unify(arg, self.heap.arg(self.heap.compound_at(copy), position))
                }
            };
            if !unified {
                return false;
            }
        }
        true
    }

    fn unify_clause(&mut self, clause: &Clause, arity: usize) -> bool {
        let [body, reference] = [arity, arity + 1].map(|number| self.register(number));
        let matches = if clause.kind == ClauseKind::Fact {
            self.heap.unify_constant(body, Cell::TRUE) && self.unify_fact(clause, arity)
        } else {
            let (head, own_body) = self.head_and_body(clause);
            let head = self.heap.as_callable(head).expect("a head is callable");
            (0..arity).all(|position| self.heap.unify(self.register(position), self.heap.arg(head, position)))
                && self.heap.unify(body, own_body)
        };
        matches
            && (reference == Cell::NIL || {
                let own = self.clause_reference(clause);
                self.heap.unify(reference, own)
            })
    }

    /// A fresh instance, as `clause/2` shows it.
    #[inline]
    pub(crate) fn head_and_body(&mut self, clause: &Clause) -> (Cell, Cell) {
        let parts = clause.load(&mut self.heap);
        let mut body = parts.body;
        if clause.kind == ClauseKind::Guarded {
            let rest = self.heap.compound(atom!(","), &[atom!("!").into(), body]);
            body = self.heap.compound(atom!(","), &[parts.guard, rest]);
        }
        if clause.kind != ClauseKind::Fact && clause.module != self.program.get(clause.predicate).module {
            body = self.qualified(clause.module, body);
        }
        (parts.head, body)
    }

    pub(crate) fn clause_reference(&mut self, clause: &Clause) -> Cell {
        self.heap
            .compound(atom!("$clause"), &[Cell::size(clause.predicate.number()), Cell::int(clause.order)])
    }
}
