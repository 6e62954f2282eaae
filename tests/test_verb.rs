//! `ponens test`: its statuses and its three formats.

mod common;

use std::fs;

use common::{Folder, Run};

const MIXED: &str = r#":- begin_tests(sums).
test(right, X == 4) :- X is 2 + 2, write(noise).
test(wrong, X == "<5>") :- X is 2 + 2.
test('a & b # c', blocked('not "yet"')) :- true.
test(known, fixme(later)) :- fail.
:- end_tests(sums).
"#;

fn test(program: &str, options: &[&str]) -> Run {
    Folder::with(&[("p.pl", program)]).run(&[&["test", "p.pl"], options].concat(), "")
}

#[test]
fn text_shows_the_place_and_both_values() {
    let run = test(MIXED, &[]);
    assert_eq!(run.status, Some(1));
    for part in ["test sums:wrong failed", "p.pl:3", "expected: \"<5>\"", "actual:   4"] {
        assert!(run.stdout.contains(part), "no {part} in {}", run.stdout);
    }
    assert!(run.stdout.ends_with("\n1 passed, 1 failed, 1 blocked, 1 marked fixme\n"), "{}", run.stdout);
}

#[test]
fn tap_is_all_that_standard_output_holds() {
    let run = test(MIXED, &["--format", "tap"]);
    let expected = r#"TAP version 13
1..4
ok 1 - sums:right
not ok 2 - sums:wrong
  ---
  message: "wrong answer, compared with =="
  at: "p.pl:3"
  expected: "\"<5>\""
  actual: "4"
  ...
ok 3 - sums:a & b \# c # SKIP not "yet"
not ok 4 - sums:known # TODO later
"#;
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(1), expected, "noise"));
}

#[test]
fn an_xml_file_gets_junit_with_its_text_escaped() {
    let folder = Folder::with(&[("p.pl", MIXED)]);
    assert_eq!(folder.run(&["test", "p.pl", "-o", "report.xml"], "").status, Some(1));
    let xml = fs::read_to_string(folder.0.path().join("report.xml")).unwrap();
    for part in [
        r#"<testsuite name="sums" tests="4" failures="1" skipped="2""#,
        r#"<testcase classname="sums" name="a &amp; b # c" file="p.pl" line="4""#,
        r#"<skipped message="not &quot;yet&quot;"/>"#,
        "expected: &quot;&lt;5&gt;&quot;\nactual:   4</failure>",
    ] {
        assert!(xml.contains(part), "no {part} in {xml}");
    }
}

#[test]
fn a_test_file_sees_the_private_predicates_of_its_module() {
    let module = ":- module(m, []).\nsecret(1).\n";
    let tests = ":- begin_tests(m).\ntest(secret) :- secret(1).\n:- end_tests(m).\n";
    let run = Folder::with(&[("m.pl", module), ("m.plt", tests)]).run(&["test", "m.pl"], "");
    assert_eq!((run.status, &*run.stdout), (Some(0), "1 passed\n"));
}

#[test]
fn tests_that_a_directive_runs_are_reported_once() {
    let run = test(":- begin_tests(u).\ntest(a) :- true.\n:- end_tests(u).\n:- run_tests.\n", &[]);
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(0), "1 passed\n", ""));
}

#[test]
fn a_load_error_or_a_halt_is_no_pass() {
    for (clause, cause) in [("test(a, colour) :- true.", "colour"), ("test(a) :- halt.", "halted")] {
        let run = test(&format!(":- begin_tests(u).\n{clause}\n:- end_tests(u).\n"), &[]);
        assert_eq!(run.status, Some(2));
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}
