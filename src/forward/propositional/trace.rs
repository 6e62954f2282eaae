//! The table that a trace of the count-and-agenda algorithm shows.

use std::mem;

use crate::explain::forward::{AgendaStep, Decrement, Excerpt, Opening, Rule, Waiting};
use crate::explain::quote::{source_of, text_of};
use crate::forward::horn::{Horn, Meaning, RuleId, Symbol};
use crate::machine::Machine;
use crate::phrase::abridged;

/// Showing all of the agenda at each step would make the trace quadratic.
const AGENDA_SHOWN: usize = 12;
/// So would all of a long rule at each of its premises. In bytes.
const LONGEST_RULE: usize = 2000;

pub struct Log {
    names: Vec<String>,
    /// Each with its head.
    rules: Vec<(Rule, Symbol)>,
    decrements: Vec<Decrement>,
    steps: Vec<AgendaStep>,
}

impl Log {
    pub fn new(m: &Machine, horn: &Horn) -> Log {
        let name = |meaning: &Meaning| match *meaning {
            Meaning::Predicate(id) => text_of(m, m.program.get(id).functor.name().into(), &[]),
            Meaning::Disjunction => String::new(),
            Meaning::Violation => "false".to_owned(),
        };
        let mut names: Vec<String> = horn.symbols.iter().map(name).collect();
        // Backwards, so that a disjunction has its whole name before the rule that uses it.
        for rule in horn.rule_ids().rev() {
            let head = horn.rule(rule).head;
            if horn.meaning(head) == Meaning::Disjunction {
                let side = body(m, horn, &names, rule);
                names[head as usize] = match names[head as usize].strip_prefix('(') {
                    Some(rest) => abridged(format!("({side} ; {rest}"), LONGEST_RULE),
                    None => format!("({side})"),
                };
            }
        }
        let rules = horn.rule_ids().zip(&horn.rules).map(|(id, rule)| {
            let text = m.notation.rule(&names[rule.head as usize], &body(m, horn, &names, id));
            (Rule { text: abridged(text, LONGEST_RULE), source: source_of(m, &rule.clause) }, rule.head)
        });
        Log { rules: rules.collect(), names, decrements: Vec::new(), steps: Vec::new() }
    }

    pub fn opening(&self, horn: &Horn, order: &[RuleId], agenda: &[Symbol]) -> Opening {
        let waiting = order.iter().filter(|&&rule| !horn.premises(rule).is_empty());
        let counts = waiting.map(|&id| {
            let (rule, head) = self.rules[id as usize].clone();
            let name = |&symbol: &Symbol| self.names[symbol as usize].clone();
            Waiting { rule, head: name(&head), premises: horn.premises(id).iter().map(name).collect() }
        });
        Opening::Agenda { counts: counts.collect(), agenda: self.excerpt(agenda) }
    }

    #[cold]
    pub fn note_decrement(&mut self, rule: RuleId, count: u32, is_new: bool) {
        let (rule, head) = self.rules[rule as usize].clone();
        let inferred = is_new.then(|| self.names[head as usize].clone());
        self.decrements.push(Decrement { rule, count: count as usize, inferred });
    }

    /// Ends the step to which the decrements since the last one belong.
    #[cold]
    pub fn note_step(&mut self, taken: Symbol, agenda: &[Symbol]) {
        let decrements = mem::take(&mut self.decrements);
        let taken = self.names[taken as usize].clone();
        self.steps.push(AgendaStep { taken, decrements, agenda: self.excerpt(agenda) });
    }

    pub fn take_steps(&mut self) -> Vec<AgendaStep> {
        mem::take(&mut self.steps)
    }

    fn excerpt(&self, agenda: &[Symbol]) -> Excerpt {
        let first = agenda.iter().take(AGENDA_SHOWN).map(|&symbol| self.names[symbol as usize].clone());
        Excerpt { first: first.collect(), omitted: agenda.len().saturating_sub(AGENDA_SHOWN) }
    }
}

fn body(m: &Machine, horn: &Horn, names: &[String], rule: RuleId) -> String {
    let premises: Vec<&str> =
        horn.premises(rule).iter().map(|&symbol| names[symbol as usize].as_str()).collect();
    if premises.is_empty() { "true".to_owned() } else { premises.join(m.notation.and()) }
}
