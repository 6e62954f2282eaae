//! `:forward`: a trace of forward chaining, a round at a time.

use colored::Colorize;

use super::answers::{Wish, ask_for_key};
use super::{Prompt, SCREEN};
use crate::answer::Goal;
use crate::cli::forward::session::{self, Session};
use crate::cli::query::Format;
use crate::exception::Outcome;
use crate::explain::picture::{Bounds, Picture};
use crate::forward::ForwardGraph;
use crate::machine::Machine;
use crate::platform::RawTerminal;
use crate::render::explanation::Explanation;

const KEYS: &str = "[; or space: next round, a: all, Enter: stop] ";

pub(super) fn run(prompt: &mut Prompt, goal: &str) -> Outcome<()> {
    let wish = if prompt.editor.is_some() { Wish::Next } else { Wish::All };
    let m = &mut *prompt.m;
    let picture = match goal {
        "" => m.scoped(|m| trace(m, None, wish))?,
        _ => m
            .with_goal(goal, |m, goal| trace(m, Some(goal), wish))
            .or_else(|fault| m.report_fault(*fault).map(|()| None))?,
    };
    prompt.explanation = picture.map(Explanation::Picture).or(prompt.explanation.take());
    Ok(())
}

/// Gives the graph of the rounds that were shown, for `:save`.
fn trace(m: &mut Machine, goal: Option<&Goal>, mut wish: Wish) -> Outcome<Option<Picture>> {
    let Some(engine) = session::start(m, goal, None)? else { return Ok(None) };
    let mut session = Session::new(engine, goal, Format::Text, SCREEN);
    let mut graph = ForwardGraph::new(m, goal, Bounds::DEFAULT);
    let stop = session.trace_as_text(m, Some(&mut graph), |m| {
        if wish == Wish::Next {
            wish = ask(m)?;
        }
        Ok(wish != Wish::Stop)
    })?;
    let picture = Some(graph.close(m, &*session.engine, stop));
    let Some(stop) = stop else {
        return m.put_text(SCREEN, "stopped before the fixed point\n").map(|()| picture);
    };
    let answers = session.answers(m)?;
    session.print_answers(m, &answers, stop, false)?;
    session.conclude(m, stop).map(|_| picture)
}

/// The line that names the keys is wiped, so that the table stays whole.
fn ask(m: &mut Machine) -> Outcome<Wish> {
    let keyboard = RawTerminal::enter();
    m.put_text(SCREEN, &KEYS.dimmed().to_string())?;
    let wish = ask_for_key(m, &keyboard, "")?;
    m.put_text(SCREEN, &format!("\r{}\r", " ".repeat(KEYS.len()))).map(|()| wish)
}
