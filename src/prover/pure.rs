//! Pure Prolog as formulas: clauses and goals made of `,`, `;`, `=` and the program's own predicates.

use hashbrown::{HashMap, HashSet};

use crate::explain::Source;
use crate::explain::quote::source_of;
use crate::load::{CONSTRAINT, is_hook};
use crate::logic::Sentence;
use crate::logic::formula::{Atomic, Formula, MAX_DEPTH, Name, Quantifier, Term};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::program::{Clause, ClauseKind, ClauseParts, is_protected};
use crate::source::Span;
use crate::syntax::read::NamedVariable;
use crate::term::{Atom, Cell, Compound, Functor, Var};

const CONS: &str = "Cons";
const NIL: &str = "Nil";
const EQUALS: &str = "=";
/// The name of the text in which its axiom stands.
const AXIOM: &str = "equality";
/// A larger clause is refused, since sharing may make it exponentially larger still as a formula.
const MOST_NODES: usize = 1 << 20;

/// What is not pure, as in "it calls is/2".
type Obstacle = String;

/// The loaded program.
#[derive(Default)]
pub struct Translation {
    pub sentences: Vec<Sentence>,
    /// One error for each clause that is not pure.
    pub refusals: Vec<Diagnostic>,
    pub constants: HashSet<Name>,
}

pub fn program(m: &mut Machine) -> Translation {
    let own = m.program.predicates().filter(|(_, it)| m.is_own(it) && !is_hook((it.module, it.functor)));
    let shown = own.filter(|(_, it)| it.functor == CONSTRAINT || !it.functor.name().text().starts_with('$'));
    let mut clauses = Vec::from_iter(shown.flat_map(|(_, predicate)| predicate.clauses().cloned()));
    clauses.sort_by_key(|clause| clause.order);
    let mut translation = Translation::default();
    for clause in clauses {
        let scope = m.enter_scope();
        match sentence(m, &clause, &mut translation.constants) {
            Ok(formula) => {
let span = clause.place.map(|place| place.span).unwrap_or_default();
translation.sentences.push(Sentence { formula, source: source_of(m, &clause), span })
}
            Err(obstacle) => translation.refusals.push(
                Diagnostic::new(Severity::Error, "not_pure", format!("this clause is not pure: {obstacle}"))
                    .at(clause.place)
                    .help("a proof takes facts and rules with `,`, `;` and `=`; `ponens why` explains any program"),
            ),
        }
        m.leave_scope(&scope);
    }
    translation
}

fn sentence(m: &mut Machine, clause: &Clause, constants: &mut HashSet<Name>) -> Result<Formula, Obstacle> {
    if clause.kind.is_single_sided() {
        return Err("it is a => rule".to_owned());
    }
    let term = m.heap.load(&clause.term);
    let names = m.heap.variables(term).into_iter().zip(clause.variable_names().iter().copied()).collect();
    let ClauseParts { head, body, .. } = ClauseParts::of(&m.heap, term);
    let mut translator = Translator::new(m, clause.module, term, names, constants)?;
    let head = match translator.m.heap.as_callable(head) {
        Some(head) if head.functor != CONSTRAINT => Formula::Atomic(translator.atomic(head)?),
        _ => Formula::Truth(false),
    };
    let matrix = match clause.kind {
        ClauseKind::Fact => head,
        _ => Formula::implies(translator.goal(body, 0)?, head),
    };
    Ok(translator.close(Quantifier::Forall, matrix))
}

/// A Prolog goal asks whether there are values for its variables.
pub fn query(m: &mut Machine, goal: Cell, variables: &[NamedVariable]) -> Result<Formula, Obstacle> {
    let names = variables.iter().map(|named| (Var(m.heap.deref(named.cell).index()), named.name)).collect();
    let mut constants = HashSet::new();
    let mut translator = Translator::new(m, atom!("user"), goal, names, &mut constants)?;
    let matrix = translator.goal(goal, 0)?;
    Ok(translator.close(Quantifier::Exists, matrix))
}

/// `∀x x = x`, if a clause or the query needs it. In a premise, this is all that there is to `=`.
pub fn reflexivity(m: &mut Machine, clauses: &[Sentence], query: &Formula) -> Option<Sentence> {
    let mut is_needed = false;
    for formula in clauses.iter().map(|clause| &clause.formula).chain([query]) {
        formula.each_atomic(&mut |atomic| is_needed |= &*atomic.predicate == EQUALS);
    }
    let equation = Atomic { predicate: EQUALS.into(), args: vec![Term::Variable("x".into()); 2] };
    let formula = Formula::Atomic(equation).closed();
    (is_needed && !clauses.is_empty()).then(|| {
        let text = formula.to_string();
        m.sources.add(AXIOM.to_owned(), Atom::new(AXIOM), text.as_str().into());
        Sentence {
            formula,
            source: Source::Clause { file: AXIOM.to_owned(), line: 1 },
            span: Span::between(0, text.len()),
        }
    })
}

struct Translator<'a> {
    m: &'a mut Machine,
    module: Atom,
    /// In the order of their first occurrences.
    variables: Vec<Var>,
    names: HashMap<Var, Name>,
    constants: &'a mut HashSet<Name>,
}

