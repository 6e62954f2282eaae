//! The one gate between a program and the files, commands and environment of the computer.

use std::env;
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use hashbrown::HashMap;

use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::shell;
use crate::stream::{Buffering, Input, Mode, Origin, Output, Sink, Stream, StreamId, describe_io_error};
use crate::term::{Atom, Cell};

/// The variables that the program has set or removed. They stay out of the process's own environment,
/// which cannot be changed safely while other threads run.
#[derive(Default)]
struct Environment(HashMap<String, Option<String>>);

impl Machine {
    /// Does `work`, which is to `action` the `kind` of thing called `name`. Every built-in that opens,
    /// changes or lists a file, or runs a command, does it here.
    pub fn on_host<T>(
        &self,
        action: Atom,
        kind: Atom,
        name: Cell,
        work: impl FnOnce() -> io::Result<T>,
    ) -> Outcome<T> {
        work().map_err(|error| {
            let exception = match error.kind() {
                ErrorKind::NotFound | ErrorKind::NotADirectory => Exception::existence(kind, name),
                ErrorKind::InvalidInput => Exception::domain(kind, name),
                ErrorKind::InvalidFilename => Exception::representation(atom!("max_path_length")),
                _ => Exception::permission(action, kind, name),
            };
            exception.because(describe_io_error(&error, None))
        })
    }

    /// `on_host`, for the file that the text `name` stands for.
    pub fn on_file<T>(
        &self,
        action: Atom,
        kind: Atom,
        name: Cell,
        work: impl FnOnce(&Path) -> io::Result<T>,
    ) -> Outcome<T> {
        let path = self.text_arg(name)?;
        self.on_host(action, kind, name, || work(Path::new(&*path)))
    }

    /// `on_host`, for a command line, or with `None` for an interactive shell.
    pub fn on_command<T>(
        &mut self,
        line: Option<Cell>,
        work: impl FnOnce(&mut Command) -> io::Result<T>,
    ) -> Outcome<T> {
        let mut command = shell(line.map(|line| self.text_arg(line)).transpose()?.as_deref());
        for (name, value) in &self.state::<Environment>().0 {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        self.flush_stream(StreamId::STANDARD_OUTPUT)?;
        self.on_host(atom!("execute"), atom!("command"), line.unwrap_or(atom!("shell").into()), || {
            work(&mut command)
        })
    }

    pub fn environment_variable(&mut self, name: Cell) -> Outcome<Option<String>> {
        let text = self.text_arg(name)?;
        let changed = self.state::<Environment>().0.get(&*text).cloned();
        let inherited = || env::var_os(&*text).map(|value| value.to_string_lossy().into_owned());
        self.on_host(atom!("inspect"), atom!("environment_variable"), name, || {
            Ok(changed.unwrap_or_else(inherited))
        })
    }

    pub fn change_environment(&mut self, name: String, value: Option<String>) {
        self.state::<Environment>().0.insert(name, value);
    }

    /// A stream from the output of a command, or to its input.
    pub fn open_pipe(&mut self, line: Cell, mode: Mode) -> Outcome<Stream> {
        self.on_command(Some(line), |command| {
            Ok(if mode == Mode::Read {
                Input::new(Origin::Reader(Box::new(Pipe(command.stdout(Stdio::piped()).spawn()?)))).into()
            } else {
                let pipe = Pipe(command.stdin(Stdio::piped()).spawn()?);
                Output::new(Sink::Writer(Box::new(pipe)), Buffering::Full).into()
            })
        })
    }
}

/// A running command. Closing its stream waits for it to end.
struct Pipe(Child);

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.stdout.as_mut().map_or(Ok(0), |output| output.read(buffer))
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.stdin.as_mut().map_or(Ok(0), |input| input.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        self.0.stdout = None;
        _ = self.0.wait();
    }
}
