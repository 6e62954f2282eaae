//! Unification.

use super::cell::{GROUND, LOOSE};
use super::pair_guard::PairGuard;
use super::{Cell, Compound, Heap, OccursCheck, Tag};

/// So many levels are unified by plain recursion, and lists so far along, before any care is taken of
/// depth, sharing and cycles.
const SMALL_LEVELS: usize = 3;
const SMALL_LENGTH: usize = 8;

impl Heap {
    /// Unifies as the `occurs_check` flag says. A failure may leave bindings for backtracking to undo.
    #[inline(always)]
    pub fn unify(&mut self, a: Cell, b: Cell) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a == b {
            return true;
        }
        // Only the commonest cases are in line, which keeps the run loop small.
        let (var, value) = if a.is_var() { (a, b) } else { (b, a) };
        if var.is_var() && value.is_known_ground() {
            self.bind(var, value);
            return true;
        }
        var.is_pointer() && self.unify_pointers(a, b)
    }

    #[inline(never)]
    fn unify_pointers(&mut self, a: Cell, b: Cell) -> bool {
        self.unify_dereferenced(a, b)
    }

    /// Settles two dereferenced cells if that takes no scan, no waking and no memory. Bindings below
    /// `boundary` are trailed too.
    #[inline(always)]
    pub fn unify_plainly(&mut self, a: Cell, b: Cell, boundary: usize) -> Option<bool> {
        let (var, value) = if a.is_var() { (a, b) } else { (b, a) };
        if a == b || !var.is_var() {
            return (a == b || !a.is_pointer() || a.tag() != b.tag()).then_some(a == b);
        }
        let is_safe = value.is_known_ground() || var.is_loose() && !value.is_var();
        let trail = &mut self.trail.entries;
        if !is_safe || var.is_attributed() || trail.len() == trail.capacity() {
            return None;
        }
        if var.index() < self.boundary.max(boundary) {
            trail.push(var);
        }
        self.set(var.index(), value);
        Some(true)
    }

    #[inline(always)]
    pub fn unify_dereferenced(&mut self, a: Cell, b: Cell) -> bool {
        if a.is_compound() && a.tag() == b.tag() {
            self.unify_small(a, b, SMALL_LEVELS)
        } else {
            self.unify_leaves(a, b)
        }
    }

    /// Unifies with an atom or a small integer.
    #[inline(always)]
    pub fn unify_constant(&mut self, term: Cell, constant: Cell) -> bool {
        let term = self.deref(term);
        if term.is_var() {
            self.bind(term, constant);
            return true;
        }
        term == constant
    }

    /// Unifies with the check on, whatever the flag says.
    pub fn unify_with_occurs_check(&mut self, a: Cell, b: Cell) -> bool {
        let flag = std::mem::replace(&mut self.occurs_check, OccursCheck::True);
        let unified = self.unify(a, b);
        self.occurs_check = flag;
        unified
    }

    pub fn can_unify(&mut self, a: Cell, b: Cell) -> bool {
        self.tentatively(|heap| heap.unify(a, b))
    }

    /// The variables that unifying would bind, in that order, each with its value. Binds nothing.
    pub fn unifier(&mut self, a: Cell, b: Cell) -> Option<Vec<(Cell, Cell)>> {
        self.tentatively(|heap| {
            let start = heap.trail_top();
            heap.unify(a, b).then(|| {
                let bound = heap.trail.entries[start..].iter().filter(|entry| entry.is_var());
                // A mark may rest on one of these bindings.
                let unmarked = |value: Cell| if value.is_compound() { value.without(GROUND) } else { value };
                bound.map(|&var| (var, unmarked(heap.at(var.index())))).collect()
            })
        })
    }

    /// Two dereferenced cells that are not compound terms of one kind.
    #[inline(always)]
    fn unify_leaves(&mut self, a: Cell, b: Cell) -> bool {
        let (var, value) = if a.is_var() {
            if b.is_var() {
                self.alias(a, b);
                return true;
            }
            (a, b)
        } else if b.is_var() {
            (b, a)
        } else {
            return a == b || a.tag() == Tag::Boxed && b.tag() == Tag::Boxed && self.same_boxed(a, b);
        };
        self.bind_checked(var, value)
    }

    /// The younger variable is bound to the older, unless that would lose attributes.
    #[inline]
    fn alias(&mut self, a: Cell, b: Cell) {
        if a == b {
            return;
        }
        let (mut young, mut old) = if a.index() > b.index() { (a, b) } else { (b, a) };
        if young.is_attributed() && !old.is_attributed() {
            (young, old) = (old, young);
        }
        if !young.is_loose() {
            old = old.without(LOOSE);
            self.set(old.index(), old);
        }
        self.bind(young, old);
    }

    /// Different constants in the same place. Most failures show so, before anything need be bound and undone.
    #[inline(always)]
    fn have_clash(&self, left: Compound, right: Compound) -> bool {
        let clashes = |position| {
            let (x, y) = (self.at(left.args + position), self.at(right.args + position));
            !x.is_pointer() & !y.is_pointer() & (x != y)
        };
        (0..left.arity()).any(clashes) && self.occurs_check != OccursCheck::Error
    }

    /// Two compound terms of one kind.
    fn unify_small(&mut self, mut a: Cell, mut b: Cell, levels: usize) -> bool {
        for _ in 0..if levels == 0 { 0 } else { SMALL_LENGTH } {
            let (left, right) = (self.compound_at(a), self.compound_at(b));
            if left.functor != right.functor || left.arity() > SMALL_LENGTH {
                return left.functor == right.functor && self.unify_compounds(a, b);
            }
            if self.have_clash(left, right) {
                return false;
            }
            let mut last = None;
            for position in 0..left.arity() {
                let (x, y) = (self.arg(left, position), self.arg(right, position));
                let unified = match self.unify_plainly(x, y, 0) {
                    Some(unified) => unified,
                    None if !x.is_compound() || x.tag() != y.tag() => self.unify_leaves(x, y),
                    None if position + 1 == left.arity() => last.replace((x, y)).is_none(),
                    None => self.unify_small(x, y, levels - 1),
                };
                if !unified {
                    return false;
                }
            }
            let Some(pair) = last else { return true };
            (a, b) = pair;
        }
        self.unify_compounds(a, b)
    }

    #[inline(never)]
    fn unify_compounds(&mut self, mut a: Cell, mut b: Cell) -> bool {
        let mut guard = PairGuard::default();
        self.pairs.clear();
        loop {
            if a.without(GROUND) != b.without(GROUND) && guard.first_visit(self, a, b) {
                let (left, right) = (self.compound_at(a), self.compound_at(b));
                if left.functor != right.functor {
                    return false;
                }
                // The first pair of compound arguments is taken next, which keeps the stack short on
                // lists.
                let mut next = None;
                for position in 0..left.arity() {
                    let (x, y) = (self.arg(left, position), self.arg(right, position));
                    if !x.is_compound() || x.tag() != y.tag() {
                        if !self.unify_leaves(x, y) {
                            return false;
                        }
                    } else if next.is_none() {
                        next = Some((x, y));
                    } else {
                        self.pairs.push((x, y));
                    }
                }
                if let Some(pair) = next {
                    (a, b) = pair;
                    continue;
                }
            }
            match self.pairs.pop() {
                Some(pair) => (a, b) = pair,
                None => return true,
            }
        }
    }
}
