//! Commands, environment variables and sleep.

use std::thread;
use std::time::{Duration, Instant};

use super::text_args::TextKind;
use super::{Builtin, det};
use crate::clock::WAIT_STEP;
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("getenv(+Name, -Value)", "The environment variable Name has this Value.", getenv),
    det(
        "setenv(+Name, +Value)",
        "Sets an environment variable, for getenv/2 and for commands.",
        set_variable,
    ),
    det("unsetenv(+Name)", "Removes an environment variable.", set_variable),
    det("shell", "Runs an interactive shell.", shell),
    det("shell(+Command)", "Runs Command in the shell, and succeeds if its status is 0.", shell),
    det("shell(+Command, -Status)", "Runs Command in the shell, which ends with Status.", shell),
    det("sleep(+Seconds)", "Waits for this many Seconds.", sleep),
];

fn getenv(m: &mut Machine, args: &[Cell]) -> Outcome {
    match m.environment_variable(args[0])? {
        Some(value) => m.unify_text(args[1], TextKind::Atom, &value),
        None => Ok(false),
    }
}

fn set_variable(m: &mut Machine, args: &[Cell]) -> Outcome {
    let name = m.text_arg(args[0])?;
    if name.is_empty() || name.contains(['=', '\0']) {
        return Err(Exception::domain(atom!("environment_variable"), args[0]));
    }
    let value = args.get(1).map(|&value| m.text_arg(value)).transpose()?;
    let (name, value) = (name.into_owned(), value.map(String::from));
    m.host.set_variable(name, value);
    Ok(true)
}

fn shell(m: &mut Machine, args: &[Cell]) -> Outcome {
    let command = m.start_command(args.first().copied(), None)?;
    let status = m.await_command(command)?;
    let code = status.code().ok_or_else(|| {
        let command = args.first().copied().unwrap_or(atom!("shell").into());
        Exception::error(atom!("shell"), &[command.into(), atom!("signal").into()])
            .because(status.to_string())
    })?;
    m.unify(args.get(1).copied().unwrap_or(Cell::int(0)), Cell::int(code.into()))
}

fn sleep(m: &mut Machine, args: &[Cell]) -> Outcome {
    let length = Duration::try_from_secs_f64(m.real_arg(args[0])?.max(0.0)).unwrap_or(Duration::MAX);
    m.flush_stream(StreamId::STANDARD_OUTPUT)?;
    let start = Instant::now();
    while let Some(left) = length.checked_sub(start.elapsed()) {
        thread::sleep(left.min(WAIT_STEP));
        m.check_interrupts()?;
    }
    Ok(true)
}
