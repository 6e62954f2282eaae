//! Running the `ponens` command in a temporary folder.

use std::fs::{self, File};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;
use wait_timeout::ChildExt;

/// A guard against hangs, long enough for a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);
pub const PONENS: &str = env!("CARGO_BIN_EXE_ponens");

pub struct Folder(pub TempDir);

pub struct Run {
    /// `None` if it was killed, by a signal or for taking too long.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    /// Takes the name and the text of each file.
    pub fn with(files: &[(&str, &str)]) -> Folder {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Folder(folder)
    }

    pub fn run(&self, arguments: &[&str], input: &str) -> Run {
        self.execute(Command::new(PONENS).args(arguments), input)
    }

    pub fn execute(&self, command: &mut Command, input: &str) -> Run {
        // Files, unlike pipes, never fill up while nobody reads them.
        let streams = Folder::with(&[("in", input)]);
        let path = |name| streams.0.path().join(name);
        let mut child = command
            .current_dir(&self.0)
            .stdin(File::open(path("in")).unwrap())
            .stdout(File::create(path("out")).unwrap())
            .stderr(File::create(path("err")).unwrap())
            .spawn()
            .unwrap();
        if child.wait_timeout(PATIENCE).unwrap().is_none() {
            child.kill().unwrap();
        }
        let status = child.wait().unwrap().code();
        let text = |name| String::from_utf8_lossy(&fs::read(path(name)).unwrap()).into_owned();
        Run { status, stdout: text("out"), stderr: text("err") }
    }
}
