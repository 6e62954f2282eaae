//! Times the programs in `benches/programs`, start-up and loading, beside `swipl -O` if it is installed.
//! `cargo bench -- WORD` runs the rows whose name holds the word.
//!
//! Each program defines `top/0`, which checks its own result. ponens runs with its occurs check on.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

const PONENS: &[&str] = &[env!("CARGO_BIN_EXE_ponens")];
const SWIPL: &[&str] = &["swipl", "-O"];
/// A program is repeated until it has run for this many seconds.
const LEAST_WORK: f64 = 0.5;
const FACTS: u32 = 500_000;

enum Job {
    StartUp,
    Load(PathBuf),
    Run(PathBuf),
}

/// The seconds of the quickest of several runs; `None` if the system is missing or the goal fails.
fn time(system: &[&str], file: Option<&Path>, goal: &str, runs: usize) -> Option<f64> {
    let mut command = Command::new(system[0]);
    command.args(&system[1..]).args(["-q", "-g", goal, "-t", "halt"]).args(file).stdin(Stdio::null());
    (0..runs).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        command.status().ok()?.success().then(|| best.min(start.elapsed().as_secs_f64()))
    })
}

/// The seconds of one call of `top/0`, without start-up and loading.
fn time_top(system: &[&str], file: &Path) -> Option<f64> {
    let repeated = |count: u32| format!("forall(between(1, {count}, _), top)");
    let idle = time(system, Some(file), &repeated(0), 3)?;
    let mut count = 1;
    while time(system, Some(file), &repeated(count), 1)? - idle < LEAST_WORK {
        count *= 3;
    }
    Some((time(system, Some(file), &repeated(count), 3)? - idle) / f64::from(count))
}

impl Job {
    fn name(&self) -> String {
        match self {
            Job::StartUp => "start-up".to_owned(),
            Job::Load(_) => format!("load {FACTS} facts"),
            Job::Run(file) => file.file_stem().unwrap().to_string_lossy().into_owned(),
        }
    }

    fn seconds(&self, system: &[&str]) -> Option<f64> {
        match self {
            Job::StartUp => time(system, None, "true", 20),
            Job::Load(file) => time(system, Some(file), &format!("reading({FACTS}, _, _)"), 2),
            Job::Run(file) => time_top(system, file),
        }
    }
}

fn jobs() -> Vec<Job> {
    let facts = Path::new(env!("CARGO_TARGET_TMPDIR")).join("facts.pl");
    let fact = |n: u32| format!("reading({n}, station_{}, {}).\n", n % 1000, n * 7919 % 10_007);
    fs::write(&facts, (1..=FACTS).map(fact).collect::<String>()).unwrap();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let mut programs: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    programs.into_iter().map(Job::Run).chain([Job::StartUp, Job::Load(facts)]).collect()
}

fn main() {
    let filter = env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let cell = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.2}"));
    let milliseconds = |seconds: Option<f64>| cell(seconds.map(|seconds| seconds * 1000.0));
    let mut ratios = Vec::new();
    println!("{:<24}{:>12}{:>14}{:>15}", "", "ponens, ms", "swipl -O, ms", "times as fast");
    for job in jobs().iter().filter(|job| job.name().contains(&filter)) {
        let (ours, theirs) = (job.seconds(PONENS), job.seconds(SWIPL));
        assert!(ours.is_some(), "{} failed", job.name());
        let ratio = ours.zip(theirs).map(|(ours, theirs)| theirs / ours);
        println!(
            "{:<24}{:>12}{:>14}{:>15}",
            job.name(),
            milliseconds(ours),
            milliseconds(theirs),
            cell(ratio)
        );
        ratios.extend(ratio.filter(|_| matches!(job, Job::Run(_))));
    }
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        println!("{:<50}{mean:>15.2}", "geometric mean of the programs");
    }
}
