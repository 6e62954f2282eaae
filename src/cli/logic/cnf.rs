//! `ponens cnf`: a formula as clauses.

use clap::Args;

use crate::cli::Status;
use crate::cli::explain::Format;
use crate::cli::output::Destination;
use crate::exception::Outcome;
use crate::logic::normal_form::NormalForm;
use crate::logic::read;
use crate::machine::Machine;
use crate::render::explanation::Explanation;

/// Convert a formula to conjunctive normal form
#[derive(Args)]
pub struct Cnf {
    /// Such as "B11 <=> (P12 | P21)"
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// Show each step of the conversion
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    destination: Destination<Format>,
}

impl Cnf {
    pub(in crate::cli) fn run(self, m: &mut Machine) -> Outcome<Status> {
        let formula = match read::sentence(&self.formula) {
            Ok(formula) => formula,
            Err(error) => {
                let fault = m.syntax_fault(&error, &self.formula);
                return m.report_fault(*fault).map(|()| Status::Error);
            }
        };
        let explanation =
            Explanation::NormalForm(NormalForm::of(&formula, self.trace, &mut || m.check_interrupts())?);
        self.destination.page(m)?.write(m, &explanation).map(|()| Status::Success)
    }
}
