//! The host as built-ins use it, with waits that limits and Ctrl-C can end.

use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::clock::WAIT_STEP;
use crate::exception::{Exception, Outcome, Unwind};
use crate::host::{Child, ExitStatus, Host, Kind, Stdio};
use crate::machine::Machine;
use crate::stream::{Buffering, Input, Mode, Origin, Output, Sink, Stream, StreamId, host_error};
use crate::term::{Atom, Cell};

impl Machine {
    /// Does `work`, which is to `action` the `kind` of file that the text `name` stands for.
    pub fn on_file<T>(
        &self,
        action: Atom,
        kind: Atom,
        name: Cell,
        work: impl FnOnce(&Host, &Path) -> io::Result<T>,
    ) -> Outcome<T> {
        let path = self.text_arg(name)?;
        work(&self.host, Path::new(&*path)).map_err(|error| host_error(action, kind, name, &error))
    }

    /// Does `work` on a file. If that is a special one, it does so on another thread, and waits.
    pub fn await_file<T: Send + 'static>(
        &mut self,
        path: &Path,
        work: impl FnOnce(&Host, &Path) -> io::Result<T> + Send + 'static,
    ) -> Outcome<io::Result<T>> {
        if !matches!(self.host.kind(path), Ok(Some(Kind::Special))) {
            return Ok(work(&self.host, path));
        }
        let (host, path) = (self.host.clone(), path.to_owned());
        self.await_work(move || work(&host, &path))
    }

    /// For what cannot be told to stop: it is left behind if a limit or Ctrl-C ends the wait.
    pub fn await_work<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> Outcome<io::Result<T>> {
        let (sender, receiver) = mpsc::channel();
        if let Err(error) = thread::Builder::new().spawn(move || _ = sender.send(work())) {
            return Ok(Err(error));
        }
        loop {
            match receiver.recv_timeout(WAIT_STEP) {
                Err(RecvTimeoutError::Timeout) => self.check_interrupts()?,
                done => return Ok(done.unwrap_or_else(|error| Err(io::Error::other(error)))),
            }
        }
    }

    pub fn environment_variable(&self, name: Cell) -> Outcome<Option<String>> {
        let value = self.host.variable(&self.text_arg(name)?);
        value.map_err(|error| host_error(atom!("inspect"), atom!("environment_variable"), name, &error))
    }

    /// Starts a command line, or with `None` an interactive shell. With a mode, it gets a pipe for us to use so.
    pub fn start_command(&mut self, line: Option<Cell>, pipe: Option<Mode>) -> Outcome<Child> {
        let text = line.map(|line| self.text_arg(line).map(String::from)).transpose()?;
        self.flush_stream(StreamId::STANDARD_OUTPUT)?;
        let child = self.host.command(text.as_deref()).and_then(|mut command| match pipe {
            None => command.spawn(),
            Some(Mode::Read) => command.stdout(Stdio::piped()).spawn(),
            Some(_) => command.stdin(Stdio::piped()).spawn(),
        });
        child.map_err(|error| command_error(line, &error))
    }

    /// A limit kills the command. Ctrl-C has reached it too, and it may have a use for that.
    pub fn await_command(&mut self, mut child: Child) -> Outcome<ExitStatus> {
        let (mut pause, mut outcome) = (Duration::from_micros(100), Ok(()));
        loop {
            let ended = child.try_wait().map_err(|error| command_error(None, &error))?;
            match self.check_interrupts() {
                Err(exception) if exception.unwind() != Some(Unwind::Interrupt) => {
                    _ = child.kill().and_then(|()| child.wait());
                    return Err(exception);
                }
                checked => outcome = outcome.and(checked),
            }
            if let Some(status) = ended {
                return outcome.map(|()| status);
            }
            thread::sleep(pause);
            pause = WAIT_STEP.min(pause + pause / 4);
        }
    }

    /// A stream from the output of a command, or to its input.
    pub fn open_pipe(&mut self, line: Cell, mode: Mode) -> Outcome<Stream> {
        let mut child = self.start_command(Some(line), Some(mode))?;
        let stream = match (child.stdout.take(), child.stdin.take()) {
            (Some(output), _) => Origin::relayed(output).map(|origin| Input::new(origin).into()),
            (_, Some(input)) => Sink::relayed(input).map(|sink| Output::new(sink, Buffering::Full).into()),
            (None, None) => Err(ErrorKind::BrokenPipe.into()),
        };
        Ok(Stream { command: Some(child), ..stream.map_err(|error| command_error(Some(line), &error))? })
    }
}

fn command_error(line: Option<Cell>, error: &io::Error) -> Exception {
    host_error(atom!("execute"), atom!("command"), line.unwrap_or(atom!("shell").into()), error)
}
