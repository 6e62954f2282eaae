//! Reading and writing single characters, codes and bytes.

use super::stream_access::{Content, Direction};
use super::text_args::{SPACES, atom_char, char_cell, code_cell, code_char};
use super::{Builtin, det};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::platform::RawTerminal;
use crate::stream::{Input, Next, Origin, StreamId};
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det("get_char(-Char)", "Reads the next character, or end_of_file.", get_char),
    det("get_char(+Stream, -Char)", "Reads the next character of Stream, or end_of_file.", get_char),
    det("peek_char(-Char)", "As get_char/1, but leaves the character unread.", peek_char),
    det("peek_char(+Stream, -Char)", "As get_char/2, but leaves the character unread.", peek_char),
    det("put_char(+Char)", "Writes a character.", put_char),
    det("put_char(+Stream, +Char)", "Writes a character to Stream.", put_char),
    det("get_code(-Code)", "Reads the code of the next character, or -1.", get_code),
    det("get_code(+Stream, -Code)", "Reads the code of the next character of Stream, or -1.", get_code),
    det("peek_code(-Code)", "As get_code/1, but leaves the character unread.", peek_code),
    det("peek_code(+Stream, -Code)", "As get_code/2, but leaves the character unread.", peek_code),
    det("put_code(+Code)", "Writes the character with this Code.", put_code),
    det("put_code(+Stream, +Code)", "Writes the character with this Code to Stream.", put_code),
    det("get_byte(-Byte)", "Reads the next byte, or -1.", get_byte),
    det("get_byte(+Stream, -Byte)", "Reads the next byte of Stream, or -1.", get_byte),
    det("peek_byte(-Byte)", "As get_byte/1, but leaves the byte unread.", peek_byte),
    det("peek_byte(+Stream, -Byte)", "As get_byte/2, but leaves the byte unread.", peek_byte),
    det("put_byte(+Byte)", "Writes a byte.", put_byte),
    det("put_byte(+Stream, +Byte)", "Writes a byte to Stream.", put_byte),
    det("nl", "Ends the line.", nl),
    det("nl(+Stream)", "Ends the line of Stream.", nl),
    det("tab(+Count)", "Writes Count spaces; Count is evaluated.", tab),
    det("tab(+Stream, +Count)", "Writes Count spaces to Stream.", tab),
    det("get_single_char(-Code)", "Reads one key, without showing it or waiting for Enter.", get_single_char),
    det("get0(-Code)", "The Edinburgh name of get_code/1.", get_code),
    det("get0(+Stream, -Code)", "The Edinburgh name of get_code/2.", get_code),
    det("get(-Code)", "Reads the code of the next character that is not blank, or -1.", get),
    det("get(+Stream, -Code)", "As get/1, from Stream.", get),
    det("put(+Char)", "Writes a character, given as a code or as text.", put),
    det("put(+Stream, +Char)", "As put/1, to Stream.", put),
    det("skip(+Char)", "Reads up to and including the next Char.", skip),
    det("skip(+Stream, +Char)", "As skip/1, on Stream.", skip),
];

const END_CODE: Cell = Cell::int(-1);
const END_CHAR: Cell = Cell::atom(atom!("end_of_file"));

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Take,
    Peek,
}

/// The stream, if the call names one, and the last argument.
#[inline]
fn split(args: &[Cell]) -> (Option<Cell>, Cell) {
    ((args.len() == 2).then(|| args[0]), args[args.len() - 1])
}

#[inline]
fn next<T>(
    m: &mut Machine,
    id: StreamId,
    access: Access,
    step: fn(&mut Input) -> Next<T>,
) -> Outcome<Option<T>> {
    m.begin_read(id)?;
    let item = m.fetch(id, step)?;
    if item.is_none() && access == Access::Take {
        m.pass_end(id);
    }
    Ok(item)
}

#[inline]
fn next_char(m: &mut Machine, id: StreamId, access: Access) -> Outcome<Option<char>> {
    match next(m, id, access, if access == Access::Take { Input::take_char } else { Input::peek_char })? {
        Some('\0') if m.flags.iso => Err(Exception::representation(atom!("character"))),
        c => Ok(c),
    }
}

fn get_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_char(m, args, Access::Take)
}

fn peek_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_char(m, args, Access::Peek)
}

fn read_char(m: &mut Machine, args: &[Cell], access: Access) -> Outcome {
    let (stream, target) = split(args);
    let id = m.stream_for(stream, Direction::Input, Content::Text)?;
    if !target.is_var() && target != END_CHAR && atom_char(target).is_none() {
        if m.flags.iso {
            return Err(Exception::type_error(atom!("in_character"), target));
        } else if !target.is_int() {
            return Err(Exception::type_error(atom!("character"), target));
        }
    }
    let c = next_char(m, id, access)?;
    m.unify(target, c.map_or(END_CHAR, char_cell))
}

fn get_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_code(m, args, Access::Take)
}

fn peek_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_code(m, args, Access::Peek)
}

