//! `cumulative/1,2`: tasks that share a resource, by time-tabling and the work that windows of time can hold.

use super::disjoint::{Stretch, exclude_between};
use super::{flat_args, post_flat, slow};
use crate::exception::Exception;
use crate::fd::int::{Int, ZERO};
use crate::fd::propagator::{Kind, Status};
use crate::fd::solver::Solver;
use crate::fd::{Step, Stop};
use crate::term::{Cell, Compound};

/// `'$cumulative'(Goal, Limit, Start, Duration, End, Use, ...)`.
pub static CUMULATIVE: Kind = slow(run);

/// The library has checked the option `limit/1`, and tied each task's end to its start and duration.
pub fn post(solver: &mut Solver, goal: Compound) -> Step {
    let [tasks, options] = solver.args(goal);
    let option = solver.m.heap.as_cons(options).map(|(option, _)| option);
    let [limit] =
        option.and_then(|option| solver.m.heap.match_args(option, atom!("limit"))).ok_or(Stop::Fail)?;
    let mut parts = vec![limit];
    for task in solver.m.list_arg(tasks)? {
        let [start, duration, end, used, _] =
            solver.m.heap.match_args(task, atom!("task")).ok_or(Stop::Fail)?;
        if !(solver.min(start).is_finite() && solver.max(end).is_finite()) {
            return Err(Exception::instantiation()
                .because("a task has no earliest start or latest end")
                .into());
        }
        solver.set_bounds(solver.m.fd_arg(used)?, &ZERO, &solver.max(limit))?;
        parts.extend([start, duration, end, used]);
    }
    post_flat(solver, atom!("$cumulative"), goal, parts)
}

/// It surely runs from `span.latest` to `span.earliest_end`.
struct Task {
    span: Stretch,
    end: Cell,
    latest_end: Int,
    used: Cell,
    least_use: Int,
}

/// A time throughout which the same tasks surely run, and what they use together.
struct Plateau {
    from: Int,
    to: Int,
    height: Int,
}

fn run(solver: &mut Solver, args: Compound) -> Step<Status> {
    let parts = flat_args(solver, args);
    let task = |&[start, duration, end, used]: &[Cell; 4]| {
        let (earliest_end, latest_end) = solver.bounds(end);
        let span = Stretch { earliest_end, ..Stretch::of(solver, start, duration) };
        Task { span, end, latest_end, used, least_use: solver.min(used) }
    };
    let (limit, mut tasks) =
        (solver.max(parts[0]), parts[1..].as_chunks().0.iter().map(task).collect::<Vec<_>>());
    for plateau in profile(&tasks) {
        solver.spend(tasks.len())?;
        let room = &limit - &plateau.height;
        Stop::unless(room >= ZERO)?;
        tasks.iter().try_for_each(|task| task.fit(solver, &plateau, &room))?;
    }
    if !solver.is_due(args) {
        tasks.sort_by(|one, other| one.latest_end.cmp(&other.latest_end));
        tasks.iter().try_for_each(|task| limit_work(solver, &task.span.earliest, &tasks, &limit))?;
        spread(solver, &tasks, &limit)?;
    }
    Ok(Status::Waiting)
}

fn profile(tasks: &[Task]) -> Vec<Plateau> {
    let mut changes = Vec::new();
    for Task { span, least_use, .. } in tasks.iter().filter(|task| task.span.latest < task.span.earliest_end)
    {
        changes.extend([(&span.latest, least_use.clone()), (&span.earliest_end, -least_use)]);
    }
    changes.sort_unstable();
    let (mut height, mut plateaus) = (ZERO, Vec::new());
    for ((from, change), (to, _)) in changes.iter().zip(changes.iter().skip(1)) {
        height = &height + change;
        if from < to && height > ZERO {
            plateaus.push(Plateau { from: (*from).clone(), to: (*to).clone(), height: height.clone() });
        }
    }
    plateaus
}

impl Task {
    fn least_work(&self) -> Int {
        &self.span.shortest * &self.least_use
    }

    fn fit(&self, solver: &mut Solver, Plateau { from, to, .. }: &Plateau, room: &Int) -> Step {
        let span = &self.span;
        if span.latest <= *from && *to <= span.earliest_end {
            return solver.set_max(self.used, &(room + &self.least_use));
        }
        if self.least_use <= *room || self.latest_end <= *from || *to <= span.earliest {
            return Ok(());
        }
        span.avoid(solver, from, to)?;
        exclude_between(solver, self.end, from, &(to + &span.shortest))?;
        if span.latest < *to {
            solver.set_max(self.end, from)?;
        }
        if span.earliest_end > *from {
            solver.set_min(span.start, to)?;
        }
        Ok(())
    }
}

/// Each window that opens then must hold the work of the tasks inside it, which are in order of latest end.
fn limit_work(solver: &mut Solver, opens: &Int, tasks: &[Task], limit: &Int) -> Step {
    solver.spend(tasks.len())?;
    let (mut work, mut slacks) = (ZERO, Vec::new());
    for task in tasks.iter().filter(|task| task.span.earliest >= *opens) {
        work = &work + &task.least_work();
        slacks.push((task, &(limit * &(&task.latest_end - opens)) - &work));
    }
    let mut tightest = Int::Sup;
    for (task, slack) in slacks.into_iter().rev() {
        tightest = tightest.min(slack);
        Stop::unless(tightest >= ZERO)?;
        let most_work = &task.least_work() + &tightest;
        if task.used.is_var() {
            solver.set_max(task.used, &most_work.floor(&task.span.shortest))?;
        }
        if task.span.length.is_var() && task.least_use > ZERO {
            solver.set_max(task.span.length, &most_work.floor(&task.least_use))?;
        }
    }
    Ok(())
}

/// All the work takes a certain time, so some task starts early enough for it and some task ends late enough.
fn spread(solver: &mut Solver, tasks: &[Task], limit: &Int) -> Step {
    let work = tasks.iter().fold(ZERO, |work, task| &work + &task.least_work());
    let opens = tasks.iter().map(|task| &task.span.earliest).min();
    let closes = tasks.iter().map(|task| &task.latest_end).max();
    let Some((opens, closes)) = opens.zip(closes).filter(|_| work > ZERO) else { return Ok(()) };
    let time = work.ceiling(limit);
    let (early, late) = (closes - &time, opens + &time);
    if let [first] = tasks.iter().filter(|task| task.span.earliest <= early).collect::<Vec<_>>()[..] {
        solver.set_max(first.span.start, &early)?;
    }
    if let [last] = tasks.iter().filter(|task| task.latest_end >= late).collect::<Vec<_>>()[..] {
        solver.set_min(last.end, &late)?;
    }
    Ok(())
}
