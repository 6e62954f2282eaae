//! Which searches run, and for how long.

use super::infer::Answers;
use super::input::Input;
use super::search::{End, Search};
use super::strategy::Strategy;
use super::terms::Terms;
use crate::exception::Outcome;
use crate::logic::Poll;

/// The strategies that a person would follow come first, each for so many clauses.
const BY_HAND: [(Strategy, usize); 2] = [(Strategy::Support, 400), (Strategy::Unrestricted, 60)];
/// For each clause that may be kept: the steps that `Terms::spend` counts, and the units of `Search::size`.
const WORK_PER_CLAUSE: usize = 1000;
const SIZE_PER_CLAUSE: usize = 15;
/// The work of one search before the next has its turn.
const TURN: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Ended(End),
    Clauses,
    Work,
    Memory,
}

impl Stop {
    fn is_decisive(self) -> bool {
        matches!(self, Stop::Ended(End::Refuted(_) | End::Saturated))
    }
}

/// Returns the search that settled the question, or else one that stopped at the limit.
pub fn run<'a>(
    terms: &mut Terms,
    input: &'a Input,
    answers: Answers,
    limit: usize,
    poll: Poll,
) -> Outcome<(Search<'a>, Stop)> {
    for (strategy, share) in BY_HAND {
        let (search, stop) =
            race(terms, vec![Search::new(input, strategy, answers)], share.min(limit), poll)?;
        if stop.is_decisive() {
            return Ok((search, stop));
        }
    }
    race(terms, Strategy::ORDERED.map(|strategy| Search::new(input, strategy, answers)).into(), limit, poll)
}

/// The searches take turns, and share a limit on the clauses that they keep beyond the input.
fn race<'a>(
    terms: &mut Terms,
    mut searches: Vec<Search<'a>>,
    limit: usize,
    poll: Poll,
) -> Outcome<(Search<'a>, Stop)> {
    let most_clauses = limit.saturating_add(searches.iter().map(|search| search.input.count()).sum());
    let most_work = most_clauses.saturating_mul(WORK_PER_CLAUSE).saturating_add(terms.work());
    let most_size = most_clauses.saturating_mul(SIZE_PER_CLAUSE).saturating_add(10 * terms.count());
    loop {
        poll()?;
        let mut search = searches.remove(0);
        let other_clauses: usize = searches.iter().map(|other| other.store.clauses.len()).sum();
        let other_size: usize = searches.iter().map(Search::size).sum();
        let (turn_end, mut stop) = (terms.work() + TURN, None);
        while stop.is_none() && terms.work() < turn_end {
            stop = match search.step(terms) {
                Some(end) => Some(Stop::Ended(end)),
                None if other_clauses + search.store.clauses.len() > most_clauses => Some(Stop::Clauses),
                None if other_size + search.size() + terms.count() > most_size => Some(Stop::Memory),
                None => (terms.work() > most_work).then_some(Stop::Work),
            };
        }
        match stop {
            None => searches.push(search),
            Some(Stop::Ended(End::Exhausted)) if !searches.is_empty() => {}
            Some(stop) => return Ok((search, stop)),
        }
    }
}
