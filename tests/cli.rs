//! The command line: statuses, formats, options and scripts.

pub mod common;
#[cfg(unix)]
mod shell;

use std::fs;

use common::{Folder, Run};
use serde_json::{Value, json};

const PROGRAM: &str = "n(1). n(2).\nname('Ada, \"the first\"').\nloop :- repeat, fail.\n";
const BROKEN: &str = "a(1).\na(b c).\na(d e).\n";

fn folder() -> Folder {
    Folder::with(&[("p.pl", PROGRAM), ("broken.pl", BROKEN)])
}

fn run(arguments: &[&str]) -> Run {
    folder().run(arguments, "")
}

#[track_caller]
fn check(run: Run, status: i32, stdout: &str, mentions: &[&str]) {
    assert_eq!((run.status, run.stdout.as_str()), (Some(status), stdout), "{}", run.stderr);
    for text in mentions {
        assert!(run.stderr.contains(text), "{text:?} is not in:\n{}", run.stderr);
    }
}

#[test]
fn the_status_of_a_query_tells_answers_from_none_and_from_errors() {
    check(run(&["query", "p.pl", "n(X)"]), 0, "X = 1\nX = 2\n", &[]);
    check(run(&["query", "p.pl", "n(3)."]), 1, "false\n", &[]);
    check(run(&["query", "p.pl", "n(X), X > 1 / (X - 2)"]), 2, "X = 1\n", &["division by zero"]);
    check(run(&["query", "n(X"]), 2, "", &["query:1:"]);
    check(run(&["query", "write(bye), halt(7)"]), 7, "bye", &[]);
    check(run(&["query", "between(1, inf, X)", "--limit", "2"]), 0, "X = 1\nX = 2\n", &[]);
}

#[test]
fn a_verb_reports_every_load_error_and_stops() {
    check(run(&["query", "broken.pl", "q.pl", "a(X)"]), 2, "", &["broken.pl:2", "broken.pl:3", "q.pl"]);
    check(run(&["broken.pl", "-g", "a(X), print(X)", "-t", "halt"]), 0, "1", &["broken.pl:2"]);
}

#[test]
fn a_missing_file_is_not_blamed_on_an_earlier_exception() {
    let folder = Folder::with(&[("p.pl", "try :- atom_length(_, _), nl.\n:- catch(try, _, true).\n")]);
    let run = folder.run(&["query", "p.pl", "absent.pl", "true"], "");
    assert!(run.stderr.contains("absent.pl") && !run.stderr.contains("p.pl:1"), "{}", run.stderr);
}

#[test]
fn goals_run_in_order_until_one_fails() {
    check(run(&["-g", "write(a)", "-g", "write(b)", "-t", "write(c)"]), 0, "abc", &[]);
    check(run(&["-g", "1 > 2", "-g", "write(b)"]), 1, "", &["1 > 2", "failed"]);
    check(run(&["-g", "throw(up)", "-t", "write(c)"]), 2, "", &["uncaught exception: up"]);
    check(run(&["-t", "fail"]), 1, "", &[]);
}

#[test]
fn halt_goals_run_last_first_whatever_ends_the_run() {
    let goal = "at_halt(write(a)), at_halt(throw(oops)), at_halt(write(b)), halt(3)";
    check(run(&["-g", goal]), 3, "ba", &["oops"]);
}

#[test]
fn json_is_one_object_even_if_the_program_writes_or_raises() {
    let run = run(&["query", "p.pl", "write(noise), (name(X) ; X is foo)", "--format", "json"]);
    let object: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(object["answers"], json!([{"X": "'Ada, \"the first\"'"}]));
    assert_eq!((&object["error"]["code"], run.status), (&json!("not_a_function"), Some(2)));
    assert!(run.stderr.contains("noise"));
}

