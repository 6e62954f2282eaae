//! Reading lines and longer runs of text.

use super::stream_access::{Content, Direction};
use super::text_args::{TextKind, code_cell};
use super::{Builtin, det};
use crate::exception::Outcome;
use crate::machine::Machine;
use crate::stream::{Input, Next, StreamId};
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det(
        "read_line_to_string(+Stream, -Line)",
        "Reads a line without its line end, or end_of_file.",
        |m, args| read_line(m, args, TextKind::String),
    ),
    det("read_line_to_codes(+Stream, -Codes)", "As read_line_to_string/2, giving codes.", |m, args| {
        read_line(m, args, TextKind::Codes)
    }),
    det(
        "read_line_to_codes(+Stream, -Codes, ?Tail)",
        "Reads a line with its line end, in front of Tail, which is [] at the end of Stream.",
        read_line_to_difference_list,
    ),
    det("read_stream_to_codes(+Stream, -Codes)", "Reads the rest of Stream.", read_stream_to_codes),
    det(
        "read_stream_to_codes(+Stream, -Codes, ?Tail)",
        "Reads the rest of Stream, in front of Tail.",
        read_stream_to_codes,
    ),
    det(
        "read_string(+Stream, ?Length, -String)",
        "Reads up to Length characters, or all that are left if Length is unbound.",
        read_string,
    ),
    det(
        "read_string(+Stream, +Separators, +Padding, -Separator, -String)",
        "Reads up to one of the Separators (Separator is its code, or -1) and strips Padding from both ends.",
        read_field,
    ),
    det(
        "peek_string(+Stream, +Length, -String)",
        "String is the next Length characters, left unread.",
        peek_string,
    ),
    det(
        "read_pending_codes(+Stream, -Codes, ?Tail)",
        "Reads the input that has already arrived, in front of Tail, which is [] at the end of Stream.",
        |m, args| read_pending(m, args, TextKind::Codes),
    ),
    det(
        "read_pending_chars(+Stream, -Chars, ?Tail)",
        "As read_pending_codes/3, giving characters.",
        |m, args| read_pending(m, args, TextKind::Chars),
    ),
    det("fill_buffer(+Stream)", "Waits until Stream has input, or has ended.", fill_buffer),
    det("copy_stream_data(+In, +Out)", "Copies the rest of In to Out.", copy_stream_data),
    det(
        "copy_stream_data(+In, +Out, +Length)",
        "Copies up to Length characters from In to Out.",
        copy_stream_data,
    ),
];

fn read_line(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome {
    let id = m.input_arg(args[0])?;
    match m.read_line(id)? {
        Some(line) => m.unify_text(args[1], kind, line.trim_end_matches(['\n', '\r'])),
        None => m.unify(args[1], atom!("end_of_file")),
    }
}

/// Unifies the second argument with the list of `text` in front of the third, which `is_last` closes.
fn unify_piece(m: &mut Machine, args: &[Cell], kind: TextKind, text: &str, is_last: bool) -> Outcome {
    let tail = args.get(2).copied().unwrap_or(Cell::NIL);
    if is_last && !m.unify(tail, Cell::NIL)? {
        return Ok(false);
    }
    let list = m.text_list(kind, text, tail)?;
    m.unify(args[1], list)
}

fn read_line_to_difference_list(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.input_arg(args[0])?;
    let line = m.read_line(id)?.unwrap_or_default();
    unify_piece(m, args, TextKind::Codes, &line, !line.ends_with('\n'))
}

/// Fewer than `length` characters only at the end of the stream.
fn read_up_to(m: &mut Machine, id: StreamId, length: usize) -> Outcome<String> {
    let (mut text, mut left) = (String::new(), length);
    if left > 0 {
        let last = m.read_until(id, &mut text, |_| {
            left -= 1;
            left == 0
        })?;
        text.extend(last);
    }
    Ok(text)
}

fn read_stream_to_codes(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.input_arg(args[0])?;
    let text = read_up_to(m, id, usize::MAX)?;
    unify_piece(m, args, TextKind::Codes, &text, false)
}

fn read_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.input_arg(args[0])?;
    let length = m.optional_arg(args[1], Machine::size_arg)?;
    let text = read_up_to(m, id, length.unwrap_or(usize::MAX))?;
    Ok((length.is_some() || m.unify(args[1], Cell::size(text.chars().count()))?)
        && m.unify_text(args[2], TextKind::String, &text)?)
}

fn read_field(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.input_arg(args[0])?;
    let (separators, padding) = (m.text_arg(args[1])?, m.text_arg(args[2])?);
    let (mut text, mut started) = (String::new(), false);
    // Leading padding is passed over even where it is a separator too.
    let separator = m.read_until(id, &mut text, |c| {
        started |= !padding.contains(c);
        started && separators.contains(c)
    })?;
    Ok(m.unify(args[3], separator.map_or(Cell::int(-1), code_cell))?
        && m.unify_text(args[4], TextKind::String, text.trim_matches(|c| padding.contains(c)))?)
}

fn peek_string(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (id, length) = (m.input_arg(args[0])?, m.size_arg(args[1])?);
    m.begin_read(id)?;
    while (m.look_ahead(id).len() < length || m.look_ahead(id).chars().take(length).count() < length)
        && m.fetch(id, Input::extend_ahead)?.is_some()
    {}
    let text: String = m.look_ahead(id).chars().take(length).collect();
    m.unify_text(args[2], TextKind::String, &text)
}

/// Takes up to `limit` of the characters that are buffered.
fn take_buffered(input: &mut Input, limit: usize) -> String {
    let next = || if let Next::Item(c) = input.take_char() { Some(c) } else { None };
    std::iter::from_fn(next).take(limit).collect()
}

fn read_pending(m: &mut Machine, args: &[Cell], kind: TextKind) -> Outcome {
    let id = m.input_arg(args[0])?;
    let at_end = m.fetch(id, Input::peek_char)?.is_none();
    let text = take_buffered(m.input_mut(id)?, usize::MAX);
    unify_piece(m, args, kind, &text, at_end)
}

fn fill_buffer(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.stream_for(Some(args[0]), Direction::Input, Content::Any)?;
    m.fetch(id, Input::peek_byte).map(|_| true)
}

/// A binary stream has a character for each byte, so this copies those too.
fn copy_stream_data(m: &mut Machine, args: &[Cell]) -> Outcome {
    let from = m.stream_for(Some(args[0]), Direction::Input, Content::Any)?;
    let to = m.stream_for(Some(args[1]), Direction::Output, Content::Any)?;
    let mut left = args.get(2).map_or(Ok(usize::MAX), |&length| m.size_arg(length))?;
    m.begin_read(from)?;
    while left > 0 && m.fetch(from, Input::peek_char)?.is_some() {
        let text = take_buffered(m.input_mut(from)?, left);
        left -= text.chars().count();
        m.put_text(to, &text)?;
    }
    Ok(true)
}
