//! How large a formula is and will become, so that a step which would fill memory is never taken.

use crate::logic::formula::{Atomic, Formula, Name, Quantifier, Term};

/// A long name counts as a symbol for each so many bytes, since it is written out at each use.
const NAME_BYTES: usize = 32;

fn of_name(name: &str) -> usize {
    1 + name.len() / NAME_BYTES
}

fn of_application(name: &str, args: &[Term], of_variable: &impl Fn(&Name) -> usize) -> usize {
    let of_term = |term: &Term| match term {
        Term::Variable(name) => of_variable(name),
        Term::Function(name, args) => of_application(name, args, of_variable),
    };
    args.iter().map(of_term).fold(of_name(name), usize::saturating_add)
}

pub fn of_atomic(atomic: &Atomic) -> usize {
    of_application(&atomic.predicate, &atomic.args, &|name| of_name(name))
}

pub fn as_written(formula: &Formula) -> usize {
    let mut size = 0;
    formula.each_atomic(&mut |atomic| size += of_atomic(atomic));
    size
}

pub fn without_iff(formula: &Formula) -> usize {
    let parts = formula.parts().map(without_iff).fold(0, usize::saturating_add);
    match formula {
        Formula::Truth(_) => 1,
        Formula::Atomic(atomic) => of_atomic(atomic),
        Formula::Iff(..) => parts.saturating_mul(2),
        _ => parts,
    }
}

/// At least the symbols in the clauses of a formula whose `¬` stand before atoms.
pub fn as_clauses(formula: &Formula) -> usize {
    let mut scope = Scope::default();
    scope.measure(formula).symbols.saturating_add(scope.skolem_symbols)
}

#[derive(Clone, Copy)]
struct Size {
    clauses: usize,
    symbols: usize,
}

impl Size {
    fn and(self, other: Size) -> Size {
        let symbols = self.symbols.saturating_add(other.symbols);
        Size { clauses: self.clauses.saturating_add(other.clauses), symbols }
    }

    fn or(self, other: Size) -> Size {
        let copies = |of: Size, by: Size| of.symbols.saturating_mul(by.clauses);
        let symbols = copies(self, other).saturating_add(copies(other, self));
        Size { clauses: self.clauses.saturating_mul(other.clauses), symbols }
    }
}

#[derive(Default)]
struct Scope<'a> {
    /// Each with the size of what will stand for it, the innermost last.
    variables: Vec<(&'a Name, usize)>,
    /// The size of the `∀` variables among them.
    universal_symbols: usize,
    /// In the list of Skolem terms.
    skolem_symbols: usize,
}

impl<'a> Scope<'a> {
    fn measure(&mut self, formula: &'a Formula) -> Size {
        match formula {
            Formula::Truth(_) => Size { clauses: 1, symbols: 1 },
            Formula::Atomic(Atomic { predicate, args }) => {
                let of_variable = |name: &Name| {
                    let bound = self.variables.iter().rfind(|(variable, _)| *variable == name);
                    bound.map_or(1, |&(_, size)| size)
                };
                Size { clauses: 1, symbols: of_application(predicate, args, &of_variable) }
            }
            Formula::Or(parts) => {
                parts.iter().map(|part| self.measure(part)).fold(Size { clauses: 1, symbols: 0 }, Size::or)
            }
            Formula::Quantified(quantifier, variable, body) => self.quantified(*quantifier, variable, body),
            _ => formula
                .parts()
                .map(|part| self.measure(part))
                .fold(Size { clauses: 0, symbols: 0 }, Size::and),
        }
    }

    fn quantified(&mut self, quantifier: Quantifier, variable: &'a Name, body: &'a Formula) -> Size {
        let outer = self.universal_symbols;
        let (own, total) = match quantifier {
            Quantifier::Forall => (of_name(variable), &mut self.universal_symbols),
            Quantifier::Exists => (1 + outer, &mut self.skolem_symbols),
        };
        *total += own;
        self.variables.push((variable, own));
        let size = self.measure(body);
        self.variables.pop();
        self.universal_symbols = outer;
        size
    }
}
