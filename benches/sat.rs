//! Times `ponens sat` on random 3-SAT at 4.26 clauses a variable, as a whole process, beside minisat if it
//! is installed. `cargo bench --bench sat -- WORD` runs the rows whose method holds the word.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

const PONENS: &str = env!("CARGO_BIN_EXE_ponens");
const RATIO: f64 = 4.26;
const SATISFIABLE: i32 = 10;
const UNKNOWN: i32 = 0;
/// The method, the number of variables and the number of problems.
const ROWS: &[(&str, usize, u64)] =
    &[("truth-table", 25, 10), ("dpll", 100, 50), ("dpll", 200, 20), ("cdcl", 200, 50), ("walksat", 200, 20)];

fn problem(variables: usize, seed: u64) -> PathBuf {
    let mut random = fastrand::Rng::with_seed(seed);
    let clauses = (variables as f64 * RATIO).round() as usize;
    let mut text = format!("p cnf {variables} {clauses}\n");
    for _ in 0..clauses {
        for variable in random.choose_multiple(1..=variables, 3) {
            text += &format!("{}{variable} ", if random.bool() { "" } else { "-" });
        }
        text += "0\n";
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random.cnf");
    fs::write(&path, text).unwrap();
    path
}

/// The seconds of the quicker of two runs, and the status; `None` if the command is missing.
fn time(command: &mut Command) -> Option<(f64, i32)> {
    (0..2).try_fold((f64::INFINITY, UNKNOWN), |(best, _), _| {
        let start = Instant::now();
        let status = command.stdout(Stdio::null()).status().ok()?.code()?;
        Some((best.min(start.elapsed().as_secs_f64()), status))
    })
}

fn row(method: &str, variables: usize, problems: u64) {
    let (mut ours, mut slowest, mut theirs, mut models) = (0.0, 0.0, Some(0.0), 0);
    for seed in 0..problems {
        let file = problem(variables, seed);
        let (seconds, status) =
            time(Command::new(PONENS).args(["sat", "--method", method]).arg(&file)).unwrap();
        let peer = time(Command::new("minisat").arg("-verb=0").arg(&file));
        let gave_up = method == "walksat" && status == UNKNOWN;
        assert!(gave_up || peer.is_none_or(|(_, expected)| status == expected), "{method}, seed {seed}");
        (ours, slowest) = (ours + seconds, seconds.max(slowest));
        theirs = theirs.zip(peer).map(|(sum, (seconds, _))| sum + seconds);
        models += u32::from(status == SATISFIABLE);
    }
    let mean = |seconds: f64| 1000.0 * seconds / problems as f64;
    print!(
        "{method:<12}{variables:>10}{problems:>10}{models:>8}{:>10.1}{:>10.1}",
        mean(ours),
        1000.0 * slowest
    );
    match theirs {
        Some(theirs) => println!("{:>13.1}{:>8.2}", mean(theirs), ours / theirs),
        None => println!("{:>13}{:>8}", "-", "-"),
    }
}

fn main() {
    let filter = env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("method       variables  problems  models  mean, ms  most, ms  minisat, ms   ratio");
    for &(method, variables, problems) in ROWS.iter().filter(|(method, ..)| method.contains(&filter)) {
        row(method, variables, problems);
    }
}
