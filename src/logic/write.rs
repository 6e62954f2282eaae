//! Formulas as text: `{}` with the symbols of the textbooks, `{:#}` in ASCII. Both read back.

use std::fmt::{Display, Formatter, Result};

use super::clause::{Clause, Literal};
use super::formula::{Atomic, Formula, Quantifier, Term, is_spelled_as_variable};
use super::read::is_plain_name;

fn symbol(f: &mut Formatter, textbook: &str, ascii: &str) -> Result {
    f.write_str(if f.alternate() { ascii } else { textbook })
}

fn separated<T>(
    f: &mut Formatter,
    items: impl IntoIterator<Item = T>,
    (textbook, ascii): (&str, &str),
    write: impl Fn(T, &mut Formatter) -> Result,
) -> Result {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            symbol(f, textbook, ascii)?;
        }
        write(item, f)?;
    }
    Ok(())
}

const OR: (&str, &str) = (" ∨ ", " | ");

fn application(f: &mut Formatter, name: &str, is_plain: bool, args: &[Term]) -> Result {
    if is_plain {
        f.write_str(name)?
    } else {
        write!(f, "'{}'", name.replace('\'', "''"))?
    }
    if !args.is_empty() {
        f.write_str("(")?;
        separated(f, args, (", ", ","), Term::fmt)?;
        f.write_str(")")?;
    }
    Ok(())
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Term::Variable(name) => f.write_str(name),
            Term::Function(name, args) => {
                let looks_like_variable = args.is_empty() && is_spelled_as_variable(name);
                application(f, name, is_plain_name(name, true) && !looks_like_variable, args)
            }
        }
    }
}

impl Display for Atomic {
    fn fmt(&self, f: &mut Formatter) -> Result {
        application(f, &self.predicate, is_plain_name(&self.predicate, false), &self.args)
    }
}

impl Display for Literal {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if !self.is_positive {
            symbol(f, "¬", "~")?;
        }
        self.atomic.fmt(f)
    }
}

impl Display for Clause {
    fn fmt(&self, f: &mut Formatter) -> Result {
        if self.literals.is_empty() {
            return symbol(f, "□", "False");
        }
        separated(f, &self.literals, OR, Literal::fmt)
    }
}

impl Formula {
    fn write_bracketed(&self, f: &mut Formatter, needs_brackets: bool) -> Result {
        if !needs_brackets {
            return self.fmt(f);
        }
        f.write_str("(")?;
        self.fmt(f)?;
        f.write_str(")")
    }

    /// As the textbooks do, this brackets `∧` inside `∨`, though it binds tighter.
    fn write_operand(&self, f: &mut Formatter) -> Result {
        self.write_bracketed(f, !matches!(self, Formula::Truth(_) | Formula::Atomic(_) | Formula::Not(_)))
    }

    fn write_side(&self, f: &mut Formatter) -> Result {
        self.write_bracketed(
            f,
            matches!(self, Formula::Implies(..) | Formula::Iff(..) | Formula::Quantified(..)),
        )
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Formula::Truth(value) => f.write_str(if *value { "True" } else { "False" }),
            Formula::Atomic(atomic) => atomic.fmt(f),
            Formula::Not(body) => {
                symbol(f, "¬", "~")?;
                body.write_operand(f)
            }
            Formula::And(parts) => separated(f, parts, (" ∧ ", " & "), Formula::write_operand),
            Formula::Or(parts) => separated(f, parts, OR, Formula::write_operand),
            Formula::Implies(..) => separated(f, self.parts(), (" ⇒ ", " => "), Formula::write_side),
            Formula::Iff(..) => separated(f, self.parts(), (" ⇔ ", " <=> "), Formula::write_side),
            Formula::Quantified(quantifier, variable, body) => {
                match quantifier {
                    Quantifier::Forall => symbol(f, "∀", "forall ")?,
                    Quantifier::Exists => symbol(f, "∃", "exists ")?,
                }
                f.write_str(variable)?;
                symbol(f, " ", ". ")?;
                body.fmt(f)
            }
        }
    }
}
