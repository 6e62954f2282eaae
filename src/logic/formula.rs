//! Formulas and their terms.

use std::ops::Not;
use std::rc::Rc;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

/// Functions on formulas recurse, so whatever makes a formula or a term keeps its depth within this.
pub const MAX_DEPTH: usize = 500;

pub type Name = Rc<str>;
pub(super) type Variables = IndexSet<Name, DefaultHashBuilder>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Term {
    Variable(Name),
    /// A constant if it has no arguments.
    Function(Name, Vec<Term>),
}

/// A proposition symbol if it has no arguments.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Atomic {
    pub predicate: Name,
    pub args: Vec<Term>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Formula {
    Truth(bool),
    Atomic(Atomic),
    Not(Box<Formula>),
    /// Of two or more.
    And(Vec<Formula>),
    /// Of two or more.
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Quantified(Quantifier, Name, Box<Formula>),
}

/// Such a name is a variable even where no quantifier binds it.
pub fn is_spelled_as_variable(name: &str) -> bool {
    matches!(name.as_bytes(), [b'u'..=b'z', digits @ ..] if digits.iter().all(u8::is_ascii_digit))
}

impl Term {
    /// Replaces each variable that has a value, once.
    pub fn substitute(&self, value: &impl Fn(&Name) -> Option<Term>) -> Term {
        match self {
            Term::Variable(name) => value(name).unwrap_or_else(|| self.clone()),
            Term::Function(name, args) => {
                Term::Function(name.clone(), args.iter().map(|arg| arg.substitute(value)).collect())
            }
        }
    }

    /// Visits the term, and then each term inside it.
    pub fn each_subterm<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        if let Term::Function(_, args) = self {
            args.iter().for_each(|arg| arg.each_subterm(visit));
        }
    }
}

impl Atomic {
    pub fn substitute(&self, value: &impl Fn(&Name) -> Option<Term>) -> Atomic {
        let args = self.args.iter().map(|arg| arg.substitute(value)).collect();
        Atomic { predicate: self.predicate.clone(), args }
    }

    pub fn each_subterm<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        self.args.iter().for_each(|arg| arg.each_subterm(visit));
    }

    /// Adds those of its variables that are not in `bound`.
    pub(super) fn gather_variables(&self, bound: &[Name], found: &mut Variables) {
        self.each_subterm(&mut |term| match term {
            Term::Variable(name) if !bound.contains(name) => _ = found.insert(name.clone()),
            _ => {}
        });
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula::Not(Box::new(self))
    }
}

impl Formula {
    /// Of any number of parts. Conjunctions among them are merged into it.
    pub fn and(parts: Vec<Formula>) -> Formula {
        Formula::junction(true, parts)
    }

    /// Of any number of parts. Disjunctions among them are merged into it.
    pub fn or(parts: Vec<Formula>) -> Formula {
        Formula::junction(false, parts)
    }

    pub(super) fn junction(is_and: bool, parts: Vec<Formula>) -> Formula {
        let mut merged = Vec::with_capacity(parts.len());
        for part in parts {
            match (part, is_and) {
                (Formula::And(inner), true) | (Formula::Or(inner), false) => merged.extend(inner),
                (part, _) => merged.push(part),
            }
        }
        match merged.len() {
            0 | 1 => merged.pop().unwrap_or(Formula::Truth(is_and)),
            _ if is_and => Formula::And(merged),
            _ => Formula::Or(merged),
        }
    }

    pub fn implies(premise: Formula, conclusion: Formula) -> Formula {
        Formula::Implies(Box::new(premise), Box::new(conclusion))
    }

    pub fn iff(left: Formula, right: Formula) -> Formula {
        Formula::Iff(Box::new(left), Box::new(right))
    }

    pub fn quantified(quantifier: Quantifier, variables: &[Name], body: Formula) -> Formula {
        let wrap = |body, variable: &Name| Formula::Quantified(quantifier, variable.clone(), Box::new(body));
        variables.iter().rfold(body, wrap)
    }

    /// With a `∀` for each free variable.
    pub fn closed(self) -> Formula {
        Formula::quantified(Quantifier::Forall, &self.free_variables(), self)
    }

    /// The formulas directly inside it.
    pub fn parts(&self) -> impl Iterator<Item = &Formula> {
        let (list, first, second): (&[Formula], _, _) = match self {
            Formula::Truth(_) | Formula::Atomic(_) => (&[], None, None),
            Formula::And(parts) | Formula::Or(parts) => (parts, None, None),
            Formula::Not(body) | Formula::Quantified(_, _, body) => (&[], Some(&**body), None),
            Formula::Implies(left, right) | Formula::Iff(left, right) => (&[], Some(&**left), Some(&**right)),
        };
        list.iter().chain(first).chain(second)
    }

    /// Changes each formula directly inside it, from left to right.
    pub fn map_parts(self, mut change: impl FnMut(Formula) -> Formula) -> Formula {
        match self {
            Formula::Truth(_) | Formula::Atomic(_) => self,
            Formula::Not(body) => !change(*body),
            Formula::And(parts) => Formula::and(parts.into_iter().map(change).collect()),
            Formula::Or(parts) => Formula::or(parts.into_iter().map(change).collect()),
            Formula::Implies(left, right) => Formula::implies(change(*left), change(*right)),
            Formula::Iff(left, right) => Formula::iff(change(*left), change(*right)),
            Formula::Quantified(quantifier, variable, body) => {
                Formula::Quantified(quantifier, variable, Box::new(change(*body)))
            }
        }
    }

    /// It has no quantifier.
    pub fn is_ground(&self) -> bool {
        !matches!(self, Formula::Quantified(..)) && self.parts().all(Formula::is_ground)
    }

    pub fn each_atomic<'a>(&'a self, visit: &mut impl FnMut(&'a Atomic)) {
        match self {
            Formula::Atomic(atomic) => visit(atomic),
            _ => self.parts().for_each(|part| part.each_atomic(visit)),
        }
    }

    /// In the order of their first occurrences.
    pub fn free_variables(&self) -> Vec<Name> {
        let mut found = Variables::default();
        self.gather_free(&mut Vec::new(), &mut found);
        Vec::from_iter(found)
    }

    fn gather_free(&self, bound: &mut Vec<Name>, found: &mut Variables) {
        match self {
            Formula::Atomic(atomic) => atomic.gather_variables(bound, found),
            Formula::Quantified(_, variable, body) => {
                bound.push(variable.clone());
                body.gather_free(bound, found);
                bound.pop();
            }
            _ => self.parts().for_each(|part| part.gather_free(bound, found)),
        }
    }

    /// The variables of the `∃` that it starts with.
    pub fn outer_existentials(&self) -> Vec<Name> {
        let (mut variables, mut rest) = (Vec::new(), self);
        while let Formula::Quantified(Quantifier::Exists, variable, body) = rest {
            variables.push(variable.clone());
            rest = body;
        }
        variables
    }

    /// The truth of a ground formula in a model.
    pub fn holds(&self, model: &impl Fn(&Atomic) -> bool) -> bool {
        match self {
            Formula::Truth(value) => *value,
            Formula::Atomic(atomic) => model(atomic),
            Formula::Not(body) => !body.holds(model),
            Formula::And(parts) => parts.iter().all(|part| part.holds(model)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(model)),
            Formula::Implies(premise, conclusion) => !premise.holds(model) || conclusion.holds(model),
            Formula::Iff(left, right) => left.holds(model) == right.holds(model),
            Formula::Quantified(_, _, body) => body.holds(model),
        }
    }
}
