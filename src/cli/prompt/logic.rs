//! `:prove` and `:cnf`.

use clap::Parser;

use super::Prompt;
use crate::cli::logic::prove::Manner;
use crate::exception::Outcome;
use crate::logic::normal_form::NormalForm;
use crate::logic::read;
use crate::message::{Diagnostic, Severity};
use crate::phrase::counted;
use crate::prover::question::{self, Question};
use crate::render::explanation::Explanation;

const TRACE: &str = "--trace";
const OPTIONS: &str = "the options are --method M, --trace, --depth N and --limit N";

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
struct Options {
    #[command(flatten)]
    manner: Manner,
}

/// The words of the options, which may stand before or after the formula, and the formula.
fn split_options(text: &str) -> (Vec<&str>, String) {
    let (mut options, mut formula) = (Vec::new(), String::new());
    let mut words = text.split_inclusive(' ');
    while let Some(word) = words.next() {
        if !word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic)) {
            formula += word;
            continue;
        }
        options.push(word.trim());
        if word.trim() != TRACE && !word.contains('=') {
            options.extend(words.by_ref().map(str::trim).find(|value| !value.is_empty()));
        }
    }
    (options, formula.trim().to_owned())
}

pub(super) fn prove(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    let (options, formula) = split_options(text);
    let manner = match Options::try_parse_from(options) {
        Ok(_) if formula.is_empty() => {
            prompt.refuse(":prove needs a formula", "write it as in `:prove P & Q => P.`");
            return Ok(());
        }
        Ok(options) => options.manner,
        Err(error) => {
            let text = error.to_string();
            let first = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
            prompt.refuse(&Vec::from_iter(first.split_whitespace()).join(" "), OPTIONS);
            return Ok(());
        }
    };
    let Question { problem, left_out } = question::pose(prompt.m, &formula);
    let Ok(problem) = problem.map_err(|error| prompt.m.report(*error)) else { return Ok(()) };
    if let Some(first) = left_out.first() {
        let message = format!("the proof goes without {} of the program", counted(left_out.len(), "clause"));
        prompt.m.report(
            Diagnostic::new(Severity::Note, "not_pure", message).at(first.place).note(&first.message),
        );
    }
    // The picture is for `:save`.
    let finding = manner.prove(prompt.m, &problem, true)?;
    finding.map_or(Ok(()), |finding| prompt.show(Explanation::Finding(finding)))
}

/// It always shows the steps.
pub(super) fn cnf(prompt: &mut Prompt, text: &str) -> Outcome<()> {
    let text = text.trim_start_matches(TRACE).trim_end_matches(TRACE).trim();
    if text.is_empty() {
        prompt.refuse(":cnf needs a formula", "write it as in `:cnf P <=> Q | R.`");
        return Ok(());
    }
    match read::sentence(text) {
        Ok(formula) => {
            let form = NormalForm::of(&formula, true, &mut || prompt.m.check_interrupts())?;
            prompt.show(Explanation::NormalForm(form))
        }
        Err(error) => {
            let fault = prompt.m.syntax_fault(&error, text);
            prompt.m.report_fault(*fault)
        }
    }
}
