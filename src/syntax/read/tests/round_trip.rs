//! What `writeq/1` prints reads back as the same term, under any operators.

use proptest::prelude::*;
use proptest::sample::select;

use super::{options, seeded};
use crate::syntax::operators::{Fixity, Operator, Operators, Specifier};
use crate::syntax::read::{ReadOptions, Reader, parse_number};
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Cell, Heap};

/// Names that the random tables may declare as operators.
const DECLARABLE: &[&str] = &["a", "e", "x1", "-", "+", "*", "\\", "@", "mod", "my op", "é", "→", "!"];
const SPECIAL: &[&str] = &[
    "[]", "{}", ".", ",", "|", ";", ":-", "=", "^", "\\+", "dynamic", "$", "", "A", "_", "/*", "it's", "\n",
    "\u{a0}", "²", "0",
];
const PRIORITIES: &[u16] = &[0, 100, 200, 500, 700, 999, 1000, 1200];
const NUMBERS: &[&str] =
    &["0", "1", "-1", "100", "1.0", "-0.0", "1.0e100", "1.0e-7", "-100000000000000000000"];

#[derive(Clone, Debug)]
enum Sketch {
    Atom(&'static str),
    Number(&'static str),
    String(&'static str),
    Variable(usize),
    Compound(&'static str, Vec<Sketch>),
}

impl Sketch {
    fn build(&self, heap: &mut Heap, variables: &[Cell]) -> Cell {
        match self {
            Sketch::Atom(name) => Atom::new(name).into(),
            Sketch::Number(text) => heap.put_number(&parse_number(text, false).unwrap()),
            Sketch::String(text) => heap.string(text),
            Sketch::Variable(number) => variables[*number],
            Sketch::Compound(name, args) => {
                let args: Vec<Cell> = args.iter().map(|arg| arg.build(heap, variables)).collect();
                heap.compound(Atom::new(name), &args)
            }
        }
    }
}

fn sketch() -> impl Strategy<Value = Sketch> {
    let name = || prop_oneof![select(DECLARABLE), select(SPECIAL)];
    let leaf = prop_oneof![
        4 => name().prop_map(Sketch::Atom),
        3 => select(NUMBERS).prop_map(Sketch::Number),
        1 => name().prop_map(Sketch::String),
        1 => (0..2usize).prop_map(Sketch::Variable),
    ];
    leaf.prop_recursive(4, 12, 2, move |inner| {
        (name(), prop::collection::vec(inner, 1..=2)).prop_map(|(name, args)| Sketch::Compound(name, args))
    })
}

fn table(declarations: &[(&str, u16, Specifier)], iso: bool) -> Operators {
    let mut operators = Operators::default();
    for &(name, priority, specifier) in declarations {
        let roles = operators.roles(atom!("user"), Atom::new(name));
        let rival = match specifier.fixity() {
            Fixity::Infix => roles.postfix,
            Fixity::Postfix => roles.infix,
            Fixity::Prefix => None,
        };
        // ISO forbids a name that is both infix and postfix.
        if !iso || rival.is_none() {
            operators.define(atom!("user"), Atom::new(name), Operator { priority, specifier });
        }
    }
    operators
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn written_terms_read_back(
        sketch in sketch(),
        declarations in prop::collection::vec(
            (select(DECLARABLE), select(PRIORITIES), select(&Specifier::ALL[..])),
            0..10,
        ),
        iso: bool,
    ) {
        let (operators, mut heap) = (table(&declarations, iso), Heap::default());
        let variables = [heap.new_var(), heap.new_var()];
        let term = sketch.build(&mut heap, &variables);
        let text = WriteOptions { iso, ..WriteOptions::plain(&operators).quoted() }.text(&heap, term);
        let options = ReadOptions { end_optional: true, ..options(&operators, iso) };
        match Reader::default().read(&mut heap, &text, 0, &options) {
            Ok(read) => prop_assert!(read.is_some_and(|read| heap.is_variant(term, read.term)), "{text} changed"),
            Err(error) => prop_assert!(false, "{text} gave {error:?}"),
        }
    }
}
