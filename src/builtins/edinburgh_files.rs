//! `see/1`, `tell/1` and their kin, which name files in place of streams.

use super::stream_access::{Content, Direction};
use super::{Builtin, det};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::stream::{Mode, StreamId};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("see(+File)", "Makes File the current input, opening it unless see/1 has already.", |m, args| {
        switch_to(m, args[0], Mode::Read)
    }),
    det("seeing(-Stream)", "Stream is the current input, or user.", |m, args| {
        unify_current(m, args[0], Direction::Input)
    }),
    det("seen", "Closes the current input and returns to the one before it.", |m, _| {
        finish(m, Direction::Input)
    }),
    det("tell(+File)", "Makes File the current output, opening it unless tell/1 has already.", |m, args| {
        switch_to(m, args[0], Mode::Write)
    }),
    det("append(+File)", "As tell/1, but adds to the end of File.", |m, args| {
        switch_to(m, args[0], Mode::Append)
    }),
    det("telling(-Stream)", "Stream is the current output, or user.", |m, args| {
        unify_current(m, args[0], Direction::Output)
    }),
    det("told", "Closes the current output and returns to the one before it.", |m, _| {
        finish(m, Direction::Output)
    }),
];

#[derive(Clone, Copy)]
struct OpenFile {
    name: Option<Atom>,
    direction: Direction,
    stream: StreamId,
    /// What was current when it was opened.
    previous: StreamId,
}

#[derive(Default)]
struct OpenFiles(Vec<OpenFile>);

fn current(m: &mut Machine, direction: Direction) -> &mut StreamId {
    match direction {
        Direction::Input => &mut m.streams.current_input,
        Direction::Output => &mut m.streams.current_output,
    }
}

/// Forgets those that have been closed since.
fn open_files(m: &mut Machine) -> &mut Vec<OpenFile> {
    let mut files = std::mem::take(m.state::<OpenFiles>());
    files.0.retain(|file| m.streams.get(file.stream).is_some());
    let kept = m.state::<OpenFiles>();
    *kept = files;
    &mut kept.0
}

fn switch_to(m: &mut Machine, file: Cell, mode: Mode) -> Outcome {
    let direction = if mode == Mode::Read { Direction::Input } else { Direction::Output };
    let name = m.heap.any_text(file).map(|text| Atom::new(&text));
    let is_same = |open: &&OpenFile| name.is_some() && open.name == name && open.direction == direction;
    let stream = if file == atom!("user").into() || m.stream_id(file).is_some() || m.stream_arg(file).is_ok()
    {
        m.stream_for(Some(file), direction, Content::Any)?
    } else if let Some(open) = open_files(m).iter().find(is_same) {
        open.stream
    } else {
        let (stream, previous) = (m.open_stream(file, mode, Cell::NIL)?, *current(m, direction));
        open_files(m).push(OpenFile { name, direction, stream, previous });
        stream
    };
    *current(m, direction) = stream;
    Ok(true)
}

fn unify_current(m: &mut Machine, term: Cell, direction: Direction) -> Outcome {
    let stream = *current(m, direction);
    if stream == m.streams.user_input() || stream == m.streams.user_output() {
        m.unify(term, atom!("user"))
    } else {
        m.unify_stream(term, stream)
    }
}

fn finish(m: &mut Machine, direction: Direction) -> Outcome {
    let stream = *current(m, direction);
    let previous = open_files(m).iter().find(|file| file.stream == stream).map(|file| file.previous);
    let closed = m.close_stream(stream);
    if let Some(previous) = previous.filter(|&previous| m.streams.get(previous).is_some()) {
        *current(m, direction) = previous;
    }
    closed.map(|()| true)
}