fn read_code(m: &mut Machine, args: &[Cell], access: Access) -> Outcome {
    let (stream, target) = split(args);
    let id = m.stream_for(stream, Direction::Input, Content::Text)?;
    if m.flags.iso && !target.is_var() && target != END_CODE && code_char(target).is_none() {
        m.integer_arg(target)?;
        return Err(Exception::representation(atom!("in_character_code")));
    }
    let c = next_char(m, id, access)?;
    m.unify(target, c.map_or(END_CODE, code_cell))
}

fn get_byte(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_byte(m, args, Access::Take)
}

fn peek_byte(m: &mut Machine, args: &[Cell]) -> Outcome {
    read_byte(m, args, Access::Peek)
}

fn read_byte(m: &mut Machine, args: &[Cell], access: Access) -> Outcome {
    let (stream, target) = split(args);
    if !target.is_var() && !matches!(target.as_int(), Some(-1..=255)) {
        return Err(Exception::type_error(atom!("in_byte"), target));
    }
    let id = m.stream_for(stream, Direction::Input, Content::Bytes)?;
    let byte = next(m, id, access, if access == Access::Take { Input::take_byte } else { Input::peek_byte })?;
    m.unify(target, byte.map_or(END_CODE, |byte| Cell::int(byte.into())))
}

/// A code, or any text of one character.
fn loose_char_arg(m: &Machine, term: Cell) -> Outcome<char> {
    let only_char = || {
        let text = m.heap.any_text(term).filter(|_| !m.heap.is_number(term))?;
        text.parse().ok()
    };
    code_char(term).or_else(only_char).ok_or_else(|| Exception::expected(atom!("character"), term))
}

#[inline]
fn write_char(m: &mut Machine, args: &[Cell], read: fn(&Machine, Cell) -> Outcome<char>) -> Outcome {
    let (stream, term) = split(args);
    m.bound_arg(term)?;
    let id = m.stream_for(stream, Direction::Output, Content::Text)?;
    let c = read(m, term)?;
    m.put_text(id, c.encode_utf8(&mut [0; 4])).map(|()| true)
}

fn put(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_char(m, args, loose_char_arg)
}

fn put_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_char(m, args, |m, term| match atom_char(term) {
        Some(c) => Ok(c),
        None if m.flags.iso => Err(Exception::type_error(atom!("character"), term)),
        None => loose_char_arg(m, term),
    })
}

fn put_code(m: &mut Machine, args: &[Cell]) -> Outcome {
    write_char(m, args, |m, term| match code_char(term) {
        Some(c) => Ok(c),
        None if m.flags.iso => {
            m.integer_arg(term).and(Err(Exception::representation(atom!("character_code"))))
        }
        None => loose_char_arg(m, term),
    })
}

fn put_byte(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, term) = split(args);
    let byte = term.as_int().and_then(|value| u8::try_from(value).ok());
    let byte = byte.ok_or_else(|| Exception::expected(atom!("byte"), term))?;
    let id = m.stream_for(stream, Direction::Output, Content::Bytes)?;
    m.put_byte(id, byte).map(|()| true)
}

fn nl(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.stream_for(args.first().copied(), Direction::Output, Content::Text)?;
    m.put_text(id, "\n").map(|()| true)
}

fn tab(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, count) = split(args);
    let id = m.stream_for(stream, Direction::Output, Content::Text)?;
    let count = m.evaluate(count)?;
    let count = m.heap.put_number(&count);
    let mut left = usize::try_from(m.integer_arg(count)?).unwrap_or(0);
    while left > SPACES.len() {
        m.put_text(id, SPACES)?;
        m.check_interrupts()?;
        left -= SPACES.len();
    }
    m.put_text(id, &SPACES[..left]).map(|()| true)
}

/// Reads up to and including the first character that is `wanted`.
fn find_char(m: &mut Machine, id: StreamId, wanted: impl Fn(char) -> bool) -> Outcome<Option<char>> {
    loop {
        match next_char(m, id, Access::Take)? {
            Some(c) if !wanted(c) => {}
            found => return Ok(found),
        }
    }
}

fn get(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, target) = split(args);
    let id = m.stream_for(stream, Direction::Input, Content::Text)?;
    let c = find_char(m, id, |c| c > ' ' && !c.is_whitespace())?;
    m.unify(target, c.map_or(END_CODE, code_cell))
}

fn skip(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (stream, term) = split(args);
    let id = m.stream_for(stream, Direction::Input, Content::Text)?;
    let last = loose_char_arg(m, term)?;
    find_char(m, id, |c| c == last).map(|_| true)
}

/// Where keys cannot be read one at a time, the first character of a line stands for one.
fn get_single_char(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.streams.user_input();
    let keyboard = matches!(m.input_mut(id)?.origin(), Origin::Standard).then(RawTerminal::enter);
    let key = if keyboard.as_ref().is_some_and(RawTerminal::is_active) {
        m.read_key(id)?
    } else {
        m.read_line(id)?.and_then(|line| line.trim_start_matches([' ', '\t']).chars().next())
    };
    m.unify(args[0], key.map_or(END_CODE, code_cell))
}
