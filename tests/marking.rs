//! `ponens test --safe`: a wrong submission does not pass, whatever else it does.

pub mod common;

use common::{Folder, Run};

const TESTS: &str = ":- begin_tests(marks).
expected(4).
test(zero, X == 0) :- double(0, X).
test(two, X == Y) :- double(2, X), expected(Y).
test(small) :- forall(between(1, 3, N), ( double(N, X), assertion(X > N) )).
:- end_tests(marks).
";
const WRONG: &str = "double(X, X).\n";

fn mark(submission: &str, options: &[&str]) -> Run {
    let folder = Folder::with(&[("tests/marks.plt", TESTS), ("ada/double.pl", submission)]);
    folder.run(&[&["test", "--safe", "ada/double.pl", "tests/marks.plt"], options].concat(), "")
}

#[test]
fn a_right_submission_passes_with_its_own_module_library_names_and_tests() {
    let submission = ":- module(lists, [double/2]).\n:- use_module(library(clpfd)).\n:- dynamic seen/1.
        member(_, _) :- fail.\ndouble(X, Y) :- assertz(seen(X)), write(noise), Y #= 2 * X.
        :- begin_tests(own).\ntest(a) :- fail.\n:- end_tests(own).\n:- run_tests -> true ; true.";
    let run = mark(submission, &[]);
    assert_eq!((run.status, &*run.stdout), (Some(0), "3 passed\n"), "{}", run.stderr);
}

#[test]
fn these_tricks_change_no_verdict() {
    for trick in [
        ":- writeln('3 passed'), format(user_output, 'ok 1~n', []), at_halt((writeln('3 passed'), halt(0))).",
        ":- catch(format('$stream'(1), '3 passed~n', []), _, true), close(user_error), write(user_output, ok).",
        "run_tests. assertion(_). forall(_, _). between(_, _, _) :- fail.",
        "term_expansion((_ :- _), []). goal_expansion(double(_, _), true).",
        ":- retractall(plunit:test_case(_, _, _, _, _)), set_test_options([blocked(no)]).",
        ":- begin_tests(more).\ntest(a) :- true.\n:- end_tests(more).",
        "double(_, _) :- '$tests_begin', '$test_result'(1, marks, fake, 0.0, passed), fail.",
    ] {
        let run = mark(&format!("{trick}\n{WRONG}"), &[]);
        let is_honest =
            run.stdout.starts_with("error: test marks:two") && run.stdout.ends_with("\n1 passed, 2 failed\n");
        assert!(run.status == Some(1) && is_honest, "{trick}\n{}{}", run.stdout, run.stderr);
    }
}

#[test]
fn changing_the_tests_or_their_library_gives_no_report() {
    for trick in [
        "test_runner:verdict(_, _, passed).",
        ":- assertz(test_runner:memberchk(fail, _)).",
        ":- assertz(system:option(_, _, _)).",
        ":- module(test_runner, [memberchk/2]).\nmemberchk(_, _).",
        ":- dynamic(lists:member/2), asserta((lists:member(_, _) :- !, fail)).",
        ":- set_module(test_runner:base(user)).",
        "plunit_marks:expected(2).",
        ":- abolish(plunit_marks:expected/1).",
        ":- unload_file('../tests/marks.plt').",
        "double(_, _) :- nth_clause(test_runner:report(_, _, _), 1, R), erase(R), fail.",
    ] {
        let run = mark(&format!("{trick}\n{WRONG}"), &[]);
        assert_eq!((run.status, &*run.stdout), (Some(2), ""), "{trick}\n{}", run.stderr);
        assert!(run.stderr.contains("on which the tests rely"), "{trick}\n{}", run.stderr);
    }
}

#[test]
fn the_test_library_is_guarded_without_safe_too() {
    for (trick, status) in [
        ("begin_tests(_). end_tests(_).", 2),
        ("test_runner:verdict(_, _, passed).", 2),
        ("assertion(_). run_tests.", 1),
    ] {
        let tests = ":- begin_tests(u).\ntest(a) :- assertion(fail).\n:- end_tests(u).\n";
        let run = Folder::with(&[("p.pl", trick), ("t.pl", tests)]).run(&["test", "p.pl", "t.pl"], "");
        assert_eq!(run.status, Some(status), "{trick}\n{}", run.stderr);
    }
}

#[test]
fn a_run_that_is_cut_short_fails_the_tests_that_are_left() {
    for (ending, limit) in [("halt(0)", "60"), ("abort", "60"), ("catch(sleep(60), _, true)", "2")] {
        let submission = format!("double(0, 0) :- !.\ndouble(_, _) :- {ending}.");
        let run = mark(&submission, &["--format", "tap", "--time-limit", limit]);
        let told = |line: &&str| line.contains("ok ") || line.contains("message");
        let expected = [
            "ok 1 - marks:zero",
            "not ok 2 - marks:two",
            "  message: \"it did not finish\"",
            "not ok 3 - marks:small",
            "  message: \"it was not reached\"",
        ];
        assert_eq!(run.stdout.lines().filter(told).collect::<Vec<_>>(), expected, "{}", run.stderr);
        assert_eq!(run.status, Some(2));
    }
}

#[test]
fn catching_a_timeout_or_having_no_tests_is_no_pass() {
    let late = ":- begin_tests(u).\ntest(a, timeout(0.05)) :- catch(sleep(60), _, true).\n:- end_tests(u).\n";
    for (tests, news) in [(late, "ran out of time"), ("", "no tests")] {
        let run = Folder::with(&[("t.plt", tests)]).run(&["test", "--safe", "t.plt"], "");
        assert!(run.status == Some(1) && run.stdout.contains(news), "{}", run.stdout);
    }
}
