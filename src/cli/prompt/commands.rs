//! The commands of the prompt. Each starts with a colon, so that none clashes with a predicate.

use super::{Prompt, SCREEN, explain, forward, logic, tree};
use crate::cli::load_for_prompt;
use crate::exception::{Outcome, Unwind};
use crate::prover::knowledge;
use crate::spelling::nearest;

pub struct Command {
    pub name: &'static str,
    /// As the help shows it.
    argument: &'static str,
    summary: &'static str,
    /// Gets the rest of the line, without a final full stop.
    run: fn(&mut Prompt, &str) -> Outcome<()>,
}

pub const COMMANDS: &[Command] = &[
    Command { name: "help", argument: "[NAME]", summary: "show this, or what a predicate does", run: help },
    Command { name: "tree", argument: "[GOAL]", summary: "draw the SLD tree", run: tree::run },
    Command {
        name: "trace",
        argument: "[GOAL]",
        summary: "show every step of the search",
        run: explain::trace,
    },
    Command {
        name: "why",
        argument: "[GOAL]",
        summary: "prove each answer, or the last one shown",
        run: explain::why,
    },
    Command {
        name: "whynot",
        argument: "[GOAL]",
        summary: "explain why there is no answer",
        run: explain::whynot,
    },
    Command {
        name: "unify",
        argument: "T1 = T2",
        summary: "unify step by step; `--apart` renames first",
        run: explain::unify,
    },
    Command {
        name: "forward",
        argument: "[GOAL]",
        summary: "trace forward chaining, a round at a time",
        run: forward::run,
    },
    Command {
        name: "prove",
        argument: "FORMULA",
        summary: "decide whether it follows; `--method M` and `--trace` may be added",
        run: logic::prove,
    },
    Command {
        name: "cnf",
        argument: "FORMULA",
        summary: "convert it to clauses, step by step",
        run: logic::cnf,
    },
    Command {
        name: "save",
        argument: "FILE",
        summary: "write the last explanation, as in `:save proof.svg`",
        run: explain::save,
    },
    Command {
        name: "load",
        argument: "FILE",
        summary: "load a program, as `[file].` does, or a .kb file",
        run: load,
    },
    Command { name: "reload", argument: "", summary: "load again the files that have changed", run: reload },
    Command { name: "quit", argument: "", summary: "leave, as `halt.` and Ctrl-D do", run: quit },
];

const INTRODUCTION: &str = "\
Type a query and end it with a full stop, as in `member(X, [a, b]).`
After an answer, `;` or space gives the next, `a` gives all, and Enter stops.
Tab completes a name, Up recalls a query, and Ctrl-C stops one.
Facts and rules go in a file, or after `[user].`; `apropos(word).` finds predicates.

";

/// The name and the argument, if the entry is a command.
pub fn split(entry: &str) -> Option<(&str, &str)> {
    let command = entry.strip_prefix(':').filter(|rest| rest.starts_with(char::is_alphabetic))?;
    let (name, rest) = command.split_at(command.find(|c: char| !c.is_alphabetic()).unwrap_or(command.len()));
    Some((name, rest.trim().strip_suffix('.').unwrap_or(rest).trim()))
}

/// For an entry that is no query, and would be a command if it had a colon.
pub fn advice_on_colon(entry: &str) -> Option<String> {
    let (name, rest) = entry.split_once(' ')?;
    (COMMANDS.iter().any(|command| command.name == name) && rest.starts_with(char::is_alphabetic))
        .then(|| format!("a command starts with a colon: `:{entry}`"))
}

/// A command may be cut short, as long as no other starts the same way.
pub(super) fn run(prompt: &mut Prompt, name: &str, argument: &str) -> Outcome<()> {
    let begun: Vec<&Command> = COMMANDS.iter().filter(|command| command.name.starts_with(name)).collect();
    if let Some(command) = begun.iter().find(|command| command.name == name || begun.len() == 1) {
        return (command.run)(prompt, argument);
    }
    let near = nearest(name, COMMANDS.iter().map(|command| (command.name, command.name)));
    let help =
        near.first().map_or(":help lists the commands".to_owned(), |near| format!("did you mean :{near}?"));
    prompt.refuse(&format!("unknown command :{name}"), &help);
    Ok(())
}

fn help(prompt: &mut Prompt, topic: &str) -> Outcome<()> {
    if !topic.is_empty() {
        let last_query = prompt.last_query.take();
        let outcome = prompt.ask(&format!("help(({topic}))"));
        prompt.last_query = last_query;
        return outcome;
    }
    let line = |command: &Command| {
        format!("  :{:<16}{}\n", format!("{} {}", command.name, command.argument), command.summary)
    };
    prompt.m.put_text(SCREEN, &(INTRODUCTION.to_owned() + &COMMANDS.iter().map(line).collect::<String>()))
}

fn load(prompt: &mut Prompt, file: &str) -> Outcome<()> {
    let file = file.trim_matches(['\'', '"']);
    if file.is_empty() {
        prompt.refuse(":load needs a file", "name it, as in `:load family.pl`");
    } else if load_for_prompt(prompt.m, &[file.to_owned()])? {
        prompt.m.print_aside(&format!("% loaded {file}\n"));
    }
    Ok(())
}

fn reload(prompt: &mut Prompt, _: &str) -> Outcome<()> {
    let mut files = prompt.m.scoped(|m| m.reload_changed())?;
    files.extend(knowledge::reload_changed(prompt.m)?);
    let news = if files.is_empty() {
        "no file has changed".to_owned()
    } else {
        format!("loaded {}", files.join(", "))
    };
    prompt.m.print_aside(&format!("% {news}\n"));
    Ok(())
}

fn quit(_: &mut Prompt, _: &str) -> Outcome<()> {
    Err(Unwind::Halt(0).into())
}
