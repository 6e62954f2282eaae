//! The tests that `ponens test` is to run, kept where the program cannot reach them.

use std::mem;

use crate::exception::Outcome;
use crate::machine::Machine;
use crate::source::Place;
use crate::term::{Atom, Cell};
use crate::testing::{Failure, TestResult, Tests, Verdict};

/// The list that `library(plunit)` calls a plan. It is a term on the heap, below every query that follows.
pub struct Plan(Cell);

impl Plan {
    pub fn of_loaded_tests(m: &mut Machine) -> Outcome<Plan> {
        let plan = m.heap.new_var();
        let goal = m.heap.compound(atom!("whole_plan"), &[plan]);
        m.solve_once(atom!("plunit"), goal).map(|_| Plan(plan))
    }

    /// Each unit as a case, with the list of its tests.
    fn units(&self, m: &Machine) -> Vec<(Cell, Cell)> {
        let goals = m.heap.list_items(self.0).unwrap_or_default().into_iter();
        let units = goals.filter_map(|goal| m.heap.match_args(goal, atom!("$run_tests")));
        units.map(|[unit, _, cases]| (unit, cases)).collect()
    }

    pub fn modules(&self, m: &Machine) -> Vec<Atom> {
        let module = |(unit, _)| {
            let [_, _, _, _, goal] = m.heap.match_args(unit, atom!("case"))?;
            Some(m.heap.strip_module(atom!("user"), goal).0)
        };
        self.units(m).into_iter().filter_map(module).collect()
    }

    /// False if a test fails.
    pub fn run(&self, m: &mut Machine) -> Outcome {
        let goal = m.heap.compound(atom!("run_plan"), &[self.0]);
        m.solve_once(atom!("plunit"), goal)
    }

    /// The results of the run. If it was cut short, each test that it did not finish has failed.
    pub fn results(&self, m: &mut Machine, was_cut_short: bool) -> Vec<TestResult> {
        let tests = m.state::<Tests>();
        let mut results = mem::take(&mut tests.results);
        if !was_cut_short {
            return results;
        }
        let last = results.last().map(|result| result.place);
        // Between two instances of a test, it is the one with the last result.
        let stopped_in = tests.stopped_in.or(last);
        let lists = self.units(m).into_iter().filter_map(|(_, cases)| m.heap.list_items(cases).ok());
        let cases: Vec<Cell> = lists.flatten().collect();
        let cases: Vec<_> = cases.into_iter().filter_map(|case| describe(m, case)).collect();
        let next = cases.iter().position(|case| Some(case.2) == last).map_or(0, |at| at + 1);
        let first = cases.iter().position(|case| Some(case.2) == stopped_in).map_or(next, |at| at.min(next));
        results.extend(cases.into_iter().skip(first).map(|(unit, name, place)| {
            let problem = if Some(place) == stopped_in { "it did not finish" } else { "it was not reached" };
            let [problem, expected, actual] = [problem, "a result", "none"].map(str::to_owned);
            let verdict = Verdict::Failed(Box::new(Failure { problem, expected, actual, cause: None }));
            TestResult { unit, name, place, seconds: 0.0, verdict }
        }));
        results
    }
}

/// The unit, the name and the place of a test.
fn describe(m: &mut Machine, case: Cell) -> Option<(String, String, Place)> {
    let [unit, name, place, _, _] = m.heap.match_args(case, atom!("case"))?;
    let [id, _, _, _] = m.heap.match_args(place, atom!("place"))?;
    let id = m.size_arg(id).ok()?;
    let [unit, name] = [unit, name].map(|term| m.write_options().text(&m.heap, term));
    Some((unit, name, *m.state::<Tests>().places.get(id)?))
}
