//! `stream_property/2`.

use super::stream_open::{BINARY, BUFFERINGS, EOF_ACTIONS, MODES, NEWLINES};
use super::{Builtin, Solutions, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::{Channel, Input, Next, Stream, StreamId};
use crate::term::{Atom, Cell, Functor};

pub const BUILTINS: &[Builtin] = &[nondet(
    "stream_property(?Stream, ?Property)",
    "Stream is open and has Property, such as alias(A), file_name(F), mode(M), position(P) or input.",
    stream_property,
)];

/// In the order in which they are given.
const PROPERTIES: [Functor; 16] = [
    Functor::new(atom!("file_name"), 1),
    Functor::new(atom!("mode"), 1),
    Functor::new(atom!("input"), 0),
    Functor::new(atom!("output"), 0),
    Functor::new(atom!("alias"), 1),
    Functor::new(atom!("position"), 1),
    Functor::new(atom!("end_of_stream"), 1),
    Functor::new(atom!("eof_action"), 1),
    Functor::new(atom!("reposition"), 1),
    Functor::new(atom!("type"), 1),
    Functor::new(atom!("file_no"), 1),
    Functor::new(atom!("buffer"), 1),
    Functor::new(atom!("tty"), 1),
    Functor::new(atom!("encoding"), 1),
    Functor::new(atom!("bom"), 1),
    Functor::new(atom!("newline"), 1),
];

fn stream_property(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let streams = match m.optional_arg(args[0], Machine::open_stream_arg)? {
        Some(id) => vec![id],
        None => m.streams.available().collect(),
    };
    let wanted = m.heap.as_callable(args[1]).filter(|property| PROPERTIES.contains(&property.functor));
    if wanted.is_none() && !args[1].is_var() && m.flags.iso {
        return Err(Exception::domain(atom!("stream_property"), args[1]));
    }
    // Sifted now, so that the last match leaves no choice point.
    let mut found = Vec::new();
    for id in streams {
        for property in PROPERTIES.into_iter().filter(|&any| wanted.is_none_or(|only| only.functor == any)) {
            for value in values(m, id, property.name()) {
                let term = property_term(m, id, property, value);
                found.extend(m.heap.can_unify(args[1], term).then_some((id, property, value)));
            }
        }
    }
    let enumerates_streams = args[0].is_var();
    Solutions::each(found, move |m, args, (id, property, value)| {
        let term = property_term(m, id, property, value);
        Ok((!enumerates_streams || m.unify_stream(args[0], id)?) && m.unify(args[1], term)?)
    })
}

fn property_term(m: &mut Machine, id: StreamId, property: Functor, value: Cell) -> Cell {
    let value =
        if property.name() == atom!("position") { m.position_term(m.streams.position(id)) } else { value };
    m.heap.callable(property.name(), &[value][..property.arity()])
}

/// Atomic values only, as they are kept between answers; `true` stands in for a position or for no argument.
fn values(m: &mut Machine, id: StreamId, name: Atom) -> Vec<Cell> {
    match name {
        atom!("alias") => m.streams.aliases_of(id).map(Cell::from).collect(),
        atom!("file_no") => id.is_standard().then_some(Cell::int(id.0 as i64)).into_iter().collect(),
        _ => m.streams.get_mut(id).and_then(|stream| value(stream, name)).into_iter().collect(),
    }
}

fn value(stream: &mut Stream, name: Atom) -> Option<Cell> {
    Some(match (name, &mut stream.channel) {
        (atom!("input"), Channel::In(_)) | (atom!("output"), Channel::Out(_)) | (atom!("position"), _) => {
            Cell::TRUE
        }
        (atom!("file_name"), _) => stream.file_name?.into(),
        (atom!("mode"), _) => MODES.name(stream.mode),
        (atom!("end_of_stream"), Channel::In(input)) => end_of_stream(input, stream.reposition).into(),
        (atom!("eof_action"), _) => EOF_ACTIONS.name(stream.eof_action),
        (atom!("reposition"), _) => Cell::boolean(stream.reposition),
        (atom!("type"), _) => BINARY.name(stream.binary),
        (atom!("buffer"), Channel::Out(output)) => BUFFERINGS.name(output.buffering),
        (atom!("tty"), _) if stream.is_terminal => Cell::TRUE,
        (atom!("encoding"), _) => Atom::new(stream.encoding().name()).into(),
        (atom!("bom"), _) if stream.file_name.is_some() && !stream.binary => Cell::boolean(stream.has_mark),
        (atom!("newline"), _) => NEWLINES.name(stream.newline()),
        _ => return None,
    })
}

/// Reads ahead only where that cannot wait.
fn end_of_stream(input: &mut Input, never_waits: bool) -> Atom {
    if never_waits && input.peek_byte() == Next::Unknown {
        // The next read meets the same error, and raises it.
        _ = input.fill();
    }
    match input.peek_byte() {
        _ if input.past_end => atom!("past"),
        Next::End => atom!("at"),
        _ => atom!("not"),
    }
}
