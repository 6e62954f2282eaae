//! The time limit, writes that fail, and reads that never end.

#![cfg(target_os = "linux")]

pub mod common;
mod shell;

use std::{fs, thread};

use common::{Folder, Run};

const PROGRAM: &str =
    "n(1).\nspin :- repeat, fail.\nagain :- setup_call_cleanup(true, spin, (again ; again)).\n";

fn folder() -> Folder {
    Folder::with(&[
        ("p.pl", PROGRAM),
        ("p.cnf", "p cnf 1 1\n1 0\n"),
        ("old.txt", "good"),
        ("bad.pl", "a(X)."),
    ])
}

#[track_caller]
fn check(run: Run, status: i32, mention: &str, case: &str) {
    let printed = run.stdout + &run.stderr;
    assert!(run.status == Some(status) && printed.contains(mention), "{case}: {:?}\n{printed}", run.status);
}

#[test]
fn no_program_outlasts_the_time_limit() {
    let programs = [
        ":- repeat, catch(spin, _, true), fail.",
        ":- again.",
        ":- setup_call_cleanup(true, spin, halt(0)).",
        ":- catch((call_cleanup(throw(x), spin)), x, halt(0)).",
        "hook :- at_halt(hook), spin.\n:- at_halt(hook).",
        "message_hook(_, _, _) :- spin.\n:- print_message(error, x).",
        "portray(_) :- spin.\n:- print(x).",
        "term_expansion(a, _) :- spin.\na. a. a.",
        ":- initialization(spin).\n:- initialization(halt(0)).",
        ":- call_with_time_limit(100, sleep(100)).",
        ":- open(queue, read, _).",
        ":- open(pipe('exec sleep 1'), read, S), read(S, _).",
        ":- shell('exec sleep 5').",
    ];
    thread::scope(|scope| {
        for program in programs {
            scope.spawn(move || {
                let folder = Folder::with(&[("p.pl", &format!("{PROGRAM}{program}"))]);
                let line = "mkfifo queue; ponens p.pl -g halt --time-limit 0.3";
                check(folder.shell(line), 2, "the time limit has passed\n", program);
            });
        }
    });
}

#[test]
fn the_watchdog_ends_a_step_that_will_not_stop() {
    let line = "mkfifo queue; ponens query 'tab(200000)' --time-limit 0.5 1<> queue";
    check(folder().shell(line), 2, "in a step that would not stop", line);
}

#[test]
fn each_query_of_the_prompt_has_the_whole_limit() {
    let run = folder().run(&["p.pl", "--time-limit", "0.3"], "again.\nn(X).\n");
    assert!(run.stderr.contains("time limit") && run.stdout.contains("X = 1."), "{}", run.stderr);
}

#[test]
fn every_verb_reports_a_write_that_fails() {
    let folder = folder();
    let verbs = "query true,trace true,why true,whynot fail,tree true,unify a a,forward bad.pl,cnf P,prove P,\
                 sat p.cnf,check bad.pl,test p.pl";
    for verb in verbs.split(',') {
        for (ending, cause) in
            [("> /dev/full", "No space"), ("-o /dev/full", "No space"), ("-o no/file", "No such")]
        {
            let line = format!("ponens {verb} {ending}");
            check(folder.shell(&line), 2, cause, &line);
        }
    }
}

#[test]
fn a_stream_reports_a_write_that_fails() {
    check(folder().run(&["query", "tell('no/file')"], ""), 2, "its folder does not exist", "no folder");
    for line in ["ponens -g 'nl, flush_output' > /dev/full", "echo true. | ponens > /dev/full"] {
        check(folder().shell(line), 2, "cannot write the stream user_output", line);
    }
    check(folder().shell("ponens --help > /dev/full"), 2, "No space", "help");
    let full = "open('/dev/full', write, S), write(S, x)";
    for goal in [
        &format!("{full}, catch(flush_output(S), E, true)"),
        &format!("{full}, catch(close(S), E, true), \\+ is_stream(S)"),
        "open(pipe(true), write, S), catch((repeat, write(S, x), flush_output(S), fail), E, true)",
    ] {
        check(folder().run(&["query", goal], ""), 0, "E = error(io_error(write,", goal);
    }
    check(folder().run(&["-g", &format!("{full}, halt(0)")], ""), 2, "/dev/full: No space", "at halt");
}

#[test]
fn a_good_file_is_replaced_only_by_a_whole_one() {
    let folder = folder();
    let old = || fs::read_to_string(folder.0.path().join("old.txt")).unwrap();
    for (line, cause) in [
        ("ponens query 'between(1, 9999, X) ; throw(late)' -o old.txt", "late"),
        ("ponens query 'repeat, sleep(0.01)' --time-limit 0.1 -o old.txt", "time limit"),
        ("trap '' XFSZ; ulimit -f 4; ponens query 'between(1, 9999, X)' -o old.txt", "too large"),
    ] {
        check(folder.shell(line), 2, cause, line);
        assert_eq!(old(), "good", "{line}");
    }
    let save = "trap '' XFSZ; ulimit -f 4; printf ':why n(1).\n:save old.html\n' | ponens p.pl";
    fs::write(folder.0.path().join("old.html"), "good").unwrap();
    check(folder.shell(save), 0, "too large", save);
    assert_eq!(fs::read_to_string(folder.0.path().join("old.html")).unwrap(), "good");
    check(
        folder.shell("ln -s old.txt link.txt; ponens query true -o link.txt; ls -A | wc -l"),
        0,
        "6\n",
        "link",
    );
    assert_eq!(old(), "true\n");
}

#[test]
fn endless_text_and_streams_meet_a_limit_that_can_be_caught() {
    for (goal, resource) in [
        ("open('/dev/zero', read, S), read_line_to_string(S, _)", "text_space"),
        ("open('/dev/zero', read, S), read_term(S, _, [])", "text_space"),
        ("open('/dev/zero', read, S), read_string(S, _, _)", "text_space"),
        ("consult('/dev/zero')", "text_space"),
        ("with_output_to(string(_), (repeat, tab(1000), fail))", "text_space"),
        ("repeat, open_string(a, _), fail", "max_files"),
        ("repeat, open('p.pl', read, _), fail", "max_files"),
    ] {
        let line =
            format!("ulimit -n 64; ponens query --stack-limit 1m \"catch(({goal}), error(E, _), true)\"");
        check(folder().shell(&line), 0, &format!("E = resource_error({resource})"), goal);
    }
}
