//! Ctrl-C and `--time-limit` stop every engine.

pub mod common;

use common::Folder;

const PROGRAM: &str = r"
:- use_module(library(logic)).
n(X) :- between(1, 3000, X).
sum(0) :- n(A), n(B), n(C), n(D), A + B + C + D < 0.
spin :- repeat, fail.
pigeons(Holes, KB) :- findall(F, pigeon_rule(Holes, F), KB).
pigeon_rule(Holes, or(Places)) :- between(0, Holes, P), findall(in(P, H), between(1, Holes, H), Places).
pigeon_rule(Holes, ~in(P, H) \/ ~in(Q, H)) :- between(1, Holes, H), between(0, Holes, P), between(0, Holes, Q), P < Q.
refute(Holes, Options) :- pigeons(Holes, KB), writeln(started), prove(KB, false, _, Options).
chain([p(c(N)) | Rest], N) :- N > 0, !, M is N - 1, chain(Rest, M).
chain([p(X) & p(Y) & p(Z) & p(U) & p(V) & q(X, Y, Z, U, V) ==> false, q(_, _, _, _, no)], 0).
";

/// None would end within minutes.
const GOALS: &[&str] = &[
    "refute(5, [method(truth_table)])",
    "refute(14, [method(dpll)])",
    "refute(14, [method(cdcl)])",
    "refute(14, [method(herbrand)])",
    "refute(14, [method(resolution), limit(100000000)])",
    "chain(_KB, 300), writeln(started), prove(_KB, false, _, [method(backward)])",
    "pigeons(5, _KB), writeln(started), sat(_KB, _, [method(walksat), flips(1000000000000)])",
    "writeln(started), forward(sum(_))",
];

fn folder() -> Folder {
    Folder::with(&[("p.pl", PROGRAM)])
}

#[test]
fn a_program_can_limit_the_time_of_each_engine() {
    let limited =
        |goal| format!("catch(call_with_time_limit(0.3, ({goal})), time_limit_exceeded, writeln(late)).\n");
    let run = folder().run(&["-q", "p.pl"], &String::from_iter(GOALS.iter().map(limited)));
    assert_eq!(run.stdout.matches("late\n").count(), GOALS.len(), "{}{}", run.stdout, run.stderr);
}

#[test]
fn the_time_limit_stops_each_verb() {
    for arguments in [
        &["forward", "p.pl", "--goal", "sum(_)"][..],
        &["why", "p.pl", "spin", "--steps", "1000000000"],
        &["whynot", "p.pl", "spin", "--steps", "1000000000"],
        &["tree", "p.pl", "\\+ forall(spin, true)"],
    ] {
        let run = folder().run(&[arguments, &["--time-limit", "0.3"]].concat(), "");
        assert!(run.status == Some(2) && run.stderr.contains("time limit"), "{arguments:?}: {}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_each_engine_and_the_prompt_lives_on() {
    use expectrl::{Expect, Session};

    let folder = folder();
    let mut command = std::process::Command::new(common::PONENS);
    command.args(["p.pl", "--color", "never"]).current_dir(&folder.0);
    command.env("TERM", "xterm").env("PONENS_HISTORY", "history").env("PONENS_THREADS", "2");
    let mut session = Session::spawn(command).unwrap();
    session.set_expect_timeout(Some(common::PATIENCE));
    let explained =
        [":why", ":whynot", ":tree"].map(|verb| format!("{verb} writeln(started), forall(spin, true)"));
    for line in GOALS.iter().copied().chain(explained.iter().map(String::as_str)) {
        // The editor turns bracketed paste on when it starts to read keys.
        session.expect("\x1b[?2004h").unwrap();
        session.send(format!("{line}.\r")).unwrap();
        assert!(session.expect("started\r\n").is_ok(), "{line} did not start");
        // Without a pause, the machine would see the key before the engine has begun.
        std::thread::sleep(std::time::Duration::from_millis(200));
        session.send("\x03").unwrap();
        assert!(session.expect("interrupted").is_ok(), "{line} went on");
    }
}
