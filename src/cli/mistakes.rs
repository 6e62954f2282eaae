//! What someone probably meant by a command line that does not work as it was typed.

use std::path::Path;

use clap::{CommandFactory, ValueEnum};

use super::Arguments;
use super::help::public_verbs;
use crate::message::{Diagnostic, Severity};
use crate::platform::has_extension;
use crate::spelling::nearest;

/// The verbs by which other programs do what ponens does with none.
const IDLE_VERBS: [&str; 5] = ["run", "repl", "load", "consult", "exec"];
/// Extensions, what such a file holds, and the command that reads it.
const OTHER_FILES: [(&[&str], &str, &str); 3] = [
    (&["kb"], "formulas", "ponens prove FILE FORMULA"),
    (&["cnf", "dimacs"], "DIMACS clauses", "ponens sat FILE"),
    (&["csv", "tsv"], "a table", "ponens query --facts FILE GOAL"),
];
/// Extensions that promise something other than plain text.
const FORMATS: [&str; 12] =
    ["csv", "docx", "dot", "gif", "html", "jpeg", "jpg", "json", "pdf", "png", "svg", "tex"];

/// For a first word that is the name of no file.
pub fn misspelt_verb(word: &str) -> Option<Diagnostic> {
    let command = Arguments::command();
    let verbs = public_verbs(&command).map(|verb| verb.get_name()).chain(["--help", "--version"]);
    let meant = match IDLE_VERBS.contains(&word) {
        true => "FILE",
        false => nearest(word, verbs.map(|verb| (verb.trim_matches('-'), verb))).pop()?,
    };
    let message = format!("`{word}` is neither a command nor a file");
    Some(Diagnostic::new(Severity::Error, "command", message).help(format!("did you mean `ponens {meant}`?")))
}

/// For the words between the files and `--`, when all that follows is the prompt.
pub fn goal_as_argument(words: &[String]) -> Option<Diagnostic> {
    let word = words.first()?;
    let help = if public_verbs(&Arguments::command()).any(|verb| verb.get_name() == word) {
        format!("a command comes before the files: `ponens {word} FILE ...`")
    } else if word.contains('(') {
        format!("for its answers, use `ponens query FILE \"{}\"`", words.join(" "))
    } else {
        return None;
    };
    let message = format!("`{word}` is not run, but passed to the program in the flag argv");
    Some(Diagnostic::new(Severity::Note, "command", message).help(help))
}

/// For a command whose last word is a file. `what` should stand there, as `sample` does.
pub fn missing_goal(words: &[String], what: &str, sample: &str) -> Diagnostic {
    let (files, others): (Vec<&str>, _) =
        words.iter().map(String::as_str).partition(|word| Path::new(word).is_file());
    let (fault, goal) = match others[..] {
        [goal] if !has_extension(goal, &["pl", "kb"]) => ("must come last", goal),
        _ => ("is missing", sample),
    };
    Diagnostic::new(Severity::Error, "no_goal", format!("the {what} {fault}"))
        .help(format!("put it after the files, in quotes: {} \"{goal}\"", files.join(" ")))
}

/// For a word that was taken for a file and could not be loaded.
pub fn advice_on_file(word: &str) -> Option<String> {
    let path = Path::new(word);
    if path.is_dir() {
        Some(format!("it is a folder; name the files in it, as in {}/*.pl", word.trim_end_matches('/')))
    } else if !path.exists() && path.extension().is_none() && word.contains(['(', '\'', ',', '=']) {
        let advice = "if that is a goal or a piece of one, put the whole goal in double quotes after the files; \
            `forward` takes it after --goal";
        Some(advice.to_owned())
    } else {
        None
    }
}

/// For a file that had errors as a Prolog program.
pub fn other_kind_of_file(file: &str) -> Option<Diagnostic> {
    let (_, content, command) =
        OTHER_FILES.iter().find(|(extensions, ..)| has_extension(file, extensions))?;
    let diagnostic =
        Diagnostic::new(Severity::Note, "command", format!("{file} was read as a Prolog program"));
    Some(diagnostic.help(format!("if it holds {content}, use `{}`", command.replace("FILE", file))))
}

/// For tests that have failed, if a `.plt` file is all that was given and its program is beside it.
pub fn tests_without_program(files: &[String]) -> Option<Diagnostic> {
    let [tests] = files else { return None };
    let program = Path::new(tests).with_extension("pl");
    (has_extension(tests, &["plt"]) && program.is_file()).then(|| {
        Diagnostic::new(Severity::Note, "command", format!("{tests} was named without its program"))
            .help(format!("unless it loads that itself, use `ponens test {} {tests}`", program.display()))
    })
}

/// For a file of results whose extension names none of the command's formats.
pub fn format_not_offered<F: ValueEnum>(file: &Path) -> Option<Diagnostic> {
    let formats = F::value_variants().iter().filter_map(F::to_possible_value);
    let offered = Vec::from_iter(formats.map(|format| format.get_name().to_owned()));
    let message =
        format!("{} gets plain text, since this command has no format of that name", file.display());
    let help = format!("the formats are {}", offered.join(", "));
    has_extension(file, &FORMATS).then(|| Diagnostic::new(Severity::Warning, "command", message).help(help))
}
