//! Conjunctive normal form, in the steps that the textbooks name.

mod connectives;
mod definitions;
mod names;
mod quantifiers;
pub(super) mod size;
#[cfg(test)]
mod tests;

use hashbrown::HashSet;

use super::clause::{Clause, Literal};
use super::formula::{Formula, Name, Term};
use super::{Poll, Problem, Sentence};
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::explain::finding::Block;
use definitions::Definer;
use names::Names;

/// For solving, a subformula gets a symbol once distribution would multiply it past so many clauses.
pub const DISTRIBUTION_LIMIT: usize = 64;
/// The same for a conversion that is asked for, which should be equivalent if at all possible.
pub const CONVERSION_LIMIT: usize = 4096;
/// The clauses may have so many symbols, and `GROWTH` more for each symbol of the formulas.
const SYMBOL_LIMIT: usize = 1_000_000;
const GROWTH: usize = 10;
/// In one clause. The methods look a variable up by its name.
const MOST_VARIABLES: usize = 1000;
/// The working lists no more clauses.
const MOST_SHOWN: usize = 500;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    /// By the book: a Skolem function takes every `∀` variable in whose scope it stands.
    Showing,
    /// A Skolem function takes only the variables that its formula mentions.
    Solving,
}

#[derive(Default)]
pub struct Clauses {
    pub clauses: Vec<Clause>,
    /// The predicates that Tseitin's encoding added.
    pub definitions: HashSet<Name>,
    /// Each `∃` variable, and the term that replaced it.
    pub skolems: Vec<(Name, Term)>,
}

pub struct Conversion {
    /// What was done, and the formula after it. A step that changes nothing is there too.
    pub steps: Vec<(&'static str, Formula)>,
    pub clauses: Clauses,
}

pub struct Clausifier {
    names: Names,
    purpose: Purpose,
    steps: Vec<(&'static str, Formula)>,
    made: Clauses,
    /// For more symbols in clauses.
    room: usize,
}

pub fn convert(formula: &Formula, poll: Poll) -> Outcome<Conversion> {
    let mut clausifier = Clausifier { purpose: Purpose::Showing, ..Clausifier::new([formula]) };
    clausifier.add(formula, &Source::Query, poll)?;
    Ok(Conversion { steps: clausifier.steps, clauses: clausifier.made })
}

fn too_large(source: &Source, excess: String) -> Exception {
    let subject = match source {
        Source::Clause { .. } => format!("the sentence at {source}"),
        _ => "the formula".to_owned(),
    };
    Exception::resource(atom!("clause_size"))
        .because(format!("{subject} would give {excess}; give its parts names, in sentences of their own"))
}

impl Clausifier {
    /// New symbols will differ from those of these formulas.
    pub fn new<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Clausifier {
        let mut names = Names::default();
        formulas.into_iter().for_each(|formula| names.reserve(formula));
        let (steps, made) = Default::default();
        Clausifier { names, purpose: Purpose::Solving, steps, made, room: SYMBOL_LIMIT }
    }

    pub fn add(&mut self, formula: &Formula, source: &Source, poll: Poll) -> Outcome<()> {
        self.room += GROWTH * size::as_written(formula);
        let formula = self.define_subformulas(formula.clone(), poll)?;
        self.room_after(size::without_iff(&formula), source)?;
        let formula = self.step("Eliminate ⇔", connectives::eliminate_iff(formula), poll)?;
        let formula = self.step("Eliminate ⇒", connectives::eliminate_implies(formula), poll)?;
        let formula = connectives::move_not_inwards(formula);
        let formula = self.step("Move ¬ inwards by De Morgan's laws", formula, poll)?;
        self.room = self.room_after(size::as_clauses(&formula), source)?;
        let is_ground = formula.is_ground();
        let formula = if is_ground { formula } else { self.remove_quantifiers(formula, poll)? };
        let clauses = self.distribute(formula, poll)?;
        for clause in clauses.into_iter().map(|literals| Clause { literals, source: source.clone() }) {
            if !is_ground && clause.variables().len() > MOST_VARIABLES {
                return Err(too_large(source, format!("a clause of more than {MOST_VARIABLES} variables")));
            }
            self.made.clauses.push(clause);
        }
        Ok(())
    }

    fn room_after(&self, symbols: usize, source: &Source) -> Outcome<usize> {
        let excess = || too_large(source, format!("clauses of more than {SYMBOL_LIMIT} symbols"));
        self.room.checked_sub(symbols).ok_or_else(excess)
    }

    fn remove_quantifiers(&mut self, formula: Formula, poll: Poll) -> Outcome<Formula> {
        let formula = quantifiers::standardize(formula, &self.names, self.purpose);
        let formula = self.step("Standardize variables", formula, poll)?;
        let formula = quantifiers::skolemize(formula, &mut self.names, self.purpose, &mut self.made.skolems);
        let formula = self.step("Skolemize", formula, poll)?;
        self.step("Drop ∀", quantifiers::drop_universals(formula), poll)
    }

