//! A conversion to conjunctive normal form, as JSON.

use serde_json::{Value, json};

use crate::logic::clause::Clause;
use crate::logic::formula::Formula;
use crate::logic::normal_form::NormalForm;

pub fn json(form: &NormalForm) -> String {
    let made = &form.conversion.clauses;
    let each = |show: fn(&Clause) -> Value| Value::from_iter(made.clauses.iter().map(show));
    let mut object = json!({
        "formula": format!("{:#}", form.formula),
        "clauses": each(|clause| clause.literals.iter().map(|literal| format!("{literal:#}")).collect()),
        "kinds": each(|clause| clause.kind().name().into()),
        "implications": each(|clause| clause.implication().map(|rule| format!("{rule:#}")).into()),
        "encoding": if made.definitions.is_empty() { "distribution" } else { "tseitin" },
        "remarks": form.remarks(),
    });
    if form.is_traced {
        let step =
            |(name, formula): &(&str, Formula)| json!({"step": name, "formula": format!("{formula:#}")});
        object["steps"] = form.conversion.steps.iter().map(step).collect();
    }
    format!("{object}\n")
}
