//! From what a machine has loaded, and the text of a query, to a problem.

use hashbrown::HashSet;

use super::{knowledge, pure};
use crate::logic::formula::{Formula, Name};
use crate::logic::{Problem, read};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};

pub struct Question {
    pub problem: Result<Problem, Box<Diagnostic>>,
    /// An error for each Prolog clause that the problem lacks, because it is not pure.
    pub left_out: Vec<Diagnostic>,
}

/// The sentences are those of the `.kb` files and the pure clauses of the program.
pub fn pose(m: &mut Machine, text: &str) -> Question {
    let mut sentences = knowledge::sentences(m);
    let program = pure::program(m);
    let formula = read::sentence(text).map_err(|error| Box::new(m.syntax_fault(&error, text).diagnostic));
    let is_prolog = !program.sentences.is_empty() && (sentences.is_empty() || formula.is_err());
    let query = if is_prolog { as_goal(m, text, formula, &program.constants) } else { formula };
    let problem = query.map(|query| {
        let equality = pure::reflexivity(m, &program.sentences, &query);
        sentences.extend(program.sentences.into_iter().chain(equality));
        Problem { sentences, query }
    });
    Question { problem, left_out: program.refusals }
}

/// The text as a Prolog goal, unless it is meant as the formula.
fn as_goal(
    m: &mut Machine,
    text: &str,
    formula: Result<Formula, Box<Diagnostic>>,
    constants: &HashSet<Name>,
) -> Result<Formula, Box<Diagnostic>> {
    let scope = m.enter_scope();
    let read = m.read_one(text).ok().flatten();
    let goal = read.map(|read| pure::query(m, read.term, &read.variables));
    m.leave_scope(&scope);
    match (goal, formula) {
        (Some(Ok(goal)), Ok(formula)) if is_meant_as_goal(&goal, &formula, constants) => Ok(goal),
        (Some(Ok(goal)), Err(_)) => Ok(goal),
        (Some(Err(obstacle)), Err(_)) => Err(Box::new(Diagnostic::new(
            Severity::Error,
            "not_pure",
            format!("the query is not pure: {obstacle}"),
        ))),
        (_, formula) => formula,
    }
}

/// Only an atomic formula reads both ways: Prolog takes `p => q` for a goal of `=>`/2. An argument such as
/// `x` is the formula's variable, unless the text has Prolog variables or the program has such a constant.
fn is_meant_as_goal(goal: &Formula, mut formula: &Formula, constants: &HashSet<Name>) -> bool {
    let mut variables = Vec::new();
    while let Formula::Quantified(_, name, body) = formula {
        variables.push(name);
        formula = body;
    }
    matches!(formula, Formula::Atomic(_))
        && (variables.is_empty()
            || !goal.is_ground()
            || variables.iter().any(|&name| constants.contains(name)))
}
