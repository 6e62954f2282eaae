//! Seeded property tests: the heap against textbook operations on plain trees.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Atom, Attributes, Bag, Cell, Collector, Heap, OccursCheck, Record, View};

#[derive(Clone, PartialEq, Debug)]
enum Tree {
    Var(usize),
    Constant(u8),
    Compound(Atom, Vec<Tree>),
}

impl Tree {
    fn holds(&self, var: usize) -> bool {
        *self == Tree::Var(var)
            || matches!(self, Tree::Compound(_, args) if args.iter().any(|arg| arg.holds(var)))
    }

    fn size(&self) -> usize {
        if let Tree::Compound(_, args) = self { 1 + args.iter().map(Tree::size).sum::<usize>() } else { 1 }
    }

    fn map_variables(&mut self, change: &mut impl FnMut(usize) -> Tree) {
        match self {
            Tree::Var(var) => *self = change(*var),
            Tree::Constant(_) => {}
            Tree::Compound(_, args) => args.iter_mut().for_each(|arg| arg.map_variables(change)),
        }
    }
}

/// The textbook algorithm, which applies each binding at once to the equations and to `terms`.
fn unify_trees(mut equations: Vec<[Tree; 2]>, terms: &mut [Tree]) -> bool {
    while let Some(equation) = equations.pop() {
        match equation {
            [a, b] if a == b => {}
            [Tree::Var(var), value] | [value, Tree::Var(var)] if !value.holds(var) => {
                for term in equations.iter_mut().flatten().chain(&mut *terms) {
                    term.map_variables(&mut |other| {
                        if other == var { value.clone() } else { Tree::Var(other) }
                    });
                }
            }
            [Tree::Compound(f, xs), Tree::Compound(g, ys)] if f == g && xs.len() == ys.len() => {
                equations.extend(xs.into_iter().zip(ys).map(<[Tree; 2]>::from));
            }
            _ => return false,
        }
    }
    true
}

/// Renumbers the variables from `first`, in order of occurrence.
fn renumbered(mut trees: Vec<Tree>, first: usize) -> Vec<Tree> {
    let mut numbers = std::collections::HashMap::new();
    for tree in &mut trees {
        tree.map_variables(&mut |var| {
            let next = first + numbers.len();
            Tree::Var(*numbers.entry(var).or_insert(next))
        });
    }
    trees
}

const CONSTANTS: u8 = 8;

/// Boxed values are built afresh each time. The bits of 1.0 would also make a valid variable.
fn constant(heap: &mut Heap, which: u8) -> Cell {
    match which {
        0 => Cell::NIL,
        1 => atom!("a").into(),
        2 => Cell::int(1),
        3 => heap.float(1.0),
        4 => heap.float(-0.1),
        5 => heap.integer(i64::MAX),
        6 => heap.string("more than a word"),
        _ => heap.string(""),
    }
}

/// Reads a term back, and checks on the way that its flags tell the truth.
fn read(heap: &mut Heap, term: Cell) -> Tree {
    let term = heap.deref(term);
    match heap.view(term) {
        View::Var(var) => Tree::Var(var.0),
        View::Compound(compound) => {
            let args: Vec<Cell> = heap.args(compound).collect();
            assert!(
                !args.iter().any(|arg| arg.is_var() && arg.is_loose()),
                "a loose variable is an argument"
            );
            let tree = Tree::Compound(compound.name(), args.iter().map(|&arg| read(heap, arg)).collect());
            assert!(
                !term.is_known_ground() || args.iter().all(|&arg| is_ground(heap, arg)),
                "a false ground mark"
            );
            tree
        }
        _ => {
            let is_it = |&which: &u8| {
                heap.tentatively(|heap| {
                    let candidate = constant(heap, which);
                    heap.identical(term, candidate)
                })
            };
            Tree::Constant((0..CONSTANTS).find(is_it).expect("a known constant"))
        }
    }
}

/// A marked argument passes, since `read` checks its mark too.
fn is_ground(heap: &Heap, term: Cell) -> bool {
    heap.first_variable(term).is_none()
}

/// How to build a term. An index picks one of the terms built before, which is then shared.
#[derive(Clone, Debug)]
enum Recipe {
    Earlier(usize),
    Fresh,
    Constant(u8),
    Compound(Atom, Vec<Recipe>),
    List(Vec<Recipe>, Box<Recipe>),
    /// Deep enough for a scan to note its visits and to trail its marks as a batch.
    Tower(Box<Recipe>),
}

fn recipe() -> impl Strategy<Value = Recipe> {
    let leaf = prop_oneof![
        6 => any::<usize>().prop_map(Recipe::Earlier),
        2 => Just(Recipe::Fresh),
        1 => (0..CONSTANTS).prop_map(Recipe::Constant),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            4 => vec(inner.clone(), 2).prop_map(|args| Recipe::Compound(atom!("f"), args)),
            1 => vec(inner.clone(), 0..4).prop_map(|args| Recipe::Compound(atom!("g"), args)),
            2 => (vec(inner.clone(), 0..3), inner.clone()).prop_map(|(items, tail)| Recipe::List(items, tail.into())),
            1 => inner.prop_map(|base| Recipe::Tower(base.into())),
        ]
    })
}

