//! Scripts that complete the command in a shell.

use clap::{Command, CommandFactory};
use clap_complete::Shell;

use super::{Arguments, public_verbs};

pub fn script(shell: Shell) -> String {
    let whole = Arguments::command();
    // The generators would offer hidden verbs, and zsh's finds no verb after a list of files.
    let options = whole.get_arguments().filter(|option| !option.is_positional() && !option.is_hide_set());
    let mut command = Command::new("ponens")
        .version(env!("CARGO_PKG_VERSION"))
        .disable_help_subcommand(true)
        .args(options)
        .subcommands(public_verbs(&whole));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "ponens", &mut script);
    with_files(shell, &String::from_utf8_lossy(&script))
}

/// Where a verb may stand, so may files. The other shells turn to those by themselves.
fn with_files(shell: Shell, script: &str) -> String {
    match shell {
        Shell::Fish => format!("{script}complete -c ponens -n __fish_ponens_needs_command -F\n"),
        Shell::Zsh => script.replacen(":: :_ponens_commands", ":: :{_ponens_commands; _files}", 1).replacen(
            "        esac\n",
            "(*)\n_files\n;;\n        esac\n",
            1,
        ),
        _ => script.to_owned(),
    }
}
