//! Clauses in their order, with removed ones that are not yet taken out.

use std::collections::VecDeque;
use std::rc::Rc;

use super::Clause;

/// A removal this close to an end shifts the rest; one further in leaves the dead clause in place.
const CHEAP_SHIFT: usize = 32;

/// Most lists in an index hold one clause, and then need no memory of their own.
#[derive(Default)]
pub(super) enum ClauseList {
    #[default]
    Empty,
    One(Rc<Clause>),
    Many(Box<Many>),
}

pub(super) struct Many {
    clauses: VecDeque<Rc<Clause>>,
    /// This many at the front are dead, so that a new call need not step over them.
    dead_prefix: usize,
}

impl ClauseList {
    #[inline]
    pub fn len(&self) -> usize {
        match self {
            ClauseList::Empty => 0,
            ClauseList::One(_) => 1,
            ClauseList::Many(many) => many.clauses.len(),
        }
    }

    #[inline(always)]
    pub fn get(&self, position: usize) -> Option<&Rc<Clause>> {
        match self {
            ClauseList::One(clause) if position == 0 => Some(clause),
            ClauseList::Many(many) => many.clauses.get(position),
            _ => None,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Rc<Clause>> {
        (0..self.len()).filter_map(|position| self.get(position))
    }

    /// Where a new call starts.
    #[inline]
    pub fn start(&self) -> usize {
        if let ClauseList::Many(many) = self { many.dead_prefix } else { 0 }
    }

    /// The position of the first clause that is not before `order`; `guess` is tried first.
    #[inline]
    pub fn position_of(&self, order: i64, guess: usize) -> usize {
        match self {
            _ if self.get(guess).is_some_and(|clause| clause.order == order) => guess,
            ClauseList::Empty => 0,
            ClauseList::One(clause) => usize::from(clause.order < order),
            ClauseList::Many(many) => many.clauses.partition_point(|clause| clause.order < order),
        }
    }

    /// Takes a clause that is before or after all the others.
    #[inline]
    pub fn add(&mut self, clause: Rc<Clause>) {
        match self {
            ClauseList::Empty => *self = ClauseList::One(clause),
            _ => self.add_another(clause),
        }
    }

    fn add_another(&mut self, clause: Rc<Clause>) {
        if let ClauseList::One(first) = self {
            let mut clauses = VecDeque::with_capacity(2);
            clauses.push_back(first.clone());
            *self = ClauseList::Many(Box::new(Many { clauses, dead_prefix: 0 }));
        }
        let ClauseList::Many(many) = self else { return };
        if many.clauses.front().is_some_and(|first| clause.order < first.order) {
            many.clauses.push_front(clause);
            many.dead_prefix = 0;
        } else {
            many.clauses.push_back(clause);
        }
    }

    /// Takes out a dead clause, unless it is `needed` or that would be slow. Says whether it is gone.
    #[inline]
    pub fn remove(&mut self, clause: &Clause, needed: bool) -> bool {
        if matches!(self, ClauseList::Many(_)) {
            return self.remove_among_many(clause, needed);
        }
        if !needed {
            *self = ClauseList::Empty;
        }
        !needed
    }

    fn remove_among_many(&mut self, clause: &Clause, needed: bool) -> bool {
        let position = self.position_of(clause.order, self.start());
        let ClauseList::Many(many) = self else { return true };
        let gone = !needed && position.min(many.clauses.len() - position) <= CHEAP_SHIFT;
        if gone && position == 0 {
            many.clauses.pop_front();
        } else if gone {
            many.clauses.remove(position);
        }
        while many.clauses.get(many.dead_prefix).is_some_and(|clause| !clause.is_alive()) {
            many.dead_prefix += 1;
        }
        gone
    }

    pub fn drop_dead(&mut self) {
        match self {
            ClauseList::Many(many) => {
                many.clauses.retain(|clause| clause.is_alive());
                many.clauses.shrink_to(2 * many.clauses.len());
                many.dead_prefix = 0;
            }
            ClauseList::One(clause) if clause.is_alive() => {}
            _ => *self = ClauseList::Empty,
        }
    }
}
