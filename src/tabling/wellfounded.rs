//! Simplification and answer completion: the well-founded model of a component's conditional answers.
//!
//! Known truth values are propagated by counting. When that stops, the answers that could only be derived
//! from each other are an unfounded set, and false; and propagation goes on.

use hashbrown::HashMap;

use super::Tables;
use super::table::{Literal, TableId, Truth};

type Atom = (TableId, u32);

/// One condition of one answer.
struct Rule {
    head: Atom,
    /// How many literals are not known to be true.
    waiting: usize,
    /// The positive ones among those that belong to the component.
    premises: Vec<Atom>,
    is_refuted: bool,
}

#[derive(Default)]
struct Residue {
    rules: Vec<Rule>,
    /// The rules in which a literal occurs.
    uses: HashMap<Literal, Vec<usize>>,
    /// For each undefined answer, how many of its rules are not refuted.
    open_rules: HashMap<Atom, usize>,
    /// For each table, how many of its answers are undefined.
    open_answers: HashMap<TableId, usize>,
    /// Literals whose value is known and not yet passed on.
    settled: Vec<(Literal, bool)>,
}

impl Tables {
    /// Settles what can be settled in the component that starts at this position.
    pub(super) fn simplify(&mut self, position: usize) {
        if !self.has_delays {
            return;
        }
        let mut residue = self.residue(position);
        loop {
            self.propagate(&mut residue);
            let unfounded = residue.unfounded();
            if unfounded.is_empty() {
                break;
            }
            unfounded.into_iter().for_each(|atom| self.decide(&mut residue, atom, false));
        }
    }

    fn residue(&self, position: usize) -> Residue {
        let mut residue = Residue::default();
        for table in self.agenda.tables_from(position) {
            for (&number, conditions) in
                self.all[table].conditions.iter().flat_map(|conditions| &conditions.0)
            {
                *residue.open_answers.entry(table).or_default() += 1;
                residue.open_rules.insert((table, number), conditions.len());
                for condition in conditions {
                    condition.iter().for_each(|&literal| {
                        residue.uses.entry(literal).or_default().push(residue.rules.len())
                    });
                    let premises = condition.iter().filter_map(|literal| match *literal {
                        Literal::Answer(table, number) => Some((table, number)),
                        Literal::Negation(_) => None,
                    });
                    let (waiting, premises) = (condition.len(), premises.collect());
                    residue.rules.push(Rule { head: (table, number), waiting, premises, is_refuted: false });
                }
            }
        }
        let known = |&literal: &Literal| {
            let truth = match literal {
                Literal::Answer(table, number) => self.all[table].truth(number),
                Literal::Negation(table) => self.all[table].negation(),
            };
            (truth != Truth::Undefined).then_some((literal, truth == Truth::True))
        };
        residue.settled = residue.uses.keys().filter_map(known).collect();
        residue
    }

    fn propagate(&mut self, residue: &mut Residue) {
        while let Some((literal, holds)) = residue.settled.pop() {
            for number in residue.uses.remove(&literal).into_iter().flatten() {
                let rule = &mut residue.rules[number];
                let Some(open_rules) = residue.open_rules.get_mut(&rule.head).filter(|_| !rule.is_refuted)
                else {
                    continue;
                };
                rule.is_refuted = !holds;
                let left = if holds { &mut rule.waiting } else { open_rules };
                *left -= 1;
                if *left == 0 {
                    let head = rule.head;
                    self.decide(residue, head, holds);
                }
            }
        }
    }

    fn decide(&mut self, residue: &mut Residue, (table, number): Atom, holds: bool) {
        residue.open_rules.remove(&(table, number));
        self.all[table].settle(number, if holds { Truth::True } else { Truth::False });
        residue.settled.push((Literal::Answer(table, number), holds));
        let open = residue.open_answers.entry(table).or_insert(1);
        *open -= 1;
        if holds || *open == 0 {
            residue.settled.push((Literal::Negation(table), !self.all[table].has_true_answer));
        }
    }
}

impl Residue {
    /// The undefined answers that cannot be derived even if every open negation holds.
    fn unfounded(&self) -> Vec<Atom> {
        let is_open = |atom: &Atom| self.open_rules.contains_key(atom);
        let mut missing: Vec<usize> =
            self.rules.iter().map(|rule| rule.premises.iter().filter(|atom| is_open(atom)).count()).collect();
        let mut ready: Vec<usize> = (0..self.rules.len()).filter(|&number| missing[number] == 0).collect();
        let mut unfounded = self.open_rules.clone();
        while let Some(rule) = ready.pop().map(|number| &self.rules[number]) {
            if rule.is_refuted || unfounded.remove(&rule.head).is_none() {
                continue;
            }
            for &user in self.uses.get(&Literal::Answer(rule.head.0, rule.head.1)).into_iter().flatten() {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
        unfounded.into_keys().collect()
    }
}
