//! Files that last until the program halts.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::{env, fs, io, process};

use super::Host;

#[derive(Default)]
pub struct TemporaryFiles(Vec<PathBuf>);

impl TemporaryFiles {
    /// A name that others cannot guess.
    pub fn name(&mut self, host: &Host, base: &str, extension: &str) -> io::Result<PathBuf> {
        host.allow_changes()?;
        let unique = RandomState::new().hash_one(process::id());
        let dot = if extension.is_empty() { "" } else { "." };
        let name = format!("ponens_{base}_{unique:016x}{dot}{extension}").replace(['/', '\\'], "_");
        let path = env::temp_dir().join(name);
        self.0.push(path.clone());
        Ok(path)
    }
}

impl Drop for TemporaryFiles {
    fn drop(&mut self) {
        // Many were never made, or have been deleted by the program.
        self.0.iter().for_each(|path| _ = fs::remove_file(path));
    }
}
