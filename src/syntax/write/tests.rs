//! What is written with quotes reads back as the same term.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Layout, WriteOptions};
use crate::flags::Flags;
use crate::syntax::operators::{Operator, Operators, Specifier};
use crate::syntax::read::{ReadOptions, Reader};
use crate::term::{Atom, Cell, Heap};

const NAMES: &[&str] = &[
    "a", "B", "", "a b", "[]", "{}", ".", "!", "é", "∀", "/*", "-", "+", "*", "^", "=", ",", "|", ";", "->",
    ":-", "\\+", "\\", "mod", "dynamic", "e", "fy", "yf", "++", "x y",
];

const OPERATORS: &[(&str, Specifier, u16)] = &[
    ("e", Specifier::Yfx, 200),
    ("fy", Specifier::Fy, 200),
    ("yf", Specifier::Yf, 200),
    ("++", Specifier::Xf, 500),
    ("x y", Specifier::Xfx, 700),
];

#[derive(Clone, Debug)]
enum Tree {
    Atom(String),
    String(String),
    Integer(i64),
    Float(f64),
    Compound(&'static str, Vec<Tree>),
}

fn trees() -> impl Strategy<Value = Tree> {
    let any_text = || prop::collection::vec(any::<char>(), 0..3).prop_map(String::from_iter);
    let leaf = prop_oneof![
        6 => select(NAMES).prop_map(|name| Tree::Atom(name.to_owned())),
        1 => any_text().prop_map(Tree::Atom),
        1 => any_text().prop_map(Tree::String),
        4 => (-2..3i64).prop_map(Tree::Integer),
        1 => any::<f64>().prop_map(Tree::Float),
    ];
    leaf.prop_recursive(4, 24, 2, |inner| {
        (select(NAMES), prop::collection::vec(inner, 1..3))
            .prop_map(|(name, args)| Tree::Compound(name, args))
    })
}

fn build(heap: &mut Heap, tree: &Tree) -> Cell {
    match tree {
        Tree::Atom(name) => Atom::new(name).into(),
        Tree::String(text) => heap.string(text),
        Tree::Integer(value) => heap.integer(*value),
        Tree::Float(value) => heap.float(*value),
        Tree::Compound(name, args) => {
            let args: Vec<Cell> = args.iter().map(|arg| build(heap, arg)).collect();
            heap.compound(Atom::new(name), &args)
        }
    }
}

fn check_reads_back(tree: &Tree, iso: bool, write: impl Fn(&Heap, Cell, WriteOptions) -> String) {
    let mut operators = Operators::default();
    for &(name, specifier, priority) in OPERATORS {
        operators.define(atom!("user"), Atom::new(name), Operator { priority, specifier });
    }
    let heap = &mut Heap::default();
    let term = build(heap, tree);
    let term = heap.compound(atom!("t"), &[term]);
    let text = write(heap, term, WriteOptions { iso, ..WriteOptions::plain(&operators).quoted() });
    let flags = Flags { iso, ..Flags::default() };
    let options = ReadOptions { end_optional: true, ..ReadOptions::new(&operators, atom!("user"), &flags) };
    let read = Reader::default().read(heap, &text, 0, &options).map_err(|error| error.message);
    assert_eq!(read.map(|read| read.is_some_and(|read| heap.identical(read.term, term))), Ok(true), "{text}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_quoted_term_reads_back(tree in trees(), iso: bool, ignore_ops: bool, spacing: bool) {
        check_reads_back(&tree, iso, |heap, term, options| {
            WriteOptions { ignore_ops, spacing, ..options }.text(heap, term)
        });
    }

    #[test]
    fn a_term_over_several_lines_reads_back(tree in trees(), margin in 0..30usize) {
        check_reads_back(&tree, false, |heap, term, options| Layout::new(heap, options, margin).term_text(term).unwrap());
    }
}

#[test]
fn a_term_a_million_deep_is_written() {
    const DEPTH: usize = 1_000_000;
    let (heap, operators) = (&mut Heap::default(), Operators::default());
    let term = (0..DEPTH).fold(Cell::int(0), |term, _| heap.compound(atom!("-"), &[term, Cell::int(1)]));
    assert_eq!(WriteOptions::plain(&operators).text(heap, term), "0".to_owned() + &"-1".repeat(DEPTH));
}
