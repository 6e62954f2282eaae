//! Knowledge bases that grow, and keep what each question has taught the solver.

use hashbrown::HashMap;

use super::reader::Reader;
use crate::exception::{Exception, Outcome};
use crate::logic::sat::Incremental;
use crate::machine::Machine;
use crate::term::Cell;

/// A number is never used again, so a freed handle stays an error.
#[derive(Default)]
struct KnowledgeBases {
    living: HashMap<i64, Box<Incremental>>,
    made: i64,
}

pub fn new(m: &mut Machine, args: &[Cell]) -> Outcome {
    if !m.heap.deref(args[0]).is_var() {
        return Err(Exception::uninstantiation(args[0]));
    }
    let bases = m.state::<KnowledgeBases>();
    bases.made += 1;
    let number = bases.made;
    bases.living.insert(number, Box::default());
    let handle = m.heap.compound(atom!("$kb"), &[Cell::int(number)]);
    m.unify(args[0], handle)
}

pub fn tell(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).ground(args[1])?;
    with_base(m, args[0], |m, base| base.add(&formula, &mut || m.check_interrupts()).map(|()| true))
}

pub fn ask(m: &mut Machine, args: &[Cell]) -> Outcome {
    let formula = Reader::new(m).ground(args[1])?;
    with_base(m, args[0], |m, base| base.entails(&formula, &mut || m.check_interrupts()))
}

pub fn free(m: &mut Machine, args: &[Cell]) -> Outcome {
    take(m, args[0]).map(|_| true)
}

/// The base leaves the machine while it works, since polling needs the machine.
fn with_base(
    m: &mut Machine,
    handle: Cell,
    work: impl FnOnce(&mut Machine, &mut Incremental) -> Outcome,
) -> Outcome {
    let (number, mut base) = take(m, handle)?;
    let outcome = work(m, &mut base);
    m.state::<KnowledgeBases>().living.insert(number, base);
    outcome
}

fn take(m: &mut Machine, handle: Cell) -> Outcome<(i64, Box<Incremental>)> {
    let kind = atom!("knowledge_base");
    let number = m.heap.match_args(handle, atom!("$kb")).and_then(|[number]| m.heap.deref(number).as_int());
    let number = number.ok_or_else(|| Exception::expected(kind, m.heap.deref(handle)))?;
    m.state::<KnowledgeBases>().living.remove_entry(&number).ok_or_else(|| Exception::existence(kind, handle))
}
