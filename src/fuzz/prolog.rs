//! Prolog text, in both dialects.

use super::Input;
use crate::flags::Flags;
use crate::message::Diagnostic;
use crate::syntax::operators::{Operator, Operators, Specifier};
use crate::syntax::read::{Layout, ReadOptions, Reader, clause_end, comments, parse_number};
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Cell, Heap};

/// The standard table has no postfix operator, and few that are words.
const MORE_OPERATORS: &[(&str, u16, Specifier)] = &[
    ("e", 200, Specifier::Xf),
    ("!", 200, Specifier::Yf),
    ("p", 200, Specifier::Fy),
    ("p", 700, Specifier::Xfy),
    ("q", 1000, Specifier::Fx),
    ("q", 999, Specifier::Yf),
];

pub fn check(bytes: &[u8]) {
    let Some(input) = Input::decode(bytes) else { return };
    let (text, mut operators) = (input.text(), Operators::default());
    for &(name, priority, specifier) in MORE_OPERATORS {
        operators.define(atom!("user"), Atom::new(name), Operator { priority, specifier });
    }
    assert!(clause_end(text).is_none_or(|end| text.is_char_boundary(end)));
    assert!(comments(text).all(|comment| comment.of(text).starts_with(['%', '/'])));
    for iso in [false, true] {
        let mut flags = Flags::default();
        flags.set_iso(iso);
        parse_number(text, iso);
        read_clauses(&input, &ReadOptions::new(&operators, atom!("user"), &flags));
    }
}

fn read_clauses(input: &Input, options: &ReadOptions) {
    let (mut reader, mut heap, mut from) = (Reader::default(), Heap::default(), 0);
    loop {
        let mut layout = Layout::default();
        let next = match reader.read_with_layout(&mut heap, input.text(), from, options, Some(&mut layout)) {
            Ok(None) => return,
            Ok(Some(read)) => {
                assert!(layout.span_at(&[]).is_some_and(|span| !span.of(input.text()).is_empty()));
                check_round_trip(&mut heap, read.term, options);
                read.span.end as usize
            }
            Err(error) => {
                input.check_message(&Diagnostic::syntax(&error, input.source));
                error.resume
            }
        };
        assert!(next > from, "the reader stands still at {from}");
        from = next;
    }
}

/// What is written with quotes reads back as the same term.
fn check_round_trip(heap: &mut Heap, term: Cell, options: &ReadOptions) {
    let quoted = WriteOptions::plain(options.operators).quoted();
    for (ignore_ops, spacing) in [(false, false), (false, true), (true, false)] {
        let style = WriteOptions { ignore_ops, spacing, iso: options.iso, numbervars: false, ..quoted };
        let text = style.text(heap, term);
        match Reader::default().read(heap, &text, 0, &ReadOptions { end_optional: true, ..*options }) {
            Ok(read) => assert!(read.is_some_and(|read| heap.is_variant(term, read.term)), "{text} changed"),
            Err(error) => panic!("{text} does not read back: {error:?}"),
        }
    }
}
