//! `serialized/2` and `disjoint2/1`: stretches of a line, and rectangles, that do not overlap.

use super::{flat_args, members, post_flat, slow};
use crate::exception::Exception;
use crate::fd::domain::Domain;
use crate::fd::int::{Int, ONE, ZERO};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::Solver;
use crate::fd::{Step, Stop};
use crate::term::{Cell, Compound};

/// `'$serialized'(Goal, Start, Duration, ...)`.
pub static SERIALIZED: Kind = slow(run_serialized);

/// `'$disjoint'(Goal, X, Width, Y, Height, ...)`.
pub static RECTANGLES: Kind = slow(run_rectangles);

pub fn post_serialized(solver: &mut Solver, goal: Compound) -> Step {
    let (starts, durations) = (members(solver, goal)?, solver.m.fd_list_arg(solver.m.heap.arg(goal, 1))?);
    if durations.iter().any(|duration| duration.is_var()) {
        return Err(Exception::instantiation().because("a duration is a variable").into());
    }
    Stop::unless(starts.len() == durations.len() && durations.iter().all(|&x| solver.min(x) >= ZERO))?;
    let parts = starts.into_iter().zip(durations).flat_map(<[Cell; 2]>::from);
    post_flat(solver, atom!("$serialized"), goal, parts.collect())
}

pub fn post_rectangles(solver: &mut Solver, goal: Compound) -> Step {
    let mut parts = Vec::new();
    for term in solver.m.list_arg(solver.m.heap.arg(goal, 0))? {
        let rectangle =
            solver.m.heap.as_compound(solver.m.bound_arg(term)?).filter(|found| found.arity() == 4);
        parts.extend(solver.args::<4>(rectangle.ok_or(Stop::Fail)?));
    }
    post_flat(solver, atom!("$disjoint"), goal, parts)
}

/// With its bounds as they were when the run began.
pub struct Stretch {
    pub start: Cell,
    pub length: Cell,
    pub earliest: Int,
    pub latest: Int,
    pub shortest: Int,
    pub earliest_end: Int,
}

impl Stretch {
    pub fn of(solver: &Solver, start: Cell, length: Cell) -> Stretch {
        let ((earliest, latest), shortest) = (solver.bounds(start), solver.min(length));
        Stretch { start, length, earliest_end: &earliest + &shortest, earliest, latest, shortest }
    }

    fn may_precede(&self, other: &Stretch) -> bool {
        if self.start == other.start { self.shortest <= ZERO } else { self.earliest_end <= other.latest }
    }

    /// Rules out the starts at which it would reach past `from` and begin before `to`.
    pub fn avoid(&self, solver: &mut Solver, from: &Int, to: &Int) -> Step {
        if *from == Int::Sup || self.shortest == Int::Inf {
            return Ok(());
        }
        let last_before = from - &self.shortest;
        if last_before >= self.latest || *to <= self.earliest {
            return Ok(());
        }
        exclude_between(solver, self.start, &last_before, to)
    }

    /// Narrows this one so that it lies before or after the other.
    fn keep_clear_of(&self, solver: &mut Solver, other: &Stretch) -> Step {
        self.avoid(solver, &other.latest, &other.earliest_end)?;
        if other.may_precede(self) {
            return Ok(());
        }
        Stop::unless(self.may_precede(other))?;
        solver.set_max(self.length, &(&other.latest - &self.earliest))
    }
}

/// Removes the values above `low` and below `high`.
pub fn exclude_between(solver: &mut Solver, x: Cell, low: &Int, high: &Int) -> Step {
    let inside = Domain::interval(low + &ONE, high - &ONE);
    if inside.is_empty() { Ok(()) } else { solver.restrict(x, &inside.complement()) }
}

fn stretches(solver: &Solver, args: Compound) -> Vec<Stretch> {
    flat_args(solver, args).chunks(2).map(|two| Stretch::of(solver, two[0], two[1])).collect()
}

fn separate(solver: &mut Solver, one: &Stretch, other: &Stretch) -> Step {
    one.keep_clear_of(solver, other)?;
    other.keep_clear_of(solver, one)
}

fn run_serialized(solver: &mut Solver, args: Compound) -> Step<Status> {
    let mut tasks = stretches(solver, args);
    for (place, one) in tasks.iter().enumerate() {
        solver.spend(place)?;
        tasks[..place].iter().try_for_each(|other| separate(solver, one, other))?;
    }
    if !solver.is_due(args) {
        tasks.retain(|task| task.earliest.is_finite() && task.latest.is_finite());
        order_by_edges(solver, &tasks)?;
    }
    Ok(Status::Waiting)
}

/// Edge finding in both directions of time.
fn order_by_edges(solver: &mut Solver, tasks: &[Stretch]) -> Step {
    let window = |task: &Stretch| Window {
        opens: task.earliest.clone(),
        closes: &task.latest + &task.shortest,
        length: task.shortest.clone(),
    };
    let forward: Vec<Window> = tasks.iter().map(window).collect();
    let backward: Vec<Window> = forward.iter().map(Window::mirrored).collect();
    let (starts, ends) = (earliest_starts(solver, &forward)?, earliest_starts(solver, &backward)?);
    for ((task, start), end) in tasks.iter().zip(starts).zip(ends) {
        solver.set_bounds(task.start, &start, &(&-&end - &task.shortest))?;
    }
    Ok(())
}

struct Window {
    opens: Int,
    closes: Int,
    length: Int,
}

impl Window {
    fn mirrored(&self) -> Window {
        Window { opens: -&self.closes, closes: -&self.opens, length: self.length.clone() }
    }
}

/// A task that cannot be done by a deadline together with the tasks that are due then comes after them all.
/// Fails if those tasks alone do not fit.
fn earliest_starts(solver: &mut Solver, windows: &[Window]) -> Step<Vec<Int>> {
    let mut starts: Vec<Int> = windows.iter().map(|window| window.opens.clone()).collect();
    let mut order: Vec<usize> = (0..windows.len()).collect();
    order.sort_by_key(|&task| &windows[task].opens);
    for deadline in windows.iter().map(|window| &window.closes) {
        solver.spend(windows.len())?;
        let (mut work, mut finish) = (ZERO, Int::Inf);
        for due in order.iter().rev().map(|&task| &windows[task]).filter(|due| due.closes <= *deadline) {
            work = &work + &due.length;
            finish = finish.max(&due.opens + &work);
        }
        Stop::unless(finish <= *deadline)?;
        // From here on, `work` is that of the due tasks that open no sooner than the one in hand.
        let mut finish_of_sooner = Int::Inf;
        for &task in &order {
            let Window { opens, closes, length } = &windows[task];
            let together = (opens + &work).max(finish_of_sooner.clone());
            if closes <= deadline {
                (finish_of_sooner, work) = (together, &work - length);
            } else if &together + length > *deadline && finish > starts[task] {
                starts[task] = finish.clone();
            }
        }
    }
    Ok(starts)
}

fn run_rectangles(solver: &mut Solver, args: Compound) -> Step<Status> {
    let sides = stretches(solver, args);
    let (rectangles, _) = sides.as_chunks::<2>();
    let must_overlap = |one: &Stretch, other: &Stretch| !one.may_precede(other) && !other.may_precede(one);
    for (place, [x, y]) in rectangles.iter().enumerate() {
        solver.spend(place)?;
        for [other_x, other_y] in &rectangles[..place] {
            if must_overlap(x, other_x) {
                separate(solver, y, other_y)?;
            } else if must_overlap(y, other_y) {
                separate(solver, x, other_x)?;
            }
        }
    }
    Ok(Status::Waiting)
}
