//! Names for variables that have none.

use std::ops::ControlFlow;

use hashbrown::HashMap;

use crate::term::{Atom, Cell, Heap, Var};

/// `A` for 0, `Z` for 25, `A1` for 26.
pub fn numbered_variable(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) }
}

/// Names each variable of the term: as `given` says, or `_` if it occurs once, or by the next free letter.
pub fn letter_names(heap: &Heap, term: Cell, given: &[(Var, Atom)]) -> Vec<(Var, Atom)> {
    let mut repeats: HashMap<Var, bool> = HashMap::new();
    heap.walk_variables(term, |var| {
        repeats.entry(Var(var.index())).and_modify(|repeats| *repeats = true).or_default();
        ControlFlow::<()>::Continue(())
    });
    let mut letters = (0..)
        .map(|number| Atom::new(&numbered_variable(number)))
        .filter(|letter| given.iter().all(|(_, name)| name != letter));
    let mut names = given.to_vec();
    for (var, _) in given {
        repeats.remove(var);
    }
    for var in heap.variables(term) {
        let name =
            repeats.get(&var).and_then(|&repeats| if repeats { letters.next() } else { Some(atom!("_")) });
        names.extend(name.map(|name| (var, name)));
    }
    names
}
