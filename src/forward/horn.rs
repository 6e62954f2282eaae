//! A propositional definite program as flat arrays.
//!
//! A disjunction at the top of a body makes a rule for each side. One inside a conjunction gets a
//! symbol of its own, so the size stays linear.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::classify::is_programs;
use super::engine::Reach;
use super::program::own_predicates;
use crate::exception::Outcome;
use crate::load::CONSTRAINT;
use crate::machine::Machine;
use crate::program::{Clause, ClauseKind, PredicateId};
use crate::term::{Atom, Functor, RecordView};

pub type Symbol = u32;
pub type RuleId = u32;

type Stack<T> = SmallVec<[T; 4]>;

const UNSEEN: Symbol = Symbol::MAX;
const OR: Functor = Functor::new(atom!(";"), 2);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Predicate(PredicateId),
    Disjunction,
    /// The head of one clause `false :- Body`.
    Violation,
}

pub struct HornRule {
    pub clause: Rc<Clause>,
    pub head: Symbol,
    /// Its premises start where those of the rule before it end.
    premises_end: u32,
}

#[derive(Default)]
pub struct Horn {
    pub symbols: Vec<Meaning>,
    /// The rules of a disjunction come after the rule that it stands in.
    pub rules: Vec<HornRule>,
    premises: Vec<Symbol>,
    pub goal: Option<Symbol>,
}

/// For each symbol, the rules that have it as a premise.
pub struct Uses {
    starts: Vec<u32>,
    rules: Vec<RuleId>,
}

#[derive(Default)]
struct Reader {
    horn: Horn,
    of_predicate: Vec<Symbol>,
    /// By the number of its name, what a premise means in `user`. It saves hashing each one.
    of_name: Vec<Symbol>,
    /// For each symbol, the last rule that had it as a premise.
    last_use: Vec<RuleId>,
}

impl Horn {
    /// The clauses that the goal depends on, or all of them. `None` unless they are propositional.
    pub fn read(m: &mut Machine, goal: Option<Atom>, reach: Reach) -> Outcome<Option<Horn>> {
        let mut reader = Reader::default();
        if let Some(name) = goal {
            let Some(symbol) = reader.premise(m, atom!("user"), name)? else { return Ok(None) };
            reader.horn.goal = Some(symbol);
        }
        if (goal.is_none() || reach == Reach::Whole) && !reader.add_every_predicate(m) {
            return Ok(None);
        }
        let (mut next, mut clauses) = (0, Vec::new());
        while let Some(&meaning) = reader.horn.symbols.get(next) {
            if let Meaning::Predicate(id) = meaning {
                clauses.extend(m.program.get(id).clauses().cloned());
                let is_constraint = m.program.get(id).functor == CONSTRAINT;
                for clause in clauses.drain(..) {
                    let head =
                        if is_constraint { reader.add_symbol(Meaning::Violation) } else { next as Symbol };
                    if !reader.add_clause(m, head, &clause)? {
                        return Ok(None);
                    }
                }
            }
            next += 1;
        }
        Ok(Some(reader.horn))
    }

    /// Each is named once.
    pub fn premises(&self, rule: RuleId) -> &[Symbol] {
        let start = rule.checked_sub(1).map_or(0, |before| self.rule(before).premises_end);
        &self.premises[start as usize..self.rule(rule).premises_end as usize]
    }

    pub fn rule(&self, rule: RuleId) -> &HornRule {
        &self.rules[rule as usize]
    }

    pub fn rule_ids(&self) -> std::ops::Range<RuleId> {
        0..self.rules.len() as RuleId
    }

    pub fn meaning(&self, symbol: Symbol) -> Meaning {
        self.symbols[symbol as usize]
    }

    pub fn in_source_order(&self, rules: impl Iterator<Item = RuleId>) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = rules.collect();
        rules.sort_by_cached_key(|&rule| self.rule(rule).clause.order);
        rules
    }

    /// A counting sort of the premises. `order` names every rule, and each list keeps to it.
    pub fn uses(&self, order: impl DoubleEndedIterator<Item = RuleId>) -> Uses {
        let mut starts = vec![0u32; self.symbols.len() + 1];
        self.premises.iter().for_each(|&symbol| starts[symbol as usize] += 1);
        for symbol in 1..starts.len() {
            starts[symbol] += starts[symbol - 1];
        }
        let mut rules = vec![0; self.premises.len()];
        for rule in order.rev() {
            for &symbol in self.premises(rule) {
                starts[symbol as usize] -= 1;
                rules[starts[symbol as usize] as usize] = rule;
            }
        }
        Uses { starts, rules }
    }
}

