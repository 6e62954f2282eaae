//! Horn clauses as the program of a machine of their own.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;

use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::Source;
use crate::explain::finding::ProofLine;
use crate::logic::clause::{Clause, Kind};
use crate::logic::formula::{Atomic, Formula, Name, Term};
use crate::machine::Machine;
use crate::prover::{Language, place_of};
use crate::source::{Place, Span};
use crate::syntax::read::NamedVariable;
use crate::syntax::write::Notation;
use crate::term::{Atom, Cell, Functor};

/// The name of the text in which the clauses of the negated query stand, one a line.
pub const NEGATED_QUERY: &str = "negated query";

/// What chaining sets out to derive.
pub enum Aim {
    /// The premises of a goal clause of the negated query.
    Premises(Vec<Atomic>),
    /// The conclusion of the other goal clauses.
    Contradiction,
}

pub struct Program {
    pub m: Machine,
    pub language: Language,
    predicates: IndexSet<Functor>,
    goals: Vec<Vec<Atomic>>,
    has_constraints: bool,
}

fn falsehood() -> Atom {
    Notation::symbol(&Formula::Truth(false).to_string())
}

impl Program {
    /// The new machine has the limits and the sources of `host`.
    pub fn load(host: &Machine, clauses: &[Clause]) -> Outcome<Program> {
        let mut m = Machine::default();
        m.host = host.host.clone();
        (m.interrupt, m.deadline) = (Arc::clone(&host.interrupt), host.first_deadline());
        (m.flags.stack_limit, m.native_stack) = (host.flags.stack_limit, host.native_stack);
        m.flags.given_memory_limit = Some(host.flags.memory_limit());
        (m.sources, m.notation) = (host.sources.clone(), Notation::Formulas);
        let own = clauses.iter().filter(|clause| clause.source == Source::Query);
        let text = String::from_iter(own.map(|clause| format!("{clause}\n")));
        m.sources.add(NEGATED_QUERY.to_owned(), Atom::new(NEGATED_QUERY), Rc::from(text));
        let (predicates, goals, has_constraints) = Default::default();
        let mut program = Program { m, language: Language::of(clauses), predicates, goals, has_constraints };
        let mut line = 0;
        for clause in clauses {
            line += usize::from(clause.source == Source::Query);
            let place = match clause.source {
                Source::Query => program.m.sources.place_of_line(NEGATED_QUERY, line),
                _ => place_of(&program.m, &clause.source),
            };
            program.add(clause, place)?;
        }
        Ok(program)
    }

    fn add(&mut self, clause: &Clause, place: Option<Place>) -> Outcome<()> {
        let signed =
            |sign| clause.literals.iter().filter(move |it| it.is_positive == sign).map(|it| &it.atomic);
        let is_goal = clause.kind() == Kind::Goal;
        let is_aim = is_goal && clause.source == Source::Query && !clause.literals.is_empty();
        self.has_constraints |= is_goal && !is_aim;
        self.goals.extend(is_aim.then(|| signed(false).cloned().collect()));
        self.m.check_interrupts()?;
        self.m.scoped(|m| {
            let mut builder = Builder { m, variables: Vec::new(), predicates: Vec::new() };
            let body = builder.conjunction(signed(false));
            let head = signed(true).next().map_or(falsehood().into(), |head| builder.atomic(head));
            let Builder { m, variables, predicates } = builder;
            // A predicate with no clauses is false, and no error.
            for functor in predicates.into_iter().filter(|&functor| self.predicates.insert(functor)) {
                m.declare(atom!("user"), functor, |properties| properties.dynamic = true)?;
            }
            if !is_aim {
                let rule = m.heap.compound(atom!(":-"), &[head, body]);
                m.add_clause(atom!("user"), rule, place, &variables)?;
            }
            Ok(())
        })
    }

    /// Those of the query come first.
    pub fn aims(&self) -> Vec<Aim> {
        let premises = self.goals.iter().cloned().map(Aim::Premises);
        premises.chain(self.has_constraints.then_some(Aim::Contradiction)).collect()
    }

    /// What a proof of `Aim::Contradiction` shows.
    pub fn contradiction(&self, proof: &[ProofLine]) -> &'static str {
        if proof.iter().any(|line| line.rule.ends_with(NEGATED_QUERY)) {
            "The negated query leads to a contradiction."
        } else {
            "The knowledge base is inconsistent, so it entails everything."
        }
    }

    /// Nothing stays on the heap.
    pub fn with_goal<T>(
        &mut self,
        aim: &Aim,
        work: impl FnOnce(&mut Machine, &Goal) -> Outcome<T>,
    ) -> Outcome<T> {
        self.m.scoped(|m| {
            let mut builder = Builder { m, variables: Vec::new(), predicates: Vec::new() };
            let term = match aim {
                Aim::Premises(premises) => builder.conjunction(premises.iter()),
                Aim::Contradiction => falsehood().into(),
            };
            work(builder.m, &Goal { term, variables: builder.variables })
        })
    }

    /// Whether backward chaining remembers the answers of every goal.
    pub fn set_tabled(&mut self, is_tabled: bool) -> Outcome<()> {
        self.predicates.iter().try_for_each(|&functor| {
            let modes = is_tabled.then(|| Rc::from([]));
            self.m.declare(atom!("user"), functor, |properties| properties.tabled = modes).map(drop)
        })
    }
}

/// Builds the terms of one clause.
struct Builder<'a> {
    m: &'a mut Machine,
    variables: Vec<NamedVariable>,
    predicates: Vec<Functor>,
}

impl Builder<'_> {
    fn conjunction<'a>(&mut self, atomics: impl Iterator<Item = &'a Atomic>) -> Cell {
        let goals = Vec::from_iter(atomics.map(|atomic| self.atomic(atomic)));
        let joined =
            goals.into_iter().rev().reduce(|rest, goal| self.m.heap.compound(atom!(","), &[goal, rest]));
        joined.unwrap_or(Cell::TRUE)
    }

    fn atomic(&mut self, atomic: &Atomic) -> Cell {
        let name =
            Notation::symbol(&Atomic { predicate: atomic.predicate.clone(), args: Vec::new() }.to_string());
        self.predicates.push(Functor::new(name, atomic.args.len()));
        self.application(name, &atomic.args)
    }

    fn application(&mut self, name: Atom, args: &[Term]) -> Cell {
        let args = Vec::from_iter(args.iter().map(|arg| self.term(arg)));
        self.m.heap.callable(name, &args)
    }

    fn term(&mut self, term: &Term) -> Cell {
        match term {
            Term::Variable(name) => self.variable(name),
            Term::Function(name, args) => self
                .application(Notation::symbol(&Term::Function(name.clone(), Vec::new()).to_string()), args),
        }
    }

    fn variable(&mut self, name: &Name) -> Cell {
        let name = Atom::new(name);
        let known =
            self.variables.iter().find(|variable| variable.name == name).map(|variable| variable.cell);
        known.unwrap_or_else(|| {
            let cell = self.m.heap.new_var();
            self.variables.push(NamedVariable { name, cell, occurrences: 1, first: Span::default() });
            cell
        })
    }
}