    fn distribute(&mut self, formula: Formula, poll: Poll) -> Outcome<Vec<Vec<Literal>>> {
        let distributed = connectives::distribute(formula);
        let untidy = (self.purpose == Purpose::Showing).then(|| conjunction(&distributed));
        let clauses = connectives::tidy(distributed, poll)?;
        if let Some(untidy) = untidy {
            let tidied = Some(conjunction(&clauses)).filter(|tidied| *tidied != untidy);
            self.steps.push(("Apply distributivity, ∨ over ∧", untidy));
            self.steps.extend(tidied.map(|tidied| ("Drop repetitions and tautologies", tidied)));
        }
        Ok(clauses)
    }

    pub fn finish(self) -> Clauses {
        self.made
    }

    fn step(&mut self, name: &'static str, formula: Formula, poll: Poll) -> Outcome<Formula> {
        if self.purpose == Purpose::Showing {
            self.steps.push((name, formula.clone()));
        }
        poll().map(|()| formula)
    }

    fn define_subformulas(&mut self, formula: Formula, poll: Poll) -> Outcome<Formula> {
        let limit = if self.purpose == Purpose::Showing { CONVERSION_LIMIT } else { DISTRIBUTION_LIMIT };
        let mut definer = Definer { names: &mut self.names, limit, room: self.room, definitions: Vec::new() };
        // Once equivalence is lost, a short encoding is the more useful.
        if self.purpose == Purpose::Showing {
            let mut trial =
                Definer { names: &mut Names::default(), limit, room: self.room, definitions: Vec::new() };
            trial.shrink(formula.clone());
            if !trial.definitions.is_empty() {
                definer.limit = 1;
            }
        }
        let formula = definer.shrink(formula);
        if definer.definitions.is_empty() {
            return Ok(formula);
        }
        let (symbols, definitions): (Vec<_>, Vec<_>) = definer.definitions.into_iter().unzip();
        self.made.definitions.extend(symbols);
        let whole = Formula::and([formula].into_iter().chain(definitions).collect());
        self.step("Name subformulas (Tseitin)", whole, poll)
    }
}

fn conjunction(clauses: &[Vec<Literal>]) -> Formula {
    Formula::and(
        clauses.iter().map(|clause| Formula::or(clause.iter().map(Literal::formula).collect())).collect(),
    )
}

impl Clauses {
    pub fn of(sentences: &[Sentence], poll: Poll) -> Outcome<Clauses> {
        Clauses::with_query(sentences, None, poll)
    }

    /// The sentences and the negated query. The query's outer `∃` variables keep their names.
    pub fn refuting(problem: &Problem, poll: Poll) -> Outcome<Clauses> {
        Clauses::with_query(&problem.sentences, Some(!problem.query.clone()), poll)
    }

    fn with_query(sentences: &[Sentence], query: Option<Formula>, poll: Poll) -> Outcome<Clauses> {
        let mut clausifier =
            Clausifier::new(sentences.iter().map(|sentence| &sentence.formula).chain(&query));
        for sentence in sentences {
            clausifier.add(&sentence.formula, &sentence.source, poll)?;
        }
        if let Some(query) = query {
            clausifier.add(&query, &Source::Query, poll)?;
        }
        Ok(clausifier.finish())
    }

    /// The numbered clauses with their origins, and the symbols that are new.
    pub fn working(&self) -> Vec<Block> {
        let row = |(index, clause): (usize, &Clause)| {
            let origin = match &clause.source {
                Source::Query => "negated query".to_owned(),
                source => source.to_string(),
            };
            vec![format!("{}.", index + 1), clause.to_string(), origin]
        };
        let rows = self.clauses.iter().take(MOST_SHOWN).enumerate().map(row).collect();
        let mut blocks =
            vec![Block::Heading("Clauses".to_owned()), Block::Table { header: Vec::new(), rows }];
        if self.clauses.len() > MOST_SHOWN {
            blocks.push(Block::Remark(format!("and {} more", self.clauses.len() - MOST_SHOWN)));
        }
        blocks.extend(self.remarks());
        blocks
    }

    /// On the symbols that are new.
    pub fn remarks(&self) -> impl Iterator<Item = Block> {
        let defined = (!self.definitions.is_empty()).then(|| {
            format!(
                "Distribution would give more than {DISTRIBUTION_LIMIT} clauses, so new symbols stand for subformulas (Tseitin)."
            )
        });
        self.skolem_remark().into_iter().chain(defined).map(Block::Remark)
    }

    pub fn skolem_remark(&self) -> Option<String> {
        let replaced =
            self.skolems.iter().take(MOST_SHOWN).map(|(variable, term)| format!("{term} for {variable}"));
        let replaced: Vec<String> = replaced.collect();
        (!replaced.is_empty()).then(|| format!("Skolem terms: {}.", replaced.join(", ")))
    }
}
