//! The ground terms that the symbols of some clauses can build, a depth at a time.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

use crate::logic::clause::Clause;
use crate::logic::formula::{Name, Term};

/// A position in a table of applications.
pub type Id = usize;

/// Symbols applied to ground terms, each stored once.
pub type Applications = IndexSet<(Name, Vec<Id>), DefaultHashBuilder>;

pub struct Universe {
    /// Also holds the deeper terms that instances mention.
    table: Applications,
    /// With their arities.
    functions: Vec<(Name, usize)>,
    constants: usize,
    /// The terms up to the present depth, shallowest first.
    pub members: Vec<Id>,
    /// How many of the members are shallower than the present depth.
    pub older: usize,
    /// The constant that was made up because the clauses have none.
    pub invented: Option<Name>,
}

impl Universe {
    /// At depth 0.
    pub fn of(clauses: &[Clause]) -> Universe {
        let mut symbols = IndexSet::new();
        let atomics = || clauses.iter().flat_map(|clause| &clause.literals).map(|literal| &literal.atomic);
        atomics().flat_map(|atomic| &atomic.args).for_each(|term| add_symbols(term, &mut symbols));
        let invented = symbols.iter().all(|symbol| symbol.1 > 0).then(|| {
            let mut name = String::from("A");
            while symbols.iter().any(|symbol| *symbol.0 == name)
                || atomics().any(|atomic| *atomic.predicate == name)
            {
                name.push('0');
            }
            Name::from(name)
        });
        symbols.extend(invented.clone().map(|name| (name, 0)));
        let (constants, functions): (Vec<_>, _) = symbols.into_iter().partition(|symbol| symbol.1 == 0);
        let table: Applications = constants.into_iter().map(|(name, _)| (name, Vec::new())).collect();
        let constants = table.len();
        Universe { table, functions, constants, members: (0..constants).collect(), older: 0, invented }
    }

    pub fn is_finite(&self) -> bool {
        self.functions.is_empty()
    }

    /// How many members there will be at the next depth.
    pub fn next_size(&self) -> usize {
        let applications = self.functions.iter().map(|&(_, arity)| tuple_count(self.members.len(), arity));
        applications.fold(self.constants, usize::saturating_add)
    }

    pub fn deepen(&mut self) {
        let size = self.members.len();
        for (name, arity) in &self.functions {
            for tuple in new_tuples(self.older, size, *arity) {
                let args = tuple.into_iter().map(|position| self.members[position]).collect();
                self.members.push(self.table.insert_full((name.clone(), args)).0);
            }
        }
        self.older = size;
    }

    /// The instance of a term in which each of the variables has its value.
    pub fn instance(&mut self, term: &Term, variables: &[Name], values: &[Id]) -> Id {
        match term {
            Term::Variable(name) => values[variables.iter().take_while(|&variable| variable != name).count()],
            Term::Function(name, args) => {
                let args = args.iter().map(|arg| self.instance(arg, variables, values)).collect();
                self.table.insert_full((name.clone(), args)).0
            }
        }
    }

    pub fn term(&self, id: Id) -> Term {
        let (name, args) = &self.table[id];
        Term::Function(name.clone(), self.terms(args))
    }

    pub fn terms(&self, ids: &[Id]) -> Vec<Term> {
        ids.iter().map(|&id| self.term(id)).collect()
    }
}

pub fn add_symbols(term: &Term, symbols: &mut IndexSet<(Name, usize)>) {
    if let Term::Function(name, args) = term {
        symbols.insert((name.clone(), args.len()));
        args.iter().for_each(|arg| add_symbols(arg, symbols));
    }
}

pub fn tuple_count(size: usize, length: usize) -> usize {
    size.saturating_pow(u32::try_from(length).unwrap_or(u32::MAX))
}

/// In dictionary order, the tuples of positions below `size` that are not all below `older`. The empty tuple is
/// new when nothing is older.
pub fn new_tuples(older: usize, size: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    let next = move |tuple: &Vec<usize>| {
        let place = tuple.iter().rposition(|&position| position + 1 < size)?;
        let mut next = tuple.clone();
        next[place] += 1;
        next[place + 1..].fill(0);
        Some(next)
    };
    std::iter::successors(Some(vec![0; length]), next)
        .filter(move |tuple| older == 0 || tuple.iter().any(|&position| position >= older))
}
