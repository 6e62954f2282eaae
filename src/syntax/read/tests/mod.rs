mod mistakes;
mod round_trip;
mod terms;

use proptest::test_runner::{Config, RngSeed};

use super::{ReadOptions, Reader, SyntaxError};
use crate::flags::Flags;
use crate::syntax::operators::Operators;
use crate::syntax::write::WriteOptions;
use crate::term::{Atom, Heap, Var};

fn seeded() -> Config {
    Config { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn options(operators: &Operators, iso: bool) -> ReadOptions<'_> {
    ReadOptions::new(operators, atom!("user"), &Flags { iso, ..Flags::default() })
}

/// Each clause of the text, written without operators, or its error.
fn read_all(text: &str, options: &ReadOptions) -> Vec<Result<String, Box<SyntaxError>>> {
    let (mut reader, mut heap, mut from) = (Reader::default(), Heap::default(), 0);
    std::iter::from_fn(|| {
        let read = reader.read(&mut heap, text, from, options).transpose()?;
        let next = read.as_ref().map_or_else(|error| error.resume, |read| read.span.end as usize);
        assert!(next > from, "no progress at {from} in {text:?}");
        from = next;
        Some(read.map(|read| {
            let names: Vec<(Var, Atom)> =
                read.variables.iter().map(|named| (Var(named.cell.index()), named.name)).collect();
            let quoted = WriteOptions::plain(options.operators).quoted();
            WriteOptions { ignore_ops: true, variable_names: &names, ..quoted }.text(&heap, read.term)
        }))
    })
    .collect()
}
