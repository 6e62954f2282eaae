//! A saturation as a picture: its AND-OR graph, or the proofs of its answers.

use super::session::{self, Session};
use crate::answer::Goal;
use crate::cli::Status;
use crate::cli::explain::Page;
use crate::cli::query::Format;
use crate::exception::Outcome;
use crate::explain::picture::{Bounds, MOST_PROOF_NODES, Picture};
use crate::explain::quote;
use crate::forward::ForwardGraph;
use crate::forward::describe;
use crate::machine::Machine;
use crate::render::explanation::Explanation;

/// The graph states the bounds that cut it short, so they are no error.
pub(in crate::cli) fn draw(
    m: &mut Machine,
    goal: Option<&Goal>,
    rounds: Option<usize>,
    bounds: Bounds,
    page: Page,
) -> Outcome<Status> {
    let Some(engine) = session::start(m, goal, rounds)? else { return Ok(Status::Error) };
    let mut session = Session::new(engine, goal, Format::Text, page.stream);
    let (picture, stop) = ForwardGraph::new(m, goal, bounds).draw(m, &mut *session.engine)?;
    page.write(m, &Explanation::Picture(picture))?;
    let Some(stop) = stop.filter(|stop| !stop.is_limit()) else { return Ok(Status::Success) };
    let has_answer = goal.is_none() || !session.answers(m)?.is_empty();
    Ok(Status::of(session.conclude(m, stop)? && has_answer))
}

pub(super) fn draw_proofs(
    m: &mut Machine,
    goal: &Goal,
    rounds: Option<usize>,
    page: Page,
) -> Outcome<Status> {
    let Some(engine) = session::start(m, Some(goal), rounds)? else { return Ok(Status::Error) };
    let mut session = Session::new(engine, Some(goal), Format::Text, page.stream);
    let stop = session.engine.run(m, |_| {})?;
    let answers = session.answers(m)?;
    let (mut proofs, mut nodes) = (Vec::new(), 0);
    while let Some(&answer) = answers.get(proofs.len()).filter(|_| nodes <= MOST_PROOF_NODES) {
        nodes += proofs.push_mut(describe::proof(m, &mut *session.engine, answer, quote::show)?).nodes.len();
    }
    let picture = Picture::of_proofs(&goal.text(m), proofs.iter().map(|proof| ("", proof)));
    page.write(m, &Explanation::Picture(picture.with_listings(m)))?;
    session.conclude(m, stop)?;
    Ok(if stop.is_limit() { Status::Error } else { Status::of(!answers.is_empty()) })
}
