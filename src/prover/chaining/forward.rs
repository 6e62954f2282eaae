//! Forward chaining towards an aim, and to the least model.

use indexmap::IndexSet;

use super::program::{Aim, Program};
use super::{TRACED_STEPS, cells_of, cut_short, proof_lines, witness};
use crate::answer::Goal;
use crate::exception::{Exception, Outcome};
use crate::explain::finding::{Block, Finding, Verdict};
use crate::explain::forward::{Ending, Stop, Work};
use crate::explain::picture::Bounds;
use crate::explain::quote;
use crate::forward::ForwardGraph;
use crate::forward::engine::{self, Engine, Reach};
use crate::forward::{Fact, describe};
use crate::logic::Detail;
use crate::machine::Machine;
use crate::phrase::counted;
use crate::prover::Language;
use crate::render::text::ForwardTrace;
use crate::term::Cell;

/// Where infinitely many facts may follow and no depth is given, chaining gives up after this many rounds,
/// or when the derived facts take this many cells.
const DEFAULT_ROUNDS: usize = 200;
const MOST_CELLS: usize = 200_000;
/// A first-order counter-model whose derived facts take more cells is not made.
const LARGEST_MODEL: usize = 50_000;
/// The same, where it is probably infinite.
const LARGEST_GROWING_MODEL: usize = 300;

fn start(m: &mut Machine, goal: Option<Cell>, reach: Reach) -> Outcome<Box<dyn Engine>> {
    // The engine refuses only negations and built-ins, and Horn clauses have none.
    engine::start(m, goal, reach)?.map_err(|_| Exception::representation(atom!("horn_clause")))
}

pub fn chain(program: &mut Program, aim: &Aim, rounds: Option<usize>, detail: Detail) -> Outcome<Finding> {
    let may_grow = program.language == Language::Full;
    // A rule that the goal does not need might never come to an end.
    let reach = if may_grow { Reach::Needed } else { Reach::Whole };
    let limited = |m: &mut Machine, goal: &Goal| {
        let mut engine = start(m, Some(goal.term), reach)?;
        engine.limit_rounds(rounds.unwrap_or(if may_grow { DEFAULT_ROUNDS } else { usize::MAX }));
        Ok::<_, Exception>(engine)
    };
    program.with_goal(aim, |m, goal| {
        let mut engine = limited(m, goal)?;
        let stop = run(m, &mut *engine, (may_grow && rounds.is_none()).then_some(MOST_CELLS))?;
        let mut finding = conclude(m, &mut *engine, goal, stop)?;
        if detail.trace || detail.picture {
            let ending = Ending { stop, round: engine.round(), facts: engine.size(m) };
            let mut engine = limited(m, goal)?;
            replay(m, &mut *engine, goal, &ending, detail, &mut finding)?;
        }
        Ok(finding)
    })
}

/// The engines stop at a ground goal, and this at the first answer of any.
fn run(m: &mut Machine, engine: &mut dyn Engine, most_cells: Option<usize>) -> Outcome<Stop> {
    let (mut stop, mut cells) = (None, 0);
    loop {
        stop = match stop {
            _ if !engine.answers(m)?.is_empty() => return Ok(Stop::GoalReached),
            Some(stop) => return Ok(stop),
            None if most_cells.is_some_and(|most| cells > most) => return Ok(Stop::MemoryLimit),
            None => engine.step(m)?,
        };
        for fact in most_cells.iter().flat_map(|_| engine.new_facts()) {
            if most_cells.is_some_and(|most| cells > most) {
                break;
            }
            cells += m.scoped(|m| {
                let term = engine.term(m, fact);
                Ok(cells_of(m, term))
            })?;
        }
    }
}

fn conclude(
    m: &mut Machine,
    engine: &mut (dyn Engine + 'static),
    goal: &Goal,
    stop: Stop,
) -> Outcome<Finding> {
    let aim = goal.text(m);
    let work = format!("{}, with {}", counted(engine.round(), "round"), counted(engine.size(m), "fact"));
    let Some(&answer) = engine.answers(m)?.first() else {
        return Ok(match stop {
            Stop::RoundLimit => Finding::new(
                Verdict::Unknown,
                format!("Gave up on {aim} after {work}. --depth sets the limit of rounds."),
            ),
            Stop::MemoryLimit => Finding::new(
                Verdict::Unknown,
                format!(
                    "Gave up on {aim} for lack of room after {work}. --depth and --stack-limit set the bounds."
                ),
            ),
            _ => Finding::new(
                Verdict::NotEntailed,
                format!("The fixed point comes after {work}, and lacks {aim}."),
            ),
        });
    };
    let mut finding = Finding::new(Verdict::Entailed, format!("{aim} is derived after {work}."));
    finding.proof = proof_lines(&describe::proof(m, engine, answer, quote::show)?);
    finding.witnesses.push(values(m, engine, goal, answer)?);
    Ok(finding)
}

fn values(m: &mut Machine, engine: &dyn Engine, goal: &Goal, answer: Fact) -> Outcome<Vec<(String, String)>> {
    m.scoped(|m| {
        let instance = engine.term(m, answer);
        m.heap.unify(instance, goal.term);
        Ok(witness(m, goal))
    })
}

/// Makes the rounds again, for the trace and the picture, as far as those have room.
fn replay(
    m: &mut Machine,
    engine: &mut (dyn Engine + 'static),
    goal: &Goal,
    ending: &Ending,
    detail: Detail,
    finding: &mut Finding,
) -> Outcome<()> {
    let opening = engine.open_trace(m)?;
    let (trace, mut text) = ForwardTrace::open(&opening);
    let mut graph = ForwardGraph::new(m, Some(goal), Bounds::FIXED);
    graph.open(m, engine, opening)?;
    // The round that finds the fixed point derives nothing, and is not counted.
    let last = ending.round + usize::from(ending.stop == Stop::FixedPoint);
    let (mut room, mut is_cut) = (TRACED_STEPS, false);
    for _ in 0..last {
        let (Some(mut round), _) = describe::traced_step(m, engine)? else { break };
        let steps = match &mut round.work {
            Work::Agenda(steps) => shorten(steps, room),
            Work::Inferences(steps) => shorten(steps, room),
        };
        text += &trace.round(&round);
        graph.add_round(round);
        is_cut = steps > room;
        if is_cut {
            break;
        }
        room -= steps;
    }
    if detail.trace {
        finding.working =
            vec![Block::Heading(format!("Forward chaining to {}", goal.text(m))), Block::Lines(text)];
        finding.working.extend(is_cut.then(cut_short));
    }
    finding.picture = detail.picture.then(|| graph.close(m, engine, (!is_cut).then_some(ending.stop)));
    Ok(())
}

/// Gives the length that it had.
fn shorten<T>(steps: &mut Vec<T>, room: usize) -> usize {
    let length = steps.len();
    steps.truncate(room);
    length
}

/// The facts that follow from the definite clauses, unless they are too many.
pub fn least_model(program: &mut Program) -> Outcome<Option<IndexSet<String>>> {
    let m = &mut program.m;
    let mut engine = start(m, None, Reach::Whole)?;
    let most_cells = match program.language {
        Language::Ground => None,
        Language::FunctionFree => Some(LARGEST_MODEL),
        Language::Full => Some(LARGEST_GROWING_MODEL),
    };
    if run(m, &mut *engine, most_cells)? != Stop::FixedPoint {
        return Ok(None);
    }
    let facts = Vec::from_iter(engine.model(m));
    facts.into_iter().map(|fact| describe::fact_text(m, &*engine, fact)).collect::<Outcome<_>>().map(Some)
}
