//! What `library(plunit)` needs from Rust: the places of tests, and the record of their results.

use std::mem;

use super::{Builtin, det, reentrant};
use crate::exception::{Exception, Outcome};
use crate::machine::Machine;
use crate::message::{Diagnostic, Severity};
use crate::term::Cell;
use crate::testing::{Failure, TestResult, Tests, Verdict, summary};

pub const BUILTINS: &[Builtin] = &[
    det(
        "$test_place(-Place)",
        "Place is place(Id, Source, File, Line), of the term being loaded.",
        test_place,
    ),
    det("$tests_begin", "Forgets the results of the last run.", tests_begin),
    reentrant("$test_result(+PlaceId, +Unit, +Name, +Seconds, +Verdict)", "Records a result.", test_result),
    reentrant("$test_apart(+PlaceId, :Goal)", "Runs Goal once, out of reach of the results.", test_apart),
    reentrant("$tests_end", "Sums up the run, and fails if a test did.", tests_end),
];

/// `Source` is the id of the first place in the same reading of the file.
fn test_place(m: &mut Machine, args: &[Cell]) -> Outcome {
    let Some(place) = m.loader.current.place else { return Ok(false) };
    let places = &mut m.state::<Tests>().places;
    let id = places.len();
    let source = places.iter().position(|other| other.source == place.source).unwrap_or(id);
    places.push(place);
    let (file, line) = (m.sources.get(place.source).file, m.sources.line(place));
    let term =
        m.heap.compound(atom!("place"), &[Cell::size(id), Cell::size(source), file.into(), Cell::size(line)]);
    m.unify(args[0], term)
}

fn tests_begin(m: &mut Machine, _: &[Cell]) -> Outcome {
    let tests = m.state::<Tests>();
    (tests.results, tests.stopped_in) = (Vec::new(), None);
    Ok(true)
}

/// The goal may run tests of its own, or pretend to.
fn test_apart(m: &mut Machine, args: &[Cell]) -> Outcome {
    let (id, (module, goal)) = (m.size_arg(args[0])?, m.qualified_arg(args[1]));
    let tests = m.state::<Tests>();
    let (results, stopped_in) = (mem::take(&mut tests.results), tests.stopped_in);
    let outcome = m.solve_once(module, goal);
    let tests = m.state::<Tests>();
    tests.results = results;
    tests.stopped_in = stopped_in.or(tests.places.get(id).copied().filter(|_| outcome.is_err()));
    outcome
}

fn test_result(m: &mut Machine, args: &[Cell]) -> Outcome {
    let id = m.size_arg(args[0])?;
    let Some(&place) = m.state::<Tests>().places.get(id) else { return Ok(false) };
    let (unit, name) = (written(m, args[1]), written(m, args[2]));
    let seconds = m.heap.as_float(args[3]).unwrap_or(0.0);
    let result = TestResult { unit, name, place, seconds, verdict: verdict(m, args[4])? };
    if let Some(diagnostic) = result.diagnostic() {
        announce(m, diagnostic);
    }
    m.state::<Tests>().results.push(result);
    Ok(true)
}

fn tests_end(m: &mut Machine, _: &[Cell]) -> Outcome {
    let results = &m.state::<Tests>().results;
    let (summary, any_failed) = (summary(results), results.iter().any(TestResult::failed));
    announce(m, Diagnostic::new(Severity::Note, "test_summary", summary));
    Ok(!any_failed)
}

fn announce(m: &mut Machine, diagnostic: Diagnostic) {
    if !m.state::<Tests>().silent {
        m.report(diagnostic);
    }
}

fn written(m: &Machine, term: Cell) -> String {
    m.write_options().text(&m.heap, term)
}

fn verdict(m: &mut Machine, term: Cell) -> Outcome<Verdict> {
    let verdict = m.callable_arg(term)?;
    let parts: Vec<Cell> = m.heap.args(verdict).collect();
    let (problem, expected, actual, cause) = match (verdict.name(), &parts[..]) {
        (atom!("passed"), []) => return Ok(Verdict::Passed { left_choice: false }),
        (atom!("choice_point"), []) => return Ok(Verdict::Passed { left_choice: true }),
        (atom!("skipped"), []) => return Ok(Verdict::Skipped),
        (atom!("blocked"), &[reason]) => return Ok(Verdict::Blocked { reason: written(m, reason) }),
        (atom!("fixme"), &[reason, outcome]) => {
            return Ok(Verdict::Fixme { reason: written(m, reason), passed: outcome.as_atom().is_some() });
        }
        (atom!("wrong"), &[problem, expected, actual]) => (problem, expected, actual, None),
        (atom!("threw"), &[problem, expected, actual, ball]) => {
            let exception = Exception::ball(ball).saved(&mut m.heap);
            (problem, expected, actual, Some(m.explain_exception(&exception)))
        }
        _ => return Err(Exception::domain(atom!("test_verdict"), term)),
    };
    let [problem, expected, actual] = [problem, expected, actual].map(|text| written(m, text));
    Ok(Verdict::Failed(Box::new(Failure { problem, expected, actual, cause })))
}
