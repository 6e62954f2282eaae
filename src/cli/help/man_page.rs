//! One man page for the command and all its verbs.

use std::io;

use clap::{Arg, Command, CommandFactory};
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, roman};

use super::{Arguments, examples, public_verbs};

const SUMMARY: &str = "a sound, fast Prolog that explains its answers";
const DESCRIPTION: [&str; 3] = [
    "ponens runs ISO and SWI-Prolog programs. It unifies with the occurs check on, answers where standard \
     Prolog loops, and shows how an answer was reached, backward or forward.",
    "With no command, it loads the files, runs the goals and opens the prompt. There, :help lists the keys \
     and commands, help(Name) describes a predicate and apropos(Word) finds one.",
    "Results go to standard output, and messages to standard error. The full manual is in the folder docs \
     of the source, and the files of the examples are in its folder examples.",
];
const STATUSES: &[(&str, &str)] = &[
    ("0", "There was an answer, the formula is entailed, the tests passed, or there is nothing to report."),
    ("1", "No answer, not entailed, a failed goal or test, or findings of check."),
    ("2", "An error, or the time limit."),
    ("3", "prove gave up."),
    ("10, 20", "sat found a model, or showed that there is none."),
    ("N", "The program called halt(N)."),
];
const VARIABLES: &[(&str, &str)] = &[
    ("NO_COLOR", "Turns colour off, unless it is empty."),
    ("PONENS_HISTORY", "The file for the history of the prompt; none if it is empty."),
    ("PONENS_NATIVE", "false turns native code off."),
    ("PONENS_THREADS", "How many threads forward chaining uses."),
    ("XDG_STATE_HOME", "The folder that holds ponens/history by default; ~/.local/state if it is not set."),
];

pub fn source() -> String {
    let command = Arguments::command().mut_args(with_choices_in_line);
    let man = Man::new(command.clone().about(SUMMARY)).title("PONENS").date("\"\"");
    let mut page = section(&man, Man::render_title);
    page += &section(&man, Man::render_name_section);
    page += &section(&man, Man::render_synopsis_section);
    page += &paragraphs("DESCRIPTION", &DESCRIPTION);
    page += &section(&man, Man::render_options_section);
    page += &Roff::new().control("SH", ["COMMANDS"]).to_roff();
    page.extend(public_verbs(&command).map(verb));
    page += &Roff::new().control("SH", ["EXAMPLES"]).to_roff();
    page += &examples_of(&command);
    page += &definitions("EXIT STATUS", STATUSES);
    page + &definitions("ENVIRONMENT", VARIABLES)
}

fn section(man: &Man, render: fn(&Man, &mut dyn io::Write) -> io::Result<()>) -> String {
    let mut text = Vec::new();
    render(man, &mut text).expect("a vector takes every write");
    String::from_utf8_lossy(&text).into_owned()
}

/// Choices that need no explanation need no list.
fn with_choices_in_line(option: Arg) -> Arg {
    let choices = option.get_possible_values();
    if !option.get_action().takes_values()
        || choices.is_empty()
        || choices.iter().any(|choice| choice.get_help().is_some())
    {
        return option;
    }
    let names = Vec::from_iter(choices.iter().map(|choice| choice.get_name())).join(", ");
    let help = format!("{} [possible values: {names}]", option.get_help().cloned().unwrap_or_default());
    option.help(help).hide_possible_values(true)
}

/// What would be a page of its own, as a subsection.
fn verb(verb: &Command) -> String {
    let name = format!("ponens {}", verb.get_name());
    let mut verb = verb.clone().bin_name(&name).disable_help_flag(true).mut_args(with_choices_in_line);
    let usage = verb.render_usage().to_string();
    let about = verb.get_about().map(|about| format!("{about}.")).unwrap_or_default();
    let mut roff = Roff::new();
    roff.control("SS", [usage.trim_start_matches("Usage: ")]).text([roman(about)]);
    let options = section(&Man::new(verb.clone()), Man::render_options_section);
    roff.to_roff() + &options.replace(".SH OPTIONS\n", "") + &examples_of(&verb)
}

fn examples_of(command: &Command) -> String {
    let mut roff = Roff::new();
    for (purpose, line) in examples::of(command.get_name()) {
        roff.control("PP", []).text([roman(format!("{purpose}:"))]);
        roff.control("RS", ["4"]).control("nf", []).text([bold(*line)]).control("fi", []).control("RE", []);
    }
    roff.to_roff()
}

fn paragraphs(heading: &str, texts: &[&str]) -> String {
    let mut roff = Roff::new();
    roff.control("SH", [heading]);
    for text in texts {
        roff.control("PP", []).text([roman(*text)]);
    }
    roff.to_roff()
}

fn definitions(heading: &str, rows: &[(&str, &str)]) -> String {
    let mut roff = Roff::new();
    roff.control("SH", [heading]);
    for (name, meaning) in rows {
        roff.control("TP", []).text([bold(*name)]).text([roman(*meaning)]);
    }
    roff.to_roff()
}
