//! Forward and backward chaining on Horn clauses, by the engines that run Prolog.
//!
//! The sentences and the negated query become definite clauses and goal clauses. The query is entailed if
//! the premises of some goal clause follow from the definite ones; if none do, the least model is a
//! counter-model. The clauses are loaded into a machine of their own, which writes terms as formulas.

mod backward;
mod forward;
mod program;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;

use super::{Method, Options, place_of};
use crate::answer::Goal;
use crate::exception::{Outcome, Unwind};
use crate::explain::Source;
use crate::explain::finding::{Block, Finding, ProofLine, Verdict};
use crate::explain::proof::Proof;
use crate::explain::quote;
use crate::logic::clause::{Clause, Kind};
use crate::logic::cnf::Clauses;
use crate::logic::formula::{Formula, Name, Quantifier};
use crate::logic::{Detail, Problem};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::phrase::abridged;
use crate::syntax::read::NamedVariable;
use crate::term::{Attributes, Cell, Record};
use program::{Aim, NEGATED_QUERY, Program};

/// A trace stops after this many steps.
const TRACED_STEPS: usize = 2000;
/// In bytes, of a clause in a message.
const LONGEST_QUOTE: usize = 1000;

pub fn first_non_horn(clauses: &[Clause]) -> Option<&Clause> {
    clauses.iter().find(|clause| clause.kind() == Kind::NonHorn)
}

pub fn prove(
    m: &mut Machine,
    problem: &Problem,
    method: Method,
    options: &Options,
    detail: Detail,
) -> Outcome<Result<Finding, Box<Diagnostic>>> {
    let clauses = Clauses::refuting(problem, &mut || m.check_interrupts())?;
    if let Some(clause) = first_non_horn(&clauses.clauses) {
        return Ok(Err(Box::new(refusal(m, clause))));
    }
    match decide(m, problem, &clauses, method, options, detail) {
        // Only the host knows which of its time limits that was.
        Err(exception) if exception.unwind() == Some(Unwind::TimeLimit) => m.check_time().and(Err(exception)),
        outcome => outcome.map(Ok),
    }
}

fn decide(
    host: &Machine,
    problem: &Problem,
    clauses: &Clauses,
    method: Method,
    options: &Options,
    detail: Detail,
) -> Outcome<Finding> {
    let mut program = Program::load(host, &clauses.clauses)?;
    let chain = if method == Method::Forward { forward::chain } else { backward::chain };
    let found = pursue(&mut program, |program, aim| chain(program, aim, options.depth, detail));
    let completed = found.and_then(|mut finding| {
        let wanted = witness_variables(problem, &clauses.clauses);
        finding
            .witnesses
            .iter_mut()
            .for_each(|witness| witness.retain(|(name, _)| wanted.contains(name.as_str())));
        finding.witnesses.retain(|witness| !witness.is_empty());
        if finding.verdict == Verdict::NotEntailed {
            add_counter_model(&mut program, problem, clauses, &mut finding)?;
        }
        if detail.trace {
            finding.working.splice(
                ..0,
                assumptions(&clauses.clauses).into_iter().chain(clauses.skolem_remark().map(Block::Remark)),
            );
        }
        Ok(finding)
    });
    completed.map_err(|exception| exception.saved(&mut program.m.heap))
}

fn refusal(m: &Machine, clause: &Clause) -> Diagnostic {
    let subject = if clause.source == Source::Query { "the negated query" } else { "this sentence" };
    Diagnostic::new(
        Severity::Error,
        "not_horn",
        format!("chaining needs Horn clauses, and {subject} is not Horn"),
    )
    .at(place_of(m, &clause.source))
    .note(format!(
        "it gives the clause {}, which has more than one positive literal",
        abridged(clause.to_string(), LONGEST_QUOTE)
    ))
    .help("`--method resolution` takes any sentence, and so does leaving out `--method`")
}

/// Tries each aim until one is reached. If none is, the working is that of the first.
fn pursue(program: &mut Program, chain: impl Fn(&mut Program, &Aim) -> Outcome<Finding>) -> Outcome<Finding> {
    let mut kept: Option<Finding> = None;
    for aim in &program.aims() {
        let mut finding = chain(program, aim)?;
        match (&mut kept, finding.verdict) {
            (_, Verdict::Entailed) => {
                if matches!(aim, Aim::Contradiction) {
                    finding.reason = format!("{}\n{}", finding.reason, program.contradiction(&finding.proof));
                }
                return Ok(finding);
            }
            (Some(first), Verdict::Unknown) if first.verdict != Verdict::Unknown => *first = finding,
            (Some(first), Verdict::NotEntailed) if matches!(aim, Aim::Contradiction) => {
                first.reason += "\nNo goal clause is violated."
            }
            (Some(_), _) => {}
            (None, _) => kept = Some(finding),
        }
    }
    Ok(kept.unwrap_or_else(|| {
        Finding::new(Verdict::NotEntailed, "There is no goal clause, so no contradiction can follow.")
    }))
}