#[test]
fn csv_keeps_text_as_text() {
    let goal = "name(X), member(Y, [-1, -a, '=cmd'])";
    let rows = ["-1", "(-a)", "'=cmd'"].map(|field| format!("\"'Ada, \"\"the first\"\"'\",{field}\n"));
    check(run(&["query", "p.pl", goal, "--format", "csv"]), 0, &format!("X,Y\n{}", rows.concat()), &[]);
}

#[test]
fn the_extension_of_the_output_file_picks_the_format() {
    let folder = folder();
    check(folder.run(&["query", "p.pl", "n(X), write(X)", "-o", "out.csv"], ""), 0, "12", &[]);
    assert_eq!(fs::read_to_string(folder.0.path().join("out.csv")).unwrap(), "X\n1\n2\n");
    check(folder.run(&["query", "true", "-o", "no/out.csv"], ""), 2, "", &["no/out.csv"]);
}

#[test]
fn options_set_flags() {
    check(run(&["query", "X = f(X)"]), 1, "false\n", &[]);
    check(run(&["query", "--occurs-check", "false", "X = f(X)"]), 0, "X = f(X)\n", &[]);
    check(run(&["--occurs-check=error", "query", "X = f(X)"]), 2, "", &["contains it"]);
    check(run(&["query", "--iso", "X = \"a\""]), 0, "X = [97]\n", &[]);
    check(run(&["query", "--loops", "ignore", "current_prolog_flag(loops, X)"]), 0, "X = ignore\n", &[]);
}

#[test]
fn limits_stop_a_run() {
    check(run(&["query", "p.pl", "catch(loop, _, true)", "--time-limit", "0.1"]), 2, "", &["time limit"]);
    check(
        run(&["query", "numlist(1, 1000000, _)", "--stack-limit", "2m"]),
        2,
        "",
        &["2m", "--stack-limit 8m"],
    );
}

#[test]
fn a_bad_option_names_its_fault() {
    check(run(&["--stack-limit", "lots"]), 2, "", &["512m"]);
    check(run(&["--time-limit", "0"]), 2, "", &["above zero"]);
    check(run(&["query", "true", "--format", "xml"]), 2, "", &["json"]);
    check(run(&["qurey", "p.pl", "true"]), 2, "", &["ponens query"]);
    check(run(&["query", "p.pl"]), 2, "", &["goal"]);
}

#[test]
fn colour_is_for_terminals_unless_asked_for() {
    assert!(!run(&["query", "nope"]).stderr.contains('\x1b'));
    assert!(run(&["query", "nope", "--color", "always"]).stderr.contains('\x1b'));
}

#[test]
fn quiet_leaves_out_informational_messages() {
    let goal = "print_message(informational, format(hello, []))";
    assert_eq!(run(&["-g", goal, "-t", "halt"]).stderr, "% hello\n");
    assert_eq!(run(&["-q", "-g", goal, "-t", "halt"]).stderr, "");
}

#[test]
fn a_script_gets_its_arguments() {
    let script =
        "#!/usr/bin/env ponens\n:- initialization(main, main).\nmain(Args) :- Args \\== [], print(Args).\n";
    let folder = Folder::with(&[("script", script), ("plain.pl", script.split_once('\n').unwrap().1)]);
    check(folder.run(&["script", "-q", "--help", "a.pl"], ""), 0, "['-q','--help','a.pl']", &[]);
    check(folder.run(&["plain.pl", "one", "--", "-x"], ""), 0, "[one,'-x']", &[]);
    check(folder.run(&["script"], ""), 1, "", &["failed"]);
}

#[test]
fn the_options_of_swipl_load_files_and_set_the_status() {
    let goal = "n(X), a(X), current_prolog_flag(argv, Argv), print(Argv), halt";
    check(run(&["-O", "-f", "p.pl", "-s", "broken.pl", "-g", goal, "--", "--all"]), 0, "['--all']", &[]);
    check(run(&["-f", "none", "-l", "broken.pl", "--on-error=status", "-g", "halt"]), 1, "", &["syntax"]);
    check(run(&["p.pl", "--on-error=status", "-g", "halt"]), 0, "", &[]);
}

