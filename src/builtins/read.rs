//! Reading terms from streams and from text.

use super::read_request::{OnError, Passage, Request};
use super::text_args::{TextKind, atom_char, char_cell};
use super::{Builtin, Solutions, det, nondet};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::stream::StreamId;
use crate::syntax::conversion::Conversions;
use crate::syntax::read::search_clause_end;
use crate::syntax::write::WriteOptions;
use crate::term::Cell;

pub const BUILTINS: &[Builtin] = &[
    det(
        "read(-Term)",
        "Term is the next term of the current input, up to its full stop, or end_of_file.",
        |m, args| read_term(m, None, args[0], Cell::NIL, OnError::Raise),
    ),
    det(
        "read(+Stream, -Term)",
        "Term is the next term of Stream, up to its full stop, or end_of_file.",
        |m, args| read_term(m, Some(args[0]), args[1], Cell::NIL, OnError::Raise),
    ),
    det("read_term(-Term, +Options)", "As read_term/3, from the current input.", |m, args| {
        read_term(m, None, args[0], args[1], OnError::Raise)
    }),
    det(
        "read_term(+Stream, -Term, +Options)",
        "As read/2. Options: variable_names(-Pairs), variables(-List), singletons(-Pairs), term_position(-Start), \
         subterm_positions(-Layout), comments(-Pairs), module(+Module), double_quotes(+Form), back_quotes(+Form) \
         and syntax_errors(+Action), which is error, fail, quiet or dec10.",
        |m, args| read_term(m, Some(args[0]), args[1], args[2], OnError::Raise),
    ),
    det(
        "read_clause(+Stream, -Term, +Options)",
        "As read_term/3, but reports a syntax error and goes on to the next clause.",
        |m, args| read_term(m, Some(args[0]), args[1], args[2], OnError::Skip),
    ),
    det(
        "read_term_from_atom(+Text, -Term, +Options)",
        "Term is what Text spells, read with the Options of read_term/3.",
        |m, args| read_text(m, args[0], args[1], args[2]),
    ),
    det(
        "atom_to_term(+Text, -Term, -Bindings)",
        "Term is what Text spells, and Bindings has a Name = Variable for each of its variables.",
        atom_to_term,
    ),
    det(
        "term_to_atom(?Term, ?Atom)",
        "Atom spells Term: it is read if given, else written quoted.",
        |m, args| convert(m, args[0], args[1], TextKind::Atom),
    ),
    det(
        "term_string(?Term, ?String)",
        "String spells Term: it is read if given, else written quoted.",
        |m, args| convert(m, args[0], args[1], TextKind::String),
    ),
    det(
        "char_conversion(+From, +To)",
        "While the flag char_conversion is true, read/1 and consulting read an unquoted From as To.",
        char_conversion,
    ),
    nondet(
        "current_char_conversion(?From, ?To)",
        "From is read as To, by char_conversion/2.",
        current_char_conversion,
    ),
];

fn read_term(m: &mut Machine, stream: Option<Cell>, term: Cell, options: Cell, on_error: OnError) -> Outcome {
    stream.map(|stream| m.bound_arg(stream)).transpose()?;
    let request = Request::new(m, options, on_error)?;
    let stream = match stream {
        Some(stream) => m.input_arg(stream)?,
        None => m.current_input()?,
    };
    loop {
        let start = Some(m.streams.position(stream));
        let text = take_clause(m, stream)?;
        match request.answer(m, &Passage { text: &text, start }, term)? {
            None if request.on_error == OnError::Skip => {}
            answer => return Ok(answer == Some(true)),
        }
    }
}

/// Takes the text up to the next full stop off the stream, or all that is left if there is none.
fn take_clause(m: &mut Machine, stream: StreamId) -> Outcome<String> {
    m.begin_read(stream)?;
    let conversions = m.flags.char_conversion.then(|| m.state::<Conversions>().clone());
    let (mut from, mut exhausted) = (0, false);
    loop {
        let original = m.look_ahead(stream);
        let converted = conversions.as_ref().map(|conversions| conversions.apply(original));
        let text = converted.as_deref().unwrap_or(original);
        match search_clause_end(text, from, m.flags.iso) {
            Err(restart) if !exhausted => (from, exhausted) = (restart, !m.look_further(stream)?),
            end => {
                let clause = text[..end.unwrap_or(text.len())].to_owned();
                let length = match converted {
                    Some(_) => original.chars().zip(clause.chars()).map(|(c, _)| c.len_utf8()).sum(),
                    None => clause.len(),
                };
                m.consume(stream, length);
                if end.is_err() {
                    m.pass_end(stream);
                }
                return Ok(clause);
            }
        }
    }
}

fn read_text(m: &mut Machine, text: Cell, term: Cell, options: Cell) -> Outcome {
    let text = if text == Cell::NIL { m.atomic_text_arg(text)? } else { m.text_arg(text)? };
    let request = Request::new(m, options, OnError::Raise)?;
    Ok(request.answer(m, &Passage { text: &text, start: None }, term)? == Some(true))
}

fn atom_to_term(m: &mut Machine, args: &[Cell]) -> Outcome {
    let option = m.heap.compound(atom!("variable_names"), &[args[2]]);
    let options = m.heap.list([option]);
    read_text(m, args[0], args[1], options)
}

fn convert(m: &mut Machine, term: Cell, text: Cell, kind: TextKind) -> Outcome {
    if !text.is_var() {
        return read_text(m, text, term, Cell::NIL);
    }
    let written = WriteOptions { numbervars: false, ..m.write_options().quoted() }.whole_text(&m.heap, term);
    m.unify_text(text, kind, &written.ok_or_else(|| m.unfinished_text())?)
}

fn char_conversion(m: &mut Machine, args: &[Cell]) -> Outcome {
    m.bound_arg(args[0]).and(m.bound_arg(args[1]))?;
    let character = |term| atom_char(term).ok_or_else(|| Exception::representation(atom!("character")));
    let (from, to) = (character(args[0])?, character(args[1])?);
    m.state::<Conversions>().set(from, to);
    Ok(true)
}

fn current_char_conversion(m: &mut Machine, args: &[Cell]) -> Outcome<Solutions> {
    let character =
        |_: &Machine, term| atom_char(term).ok_or_else(|| Exception::type_error(atom!("character"), term));
    let (from, _) = (m.optional_arg(args[0], character)?, m.optional_arg(args[1], character)?);
    let conversions = m.state::<Conversions>();
    let pairs =
        from.map_or_else(|| conversions.pairs().collect(), |from| vec![(from, conversions.get(from))]);
    Solutions::each(pairs, |m, args, (from, to)| {
        Ok(m.unify(args[0], char_cell(from))? && m.unify(args[1], char_cell(to))?)
    })
}
