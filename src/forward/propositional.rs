//! The count-and-agenda algorithm (PL-FC-ENTAILS), linear in the size of the program.
//!
//! Each rule counts its premises that have not yet been taken from the agenda, and fires at zero. The
//! agenda is a queue, so a round takes the symbols that the round before it inferred.

mod trace;

use std::rc::Rc;

use super::engine::Engine;
use super::horn::{Horn, Meaning, RuleId, Symbol, Uses};
use super::{Derivation, Fact, Premise, RelationId, Stop};
use crate::exception::Outcome;
use crate::explain::forward::{Opening, Work};
use crate::load::CONSTRAINT;
use crate::machine::Machine;
use crate::program::PredicateId;
use crate::term::Cell;
use trace::Log;

const NOT_INFERRED: RuleId = RuleId::MAX;

pub struct Propositional {
    horn: Horn,
    uses: Uses,
    state: State,
    /// How many symbols have been taken from the agenda.
    taken: usize,
    /// Where the symbols of the last round start in the model.
    round_start: usize,
    round: usize,
    max_rounds: Option<usize>,
}

struct State {
    counts: Vec<u32>,
    /// For each symbol, the first of its rules that fired.
    reasons: Vec<RuleId>,
    /// In the order of inference. Those not yet taken are the agenda.
    model: Vec<Symbol>,
    /// Disjunctions that have come true. They jump the queue, since they are no step of reasoning.
    urgent: Vec<Symbol>,
    violations: Vec<Symbol>,
    log: Option<Log>,
}

impl State {
    /// Says whether the head is new.
    fn fire(&mut self, horn: &Horn, rule: RuleId) -> bool {
        let head = horn.rule(rule).head;
        if self.holds(head) {
            return false;
        }
        self.reasons[head as usize] = rule;
        match horn.meaning(head) {
            Meaning::Predicate(_) => self.model.push(head),
            Meaning::Disjunction => self.urgent.push(head),
            Meaning::Violation => self.violations.push(head),
        }
        true
    }

    fn holds(&self, symbol: Symbol) -> bool {
        self.reasons[symbol as usize] != NOT_INFERRED
    }
}

fn fact(symbol: Symbol) -> Fact {
    Fact { relation: RelationId(symbol as usize), row: 0 }
}

fn symbol(relation: RelationId) -> Symbol {
    relation.0 as Symbol
}

impl Propositional {
    pub fn new(horn: Horn) -> Propositional {
        let mut state = State {
            counts: horn.rule_ids().map(|rule| horn.premises(rule).len() as u32).collect(),
            reasons: vec![NOT_INFERRED; horn.symbols.len()],
            model: Vec::new(),
            urgent: Vec::new(),
            violations: Vec::new(),
            log: None,
        };
        for rule in horn.in_source_order(horn.rule_ids().filter(|&rule| horn.premises(rule).is_empty())) {
            state.fire(&horn, rule);
        }
        Propositional {
            uses: horn.uses(horn.rule_ids()),
            horn,
            state,
            taken: 0,
            round_start: 0,
            round: 0,
            max_rounds: None,
        }
    }

    fn has_reached_goal(&self) -> bool {
        self.horn.goal.is_some_and(|goal| self.state.holds(goal))
    }

    /// The next symbol of a round that ends at this position of the model.
    fn next_symbol(&mut self, end: usize) -> Option<Symbol> {
        self.state.urgent.pop().or_else(|| {
            let symbol = *self.state.model[..end].get(self.taken)?;
            self.taken += 1;
            Some(symbol)
        })
    }

    fn take(&mut self, symbol: Symbol) {
        let state = &mut self.state;
        for &rule in self.uses.of(symbol) {
            state.counts[rule as usize] -= 1;
            let count = state.counts[rule as usize];
            let is_new = count == 0 && state.fire(&self.horn, rule);
            if let Some(log) = &mut state.log {
                log.note_decrement(rule, count, is_new);
            }
        }
        if let Some(log) = &mut state.log {
            log.note_step(symbol, &state.model[self.taken..]);
        }
    }

