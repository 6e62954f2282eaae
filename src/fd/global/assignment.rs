//! Giving each variable one of its values, when each value may be taken only so often: a flow in a bipartite
//! graph, after Régin. Variables and values are numbered from 0.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::fd::domain::Domain;
use crate::fd::int::Int;
use crate::fd::solver::Solver;
use crate::fd::{Step, Stop};
use crate::term::Cell;

struct Assignment<'a> {
    /// The values that each variable may take.
    choices: &'a [Vec<usize>],
    chosen: Vec<Option<usize>>,
    /// The variables that have taken each value.
    takers: Vec<Vec<usize>>,
    /// For each value that the search has seen, the variable that would move to it.
    mover: Vec<Option<usize>>,
}

/// Which values the variables take in some assignment.
pub struct Support {
    chosen: Vec<Option<usize>>,
    /// Of each value, and last of the spare room. Takers can be exchanged within a component only.
    components: Vec<usize>,
}

impl Support {
    /// `least` and `most` bound how often each value is taken. Fails if there is no assignment.
    pub fn find(
        solver: &mut Solver,
        choices: &[Vec<usize>],
        least: &[usize],
        most: &[usize],
    ) -> Step<Support> {
        let (chosen, takers) = (vec![None; choices.len()], vec![Vec::new(); most.len()]);
        let mut assignment = Assignment { choices, chosen, takers, mover: vec![None; most.len()] };
        // No path takes a taker from a value without bringing another, so the lower bounds stay met.
        let needed: usize = least.iter().sum();
        let is_complete = (needed == 0 || assignment.fill(solver, least)? == needed)
            && assignment.fill(solver, most)? == choices.len() - needed;
        Stop::unless(is_complete).map(|()| assignment.support(least, most))
    }

    /// Takes from each variable the choices that it has in no assignment.
    pub fn narrow(&self, solver: &mut Solver, xs: &[Cell], choices: &[Vec<usize>], values: &[Int]) -> Step {
        for ((&x, choices), chosen) in xs.iter().zip(choices).zip(self.chosen.iter().flatten()) {
            let lost = choices.iter().filter(|&&value| self.components[value] != self.components[*chosen]);
            let lost = Domain::of_values(lost.map(|&value| values[value].clone()));
            if !lost.is_empty() {
                solver.restrict(x, &lost.complement())?;
            }
        }
        Ok(())
    }

    /// The chosen values that have no room for a further variable, however the others move.
    pub fn exhausted(&self) -> impl Iterator<Item = usize> {
        let room = self.components.last();
        self.chosen.iter().flatten().copied().filter(move |&value| self.components.get(value) != room)
    }
}

impl Assignment<'_> {
    /// Places as many more variables as the capacities allow, and counts them.
    fn fill(&mut self, solver: &mut Solver, capacities: &[usize]) -> Step<usize> {
        self.mover.fill(None);
        let mut placed = 0;
        for x in 0..self.choices.len() {
            solver.spend(self.mover.len())?;
            placed += usize::from(self.chosen[x].is_none() && self.place(x, capacities));
        }
        Ok(placed)
    }

    /// Searches breadth first. The values that a failed search has seen lead nowhere, and stay marked.
    fn place(&mut self, variable: usize, capacities: &[usize]) -> bool {
        let (mut queue, mut next) = (vec![variable], 0);
        while let Some(&x) = queue.get(next) {
            next += 1;
            for &value in &self.choices[x] {
                if self.mover[value].is_none() {
                    self.mover[value] = Some(x);
                    if self.takers[value].len() < capacities[value] {
                        self.shift(value);
                        return true;
                    }
                    queue.extend(&self.takers[value]);
                }
            }
        }
        false
    }

    /// Moves each variable on the path that ends in a value with room.
    fn shift(&mut self, mut value: usize) {
        while let Some(x) = self.mover[value] {
            self.takers[value].push(x);
            let Some(left) = self.chosen[x].replace(value) else { break };
            self.takers[left].retain(|&taker| taker != x);
            value = left;
        }
        self.mover.fill(None);
    }

    fn support(self, least: &[usize], most: &[usize]) -> Support {
        let (room, mut edges) = (most.len(), Vec::new());
        for (value, takers) in self.takers.iter().enumerate() {
            edges.extend(takers.iter().flat_map(|&x| &self.choices[x]).map(|&other| (value, other)));
            edges.extend((takers.len() < most[value]).then_some((value, room)));
            edges.extend((takers.len() > least[value]).then_some((room, value)));
        }
        Support { chosen: self.chosen, components: components(room + 1, edges) }
    }
}

/// For each node, the number of its strongly connected component.
pub fn components(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let indices: Vec<_> = (0..nodes).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(edges.into_iter().map(|(from, to)| (indices[from], indices[to])));
    let mut numbers = vec![0; nodes];
    for (number, component) in kosaraju_scc(&graph).into_iter().enumerate() {
        component.into_iter().for_each(|node| numbers[node.index()] = number);
    }
    numbers
}
