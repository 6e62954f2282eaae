//! Backward chaining from an aim. Depth-first search comes first, as that is what a trace should show. Where
//! it does not end, other bounds on its depth are tried, and then tables.

use super::program::{Aim, Program};
use super::{TRACED_STEPS, cells_of, cut_short, proof_lines, witness};
use crate::answer::Goal;
use crate::exception::Outcome;
use crate::explain::finding::{Block, Finding, Verdict};
use crate::explain::picture::{self, Picture, Searched};
use crate::explain::proof::Proof;
use crate::explain::search::{Bounds, Progress, Stop, search};
use crate::explain::stepper::{Call, Control, Event, Observer, Stepper};
use crate::explain::trace::Tracer;
use crate::logic::Detail;
use crate::machine::Machine;
use crate::phrase::counted;
use crate::prover::Language;

/// The bounds on the goal stack that are tried where goals may grow for ever. The first is deep enough to
/// leave a textbook's example as it is.
const DEPTHS: [usize; 6] = [24, 3, 6, 12, 100, 400];
const PLAIN_STEPS: usize = 20_000;
/// With tables, where answers may grow for ever.
const TABLED_STEPS: usize = 100_000;
/// Unless a depth is given, the goals and answers of one such search may take this many cells.
const MOST_CELLS: usize = 400_000;

/// One way to search.
#[derive(Clone, Copy)]
struct Plan {
    depth: usize,
    steps: usize,
    cells: usize,
    is_tabled: bool,
    /// All goals are ground, so the textbook's checks for loops and repeated work lose no proof.
    keeps_lemmas: bool,
}

fn plans(language: Language, depth: Option<usize>) -> Vec<Plan> {
    let (mut depths, tabled_steps) = match language {
        Language::Full => (DEPTHS.to_vec(), TABLED_STEPS),
        _ => (vec![usize::MAX], usize::MAX),
    };
    if let Some(most) = depth {
        depths.retain(|&depth| depth < most);
        depths.insert(0, most);
    }
    let cells = if language == Language::Full && depth.is_none() { MOST_CELLS } else { usize::MAX };
    let keeps_lemmas = language == Language::Ground;
    let plain = |&depth: &usize| Plan { depth, steps: PLAIN_STEPS, cells, is_tabled: false, keeps_lemmas };
    let deepest = depths.iter().copied().max().unwrap_or(usize::MAX);
    let tabled = Plan { depth: deepest, steps: tabled_steps, cells, is_tabled: true, keeps_lemmas: false };
    depths.iter().map(plain).chain([tabled]).collect()
}

/// Keeps the search of an observer to a plan.
struct Guide<O> {
    observer: O,
    plan: Plan,
    /// A goal was too deep to follow.
    has_cut: bool,
}

impl<O: AsMut<Progress>> AsMut<Progress> for Guide<O> {
    fn as_mut(&mut self) -> &mut Progress {
        self.observer.as_mut()
    }
}

impl<O: Observer> Observer for Guide<O> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        let is_too_deep = matches!(event, Event::Call(call) if call.depth > self.plan.depth);
        self.has_cut |= is_too_deep;
        let control = self.observer.observe(m, stepper, event)?;
        Ok(if is_too_deep && control == Control::Continue { Control::Fail } else { control })
    }

    fn keeps_lemmas(&self) -> bool {
        self.plan.keeps_lemmas
    }
}

fn follow<O: Observer + AsMut<Progress>>(
    m: &mut Machine,
    goal: &Goal,
    plan: Plan,
    observer: O,
) -> Outcome<Guide<O>> {
    let mut guide = Guide { observer, plan, has_cut: false };
    // The search leaves the bindings of its answer.
    m.scoped(|m| search(m, goal, &mut guide)).map(|()| guide)
}

/// Stops at the first answer.
struct Seeker<'a> {
    goal: &'a Goal,
    progress: Progress,
    cells_left: usize,
    found: Option<(Proof, Vec<(String, String)>)>,
}

impl AsMut<Progress> for Seeker<'_> {
    fn as_mut(&mut self) -> &mut Progress {
        &mut self.progress
    }
}

