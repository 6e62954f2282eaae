//! What library(forward) needs of the engines of forward chaining.

use super::{Builtin, reentrant};
use crate::exception::{Exception, Outcome};
use crate::explain::Source;
use crate::forward::engine::{self, Engine};
use crate::forward::{Fact, Stop, describe};
use crate::machine::Machine;
use crate::term::{Atom, Attributes, Cell, Record};

pub const BUILTINS: &[Builtin] = &[
    reentrant("$forward_answers(+Goal, -Answers)", "The instances of Goal in the model.", |m, args| {
        answers(m, args, term)
    }),
    reentrant("$forward_proofs(+Goal, -Pairs)", "Each such instance with its proof.", |m, args| {
        answers(m, args, |m, engine, answer| {
            let pair = [term(m, engine, answer)?, proof(m, engine, answer)?];
            Ok(m.heap.compound(atom!("-"), &pair))
        })
    }),
    reentrant("$forward_model(-Facts)", "The facts of the model.", |m, args| {
        let mut engine = saturate(m, None)?;
        let facts = engine.model(m).collect();
        unify_each(m, &mut *engine, facts, term, args[0])
    }),
    reentrant("$forward_violations(-Proofs)", "A proof of each violation.", |m, args| {
        let mut engine = saturate(m, None)?;
        let violations = engine.violations();
        unify_each(m, &mut *engine, violations, proof, args[0])
    }),
];

/// Builds a term that tells of a fact.
type Build = fn(&mut Machine, &mut dyn Engine, Fact) -> Outcome<Cell>;

fn saturate(m: &mut Machine, goal: Option<Cell>) -> Outcome<Box<dyn Engine>> {
    let mut engine = engine::start(m, goal, engine::Reach::Needed)?.map_err(|refusals| {
        let reasons = refusals.iter().map(|refusal| match refusal.place {
            Some(place) => format!("{}: {}", m.sources.describe(place), refusal.message),
            None => refusal.message.clone(),
        });
        Exception::permission(atom!("saturate"), atom!("program"), atom!("user"))
            .because(reasons.collect::<Vec<_>>().join("; "))
    })?;
    let limit = match engine.run(m, |_| {})? {
        Stop::FixedPoint | Stop::GoalReached => return Ok(engine),
        Stop::RoundLimit => atom!("rounds"),
        Stop::MemoryLimit => atom!("memory"),
    };
    Err(Exception::resource(limit)
        .because(format!("the model was still growing after round {}", engine.round())))
}

fn answers(m: &mut Machine, args: &[Cell], build: Build) -> Outcome {
    let mut engine = saturate(m, Some(args[0]))?;
    let answers = engine.answers(m)?;
    unify_each(m, &mut *engine, answers, build, args[1])
}

fn unify_each(
    m: &mut Machine,
    engine: &mut dyn Engine,
    facts: Vec<Fact>,
    build: Build,
    list: Cell,
) -> Outcome {
    let mut items = Vec::with_capacity(facts.len());
    for fact in facts {
        items.push(build(m, engine, fact)?);
        m.ensure_room(2 * items.len())?;
    }
    let items = m.heap.list(items);
    Ok(m.heap.unify(list, items))
}

fn term(m: &mut Machine, engine: &mut dyn Engine, fact: Fact) -> Outcome<Cell> {
    Ok(engine.term(m, fact))
}

/// `proof(Goal, Source, Children)`, with one term for a subproof however often it is used.
fn proof(m: &mut Machine, engine: &mut dyn Engine, fact: Fact) -> Outcome<Cell> {
    let proof = describe::proof(m, engine, fact, |m, goal| Record::new(&mut m.heap, goal, Attributes::Drop))?;
    let mut terms: Vec<Cell> = Vec::with_capacity(proof.nodes.len());
    for node in &proof.nodes {
        m.ensure_room(node.goal.size())?;
        let source = match &node.source {
            Source::Clause { file, line } => {
                m.heap.compound(atom!(":"), &[Atom::new(file).into(), Cell::size(*line)])
            }
            Source::Asserted => atom!("asserted").into(),
            Source::BuiltIn => atom!("built_in").into(),
            Source::Query => atom!("query").into(),
        };
        let parts =
            [m.heap.load(&node.goal), source, m.heap.list(node.children.iter().map(|&child| terms[child]))];
        terms.push(m.heap.compound(atom!("proof"), &parts));
    }
    Ok(terms.pop().unwrap_or(Cell::NIL))
}
