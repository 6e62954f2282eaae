//! The Knuth-Bendix order on atoms, in which every symbol weighs 1.

use std::cmp::{Ordering, Reverse};

use super::terms::{Head, Literal, TermId, Terms};

/// Once so many literals of a clause are maximal, the rest count as that too, which loses no refutation.
const MOST_COMPARED: usize = 100;

/// Whether every instance of `a` is greater than the same instance of `b`.
fn is_greater(terms: &Terms, a: TermId, b: TermId) -> bool {
    compare(terms, a, b) == Some(Ordering::Greater)
}

/// Total on ground terms.
pub fn compare(terms: &Terms, a: TermId, b: TermId) -> Option<Ordering> {
    terms.spend(1);
    if a == b {
        return Some(Ordering::Equal);
    }
    let order = match (terms.measure(a).weight.cmp(&terms.measure(b).weight), terms.parts(a), terms.parts(b))
    {
        (Ordering::Equal, (f, xs), (g, ys)) if f == g => {
            let (&x, &y) = xs.iter().zip(ys).find(|(x, y)| x != y)?;
            compare(terms, x, y)?
        }
        // Rare symbols are greater, and so are resolved away first.
        (Ordering::Equal, (Head::Symbol(f), _), (Head::Symbol(g), _)) => {
            (Reverse(terms.uses(f)), f).cmp(&(Reverse(terms.uses(g)), g))
        }
        (Ordering::Equal, ..) => return None,
        (by_weight, ..) => by_weight,
    };
    let (greater, less) = if order == Ordering::Greater { (a, b) } else { (b, a) };
    let mut surplus = Vec::new();
    if !terms.measure(less).is_ground {
        count_variables(terms, greater, 1, &mut surplus);
        count_variables(terms, less, -1, &mut surplus);
    }
    surplus.iter().all(|&count| count >= 0).then_some(order)
}

fn count_variables(terms: &Terms, term: TermId, each: i32, counts: &mut Vec<i32>) {
    terms.spend(1);
    match terms.parts(term) {
        (Head::Variable(number), _) => {
            counts.resize(counts.len().max(number as usize + 1), 0);
            counts[number as usize] += each;
        }
        _ if terms.measure(term).is_ground => {}
        (_, args) => args.iter().for_each(|&arg| count_variables(terms, arg, each, counts)),
    }
}

/// The places of the literals that no other exceeds.
pub fn maximal(terms: &Terms, literals: &[Literal]) -> Vec<usize> {
    let exceeds = |i: usize, j: usize| is_greater(terms, literals[i].atom, literals[j].atom);
    let mut places = Vec::new();
    for new in 0..literals.len() {
        if places.len() > MOST_COMPARED {
            places.push(new);
        } else if !places.iter().any(|&old| exceeds(old, new)) {
            places.retain(|&old| !exceeds(new, old));
            places.push(new);
        }
    }
    places
}