impl<'a> Translator<'a> {
    fn new(
        m: &'a mut Machine,
        module: Atom,
        term: Cell,
        given: HashMap<Var, Atom>,
        constants: &'a mut HashSet<Name>,
    ) -> Result<Self, Obstacle> {
        if !m.heap.is_tree_within(term, MOST_NODES) {
            return Err("it is cyclic or too large".to_owned());
        }
        let variables = m.heap.variables(term);
        if variables.len() > MAX_DEPTH / 2 {
            return Err(format!("it has more than {} variables", MAX_DEPTH / 2));
        }
        let mut unused = (1..).map(|number| format!("v{number}"));
        let mut name = |variable: &Var| match given.get(variable).filter(|&&name| name != atom!("_")) {
            Some(name) => Name::from(name.text()),
            None => Name::from(unused.next().unwrap_or_default()),
        };
        let names = variables.iter().map(|variable| (*variable, name(variable))).collect();
        Ok(Translator { m, module, variables, names, constants })
    }

    fn close(&self, quantifier: Quantifier, matrix: Formula) -> Formula {
        let bind = |body, variable| {
            Formula::Quantified(quantifier, Name::clone(&self.names[variable]), Box::new(body))
        };
        self.variables.iter().rev().fold(matrix, bind)
    }

    fn goal(&mut self, goal: Cell, depth: usize) -> Result<Formula, Obstacle> {
        let Some(goal) = self.m.heap.as_callable(goal).filter(|_| depth < MAX_DEPTH / 4) else {
            return Err("it has a goal that is a variable, or is nested too deeply".to_owned());
        };
        match goal.functor.parts() {
            (atom!(","), 2) => self.operands(goal, depth).map(Formula::and),
            (atom!(";"), 2) => self.operands(goal, depth).map(Formula::or),
            (atom!("true"), 0) => Ok(Formula::Truth(true)),
            (atom!("fail") | atom!("false"), 0) => Ok(Formula::Truth(false)),
            (atom!("!"), 0) => Err("it has a cut".to_owned()),
            (atom!("\\+") | atom!("not"), 1) => Err("it has a negation as failure".to_owned()),
            (atom!("->") | atom!("*->"), 2) => Err("it has an if-then-else".to_owned()),
            (atom!("="), 2) => self.atomic(goal).map(Formula::Atomic),
            _ if self.is_standard(goal.functor) => Err(format!(
                "it calls {}, which the program does not define",
                self.m.indicator_text(goal.functor)
            )),
            _ => self.atomic(goal).map(Formula::Atomic),
        }
    }

    /// Of a chain of one operator.
    fn operands(&mut self, chain: Compound, depth: usize) -> Result<Vec<Formula>, Obstacle> {
        let mut operands = vec![self.goal(self.m.heap.arg(chain, 0), depth + 1)?];
        let mut rest = self.m.heap.arg(chain, 1);
        while let Some([first, others]) = self.m.heap.match_args(rest, chain.name()) {
            operands.push(self.goal(first, depth + 1)?);
            rest = others;
        }
        operands.push(self.goal(rest, depth + 1)?);
        Ok(operands)
    }

    fn is_standard(&mut self, functor: Functor) -> bool {
        let found = self.m.resolve(self.module, functor);
        is_protected(functor)
            || found.map_or(true, |id| id.is_some_and(|id| !self.m.is_own(self.m.program.get(id))))
    }

    fn atomic(&mut self, goal: Compound) -> Result<Atomic, Obstacle> {
        Ok(Atomic { predicate: goal.name().text().into(), args: self.arguments(goal, 0)? })
    }

    fn arguments(&mut self, compound: Compound, depth: usize) -> Result<Vec<Term>, Obstacle> {
        if depth >= MAX_DEPTH / 2 {
            return Err(format!("it has a list or a term that is deeper than {}", MAX_DEPTH / 2));
        }
        (0..compound.arity())
            .map(|position| self.term(self.m.heap.arg(compound, position), depth + 1))
            .collect()
    }

    fn term(&mut self, term: Cell, depth: usize) -> Result<Term, Obstacle> {
        let term = self.m.heap.deref(term);
        if let Some(compound) = self.m.heap.as_compound(term) {
            let name = if compound.functor == Functor::LIST {
                CONS.into()
            } else {
                self.symbol(compound.name().into())
            };
            return Ok(Term::Function(name, self.arguments(compound, depth)?));
        }
        if term.is_var() {
            return Ok(Term::Variable(self.names[&Var(term.index())].clone()));
        }
        let name = if term == Cell::NIL { NIL.into() } else { self.symbol(term) };
        self.constants.insert(name.clone());
        Ok(Term::Function(name, Vec::new()))
    }

    /// An atom keeps its quotes where they tell it from a number, a string or a list.
    fn symbol(&self, constant: Cell) -> Name {
        match constant.as_atom().map(Atom::text) {
            Some(text) if text.starts_with(char::is_alphabetic) && ![CONS, NIL].contains(&text) => {
                text.into()
            }
            _ => self.m.show(constant).into(),
        }
    }
}