#[derive(Clone, Copy, Debug)]
enum Copier {
    Copy,
    Record,
    Bag,
}

#[derive(Clone, Debug)]
enum Step {
    Build(Recipe),
    Unify(Recipe, Recipe),
    /// A unification that is undone at once.
    Try(Recipe, Recipe),
    Copy(usize, Copier),
    Choose,
    Backtrack,
    Cut,
    /// Collects above one of the choice points.
    Collect(usize),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let copier = prop_oneof![Just(Copier::Copy), Just(Copier::Record), Just(Copier::Bag)];
    let step = prop_oneof![
        4 => recipe().prop_map(Step::Build),
        6 => (recipe(), recipe()).prop_map(|(a, b)| Step::Unify(a, b)),
        2 => (recipe(), recipe()).prop_map(|(a, b)| Step::Try(a, b)),
        2 => (any::<usize>(), copier).prop_map(|(pick, copier)| Step::Copy(pick, copier)),
        4 => Just(Step::Choose),
        2 => Just(Step::Backtrack),
        1 => Just(Step::Cut),
        2 => any::<usize>().prop_map(Step::Collect),
    ];
    vec(step, 0..30)
}

/// A heap and its model, kept in step: `trees[n]` is what `cells[n]` should stand for.
#[derive(Default)]
struct World {
    heap: Heap,
    cells: Vec<Cell>,
    trees: Vec<Tree>,
    variables: usize,
    /// The heap top and trail top of each choice point.
    choices: Vec<(usize, usize)>,
    saved_trees: Vec<Vec<Tree>>,
}

impl World {
    /// Larger trees make the model slow, and deep enough to overflow the stack.
    const LARGEST: usize = 600;

    fn new() -> World {
        let mut world = World::default();
        world.choose();
        (0..4).for_each(|_| world.perform(&Step::Build(Recipe::Fresh)));
        world.choose();
        world
    }

    fn after(steps: &[Step]) -> World {
        let mut world = World::new();
        for step in steps {
            if world.trees.iter().all(|tree| tree.size() < World::LARGEST) {
                world.perform(step);
                let found = world.cells.iter().map(|&cell| read(&mut world.heap, cell)).collect();
                assert_eq!(renumbered(found, 0), renumbered(world.trees.clone(), 0));
            }
        }
        world
    }

    fn build(&mut self, recipe: &Recipe) -> (Cell, Tree) {
        match recipe {
            Recipe::Earlier(pick) => {
                let at = pick % self.cells.len();
                (self.cells[at], self.trees[at].clone())
            }
            Recipe::Fresh => {
                self.variables += 1;
                (self.heap.new_var(), Tree::Var(self.variables))
            }
            Recipe::Constant(which) => (constant(&mut self.heap, *which), Tree::Constant(*which)),
            Recipe::Compound(name, args) => {
                let (cells, trees): (Vec<_>, _) = args.iter().map(|arg| self.build(arg)).unzip();
                (self.heap.compound(*name, &cells), Tree::Compound(*name, trees))
            }
            Recipe::List(items, tail) => {
                let (cells, trees): (Vec<_>, Vec<_>) = items.iter().map(|item| self.build(item)).unzip();
                let (tail, tail_tree) = self.build(tail);
                let cons = |rest, item| Tree::Compound(atom!("."), vec![item, rest]);
                (self.heap.list_with_tail(cells, tail), trees.into_iter().rfold(tail_tree, cons))
            }
            Recipe::Tower(base) => (0..36).fold(self.build(base), |(cell, tree), _| {
                (self.heap.compound(atom!("g"), &[cell]), Tree::Compound(atom!("g"), vec![tree]))
            }),
        }
    }

    fn perform(&mut self, step: &Step) {
        match step {
            Step::Build(recipe) => {
                let (cell, tree) = self.build(recipe);
                self.cells.push(cell);
                self.trees.push(tree);
            }
            Step::Unify(a, b) => {
                let ((a, a_tree), (b, b_tree)) = (self.build(a), self.build(b));
                let unified = unify_trees(vec![[a_tree, b_tree]], &mut self.trees);
                assert_eq!(self.heap.unify(a, b), unified);
                if !unified {
                    self.backtrack();
                }
            }
            Step::Try(a, b) => {
                let ((a, a_tree), (b, b_tree)) = (self.build(a), self.build(b));
                assert_eq!(self.heap.can_unify(a, b), unify_trees(vec![[a_tree, b_tree]], &mut []));
            }
            Step::Copy(pick, copier) => self.copy(pick % self.cells.len(), *copier),
            Step::Choose => self.choose(),
            Step::Backtrack => self.backtrack(),
            Step::Cut => self.cut(),
            Step::Collect(pick) => self.collect(pick % self.choices.len()),
        }
    }

