//! Measures the CPU time of the programs in `benches/programs`, start-up and loading, beside `swipl -O` and
//! GNU Prolog's native code where they are installed. `cargo bench -- WORD` runs the rows whose name holds
//! the word.
//!
//! Each program defines `top/0`, which checks its own result. ponens runs with its occurs check on.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

const PONENS: &[&str] = &[env!("CARGO_BIN_EXE_ponens")];
const SWIPL: &[&str] = &["swipl", "-O"];
/// In kilobytes. GNU Prolog has no collector.
const GPLC_STACKS: &[&str] =
    &["--global-size", "1000000", "--local-size", "300000", "--trail-size", "300000"];
/// Runs `top/0` as often as the first argument of the process says.
const GPLC_DRIVER: &str = "
bench_main :-
    argument_value(1, Text), number_atom(Count, Text),
    ( catch(forall(between(1, Count, _), top), _, fail) -> halt ; halt(1) ).
:- initialization(bench_main).
";
const SCRATCH: &str = env!("CARGO_TARGET_TMPDIR");
/// A program is repeated until it has run for this many seconds.
const LEAST_WORK: f64 = 0.5;
const FACTS: u32 = 500_000;

enum Job {
    StartUp,
    Load(PathBuf),
    Run(PathBuf),
}

/// The user and system time of the child processes that have ended.
#[cfg(unix)]
fn clock() -> f64 {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;
    let usage = getrusage(UsageWho::RUSAGE_CHILDREN).unwrap();
    (usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e6
}

/// Elsewhere, the time of day stands in for it.
#[cfg(not(unix))]
fn clock() -> f64 {
    std::time::UNIX_EPOCH.elapsed().unwrap().as_secs_f64()
}

/// The seconds of the quickest of several runs; `None` if the command is missing or fails.
fn time(mut command: Command, runs: usize) -> Option<f64> {
    command.stdin(Stdio::null()).stdout(Stdio::null());
    (0..runs).try_fold(f64::INFINITY, |best, _| {
        let start = clock();
        command.status().ok()?.success().then(|| best.min(clock() - start))
    })
}

fn run_goal(system: &[&str], file: Option<&Path>, goal: &str) -> Command {
    let mut command = Command::new(system[0]);
    command.args(&system[1..]).args(["-q", "-g", goal, "-t", "halt"]).args(file);
    command
}

/// The seconds of one call of `top/0`, without start-up and loading. `repeated` makes that many calls.
fn time_top(repeated: impl Fn(u32) -> Command) -> Option<f64> {
    let idle = time(repeated(0), 3)?;
    let mut count = 1;
    while time(repeated(count), 1)? - idle < LEAST_WORK {
        count *= 3;
    }
    Some((time(repeated(count), 3)? - idle) / f64::from(count))
}

/// `None` also for a program that needs a library, tables or big integers, which GNU Prolog lacks.
fn time_gplc(file: &Path) -> Option<f64> {
    let binary = Path::new(SCRATCH).join("gplc_program");
    let source = binary.with_extension("pl");
    fs::write(&source, fs::read_to_string(file).unwrap() + GPLC_DRIVER).unwrap();
    let mut compiler = Command::new("gplc");
    compiler.arg("--no-top-level").args(GPLC_STACKS).arg("-o").args([&binary, &source]);
    compiler.output().ok().filter(|output| output.status.success())?;
    time_top(|count| {
        let mut command = Command::new(&binary);
        command.arg(count.to_string()).stderr(Stdio::null());
        command
    })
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
            Job::StartUp => time(run_goal(system, None, "true"), 20),
            Job::Load(file) => time(run_goal(system, Some(file), &format!("reading({FACTS}, _, _)")), 2),
            Job::Run(file) => time_top(|count| {
                run_goal(system, Some(file), &format!("forall(between(1, {count}, _), top)"))
            }),
        }
    }
}

fn jobs() -> Vec<Job> {
    let facts = Path::new(SCRATCH).join("facts.pl");
    let fact = |n: u32| format!("reading({n}, station_{}, {}).\n", n % 1000, n * 7919 % 10_007);
    fs::write(&facts, (1..=FACTS).map(fact).collect::<String>()).unwrap();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let mut programs: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    programs.into_iter().map(Job::Run).chain([Job::StartUp, Job::Load(facts)]).collect()
}

fn cell(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.2}"))
}

fn print_row(name: &str, cells: [String; 5]) {
    println!("{name:<24}{}", cells.map(|cell| format!("{cell:>14}")).concat());
}

fn geometric_mean(ratios: Vec<f64>) -> Option<f64> {
    let sum: f64 = ratios.iter().map(|ratio| ratio.ln()).sum();
    (!ratios.is_empty()).then(|| (sum / ratios.len() as f64).exp())
}

fn main() {
    let filter = env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    let milliseconds = |seconds: Option<f64>| cell(seconds.map(|seconds| seconds * 1000.0));
    let (mut over_swipl, mut over_gplc) = (Vec::new(), Vec::new());
    print_row(
        "",
        ["ponens, ms", "swipl -O, ms", "times as fast", "gplc, ms", "times as fast"].map(String::from),
    );
    for job in jobs().iter().filter(|job| job.name().contains(&filter)) {
        let ours = job.seconds(PONENS).unwrap_or_else(|| panic!("{} failed", job.name()));
        let ratio = |theirs: Option<f64>| theirs.map(|theirs| theirs / ours);
        let (swipl, mut gplc) = (job.seconds(SWIPL), None);
        if let Job::Run(file) = job {
            gplc = time_gplc(file);
            over_swipl.extend(ratio(swipl));
            over_gplc.extend(ratio(gplc));
        }
        print_row(
            &job.name(),
            [
                milliseconds(Some(ours)),
                milliseconds(swipl),
                cell(ratio(swipl)),
                milliseconds(gplc),
                cell(ratio(gplc)),
            ],
        );
    }
    let [swipl, gplc] = [over_swipl, over_gplc].map(|ratios| cell(geometric_mean(ratios)));
    print_row("geometric mean, programs", [String::new(), String::new(), swipl, String::new(), gplc]);
}