impl Observer for Seeker<'_> {
    fn observe(&mut self, m: &mut Machine, stepper: &Stepper, event: Event) -> Outcome<Control> {
        match event {
            Event::Resolved { .. } | Event::Solved { .. } | Event::Resumed { .. } => {
                _ = self.progress.take_step()
            }
            Event::Call(&Call { goal: term, .. }) | Event::TableAnswer { answer: term, .. } => {
                match self.cells_left.checked_sub(cells_of(m, term)) {
                    Some(left) => self.cells_left = left,
                    None => self.progress.stop = Stop::StepLimit,
                }
            }
            Event::Answer => {
                self.found = Some((stepper.proof(m)?, witness(m, self.goal)));
                return Ok(Control::Stop);
            }
            _ => {}
        }
        Ok(self.progress.control())
    }
}

pub fn chain(program: &mut Program, aim: &Aim, depth: Option<usize>, detail: Detail) -> Outcome<Finding> {
    let plans = plans(program.language, depth);
    for &plan in &plans {
        program.set_tabled(plan.is_tabled)?;
        if let Some(finding) = program.with_goal(aim, |m, goal| decide(m, goal, plan))? {
            return illustrate(program, aim, plan, detail, finding);
        }
    }
    let deepest = plans.iter().map(|plan| plan.depth).max().unwrap_or_default();
    let aim_text = program.with_goal(aim, |m, goal| Ok(goal.text(m)))?;
    let reason =
        format!("Gave up on {aim_text}, with goals to depth {deepest} at most. --depth sets this bound.");
    illustrate(program, aim, plans[0], detail, Finding::new(Verdict::Unknown, reason))
}

/// `None` if a bound of the plan left the question open.
fn decide(m: &mut Machine, goal: &Goal, plan: Plan) -> Outcome<Option<Finding>> {
    let progress = Progress::new(Bounds { answers: 1, steps: plan.steps });
    let Guide { observer: Seeker { progress, found, .. }, has_cut, .. } =
        follow(m, goal, plan, Seeker { goal, progress, cells_left: plan.cells, found: None })?;
    let aim = goal.text(m);
    let work = counted(progress.steps, "step") + if plan.is_tabled { ", with tables" } else { "" };
    Ok(match found {
        Some((proof, witness)) => Some(Finding {
            proof: proof_lines(&proof),
            witnesses: vec![witness],
            ..Finding::new(Verdict::Entailed, format!("{aim} is proved after {work}."))
        }),
        None if has_cut || progress.stop != Stop::Exhausted => None,
        None => Some(Finding::new(
            Verdict::NotEntailed,
            format!("Every way to prove {aim} has failed, after {work}."),
        )),
    })
}

/// Adds the trace of the plan, and the AND-OR graph.
fn illustrate(
    program: &mut Program,
    aim: &Aim,
    plan: Plan,
    detail: Detail,
    mut finding: Finding,
) -> Outcome<Finding> {
    if detail.trace {
        program.set_tabled(plan.is_tabled)?;
        finding.working = program.with_goal(aim, |m, goal| trace(m, goal, plan))?;
    }
    if detail.picture {
        program.set_tabled(false)?;
        let bounds = picture::Bounds::FIXED;
        let bounds = picture::Bounds { depth: bounds.depth.min(plan.depth), ..bounds };
        finding.picture = Some(program.with_goal(aim, |m, goal| {
            let Searched { picture, outcome } = Picture::and_or_graph(m, goal, bounds);
            outcome.map(|_| picture)
        })?);
    }
    Ok(finding)
}

fn trace(m: &mut Machine, goal: &Goal, plan: Plan) -> Outcome<Vec<Block>> {
    let mut unwatched = |_: &mut Machine, _: &_| Ok(());
    let tracer = Tracer::new(m, goal, Bounds { answers: 1, steps: TRACED_STEPS }, &mut unwatched);
    let Guide { observer: Tracer { trace, .. }, has_cut, .. } = follow(m, goal, plan, tracer)?;
    let mut blocks =
        vec![Block::Heading(format!("Backward chaining from {}", trace.query)), Block::Search(trace.steps)];
    blocks.extend(
        has_cut.then(|| Block::Remark(format!("Goals deeper than {} were not followed.", plan.depth))),
    );
    blocks.extend((trace.progress.stop == Stop::StepLimit).then(cut_short));
    Ok(blocks)
}
