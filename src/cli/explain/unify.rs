//! `ponens unify`: the most general unifier of two terms, step by step.

use clap::Args;
use hashbrown::HashMap;

use super::Format;
use crate::answer::Fault;
use crate::cli::Status;
use crate::cli::output::Destination;
use crate::exception::Outcome;
use crate::explain::unification::{Unification, unification};
use crate::machine::Machine;
use crate::render::explanation::Explanation;
use crate::syntax::read::ReadTerm;

/// Unify two terms, step by step
#[derive(Args)]
pub struct Unify {
    /// The left term
    #[arg(value_name = "TERM", allow_negative_numbers = true)]
    left: String,
    /// The right term; a variable's name means the same in both
    #[arg(value_name = "TERM", allow_negative_numbers = true)]
    right: String,
    /// First rename the variables of the right term that the left one has too
    #[arg(long)]
    apart: bool,
    #[command(flatten)]
    destination: Destination<Format>,
}

impl Unify {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let unification = match m.scoped(|m| Ok(self.solve(m)))? {
            Ok(unification) => unification,
            Err(fault) => return m.report_fault(*fault).map(|()| Status::Error),
        };
        let status = Status::of(unification.has_unified());
        self.destination.page(m)?.write(m, &Explanation::Unification(unification)).map(|()| status)
    }

    fn solve(&self, m: &mut Machine) -> Result<Unification, Box<Fault>> {
        let (left, right) = (read(m, &self.left)?, read(m, &self.right)?);
        let known: HashMap<_, _> = left.variables.iter().map(|named| (named.name, named.cell)).collect();
        for named in &right.variables {
            if let Some(&same) = known.get(&named.name) {
                m.heap.unify(named.cell, same);
            }
        }
        Ok(unification(m, left.term, right.term, &[left.variables, right.variables].concat(), self.apart))
    }
}

fn read(m: &mut Machine, text: &str) -> Result<ReadTerm, Box<Fault>> {
    m.read_one(text)?.ok_or_else(|| {
        m.refusal(
            "not_one_term",
            "this is not exactly one term",
            "give two terms, each in quotes, as in `ponens unify 'f(X)' 'f(a)'`".to_owned(),
        )
    })
}

/// Of the prompt's `T1 = T2`, which `--apart` may precede or follow.
pub(in crate::cli) fn equation(m: &mut Machine, text: &str) -> Result<Unification, Box<Fault>> {
    let without_option = text.strip_prefix("--apart").or_else(|| text.strip_suffix("--apart"));
    let read = m.read_one(without_option.unwrap_or(text))?;
    match read.and_then(|read| Some((m.heap.match_args(read.term, atom!("="))?, read.variables))) {
        Some(([left, right], variables)) => {
            Ok(unification(m, left, right, &variables, without_option.is_some()))
        }
        None => Err(m.refusal(
            "not_an_equation",
            ":unify needs an equation",
            "write it as in `:unify f(X, b) = f(a, Y).`".to_owned(),
        )),
    }
}
