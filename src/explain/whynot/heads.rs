//! The heads that a goal nearly matches, and what the difference suggests.

use std::rc::Rc;

use super::Hint;
use crate::arith::is_evaluable;
use crate::explain::mismatch::{
    Conflict, Mismatch, Obstacle, first_conflict, mismatch, obstacle, same_shape, spelling,
};
use crate::explain::quote::text_of;
use crate::explain::snapshot::{Names, Snapshot};
use crate::machine::Machine;
use crate::program::{Clause, ClauseKind, ClauseParts};
use crate::syntax::write::letter_names;
use crate::term::{Atom, Cell, Heap, Var};

/// How many compound terms of each argument a remark shows.
const PART_SIZE: usize = 12;
/// The arguments of a wider goal are not tried in another order.
const SWAPPED_ARITY: usize = 5;
/// Longer names are not compared for spelling.
const LONGEST_NAME: usize = 64;

/// What two parts that do not unify were probably meant to be; the likeliest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slip {
    Occurs,
    Type,
    Unevaluated,
    Spelling,
    Unknown,
}

/// How far apart a goal and a head are: the differences with no likely cause, and then all of them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Distance(usize, usize);

impl Distance {
    pub fn differences(self) -> usize {
        self.1
    }

    /// One slip accounts for it.
    pub fn is_slip(self) -> bool {
        self == Distance(0, 1)
    }
}

pub fn name_among(names: &Names, variable: Cell) -> Atom {
    names.iter().find(|(own, _)| *own == Var(variable.index())).map_or(atom!("_"), |(_, name)| *name)
}

pub fn show(m: &mut Machine, term: Cell, names: &Names) -> String {
    Snapshot::take(m, term, PART_SIZE, |_, variable| name_among(names, variable)).value_text(m)
}

/// The names of a goal and of a clause together; a name that both have gets an index in the clause.
pub fn apart(goal: &Names, clause: Names) -> Names {
    let is_taken = |name: Atom| goal.iter().any(|(_, own)| *own == name);
    let indexed =
        |name: Atom| (1..).map(|index| Atom::new(&format!("{name}_{index}"))).find(|&new| !is_taken(new));
    let rename = |name| if is_taken(name) { indexed(name).unwrap_or(name) } else { name };
    goal.iter().copied().chain(clause.into_iter().map(|(var, name)| (var, rename(name)))).collect()
}

/// A fresh instance, with its source names.
pub fn load_named(heap: &mut Heap, clause: &Clause) -> (Cell, Names) {
    let term = heap.load(&clause.term);
    let given =
        Names::from_iter(heap.variables(term).into_iter().zip(clause.variable_names().iter().copied()));
    (term, letter_names(heap, term, &given))
}

pub fn is_expression(heap: &Heap, term: Cell) -> bool {
    heap.as_cons(term).is_none()
        && heap.as_compound(term).is_some_and(|compound| is_evaluable(compound.functor))
}

/// The same but for capitals, two letters exchanged, or one wrong letter in a longer word.
fn is_misspelt(one: &str, other: &str) -> bool {
    let shorter = one.len().min(other.len());
    if one == other || shorter > LONGEST_NAME || one.len().abs_diff(other.len()) > 2 {
        return false;
    }
    let (one, other) = (one.to_lowercase(), other.to_lowercase());
    let stem = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    let is_numbered = stem(&one) == stem(&other);
    let is_exchange = || shorter == 3 && strsim::levenshtein(&one, &other) == 2;
    let is_word = shorter > 3 || shorter == 3 && one.len() != other.len();
    one == other || !is_numbered && strsim::osa_distance(&one, &other) == 1 && (is_word || is_exchange())
}

fn slip(heap: &Heap, left: Cell, right: Cell) -> Slip {
    let name = |term| match heap.as_callable(term) {
        Some(callable) => Some((callable.name().text().to_owned(), callable.arity())),
        None => spelling(heap, term).filter(|_| !heap.is_number(term)).map(|(_, text)| (text, 0)),
    };
    match obstacle(heap, left, right).0 {
        Obstacle::Occurs => Slip::Occurs,
        Obstacle::Types(..) => Slip::Type,
        _ if [(left, right), (right, left)]
            .iter()
            .any(|&(one, other)| heap.is_number(one) && is_expression(heap, other)) =>
        {
            Slip::Unevaluated
        }
        _ if name(left)
            .zip(name(right))
            .is_some_and(|(one, other)| one.1 == other.1 && is_misspelt(&one.0, &other.0)) =>
        {
            Slip::Spelling
        }
        _ => Slip::Unknown,
    }
}