#[test]
fn piped_queries_get_all_their_answers_and_share_the_input() {
    let input =
        "n(\n X).\n% a comment\nnope. read(T).\nreply.\n:load broken.pl\nmember(X, [1,2]), X < 2.\nX = last";
    let output = "X = 1 ;\nX = 2.\n\n\nT = reply.\n\n\nX = 1 ;\nfalse.\n\nX = last.\n\n";
    check(folder().run(&["p.pl"], input), 0, output, &["nope/0", "broken.pl:2"]);
    check(folder().run(&[], ":quit\nwrite(never)."), 0, "", &[]);
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    check(folder().shell("ponens query 'between(1, inf, X)' | head -n 1"), 0, "X = 1\n", &[]);
    check(folder().shell("ponens -g 'repeat, writeln(y), fail' | head -n 1"), 0, "y\n", &[]);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let run = folder().shell("ponens query true > /dev/full");
    assert!(run.status == Some(2) && run.stdout.contains("No space"), "{}", run.stdout);
}

#[cfg(target_os = "linux")]
#[test]
fn it_starts_with_less_address_space_than_its_stack_would_like() {
    check(folder().shell("ulimit -v 400000; ponens query 'numlist(1, 3, L)'"), 0, "L = [1,2,3]\n", &[]);
}

#[test]
fn a_command_line_that_is_nearly_right_gets_advice() {
    let files =
        [("p.pl", PROGRAM), ("k.kb", "P => Q\n"), ("t.csv", "Ada,1\n"), ("c.cnf", "p cnf 1 1\n1 0\n")];
    let folder = Folder::with(
        &[
            &files[..],
            &[
                ("week/q.pl", ""),
                ("p.plt", ":- begin_tests(p).\ntest(n) :- n(2).\n:- end_tests(p).\n"),
                ("prolog.kb", "n(3)."),
            ],
        ]
        .concat(),
    );
    let cases: [(&[&str], i32, &str); 13] = [
        (&["run", "p.pl"], 2, "`ponens FILE`"),
        (&["p.pl", "n(X)"], 0, "`ponens query FILE \"n(X)\"`"),
        (&["p.pl", "why", "n(X)"], 0, "`ponens why FILE ...`"),
        (&["query", "n(X)", "p.pl"], 2, "in quotes: p.pl \"n(X)\""),
        (&["prove", "P | Q", "k.kb"], 2, "the formula must come last"),
        (&["query", "p.pl", "'n(X)'"], 2, "use double quotes"),
        (&["query", "p.pl", "'n(X),", "n(X)'"], 2, "the whole goal in double quotes"),
        (&["forward", "p.pl", "n(X)"], 2, "--goal"),
        (&["query", "week", "true"], 2, "week/*.pl"),
        (&["query", "k.kb", "q"], 2, "`ponens prove k.kb FORMULA`"),
        (&["query", "c.cnf", "q"], 2, "`ponens sat c.cnf`"),
        (&["t.csv"], 0, "--facts t.csv"),
        (&["tree", "p.pl", "n(X)", "-o", "t.png"], 0, "the formats are text, json, dot, svg"),
    ];
    for (arguments, status, advice) in cases {
        check(folder.run(arguments, ""), status, "", &[advice]);
    }
    let run = folder.run(&["test", "p.plt"], "");
    assert!(run.status == Some(1) && run.stderr.contains("`ponens test p.pl p.plt`"), "{}", run.stderr);
    for arguments in [&["query", "prolog.kb", "n(3)"][..], &["p.pl", "ada"], &["p.pl", "n(X)", "-t", "halt"]]
    {
        assert_eq!(folder.run(arguments, "").stderr, "");
    }
    for (entry, advice) in
        [("why n(X).", "`:why n(X).`"), ("why(n(1)).", "`:why Goal.`"), ("edit.", "`make.`")]
    {
        assert!(folder.run(&["p.pl"], entry).stderr.contains(advice), "{entry}");
    }
}
