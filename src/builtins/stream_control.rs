//! Choosing the current streams, flushing, and moving within a stream.

use std::io::SeekFrom;

use super::stream_access::{Content, Direction};
use super::{Builtin, det, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::{Input, Position, StreamId};
use crate::term::{Atom, Cell};

pub const BUILTINS: &[Builtin] = &[
    det("current_input(?Stream)", "Stream is the current input.", |m, args| {
        unify_current(m, args[0], m.streams.current_input)
    }),
    det("current_output(?Stream)", "Stream is the current output.", |m, args| {
        unify_current(m, args[0], m.streams.current_output)
    }),
    det("set_input(+Stream)", "Makes Stream the current input.", set_input),
    det("set_output(+Stream)", "Makes Stream the current output.", set_output),
    det("is_stream(@Term)", "Term is an open stream or its alias.", |m, args| {
        Ok(m.stream_arg(args[0]).is_ok())
    }),
    det("flush_output", "Sends on what is buffered for the current output.", flush_output),
    det("flush_output(+Stream)", "Sends on what is buffered for Stream.", flush_output),
    det("flush", "The same as flush_output/0.", flush_output),
    det("ttyflush", "Sends on what is buffered for user_output.", |m, _| {
        m.flush_stream(m.streams.user_output()).map(|()| true)
    }),
    det("at_end_of_stream", "The current input has no more to read.", at_end_of_stream),
    det("at_end_of_stream(+Stream)", "Stream has no more to read.", at_end_of_stream),
    det(
        "set_stream_position(+Stream, +Position)",
        "Moves Stream to a Position that stream_property/2 gave.",
        set_stream_position,
    ),
    det(
        "seek(+Stream, +Offset, +From, -Location)",
        "Moves Stream to Offset bytes from bof, current or eof, which is Location bytes from its start.",
        seek,
    ),
    det("line_count(+Stream, -Line)", "Stream is on this Line, counted from 1.", |m, args| {
        unify_count(m, args, |at| at.line)
    }),
    det("line_position(+Stream, -Column)", "Stream is in this Column, counted from 0.", |m, args| {
        unify_count(m, args, |at| at.column)
    }),
    det("character_count(+Stream, -Count)", "Count characters have passed through Stream.", |m, args| {
        unify_count(m, args, |at| at.characters)
    }),
    det("byte_count(+Stream, -Count)", "Count bytes have passed through Stream.", |m, args| {
        unify_count(m, args, |at| at.bytes)
    }),
    reentrant(
        "with_output_to(+Sink, :Goal)",
        "Runs Goal once and gives its output to Sink: atom(A), string(S), codes(Cs) or chars(Cs).",
        with_output_to,
    ),
    det("prompt(-Old, +New)", "Changes the prompt that is shown when a program reads the terminal.", prompt),
    det("prompt1(+Prompt)", "Sets the prompt for the next line only.", prompt1),
];

impl Machine {
    /// `'$stream_position'(Characters, Line, Column, Bytes)`.
    pub fn position_term(&mut self, at: Position) -> Cell {
        let counts =
            [at.characters, at.line, at.column, at.bytes].map(|count| self.heap.integer(count as i64));
        self.heap.compound(atom!("$stream_position"), &counts)
    }

    fn position_arg(&self, term: Cell) -> Outcome<Position> {
        let counts = self.heap.match_args(self.bound_arg(term)?, atom!("$stream_position"));
        match counts.map(|counts| counts.map(|count| u64::try_from(count.as_int()?).ok())) {
            Some([Some(characters), Some(line), Some(column), Some(bytes)]) => {
                Ok(Position { characters, line, column, bytes })
            }
            _ => Err(Exception::domain(atom!("stream_position"), term)),
        }
    }

    /// `stream_arg`, where the standard allows no alias and has one error for all that is not an open stream.
    pub fn open_stream_arg(&self, term: Cell) -> Outcome<StreamId> {
        match self.stream_arg(term) {
            Ok(id) if self.stream_id(term).is_some() => Ok(id),
            _ if self.flags.iso => Err(Exception::domain(atom!("stream"), term)),
            other => other,
        }
    }
}

fn unify_current(m: &mut Machine, term: Cell, current: StreamId) -> Outcome {
    if term.is_var() { m.unify_stream(term, current) } else { Ok(m.open_stream_arg(term)? == current) }
}

fn set_input(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.streams.current_input = m.stream_for(Some(args[0]), Direction::Input, Content::Any)?;
    Ok(true)
}

fn set_output(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.streams.current_output = m.stream_for(Some(args[0]), Direction::Output, Content::Any)?;
    Ok(true)
}

fn flush_output(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.stream_for(args.first().copied(), Direction::Output, Content::Any)?;
    m.flush_stream(id).map(|()| true)
}

fn at_end_of_stream(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.stream_for(args.first().copied(), Direction::Input, Content::Any)?;
    Ok(m.fetch(id, Input::peek_byte)?.is_none())
}

fn move_stream(m: &mut Machine, stream: Cell, target: SeekFrom) -> Outcome<&mut Position> {
    let id = m.stream_arg(stream)?;
    if target != SeekFrom::Current(0) {
        if !m.stream_mut(id)?.reposition {
            return Err(Exception::permission(atom!("reposition"), atom!("stream"), stream));
        }
        let moved = m.stream_mut(id)?.seek(target);
        moved.map_err(|error| m.io_error(atom!("seek"), id, &error))?;
    }
    Ok(m.stream_mut(id)?.position_mut())
}

fn set_stream_position(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.bound_arg(args[1]).and(m.stream_arg(args[0]))?;
    let position = m.position_arg(args[1])?;
    *move_stream(m, args[0], SeekFrom::Start(position.bytes))? = position;
    Ok(true)
}

fn seek(m: &mut Machine, args: &[Cell]) -> Outcome {
    let offset = m.integer_arg(args[1])?;
    let target = match m.atom_arg(args[2])? {
        atom!("bof") => {
            SeekFrom::Start(offset.try_into().map_err(|_| Exception::domain(atom!("position"), args[1]))?)
        }
        atom!("current") => SeekFrom::Current(offset),
        atom!("eof") => SeekFrom::End(offset),
        other => return Err(Exception::domain(atom!("seek_method"), other)),
    };
    let location = move_stream(m, args[0], target)?.bytes;
    let location = m.heap.integer(location as i64);
    m.unify(args[3], location)
}

fn unify_count(m: &mut Machine, args: &[Cell], count: fn(Position) -> u64) -> Outcome {
    let position = m.streams.position(m.stream_arg(args[0])?);
    let count = m.heap.integer(count(position) as i64);
    m.unify(args[1], count)
}

fn with_output_to(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (module, goal) = m.qualified_arg(args[1]);
    if m.is_sink(args[0]) {
        return m.with_sink(args[0], |m, _| m.solve_once(module, goal));
    }
    if args[0].is_compound() && m.stream_id(args[0]).is_none() {
        return Err(Exception::domain(atom!("output_sink"), args[0]));
    }
    let id = m.output_arg(args[0])?;
    m.redirect_output(id, |m| m.solve_once(module, goal))
}

fn prompt(m: &mut Machine, args: &[Cell]) -> Outcome {
    let unified = m.unify(args[0], m.streams.prompt)?;
    if unified {
        m.streams.prompt = Atom::new(&m.text_arg(args[1])?);
    }
    Ok(unified)
}

fn prompt1(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.streams.first_prompt = Some(m.text_arg(args[0])?.into_owned());
    Ok(true)
}
