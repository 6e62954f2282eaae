//! Runs the cases in `tests/cases/*.txt`; `cargo test --test cases -- WORD` runs those whose file or name
//! holds the word. `docs/contributing.md` gives the format.
//!
//! Each case runs in a process and a folder of its own, and then once more with a garbage collection at
//! every safe point, unless its name ends in `(large)`.

pub mod common;

use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs, thread};

use common::Folder;

#[derive(Default)]
struct Case {
    /// `topic.txt:LINE: name`.
    title: String,
    program: String,
    goals: Vec<String>,
    /// Each goal after `?- `, and the lines that it must print.
    transcript: Vec<String>,
    /// Texts that standard error must hold.
    messages: Vec<String>,
}

fn parse(path: &Path) -> Vec<Case> {
    let file = path.file_name().unwrap().to_string_lossy();
    let text = fs::read_to_string(path).unwrap();
    let mut cases: Vec<Case> = Vec::new();
    let mut lines = text.lines().zip(1..);
    while let Some((line, number)) = lines.next() {
        if let Some(name) = line.strip_prefix("== ") {
            cases.push(Case { title: format!("{file}:{number}: {}", name.trim()), ..Case::default() });
            continue;
        }
        let Some(case) = cases.last_mut() else { continue };
        if let Some(message) = line.strip_prefix("!! ") {
            case.messages.push(message.to_owned());
        } else if let Some(start) = line.strip_prefix("?- ") {
            let mut goal = start.to_owned();
            while !goal.trim_end().ends_with('.') {
                let (more, _) = lines.next().unwrap_or_else(|| panic!("{file}:{number}: no full stop"));
                goal = format!("{goal}\n{more}");
            }
            case.transcript.extend(format!("?- {goal}").lines().map(str::to_owned));
            case.goals.push(goal);
        } else if case.goals.is_empty() {
            case.program.extend([line, "\n"]);
        } else {
            case.transcript.push(line.to_owned());
        }
    }
    share_programs(cases)
}

/// A shared program comes first in `p.pl`, until the next case named `shared` replaces it.
fn share_programs(mut cases: Vec<Case>) -> Vec<Case> {
    let mut shared = String::new();
    cases.retain_mut(|case| {
        let is_shared = case.title.ends_with(": shared");
        if is_shared {
            shared = case.program.clone();
        } else {
            case.program.insert_str(0, &shared);
        }
        !is_shared
    });
    cases
}

/// The text of each goal with its output. Blank lines at the end of an output do not count.
fn exchanges<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<String> {
    let text: String = lines.flat_map(|line| ["\n", line.trim_end()]).collect();
    text.split("\n?- ").skip(1).map(|exchange| exchange.trim_end().to_owned()).collect()
}

fn difference(expected: &str, actual: &str) -> String {
    let same = expected.lines().zip(actual.lines()).take_while(|(a, b)| a == b).count();
    let show = |sign, text: &str, from, count| -> String {
        text.lines().skip(from).take(count).map(|line| format!("  {sign} {line:.400}\n")).collect()
    };
    show(' ', &format!("?- {expected}"), 0, same.max(1))
        + &show('-', expected, same.max(1), 20)
        + &show('+', actual, same.max(1), 20)
}

impl Case {
    /// What is wrong with one run; empty if nothing is.
    fn faults(&self, options: &[&str]) -> String {
        let folder = Folder::with(&[("p.pl", &self.program)]);
        let goals = self.goals.iter().map(String::as_str);
        let arguments: Vec<&str> =
            ["replay", "p.pl"].iter().chain(options).chain(&["--"]).copied().chain(goals).collect();
        let run = folder.run(&arguments, "");
        let expected = exchanges(self.transcript.iter().map(String::as_str));
        let actual = exchanges(run.stdout.lines());
        let mut faults = String::new();
        for (expected, actual) in expected.iter().zip(&actual).filter(|(expected, actual)| expected != actual)
        {
            faults += &difference(expected, actual);
        }
        for message in self.messages.iter().filter(|message| !run.stderr.contains(*message)) {
            faults += &format!("  no message holds: {message}\n");
        }
        match run.status {
            _ if self.goals.is_empty() && self.messages.is_empty() => {
                faults += "  the case asserts nothing\n"
            }
            Some(0 | 1) if actual.len() != expected.len() => {
                faults += "  the goals and outputs do not pair up\n"
            }
            Some(0) => {}
            Some(1) if !self.messages.is_empty() => {}
            Some(1) => faults += "  the program has errors, and no `!!` line expects them\n",
            Some(status) => faults += &format!("  ended with status {status}\n"),
            None => faults += "  crashed, or did not finish in time\n",
        }
        if !faults.is_empty() {
            faults.extend(run.stderr.lines().take(25).map(|line| format!("  ! {line:.400}\n")));
        }
        faults
    }

    fn passes(&self) -> bool {
        let manners: [(&[&str], &str); 3] = [
            (&[], ""),
            (&["--collect-always"], ", when collecting at every safe point"),
            (&["--compile-after", "3"], ", when compiling to native code from a short profile"),
        ];
        let tried =
            manners.iter().filter(|(options, _)| options.len() != 1 || !self.title.ends_with("(large)"));
        let mut outcomes = tried.map(|(options, manner)| (self.faults(options), *manner));
        let (faults, manner) = outcomes.find(|(faults, _)| !faults.is_empty()).unwrap_or_default();
        if !faults.is_empty() {
            println!("FAILED tests/cases/{}{manner}\n{faults}", self.title);
        }
        faults.is_empty()
    }
}

fn main() -> ExitCode {
    let filters: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
    files.sort();
    let mut cases: Vec<Case> = files.iter().flat_map(|file| parse(file)).collect();
    cases.retain(|case| filters.is_empty() || filters.iter().any(|filter| case.title.contains(filter)));

    let (next, failed) = (AtomicUsize::new(0), AtomicUsize::new(0));
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(case) = cases.get(next.fetch_add(1, Ordering::Relaxed)) {
                    failed.fetch_add(usize::from(!case.passes()), Ordering::Relaxed);
                }
            });
        }
    });
    let failed = failed.into_inner();
    println!("cases: {} passed, {failed} failed", cases.len() - failed);
    if failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