/// Compares argument by argument if it can; `None` if the terms unify.
pub fn distance(heap: &mut Heap, goal: Cell, head: Cell) -> Option<Distance> {
    let pairs: Vec<(Cell, Cell)> = match same_shape(heap, goal, head) {
        Some((one, other)) => heap.args(one).zip(heap.args(other)).collect(),
        None => vec![(goal, head)],
    };
    heap.tentatively(|heap| {
        let mut distance = Distance(0, 0);
        for (left, right) in pairs {
            if let Some(Conflict { left, right, .. }) = first_conflict(heap, left, right) {
                distance = Distance(
                    distance.0 + usize::from(slip(heap, left, right) == Slip::Unknown),
                    distance.1 + 1,
                );
            }
        }
        heap.refused = None;
        (distance.1 > 0).then_some(distance)
    })
}

/// Those whose heads do not unify with the goal, nearest first.
pub fn ranked(heap: &mut Heap, goal: Cell, clauses: &[Rc<Clause>]) -> Vec<(Distance, Rc<Clause>)> {
    let measured = clauses.iter().filter_map(|clause| {
        let distance = heap.tentatively(|heap| {
            let head = clause.load(heap).head;
            distance(heap, goal, head)
        });
        Some((distance?, clause.clone()))
    });
    let mut ranked: Vec<_> = measured.collect();
    ranked.sort_by_key(|(distance, _)| *distance);
    ranked
}

/// Where two terms first differ, and the mistake that this suggests.
pub fn compare(m: &mut Machine, left: Cell, right: Cell, names: &Names) -> Option<(Mismatch, Option<Hint>)> {
    let found = mismatch(m, left, right, |m, part| show(m, part, names))?;
    let (slip, is_left_number) = m.heap.tentatively(|heap| {
        let conflict = first_conflict(heap, left, right)?;
        heap.refused = None;
        Some((slip(heap, conflict.left, conflict.right), heap.is_number(conflict.left)))
    })?;
    let Mismatch { left, right, .. } = &found;
    let hint = match slip {
        Slip::Occurs => Some(Hint::new(
            "occurs_check",
            format!(
                "{left} would have to contain itself, as {right}, and the occurs check forbids that; a new value needs a new variable"
            ),
        )),
        Slip::Type => Some(Hint::new(
            "type",
            format!("{}, and the two never unify; write both the same way", found.reason()),
        )),
        Slip::Unevaluated => {
            let (number, expression) = if is_left_number { (left, right) } else { (right, left) };
            Some(Hint::new(
                "unevaluated",
                format!(
                    "{expression} is a term, and unifying it with {number} does not evaluate it; compute it with `is`, or compare with `=:=`"
                ),
            ))
        }
        Slip::Spelling => Some(Hint::new(
            "spelling",
            format!("{left} and {right} are spelt almost alike; is one a slip for the other?"),
        )),
        Slip::Unknown => None,
    };
    Some((found, hint))
}

/// The goal with each pair of its arguments exchanged, and their numbers.
pub fn swaps(heap: &mut Heap, goal: Cell) -> Vec<(Cell, usize, usize)> {
    let Some(compound) = heap.as_compound(goal).filter(|goal| goal.arity() <= SWAPPED_ARITY) else {
        return Vec::new();
    };
    let pairs = (0..compound.arity()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let swap = |(first, second)| {
        let mut args: Vec<Cell> = heap.args(compound).collect();
        args.swap(first, second);
        (heap.compound(compound.name(), &args), first + 1, second + 1)
    };
    pairs.map(swap).collect()
}

/// The element of a list that is nearest to the term.
pub fn nearest_element(heap: &mut Heap, term: Cell, list: Cell) -> Option<Cell> {
    let mut elements = Vec::new();
    heap.walk_list(list, |element| elements.push(element));
    let measured = elements.into_iter().filter_map(|element| Some((distance(heap, term, element)?, element)));
    measured
        .min_by_key(|(distance, _)| *distance)
        .filter(|(distance, _)| distance.is_slip())
        .map(|(_, element)| element)
}

/// A rule that is too long shows its first goals only.
pub fn clause_text(m: &mut Machine, clause: &Clause) -> String {
    const LONGEST_BODY: usize = 60;
    let (term, names) = load_named(&mut m.heap, clause);
    let parts = ClauseParts::of(&m.heap, term);
    let head = show(m, parts.head, &names);
    if clause.kind == ClauseKind::Fact {
        return head;
    }
    let (mut goals, mut rest) = (Vec::new(), Some(parts.body));
    while let Some(body) = rest {
        let conjunction = m.heap.match_args(body, atom!(","));
        let goal = text_of(m, conjunction.map_or(body, |[first, _]| first), &names);
        let fits = goals.iter().map(String::len).sum::<usize>() + goal.len() <= LONGEST_BODY;
        goals.push(if fits { goal } else { "...".to_owned() });
        rest = conjunction.filter(|_| fits).map(|[_, rest]| rest);
    }
    format!("{head} {} {}", if clause.kind.is_single_sided() { "=>" } else { ":-" }, goals.join(", "))
}
