//! Running `ponens` as part of a shell command.

use std::env;
use std::path::Path;
use std::process::Command;

use crate::common::{Folder, PONENS, Run};

impl Folder {
    /// Runs a line of `sh`, with `ponens` on the path and standard error joined to standard output.
    pub fn shell(&self, line: &str) -> Run {
        let path = env::var_os("PATH").unwrap_or_default();
        let folders =
            Path::new(PONENS).parent().map(Path::to_owned).into_iter().chain(env::split_paths(&path));
        let script = format!("exec 2>&1\n{line}");
        self.execute(
            Command::new("sh").args(["-c", &script]).env("PATH", env::join_paths(folders).unwrap()),
            "",
        )
    }
}
