//! Random programs give the same answers, side effects and exceptions when they are compiled as when
//! the interpreter in `reference.pl` runs them.

use super::Machine;
use super::random_programs::RandomProgram;

fn check_programs(seeds: std::ops::Range<u64>, prepare: impl Fn(&mut Machine)) {
    for seed in seeds {
        let RandomProgram { source, goals } = RandomProgram::new(seed);
        let checks: String = goals.iter().map(|goal| format!("main :- check({goal}), fail.\n")).collect();
        let program = format!("{source}{checks}main.\n");
        let mut m = Machine::default();
        assert!(m.consult_text("reference", include_str!("reference.pl")).is_ok());
        assert!(m.consult_text("program", &program).is_ok());
        prepare(&mut m);
        match m.solve_once(atom!("user"), atom!("main").into()) {
            Ok(success) => assert!(success, "seed {seed}:\n{program}"),
            Err(exception) => {
                let ball = exception.to_term(&mut m.heap);
                panic!("seed {seed}: {}\n{program}", m.show_with_letters(ball));
            }
        }
    }
}

#[test]
fn compiled_programs_run_as_interpreted() {
    check_programs(0..60, |_| {});
}

#[test]
fn collecting_at_every_safe_point_changes_nothing() {
    check_programs(100..120, |m| m.collect_always(true));
}

#[test]
fn native_code_changes_nothing_however_little_it_has_seen() {
    for (first, arrivals) in [(200, 1), (215, 2), (230, 7)] {
        check_programs(first..first + 15, |m| m.set_native_threshold(arrivals));
    }
}