    /// The predicates among the premises of a rule that fired, with the side that held of each disjunction.
    fn support(&self, rule: RuleId) -> Vec<Premise> {
        let mut support = Vec::new();
        let mut pending: Vec<Symbol> = self.horn.premises(rule).iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match self.horn.meaning(symbol) {
                Meaning::Disjunction => {
                    pending.extend(self.horn.premises(self.state.reasons[symbol as usize]).iter().rev());
                }
                _ => support.push(Premise::Fact(fact(symbol))),
            }
        }
        support
    }
}

impl Engine for Propositional {
    fn step(&mut self, m: &mut Machine) -> Outcome<Option<Stop>> {
        m.check_interrupts()?;
        let end = self.state.model.len();
        self.round_start = end;
        while !self.has_reached_goal()
            && let Some(symbol) = self.next_symbol(end)
        {
            if self.state.log.is_some() {
                m.check_interrupts()?;
            }
            self.take(symbol);
        }
        let has_grown = self.state.model.len() > end;
        // Only making the round tells whether the limit cuts anything off.
        if has_grown && self.max_rounds.is_some_and(|limit| self.round >= limit) {
            self.state
                .model
                .drain(end..)
                .for_each(|symbol| self.state.reasons[symbol as usize] = NOT_INFERRED);
            return Ok(Some(Stop::RoundLimit));
        }
        self.round += usize::from(has_grown);
        Ok(if self.has_reached_goal() {
            Some(Stop::GoalReached)
        } else {
            (!has_grown).then_some(Stop::FixedPoint)
        })
    }

    fn limit_rounds(&mut self, limit: usize) {
        self.max_rounds = Some(limit);
    }

    fn round(&self) -> usize {
        self.round
    }

    fn total(&self) -> usize {
        self.state.model.len()
    }

    fn new_facts(&self) -> Vec<Fact> {
        self.state.model[self.round_start..].iter().copied().map(fact).collect()
    }

    fn predicates(&self, m: &Machine) -> Vec<(RelationId, PredicateId)> {
        let shown = |(symbol, meaning): (Symbol, &Meaning)| match *meaning {
            Meaning::Predicate(id) => {
                let predicate = m.program.get(id);
                (predicate.store.count() > 0 && predicate.functor != CONSTRAINT)
                    .then_some((fact(symbol).relation, id))
            }
            _ => None,
        };
        (0..).zip(&self.horn.symbols).filter_map(shown).collect()
    }

    fn count(&self, relation: RelationId) -> usize {
        self.state.holds(symbol(relation)).into()
    }

    fn facts(&self, relation: RelationId) -> Box<dyn Iterator<Item = Fact> + '_> {
        Box::new(self.state.holds(symbol(relation)).then_some(Fact { relation, row: 0 }).into_iter())
    }

    fn term(&self, m: &mut Machine, fact: Fact) -> Cell {
        match self.horn.meaning(symbol(fact.relation)) {
            Meaning::Predicate(id) => m.program.get(id).functor.name().into(),
            _ => Cell::boolean(false),
        }
    }

    fn answers(&mut self, _: &mut Machine) -> Outcome<Vec<Fact>> {
        Ok(self.horn.goal.filter(|&goal| self.state.holds(goal)).map(fact).into_iter().collect())
    }

    fn violations(&self) -> Vec<Fact> {
        self.state.violations.iter().copied().map(fact).collect()
    }

    fn derivation(&mut self, _: &mut Machine, fact: Fact) -> Outcome<Derivation> {
        let rule = self.state.reasons[fact.relation.0];
        let clause = Some(Rc::clone(&self.horn.rule(rule).clause));
        Ok(Derivation { clause, substitution: Vec::new(), premises: self.support(rule) })
    }

    fn open_trace(&mut self, m: &mut Machine) -> Outcome<Opening> {
        // A reader expects the counts to drop in the order of the source. Only a trace pays for the sort.
        let order = self.horn.in_source_order(self.horn.rule_ids());
        self.uses = self.horn.uses(order.iter().copied());
        let log = self.state.log.insert(Log::new(m, &self.horn));
        Ok(log.opening(&self.horn, &order, &self.state.model))
    }

    fn work_of_round(&mut self, _: &mut Machine, _: &[Fact]) -> Outcome<Work> {
        Ok(Work::Agenda(self.state.log.as_mut().map(Log::take_steps).unwrap_or_default()))
    }
}