/// What the negated query adds to the knowledge base, unless that is just one goal.
fn assumptions(clauses: &[Clause]) -> Vec<Block> {
    let own = Vec::from_iter(clauses.iter().filter(|clause| clause.source == Source::Query));
    if matches!(own[..], [only] if only.kind() == Kind::Goal) || own.is_empty() {
        return Vec::new();
    }
    let row = |clause: &&Clause| {
        let role = if clause.kind() == Kind::Goal { "is to be refuted" } else { "is assumed" };
        vec![clause.to_string(), role.to_owned()]
    };
    let table = Block::Table { header: Vec::new(), rows: own.iter().map(row).collect() };
    vec![Block::Heading("The negated query".to_owned()), table]
}

/// Those of the query's outermost `∃`. A query that makes assumptions may use each for several values, so
/// the values in its goal are no witnesses.
fn witness_variables<'a>(problem: &'a Problem, clauses: &[Clause]) -> HashSet<&'a str> {
    let (mut names, mut formula) = (HashSet::new(), &problem.query);
    let assumes = clauses.iter().any(|clause| clause.source == Source::Query && clause.kind() != Kind::Goal);
    while let Formula::Quantified(Quantifier::Exists, name, body) = formula
        && !assumes
    {
        names.insert(&**name);
        formula = body;
    }
    names
}

/// Of ground sentences, every symbol with its value; of others, the facts that are true.
fn add_counter_model(
    program: &mut Program,
    problem: &Problem,
    clauses: &Clauses,
    finding: &mut Finding,
) -> Outcome<()> {
    let Some(mut facts) = forward::least_model(program)? else { return Ok(()) };
    let formulas = || problem.sentences.iter().map(|sentence| &sentence.formula).chain([&problem.query]);
    if formulas().all(Formula::is_ground) {
        let mut symbols = IndexSet::new();
        formulas()
            .for_each(|formula| formula.each_atomic(&mut |atomic| _ = symbols.insert(atomic.to_string())));
        let value = |symbol: String| (symbol.clone(), facts.contains(&symbol));
        finding.model = Some(symbols.into_iter().map(value).collect());
    } else {
        facts.retain(|fact| {
            !clauses.definitions.contains(&Name::from(fact.split('(').next().unwrap_or(fact)))
        });
        if !facts.is_empty() {
            finding.reason += "\nIn the counter-model, all other facts are false.";
        }
        finding.model = Some(facts.into_iter().map(|fact| (fact, true)).collect());
    }
    Ok(())
}

/// Each statement once, after its premises, which go from left to right.
fn proof_lines(proof: &Proof) -> Vec<ProofLine> {
    let mut lines = Vec::new();
    let mut numbers: HashMap<&str, usize> = HashMap::new();
    let mut pending = Vec::from_iter(proof.nodes.last().map(|root| (root, false)));
    while let Some((node, has_premises)) = pending.pop() {
        if numbers.contains_key(node.goal.as_str()) {
            continue;
        }
        let children = node.children.iter().map(|&child| &proof.nodes[child]);
        if !has_premises {
            pending.push((node, true));
            pending.extend(children.rev().map(|child| (child, false)));
            continue;
        }
        let place = match &node.source {
            Source::Clause { file, .. } if file == NEGATED_QUERY => NEGATED_QUERY.to_owned(),
            source => source.to_string(),
        };
        let rule = match &node.source {
            Source::Query => "and-introduction".to_owned(),
            _ if node.children.is_empty() => place,
            _ => format!("modus ponens with {place}"),
        };
        let premises = children.map(|child| numbers[child.goal.as_str()]).collect();
        // The forward engines bracket a conjunction, and no symbol starts with a bracket.
        let bare = node.goal.strip_prefix('(').and_then(|goal| goal.strip_suffix(')'));
        let statement = bare.unwrap_or(&node.goal).to_owned();
        lines.push(ProofLine { statement, rule, premises, unifier: Vec::new() });
        numbers.insert(&node.goal, lines.len());
    }
    lines
}

fn cut_short() -> Block {
    Block::Remark(format!("The trace stops here, after {TRACED_STEPS} steps."))
}

/// What the goal's variables hold now. A variable in a value stands for anything.
fn witness(m: &Machine, goal: &Goal) -> Vec<(String, String)> {
    let names = quote::anonymous_names(m, goal.term);
    let value =
        |variable: &NamedVariable| (variable.name.to_string(), quote::text_of(m, variable.cell, &names));
    goal.variables.iter().map(value).collect()
}

/// A measure of work: with function symbols, steps get dearer as terms grow.
fn cells_of(m: &mut Machine, term: Cell) -> usize {
    Record::new(&mut m.heap, term, Attributes::Drop).size()
}
