//! Subsumption: whether an instance of one clause is part of another.

use hashbrown::HashSet;
use smallvec::{SmallVec, smallvec};

use super::terms::{Head, Literal, TermId, Terms};

/// The test is NP-complete. To give up only keeps a clause that is not needed.
const MOST_TRIES: usize = 1000;
/// For more literals, a hash table is faster.
const LONGEST_SCANNED: usize = 32;

/// A set of features of a clause. A clause has all those of any clause that subsumes it.
pub fn signature(terms: &Terms, literals: &[Literal]) -> u128 {
    let bit = |feature: usize| 1u128 << (feature % 128);
    let mut bits = 0;
    for literal in literals {
        let (Head::Symbol(predicate), args) = terms.parts(literal.atom) else { continue };
        let signed = 2 * predicate as usize + usize::from(literal.is_positive);
        bits |= bit(signed);
        for (place, &arg) in args.iter().enumerate() {
            if let (Head::Symbol(symbol), _) = terms.parts(arg) {
                bits |= bit(37 * signed + 59 * place + 11 * symbol as usize + 64);
            }
        }
    }
    bits
}

/// No two literals may map to the same one, or a clause would subsume its own factors.
pub fn subsumes(terms: &Terms, general: &[Literal], special: &[Literal]) -> bool {
    if general.len() > special.len() {
        return false;
    }
    if terms.is_ground(general) {
        return is_subset(terms, general, special);
    }
    let is_taken = smallvec![false; special.len()];
    Matcher { terms, special, is_taken, values: SmallVec::new(), tries: 0 }.embeds(general)
}

fn is_subset(terms: &Terms, part: &[Literal], whole: &[Literal]) -> bool {
    terms.spend(whole.len());
    if part.len() <= LONGEST_SCANNED {
        return part.iter().all(|literal| whole.contains(literal));
    }
    let whole: HashSet<&Literal> = whole.iter().collect();
    part.iter().all(|literal| whole.contains(&literal))
}

struct Matcher<'a> {
    terms: &'a Terms,
    special: &'a [Literal],
    is_taken: SmallVec<[bool; 16]>,
    /// Variables are numbered in order of appearance, so those that are bound are the first.
    values: SmallVec<[TermId; 16]>,
    tries: usize,
}

impl Matcher<'_> {
    fn embeds(&mut self, general: &[Literal]) -> bool {
        let Some((first, rest)) = general.split_first() else { return true };
        let bound = self.values.len();
        for (place, target) in self.special.iter().enumerate() {
            if self.is_taken[place] || target.is_positive != first.is_positive {
                continue;
            }
            self.tries += 1;
            if self.tries > MOST_TRIES {
                return false;
            }
            self.is_taken[place] = true;
            if self.matches(first.atom, target.atom) && self.embeds(rest) {
                return true;
            }
            self.is_taken[place] = false;
            self.values.truncate(bound);
        }
        false
    }

    fn matches(&mut self, pattern: TermId, target: TermId) -> bool {
        let terms = self.terms;
        terms.spend(1);
        if terms.measure(pattern).is_ground {
            return pattern == target;
        }
        match (terms.parts(pattern), terms.parts(target)) {
            ((Head::Variable(number), _), _) => {
                if number as usize == self.values.len() {
                    self.values.push(target);
                }
                self.values[number as usize] == target
            }
            ((f, xs), (g, ys)) => f == g && xs.iter().zip(ys).all(|(&x, &y)| self.matches(x, y)),
        }
    }
}