    fn copy(&mut self, at: usize, copier: Copier) {
        let copy = copied(&mut self.heap, self.cells[at], copier);
        self.cells.push(copy);
        self.trees.extend(renumbered(vec![self.trees[at].clone()], self.variables + 1));
        self.variables += self.trees[at].size();
    }

    fn choose(&mut self) {
        self.choices.push((self.heap.top(), self.heap.trail_top()));
        self.saved_trees.push(self.trees.clone());
        self.heap.set_boundary(self.heap.top());
    }

    fn newest_choice(&self) -> (usize, usize) {
        self.choices[self.choices.len() - 1]
    }

    fn backtrack(&mut self) {
        let (top, trail_top) = self.newest_choice();
        self.heap.restore(trail_top, top);
        self.trees = self.saved_trees[self.choices.len() - 1].clone();
        self.cells.truncate(self.trees.len());
    }

    /// The two oldest choice points stay, so that there are always terms to pick from.
    fn cut(&mut self) {
        if self.choices.len() > 2 {
            self.choices.pop();
            self.saved_trees.pop();
            self.heap.set_boundary(self.newest_choice().0);
        }
    }

    fn collect(&mut self, floor: usize) {
        let segments = &mut self.choices[floor..];
        let mut collector = Collector::new(&mut self.heap, segments);
        self.cells.iter().for_each(|&cell| collector.mark(cell));
        collector.compact(segments);
        self.cells.iter_mut().for_each(|cell| *cell = collector.relocated(*cell));
        self.heap.set_boundary(self.newest_choice().0);
    }
}

fn copied(heap: &mut Heap, term: Cell, copier: Copier) -> Cell {
    match copier {
        Copier::Copy => heap.copy(term, Attributes::Keep),
        Copier::Record => {
            let record = Record::new(heap, term, Attributes::Keep);
            heap.load(&record)
        }
        Copier::Bag => {
            let mut bag = Bag::default();
            bag.add(heap, term);
            let list = bag.into_list(heap, Cell::NIL);
            heap.as_cons(list).expect("one solution").0
        }
    }
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1972), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn the_heap_follows_the_textbook(mut steps in steps()) {
        steps.extend([Step::Cut, Step::Backtrack].iter().cycle().take(8).cloned());
        World::after(&steps);
    }

    #[test]
    fn the_standard_order_is_total(steps in steps()) {
        let World { heap, cells, trees, .. } = World::after(&steps);
        for (&a, a_tree) in cells.iter().zip(&trees) {
            for (&b, b_tree) in cells.iter().zip(&trees) {
                let order = heap.compare(a, b);
                prop_assert_eq!(order, heap.compare(b, a).reverse());
                prop_assert_eq!(order.is_eq(), a_tree == b_tree);
                prop_assert_eq!(order.is_eq(), heap.identical(a, b));
                let mut later = cells.iter().filter(|&&c| order.is_lt() && heap.compare(b, c).is_le());
                prop_assert!(later.all(|&c| heap.compare(a, c).is_lt()));
            }
        }
    }

    #[test]
    fn variants_are_equal_once_renumbered(steps in steps()) {
        let World { heap, cells, trees, .. } = World::after(&steps);
        let shapes: Vec<_> = trees.into_iter().map(|tree| renumbered(vec![tree], 0)).collect();
        for (&a, a_shape) in cells.iter().zip(&shapes) {
            for (&b, b_shape) in cells.iter().zip(&shapes) {
                prop_assert_eq!(heap.is_variant(a, b), a_shape == b_shape);
            }
        }
    }
}

proptest! {
    // A cycle is noticed only after many steps, so each case is slow.
    #![proptest_config(ProptestConfig { cases: 24, ..config() })]

    #[test]
    fn everything_ends_on_cyclic_terms(values in vec(recipe(), 4)) {
        let mut world = World::new();
        world.heap.occurs_check = OccursCheck::False;
        for (at, value) in values.iter().enumerate() {
            let value = world.build(&Recipe::Compound(atom!("f"), vec![Recipe::Earlier(0), value.clone()])).0;
            prop_assert!(world.heap.unify(world.cells[at], value));
        }
        world.collect(0);
        let World { mut heap, cells, .. } = world;
        for &term in &cells {
            prop_assert!(!heap.is_acyclic(term));
            prop_assert_eq!(heap.compare(term, cells[0]).is_eq(), heap.identical(term, cells[0]));
            for copier in [Copier::Copy, Copier::Record, Copier::Bag] {
                let copy = copied(&mut heap, term, copier);
                prop_assert!(heap.is_variant(term, copy));
                prop_assert_eq!(heap.variables(term).len(), heap.variables(copy).len());
                prop_assert!(heap.unify(term, copy) && heap.identical(term, copy));
            }
        }
    }
}
