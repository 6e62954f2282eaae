//! One table: a call, and its answers.
//!
//! An answer holds only the values of the call's variables, encoded so that variants are equal.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::program::PredicateId;
use crate::term::Cell;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct TableId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Truth {
    True,
    /// While the table is incomplete: true if one of its conditions is.
    Undefined,
    /// Refuted, or replaced by a better answer.
    False,
}

#[derive(Clone, Copy)]
pub struct Answer {
    start: u32,
    /// Of what tells this answer from others. If that is not all of it, the whole follows.
    key_length: u32,
    pub truth: Truth,
    pub is_ground: bool,
}

/// A goal whose truth was not known when it was passed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Literal {
    Answer(TableId, u32),
    /// The table has no answer.
    Negation(TableId),
}

pub type Condition = Box<[Literal]>;

pub struct Table {
    pub predicate: PredicateId,
    /// Its place in the agenda, until it is complete.
    pub position: Option<u32>,
    /// How many values an answer has.
    pub width: u32,
    pub has_true_answer: bool,
    pub call: SmallVec<[Cell; 3]>,
    cells: SmallVec<[Cell; 2]>,
    pub answers: SmallVec<[Answer; 1]>,
    pub conditions: Option<Box<Conditions>>,
}

/// For each undefined answer, the conditions under which it was derived.
#[derive(Default)]
pub struct Conditions(pub HashMap<u32, Vec<Condition>>);

/// What an answer takes beside its cells, with its entry in the set that finds duplicates.
pub const ANSWER_BYTES: usize = size_of::<Answer>() + 8;

impl Table {
    pub fn new(predicate: PredicateId, call: &[Cell], width: usize) -> Table {
        let (cells, answers, call) = (SmallVec::new(), SmallVec::new(), SmallVec::from_slice(call));
        Table {
            predicate,
            position: None,
            width: width as u32,
            has_true_answer: false,
            call,
            cells,
            answers,
            conditions: None,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Table>()
            + size_of::<Cell>() * (self.call.len() + self.cells.len())
            + ANSWER_BYTES * self.answers.len()
    }

    #[inline]
    pub fn key(&self, number: u32) -> &[Cell] {
        let answer = self.answers[number as usize];
        &self.cells[answer.start as usize..][..answer.key_length as usize]
    }

    #[inline]
    pub fn values(&self, number: u32) -> &[Cell] {
        let Answer { start, key_length, .. } = self.answers[number as usize];
        let end = self.answers.get(number as usize + 1).map_or(self.cells.len(), |next| next.start as usize);
        let whole = &self.cells[start as usize..end];
        if whole.len() > key_length as usize { &whole[key_length as usize..] } else { whole }
    }

    /// `values` is empty if the key is the whole answer.
    #[inline]
    pub fn push(&mut self, key: &[Cell], values: &[Cell], is_ground: bool) -> u32 {
        let (start, key_length) = (self.cells.len() as u32, key.len() as u32);
        self.cells.extend_from_slice(key);
        if !values.is_empty() {
            self.cells.extend_from_slice(values);
        }
        self.answers.push(Answer { start, key_length, truth: Truth::Undefined, is_ground });
        self.answers.len() as u32 - 1
    }

    pub fn truth(&self, number: u32) -> Truth {
        self.answers[number as usize].truth
    }

    #[inline]
    pub fn settle(&mut self, number: u32, truth: Truth) {
        self.answers[number as usize].truth = truth;
        self.has_true_answer |= truth == Truth::True;
        if let Some(conditions) = &mut self.conditions {
            conditions.0.remove(&number);
        }
    }

    /// The first answer from this one on that is not false.
    #[inline]
    pub fn next_answer(&self, from: u32) -> Option<u32> {
        (from..self.answers.len() as u32).find(|&number| self.truth(number) != Truth::False)
    }

    /// Of the claim that the table has no answer, as far as that is known.
    pub fn negation(&self) -> Truth {
        match self.next_answer(0) {
            _ if self.has_true_answer => Truth::False,
            Some(_) => Truth::Undefined,
            None => Truth::True,
        }
    }

    pub fn complete(&mut self) {
        self.position = None;
        if self.cells.spilled() {
            self.cells.shrink_to_fit();
            self.answers.shrink_to_fit();
        }
    }
}