impl Uses {
    pub fn of(&self, symbol: Symbol) -> &[RuleId] {
        &self.rules[self.starts[symbol as usize] as usize..self.starts[symbol as usize + 1] as usize]
    }
}

fn slot(table: &mut Vec<Symbol>, position: usize) -> &mut Symbol {
    if position >= table.len() {
        table.resize(position + 1, UNSEEN);
    }
    &mut table[position]
}

impl Reader {
    /// False if one of them has arguments.
    fn add_every_predicate(&mut self, m: &Machine) -> bool {
        let constraints = m.program.predicates().filter(|(_, entry)| entry.functor == CONSTRAINT);
        for id in own_predicates(m).into_iter().chain(constraints.map(|(id, _)| id)) {
            if m.program.get(id).functor.arity() > 0 {
                return false;
            }
            self.symbol_of(id);
        }
        true
    }

    fn add_symbol(&mut self, meaning: Meaning) -> Symbol {
        self.horn.symbols.push(meaning);
        self.last_use.push(RuleId::MAX);
        self.horn.symbols.len() as Symbol - 1
    }

    fn symbol_of(&mut self, id: PredicateId) -> Symbol {
        if *slot(&mut self.of_predicate, id.number()) == UNSEEN {
            self.of_predicate[id.number()] = self.add_symbol(Meaning::Predicate(id));
        }
        self.of_predicate[id.number()]
    }

    /// `None` if the name is that of a built-in or library predicate.
    fn premise(&mut self, m: &mut Machine, module: Atom, name: Atom) -> Outcome<Option<Symbol>> {
        let in_user = module == atom!("user");
        if in_user && *slot(&mut self.of_name, name.position()) != UNSEEN {
            return Ok(Some(self.of_name[name.position()]));
        }
        let functor = Functor::new(name, 0);
        let id = m.resolve(module, functor)?.unwrap_or_else(|| m.program.entry(module, functor));
        if !is_programs(m, id) {
            return Ok(None);
        }
        let symbol = self.symbol_of(id);
        if in_user {
            self.of_name[name.position()] = symbol;
        }
        Ok(Some(symbol))
    }

    /// False if the clause is not propositional and definite.
    fn add_clause(&mut self, m: &mut Machine, head: Symbol, clause: &Rc<Clause>) -> Outcome {
        if clause.kind != ClauseKind::Rule {
            self.end_rule(head, clause);
            return Ok(clause.kind == ClauseKind::Fact);
        }
        let mut bodies: Stack<(Symbol, RecordView)> = smallvec![(head, clause.term.root().arg(1))];
        while let Some((head, body)) = bodies.pop() {
            if body.functor() == Some(OR) {
                bodies.extend([(head, body.arg(1)), (head, body.arg(0))]);
                continue;
            }
            let mut goals: Stack<RecordView> = smallvec![body];
            while let Some(goal) = goals.pop() {
                match goal.functor().map(Functor::parts) {
                    Some((atom!(","), 2)) => goals.extend([goal.arg(1), goal.arg(0)]),
                    Some((atom!(";"), 2)) => {
                        let either = self.add_symbol(Meaning::Disjunction);
                        self.add_premise(either);
                        bodies.push((either, goal));
                    }
                    Some((atom!("true"), 0)) => {}
                    Some((name, 0)) => match self.premise(m, clause.module, name)? {
                        Some(symbol) => self.add_premise(symbol),
                        None => return Ok(false),
                    },
                    _ => return Ok(false),
                }
            }
            self.end_rule(head, clause);
        }
        Ok(true)
    }

    fn add_premise(&mut self, symbol: Symbol) {
        let rule = self.horn.rules.len() as RuleId;
        if std::mem::replace(&mut self.last_use[symbol as usize], rule) != rule {
            self.horn.premises.push(symbol);
        }
    }

    fn end_rule(&mut self, head: Symbol, clause: &Rc<Clause>) {
        let premises_end = self.horn.premises.len() as u32;
        self.horn.rules.push(HornRule { clause: Rc::clone(clause), head, premises_end });
    }
}
