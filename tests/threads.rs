//! Large rounds of saturation use several threads, which must not show in the output.

pub mod common;

use std::process::Command;

use common::{Folder, PONENS};

/// Dense enough that the joins are shared out, with a test, a negation and new values in them.
const RULES: &str = "
reach(X, Y) :- e(X, Y).
reach(X, Y) :- reach(X, Z), e(Z, Y).
far(X, Y) :- reach(X, Z), e(Z, Y), X < Y, \\+ e(X, Y).
route(pair(X, Y)) :- far(X, Z), e(Z, Y).
";

#[test]
fn the_output_does_not_depend_on_the_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let edges: String = (0..5000).map(|_| format!("{},{}\n", random.u32(..200), random.u32(..200))).collect();
    let folder = Folder::with(&[("p.pl", RULES), ("e.csv", &edges)]);
    let output = |threads| {
        let arguments = ["forward", "p.pl", "--facts", "e.csv"];
        let run = folder.execute(Command::new(PONENS).args(arguments).env("PONENS_THREADS", threads), "");
        assert_eq!((run.status, run.stderr.as_str()), (Some(0), ""));
        run.stdout
    };
    let alone = output("1");
    assert_eq!(alone.lines().filter(|line| line.starts_with("reach(")).count(), 200 * 200);
    assert!(output("3") == alone, "the output differs");
}
