//! Where in the alternatives and negations of a clause each variable stands.

use std::ops::ControlFlow;

use hashbrown::HashMap;

use crate::term::{Cell, Heap, Var};

/// The position of a goal in the clause.
#[derive(Clone, Copy, Default)]
struct Position {
    /// The innermost alternative around it, in `Branches::alternatives`.
    alternative: Option<usize>,
    /// The outermost `\+` around it.
    negation: Option<Cell>,
}

struct Alternative {
    disjunction: Cell,
    parent: Option<usize>,
}

#[derive(Default)]
pub struct Branches {
    /// Each comes after its parent.
    alternatives: Vec<Alternative>,
    /// From left to right.
    occurrences: HashMap<Var, Vec<Position>>,
}

impl Branches {
    pub fn of(heap: &Heap, clause: Cell) -> Branches {
        let mut branches = Branches::default();
        let mut pending = vec![(clause, Position::default())];
        while let Some((term, at)) = pending.pop() {
            let compound = heap.as_compound(term);
            match compound.map(|compound| (compound, compound.functor.parts())) {
                Some((_, (atom!(";") | atom!("|"), 2))) => {
                    let parts = alternatives(heap, term).into_iter().rev();
                    pending.extend(parts.map(|part| (part, branches.enter(term, at))));
                }
                Some((negation, (atom!("\\+"), 1))) => {
                    pending.push((
                        heap.arg(negation, 0),
                        Position { negation: at.negation.or(Some(term)), ..at },
                    ));
                }
                Some((
                    control,
                    (atom!(":-") | atom!("-->") | atom!("=>") | atom!(",") | atom!("->") | atom!("*->"), 2),
                )) => {
                    pending.extend(heap.args(control).rev().map(|part| (part, at)));
                }
                _ => {
                    heap.walk_variables(term, |variable| {
                        branches.occurrences.entry(Var(variable.index())).or_default().push(at);
                        ControlFlow::<()>::Continue(())
                    });
                }
            }
        }
        branches
    }

    fn enter(&mut self, disjunction: Cell, outer: Position) -> Position {
        self.alternatives.push(Alternative { disjunction, parent: outer.alternative });
        Position { alternative: Some(self.alternatives.len() - 1), ..outer }
    }

    /// Whether no run of the clause passes both positions.
    fn exclude(&self, a: Position, b: Position) -> bool {
        let (mut a, mut b) = (a.alternative, b.alternative);
        while let (Some(older), Some(newer)) = (a.min(b), a.max(b))
            && older != newer
        {
            if self.alternatives[older].disjunction == self.alternatives[newer].disjunction {
                return true;
            }
            (a, b) = (Some(older), self.alternatives[newer].parent);
        }
        false
    }

    /// For each occurrence in turn, whether it shares no run of the clause with another.
    pub fn alone(&self, variable: Var) -> impl Iterator<Item = bool> {
        let all = self.occurrences.get(&variable).map_or(&[][..], Vec::as_slice);
        // The others are tried from the next one on, which usually settles it.
        (0..all.len())
            .map(move |n| all[n + 1..].iter().chain(&all[..n]).all(|&other| self.exclude(all[n], other)))
    }

    /// Whether it first stands, once, in a negation, which cannot bind it for what follows.
    pub fn is_lost_in_negation(&self, variable: Var) -> bool {
        let all = self.occurrences.get(&variable).map_or(&[][..], Vec::as_slice);
        matches!(all, [first, second, ..] if first.negation.is_some() && first.negation != second.negation)
    }
}

fn alternatives(heap: &Heap, mut disjunction: Cell) -> Vec<Cell> {
    let mut parts = Vec::new();
    while let Some([first, rest]) =
        heap.match_args(disjunction, atom!(";")).or(heap.match_args(disjunction, atom!("|")))
    {
        parts.push(first);
        disjunction = rest;
    }
    parts.push(disjunction);
    parts
}
