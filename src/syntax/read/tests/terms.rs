//! What texts read as.

use super::{options, read_all};
use crate::source::Span;
use crate::syntax::operators::{Operator, Operators, Specifier};
use crate::syntax::read::{ReadOptions, Reader, clause_end, parse_number, subterm_span};
use crate::term::{Heap, Number};

/// Each line of a table is `text  ⟹  term`, or `text  ⟹  ! kind of error`.
fn check(table: &str, iso: bool) {
    let mut operators = Operators::default();
    for specifier in Specifier::ALL {
        operators.define(atom!("user"), specifier.name(), Operator { priority: 100, specifier });
    }
    let options = ReadOptions { end_optional: true, ..options(&operators, iso) };
    let differences: Vec<String> = (table.lines().filter_map(|line| line.split_once('⟹')))
        .filter_map(|(text, expected)| {
            let found =
                read_all(text.trim(), &options).remove(0).unwrap_or_else(|error| format!("! {}", error.kind));
            (found != expected.trim()).then(|| format!("{} gave {found}", text.trim()))
        })
        .collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn operators() {
    check(
        r"
        a :- b, c ; d -> e  ⟹  :-(a,;(','(b,c),->(d,e)))
        1 - 2 - 3 ^ 4 ^ 5   ⟹  -(-(1,2),^(3,^(4,5)))
        fy fy 1 yf yf       ⟹  fy(fy(yf(yf(1))))
        1 xfy 2 yfx 3       ⟹  xfy(1,yfx(2,3))
        fx fx 1             ⟹  ! operator_clash
        1 xf xf             ⟹  ! operator_clash
        a = b = c           ⟹  ! operator_clash
        a = \+ b            ⟹  ! operator_clash
        \+ a = b            ⟹  \+(=(a,b))
        a- - -b             ⟹  -(a,-(-(b)))
        -(a,b)              ⟹  -(a,b)
        - (a,b)             ⟹  -(','(a,b))
        a-(b,c)             ⟹  -(a,','(b,c))
        a mod(b)*c          ⟹  *(mod(a,b),c)
        (a|b)               ⟹  '|'(a,b)
        f(a:-b, c|d)        ⟹  f(:-(a,b),'|'(c,d))
        ",
        false,
    );
}

#[test]
fn operators_as_atoms() {
    check(
        r"
        f(:-, -, dynamic)   ⟹  f(:-,-,dynamic)
        [-|-]               ⟹  [-|-]
        - = -               ⟹  =(-,-)
        - - -               ⟹  -(-(-))
        * = *               ⟹  =(*,*)
        - mod a             ⟹  mod(-,a)
        table/2             ⟹  /(table,2)
        X = table, a        ⟹  ','(=(X,table),a)
        dynamic mod/2       ⟹  dynamic(/(mod,2))
        'table' - 1         ⟹  -(table,1)
        - =(a)              ⟹  -(=(a))
        ",
        false,
    );
}

#[test]
fn numbers() {
    check(
        r"
        [-1, - 1, -(1), a -1, +1]    ⟹  [-1,-(1),-(1),-(a,1),+(1)]
        -1^2                         ⟹  ^(-1,2)
        [0x1F, 0o17, 0b11, 36'z]     ⟹  [31,15,3,35]
        [1_000, 1 000 000, 0x1_F]    ⟹  [1000,1000000,31]
        [1 2]                        ⟹  ! operator_expected
        [0'a, 0''', 0'', 0' , 0'\n]  ⟹  [97,39,39,32,10]
        [2r4, -1r3, 4r2]             ⟹  [1r2,-1r3,2]
        [1.5, 1e3, 2.5E-1, -0.0]     ⟹  [1.5,1000.0,0.25,-0.0]
        -9223372036854775808         ⟹  -9223372036854775808
        0xffffffffffffffffff         ⟹  4722366482869645213695
        1r0                          ⟹  ! illegal_number
        1.0e400                      ⟹  ! float_overflow
        ",
        false,
    );
}

#[test]
fn names_text_and_brackets() {
    check(
        r#"
        ['a''b', '\x41\\101\', '\u00e9\s', 'a\c  b']  ⟹  ['a\'b','AA','é ',ab]
        ["a""b", `ab`]       ⟹  ["a\"b",[97,98]]
        città(Éa, 中文, ∀∃)   ⟹  città(Éa,中文,∀∃)
        '\z'                 ⟹  ! undefined_char_escape
        '\xD800\'            ⟹  ! illegal_character_code
        f()                  ⟹  f()
        [{}(a), [ ](a)]      ⟹  [{a},[](a)]
        '.'(a, [b|[]])       ⟹  [a,b]
        [a|b|c]              ⟹  ! list_rest
        /* /* */ */ a        ⟹  a
        /* /* */ a           ⟹  a
        "#,
        false,
    );
}

#[test]
fn the_standard_to_the_letter() {
    check(
        r"
        [- 1, '-'1, -(1)]    ⟹  [-1,-1,-(1)]
        f(:-, ;, [:-|:-])    ⟹  f(:-,;,[:-|:-])
        (-) = (-)            ⟹  =(-,-)
        '-' a                ⟹  -(a)
        1xf                  ⟹  xf(1)
        - = -                ⟹  ! operator_clash
        f(a:-b)              ⟹  ! operator_clash
        f()                  ⟹  ! cannot_start_term
        a ',' b              ⟹  ! operator_expected
        1e3                  ⟹  ! operator_expected
        1_000                ⟹  ! operator_expected
        1r3                  ⟹  ! operator_expected
        '\e'                 ⟹  ! undefined_char_escape
        '\x41'               ⟹  ! undefined_char_escape
        /* /* */ a           ⟹  a
        ",
        true,
    );
}

#[test]
fn layout_between_clauses() {
    let text = "#!/usr/bin/env ponens\na.%c\nb\u{a0}:-\u{200b}c. 'd\\\n  e'.";
    let clauses: Vec<_> =
        read_all(text, &options(&Operators::default(), false)).into_iter().flatten().collect();
    assert_eq!(clauses, ["a", ":-(b,c)", "de"]);
}

#[test]
fn depth_and_length_need_no_stack() {
    const SIZE: usize = 200_000;
    let operators = Operators::default();
    for (open, close) in [("f(", ")"), ("[", "]"), ("- ", ""), ("a,", ""), ("", "+X")] {
        let text = format!("{}z{}.", open.repeat(SIZE), close.repeat(SIZE));
        let mut heap = Heap::default();
        let read = Reader::default().read(&mut heap, &text, 0, &options(&operators, false)).unwrap().unwrap();
        assert!(read.term.is_compound() && heap.top() >= 2 * SIZE, "{open}");
    }
}

#[test]
fn spans_of_subterms() {
    let text = "a. p(X) :- (q(X) ; r), s([1, 2|T], {u}).";
    let operators = Operators::default();
    let part = |path: &[usize]| {
        subterm_span(text, Span::between(3, text.len()), &options(&operators, false), path)
            .map(|span| span.of(text))
    };
    assert_eq!(part(&[0]), Some("p(X)"));
    assert_eq!(part(&[1, 0]), Some("q(X) ; r"));
    assert_eq!(part(&[1, 0, 1]), Some("r"));
    assert_eq!(part(&[1, 1, 0, 1]), Some("2|T]"));
    assert_eq!(part(&[1, 1, 0, 1, 0]), Some("2"));
    assert_eq!(part(&[1, 1, 0, 1, 1]), Some("T"));
    assert_eq!(part(&[1, 1, 1, 0]), Some("u"));
    assert_eq!(part(&[0, 1]), None);
}

#[test]
fn ends_of_clauses() {
    assert_eq!(clause_end("X = '. ', Y = 0'. . b."), Some(19));
    assert_eq!(clause_end("X = 1.5 % done.\n"), None);
    assert_eq!(clause_end("X = 'a.\n"), None);
}

#[test]
fn numbers_from_text() {
    assert_eq!(parse_number("\n -0x10", false), Some(Number::Int(-16)));
    assert_eq!(parse_number("+1.0Inf", false), Some(Number::Float(f64::INFINITY)));
    assert_eq!(parse_number("/* c */ - 1", true), Some(Number::Int(-1)));
    for text in ["", "-", "- 1", "1 ", "1.", "0x", "0'", "a"] {
        assert_eq!(parse_number(text, false), None, "{text:?}");
    }
}
