//! The limit on all memory together, which only the command has.

pub mod common;

use common::{Folder, Run};

const PROGRAM: &str = "
    hoard :- between(1, inf, N), flag(N, _, N), fail.
    stubborn :- between(1, inf, N), catch(hoard(N), _, true), fail.
    hoard(N) :- format(atom(Name), '~`xt~d~100000|', [N]), op(200, xfx, Name).
";

fn query(limit: &str, goal: &str) -> Run {
    Folder::with(&[("p.pl", PROGRAM)]).run(&["query", "--memory-limit", limit, "p.pl", goal], "")
}

#[test]
fn what_no_other_limit_counts_raises_an_error_that_can_be_caught() {
    let run = query("16m", "catch(hoard, error(Error, _), true), numlist(1, 1000, _L), last(_L, Last)");
    assert_eq!(run.stdout, "Error = resource_error(memory_limit), Last = 1000\n", "{}", run.stderr);
}

#[test]
fn the_message_names_the_limit_and_its_option() {
    let run = query("16m", "hoard");
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("the memory limit of 16m is used up"), "{}", run.stderr);
    assert!(run.stderr.contains("--memory-limit"), "{}", run.stderr);
}

#[test]
fn the_other_limits_shrink_to_fit() {
    let goal = "maplist(current_prolog_flag, [stack_limit, table_space, program_space, atom_space], _Limits), \
                sort(_Limits, [Limit])";
    assert_eq!(query("96m", goal).stdout, format!("Limit = {}\n", 32 << 20));
}

#[test]
fn a_program_that_ignores_the_errors_is_stopped() {
    let run = query("16m", "stubborn");
    assert_eq!(run.status, Some(2));
    assert!(run.stderr.contains("out of memory, so ponens must stop"), "{}", run.stderr);
}
