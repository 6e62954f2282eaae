//! Makes the clauses of a search again, this time with the user's names for variables and with unifiers.

use hashbrown::HashMap;

use super::infer::{Answers, Calculus, ClauseId, Origin, Rule};
use super::input::{Input, Named};
use super::terms::{Args, Head, Literal, Terms};
use super::unify::{Side, Variable};
use crate::explain::Source;
use crate::logic::clause::{self, Clause};
use crate::logic::formula::Name;

pub type Bindings = Vec<(String, String)>;

pub struct Replay<'a> {
    pub terms: &'a mut Terms,
    input: &'a Input,
    calculus: Calculus,
    pub clauses: HashMap<ClauseId, Named>,
}

/// The variables of two premises.
struct Apart<'a> {
    names: [&'a [Name]; 2],
    /// How many of each are written. The others occur only in answer literals.
    shown: [usize; 2],
}

fn spare_names(taken: impl Fn(&Name) -> bool) -> impl Iterator<Item = Name> {
    let numbered = (1..).map(|number| format!("x{number}"));
    "xyzuvw".chars().map(String::from).chain(numbered).map(Name::from).filter(move |name| !taken(name))
}

impl<'a> Apart<'a> {
    fn new(terms: &Terms, premises: [&'a Named; 2]) -> Apart<'a> {
        let shown = |premise: &Named| {
            let proper = terms.split_answers(&premise.literals).0;
            proper.iter().map(|literal| terms.variable_count(literal.atom)).max().unwrap_or(0)
        };
        Apart { names: premises.map(|premise| &*premise.names), shown: premises.map(shown) }
    }

    fn own(&self, (number, side): Variable) -> &Name {
        &self.names[side as usize][number as usize]
    }

    fn is_shown(&self, (number, side): Variable) -> bool {
        (number as usize) < self.shown[side as usize]
    }

    /// A name of the right premise that the left one has too is primed.
    fn distinct(&self, variable @ (number, side): Variable) -> Name {
        let is_taken = |name: &Name| self.names.iter().any(|names| names.contains(name));
        let mut name = self.own(variable).clone();
        if !self.is_shown(variable) {
            return spare_names(is_taken).nth(2 * number as usize + side as usize).unwrap_or(name);
        }
        if side == Side::Right && self.names[0][..self.shown[0]].contains(&name) {
            while is_taken(&name) {
                name = format!("{name}'").into();
            }
        }
        name
    }

    /// A variable keeps its name in the conclusion, unless an earlier one has taken it.
    fn inherited(&self, variables: &[Variable]) -> Vec<Name> {
        let own: Vec<&Name> = variables.iter().map(|&variable| self.own(variable)).collect();
        let mut spare = spare_names(|name| own.contains(&name));
        let name = |(place, name): (usize, &&Name)| {
            own[..place].contains(name).then(|| spare.next()).flatten().unwrap_or_else(|| Name::clone(name))
        };
        own.iter().enumerate().map(name).collect()
    }
}

impl<'a> Replay<'a> {
    pub fn new(terms: &'a mut Terms, input: &'a Input, answers: Answers) -> Replay<'a> {
        Replay { terms, input, calculus: Calculus::new(answers, input.bounds), clauses: HashMap::new() }
    }

    /// Its premises must be in `clauses`. `None` if it cannot be made.
    pub fn make(&mut self, origin: Origin) -> Option<(Named, Bindings)> {
        let (rule, left, right) = match origin {
            Origin::Input(number) => {
                return Some((self.input.clause(self.terms, number, self.calculus.answers), Vec::new()));
            }
            Origin::Inference(rule, left, right) => (rule, left, right),
        };
        let (first, second) = (self.clauses.get(&left.clause)?, self.clauses.get(&right.clause)?);
        let (left, right) = ((&*first.literals, left.literal), (&*second.literals, right.literal));
        let literals = self.calculus.infer(self.terms, rule, left, right).ok()?;
        let (apart, unifier) = (Apart::new(self.terms, [first, second]), &mut self.calculus.unifier);
        let names = apart.inherited(&Vec::from_iter(unifier.free.iter().copied()));
        let mut bindings = Vec::new();
        for (number, side) in unifier.bound.clone().into_iter().filter(|&bound| apart.is_shown(bound)) {
            let variable = self.terms.make(Head::Variable(number), Args::new());
            let value = (unifier.apply(self.terms, (variable, side)).ok())
                .filter(|&value| self.terms.measure(value).weight as usize <= self.input.bounds.weight);
            let free: Vec<Name> = unifier.free.iter().map(|&variable| apart.distinct(variable)).collect();
            let text = value.map_or("…".to_owned(), |value| self.terms.term(value, &free).to_string());
            bindings.push((apart.distinct((number, side)).to_string(), text));
        }
        Some((Named { literals, names }, bindings))
    }

    /// Without its answer literals.
    pub fn text(&self, Named { literals, names }: &Named) -> String {
        let written = |&Literal { is_positive, atom }: &Literal| clause::Literal {
            is_positive,
            atomic: self.terms.atomic(atom, names),
        };
        let literals = self.terms.split_answers(literals).0.iter().map(written).collect();
        Clause { literals, source: Source::Asserted }.to_string()
    }

    /// The rule of inference, or where the clause was written.
    pub fn rule(&self, origin: Origin) -> String {
        match origin {
            Origin::Inference(Rule::Resolution, ..) => "resolution".to_owned(),
            Origin::Inference(Rule::Factoring, ..) => "factoring".to_owned(),
            Origin::Input(number) => match self.input.source(number) {
                Source::Query => "negated query".to_owned(),
                source => source.to_string(),
            },
        }
    }
}
