//! The one gate between a program and the files, commands and environment of the computer.
//!
//! Each effect is a method of `Host` that first asks whether `--safe` allows it. `tests/architecture.rs`
//! checks that no code outside this folder and the command line's reaches the computer in another way.

mod folders;
mod temporary;

use std::env;
use std::ffi::OsString;
use std::fs::{self, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use hashbrown::HashMap;

pub use self::folders::resolve_ordinary;
pub use self::temporary::TemporaryFiles;
pub use std::fs::File;
pub use std::process::{Child, ExitStatus, Stdio};

use self::folders::Folders;
use crate::platform::{Permission, canonicalize, is_permitted, make_private, shell};

#[derive(Clone, Default)]
pub struct Host {
    /// Under `--safe`, all that may be read.
    folders: Option<Folders>,
    /// The variables that the program has set or removed. They stay out of the process's own environment,
    /// which cannot be changed safely while other threads run.
    environment: HashMap<String, Option<String>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writes over an existing file from its start.
    Update,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    File,
    Directory,
    /// A device, a named pipe or a socket: using it may wait without end.
    Special,
}

/// What is known of a file without opening it.
pub struct Entry {
    pub kind: Kind,
    pub size: u64,
    pub modified: Option<SystemTime>,
}

impl From<Metadata> for Entry {
    fn from(found: Metadata) -> Entry {
        let kind = match found.file_type() {
            kind if kind.is_file() => Kind::File,
            kind if kind.is_dir() => Kind::Directory,
            _ => Kind::Special,
        };
        Entry { kind, size: found.len(), modified: found.modified().ok() }
    }
}

fn denial(what: &str) -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, format!("--safe forbids {what}"))
}

impl Host {
    /// Turns `--safe` on. Nothing turns it off.
    pub fn confine(&mut self) {
        self.folders.get_or_insert_default();
    }

    pub fn is_confined(&self) -> bool {
        self.folders.is_some()
    }

    /// Lets the program read in the folder of a file that the user has named.
    pub fn admit(&mut self, file: &Path) {
        self.folders.iter_mut().for_each(|folders| folders.admit(file));
    }

    pub fn reaches(&self, path: &Path) -> bool {
        self.folders.as_ref().is_none_or(|folders| folders.contain(path))
    }

    pub fn allow_reading(&self, path: &Path) -> io::Result<()> {
        if self.reaches(path) {
            Ok(())
        } else {
            Err(denial("reading outside the folders of the files given"))
        }
    }

    fn allow(&self, what: &str) -> io::Result<()> {
        if self.is_confined() { Err(denial(what)) } else { Ok(()) }
    }

    fn allow_changes(&self) -> io::Result<()> {
        self.allow("writing, creating, renaming and deleting files")
    }

    pub fn inspect(&self, path: &Path) -> io::Result<Entry> {
        self.allow_reading(path)?;
        fs::metadata(path).map(Entry::from)
    }

    /// `None` if nothing can be found there.
    pub fn kind(&self, path: &Path) -> io::Result<Option<Kind>> {
        self.allow_reading(path)?;
        Ok(fs::metadata(path).ok().map(|found| Entry::from(found).kind))
    }

    pub fn is_link(&self, path: &Path) -> io::Result<bool> {
        self.allow_reading(path).map(|()| path.is_symlink())
    }

    pub fn permits(&self, path: &Path, permission: Permission) -> io::Result<bool> {
        self.allow_reading(path)?;
        Ok(!(self.is_confined() && permission == Permission::Write) && is_permitted(path, permission))
    }

    /// The name with no links in it; `None` if nothing can be found there.
    pub fn real_path(&self, path: &Path) -> io::Result<Option<PathBuf>> {
        self.allow_reading(path).map(|()| canonicalize(path).ok())
    }

    pub fn list(&self, folder: &Path) -> io::Result<Vec<OsString>> {
        self.allow_reading(folder)?;
        fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name())).collect()
    }

    /// Opening a special file may wait without end.
    pub fn open(&self, path: &Path, mode: Mode) -> io::Result<File> {
        if mode != Mode::Read {
            self.allow_changes()?;
        }
        match self.kind(path)? {
            Some(Kind::Directory) => return Err(ErrorKind::IsADirectory.into()),
            Some(Kind::Special) if self.folders.as_ref().is_some_and(|folders| !folders.names(path)) => {
                return Err(denial("opening devices and named pipes"));
            }
            _ => {}
        }
        let mut how = OpenOptions::new();
        how.read(mode == Mode::Read).write(mode != Mode::Read).create(mode != Mode::Read);
        match how.truncate(mode == Mode::Write).append(mode == Mode::Append).open(path) {
            Err(error) if error.kind() == ErrorKind::NotFound && mode != Mode::Read => {
                Err(io::Error::new(error.kind(), "it cannot be created, since its folder does not exist"))
            }
            opened => opened,
        }
    }

    /// All of a file, unless it has more than `limit` bytes.
    pub fn read(&self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let file = self.open(path, Mode::Read)?;
        read_within(&file, file.metadata()?.len(), limit)
    }

    /// A new file that other users cannot read.
    pub fn create_private(&self, path: &Path) -> io::Result<File> {
        self.allow_changes()?;
        let mut how = OpenOptions::new();
        make_private(how.write(true).create_new(true));
        how.open(path)
    }

    pub fn delete_file(&self, path: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::remove_file(path))
    }

    pub fn rename(&self, old: &Path, new: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::rename(old, new))
    }

    pub fn make_directory(&self, path: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::create_dir(path))
    }

    pub fn make_directory_path(&self, path: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::create_dir_all(path))
    }

    pub fn delete_directory(&self, path: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::remove_dir(path))
    }

    pub fn delete_directory_and_contents(&self, path: &Path) -> io::Result<()> {
        self.allow_changes().and_then(|()| fs::remove_dir_all(path))
    }

    /// It would change the meaning of the names that the user gave, so `--safe` allows it nowhere.
    pub fn enter(&self, folder: &Path) -> io::Result<()> {
        self.allow("changing the working directory").and_then(|()| env::set_current_dir(folder))
    }

    /// The shell, to run a command line or with `None` to be typed into.
    pub fn command(&self, line: Option<&str>) -> io::Result<Command> {
        self.allow("running commands")?;
        let mut command = shell(line);
        for (name, value) in &self.environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        Ok(command)
    }

    pub fn variable(&self, name: &str) -> io::Result<Option<String>> {
        if let Some(changed) = self.environment.get(name) {
            return Ok(changed.clone());
        }
        self.allow("reading the environment")?;
        Ok(env::var_os(name).map(|value| value.to_string_lossy().into_owned()))
    }

    pub fn set_variable(&mut self, name: String, value: Option<String>) {
        self.environment.insert(name, value);
    }
}

/// Reads to the end, unless that is more than `limit` bytes away. `expected` may be too few.
pub fn read_within(reader: impl Read, expected: u64, limit: usize) -> io::Result<Vec<u8>> {
    const BLOCK: u64 = 1 << 20;
    let (mut reader, mut bytes) = (reader.take(0), Vec::new());
    let too_large = || io::Error::from(ErrorKind::FileTooLarge);
    let mut wanted = if expected > limit as u64 { return Err(too_large()) } else { expected + 1 };
    loop {
        bytes.try_reserve(wanted as usize)?;
        reader.set_limit(wanted);
        reader.read_to_end(&mut bytes)?;
        if reader.limit() > 0 {
            return Ok(bytes);
        }
        wanted = BLOCK.min(limit.checked_sub(bytes.len()).ok_or_else(too_large)? as u64 + 1);
    }
}
