//! The steps that remove quantifiers, from a formula whose `¬` stand before atoms.

use hashbrown::HashSet;

use super::Purpose;
use super::names::Names;
use crate::logic::formula::{Formula, Name, Quantifier, Term, is_spelled_as_variable};

/// The values of the variables in scope, the innermost last.
#[derive(Default)]
struct Scope(Vec<(Name, Term)>);

impl Scope {
    fn value(&self, variable: &Name) -> Option<Term> {
        self.0.iter().rfind(|(name, _)| name == variable).map(|(_, value)| value.clone())
    }

    /// Rewrites each quantifier from the outside in. `bind` gives its variable a value: another
    /// variable keeps the quantifier, and any other term removes it.
    fn rewrite(
        &mut self,
        formula: Formula,
        bind: &mut impl FnMut(&Scope, Quantifier, &Name, &Formula) -> Term,
    ) -> Formula {
        match formula {
            Formula::Atomic(atomic) if !self.0.is_empty() => {
                Formula::Atomic(atomic.substitute(&|name| self.value(name)))
            }
            Formula::Quantified(quantifier, variable, body) => {
                let value = bind(self, quantifier, &variable, &body);
                self.0.push((variable, value));
                let body = self.rewrite(*body, bind);
                match self.0.pop() {
                    Some((_, Term::Variable(name))) => Formula::Quantified(quantifier, name, Box::new(body)),
                    _ => body,
                }
            }
            other => other.map_parts(|part| self.rewrite(part, bind)),
        }
    }
}

/// Gives each quantifier a variable of its own.
pub fn standardize(formula: Formula, names: &Names, purpose: Purpose) -> Formula {
    let mut written = HashSet::new();
    gather_bound(&formula, &mut written);
    let mut taken = HashSet::new();
    let mut spare = ["x", "y", "z", "u", "v", "w"]
        .map(Name::from)
        .into_iter()
        .chain((1..).map(|n| format!("x{n}").into()));
    Scope::default().rewrite(formula, &mut |_, _, variable, _| {
        // Once its quantifier is dropped, only the spelling shows a reader that it is a variable.
        let may_stay = purpose == Purpose::Solving || is_spelled_as_variable(variable);
        let renamed = if may_stay && taken.insert(variable.clone()) {
            None
        } else {
            spare.find(|name| !written.contains(name) && !names.is_symbol(name))
        };
        Term::Variable(renamed.unwrap_or_else(|| variable.clone()))
    })
}

fn gather_bound(formula: &Formula, found: &mut HashSet<Name>) {
    if let Formula::Quantified(_, variable, _) = formula {
        found.insert(variable.clone());
    }
    formula.parts().for_each(|part| gather_bound(part, found));
}

/// Replaces each `∃` variable by a new function of the `∀` variables around it, and records that.
pub fn skolemize(
    formula: Formula,
    names: &mut Names,
    purpose: Purpose,
    skolems: &mut Vec<(Name, Term)>,
) -> Formula {
    Scope::default().rewrite(formula, &mut |scope, quantifier, variable, body| {
        if quantifier == Quantifier::Forall {
            return Term::Variable(variable.clone());
        }
        let universals =
            scope.0.iter().map(|(_, value)| value).filter(|value| matches!(value, Term::Variable(_)));
        let mut args: Vec<Term> = universals.cloned().collect();
        if purpose == Purpose::Solving {
            let mut used = HashSet::new();
            for value in body.free_variables().iter().filter_map(|name| scope.value(name)) {
                value.each_subterm(&mut |term| _ = used.insert(term.clone()));
            }
            args.retain(|universal| used.contains(universal));
        }
        let skolem = Term::Function(names.new_symbol(if args.is_empty() { "C" } else { "F" }), args);
        skolems.push((variable.clone(), skolem.clone()));
        skolem
    })
}

pub fn drop_universals(formula: Formula) -> Formula {
    match formula {
        Formula::Quantified(_, _, body) => drop_universals(*body),
        other => other.map_parts(drop_universals),
    }
}
