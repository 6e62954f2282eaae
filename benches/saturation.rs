//! Times `ponens forward` on generated programs, as a whole process: Datalog beside gringo if it is
//! installed, then a propositional program at two sizes. `cargo bench --bench saturation -- WORD` runs the
//! rows whose name holds the word.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

const PONENS: &str = env!("CARGO_BIN_EXE_ponens");
const CLOSURE: &str = "out(X, Y) :- e(X, Y).\nout(X, Y) :- out(X, Z), e(Z, Y).\n";
/// Of each propositional rule.
const PREMISES: usize = 10;

/// Rules for `out/2` over the facts of `e/2`.
struct Datalog {
    name: &'static str,
    rules: &'static str,
    edges: fn() -> Vec<(u32, u32)>,
}

const PROGRAMS: &[Datalog] = &[
    Datalog { name: "closure of a grid", rules: CLOSURE, edges: || grid(50) },
    Datalog { name: "closure of a random graph", rules: CLOSURE, edges: || random_graph(1200, 6000) },
    Datalog {
        name: "cousins in a tree",
        rules: "out(X, Y) :- e(P, X), e(P, Y).\nout(X, Y) :- e(P, X), e(Q, Y), out(P, Q).\n",
        edges: || (1..2000).map(|child| ((child - 1) / 3, child)).collect(),
    },
    Datalog {
        name: "edges in no triangle",
        rules: "shut(X, Y) :- e(X, Y), e(Y, Z), e(Z, X).\nout(X, Y) :- e(X, Y), \\+ shut(X, Y).\n",
        edges: || random_graph(10_000, 200_000),
    },
    Datalog {
        name: "reach in a large grid",
        rules: "out(0, 0).\nout(X, Y) :- out(X, Z), e(Z, Y).\n",
        edges: || grid(500),
    },
];

fn grid(side: u32) -> Vec<(u32, u32)> {
    let across = (0..side * side).filter(|node| node % side + 1 < side).map(|node| (node, node + 1));
    across.chain((0..side * (side - 1)).map(|node| (node, node + side))).collect()
}

fn random_graph(nodes: u32, edges: usize) -> Vec<(u32, u32)> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..edges).map(|_| (random.u32(..nodes), random.u32(..nodes))).collect()
}

/// Each symbol needs the one before it and some earlier ones. The rules come last to first, so that
/// passing over them in order would derive one symbol a pass.
fn propositional(rules: usize, reach: usize) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let rule = |head: usize| {
        let earlier: String =
            (1..PREMISES).map(|_| format!(", p{}", random.usize(head.saturating_sub(reach)..head))).collect();
        format!("p{head} :- p{}{earlier}.\n", head - 1)
    };
    (1..=rules).rev().map(rule).chain(["p0.\n".to_owned()]).collect()
}

fn saved(name: &str, text: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::write(&path, text).unwrap();
    path
}

/// The seconds of the quickest run, and the output; `None` if the command is missing or fails.
fn time(command: &mut Command, runs: usize) -> Option<(f64, String)> {
    (0..runs).try_fold((f64::INFINITY, String::new()), |(best, _), _| {
        let start = Instant::now();
        let output =
            command.stderr(Stdio::inherit()).output().ok().filter(|output| output.status.success())?;
        Some((best.min(start.elapsed().as_secs_f64()), String::from_utf8(output.stdout).ok()?))
    })
}

fn forward(program: &str, options: &[&str]) -> (f64, String) {
    let file = saved("saturation.pl", program);
    time(Command::new(PONENS).arg("forward").arg(file).args(options), 2).expect("ponens forward failed")
}

fn datalog_row(program: &Datalog) {
    let facts: String = (program.edges)().iter().map(|(from, to)| format!("e({from}, {to}).\n")).collect();
    let text = facts + program.rules;
    let (ours, counts) = forward(&text, &["--count"]);
    let count: usize = counts.lines().find_map(|line| line.strip_prefix("out/2 ")?.parse().ok()).unwrap();
    print!("{:<28}{count:>12}{ours:>12.2}", program.name);
    let file = saved("saturation.lp", &text.replace("\\+", "not"));
    match time(Command::new("gringo").arg("--text").arg(file), 1) {
        Some((theirs, model)) => {
            assert_eq!(model.lines().filter(|line| line.starts_with("out(")).count(), count);
            println!("{theirs:>12.2}{:>15.1}", theirs / ours);
        }
        None => println!("{:>12}{:>15}", "-", "-"),
    }
}

fn propositional_row(name: &str, premises: usize, reach: usize) -> f64 {
    let rules = premises / PREMISES;
    let (seconds, answer) = forward(&propositional(rules, reach), &["--goal", &format!("p{rules}")]);
    assert_eq!(answer, "true\n");
    println!("{name:<28}{premises:>12}{seconds:>12.2}");
    seconds
}

fn main() {
    let filter = env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let chosen: Vec<_> = PROGRAMS.iter().filter(|program| program.name.contains(&filter)).collect();
    if !chosen.is_empty() {
        println!("{:<28}{:>12}{:>12}{:>12}{:>15}", "", "facts", "ponens, s", "gringo, s", "times as fast");
        chosen.into_iter().for_each(datalog_row);
    }
    if "propositional".contains(&filter) {
        println!("{:<28}{:>12}{:>12}", "", "premises", "ponens, s");
        // The work is the same in both; scattered premises also miss the cache more as the program grows.
        for (name, reach) in [("nearby premises", 1000), ("scattered premises", usize::MAX)] {
            let [small, large] =
                [1_000_000, 10_000_000].map(|premises| propositional_row(name, premises, reach));
            println!("ten times the premises take {:.1} times as long", large / small);
        }
    }
}
